"""Splits a sheet into blocks, each with its titles, its header and its rows.

The gate and `rfmpe init` use the same splitter, each with its own way to recognise a header. The gate's, which is here,
accepts only words that it knows or that the manifest names. That of `init` also guesses from the shape of the rows.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.quantities import POWER_UNITS
from pytest_rfmpe.core.text import listing
from pytest_rfmpe.tables.cells import holds_power, is_figure, is_lone_text
from pytest_rfmpe.tables.column_roles import CHANNEL_COLUMN, LISTED, NAMED, POWER_ROLES, Heading, canonical, classify
from pytest_rfmpe.tables.grid import Row, lettered
from pytest_rfmpe.tables.header_rows import Header, has_key_column, header_at, stacked
from pytest_rfmpe.tables.options import TableOptions


class TableBlock(NamedTuple):
    """A header, with the titles above it and the rows below it."""

    titles: list[Row]
    # A header that is only repeated, as at the top of each page, is the same object.
    header: Header
    rows: list[Row]


class FoundHeader(NamedTuple):
    """A header, and how many rows of the sheet it takes up. One made of column letters takes up none."""

    header: Header
    height: int


class HeaderFinder(Protocol):
    """Tells the splitter where blocks start."""

    def find(self, rows: Sequence[Row], index: int, above: TableBlock | None) -> FoundHeader | None:
        """Return the header that starts at a row, if one does. `above` is the block so far, or None at the top."""

    def first_title(self, above: TableBlock) -> int:
        """Return the index at which a block's last rows turn into the titles of the next block."""


def split(rows: Sequence[Row], finder: HeaderFinder) -> Iterator[TableBlock]:
    """Yield the blocks of a sheet, or nothing if it has no header."""
    block, titles, index = None, list[Row](), 0
    while index < len(rows):
        if not (start := finder.find(rows, index, block)):
            (block.rows if block else titles).append(rows[index])
            index += 1
            continue
        if block:
            first_title = finder.first_title(block)
            titles = block.rows[first_title:]
            yield block._replace(rows=block.rows[:first_title])
        block = TableBlock(titles, start.header, [])
        index += start.height
    if block:
        yield block


def _canonical_cells(row: Row) -> list[str]:
    """Return a row's cells without blanks, case or spaces."""
    return [canonical(cell) for cell in row.cells if cell]


def _is_row_of(row: Row, header: Header) -> bool:
    """Return whether a row repeats one of a header's."""
    return _canonical_cells(row) in map(_canonical_cells, header.rows)


def _is_repeat(later: Header, header: Header) -> bool:
    """Return whether a later header is the same as an earlier one, or a part of it."""
    if len(later.rows) == len(header.rows):
        return [row.cells for row in later.rows] == [row.cells for row in header.rows]
    return all(_is_row_of(row, header) for row in later.rows)


