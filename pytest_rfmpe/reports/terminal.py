"""The summary in a terminal: each device's verdict and its tightest margins."""

from collections.abc import Iterator, Sequence

from pytest_rfmpe.core.text import count
from pytest_rfmpe.model.device import Assessment, Device
from pytest_rfmpe.model.results import Result, local_id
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

_MAX_TIGHTEST = 5
_MAX_NOTES = 5
_STATUS_COLOURS = {"failed": "red", "waived": "yellow", "warning": "yellow", "passed": None}


def _worth_showing(results: Sequence[Result]) -> list[Result]:
    """Return the results for a short summary: the few worst, less passes with no ratio, and every waived one."""
    worst = worst_first(results, _MAX_TIGHTEST)
    shown = [result for result in worst if result.outcome == "failed" or (result.outcome == "passed" and result.ratio)]
    return worst_first([*shown, *(result for result in results if result.outcome == "waived")])


def _margin_lines(results: Sequence[Result], verbose: bool) -> Iterator[Line]:
    """Yield a line for each result that is shown, and then the notes."""
    for result in worst_first(results) if verbose else _worth_showing(results):
        yield f"  {margin_text(result):>10}  {status(result):<7}  {local_id(result)}", _STATUS_COLOURS[status(result)]
        if result.outcome == "waived":
            yield f"{'':23}{result.notes[0]}", "yellow"
    notes = caveats(results)
    for note, checks in notes.most_common(None if verbose else _MAX_NOTES):
        yield f"  Note on {count(checks, 'check')}: {note}", None
    if len(notes) > _MAX_NOTES and not verbose:
        yield f"  {count(len(notes) - _MAX_NOTES, 'more note')}; -v shows all", None


def _device_lines(assessment: Assessment, device: Device, verbose: bool) -> Iterator[Line]:
    """Yield a device's verdict, its margins and notes, and whatever is unfinished in its manifest."""
    tally = tally_of([assessment])
    yield f"{tally.verdict}  {device.name} ({assessment.manifest}): {tally}", COLOURS.get(tally.verdict, "red")
    if tally.only_watches:
        yield f"  {ONLY_WATCHES}", None
    yield from _margin_lines(assessment.results, verbose)
    yield from ((f"  Warning: {warning}", "yellow") for warning in unused_warnings(assessment.results))
    if device.is_draft:
        yield f"  {DRAFT_ADVICE}", "yellow"
        yield from ((f"    {line}", None) for line in device.draft_lines)


def _lines_without_device(assessment: Assessment, with_errors: bool) -> Iterator[Line]:
    """Yield the verdict on a manifest that was left out or is invalid, or on a file that no manifest names."""
    verdict, file = tally_of([assessment]).verdict, assessment.manifest
    if not assessment.results:
        yield f"{verdict}  {file}: left out, nothing checked", "yellow"
    elif assessment.invalid:
        errors = assessment.results[0].notes
        yield f"{verdict}  {file}: {count(len(errors), 'error')}, nothing checked", "red"
        yield from ((f"  {error}", None) for error in errors if with_errors)
    elif warning := assessment.results[0].warning:
        yield f"WARNING  {file}: {warning}", "yellow"
    else:
        yield f"{verdict}  {file}: no manifest names it", "red"


def summary(assessments: Sequence[Assessment], verbose: bool, with_errors: bool = False) -> Iterator[Line]:
    """Yield the summary of every manifest. `with_errors` also lists the errors of invalid ones."""
    for assessment in assessments:
        if assessment.device:
            yield from _device_lines(assessment, assessment.device, verbose)
        else:
            yield from _lines_without_device(assessment, with_errors)
