"""Writes a history for a terminal, as CSV and as HTML."""

import csv
import io
from collections import Counter
from collections.abc import Iterator, Sequence

from pytest_rfmpe.core.text import clip, count, decimal, listing, signed_db
from pytest_rfmpe.core.version import VERSION
from pytest_rfmpe.model.history import HistoryEvent
from pytest_rfmpe.reports import csvfile
from pytest_rfmpe.reports.figures import COLUMNS
from pytest_rfmpe.reports.history.chart import chart
from pytest_rfmpe.reports.history.trends import History, Standing, Step, Trend
from pytest_rfmpe.reports.terminal import COLOURS, MAX_LISTED, Line, bounded

_CSV_COLUMNS = ("commit", "date", "author", "subject", *COLUMNS, "manifest_from")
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
    commit = step.commit
    return [commit.day, commit.short, step.standing.marked_verdict, margin, change, check, clip(commit.subject)]


def _unchanged_line(standing: Standing) -> Line:
    """Return the line for a device that no commit changed."""
    margin = f"{signed_db(standing.tightest.db)} in {standing.tightest.check}" if standing.tightest else ""
    parts = filter(None, [standing.marked_verdict, margin, standing.detail])
    return f"  Unchanged: {'; '.join(parts)}", _colour(standing)


def _left_out_line(steps: Sequence[Step]) -> Line:
    """Return the line that stands for the oldest commits of a long table."""
    verdicts = Counter(step.standing.marked_verdict for step in steps)
    counts = ", ".join(f"{number:,} {verdict}" for verdict, number in verdicts.items())
    return f"  {count(len(steps), 'earlier commit')} ({counts}); -v shows all", None


def _table(steps: Sequence[Step]) -> Iterator[Line]:
    """Yield a table of commits, oldest first."""
    rows = [["date", "commit", "verdict", "tightest", "change", "check", "subject"], *map(_row, steps)]
    verdict_width, check_width = (max(len(cells[column]) for cells in rows) for column in (2, 5))
    last_detail = ""
    for (day, name, verdict, margin, change, check, subject), step in zip(rows, [None, *steps], strict=True):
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


def _trend_lines(trend: Trend, verbose: bool) -> Iterator[Line]:
    """Yield a device's title and its table. Unless `verbose`, the table has only the latest commits."""
    yield f"Device: {trend.title}", "bold"
    left_out = [] if verbose else trend.steps[:-MAX_LISTED]
    if left_out:
        yield _left_out_line(left_out)
    yield from _table(trend.steps[len(left_out) :]) if trend.steps else [_unchanged_line(trend.latest)]
    if trend.footnote:
        yield f"  {trend.footnote}", None
    yield "", None


def terminal_lines(history: History, verbose: bool) -> Iterator[Line]:
    """Yield a table for each device, and then the summary and the notes."""
    yield from bounded(history.trends, lambda trend: _trend_lines(trend, verbose), "device", verbose)
    yield history.summary, None
    yield from bounded(history.notes, lambda note: [(f"Note: {note}", "yellow")], "note", verbose)


def csv_rows(event: HistoryEvent) -> str:
    """Return a CSV row for each check at one commit: the commit's columns around those of the CSV report."""
    commit, _, (manifest, assessment, _, manifest_from) = event
    if not commit:
        return ""
    about_commit = {"commit": commit.name, "date": commit.time.isoformat(), "manifest_from": manifest_from or ""}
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
