"""Checks that each power, duty and frequency is still read from where it was at certification, and in the same way."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.certified import firmware
from pytest_rfmpe.certified.inputs import counterpart, inputs_of
from pytest_rfmpe.certified.moves import Move
from pytest_rfmpe.certified.record import Record
from pytest_rfmpe.core.text import clip, listing, wildcard
from pytest_rfmpe.files.disk import Files, identity
from pytest_rfmpe.model.combinations import Combination, Emission
from pytest_rfmpe.model.firmware import Firmware, FirmwareInput
from pytest_rfmpe.model.origins import Origin
from pytest_rfmpe.model.quantity import FREQUENCY

_NOUNS = {"reference": "a firmware reference", "table": "a tune-up table", "limits": "a table of limits"}


class OriginChange(NamedTuple):
    """A difference between two origins that could make the same files read safer."""

    what: str
    certified: str
    present: str


def _can_only_read_more(key: str, certified: Origin, present: Origin) -> bool:
    """Return whether a changed key of the manifest picks all that it did: a dropped `where`, or a wider wildcard."""
    old, new = certified.selection.get(key), present.selection.get(key)
    if certified.kind != "reference":
        return key == "where" and new is None
    return key == "key" and present.selection.get("format") != "regex" and wildcard(new or "")(old or "")


def _above_stated_db(emission: Emission) -> float:
    """Return what a tolerance and further chains add to a stated power."""
    return emission.tune_up_dbm - emission.power.stated_dbm


class OriginComparison:
    """Compares origins. It asks once which certified files are still there, since a device may outlive its files."""

    def __init__(self, record: Record, files: Files) -> None:
        emissions = [emission for combination in record.combinations.values() for emission in combination.emissions]
        origins = {emission.power.origin for emission in emissions}
        input_origins = {read.origin for emission in emissions for read in emission.inputs}
        # Whether the record has any reference to a frequency or a duty.
        self.has_inputs = bool(input_origins)
        paths = {path for origin in origins | input_origins if origin for path in origin.paths}
        self._holds_text = record.holds_text
        self._labels = {path: files.label(Path(path)) for path in paths}
        self._remaining = {path for path in paths if files.exists(Path(path))}
        self._changes: dict[tuple[Origin, Origin], list[OriginChange]] = {}

    def is_there(self, certified: Origin) -> bool:
        """Return whether any file of a certified origin still exists."""
        return not self._remaining.isdisjoint(certified.paths)

    def file_names(self, certified: Origin) -> str:
        """Return the files of a certified origin, for a message."""
        return listing(self._labels[path] for path in certified.paths)

    def changes(self, certified: Origin, present: Origin) -> list[OriginChange]:
        """Return what differs between two origins and could make a number read safer."""
        if (certified, present) not in self._changes:
            self._changes[certified, present] = list(self._find_changes(certified, present))
        return self._changes[certified, present]

    def _find_changes(self, certified: Origin, present: Origin) -> Iterator[OriginChange]:
        """Yield what `changes` returns, without its cache."""
        unlisted = [path for path in certified.paths if path in self._remaining and path not in present.paths]
        if abandoned := [path for path in unlisted if identity(path) not in map(identity, present.paths)]:
            old_names = listing(self._labels[path] for path in abandoned)
            new_names = listing(map(os.path.basename, present.paths))
            yield OriginChange("the file that is read", f"{old_names} (still there)", new_names)
        if certified.kind != present.kind:
            yield OriginChange("the origin of the power", _NOUNS[certified.kind], _NOUNS[present.kind])
            return
        for key in sorted({*certified.selection, *present.selection}):
            if certified.selection.get(key) != present.selection.get(key) and not _can_only_read_more(
                key, certified, present
            ):
                old, new = (clip(origin.selection.get(key, "not stated")) for origin in (certified, present))
                yield OriginChange(f"'{key}' for {self.file_names(certified)}", old, new)

    def in_certified_files(self, certified: Origin, present: Origin, read: Firmware) -> Firmware:
        """Return what a reference reads, without the files that have joined its list.

        Such a file may be a stale copy, so it cannot stand in for a certified one.
        """
        if not set(certified.paths) < set(map(os.path.normpath, present.paths)):
            return read
        labels = {self._labels[path] for path in certified.paths}
        return read._replace(
            levels=tuple(level for level in read.levels if level.reading.at.file in labels),
            assignments=tuple(assignment for assignment in read.assignments if assignment.at.file in labels),
        )

    def moves(self, certified: Emission, present: Emission) -> list[Move]:
        """Return the moves in where a power comes from. The certified row must have an origin."""
        old, new, at = certified.power, present.power, present.power.at
        assert old.origin
        if not new.origin:
            return [Move("the origin of the power", self.file_names(old.origin), "the manifest itself", at)]
        stated_at = new.origin.at or at
        moves = [Move(*change, stated_at) for change in self.changes(old.origin, new.origin)]
        if old.form != new.form and (old.form, new.form) != ("power", "power_per_chain"):
            moves.append(Move("the form of the power", old.form, new.form, stated_at))
        if moves or not ((old_read := old.as_input()) and (new_read := new.as_input())):
            return moves
        return self._reference_moves(old_read, new_read, _above_stated_db(present) - _above_stated_db(certified))

    def input_moves(self, certified: Combination, present: Combination) -> Iterator[Move]:
        """Yield the moves in the references that gave a certified combination its frequency and its duty."""
        for old in inputs_of(certified):
            if not (new := counterpart(old, inputs_of(present))):
                at = present.emissions[0].place("frequency" if old.quantity is FREQUENCY else "duty")
                yield Move(
                    f"the origin of the {old.quantity.noun}", self.file_names(old.origin), "the manifest itself", at
                )
            elif changes := self.changes(old.origin, new.origin):
                yield from (Move(*change, new.origin.at or new.at) for change in changes)
            else:
                yield from self._reference_moves(old, new)

    def _reference_moves(self, old: FirmwareInput, new: FirmwareInput, added_db: float = 0) -> list[Move]:
        """Return the moves in the scale and the numbers of a reference that still reads all that it did."""
        read = self.in_certified_files(old.origin, new.origin, new.firmware)
        has_same_key = old.origin.selection == new.origin.selection
        keys = firmware.KeyComparison(
            old.firmware,
            firmware.as_recorded(read) if self._holds_text else read,
            added_db=added_db,
            is_regex=old.origin.selection.get("format") == "regex",
            has_same_key=has_same_key,
            holds_statements=self._holds_text and has_same_key,
            at=new.at,
        )
        return [*firmware.scale_moves(old.firmware, new.firmware, new.origin.at or new.at), *keys.moves()]
