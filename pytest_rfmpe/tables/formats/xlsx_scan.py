"""A scan of the XML in an .xlsx workbook, for what python-calamine does not report.

The comments name the tags of ECMA-376, which are too short to explain themselves.
"""

import re
from typing import NamedTuple

from pytest_rfmpe.tables.formats.archive import MAX_UNPACKED_BYTES, Archive, Attributes
from pytest_rfmpe.tables.formats.content import (
    MAX_CELLS,
    STRUCK,
    UNCALCULATED,
    CellIndex,
    CellValue,
    TextStyle,
    WorkbookTooLarge,
    visible_text,
)
from pytest_rfmpe.tables.formats.number_formats import with_unit_of_format

_ADDRESS = re.compile(r"([A-Za-z]{1,7})([1-9][0-9]{0,9})")
_TRUE = ("1", "true")
# The only built-in number formats that show a unit.
_PERCENT_FORMATS = {"9": "0%", "10": "0%"}
# A string as its runs of text. A run with no style of its own has the cell's.
RichString = list[tuple[str, TextStyle | None]]


class CellStyle(NamedTuple):
    """What a cell's style changes about its meaning."""

    format_code: str = ""
    is_struck: bool = False


def _is_on(attributes: Attributes) -> bool:
    """Tell whether a switch such as `<strike/>` or `<strike val="0"/>` is on."""
    return attributes.get("val", "1") in _TRUE


def _row_and_column(address: str) -> tuple[int, int]:
    """Return the row and the column of an address, counted from 1: 3 and 27 for `AA3`."""
    if not (match := _ADDRESS.fullmatch(address)):
        raise ValueError("a cell has no valid address")
    column = 0
    for letter in match[1].upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(match[2]), column


def cell_styles(archive: Archive) -> dict[str, CellStyle]:
    """Return a workbook's cell styles, by the number with which a cell names one."""
    format_codes = dict(_PERCENT_FORMATS)
    font_is_struck: list[bool] = []
    styles: dict[str, CellStyle] = {}
    section = ""

    def start(tag: str, attributes: Attributes) -> None:
        """Take an opening tag. Named styles (cellStyleXfs) and conditional ones (dxfs) use the same tags as cells'."""
        nonlocal section
        if tag in ("numFmts", "fonts", "cellXfs", "cellStyleXfs", "dxfs"):
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            format_codes[attributes.get("numFmtId", "")] = attributes.get("formatCode", "")
        elif (section, tag) == ("fonts", "font"):
            font_is_struck.append(False)
        elif (section, tag) == ("fonts", "strike"):
            font_is_struck[-1] = _is_on(attributes)
        elif (section, tag) == ("cellXfs", "xf"):
            font, code = int(attributes.get("fontId", 0)), format_codes.get(attributes.get("numFmtId", ""), "")
            styles[str(len(styles))] = CellStyle(code, any(font_is_struck[font : font + 1]))

    if "xl/styles.xml" in archive:
        archive.parse("xl/styles.xml", start)
    return styles


def shared_strings(archive: Archive) -> list[RichString]:
    """Return the strings that a workbook's cells refer to by number."""
    collector = _StringCollector()
    if "xl/sharedstrings.xml" in archive:
        archive.parse("xl/sharedstrings.xml", collector.start, collector.end, collector.text)
    return collector.strings


class _StringCollector:
    """Collects shared strings (si) or inline strings (is) from XML events."""

    def __init__(self) -> None:
        self.strings: list[RichString] = []
        self._run_style: TextStyle | None = None
        self._in_text = self._in_phonetic_guide = False

    def start(self, tag: str, attributes: Attributes) -> None:
        """Take an opening tag: of text (t), a run's font (rPr), or a guide to Japanese pronunciation (rPh)."""
        if tag == "t":
            self._in_text = not self._in_phonetic_guide
        elif tag in ("si", "is"):
            self.strings.append([])
        elif tag == "rPr":
            self._run_style = "plain"
        elif tag == "strike" and _is_on(attributes):
            self._run_style = "struck"
        elif tag == "vertAlign" and attributes.get("val") == "superscript" and self._run_style != "struck":
            self._run_style = "raised"
        elif tag == "rPh":
            self._in_phonetic_guide = True
        declared_count = int(attributes.get("uniqueCount", 0)) if tag == "sst" else 0
        if max(len(self.strings), declared_count) > MAX_CELLS:
            raise WorkbookTooLarge

    def text(self, content: str) -> None:
        """Take the text between tags."""
        if self._in_text:
            self.strings[-1].append((content, self._run_style))

    def end(self, tag: str) -> None:
        """Take a closing tag. A font lasts to the end of its run (r)."""
        self._in_text = False
        if tag in ("r", "rPh"):
            self._run_style, self._in_phonetic_guide = None, False


