"""The watch's results: each file's statements against the reviewed file."""

import os
import shlex
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.core.discovery import reviewed_path
from pytest_rfmpe.core.errors import InputError, Location, Problems
from pytest_rfmpe.core.text import clip, count, listing, quote, wildcard
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.model.results import REVIEWED, Result
from pytest_rfmpe.watch import reviewed
from pytest_rfmpe.watch.changes import Change, compare, described
from pytest_rfmpe.watch.contents import Contents
from pytest_rfmpe.watch.names import names_in
from pytest_rfmpe.watch.survey import Survey

_MOST_CHANGES = 20
_NO_DIRECTION = "The gate does not know whether this raises or lowers the transmit power, so a person must judge it."


class Watch(NamedTuple):
    """A reviewed file as a device's baseline. It keeps only its results, since a device is sent between processes."""

    found: tuple[Result, ...]

    def results(self, device: Device) -> tuple[Result, ...]:
        return self.found


def gaps(device: Device, found: Mapping[str, Contents]) -> Iterator[str]:
    """Notes on what the globs take in and the watch does not hold."""
    if binaries := [name for name, each in found.items() if not each.statements and each.limit]:
        files = f"{count(len(binaries), 'file')} ({listing(binaries, 3)})"
        yield f"Not watched, being binary: {files}. 'all: true' watches a file's digest."
    if wanted := [(name, glob.at) for glob in device.watch for name in glob.names]:
        present = names_in(" ".join(str(watched) for each in found.values() for watched in each.statements))
        for name, at in dict.fromkeys(wanted):
            if not any(map(wildcard(name), present)):
                yield f"No statement has the name {quote(name)}, which {at} asks for."


def _headline(changes: Sequence[Change], name: str) -> str:
    if len(changes) == 1:
        shown = changes[0].new or changes[0].old
        return f"Not reviewed: a statement in {clip(name)} was {changes[0].verb}: {clip(shown.text if shown else '')}"
    verbs = Counter(change.verb for change in changes)
    summary = ", ".join(f"{number:,} {verb}" for verb, number in sorted(verbs.items()))
    return f"Not reviewed: {count(len(changes), 'statement')} in {clip(name)} ({summary})"


def _message(device: Device, file: str, changes: Sequence[Change], reviewed_file: str, remark: str | None) -> str:
    lines = [_headline(changes, file), "", *([remark, ""] if remark else [])]
    for change in changes[:_MOST_CHANGES]:
        lines += described(change, file)
    if len(changes) > _MOST_CHANGES:
        lines.append(f"  and {len(changes) - _MOST_CHANGES:,} more")
    command = f"rfmpe review {shlex.quote(device.manifest)}"
    return "\n".join([*lines, "", _NO_DIRECTION, f"To accept it, run this and commit {reviewed_file}:", f"  {command}"])


def _result(device: Device, name: str, at: Location, message: str, notes: Sequence[str]) -> Result:
    return Result(
        # pytest parts an id at each ::.
        id=f"{device.manifest}::{REVIEWED}::watch[{name.replace('::', ':_')}]",
        device=device.name,
        rule=REVIEWED,
        kind="watch",
        outcome="failed" if message else "passed",
        file=at.file,
        line=at.line,
        method="watch",
        notes=tuple(notes),
        message=message,
    )


def _results(device: Device, files: Files, accepted: reviewed.Reviewed, survey: Survey) -> Iterator[Result]:
    found = survey.run()
    reviewed_file, notes = files.label(reviewed_path(files.manifest)), [*gaps(device, found), *survey.checkout_notes()]
    names = sorted({*accepted, *(name for name, each in found.items() if each.statements)})
    for name in names:
        present, path = found.get(name, Contents()), Path(os.path.abspath(files.manifest.parent / name))
        statements = present.statements
        if not device.certified:
            statements = [watched._replace(outline=None) for watched in statements]
        notes += survey.table_note(name)
        changes = [] if survey.is_left_to_record(name) else compare(accepted.get(name, ()), statements)
        lines = [change.new.line for change in changes if change.new] or [change.line for change in changes]
        at, remark = Location(files.label(path), min(lines or [watched.line for watched in statements] or [1])), None
        file = at.file
        if not statements and (path.as_posix() not in survey.targets or survey.is_skipped(path.as_posix())):
            at = device.places["watch"]
            remark = "The file is no longer watched." if os.path.lexists(path) else "The file is gone."
        notes += [f"{clip(file)} {present.limit}."] if present.statements and present.limit else []
        yield _result(
            device, name, at, _message(device, file, changes, reviewed_file, remark) if changes else "", notes
        )
        notes = []
    # A manifest with no item at all would look like one that was never run.
    if not names and (device.only_watches or notes):
        yield _result(device, "*", device.places["watch"], "", ["No watched file has a statement about power.", *notes])


def load(files: Files, device: Device, problems: Problems) -> Watch | None:
    path = reviewed_path(files.manifest)
    advice = f"read what 'rfmpe review {device.manifest}' lists, and commit the file that it writes"
    try:
        accepted = reviewed.parse(files.read(path, advice, ours=True), files.label(path))
    except InputError as error:
        problems.add_error(error, device.places["watch"])
        return None
    return Watch(tuple(_results(device, files, accepted, Survey(device, files, problems, accepted))))
