"""Shows what changed in the results between two revisions, for a terminal or a pull request."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pytest_rfmpe.core.text import count, one_line, signed_db
from pytest_rfmpe.model.results import Result, local_id
from pytest_rfmpe.reports.alerts import Alert
from pytest_rfmpe.reports.markup import COMMENT_BYTES, Page, block, code, text
from pytest_rfmpe.reports.tally import margin_text, status
from pytest_rfmpe.reports.terminal import Line, bounded

_SAME_DB = 1e-6
_UNFOLDED_ROWS = 20
_MAX_DETAILS = 60
_MAX_DETAIL_CHARS = 300
_ALERTS_HEADING = "Review these first"
_KINDS = ("worse", "new", "changed", "better", "removed")
_KIND_COLOURS = {"worse": "yellow", "better": "green"}
_SEVERITY = {"passed": 0, "warning": 1, "waived": 2, "failed": 3}


class CheckDifference(NamedTuple):
    """One check on both sides of a change. A side on which it does not exist is None."""

    id: str
    old: Result | None
    new: Result | None

    @property
    def change_db(self) -> float | None:
        """Return how much margin the check gained, or None unless it has a margin on both sides."""
        if not self.old or not self.new or self.old.margin_db is None or self.new.margin_db is None:
            return None
        change_db = self.new.margin_db - self.old.margin_db
        return change_db if abs(change_db) > _SAME_DB else 0.0

    @property
    def kind(self) -> str | None:
        """Return how the check differs, as one of `_KINDS`, or None if it does not."""
        if not self.old or not self.new:
            return "new" if self.new else "removed"
        # The margin decides. If that is the same, the outcome does.
        if gained := self.change_db or _SEVERITY[status(self.old)] - _SEVERITY[status(self.new)]:
            return "better" if gained > 0 else "worse"
        return "changed" if self.old.method != self.new.method else None

    def cells(self) -> list[str]:
        """Return the old margin, the new margin, their difference, and what became of the outcome."""
        old, new = (margin_text(side) if side and side.margin_db is not None else "-" for side in (self.old, self.new))
        outcome = status(self.new) if self.new else "removed"
        if self.new and not self.old:
            outcome = f"new, {outcome}"
        elif self.new and self.old and status(self.old) != outcome:
            outcome = f"{status(self.old)}, now {outcome}"
        return [old, new, "-" if self.change_db is None else signed_db(self.change_db), outcome]


def _sort_key(difference: CheckDifference) -> tuple[bool, int, float]:
    """Sort failures first, then checks that lost margin or are new, each by the margin that is left."""
    latest = difference.new or difference.old
    assert latest
    failing = difference.new is not None and difference.new.outcome == "failed"
    margin_db = (-math.inf if failing else math.inf) if latest.margin_db is None else latest.margin_db
    # A new check sorts among those that got worse.
    return not failing, max(_KINDS.index(difference.kind or ""), 1), margin_db


def differences(old: Sequence[Result], new: Sequence[Result]) -> list[CheckDifference]:
    """Return the checks that differ between two versions of a manifest, which may have been renamed."""
    before, after = ({local_id(result): result for result in side} for side in (old, new))
    pairs = (CheckDifference(result.id, before.get(name), after.get(name)) for name, result in (before | after).items())
    return [pair for pair in pairs if pair.kind]


def in_order(changed: Iterable[CheckDifference]) -> list[CheckDifference]:
    """Sort differences with the most serious first."""
    return sorted(changed, key=_sort_key)


def _count_line(changed: Sequence[CheckDifference], revision: str, complete: bool) -> str:
    """Return the sentence that counts the differences of each kind."""
    if not changed:
        return f"No check {'' if complete else 'that could be compared '}differs from {revision}."
    kinds = Counter(difference.kind for difference in changed)
    parts = ", ".join(f"{kinds[kind]:,} {kind}" for kind in _KINDS if kinds[kind])
    return f"{count(len(changed), 'check')} {'differs' if len(changed) == 1 else 'differ'} from {revision}: {parts}."


def _details(alert: Alert, most: int) -> list[str]:
    """Return at most `most` of an alert's lines, made printable and cut to length, and a count of the others."""
    lines = [" " * (len(line) - len(line.lstrip(" "))) + one_line(line) for line in alert.details[:most]]
    lines = [line if len(line) <= _MAX_DETAIL_CHARS else line[:_MAX_DETAIL_CHARS] + "..." for line in lines]
    return lines + [f"and {count(len(alert.details) - most, 'more line')}"] * (len(alert.details) > most)


