"""`rfmpe lock`: writes certified records."""

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path

from pytest_rfmpe.api import assess
from pytest_rfmpe.certified import writing
from pytest_rfmpe.certified.raises import raises
from pytest_rfmpe.certified.reading import read_record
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
_MOST_RAISES = 50


def _refuse_other_file(path: Path, device: Device, files: Files) -> None:
    """A slip in `certified` must not destroy a table or a manifest."""
    if files.label(path) in device.inputs:
        raise UsageError(f"{files.label(path)} is an input of the manifest; name another file in 'certified'")
    if path.is_file() and not is_named_as_record(path):
        content = path.read_bytes()
        if content.strip() and not any(mark in content for mark in _MARKS_OF_A_RECORD):
            raise UsageError(f"{files.label(path)} is not a certified record; name another file in 'certified'")


def add_arguments(parser: ArgumentParser) -> None:
    explanation = "a manifest, or a folder in which to lock each manifest that names a record (default: this one)"
    parser.add_argument("paths", nargs="*", metavar="PATH", help=explanation)


def _raised(old: bytes | None, new: bytes, path: Path, device: Device, files: Files) -> Iterator[Line]:
    if not old:
        return
    try:
        found = raises(old, new, files.label(path), device, files)
    except ManifestError as error:
        yield f"  The old record cannot be read, so what this one raises is not known: {error.errors[0]}", "yellow"
        return
    if not found:
        yield "  It raises nothing.", None
        return
    yield f"  It raises {count(len(found), 'check')} over the old record:", "yellow"
    yield from ((f"    {subject}: {moved}", "yellow") for subject, moved in found[:_MOST_RAISES])
    if len(found) > _MOST_RAISES:
        yield f"    and {len(found) - _MOST_RAISES:,} more; 'rfmpe diff' lists them", "yellow"


def _write(path: Path, device: Device, files: Files) -> list[Line]:
    """Returns what the new record raises."""
    text = writing.render(device, path, files.manifest.parent)
    try:
        _refuse_other_file(path, device, files)
        new, old = text.encode(), from_disk(path, MAX_OWN_FILE_BYTES) if path.is_file() else None
        # A record that cannot be read back would stop every later run.
        check_size(len(new), MAX_OWN_FILE_BYTES)
        read_record(new, files.label(path), files.manifest.parent, Problems())
        write_atomically(path, text)
    except (OSError, ManifestError) as error:
        reason = getattr(error, "strerror", None) or error
        raise UsageError(f"cannot write the record to {files.label(path)}: {reason}") from None
    return list(_raised(old, new, path, device, files))


def _lock(files: Files, plugins: Sequence[object], written: dict[str, str]) -> int:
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
    if (other := written.setdefault(os.path.realpath(path), device.manifest)) != device.manifest:
        raise UsageError(f"{other} and {device.manifest} both name {files.label(path)}; give each its own record")
    raised = _write(path, device, files)
    waived = f", with {count(tally.waived, 'waived check')}" if tally.waived else ""
    name = os.path.relpath(path) if path.drive == Path.cwd().drive else path
    show(
        [(f"Wrote {name}: {count(len(device.combinations), 'combination')} of {device.name}{waived}", "green"), *raised]
    )
    if not device.certified:
        show([(f"To gate changes against it, add this line to {device.manifest}:\n\ncertified: {path.name}", "yellow")])
    return OK


def run(arguments: Namespace) -> int:
    project, plugins = Project.around(arguments.paths), load_plugins(arguments.plugins)
    manifests = [path for path in project.manifests() if path in project.targets or named_record(path, project.root)]
    if not manifests:
        raise UsageError("no manifest there names a record; to write a first one, give the manifest's own path")
    written: dict[str, str] = {}
    return max(_lock(Files(path, project.root), plugins, written) for path in manifests)
