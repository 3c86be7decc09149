"""Recognises a header of one row or several by its words, and joins its rows into one heading for each column."""

from collections.abc import Sequence
from functools import reduce
from itertools import zip_longest
from typing import NamedTuple

from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.core.quantities import POWER_UNITS, unit_symbol
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables import prose, vocabulary
from pytest_rfmpe.tables.cells import DASHES, holds_power, is_figure
from pytest_rfmpe.tables.column_roles import CHANNEL_COLUMN, KEY_ROLES, LISTED, NAMED, POWER_ROLES, Heading, classify
from pytest_rfmpe.tables.grid import Row
from pytest_rfmpe.tables.options import TableOptions

MAX_HEADER_ROWS = 5

_BLANK = classify("")


class Header(NamedTuple):
    """The rows that head a table, and the heading that they give each column."""

    rows: Sequence[Row]
    # As the table has them, before the manifest's options.
    headings: list[Heading]

    @classmethod
    def of(cls, rows: Sequence[Row]) -> "Header":
        """Return the header that these rows make."""
        return cls(rows, reduce(stacked, rows, list[Heading]()))

    @property
    def at(self) -> Location:
        """Return the place of its first row."""
        return self.rows[0].at

    @property
    def start(self) -> int:
        """Return the position at which its last row starts."""
        return self.rows[-1].start


def band_in_header(header: Header) -> str | None:
    """Return the one band that a header's first row names together with its technology, such as `LTE B13`."""
    texts = (cell for cell in header.rows[0].texts if not prose.is_mode(cell) and not classify(cell).channel)
    names = {band for cell in texts if (band := prose.band_in(cell)) and bands.technology(band)}
    return names.pop() if len(names) == 1 else None


def lists_channels(row: Row) -> Heading | None:
    """Return the leading heading of a row such as `Channel, 1, 6, 11`, or None for any other row."""
    lead = classify(row.first)
    is_list = lead.role in ("channel", "frequency") and lead.words != ("uplink",)
    return lead if is_list and any(map(is_figure, row.cells)) else None


def _as_subheadings(row: Row) -> list[str]:
    """Return a row's cells as they join the headings above. `Channel, 1, 6` becomes a blank, `CH 1` and `CH 6`."""
    cells = ["" if cell in DASHES else cell for cell in row.cells]
    if not (lead := lists_channels(row)):
        return cells
    spelling = "CH {}" if lead.role == "channel" else f"{{}} {unit_symbol(lead.unit)}"
    return [spelling.format(cell) if is_figure(cell) else "" if cell == lead.text else cell for cell in cells]


def _joined(group: Heading, text: str) -> Heading:
    """Return a column's heading with the text of one more row, such as `Power` with `(dBm)` below it."""
    lower, parts = classify(text), group.parts or (group.text,)
    if not group.text:
        return lower
    if text in ("", parts[-1]):
        return group
    joined = classify(f"{group.text} {text}")
    if is_figure(text) and group.role == "frequency":
        joined = classify(f"{text} {unit_symbol(group.unit)}")
    # `General` above `Power` only groups columns, but `EIRP` above it changes what the column is.
    only_groups = lower.role in KEY_ROLES or not group.has(vocabulary.QUALIFIERS)
    if lower.role == "tolerance":
        joined = lower._replace(text=joined.text, unit=lower.unit or group.unit)
    elif lower.role == "channel" or (lower.role and not joined.role and only_groups):
        joined = lower._replace(text=joined.text)
    return joined._replace(parts=(*parts, text))


def stacked(headings: Sequence[Heading], row: Row) -> list[Heading]:
    """Return the headings with one more row. A text above reaches right over blanks, as a merged cell in CSV does."""
    if not headings:
        return [classify(cell) for cell in row.cells]
    result, group = [], _BLANK
    for above, text in zip_longest(headings, _as_subheadings(row)):
        if above and above.text:
            group = above
        elif not text:
            group = _BLANK
        result.append(_joined(group, text or ""))
    return result


def has_key_column(headings: Sequence[Heading]) -> bool:
    """Return whether a heading has a role that says which transmitter a row is about, such as the band."""
    return any(heading.role in KEY_ROLES for heading in headings)


def _heads_powers(heading: Heading) -> bool:
    """Return whether a heading could be that of transmit powers, even if it has no role."""
    has_power = heading.role in (*POWER_ROLES, CHANNEL_COLUMN) or (heading.unit in POWER_UNITS and heading.words)
    return bool(has_power) and not heading.is_received


def _is_complete(headings: Sequence[Heading]) -> bool:
    """Return whether headings are enough for a table: a power and a key, several channels, or a power that is named."""
    if any(heading.rank == NAMED and heading.role in (*POWER_ROLES, LISTED) for heading in headings):
        return True
    if len({heading.text for heading in headings} - {""}) < 2:
        return False
    has_channels = sum(heading.role == CHANNEL_COLUMN for heading in headings) > 1
    return has_channels or (any(map(_heads_powers, headings)) and has_key_column(headings))


