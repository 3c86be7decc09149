"""Finds what has moved the wrong way in a firmware reference: how its numbers become amounts, and each number."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass

from pytest_rfmpe.certified.frequencies import CertifiedRanges
from pytest_rfmpe.certified.moves import Move, amount_moves, level_moves, with_new_moves
from pytest_rfmpe.certified.record import KeyPowers
from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.physics import SLACK
from pytest_rfmpe.core.text import clip, decimal, listing
from pytest_rfmpe.model.combinations import Combination
from pytest_rfmpe.model.firmware import Assignment, Firmware, Level
from pytest_rfmpe.model.quantity import FREQUENCY, POWER, Quantity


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


def _amount(firmware: Firmware, raw: float) -> float | None:
    """Return the amount that a number stands for before the offset, or None if reading it would be an error."""
    try:
        return firmware.amount(raw)
    except InputError:
        return None


def _reads_safer(quantity: Quantity, certified: float | None, present: float | None) -> bool:
    """Return whether the same thing now reads as less exposure. None stands for an error, which is worst of all."""
    return present is not None and (certified is None or quantity.is_worse(certified, present))


def _amount_text(quantity: Quantity, amount: float | None) -> str:
    """Return an amount for a message."""
    return "not stated" if amount is None else quantity.show(amount, 7 if quantity is POWER else 10)


def _unit_reads_safer(certified: Firmware, present: Firmware) -> bool:
    """Return whether the unit has changed so that some number stands for less exposure."""
    is_same = certified.unit == present.unit and math.isclose(certified.step, present.step, rel_tol=SLACK)
    if is_same or not present.unit:
        return False
    if (certified.unit in quantities.DBM_OFFSETS) != (present.unit in quantities.DBM_OFFSETS):
        return True
    # Which of two units reads higher can depend on the number, so every number that is there now is tried.
    numbers = {1.0, *(level.reading.value for level in present.levels)} - present.values.keys()
    return any(_reads_safer(present.quantity, _amount(certified, raw), _amount(present, raw)) for raw in numbers)


def scale_moves(certified: Firmware, present: Firmware, at: Location) -> Iterator[Move]:
    """Yield the changes to `offset`, `default`, `values` and `unit` that could make the same file read safer."""
    quantity = present.quantity
    whose = "" if quantity is POWER else f" of the {quantity.noun}"
    if _reads_safer(quantity, certified.offset, present.offset):
        yield Move(f"offset{whose}", quantity.show_offset(certified.offset), quantity.show_offset(present.offset), at)
    amounts = {f"default{whose}": (certified.default, present.default)}
    for code in sorted({*certified.values, *present.values}):
        amounts[f"the {quantity.noun} for the value {decimal(code, 12)}"] = (
            _amount(certified, code),
            _amount(present, code),
        )
    for what, (old, new) in amounts.items():
        if _reads_safer(quantity, old, new):
            yield Move(what, _amount_text(quantity, old), _amount_text(quantity, new), at)
    if _unit_reads_safer(certified, present):
        yield Move(f"unit{whose}", certified.unit_text or "not stated", present.unit_text or "not stated", at)


@dataclass(frozen=True)
class KeyComparison:
    """Holds each key of a reference against its own values, so that a weak one cannot rise behind the highest."""

    certified: Firmware
    present: Firmware
    _: KW_ONLY
    # What a larger tolerance, or more chains, now add to every power.
    added_db: float
    # The matches of a regular expression have no names, so none of them may go.
    is_regex: bool
    # Whether the manifest picks the values as it did. Only then may a key fall back to its default.
    has_same_key: bool
    # Whether the check of the file holds each statement. A key that is only renamed is then left to that check.
    holds_statements: bool
    at: Location

    def _may_vanish(self, levels: Sequence[Level]) -> bool:
        """Return whether these certified values may go, because the default that replaces them is no worse."""
        if not self.has_same_key or self.certified.default is None:
            return False
        sides, added_db = (self.certified, self.present), max(self.added_db, 0)
        defaults = [side.default + side.offset + added_db for side in sides if side.default is not None]
        return not any(
            self.present.quantity.is_worse(default, level.amount) for default in defaults for level in levels
        )

    def _count_moves(self, key: str, old: Sequence[Level], new: Sequence[Level]) -> Iterator[Move]:
        """Yield a move if a key has lost values in a way that could leave some build with no bound."""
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
        """Yield a key's values that have got worse: by position if their count is the same, and otherwise by rank."""
        quantity, by_position = self.present.quantity, len(new) == len(old)
        if not by_position:
            old, new = (sorted(side, key=lambda level: quantity.worst_first(level.amount)) for side in (old, new))
        for position, ((old_amount, _), (new_amount, reading)) in enumerate(zip(old, new, strict=False), 1):
            what = f"{quantity.noun} from {clip(self.certified.key if self.is_regex else key)}"
            what += f" (value {position} of {len(new)})" if by_position and len(new) > 1 else ""
            moves = amount_moves(what, quantity, old_amount, new_amount, reading.at)
            if self.added_db:
                what, added_dbm = f"{what} with what was added to it", new_amount + self.added_db
                moves = with_new_moves(moves, level_moves(what, "dBm", old_amount, added_dbm, reading.at))
            yield from moves

    def _frequency_moves(self) -> Iterator[Move]:
        """Yield each frequency that has left the certified ranges of its context."""
        ranges = CertifiedRanges(self.certified)
        for assignment in self.present.assignments:
            certified = ranges.of_context(assignment.context)
            what = f"frequency from {clip(self.certified.key if self.is_regex else assignment.key)}"
            for frequency_mhz, reading in assignment.levels:
                if certified and not ranges.holding(assignment.context, frequency_mhz):
                    yield Move(what, listing(map(str, certified), 6), FREQUENCY.show(frequency_mhz), reading.at)

    def moves(self) -> Iterator[Move]:
        """Yield the keys that have got worse, vanished, or are no longer set in every build."""
        certified, conditional_at = self.certified, self.present.conditional_at
        was_always_set = certified.levels and not certified.conditional_at
        if conditional_at and was_always_set and not self._may_vanish(certified.levels):
            yield Move(f"firmware key {clip(certified.key)}", "set in every build", "set only in some", conditional_at)
        present_levels = _levels_by_key(self.present)
        for key, old in _levels_by_key(certified).items():
            yield from self._count_moves(key, old, present_levels.get(key, []))
            if certified.quantity is not FREQUENCY:
                yield from self._value_moves(key, old, present_levels.get(key, []))
        if certified.quantity is FREQUENCY:
            yield from self._frequency_moves()


def _maxima_by_key(present: Combination) -> dict[str, list[tuple[float, Location]]]:
    """Return each firmware value of a combination as the tune-up maximum that it would give, highest first."""
    maxima: dict[str, list[tuple[float, Location]]] = {}
    for emission in present.emissions:
        if (firmware := emission.power.firmware) and firmware.readings:
            highest_dbm = emission.peak_eirp_dbm if emission.conducted_dbm is None else emission.conducted_dbm
            for stated_dbm, reading in firmware.levels:
                maximum_dbm = max(highest_dbm + stated_dbm - emission.power.stated_dbm, -quantities.MAX_DB)
                # An unused slot is at the floor whatever its offset and tolerance.
                is_unused = stated_dbm - firmware.offset <= -quantities.MAX_DB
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