def _terminal_table(changed: Sequence[CheckDifference], verbose: bool) -> Iterator[Line]:
    """Yield a row of headings, and a coloured row for each check that differs."""
    rows = [(difference.cells(), difference.id, difference.kind or "") for difference in changed]
    width = max(len("result"), *(len(cells[3]) for cells, _, _ in rows))

    def row_line(row: tuple[list[str], str, str]) -> Iterator[Line]:
        """Yield the line of one row."""
        (old, new, change, outcome), check, kind = row
        colour = "red" if outcome.endswith("failed") else _KIND_COLOURS.get(kind)
        yield f"{old:>10} {new:>10} {change:>10}  {outcome:<{width}}  {check}", colour

    yield from row_line((["old", "new", "change", "result"], "check", ""))
    yield from bounded(rows, row_line, "check", verbose)


def _alert_lines(alert: Alert, verbose: bool) -> Iterator[Line]:
    """Yield an alert's title and its details."""
    yield f"  {one_line(alert.title)}", "yellow"
    details = _details(alert, len(alert.details))
    yield from bounded(details, lambda line: [(f"    {line}", None)], "line", verbose, indent=4)


class DiffReport(NamedTuple):
    """All that `rfmpe diff` reports about the work tree against one revision."""

    revision: str
    alerts: Sequence[Alert]
    differences: Sequence[CheckDifference]
    remarks: Sequence[str]
    # Whether every manifest and every file could be read on both sides.
    complete: bool

    def terminal(self, verbose: bool = False) -> Iterator[Line]:
        """Yield the comparison as lines for a terminal. Long lists are cut short, unless `verbose`."""
        if self.alerts:
            yield f"{_ALERTS_HEADING}:", "bold"
            yield from bounded(self.alerts, lambda alert: _alert_lines(alert, verbose), "alert", verbose, indent=2)
            yield "", None
        yield _count_line(self.differences, self.revision, self.complete), None
        if self.differences:
            yield "", None
            yield from _terminal_table(self.differences, verbose)
        yield from bounded(self.remarks, lambda remark: [(f"Note: {remark}", "yellow")], "note", verbose)

    def markdown(self) -> str:
        """Return the comparison as Markdown that fits in a pull request comment."""
        page = Page(COMMENT_BYTES)
        page.add("## RF exposure: changes")
        if self.alerts:
            page.add(f"### {_ALERTS_HEADING}")
            # However many there are, their details must not crowd out their titles.
            most = min(_MAX_DETAILS, COMMENT_BYTES // 2 // _MAX_DETAIL_CHARS // len(self.alerts))
            for alert in self.alerts:
                page.add(f"**{text(alert.title)}**")
                if alert.details and most:
                    page.add(block("\n".join(_details(alert, most))))
            page.add("### Margins")
        page.add(_count_line(self.differences, code(self.revision), self.complete))
        for remark in self.remarks:
            page.add(f"**Note:** {text(remark)}")
        head = ("Old margin", "New margin", "Change", "Result", "Check")
        first, folded = self.differences[:_UNFOLDED_ROWS], self.differences[_UNFOLDED_ROWS:]
        page.table(head, ([*difference.cells(), code(difference.id)] for difference in first), len(first))
        page.table(
            head,
            ([*difference.cells(), code(difference.id)] for difference in folded),
            len(folded),
            fold=f"{len(folded):,} more",
        )
        return str(page)
