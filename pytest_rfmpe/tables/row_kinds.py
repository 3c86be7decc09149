"""Tells rows of data from notes, captions and totals.

A row that may be data with an empty power cell is never skipped. It is read as data, and so reported as an error.
"""

import re
from collections.abc import Sequence
from typing import Literal

from pytest_rfmpe.core.physics import decibels
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables import cells, prose
from pytest_rfmpe.tables.column_roles import KEY_ROLES, ROLES
from pytest_rfmpe.tables.columns import Column, Layout
from pytest_rfmpe.tables.formats.content import STRUCK
from pytest_rfmpe.tables.grid import Row
from pytest_rfmpe.tables.header_rows import lists_channels

# A caption heads the rows below it, and a note does not.
RowKind = Literal["data", "note", "caption", "caption or data"]

_OTHER_SEPARATOR = re.compile(r"[;,|\t] ?[+-]?[0-9]{1,2}(?:\.[0-9]+)? ?(?:[;|\t]|,[0-9]|$)")
_ENDS_IN_FIGURE = re.compile(r"(.*\S) +[+-]?[0-9]{1,2}(?:[.,][0-9]+)?")
_TAKES_NUMBER = re.compile(
    r"(?i)\b(?:band|ant(?:enna)?|chain|port|ch|channel|class|subtest|mcs|table|rev|case|wi-?fi|bt)$"
)
_TOTAL_SLACK_DB = 0.06


def next_data_rows(rows: Sequence[Row]) -> list[Row | None]:
    """Return for each row the next one below it that has several texts or a figure, or None."""
    below: list[Row | None] = []
    following = None
    for row in reversed(rows):
        below.append(following)
        if not row.has_one_text or cells.is_figure(row.first):
            following = row
    return below[::-1]


def classify_row(row: Row, below: Row | None, layout: Layout) -> RowKind:
    """Return what kind of row this is. `below` is the next row that may be data."""
    # Most rows end here. A figure of three digits or more may be a frequency, in a row that lists channels.
    cell = row.cell(layout.powers[0].position)
    if len(cell.partition(".")[0]) < 3 and cells.is_figure(cell):
        return "data"
    if row.texts == [STRUCK]:
        return "caption"
    if not row.has_one_text or cells.is_figure(row.first):
        return "note" if _is_note_in_several_cells(row, layout) else "data"
    return _classify_lone_text(row, below, layout)


def _may_have_shifted_power(row: Row, layout: Layout) -> bool:
    """Return whether a power stands in a row's column of powers, or right of it."""
    return any(cells.is_power(cell, "dbm") for cell in row.cells[layout.powers[0].position :] if cell != row.first)


def _is_note_in_several_cells(row: Row, layout: Layout) -> bool:
    """Return whether a row with several texts is a note, a list of channels, or a total that has no power."""
    power_cells = [row.cell(column.position) for column in layout.powers]
    # Where the header says which channel a column stands for, other channels need a header of their own.
    if lists_channels(row) and not any(column.heading.channel for column in layout.powers):
        return not any(cells.is_power(cell, "dbm") for cell in power_cells)
    if any(cells.holds_power(cell) and cells.folded(cell) not in cells.DASHES for cell in power_cells):
        return False
    if prose.is_note(row.first) and not _may_have_shifted_power(row, layout):
        return True
    if any(map(cells.is_figure, row.texts)):
        has_no_power = set(power_cells) <= {"", *cells.DASHES, *cells.ABSENT, row.first}
        return has_no_power and any(map(prose.is_total, row.texts))
    # A label with its text, or a sentence that was split at its commas.
    return prose.is_prose(row.first) and (row.first.endswith(":") or row.texts[-1].endswith("."))


def _is_whole_row(text: str) -> bool:
    """Return whether a text is a row of data in one cell, such as `LTE B4;QPSK;30` or `LTE B4 QPSK 30`."""
    if prose.is_note(text) or bands.named(text):
        return False
    if _OTHER_SEPARATOR.search(text[:200]):
        return True
    if not (match := _ENDS_IN_FIGURE.fullmatch(text[:200])) or _TAKES_NUMBER.search(match[1]):
        return False
    return prose.is_mode(match[1]) or bool(bands.named(match[1]))


