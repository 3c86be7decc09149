"""Holds each table and firmware file that a device reads against the text in its record."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from pytest_rfmpe.certified import statements
from pytest_rfmpe.certified.firmware import as_recorded
from pytest_rfmpe.certified.inputs import counterpart, inputs_of
from pytest_rfmpe.certified.origins import OriginComparison
from pytest_rfmpe.certified.record import Record
from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.files.disk import identity, label
from pytest_rfmpe.model.combinations import Combination, Emission, Power
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.model.differences import Difference
from pytest_rfmpe.model.firmware import Firmware, FirmwareInput
from pytest_rfmpe.model.origins import Origin
from pytest_rfmpe.model.tables import TableUse

if TYPE_CHECKING:
    from pytest_rfmpe.tables.held.content import HeldTable


@dataclass
class FileChanges:
    """How one file differs from the record."""

    differences: list[Difference] = field(default_factory=list)
    is_table: bool = False
    # Whether the manifest now reads something there that it did not when the record was written.
    is_partly_unrecorded: bool = False


def uses_by_path(device: Device) -> dict[str, list[TableUse]]:
    """Return a device's tables, grouped by the file that they read."""
    by_identity: dict[str, list[TableUse]] = {}
    for use in device.table_uses:
        by_identity.setdefault(identity(use.path), []).append(use)
    return {os.path.normpath(uses[0].path): uses for uses in by_identity.values()}


def _partner(certified: Combination, present: Emission) -> Power:
    """Return the certified power that stands for an emission: at its frequency, and read in the same way if any is."""

    def likeness(row: Emission) -> tuple[bool, ...]:
        """Return a key that is highest for the row that is most like the emission."""
        old, new = row.power.origin, present.power.origin
        has_same_keys = bool(old and new and (old.kind, old.selection) == (new.kind, new.selection))
        return has_same_keys, row.span == present.span, row.span.touches(present.span)

    return max(certified.emissions, key=likeness).power


def _with_certified_keys(present: Firmware, certified: Firmware) -> Firmware:
    """Return a reference without the statements that only a wider wildcard has brought in."""
    keys = {assignment.key for assignment in certified.assignments}
    return present._replace(assignments=tuple(statement for statement in present.assignments if statement.key in keys))


class FileComparison:
    """Compares the files of one device with a record that holds text."""

    def __init__(self, record: Record, device: Device, origins: OriginComparison, root: Path) -> None:
        """Files are named from `root`."""
        self._record = record
        self._device = device
        self._origins = origins
        self._root = root
        self._changes: dict[str, FileChanges] = {}

    def _of(self, path: str) -> FileChanges:
        """Return the changes that have been found so far in the file at an absolute path."""
        return self._changes.setdefault(label(Path(path), self._root), FileChanges())

    def _reference_pairs(self) -> Iterator[tuple[FirmwareInput | None, FirmwareInput]]:
        """Yield each reference after its certified one, which a new combination or a new reference lacks."""
        for combination in self._device.combinations:
            for emission in combination.emissions:
                if not (emission.power.firmware or emission.inputs):
                    continue
                certified = self._record.combinations.get(combination.name)
                if read := emission.power.as_input():
                    yield _partner(certified, emission).as_input() if certified else None, read
                for read in emission.inputs:
                    yield counterpart(read, inputs_of(certified)) if certified else None, read

    def _compare_reference(self, old: FirmwareInput | None, new: FirmwareInput) -> None:
        """Add the differences in the statements that one reference reads."""
        by_file = {label(Path(path), self._root): self._of(path) for path in new.origin.paths}
        compared: set[Location] = set()
        # Where the manifest reads in another way, the statements do not line up, and its combination says so.
        if old and not self._origins.changes(old.origin, new.origin):
            present = as_recorded(self._origins.in_certified_files(old.origin, new.origin, new.firmware))
            if old.origin.selection != new.origin.selection:
                present = _with_certified_keys(present, old.firmware)
            compared = {assignment.at for assignment in present.assignments}
            for difference in statements.differences(old.firmware, present):
                self._add_to_file(difference, by_file)
        for at in {assignment.at for assignment in new.firmware.assignments} - compared:
            self._changes.setdefault(at.file, FileChanges()).is_partly_unrecorded = True

    @staticmethod
    def _add_to_file(difference: Difference, by_file: Mapping[str, FileChanges]) -> None:
        """Add a difference to its own file or, if that file has moved since, to the reference's first."""
        if (at := difference.places[0]).file not in by_file:
            difference = difference._replace(places=(at._replace(file=next(iter(by_file)), line=1),))
        changes = by_file[difference.places[0].file]
        if difference not in changes.differences:
            changes.differences.append(difference)

    def _table_origins(self, combinations: Sequence[Combination]) -> set[tuple[str, Origin]]:
        """Return the origin of each table among some combinations, with the radio that reads it."""
        return {
            (combination.radio, emission.power.origin)
            for combination in combinations
            for emission in combination.emissions
            if emission.power.origin and emission.power.origin.kind != "reference"
        }

    def certified_tables(self, path: str, present_paths: Sequence[str]) -> list["HeldTable"]:
        """Return the certified table of a path. For a new path, return those of its radios whose files have moved."""
        by_identity = {identity(old_path): table for old_path, table in self._record.tables.items()}
        if table := by_identity.get(identity(path)):
            return [table]
        present = self._table_origins(self._device.combinations)
        radios = {radio for radio, origin in present if identity(origin.paths[0]) == identity(path)}
        certified = self._table_origins(list(self._record.combinations.values()))
        unread = {identity(origin.paths[0]) for radio, origin in certified if radio in radios}
        unread -= set(map(identity, present_paths))
        return [table for file_id, table in by_identity.items() if file_id in unread]

    def _add_table(self, path: str, candidates: Sequence[list[Difference]]) -> None:
        """Add a table's differences from the certified table that it is most like."""
        changes = self._of(path)
        changes.is_table = True
        if candidates:
            changes.differences.extend(sorted(candidates, key=len)[0])
        else:
            changes.is_partly_unrecorded = True

    def changes(self, tables: Mapping[str, "HeldTable"] | None = None) -> dict[str, FileChanges]:
        """Return the changes in each file that is read, by its name. Another record's `tables` replace the device's."""
        pairs = {(id(old and old.firmware), id(new.firmware)): (old, new) for old, new in self._reference_pairs()}
        for old, new in pairs.values():
            self._compare_reference(old, new)
        uses = uses_by_path(self._device) if tables is None else {}
        if uses or tables:
            # The code for tables is imported only by devices that have one.
            from pytest_rfmpe.tables.held import comparing

            for path, own_uses in uses.items():
                certified = self.certified_tables(path, list(uses))
                self._add_table(path, [comparing.differences_from_record(old, own_uses) for old in certified])
            for path, table in (tables or {}).items():
                certified, name = self.certified_tables(path, list(tables or ())), label(Path(path), self._root)
                self._add_table(path, [comparing.differences_between_records(old, table, name) for old in certified])
        return dict(sorted(self._changes.items()))
