"""The hooks through which rule sets and table formats are added, the built-in ones included.

pytest loads this module in every run, so it imports our other modules only for the type checker.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import pluggy

if TYPE_CHECKING:
    from pytest_rfmpe.rules.ruleset import RuleSet
    from pytest_rfmpe.tables.format_api import TableReader

# pytest's own project name, so that one function serves in a conftest.py and under the rfmpe command.
PROJECT = "pytest"

hookspec = pluggy.HookspecMarker(PROJECT)


@hookspec
def pytest_rfmpe_rule_sets() -> "Iterable[RuleSet] | None":
    """Return rule sets that a manifest may name in `rules`."""


@hookspec
def pytest_rfmpe_table_readers() -> "Iterable[TableReader] | None":
    """Return readers for formats of tune-up table."""
