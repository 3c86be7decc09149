"""Applies a grant to one emission: the frequencies that it lacks, and the room that it leaves for power and gain."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.core.physics import SLACK_DB, at_most
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.model.combinations import Combination, Emission
from pytest_rfmpe.model.grants import GainLimit, Grant, GrantedPower, Output
from pytest_rfmpe.rules import bands
from pytest_rfmpe.rules.bands import ranges

# A granted power is a measurement of one unit, which may have been this far under its target.
MAX_TOLERANCE_CREDIT_DB = 2.0
# How far a well-known band's edge may lie beyond the granted channel centres, and how far without a warning.
MAX_REACH_MHZ = 10.0
QUIET_REACH_MHZ = 5.0

_BAND_EDGES = frozenset(
    Span(*edges)
    for table in (ranges.NR, ranges.CDMA, ranges.UNII, ranges.WIFI_BY_MHZ, ranges.ISM_BY_MHZ, ranges.LORAWAN)
    for edges in table.values()
)


class Overhang(NamedTuple):
    """An end of a range that lies in no line, and how far it is from the nearest line that the range overlaps."""

    end_mhz: float
    reach_mhz: float


class AppliedPower(NamedTuple):
    """An emission's power beside the line that decides. Both are conducted, or both are an EIRP."""

    line: Output
    granted: GrantedPower
    # The tune-up maximum. It is infinite if the line is conducted, and the conducted power is not known.
    maximum_dbm: float
    # How far the power that is compared lies under the tune-up maximum.
    credit_db: float
    frequency_mhz: float

    @property
    def room_db(self) -> float:
        """Return how far the power may rise. It is negative for a power over the grant."""
        return self.granted.level_dbm - (self.maximum_dbm - self.credit_db)


class AppliedGain(NamedTuple):
    """The highest gain of a single antenna beside its limit. Either is None if it is not stated."""

    limit: GainLimit | None
    peak_dbi: float | None
    # The loss that the grant gives credit for.
    loss_db: float
    at: Location

    @property
    def room_db(self) -> float:
        """Return how far the gain may rise, or minus infinity if it cannot be compared."""
        if self.limit is None or self.peak_dbi is None:
            return -math.inf
        return self.limit.gain_dbi - (self.peak_dbi - self.loss_db)


def is_within(room_db: float) -> bool:
    """Tell whether a power or gain with this much room meets its term, forgiving float noise."""
    return room_db >= -SLACK_DB


def tolerance_credit_db(emission: Emission) -> float:
    """Return how far under its stated power an emission is taken to be."""
    return min(emission.power.tolerance_db, MAX_TOLERANCE_CREDIT_DB)


@lru_cache(maxsize=4096)
def _is_whole_band(radio: str, band: str, span: Span) -> bool:
    """Tell whether a range runs from edge to edge of a well-known band, so that its ends are no channel centres."""
    names_technology = bands.technology(band) or bands.technology(radio)
    return span == bands.well_known(band) or (names_technology is not None and span in _BAND_EDGES)


def _apply_line(emission: Emission, line: Output, part: Span) -> AppliedPower:
    """Set an emission's power beside that of one line."""
    assert line.power
    conducted_dbm = math.inf if emission.conducted_dbm is None else emission.conducted_dbm
    maximum_dbm = emission.peak_eirp_dbm if line.power.radiated else conducted_dbm
    credit_db = emission.power.tolerance_db + tolerance_credit_db(emission)
    return AppliedPower(line, line.power, maximum_dbm, credit_db, part.low_mhz)


class AppliedGrant(NamedTuple):
    """A grant as it holds for the emissions of one band."""

    grant: Grant
    radio: str
    band: str

    def overhangs(self, span: Span) -> list[Overhang]:
        """Return the ends of a range that lie in no line of `outputs`. Without that term there are none."""
        lines = [line.span for line in self.grant.outputs]
        outside_mhz = [end for end in sorted({*span}) if not any(low <= end <= high for low, high in lines)]
        if not (lines and outside_mhz):
            return []
        edges_mhz = [edge for line in lines if line.overlaps(span) or span.contains(line) for edge in line]
        return [
            Overhang(end_mhz, min((abs(end_mhz - edge_mhz) for edge_mhz in edges_mhz), default=math.inf))
            for end_mhz in outside_mhz
        ]

    def may_reach(self, span: Span, overhang: Overhang) -> bool:
        """Tell whether an end outside the lines is only the edge of a well-known band, close to its last channel."""
        return at_most(overhang.reach_mhz, MAX_REACH_MHZ) and _is_whole_band(self.radio, self.band, span)

    def _powers_by_part(self, emission: Emission) -> Iterator[list[AppliedPower]]:
        """Yield, for each part of an emission's range that has lines with a power, each of those lines applied."""
        for part, lines in self.grant.powers_over(emission.span):
            yield [_apply_line(emission, line, part) for line in lines]

    def power(self, emission: Emission) -> AppliedPower | None:
        """Apply the line that decides: at a frequency the highest, and over the range the lowest of those."""
        highest = (max(part, key=lambda power: power.room_db) for part in self._powers_by_part(emission))
        return min(highest, key=lambda power: power.room_db, default=None)

    def gain(self, emission: Emission) -> AppliedGain | None:
        """Apply `max_gain`, or return None if the grant has no such term."""
        if not self.grant.gain_limits:
            return None
        limit, gain = self.grant.gain_limit(self.band, emission.span), emission.gain
        if gain is None:
            return AppliedGain(limit, None, 0.0, emission.power.at)
        peak_dbi, at = gain.peak or (max(gain.chains_dbi), gain.at)
        return AppliedGain(limit, peak_dbi, gain.loss_db if self.grant.with_loss else 0.0, at)

    def power_room_db(self, emission: Emission) -> float:
        """Return how far the power may rise. It is infinite if no line can be compared with it."""
        power = self.power(emission)
        return power.room_db if power and math.isfinite(power.room_db) else math.inf

    def gain_room_db(self, emission: Emission) -> float:
        """Return how far the gain may rise, until `max_gain` or a radiated line. With no room it is minus infinity."""
        rooms_db = [gain.room_db] if (gain := self.gain(emission)) else []
        for part in self._powers_by_part(emission):
            if not any(is_within(power.room_db) for power in part if not power.granted.radiated):
                rooms_db.append(max((power.room_db for power in part if power.granted.radiated), default=-math.inf))
        return min(rooms_db, default=math.inf)

    def allows_power(self, emission: Emission) -> bool:
        """Tell whether an emission's power is within the lines that can be compared with it."""
        return is_within(self.power_room_db(emission))

    def allows_distance(self, emission: Emission) -> bool:
        """Tell whether an emission is at least as far from the body as the grant requires."""
        return at_most(self.grant.distance_cm or 0.0, emission.distance_cm)

    def highest_chain_dbi(self, emission: Emission) -> float:
        """Return the highest gain that `max_gain` allows a single antenna, with the present loss."""
        if not (gain := self.gain(emission)):
            return math.inf
        return gain.limit.gain_dbi + gain.loss_db if gain.limit else -math.inf


def grant_of(combination: Combination, rule: str) -> AppliedGrant | None:
    """Return the grant of a combination under a rule set, if it has one."""
    grant = combination.conditions.grants.get(rule)
    return AppliedGrant(grant, combination.radio, combination.band) if grant else None
