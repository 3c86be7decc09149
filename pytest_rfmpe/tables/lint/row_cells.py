"""Lint rules for the unread cells of a row that was read."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import as_yaml, quote
from pytest_rfmpe.tables import cells, vocabulary
from pytest_rfmpe.tables.column_roles import classify
from pytest_rfmpe.tables.columns import Column, Layout
from pytest_rfmpe.tables.grid import Row, letters
from pytest_rfmpe.tables.rows import CheckedPower, TableEntry
from pytest_rfmpe.tables.rows_above import CAPTION
from pytest_rfmpe.tables.unread import ReadRow, Unread
from pytest_rfmpe.words import MAXIMUM

# A figure in two units is often worked out from a third with more digits, or from one that was rounded once more.
_DUPLICATE_SLACK_DB = 0.05
_TARGET_SLACK_DB = 0.01
_MAY_BE_TOLERANCE = re.compile(r"(?i)tol|±|差")


def _by_layout(unread: Unread) -> Iterator[tuple[Layout, list[ReadRow]]]:
    """Yield each layout with the rows that were read under it."""
    for _, group in groupby(unread.read_rows, key=lambda read: id(read.layout)):
        rows = list(group)
        yield rows[0].layout, rows


def cell_has_no_heading(unread: Unread, powers: Sequence[CheckedPower]) -> Iterator[InputError]:
    """Report a cell in a column with no heading. The row numbers that data tools write in column A pass."""
    for row, layout, _ in unread.read_rows:
        for position, heading, _ in layout.unread:
            cell = "" if heading.text else row.cell(position)
            if cell and not (position == 0 and cell.isdigit() and not layout.has_channel_columns):
                yield InputError(
                    f"{quote(cell)} stands in a column with no heading; "
                    f"give it one, or name it as 'column {letters(position)}' under 'columns' or 'ignore'",
                    row.at,
                )


@lru_cache(maxsize=1024)
def _role_of_label(label: str) -> str | None:
    """Return `eirp`, `erp` or `tolerance` if a row's label would head a column of that role."""
    # Classifying is slow, and a long table has many distinct labels.
    may_have_role = _MAY_BE_TOLERANCE.search(label) or vocabulary.EIRP_OR_ERP.search(label)
    role = classify(label).role if may_have_role else None
    return role if role in ("eirp", "erp", "tolerance") else None


def _role_of_row(entry: TableEntry) -> str | None:
    """Return `eirp`, `erp` or `tolerance` if a row's band, its mode or another label of it says just that."""
    labels = [cell for name, cell in entry.labels if name not in (CAPTION, "column")]
    return next(filter(None, map(_role_of_label, (*labels, entry.row_mode, entry.band or ""))), None)


def row_is_not_conducted_power(unread: Unread, powers: Sequence[CheckedPower]) -> Iterator[InputError]:
    """Report a row labelled `Tolerance`, and one labelled `EIRP` or `ERP` whose figure is read as conducted."""
    for row, _, entries in unread.read_rows:
        role = _role_of_row(entries[0]) if entries else None
        if role == "tolerance":
            message = "the row gives a tolerance, not a power; state it as 'tolerance', and leave it out with 'where'"
            yield InputError(message, row.at)
        elif role and (conducted := [entry.column.name for entry in entries if entry.form == "power"]):
            yield InputError(
                f"the row says {role.upper()}, and {quote(conducted[0])} is read as conducted; read such rows as a "
                f"second table, with 'where' and 'columns: {{{role}: {as_yaml(conducted[0])}}}'",
                row.at,
            )


def duplicates_disagree(row: Row, decibel: Column, linear: Column, tolerance_db: float = 0.0) -> bool:
    """Return whether a figure in decibels and its duplicate in mW or as a numeric gain differ by more than rounding.

    The duplicate may include the tolerance. A cell that is not a number disagrees with nothing.
    """
    decibel_cell, linear_cell = row.cell(decibel.position), row.cell(linear.position)
    try:
        if linear.heading.unit == "numeric":
            figures_db = [quantities.gain_dbi(decibel_cell, decibel.heading.unit)]
            linear_db = quantities.gain_dbi(linear_cell, "numeric")
        else:
            power = cells.power(decibel_cell, decibel.heading.unit)
            figures_db = [power.stated_dbm, power.maximum_dbm, power.stated_dbm + tolerance_db]
            linear_db = cells.power(linear_cell, linear.heading.unit).stated_dbm
    except InputError:
        return False
    slack_db = cells.rounding_db(linear_cell, is_linear=True) + _DUPLICATE_SLACK_DB
    rounding_db = cells.rounding_db(decibel_cell, is_linear=False)
    # The figure in decibels is the one that is read, so it may not have been rounded down by much.
    lowest_db, highest_db = -min(rounding_db, _DUPLICATE_SLACK_DB) - slack_db, rounding_db + slack_db
    return not any(lowest_db <= figure_db - linear_db <= highest_db for figure_db in figures_db)


