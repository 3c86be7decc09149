"""The watch's checks: one for each file, which holds its statements against the reviewed file."""

import os
import shlex
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.checks.engine import Progress
from pytest_rfmpe.core.discovery import reviewed_path
from pytest_rfmpe.core.errors import InputError, Location, Problems
from pytest_rfmpe.core.text import clip, count
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.model.results import REVIEWED, Result
from pytest_rfmpe.watch import reviewed
from pytest_rfmpe.watch.changes import Change, describe
from pytest_rfmpe.watch.file_scan import FileScan
from pytest_rfmpe.watch.moves import compare_files
from pytest_rfmpe.watch.notes import notes_on_tree, topic_changes
from pytest_rfmpe.watch.read_values import RECORD_OF_EVERY_CELL
from pytest_rfmpe.watch.statements import ALL, SECTIONS
from pytest_rfmpe.watch.targets import Targets
from pytest_rfmpe.watch.tree_scan import scan_tree, statements_of
from pytest_rfmpe.watch.vocabulary import TOPICS

_MOST_CHANGES = 20
_OLD_RECORD = "which in its old format holds only the powers that are read; 'rfmpe lock' guards every cell"


class WatchBaseline(NamedTuple):
    """A reviewed file as a device's baseline. It keeps only its results, since a device is sent between processes."""

    checked: tuple[Result, ...]

    def results(self, device: Device) -> tuple[Result, ...]:
        """Return the result of each check."""
        return self.checked


def _topics_of(changes: Sequence[Change]) -> list[str]:
    """Return the topics that some changes are about."""
    return [topic for topic in SECTIONS if any(topic in change.topics for change in changes)]


def _headline(changes: Sequence[Change], file: str) -> str:
    """Return the first line of a failure."""
    topics = [topic for topic in _topics_of(changes) if topic != ALL]
    where = f"about {' and '.join(topics)} in {clip(file)}" if topics else f"in {clip(file)}"
    if len(changes) == 1 and (statement := changes[0].new or changes[0].old):
        return f"Not reviewed: a statement {where} was {changes[0].verb}: {clip(statement.text)}"
    verbs = Counter(change.verb for change in changes)
    summary = ", ".join(f"{number:,} {verb}" for verb, number in sorted(verbs.items()))
    return f"Not reviewed: {count(len(changes), 'statement')} {where} ({summary})"


def _no_direction(changes: Sequence[Change]) -> str:
    """Return the sentence that says why a person must judge some changes."""
    effects = [topic.effect for topic in TOPICS if [topic.name] == _topics_of(changes)]
    return f"The gate does not know what this does to {''.join(effects) or 'the exposure'}, so a person must judge it."


def _first_line(changes: Sequence[Change], scan: FileScan) -> int:
    """Return the line that a file's result points at: its first change, or else its first watched statement."""
    lines = [change.new.line for change in changes if change.new] or [change.line for change in changes]
    return min(lines or [statement.line for statement in scan.statements] or [1])


class _Checker:
    """Makes the results of one device."""

    def __init__(self, device: Device, files: Files, targets: Targets, progress: Progress | None) -> None:
        """Scan the watched files and compare them with the reviewed ones."""
        self._device = device
        self._files = files
        self._targets = targets
        self._scans = scan_tree(targets, progress)
        # A topic that the manifest has dropped fails once, and not again in each file.
        dropped = set(targets.reviewed.topics) - set(targets.topics)
        self._accepted = {
            name: kept
            for name, statements in targets.reviewed.files.items()
            if (kept := [statement for statement in statements if statement.topic not in dropped])
        }
        # Without a record, no value is left to the change check.
        self._present = statements_of(self._scans, with_masks=bool(device.certified))
        self._comparison = compare_files(self._accepted, self._present, targets.tree.exists)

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
        return "\n".join([*lines, "", _no_direction(changes), *self._how_to_accept()])

    def _how_to_accept(self) -> list[str]:
        """Return the last lines of a failure."""
        reviewed_file = self._files.label(reviewed_path(self._files.manifest))
        command = f"rfmpe review {shlex.quote(self._device.manifest)}"
        return [f"To accept it, run this and commit {reviewed_file}:", f"  {command}"]

    def _label(self, name: str) -> str:
        """Return what messages call a file that is named from the manifest's folder."""
        return self._files.label(Path(self._targets.tree.path_of(name)))

    def _notes_on_file(self, name: str) -> Iterator[str]:
        """Yield the notes on how one file is watched."""
        scan, read_files = self._scans.get(name, FileScan()), self._targets.read_files
        is_left_to_record = read_files.is_left_to_record(self._targets.tree.path_of(name))
        if is_left_to_record and read_files.record_format < RECORD_OF_EVERY_CELL:
            yield f"{clip(self._label(name))} is left to the certified record, {_OLD_RECORD}."
        if scan.statements and scan.caveat:
            yield f"{clip(self._label(name))} {scan.caveat}."
        if origin := self._comparison.moved_from.get(name):
            yield f"{clip(self._label(name))} has moved from {clip(self._label(origin))}; 'rfmpe review' records that."

    def _check_file(self, name: str, tree_notes: Sequence[str]) -> Result:
        """Return the result of one file."""
        scan, path, file = self._scans.get(name, FileScan()), self._targets.tree.path_of(name), self._label(name)
        changes = [] if self._targets.read_files.is_left_to_record(path) else self._comparison.changes.get(name, [])
        at, remarks = Location(file, _first_line(changes, scan)), []
        if not scan.statements and not self._targets.watches(path):
            at = self._device.places["watch"]
            remarks.append("The file is no longer watched." if os.path.lexists(path) else "The file is gone.")
        message = self._message(file, changes, remarks) if changes else ""
        return self._result(name, at, message, [*tree_notes, *self._notes_on_file(name)])

    def _topics_message(self) -> str:
        """Return the message of a failure if the manifest has gained or dropped a topic since the review."""
        if not (difference := topic_changes(self._targets.reviewed.topics, self._targets.topics)):
            return ""
        return "\n".join([f"Not reviewed: the watch {difference}", "", *self._how_to_accept()])

    def results(self) -> Iterator[Result]:
        """Yield a result for each file that has or had watched statements. The first has the tree's notes."""
        notes = list(notes_on_tree(self._device, self._targets, self._scans))
        names = sorted({*self._accepted, *self._present} - set(self._comparison.moved_from.values()))
        if message := self._topics_message():
            yield self._result("*", self._device.places["watch"], message, ())
        # A manifest with no item at all would look like one that was never run.
        elif not names and (self._device.only_watches or notes):
            notes.insert(0, f"No watched file has a statement about {' or '.join(self._targets.topics)}.")
            yield self._result("*", self._device.places["watch"], "", notes)
        for index, name in enumerate(names):
            yield self._check_file(name, () if index else notes)


def load(files: Files, device: Device, problems: Problems, progress: Progress | None = None) -> WatchBaseline | None:
    """Read a device's reviewed file and hold the watched files against it. Mistakes are added to `problems`."""
    path = reviewed_path(files.manifest)
    advice = f"read what 'rfmpe review {device.manifest}' lists, and commit the file that it writes"
    try:
        accepted = reviewed.parse(files.read(path, advice, ours=True), files.label(path))
    except InputError as error:
        problems.add_error(error, device.places["watch"])
        return None
    return WatchBaseline(tuple(_Checker(device, files, Targets(device, files, problems, accepted), progress).results()))
