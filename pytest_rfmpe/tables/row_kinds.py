"""Rows that hold no power: titles, notes, captions and totals. What could be a row that lost its power is none."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.physics import decibels
from pytest_rfmpe.core.quantities import POWER_UNITS
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables import cells, prose
from pytest_rfmpe.tables.column_roles import KEY_ROLES, POWER_ROLES, classify
from pytest_rfmpe.tables.columns import Layout
from pytest_rfmpe.tables.formats.shown import STRUCK
from pytest_rfmpe.tables.grid import Row
from pytest_rfmpe.tables.header_rows import lists_channels

# A caption heads the rows below it. One that is `doubtful` may as well be a row that lost its power.
Kind = Literal["note", "caption", "doubtful"]

# A row that was pasted into one cell, or saved with another separator.
_RUN_TOGETHER = re.compile(r"[;,|\t] ?[+-]?[0-9]{1,2}(?:\.[0-9]+)? ?(?:[;|\t]|,[0-9]|$)")
_LAST_FIGURE = re.compile(r"(.*\S) +[+-]?[0-9]{1,2}(?:[.,][0-9]+)?")
_NUMBERED = re.compile(r"(?i)\b(?:band|ant(?:enna)?|chain|port|ch|channel|class|subtest|mcs|table|rev|case|wi-?fi|bt)$")
_TOTAL_SLACK_DB = 0.06


class SkippedRow(NamedTuple):
    at: Location
    text: str


def text_of(row: Row) -> str:
    return " ".join(row.texts)


def _is_run_together(text: str) -> bool:
    if prose.is_note(text) or bands.named(text):
        return False
    before = _LAST_FIGURE.fullmatch(text[:200])
    is_named = before and not _NUMBERED.search(before[1]) and (prose.is_mode(before[1]) or bands.named(before[1]))
    return bool(is_named or _RUN_TOGETHER.search(text[:200]))


def _heads(text: str, below: str) -> bool:
    """Whether a name, alone in its row, is a broader one than that below it in the same column."""
    if prose.is_mode(text):
        return False
    outer, inner = bands.named(text, below) or bands.named(text, "wifi"), bands.named(below, text)
    if outer and inner:
        return all(any(band.span.touches(other.span) for band in outer) for other in inner) and (
            prose.is_mode(below) or bands.well_known(text) is None or bands.technology(text) == "bluetooth"
        )
    return len({bands.technology(text), bands.technology(below)} - {None}) < 2


def classify_row(row: Row, below: Row | None, layout: Layout) -> Kind | None:
    """What a row is, if it holds no power. `below` is the next row that may."""
    # Most rows end here.
    if (cell := row.cell(layout.powers[0].position)) and len(cell.partition(".")[0]) < 3 and cells.is_figure(cell):
        return None
    texts, first = row.texts, row.cells[row.start]
    if texts == [STRUCK]:
        return "caption"
    powers = [row.cell(column.position) for column in layout.powers]
    if len(texts) > 1 or cells.is_figure(first):
        # Where the header says which channel a column stands for, other channels need a header of their own.
        if lists_channels(row) and not any(column.heading.channel for column in layout.powers):
            return None if any(_is_power(cell, "dbm") for cell in powers) else "note"
        if any(cells.holds_power(cell) and cells.folded(cell) not in cells.DASHES for cell in powers):
            return None
        has_figure = any(map(cells.is_figure, texts))
        is_total = any(map(prose.is_total, texts)) and set(powers) <= {"", *cells.DASHES, *cells.ABSENT, first}
        may_have_shifted = any(
            _is_power(cell, "dbm") for cell in row.cells[layout.powers[0].position :] if cell != first
        )
        is_note = (prose.is_note(first) and not may_have_shifted) or (
            prose.is_prose(first) and not has_figure and (first[-1] == ":" or texts[-1][-1] == ".")
        )
        return "note" if is_note or (is_total and has_figure) else None
    if _is_run_together(first):
        return None
    if prose.is_note(first) or (prose.is_total(first) and " " in first):
        return "note"
    is_merged = row.cells.count(first) > 1
    if any(powers) and not is_merged and (row.start > layout.header.rows[-1].start or cells.holds_power(first)):
        return None
    keys = [column.position for role, column in layout.roles.items() if role in KEY_ROLES]
    if is_merged or prose.is_prose(first):
        return "caption"
    if row.start not in keys:
        is_read = any(column.position == row.start for column in layout.roles.values())
        return None if is_read else "caption" if row.start < min(keys, default=0) else "note"
    naming = [column.position for role, column in layout.roles.items() if role in ("band", "mode")]
    if (below and not below.cell(row.start)) or (below and row.start not in naming and prose.is_mode(first)):
        return "caption"
    is_name = prose.band_in(first) or bands.technology(first) or prose.is_mode(first)
    if row.start > min(keys) or (is_name and not (below and _heads(first, below.cell(row.start)))):
        return "doubtful"
    return "caption" if is_name or len(keys) > 1 else "doubtful"


def refuse_data_above(titles: Sequence[Row], layout: Layout) -> None:
    """Titles are skipped, so none may be a row of this table or of another one above it."""
    under_headings = False
    for row in titles:
        lead = classify(row.cells[row.start])
        # Such as `Separation distance (cm), 20`.
        is_setting = (
            lead.role not in (None, "channel_column", "measured", "band", "mode", *POWER_ROLES) and len(row.texts) < 4
        )
        if len(row.texts) < 2 or (is_setting and not any(map(cells.powers_in, row.texts))):
            continue
        if (
            any(_is_power(cell, "dbm" if under_headings else None) for cell in row.cells)
            or any(_is_power(row.cell(column.position), column.heading.unit) for column in layout.powers)
            or sum(map(cells.is_figure, row.cells)) > 2
        ):
            raise InputError(
                f"this looks like data, but the header is on line {layout.at.line}; move it below the header, "
                "leave it out with 'range' or, if it is a title, put it in one cell",
                row.at,
            )
        under_headings |= any(heading.role or heading.unit in POWER_UNITS for heading in map(classify, row.cells))


def _is_power(cell: str, unit: str | None) -> bool:
    with suppress(InputError):
        return bool(cells.power(cell, unit))
    return False


@dataclass
class Totals:
    """The rows since the last total, which tell a total over bands from a total of chains."""

    layout: Layout
    _rows: list[tuple[object, Row]] = field(default_factory=list)

    def add(self, band: object, row: Row) -> None:
        self._rows.append((band, row))

    def is_over_bands(self, row: Row) -> bool:
        """Whether a row is a total, and adds up rows of different bands and not those of the last alone."""
        if not prose.is_total(row.cells[row.start]):
            return False
        rows, self._rows = self._rows, []
        if len({band for band, _ in rows}) < 2:
            return False
        last = [one for band, one in rows if band == rows[-1][0]]
        return self._adds_up(row, [one for _, one in rows]) and not (len(last) > 1 and self._adds_up(row, last))

    def _adds_up(self, total: Row, rows: list[Row]) -> bool:
        for column in self.layout.powers:
            cell, unit = total.cell(column.position), column.heading.unit
            terms = [
                cells.power(one.cell(column.position), unit).stated_dbm
                for one in rows
                if _is_power(one.cell(column.position), unit)
            ]
            if not cells.holds_power(cell) or cell in cells.DASHES:
                continue
            # A spreadsheet's SUM adds up decibels as they stand.
            if re.fullmatch(r"[0-9]+(?:\.[0-9]+)?", cell) and unit == "dbm" and abs(float(cell) - sum(terms)) < 0.01:
                continue
            if not terms or not _is_power(cell, unit):
                return False
            off_db = abs(cells.power(cell, unit).stated_dbm - decibels(sum(10 ** (term / 10) for term in terms)))
            if off_db > _TOTAL_SLACK_DB + cells.rounding_db(cell, "db" not in f"{unit}{cell.lower()}"):
                return False
        return True
