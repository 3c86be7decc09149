"""One table from end to end: its sheet, its range, its blocks and their rows."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError, Problems
from pytest_rfmpe.core.text import as_yaml, listing, quote, suggest
from pytest_rfmpe.tables import cells, cropping, prose, questions, row_kinds, split
from pytest_rfmpe.tables.columns import Layout, lay_out, refuse_unknown_headings
from pytest_rfmpe.tables.formats.shown import STRUCK
from pytest_rfmpe.tables.grid import Row, transposed
from pytest_rfmpe.tables.header_rows import stacked
from pytest_rfmpe.tables.numbers import NumberReader, checked
from pytest_rfmpe.tables.options import NAMED, RowFilter, TableOptions
from pytest_rfmpe.tables.row_kinds import SkippedRow, Totals, text_of
from pytest_rfmpe.tables.rows import RowReader, TableEntry
from pytest_rfmpe.tables.rows_above import RowsAbove
from pytest_rfmpe.tables.split import Block


class LoggedRow(NamedTuple):
    """A row of data, and what the reader made of it. The certified record is built from these."""

    row: Row
    layout: Layout
    cells_from_above: dict[int, str]
    # None for a row that `where` leaves out by its text.
    entries: list[TableEntry] | None


@dataclass
class ParsedTable:
    # Every row of data, if the caller asked for them.
    logged_rows: list[LoggedRow] | None = None
    # The entries that a filter on frequency left out. The manifest's reader fills this in.
    filtered_entries: list[TableEntry] = field(default_factory=list)
    layouts: list[Layout] = field(default_factory=list)
    entries: list[TableEntry] = field(default_factory=list)
    titles: list[SkippedRow] = field(default_factory=list)
    # Rows below the first header.
    skipped: list[SkippedRow] = field(default_factory=list)
    other_sheets: list[str] = field(default_factory=list)
    # Lines with figures near the range, but outside it.
    outside: list[int] = field(default_factory=list)
    # The filters on frequency, which for some rows only the manifest's bands can decide.
    by_frequency: list[RowFilter] = field(default_factory=list)

    @property
    def says_per_chain(self) -> bool:
        return any(prose.says_per_chain(one.text) for one in (*self.titles, *self.skipped))

    def notes(self) -> list[str]:
        notes, file = [], self.layouts[0].at.file
        if self.skipped:
            rows = listing(
                (f"{at.line} ({text if len(text) < 44 else text[:40] + '...'})" for at, text in self.skipped), 8
            )
            notes.append(f"Skipped in {file}, as holding no power: line{'s' * (len(self.skipped) > 1)} {rows}.")
        if self.outside:
            lines = f"line{'s' * (len(self.outside) > 1)} {listing(map(str, self.outside), 8)}"
            notes.append(f"In {file}, figures next to the range are not read: {lines}.")
        if self.other_sheets:
            notes.append(f"Sheets of {file} with no table of powers are not read: {listing(self.other_sheets, 8)}.")
        return notes

    def allowances(self) -> list[tuple[prose.NotedIncrease, SkippedRow]]:
        """The widest tolerance, and the highest other rise, that its titles, notes and headings speak of."""
        headings = (SkippedRow(layout.at, column.name) for layout in self.layouts for column in layout.powers)
        found = [
            (own, one) for one in (*self.titles, *self.skipped, *headings) if (own := prose.noted_increase(one.text))
        ]
        return list({own.is_tolerance: (own, one) for own, one in sorted(found, key=lambda pair: pair[0])}.values())


def _only_table(sheets: Sequence[list[Row]], options: TableOptions) -> list[Row]:
    tables = [rows for rows in sheets if split.may_hold_powers(rows, options)]
    if len(tables) != 1:
        names = [rows[0].at.sheet or "" for rows in tables or sheets]
        raise InputError(
            f"several sheets have {'a table of powers' if tables else 'content'} ({listing(names)}); name one, as in "
            f"'table: {{file: ..., sheet: {as_yaml(names[0])}}}', or list a table for each"
        )
    return tables[0]


class _Reader:
    def __init__(self, options: TableOptions, problems: Problems, log_rows: bool) -> None:
        self.reading = ParsedTable(logged_rows=[] if log_rows else None)
        self._options = options
        self._problems = problems
        self._values = NumberReader()
        self._seen: dict[str, dict[str, None]] = {}
        self._has_match = False

    def read(self, found: Sequence[Block]) -> None:
        refuse_unknown_headings([block.header.headings for block in found], self._options, found[0].header.rows[0].at)
        before = self._problems.count
        for _, group in groupby(found, key=lambda block: id(block.header)):
            same = list(group)
            try:
                self._blocks(same, lay_out(same[0].header, self._options))
            except InputError as error:
                self._problems.add_error(error, same[0].header.rows[0].at)
        for question in self._values.questions():
            self._problems.add_error(question, found[0].header.rows[0].at)
        if self._seen and not self._has_match and self._problems.count == before:
            has = "; ".join(f"{quote(key)} has {listing(own, 10)}" for key, own in self._seen.items())
            raise InputError(f"no row matches 'where'; {has}")
        self._refuse_unread_in_notes()

    def _blocks(self, same: Sequence[Block], layout: Layout) -> None:
        is_first = not self.reading.layouts
        self.reading.layouts.append(layout)
        if is_first:
            row_kinds.refuse_data_above(same[0].titles, layout)
        rows = [row for block in same for row in block.rows]
        for question in questions.about_columns(layout, rows):
            self._problems.add(layout.at, question)
        # The likeliest column stands in, so that the rows raise their questions in this round too.
        if not layout.powers:
            if not (likeliest := questions.likeliest_power(layout, rows)):
                return
            layout = self.reading.layouts[-1] = layout._replace(powers=[likeliest])
        for role in ("band", "antenna"):
            if role in layout.roles and any(getattr(meaning, role) for meaning in self._options.powers.values()):
                name = layout.roles[role].name
                raise InputError(f"'powers' and the column {quote(name)} both give the {role}; 'ignore' the column")
        below_top = (row for block in same for row in (*(block.titles if block is not same[0] else ()), *block.rows))
        has_captions = any(
            len({*row.cells, ""}) == 2 and prose.is_mode(row.texts[0]) and not prose.is_note(row.texts[0])
            for row in below_top
        )
        reader = RowReader(layout, self._options, self._values, RowsAbove(layout, has_captions))
        totals, filters = Totals(layout), self._filters(layout)
        for block in same:
            for row in block.titles:
                listed = self.reading.titles if is_first and block is same[0] else self.reading.skipped
                listed.append(SkippedRow(row.at, text_of(row)))
                if len(row.texts) == 1 and not prose.is_note(row.texts[0]):
                    reader.context.head(row, is_title=True, is_top=listed is self.reading.titles)
            reader.context.head_by_header(is_top=is_first and block is same[0])
            below = _next_rows(block.rows)
            for row, following in zip(block.rows, below, strict=True):
                try:
                    self._row(row, following, layout, reader, totals, filters)
                except InputError as error:
                    self._problems.add_error(error, row.at)

    def _filters(self, layout: Layout) -> list[RowFilter]:
        by_text = []
        for wanted in self._options.where:
            column = layout.filtered.get(wanted.key)
            role = column.heading.role if column else wanted.key.lower()
            if role == "frequency" and wanted.spans:
                self.reading.by_frequency += [] if wanted in self.reading.by_frequency else [wanted]
            elif column or role == "band" or role in layout.roles:
                by_text.append(wanted)
            elif role == "frequency":
                raise InputError("'where' needs frequencies with their unit, as in 'frequency: 2400-2500 MHz'")
            else:
                texts = [heading.text for heading in layout.header.headings if heading.text]
                raise InputError(
                    f"'where' names the column {quote(wanted.key)}, which is not here; {suggest(wanted.key, texts)}"
                )
        return by_text

    def _row(
        self, row: Row, below: Row | None, layout: Layout, reader: RowReader, totals: Totals, filters: list[RowFilter]
    ) -> None:
        context, blank = reader.context, self._options.blank
        kind = row_kinds.classify_row(row, below, layout)
        if kind == "doubtful":
            kind = "caption" if blank == "unused" and row.start == layout.header.rows[-1].start else None
        if kind or totals.is_over_bands(row):
            self.reading.skipped.append(SkippedRow(row.at, text_of(row)))
            if row.texts == [STRUCK]:
                context.strike(row)
            elif kind == "caption":
                context.head(row, is_title=False)
            return
        context.take(row)
        roles = layout.roles
        key = roles.get("band") or (None if context.section else roles.get("frequency"))
        if not prose.is_total(row.cells[row.start]):
            totals.add(context.described(key) if key else context.section, row)
        for wanted in filters:
            column = layout.filtered.get(wanted.key) or roles.get(wanted.key.lower())
            cell = checked(context.described(column), column) if column else ""
            if not cell and column is roles.get("band"):
                cell = context.section or ""
            self._seen.setdefault(wanted.key, {})[cell] = None
            if not cell and not wanted.is_negated:
                raise InputError(f"'where' asks for its {quote(wanted.key)}, which is blank here and above; fill it in")
            if not wanted.keeps(cell):
                self._log(row, layout, context, None)
                return
        self._has_match = True
        entries = reader.entries(row)
        self.reading.entries += entries
        self._log(row, layout, context, entries)

    def _log(self, row: Row, layout: Layout, context: RowsAbove, entries: list[TableEntry] | None) -> None:
        """Keep a row of data for the certified record, if the caller asked for that."""
        if self.reading.logged_rows is not None:
            self.reading.logged_rows.append(LoggedRow(row, layout, context.cells_from_above(), entries))

    def _refuse_unread_in_notes(self) -> None:
        entries = self.reading.entries
        lowest_dbm = min((entry.power.maximum_dbm for entry in entries), default=None)
        for at, text in self.reading.skipped if lowest_dbm is not None else ():
            if not prose.is_total(text) and any(
                power.stated_dbm > (lowest_dbm or 0) for power in cells.powers_in(text)
            ):
                message = f"{quote(text)} states a power, and is no row of the table"
                self._problems.add(at, f"{message}; make it one, or leave it out with 'range'")
        unsure = [
            column
            for layout in self.reading.layouts
            for column in layout.powers
            if column.form == "power" and column.heading.rank != NAMED and "conducted" not in column.heading.words
        ]
        for at, text in (*self.reading.titles, *self.reading.skipped) if unsure else ():
            if form := prose.radiated_form(text):
                name = as_yaml(unsure[0].name)
                message = f"{quote(text)} speaks of {form.upper()}; write 'columns: {{{form}: {name}}}'"
                self._problems.add(at, f"{message} or, if the powers are conducted, 'columns: {{power: {name}}}'")


def _next_rows(rows: Sequence[Row]) -> list[Row | None]:
    """For each row, the next one that has more than one text."""
    found: list[Row | None] = []
    following = None
    for row in reversed(rows):
        found.append(following)
        if len({*row.cells, ""}) > 2 or cells.is_figure(row.cells[row.start]):
            following = row
    return found[::-1]


def read(
    file: str, sheets: Sequence[list[Row]], options: TableOptions, problems: Problems, *, log_rows: bool = False
) -> ParsedTable:
    """Every power of a table. A bad row is reported, and reading goes on."""
    own = _only_table(sheets, options) if len(sheets) > 1 else next(iter(sheets), [])
    others = [rows[0].at.sheet or "" for rows in sheets if rows is not own]
    outside = []
    if options.area:
        outside = cropping.lines_left_out(own, options.area)
        own = cropping.within(own, options.area, options.transpose)
    # The rule below a Markdown header would part it from its sub-headings.
    rules = [row for row in own if row.is_rule]
    own = [row for row in own if not row.is_rule] if rules else own
    own = transposed(own) if options.transpose else own
    if not (found := list(split.split(own, options))):
        if own:
            likeliest = split.likeliest_header(own)
            refuse_unknown_headings([stacked([], likeliest)], options, likeliest.at)
        raise split.no_header(own, file)
    reader = _Reader(options, problems, log_rows)
    reader.read(found)
    under_headers = {row.at.line + 1 for block in found for row in block.header.rows}
    top = min(under_headers)
    reader.reading.skipped += [
        SkippedRow(row.at, text_of(row)) for row in rules if row.at.line > top and row.at.line not in under_headers
    ]
    reader.reading.skipped.sort(key=lambda one: one.at.line)
    reader.reading.other_sheets, reader.reading.outside = others, outside
    return reader.reading
