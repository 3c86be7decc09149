"""Excel's .xlsx workbooks. python-calamine gives the values, and `xlsx_scan` corrects those that it misreports.

That library shows an error cell, and a formula that was never calculated, as a blank, which a table would take for
"as above". It drops number formats, and joins footnote marks and struck-out text to the rest. It also lays a sheet
out in full, so a small file with one far cell can take all memory.
"""

import datetime
import io
import posixpath
import re
from functools import partial
from typing import Any

from pytest_rfmpe.tables.formats.archive import Archive, Attributes
from pytest_rfmpe.tables.formats.content import (
    DATE_PREFIX,
    MAX_CELLS,
    STRUCK,
    CellValue,
    SheetLoaders,
    WorkbookTooLarge,
    Worksheet,
)
from pytest_rfmpe.tables.formats.xlsx_scan import SheetScan, cell_styles, shared_strings

_WORKBOOK = "xl/workbook.xml"
# Excel lists the macro modules of an old workbook as sheets with an empty relationship id. They have no cells.
_SHEET_WITHOUT_PART = re.compile(rb"""<((?:\w+:)?sheet)\s[^<>]*?:id=(?:""|'')[^<>]*?(?:/>|>\s*</\1>)""")


def _cell_value(value: Any) -> CellValue:
    """Convert one of python-calamine's values to a number or a text. A truth value becomes `TRUE` or `FALSE`."""
    if isinstance(value, str) or type(value) is float:
        return value
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return f"{DATE_PREFIX}{value}"
    return float(value) if type(value) is int else str(value).upper()


def _load_sheet(data: bytes, name: str, scan: SheetScan) -> Worksheet:
    """Read a sheet with python-calamine, and apply the scan's corrections."""
    from python_calamine import CalamineWorkbook

    if not scan.row_count:
        return Worksheet()
    if scan.row_count * scan.column_count > MAX_CELLS:
        raise WorkbookTooLarge(name, scan.row_count)
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name(name)
    cells = [[_cell_value(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
    # The library leaves off the last rows and columns if it takes them for blank.
    cells += [[] for _ in range(scan.row_count - len(cells))]
    for row in cells:
        row += [""] * (scan.column_count - len(row))
    for (row_index, column_index), correction in scan.corrections.items():
        # The scan takes the `mm` of a date's format for a unit, so a date stays a date unless it is struck out.
        is_date = str(cells[row_index][column_index]).startswith(DATE_PREFIX)
        if not is_date or correction == STRUCK:
            cells[row_index][column_index] = correction
    return Worksheet(cells, list(sheet.merged_cell_ranges or []), scan.formula_results)


def _relationship_id(sheet: Attributes) -> str:
    """Return the id that leads from a `sheet` element to its part."""
    return next(value for key, value in sheet.items() if key.endswith(":id"))


def _sheet_parts(archive: Archive) -> dict[str, str]:
    """Return the part of the archive that holds each sheet, by the sheet's name."""
    relations = archive.attributes_of("xl/_rels/workbook.xml.rels", "Relationship")
    targets = {relation["Id"]: relation["Target"] for relation in relations}
    sheets = [sheet for sheet in archive.attributes_of(_WORKBOOK, "sheet") if _relationship_id(sheet)]
    parts = {}
    for sheet in sheets:
        target = targets[_relationship_id(sheet)]
        # A target is absolute, or relative to xl/. One that itself starts with xl/ is taken as absolute.
        path = posixpath.normpath(posixpath.join("/" if target.startswith("xl/") else "/xl", target))
        parts[sheet["name"]] = path.lstrip("/").lower()
    if len(set(parts.values())) < len(sheets):
        raise ValueError("two sheets have one name or one content")
    return parts


def sheet_loaders(data: bytes, archive: Archive) -> SheetLoaders:
    """Scan every sheet of a workbook, and return a function that loads each."""
    styles, strings = cell_styles(archive), shared_strings(archive)
    calculation = next(iter(archive.attributes_of(_WORKBOOK, "calcPr")), {})
    if not all(map(_relationship_id, archive.attributes_of(_WORKBOOK, "sheet"))):
        # python-calamine refuses a workbook that lists such a sheet.
        data = archive.repacked(_WORKBOOK, partial(_SHEET_WITHOUT_PART.sub, b""))
    loaders: SheetLoaders = {}
    for name, part in _sheet_parts(archive).items():
        scan = SheetScan(strings, styles, calculation)
        archive.parse(part, scan.start, scan.end, scan.text)
        loaders[name] = partial(_load_sheet, data, name, scan)
    return loaders
