"""Finds the parts of a sheet that look like tables, also where they stand side by side or on their side."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

from pytest_rfmpe.guess.tables import vocabulary
from pytest_rfmpe.guess.tables.header_shapes import (
    GuessedHeaders,
    fitted_to_gate,
    has_values,
    is_label_with_values,
    is_value,
)
from pytest_rfmpe.tables.column_roles import classify
from pytest_rfmpe.tables.columns import Column
from pytest_rfmpe.tables.grid import Area, Row, transposed, used_positions
from pytest_rfmpe.tables.header_rows import Header, band_in_header
from pytest_rfmpe.tables.options import column_names
from pytest_rfmpe.tables.split import TableBlock, split

# Only this many of the titles above a table are taken to be about it.
NEAREST_TITLES = 3


@dataclass
class Segment:
    """A block of a sheet that may be a table of powers, with where it lies and which way up it is read."""

    titles: list[Row]
    header: Header
    # Every row below the header, captions and notes too.
    body: list[Row]
    # The positions of its first and last columns, if it is not as wide as the sheet.
    left: int = 0
    right: int | None = None
    # For a table on its side: the segment as it stands in the sheet, and by position the units that ended its rows.
    upright: "Segment | None" = None
    units: Mapping[int, str] = field(default_factory=dict)

    @cached_property
    def rows(self) -> list[Row]:
        """Return the body without its captions and notes."""
        return [row for row in self.body if not row.has_one_text or is_value(row.first)]

    @cached_property
    def notes(self) -> list[str]:
        """Return the text of each row of the body that has only one."""
        return [row.first for row in (self.upright or self).body if row.has_one_text]

    @cached_property
    def columns(self) -> list[Column]:
        """Return every column, with the name that a manifest would call it by."""
        headings = self.header.headings
        return [
            Column(position, heading._replace(unit=heading.unit or self.units.get(position)), names[0])
            for position, (heading, names) in enumerate(zip(headings, column_names(headings), strict=True))
        ]

    @property
    def unit_column(self) -> Column | None:
        """Return the first column that gives a unit for each row."""
        return next((column for column in self.columns if column.heading.heads_units), None)

    @property
    def captions(self) -> list[str]:
        """Return the texts that may name the band or the mode of all its rows, the nearest first."""
        corner = [*filter(None, [band_in_header(self.header)]), *(row.first for row in self.header.rows)]
        return [*corner, *(cell for row in reversed(self.titles[-NEAREST_TITLES:]) for cell in row.texts)]

    @property
    def all_rows(self) -> list[Row]:
        """Return its titles, its header and its body."""
        return [*self.titles, *self.header.rows, *self.body]


def _segments(sheet: Sequence[Row], is_one_table: bool = False) -> Iterator[Segment]:
    """Yield the blocks of a sheet. One that has no values is only more titles for the next."""
    blocks = list(split([row for row in sheet if not row.is_rule], GuessedHeaders(sheet, is_one_table)))
    titles: list[Row] = []
    for block in blocks:
        titles += block.titles
        rows = [*block.header.rows, *block.rows]
        if block is blocks[-1] or any(map(has_values, rows)):
            yield Segment(*fitted_to_gate(TableBlock(titles, block.header, block.rows)))
            titles = []
        else:
            titles += rows


def _later_starts(segment: Segment, used: set[int]) -> list[int]:
    """Return the positions at which another table starts: the first heading recurs, or names follow an empty column."""
    headings, first = segment.header.rows[-1], segment.header.start
    has_key = any(not is_value(row.cell(first)) for row in segment.rows) or len(set(headings.cells)) > 2
    may_recur = has_key and min(used) == first

    def starts_table(position: int) -> bool:
        """Return whether another table starts in this column."""
        if may_recur and headings.cell(position) == headings.first != headings.cell(position - 1):
            return True
        top_cell = segment.rows[0].cell(position)
        return position - 1 not in used and top_cell != "" and not is_value(top_cell)

    return [position for position in sorted(used) if position > first + 1 and starts_table(position)]


def _side_by_side(segment: Segment) -> list[Segment]:
    """Return the tables that stand side by side in a segment, or just the segment."""
    if not segment.rows or has_values(segment.header.rows[0]):
        return [segment]
    used = used_positions((*segment.header.rows, *segment.rows))
    if not (starts := _later_starts(segment, used)):
        return [segment]
    parts = []
    for left, beyond in pairwise((0, *starts, max(used) + 1)):
        rows = Area(1, left=left, right=beyond - 1).cut_all(segment.all_rows)
        parts += [replace(part, left=left, right=beyond - 1) for part in _segments(rows)]
    return parts or [segment]


def segments_of(sheet: Sequence[Row]) -> list[Segment]:
    """Return every part of a sheet that looks like a table, from the top down and from left to right."""
    return [part for segment in _segments(sheet) for part in _side_by_side(segment)]


def looks_sideways(segment: Segment) -> bool:
    """Return whether a segment's headings stand down its first column."""
    if not segment.rows:
        return False
    if is_label_with_values(segment.header.rows[0]):
        return True
    left = min(row.start for row in segment.rows)
    labels = [classify(row.cell(left)) for row in segment.rows]
    if len({label.text for label in labels} - {""}) < len(labels):
        return False
    has_tolerance = any(label.role == "tolerance" for label in labels)
    header_has_power = any(vocabulary.speaks_of_power(column.heading) for column in segment.columns[left + 1 :])
    return any(map(vocabulary.speaks_of_power, labels)) and (has_tolerance or not header_has_power)


def on_its_side(segment: Segment) -> Segment | None:
    """Return a segment with its columns as rows, or None if it then has no header. A last column of units is cut."""
    rows = [*segment.header.rows, *segment.body[: segment.body.index(segment.rows[-1]) + 1]]
    last = max(used_positions(rows))
    ends = [classify(row.cell(last)) for row in rows if not row.has_one_text]
    units, right = {}, segment.right
    if last > 1 and sum(end.is_unit_only for end in ends) * 2 > len(ends):
        units, right = {position: end.unit for position, end in enumerate(ends) if end.unit}, last - 1
        rows = Area(1, right=right).cut_all(rows)
    if not (turned := next(_segments(transposed(rows), is_one_table=True), None)):
        return None
    return Segment([*segment.titles, *turned.titles], turned.header, turned.body, segment.left, right, segment, units)
