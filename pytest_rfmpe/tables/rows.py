"""Turns a row of data into entries, one for each of its powers."""

import re
from itertools import pairwise
from typing import NamedTuple

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import quote
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables import cells, prose
from pytest_rfmpe.tables.cells import PowerCell
from pytest_rfmpe.tables.column_roles import LISTED, classify
from pytest_rfmpe.tables.columns import Column, Layout
from pytest_rfmpe.tables.grid import Row
from pytest_rfmpe.tables.numbers import NumberReader, cell_text
from pytest_rfmpe.tables.options import TableOptions
from pytest_rfmpe.tables.rows_above import Labels, RowsAbove

_SMALL_NUMBER = re.compile(r"[+-]?[0-9]{1,2}(?:[.,][0-9]+)?")


class TableEntry(NamedTuple):
    """One power in a table, with what its row says about it. None stands for a blank or a missing column."""

    at: Location
    row: Row
    layout: Layout
    column: Column
    # The unit of a bare number in the power's cell.
    unit: str | None
    # With the tolerance of its row, if the cell has none.
    power: PowerCell
    band: str | None
    # The band that a caption names, for a row that has none of its own.
    section: str | None
    # Whether that caption stands above the whole table.
    is_under_title: bool
    row_mode: str
    antenna: str | None
    span: Span | None
    channel: str | None
    measured_dbm: float | None
    gain_dbi: float | None
    duty: float | None
    distance_cm: float | None
    # As text, since it is read only under a cap on density. It may be continued from a row above.
    bandwidth: str
    labels: Labels
    # What `powers` joins to the row's mode.
    column_mode: str = ""

    @property
    def mode(self) -> str | None:
        """Return the row's mode joined to its column's, or None if neither has one."""
        return f"{self.row_mode} {self.column_mode}".strip() or None

    @property
    def form(self) -> str:
        """Return `eirp`, `erp`, or `power` for a conducted one."""
        return self.power.form or self.column.form

    def technology_hint(self, radio: str = "") -> str:
        """Return the nearest text that names a technology: a label, the mode, the caption or the radio's name."""
        texts = (*(cell for _, cell in self.labels), self.mode or "", self.section or "", radio)
        return next(filter(bands.technology, texts), "")

    def bands_named(self, name: str, radio: str = "") -> tuple[bands.NamedBand, ...]:
        """Return the bands that a name stands for in this row, where `Band 2` may have `LTE` beside it."""
        return prose.bands_in(name, self.technology_hint(radio))


class CheckedPower(NamedTuple):
    """An entry as the manifest has it checked in one band. The lint rules compare the unread cells with these."""

    entry: TableEntry
    band: str
    # The band's range, or the entry's own if the band has none.
    band_span: Span
    # The entry's own tolerance, or else the one that it inherits.
    tolerance_db: float
    is_in_several_bands: bool


def _refuse_shifted_cells(row: Row, layout: Layout) -> None:
    """Raise InputError if a row is longer or shorter than its header in a way that may have moved its cells."""
    if len(row.cells) > layout.width:
        # A decimal comma splits a cell and pushes the row's last one out, which may well be blank.
        is_longest = len(row.cells) > max(len(header.cells) for header in layout.header.rows)
        has_split_decimal = any(left.lstrip("-").isdigit() and right.isdigit() for left, right in pairwise(row.cells))
        if (is_longest and has_split_decimal) or any(row.cells[layout.width :]):
            raise InputError(
                f"the row has more cells than the {layout.width} of the header; "
                "head each column, and put quotes around a cell that has a decimal comma or the separator in it"
            )
    # With a separator forgotten, the power moves left and its neighbour, often a small tolerance, takes its place.
    left_of_power = layout.powers[0].position - 1
    if 0 <= left_of_power < len(row.cells) < layout.width and _SMALL_NUMBER.fullmatch(row.cells[left_of_power]):
        raise InputError(
            f"the row has fewer cells than the {layout.width} of the header, so they may have shifted; "
            "write a separator for each column, blank ones too"
        )


def _with_tolerance(power: PowerCell, tolerance_db: float | None) -> PowerCell:
    """Return a power with its row's tolerance, unless its own cell has one that is at least as wide."""
    if tolerance_db is None:
        return power
    if power.tolerance_db is None:
        return power._replace(tolerance_db=tolerance_db)
    if tolerance_db > power.tolerance_db:
        raise InputError("the tolerance column is above the tolerance typed with the power; keep one of them")
    return power


