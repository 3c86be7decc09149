"""Counts and sorts results, and gives the verdict on a manifest or a whole run."""

import heapq
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from pytest_rfmpe.core.text import count, signed_db
from pytest_rfmpe.model.device import Assessment
from pytest_rfmpe.model.results import MANIFEST_KINDS, Result

Verdict = Literal["INVALID", "FAIL", "PARTIAL", "WAIVED", "DRAFT", "PASS", "REVIEWED", "NOTHING CHECKED"]


DRAFT_ADVICE = "A draft shows no compliance. Put in your device's own value on each line, then delete the comment:"
ONLY_WATCHES = "Only source files were watched: no transmitter is declared, and no exposure was assessed."


class Tally(NamedTuple):
    """How many checks had each outcome. `invalid` counts manifests."""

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
        """Return the verdict in one word. PASS needs a whole run, a transmitter, no waiver and no draft."""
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
        if not self.passed:
            return "NOTHING CHECKED"
        return "REVIEWED" if self.only_watches else "PASS"

    @property
    def sentence(self) -> str:
        """Return the counts as a sentence, such as `2 failed, 5 passed.`"""
        counts = str(self)
        return f"{counts[0].upper()}{counts[1:]}."

    def __str__(self) -> str:
        """Return the counts that are not zero, such as `2 failed, 5 passed`."""
        parts = [count(self.invalid, "invalid manifest")] if self.invalid else []
        outcomes = {"failed": self.failed, "waived": self.waived, "passed": self.passed}
        parts += [f"{number:,} {outcome}" for outcome, number in outcomes.items() if number]
        parts += [count(self.warnings, "warning")] if self.warnings else []
        parts += [f"{count(self.draft_lines, 'line')} marked CHANGE"] if self.draft_lines else []
        parts += [f"{self.not_run:,} not run (a partial run)"] if self.not_run else []
        return ", ".join(parts) or "no manifest was found"


def tally_of(assessments: Sequence[Assessment]) -> Tally:
    """Count the results of one manifest, or of a whole run."""
    valid = [assessment for assessment in assessments if not assessment.invalid]
    devices = [assessment.device for assessment in valid if assessment.device]
    results = all_results(valid)
    outcomes = Counter(result.outcome for result in results)
    return Tally(
        passed=sum(map(_shows_compliance, results)),
        failed=outcomes["failed"],
        waived=outcomes["waived"],
        # A draft has its own count, of lines.
        warnings=sum(1 for result in results if result.warning and result.kind != "draft"),
        not_run=sum(assessment.not_run for assessment in valid),
        invalid=len(assessments) - len(valid),
        only_watches=bool(devices) and all(device.only_watches for device in devices),
        draft_lines=sum(len(device.draft_lines) for device in devices),
    )


def _shows_compliance(result: Result) -> bool:
    """Tell whether a result counts as passed. One that exists only to warn, such as a draft's, does not."""
    return result.outcome == "passed" and result.kind not in ("record", "draft", "unused")


def all_results(assessments: Iterable[Assessment]) -> list[Result]:
    """Return the results of all the manifests in one list."""
    return [result for assessment in assessments for result in assessment.results]


def _worst_first_key(result: Result) -> tuple[bool, bool, float]:
    """Return the sort key of `worst_first`."""
    margin_db = result.margin_db
    if margin_db is None:
        margin_db = math.inf if result.outcome == "passed" else -math.inf
    return result.outcome != "failed", result.kind != "manifest", margin_db


def worst_first(results: Iterable[Result], most: int | None = None) -> list[Result]:
    """Sort results with failures first, each part by margin, and keep at most `most`.

    A failure with no margin comes before the other failures, and a pass with no margin after the other passes.
    """
    return (
        sorted(results, key=_worst_first_key) if most is None else heapq.nsmallest(most, results, key=_worst_first_key)
    )


def with_margins(results: Iterable[Result]) -> list[Result]:
    """Return the results that have a margin."""
    return [result for result in results if result.margin_db is not None]


def margin_text(result: Result) -> str:
    """Return a result's margin for display, such as `+3.20 dB` or `no margin`."""
    return "no margin" if result.margin_db is None else signed_db(result.margin_db)


def status(result: Result) -> str:
    """Return a result's outcome, or `warning` for a pass that has one."""
    return "warning" if result.warning else result.outcome


def unused_warnings(results: Iterable[Result]) -> list[str]:
    """Return the warning, with its file and line, for each override that nothing uses."""
    return [result.notes[0] for result in results if result.kind == "unused" and result.warning]


def caveats(results: Iterable[Result]) -> Counter[str]:
    """Count how many checks carry each note. Waivers are left out, since reports show them with their checks."""
    return Counter(
        note
        for result in results
        if result.notes and result.kind not in MANIFEST_KINDS
        for note in (result.notes[1:] if result.outcome == "waived" else result.notes)
    )


def first_error(assessment: Assessment) -> str:
    """Return the first error of an invalid manifest, with a count of the others."""
    errors = assessment.results[0].notes
    return errors[0] + (f" (and {len(errors) - 1} more)" if len(errors) > 1 else "")
