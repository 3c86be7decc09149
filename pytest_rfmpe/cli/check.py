"""`rfmpe check`: the gate without pytest."""

from argparse import ArgumentParser, Namespace
from collections.abc import Hashable, Iterator, Sequence
from pathlib import Path

from pytest_rfmpe.api import assess
from pytest_rfmpe.cli import BAD_INPUT, FAILED, OK, PATHS_HELP
from pytest_rfmpe.cli.console import ProgressBar, show, show_errors
from pytest_rfmpe.cli.plugins import load_plugins
from pytest_rfmpe.core.discovery import STRICT_HELP, default_record_path, no_manifest_message
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.model.device import Assessment
from pytest_rfmpe.model.results import Result, check_name, headline
from pytest_rfmpe.project.search import Project
from pytest_rfmpe.project.strays import Strays
from pytest_rfmpe.reports import REPORTS, terminal
from pytest_rfmpe.reports.figures import failure_text
from pytest_rfmpe.reports.publish import publish
from pytest_rfmpe.reports.tally import tally_of, worst_first

_FAILURES_IN_FULL = 25


def failures(assessments: Sequence[Assessment], verbose: bool = False) -> Iterator[terminal.Line]:
    """Yield the failures, worst first. Unless `verbose`, only 25 are explained, and a sum under just one name."""
    failed = (result for assessment in assessments for result in assessment.results if result.outcome == "failed")
    explained: dict[Hashable, Result] = {}

    def lines_of(result: Result) -> Iterator[terminal.Line]:
        """Yield one failure, in full or as a line."""
        if not verbose and (same_sum := explained.get(terminal.subject(result))):
            yield f"FAILED {result.id} - the same sum as {check_name(same_sum)}", None
        elif verbose or len(explained) < _FAILURES_IN_FULL or result.kind == "manifest":
            explained[terminal.subject(result)] = result
            yield f"FAILED {result.id}", "red"
            yield failure_text(result) + "\n", None
        else:
            yield f"FAILED {result.id} - {headline(result)}", None

    return terminal.bounded(worst_first(failed), lines_of, "failure", verbose)


def _strays(project: Project, strict: bool) -> Iterator[Assessment]:
    """Return an assessment for each record or reviewed file that no manifest names."""
    strays = Strays(project, strict)
    for manifest in project.manifests():
        strays.add(manifest)
    # A manifest that is named alone does not cover its folder, but its own record is still checked for being a stray.
    return filter(None, map(strays.assess, {*project.other_yaml(), *map(default_record_path, project.manifests())}))


def add_arguments(parser: ArgumentParser) -> None:
    """Declare the arguments of `rfmpe check`."""
    parser.add_argument("paths", nargs="*", metavar="PATH", help=PATHS_HELP)
    parser.add_argument("-v", "--verbose", action="store_true", help="show every margin, and every failure in full")
    parser.add_argument("--strict", action="store_true", help=STRICT_HELP)
    for report, (_, content) in REPORTS.items():
        parser.add_argument(f"--{report}", metavar="PATH", help=f"write {content} to PATH")


def run(arguments: Namespace) -> int:
    """Check every manifest, write the reports, print the verdicts, and return the exit code."""
    project, plugins = Project.around(arguments.paths), load_plugins(arguments.plugins)
    manifests, assessments = project.manifests(), []
    with ProgressBar(len(manifests)) as bar:
        for path in manifests:
            files = Files(path, project.root)
            bar.begin(files.label(path))
            assessments.append(assess(files, plugins, strict=arguments.strict, progress=bar.advance))
    assessments = sorted(
        [*assessments, *_strays(project, arguments.strict)], key=lambda assessment: assessment.manifest
    )
    paths = {name: Path(path).expanduser() for name in REPORTS if (path := getattr(arguments, name)) is not None}
    written, annotations, errors = publish(assessments, project.root, paths, github=project.github)
    show(failures(assessments, arguments.verbose), whole=arguments.verbose)
    show(terminal.summary(assessments, arguments.verbose), whole=arguments.verbose)
    show(((line, None) for line in (*written, *annotations)), whole=True)
    tally = tally_of(assessments)
    if len(assessments) > 1:
        show([(f"\n{tally.verdict}: {tally}", terminal.COLOURS.get(tally.verdict, "red"))])
    if not manifests:
        errors.append(no_manifest_message(project.globs) + ". 'rfmpe init' writes a first one")
    show_errors(errors)
    if errors or tally.invalid:
        return BAD_INPUT
    return FAILED if tally.failed else OK
