"""GitLab's Code Quality report, which puts failures on their lines in a merge request."""

import hashlib
import json
import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.core.text import count, one_line
from pytest_rfmpe.files.disk import label
from pytest_rfmpe.model.device import Assessment
from pytest_rfmpe.model.results import Result, headline
from pytest_rfmpe.reports.figures import title
from pytest_rfmpe.reports.tally import all_results, status, worst_first

_STARTS_WITH_PLACE = re.compile(r"(.+?):(\d+)[: ]")
_LINE_NUMBER = re.compile(r"(?<=\w):\d+\b|(?<=, row )\d+")


class _Issue(NamedTuple):
    """One entry of the report, before it has a fingerprint."""

    check: str
    severity: str
    description: str
    file: str
    line: int


def _severity(result: Result) -> str:
    """Return GitLab's word for how bad a result is."""
    if result.kind == "manifest":
        return "blocker"
    if result.outcome != "failed":
        return "minor"
    return "critical" if result.kind in ("exposure", "colocation", "cap", "grant") else "major"


def _issues_of(result: Result) -> Iterator[_Issue]:
    """Yield the issues of one result: one for each error of an invalid manifest or line of a draft, or else one."""
    subject, severity = title(result), _severity(result)
    if result.kind in ("manifest", "draft"):
        prefix, notes = ("DRAFT: ", result.notes[1:]) if result.kind == "draft" else ("", result.notes)
        for note in notes or [headline(result)]:
            file, line = match.groups() if (match := _STARTS_WITH_PLACE.match(note)) else (result.file, result.line)
            yield _Issue(result.id, severity, f"{subject}: {prefix}{note}", file, int(line))
        return
    text = (
        f"{headline(result)}. {result.notes[0]}" if result.outcome == "waived" else result.warning or headline(result)
    )
    yield _Issue(result.id, severity, f"{subject}: {text}", result.file, result.line)


def _issues(assessments: Sequence[Assessment]) -> Iterator[_Issue]:
    """Yield the issues of every failure, waiver and warning, worst first, and then one for each partial manifest."""
    for result in worst_first(result for result in all_results(assessments) if status(result) != "passed"):
        yield from _issues_of(result)
    for assessment in assessments:
        if assessment.not_run:
            description = f"A partial run: {count(assessment.not_run, 'check')} not run"
            yield _Issue(f"{assessment.manifest}::partial", "info", description, assessment.manifest, 1)


def _repository_top(root: Path) -> Path:
    """Return the top of the repository, from which GitLab takes paths. It may lie above pytest's rootdir."""
    stated = os.environ.get("CI_PROJECT_DIR")
    if stated and root.is_relative_to(stated):
        return Path(stated)
    return next((folder for folder in (root, *root.parents) if (folder / ".git").exists()), root)


def render(assessments: Sequence[Assessment], root: Path) -> str:
    """Return the Code Quality report, with one issue to a line."""
    top, entries = _repository_top(root), []
    seen: Counter[str] = Counter()
    for issue in _issues(assessments):
        # GitLab shows equal fingerprints once, and calls one new if the target branch lacks it. So a finding keeps
        # its fingerprint when its line moves, and gets another when its figures do.
        identity = "\0".join([issue.check, issue.severity, issue.file, _LINE_NUMBER.sub("", issue.description)])
        seen[identity] += 1
        entry = {
            "description": one_line(issue.description),
            "check_name": issue.check,
            "fingerprint": hashlib.sha256(ascii((identity, seen[identity])).encode()).hexdigest(),
            "severity": issue.severity,
            "location": {"path": label(root / issue.file, top), "lines": {"begin": issue.line}},
        }
        entries.append(json.dumps(entry, ensure_ascii=False))
    return "[\n" + ",\n".join(entries) + "\n]\n" if entries else "[]\n"
