"""Tables of power density limits by frequency, and the lowest limit that a table has in a band."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple, final

from pytest_rfmpe.core.physics import plane_wave_w_m2
from pytest_rfmpe.core.spans import Span, joined
from pytest_rfmpe.core.text import decimal


class PowerLaw(NamedTuple):
    """The curve `coefficient` x f^`exponent`, with f in MHz. Such a curve is lowest at one end of any range."""

    coefficient: float
    exponent: float = 0

    def at(self, frequency_mhz: float) -> float:
        """Return the curve's value at a frequency."""
        return self.coefficient * math.pow(frequency_mhz, self.exponent)

    def __str__(self) -> str:
        """Write the curve as a regulation prints it, such as `0.2`, `f/1500`, `180/f^2` or `0.6455 f^0.5`."""
        coefficient = decimal(self.coefficient)
        if not self.exponent:
            return coefficient
        is_fraction_of_f = self.exponent == 1 and self.coefficient < 1
        if is_fraction_of_f and (divisor := round(1 / self.coefficient, 6)).is_integer():
            return f"f/{decimal(divisor)}"
        power_of_f = "f" if abs(self.exponent) == 1 else f"f^{decimal(abs(self.exponent))}"
        return f"{coefficient}/{power_of_f}" if self.exponent < 0 else f"{coefficient} {power_of_f}"


@final
@dataclass(frozen=True)
class Limit:
    """A row of a limit table: `density` x f^`exponent` in the rule set's unit, with f in MHz.

    Where a regulation gives only field strengths, `density` is None and the limit follows from `e_v_m` and `h_a_m`.
    """

    low_mhz: float
    high_mhz: float
    density: float | None
    exponent: float = 0
    _: KW_ONLY
    e_v_m: PowerLaw | None = None
    h_a_m: PowerLaw | None = None
    averaging_min: PowerLaw | None = None
    # The rule set's unit in W/m2. RuleSet fills it in, so that a limit from field strengths comes out in that unit.
    unit_w_m2: float = 1.0

    def __post_init__(self) -> None:
        """Raise ValueError for an empty range, or for a limit that a power could not be divided by."""
        if not 0 < self.low_mhz < self.high_mhz < math.inf:
            raise ValueError(f"a limit needs 0 < low_mhz < high_mhz, not {self.low_mhz} and {self.high_mhz}")
        if not all(1e-30 < self.at(edge_mhz) < 1e30 for edge_mhz in self.span):
            raise ValueError(f"the limit for {self.span} must be a positive, finite number")

    @property
    def span(self) -> Span:
        """Return the row's range of frequencies."""
        return Span(self.low_mhz, self.high_mhz)

    @property
    def law(self) -> PowerLaw | None:
        """Return the density as a curve, or None for a row that gives only field strengths."""
        return None if self.density is None else PowerLaw(self.density, self.exponent)

    def at(self, frequency_mhz: float) -> float:
        """Return the limit at a frequency, in the rule set's unit."""
        if law := self.law:
            return law.at(frequency_mhz)
        if self.e_v_m is None or self.h_a_m is None:
            raise ValueError(f"the limit for {self.span} needs a density")
        return plane_wave_w_m2(self.e_v_m.at(frequency_mhz), self.h_a_m.at(frequency_mhz)) / self.unit_w_m2


def lowest_limit(table: Sequence[Limit], span: Span) -> tuple[float, float] | None:
    """Return the lowest limit anywhere in a band, and the lowest frequency in MHz that has it.

    Return None if any part of the band lies outside the table. On the boundary between two rows, both count.
    """
    rows = [row for row in table if row.span.touches(span)]
    if not span.covered_by([row.span for row in rows]):
        return None
    edges = [(row, mhz) for row in rows for mhz in (max(row.low_mhz, span.low_mhz), min(row.high_mhz, span.high_mhz))]
    # Rounded, so that float noise does not choose between frequencies that have the same limit.
    return min((float(f"{row.at(edge_mhz):.13g}"), edge_mhz) for row, edge_mhz in edges)


def table_range(table: Sequence[Limit]) -> str:
    """Describe the frequencies that a table covers, such as `0.3-100000 MHz`."""
    return ", ".join(map(str, joined(row.span for row in table))) or "nothing for this tier"
