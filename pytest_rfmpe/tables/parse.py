"""Reads one table from end to end: picks its sheet and range, splits it into blocks, and reads each row."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError, Problems
from pytest_rfmpe.core.quantities import POWER_UNITS
from pytest_rfmpe.core.text import as_yaml, listing, quote, suggest
from pytest_rfmpe.tables import advice, prose, row_kinds, split
from pytest_rfmpe.tables.columns import Column, Layout, lay_out, refuse_unknown_headings
from pytest_rfmpe.tables.formats.content import STRUCK
from pytest_rfmpe.tables.grid import Row, transposed
from pytest_rfmpe.tables.header_rows import stacked
from pytest_rfmpe.tables.numbers import NumberReader, cell_text
from pytest_rfmpe.tables.options import RowFilter, TableOptions
from pytest_rfmpe.tables.row_kinds import Totals
from pytest_rfmpe.tables.rows import RowReader, TableEntry
from pytest_rfmpe.tables.rows_above import RowsAbove
from pytest_rfmpe.tables.split import TableBlock
from pytest_rfmpe.tables.unread import Body, ReadRow, Unread


class LoggedRow(NamedTuple):
    """A row of data, and what the reader made of it. The certified record is built from these."""

    row: Row
    layout: Layout
    cells_from_above: dict[int, str]
    # None for a row that `where` leaves out by its text.
    entries: list[TableEntry] | None


@dataclass
class ParsedTable:
    """The powers of a table, and the account of all that was not read."""

    unread: Unread = field(default_factory=Unread)
    layouts: list[Layout] = field(default_factory=list)
    entries: list[TableEntry] = field(default_factory=list)
    # The filters on frequency, which for some rows only the manifest's bands can decide.
    frequency_filters: list[RowFilter] = field(default_factory=list)
    # The entries that those filters left out. The manifest's reader fills this in.
    filtered_entries: list[TableEntry] = field(default_factory=list)
    # Every row of data, if the caller asked for them.
    logged_rows: list[LoggedRow] | None = None

    def unread_rows(self) -> list[Row]:
        """Return every row of the sheet that gave neither a heading nor a power, apart from drawn rules."""
        used = {entry.at for entry in self.entries}
        for layout in self.layouts:
            top = layout.header.rows[0]
            used.update(row.at for row in layout.header.rows)
            used.update(map(top.place_of, range(len(top.lines))))
        return [row for row in self.unread.sheet if row.at not in used and not row.is_rule]


def _stand_in_power(layout: Layout, rows: Sequence[Row]) -> Column | None:
    """Return an unread column that has a power in every row, and so would add no errors of its own."""
    data_rows = [row for row in rows if len(row.texts) > 1]
    columns = (column for column in layout.unread if column.heading.unit in POWER_UNITS)
    return next((c for c in columns if all(math.isfinite(c.maximum_dbm(row)) for row in data_rows)), None)


def _captions_name_modes(blocks: Sequence[TableBlock]) -> bool:
    """Return whether any caption below the first header names a mode."""
    rows = [*blocks[0].rows, *(row for block in blocks[1:] for row in (*block.titles, *block.rows))]
    return any(row.has_one_text and prose.is_mode(row.first) and not prose.is_note(row.first) for row in rows)


class _TableReader:
    """Reads the blocks of one table into a ParsedTable. It reports a bad row, and goes on."""

    def __init__(self, table: ParsedTable, problems: Problems) -> None:
        self._table = table
        self._unread = table.unread
        self._options = table.unread.options
        self._problems = problems
        self._numbers = NumberReader()
        # By each key of `where`, the cells that it was compared with.
        self._compared_cells: dict[str, dict[str, None]] = {}
        self._has_kept_row = False

    def read(self, blocks: Sequence[TableBlock]) -> None:
        """Read every block. Raise InputError if the manifest names a missing column, or `where` keeps no row."""
        top, errors_before = blocks[0].header.at, self._problems.count
        refuse_unknown_headings([block.header.headings for block in blocks], self._options, top)
        for _, group in groupby(blocks, key=lambda block: id(block.header)):
            pages = list(group)
            try:
                self._read_under_header(pages)
            except InputError as error:
                self._problems.add_error(error, pages[0].header.at)
        for number_error in self._numbers.errors():
            self._problems.add_error(number_error, top)
        if self._compared_cells and not self._has_kept_row and self._problems.count == errors_before:
            seen = "; ".join(f"{quote(key)} has {listing(texts, 10)}" for key, texts in self._compared_cells.items())
            raise InputError(f"no row matches 'where'; {seen}")

    def _read_under_header(self, blocks: Sequence[TableBlock]) -> None:
        """Read the blocks that repeat one header."""
        is_first_header = not self._unread.bodies
        if not (layout := self._lay_out(blocks)):
            return
        above = RowsAbove(layout, _captions_name_modes(blocks))
        reader, totals = RowReader(layout, self._options, self._numbers, above), Totals(layout)
        text_filters = [wanted for wanted in self._options.where if self._is_by_text(wanted, layout)]
        for block in blocks:
            self._take_titles(block, above, is_first_header and block is blocks[0])
            for row, below in zip(block.rows, row_kinds.next_data_rows(block.rows), strict=True):
                try:
                    if not self._skips(row, below, layout, above, totals):
                        entries = reader.entries(row) if self._keeps(text_filters, layout, above) else None
                        self._add(row, layout, above, entries)
                except InputError as error:
                    self._problems.add_error(error, row.at)

    def _lay_out(self, blocks: Sequence[TableBlock]) -> Layout | None:
        """Return the roles of a header's columns, or None if none can be read as the power."""
        layout = lay_out(blocks[0].header, self._options)
        rows = [row for block in blocks for row in block.rows]
        self._unread.bodies.append(Body(layout, rows))
        if not layout.powers:
            self._problems.add(layout.at, advice.no_power_column(layout, rows))
            # Go on with the best candidate, so that errors in the rows are reported in the same run.
            if stand_in := _stand_in_power(layout, rows):
                layout = layout._replace(powers=[stand_in])
        self._table.layouts.append(layout)
        if not layout.powers:
            return None
        for role in ("band", "antenna"):
            if role in layout.roles and any(getattr(meaning, role) for meaning in self._options.powers.values()):
                name = layout.roles[role].name
                raise InputError(f"'powers' and the column {quote(name)} both give the {role}; 'ignore' the column")
        return layout

    def _is_by_text(self, wanted: RowFilter, layout: Layout) -> bool:
        """Return whether a filter compares cells. One that compares frequencies is kept for the manifest's reader."""
        column = layout.filtered.get(wanted.key)
        role = column.heading.role if column else wanted.key.lower()
        if role == "frequency" and wanted.spans:
            if wanted not in self._table.frequency_filters:
                self._table.frequency_filters.append(wanted)
            return False
        if column or role == "band" or role in layout.roles:
            return True
        if role == "frequency":
            raise InputError("'where' needs frequencies with their unit, as in 'frequency: 2400-2500 MHz'")
        suggestion = suggest(wanted.key, [heading.text for heading in layout.header.headings if heading.text])
        raise InputError(f"'where' names the column {quote(wanted.key)}, which is not here; {suggestion}")

    def _take_titles(self, block: TableBlock, above: RowsAbove, is_top: bool) -> None:
        """List a block's titles as unread, and let them and its header name the band of its rows."""
        (self._unread.titles if is_top else self._unread.skipped_rows).extend(block.titles)
        for row in block.titles:
            if row.has_one_text and not prose.is_note(row.first):
                above.take_title(row, heads_whole_table=is_top)
        above.take_header(heads_whole_table=is_top)

    def _skips(self, row: Row, below: Row | None, layout: Layout, above: RowsAbove, totals: Totals) -> bool:
        """Move `above` and `totals` on to a row. Return True, and list the row as unread, if it is not data."""
        kind = row_kinds.classify_row(row, below, layout)
        if kind == "caption or data":
            # Where a blank power means that nothing is sent, no power is lost by taking the row for a caption.
            kind = "caption" if self._options.blank == "unused" and row.start == layout.header.start else "data"
        if kind == "data" and not totals.is_over_bands(row):
            above.take_data(row)
            band_column = layout.roles.get("band") or (None if above.section else layout.roles.get("frequency"))
            totals.add(above.continued(band_column) if band_column else above.section, row)
            return False
        self._unread.skipped_rows.append(row)
        if row.texts == [STRUCK]:
            above.take_struck_out(row)
        elif kind == "caption":
            above.take_caption(row)
        return True

    def _keeps(self, filters: Sequence[RowFilter], layout: Layout, above: RowsAbove) -> bool:
        """Return whether `where` keeps the current row."""
        for wanted in filters:
            column = layout.filtered.get(wanted.key) or layout.roles.get(wanted.key.lower())
            cell = cell_text(above.last_filled(column), column)
            if not cell and column is layout.roles.get("band"):
                cell = above.section or ""
            self._compared_cells.setdefault(wanted.key, {})[cell] = None
            if not cell and not wanted.is_negated:
                raise InputError(f"'where' asks for its {quote(wanted.key)}, which is blank here and above; fill it in")
            if not wanted.keeps(cell):
                return False
        self._has_kept_row = True
        return True

    def _add(self, row: Row, layout: Layout, above: RowsAbove, entries: list[TableEntry] | None) -> None:
        """Keep a row's entries for the checks and the lint rules, and log the row for the record if that was asked.

        `entries` is None if `where` leaves the row out, and then it is only logged.
        """
        if entries is not None:
            self._table.entries += entries
            self._unread.read_rows.append(ReadRow(row, layout, entries))
        if self._table.logged_rows is not None:
            self._table.logged_rows.append(LoggedRow(row, layout, above.cells_from_above(), entries))


