"""The settings that decide how a combination is judged."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from pytest_rfmpe.core.physics import DIPOLE_GAIN_DBI, Reflection
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.model.grants import Grant
from pytest_rfmpe.rules.caps import rows_over
from pytest_rfmpe.rules.ruleset import Body, LabSar, Threshold

TypedCapKey = Literal["max_eirp", "max_erp"]
TYPED_CAP_KEYS: tuple[TypedCapKey, ...] = ("max_eirp", "max_erp")


class TypedCap(NamedTuple):
    """A cap that the manifest gives as a figure, in `max_eirp` or `max_erp`."""

    key: TypedCapKey
    stated_dbm: float

    @property
    def eirp_dbm(self) -> float:
        """Return the cap as an EIRP."""
        return self.stated_dbm + (DIPOLE_GAIN_DBI if self.key == "max_erp" else 0)


class Caps(NamedTuple):
    """The caps of one cap check: the tighter of `max_eirp` and `max_erp`, and the named caps."""

    typed: TypedCap | None = None
    names: tuple[str, ...] = ()


class DroppedCap(NamedTuple):
    """A cap or grant that does not hold under a rule set, as when an inner setting replaced the one that gave it."""

    key: str
    rule: str
    note: str


class Conditions(NamedTuple):
    """The settings that decide how a combination is judged. `caps`, `exemptions` and `grants` are by rule set."""

    rules: tuple[str, ...]
    body: Body
    correlated: bool
    min_streams: int | None
    caps: Mapping[str, Caps]
    sar: LabSar | None
    exemptions: Mapping[str, Threshold]
    reflection: Reflection = "none"
    dropped_caps: tuple[DroppedCap, ...] = ()
    grants: Mapping[str, Grant] = {}

    @property
    def cap_names(self) -> tuple[str, ...]:
        """Return the named caps under all rule sets, in alphabetical order."""
        return tuple(sorted({name for caps in self.caps.values() for name in caps.names}))

    def dropped_cap_notes(self, rule: str) -> list[str]:
        """Return a note for each cap or grant that was dropped under a rule set."""
        return [dropped.note for dropped in self.dropped_caps if dropped.rule == rule]

    def caps_density_at(self, span: Span) -> bool:
        """Return whether a named cap limits the power per MHz in a range, so that the bandwidth matters there."""
        return any(row.density_dbm_mhz is not None for _, row in rows_over(self.cap_names, span))
