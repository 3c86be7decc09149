"""The format `csv`: the key is a column's heading, and `where` picks rows."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import clip, count, decimal, listing, quote, suggest, wildcard
from pytest_rfmpe.firmware import spelling
from pytest_rfmpe.firmware.canonical import MASK
from pytest_rfmpe.firmware.reader import (
    Lookalike,
    Matches,
    MissingSetting,
    ReadStatement,
    Selector,
    SettingsReader,
    Wording,
    folded,
    plain_number,
    read_number,
)
from pytest_rfmpe.firmware.sources import SourceText

_DELIMITERS = ",;\t|"
_DECIMAL_COMMA = re.compile(r"-?[0-9]+,[0-9]{1,2}")
_LINES_TO_SNIFF = 50


class _CsvRow(NamedTuple):
    """A row that is not blank, with the offset of each cell."""

    cells: list[str]
    offsets: list[int]
    at: Location

    def cell(self, column: int) -> str:
        """Return a cell with any decimal comma made a point. One beyond the end of the row is empty."""
        cell = self.cells[column] if column < len(self.cells) else ""
        return cell.replace(",", ".") if _DECIMAL_COMMA.fullmatch(cell.strip()) else cell

    def as_headings(self) -> list[str]:
        """Return the cells as folded headings. A header row may be commented out with `#`."""
        return [folded(cell.lstrip().removeprefix("#")) for cell in self.cells]


def _delimiter(text: str) -> str:
    """Return the delimiter that most of the first lines have. A comma loses a tie, since it may be a decimal one."""
    lines = text.split("\n", _LINES_TO_SNIFF)[:_LINES_TO_SNIFF]
    best = max(_DELIMITERS, key=lambda mark: sum(mark in line for line in lines) + (mark != ",") / 2)
    return best if best in text else ","


def _rows(source: SourceText) -> Iterator[_CsvRow]:
    """Yield the rows of a file that are not blank."""
    text, offset = source.text, 0
    reader = csv.reader(io.StringIO(text), delimiter=_delimiter(text), skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            offsets = []
            for cell in cells:
                # Only delimiters, quotes and spaces stand between two cells.
                for piece in cell.split('"'):
                    start = text.index(piece, offset)
                    offset = start + len(piece)
                offsets.append(start)
            if filled := [start for start, cell in zip(offsets, cells, strict=True) if cell.strip()]:
                yield _CsvRow(cells, offsets, source.at(filled[0]))
    except csv.Error as error:
        raise InputError(f"not valid CSV: {error}; check the quotes", Location(source.file, reader.line_num)) from None


def _row_label(headings: list[str], row: _CsvRow, read: list[int], naming: list[int]) -> tuple[str, ...]:
    """Return how a record knows a row: by its cells of text and its `naming` columns, but not the `read` ones."""
    labels = []
    for column, heading in enumerate(headings):
        cell = folded(row.cell(column))
        number = plain_number(cell)
        if cell and column not in read and (number is None or column in naming):
            labels.append(f"{heading}: {cell if number is None else decimal(number, 15)}")
    return (f"{{{', '.join(sorted(labels))}}}",) if labels else ()


class CsvReader(SettingsReader):
    """Reads the cells of a column."""

    def __init__(self, sources: Sequence[SourceText], selector: Selector) -> None:
        """Split each file into rows."""
        super().__init__(sources, selector)
        self._tables = [list(_rows(source)) for source in sources]

    def keys(self) -> Iterable[str]:
        """Return the cells of each file's first row."""
        return [cell.strip() for rows in self._tables for row in rows[:1] for cell in row.cells if cell]

    def find(self, key: str) -> Matches:
        """Read the columns that match a key, in each row that `where` picks."""
        picked = list(self._picked_rows(key))
        if self.selector.where and not picked:
            raise self._no_row_error()
        statements: list[ReadStatement] = []
        matches = Matches(describe=lambda: statements)
        is_key, has_column = wildcard(folded(key)), False
        for headings, header, row in picked:
            columns = [column for column, heading in enumerate(headings) if is_key(heading)]
            has_column |= bool(columns)
            if not columns:
                matches.missing.append(MissingSetting(key, "is no column here", header.at))
            blank = [column for column in columns if not row.cell(column).strip()]
            matches.missing += [
                MissingSetting(header.cells[column].strip(), "is blank here", row.at) for column in blank
            ]
            statements += self._read_row(headings, header, row, columns)
        matches.readings = [reading for statement in statements for reading in statement.readings]
        # Where no file has the column, it is absent rather than taken away.
        return matches if has_column else Matches()

    def _read_row(
        self, headings: list[str], header: _CsvRow, row: _CsvRow, columns: list[int]
    ) -> Iterator[ReadStatement]:
        """Read the cells in some columns of a row that are not blank."""
        # A row is named by the cells that picked it, or else by its first cell that is not read.
        naming = [headings.index(heading) for heading, _ in self.selector.where]
        naming = naming or [column for column in range(len(headings)) if column not in columns][:1]
        row_name = ", ".join(folded(row.cells[column]) for column in naming if column < len(row.cells))
        context = _row_label(headings, row, columns, naming)
        for column in columns:
            if row.cell(column).strip():
                heading = headings[column]
                identity = f"{heading} of {row_name}" if row_name else heading
                reading = read_number(
                    header.cells[column].strip(), row.cell(column), row.at, row.offsets[column], identity
                )
                wording = Wording(context, f"{heading}: {MASK}", f"{heading}: {row.cells[column]}", bool(context))
                yield ReadStatement(heading, wording, row.at, [reading])

    def _picked_rows(self, key: str) -> Iterator[tuple[list[str], _CsvRow, _CsvRow]]:
        """Yield each row that `where` picks, after the folded headings and the header row above it.

        The header is the first row with the headings of `where`, or else with the key. Titles may stand above it.
        """
        needed = [wildcard(heading) for heading, _ in self.selector.where] or [wildcard(folded(key))]
        for rows in self._tables:
            header = None
            headings: list[str] = []
            for row in rows:
                is_comment = row.cells[0].lstrip().startswith("#") and len(row.cells) != len(headings)
                if not header or row.as_headings() == headings:
                    if all(any(map(is_needed, row.as_headings())) for is_needed in needed):
                        header, headings = row, row.as_headings()
                elif not is_comment and self._is_picked(headings, row):
                    yield headings, header, row

    def _is_picked(self, headings: list[str], row: _CsvRow) -> bool:
        """Return whether a row has the cells that `where` asks for. Raises InputError if it has too many cells."""
        cells, where = list(map(folded, row.cells)), self.selector.where
        # One delimiter too many moves every cell after it, so such a row may be meant wherever its name stands.
        if any(cells[len(headings) :]) and all(set(allowed) & set(cells) for _, allowed in where):
            problem = f"this row has {count(len(cells), 'cell')} under {count(len(headings), 'heading')}"
            raise InputError(f"{problem}; put quotes around text that has the delimiter in it", row.at)
        pairs = list(zip(headings, cells, strict=False))
        return all(any((heading, cell) in pairs for cell in allowed) for heading, allowed in where)

    def _no_row_error(self) -> InputError:
        """Return the error for a `where` that picks no row."""
        rows = [row for table in self._tables for row in table]
        files = listing((source.file for source in self.sources), 3)
        for heading, _ in self.selector.where if rows else ():
            if not any(heading in row.as_headings() for row in rows):
                return InputError(f"there is no column {quote(heading)} in {files}; {suggest(heading, self.keys())}")
        wanted = " and ".join(f"{clip(heading)} = {listing(allowed)}" for heading, allowed in self.selector.where)
        return InputError(f"no row of {files} has {wanted}; correct 'where'")

    def lookalike(self, key: str) -> Lookalike | None:
        """Return the first cell that is, or holds, a near spelling of a key."""
        for row in (row for rows in self._tables for row in rows):
            for cell in row.cells:
                if spelling.is_near(key, cell) or spelling.occurs(key, cell):
                    return Lookalike(cell.strip(), row.at)
        return None