def _only_table(sheets: Sequence[list[Row]], options: TableOptions) -> list[Row]:
    """Return the one sheet that has a table of powers. Raise InputError if that is not clear."""
    if len(sheets) < 2:
        return next(iter(sheets), [])
    tables = [rows for rows in sheets if split.may_hold_powers(rows, options)]
    if len(tables) != 1:
        names = [rows[0].at.sheet or "" for rows in tables or sheets]
        raise InputError(
            f"several sheets have {'a table of powers' if tables else 'content'} ({listing(names)}); name one, as in "
            f"'table: {{file: ..., sheet: {as_yaml(names[0])}}}', or list a table for each"
        )
    return tables[0]


def _blocks(file: str, rows: Sequence[Row], options: TableOptions) -> list[TableBlock]:
    """Return the blocks of a table. Raise InputError if it has no header."""
    # The rule below a Markdown header would separate it from its sub-headings.
    rows = [row for row in rows if not row.is_rule]
    rows = transposed(rows) if options.transpose else rows
    if blocks := list(split.split(rows, split.KnownHeaders(rows, options))):
        return blocks
    if rows:
        likeliest = split.likeliest_header(rows)
        refuse_unknown_headings([stacked([], likeliest)], options, likeliest.at)
    raise split.no_header(rows, file)


def read(
    file: str, sheets: Sequence[list[Row]], options: TableOptions, problems: Problems, *, log_rows: bool = False
) -> ParsedTable:
    """Return every power of a table. Bad rows are added to `problems`, and a table that has no header raises."""
    rows = sheet = _only_table(sheets, options)
    if options.area and not (rows := list(filter(options.area.spans, options.area.cut_all(sheet)))):
        raise InputError(f"the range {options.area} is empty; mend it")
    blocks = _blocks(file, rows, options)
    unread = Unread(options, sheet, [other[0].at.sheet or "" for other in sheets if other is not sheet])
    table = ParsedTable(unread, logged_rows=[] if log_rows else None)
    _TableReader(table, problems).read(blocks)
    underlines = {row.at.line + 1 for block in blocks for row in block.header.rows}
    rules = (row for row in rows if row.is_rule and row.at.line > min(underlines) and row.at.line not in underlines)
    unread.skipped_rows = sorted((*unread.skipped_rows, *rules), key=lambda row: row.at.line)
    return table
