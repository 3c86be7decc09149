"""A table's cells before they mean anything: trimmed, cut to a range, or turned on their side."""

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
_NO_END = sys.maxsize
_NO_NUMBERS: frozenset[int] = frozenset()


class Row(NamedTuple):
    """A row that has content, as trimmed text. A cell's position counts from 0."""

    at: Location
    cells: list[str]
    # The positions of the cells that a workbook stores as numbers.
    numbers: frozenset[int] = _NO_NUMBERS
    # Whether an empty row stands above it.
    follows_gap: bool = False
    # In a table on its side, the line of each cell.
    lines: Sequence[int] = ()
    # Its index among the sheet's rows, where the record needs it. In a table on its side, the index of its column.
    index_in_sheet: int = -1
    # In a table on its side, the index of the sheet's row that each cell came from.
    source_rows: Sequence[int] = ()

    def cell(self, position: int) -> str:
        """Return a cell, or "" beyond the end of the row."""
        return self.cells[position] if position < len(self.cells) else ""

    def place_of(self, position: int) -> Location:
        """Return the file and line of a cell."""
        return self.at._replace(line=self.lines[position]) if position < len(self.lines) else self.at

    def coordinate(self, column: int) -> tuple[int, int]:
        """Return the indices of the row and the column at which a cell stands in the sheet."""
        return (self.source_rows[column], self.index_in_sheet) if self.source_rows else (self.index_in_sheet, column)

    @property
    def texts(self) -> list[str]:
        """Return its distinct cells that are not blank, so that a merged cell counts once."""
        return list(dict.fromkeys(filter(None, self.cells)))

    @property
    def text(self) -> str:
        """Return the whole row as one text."""
        return " ".join(self.texts)

    @property
    def has_one_text(self) -> bool:
        """Return whether it has a single cell, which may be merged across several columns."""
        return len({*self.cells, ""}) == 2

    @property
    def start(self) -> int:
        """Return the position of its first cell that is not blank."""
        return 0 if self.cells[0] else next(position for position, cell in enumerate(self.cells) if cell)

    @property
    def first(self) -> str:
        """Return its first cell that is not blank."""
        return self.cells[self.start]

    @property
    def is_rule(self) -> bool:
        """Return whether it is a line drawn across, such as Markdown has below a header. A lone dash is not."""
        if self.cells[0][:1].isalnum() or not all(map(_RULE.fullmatch, self.cells)):
            return False
        return (len(self.cells) > 1 and all(self.cells)) or max(map(len, self.cells)) > 2


def filled_rows(rows: Iterable[TableRow], file: str) -> Iterator[Row]:
    """Yield a format's rows with their cells as trimmed text, leaving out those that are empty."""
    next_line = 1
    for row in rows:
        cells = [cell.strip(" \t\n\xa0\u3000\u200b\ufeff") if isinstance(cell, str) else None for cell in row.cells]
        numbers = _NO_NUMBERS
        if None in cells:
            numbers = frozenset(position for position, cell in enumerate(cells) if cell is None)
        texts = [f"{raw:.15g}" if cell is None else cell for cell, raw in zip(cells, row.cells, strict=True)]
        if any(texts):
            yield Row(Location(file, row.line, row.sheet), texts, numbers, follows_gap=row.line > next_line)
            # In a text file, a quoted cell may take up several lines.
            next_line = row.line + 1 + (0 if row.sheet else "".join(map(str, row.cells)).count("\n"))


def letters(position: int) -> str:
    """Return a column's name in a spreadsheet: A for position 0, and AA for 26."""
    return (letters(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)


def _position(name: str) -> int:
    """Return the position of the column with these letters."""
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(name))) - 1


def used_positions(rows: Iterable[Row]) -> set[int]:
    """Return the positions of the columns in which any of the rows has a cell."""
    return {position for row in rows for position, cell in enumerate(row.cells) if cell}


def lettered(rows: Sequence[Row]) -> Row:
    """Return a header row for rows that have none, with `column A` and so on above each column in use."""
    width, used = max(len(row.cells) for row in rows), used_positions(rows)
    return Row(rows[0].at, [f"column {letters(position)}" if position in used else "" for position in range(width)])


class Area(NamedTuple):
    """A range of cells: its first and last lines, and the positions of its first and last columns."""

    top: int
    bottom: int = _NO_END
    left: int = 0
    right: int = _NO_END

    def __str__(self) -> str:
        left, right = ("", "") if self.right == _NO_END else (letters(self.left), letters(self.right))
        return f"{left}{self.top}:{right}{'' if self.bottom == _NO_END else self.bottom}"

    def spans(self, row: Row) -> bool:
        """Return whether a row lies within the range's lines."""
        return self.top <= row.at.line <= self.bottom

    def cut_all(self, rows: Iterable[Row]) -> list[Row]:
        """Return the rows with only their cells in the range's columns, at the same positions. Empty ones go."""
        cut = (
            row._replace(cells=[""] * min(self.left, len(row.cells)) + row.cells[self.left : self.right + 1])
            for row in rows
        )
        return [row for row in cut if any(row.cells)]


def area(text: str) -> Area:
    """Return the range that a text such as `A4:F20`, `A4:F` or `4:20` names. Raise InputError for any other."""
    if match := re.fullmatch(f"{_CORNER}:{_CORNER}", text.replace(" ", "").upper()):
        left, top, right, bottom = match.groups()
        is_complete = (left and right) or (top and bottom and not left and not right)
        if is_complete:
            columns = (_position(left), _position(right)) if left else (0, _NO_END)
            result = Area(int(top or 1), int(bottom or _NO_END), *columns)
            if result.top <= result.bottom and result.left <= result.right:
                return result
    raise InputError(f"{quote(text)} is not a range; write its corners, as in A4:F20, or A4:F to read to the end")


def _columns_as_rows(rows: Sequence[Row]) -> list[Row]:
    """Return each column that has content as a row, which knows the line that each of its cells came from."""
    if len(rows) * max((len(row.cells) for row in rows), default=0) > MAX_CELLS:
        raise InputError(f"on its side the table is over the size limit of {MAX_CELLS:,} cells; give it a 'range'")
    lines, source_rows = [row.at.line for row in rows], [row.index_in_sheet for row in rows]
    return [
        Row(
            rows[0].at,
            list(cells),
            frozenset(index for index, row in enumerate(rows) if position in row.numbers),
            lines=lines,
            index_in_sheet=position,
            source_rows=source_rows,
        )
        for position, cells in enumerate(zip_longest(*(row.cells for row in rows), fillvalue=""))
        if any(cells)
    ]


def transposed(rows: Sequence[Row]) -> list[Row]:
    """Turn a table on its side. Its titles stay above it, and any other row of one text goes below it as a note."""
    left = min((row.start for row in rows), default=0)
    titles, body, notes = list[Row](), list[Row](), list[Row]()
    for row in rows:
        if row.is_rule or (row.has_one_text and row.start == left):
            (notes if body else titles).append(row._replace(cells=row.cells[row.start :]))
        else:
            body.append(row)
    return [*titles, *_columns_as_rows(body), *notes]
