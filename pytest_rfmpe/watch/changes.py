"""Compares a file's watched statements with the reviewed ones, and describes the differences."""

import math
import re
from bisect import bisect_left
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

from pytest_rfmpe.syntax.languages import language_of
from pytest_rfmpe.watch.definitions import CODE
from pytest_rfmpe.watch.spelling import respelled, with_new_option_names, with_old_local_names
from pytest_rfmpe.watch.statements import MASK, SECTIONS, WatchedStatement, without_layout

# For the index of a present statement, the index of the reviewed one that it is paired with.
Pairs = dict[int, int]

_SHOWN_CHARS = 400
_CI_COMMAND = re.compile(r"^ *:(?=:)|##(?=\w*\[)")
# What a MASK stands for in a text without its layout: `14`, `- 4` or `14 . 5`.
_VALUE = r"(?:[-+] )?\w+(?: [.\"] \w+)?"
_FIRST_TWO_NAMES = re.compile(r"(?:\W*[^\W\d]\w*){0,2}")


class Change(NamedTuple):
    """One difference. An added statement has no `old`, a removed one no `new`, and a moved one is the same in both."""

    old: WatchedStatement | None
    new: WatchedStatement | None
    # For a removed statement, the line of one that stood beside it.
    line: int = 1
    topics: tuple[str, ...] = ()

    @property
    def verb(self) -> str:
        """Return what happened to the statement: added, removed, moved or changed."""
        if not (self.old and self.new):
            return "added" if self.new else "removed"
        return "moved" if _identity(self.old) == _identity(self.new) else "changed"


def _identity(statement: WatchedStatement) -> str:
    """Return what two statements share if they are the same."""
    return without_layout(str(statement))


def _likeness(statement: WatchedStatement) -> Hashable:
    """Return what two statements share if they start alike in one context."""
    return without_layout(statement.context), *_FIRST_TWO_NAMES.findall(without_layout(statement.text))[:1]


class _Pairing:
    """The reviewed and the present statements that have no partner yet, by their indexes."""

    def __init__(self, old: Sequence[WatchedStatement], new: Sequence[WatchedStatement]) -> None:
        """Start with every statement unpaired."""
        self.old = dict(enumerate(old))
        self.new = dict(enumerate(new))

    def pair_by(self, key: Callable[[WatchedStatement], Hashable], *, with_masked: bool = True) -> Pairs:
        """Pair the statements that have the same key, in order."""
        waiting: dict[Hashable, deque[int]] = defaultdict(deque)
        for index, statement in self.old.items():
            waiting[key(statement)].append(index)
        pairs = {}
        for index, statement in list(self.new.items()):
            if (with_masked or not statement.masked) and (partners := waiting.get(key(statement))):
                pairs[index] = partners.popleft()
                del self.old[pairs[index]], self.new[index]
        return pairs

    def pair_masked(self) -> Pairs:
        """Pair the statements that differ at most in values that the change check holds."""
        identities = {index: _identity(statement) for index, statement in self.old.items()}
        pairs = {}
        for index, statement in list(self.new.items()):
            if not statement.masked:
                continue
            pattern, identity = (
                _VALUE.join(map(re.escape, without_layout(statement.masked).split(MASK))),
                _identity(statement),
            )
            fitting = (old for old, other in identities.items() if other == identity or re.fullmatch(pattern, other))
            if (partner := next(fitting, None)) is not None:
                pairs[index] = partner
                del self.old[partner], identities[partner], self.new[index]
        return pairs

    def pair_similar(self) -> Pairs:
        """Pair statements that differ, only so that a message can show them side by side."""
        pairs = self.pair_by(lambda statement: without_layout(statement.text))
        pairs |= self.pair_by(_likeness)
        return pairs | self.pair_by(lambda statement: without_layout(statement.context) or object())


def _out_of_order(numbers: Sequence[int]) -> set[int]:
    """Return the fewest numbers that must go for the rest to rise: of 3, 0, 1, 2 that is the 3."""
    # For each length, the least number on which a rising run of that length ends.
    ends: list[int] = []
    before: dict[int, int | None] = {}
    for number in numbers:
        length = bisect_left(ends, number)
        before[number] = ends[length - 1] if length else None
        ends[length : length + 1] = [number]
    rest, last = set(numbers), ends[-1] if ends else None
    while last is not None:
        rest.discard(last)
        last = before[last]
    return rest


def _moved(same: Pairs, new: Sequence[WatchedStatement]) -> Pairs:
    """Return the pairs of equal statements that have left their order within their group."""
    groups: dict[str, list[int]] = defaultdict(list)
    for index in sorted(same):
        groups[new[index].group].append(same[index])
    moved = {old_index for old_indexes in groups.values() for old_index in _out_of_order(old_indexes)}
    return {index: old_index for index, old_index in same.items() if old_index in moved}


