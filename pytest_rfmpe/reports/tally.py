"""The verdict on a manifest or a whole run, and what comes first in a report."""

import heapq
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from pytest_rfmpe.core.text import count, signed_db
from pytest_rfmpe.model.device import Assessment
from pytest_rfmpe.model.results import MANIFEST_KINDS, Result

Verdict = Literal["INVALID", "FAIL", "PARTIAL", "WAIVED", "DRAFT", "PASS", "REVIEWED", "NOTHING CHECKED"]

# A result of these kinds that does not fail has shown nothing to comply, so it is not counted as passed.
_ONLY_WARN = ("record", "draft", "unused")

DRAFT_ADVICE = "A draft shows no compliance. Put in your device's own value on each line, then delete the comment:"
ONLY_WATCHES = "Only source files were watched: no transmitter is declared, and no exposure was assessed."


class Tally(NamedTuple):
    passed: int
    failed: int
    waived: int
    warnings: int
    not_run: int
    invalid: int
    # No manifest of the run declares a transmitter.
    only_watches: bool = False
    draft_lines: int = 0

    @property
    def verdict(self) -> Verdict:
        """Only a whole run with no waiver and no draft, and with a transmitter, is a plain pass."""
        if self.invalid:
            return "INVALID"
        if self.failed:
            return "FAIL"
        if self.not_run:
            return "PARTIAL"
        if self.waived:
            return "WAIVED"
        if self.draft_lines:
            return "DRAFT"
        return "NOTHING CHECKED" if not self.passed else "REVIEWED" if self.only_watches else "PASS"

    def __str__(self) -> str:
        parts = [count(self.invalid, "invalid manifest")] if self.invalid else []
        outcomes = {"failed": self.failed, "waived": self.waived, "passed": self.passed}
        parts += [f"{number:,} {outcome}" for outcome, number in outcomes.items() if number]
        parts += [count(self.warnings, "warning")] if self.warnings else []
        parts += [f"{count(self.draft_lines, 'line')} marked CHANGE"] if self.draft_lines else []
        parts += [f"{self.not_run:,} not run (a partial run)"] if self.not_run else []
        return ", ".join(parts) or "no manifest was found"


def tally_of(assessments: Sequence[Assessment]) -> Tally:
    valid = [assessment for assessment in assessments if not assessment.invalid]
    devices = [assessment.device for assessment in valid if assessment.device]
    outcomes = Counter(result.outcome for assessment in valid for result in assessment.results)
    return Tally(
        sum(result.outcome == "passed" and result.kind not in _ONLY_WARN for result in all_results(valid)),
        outcomes["failed"],
        outcomes["waived"],
        sum(1 for assessment in valid for result in assessment.results if result.warning and result.kind != "draft"),
        sum(assessment.not_run for assessment in valid),
        len(assessments) - len(valid),
        bool(devices) and all(device.only_watches for device in devices),
        sum(len(device.draft_lines) for device in devices),
    )


def all_results(assessments: Iterable[Assessment]) -> list[Result]:
    return [result for assessment in assessments for result in assessment.results]


def _badness(result: Result) -> tuple[bool, bool, float]:
    margin_db = result.margin_db
    if margin_db is None:
        margin_db = math.inf if result.outcome == "passed" else -math.inf
    return result.outcome != "failed", result.kind != "manifest", margin_db


def worst_first(results: Iterable[Result], most: int | None = None) -> list[Result]:
    """Failures, then the rest, each by margin. Having no margin is worst in a failure and best in a pass."""
    return sorted(results, key=_badness) if most is None else heapq.nsmallest(most, results, key=_badness)


def with_margins(results: Iterable[Result]) -> list[Result]:
    return [result for result in results if result.margin_db is not None]


def margin_text(result: Result) -> str:
    return "no margin" if result.margin_db is None else signed_db(result.margin_db)


def status(result: Result) -> str:
    return "warning" if result.warning else result.outcome


def unused_warnings(results: Iterable[Result]) -> list[str]:
    """Return the warning, with its file and line, for each override that nothing uses."""
    return [result.notes[0] for result in results if result.kind == "unused" and result.warning]


def caveats(results: Iterable[Result]) -> Counter[str]:
    """Each distinct note with its count of checks, apart from waivers, which reports show with their checks."""
    return Counter(
        note
        for result in results
        if result.notes and result.kind not in MANIFEST_KINDS
        for note in result.notes[result.outcome == "waived" :]
    )
