"""A table written in HTML, as Markdown pages have wherever cells are merged."""

from collections.abc import Iterator
from html.parser import HTMLParser
from itertools import zip_longest

from pytest_rfmpe.tables.formats.shown import MAX_CELLS, Look, joined
from pytest_rfmpe.tables.reader import TableFile, TableRow

_LOOKS: dict[str, Look] = {"sup": "raised", "s": "struck", "del": "struck", "strike": "struck"}
_MAX_SPAN = 1000


def _span(attributes: dict[str, str | None], name: str) -> int:
    text = (attributes.get(name) or "").strip()
    return min(max(int(text), 1), _MAX_SPAN) if text.isascii() and text.isdigit() and len(text) < 6 else 1


class _Table(HTMLParser):
    def __init__(self, table: TableFile, line: int) -> None:
        super().__init__()
        self.rows: list[tuple[int, list[str]]] = []
        self._table = table
        self._line = line
        self._size = 0
        self._runs: list[tuple[str, Look]] = []
        self._looks: list[Look] = []
        # Of the open cell, how many rows and columns it spans.
        self._spans: tuple[int, int] | None = None
        # By its place, a cell that reaches down, and the index of the first row that it does not reach.
        self._hanging: dict[int, tuple[str, int]] = {}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("tr", "td", "th", "caption"):
            self._end_cell()
            if tag in ("tr", "caption") or not self.rows:
                self.end_row()
                self.rows.append((self._line + self.getpos()[0] - 1, []))
            if tag != "tr":
                self._spans = (_span(dict(attrs), "rowspan"), _span(dict(attrs), "colspan"))
        elif tag in _LOOKS:
            self._looks.append(_LOOKS[tag])
        elif tag in ("br", "p", "li", "div"):
            self._runs.append((" ", "plain"))

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "caption"):
            self._end_cell()
        elif tag in _LOOKS and self._looks:
            self._looks.pop()

    def handle_data(self, data: str) -> None:
        if self._spans:
            self._runs.append((data, self._looks[-1] if self._looks else "plain"))

    def _hanging_at(self, place: int) -> str | None:
        text, end = self._hanging.get(place, ("", 0))
        return text if len(self.rows) <= end else None

    def _end_cell(self) -> None:
        if self._spans:
            cells, (down, across) = self.rows[-1][1], self._spans
            while (above := self._hanging_at(len(cells))) is not None:
                cells.append(above)
            text = " ".join(joined(self._runs).split())
            for place in range(len(cells), len(cells) + across):
                self._hanging[place] = (text, len(self.rows) + down - 1)
            cells += [text] * across
            self._grow(across)
        self._runs, self._looks, self._spans = [], [], None

    def end_row(self) -> None:
        self._end_cell()
        if self.rows:
            cells = self.rows[-1][1]
            cells += [self._hanging_at(place) or "" for place in range(len(cells), len(self._hanging))]
            self._grow(len(cells))

    def _grow(self, cells: int) -> None:
        self._size += cells
        if self._size > MAX_CELLS:
            raise self._table.error(self._line, f"this table is over the size limit of {MAX_CELLS:,} cells; split it")


def html_rows(table: TableFile, text: str, line: int) -> Iterator[TableRow]:
    """The rows of a `table` element that starts on a line."""
    parser = _Table(table, line)
    try:
        parser.feed(text)
        parser.close()
    except AssertionError as error:  # how the parser refuses a marked section
        raise table.error(line, f"cannot read this HTML table ({error}); mend it") from None
    parser.end_row()
    for (start, cells), following in zip_longest(parser.rows, parser.rows[1:]):
        # The line ends that a row takes in show that no empty row parts it from the next.
        taken_in = "\n" * (following[0] - start - 1 if following else 0)
        yield TableRow(start, [*cells[:-1], "".join(cells[-1:]) + taken_in])
