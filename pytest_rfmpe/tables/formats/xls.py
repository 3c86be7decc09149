"""The .xls workbooks of Excel 97 to 2003, through xlrd."""

import io
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

import xlrd

from pytest_rfmpe.tables.formats.shown import (
    MAX_CELLS,
    STRUCK,
    UNCALCULATED,
    Cell,
    Look,
    Sheet,
    TooLarge,
    date_or_time,
    formatted,
    joined,
)

_SUPERSCRIPT = 1


def _look(font: Any) -> Look:
    return "struck" if font.struck_out else "raised" if font.escapement == _SUPERSCRIPT else "plain"


def _cell(book: Any, cell: Any, changes_of_font: list[tuple[int, int]]) -> Cell:
    if cell.ctype in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
        return ""
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
    style = book.xf_list[cell.xf_index]
    if cell.ctype == xlrd.XL_CELL_TEXT and changes_of_font:
        edges = [(0, style.font_index), *changes_of_font, (len(cell.value), 0)]
        return joined(
            (cell.value[start:end], _look(book.font_list[font])) for (start, font), (end, _) in pairwise(edges)
        )
    if book.font_list[style.font_index].struck_out:
        return STRUCK
    if cell.ctype == xlrd.XL_CELL_TEXT:
        # A library that writes a formula stores the empty text as its result.
        return cell.value or UNCALCULATED
    if cell.ctype == xlrd.XL_CELL_DATE:
        return date_or_time(cell.value)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value)).upper()
    return formatted(cell.value, book.format_map[style.format_key].format_str or "")


def _sheet(book: Any, name: str) -> Sheet:
    sheet = book.sheet_by_name(name)
    if sum(map(sheet.row_len, range(sheet.nrows))) > MAX_CELLS:
        raise TooLarge(name, sheet.nrows)
    runs = sheet.rich_text_runlist_map
    cells = [
        [_cell(book, cell, runs.get((row, column), [])) for column, cell in enumerate(sheet.row(row))]
        for row in range(sheet.nrows)
    ]
    merges = [((top, left), (below - 1, beyond - 1)) for top, below, left, beyond in sheet.merged_cells]
    book.unload_sheet(name)
    return Sheet(cells, merges)


def sheets(data: bytes) -> dict[str, Callable[[], Sheet]]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )
    return {name: partial(_sheet, book, name) for name in book.sheet_names()}
