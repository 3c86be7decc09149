"""RF exposure compliance as pytest checks.

pytest imports this package in every run, so a public name is loaded only when it is first used. PYTEST_DONT_REWRITE
"""

from importlib import import_module
from typing import TYPE_CHECKING

from pytest_rfmpe.core.version import VERSION

if TYPE_CHECKING:
    from pytest_rfmpe.api import evaluate, load
    from pytest_rfmpe.core.errors import ManifestError, MarginWarning
    from pytest_rfmpe.model.device import Device
    from pytest_rfmpe.model.results import Result
    from pytest_rfmpe.rules.limits import Limit
    from pytest_rfmpe.rules.ruleset import RuleSet
    from pytest_rfmpe.tables.format_api import TableFile, TableReader, TableRow

__version__ = VERSION
__all__ = [
    "Device",
    "Limit",
    "ManifestError",
    "MarginWarning",
    "Result",
    "RuleSet",
    "TableFile",
    "TableReader",
    "TableRow",
    "evaluate",
    "load",
]

if not TYPE_CHECKING:

    def __getattr__(name):
        """Import a public name when it is first used."""
        if name in __all__:
            for module in ("core.errors", "rules.ruleset", "tables.format_api", "model.device", "api"):
                if exported := getattr(import_module(f"{__name__}.{module}"), name, None):
                    return exported
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        """List the public names, whether or not they are imported yet."""
        return [*__all__, "__version__"]
