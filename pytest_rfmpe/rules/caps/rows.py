"""The parts of a named cap: a table of limits on transmit power, with a row for each range of frequencies."""

import math
from typing import Literal, NamedTuple

from pytest_rfmpe.core.physics import DIPOLE_GAIN_DBI, decibels
from pytest_rfmpe.core.spans import Span

Measure = Literal["conducted", "EIRP", "ERP"]

# A conducted cap is stated for antennas up to this gain. A lower gain earns nothing.
FREE_GAIN_DBI = 6.0


class CapRow(NamedTuple):
    """A limit on the tune-up maximum while transmitting, over all chains, in one range."""

    span: Span
    measure: Measure
    power_dbm: float
    citation: str
    # How many dB a conducted cap falls for each dB of gain above FREE_GAIN_DBI.
    gain_slope: float = 0
    # A second limit, on the power in each MHz. The power is taken to be spread evenly over the bandwidth.
    density_dbm_mhz: float | None = None
    note: str | None = None
    # A limit on the share of any hour that is spent transmitting.
    max_duty: float | None = None

    @property
    def highest_eirp_dbm(self) -> float:
        """Return the highest EIRP that the row allows with any gain and any bandwidth. It may be infinite."""
        if self.measure == "conducted":
            return self.power_dbm + FREE_GAIN_DBI if self.gain_slope >= 1 else math.inf
        return self.power_dbm + (DIPOLE_GAIN_DBI if self.measure == "ERP" else 0)

    def limit_for_bandwidth_dbm(self, bandwidth_mhz: float) -> float:
        """Return the limit for an emission of this width, before any reduction for gain."""
        if self.density_dbm_mhz is None:
            return self.power_dbm
        return min(self.power_dbm, self.density_dbm_mhz + decibels(bandwidth_mhz))

    def reduction_for_gain_db(self, gain_dbi: float) -> float:
        """Return how far the limit falls because the antenna's gain is above 6 dBi."""
        return self.gain_slope * max(gain_dbi - FREE_GAIN_DBI, 0)

    def is_as_tight_as(self, other: "CapRow") -> bool:
        """Return whether this row allows no more than another, whatever the gain, the bandwidth and the duty."""
        pairs = (self.density_dbm_mhz, other.density_dbm_mhz), (self.max_duty, other.max_duty)
        others_are_as_tight = all(theirs is None or (ours is not None and ours <= theirs) for ours, theirs in pairs)
        power_is_as_tight = self.power_dbm <= other.power_dbm and self.gain_slope >= other.gain_slope
        return self.measure == other.measure and power_is_as_tight and others_are_as_tight


class NamedCap(NamedTuple):
    """A rule part's limits on transmit power, for a manifest's `caps`."""

    name: str
    title: str
    rule_sets: tuple[str, ...]
    grade: str
    rows: tuple[CapRow, ...]
    remark: str = ""
