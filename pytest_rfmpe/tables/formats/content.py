"""The content of cells and sheets, in the form that all the formats share.

A cell counts as what a person sees in it, which is not always what the file stores.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Literal

MAX_CELLS = 2_000_000

# Stand-ins for a cell that has no value to give. Like a spreadsheet's own errors, they start with #.
UNCALCULATED = "#formula with no stored value"
STRUCK = "#struck out"
RESCALED = "#number that its format rescales"
# Excel turns a typed 1/8 into a date and 1:8 into a time. These words go before either, so that it is no number.
DATE_PREFIX = "the date or time "

CellValue = str | float
# A row and a column, counted from 0.
CellIndex = tuple[int, int]
TextStyle = Literal["plain", "struck", "raised"]
# A stretch of a cell's text that is all in one style.
TextRun = tuple[str, TextStyle]

_FOOTNOTE_MARKS = re.compile(r"(?i)[\s,()\[\]*†‡#]*(?:(?:notes? ?)?(?:[0-9]{1,2}|[a-z])\b[\s,()\[\]*]*)*")
_MAX_FOOTNOTE_CHARS = 20
_ENDS_IN_TEN = re.compile(r"(?:^|[x×*·]) ?10$")
_RAISED_DIGITS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass
class Worksheet:
    """One sheet of a workbook, from A1 to its last cell with content."""

    cells: list[list[CellValue]] = field(default_factory=list)
    # The top left and bottom right cell of each merged range.
    merges: list[tuple[CellIndex, CellIndex]] = field(default_factory=list)
    # Only of formulas that give numbers.
    formula_results: dict[CellIndex, float] = field(default_factory=dict)


# For each sheet's name, a function that reads the sheet. A sheet that is not asked for need not be read.
SheetLoaders = dict[str, Callable[[], Worksheet]]


class WorkbookTooLarge(Exception):
    """A workbook would take too much memory. If one sheet is to blame, `sheet` and `row` say where."""

    def __init__(self, sheet: str | None = None, row: int = 1) -> None:
        self.sheet = sheet
        self.row = row


def visible_text(runs: Iterable[TextRun]) -> str:
    """Join a cell's runs of text, leaving out footnote marks and what is struck out.

    `B7` with a raised `1` gives `B7`, and not band 71. An exponent, as in `5 x 10²`, stays raised. A cell whose whole
    text is struck out gives STRUCK.
    """
    parts, has_struck_text = [""], False
    for text, style in runs:
        is_footnote_mark = style == "raised" and len(text) <= _MAX_FOOTNOTE_CHARS and _FOOTNOTE_MARKS.fullmatch(text)
        if style == "struck":
            has_struck_text |= bool(text.strip())
        elif not is_footnote_mark:
            parts.append(text)
        elif text.isdigit() and _ENDS_IN_TEN.search(parts[-1][-10:]):
            parts.append(text.translate(_RAISED_DIGITS))
        elif text[-1:].isspace():
            parts.append(" ")
    visible = "".join(parts)
    return STRUCK if has_struck_text and not visible.strip() else visible
