"""Writes a history for a terminal, as CSV and as HTML."""

import csv
import io
from collections.abc import Iterator

from pytest_rfmpe.core.text import clip, count, decimal, listing, signed_db
from pytest_rfmpe.core.version import VERSION
from pytest_rfmpe.model.history import HistoryEvent
from pytest_rfmpe.reports import csvfile
from pytest_rfmpe.reports.figures import COLUMNS
from pytest_rfmpe.reports.history.chart import chart
from pytest_rfmpe.reports.history.trends import History, Standing, Step, Trend
from pytest_rfmpe.reports.terminal import COLOURS, Line

_CSV_COLUMNS = ("commit", "date", "author", "subject", *COLUMNS)
CSV_HEADER = f"\ufeff{','.join(_CSV_COLUMNS)}\r\n"
_TONES = {"PASS": "passed", "WAIVED": "waived", "DRAFT": "waived", "FAIL": "failed"}


def _colour(standing: Standing) -> str | None:
    """Return the colour of a commit's row. One that passes has none."""
    return None if standing.verdict == "PASS" else COLOURS.get(standing.verdict, "red")


def _row(step: Step) -> list[str]:
    """Return the cells of one commit's row."""
    tightest = step.standing.tightest
    change = "-" if step.change_db is None else signed_db(step.change_db)
    margin, check = (signed_db(tightest.db), tightest.check) if tightest else ("-", "-")
    return [step.commit.day, step.commit.short, step.standing.verdict, margin, change, check, clip(step.commit.subject)]


def _table(trend: Trend) -> Iterator[Line]:
    """Yield a device's table, oldest commit first, or one line if no commit changed it."""
    if not trend.steps:
        standing = trend.latest
        margin = f"{signed_db(standing.tightest.db)} in {standing.tightest.check}" if standing.tightest else ""
        yield f"  Unchanged: {'; '.join(filter(None, [standing.verdict, margin, standing.detail]))}", _colour(standing)
        return
    rows = [["date", "commit", "verdict", "tightest", "change", "check", "subject"], *map(_row, trend.steps)]
    verdict_width, check_width = (max(len(cells[column]) for cells in rows) for column in (2, 5))
    last_detail = ""
    for (day, name, verdict, margin, change, check, subject), step in zip(rows, [None, *trend.steps], strict=True):
        figures = f"{verdict:{verdict_width}} {margin:>10} {change:>10}"
        line = f"  {day:10}  {name:10}  {figures}  {check:{check_width}}  {subject}"
        yield line.rstrip(), _colour(step.standing) if step else None
        if step:
            # An error that lasts through many commits is shown only at the first.
            detail, last_detail = (
                (step.standing.detail if step.standing.detail != last_detail else ""),
                step.standing.detail,
            )
            yield from ((f"{'':26}{text}", None) for text in (detail, step.moves) if text)


def terminal_lines(history: History) -> Iterator[Line]:
    """Yield a table for each device, and then the summary and the notes."""
    for trend in history.trends:
        yield f"Device: {trend.title}", "bold"
        yield from _table(trend)
        yield "", None
    yield history.summary, None
    yield from ((f"Note: {note}", "yellow") for note in history.notes)


def csv_rows(event: HistoryEvent) -> str:
    """Return a CSV row for each check at one commit: the commit's columns, then those of the CSV report."""
    commit, _, (manifest, assessment, _) = event
    if not commit:
        return ""
    about_commit = {"commit": commit.name, "date": commit.time.isoformat()}
    about_commit |= {"author": csvfile.as_text(commit.author), "subject": csvfile.as_text(commit.subject)}
    removed = {"id": csvfile.as_text(f"{manifest}::manifest"), "kind": "manifest", "outcome": "removed"}
    rows = map(csvfile.cells, assessment.results) if assessment else [removed]
    stream = io.StringIO(newline="")
    csv.DictWriter(stream, _CSV_COLUMNS).writerows(about_commit | row for row in rows)
    return stream.getvalue()


def _tone(verdict: str) -> str:
    """Return the CSS class of a verdict. One with no margins, such as INVALID, is a `gap`."""
    return _TONES.get(verdict, "gap")


def html_page(history: History) -> str:
    """Return the history as one offline HTML file with no scripts."""
    from pytest_rfmpe.reports.templates import environment  # Jinja is slow to import.

    templates = environment(["history", "exhibit"], [chart, count, decimal, listing, signed_db, _tone])
    return templates.get_template("history.html").render(history=history, version=VERSION)
