"""Parts a sheet into what look like tables, by the shape of its rows and not only by their words."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from itertools import pairwise, takewhile

from pytest_rfmpe.core import quantities
from pytest_rfmpe.guess.tables import words
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables import cells, prose
from pytest_rfmpe.tables.column_roles import KEY_ROLES, Heading, classify
from pytest_rfmpe.tables.columns import Column
from pytest_rfmpe.tables.grid import Area, Row, lettered, transposed
from pytest_rfmpe.tables.header_rows import MAX_HEADER_ROWS, Header, band_in_header, header_at, lists_channels, stacked
from pytest_rfmpe.tables.options import TableOptions
from pytest_rfmpe.tables.options import column_names as names

_MAX_TITLES = 3
_MAX_LIST_ROWS = 30


@dataclass
class Segment:
    titles: list[Row] = field(default_factory=list)
    top: list[Row] = field(default_factory=list)
    body: list[Row] = field(default_factory=list)
    # For a table on its side, the segment as it stands in the sheet.
    upright: "Segment | None" = None
    # By their place, the units of its columns that stood to the right of the figures, and the last place before them.
    units: dict[int, str] = field(default_factory=dict)
    right: int | None = None
    left: int = 0

    @cached_property
    def header(self) -> Header:
        return Header(self.top, reduce(stacked, self.top, list[Heading]()))

    @cached_property
    def rows(self) -> list[Row]:
        """The body without its captions and notes."""
        return [row for row in self.body if len(row.texts) > 1 or _is_value(row.texts[0])]

    @cached_property
    def columns(self) -> list[Column]:
        headings = self.header.headings
        return [
            Column(place, heading._replace(unit=heading.unit or self.units.get(place)), known_as[0])
            for place, (heading, known_as) in enumerate(zip(headings, names(headings), strict=True))
        ]

    @property
    def captions(self) -> list[str]:
        """Texts that may tell the band or the mode of all its rows, the nearest first."""
        corner = [*filter(None, [band_in_header(self.header)]), *(row.texts[0] for row in self.top)]
        return [*corner, *(cell for row in reversed(self.titles[-_MAX_TITLES:]) for cell in row.texts)]

    @cached_property
    def notes(self) -> list[str]:
        return [row.texts[0] for row in (self.upright or self).body if len(row.texts) == 1]

    def side_by_side(self) -> list["Segment"]:
        """Its parts, where its headings start again or an empty column stands before more names."""
        header, first = self.top[-1], self.top[-1].start
        if not self.rows or _has_values(self.top[0]):
            return [self]
        used = {place for row in (*self.top, *self.rows) for place, cell in enumerate(row.cells) if cell}
        is_key = any(not _is_value(row.cell(first)) for row in self.rows) or len(set(header.cells)) > 2
        starts = [
            place
            for place in sorted(used)
            if place > first + 1
            and (
                (is_key and min(used) == first and header.cell(place) == header.cells[first] != header.cell(place - 1))
                or (place - 1 not in used and self.rows[0].cell(place) and not _is_value(self.rows[0].cell(place)))
            )
        ]
        parts = []
        for left, beyond in pairwise((0, *starts, max(used) + 1)) if starts else ():
            cut = [
                row
                for row in Area(1, left=left, right=beyond - 1).cut_all((*self.titles, *self.top, *self.body))
                if any(row.cells)
            ]
            parts += [replace(part, left=left, right=beyond - 1) for part in split(cut)]
        return parts or [self]

    def on_its_side(self) -> "Segment | None":
        rows = [*self.top, *self.body[: self.body.index(self.rows[-1]) + 1 if self.rows else 0]]
        last = max(len(row.cells) - 1 - [*map(bool, reversed(row.cells))].index(True) for row in rows)
        units = [classify(row.cell(last)) for row in rows if len(row.texts) > 1]
        has_units = last > 1 and sum(unit.is_unit_only for unit in units) * 2 > len(units)
        rows = [row._replace(cells=row.cells[:last]) for row in rows] if has_units else rows
        turned = next(split(transposed([row for row in rows if any(row.cells)]), is_one=True), None)
        if not turned:
            return None
        turned = Segment(
            [*self.titles, *turned.titles], turned.top, turned.body, self, left=self.left, right=self.right
        )
        if has_units:
            turned.units, turned.right = {at: one.unit for at, one in enumerate(units) if one.unit}, last - 1
        return turned


def _is_value(cell: str) -> bool:
    if cells.is_figure(cell) or re.fullmatch(r"-?[0-9.,]+ ?(?:dB[id]?|%|[cm]m)", cell):
        return True
    return bool(cells.powers_in(cell)) and not prose.is_note(cell) and len(cell) < 150 and not _is_bracketed(cell)


def _has_other_value(cell: str) -> bool:
    return re.match(r"[<>≤≥+-]? ?[0-9]", cell) is not None and not words.speaks_of_power(classify(cell))


def _is_bracketed(cell: str) -> bool:
    """As in the heading `Power (limit 30 dBm)`."""
    return words.is_heading(cell) and not cells.powers_in(re.sub(r"\(.*\)", "", cell)) and "class" not in cell.lower()


def _has_values(row: Row) -> bool:
    return any(map(_is_value, row.cells))


def _starts_header(row: Row, ruled: set[int], above: Segment) -> bool:
    body = above.body
    if row.at.line + 1 in ruled:
        return True
    if len(row.texts) < 2 or prose.is_note(row.texts[0]):
        return False
    if lists_channels(row):
        return not above.top or (bool(body) and (row.follows_gap or len(body[-1].texts) == 1))
    if _has_values(row):
        return False
    headings = sum(words.is_heading(cell) and not _has_other_value(cell) for cell in row.texts)
    if not above.top or row.follows_gap:
        return not above.top or headings > 0
    return (
        headings > 1
        and not any(map(quantities.looks_like_span, row.texts))
        and not any(cells.folded(cell) in cells.OFF for cell in row.texts)
    )


def _starts_list(rows: Sequence[Row], index: int) -> bool:
    """Whether labels with their values follow, a power among them, under no header."""
    run = [*takewhile(lambda row: len(row.texts) > 1 and _has_values(row), rows[index : index + _MAX_LIST_ROWS])]
    return any(words.speaks_of_power(classify(row.texts[0])) and not _is_value(row.texts[0]) for row in run)


def _starts_rows(row: Row) -> bool:
    """Whether a row names a transmitter and its power, though no header stands above it."""
    return (
        len(row.texts) > 1
        and bool(bands.technology(row.texts[0]) or bands.named(row.texts[0]) or prose.is_mode(row.texts[0]))
        and any(map(cells.powers_in, row.texts[1:]))
    )


def _extends(top: Sequence[Row], row: Row) -> bool:
    """Whether a row is one more of the header."""
    above = top[-1]
    if _has_values(top[0]) and not lists_channels(top[0]):
        return False
    if len(row.texts) == 1 and row.start <= above.start and len(above.texts) > 1:
        return False
    lead = row.cell(top[0].start)
    is_open = lead in ("", *(own.cell(top[0].start) for own in top))
    if lists_channels(row):
        return not any({"min", "typ", "typical", "unit"} & set(classify(cell).words) for cell in above.texts)
    if not _has_values(row):
        is_name = not is_open and (prose.is_mode(lead) or bool(bands.named(lead)))
        has_key = any(classify(cell).role in KEY_ROLES for own in top for cell in own.texts) and not _is_title(
            above, row
        )
        headings = sum(words.is_heading(cell) for cell in row.texts[not has_key :] if not _has_other_value(cell))
        has_power = not has_key and any(words.speaks_of_power(classify(cell)) for cell in row.texts[1:])
        return not is_name and (is_open or headings > 1 or has_power)
    # The numbers of channels or slots, below one heading that spans them.
    places = [place for place, cell in enumerate(row.cells) if _is_value(cell)]
    is_spanned = len({above.cell(place) for place in places} - {""}) < len(places)
    is_whole = all(re.fullmatch(r"[0-9]+|[0-9]{3,}\.[0-9]+", row.cells[place]) for place in places)
    return is_open and is_spanned and is_whole and len(places) > 1 and places[0] > top[0].start


def _trimmed(segment: Segment) -> Segment:
    """Rows such as `Test mode, 802.11b` are titles, and a header is at least as tall as the reader takes it to be."""
    top = segment.top
    while len(top) > MAX_HEADER_ROWS or (len(top) > 1 and _is_title(top[0], top[1])):
        segment.titles.append(top.pop(0))
    window = [*top, *segment.body[:MAX_HEADER_ROWS]]
    if (found := header_at(window, 0, TableOptions())) and (more := len(found.rows) - len(top)) > 0:
        top += segment.body[:more]
        del segment.body[:more]
    return segment


def _is_title(row: Row, below: Row) -> bool:
    if below.follows_gap:
        return True
    lead = below.cell(row.start)
    is_pair = (
        len(row.texts) == 2
        and row.cell(row.start + 1) == row.texts[1]
        and not words.speaks_of_power(classify(row.texts[1]))
    )
    return is_pair and lead not in ("", row.texts[0]) and not lists_channels(below)


def split(sheet: Sequence[Row], is_one: bool = False) -> Iterator[Segment]:
    ruled = {row.at.line for row in sheet if row.is_rule and len(row.cells) > 1 and not row.at.sheet}
    rows = [row for row in sheet if not row.is_rule]
    segment = Segment()
    for index, row in enumerate(rows):
        below = rows[index + 1] if index + 1 < len(rows) else None
        is_group = below and len(row.texts) == 1 and row.start > below.start and not any(map(_has_values, (row, below)))
        if segment.top:
            joins_header = not segment.body and row.at.line + 1 not in ruled and _extends(segment.top, row)
        else:
            joins_header = not is_one and _starts_list(rows, index)
            if not (joins_header or is_one) and _starts_rows(row):
                segment.top.append(lettered([row, *takewhile(lambda own: not own.follows_gap, rows[index + 1 :])]))
                segment.body.append(row)
                continue
        if joins_header:
            segment.top.append(row)
        elif (is_group or _starts_header(row, ruled, segment)) and not (is_one and segment.top):
            body, titles = segment.body, list[Row]()
            while body and len(body[-1].texts) == 1 and not _is_value(body[-1].texts[0]):
                titles.append(body.pop())
            earlier = [*segment.titles, *segment.top, *body]
            if any(map(_has_values, (*segment.top, *body))):
                earlier = []
                yield _trimmed(segment)
            segment = Segment([*earlier, *reversed(titles)], [row])
        else:
            (segment.body if segment.top else segment.titles).append(row)
    if segment.top:
        yield _trimmed(segment)


def looks_sideways(segment: Segment) -> bool:
    """Whether the headings stand down the first column."""
    if not segment.rows:
        return False
    left = min(row.start for row in segment.rows)
    if _has_values(segment.top[0]) and not lists_channels(segment.top[0]):
        return True
    labels = [classify(row.cell(left)) for row in segment.rows]
    if len({label.text for label in labels} - {""}) < len(labels):
        return False
    has_tolerance = any(label.role == "tolerance" for label in labels)
    in_header = any(words.speaks_of_power(column.heading) for column in segment.columns[left + 1 :])
    return any(map(words.speaks_of_power, labels)) and (has_tolerance or not in_header)