class SheetScan:
    """Finds from XML events how far a sheet's content reaches, and the cells that python-calamine would misreport."""

    def __init__(self, strings: list[RichString], styles: dict[str, CellStyle], calculation: Attributes) -> None:
        self.row_count = self.column_count = 0
        self.corrections: dict[CellIndex, CellValue] = {}
        self.formula_results: dict[CellIndex, float] = {}
        self._shared_strings = strings
        self._styles = styles
        self._inline = _StringCollector()
        self._text_chars = 0
        # XlsxWriter stores 0 for every formula, and leaves the calculation to the program that opens the file.
        self._zero_is_no_result = calculation.get("fullCalcOnLoad") in _TRUE
        self._calculation_was_stopped = calculation.get("calcCompleted", "1") not in _TRUE
        # Of the open cell. Its row and column count from 1.
        self._row = self._column = 0
        self._type = self._stored = ""
        self._style = CellStyle()
        self._tags: set[str] = set()

    def start(self, tag: str, attributes: Attributes) -> None:
        """Take an opening tag. A row or a cell (c) without an address (r) follows the one before."""
        if tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
        elif tag == "c":
            self._column += 1
            if "r" in attributes:
                self._row, self._column = _row_and_column(attributes["r"])
            self._type, self._stored, self._tags = attributes.get("t", "n"), "", {"c"}
            self._style = self._styles.get(attributes.get("s", "0")) or CellStyle()
        elif self._tags:
            self._tags.add(tag)
            self._stored = ""
            if "is" in self._tags:
                self._inline.start(tag, attributes)

    def text(self, content: str) -> None:
        """Take the text between tags. A stored number or error is short, so only the start is kept."""
        self._stored += content[:100]
        self._inline.text(content)

    def end(self, tag: str) -> None:
        """Take a closing tag. The text of a formula (f) is not the cell's value (v)."""
        self._inline.end(tag)
        if tag == "f":
            self._stored = ""
        elif tag == "c":
            if self._tags != {"c"} and self._row > 0:
                self._record_cell(self._stored.strip())
            self._tags = set()

    def _record_cell(self, stored: str) -> None:
        """Record a cell that has content: how far out it lies, its formula's result, and any correction."""
        self.row_count, self.column_count = max(self.row_count, self._row), max(self.column_count, self._column)
        index, is_formula = (self._row - 1, self._column - 1), "f" in self._tags
        if is_formula and self._has_no_result(stored):
            self.corrections[index] = UNCALCULATED
            return
        if is_formula and self._type == "n":
            self.formula_results[index] = float(stored)
        if (correction := self._correction(stored)) is not None:
            self.corrections[index] = correction

    def _has_no_result(self, stored: str) -> bool:
        """Tell whether the open cell's formula has no stored result that can be trusted."""
        gives_empty_text = self._type == "str" and "v" in self._tags
        is_missing = not stored and not gives_empty_text
        is_placeholder = self._zero_is_no_result and stored == "0"
        return is_missing or is_placeholder or self._calculation_was_stopped

    def _correction(self, stored: str) -> CellValue | None:
        """Return what the open cell shows, or None if python-calamine reports it rightly.

        A cell's type is `e` for an error, `s` for a shared string and `n` for a number.
        """
        if self._type == "e":
            return stored or "#ERROR"
        if "is" in self._tags:
            return self._string_correction(self._inline.strings.pop())
        if not stored:
            return None
        if self._type == "s":
            return self._string_correction(self._shared_strings[int(stored)])
        if self._style.is_struck:
            return STRUCK
        if self._type == "n" and self._style.format_code:
            number = with_unit_of_format(float(stored), self._style.format_code)
            return number if isinstance(number, str) else None
        return None

    def _string_correction(self, string: RichString) -> str | None:
        """Return the visible text of the open cell's string, or None if none of it is struck out or raised."""
        # Each use of a shared string is a copy of it, so a small file could fill the memory.
        self._text_chars += sum(len(text) for text, _ in string) + len(string)
        if self._text_chars > MAX_UNPACKED_BYTES:
            raise WorkbookTooLarge
        if not self._style.is_struck and not any(style in ("struck", "raised") for _, style in string):
            return None
        cell_style: TextStyle = "struck" if self._style.is_struck else "plain"
        return visible_text((text, style or cell_style) for text, style in string)
