"""The tables of a Markdown page. Each other line is a row of one cell, as a title or a note is in a sheet."""

import html
import re
from collections.abc import Iterator

from pytest_rfmpe.tables.formats.htmltable import html_rows
from pytest_rfmpe.tables.formats.shown import Look, joined
from pytest_rfmpe.tables.reader import TableFile, TableRow

# As wikis mark a cell that is merged with the one above.
_MERGED_UP = (":::", "^^", "^")
_HTML_TABLE = re.compile(r"(?i)<table(?:[\s>]|$)")
_BAR = re.compile(r"(?<!\\)\|")
_LINE_MARKS = re.compile(r"\s*(?:>\s*)*(?:#{1,6}\s+)?")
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


def _bare(text: str) -> str:
    return _TAG.sub("", _BREAK.sub("\n", text))


def _shown(cell: str) -> str:
    """A cell as a reader of the page sees it."""
    if not re.search(r"[*_`~<\[\\&^]", cell):
        return cell
    cell = _EMPHASIS.sub(r"\2", _LINK.sub(r"\1", cell.strip()))
    runs: list[tuple[str, Look]] = []
    position = 0
    for styled in _STYLED.finditer(cell):
        runs.append((_bare(cell[position : styled.start()]), "plain"))
        position = styled.end()
        if styled["note"] is None:
            is_raised = styled["caret"] or (styled["tag"] or "").lower() == "sup"
            text = styled["tildes"] or styled["inner"] or styled["caret"] or ""
            runs.append((_bare(text), "raised" if is_raised else "struck"))
    return html.unescape(_ESCAPED.sub(r"\1", joined([*runs, (_bare(cell[position:]), "plain")])))


def read(table: TableFile) -> Iterator[TableRow]:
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
        marks = _LINE_MARKS.match(content)
        content = content[marks.end() if marks else 0 :].rstrip()
        cells = _BAR.split(content)
        if len(cells) > 1:
            cells = cells[content.startswith("|") : len(cells) - (not cells[-1])]
        if content:
            is_merged = [cell.strip() in _MERGED_UP and place < len(above) for place, cell in enumerate(cells)]
            above = [above[place] if is_merged[place] else _shown(cell) for place, cell in enumerate(cells)]
            yield TableRow(line, above)
