"""Scans a few files in memory as the watch scans a tree, for the tests of single edits."""

from pathlib import Path
from types import SimpleNamespace
from unittest import mock

from pytest_rfmpe.watch import jobs, tree_scan
from pytest_rfmpe.watch.moves import compare_files
from pytest_rfmpe.watch.names import edition_of
from pytest_rfmpe.watch.targets import ScanOptions, Target
from pytest_rfmpe.watch.vocabulary import NEWEST_EDITION


def watched(texts, edition=NEWEST_EDITION, topics=None):
    """The watched statements of each file that has any."""
    options = ScanOptions(edition, tuple(topics or edition_of(edition).scorers))
    targets = SimpleNamespace(
        by_path={f"/{name}": Target(f"/{name}", name, None, options) for name in texts},
        watches=lambda path: True,
        edition=edition_of(edition),
        submodules={},
        subject="",
        tree=SimpleNamespace(top=Path(Path.cwd().anchor), name_of=lambda path: path[1:]),
    )
    with mock.patch.object(jobs, "read_start", lambda path: texts[path[1:]].encode()):
        return tree_scan.statements_of(tree_scan.scan_tree(targets), with_masks=False)


def sides(marked):
    """The text before and after the edits that `«old¦new»` marks."""
    first, *rest = marked.split("«")
    edits = [(*part.partition("»")[0].split("¦"), part.partition("»")[2]) for part in rest]
    return [first + "".join(edit[side] + edit[2] for edit in edits) for side in (0, 1)]


def changes_in(marked_files, edition=NEWEST_EDITION, topics=None):
    """All the changes that the marked edits make. A file's name may be marked too."""
    old, new = ({sides(name)[side]: sides(text)[side] for name, text in marked_files.items()} for side in (0, 1))
    assert old != new
    comparison = compare_files(watched(old, edition, topics), watched(new, edition, topics), new.__contains__)
    return [change for changes in comparison.changes.values() for change in changes]


def changes(name, marked, edition=NEWEST_EDITION, topics=None):
    return changes_in({name: marked}, edition, topics)
