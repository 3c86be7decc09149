"""A grant: the terms under which a radio, or the module that it is, was certified.

Locations take no part in comparisons, so that the grant of a record equals the same one in a manifest.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal

from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.core.physics import DIPOLE_GAIN_DBI, linear
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import decimal, fixed

OutputKey = Literal["power", "erp", "eirp"]
MEASURE_NAMES: dict[OutputKey, str] = {"power": "conducted", "erp": "ERP", "eirp": "EIRP"}


@dataclass(frozen=True, order=True)
class GrantedPower:
    """The power of one line of a grant, with the key under which it is stated."""

    key: OutputKey
    stated_dbm: float

    @property
    def radiated(self) -> bool:
        """Tell whether the power includes the antenna's gain."""
        return self.key != "power"

    @property
    def level_dbm(self) -> float:
        """Return the power as a conducted one or as an EIRP, so that an ERP compares with an EIRP."""
        return self.stated_dbm + (DIPOLE_GAIN_DBI if self.key == "erp" else 0)

    def __str__(self) -> str:
        """Return the power in dBm, and in watts as a grant prints it."""
        return f"{fixed(self.stated_dbm)} dBm {MEASURE_NAMES[self.key]} ({decimal(linear(self.stated_dbm - 30), 4)} W)"


@dataclass(frozen=True)
class Output:
    """One line of a grant's `outputs`: a range of channel centres, and the power that was measured there, if any."""

    span: Span
    power: GrantedPower | None
    at: Location = field(compare=False)

    def __str__(self) -> str:
        """Return the line's range, and its power if it has one."""
        return f"{self.span} at {self.power}" if self.power else str(self.span)


@dataclass(frozen=True)
class GainLimit:
    """One gain of `max_gain`: for a band, for a range, or with neither for everything."""

    gain_dbi: float
    at: Location = field(compare=False)
    # The key as a band's name. As with an antenna, a key that is a range also names a band.
    band: str | None = None
    span: Span | None = None
    written_key: str = field(default="", compare=False)

    def __str__(self) -> str:
        """Return the gain, and what it is for."""
        return f"{decimal(self.gain_dbi)} dBi" + (f" for {self.written_key}" if self.band else "")


@dataclass(frozen=True)
class Grant:
    """The terms of one grant. A term that is not stated is empty, and limits nothing."""

    id: str
    outputs: tuple[Output, ...]
    gain_limits: tuple[GainLimit, ...]
    with_loss: bool
    distance_cm: float | None
    alone: bool
    evaluated: str | None
    # The file and line of each term, by its key.
    places: Mapping[str, Location] = field(compare=False)
    _powers_by_span: dict[Span, list[tuple[Span, list[Output]]]] = field(
        default_factory=dict, compare=False, repr=False
    )

    def has_id(self, other_id: str) -> bool:
        """Tell whether an id is this grant's, in any case."""
        return self.id.casefold() == other_id.casefold()

    def powers_over(self, span: Span) -> list[tuple[Span, list[Output]]]:
        """Return each part of a range in which some lines give a power, with those lines."""
        if span not in self._powers_by_span:
            lines = [line for line in self.outputs if line.power and line.span.touches(span)]
            parts = filter(span.contains, cut_at_ends([span, *(line.span for line in lines)]))
            by_part = ((part, [line for line in lines if line.span.contains(part)]) for part in parts)
            self._powers_by_span[span] = [(part, holding) for part, holding in by_part if holding]
        return self._powers_by_span[span]

    def gain_limit(self, band: str, span: Span) -> GainLimit | None:
        """Return the lowest gain that is stated for a band or its range, or None if some part of it has none."""
        by_name = [limit for limit in self.gain_limits if limit.band in (None, band)]
        by_range = [limit for limit in self.gain_limits if limit.span and limit.span.overlaps(span)]
        if not by_name and not span.covered_by([limit.span for limit in by_range if limit.span]):
            return None
        return min([*by_name, *by_range], key=lambda limit: limit.gain_dbi)


def cut_at_ends(spans: Iterable[Span]) -> list[Span]:
    """Return every end of some ranges as a single frequency, and each stretch between two ends, in rising order.

    The same ranges hold throughout each such part. 1-3 and 2-3 give 1, 1-2, 2, 2-3 and 3.
    """
    ends_mhz = sorted({end_mhz for span in spans for end_mhz in span})
    return sorted([*(Span(end_mhz, end_mhz) for end_mhz in ends_mhz), *(Span(*pair) for pair in pairwise(ends_mhz))])


def regulator_of(rule: str) -> str:
    """Return what the editions of one regulator's rules have in common: `rss102` for `rss102-6`.

    Any other rule set stands for a regulator of its own.
    """
    return next((name for name in ("fcc", "rss102", "icnirp") if rule.startswith(f"{name}-")), rule)
