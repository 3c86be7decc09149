"""Alerts for what a change does to the two baselines: the certified record, and the reviewed file."""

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
from pytest_rfmpe.watch.changes import Change, describe
from pytest_rfmpe.watch.moves import compare_files
from pytest_rfmpe.watch.notes import topic_changes


class ManifestVersion(NamedTuple):
    """A manifest with its files and results, either at the revision or in the work tree."""

    files: Files
    assessment: Assessment
    # Whether this clone lacks one of its files.
    lacks_files: bool = False
    # The error that makes it invalid, if only its `watch` is at fault and the rest could be checked.
    watch_error: str | None = None


def _read_at(revision: Revision, path: Path) -> bytes | None:
    """Return a record's or reviewed file's bytes at the revision, or None if it was not there."""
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


def _record_alerts(old: ManifestVersion | None, files: Files, device: Device, revision: Revision) -> Iterator[Alert]:
    """Yield alerts if the record is new or was rewritten, with what it raises."""
    if not device.certified:
        return
    path, old_device = Path(device.certified), old and old.assessment.device
    old_path = Path(old_device.certified) if old_device and old_device.certified else path
    name, new_bytes = files.label(path), files.read(path, ours=True)
    title = f"The record {name} " + ("was rewritten" if old_path == path else f"replaces {files.label(old_path)}")
    try:
        old_bytes = _read_at(revision, old_path)
        if old_bytes is None and old_path not in revision.untracked:
            yield Alert(f"The record {name} is new, so {device.name} counts as certified as it now stands")
        elif old_bytes is not None and old_bytes.splitlines() != new_bytes.splitlines():
            yield from _acceptance_alerts(title, compare_records(old_bytes, new_bytes, name, device, files))
    except (ManifestError, OSError) as error:
        yield Alert(f"{title}, and the old one cannot be read to tell what it raises", str(error).splitlines()[:1])


def _describe_accepted(changes_by_file: Mapping[str, Sequence[Change]], files: Files) -> Iterator[str]:
    """Describe each change that a reviewed file accepts."""
    for name, changes in changes_by_file.items():
        file = files.label(files.manifest.parent / name)
        for change in changes:
            # A reviewed file has no line numbers.
            yield f"{file}: {change.verb}"
            yield from (line.removeprefix("  ") for line in describe(change, file)[1:])


def _reviewed_alerts(old: ManifestVersion | None, files: Files, revision: Revision) -> Iterator[Alert]:
    """Yield an alert if the reviewed file is new, or accepts changes to watched statements."""
    path, old_path = reviewed_path(files.manifest), reviewed_path((old.files if old else files).manifest)
    name = files.label(path)
    now = reviewed.parse(files.read(path, ours=True), name)
    try:
        if (old_bytes := _read_at(revision, old_path)) is None:
            counts = [f"{file}: {count(len(statements), 'statement')}" for file, statements in now.files.items()]
            yield Alert(f"The reviewed file {name} is new, and accepts the statements as they now stand", counts)
            return
        earlier = reviewed.parse(old_bytes, files.label(old_path))
        if difference := topic_changes(earlier.topics, now.topics):
            yield Alert(f"The reviewed file {name} {difference} among its topics")
        if accepted := compare_files(earlier.files, now.files).changes:
            number = count(sum(map(len, accepted.values())), "change")
            yield Alert(
                f"The reviewed file {name} accepts {number} to watched statements",
                [*_describe_accepted(accepted, files)],
            )
    except (InputError, OSError) as error:
        yield Alert(f"The reviewed file {name} replaces one that cannot be read to tell what it accepts", [str(error)])


def changes(old: ManifestVersion | None, new: ManifestVersion, revision: Revision) -> Iterator[Alert]:
    """Yield the alerts about a manifest's record and reviewed file."""
    if device := new.assessment.device:
        yield from _record_alerts(old, new.files, device, revision)
        yield from _reviewed_alerts(old, new.files, revision) if device.watch and not new.watch_error else ()