class RowReader:
    """Reads the rows of data under one header."""

    def __init__(self, layout: Layout, options: TableOptions, numbers: NumberReader, above: RowsAbove) -> None:
        self._layout = layout
        self._options = options
        self._numbers = numbers
        self._above = above
        self._unit_column = layout.unit
        self._bandwidth_column = layout.bandwidth

    def entries(self, row: Row) -> list[TableEntry]:
        """Return an entry for each power that a row sends. RowsAbove must have taken the row already."""
        above, read, column_of = self._above, self._numbers.read, self._layout.roles.get
        _refuse_shifted_cells(row, self._layout)
        band, mode = above.band(), above.mode()
        if not (powers := self._powers(row)):
            return []
        channel = cell_text(row, column_of("channel"))
        antenna = cell_text(above.last_filled(column_of("antenna")), column_of("antenna"))
        span = read(above.last_filled(column_of("frequency")), column_of("frequency"), cells.span)
        gain_dbi = read(above.last_filled(column_of("gain")), column_of("gain"), quantities.gain_dbi)
        if gain_dbi is None and column_of("gain"):
            raise InputError("the gain is blank, and no row of this band above gives one; fill it in")
        tolerance_db = read(row, column_of("tolerance"), cells.tolerance_db)
        measured_dbm = read(row, column_of("measured"), quantities.power_dbm)
        duty = read(row, column_of("duty"), quantities.duty)
        distance_cm = read(row, column_of("distance"), quantities.distance_cm)
        bandwidth = above.continued(self._bandwidth_column) if self._bandwidth_column else ""
        # One reading in a row of several powers belongs to the highest.
        highest, _ = max(powers, key=lambda pair: pair[1].stated_dbm)
        entries = []
        for column, power in powers:
            entry = TableEntry(
                row.place_of(column.position), row, self._layout, column, self._with_unit(column).heading.unit,
                _with_tolerance(power, tolerance_db), band, above.section, above.is_under_title, mode or "",
                antenna or None, span, channel or None, measured_dbm if column is highest else None, gain_dbi, duty,
                distance_cm, bandwidth, above.labels,
            )  # fmt: skip
            entries.append(self._with_column_meaning(entry))
        return entries

    def _with_column_meaning(self, entry: TableEntry) -> TableEntry:
        """Return an entry with the channel that heads its column, and with what `powers` says of that column."""
        heading = entry.column.heading
        if isinstance(heading.channel, Span):
            entry = entry._replace(span=heading.channel)
        elif heading.channel is not None:
            entry = entry._replace(channel=str(heading.channel))
        if heading.role != LISTED:
            return entry
        meaning = self._options.powers[heading.text]
        return entry._replace(
            band=meaning.band or entry.band,
            column_mode=meaning.mode or "",
            antenna=meaning.antenna or entry.antenna,
            labels=(*entry.labels, ("column", entry.column.name)),
        )

    def _powers(self, row: Row) -> list[tuple[Column, PowerCell]]:
        """Return each column in which a row sends something, with that power."""
        powers, blank = [], self._options.blank
        for column in self._layout.powers:
            source = self._above.last_filled(column) if blank == "above" else row
            text = cell_text(source, column)
            if not text and blank != "unused":
                raise InputError(
                    f"the power under {quote(column.name)} is blank; write it, or 'off' if nothing is sent. "
                    "For merged cells, write 'blank: above' beside the table's 'file'",
                    row.place_of(column.position),
                )
            sends_nothing = cells.is_empty(text) if blank else cells.is_off(text)
            if not sends_nothing and (power := self._numbers.read(source, self._with_unit(column), cells.power)):
                powers.append((column, power))
        return powers

    def _with_unit(self, column: Column) -> Column:
        """Return a column of powers with the unit that the current row's `Unit` cell gives it."""
        if not self._unit_column or not (text := self._above.continued(self._unit_column)):
            return column
        row_unit, column_unit = classify(text).unit, column.heading.unit
        if not column_unit:
            return column._replace(heading=column.heading._replace(unit=row_unit or cells.folded(text)))
        if row_unit in quantities.POWER_UNITS and row_unit != column_unit:
            raise InputError(f"{quote(column.name)} and the row's unit {quote(text)} disagree; mend one of them")
        return column
