"""`rfmpe review`: accepts the watched statements as they are."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence

from pytest_rfmpe.api import read
from pytest_rfmpe.cli import BAD_INPUT, OK, PATHS_HELP
from pytest_rfmpe.cli.console import show
from pytest_rfmpe.cli.plugins import load_plugins
from pytest_rfmpe.core.discovery import reviewed_path
from pytest_rfmpe.core.errors import ManifestError, UsageError
from pytest_rfmpe.core.text import count
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.project.search import Project
from pytest_rfmpe.reports.terminal import Line
from pytest_rfmpe.watch.accepting import Accepted, accept
from pytest_rfmpe.watch.changes import described


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("paths", nargs="*", metavar="PATH", help=PATHS_HELP)


def _lines(accepted: Accepted, files: Files) -> Iterator[Line]:
    for name, changes in accepted.changes.items():
        file = files.label(files.manifest.parent / name)
        yield from ((line, None) for change in changes for line in described(change, file))
    yield from ((f"Note: {note}", "yellow") for note in accepted.notes)
    statements = count(sum(map(len, accepted.statements.values())), "statement")
    held = f"{statements} in {count(len(accepted.statements), 'file')}"
    if accepted.is_written:
        changes_text = count(sum(map(len, accepted.changes.values())), "change")
        yield f"Wrote {files.label(accepted.path)}: {held}, with {changes_text}", "green"
    else:
        yield f"Nothing to review: {files.label(accepted.path)} holds {held}", "green"


def _review(files: Files, plugins: Sequence[object]) -> int | None:
    """None for a manifest that has nothing to do with the watch."""
    manifest, path = files.label(files.manifest), reviewed_path(files.manifest)
    try:
        device = read(files, plugins, with_record=False, with_watch=False)
        if device.watch:
            show(_lines(accept(device, files), files))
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
    project, plugins = Project.around(arguments.paths), load_plugins(arguments.plugins)
    outcomes = [_review(Files(path, project.root), plugins) for path in project.manifests()]
    if not (statuses := [status for status in outcomes if status is not None]):
        raise UsageError("no manifest there has 'watch'; add a line such as 'watch: [src/**]' to one")
    return max(statuses)
