"""A summary for a pull request: the verdict, failures and tightest margins, with the rest folded."""

from collections.abc import Sequence

from pytest_rfmpe.core.text import count
from pytest_rfmpe.model.device import Assessment
from pytest_rfmpe.model.results import MANIFEST_KINDS, Result, headline
from pytest_rfmpe.reports import markup
from pytest_rfmpe.reports.figures import failure_text
from pytest_rfmpe.reports.markup import COMMENT_BYTES, Page, code, text
from pytest_rfmpe.reports.tally import (
    DRAFT_ADVICE,
    ONLY_WATCHES,
    all_results,
    caveats,
    margin_text,
    status,
    tally_of,
    unused_warnings,
    with_margins,
    worst_first,
)

_MAX_FAILURES = 10
_MAX_FAILURE_CHARS = 4000
_MAX_TIGHTEST = 5
_MAX_DEVICES = 10
_MAX_WAIVERS = 20
_MAX_NOTES = 20
_MAX_UNFINISHED = 50
_RESULT_HEADINGS = ("Margin", "Result", "Check")


def _result_row(result: Result) -> list[str]:
    """Return a result's cells: its margin, outcome and id."""
    return [margin_text(result), "**failed**" if result.outcome == "failed" else status(result), code(result.id)]


def _device_row(assessment: Assessment) -> list[str]:
    """Return a manifest's cells: its verdict, device, file, counts and tightest margin."""
    tally, tightest = tally_of([assessment]), worst_first(with_margins(assessment.results), 1)
    name = text(assessment.device.name) if assessment.device else ""
    return [f"**{tally.verdict}**", name, code(assessment.manifest), str(tally), "".join(map(margin_text, tightest))]


def _add_unfinished(page: Page, assessments: Sequence[Assessment]) -> None:
    """Add the lines marked CHANGE, and the overrides that nothing uses."""
    devices = [assessment.device for assessment in assessments if assessment.device]
    # Products that share a base share its lines.
    if lines := list(dict.fromkeys(line for device in devices for line in device.draft_lines)):
        page.add(f"### DRAFT\n\n{DRAFT_ADVICE}")
        rows = ([code(str(line.at)), text(line.text)] for line in lines[:_MAX_UNFINISHED])
        page.table(("Line", "Text"), rows, len(lines))
    if warnings := unused_warnings(all_results(assessments)):
        page.add("### Stated and not used")
        page.table(("Warning",), ([text(warning)] for warning in warnings[:_MAX_UNFINISHED]), len(warnings))


def _add_failures(page: Page, results: Sequence[Result]) -> None:
    """Add the first failures in full, and a count of the others."""
    if not (failures := [result for result in results if result.outcome == "failed"]):
        return
    page.add("### Failures")
    for result in failures[:_MAX_FAILURES]:
        details = markup.block(failure_text(result)[:_MAX_FAILURE_CHARS])
        if result.kind not in (*MANIFEST_KINDS, "record", "watch"):
            details = markup.folded("Arithmetic and remedies", details)
        place = code(f"{result.file}:{result.line}")
        page.add(f"{code(result.id)} at {place}\\\n{text(headline(result))}\n\n{details}")
    if len(failures) > _MAX_FAILURES:
        page.add(f"And {count(len(failures) - _MAX_FAILURES, 'more failure')}, at the top of the list of all checks.")


def _add_waived(page: Page, results: Sequence[Result]) -> None:
    """Add a table of the waived checks, each with its waiver."""
    if waived := [result for result in results if result.outcome == "waived"]:
        page.add("### Waived")
        rows = ([margin_text(result), code(result.id), text(result.notes[0])] for result in waived[:_MAX_WAIVERS])
        page.table(("Margin", "Check", "Waiver"), rows, len(waived))


def render(assessments: Sequence[Assessment], max_bytes: int = COMMENT_BYTES) -> str:
    """Return the Markdown report. What matters most comes first, since the end may be cut to fit."""
    page, tally = Page(max_bytes), tally_of(assessments)
    results = worst_first(all_results(assessments))
    page.add(f"## RF exposure: {tally.verdict}\n\n{tally.sentence}")
    if tally.not_run or tally.invalid:
        page.add("**Not every transmitter was checked, so this does not show compliance.**")
    elif tally.only_watches:
        page.add(ONLY_WATCHES)
    devices = sorted(map(_device_row, assessments), key=lambda cells: cells[0] in ("**PASS**", "**REVIEWED**"))
    page.table(("Verdict", "Device", "Manifest", "Checks", "Tightest"), devices[:_MAX_DEVICES], len(devices))
    _add_failures(page, results)
    _add_unfinished(page, assessments)
    _add_waived(page, results)
    if tightest := with_margins(results)[:_MAX_TIGHTEST]:
        page.add("### Tightest margins")
        page.table(_RESULT_HEADINGS, map(_result_row, tightest), len(tightest))
    notes = caveats(results)
    rows = ([f"{checks:,}", text(note)] for note, checks in notes.most_common(_MAX_NOTES))
    page.table(("Checks", "Note"), rows, len(notes), fold=count(len(notes), "note"))
    page.table(_RESULT_HEADINGS, map(_result_row, results), len(results), fold=f"All {count(len(results), 'check')}")
    return str(page)