class KnownHeaders:
    """Finds the headers whose words the gate knows, or the manifest names. Each serves for one sheet."""

    def __init__(self, rows: Sequence[Row], options: TableOptions) -> None:
        self._options = options
        has_columns = not all(row.has_one_text for row in rows)
        self._has_no_header = options.names_by_letter and has_columns and not has_header(rows, TableOptions())
        self._table_has_titles = False

    def find(self, rows: Sequence[Row], index: int, above: TableBlock | None) -> FoundHeader | None:
        """Return the header that starts at a row, if one does."""
        if above:
            return self._later_header(rows, index, above.header)
        self._table_has_titles = index > 0
        if self._has_no_header:
            return None if rows[index].has_one_text else FoundHeader(Header.of([lettered(rows[index:])]), 0)
        header = None if all(map(is_figure, rows[index].texts)) else header_at(rows, index, self._options)
        return header and FoundHeader(header, len(header.rows))

    def _later_header(self, rows: Sequence[Row], index: int, above: Header) -> FoundHeader | None:
        """Return a new header, or the one above if it is repeated. A row that could be data is never taken for one."""
        row = rows[index]
        # Most rows end here.
        if any(map(is_figure, reversed(row.cells))) and all(top.first not in row.cells for top in above.rows):
            return None
        header = None if self._may_be_data(row, above) else header_at(rows, index, self._options)
        if header and not self._is_lone_frequency(header):
            return FoundHeader(above if _is_repeat(header, above) else header, len(header.rows))
        return FoundHeader(above, 1) if _is_row_of(row, above) else None

    def _may_be_data(self, row: Row, above: Header) -> bool:
        """Return whether a row has a figure or a power, or starts at the left edge with no key among its headings."""
        headings = self._options.applied(stacked([], row))
        if any(map(is_figure, row.cells)) and not self._options.count_named(headings):
            return True
        if has_key_column(headings) or any(heading.rank == NAMED for heading in headings):
            return any(holds_power(cell) for cell, heading in zip(row.cells, headings, strict=True) if not heading.role)
        return any(map(holds_power, row.cells)) or row.start <= above.start

    def _is_lone_frequency(self, header: Header) -> bool:
        """Return whether all that heads powers is one frequency with no unit of power, which is more likely a value."""
        roles = (heading.role for heading in self._options.applied(header.headings))
        power_roles = [role for role in roles if role in (CHANNEL_COLUMN, LISTED, *POWER_ROLES)]
        return power_roles == [CHANNEL_COLUMN] and not any(heading.unit in POWER_UNITS for heading in header.headings)

    def first_title(self, above: TableBlock) -> int:
        """Return the index from which a block's rows are lone texts that title the next block."""
        rows, first = above.rows, len(above.rows)
        while first and is_lone_text(rows[first - 1]):
            first -= 1
        if self._table_has_titles:
            return first
        # With no empty row before it, in a table that has no titles, a lone text could be a row that lost its power.
        return next((index for index in range(first, len(rows)) if rows[index].follows_gap), len(rows))


def has_header(rows: Sequence[Row], options: TableOptions) -> bool:
    """Return whether the gate finds a header anywhere in a sheet."""
    finder = KnownHeaders(rows, options)
    return any(finder.find(rows, index, None) for index in range(len(rows)))


def _speaks_of_transmit_power(heading: Heading) -> bool:
    """Return whether a cell heads powers or is one. A sentence, a sensitivity or a negative figure does not."""
    if heading.role not in POWER_ROLES and heading.unit not in POWER_UNITS:
        return False
    is_sentence = holds_power(heading.text) and not is_figure(heading.text)
    return not (is_sentence or heading.is_received or heading.text.startswith("-"))


def may_hold_powers(rows: Sequence[Row], options: TableOptions) -> bool:
    """Return whether a sheet has a table of powers, even one that cannot be read as it stands."""
    if has_header(rows, options):
        return True
    cells = {cell for row in rows if not row.has_one_text for cell in row.cells}
    headings = (classify(cell) for cell in cells if len(cell) < 50)
    return any(map(is_figure, cells)) and any(map(_speaks_of_transmit_power, headings))


def likeliest_header(rows: Sequence[Row]) -> Row:
    """Return the row, among the first hundred, that has the most headings with a role."""
    return max(rows[:100], key=lambda row: sum(classify(cell).role is not None for cell in row.cells))


def no_header(rows: Sequence[Row], file: str) -> InputError:
    """Return the error for a sheet in which no header was found."""
    if not rows:
        return InputError("the table is empty; it needs a header and a row for each mode", Location(file, 1))
    likeliest = likeliest_header(rows)
    return InputError(
        f"found no header with a power and a band, mode or frequency (nearest: {listing(likeliest.cells, 8)}); "
        "head the columns like 'Band, Mode, Frequency (MHz), Power (dBm)', or name them with 'columns'. "
        "'rfmpe init' with this file suggests how",
        likeliest.at,
    )