def _classify_lone_text(row: Row, below: Row | None, layout: Layout) -> RowKind:
    """Return the kind of a row that has one text, which is not a figure."""
    text = row.first
    if _is_whole_row(text):
        return "data"
    if prose.is_note(text) or (prose.is_total(text) and " " in text):
        return "note"
    if row.cells.count(text) > 1:  # It is merged across the table.
        return "caption"
    is_in_power_column = any(column.position == row.start for column in layout.powers)
    if is_in_power_column and (row.start > layout.header.start or cells.holds_power(text)):
        return "data"
    if prose.is_prose(text):
        return "caption"
    key_positions = layout.positions(KEY_ROLES)
    if row.start in key_positions:
        return "caption" if _heads_rows_below(row, below, layout) else "caption or data"
    if row.start in layout.positions(ROLES):
        return "data"
    return "caption" if row.start < min(key_positions, default=0) else "note"


def _heads_rows_below(row: Row, below: Row | None, layout: Layout) -> bool:
    """Return whether a name, alone in a key column, surely heads the rows below and has not lost its power."""
    text, key_positions = row.first, layout.positions(KEY_ROLES)
    if below:
        is_mode_in_other_column = prose.is_mode(text) and row.start not in layout.positions(("band", "mode"))
        if not below.cell(row.start) or is_mode_in_other_column:
            return True
    if row.start > min(key_positions):
        return False
    if prose.is_mode(text):
        return False
    if prose.band_in(text) or bands.technology(text):
        return below is not None and _is_broader(text, below.cell(row.start))
    # A row that had only lost its power would still have its other keys.
    return len(key_positions) > 1


def _is_broader(name: str, below: str) -> bool:
    """Return whether a name covers the one below it, as `LTE` covers `Band 2`. `LTE B25` does not cover `LTE B2`."""
    outer, inner = bands.named(name, below) or bands.named(name, "wifi"), bands.named(below, name)
    if not (outer and inner):
        return len({bands.technology(name), bands.technology(below)} - {None}) < 2
    is_within = all(any(band.span.touches(other.span) for band in outer) for other in inner)
    is_one_band = bands.well_known(name) is not None and bands.technology(name) != "bluetooth"
    return is_within and (prose.is_mode(below) or not is_one_band)


def _is_sum(total: Row, rows: Sequence[Row], column: Column) -> bool:
    """Return whether a total's cell in a column is the sum of the rows' powers, or has no figure."""
    cell, unit = total.cell(column.position), column.heading.unit
    if not cells.holds_power(cell) or cell in cells.DASHES:
        return True
    powers = (cells.parsed(cells.power, row.cell(column.position), unit) for row in rows)
    terms_dbm = [power.stated_dbm for power in powers if power]
    # A spreadsheet's SUM adds up decibels as they stand.
    if unit == "dbm" and re.fullmatch(r"[0-9]+(?:\.[0-9]+)?", cell) and abs(float(cell) - sum(terms_dbm)) < 0.01:
        return True
    if not terms_dbm or not (stated := cells.parsed(cells.power, cell, unit)):
        return False
    error_db = abs(stated.stated_dbm - decibels(sum(10 ** (term / 10) for term in terms_dbm)))
    return error_db <= _TOTAL_SLACK_DB + cells.rounding_db(cell, is_linear="db" not in f"{unit}{cell.lower()}")


class Totals:
    """Keeps the rows since the last total, to tell a total over bands, which is skipped, from one of chains."""

    def __init__(self, layout: Layout) -> None:
        self._power_columns = layout.powers
        self._rows: list[tuple[str | None, Row]] = []

    def add(self, band: str | None, row: Row) -> None:
        """Keep a row of data with its band, unless it is a total itself."""
        if not prose.is_total(row.first):
            self._rows.append((band, row))

    def is_over_bands(self, row: Row) -> bool:
        """Return whether a row is a total that adds up rows of different bands, and not those of the last alone."""
        if not prose.is_total(row.first):
            return False
        rows, self._rows = self._rows, []
        if len({band for band, _ in rows}) < 2:
            return False
        of_last_band = [term for band, term in rows if band == rows[-1][0]]
        may_be_of_chains = len(of_last_band) > 1 and self._adds_up(row, of_last_band)
        return self._adds_up(row, [term for _, term in rows]) and not may_be_of_chains

    def _adds_up(self, total: Row, rows: Sequence[Row]) -> bool:
        """Return whether a total is the sum of the rows in every column of powers."""
        return all(_is_sum(total, rows, column) for column in self._power_columns)
