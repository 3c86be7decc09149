"""CSV and TSV, with whichever separator the spreadsheet chose."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from pytest_rfmpe.model.device import MAX_CHECKS, TOO_MANY_CHECKS
from pytest_rfmpe.tables.column_roles import classify
from pytest_rfmpe.tables.format_api import TableFile, TableRow

# In a tie the comma loses, since it may be a decimal mark.
_SEPARATORS = "\t;|,"
# Excel takes a first line such as `sep=;` to name the separator.
_SEPARATOR_LINE = re.compile(r'"?sep=([^\n"])"?[,;\t]*\n', re.IGNORECASE)
_FILLED_LINE = re.compile(r"\w.*")
_SAMPLE_LINES = 100
_MAX_LINE_CHARS = 2**20


def _lines(text: str, separator: str) -> Iterator[str]:
    """Yield the lines of a text, without any spaces after a closing quote, which the csv module would refuse."""
    space_after_quote = re.compile(f'" +(?=[{re.escape(separator)}\n]|$)')
    for match in re.finditer(r"[^\n]+\n?|\n", text):
        line = match[0]
        if len(line) > _MAX_LINE_CHARS:
            raise csv.Error("the line is over the size limit of a million characters")
        yield space_after_quote.sub('"', line) if '" ' in line else line


def _separator_score(text: str, separator: str) -> tuple[int, int]:
    """Score a separator by how it splits the top of the file: the most headings in one row, then the rows it splits."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows.extend(islice(csv.reader(_lines(text, separator), delimiter=separator), _SAMPLE_LINES))
    split_rows = [row[:50] for row in rows if len(row) > 1]
    heading_counts = (sum(classify(cell).role is not None for cell in row) for row in split_rows)
    return max(heading_counts, default=0), len(split_rows)


def read(table: TableFile) -> Iterator[TableRow]:
    """Yield the rows of a CSV file, each with the line on which it starts."""
    if table.sheet is not None:
        raise table.error(1, "a CSV file has no sheets; remove 'sheet' from the manifest")
    if table.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise table.error(1, "this is a workbook, not text; save it as .xlsx, or state 'format: xlsx'")
    text = table.text()
    # Count the rows before splitting them, so that a file with too many is refused in little memory.
    if text.count("\n") > MAX_CHECKS and sum(1 for _ in _FILLED_LINE.finditer(text)) > MAX_CHECKS + 1:
        raise table.error(1, f"with each row counted as a check, {TOO_MANY_CHECKS}")
    declared = _SEPARATOR_LINE.match(text)
    separator = declared[1] if declared else max(_SEPARATORS, key=lambda candidate: _separator_score(text, candidate))
    rows = csv.reader(_lines(text, separator), delimiter=separator, skipinitialspace=separator != " ", strict=True)
    line = 1
    try:
        for cells in rows:
            if rows.line_num > line and _swallows_rows(cells, separator):
                raise table.error(line, f"a quote opened here takes in the rows down to line {rows.line_num}; close it")
            if not (declared and line == 1):
                yield TableRow(line, cells)
            line = rows.line_num + 1
    except csv.Error as error:
        raise table.error(line, f"cannot split this row ({error}); check that each quote is closed") from None


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Tell whether a cell of several lines has so many separators that it may be rows between two stray quotes."""
    separators_per_row = max(len(cells) - 1, 1)
    return any(cell.count(separator) >= separators_per_row for cell in cells if "\n" in cell)
