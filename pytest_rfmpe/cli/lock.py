"""`rfmpe lock`: writes certified records."""

import json
import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import yaml

from pytest_rfmpe.api import assess
from pytest_rfmpe.certified import scalars
from pytest_rfmpe.certified.acceptance import compare_records
from pytest_rfmpe.certified.storage import writing
from pytest_rfmpe.certified.storage.reading import read_record
from pytest_rfmpe.cli import BAD_INPUT, FAILED, OK
from pytest_rfmpe.cli.check import failures
from pytest_rfmpe.cli.console import show
from pytest_rfmpe.cli.plugins import load_plugins
from pytest_rfmpe.core.discovery import RECORD_MARK, default_record_path, is_named_as_record
from pytest_rfmpe.core.errors import ManifestError, Problems, UsageError
from pytest_rfmpe.core.text import count
from pytest_rfmpe.files.disk import MAX_OWN_FILE_BYTES, Files, check_size, from_disk, write_atomically
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.project.search import Project
from pytest_rfmpe.project.strays import named_record
from pytest_rfmpe.reports.tally import tally_of
from pytest_rfmpe.reports.terminal import Line

_MARKS_OF_A_RECORD = (RECORD_MARK.encode(), b"\ncombinations:", b"\npowers:")
_MAX_LISTED = 50


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the command's arguments."""
    explanation = "a manifest, or a folder in which to lock each manifest that names a record (default: this one)"
    parser.add_argument("paths", nargs="*", metavar="PATH", help=explanation)
    parser.add_argument("--link", action="store_true", help="also add the 'certified' line to a manifest that has none")


def _refuse_other_file(path: Path, device: Device, files: Files) -> None:
    """Raise UsageError if the path holds something other than a record: a slip in `certified` must not destroy it."""
    if files.label(path) in device.inputs:
        raise UsageError(f"{files.label(path)} is an input of the manifest; name another file in 'certified'")
    if path.is_file() and not is_named_as_record(path):
        content = path.read_bytes()
        if content.strip() and not any(mark in content for mark in _MARKS_OF_A_RECORD):
            raise UsageError(f"{files.label(path)} is not a certified record; name another file in 'certified'")


def _listed(changes: Sequence[tuple[str, str]]) -> Iterator[Line]:
    """Yield a line for each of the first changes, and count the rest."""
    yield from ((f"    {subject}: {sentence}", "yellow") for subject, sentence in changes[:_MAX_LISTED])
    if len(changes) > _MAX_LISTED:
        yield f"    and {len(changes) - _MAX_LISTED:,} more; 'rfmpe diff -v REV' lists them", "yellow"


def _acceptance_lines(old: bytes, new: bytes, path: Path, device: Device, files: Files) -> Iterator[Line]:
    """Yield the lines that say what a new record accepts over the old one."""
    try:
        raises, other_changes = compare_records(old, new, files.label(path), device, files)
    except ManifestError as error:
        yield f"  The old record cannot be read, so what this one raises is not known: {error.errors[0]}", "yellow"
        return
    if raises:
        yield f"  It raises {count(len(raises), 'check')} over the old record:", "yellow"
        yield from _listed(raises)
    elif not other_changes:
        yield "  It raises nothing.", None
    if other_changes:
        yield f"  It accepts {count(len(other_changes), 'change')} that the gate cannot judge:", "yellow"
        yield from _listed(other_changes)


def _write(path: Path, device: Device, files: Files) -> list[Line]:
    """Write a device's record, and return the lines that say what it accepts over the one that was there."""
    text = writing.render(device, path, files)
    try:
        _refuse_other_file(path, device, files)
        new, old = text.encode(), from_disk(path, MAX_OWN_FILE_BYTES) if path.is_file() else None
        # A record that cannot be read back would stop every later run.
        check_size(len(new), MAX_OWN_FILE_BYTES)
        read_record(new, files.label(path), files, Problems())
        write_atomically(path, text)
    except (OSError, ManifestError) as error:
        reason = getattr(error, "strerror", None) or error
        raise UsageError(f"cannot write the record to {files.label(path)}: {reason}") from None
    return list(_acceptance_lines(old, new, path, device, files)) if old else []


