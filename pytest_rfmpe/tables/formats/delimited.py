"""CSV and TSV, with whichever separator the spreadsheet chose."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from pytest_rfmpe.model.device import MAX_CHECKS, TOO_MANY_CHECKS
from pytest_rfmpe.tables.headings import classify
from pytest_rfmpe.tables.reader import TableFile, TableRow

# In a tie the comma loses, since it may be a decimal mark.
_SEPARATORS = "\t;|,"
_DECLARED = re.compile(r'"?sep=([^\n"])"?[,;\t]*\n', re.IGNORECASE)
_FILLED_LINE = re.compile(r"\w.*")
_SAMPLE_LINES = 100
_MAX_LINE_CHARS = 2**20


def _lines(text: str, separator: str) -> Iterator[str]:
    space_after_quote = re.compile(f'" +(?=[{re.escape(separator)}\n]|$)')
    for found in re.finditer(r"[^\n]+\n?|\n", text):
        line = found[0]
        if len(line) > _MAX_LINE_CHARS:
            raise csv.Error("the line is over the size limit of a million characters")
        yield space_after_quote.sub('"', line) if '" ' in line else line


def _fit(text: str, separator: str) -> tuple[int, int]:
    """How well a separator splits the top of the file: the most headings in one row, then the rows that it splits."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows.extend(islice(csv.reader(_lines(text, separator), delimiter=separator), _SAMPLE_LINES))
    split = [row[:50] for row in rows if len(row) > 1]
    return max((sum(classify(cell).role is not None for cell in row) for row in split), default=0), len(split)


def read(table: TableFile) -> Iterator[TableRow]:
    if table.sheet is not None:
        raise table.error(1, "a CSV file has no sheets; remove 'sheet' from the manifest")
    if table.data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise table.error(1, "this is a workbook, not text; save it as .xlsx, or state 'format: xlsx'")
    text = table.text()
    # Counted first, because reading that many rows would take more memory than refusing them should.
    if text.count("\n") > MAX_CHECKS and sum(1 for _ in _FILLED_LINE.finditer(text)) > MAX_CHECKS + 1:
        raise table.error(1, f"with each row counted as a check, {TOO_MANY_CHECKS}")
    declared = _DECLARED.match(text)
    separator = declared[1] if declared else max(_SEPARATORS, key=lambda candidate: _fit(text, candidate))
    rows = csv.reader(_lines(text, separator), delimiter=separator, skipinitialspace=separator != " ", strict=True)
    line = 1
    try:
        for cells in rows:
            if rows.line_num > line and _holds_rows(cells, separator):
                raise table.error(line, f"a quote opened here takes in the rows down to line {rows.line_num}; close it")
            if not (declared and line == 1):
                yield TableRow(line, cells)
            line = rows.line_num + 1
    except csv.Error as error:
        raise table.error(line, f"cannot split this row ({error}); check that each quote is closed") from None


def _holds_rows(cells: list[str], separator: str) -> bool:
    """Whether a cell of several lines looks like rows caught between two stray quotes."""
    needed = max(len(cells) - 1, 1)
    return any(cell.count(separator) >= needed for cell in cells if "\n" in cell)
