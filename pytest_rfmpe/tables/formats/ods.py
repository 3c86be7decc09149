"""OpenDocument spreadsheets. python-calamine is not used: it gives an error cell as a blank, and no merged ranges."""

import re
from functools import partial

from pytest_rfmpe.tables.formats.archive import MAX_UNPACKED_BYTES, Archive, Attributes
from pytest_rfmpe.tables.formats.content import (
    DATE_PREFIX,
    MAX_CELLS,
    STRUCK,
    UNCALCULATED,
    CellValue,
    SheetLoaders,
    TextRun,
    TextStyle,
    WorkbookTooLarge,
    Worksheet,
    visible_text,
)
from pytest_rfmpe.tables.formats.number_formats import percentage, with_unit_of_text

_CELL_TAGS = ("table-cell", "covered-table-cell")
_TEXT_TAGS = ("p", "span")
# Comments and drawings lie over a cell, and their text is not its content. A DDE link keeps a table with
# no name, which is only a cache: the cells that use it have their own values.
_SKIPPED_TAGS = ("annotation", "frame", "custom-shape", "shapes", "dde-links")
_ERROR_TEXT = re.compile(r"Err:[0-9]+|#[A-Z/0]+[!?]|#N/A")
_MAX_COLUMNS = 2**14


def _count(attributes: Attributes, name: str) -> int:
    """Return a count such as `table:number-rows-repeated`, which is at least 1."""
    return max(int(attributes.get(f"table:number-{name}", 1)), 1)


def _text_style(properties: Attributes) -> TextStyle | None:
    """Return the style that a `text-properties` element sets, or None if it leaves the inherited one."""
    strike = properties.get("style:text-line-through-style") or properties.get("style:text-line-through-type")
    if strike not in (None, "none"):
        return "struck"
    # A position is `super`, `sub`, or the percentage by which the text is raised.
    if re.match("super|[1-9]", properties.get("style:text-position", "")):
        return "raised"
    return "plain" if strike else None


class _OpenCell:
    """A cell whose XML is being read."""

    def __init__(self, attributes: Attributes, is_struck: bool) -> None:
        self.attributes = attributes
        self._is_struck = is_struck
        self._has_paragraph = False
        self._runs: list[TextRun] = []
        # The style of each paragraph and span that is open, the innermost last.
        self._styles: list[TextStyle] = []

    def start_text(self, tag: str, style: TextStyle | None) -> None:
        """Open a paragraph or a span. Without a style of its own, it has that of what is around it."""
        self._has_paragraph = True
        if tag == "p" and self._runs:
            self._runs.append(("\n", "plain"))
        inherited = self._styles[-1] if self._styles else "struck" if self._is_struck else "plain"
        self._styles.append(style or inherited)

    def add_text(self, text: str) -> None:
        """Add text, unless it is only the white space between paragraphs."""
        if self._styles:
            self._runs.append((text, self._styles[-1]))

    def end_text(self) -> None:
        """Close a paragraph or a span."""
        self._styles.pop()

    def value(self) -> CellValue:
        """Return what the cell shows."""
        attributes, text = self.attributes, visible_text(self._runs)
        kind = attributes.get("office:value-type")
        if attributes.get("calcext:value-type") == "error" or _ERROR_TEXT.fullmatch(text):
            return text if text.startswith("#") else "#ERROR"
        if kind in ("float", "currency", "percentage") and "office:value" in attributes:
            number = float(attributes["office:value"])
            if self._is_struck:
                return STRUCK
            return percentage(number) if kind == "percentage" else with_unit_of_text(number, text)
        if kind in ("date", "time"):
            return DATE_PREFIX + text
        has_result = self._has_paragraph or kind == "string"
        if "table:formula" in attributes and not has_result:
            return UNCALCULATED
        return text or attributes.get("office:string-value") or attributes.get("office:boolean-value", "").upper()


