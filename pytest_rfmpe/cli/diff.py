"""`rfmpe diff`: what the work tree does to the gate and the margins of a git revision."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from pytest_rfmpe.api import assess
from pytest_rfmpe.checks.engine import Progress
from pytest_rfmpe.cli import BAD_INPUT, OK, PATHS_HELP
from pytest_rfmpe.cli.console import ProgressBar, show
from pytest_rfmpe.cli.plugins import load_plugins
from pytest_rfmpe.cli.revisions import baselines
from pytest_rfmpe.cli.revisions.baselines import Side
from pytest_rfmpe.cli.revisions.git import Repository
from pytest_rfmpe.cli.revisions.revision import Revision, is_sought, untracked_note
from pytest_rfmpe.core.discovery import no_manifest
from pytest_rfmpe.core.errors import UsageError
from pytest_rfmpe.core.text import one_line
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.model.results import MANIFEST_KINDS, Result
from pytest_rfmpe.project.search import Project
from pytest_rfmpe.reports import alerts
from pytest_rfmpe.reports.diff import Difference, DiffReport, differences, in_order
from pytest_rfmpe.reports.tally import first_error


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("revision", metavar="REV", help="a commit, branch or tag")
    parser.add_argument("paths", nargs="*", metavar="PATH", help=PATHS_HELP)
    parser.add_argument("--markdown", action="store_true", help="print Markdown, for a pull request")


def _manifests(project: Project, revision: Revision, name: str) -> tuple[list[Path], list[Path]]:
    """Those of the revision, as its own configuration sought them, and the present ones."""
    then, present = project, project.manifests()
    with suppress(UsageError):  # The change may be what mends that configuration.
        then = project.as_read_by(revision.read)
    # One behind a link or in a submodule is not among the revision's own paths.
    past = {*(path for path in revision.paths() if is_sought(then, path)), *filter(revision.has, present)}
    for target in project.targets:
        if not target.exists() and not any(path.is_relative_to(target) for path in past):
            raise UsageError(f"there is no file or folder {target}, now or at {name}")
    if not present and not past:
        raise UsageError(no_manifest(project.globs))
    return sorted(past), present


def _is_renamed(old: Side, new: Side) -> bool:
    before, after = old.assessment.device, new.assessment.device
    return bool(before and after and (before.name == after.name or before.certified == (after.certified or "")))


def _pairs(past: Sequence[Side], present: Sequence[Side]) -> Iterator[tuple[Side | None, Side | None]]:
    """A new name for a manifest must not make a raise look like a new device."""
    olds, news = ({side.files.manifest: side for side in sides} for sides in (past, present))
    gone = {path: old for path, old in olds.items() if path not in news}
    for path, new in news.items():
        twins = [] if path in olds else [before for before, old in gone.items() if _is_renamed(old, new)]
        yield gone.pop(twins[0]) if len(twins) == 1 else olds.get(path), new
    yield from ((old, None) for old in gone.values())


def _judged(side: Side | None) -> list[Result]:
    """The old source is not read, so watch checks have nothing to be compared with. Drafts have an alert."""
    results = side.assessment.results if side and side.assessment.device else ()
    return [result for result in results if result.kind not in ("watch", *MANIFEST_KINDS)]


def _obstacle(old: Side | None, new: Side | None, name: str) -> str | None:
    if new and not new.assessment.device:
        return f"{new.assessment.manifest} is invalid, so it cannot be compared: {first_error(new.assessment)}"
    if old and old.lacking:
        return (
            f"{old.assessment.manifest} cannot be read at {name}, so it is not compared: {first_error(old.assessment)}"
        )
    return None


def _remark(old: Side | None, new: Side | None, name: str) -> Iterator[str]:
    if not old or not new:
        yield from (f"{side.assessment.manifest} is new since {name}" for side in [new] if side)
        yield from (f"{side.assessment.manifest} was removed after {name}" for side in [old] if side)
    elif not (before := old.assessment).device:
        yield f"{before.manifest} was invalid at {name}, so its checks show as new: {first_error(before)}"
    elif before.manifest != new.assessment.manifest:
        yield f"{new.assessment.manifest} is compared with {before.manifest}, which had the same device"


def _alerts(old: Side | None, new: Side | None, revision: Revision) -> Iterator[alerts.Alert]:
    if new:
        yield from baselines.changes(old, new, revision)
        yield from alerts.unreviewed(new.assessment)
        yield from alerts.unfinished(new.assessment)
        yield from alerts.waivers(old and old.assessment, new.assessment)
        yield from alerts.narrowings(old.assessment, new.assessment) if old else ()
    elif old:
        yield alerts.departure(old.assessment)


def _present(files: Files, plugins: Sequence[object], progress: Progress) -> Side:
    whole = assess(files, plugins, progress=progress)
    if not whole.device and (rest := assess(files, plugins, with_watch=False)).device:
        return Side(files, rest, flaw=first_error(whole))
    return Side(files, whole)


def _compare(project: Project, revision: Revision, name: str, plugins: Sequence[object]) -> tuple[DiffReport, int]:
    old_paths, new_paths = _manifests(project, revision, name)
    past, present = [], []
    with ProgressBar(len(old_paths) + len(new_paths)) as bar:
        for path in old_paths:
            files, revision.lacking = Files(path, project.root, revision.fetch), False
            bar.begin(f"{files.label(path)} at {name}")
            past.append(Side(files, assess(files, plugins, with_watch=False, progress=bar.advance), revision.lacking))
        for files in (Files(path, project.root) for path in new_paths):
            bar.begin(files.label(files.manifest))
            present.append(_present(files, plugins, bar.advance))
    raised: list[alerts.Alert] = []
    found: list[Difference] = []
    remarks, status = [], OK
    for old, new in _pairs(past, present):
        if obstacle := _obstacle(old, new, name):
            remarks.append(obstacle)
            status = BAD_INPUT
            continue
        if new and new.flaw:
            remarks.append(f"{new.assessment.manifest} is invalid, so its source is not watched: {new.flaw}")
            status = BAD_INPUT
        remarks += _remark(old, new, name)
        raised += _alerts(old, new, revision)
        found += differences(_judged(old), _judged(new))
    remarks += [untracked_note(path, project, "both sides") for path in revision.untracked]
    return DiffReport(name, raised, in_order(found), remarks, status == OK and not revision.untracked), status


def run(arguments: Namespace) -> int:
    project, plugins = Project.around(arguments.paths, must_exist=False), load_plugins(arguments.plugins)
    with Repository.around(project.targets[0]) as repository:
        revision = Revision(repository, repository.commit_named(arguments.revision), repository.is_in_index)
        comparison, status = _compare(project, revision, one_line(arguments.revision), plugins)
    if arguments.markdown:
        sys.stdout.write(comparison.markdown())
    else:
        show(comparison.terminal())
    return status
