"""Accepts the watched statements as they are, by writing the reviewed file."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.checks.engine import Progress
from pytest_rfmpe.core.discovery import reviewed_path
from pytest_rfmpe.core.errors import InputError, Problems
from pytest_rfmpe.files.disk import Files, write_atomically
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.watch import reviewed
from pytest_rfmpe.watch.changes import Change
from pytest_rfmpe.watch.moves import Statements, compare_files
from pytest_rfmpe.watch.notes import notes_on_tree, topic_changes
from pytest_rfmpe.watch.reviewed import NOTHING_YET, Reviewed
from pytest_rfmpe.watch.targets import Targets
from pytest_rfmpe.watch.tree_scan import scan_tree, statements_of


class Review(NamedTuple):
    """What a review accepted. Files are named relative to the manifest."""

    path: Path
    statements: Statements
    changes: dict[str, list[Change]]
    notes: list[str]
    is_written: bool


def _earlier_review(files: Files, notes: list[str]) -> Reviewed | None:
    """Return what the reviewed file holds, or None if there is none. One that cannot be read gets a note."""
    path = reviewed_path(files.manifest)
    try:
        return reviewed.parse(files.read(path, ours=True), files.label(path)) if files.exists(path) else None
    except InputError:
        notes.append(f"The old {files.label(path)} cannot be read, so every statement is listed as added.")
        return None


def _notes_on_difference(earlier: Reviewed, targets: Targets, moved_from: Mapping[str, str]) -> Iterator[str]:
    """Yield the notes on what a review records besides changed statements."""
    if earlier.edition != targets.edition.number:
        editions = f"edition {earlier.edition} to {targets.edition.number}"
        yield f"The vocabulary goes from {editions}, so the list also has statements that have not changed."
    if difference := topic_changes(earlier.topics, targets.topics):
        yield f"The watch {difference}."
    yield from (f"{name} has moved from {origin}." for name, origin in moved_from.items())


def accept(device: Device, files: Files, progress: Progress | None = None) -> Review:
    """Write a device's reviewed file in the newest edition, unless it would stay the same.

    Raises ManifestError if a file cannot be watched, and OSError if the reviewed file cannot be written.
    """
    problems, notes = Problems(), list[str]()
    earlier = _earlier_review(files, notes)
    old = earlier.files if earlier else {}
    targets = Targets(device, files, problems, NOTHING_YET._replace(files=old))
    scans = scan_tree(targets, progress)
    problems.raise_any()
    new = statements_of(scans, with_masks=False)
    changes, moved_from = compare_files(old, new, targets.tree.exists)
    differences = list(_notes_on_difference(earlier, targets, moved_from)) if earlier else []
    notes += [f"{name} {scans[name].caveat}." for name in new if scans[name].caveat]
    notes += [*notes_on_tree(device, targets, scans), *differences]
    path = reviewed_path(files.manifest)
    if is_written := earlier is None or bool(changes or differences):
        # A file with no change keeps its old layout, so that the diff shows only what is to be reviewed.
        kept = {name: new[name] if name in changes or moved_from else old[name] for name in new}
        write_atomically(path, reviewed.render(Reviewed(targets.edition.number, targets.topics, kept)))
    return Review(path, new, changes, notes, is_written)
