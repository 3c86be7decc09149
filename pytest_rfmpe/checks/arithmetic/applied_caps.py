"""Applies caps to one emission: the limit that each cap sets for it, and the room that each leaves."""

import math
from typing import NamedTuple

from pytest_rfmpe.core.physics import DIPOLE_GAIN_DBI, SLACK_DB
from pytest_rfmpe.model.combinations import Emission
from pytest_rfmpe.model.conditions import Caps
from pytest_rfmpe.rules.caps import NamedRow, covers, rows_over
from pytest_rfmpe.rules.caps.rows import FREE_GAIN_DBI, Measure


class AppliedCap(NamedTuple):
    """An emission's power beside the limit of one cap, both as a conducted power, an EIRP or an ERP."""

    measure: Measure
    value_dbm: float
    limit_dbm: float
    # How far the gain may rise. It is infinite if any gain passes, and minus infinity if none does.
    gain_room_db: float
    # The row of a named cap that gave the limit. None for `max_eirp` and `max_erp`.
    source: NamedRow | None = None

    @property
    def power_room_db(self) -> float:
        """Return how far the power may rise. It is negative for a power over the cap."""
        return self.limit_dbm - self.value_dbm

    @property
    def is_met(self) -> bool:
        """Return whether the power is at or under the cap."""
        return self.power_room_db >= -SLACK_DB


class AppliedDutyCap(NamedTuple):
    """The share of its worst hour for which an emission transmits, beside the limit in one row of a named cap."""

    duty: float
    max_duty: float
    source: NamedRow

    @property
    def ratio(self) -> float:
        """Return the duty over its limit."""
        return self.duty / self.max_duty


# Stands in for a cap that cannot be applied. It is never met.
_NOT_APPLICABLE = AppliedCap("EIRP", math.inf, 0.0, -math.inf)


def _apply_radiated(
    emission: Emission, measure: Measure, limit_dbm: float, source: NamedRow | None = None
) -> AppliedCap:
    """Apply a limit on the EIRP or the ERP."""
    value_dbm = emission.peak_eirp_dbm - (DIPOLE_GAIN_DBI if measure == "ERP" else 0)
    return AppliedCap(measure, value_dbm, limit_dbm, limit_dbm - value_dbm, source)


def _apply_row(emission: Emission, source: NamedRow) -> AppliedCap:
    """Apply one row of a named cap. A limit on conducted power may fall as the gain rises."""
    row, conducted_dbm = source.row, emission.conducted_dbm
    limit_dbm = row.limit_for_bandwidth_dbm(emission.bandwidth_mhz)
    if row.measure != "conducted":
        return _apply_radiated(emission, row.measure, limit_dbm, source)
    if conducted_dbm is None:
        return _NOT_APPLICABLE._replace(source=source)
    # The gain is worked back from the two powers, because a remedy changes those and not `emission.gain`.
    gain_dbi, spare_db = emission.peak_eirp_dbm - conducted_dbm, limit_dbm - conducted_dbm
    if spare_db < -SLACK_DB:
        gain_room_db = -math.inf
    elif row.gain_slope:
        gain_room_db = FREE_GAIN_DBI + spare_db / row.gain_slope - gain_dbi
    else:
        gain_room_db = math.inf
    return AppliedCap("conducted", conducted_dbm, limit_dbm - row.reduction_for_gain_db(gain_dbi), gain_room_db, source)


def apply_caps(emission: Emission, caps: Caps) -> list[AppliedCap]:
    """Apply each row of the named caps that the emission overlaps, and then the typed cap.

    If the named caps do not cover the emission's range, or a channel's centre, return one cap that is never met.
    """
    if caps.names and not covers(caps.names, emission.span):
        return [_NOT_APPLICABLE]
    # Of equal limits the first is cited, and a regulation tells the reader more than a typed figure.
    applied = [_apply_row(emission, source) for source in rows_over(caps.names, emission.occupied)]
    if caps.typed:
        applied.append(
            _apply_radiated(emission, "ERP" if caps.typed.key == "max_erp" else "EIRP", caps.typed.stated_dbm)
        )
    return applied


def tightest_cap(emission: Emission, caps: Caps) -> AppliedCap:
    """Return the cap that leaves the least room for power. Its room for gain is the least that any cap leaves."""
    applied = apply_caps(emission, caps)
    # Most emissions have one cap, and this runs for every one of them.
    if len(applied) == 1:
        return applied[0]
    tightest = min(applied, key=lambda cap: cap.power_room_db)
    return tightest._replace(gain_room_db=min(cap.gain_room_db for cap in applied))


def tightest_duty_cap(emission: Emission, caps: Caps) -> AppliedDutyCap | None:
    """Return the lowest limit on duty among the rows that an emission overlaps, or None if they set none."""
    sources = rows_over(caps.names, emission.occupied)
    applied = [
        AppliedDutyCap(emission.hourly_duty, limit, source) for source in sources if (limit := source.row.max_duty)
    ]
    return min(applied, key=lambda cap: cap.max_duty, default=None)
