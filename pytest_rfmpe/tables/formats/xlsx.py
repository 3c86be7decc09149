"""Excel's .xlsx: python-calamine gives the values, and a scan of the XML mends what it misreports.

That library shows an error cell, and a formula that was never calculated, as a blank, which a table would take for
"as above". It drops number formats, and joins footnote marks and struck-out text to the rest. It also lays a sheet
out in full, so a small file with one far cell can take all memory.
"""

import datetime
import io
import posixpath
import re
from collections.abc import Callable
from functools import partial
from typing import Any

from pytest_rfmpe.tables.formats.archive import MAX_UNPACKED_BYTES, Archive, Attributes
from pytest_rfmpe.tables.formats.shown import (
    MAX_CELLS,
    STRUCK,
    UNCALCULATED,
    Cell,
    Corner,
    Look,
    Sheet,
    TooLarge,
    date_or_time,
    formatted,
    joined,
)

_REFERENCE = re.compile(r"([A-Za-z]{1,7})([1-9][0-9]{0,9})")
_TRUE = ("1", "true")
# Runs of text. One with no look of its own has the cell's.
_Runs = list[tuple[str, Look | None]]


def _is_on(attributes: Attributes) -> bool:
    return attributes.get("val", "1") in _TRUE


def _styles(archive: Archive) -> dict[str, tuple[str, bool]]:
    """By a cell style's number, its number format and whether its font is struck out."""
    codes, fonts, styles = {"9": "0%", "10": "0%"}, list[bool](), dict[str, tuple[str, bool]]()
    listing = ""

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal listing
        if tag in ("numFmts", "fonts", "cellXfs", "cellStyleXfs", "dxfs"):
            listing = tag
        elif (listing, tag) == ("numFmts", "numFmt"):
            codes[attributes.get("numFmtId", "")] = attributes.get("formatCode", "")
        elif (listing, tag) == ("fonts", "font"):
            fonts.append(False)
        elif (listing, tag) == ("fonts", "strike"):
            fonts[-1] = _is_on(attributes)
        elif (listing, tag) == ("cellXfs", "xf"):
            font = int(attributes.get("fontId", 0))
            styles[str(len(styles))] = (codes.get(attributes.get("numFmtId", ""), ""), any(fonts[font : font + 1]))

    if "xl/styles.xml" in archive:
        archive.parse("xl/styles.xml", start)
    return styles


class _Strings:
    """Gathers strings, shared or inline, as their runs."""

    def __init__(self) -> None:
        self.found: list[_Runs] = []
        self._look: Look | None = None
        self._in_text = self._in_reading_aid = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "t":
            self._in_text = not self._in_reading_aid
        elif tag in ("si", "is"):
            self.found.append([])
        elif tag == "rPr":
            self._look = "plain"
        elif tag == "strike" and _is_on(attributes):
            self._look = "struck"
        elif tag == "vertAlign" and attributes.get("val") == "superscript" and self._look != "struck":
            self._look = "raised"
        elif tag == "rPh":
            self._in_reading_aid = True
        if len(self.found) > MAX_CELLS or (tag == "sst" and int(attributes.get("uniqueCount", 0)) > MAX_CELLS):
            raise TooLarge

    def text(self, content: str) -> None:
        if self._in_text:
            self.found[-1].append((content, self._look))

    def end(self, tag: str) -> None:
        self._in_text = False
        if tag in ("r", "rPh"):
            self._look, self._in_reading_aid = None, False


