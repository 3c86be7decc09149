"""Reads a reviewed file that a merge left in conflict, and tells what neither side had accepted."""

import re
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from pytest_rfmpe.core.text import clip
from pytest_rfmpe.watch.changes import Change

Changes = dict[str, list[Change]]


class Side(NamedTuple):
    """One side of a merge: its name in the conflict markers, and the file as it is if that side wins each conflict."""

    name: str
    data: bytes


def sides_of(data: bytes) -> list[Side]:
    """Return the two sides of a file with conflict markers, or an empty list if it has no whole conflict."""
    if not (opening := re.search(rb"(?m)^(<{7,}) ", data)):
        return []
    # The ancestor's part may hold conflicts of its own, with longer markers.
    size = len(opening[1])
    marker = re.compile(rb"(<{%d}|\|{%d}|={%d}|>{%d})(?: (.*))?" % ((size,) * 4))
    names: dict[bytes, bytes] = {}
    ours, theirs, part = bytearray(), bytearray(), b">"
    for line in data.splitlines():
        if match := marker.fullmatch(line):
            part = line[:1]
            names.setdefault(part, match[2] or b"")
            continue
        if part in b"<>":
            ours += line + b"\n"
        if part in b"=>":
            theirs += line + b"\n"
    if part != b">":
        return []
    return [
        Side(clip(names[end].decode(errors="replace")), bytes(side)) for end, side in ((b"<", ours), (b">", theirs))
    ]


def _key(change: Change) -> Hashable:
    """Return what a change against one side shares with the same change against the other."""
    return (str(change.new), change.new.line) if change.new else str(change.old)


def split_common(changes: Mapping[str, Sequence[Change]], others: Changes) -> tuple[Changes, Changes]:
    """Split the changes against one side into those that the other side has too, and the rest."""
    common: Changes = {}
    rest: Changes = {}
    for name, of_file in changes.items():
        unpaired = Counter(map(_key, others.get(name, ())))
        for change in of_file:
            (common if unpaired[_key(change)] > 0 else rest).setdefault(name, []).append(change)
            unpaired[_key(change)] -= 1
    return common, rest
