"""The .xls workbooks of Excel 97 to 2003, through xlrd."""

import io
from functools import partial
from itertools import pairwise
from typing import Any

import xlrd

from pytest_rfmpe.tables.formats.content import (
    DATE_PREFIX,
    MAX_CELLS,
    STRUCK,
    UNCALCULATED,
    CellValue,
    SheetLoaders,
    TextStyle,
    WorkbookTooLarge,
    Worksheet,
    visible_text,
)
from pytest_rfmpe.tables.formats.number_formats import with_unit_of_format

_SUPERSCRIPT = 1


def _text_style(font: Any) -> TextStyle:
    """Return whether a font is struck out, raised or plain."""
    return "struck" if font.struck_out else "raised" if font.escapement == _SUPERSCRIPT else "plain"


def _cell_value(book: Any, cell: Any, font_changes: list[tuple[int, int]]) -> CellValue:
    """Return what a cell shows. `font_changes` has the position and the font of each run of text after the first."""
    if cell.ctype in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
        return ""
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
    style = book.xf_list[cell.xf_index]
    if cell.ctype == xlrd.XL_CELL_TEXT and font_changes:
        edges = [(0, style.font_index), *font_changes, (len(cell.value), 0)]
        return visible_text(
            (cell.value[start:end], _text_style(book.font_list[font])) for (start, font), (end, _) in pairwise(edges)
        )
    if book.font_list[style.font_index].struck_out:
        return STRUCK
    if cell.ctype == xlrd.XL_CELL_TEXT:
        # A library that writes a formula stores the empty text as its result.
        return cell.value or UNCALCULATED
    if cell.ctype == xlrd.XL_CELL_DATE:
        return f"{DATE_PREFIX}{cell.value}"
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value)).upper()
    return with_unit_of_format(cell.value, book.format_map[style.format_key].format_str or "")


def _load_sheet(book: Any, name: str) -> Worksheet:
    """Read one sheet of an open workbook."""
    sheet = book.sheet_by_name(name)
    if sum(map(sheet.row_len, range(sheet.nrows))) > MAX_CELLS:
        raise WorkbookTooLarge(name, sheet.nrows)
    font_changes = sheet.rich_text_runlist_map
    cells = [
        [_cell_value(book, cell, font_changes.get((row, column), [])) for column, cell in enumerate(sheet.row(row))]
        for row in range(sheet.nrows)
    ]
    merges = [((top, left), (below - 1, beyond - 1)) for top, below, left, beyond in sheet.merged_cells]
    book.unload_sheet(name)
    return Worksheet(cells, merges)


def sheet_loaders(data: bytes) -> SheetLoaders:
    """Open a workbook, and return a function that loads each sheet."""
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )
    return {name: partial(_load_sheet, book, name) for name in book.sheet_names()}
