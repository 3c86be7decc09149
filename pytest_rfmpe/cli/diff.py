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
from pytest_rfmpe.cli.revisions.baselines import ManifestVersion
from pytest_rfmpe.cli.revisions.git import Repository
from pytest_rfmpe.cli.revisions.revision import Revision, untracked_note, would_collect
from pytest_rfmpe.core.discovery import no_manifest_message
from pytest_rfmpe.core.errors import UsageError
from pytest_rfmpe.core.text import one_line
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.model.results import MANIFEST_KINDS, Result
from pytest_rfmpe.project.search import Project
from pytest_rfmpe.reports import alerts
from pytest_rfmpe.reports.diff import CheckDifference, DiffReport, differences, in_order
from pytest_rfmpe.reports.tally import first_error


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the arguments of `rfmpe diff`."""
    parser.add_argument("revision", metavar="REV", help="a commit, branch or tag")
    parser.add_argument("paths", nargs="*", metavar="PATH", help=PATHS_HELP)
    parser.add_argument("-v", "--verbose", action="store_true", help="do not cut long lists short")
    parser.add_argument("--markdown", action="store_true", help="print Markdown, for a pull request")


def _manifests(project: Project, revision: Revision, name: str) -> tuple[list[Path], list[Path]]:
    """Return the manifests of the revision, by the configuration that it had, and those of the work tree."""
    old_project, present = project, project.manifests()
    with suppress(UsageError):  # The old configuration may be broken, and this change its cure.
        old_project = project.as_read_by(revision.read)
    # A manifest behind a link or in a submodule is not among the revision's own paths, so ask for it by name.
    past = {*(path for path in revision.paths() if would_collect(old_project, path)), *filter(revision.has, present)}
    for target in project.targets:
        if not target.exists() and not any(path.is_relative_to(target) for path in past):
            raise UsageError(f"there is no file or folder {target}, now or at {name}")
    if not present and not past:
        raise UsageError(no_manifest_message(project.globs))
    return sorted(past), present


def _is_renamed(old: ManifestVersion, new: ManifestVersion) -> bool:
    """Tell whether two manifests describe the same device: they have the same name or the same record."""
    before, after = old.assessment.device, new.assessment.device
    return bool(before and after and (before.name == after.name or before.certified == (after.certified or "")))


def _pairs(
    past: Sequence[ManifestVersion], present: Sequence[ManifestVersion]
) -> Iterator[tuple[ManifestVersion | None, ManifestVersion | None]]:
    """Pair each manifest with its old version. Renames are followed, so that a raise cannot pass as a new device."""
    olds, news = ({version.files.manifest: version for version in versions} for versions in (past, present))
    gone = {path: old for path, old in olds.items() if path not in news}
    for path, new in news.items():
        renamed_from = [] if path in olds else [before for before, old in gone.items() if _is_renamed(old, new)]
        yield gone.pop(renamed_from[0]) if len(renamed_from) == 1 else olds.get(path), new
    yield from ((old, None) for old in gone.values())


def _comparable_results(version: ManifestVersion | None) -> list[Result]:
    """Return the results to compare. Watch checks and drafts are left out, since they have alerts of their own."""
    results = version.assessment.results if version and version.assessment.device else ()
    return [result for result in results if result.kind not in ("watch", *MANIFEST_KINDS)]


def _obstacle(old: ManifestVersion | None, new: ManifestVersion | None, name: str) -> str | None:
    """Return why a manifest cannot be compared, or None if it can."""
    if new and not new.assessment.device:
        return f"{new.assessment.manifest} is invalid, so it cannot be compared: {first_error(new.assessment)}"
    if old and old.lacks_files:
        return (
            f"{old.assessment.manifest} cannot be read at {name}, so it is not compared: {first_error(old.assessment)}"
        )
    return None


def _remarks(old: ManifestVersion | None, new: ManifestVersion | None, name: str) -> Iterator[str]:
    """Yield a note if a manifest is new, removed or renamed, or was invalid at the revision."""
    if old and new:
        if not (before := old.assessment).device:
            yield f"{before.manifest} was invalid at {name}, so its checks show as new: {first_error(before)}"
        elif before.manifest != new.assessment.manifest:
            yield f"{new.assessment.manifest} is compared with {before.manifest}, which had the same device"
    elif new:
        yield f"{new.assessment.manifest} is new since {name}"
    elif old:
        yield f"{old.assessment.manifest} was removed after {name}"


def _alerts(old: ManifestVersion | None, new: ManifestVersion | None, revision: Revision) -> Iterator[alerts.Alert]:
    """Yield all the alerts about one manifest."""
    if new:
        yield from baselines.changes(old, new, revision)
        yield from alerts.unreviewed(new.assessment)
        yield from alerts.unfinished(new.assessment)
        yield from alerts.waivers(old and old.assessment, new.assessment)
        yield from alerts.narrowings(old.assessment, new.assessment) if old else ()
    elif old:
        yield alerts.departure(old.assessment)


def _assess_present(files: Files, plugins: Sequence[object], progress: Progress) -> ManifestVersion:
    """Check a manifest in the work tree. If only its `watch` is invalid, check the rest and keep that error."""
    whole = assess(files, plugins, progress=progress)
    if not whole.device and (without_watch := assess(files, plugins, with_watch=False)).device:
        return ManifestVersion(files, without_watch, watch_error=first_error(whole))
    return ManifestVersion(files, whole)


def _compare(project: Project, revision: Revision, name: str, plugins: Sequence[object]) -> tuple[DiffReport, int]:
    """Check both sides and compare them. Return the report and the exit code. `name` is the revision as typed."""
    old_paths, new_paths = _manifests(project, revision, name)
    past, present = [], []
    with ProgressBar(len(old_paths) + len(new_paths)) as bar:
        for path in old_paths:
            files, revision.lacks_files = Files(path, project.root, revision.fetch), False
            bar.begin(f"{files.label(path)} at {name}")
            past.append(
                ManifestVersion(
                    files, assess(files, plugins, with_watch=False, progress=bar.advance), revision.lacks_files
                )
            )
        for files in (Files(path, project.root) for path in new_paths):
            bar.begin(files.label(files.manifest))
            present.append(_assess_present(files, plugins, bar.advance))
    all_alerts: list[alerts.Alert] = []
    changed: list[CheckDifference] = []
    remarks, status = [], OK
    for old, new in _pairs(past, present):
        if obstacle := _obstacle(old, new, name):
            remarks.append(obstacle)
            status = BAD_INPUT
            continue
        if new and new.watch_error:
            remarks.append(f"{new.assessment.manifest} is invalid, so its source is not watched: {new.watch_error}")
            status = BAD_INPUT
        remarks += _remarks(old, new, name)
        all_alerts += _alerts(old, new, revision)
        changed += differences(_comparable_results(old), _comparable_results(new))
    remarks += [untracked_note(path, project, "both sides") for path in revision.untracked]
    return DiffReport(name, all_alerts, in_order(changed), remarks, status == OK and not revision.untracked), status


def run(arguments: Namespace) -> int:
    """Print how the work tree differs from a revision, and return the exit code. A failing check is no error here."""
    project, plugins = Project.around(arguments.paths, must_exist=False), load_plugins(arguments.plugins)
    with Repository.around(project.targets[0]) as repository:
        revision = Revision(repository, repository.commit_named(arguments.revision), repository.is_in_index)
        comparison, status = _compare(project, revision, one_line(arguments.revision), plugins)
    if arguments.markdown:
        sys.stdout.write(comparison.markdown())
    else:
        show(comparison.terminal(arguments.verbose), whole=arguments.verbose)
    return status
