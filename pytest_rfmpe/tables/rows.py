"""The rows of a table as numbers, with blanks filled in and each cell accounted for."""

import re
from typing import NamedTuple

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import as_yaml, quote
from pytest_rfmpe.tables import cells
from pytest_rfmpe.tables.cells import PowerCell
from pytest_rfmpe.tables.column_roles import classify
from pytest_rfmpe.tables.columns import Column, Layout
from pytest_rfmpe.tables.grid import Row
from pytest_rfmpe.tables.numbers import NumberReader
from pytest_rfmpe.tables.options import ColumnMeaning, TableOptions
from pytest_rfmpe.tables.rows_above import Labels, RowsAbove

_NO_MEANING = ColumnMeaning()
# A figure under one of these shows that something is sent, whatever the maximum says.
_SENT = {"typ", "typical", "target", "nom", "nominal", "min", "minimum", "measured"}


class TableEntry(NamedTuple):
    """One power in a table, with what its row says about it. None stands for a blank or a missing column."""

    at: Location
    layout: Layout
    column: Column
    band: str | None
    # The band that a caption names, for a row that has none of its own.
    section: str | None
    # Whether that caption stands above the whole table.
    is_under_title: bool
    own_mode: str
    # What `powers` joins to it.
    column_mode: str
    antenna: str | None
    span: Span | None
    channel: str | None
    # With the tolerance of its row, if the cell has none.
    power: PowerCell
    measured_dbm: float | None
    gain_dbi: float | None
    duty: float | None
    distance_cm: float | None
    # As text, since it is read only under a cap on density; and whether it is the row's own.
    bandwidth: tuple[str, bool] | None
    labels: Labels

    @property
    def mode(self) -> str | None:
        return f"{self.own_mode} {self.column_mode}".strip() or None

    @property
    def form(self) -> str:
        return self.power.form or self.column.form