def _line_of_removed(index: int, old: Sequence[WatchedStatement], kept: Sequence[tuple[int, int]]) -> int:
    """Return the line to show for a removed statement. `kept` has the old index and present line of each other one."""
    after, outermost = bisect_left(kept, (index, 0)), old[index].context.partition(" > ")[0]
    # Its neighbours in the reviewed file are its neighbours in the source, if they share its outermost block.
    for neighbour, line in kept[max(after - 1, 0) : after + 1]:
        if old[neighbour].context.partition(" > ")[0] == outermost:
            return line
    return kept[0][1] if kept else 1


def _compare_topic(old: Sequence[WatchedStatement], new: Sequence[WatchedStatement]) -> list[Change]:
    """Return the changes among the statements of one topic, with what was removed last."""
    pairing = _Pairing(old, new)
    same = pairing.pair_by(_identity, with_masked=False) | pairing.pair_masked()
    changed = _moved(same, new) | pairing.pair_similar()
    indexes = sorted([*changed, *pairing.new], key=lambda index: new[index].line)
    changes = [Change(old[changed[index]] if index in changed else None, new[index]) for index in indexes]
    kept = sorted((old_index, new[index].line) for index, old_index in (same | changed).items())
    return changes + [Change(old[index], None, _line_of_removed(index, old, kept)) for index in pairing.old]


def _respelled(statements: Sequence[WatchedStatement]) -> list[WatchedStatement]:
    """Return statements of code in one spelling."""
    return [
        line._replace(
            context=respelled(line.context), text=respelled(line.text), masked=line.masked and respelled(line.masked)
        )
        for line in statements
    ]


def _as_reviewed(old: Sequence[WatchedStatement], new: Sequence[WatchedStatement]) -> list[WatchedStatement]:
    """Return the present statements, each in its reviewed spelling if the compiler takes the two alike."""
    spellings: dict[str, list[WatchedStatement]] = defaultdict(list)
    for reviewed, plain in zip(old, _respelled(old), strict=True):
        spellings[_identity(plain)].append(reviewed)
    present = []
    for statement, plain in zip(new, with_old_local_names(_respelled(old), _respelled(new)), strict=True):
        alike = spellings[_identity(plain)]
        reviewed = alike.pop(0) if alike else statement
        present.append(statement._replace(context=reviewed.context, text=reviewed.text))
    return present


def compare(old: Sequence[WatchedStatement], new: Sequence[WatchedStatement], file: str) -> list[Change]:
    """Return the changes in one file, in the order of its lines, with what was removed last.

    A change to a statement that several topics watch is there once, with all of them.
    """
    if [statement[:3] for statement in old] == [statement[:3] for statement in new]:
        return []
    merged: dict[tuple[object, ...], Change] = {}
    for topic in SECTIONS:
        reviewed, present = ([line for line in side if line.topic == topic] for side in (old, new))
        if language_of(file) in CODE:
            present = _as_reviewed(reviewed, present)
        elif file.rpartition("/")[2] == "sdkconfig":
            reviewed = with_new_option_names(reviewed, present)
        repeats: Counter[object] = Counter()
        for change in _compare_topic(reviewed, present):
            sides = (str(change.old), str(change.new), change.new and change.new.line)
            repeats[sides] += 1
            earlier = merged.get((*sides, repeats[sides]), change)
            merged[*sides, repeats[sides]] = earlier._replace(topics=(*earlier.topics, topic))
    return sorted(merged.values(), key=lambda change: change.new.line if change.new else math.inf)


def _excerpt(text: str, other: str) -> str:
    """Return a short text whole. Of a long one, return the part where it starts to differ from the other."""
    if len(text) <= _SHOWN_CHARS:
        return text
    differing = (index for index, (mine, theirs) in enumerate(zip(text, other, strict=False)) if mine != theirs)
    alike = next(differing, len(other)) if text != other else 0
    start = max(alike - _SHOWN_CHARS // 4, 0)
    end = start + _SHOWN_CHARS
    return ("..." if start else "") + text[start:end] + ("..." if end < len(text) else "")


def describe(change: Change, file: str) -> list[str]:
    """Return the indented lines that show a change. A context that both sides share is shown once."""
    old, new, line, _ = change
    lines = [f"  {file}:{new.line if new else line}: {change.verb} ({', '.join(change.topics)})"]
    contexts = {without_layout(side.context): side.context for side in (old, new) if side}
    shares_context = len(contexts) == 1
    if shares_context and (context := next(iter(contexts.values()))):
        lines.append(f"     in: {_excerpt(context, context)}")
    old_text, new_text = ((side.text if shares_context else str(side)) if side else "" for side in (old, new))
    if old and change.verb != "moved":
        lines.append(f"    was: {_excerpt(old_text, new_text)}")
    if new:
        lines.append(f"    now: {_excerpt(new_text, old_text)}")
    return [_CI_COMMAND.sub(r"\g<0> ", line) for line in lines]
