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

_FAILURES = 10
_TIGHTEST = 5
_DEVICES = 10
_WAIVERS = 20
_NOTES = 20
_UNFINISHED = 50
_HEAD = ("Margin", "Result", "Check")


def _row(result: Result) -> list[str]:
    return [margin_text(result), "**failed**" if result.outcome == "failed" else status(result), code(result.id)]


def _device_row(assessment: Assessment) -> list[str]:
    tally, tightest = tally_of([assessment]), worst_first(with_margins(assessment.results), 1)
    name = text(assessment.device.name) if assessment.device else ""
    return [f"**{tally.verdict}**", name, code(assessment.manifest), str(tally), "".join(map(margin_text, tightest))]


def _add_unfinished(page: Page, assessments: Sequence[Assessment]) -> None:
    """Add the lines marked CHANGE, and the overrides that nothing uses."""
    devices = [assessment.device for assessment in assessments if assessment.device]
    # Products that share a base share its lines.
    if lines := list(dict.fromkeys(line for device in devices for line in device.draft_lines)):
        page.add(f"### DRAFT\n\n{DRAFT_ADVICE}")
        rows = ([code(str(line.at)), text(line.text)] for line in lines[:_UNFINISHED])
        page.table(("Line", "Text"), rows, len(lines))
    if warnings := unused_warnings(all_results(assessments)):
        page.add("### Stated and not used")
        page.table(("Warning",), ([text(warning)] for warning in warnings[:_UNFINISHED]), len(warnings))


def render(assessments: Sequence[Assessment], max_bytes: int = COMMENT_BYTES) -> str:
    page, tally = Page(max_bytes), tally_of(assessments)
    results = worst_first(all_results(assessments))
    page.add(f"## RF exposure: {tally.verdict}\n\n{str(tally)[:1].upper()}{str(tally)[1:]}.")
    if tally.not_run or tally.invalid:
        page.add("**Not every transmitter was checked, so this does not show compliance.**")
    elif tally.only_watches:
        page.add(ONLY_WATCHES)
    devices = sorted(map(_device_row, assessments), key=lambda cells: cells[0] in ("**PASS**", "**REVIEWED**"))
    page.table(("Verdict", "Device", "Manifest", "Checks", "Tightest"), devices[:_DEVICES], len(devices))

    failures = [result for result in results if result.outcome == "failed"]
    if failures:
        page.add("### Failures")
    for result in failures[:_FAILURES]:
        details = markup.block(failure_text(result)[:4000])
        details = (
            details
            if result.kind in (*MANIFEST_KINDS, "record", "watch")
            else markup.folded("Arithmetic and remedies", details)
        )
        page.add(
            f"{code(result.id)} at {code(f'{result.file}:{result.line}')}\\\n{text(headline(result))}\n\n{details}"
        )
    if len(failures) > _FAILURES:
        page.add(f"And {count(len(failures) - _FAILURES, 'more failure')}, at the top of the list of all checks.")

    _add_unfinished(page, assessments)
    if waived := [result for result in results if result.outcome == "waived"]:
        page.add("### Waived")
        rows = ([margin_text(result), code(result.id), text(result.notes[0])] for result in waived[:_WAIVERS])
        page.table(("Margin", "Check", "Waiver"), rows, len(waived))
    if tightest := with_margins(results)[:_TIGHTEST]:
        page.add("### Tightest margins")
        page.table(_HEAD, map(_row, tightest), len(tightest))
    notes = caveats(results)
    rows = ([f"{checks:,}", text(note)] for note, checks in notes.most_common(_NOTES))
    page.table(("Checks", "Note"), rows, len(notes), fold=count(len(notes), "note"))
    page.table(_HEAD, map(_row, results), len(results), fold=f"All {count(len(results), 'check')}")
    return str(page)