class RowReader:
    def __init__(self, layout: Layout, options: TableOptions, values: NumberReader, context: RowsAbove) -> None:
        self.context = context
        self._layout = layout
        self._roles = layout.roles
        self._options = options
        self._values = values
        self._unit = layout.unit
        self._bandwidth = layout.bandwidth
        self._witnesses = [
            column
            for column in (*layout.ignored, *layout.unread, *layout.roles.values())
            if _SENT & set(column.heading.words) and column.heading.unit in (None, *quantities.POWER_UNITS)
        ]

        # Typical and target figures that are ignored in favour of one maximum.
        self._targets = [
            column
            for column in (layout.ignored if len(layout.powers) == 1 and layout.powers[0].form == "power" else ())
            if (own := layout.header.headings[column.position]).role == "power" and own.is_target
            if {"max", "maximum"} & set(layout.powers[0].heading.words)
        ]

    def entries(self, row: Row) -> list[TableEntry]:
        """The context must have taken the row in."""
        context, value = self.context, self._values.read
        self._values.check_shape(row, self._layout)
        band, mode = context.name("band"), context.name("mode")
        powers = self._powers(row)
        if not powers:
            return []
        channel = self._values.text(row, self._roles.get("channel"))
        antenna = self._values.text(*context.cell("antenna"))
        span = value(*context.cell("frequency"), cells.span)
        gain_dbi = value(*context.cell("gain"), quantities.gain_dbi)
        if gain_dbi is None and "gain" in self._roles:
            raise InputError("the gain is blank, and no row of this band above gives one; fill it in")
        tolerance_db = value(row, self._roles.get("tolerance"), cells.tolerance_db)
        measured_dbm = value(row, self._roles.get("measured"), quantities.power_dbm)
        duty = value(row, self._roles.get("duty"), quantities.duty)
        distance_cm = value(row, self._roles.get("distance"), quantities.distance_cm)
        bandwidth = None
        if self._bandwidth and (width := context.described(self._bandwidth)):
            bandwidth = (width, bool(row.cell(self._bandwidth.position)))
        # One reading in a wide row belongs to its highest channel.
        highest = max(powers, key=lambda found: found[1].stated_dbm)[0]
        entries = []
        for column, power in powers:
            if tolerance_db is not None and power.tolerance_db is None:
                power = power._replace(tolerance_db=tolerance_db)
            elif tolerance_db is not None and tolerance_db > (power.tolerance_db or 0):
                raise InputError("the tolerance column is above the tolerance typed with the power; keep one of them")
            slot, labels, meaning = column.heading.channel, context.labels, _NO_MEANING
            if column.heading.role == "powers":
                meaning, labels = self._options.powers[column.heading.text], (*labels, ("column", column.name))
            entry = TableEntry(
                row.place_of(column.position), self._layout, column, meaning.band or band, context.section,
                context.is_under_title, mode or "", meaning.mode or "",
                meaning.antenna or antenna or None,
                slot if isinstance(slot, Span) else span, str(slot) if isinstance(slot, int) else channel or None,
                power, measured_dbm if column is highest else None, gain_dbi, duty, distance_cm, bandwidth, labels,
            )  # fmt: skip
            entries.append(entry)
        self._values.check_twins(row, self._layout, tolerance_db)
        return entries

    def _powers(self, row: Row) -> list[tuple[Column, PowerCell]]:
        powers, is_silent = [], False
        for column in self._layout.powers:
            source, text = row, self._values.text(row, column)
            if not text and self._options.blank == "above":
                source = self.context.above(column) or row
                text = source.cell(column.position)
            if not text and self._options.blank != "unused":
                raise InputError(
                    f"the power under {quote(column.name)} is blank; write it, or 'off' if nothing is sent. "
                    "For merged cells, write 'blank: above' beside the table's 'file'",
                    row.place_of(column.position),
                )
            word = "" if text[:1].isdigit() else cells.folded(text)
            if not text or word in cells.OFF or (self._options.blank and word in cells.ABSENT):
                is_silent |= word not in ("off", "disabled")
                self._values.refuse_lone_twin(row, column, self._layout)
            elif power := self._values.read(source, self._with_unit(column), cells.power):
                self._check_form(power, column)
                powers.append((column, power))
        if is_silent and not powers:
            self._refuse_sent(row)
        if self._targets and powers:
            self._refuse_stale(row, *powers[0])
        return powers

    def _with_unit(self, column: Column) -> Column:
        if not self._unit or not (text := self.context.described(self._unit)):
            return column
        unit, own = classify(text).unit, column.heading.unit
        if own and unit in quantities.POWER_UNITS and unit != own:
            raise InputError(f"{quote(column.name)} and the row's unit {quote(text)} disagree; mend one of them")
        return column if own else column._replace(heading=column.heading._replace(unit=unit or cells.folded(text)))

    def _check_form(self, power: PowerCell, column: Column) -> None:
        if (form := self.context.other_role) == "tolerance":
            raise InputError(
                "the row gives a tolerance, not a power; state it as 'tolerance', and leave it out with 'where'"
            )
        if form and column.form == "power" and not power.form:
            raise InputError(
                f"the row says {form.upper()}, and {quote(column.name)} is read as conducted; "
                f"read such rows as a second table, with 'where' and 'columns: {{{form}: {as_yaml(column.name)}}}'"
            )

    def _refuse_stale(self, row: Row, read: Column, power: PowerCell) -> None:
        for column in self._targets:
            cell, unit = row.cell(column.position), column.heading.unit or self._with_unit(read).heading.unit
            try:
                above_db = cells.power(cell, unit).stated_dbm - power.maximum_dbm
            except InputError:
                continue
            if above_db > (0.01 if unit == "dbm" else 0.01 + cells.rounding_db(cell, True)):
                raise InputError(f"{quote(cell)} under {quote(column.name)} is above the maximum; mend one of them")

    def _refuse_sent(self, row: Row) -> None:
        for column in self._witnesses:
            if re.search("[0-9]", cell := row.cell(column.position)) and cells.holds_power(cell):
                raise InputError(
                    f"the row has no power, but {quote(column.name)} says {quote(cell)}, so something is sent; "
                    "write its maximum, or read both columns with 'powers'"
                )
