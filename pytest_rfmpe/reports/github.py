"""GitHub Actions: annotations on the lines that state powers, and the step summary."""

import os
from collections.abc import Sequence
from pathlib import Path

from pytest_rfmpe.core.text import count
from pytest_rfmpe.files.disk import label
from pytest_rfmpe.model.device import Assessment
from pytest_rfmpe.model.results import Result
from pytest_rfmpe.reports import markdown
from pytest_rfmpe.reports.figures import failure_text, title
from pytest_rfmpe.reports.markup import COMMENT_BYTES
from pytest_rfmpe.reports.tally import all_results, worst_first
from pytest_rfmpe.reports.terminal import shortened

# GitHub drops a larger summary whole, and shows only ten annotations of each severity for a step.
_SUMMARY_BYTES = 2**20
_SHOWN = 10
_IN_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_KEY = _IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


def _name_in_repository(path: Path, root: Path) -> str:
    """Return a file's path from the top of the checkout, which lies below the workspace if it was given a `path`."""
    workspace, path = Path(os.environ.get("GITHUB_WORKSPACE") or root), Path(os.path.normpath(path))
    # From the outside in, since a submodule has a `.git` too.
    folders = (folder for folder in reversed(path.parents) if folder.is_relative_to(workspace))
    return label(path, next((folder for folder in folders if os.path.lexists(folder / ".git")), workspace))


def _annotation(severity: str, result: Result, message: str, root: Path) -> str:
    """Return the workflow command that puts a message on a result's line."""
    file = _name_in_repository(root / result.file, root)
    keys = f"file={file.translate(_IN_KEY)},line={result.line},title={title(result).translate(_IN_KEY)}"
    return f"::{severity} {keys}::{shortened(message).translate(_IN_MESSAGE)}"


def _message(result: Result) -> str:
    """Return the text of a result's annotation. A draft has one, which lists all its lines."""
    if result.kind == "draft" and result.warning:
        return "\n".join(result.notes)
    return result.warning or failure_text(result)


def annotations(assessments: Sequence[Assessment], root: Path) -> list[str]:
    """Return workflow commands for the worst failures and warnings, with a count of any others."""
    results, lines = all_results(assessments), []
    failures = [result for result in results if result.outcome == "failed"]
    warnings = [result for result in results if result.warning or result.outcome == "waived"]
    for severity, annotated, noun in (("error", failures, "failure"), ("warning", warnings, "warning or waiver")):
        for result in worst_first(annotated, _SHOWN):
            lines.append(_annotation(severity, result, _message(result), root))
        if len(annotated) > _SHOWN:
            left_out = count(len(annotated) - _SHOWN, "more check")
            lines.append(f"::notice title=RF exposure::Not annotated: {left_out} with a {noun}")
    return lines


def append_summary(assessments: Sequence[Assessment]) -> None:
    """Append the Markdown report to the step summary, in the room that is left. Raise OSError on failure."""
    if path := os.environ.get("GITHUB_STEP_SUMMARY"):
        with open(path, "ab") as summary:
            room = min(COMMENT_BYTES, _SUMMARY_BYTES - summary.tell() - 1)
            content = markdown.render(assessments, room).encode()
            if len(content) <= room:
                summary.write(b"\n" + content if summary.tell() else content)
