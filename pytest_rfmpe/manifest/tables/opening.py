"""Opens the file that a table's `file` names, as rows of cells."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from pytest_rfmpe.core.errors import InputError, Location, ManifestError
from pytest_rfmpe.core.text import clip, listing, quote
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.manifest.tables.spec import TableSpec
from pytest_rfmpe.tables.format_api import TableFile, TableReader, TableRow
from pytest_rfmpe.tables.grid import Row, filled_rows

_OTHER_WORKBOOKS = (".xlsb", ".numbers")
# These endings were built in later, so a plugin that was written for one of them keeps it.
_PLUGINS_FIRST = (".xls", ".ods", ".md", ".markdown")


def _reader_for(spec: TableSpec, path: Path, readers: Mapping[str, TableReader]) -> TableReader:
    """Return the reader that `format` names, or else the one reader for the file's ending."""
    if spec.format:
        return readers[spec.format]
    name = path.name.lower()
    fitting = [reader for reader in readers.values() if any(name.endswith(end.lower()) for end in reader.suffixes)]
    if len(fitting) > 1 and name.endswith(_PLUGINS_FIRST):
        fitting = [reader for reader in fitting if reader.name not in ("xlsx", "markdown")]
    if len(fitting) == 1:
        return fitting[0]
    if not fitting and name.endswith(_OTHER_WORKBOOKS):
        raise InputError(f"in {quote(spec.file)} an error cell cannot be told from a blank; save it as .xlsx or .csv")
    raise InputError(
        f"the name {quote(spec.file)} does not tell its format; "
        f"write 'table: {{file: {clip(spec.file)}, format: ...}}' "
        f"with one of {listing(reader.name for reader in fitting or readers.values())}"
    )


def _checked_rows(reader: TableReader, table: TableFile) -> Iterator[TableRow]:
    """Yield a reader's rows. It may be anybody's code, so a crash in it becomes an error that names the file."""
    line = 1
    try:
        for row in reader.read(table):
            if not isinstance(row, TableRow) or isinstance(row.cells, str) or type(row.line) is not int:
                raise TypeError("a reader must yield TableRow(line, [cells])")
            if not all(isinstance(cell, str | int | float) for cell in row.cells):
                raise TypeError("a cell must be text or a number")
            line = row.line
            yield row
    except (InputError, ManifestError):
        raise
    except Exception as error:
        message = f"the reader for the format {quote(reader.name)} failed after this line: {clip(repr(error))}"
        raise InputError(message, Location(table.name, line)) from None


def open_table(spec: TableSpec, files: Files, readers: Mapping[str, TableReader]) -> tuple[str, list[list[Row]]]:
    """Return the file's name in messages, and the rows of each sheet that has any."""
    path = files.beside(spec.stated_in, spec.file)
    table = TableFile(files.label(path), files.read(path), spec.sheet, spec.encoding)
    reader = _reader_for(spec, path, readers)
    sheets: dict[str | None, list[Row]] = {}
    for row in filled_rows(_checked_rows(reader, table), table.name):
        # The rows of a plugin's format are one table, whatever sheets they come from.
        sheets.setdefault(row.at.sheet if reader.name == "xlsx" else None, []).append(row)
    return table.name, list(sheets.values())
