"""Guesses where the headers of a sheet are from the shape of its rows, for the gate's splitter to split it at."""

import re
from collections.abc import Sequence
from itertools import takewhile

from pytest_rfmpe.core import quantities
from pytest_rfmpe.guess.tables import vocabulary
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables import cells, prose
from pytest_rfmpe.tables.column_roles import classify
from pytest_rfmpe.tables.grid import Row, lettered
from pytest_rfmpe.tables.header_rows import MAX_HEADER_ROWS, Header, has_key_column, header_at, lists_channels
from pytest_rfmpe.tables.options import TableOptions
from pytest_rfmpe.tables.split import FoundHeader, TableBlock

_MAX_LIST_ROWS = 30


def is_value(cell: str) -> bool:
    """Return whether a cell is data and not a heading: a figure, a quantity, or a short phrase with a power."""
    if cells.is_figure(cell) or re.fullmatch(r"-?[0-9.,]+ ?(?:dB[id]?|%|[cm]m)", cell):
        return True
    if not cells.powers_in(cell) or prose.is_note(cell) or len(cell) >= 150:
        return False
    # `Power (limit 30 dBm)` is a heading, but `Power class 3 (23 dBm)` is a value.
    is_only_in_brackets = not cells.powers_in(re.sub(r"\(.*\)", "", cell))
    return not (vocabulary.is_heading(cell) and is_only_in_brackets and "class" not in cell.lower())


def has_values(row: Row) -> bool:
    """Return whether any cell of a row is data."""
    return any(map(is_value, row.cells))


def is_label_with_values(row: Row) -> bool:
    """Return whether a row has data, other than the channels that head columns, as `TX power, 20 dBm` has."""
    return has_values(row) and not lists_channels(row)


def _count_headings(texts: Sequence[str]) -> int:
    """Return how many texts could head a column. One that starts with a figure can only if it speaks of power."""
    return sum(
        vocabulary.is_heading(text)
        and (not re.match(r"[<>≤≥+-]? ?[0-9]", text) or vocabulary.speaks_of_power(classify(text)))
        for text in texts
    )


def _starts_later_header(row: Row, above: TableBlock) -> bool:
    """Return whether a row of several texts starts another table, below one that has begun."""
    if lists_channels(row):
        return bool(above.rows) and (row.follows_gap or above.rows[-1].has_one_text)
    if has_values(row):
        return False
    if row.follows_gap:
        return _count_headings(row.texts) > 0
    has_other_data = any(map(quantities.looks_like_span, row.texts)) or any(map(cells.is_off, row.texts))
    return _count_headings(row.texts) > 1 and not has_other_data


def _names_group(row: Row, below: Sequence[Row]) -> bool:
    """Return whether a row is one text above some of the headings in the next row, as `EIRP` above `Max, Min`."""
    return bool(below) and row.has_one_text and row.start > below[0].start and not any(map(has_values, (row, *below)))


def _starts_list(rows: Sequence[Row], index: int) -> bool:
    """Return whether labels with their values follow, a power among them, as in a data sheet."""
    run = takewhile(lambda row: not row.has_one_text and has_values(row), rows[index : index + _MAX_LIST_ROWS])
    return any(vocabulary.speaks_of_power(classify(row.first)) and not is_value(row.first) for row in run)


def _is_transmitter_with_power(row: Row) -> bool:
    """Return whether a row names a transmitter and states its power, as `BLE, 4 dBm` does."""
    return vocabulary.names_transmitter(row.first) and any(map(cells.powers_in, row.texts[1:]))


def _is_title(row: Row, below: Row) -> bool:
    """Return whether a row stands apart from the next, or is a label with its text, such as `Test mode, 802.11b`."""
    if below.follows_gap:
        return True
    is_pair = len(row.texts) == 2 and row.cell(row.start + 1) == row.texts[1]
    if not is_pair or vocabulary.speaks_of_power(classify(row.texts[1])):
        return False
    return below.cell(row.start) not in ("", row.first) and not lists_channels(below)


def _has_subheadings(top: Sequence[Row], row: Row) -> bool:
    """Return whether a row with no values, and with a new text in its first column, holds more headings."""
    lead = row.cell(top[0].start)
    if prose.is_mode(lead) or bands.named(lead):
        return False
    if has_key_column([classify(cell) for above in top for cell in above.texts]) and not _is_title(top[-1], row):
        return _count_headings(row.texts) > 1
    rest = row.texts[1:]
    return _count_headings(rest) > 1 or any(vocabulary.speaks_of_power(classify(cell)) for cell in rest)


