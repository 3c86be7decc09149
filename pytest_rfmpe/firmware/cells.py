"""Cells of a CSV file: the key is a column's heading, and `where` picks rows."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import clip, count, decimal, listing, quote, suggest, wildcard
from pytest_rfmpe.firmware import spelling
from pytest_rfmpe.firmware.canonical import MASK
from pytest_rfmpe.firmware.common import (
    Gap,
    Lookalike,
    Matches,
    Part,
    Reader,
    ReadStatement,
    Source,
    Wording,
    folded,
    plain_number,
    reading,
)

_DELIMITERS = ",;\t|"
_DECIMAL_COMMA = re.compile(r"-?[0-9]+,[0-9]{1,2}")


class _Row(NamedTuple):
    cells: list[str]
    offsets: list[int]
    at: Location


def _rows(source: Source, delimiter: str) -> Iterator[_Row]:
    text, offset = source.text, 0
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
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
                yield _Row(cells, offsets, source.at(filled[0]))
    except csv.Error as error:
        raise InputError(f"not valid CSV: {error}; check the quotes", Location(source.file, reader.line_num)) from None


def _headings(row: _Row) -> list[str]:
    return [folded(cell.lstrip().removeprefix("#")) for cell in row.cells]


def _wording(headings: list[str], row: _Row, column: int, read: list[int], naming: list[int]) -> Wording:
    """Return the wording of a cell. Its row is known by its cells of text, and by those in the `naming` columns."""
    labels = []
    for index, (heading, cell) in enumerate(zip(headings, map(folded, row.cells), strict=False)):
        number = plain_number(cell.replace(",", ".") if _DECIMAL_COMMA.fullmatch(cell) else cell)
        if cell and index not in read and (number is None or index in naming):
            labels.append(f"{heading}: {cell if number is None else decimal(number, 15)}")
    context = (f"{{{', '.join(sorted(labels))}}}",) if labels else ()
    return Wording(context, f"{headings[column]}: {MASK}", f"{headings[column]}: {row.cells[column]}", bool(labels))


class Cells(Reader):
    def __init__(self, sources: Sequence[Source], part: Part) -> None:
        super().__init__(sources, part)
        self._tables = {}
        for source in sources:
            lines = source.text.split("\n", 50)[:50]
            delimiter = max(_DELIMITERS, key=lambda mark: sum(mark in line for line in lines) + (mark != ",") / 2)
            self._tables[source] = list(_rows(source, delimiter if delimiter in source.text else ","))

    def keys(self) -> Iterable[str]:
        return [cell.strip() for rows in self._tables.values() for row in rows[:1] for cell in row.cells if cell]

    def find(self, key: str) -> Matches:
        matches, is_key, picked, has_column = Matches(), wildcard(folded(key)), False, False
        statements: list[ReadStatement] = []
        matches.describe = lambda: statements
        for headings, header, row in self._picked(key):
            picked = True
            columns = [column for column, heading in enumerate(headings) if is_key(heading)]
            has_column |= bool(columns)
            # A row is known by what picked it, or else by its first cell.
            naming = [headings.index(heading) for heading, _ in self.part.where]
            naming = naming or [column for column in range(len(headings)) if column not in columns][:1]
            name = ", ".join(folded(row.cells[column]) for column in naming if column < len(row.cells))
            if not columns:
                matches.gaps.append(Gap(key, "is no column here", header.at))
            for column in columns:
                heading = header.cells[column].strip()
                cell = row.cells[column] if column < len(row.cells) else ""
                cell = cell.replace(",", ".") if _DECIMAL_COMMA.fullmatch(cell.strip()) else cell
                if cell.strip():
                    identity = f"{headings[column]} of {name}" if name else headings[column]
                    matches.readings.append(reading(heading, cell, row.at, row.offsets[column], identity))
                    wording = _wording(headings, row, column, columns, naming)
                    statements.append(ReadStatement(headings[column], wording, row.at, matches.readings[-1:]))
                else:
                    matches.gaps.append(Gap(heading, "is blank here", row.at))
        if self.part.where and not picked:
            raise self._no_row()
        # Where no file has the column, it is absent rather than taken away.
        return matches if has_column else Matches()

    def _picked(self, key: str) -> Iterator[tuple[list[str], _Row, _Row]]:
        """Each row that `where` picks, with the header above it. Titles may stand above that."""
        wanted = [wildcard(heading) for heading, _ in self.part.where] or [wildcard(folded(key))]
        for rows in self._tables.values():
            header, headings = None, []
            for row in rows:
                if not header or _headings(row) == headings:
                    if all(any(map(is_heading, _headings(row))) for is_heading in wanted):
                        header, headings = row, _headings(row)
                elif row.cells[0].lstrip().startswith("#") and len(row.cells) != len(headings):
                    continue
                elif self._is_picked(headings, row):
                    yield headings, header, row

    def _is_picked(self, headings: list[str], row: _Row) -> bool:
        cells = list(map(folded, row.cells))
        # One delimiter too many moves every cell after it, so such a row may be meant wherever its name stands.
        if any(cells[len(headings) :]) and all(set(allowed) & set(cells) for _, allowed in self.part.where):
            found = f"this row has {count(len(cells), 'cell')} under {count(len(headings), 'heading')}"
            raise InputError(f"{found}; put quotes around text that has the delimiter in it", row.at)
        pairs = list(zip(headings, cells, strict=False))
        return all(any((heading, cell) in pairs for cell in allowed) for heading, allowed in self.part.where)

    def _no_row(self) -> InputError:
        rows = [row for table in self._tables.values() for row in table]
        files = listing((source.file for source in self.sources), 3)
        for heading, _ in self.part.where if rows else ():
            if not any(heading in _headings(row) for row in rows):
                return InputError(f"there is no column {quote(heading)} in {files}; {suggest(heading, self.keys())}")
        wanted = " and ".join(f"{clip(heading)} = {listing(allowed)}" for heading, allowed in self.part.where)
        return InputError(f"no row of {files} has {wanted}; mend 'where'")

    def lookalike(self, key: str) -> Lookalike | None:
        for rows in self._tables.values():
            for row in rows:
                for cell in row.cells:
                    if spelling.is_near(key, cell) or spelling.occurs(key, cell):
                        return Lookalike(cell.strip(), row.at)
        return None
