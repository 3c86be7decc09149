"""Accepts the watched statements as they are, by writing the reviewed file."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.checks.engine import Progress
from pytest_rfmpe.core.discovery import reviewed_path
from pytest_rfmpe.core.errors import InputError, Problems
from pytest_rfmpe.files.disk import Files, write_atomically
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.watch import reviewed
from pytest_rfmpe.watch.conflicts import Changes, Side, sides_of, split_common
from pytest_rfmpe.watch.moves import Statements, compare_files
from pytest_rfmpe.watch.notes import notes_on_tree, topic_changes
from pytest_rfmpe.watch.reviewed import NOTHING_YET, Reviewed
from pytest_rfmpe.watch.targets import Targets
from pytest_rfmpe.watch.tree_scan import scan_tree, statements_of


class Review(NamedTuple):
    """What a review accepted. Files are named relative to the manifest."""

    path: Path
    statements: Statements
    # After a merge conflict, only those that neither side had accepted.
    changes: Changes
    notes: list[str]
    is_written: bool
    # After a merge conflict, the name of each side, and the changes that are new only to that side.
    merged: Sequence[tuple[str, Changes]] = ()


def _earlier_reviews(files: Files, notes: list[str]) -> list[tuple[str, Reviewed]]:
    """Return what the reviewed file holds: one version, or after a merge conflict each side's, with its name.

    A file that is missing gives none. So does one that cannot be read, which also gets a note.
    """
    path = reviewed_path(files.manifest)
    if not files.exists(path):
        return []
    try:
        data = files.read(path, ours=True)
        return [(name, reviewed.parse(side, files.label(path))) for name, side in sides_of(data) or [Side("", data)]]
    except InputError:
        notes.append(f"The old {files.label(path)} cannot be read, so every statement is listed as added.")
        return []


def _after_conflict(review: Review, sides: Sequence[tuple[str, Reviewed]], targets: Targets) -> Review:
    """Compare a review with the second side of a merge too, and set apart what one side had accepted already.

    That is still listed, since a line that one side removed looks just like one that the other added and then lost.
    """
    (our_name, _), (their_name, theirs) = sides
    against_theirs = compare_files(theirs.files, review.statements, targets.tree.exists).changes
    common, new_to_us = split_common(review.changes, against_theirs)
    new_to_them = split_common(against_theirs, review.changes)[1]
    notes = list(dict.fromkeys([*review.notes, *_notes_on_difference(theirs, targets, {})]))
    return review._replace(changes=common, notes=notes, merged=[(our_name, new_to_us), (their_name, new_to_them)])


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
    versions = _earlier_reviews(files, notes)
    earlier, old = (versions[0][1], versions[0][1].files) if versions else (None, {})
    known_files = {name: statements for _, version in versions for name, statements in version.files.items()}
    targets = Targets(device, files, problems, NOTHING_YET._replace(files=known_files))
    scans = scan_tree(targets, progress)
    problems.raise_any()
    new = statements_of(scans, with_masks=False)
    changes, moved_from = compare_files(old, new, targets.tree.exists)
    differences = list(_notes_on_difference(earlier, targets, moved_from)) if earlier else []
    notes += [f"{name} {scans[name].caveat}." for name in new if scans[name].caveat]
    notes += [*notes_on_tree(device, targets, scans), *differences]
    path = reviewed_path(files.manifest)
    if is_written := len(versions) != 1 or bool(changes or differences):
        # A file with no change keeps its old layout, so that the diff shows only what is to be reviewed.
        kept = {name: new[name] if name in changes or moved_from else old[name] for name in new}
        write_atomically(path, reviewed.render(Reviewed(targets.edition.number, targets.topics, kept)))
    review = Review(path, new, changes, notes, is_written)
    return _after_conflict(review, versions, targets) if len(versions) > 1 else review
