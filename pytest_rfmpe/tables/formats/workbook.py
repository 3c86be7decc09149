"""Workbooks of any kind, which their first bytes tell apart."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import clip, quote, suggest
from pytest_rfmpe.tables.formats import ods, xlsx
from pytest_rfmpe.tables.formats.archive import MAX_UNPACKED_BYTES, Archive
from pytest_rfmpe.tables.formats.shown import MAX_CELLS, UNCALCULATED, Sheet, TooLarge
from pytest_rfmpe.tables.reader import TableFile, TableRow


@contextmanager
def _explained(table: TableFile) -> Iterator[None]:
    try:
        yield
    except TooLarge as error:
        if error.sheet is None:
            message = f"the workbook unpacks to over the size limit of {MAX_UNPACKED_BYTES // 2**20} MiB"
            raise table.error(1, message + "; copy the table to a workbook of its own") from None
        message = f"the sheet {quote(error.sheet)} takes it over the size limit of {MAX_CELLS:,} cells"
        raise table.error(error.rows, message + "; delete stray ones far out") from None
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # the libraries share no base class, and a panic in Rust is no Exception
        message = f"this is not an .xlsx, .xls or .ods workbook ({clip(str(error) or type(error).__name__)})"
        raise table.error(1, message + "; save it as one, without a password") from None


def _sheets(data: bytes) -> dict[str, Callable[[], Sheet]]:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        from pytest_rfmpe.tables.formats import xls

        return xls.sheets(data)
    archive = Archive(data)
    if "xl/workbook.xml" in archive:
        return xlsx.sheets(data, archive)
    if "content.xml" in archive:
        return ods.sheets(archive)
    raise ValueError("it is another kind of file, such as .xlsb")


def _fill_merges(name: str, sheet: Sheet) -> None:
    cells, filled = sheet.cells, 0
    columns = max(map(len, cells), default=0)
    for (top, left), (bottom, right) in sheet.merges:
        if top >= len(cells) or left >= len(cells[top]):
            continue
        value, width = cells[top][left], max(min(right + 1, columns) - left, 0)
        for row in cells[top : bottom + 1]:
            if (filled := filled + max(left - len(row), 0) + width + 1) > 2 * MAX_CELLS:
                raise TooLarge(name, top + 1)
            row += [""] * (left - len(row))
            row[left : left + width] = [value] * width


def read(table: TableFile) -> Iterator[TableRow]:
    """The rows of the sheet that the manifest names, or else of every sheet."""
    if table.encoding is not None:
        raise InputError("a workbook states its own encoding; remove 'encoding'")
    with _explained(table):
        sheets = _sheets(table.data)
    if table.sheet is not None and table.sheet not in sheets:
        raise InputError(f"{clip(table.name)} has no sheet {quote(table.sheet)}; {suggest(table.sheet, sheets)}")
    size = 0
    for name in sheets if table.sheet is None else [table.sheet]:
        with _explained(table):
            sheet = sheets[name]()
            # LibreOffice saves XlsxWriter's zeros again as they are, and drops the mark that they are no results.
            if len(sheet.results) > 1 and not any(sheet.results.values()):
                for line, place in sheet.results:
                    sheet.cells[line][place] = UNCALCULATED
            _fill_merges(name, sheet)
            width = max(map(len, sheet.cells), default=0)
            if (size := size + width * len(sheet.cells)) > MAX_CELLS:
                raise TooLarge(name, len(sheet.cells))
        for line, cells in enumerate(sheet.cells, 1):
            yield TableRow(line, [*cells, *[""] * (width - len(cells))], name)
