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
from pytest_rfmpe.model.combinations import Combination, Emission
from pytest_rfmpe.model.conditions import Conditions
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.rules.ruleset import MOBILE_CM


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


def _bandwidth_moves(certified: Emission, present: Emission, judged: Conditions) -> Iterator[Move]:
    """Yield a change of width under a cap on density. A wider channel has a laxer cap, and a narrower one is denser."""
    is_resized = not isclose(certified.bandwidth_mhz, present.bandwidth_mhz, rel_tol=SLACK)
    if is_resized and judged.caps_density_at(present.span):
        old, new = (f"{decimal(row.bandwidth_mhz)} MHz" for row in (certified, present))
        yield Move("bandwidth", old, new, present.place("bandwidth"))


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

    def _emission_moves(self, judged: Conditions, certified: Emission, present: Emission) -> list[Move]:
        """Return what moved from one certified row to one present emission. `judged` are the certified conditions."""
        moves = _maximum_moves(certified, present)
        # Format 1 holds only the maximum.
        if self._record.format > 1 and (stated := _stated_moves(certified, present)):
            moves = with_new_moves(moves, stated)
        if is_above(present.duty, certified.duty):
            old, new = (f"{decimal(100 * row.duty)}%" for row in (certified, present))
            moves.append(Move("duty", old, new, present.place("duty")))
        moves += self._distance_moves(certified, present)
        if judged.caps:
            moves += _bandwidth_moves(certified, present, judged)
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
        compare = partial(self._emission_moves, certified.conditions)
        moves = pairing.moves(certified.emissions, present.emissions, compare)
        moves += self._condition_moves(certified, present)
        if key_powers := self._record.key_powers.get(present.name):
            moves = with_new_moves(moves, firmware.format1_moves(key_powers, present))
        return moves + self._device_moves
