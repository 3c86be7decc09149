"""The tables of a Markdown page. Each other line is a row of one cell, as a title or a note is in a sheet."""

import html
import re
from collections.abc import Iterator

from pytest_rfmpe.tables.format_api import TableFile, TableRow
from pytest_rfmpe.tables.formats.content import TextRun, visible_text
from pytest_rfmpe.tables.formats.html_table import html_rows

# Wikis write one of these in a cell that is merged with the one above.
_MERGED_UP = (":::", "^^", "^")
_HTML_TABLE = re.compile(r"(?i)<table(?:[\s>]|$)")
_BAR = re.compile(r"(?<!\\)\|")
_QUOTE_AND_HEADING_MARKS = re.compile(r"^\s*(?:>\s*)*(?:#{1,6}\s+)?")
# Text that is struck out or raised, and references to footnotes.
_STYLED = re.compile(
    r"~~(?P<tildes>[^~]+)~~|<(?P<tag>s|del|strike|sup)>(?P<inner>(?:[^<]|</?(?:b|i|em|strong)>){0,200})</(?P=tag)>"
    r"|\[\^(?P<note>[^\]\s]{1,40})\]|\^\{?(?P<caret>[0-9]{1,2})[\^}]",
    re.IGNORECASE,
)
_LINK = re.compile(r"!?\[([^\[\]]{0,200})\]\([^()]{0,500}\)")
_BREAK = re.compile(r"(?i)<br ?/?>")
_TAG = re.compile(
    r"(?i)</?(?:b|i|u|em|strong|sub|code|span|p|div|center|a|font)(?: [^<>]{0,200})?>|<!--[^<>]{0,500}-->"
)
_EMPHASIS = re.compile(r"(?<![\w\\*])(\*{1,3}|_{1,3}|`)(?=[^\s*_])(.{1,200}?)(?<=[^\s\\])\1(?!\w)")
_ESCAPED = re.compile(r"\\([!-/:-@\[-`{-~])")


def _without_tags(text: str) -> str:
    """Remove the HTML tags that only change how text looks, and turn `<br>` into a line end."""
    return _TAG.sub("", _BREAK.sub("\n", text))


def _rendered(cell: str) -> str:
    """Return a cell as a reader of the page sees it: `**18**<sup>1</sup>` gives `18`."""
    if not re.search(r"[*_`~<\[\\&^]", cell):
        return cell
    cell = _EMPHASIS.sub(r"\2", _LINK.sub(r"\1", cell.strip()))
    runs: list[TextRun] = []
    position = 0
    for styled in _STYLED.finditer(cell):
        runs.append((_without_tags(cell[position : styled.start()]), "plain"))
        position = styled.end()
        if styled["note"] is None:
            is_raised = styled["caret"] or (styled["tag"] or "").lower() == "sup"
            text = styled["tildes"] or styled["inner"] or styled["caret"] or ""
            runs.append((_without_tags(text), "raised" if is_raised else "struck"))
    return html.unescape(_ESCAPED.sub(r"\1", visible_text([*runs, (_without_tags(cell[position:]), "plain")])))


def _row_cells(line: str, above: list[str]) -> list[str]:
    """Split a line at its bars, and render each cell. A cell that is merged upward repeats the cell above."""
    cells = _BAR.split(line)
    # A bar at either end of the line is optional, and makes no cell.
    if line.startswith("|"):
        del cells[0]
    if not cells[-1]:
        del cells[-1]
    return [
        above[column] if cell.strip() in _MERGED_UP and column < len(above) else _rendered(cell)
        for column, cell in enumerate(cells)
    ]


def read(table: TableFile) -> Iterator[TableRow]:
    """Yield a row for each line of a page that is not blank, and for each row of an HTML table."""
    if table.sheet is not None:
        raise table.error(1, "a Markdown file has no sheets; remove 'sheet' from the manifest")
    above: list[str] = []
    lines = enumerate(table.text().split("\n"), 1)
    for line, content in lines:
        if _HTML_TABLE.search(content) and not content.lstrip().startswith("|"):
            element = [content]
            while "</table" not in element[-1].lower() and (following := next(lines, None)):
                element.append(following[1])
            yield from html_rows(table, "\n".join(element), line)
            continue
        if content := _QUOTE_AND_HEADING_MARKS.sub("", content, count=1).rstrip():
            above = _row_cells(content, above)
            yield TableRow(line, above)
