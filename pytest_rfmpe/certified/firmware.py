"""Finds what has moved the wrong way in a firmware reference: how its numbers become powers, and each number."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass

from pytest_rfmpe.certified.moves import NOISE_DB, Move, level_moves, with_new_moves
from pytest_rfmpe.certified.record import KeyPowers
from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.physics import SLACK
from pytest_rfmpe.core.text import clip, decimal, fixed
from pytest_rfmpe.model.combinations import Combination
from pytest_rfmpe.model.firmware import Assignment, Firmware, Level


def _key_of(level: Level) -> str:
    """Return the name under which a record of format 2 or later keeps a number."""
    return level.reading.identity or level.reading.key


def _as_recorded(assignment: Assignment) -> Assignment:
    """Return a statement with its key, and the key of each of its numbers, as format 3 has them.

    An element of a list that has a name is known by it, so that the list may be put in another order.
    """
    key = _key_of(assignment.levels[0]) if assignment.levels else assignment.key
    if assignment.is_named:
        key += f" of {', '.join(assignment.context)}"
    levels = tuple(level._replace(reading=level.reading._replace(identity=key)) for level in assignment.levels)
    return assignment._replace(key=key, levels=levels, is_named=False)


def as_recorded(firmware: Firmware) -> Firmware:
    """Return a reference with its statements and numbers named and ordered as a record of format 3 has them."""
    assignments = tuple(map(_as_recorded, firmware.assignments))
    levels = tuple(level for assignment in assignments for level in assignment.levels)
    return firmware._replace(assignments=assignments, levels=levels)


def _levels_by_key(firmware: Firmware) -> dict[str, list[Level]]:
    """Return a reference's numbers by their key, each list in the order of the files."""
    by_key: dict[str, list[Level]] = {}
    for level in firmware.levels:
        by_key.setdefault(_key_of(level), []).append(level)
    return by_key


def _power_dbm(firmware: Firmware, raw: float) -> float:
    """Return the power that a number stands for before the offset. One that would be an error counts as infinite."""
    try:
        return firmware.power_dbm(raw)
    except InputError:
        return math.inf


def _power_text(power_dbm: float | None) -> str:
    """Return a power for a message."""
    return "not stated" if power_dbm is None or math.isinf(power_dbm) else f"{decimal(power_dbm, 7)} dBm"


def _unit_reads_lower(certified: Firmware, present: Firmware) -> bool:
    """Return whether the unit has changed so that some number stands for less power."""
    is_same = certified.unit == present.unit and math.isclose(certified.step, present.step, rel_tol=SLACK)
    if is_same or not present.unit:
        return False
    if (certified.unit in quantities.DBM_OFFSETS) != (present.unit in quantities.DBM_OFFSETS):
        return True
    # Which of two units reads higher can depend on the number, so every number that is there now is tried.
    numbers = {1.0, *(level.reading.value for level in present.levels)} - present.values_dbm.keys()
    return any(_power_dbm(present, raw) < _power_dbm(certified, raw) - NOISE_DB for raw in numbers)


def scale_moves(certified: Firmware, present: Firmware, at: Location) -> Iterator[Move]:
    """Yield the changes to `offset`, `default`, `values` and `unit` that could make the same file read lower."""
    if present.offset_db < certified.offset_db - NOISE_DB:
        yield Move("offset", f"{fixed(certified.offset_db)} dB", f"{fixed(present.offset_db)} dB", at)
    old_dbm, new_dbm = certified.default_dbm, present.default_dbm
    if new_dbm is not None and (old_dbm is None or new_dbm < old_dbm - NOISE_DB):
        yield Move("default", _power_text(old_dbm), _power_text(new_dbm), at)
    for code in sorted({*certified.values_dbm, *present.values_dbm}):
        old_dbm, new_dbm = _power_dbm(certified, code), _power_dbm(present, code)
        if new_dbm < old_dbm - NOISE_DB:
            yield Move(f"the power for the value {decimal(code, 12)}", _power_text(old_dbm), _power_text(new_dbm), at)
    if _unit_reads_lower(certified, present):
        yield Move("unit", certified.unit_text or "not stated", present.unit_text, at)


def _highest_first(levels: Sequence[Level]) -> list[Level]:
    """Return numbers sorted by their power, from the highest."""
    return sorted(levels, key=lambda level: -level.stated_dbm)


