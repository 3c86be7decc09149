"""`rfmpe history`: the margins at each commit that changed an input."""

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path

from pytest_rfmpe.cli import BAD_INPUT, OK, PATHS_HELP
from pytest_rfmpe.cli.console import ProgressBar, show, show_errors
from pytest_rfmpe.cli.plugins import load_plugins
from pytest_rfmpe.cli.revisions.git import Repository
from pytest_rfmpe.cli.revisions.revision import untracked_note
from pytest_rfmpe.cli.revisions.timeline import Timeline
from pytest_rfmpe.core.discovery import no_manifest_message
from pytest_rfmpe.core.errors import UsageError
from pytest_rfmpe.core.text import listing, one_line, quote
from pytest_rfmpe.files.disk import label
from pytest_rfmpe.model.history import Commit
from pytest_rfmpe.project.search import Project
from pytest_rfmpe.reports.history import formats
from pytest_rfmpe.reports.history.trends import History, Trends
from pytest_rfmpe.reports.publish import write_reports
from pytest_rfmpe.reports.tally import first_error

_REPORTS = {"csv": "every check at each of those commits", "html": "a chart for each device"}


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the arguments of `rfmpe history`."""
    parser.add_argument("range", nargs="?", metavar="RANGE", help="such as v1.0..main (default: all up to HEAD)")
    parser.add_argument("paths", nargs="*", metavar="PATH", help=PATHS_HELP)
    parser.add_argument("-v", "--verbose", action="store_true", help="list every commit, and not only the last 100")
    for report, content in _REPORTS.items():
        parser.add_argument(f"--{report}", metavar="PATH", help=f"write {content} to PATH")


def _range_and_paths(words: list[str]) -> tuple[str, list[str]]:
    """Split the arguments into a range and paths. As in git, the first is a range if git knows it as one."""
    if not words:
        return "HEAD", []
    first, *others = words
    is_path = os.path.lexists(first)
    paths = words if is_path else others
    repository = Repository.around(Path(os.path.abspath(paths[0] if paths else ".")))
    if not repository.knows(first):
        return "HEAD", words
    if is_path:
        raise UsageError(f"{quote(first)} is both a revision and a path; write {quote(first + '~0')} or ./{first}")
    return first, others


def _refuse_unknown_paths(paths: Sequence[str], first_word: str, revisions: str, timeline: Timeline) -> None:
    """Raise UsageError for a path that exists neither now nor at any commit of the range."""
    for path, target in zip(paths, timeline.project.targets, strict=False):
        if not target.exists() and not any(file.is_relative_to(target) for file in timeline.files_read):
            missing = f"there is no file or folder {path}, now or in {one_line(revisions)}"
            # The first word may have been meant as the range.
            raise UsageError(f"{timeline.repository.unknown(path)}. Also, {missing}" if path == first_word else missing)


def _notes(commits: Sequence[Commit], timeline: Timeline) -> Iterator[str]:
    """Yield a note on each thing that the history cannot show."""
    yield from (untracked_note(path, timeline.project, "every commit") for path in timeline.untracked)
    root = timeline.project.root
    for path, assessment in timeline.too_early.items():
        yield f"the first {label(path, root)} does not fit older commits, which are left out: {first_error(assessment)}"
    for path, files in timeline.borrowed.items():
        if names := listing(sorted(label(file, root) for file in files)):
            yield f"commits from before {label(path, root)} are judged with files that came with it too: {names}"
    if not commits:
        yield "the range is empty; its older end comes first, as in v1.0..HEAD"
    elif timeline.repository.is_shallow and not commits[0].parent:
        yield "this is a shallow clone, so older commits are missing; run 'git fetch --unshallow'"


def _replay(timeline: Timeline, revisions: str, with_csv: bool) -> tuple[History, str]:
    """Check each commit of the range, and return the history and the text of its CSV report."""
    trends, csv_parts = Trends(), [formats.CSV_HEADER]
    commits = timeline.repository.commits(revisions)
    with ProgressBar(len(commits)) as bar:
        for events in timeline.events(commits, bar.begin):
            trends.add(events)
            csv_parts += map(formats.csv_rows, events) if with_csv else ()
    return History(one_line(revisions), len(commits), trends.all(), list(_notes(commits, timeline))), "".join(csv_parts)


def run(arguments: Namespace) -> int:
    """Replay a range of commits, print and write its history, and return the exit code."""
    words = [*filter(None, [arguments.range]), *arguments.paths]
    revisions, paths = _range_and_paths(words)
    project, plugins = Project.around(paths, must_exist=False), load_plugins(arguments.plugins)
    reports = {name: Path(path).expanduser() for name in _REPORTS if (path := getattr(arguments, name)) is not None}
    with Repository.around(project.targets[0]) as repository:
        if not repository.knows(revisions):
            raise UsageError("this repository has no commit yet")
        timeline = Timeline(repository, project, plugins)
        history, csv_text = _replay(timeline, revisions, with_csv="csv" in reports)
        _refuse_unknown_paths(paths, words[0] if words else "", revisions, timeline)
    if not project.manifests() and not timeline.files_read:
        raise UsageError(no_manifest_message(project.globs))
    written, _, errors = write_reports(
        reports, lambda report: csv_text if report == "csv" else formats.html_page(history), timeline.files_read
    )
    show(formats.terminal_lines(history, arguments.verbose), whole=arguments.verbose)
    show((line, None) for line in written)
    if any(step.standing.verdict == "UNREADABLE" for trend in history.trends for step in trend.steps):
        errors.append("this clone lacks files of some commits, so the history has gaps")
    show_errors(errors)
    return BAD_INPUT if errors else OK
