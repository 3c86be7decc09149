"""`rfmpe history`: the margins at each commit that changed an input."""

import os
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from pytest_rfmpe.cli import BAD_INPUT, OK, PATHS_HELP
from pytest_rfmpe.cli.console import ProgressBar, show
from pytest_rfmpe.cli.plugins import load_plugins
from pytest_rfmpe.cli.revisions.git import Repository
from pytest_rfmpe.cli.revisions.revision import untracked_note
from pytest_rfmpe.cli.revisions.timeline import Timeline
from pytest_rfmpe.core.discovery import no_manifest
from pytest_rfmpe.core.errors import UsageError
from pytest_rfmpe.core.text import one_line, quote
from pytest_rfmpe.project.search import Project
from pytest_rfmpe.reports.history import formats
from pytest_rfmpe.reports.history.trends import History, Trends
from pytest_rfmpe.reports.publish import write_reports

_REPORTS = {"csv": "every check at each of those commits", "html": "a chart for each device"}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("range", nargs="?", metavar="RANGE", help="such as v1.0..main (default: all up to HEAD)")
    parser.add_argument("paths", nargs="*", metavar="PATH", help=PATHS_HELP)
    for report, content in _REPORTS.items():
        parser.add_argument(f"--{report}", metavar="PATH", help=f"write {content} to PATH")


def _range_and_paths(words: list[str]) -> tuple[str, list[str]]:
    """As in git, the first word is a range if git knows it, and may not be a path as well."""
    if not words:
        return "HEAD", []
    first, *rest = words
    is_path = os.path.lexists(first)
    repository = Repository.around(Path(os.path.abspath(first if is_path else rest[0] if rest else ".")))
    if not repository.knows(first):
        return "HEAD", words
    if is_path:
        raise UsageError(f"{quote(first)} is both a revision and a path; write {quote(first + '~0')} or ./{first}")
    return first, rest


def run(arguments: Namespace) -> int:
    words = [*filter(None, [arguments.range]), *arguments.paths]
    revisions, paths = _range_and_paths(words)
    project, plugins = Project.around(paths, must_exist=False), load_plugins(arguments.plugins)
    reports = {name: Path(path).expanduser() for name in _REPORTS if (path := getattr(arguments, name)) is not None}
    trends, rows = Trends(), [formats.CSV_HEADER]
    with Repository.around(project.targets[0]) as repository:
        if not repository.knows(revisions):
            raise UsageError("this repository has no commit yet")
        commits, timeline = repository.commits(revisions), Timeline(repository, project, plugins)
        with ProgressBar(len(commits)) as bar:
            for events in timeline.events(commits, bar.begin):
                trends.add(events)
                rows += map(formats.csv_rows, events) if "csv" in reports else ()
        for path, target in zip(paths, project.targets, strict=False):
            if not target.exists() and not any(file.is_relative_to(target) for file in timeline.read):
                missing = f"there is no file or folder {path}, now or in {one_line(revisions)}"
                raise UsageError(f"{repository.unknown(path)}. Also, {missing}" if path == words[0] else missing)
        notes = [untracked_note(path, project, "every commit") for path in timeline.untracked]
        if not commits:
            notes.append("the range is empty; its older end comes first, as in v1.0..HEAD")
        elif repository.is_shallow and not commits[0].parent:
            notes.append("this is a shallow clone, so older commits are missing; run 'git fetch --unshallow'")
    history = History(one_line(revisions), len(commits), trends.all(), notes)
    if not project.manifests() and not timeline.read:
        raise UsageError(no_manifest(project.globs))

    def render(report: str) -> str:
        if report == "csv":
            return "".join(rows)
        return formats.html_page(history)

    written, _, errors = write_reports(reports, render, timeline.read)
    show(formats.terminal_lines(history))
    show((line, None) for line in written)
    if any(step.standing.verdict == "UNREADABLE" for trend in history.trends for step in trend.steps):
        errors.append("this clone lacks files of some commits, so the history has gaps")
    sys.stdout.flush()
    sys.stderr.writelines(f"rfmpe: error: {error}\n" for error in errors)
    return BAD_INPUT if errors else OK