def _is_title(row: Row, below: Row | None) -> bool:
    """Return whether a row is one text, alone at the left or merged across the table, that is more than a unit."""
    return row.has_one_text and not classify(row.first).is_unit_only and (below is None or row.start <= below.start)


def _names_transmitter(above: Sequence[Heading], lower: Sequence[Heading]) -> bool:
    """Return whether a row has a name under a key column, as data has `LTE B2` under `Band`."""
    key_roles = KEY_ROLES if _is_complete(above) else ("band", "mode")
    for heading, cell in zip(above, lower, strict=False):
        is_new = cell.text not in ("", "-", heading.text, *heading.parts)
        is_subheading = cell.is_unit_only or cell.role in ("channel", "frequency") or is_figure(cell.text)
        if heading.role in key_roles and is_new and not is_subheading:
            return True
    return False


def _adds_channels(lead: Heading, row: Row, joined: Sequence[Heading]) -> bool:
    """Return whether a row such as `Channel, 1, 6, 11` makes the columns above it those of single channels."""
    numbered = [heading for heading, cell in zip(joined, row.cells, strict=False) if is_figure(cell)]
    are_channels = lead.role == "channel" or all(heading.channel or "ch" in heading.words for heading in numbered)
    return are_channels and len(numbered) > 1 and not row.follows_gap


def _adds_subheadings(above: Sequence[Heading], row: Row, joined: Sequence[Heading]) -> bool:
    """Return whether a row below a complete header holds its units or sub-headings, or only dashes in their place."""
    if _names_transmitter(above, stacked([], row)) or any(holds_power(c) for c in row.cells if c not in DASHES):
        return False
    adds_text = any(new.text != old.text for old, new in zip(above, joined, strict=False))
    return adds_text or set(row.texts) <= set(DASHES)


def _completes_header(above: Sequence[Heading], row: Row, options: TableOptions) -> bool:
    """Return whether a row belongs with the rows above it, which are not yet a header on their own."""
    lower = stacked([], row)
    if _is_complete(options.applied(lower)):
        if any(h.role or h.unit or h.has(vocabulary.QUALIFIERS | {"max"}) for h in above):
            return not row.follows_gap
        # A row such as `Model, GW-100` says nothing about the columns that it happens to stand over.
        needs_above = any(cell.is_unit_only or not cell.text for cell, h in zip(lower, above, strict=False) if h.text)
        has_repeats = len(row.texts) < sum(map(bool, row.cells))
        return needs_above or has_repeats
    names_groups = not has_key_column(lower) and not any(map(is_figure, row.cells))
    return not row.follows_gap and (has_key_column(above) or names_groups) and not _names_transmitter(above, lower)


def _continues(above: Sequence[Heading], row: Row, joined: Sequence[Heading], options: TableOptions) -> bool:
    """Return whether a row is one more of a header. `joined` are the headings that it would then have."""
    if lead := lists_channels(row):
        return _adds_channels(lead, row, joined)
    if any(heading.role is None and is_figure(cell) for heading, cell in zip(joined, row.cells, strict=False)):
        return False
    return _adds_subheadings(above, row, joined) if _is_complete(above) else _completes_header(above, row, options)


def _count_given_roles(headings: Sequence[Heading], options: TableOptions) -> int:
    """Return how many of these columns get their role from the manifest."""
    return sum(heading.rank == NAMED for heading in options.applied(headings))


def _may_join(rows: Sequence[Row], above: Sequence[Heading], joined: Sequence[Heading], options: TableOptions) -> bool:
    """Return whether the last of these rows looks like part of a header that starts with the first."""
    if len(rows) == 1:
        return True
    if _is_title(rows[-1], rows[0]) or any(map(is_figure, rows[0].cells)):
        return False
    return _continues(options.applied(above), rows[-1], joined, options)


def header_at(rows: Sequence[Row], index: int, options: TableOptions) -> Header | None:
    """Return the tallest header that starts at this row. A row also belongs to it if the manifest names its cells."""
    window = rows[index : index + MAX_HEADER_ROWS]
    if _is_title(window[0], next(iter(window[1:]), None)) and not options.count_named(stacked([], window[0])):
        return None
    best, headings, is_unbroken = Header([], []), list[Heading](), True
    for height, row in enumerate(window, 1):
        above, headings = headings, stacked(headings, row)
        is_unbroken = is_unbroken and _may_join(window[:height], above, headings, options)
        # A taller header may not lose a column that the manifest names.
        if _count_given_roles(headings, options) < _count_given_roles(best.headings, options):
            continue
        belongs = is_unbroken or options.count_named(headings) > options.count_named(best.headings)
        if belongs and (_is_complete(options.applied(headings)) or (not best.rows and _is_complete(stacked([], row)))):
            best, is_unbroken = Header(window[:height], headings), True
        elif not is_unbroken and not options.headings:
            break
    return best if best.rows else None
