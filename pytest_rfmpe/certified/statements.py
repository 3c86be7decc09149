"""Lists the differences between the certified statements of a firmware reference and the present ones.

Safe are a number that moves the safe way in the same statement, and a key that goes while it equals its default.
Nothing else is.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from pytest_rfmpe.certified.frequencies import CertifiedRanges
from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.core.text import decimal
from pytest_rfmpe.model.differences import Difference
from pytest_rfmpe.model.firmware import Assignment, Firmware, Level
from pytest_rfmpe.model.quantity import FREQUENCY, POWER

# Firmware often takes these for "no limit".
_SENTINELS = (0, -1)
# A radio that was set to so few dBm takes 0 for a real level.
_HIGHEST_BEFORE_REAL_ZERO_DBM = 8
_VALUE_MASK = "…"


def _described(assignment: Assignment) -> str:
    """Return a statement with its numbers in place of the mask, and what stands around it."""
    values = ", ".join(decimal(level.reading.value, 12) for level in assignment.levels)
    text = assignment.text
    text = text.replace(_VALUE_MASK, values) if text.count(_VALUE_MASK) == 1 else f"{text} {values}".strip()
    return f"{text} in {' > '.join(assignment.context)}" if assignment.context else text


def _may_mean_no_limit(old: Level, new: Level, certified: Firmware, present: Firmware) -> bool:
    """Return whether a number has gone to 0 or -1, and nothing shows that the firmware takes it at its word."""
    value = new.reading.value
    if value not in _SENTINELS or value == old.reading.value:
        return False
    is_mapped = value in certified.values and value in present.values
    # A Kconfig choice such as ..._TX_PWR_0=y is no number that firmware could take for another.
    is_choice = new.reading.raw.endswith("=y")
    was_low_dbm = (certified.unit, certified.step) == ("dbm", 1) and old.reading.value <= _HIGHEST_BEFORE_REAL_ZERO_DBM
    return not (is_mapped or is_choice or was_low_dbm)


def _value_differences(
    old: Assignment, new: Assignment, certified: Firmware, present: Firmware, ranges: CertifiedRanges | None
) -> Iterator[Difference]:
    """Yield the differences between two statements that are equal but for their numbers.

    For a reference to frequencies, `ranges` says within what each may move.
    """
    texts, quantity = (_described(old), _described(new)), present.quantity
    if len(old.levels) != len(new.levels):
        yield Difference("the length of an array", *texts, (new.at,))
        return
    for old_level, new_level in zip(old.levels, new.levels, strict=True):
        places = (new_level.reading.at,)
        if _may_mean_no_limit(old_level, new_level, certified, present):
            yield Difference("a value that firmware may take for 'no limit'", *texts, places)
        elif ranges and ranges.holding(old.context, new_level.amount) == ranges.holding(old.context, old_level.amount):
            continue
        elif quantity.is_worse(new_level.amount, old_level.amount):
            # Only a power's rise has a figure.
            rise_db = new_level.amount - old_level.amount if quantity is POWER else math.inf
            yield Difference("a value", *texts, places, rise_db)


def _keys_gone_to_default(certified: Firmware, present: Firmware) -> set[str]:
    """Return the keys that no longer have any value, and whose every certified value was the certified default."""
    if certified.default is None:
        return set()
    default = certified.default + certified.offset
    still_set = {assignment.key for assignment in present.assignments if assignment.levels}
    values = [(statement.key, level.amount) for statement in certified.assignments for level in statement.levels]
    other_than_default = {key for key, amount in values if certified.quantity.differs(amount, default)}
    return {key for key, _ in values} - still_set - other_than_default


def _by_statement(assignments: Sequence[Assignment]) -> dict[object, list[Assignment]]:
    """Return statements grouped by all that they are known by, each group in the order of the files."""
    groups: dict[object, list[Assignment]] = {}
    for assignment in assignments:
        groups.setdefault((assignment.key, assignment.context, assignment.text), []).append(assignment)
    return groups


def _surplus(statements: Sequence[Assignment], others: Sequence[Assignment]) -> list[Assignment]:
    """Return the equal statements that one side has more than the other, preferring those with values of their own."""
    values = {tuple(level.reading.value for level in other.levels) for other in others}
    ordered = sorted(
        statements, key=lambda statement: tuple(level.reading.value for level in statement.levels) not in values
    )
    return ordered[len(others) :]


def _place_of_deletion(deleted: Assignment, present: Firmware) -> Location:
    """Return where to report a deleted statement: at one that is left in its file, or else at the file's top."""
    left = (assignment.at for assignment in present.assignments if assignment.at.file == deleted.at.file)
    return next(left, Location(deleted.at.file, 1))


def differences(certified: Firmware, present: Firmware) -> Iterator[Difference]:
    """Yield each difference that is not known to be safe. Both references must be as the record has them."""
    gone_keys = _keys_gone_to_default(certified, present)
    old_groups, new_groups = (
        _by_statement([statement for statement in side.assignments if statement.key not in gone_keys])
        for side in (certified, present)
    )
    ranges = CertifiedRanges(certified) if certified.quantity is FREQUENCY else None
    deleted: list[Assignment] = []
    added: list[Assignment] = []
    for statement in old_groups | new_groups:
        old, new = old_groups.get(statement, []), new_groups.get(statement, [])
        deleted += _surplus(old, new)
        added += _surplus(new, old)
        if len(old) == len(new):
            for pair in zip(old, new, strict=True):
                yield from _value_differences(*pair, certified, present, ranges)
    for before, after in zip_longest(deleted, added):
        at = after.at if after else _place_of_deletion(before, present)
        yield Difference("a statement", _described(before) if before else "", _described(after) if after else "", (at,))
    if not (deleted or added):
        yield from _order_differences(certified, present)


def _order_differences(certified: Firmware, present: Firmware) -> Iterator[Difference]:
    """Yield a difference for each key whose statements, with unequal values, now stand in another order.

    The last one to run wins, so `P = 22; if (eu) P = 14;` is not the same with its two statements swapped.
    """
    old_by_key, new_by_key = _statements_by_key(certified), _statements_by_key(present)
    for key, new in new_by_key.items():
        pairs = zip(old_by_key.get(key, []), new, strict=False)
        moved = next(((old, now) for old, now in pairs if (old.context, old.text) != (now.context, now.text)), None)
        if moved and len({tuple(level.reading.value for level in statement.levels) for statement in new}) > 1:
            before, after = moved
            yield Difference("the order of the statements", _described(before), _described(after), (after.at,))


def _statements_by_key(firmware: Firmware) -> dict[str, list[Assignment]]:
    """Return a reference's statements by their key, each list in the order of the files."""
    by_key: dict[str, list[Assignment]] = {}
    for assignment in firmware.assignments:
        by_key.setdefault(assignment.key, []).append(assignment)
    return by_key