class _Scan:
    """How far a sheet's content reaches, and the cells that the library would misreport."""

    def __init__(self, strings: list[_Runs], styles: dict[str, tuple[str, bool]], calculation: Attributes) -> None:
        self.rows = self.columns = 0
        self.shown: dict[Corner, Cell] = {}
        self.results: dict[Corner, float] = {}
        self._strings = strings
        self._styles = styles
        self._inline = _Strings()
        # XlsxWriter stores 0 for every formula, and leaves the calculation to the program that opens the file.
        self._zero_is_no_result = calculation.get("fullCalcOnLoad") in _TRUE
        self._is_unfinished = calculation.get("calcCompleted", "1") not in _TRUE
        self._row = self._column = self._text_chars = 0
        self._type = self._value = self._style = ""
        self._inside: set[str] = set()

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
        elif tag == "c":
            self._column += 1
            if "r" in attributes:
                if not (found := _REFERENCE.fullmatch(attributes["r"])):
                    raise ValueError("a cell has no valid address")
                self._row, self._column = int(found[2]), 0
                for letter in found[1].upper():
                    self._column = 26 * self._column + ord(letter) - ord("A") + 1
            self._type, self._value, self._inside = attributes.get("t", "n"), "", {"c"}
            self._style = attributes.get("s", "0")
        elif self._inside:
            self._inside.add(tag)
            self._value = ""
            if "is" in self._inside:
                self._inline.start(tag, attributes)

    def text(self, content: str) -> None:
        self._value += content[:100]
        self._inline.text(content)

    def end(self, tag: str) -> None:
        self._inline.end(tag)
        if tag == "f":
            self._value = ""
        elif tag == "c":
            inside, self._inside = self._inside, set()
            if inside != {"c"} and self._row > 0:
                self.rows, self.columns = max(self.rows, self._row), max(self.columns, self._column)
                if (shown := self._shown(inside, self._value.strip())) is not None:
                    self.shown[self._row - 1, self._column - 1] = shown

    def _shown(self, inside: set[str], value: str) -> Cell | None:
        code, is_struck = self._styles.get(self._style, ("", False))
        if "f" in inside:
            # A formula whose stored value is the empty string has the type `str`, and is a true blank.
            is_missing = not value and not (self._type == "str" and "v" in inside)
            if is_missing or self._is_unfinished or (self._zero_is_no_result and value == "0"):
                return UNCALCULATED
            if self._type == "n":
                self.results[self._row - 1, self._column - 1] = float(value)
        if self._type == "e":
            return value or "#ERROR"
        if "is" in inside or (self._type == "s" and value):
            runs = self._inline.found.pop() if "is" in inside else self._strings[int(value)]
            # Each use of a shared string is a copy of it.
            self._text_chars += sum(len(text) for text, _ in runs) + len(runs)
            if self._text_chars > MAX_UNPACKED_BYTES:
                raise TooLarge
            if is_struck or any(look in ("struck", "raised") for _, look in runs):
                return joined((text, look or ("struck" if is_struck else "plain")) for text, look in runs)
        elif value and is_struck:
            return STRUCK
        elif value and code and self._type == "n" and isinstance(shown := formatted(float(value), code), str):
            return shown
        return None


def _cell(value: Any) -> Cell:
    if isinstance(value, str) or type(value) is float:
        return value
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return date_or_time(value)
    return float(value) if type(value) is int else str(value).upper()


def _sheet(data: bytes, name: str, scan: _Scan) -> Sheet:
    from python_calamine import CalamineWorkbook

    if not scan.rows:
        return Sheet()
    if scan.rows * scan.columns > MAX_CELLS:
        raise TooLarge(name, scan.rows)
    content = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name(name)
    cells = [[_cell(value) for value in row] for row in content.to_python(skip_empty_area=False)]
    cells += [[] for _ in range(scan.rows - len(cells))]
    for row in cells:
        row += [""] * (scan.columns - len(row))
    for (row_index, column_index), shown in scan.shown.items():
        # The letters of a date's format look like units.
        if not str(cells[row_index][column_index]).startswith(date_or_time("")) or shown == STRUCK:
            cells[row_index][column_index] = shown
    return Sheet(cells, list(content.merged_cell_ranges or []), scan.results)


def sheets(data: bytes, archive: Archive) -> dict[str, Callable[[], Sheet]]:
    strings, styles = _Strings(), _styles(archive)
    if "xl/sharedstrings.xml" in archive:
        archive.parse("xl/sharedstrings.xml", strings.start, strings.end, strings.text)
    calculation = next(iter(archive.elements("xl/workbook.xml", "calcPr")), {})
    relations = archive.elements("xl/_rels/workbook.xml.rels", "Relationship")
    targets = {relation["Id"]: relation["Target"] for relation in relations}
    scans: dict[str, _Scan] = {}
    found: dict[str, Callable[[], Sheet]] = {}
    for sheet in archive.elements("xl/workbook.xml", "sheet"):
        target = targets[next(value for key, value in sheet.items() if key.endswith(":id"))]
        path = posixpath.normpath(posixpath.join("/" if target.startswith("xl/") else "/xl", target))
        part = path.lstrip("/").lower()
        if sheet["name"] in found or part in scans:
            raise ValueError("two sheets have one name or one content")
        scan = scans[part] = _Scan(strings.found, styles, calculation)
        archive.parse(part, scan.start, scan.end, scan.text)
        found[sheet["name"]] = partial(_sheet, data, sheet["name"], scan)
    return found
