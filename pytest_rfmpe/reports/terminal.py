"""The summary in a terminal: each device's verdict and its tightest margins."""

from collections.abc import Iterator, Sequence

from pytest_rfmpe.core.text import count
from pytest_rfmpe.model.device import Assessment
from pytest_rfmpe.model.results import local_id
from pytest_rfmpe.reports.tally import (
    DRAFT_ADVICE,
    ONLY_WATCHES,
    caveats,
    margin_text,
    status,
    tally_of,
    unused_warnings,
    worst_first,
)

# The text of a line, and its colour.
Line = tuple[str, str | None]

COLOURS = {"PASS": "green", "REVIEWED": "green", "WAIVED": "yellow", "PARTIAL": "yellow", "DRAFT": "yellow"}

_TIGHTEST = 5
_MOST_NOTES = 5
_STATUS_COLOURS = {"failed": "red", "waived": "yellow", "warning": "yellow", "passed": None}


def _device(assessment: Assessment, verbose: bool) -> Iterator[Line]:
    results = assessment.results
    shown = worst_first(results, None if verbose else _TIGHTEST)
    if not verbose:
        # A waiver is never out of sight, and a pass without a margin tells nothing.
        shown = [
            result for result in shown if result.outcome == "failed" or (result.outcome == "passed" and result.ratio)
        ]
        shown = worst_first([*shown, *(result for result in results if result.outcome == "waived")])
    for result in shown:
        yield f"  {margin_text(result):>10}  {status(result):<7}  {local_id(result)}", _STATUS_COLOURS[status(result)]
        if result.outcome == "waived":
            yield f"{'':23}{result.notes[0]}", "yellow"
    notes = caveats(results)
    for note, checks in notes.most_common(None if verbose else _MOST_NOTES):
        yield f"  Note on {count(checks, 'check')}: {note}", None
    if len(notes) > _MOST_NOTES and not verbose:
        yield f"  {count(len(notes) - _MOST_NOTES, 'more note')}; -v shows all", None


def summary(assessments: Sequence[Assessment], verbose: bool, with_errors: bool = False) -> Iterator[Line]:
    for assessment in assessments:
        tally = tally_of([assessment])
        if assessment.device:
            title = f"{tally.verdict}  {assessment.device.name} ({assessment.manifest}): {tally}"
            yield title, COLOURS.get(tally.verdict, "red")
            if tally.only_watches:
                yield f"  {ONLY_WATCHES}", None
            yield from _device(assessment, verbose)
            yield from ((f"  Warning: {warning}", "yellow") for warning in unused_warnings(assessment.results))
            if tally.draft_lines:
                yield f"  {DRAFT_ADVICE}", "yellow"
                yield from ((f"    {line}", None) for line in assessment.device.draft_lines)
        elif not assessment.results:
            yield f"{tally.verdict}  {assessment.manifest}: left out, nothing checked", "yellow"
        elif not assessment.invalid:
            warning = assessment.results[0].warning
            said = warning or "no manifest names it"
            yield (
                f"{'WARNING' if warning else tally.verdict}  {assessment.manifest}: {said}",
                "yellow" if warning else "red",
            )
        else:
            errors = assessment.results[0].notes
            yield f"{tally.verdict}  {assessment.manifest}: {count(len(errors), 'error')}, nothing checked", "red"
            yield from ((f"  {error}", None) for error in errors if with_errors)