def _with_link(text: str, record: str) -> str | None:
    """Return a manifest with `certified` added and all else as it was, or None if YAML would not read it so."""
    line_end = "\r\n" if "\r\n" in text else "\n"
    key = f"certified: {scalars.text(record)}"
    appended = text + ("" if text.endswith("\n") else line_end) + key + line_end
    # A manifest may also be one mapping in braces, as JSON is.
    for linked in (appended, text.replace("{", f'{{"certified": {json.dumps(record)}, ', 1)):
        with suppress(yaml.YAMLError):
            if yaml.load(linked, yaml.BaseLoader) == yaml.load(text, yaml.BaseLoader) | {"certified": record}:
                return linked
    return None


def _link(path: Path, device: Device, files: Files) -> Line:
    """Name a record in its manifest, and return the line that says so."""
    advice = f"add this line to it yourself:\n\ncertified: {scalars.text(path.name)}"
    try:
        if not (linked := _with_link(files.read(files.manifest).decode(), path.name)):
            raise UsageError(f"wrote the record, but cannot extend the layout of {device.manifest}; {advice}")
        write_atomically(files.manifest, linked)
    except (OSError, UnicodeDecodeError) as error:
        reason = getattr(error, "strerror", None) or "it is not UTF-8"
        raise UsageError(f"wrote the record, but cannot edit {device.manifest} ({reason}); {advice}") from None
    return f"Added 'certified: {path.name}' to {device.manifest}. A raise now fails.", "green"


def _reminders(path: Path, device: Device, links: bool) -> Iterator[Line]:
    """Yield what is left to do after locking: settle a draft's guesses, and name the record in the manifest."""
    if device.is_draft:
        marked = count(len(device.draft_lines), "line")
        yield f"DRAFT: {device.manifest} still has {marked} marked CHANGE, so this record holds guesses:", "yellow"
        yield from ((f"  {line}", None) for line in device.draft_lines[:_MAX_LISTED])
        if len(device.draft_lines) > _MAX_LISTED:
            yield f"  and {len(device.draft_lines) - _MAX_LISTED:,} more", None
    if not device.certified and not links:
        yield f"To gate changes against it, add this line to {device.manifest}:\n\ncertified: {path.name}", "yellow"


def _lock(files: Files, plugins: Sequence[object], manifest_by_record: dict[str, str], links: bool) -> int:
    """Lock one manifest, and return the exit code. `manifest_by_record` keeps two from writing the same file."""
    # The old record is not read: it may be missing, and the change checks are what a new one settles.
    assessment = assess(files, plugins, with_record=False, with_watch=False)
    tally, device = tally_of([assessment]), assessment.device
    if not device or tally.failed:
        show(failures([assessment]))
        reason = f"{tally} in {assessment.manifest}. Only a device that passes can be recorded as certified"
        show([(f"Not locked: {reason}.", "red")])
        return FAILED if device else BAD_INPUT
    if device.only_watches:
        raise UsageError(f"{device.manifest} only watches, so it has nothing to certify; use 'rfmpe review'")
    path = Path(device.certified) if device.certified else default_record_path(files.manifest)
    if (other := manifest_by_record.setdefault(os.path.realpath(path), device.manifest)) != device.manifest:
        raise UsageError(f"{other} and {device.manifest} both name {files.label(path)}; give each its own record")
    accepted = _write(path, device, files)
    waived = f", with {count(tally.waived, 'waived check')}" if tally.waived else ""
    name = os.path.relpath(path) if path.drive == Path.cwd().drive else path
    wrote = f"Wrote {name}: {count(len(device.combinations), 'combination')} of {device.name}{waived}"
    show([(wrote, "green"), *accepted, *_reminders(path, device, links)])
    if links and not device.certified:
        show([_link(path, device, files)])
    return OK


def run(arguments: Namespace) -> int:
    """Lock each manifest that was named, and each in a named folder that has a record. Return the worst exit code."""
    project, plugins = Project.around(arguments.paths), load_plugins(arguments.plugins)
    manifests = [path for path in project.manifests() if path in project.targets or named_record(path, project.root)]
    if not manifests:
        raise UsageError("no manifest there names a record; to write a first one, give the manifest's own path")
    manifest_by_record: dict[str, str] = {}
    return max(_lock(Files(path, project.root), plugins, manifest_by_record, arguments.link) for path in manifests)
