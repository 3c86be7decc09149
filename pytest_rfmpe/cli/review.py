"""`rfmpe review`: accepts the watched statements as they are."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence

from pytest_rfmpe.api import read
from pytest_rfmpe.cli import BAD_INPUT, OK, PATHS_HELP
from pytest_rfmpe.cli.console import ProgressBar, show
from pytest_rfmpe.cli.plugins import load_plugins
from pytest_rfmpe.core.discovery import reviewed_path
from pytest_rfmpe.core.errors import ManifestError, UsageError
from pytest_rfmpe.core.text import count
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.project.search import Project
from pytest_rfmpe.reports.terminal import MAX_LISTED, Line, bounded
from pytest_rfmpe.watch.changes import describe
from pytest_rfmpe.watch.conflicts import Changes
from pytest_rfmpe.watch.review import Review, accept


def add_arguments(parser: ArgumentParser) -> None:
    """Add the verb's arguments."""
    parser.add_argument("paths", nargs="*", metavar="PATH", help=PATHS_HELP)
    parser.add_argument("-v", "--verbose", action="store_true", help="list every change, however many there are")


def _change_lines(changes: Changes, files: Files, reviewed_file: str, verbose: bool) -> Iterator[Line]:
    """Yield the lines that show some changes. Of a long list, show the first of each file before any second."""
    labels = {name: files.label(files.manifest.parent / name) for name in changes}
    listed = [(name, rank) for name, of_file in changes.items() for rank in range(len(of_file))]
    shown = set(listed if verbose else sorted(listed, key=lambda pair: pair[1])[:MAX_LISTED])
    for name, rank in filter(shown.__contains__, listed):
        yield from ((line, None) for line in describe(changes[name][rank], labels[name]))
    if left_out := [name for name, rank in listed if (name, rank) not in shown]:
        # A second run would have nothing to show, so -v is no help now.
        amount = f"{count(len(left_out), 'more change')} in {count(len(set(left_out)), 'file')}"
        yield f"  {amount}; read them in {reviewed_file}, or in git's diff of it, before you commit", "yellow"


def _account(review: Review, files: Files, verbose: bool) -> Iterator[Line]:
    """Yield the lines that show what a review accepted."""
    reviewed_file = files.label(review.path)
    if review.merged:
        outcome = "Neither side had accepted these:" if review.changes else "Nothing is new to both sides."
        yield f"{reviewed_file} had a merge conflict. {outcome}", "bold"
    yield from _change_lines(review.changes, files, reviewed_file, verbose)
    for side, changes in review.merged:
        if changes:
            yield f"New to {side}, and as the other side had it:", "bold"
            yield from _change_lines(changes, files, reviewed_file, verbose)
    yield from bounded(review.notes, lambda note: [(f"Note: {note}", "yellow")], "note", verbose)
    statements = count(sum(map(len, review.statements.values())), "statement")
    contents = f"{statements} in {count(len(review.statements), 'file')}"
    if review.is_written:
        changes_text = count(sum(map(len, review.changes.values())), "change")
        changes_text += " beyond the merge" if review.merged else ""
        yield (f"Wrote {files.label(review.path)}: {contents}, with {changes_text}", "green")
    else:
        yield f"Nothing to review: {files.label(review.path)} holds {contents}", "green"


def _review(files: Files, plugins: Sequence[object], verbose: bool) -> int | None:
    """Review one manifest and return the exit code, or None if the manifest has nothing to do with the watch."""
    manifest, path = files.label(files.manifest), reviewed_path(files.manifest)
    try:
        device = read(files, plugins, with_record=False, with_watch=False)
        if device.watch:
            with ProgressBar(1) as bar:
                bar.begin(manifest)
                review = accept(device, files, bar.advance)
            show(_account(review, files, verbose), whole=verbose)
            return OK
    except ManifestError as error:
        show([(f"Not reviewed: {manifest} has {count(len(error.errors), 'error')}", "red"), (str(error), None)])
        return BAD_INPUT
    except OSError as error:
        raise UsageError(f"cannot write {files.label(path)}: {error.strerror or error}") from None
    if not files.exists(path):
        return None
    show([(f"Not reviewed: {manifest} has no 'watch'; put it back, or delete {files.label(path)}", "red")])
    return BAD_INPUT


def run(arguments: Namespace) -> int:
    """Review each manifest that has `watch`, and return the worst exit code."""
    project, plugins = Project.around(arguments.paths), load_plugins(arguments.plugins)
    outcomes = [_review(Files(path, project.root), plugins, arguments.verbose) for path in project.manifests()]
    if not (statuses := [status for status in outcomes if status is not None]):
        raise UsageError("no manifest there has 'watch'; add a line such as 'watch: [src/**]' to one")
    return max(statuses)
