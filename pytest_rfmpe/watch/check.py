"""The watch's checks: one for each file, which holds its statements against the reviewed file."""

import os
import shlex
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.core.discovery import reviewed_path
from pytest_rfmpe.core.errors import InputError, Location, Problems
from pytest_rfmpe.core.text import clip, count
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.model.results import REVIEWED, Result
from pytest_rfmpe.watch import reviewed
from pytest_rfmpe.watch.changes import Change, compare, describe
from pytest_rfmpe.watch.file_scan import FileScan
from pytest_rfmpe.watch.notes import notes_on_tree
from pytest_rfmpe.watch.read_values import RECORD_OF_EVERY_CELL
from pytest_rfmpe.watch.targets import Targets
from pytest_rfmpe.watch.tree_scan import scan_tree

_MOST_CHANGES = 20
_NO_DIRECTION = "The gate does not know whether this raises or lowers the transmit power, so a person must judge it."
_OLD_RECORD = "which in its old format holds only the powers that are read; 'rfmpe lock' guards every cell"


class WatchBaseline(NamedTuple):
    """A reviewed file as a device's baseline. It keeps only its results, since a device is sent between processes."""

    checked: tuple[Result, ...]

    def results(self, device: Device) -> tuple[Result, ...]:
        """Return the result of each check."""
        return self.checked


def _headline(changes: Sequence[Change], file: str) -> str:
    """Return the first line of a failure."""
    if len(changes) == 1 and (statement := changes[0].new or changes[0].old):
        return f"Not reviewed: a statement in {clip(file)} was {changes[0].verb}: {clip(statement.text)}"
    verbs = Counter(change.verb for change in changes)
    summary = ", ".join(f"{number:,} {verb}" for verb, number in sorted(verbs.items()))
    return f"Not reviewed: {count(len(changes), 'statement')} in {clip(file)} ({summary})"


def _first_line(changes: Sequence[Change], scan: FileScan) -> int:
    """Return the line that a file's result points at: its first change, or else its first watched statement."""
    lines = [change.new.line for change in changes if change.new] or [change.line for change in changes]
    return min(lines or [statement.line for statement in scan.statements] or [1])


class _Checker:
    """Makes the results of one device."""

    def __init__(self, device: Device, files: Files, accepted: reviewed.Reviewed, problems: Problems) -> None:
        self._device = device
        self._files = files
        self._accepted = accepted
        self._targets = Targets(device, files, problems, accepted)
        self._scans = scan_tree(self._targets)

    def _result(self, name: str, at: Location, message: str, notes: Sequence[str]) -> Result:
        """Return the result of one check, which fails if there is a message."""
        return Result(
            # pytest parts an id at each ::.
            id=f"{self._device.manifest}::{REVIEWED}::watch[{name.replace('::', ':_')}]",
            device=self._device.name,
            rule=REVIEWED,
            kind="watch",
            outcome="failed" if message else "passed",
            file=at.file,
            line=at.line,
            method="watch",
            notes=tuple(notes),
            message=message,
        )

    def _message(self, file: str, changes: Sequence[Change], remarks: Sequence[str]) -> str:
        """Return the message of a failure: what changed, and how to accept it."""
        lines = [_headline(changes, file), "", *(line for remark in remarks for line in (remark, ""))]
        for change in changes[:_MOST_CHANGES]:
            lines += describe(change, file)
        if len(changes) > _MOST_CHANGES:
            lines.append(f"  and {len(changes) - _MOST_CHANGES:,} more")
        reviewed_file = self._files.label(reviewed_path(self._files.manifest))
        lines += ["", _NO_DIRECTION, f"To accept it, run this and commit {reviewed_file}:"]
        return "\n".join([*lines, f"  rfmpe review {shlex.quote(self._device.manifest)}"])

    def _changes(self, name: str, scan: FileScan) -> list[Change]:
        """Return a file's changes since its review. Without a record, no value is left to the change check."""
        statements = scan.statements
        if not self._device.certified:
            statements = [statement._replace(masked=None) for statement in statements]
        return compare(self._accepted.get(name, ()), statements)

    def _check_file(self, name: str, notes: list[str]) -> Result:
        """Return the result of one file, with `notes` before its own."""
        scan, path, read_files = (
            self._scans.get(name, FileScan()),
            self._targets.tree.path_of(name),
            self._targets.read_files,
        )
        file, is_left_to_record = self._files.label(Path(path)), read_files.is_left_to_record(path)
        changes = [] if is_left_to_record else self._changes(name, scan)
        if is_left_to_record and read_files.record_format < RECORD_OF_EVERY_CELL:
            notes.append(f"{clip(file)} is left to the certified record, {_OLD_RECORD}.")
        if scan.statements and scan.caveat:
            notes.append(f"{clip(file)} {scan.caveat}.")
        at, remarks = Location(file, _first_line(changes, scan)), []
        if not scan.statements and not self._targets.watches(path):
            at = self._device.places["watch"]
            remarks.append("The file is no longer watched." if os.path.lexists(path) else "The file is gone.")
        return self._result(name, at, self._message(file, changes, remarks) if changes else "", notes)

    def results(self) -> Iterator[Result]:
        """Yield a result for each file that has or had watched statements. The first has the tree's notes."""
        notes = list(notes_on_tree(self._device, self._targets, self._scans))
        names = sorted({*self._accepted, *(name for name, scan in self._scans.items() if scan.statements)})
        for name in names:
            yield self._check_file(name, notes)
            notes = []
        # A manifest with no item at all would look like one that was never run.
        if not names and (self._device.only_watches or notes):
            notes.insert(0, "No watched file has a statement about power.")
            yield self._result("*", self._device.places["watch"], "", notes)


def load(files: Files, device: Device, problems: Problems) -> WatchBaseline | None:
    """Read a device's reviewed file and hold the watched files against it. Mistakes are added to `problems`."""
    path = reviewed_path(files.manifest)
    advice = f"read what 'rfmpe review {device.manifest}' lists, and commit the file that it writes"
    try:
        accepted = reviewed.parse(files.read(path, advice, ours=True), files.label(path))
    except InputError as error:
        problems.add_error(error, device.places["watch"])
        return None
    return WatchBaseline(tuple(_Checker(device, files, accepted, problems).results()))
