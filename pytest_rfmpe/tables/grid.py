"""A table's cells before they mean anything: trimmed, cut to a range, turned on their side."""

import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import quote
from pytest_rfmpe.tables.format_api import TableRow
from pytest_rfmpe.tables.formats.content import MAX_CELLS

_RULE = re.compile(r"[:+]?[-=_–—─]+[:+]?|")
_CORNER = r"\$?([A-Z]{1,3})?\$?([1-9][0-9]{0,8})?"
_OPEN = sys.maxsize
_NO_NUMBERS: frozenset[int] = frozenset()


class Row(NamedTuple):
    """A row that has content, as trimmed text."""

    at: Location
    cells: list[str]
    # The places of cells that a workbook stores as numbers.
    numbers: frozenset[int] = _NO_NUMBERS
    # Whether an empty row stands above it.
    follows_gap: bool = False
    # In a table on its side, the line of each cell.
    lines: Sequence[int] = ()
    # Its index among the sheet's rows, where the record needs it. In a table on its side, the index of its column.
    index_in_sheet: int = -1
    # In a table on its side, the index of the sheet's row that each cell came from.
    source_rows: Sequence[int] = ()

    def coordinate(self, column: int) -> tuple[int, int]:
        """Return the indices of the row and the column at which a cell stands in the sheet."""
        return (self.source_rows[column], self.index_in_sheet) if self.source_rows else (self.index_in_sheet, column)

    def cell(self, place: int) -> str:
        return self.cells[place] if place < len(self.cells) else ""

    def place_of(self, place: int) -> Location:
        return self.at._replace(line=self.lines[place]) if place < len(self.lines) else self.at

    @property
    def texts(self) -> list[str]:
        """Its content, with a merged cell's once."""
        return list(dict.fromkeys(filter(None, self.cells)))

    @property
    def text(self) -> str:
        return " ".join(self.texts)

    @property
    def first(self) -> str:
        return self.cells[self.start]

    @property
    def has_one_text(self) -> bool:
        return len({*self.cells, ""}) == 2

    @property
    def start(self) -> int:
        return 0 if self.cells[0] else next(place for place, cell in enumerate(self.cells) if cell)

    @property
    def is_rule(self) -> bool:
        """Whether it is a line drawn across, as Markdown has one below a header."""
        cells = self.cells
        return (
            not cells[0][:1].isalnum()
            and all(map(_RULE.fullmatch, cells))
            and ((all(cells) and len(cells) > 1) or max(map(len, cells)) > 2)
        )


def filled_rows(rows: Iterable[TableRow], file: str) -> Iterator[Row]:
    next_line = 1
    for row in rows:
        cells = [cell.strip(" \t\n\xa0\u3000\u200b\ufeff") if isinstance(cell, str) else None for cell in row.cells]
        numbers = _NO_NUMBERS
        if None in cells:
            numbers = frozenset(index for index, cell in enumerate(cells) if cell is None)
        texts = [f"{raw:.15g}" if cell is None else cell for cell, raw in zip(cells, row.cells, strict=True)]
        if any(texts):
            yield Row(Location(file, row.line, row.sheet), texts, numbers, row.line > next_line)
            next_line = row.line + 1 + (0 if row.sheet else "".join(map(str, row.cells)).count("\n"))


def letters(place: int) -> str:
    """A column's name in a spreadsheet. The first, at place 0, is A."""
    return (letters(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)


def lettered(rows: Sequence[Row]) -> Row:
    """A header for rows that have none, with each column's letter."""
    width = max(len(row.cells) for row in rows)
    used = {place for row in rows for place, cell in enumerate(row.cells) if cell}
    return Row(rows[0].at, [f"column {letters(place)}" if place in used else "" for place in range(width)])


def _place(name: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(name))) - 1


class Area(NamedTuple):
    """A range of cells: its first and last lines, and the places of its first and last columns."""

    top: int
    bottom: int = _OPEN
    left: int = 0
    right: int = _OPEN

    def __str__(self) -> str:
        left, right = ("", "") if self.right == _OPEN else (letters(self.left), letters(self.right))
        return f"{left}{self.top}:{right}{'' if self.bottom == _OPEN else self.bottom}"

    def spans(self, row: Row) -> bool:
        return self.top <= row.at.line <= self.bottom

    def cut_all(self, rows: Iterable[Row]) -> list[Row]:
        return [row for row in map(self.cut, rows) if any(row.cells)]

    def cut(self, row: Row) -> Row:
        """The row within the area's columns. Its cells keep their places."""
        return row._replace(cells=[""] * min(self.left, len(row.cells)) + row.cells[self.left : self.right + 1])


def area(text: str) -> Area:
    found = re.fullmatch(f"{_CORNER}:{_CORNER}", text.replace(" ", "").upper())
    if found and bool(found[1]) == bool(found[3]) and (found[1] or (found[2] and found[4])):
        columns = (_place(found[1]), _place(found[3])) if found[1] else (0, _OPEN)
        result = Area(int(found[2] or 1), int(found[4] or _OPEN), *columns)
        if result.top <= result.bottom and result.left <= result.right:
            return result
    raise InputError(f"{quote(text)} is not a range; write its corners, as in A4:F20, or A4:F to read to the end")


def transposed(rows: Sequence[Row]) -> list[Row]:
    """Columns as rows. Titles stay above them, and other rows of one text go below."""
    left = min((row.start for row in rows), default=0)
    is_aside = [row.is_rule or (len(row.texts) == 1 and row.start == left) for row in rows]
    first = is_aside.index(False) if False in is_aside else len(rows)
    body = [row for row, aside in zip(rows, is_aside, strict=True) if not aside]
    if len(body) * max((len(row.cells) for row in body), default=0) > MAX_CELLS:
        raise InputError(f"on its side the table is over the size limit of {MAX_CELLS:,} cells; give it a 'range'")
    lines, source_rows = [row.at.line for row in body], [row.index_in_sheet for row in body]
    turned = [
        Row(
            body[0].at,
            list(cells),
            frozenset(i for i, row in enumerate(body) if place in row.numbers),
            lines=lines,
            index_in_sheet=place,
            source_rows=source_rows,
        )
        for place, cells in enumerate(zip_longest(*(row.cells for row in body), fillvalue=""))
        if any(cells)
    ]
    asides = [row._replace(cells=row.cells[row.start :]) for row, aside in zip(rows, is_aside, strict=True) if aside]
    return [*asides[:first], *turned, *asides[first:]]
