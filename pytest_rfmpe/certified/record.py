"""What the certified record holds."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from pytest_rfmpe.model.combinations import Combination
from pytest_rfmpe.model.device import Group
from pytest_rfmpe.rules.ruleset import Tier

if TYPE_CHECKING:
    from pytest_rfmpe.tables.held.content import HeldTable

# The format that `rfmpe lock` writes.
LATEST_FORMAT = 3

# By firmware key, the tune-up maximum that each of its values stands for, highest first.
KeyPowers = Mapping[str, tuple[float, ...]]


class Record(NamedTuple):
    """Every input to a verdict, as it was at certification. Gains are net of loss, and places are its own lines."""

    format: int
    exposure: Tier
    min_margin_db: float
    groups: tuple[Group, ...]
    combinations: Mapping[str, Combination]
    # By combination, all that format 1 knows of firmware.
    key_powers: Mapping[str, KeyPowers]
    # By absolute path, the text of each table.
    tables: Mapping[str, "HeldTable"]

    @property
    def holds_text(self) -> bool:
        """Return whether the record holds the text around its numbers, as it does from format 3 on."""
        return self.format >= 3