def units_disagree(unread: Unread, powers: Sequence[CheckedPower]) -> Iterator[InputError]:
    """Report a figure in dBm or dBi whose duplicate in another unit says something else."""
    for row, layout, entries in unread.read_rows:
        for decibel, linear in layout.unit_duplicates if entries else ():
            if duplicates_disagree(row, decibel, linear, entries[0].power.tolerance_db or 0.0):
                yield InputError(
                    f"{quote(row.cell(decibel.position))} under {quote(decibel.name)} and "
                    f"{quote(row.cell(linear.position))} under {quote(linear.name)} disagree by more than rounding; "
                    "mend one of them, or 'ignore' the column that is wrong",
                    row.at,
                )


def only_duplicate_has_power(unread: Unread, powers: Sequence[CheckedPower]) -> Iterator[InputError]:
    """Report a row that sends nothing by its column in dBm, but has a figure other than 0 in its column in mW."""
    for row, layout, entries in unread.read_rows:
        for decibel, linear in layout.unit_duplicates:
            is_silent = decibel in layout.powers and all(entry.column != decibel for entry in entries)
            if is_silent and cells.is_figure(cell := row.cell(linear.position)) and cell.strip("0.,"):
                message = f"{quote(decibel.name)} has no power, but {quote(linear.name)} has; mend one of them"
                yield InputError(message, row.at)


def _shows_sending(column: Column, row: Row) -> bool:
    """Return whether a row has a typical, target, minimum or measured power in a column."""
    heading, cell = column.heading, row.cell(column.position)
    heads_powers = heading.has(vocabulary.SENT) and heading.unit in (None, *quantities.POWER_UNITS)
    return heads_powers and re.search("[0-9]", cell) is not None and cells.holds_power(cell)


def silent_row_has_figure(unread: Unread, powers: Sequence[CheckedPower]) -> Iterator[InputError]:
    """Report a row whose maximum is a dash or a blank, beside a figure that shows that something is sent."""
    for row, layout, entries in unread.read_rows:
        if entries or all(cells.folded(row.cell(column.position)) in cells.SWITCHED_OFF for column in layout.powers):
            continue
        columns = (*layout.ignored, *layout.unread, *layout.roles.values())
        if column := next((column for column in columns if _shows_sending(column, row)), None):
            yield InputError(
                f"the row has no power, but {quote(column.name)} says {quote(row.cell(column.position))}, so something "
                "is sent; write its maximum, or read both columns with 'powers'",
                row.at,
            )


def _ignored_targets(layout: Layout) -> list[Column]:
    """Return the columns of typical or target powers that are ignored in favour of one conducted maximum."""
    maximum, *others = layout.powers
    if others or maximum.form != "power" or not maximum.heading.has(MAXIMUM):
        return []
    as_written = layout.header.headings
    return [
        column for column in layout.ignored if as_written[column.position].role == "power" and column.heading.is_target
    ]


def _is_above(cell: str, unit: str | None, maximum_dbm: float) -> bool:
    """Return whether a cell is a power that lies above a maximum by more than rounding."""
    if not (power := cells.parsed(cells.power, cell, unit)):
        return False
    rounding_db = 0.0 if unit == "dbm" else cells.rounding_db(cell, is_linear=True)
    return power.stated_dbm - maximum_dbm > _TARGET_SLACK_DB + rounding_db


def target_above_maximum(unread: Unread, powers: Sequence[CheckedPower]) -> Iterator[InputError]:
    """Report an ignored target above the maximum that is read, which suggests that only the target was revised."""
    for layout, rows in _by_layout(unread):
        for column in _ignored_targets(layout):
            for row, _, entries in rows:
                cell = row.cell(column.position)
                if any(_is_above(cell, column.heading.unit or e.unit, e.power.maximum_dbm) for e in entries):
                    message = f"{quote(cell)} under {quote(column.name)} is above the maximum; mend one of them"
                    yield InputError(message, row.at)
