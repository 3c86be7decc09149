"""Finds a document's tables: those that it draws, and runs of lines that are only figures set in columns."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.guess.documents.content import MAX_COLUMNS, Document, Line
from pytest_rfmpe.guess.tables.header_shapes import has_values
from pytest_rfmpe.tables.grid import Row, lettered

# OCR turns ± into + or #.
_FIGURE = re.compile(r"[<≤+-]?[0-9]+(?:[.,][0-9]+)?(?:[Ee][+-]?[0-9]+|[-~±+#][0-9]+(?:\.[0-9]+)?)?%?")
_VERDICT = re.compile(r"(?i)pass(?:ed)?|fail(?:ed)?|compl\w+|compiles|yes|no|ok|n/a|[-/]+")
# A figure after one of these is part of a name.
_NUMBERED_NAME = re.compile(r"(?i)band|ch|channel|ant|antenna|chain|ieee|mode|class|gsm|gprs|edge")
_FEWEST_FIGURES = 3
_MAX_HEADER_LINES = 7
_LONGEST_HEADING = 45
# A table that runs over a page has only the page's footer and header between its parts.
_MAX_LINES_BETWEEN_PAGES = 8

Extent = tuple[float, float]


def _row(document: Document, index: int, cells: Sequence[str]) -> Row:
    """Return cells as a row, whose line number is the index of its line in the document."""
    return Row(Location(document.name, index), list(cells))


def _label_and_figures(line: Line) -> list[str] | None:
    """Split a line such as `802.11b 18 2.91 0.0245 Complies` into its name and figures. Return None for other text."""
    words = [word for word in line.text.split() if word != "|"]
    start = len(words)
    while start and (_FIGURE.fullmatch(words[start - 1]) or _VERDICT.fullmatch(words[start - 1])):
        start -= 1
    if start and _NUMBERED_NAME.fullmatch(words[start - 1]):
        start += 1
    figures = [word for word in words[start:] if _FIGURE.fullmatch(word)]
    is_row = _FEWEST_FIGURES <= len(figures) < MAX_COLUMNS and "=" not in line.text
    return [" ".join(words[:start]), *figures] if is_row else None


def _is_set_in_columns(line: Line) -> bool:
    """Return whether wide gaps set several figures of a line apart."""
    figures = sum(bool(re.match(r"[(<≤+-]?[0-9]", cell)) and len(cell) < 25 for cell in line.cells)
    return not line.is_row and figures >= _FEWEST_FIGURES - 1 and _FEWEST_FIGURES <= len(line.cells) < MAX_COLUMNS


def _columns(lines: Sequence[Line]) -> list[Extent]:
    """Return the stretches of the page's width that the phrases of these lines fill."""
    columns: list[Extent] = []
    for left, right in sorted(tuple(extent) for line in lines for extent in line.extents):
        if columns and left < columns[-1][1]:
            columns[-1] = (columns[-1][0], max(right, columns[-1][1]))
        else:
            columns.append((left, right))
    return columns


def _in_columns(lines: Sequence[Line], columns: Sequence[Extent]) -> list[str]:
    """Return the text that lines have in each column. A phrase counts for each that it overlaps, or the nearest."""
    texts: list[list[str]] = [[] for _ in columns]
    for line in lines:
        for phrase, (left, right) in zip(line.cells, line.extents, strict=True):
            gaps = [max(start - right, left - end) for start, end in columns]
            for position in [index for index, gap in enumerate(gaps) if gap < 0] or [gaps.index(min(gaps))]:
                texts[position].append(phrase)
    return [" ".join(phrases) for phrases in texts]


def _may_be_heading(line: Line, columns: Sequence[Extent]) -> bool:
    """Return whether a line could be part of a header: short phrases, and not a caption at the left."""
    if line.is_row or _is_set_in_columns(line) or max(map(len, line.cells)) > _LONGEST_HEADING:
        return False
    return len(line.cells) > 1 or (line.extents[0][0] > columns[0][1] or len(line.cells[0].split()) == 1)


def _aligned_table(document: Document, indices: Sequence[int]) -> list[Row]:
    """Return lines that are set in columns as rows, under the headings that stand above those columns."""
    columns = _columns([document.lines[index] for index in indices])
    rows = [_row(document, index, _in_columns([document.lines[index]], columns)) for index in indices]
    top = indices[0]
    while top > max(indices[0] - _MAX_HEADER_LINES, 0) and _may_be_heading(document.lines[top - 1], columns):
        top -= 1
    headings = _in_columns(document.lines[top : indices[0]], columns)
    has_header = sum(map(bool, headings)) * 2 > len(columns)
    return [_row(document, top, headings) if has_header else lettered(rows), *rows]


def _kind(line: Line) -> str | int | None:
    """Return what neighbouring lines of one table share: being rows, being set in columns, or a count of figures."""
    if line.is_row:
        return "row"
    if _is_set_in_columns(line):
        return "columns"
    return len(cells) if (cells := _label_and_figures(line)) else None


def _runs(document: Document) -> Iterator[list[Row]]:
    """Yield each run of lines that may be a table. Lines with single spaces have no columns, and so no headings."""
    lines = document.lines
    for kind, run in groupby(range(len(lines)), key=lambda index: _kind(lines[index])):
        indices = list(run)
        if kind == "row":
            starts = [index for index in indices[1:] if lines[index].starts_table]
            for start, end in zip([indices[0], *starts], [*starts, indices[-1] + 1], strict=True):
                yield [_row(document, index, lines[index].cells) for index in range(start, end)]
        elif kind == "columns":
            yield _aligned_table(document, indices)
        elif kind:
            rows = [_row(document, index, _label_and_figures(lines[index]) or ()) for index in indices]
            yield [lettered(rows), *rows]


def tables_of(document: Document) -> list[list[Row]]:
    """Return the rows of each table. A part with no header, just below one of its width, continues that one."""
    tables: list[list[Row]] = []
    for rows in _runs(document):
        is_drawn = document.lines[rows[-1].at.line].is_row
        has_no_header = has_values(rows[0]) if is_drawn else rows[0].first.startswith("column ")
        last = tables[-1][-1] if tables else None
        is_near = last and rows[0].at.line - last.at.line <= _MAX_LINES_BETWEEN_PAGES
        if has_no_header and last and is_near and len(last.cells) == len(rows[0].cells) > 2:
            tables[-1] += rows if is_drawn else rows[1:]
        else:
            tables.append(rows)
    return tables
