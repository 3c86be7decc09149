"""The reader's account of what it left unread. The lint rules, the notes on a check and `rfmpe init` all use it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pytest_rfmpe.core.text import listing
from pytest_rfmpe.tables import cells, prose
from pytest_rfmpe.tables.columns import Layout
from pytest_rfmpe.tables.grid import Area, Row
from pytest_rfmpe.tables.options import TableOptions
from pytest_rfmpe.tables.prose import NotedIncrease
from pytest_rfmpe.tables.rows import TableEntry

_MOST_LISTED = 8


class Body(NamedTuple):
    """A header's columns, and every row below that header."""

    layout: Layout
    rows: Sequence[Row]


class ReadRow(NamedTuple):
    """A row that was read. Its other cells stand in the layout's unread and ignored columns."""

    row: Row
    layout: Layout
    # Empty if the row sends nothing.
    entries: Sequence[TableEntry]


@dataclass
class Unread:
    """The rows, columns and sheets of a table that gave no power."""

    options: TableOptions = field(default_factory=TableOptions)
    # The whole sheet, before `range` cut it.
    sheet: Sequence[Row] = ()
    other_sheets: Sequence[str] = ()
    # The rows above the first header.
    titles: list[Row] = field(default_factory=list)
    # The notes, captions, totals and drawn rules below it.
    skipped_rows: list[Row] = field(default_factory=list)
    bodies: list[Body] = field(default_factory=list)
    read_rows: list[ReadRow] = field(default_factory=list)

    @property
    def text_rows(self) -> list[Row]:
        """Return the titles and the skipped rows. Where a text stands makes no difference to what it may say."""
        return [*self.titles, *self.skipped_rows]

    @property
    def says_per_chain(self) -> bool:
        """Return whether a title or a note says that the powers are those of single chains."""
        return any(prose.says_per_chain(row.text) for row in self.text_rows)

    def noted_increases(self) -> list[tuple[NotedIncrease, Row]]:
        """Return the widest tolerance and the highest other rise that a title, a note or a power's heading states."""
        headings = [Row(layout.at, [column.name]) for layout, _ in self.bodies for column in layout.powers]
        noted = [
            (increase, row) for row in (*self.text_rows, *headings) if (increase := prose.noted_increase(row.text))
        ]
        noted.sort(key=lambda pair: pair[0])
        return list({increase.is_tolerance: (increase, row) for increase, row in noted}.values())

    def notes(self) -> list[str]:
        """Return the sentences that tell, on each of the table's checks, what was left out."""
        notes, file = [], self.sheet[0].at.file
        if self.skipped_rows:
            lines = _lines([f"{row.at.line} ({_shortened(row.text)})" for row in self.skipped_rows])
            notes.append(f"Skipped in {file}, as holding no power: {lines}.")
        if self.options.area and (outside := _figures_near(self.sheet, self.options.area)):
            lines = _lines([str(row.at.line) for row in outside])
            notes.append(f"In {file}, figures next to the range are not read: {lines}.")
        if self.other_sheets:
            names = listing(self.other_sheets, _MOST_LISTED)
            notes.append(f"Sheets of {file} with no table of powers are not read: {names}.")
        return notes


def _shortened(text: str) -> str:
    """Return a text, or the start of a long one."""
    return text if len(text) < 44 else text[:40] + "..."


def _lines(lines: Sequence[str]) -> str:
    """Return `line 4`, or `lines 4, 6`."""
    return f"line{'s' * (len(lines) > 1)} {listing(lines, _MOST_LISTED)}"


def has_figures(row: Row) -> bool:
    """Return whether a row could be data: it has a number, or a power with its unit beside another cell."""
    return any(map(cells.is_figure, row.texts)) or (len(row.texts) > 1 and any(map(cells.powers_in, row.texts)))


def figures_beside(sheet: Sequence[Row], area: Area) -> list[Row]:
    """Return the rows of a range that have a possible power in the column just right of it."""
    return [row for row in sheet if area.spans(row) and cells.holds_power(row.cell(area.right + 1))]


def _figures_near(sheet: Sequence[Row], area: Area) -> list[Row]:
    """Return the rows whose figures could be more of the table: beside the range, or below it before any heading."""
    rows = figures_beside(sheet, area)
    for row in area.cut_all(sheet):
        if row.at.line > area.bottom:
            if has_figures(row):
                rows.append(row)
            elif len(row.texts) > 1:
                break
    return rows
