"""The notes on what a manifest's globs take in and the watch cannot guard."""

from collections.abc import Collection, Iterator, Mapping

from pytest_rfmpe.core.text import count, listing, quote, wildcard
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.watch.file_scan import FileScan
from pytest_rfmpe.watch.names import names_in
from pytest_rfmpe.watch.targets import Targets, in_order
from pytest_rfmpe.watch.vocabulary import NEWEST_EDITION

_NO_GIT = (
    "There is no git to run here, so the watch cannot see a new file that git tracks though .gitignore covers it, "
    "nor what a sparse checkout leaves out."
)


def _unused_names(device: Device, scans: Mapping[str, FileScan]) -> Iterator[str]:
    """Yield a note for each of the manifest's `names` that no statement has, as after a slip of the pen."""
    if not (wanted := dict.fromkeys((name, glob.at) for glob in device.watch for name in glob.names)):
        return
    present = names_in(" ".join(str(statement) for scan in scans.values() for statement in scan.statements))
    for name, at in wanted:
        if not any(map(wildcard(name), present)):
            yield f"No statement has the name {quote(name)}, which {at} asks for."


def notes_on_tree(device: Device, targets: Targets, scans: Mapping[str, FileScan]) -> Iterator[str]:
    """Yield the notes that belong to no single watched file."""
    if binaries := [name for name, scan in scans.items() if not scan.statements]:
        files = f"{count(len(binaries), 'file')} ({listing(binaries, 3)})"
        yield f"Not watched, being binary: {files}. 'all: true' watches a file's digest."
    yield from _unused_names(device, scans)
    if targets.tree.lacks_git():
        yield _NO_GIT
    if targets.edition.number < NEWEST_EDITION:
        covered = f"{', '.join(targets.reviewed.topics)} in edition {targets.edition.number} of the vocabulary"
        yield f"The reviewed file covers only {covered}; 'rfmpe review' guards more."


def topic_changes(old: Collection[str], new: Collection[str]) -> str:
    """Return how the watched topics differ, such as "has gained duty", or an empty text if they do not."""
    gained, dropped = in_order(set(new) - set(old)), in_order(set(old) - set(new))
    parts = (f"has {verb} {', '.join(topics)}" for verb, topics in (("gained", gained), ("dropped", dropped)) if topics)
    return " and ".join(parts)
