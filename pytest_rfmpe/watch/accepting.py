"""Writing the reviewed file."""

from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.core.discovery import reviewed_path
from pytest_rfmpe.core.errors import InputError, Problems
from pytest_rfmpe.files.disk import Files, write_atomically
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.watch import reviewed
from pytest_rfmpe.watch.changes import Change, between
from pytest_rfmpe.watch.check import gaps
from pytest_rfmpe.watch.survey import Survey


class Accepted(NamedTuple):
    """Files are named relative to the manifest."""

    path: Path
    statements: reviewed.Reviewed
    changes: dict[str, list[Change]]
    notes: list[str]
    is_written: bool


def accept(device: Device, files: Files) -> Accepted:
    """Raises ManifestError if a file cannot be watched, and OSError if the reviewed file cannot be written."""
    path, problems, notes = reviewed_path(files.manifest), Problems(), []
    old: reviewed.Reviewed | None = None
    try:
        if files.exists(path):
            old = reviewed.parse(files.read(path, ours=True), files.label(path))
    except InputError:
        notes.append(f"The old {files.label(path)} cannot be read, so every statement is listed as added.")
    survey = Survey(device, files, problems, old or ())
    found = survey.run()
    problems.raise_any()
    new = {name: [one._replace(outline=None) for one in each.statements] for name, each in found.items()}
    new = {name: statements for name, statements in new.items() if statements}
    changes = between(old or {}, new)
    notes += [f"{name} {each.limit}." for name, each in found.items() if each.statements and each.limit]
    notes += [*gaps(device, found), *survey.checkout_notes()]
    if is_written := old is None or bool(changes):
        # A file with no change keeps its old layout, so that the diff shows only what is to be reviewed.
        kept = {name: statements if name in changes or not old else old[name] for name, statements in new.items()}
        write_atomically(path, reviewed.render(kept))
    return Accepted(path, new, changes, notes, is_written)
