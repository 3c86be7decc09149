"""Whether the gate still looks where it looked at certification."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path

from pytest_rfmpe.certified import firmware
from pytest_rfmpe.certified.record import Move, Record
from pytest_rfmpe.core.text import clip, listing, wildcard
from pytest_rfmpe.files.disk import identity
from pytest_rfmpe.model.combinations import Emission
from pytest_rfmpe.model.origins import Origin

_NOUNS = {"reference": "a firmware reference", "table": "a tune-up table", "limits": "a table of limits"}


def _paths(origin: Origin) -> list[str]:
    return [os.path.normpath(path) for path in origin.paths]


def _can_only_read_more(key: str, certified: Origin, present: Origin) -> bool:
    was, now = certified.selection.get(key), present.selection.get(key)
    if certified.kind != "reference":
        return key == "where" and now is None
    return key == "key" and present.selection.get("format") != "regex" and wildcard(now or "")(was or "")


class Origins:
    """Compares origins. It asks once which certified files are still there, since a device may outlive its files."""

    def __init__(self, record: Record, exists: Callable[[Path], bool], label: Callable[[Path], str]) -> None:
        origins = {
            found.power.origin for combination in record.combinations.values() for found in combination.emissions
        }
        paths = {path for origin in origins if origin for path in origin.paths}
        self._labels = {path: label(Path(path)) for path in paths}
        self._remaining = {path for path in paths if exists(Path(path))}
        self._changes: dict[tuple[Origin, Origin], list[tuple[str, str, str]]] = {}

    def is_there(self, certified: Origin) -> bool:
        return not self._remaining.isdisjoint(certified.paths)

    def files(self, certified: Origin) -> str:
        return listing(self._labels[path] for path in certified.paths)

    def changes(self, certified: Origin, present: Origin) -> list[tuple[str, str, str]]:
        """What differs and could read lower, each with its certified and its present text."""
        if (certified, present) not in self._changes:
            self._changes[certified, present] = list(self._compared(certified, present))
        return self._changes[certified, present]

    def _compared(self, certified: Origin, present: Origin) -> Iterator[tuple[str, str, str]]:
        paths = _paths(present)
        read = set(map(identity, paths))
        if left := [path for path in certified.paths if path in self._remaining and identity(path) not in read]:
            names = listing(self._labels[path] for path in left)
            yield "the file that is read", f"{names} (still there)", listing(map(os.path.basename, paths))
        if certified.kind != present.kind:
            yield "the origin of the power", _NOUNS[certified.kind], _NOUNS[present.kind]
            return
        for key in sorted({*certified.selection, *present.selection}):
            was, now = certified.selection.get(key), present.selection.get(key)
            if was != now and not _can_only_read_more(key, certified, present):
                yield f"'{key}' for {self.files(certified)}", clip(was or "not stated"), clip(now or "not stated")

    def moves(self, certified: Emission, present: Emission) -> list[Move]:
        """For a certified row that has an origin."""
        old, new, at = certified.power, present.power, present.power.at
        assert old.origin
        if not new.origin:
            return [Move("the origin of the power", self.files(old.origin), "the manifest itself", at)]
        moves = [Move(*change, new.origin.at or at) for change in self.changes(old.origin, new.origin)]
        if old.form != new.form and (old.form, new.form) != ("power", "power_per_chain"):
            moves.append(Move("the form of the power", old.form, new.form, new.origin.at or at))
        if moves or not (old.firmware and new.firmware):
            return moves
        moves += firmware.scale_moves(old.firmware, new.firmware, new.origin.at or at)
        now, was = new.firmware, _paths(old.origin)
        # A file that joins the list may be a stale copy, so it cannot stand in for one that is still there.
        if set(was) < set(_paths(new.origin)):
            own = {self._labels[path] for path in was}
            now = now._replace(levels=tuple(level for level in now.levels if level.reading.at.file in own))
        moves += firmware.reading_moves(
            old.firmware,
            now,
            at,
            lift_db=_above_stated_db(present) - _above_stated_db(certified),
            is_counted=old.origin.selection.get("format") == "regex",
            may_vanish=old.origin.selection == new.origin.selection,
        )
        return moves


def _above_stated_db(emission: Emission) -> float:
    return emission.tune_up_dbm - emission.power.stated_dbm
