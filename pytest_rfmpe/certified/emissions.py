"""Finds what has moved the wrong way between a certified combination and the present one."""

from collections.abc import Iterator
from functools import partial
from math import isclose

from pytest_rfmpe.certified import conditions, firmware, pairing
from pytest_rfmpe.certified.moves import NOISE_DB, Move, is_above, level_moves, with_new_moves
from pytest_rfmpe.certified.origins import OriginComparison
from pytest_rfmpe.certified.record import Record
from pytest_rfmpe.core.physics import SLACK
from pytest_rfmpe.core.text import decimal
from pytest_rfmpe.model.combinations import DEFAULT_BANDWIDTH_MHZ, Combination, Emission
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.rules.caps import rows_over
from pytest_rfmpe.rules.ruleset import MOBILE_CM

# This cap had no limit on density when formats 1 and 2 were written, so they do not hold a width under it.
_NO_DENSITY_IN_OLD_RECORDS = "eu-wlan"


def _maximum_moves(certified: Emission, present: Emission) -> list[Move]:
    """Return the rises of the tune-up maximum and of the gain.

    Each input counts by itself: less gain does not pay for more power, since the grant fixes both.
    """
    at = present.power.at
    moves = level_moves("tune-up power", "dBm", certified.conducted_dbm, present.conducted_dbm, at)
    if certified.gain and present.gain:
        moves += level_moves("gain net of loss", "dBi", certified.gain.net_dbi, present.gain.net_dbi, present.gain.at)
    if certified.radiated or present.radiated:
        moves[:0] = level_moves("tune-up EIRP", "dBm", certified.peak_eirp_dbm, present.peak_eirp_dbm, at)
    if (certified.conducted_dbm is None) != (present.conducted_dbm is None):
        forms = ["radiated only" if row.conducted_dbm is None else "conducted" for row in (certified, present)]
        moves.append(Move("form of the power", forms[0], forms[1], at))
    return moves


def _stated_moves(certified: Emission, present: Emission) -> list[Move]:
    """Return the rise of the power before its tolerance.

    A smaller tolerance does not pay for it: that is a claim about the hardware, which a new target does not make truer.
    """
    old, new = certified.power, present.power
    if old.form == new.form and (moves := level_moves("stated power", "dBm", old.stated_dbm, new.stated_dbm, new.at)):
        return moves
    is_radiated = certified.radiated or present.radiated
    old_dbm, new_dbm = (
        (emission.peak_eirp_dbm if is_radiated else emission.tune_up_dbm) - emission.power.tolerance_db
        for emission in (certified, present)
    )
    return level_moves("stated EIRP" if is_radiated else "stated power", "dBm", old_dbm, new_dbm, new.at)


def _duty_moves(certified: Emission, present: Emission) -> list[Move]:
    """Return the rise of the duty over six minutes, or else that over an hour, which rare bursts can raise alone.

    A share in place of bursts is a move too, since it may be an average over far more than six minutes.
    """
    if is_above(present.duty, certified.duty):
        what, duties = "duty", (certified.duty, present.duty)
    elif not certified.timing:
        return []
    elif not present.timing:
        return [Move("the form of the duty", "bursts with an interval", "a share", present.place("duty"))]
    elif is_above(present.hourly_duty, certified.hourly_duty):
        what, duties = "duty over an hour", (certified.hourly_duty, present.hourly_duty)
    else:
        return []
    old, new = (f"{decimal(100 * duty)}%" for duty in duties)
    return [Move(what, old, new, present.place("duty"))]


def _is_newly_named(certified: Emission, present: Emission) -> bool:
    """Return whether a width differs from that in a record of format 1 or 2 only because names now give widths."""
    was_default = certified.bandwidth_mhz == DEFAULT_BANDWIDTH_MHZ
    return present.width.source == "named" and (was_default or present.bandwidth_mhz < certified.bandwidth_mhz)


