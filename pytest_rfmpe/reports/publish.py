"""Writes reports to disk, in the same way for pytest and for the command."""

import os
from codecs import BOM_UTF8
from collections.abc import Callable, Iterable, Mapping, Sequence
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.files.disk import write_atomically
from pytest_rfmpe.model.device import Assessment
from pytest_rfmpe.reports import REPORTS


class Published(NamedTuple):
    """What to print after writing: what was written or left out, GitHub's annotations, and any errors."""

    written: list[str]
    annotations: list[str]
    errors: list[str]


def write_reports(paths: Mapping[str, Path], render: Callable[[str], str], inputs: Iterable[Path]) -> Published:
    """Write each report to its path, but never over an input or another report."""
    published = Published([], [], [])
    taken = {os.path.realpath(path): "it is an input of this run" for path in inputs} if paths else {}
    for report, path in paths.items():
        try:
            if clash := taken.get(os.path.realpath(path)):
                raise OSError(clash)
            # The inputs of an invalid manifest are not known. No report is YAML, so spare every YAML file.
            if path.suffix.lower() in (".yaml", ".yml") and path.exists():
                raise OSError("it may be a manifest or a certified record")
            write_atomically(path, render(report))
            published.written.append(f"Wrote {path}")
            if path.is_file():
                taken[os.path.realpath(path)] = f"the {report} report is written there"
        except OSError as error:
            published.errors.append(f"cannot write the {report} report to {path}: {error.strerror or error}")
    return published


def _withdraw_statement(path: Path, published: Published) -> None:
    """Delete the statement of an earlier run, so that it cannot pass for a current one. Any other file is left."""
    from pytest_rfmpe.reports.statement import FIRST_LINE

    try:
        if path.is_file() and path.read_bytes().removeprefix(BOM_UTF8).startswith(FIRST_LINE.encode()):
            # Writing follows a link, so the file to delete is the one that it leads to.
            path.resolve().unlink()
            published.written.append(f"Deleted the earlier statement {path}")
    except OSError as error:
        published.errors.append(f"cannot delete the earlier statement {path}: {error.strerror or error}")


def _write_all(assessments: Sequence[Assessment], root: Path, paths: Mapping[str, Path]) -> Published:
    """Write the reports that were asked for. The statement is left out, or deleted, unless some device passes."""

    def render(report: str) -> str:
        """Return the text of one report, importing its module only now."""
        module = import_module(f"{__package__}.{REPORTS[report][0]}")
        # Only Code Quality needs the root, to make its paths relative to the top of the repository.
        return str(module.render(assessments, root) if report == "codequality" else module.render(assessments))

    names = (
        name
        for assessment in assessments
        for name in (assessment.device.inputs if assessment.device else [assessment.manifest])
    )
    inputs = (root / name for name in names)
    if "statement" not in paths:
        return write_reports(paths, render, inputs)
    from pytest_rfmpe.reports import statement

    if statement.has_content(assessments):
        published = write_reports(paths, render, inputs)
    else:
        published = write_reports({name: path for name, path in paths.items() if name != "statement"}, render, inputs)
        _withdraw_statement(paths["statement"], published)
    published.written.extend(statement.omissions(assessments))
    return published


def publish(assessments: Sequence[Assessment], root: Path, paths: Mapping[str, Path], *, github: bool) -> Published:
    """Write the reports that were asked for. On GitHub Actions, also make annotations and a step summary."""
    published = _write_all(assessments, root, paths)
    if github and os.environ.get("GITHUB_ACTIONS") == "true":
        from pytest_rfmpe.reports import github as actions

        published.annotations.extend(actions.annotations(assessments, root))
        try:
            actions.append_summary(assessments)
        except OSError as error:
            published.errors.append(f"cannot write the step summary to {error.filename}: {error.strerror}")
    return published
