"""Parts a sheet into blocks, each with its titles, its header and its rows."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.quantities import POWER_UNITS
from pytest_rfmpe.core.text import listing
from pytest_rfmpe.tables.cells import holds_power, is_figure
from pytest_rfmpe.tables.column_roles import KEY_ROLES, NAMED, POWER_ROLES, canonical, classify
from pytest_rfmpe.tables.grid import Row, lettered
from pytest_rfmpe.tables.header_rows import Header, header_at, stacked
from pytest_rfmpe.tables.options import TableOptions


class Block(NamedTuple):
    titles: list[Row]
    # A header that is only repeated, as at the top of each page, is the same object.
    header: Header
    rows: list[Row]


def _key(row: Row) -> list[str]:
    return [canonical(cell) for cell in row.cells if cell]


def _next_header(rows: Sequence[Row], index: int, header: Header, options: TableOptions) -> Header | None:
    """Below the first header, a row that could be data is never taken for the top of another."""
    row = rows[index]
    own = options.applied(stacked([], row))
    if any(map(is_figure, row.cells)) and not options.count_named(own):
        return None
    if any(heading.role in KEY_ROLES or heading.rank == NAMED for heading in own):
        is_data = any(holds_power(cell) for cell, heading in zip(row.cells, own, strict=True) if not heading.role)
    else:
        is_data = any(map(holds_power, row.cells)) or row.start <= header.rows[-1].start
    if is_data or not (found := header_at(rows, index, options)):
        return None
    # One frequency alone is more likely a value than the heading of a channel's powers.
    roles = [
        one.role for one in options.applied(found.headings) if one.role in ("channel_column", "powers", *POWER_ROLES)
    ]
    return None if roles == ["channel_column"] and not any(one.unit in POWER_UNITS for one in found.headings) else found


def _is_repeat(found: Header, header: Header) -> bool:
    """Whether it is the same header, or a part of it."""
    if len(found.rows) == len(header.rows):
        return [row.cells for row in found.rows] == [row.cells for row in header.rows]
    return all(_key(row) in map(_key, header.rows) for row in found.rows)


def _count_own(rows: Sequence[Row], has_titles: bool) -> int:
    """How many of the rows above a header are not its titles."""
    count = len(rows)
    while count and len(rows[count - 1].texts) == 1 and not holds_power(rows[count - 1].texts[0]):
        count -= 1
    # With no empty row before it, in a table that has no titles, a lone text could be a row that lost its power.
    return count if has_titles else next((at for at in range(count, len(rows)) if rows[at].follows_gap), len(rows))


def _first_block(rows: Sequence[Row], options: TableOptions) -> tuple[Block, int] | None:
    """As yet without rows, and the index of the first."""
    if options.are_letters and not _first_block(rows, TableOptions()):
        for index in (index for index, row in enumerate(rows) if len(row.texts) > 1):
            top = lettered(rows[index:])
            return Block(list(rows[:index]), Header([top], stacked([], top)), []), index
    for index, row in enumerate(rows):
        if not all(map(is_figure, row.texts)) and (header := header_at(rows, index, options)):
            return Block(list(rows[:index]), header, []), index + len(header.rows)
    return None


def split(rows: Sequence[Row], options: TableOptions) -> Iterator[Block]:
    """The blocks, or none if there is no header."""
    if not (first := _first_block(rows, options)):
        return
    block, index = first
    has_titles = bool(block.titles)
    leads = {row.cells[row.start] for row in block.header.rows}
    while index < len(rows):
        row, header = rows[index], block.header
        is_plain = any(map(is_figure, reversed(row.cells))) and leads.isdisjoint(row.cells)
        found = None if is_plain else _next_header(rows, index, header, options)
        if is_plain or not (found or _key(row) in map(_key, header.rows)):
            block.rows.append(row)
            index += 1
            continue
        if found and not _is_repeat(found, header):
            header, leads = found, {row.cells[row.start] for row in found.rows}
        count = _count_own(block.rows, has_titles)
        yield block._replace(rows=block.rows[:count])
        block = Block(block.rows[count:], header, [])
        index += len(found.rows) if found else 1
    yield block


def may_hold_powers(rows: Sequence[Row], options: TableOptions) -> bool:
    """Whether a sheet has a power table, be it one that cannot be read as it stands."""
    if _first_block(rows, options):
        return True
    cells = {cell for row in rows if len(row.texts) > 1 for cell in row.cells}
    headings = (classify(cell) for cell in cells if len(cell) < 50)
    return any(map(is_figure, cells)) and any(
        (heading.role in POWER_ROLES or heading.unit in POWER_UNITS)
        and (is_figure(heading.text) or not holds_power(heading.text))
        and not (heading.is_received or heading.text.startswith("-"))
        for heading in headings
    )


def no_header(rows: Sequence[Row], file: str) -> InputError:
    if not rows:
        return InputError("the table is empty; it needs a header and a row for each mode", Location(file, 1))
    likeliest = likeliest_header(rows)
    return InputError(
        f"found no header with a power and a band, mode or frequency (nearest: {listing(likeliest.cells, 8)}); "
        "head the columns like 'Band, Mode, Frequency (MHz), Power (dBm)', or name them with 'columns'. "
        "'rfmpe init' with this file suggests how",
        likeliest.at,
    )


def likeliest_header(rows: Sequence[Row]) -> Row:
    return max(rows[:100], key=lambda row: sum(classify(cell).role is not None for cell in row.cells))
