"""Accepts the watched statements as they are, by writing the reviewed file."""

from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.core.discovery import reviewed_path
from pytest_rfmpe.core.errors import InputError, Problems
from pytest_rfmpe.files.disk import Files, write_atomically
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.watch import reviewed
from pytest_rfmpe.watch.changes import Change, changes_by_file
from pytest_rfmpe.watch.notes import notes_on_tree
from pytest_rfmpe.watch.targets import Targets
from pytest_rfmpe.watch.tree_scan import scan_tree


class Review(NamedTuple):
    """What a review accepted. Files are named relative to the manifest."""

    path: Path
    statements: reviewed.Reviewed
    changes: dict[str, list[Change]]
    notes: list[str]
    is_written: bool


def _earlier_review(files: Files, notes: list[str]) -> reviewed.Reviewed | None:
    """Return what the reviewed file holds, or None if there is none. One that cannot be read gets a note."""
    path = reviewed_path(files.manifest)
    try:
        return reviewed.parse(files.read(path, ours=True), files.label(path)) if files.exists(path) else None
    except InputError:
        notes.append(f"The old {files.label(path)} cannot be read, so every statement is listed as added.")
        return None


def accept(device: Device, files: Files) -> Review:
    """Write a device's reviewed file, unless it would stay the same.

    Raises ManifestError if a file cannot be watched, and OSError if the reviewed file cannot be written.
    """
    problems, notes = Problems(), list[str]()
    earlier = _earlier_review(files, notes)
    old = earlier or {}
    targets = Targets(device, files, problems, old)
    scans = scan_tree(targets)
    problems.raise_any()
    watched = {name: scan for name, scan in scans.items() if scan.statements}
    new = {name: [statement._replace(masked=None) for statement in scan.statements] for name, scan in watched.items()}
    changes = changes_by_file(old, new)
    notes += [f"{name} {scan.caveat}." for name, scan in watched.items() if scan.caveat]
    notes += notes_on_tree(device, targets, scans)
    path = reviewed_path(files.manifest)
    if is_written := earlier is None or bool(changes):
        # A file with no change keeps its old layout, so that the diff shows only what is to be reviewed.
        write_atomically(path, reviewed.render({name: new[name] if name in changes else old[name] for name in new}))
    return Review(path, new, changes, notes, is_written)
