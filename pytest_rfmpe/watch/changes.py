"""How a file's watched statements differ from the reviewed ones."""

import re
from bisect import bisect_left
from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import NamedTuple

from pytest_rfmpe.watch.statements import HOLE, Watched, essence

_SHOWN_CHARS = 400
_CI_COMMAND = re.compile(r"^ *:(?=:)|##(?=\w*\[)")
_VALUE = r"(?:[-+] )?\w+(?: [.\"] \w+)?"
_FIRST_NAMES = re.compile(r"(?:\W*[^\W\d]\w*){0,2}")


class Change(NamedTuple):
    """An added statement has no `old`, and a removed one no `new`. One that moved has the same text in both."""

    old: Watched | None
    new: Watched | None
    # For a removed statement, the line of the one that stood before it.
    line: int = 1

    @property
    def verb(self) -> str:
        if not (self.old and self.new):
            return "added" if self.new else "removed"
        return "moved" if _key(self.old) == _key(self.new) else "changed"


def _key(watched: Watched) -> str:
    return essence(str(watched))


class _Pairing:
    def __init__(self, old: Sequence[Watched], new: Sequence[Watched]) -> None:
        self.old = dict(enumerate(old))
        self.new = dict(enumerate(new))

    def by(self, key: Callable[[Watched], Hashable], with_outlines: bool = True) -> dict[int, int]:
        """Pair those that are left and have the same key, in order."""
        waiting: dict[Hashable, deque[int]] = defaultdict(deque)
        for place, watched in self.old.items():
            waiting[key(watched)].append(place)
        pairs = {}
        for place, watched in list(self.new.items()):
            if (with_outlines or not watched.outline) and (places := waiting.get(key(watched))):
                pairs[place] = places.popleft()
                del self.old[pairs[place]], self.new[place]
        return pairs

    def by_outline(self) -> dict[int, int]:
        """Pair those that differ only in values that the change check holds."""
        keys = {place: _key(watched) for place, watched in self.old.items()}
        pairs = {}
        for place, watched in list(self.new.items()):
            if watched.outline:
                pattern, own = _VALUE.join(map(re.escape, essence(watched.outline).split(HOLE))), _key(watched)
                fitting = (old for old, key in keys.items() if key == own or re.fullmatch(pattern, key))
                if (found := next(fitting, None)) is not None:
                    pairs[place] = found
                    del self.old[found], keys[found], self.new[place]
        return pairs


def _out_of_order(places: Sequence[int]) -> set[int]:
    """The fewest that must go for the rest to be in order."""
    ends: list[int] = []
    before: dict[int, int | None] = {}
    for place in places:
        length = bisect_left(ends, place)
        before[place] = ends[length - 1] if length else None
        ends[length : length + 1] = [place]
    rest, last = set(places), ends[-1] if ends else None
    while last is not None:
        rest.discard(last)
        last = before[last]
    return rest


def compare(old: Sequence[Watched], new: Sequence[Watched]) -> list[Change]:
    """In the order of the file, with what was removed last."""
    pairing = _Pairing(old, new)
    same = pairing.by(_key, with_outlines=False) | pairing.by_outline()
    groups: dict[str, list[int]] = defaultdict(list)
    for place in sorted(same):
        groups[new[place].group].append(same[place])
    moved = {place for places in groups.values() for place in _out_of_order(places)}
    pairs = {place: was for place, was in same.items() if was in moved}
    # The rest is paired only to be shown side by side.
    pairs |= pairing.by(lambda watched: essence(watched.text))
    pairs |= pairing.by(lambda watched: (essence(watched.context), *_FIRST_NAMES.findall(essence(watched.text))[:1]))
    pairs |= pairing.by(lambda watched: essence(watched.context) or object())
    changes = [Change(old[pairs[place]] if place in pairs else None, new[place]) for place in (*pairs, *pairing.new)]
    changes.sort(key=lambda change: change.new.line if change.new else 0)
    kept = sorted((was, new[place].line) for place, was in (same | pairs).items())
    for was, watched in pairing.old.items():
        after = bisect_left(kept, (was, 0))
        # Its neighbours in the reviewed file are its neighbours in the source, if they share its outermost block.
        near = [pair for pair in kept[max(after - 1, 0) : after + 1] if _outermost(old[pair[0]]) == _outermost(watched)]
        changes.append(Change(watched, None, (near or kept or [(0, 1)])[0][1]))
    return changes


def _outermost(watched: Watched) -> str:
    return watched.context.partition(" > ")[0]


def _excerpt(text: str, other: str) -> str:
    """Of a long text, the part where it starts to differ from the other."""
    differing = (place for place, (own, others) in enumerate(zip(text, other, strict=False)) if own != others)
    start = max(next(differing, len(other) * (text != other)) - _SHOWN_CHARS // 4, 0) * (len(text) > _SHOWN_CHARS)
    return "..." * bool(start) + text[start : start + _SHOWN_CHARS] + "..." * (len(text) > start + _SHOWN_CHARS)


def described(change: Change, file: str) -> list[str]:
    """Indented lines."""
    old, new, line = change
    lines = [f"  {file}:{new.line if new else line}: {change.verb}"]
    contexts = {essence(watched.context): watched.context for watched in (old, new) if watched}
    if len(contexts) == 1 and (context := next(iter(contexts.values()))):
        lines.append(f"     in: {_excerpt(context, context)}")
    texts = [(watched.text if len(contexts) == 1 else str(watched)) if watched else "" for watched in (old, new)]
    if old and change.verb != "moved":
        lines.append(f"    was: {_excerpt(*texts)}")
    if new:
        lines.append(f"    now: {_excerpt(*texts[::-1])}")
    return [_CI_COMMAND.sub(r"\g<0> ", line) for line in lines]


def between(old: Mapping[str, Sequence[Watched]], new: Mapping[str, Sequence[Watched]]) -> dict[str, list[Change]]:
    """The changes of each file that has any."""
    changes = {name: compare(old.get(name, ()), new.get(name, ())) for name in sorted(old.keys() | new.keys())}
    return {name: found for name, found in changes.items() if found}
