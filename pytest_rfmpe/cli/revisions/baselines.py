"""What a change does to the states that people have accepted: the record, and the reviewed statements."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.certified.acceptance import Acceptance, compare_records
from pytest_rfmpe.cli.revisions.revision import Revision
from pytest_rfmpe.core.discovery import reviewed_path
from pytest_rfmpe.core.errors import InputError, ManifestError
from pytest_rfmpe.core.text import count
from pytest_rfmpe.files.disk import MAX_OWN_FILE_BYTES, Files
from pytest_rfmpe.model.device import Assessment, Device
from pytest_rfmpe.reports.alerts import Alert
from pytest_rfmpe.watch import reviewed
from pytest_rfmpe.watch.changes import Change, between, described


class Side(NamedTuple):
    """A manifest at the revision, or now."""

    files: Files
    assessment: Assessment
    # Whether this clone lacks one of its files.
    lacking: bool = False
    # The error that makes it invalid, if that is only in its watch and the rest could be assessed.
    flaw: str | None = None


def _as_it_was(revision: Revision, path: Path) -> bytes | None:
    try:
        return revision.read(path, MAX_OWN_FILE_BYTES)
    except FileNotFoundError:
        return None


def _acceptance_alerts(title: str, acceptance: Acceptance) -> Iterator[Alert]:
    """Yield an alert for what a new record raises, and one for what else it accepts."""
    raises, others = ([f"{subject}: {sentence}" for subject, sentence in changes] for changes in acceptance)
    if raises or not others:
        yield Alert(f"{title}, and raises {count(len(raises), 'check') if raises else 'nothing'}", raises)
    if others:
        yield Alert(f"{title}, and accepts {count(len(others), 'change')} that the gate cannot judge", others)


def _record(old: Side | None, files: Files, device: Device, revision: Revision) -> Iterator[Alert]:
    if not device.certified:
        return
    path, before = Path(device.certified), old and old.assessment.device
    old_path = Path(before.certified) if before and before.certified else path
    name, now = files.label(path), files.read(path, ours=True)
    title = f"The record {name} " + ("was rewritten" if old_path == path else f"replaces {files.label(old_path)}")
    try:
        was = _as_it_was(revision, old_path)
        if was is None and old_path not in revision.untracked:
            yield Alert(f"The record {name} is new, so {device.name} counts as certified as it now stands")
        elif was is not None and was.splitlines() != now.splitlines():
            yield from _acceptance_alerts(title, compare_records(was, now, name, device, files))
    except (ManifestError, OSError) as error:
        yield Alert(f"{title}, and the old one cannot be read to tell what it raises", str(error).splitlines()[:1])


def _statements(found: Mapping[str, Sequence[Change]], files: Files) -> Iterator[str]:
    for name, changes in found.items():
        file = files.label(files.manifest.parent / name)
        for change in changes:
            # A reviewed file has no line numbers.
            yield f"{file}: {change.verb}"
            yield from (line.removeprefix("  ") for line in described(change, file)[1:])


def _reviewed(old: Side | None, files: Files, revision: Revision) -> Iterator[Alert]:
    path, old_path = reviewed_path(files.manifest), reviewed_path((old.files if old else files).manifest)
    name = files.label(path)
    now = reviewed.parse(files.read(path, ours=True), name)
    try:
        if (was := _as_it_was(revision, old_path)) is None:
            counts = [f"{file}: {count(len(statements), 'statement')}" for file, statements in now.items()]
            yield Alert(f"The reviewed file {name} is new, and accepts the statements as they now stand", counts)
        elif found := between(reviewed.parse(was, files.label(old_path)), now):
            number = count(sum(map(len, found.values())), "change")
            yield Alert(
                f"The reviewed file {name} accepts {number} to watched statements", [*_statements(found, files)]
            )
    except (InputError, OSError) as error:
        yield Alert(f"The reviewed file {name} replaces one that cannot be read to tell what it accepts", [str(error)])


def changes(old: Side | None, new: Side, revision: Revision) -> Iterator[Alert]:
    if device := new.assessment.device:
        yield from _record(old, new.files, device, revision)
        yield from _reviewed(old, new.files, revision) if device.watch and not new.flaw else ()
