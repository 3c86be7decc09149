"""Workbooks of any kind: .xlsx, .xls and .ods. The content tells which it is, and not the file's name."""

from collections.abc import Iterator
from contextlib import contextmanager

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import clip, quote, suggest
from pytest_rfmpe.tables.format_api import TableFile, TableRow
from pytest_rfmpe.tables.formats import ods, xlsx
from pytest_rfmpe.tables.formats.archive import MAX_UNPACKED_BYTES, Archive
from pytest_rfmpe.tables.formats.content import MAX_CELLS, UNCALCULATED, SheetLoaders, WorkbookTooLarge, Worksheet


@contextmanager
def _as_input_errors(table: TableFile) -> Iterator[None]:
    """Turn whatever goes wrong in reading a workbook into an error that names the file and says what to do."""
    try:
        yield
    except WorkbookTooLarge as error:
        if error.sheet is None:
            message = f"the workbook unpacks to over the size limit of {MAX_UNPACKED_BYTES // 2**20} MiB"
            raise table.error(1, message + "; copy the table to a workbook of its own") from None
        message = f"the sheet {quote(error.sheet)} takes it over the size limit of {MAX_CELLS:,} cells"
        raise table.error(error.row, message + "; delete stray ones far out") from None
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # the libraries share no base class, and a panic in Rust is no Exception
        message = f"this is not an .xlsx, .xls or .ods workbook ({clip(str(error) or type(error).__name__)})"
        raise table.error(1, message + "; save it as one, without a password") from None


def _sheet_loaders(data: bytes) -> SheetLoaders:
    """Open a workbook of any kind, and return a function that loads each sheet."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        from pytest_rfmpe.tables.formats import xls

        return xls.sheet_loaders(data)
    archive = Archive(data)
    if "xl/workbook.xml" in archive:
        return xlsx.sheet_loaders(data, archive)
    if "content.xml" in archive:
        return ods.sheet_loaders(archive)
    raise ValueError("it is another kind of file, such as .xlsb")


def _fill_merges(name: str, sheet: Worksheet) -> None:
    """Copy the top left cell of each merged range into the others, as far as the sheet has content."""
    cells = sheet.cells
    column_count = max(map(len, cells), default=0)
    # Ranges may overlap, so a small sheet could take any time to fill.
    steps = 0
    for (top, left), (bottom, right) in sheet.merges:
        if top >= len(cells) or left >= len(cells[top]):
            continue
        value, width = cells[top][left], max(min(right + 1, column_count) - left, 0)
        for row in cells[top : bottom + 1]:
            padding = [""] * (left - len(row))
            steps += len(padding) + width + 1
            if steps > 2 * MAX_CELLS:
                raise WorkbookTooLarge(name, top + 1)
            row += padding
            row[left : left + width] = [value] * width


def _mark_uncalculated(sheet: Worksheet) -> None:
    """Mark a sheet's formulas as not calculated if there are several and all give 0.

    XlsxWriter stores 0 for each formula, with a flag that says to calculate them. LibreOffice saves those zeros again
    without the flag.
    """
    if len(sheet.formula_results) > 1 and not any(sheet.formula_results.values()):
        for row, column in sheet.formula_results:
            sheet.cells[row][column] = UNCALCULATED


def read(table: TableFile) -> Iterator[TableRow]:
    """Yield the rows of the sheet that the manifest names, or else of every sheet."""
    if table.encoding is not None:
        raise InputError("a workbook states its own encoding; remove 'encoding'")
    with _as_input_errors(table):
        loaders = _sheet_loaders(table.data)
    if table.sheet is not None and table.sheet not in loaders:
        raise InputError(f"{clip(table.name)} has no sheet {quote(table.sheet)}; {suggest(table.sheet, loaders)}")
    cell_count = 0
    for name in loaders if table.sheet is None else [table.sheet]:
        with _as_input_errors(table):
            sheet = loaders[name]()
            _mark_uncalculated(sheet)
            _fill_merges(name, sheet)
            width = max(map(len, sheet.cells), default=0)
            cell_count += width * len(sheet.cells)
            if cell_count > MAX_CELLS:
                raise WorkbookTooLarge(name, len(sheet.cells))
        for line, cells in enumerate(sheet.cells, 1):
            yield TableRow(line, [*cells, *[""] * (width - len(cells))], name)
