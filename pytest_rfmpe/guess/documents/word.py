"""Gets the paragraphs and tables out of a DOCX file, with python-docx."""

import io
from collections.abc import Iterator
from itertools import islice
from typing import Any

import docx
from docx.table import Table

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.guess.documents.content import MAX_COLUMNS, RAISED, Line, text_line
from pytest_rfmpe.tables.formats.archive import MAX_UNPACKED_BYTES, Archive
from pytest_rfmpe.tables.formats.content import WorkbookTooLarge

# Not the copy of a text box that Word keeps for old readers, and not the old place of text that was moved.
_SHOWN = "not(ancestor::*[local-name()='Fallback' or local-name()='moveFrom' or local-name()='del'])"
_STRUCK = "w:rPr/w:strike[not(@w:val='0' or @w:val='false')]"


def _text(element: Any) -> str:
    """Return the text of a paragraph or a cell, with tracked changes accepted and struck-out text left out."""
    texts = []
    for paragraph in element.xpath("descendant-or-self::w:p[not(ancestor::w:txbxContent)]"):
        for run in paragraph.xpath(f".//w:r[{_SHOWN} and not({_STRUCK})]"):
            is_raised = run.xpath("w:rPr/w:vertAlign[@w:val='superscript']")
            texts.append(run.text.translate(RAISED) if is_raised else run.text)
        texts.append(" ")
    return "".join(texts).rstrip(" ")


def _rows(table: Table, number: int) -> Iterator[Line]:
    """Yield the rows of a table. A merged cell stands in each place that it covers."""
    for index, row in enumerate(table.rows):
        cells = [" ".join(_text(cell._tc).split()) for cell in islice(row.cells, MAX_COLUMNS)]
        blanks = [""] * min(row.grid_cols_before, MAX_COLUMNS)
        yield Line(f"table {number}, row {index + 1}", blanks + cells, starts_table=not index)


def parts(data: bytes) -> Iterator[tuple[float, list[Line]]]:
    """Yield the lines of each paragraph and table, with the share of the document that is then done."""
    try:
        Archive(data)
    except WorkbookTooLarge:
        raise InputError(f"unpacked, it is over the size limit of {MAX_UNPACKED_BYTES // 2**20} MiB") from None
    document = docx.Document(io.BytesIO(data))
    # A table that holds another only frames it, so its paragraphs count as text.
    in_innermost_table = "ancestor::w:tbl[1][not(.//w:tbl)]"
    elements = document.element.body.xpath(
        f".//w:tbl[not(.//w:tbl)] | .//w:p[not({in_innermost_table} or ancestor::w:txbxContent)]"
    )
    tables = paragraphs = 0
    for index, element in enumerate(elements, 1):
        if element.tag.endswith("}tbl"):
            tables += 1
            lines = list(_rows(Table(element, document), tables))
        else:
            paragraphs += 1
            lines = [text_line(f"paragraph {paragraphs}", text) for text in _text(element).split("\n")]
        yield index / len(elements), [line for line in lines if any(line.cells)]