def _numbers_columns(top: Sequence[Row], row: Row) -> bool:
    """Return whether a row holds the numbers of channels or slots, below one heading that spans them."""
    positions = [position for position, cell in enumerate(row.cells) if is_value(cell)]
    is_spanned = len({top[-1].cell(position) for position in positions} - {""}) < len(positions)
    are_whole = all(re.fullmatch(r"[0-9]+|[0-9]{3,}\.[0-9]+", row.cells[position]) for position in positions)
    return is_spanned and are_whole and len(positions) > 1 and positions[0] > top[0].start


def _extends(top: Sequence[Row], row: Row) -> bool:
    """Return whether a row is one more of the header whose rows so far are `top`."""
    is_caption = row.has_one_text and row.start <= top[-1].start and not top[-1].has_one_text
    if is_caption or is_label_with_values(top[0]):
        return False
    if lists_channels(row):
        # Under `Min, Typ, Max`, a row such as `Frequency, 2402, , 2480` is data.
        return not any(classify(cell).has({"min", "typ", "typical", "unit"}) for cell in top[-1].texts)
    left = top[0].start
    continues_first_heading = row.cell(left) in ("", *(above.cell(left) for above in top))
    if has_values(row):
        return continues_first_heading and _numbers_columns(top, row)
    return continues_first_heading or _has_subheadings(top, row)


class GuessedHeaders:
    """Finds what look like headers, even with words that the gate does not know. Each serves for one sheet."""

    def __init__(self, sheet: Sequence[Row], is_one_table: bool = False) -> None:
        """Note the rules in a sheet. With `is_one_table`, only its first header is looked for."""
        self._is_one_table = is_one_table
        # The index of the row above which a header of column letters was made up.
        self._first_under_letters: int | None = None
        # In Markdown, the row above a rule is a header.
        self._underlined = {r.at.line - 1 for r in sheet if r.is_rule and len(r.cells) > 1 and not r.at.sheet}

    def find(self, rows: Sequence[Row], index: int, above: TableBlock | None) -> FoundHeader | None:
        """Return the header that starts at a row, if one does."""
        row = rows[index]
        if above and (self._is_one_table or index == self._first_under_letters):
            return None
        if not above and not self._is_one_table:
            if _starts_list(rows, index):
                return self._grown(rows, index)
            if _is_transmitter_with_power(row):
                table = [row, *takewhile(lambda below: not below.follows_gap, rows[index + 1 :])]
                self._first_under_letters = index
                return FoundHeader(Header.of([lettered(table)]), 0)
        return self._grown(rows, index) if self._starts_header(row, rows[index + 1 : index + 2], above) else None

    def _starts_header(self, row: Row, below: Sequence[Row], above: TableBlock | None) -> bool:
        """Return whether a row is the first of a header. `below` has the next row, if there is one."""
        if row.at.line in self._underlined or _names_group(row, below):
            return True
        if row.has_one_text or prose.is_note(row.first):
            return False
        return _starts_later_header(row, above) if above else not is_label_with_values(row)

    def _grown(self, rows: Sequence[Row], index: int) -> FoundHeader:
        """Return the header that starts at a row, with every row below it that seems to belong to it."""
        top = [rows[index]]
        for row in map(rows.__getitem__, range(index + 1, len(rows))):
            if row.at.line in self._underlined or not _extends(top, row):
                break
            top.append(row)
        return FoundHeader(Header.of(top), len(top))

    def first_title(self, above: TableBlock) -> int:
        """Return the index from which a block's rows are lone texts, which title the next block."""
        rows, first = above.rows, len(above.rows)
        while first and rows[first - 1].has_one_text and not is_value(rows[first - 1].first):
            first -= 1
        return first


def fitted_to_gate(block: TableBlock) -> TableBlock:
    """Return a block whose header starts with no title, and is at least as tall as the gate will take it to be."""
    titles, top = list(block.titles), list(block.header.rows)
    while len(top) > MAX_HEADER_ROWS or (len(top) > 1 and _is_title(top[0], top[1])):
        titles.append(top.pop(0))
    known = header_at([*top, *block.rows[:MAX_HEADER_ROWS]], 0, TableOptions())
    missing = max(len(known.rows) - len(top), 0) if known else 0
    return TableBlock(titles, Header.of([*top, *block.rows[:missing]]), block.rows[missing:])
