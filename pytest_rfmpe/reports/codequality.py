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
from pytest_rfmpe.model.results import Result, headline, local_id
from pytest_rfmpe.reports.tally import all_results, worst_first

_PLACE = re.compile(r"(.+?):(\d+)[: ]")
_LINE_NUMBER = re.compile(r"(?<=\w):\d+\b|(?<=, row )\d+")


class _Issue(NamedTuple):
    check: str
    severity: str
    description: str
    file: str
    line: int


def _of_result(result: Result) -> Iterator[_Issue]:
    subject = f"{result.device}: {local_id(result)}" if result.device else result.id
    if result.kind == "manifest":
        # Each note is an error, which starts with its place.
        for note in result.notes or [headline(result)]:
            file, line = place.groups() if (place := _PLACE.match(note)) else (result.file, result.line)
            yield _Issue(result.id, "blocker", f"{subject}: {note}", file, int(line))
        return
    if result.kind == "draft":
        severity = "major" if result.outcome == "failed" else "minor"
        for marked in filter(None, map(_PLACE.match, result.notes[1:])):
            yield _Issue(result.id, severity, f"{subject}: DRAFT: {marked.string}", marked[1], int(marked[2]))
        return
    if result.outcome == "failed":
        severity, text = "critical" if result.kind in ("exposure", "colocation", "cap") else "major", headline(result)
    else:
        severity, text = "minor", result.warning or f"{headline(result)}. {result.notes[0]}"
    yield _Issue(result.id, severity, f"{subject}: {text}", result.file, result.line)


def _issues(assessments: Sequence[Assessment]) -> Iterator[_Issue]:
    for result in worst_first(
        found for found in all_results(assessments) if found.outcome != "passed" or found.warning
    ):
        yield from _of_result(result)
    for manifest, not_run in ((found.manifest, found.not_run) for found in assessments if found.not_run):
        yield _Issue(f"{manifest}::partial", "info", f"A partial run: {count(not_run, 'check')} not run", manifest, 1)


def _repository(root: Path) -> Path:
    """GitLab takes paths from the top of the repository, which may lie above pytest's rootdir."""
    stated = os.environ.get("CI_PROJECT_DIR")
    if stated and root.is_relative_to(stated):
        return Path(stated)
    return next((folder for folder in (root, *root.parents) if (folder / ".git").exists()), root)


def render(assessments: Sequence[Assessment], root: Path) -> str:
    top, entries = _repository(root), []
    seen: Counter[str] = Counter()
    for issue in _issues(assessments):
        # GitLab shows equal fingerprints once, and calls one new if the target branch lacks it. So a finding keeps
        # its fingerprint when its line moves, and gets another when its figures do.
        essence = "\0".join([issue.check, issue.severity, issue.file, _LINE_NUMBER.sub("", issue.description)])
        seen[essence] += 1
        entry = {
            "description": one_line(issue.description),
            "check_name": issue.check,
            "fingerprint": hashlib.sha256(ascii((essence, seen[essence])).encode()).hexdigest(),
            "severity": issue.severity,
            "location": {"path": label(root / issue.file, top), "lines": {"begin": issue.line}},
        }
        entries.append(json.dumps(entry, ensure_ascii=False))
    return "[\n" + ",\n".join(entries) + "\n]\n" if entries else "[]\n"