class _SheetCollector:
    """Collects a workbook's sheets from XML events.

    Blank rows and cells are only counted until content follows them, because a sheet often ends with a million.
    """

    def __init__(self) -> None:
        self.sheets: dict[str, Worksheet] = {}
        self._text_styles: dict[str, TextStyle] = {}
        self._style_name = self._sheet_name = ""
        self._sheet = Worksheet()
        # The name of the style that each column gives to a cell with none of its own.
        self._column_styles: list[str] = []
        self._row_cells: list[CellValue] = []
        self._cell: _OpenCell | None = None
        self._row = self._column = self._row_repeats = self._skipped_depth = 0
        # Of the whole workbook so far, for the size limits.
        self._cell_count = self._text_chars = 0

    def start(self, tag: str, attributes: Attributes) -> None:
        """Take an opening tag."""
        if tag in _SKIPPED_TAGS:
            self._skipped_depth += 1
        elif self._skipped_depth:
            return
        elif tag in _CELL_TAGS:
            column_style = self._column_styles[self._column] if self._column < len(self._column_styles) else ""
            style = self._text_styles.get(attributes.get("table:style-name", column_style))
            self._cell = _OpenCell(attributes, style == "struck")
        elif tag in _TEXT_TAGS and self._cell:
            self._cell.start_text(tag, self._text_styles.get(attributes.get("text:style-name", "")))
        elif tag in ("s", "tab", "line-break"):
            self.text(" ")
        elif tag == "table-row":
            self._row_cells, self._column, self._row_repeats = [], 0, _count(attributes, "rows-repeated")
        else:
            self._start_sheet_or_style(tag, attributes)

    def _start_sheet_or_style(self, tag: str, attributes: Attributes) -> None:
        """Take an opening tag that is no part of a row."""
        if tag == "table":
            self._sheet_name, self._row, self._column_styles = attributes["table:name"], 0, []
            if self._sheet_name in self.sheets:
                raise ValueError("two sheets have one name")
            self._sheet = self.sheets[self._sheet_name] = Worksheet()
        elif tag == "table-column" and len(self._column_styles) < _MAX_COLUMNS:
            repeats = min(_count(attributes, "columns-repeated"), _MAX_COLUMNS)
            self._column_styles += [attributes.get("table:default-cell-style-name", "")] * repeats
        elif tag == "style":
            self._style_name = attributes.get("style:name", "")
            if inherited := self._text_styles.get(attributes.get("style:parent-style-name", "")):
                self._text_styles[self._style_name] = inherited
        elif tag == "text-properties" and (style := _text_style(attributes)):
            self._text_styles[self._style_name] = style

    def text(self, content: str) -> None:
        """Take the text between tags."""
        if self._cell and not self._skipped_depth:
            self._cell.add_text(content)

    def end(self, tag: str) -> None:
        """Take a closing tag."""
        if tag in _SKIPPED_TAGS:
            self._skipped_depth -= 1
        elif self._skipped_depth:
            return
        elif tag in _TEXT_TAGS and self._cell:
            self._cell.end_text()
        elif tag in _CELL_TAGS:
            self._end_cell()
        elif tag == "table-row":
            self._end_row()

    def _end_row(self) -> None:
        """Add the open row to the sheet if it has content, after the blank rows above it."""
        if self._row_cells:
            blank_rows = self._row - len(self._sheet.cells)
            self._count_cells(blank_rows + self._row_repeats * len(self._row_cells))
            self._sheet.cells += [[] for _ in range(blank_rows)]
            self._sheet.cells += [list(self._row_cells) for _ in range(self._row_repeats)]
        self._row += self._row_repeats

    def _end_cell(self) -> None:
        """Add the open cell to its row if it has content, after the blank cells before it."""
        if not self._cell:
            raise ValueError("a cell has a table inside it")
        value, attributes, self._cell = self._cell.value(), self._cell.attributes, None
        repeats = _count(attributes, "columns-repeated")
        if value != "":
            blank_cells = self._column - len(self._row_cells)
            self._count_cells(blank_cells + repeats)
            self._text_chars += len(str(value)) * repeats * self._row_repeats
            if self._text_chars > MAX_UNPACKED_BYTES:
                raise WorkbookTooLarge
            self._row_cells += [""] * blank_cells + [value] * repeats
            self._record_result_and_merge(attributes)
        self._column += repeats

    def _record_result_and_merge(self, attributes: Attributes) -> None:
        """Record the number that a cell's formula gives, and the range that the cell is merged over."""
        row, column = self._row, self._column
        if "table:formula" in attributes and "office:value" in attributes:
            self._sheet.formula_results[row, column] = float(attributes["office:value"])
        rows, columns = _count(attributes, "rows-spanned"), _count(attributes, "columns-spanned")
        if rows * columns > 1:
            self._sheet.merges.append(((row, column), (row + rows - 1, column + columns - 1)))

    def _count_cells(self, added: int) -> None:
        """Count cells before they are made, and raise WorkbookTooLarge if there would be too many."""
        self._cell_count += added
        if self._cell_count > MAX_CELLS:
            raise WorkbookTooLarge(self._sheet_name, self._row + 1)


def sheet_loaders(archive: Archive) -> SheetLoaders:
    """Read every sheet of a workbook, and return a function that gives each."""
    collector = _SheetCollector()
    for part in ("styles.xml", "content.xml"):
        if part in archive:
            archive.parse(part, collector.start, collector.end, collector.text)
    return {name: partial(collector.sheets.__getitem__, name) for name in collector.sheets}
