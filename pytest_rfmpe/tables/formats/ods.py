"""OpenDocument spreadsheets. python-calamine would give an error cell as a blank, and no merged ranges."""

import re
from collections.abc import Callable

from pytest_rfmpe.tables.formats.archive import MAX_UNPACKED_BYTES, Archive, Attributes
from pytest_rfmpe.tables.formats.shown import (
    MAX_CELLS,
    RESCALED,
    STRUCK,
    UNCALCULATED,
    Cell,
    Look,
    Sheet,
    TooLarge,
    date_or_time,
    joined,
    says_unit,
)

_CELLS = ("table-cell", "covered-table-cell")
# Text that lies over a cell, and is not its content.
_OVERLAYS = ("annotation", "frame", "custom-shape", "shapes")
_FIGURE = re.compile(r"-?[0-9]+(?:[.,][0-9]+)*")


def _count(attributes: Attributes, what: str) -> int:
    return max(int(attributes.get(f"table:number-{what}", 1)), 1)


def _number(value: float, text: str) -> Cell:
    """A number with the unit that is shown beside it."""
    if not says_unit(text) or not (figure := _FIGURE.search(text)):
        return value
    # The locale decides which mark is the decimal one, so either reading may bear out the value.
    readings = (figure[0].replace(",", ""), figure[0].replace(".", "").replace(",", "."))
    if not any(digits.count(".") < 2 and abs(float(digits) - value) <= 0.5 for digits in readings):
        return RESCALED
    return f"{text[: figure.start()]}{value:.15g}{text[figure.end() :]}"


class _Content:
    def __init__(self) -> None:
        self.sheets: dict[str, Sheet] = {}
        self._looks: dict[str, Look] = {}
        self._style = self._name = ""
        self._sheet = Sheet()
        self._column_styles: list[str] = []
        # Blank rows and cells are only counted until content follows them: a sheet ends with a million.
        self._row = self._column = self._repeats = self._size = self._text_chars = self._overlays = 0
        self._cells: list[Cell] = []
        self._cell: Attributes = {}
        self._has_paragraph = False
        self._runs: list[tuple[str, Look]] = []
        # The look of the cell, and of each paragraph and span that is open in it.
        self._open: list[Look] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in _OVERLAYS:
            self._overlays += 1
        elif self._overlays:
            return
        elif tag in _CELLS:
            inherited = "".join(self._column_styles[self._column : self._column + 1])
            self._cell, self._runs, self._has_paragraph = attributes, [], False
            is_struck = self._looks.get(attributes.get("table:style-name", inherited)) == "struck"
            self._open = ["struck" if is_struck else "plain"]
        elif tag in ("p", "span") and self._open:
            self._has_paragraph = True
            if tag == "p" and self._runs:
                self._runs.append(("\n", "plain"))
            self._open.append(self._looks.get(attributes.get("text:style-name", ""), self._open[-1]))
        elif tag in ("s", "tab", "line-break"):
            self.text(" ")
        elif tag == "table-row":
            self._cells, self._column, self._repeats = [], 0, _count(attributes, "rows-repeated")
        else:
            self._start_outside_rows(tag, attributes)

    def _start_outside_rows(self, tag: str, attributes: Attributes) -> None:
        if tag == "table":
            self._name, self._sheet, self._row, self._column_styles = attributes["table:name"], Sheet(), 0, []
            if self.sheets.setdefault(self._name, self._sheet) is not self._sheet:
                raise ValueError("two sheets have one name")
        elif tag == "table-column" and len(self._column_styles) < 2**14:
            repeats = min(_count(attributes, "columns-repeated"), 2**14)
            self._column_styles += [attributes.get("table:default-cell-style-name", "")] * repeats
        elif tag == "style":
            self._style = attributes.get("style:name", "")
            if inherited := self._looks.get(attributes.get("style:parent-style-name", "")):
                self._looks[self._style] = inherited
        elif tag == "text-properties":
            line = attributes.get("style:text-line-through-style") or attributes.get("style:text-line-through-type")
            if line not in (None, "none"):
                self._looks[self._style] = "struck"
            elif re.match("super|[1-9]", attributes.get("style:text-position", "")):
                self._looks[self._style] = "raised"
            elif line:
                self._looks[self._style] = "plain"

    def text(self, content: str) -> None:
        if len(self._open) > 1 and not self._overlays:
            self._runs.append((content, self._open[-1]))

    def end(self, tag: str) -> None:
        if tag in _OVERLAYS:
            self._overlays -= 1
        elif self._overlays:
            return
        elif tag in ("p", "span") and self._open:
            self._open.pop()
        elif tag in _CELLS:
            self._end_cell()
        elif tag == "table-row":
            if self._cells:
                self._grow(self._row - len(self._sheet.cells) + self._repeats * len(self._cells))
                self._sheet.cells += [[] for _ in range(self._row - len(self._sheet.cells))]
                self._sheet.cells += [list(self._cells) for _ in range(self._repeats)]
            self._row += self._repeats

    def _end_cell(self) -> None:
        cell, repeats = self._value(), _count(self._cell, "columns-repeated")
        if cell != "":
            self._grow(self._column - len(self._cells) + repeats)
            self._text_chars += len(str(cell)) * repeats * self._repeats
            if self._text_chars > MAX_UNPACKED_BYTES:
                raise TooLarge
            self._cells += [""] * (self._column - len(self._cells))
            self._cells += [cell] * repeats
            if "table:formula" in self._cell and "office:value" in self._cell:
                self._sheet.results[self._row, self._column] = float(self._cell["office:value"])
            down, across = _count(self._cell, "rows-spanned"), _count(self._cell, "columns-spanned")
            if down * across > 1:
                self._sheet.merges.append(
                    ((self._row, self._column), (self._row + down - 1, self._column + across - 1))
                )
        self._column += repeats
        self._open = []

    def _grow(self, cells: int) -> None:
        self._size += cells
        if self._size > MAX_CELLS:
            raise TooLarge(self._name, self._row + 1)

    def _value(self) -> Cell:
        cell, text = self._cell, joined(self._runs)
        kind = cell.get("office:value-type", "")
        if cell.get("calcext:value-type") == "error" or re.fullmatch(r"Err:[0-9]+|#[A-Z/0]+[!?]|#N/A", text):
            return text if text.startswith("#") else "#ERROR"
        if kind in ("float", "currency", "percentage") and "office:value" in cell:
            value = float(cell["office:value"])
            if self._open[0] == "struck":
                return STRUCK
            return f"{100 * value:.15g}%" if kind == "percentage" else _number(value, text)
        if kind in ("date", "time"):
            return date_or_time(text)
        if "table:formula" in cell and not (text or self._has_paragraph or kind == "string"):
            return UNCALCULATED
        return text or cell.get("office:string-value", "") or cell.get("office:boolean-value", "").upper()


def sheets(archive: Archive) -> dict[str, Callable[[], Sheet]]:
    content = _Content()
    for part in ("styles.xml", "content.xml"):
        if part in archive:
            archive.parse(part, content.start, content.end, content.text)

    def getter(sheet: Sheet) -> Callable[[], Sheet]:
        return lambda: sheet

    return {name: getter(sheet) for name, sheet in content.sheets.items()}