def _device_moves(record: Record, device: Device) -> Iterator[Move]:
    """Yield the moves at the top of the manifest, which touch every combination."""
    top = device.places["device"]
    if (record.exposure, device.exposure) == ("general", "occupational"):
        yield Move("exposure", record.exposure, device.exposure, device.places.get("exposure", top))
    if device.min_margin_db < record.min_margin_db - NOISE_DB:
        old, new = (f"{decimal(side.min_margin_db)} dB" for side in (record, device))
        yield Move("min_margin", old, new, device.places.get("min_margin", top))


class CombinationComparison:
    """Holds each combination of a device against its certified one."""

    def __init__(self, record: Record, device: Device, origins: OriginComparison) -> None:
        self._record = record
        self._device = device
        self._origins = origins
        self._device_moves = list(_device_moves(record, device))
        # Most combinations share their conditions, which then need comparing only once.
        self._unchanged_conditions: set[object] = set()

    def _distance_moves(self, certified: Emission, present: Emission) -> list[Move]:
        """Return a move for a shorter distance, and for one that leaves the rules for portable devices."""
        leaves_portable = self._record.holds_text and certified.distance_cm < MOBILE_CM <= present.distance_cm
        if not (leaves_portable or is_above(certified.distance_cm, present.distance_cm)):
            return []
        old, new = (f"{decimal(row.distance_cm)} cm" for row in (certified, present))
        return [
            Move("distance", old, new + ", where other rules judge it" * leaves_portable, present.place("distance"))
        ]

    def _bandwidth_moves(self, cap_names: tuple[str, ...], certified: Emission, present: Emission) -> list[Move]:
        """Return a change of width under a cap on density. A wider channel has a laxer cap; a narrower is denser."""
        if isclose(certified.bandwidth_mhz, present.bandwidth_mhz, rel_tol=SLACK):
            return []
        if self._record.holds_text:
            rows = rows_over(cap_names, present.occupied)
        elif _is_newly_named(certified, present):
            return []
        else:
            rows = rows_over(tuple(name for name in cap_names if name != _NO_DENSITY_IN_OLD_RECORDS), present.span)
        if all(row.density_dbm_mhz is None for _, row in rows):
            return []
        old, new = (f"{decimal(row.bandwidth_mhz)} MHz" for row in (certified, present))
        return [Move("bandwidth", old, new, present.place("bandwidth"))]

    def _emission_moves(self, cap_names: tuple[str, ...], certified: Emission, present: Emission) -> list[Move]:
        """Return what moved from one certified row to one present emission, under the certified named caps."""
        moves = _maximum_moves(certified, present)
        # Format 1 holds only the maximum.
        if self._record.format > 1 and (stated := _stated_moves(certified, present)):
            moves = with_new_moves(moves, stated)
        if certified.timing or certified.duty < present.duty:
            moves += _duty_moves(certified, present)
        moves += self._distance_moves(certified, present)
        if cap_names:
            moves += self._bandwidth_moves(cap_names, certified, present)
        if certified.power.origin and (of_origin := self._origins.moves(certified, present)):
            moves = with_new_moves(moves, of_origin)
        return moves

    def _condition_moves(self, certified: Combination, present: Combination) -> list[Move]:
        """Return the settings that now make a combination's judging laxer."""
        old, new = certified.conditions, present.conditions
        # A named cap is compared at the frequencies where it applies.
        key = (id(old), id(new), tuple(emission.span for emission in present.emissions) if old.caps else ())
        if key in self._unchanged_conditions:
            return []
        if not (moves := list(conditions.moves(old, new, present.emissions, self._device))):
            self._unchanged_conditions.add(key)
        return moves

    def moves(self, certified: Combination, present: Combination) -> list[Move]:
        """Return everything that has moved the wrong way in one combination."""
        # With no named cap left, no width is read. Either its market was left, or dropping the cap is itself a move.
        has_named_caps = certified.conditions.caps and present.conditions.cap_names
        compare = partial(self._emission_moves, certified.conditions.cap_names if has_named_caps else ())
        moves = pairing.moves(certified.emissions, present.emissions, compare)
        if self._origins.has_inputs:
            moves += self._origins.input_moves(certified, present)
        moves += self._condition_moves(certified, present)
        if key_powers := self._record.key_powers.get(present.name):
            moves = with_new_moves(moves, firmware.format1_moves(key_powers, present))
        return moves + self._device_moves
