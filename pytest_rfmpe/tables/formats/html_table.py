"""Tables written in HTML, which Markdown pages use wherever cells are merged."""

from collections.abc import Iterator
from html.parser import HTMLParser
from itertools import zip_longest

from pytest_rfmpe.tables.format_api import TableFile, TableRow
from pytest_rfmpe.tables.formats.content import MAX_CELLS, TextRun, TextStyle, visible_text

_STYLE_OF_TAG: dict[str, TextStyle] = {"sup": "raised", "s": "struck", "del": "struck", "strike": "struck"}
_MAX_SPAN = 1000


def _span_of(attributes: dict[str, str | None], name: str) -> int:
    """Return a cell's `rowspan` or `colspan`, or 1 if it has no valid one."""
    text = (attributes.get(name) or "").strip()
    return min(max(int(text), 1), _MAX_SPAN) if text.isascii() and text.isdigit() and len(text) < 6 else 1


class _TableParser(HTMLParser):
    """Collects the rows of an HTML table, each with its line. A merged cell is repeated over its range."""

    def __init__(self, table: TableFile, line: int) -> None:
        super().__init__()
        self.rows: list[tuple[int, list[str]]] = []
        self._table = table
        self._first_line = line
        self._cell_count = 0
        self._runs: list[TextRun] = []
        self._open_styles: list[TextStyle] = []
        # How many rows and columns the open cell spans, or None outside a cell.
        self._spans: tuple[int, int] | None = None
        # For each column, the text of its latest cell, and the last row that this cell spans, counted from 1.
        self._cells_above: dict[int, tuple[str, int]] = {}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        """Take an opening tag. A new row or cell ends the one before, since HTML needs no closing tags for them."""
        if tag in ("tr", "td", "th", "caption"):
            self._end_cell()
            if tag in ("tr", "caption") or not self.rows:
                self.end_row()
                self.rows.append((self._first_line + self.getpos()[0] - 1, []))
            if tag != "tr":
                self._spans = (_span_of(dict(attrs), "rowspan"), _span_of(dict(attrs), "colspan"))
        elif tag in _STYLE_OF_TAG:
            self._open_styles.append(_STYLE_OF_TAG[tag])
        elif tag in ("br", "p", "li", "div"):
            self._runs.append((" ", "plain"))

    def handle_endtag(self, tag: str) -> None:
        """Take a closing tag."""
        if tag in ("td", "th", "caption"):
            self._end_cell()
        elif tag in _STYLE_OF_TAG and self._open_styles:
            self._open_styles.pop()

    def handle_data(self, data: str) -> None:
        """Take the text between tags."""
        if self._spans:
            self._runs.append((data, self._open_styles[-1] if self._open_styles else "plain"))

    def _merged_from_above(self, column: int) -> str | None:
        """Return the text of the cell that reaches down into the open row at a column, or None if none does."""
        text, last_row = self._cells_above.get(column, ("", 0))
        return text if len(self.rows) <= last_row else None

    def _end_cell(self) -> None:
        """Add the open cell to its row, in the first column that no cell from above fills."""
        if self._spans:
            cells, (down, across) = self.rows[-1][1], self._spans
            while (above := self._merged_from_above(len(cells))) is not None:
                cells.append(above)
            text = " ".join(visible_text(self._runs).split())
            for column in range(len(cells), len(cells) + across):
                self._cells_above[column] = (text, len(self.rows) + down - 1)
            cells += [text] * across
            self._count_cells(across)
        self._runs, self._open_styles, self._spans = [], [], None

    def end_row(self) -> None:
        """Close the open row, and fill its remaining columns with the cells that reach down into it."""
        self._end_cell()
        if self.rows:
            cells = self.rows[-1][1]
            cells += [self._merged_from_above(column) or "" for column in range(len(cells), len(self._cells_above))]
            self._count_cells(len(cells))

    def _count_cells(self, added: int) -> None:
        """Count cells, and raise an error once the table has too many."""
        self._cell_count += added
        if self._cell_count > MAX_CELLS:
            raise self._table.error(
                self._first_line, f"this table is over the size limit of {MAX_CELLS:,} cells; split it"
            )


def html_rows(table: TableFile, text: str, line: int) -> Iterator[TableRow]:
    """Yield the rows of a `table` element, whose text starts on the given line of the file."""
    parser = _TableParser(table, line)
    try:
        parser.feed(text)
        parser.close()
    except AssertionError as error:  # how the parser refuses a marked section
        raise table.error(line, f"cannot read this HTML table ({error}); mend it") from None
    parser.end_row()
    for (start, cells), following in zip_longest(parser.rows, parser.rows[1:]):
        # A gap in the line numbers would read as an empty row, so a row of several lines keeps its line ends.
        line_ends = "\n" * (following[0] - start - 1 if following else 0)
        yield TableRow(start, [*cells[:-1], "".join(cells[-1:]) + line_ends])