@dataclass(frozen=True)
class KeyComparison:
    """Holds each key of a reference against its own values, so that a weak one cannot rise behind the highest."""

    certified: Firmware
    present: Firmware
    _: KW_ONLY
    # What a larger tolerance, or more chains, now add to every value.
    added_db: float
    # The matches of a regular expression have no names, so none of them may go.
    is_regex: bool
    # Whether the manifest picks the values as it did. Only then may a key fall back to its default.
    has_same_key: bool
    # Whether the check of the file holds each statement. A key that is only renamed is then left to that check.
    holds_statements: bool
    at: Location

    def _may_vanish(self, levels: Sequence[Level]) -> bool:
        """Return whether these certified values may go, because the default that replaces them is no higher."""
        if not self.has_same_key or self.certified.default_dbm is None:
            return False
        sides = (self.certified, self.present)
        default_dbm = max(side.default_dbm + side.offset_db for side in sides if side.default_dbm is not None)
        return default_dbm + max(self.added_db, 0) <= min(level.stated_dbm for level in levels) + NOISE_DB

    def _count_moves(self, key: str, old: Sequence[Level], new: Sequence[Level]) -> Iterator[Move]:
        """Yield a move if a key has lost values in a way that could leave some build at full power."""
        may_be_renamed = self.holds_statements and len(self.present.levels) == len(self.certified.levels)
        if len(new) >= len(old) or may_be_renamed:
            return
        counts = str(len(old)), str(len(new))
        if self.is_regex:
            yield Move(f"the count of matches of {clip(self.certified.key)}", *counts, self.at)
        elif self._may_vanish(old):
            return
        elif not new:
            yield Move(f"firmware key {clip(key)}", "set", "vanished", self.at)
        elif self.present.conditional_at:
            # It was set in only some builds before, and the value that went may have been another build's.
            yield Move(f"the count of values of {clip(key)}", *counts, self.present.conditional_at)

    def _value_moves(self, key: str, old: Sequence[Level], new: Sequence[Level]) -> Iterator[Move]:
        """Yield the rises among a key's values: by position if their count is the same, and otherwise by rank."""
        by_position = len(new) == len(old)
        pairs = (
            zip(old, new, strict=True) if by_position else zip(_highest_first(old), _highest_first(new), strict=False)
        )
        for position, (old_level, new_level) in enumerate(pairs, 1):
            what = f"power from {clip(self.certified.key if self.is_regex else key)}"
            what += f" (value {position} of {len(new)})" if by_position and len(new) > 1 else ""
            old_dbm, new_dbm, at = old_level.stated_dbm, new_level.stated_dbm, new_level.reading.at
            with_added = level_moves(f"{what} with what was added to it", "dBm", old_dbm, new_dbm + self.added_db, at)
            yield from with_new_moves(level_moves(what, "dBm", old_dbm, new_dbm, at), with_added)

    def moves(self) -> Iterator[Move]:
        """Yield the keys that have risen, vanished, or are no longer set in every build."""
        certified, conditional_at = self.certified, self.present.conditional_at
        was_always_set = certified.levels and not certified.conditional_at
        if conditional_at and was_always_set and not self._may_vanish(certified.levels):
            yield Move(f"firmware key {clip(certified.key)}", "set in every build", "set only in some", conditional_at)
        present_levels = _levels_by_key(self.present)
        for key, old in _levels_by_key(certified).items():
            yield from self._count_moves(key, old, present_levels.get(key, []))
            yield from self._value_moves(key, old, present_levels.get(key, []))


def _maxima_by_key(present: Combination) -> dict[str, list[tuple[float, Location]]]:
    """Return each firmware value of a combination as the tune-up maximum that it would give, highest first."""
    maxima: dict[str, list[tuple[float, Location]]] = {}
    for emission in present.emissions:
        if (firmware := emission.power.firmware) and firmware.readings:
            highest_dbm = emission.peak_eirp_dbm if emission.conducted_dbm is None else emission.conducted_dbm
            for stated_dbm, reading in firmware.levels:
                maximum_dbm = max(highest_dbm + stated_dbm - emission.power.stated_dbm, -quantities.MAX_DB)
                # An unused slot is at the floor whatever its offset and tolerance.
                is_unused = stated_dbm - firmware.offset_db <= -quantities.MAX_DB
                maxima.setdefault(reading.key, []).append(
                    (-quantities.MAX_DB if is_unused else maximum_dbm, reading.at)
                )
    return {key: sorted(values, key=lambda maximum: -maximum[0]) for key, values in maxima.items()}


def format1_moves(certified: KeyPowers, present: Combination) -> Iterator[Move]:
    """Yield the keys that have risen or vanished under a record of format 1, which holds their maxima by rank."""
    maxima = _maxima_by_key(present)
    for key, certified_dbm in certified.items():
        if key not in maxima:
            yield Move(f"firmware key {clip(key)}", "set", "vanished", present.emissions[0].power.at)
        for old_dbm, (new_dbm, at) in zip(sorted(certified_dbm, reverse=True), maxima.get(key, ()), strict=False):
            yield from level_moves(f"tune-up power from {clip(key)}", "dBm", old_dbm, new_dbm, at)
