"""What a cell shows, which in a workbook is not always what it stores."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

MAX_CELLS = 2_000_000

# Stand-ins for a cell that has no value to give. Like a spreadsheet's own errors, they start with #.
UNCALCULATED = "#formula with no stored value"
STRUCK = "#struck out"
RESCALED = "#number that its format rescales"

Cell = str | float
Look = Literal["plain", "struck", "raised"]
Corner = tuple[int, int]

_FOOTNOTE = re.compile(r"(?i)[\s,()\[\]*†‡#]*(?:(?:notes? ?)?(?:[0-9]{1,2}|[a-z])\b[\s,()\[\]*]*)*")
_POWER_OF_TEN = re.compile(r"(?:^|[x×*·]) ?10$")
_RAISED_DIGITS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_FORMAT_PART = re.compile(r'"([^"]*)"|\\(.)|[_*].|(\[[^\]]*\])|((?i:general)|[0#?.,]*[0#?][0#?.,]*)|(.)', re.DOTALL)
_SAYS_UNIT = re.compile(r"(?i)±|\+/?-|(?<![a-z])(?:db[mwid]?|[kmuµμ]?w|[kmg]hz|[cm]?m|ft|in)(?![a-z])|%")


@dataclass
class Sheet:
    """The cells of a sheet as far as it has content, and the corners of its merged ranges, counted from 0."""

    cells: list[list[Cell]] = field(default_factory=list)
    merges: list[tuple[Corner, Corner]] = field(default_factory=list)
    # The stored results of its formulas that give numbers.
    results: dict[Corner, float] = field(default_factory=dict)


class TooLarge(Exception):
    """A sheet, or with no name the workbook, would take too much memory."""

    def __init__(self, sheet: str | None = None, rows: int = 1) -> None:
        self.sheet = sheet
        self.rows = rows


def joined(runs: Iterable[tuple[str, Look]]) -> str:
    """Text in several styles, less its footnote marks and what is struck out."""
    parts, has_struck = [""], False
    for text, look in runs:
        if look == "struck":
            has_struck = has_struck or bool(text.strip())
        elif look == "plain" or len(text) > 20 or not _FOOTNOTE.fullmatch(text):
            parts.append(text)
        elif text.isdigit() and _POWER_OF_TEN.search(parts[-1][-10:]):
            parts.append(text.translate(_RAISED_DIGITS))
        elif text[-1:].isspace():
            parts.append(" ")
    shown = "".join(parts)
    return STRUCK if has_struck and not shown.strip() else shown


def date_or_time(value: object) -> str:
    # Excel turns a typed 1/8 into a date and 1:8 into a time. Neither may pass for a number.
    return f"the date or time {value}"


def says_unit(text: str) -> bool:
    return _SAYS_UNIT.search(text) is not None


@lru_cache(maxsize=256)
def _sections(code: str) -> list[tuple[str, str, bool, bool]]:
    """For each section of a number format: the text before and after the figure, and if it is a % or rescaled."""
    sections = []
    sides, side, is_percent, is_rescaled = ["", ""], 0, False, False
    for part in _FORMAT_PART.finditer(code[:255] + ";"):
        quoted, escaped, bracket, digits, other = part.groups()
        if other == ";":
            sections.append((sides[0], sides[1], is_percent, is_rescaled))
            sides, side, is_percent = ["", ""], 0, False
        elif digits:
            side, is_rescaled = 1, is_rescaled or digits.endswith(",")
        elif bracket:
            is_rescaled = is_rescaled or bracket[1] in "<>="
            if bracket[1] == "$":
                sides[side] += bracket[2:-1].partition("-")[0]
        elif other == "%":
            is_percent = True
        else:
            sides[side] += quoted or escaped or other or ""
    return sections


def formatted(value: float, code: str) -> Cell:
    """A number with the unit that its format shows. The format's rounding does not count."""
    sections = _sections(code)
    if not sections:
        return value
    before, after, is_percent, _ = sections[1 if value < 0 and len(sections) > 1 else 0]
    if is_percent:
        return f"{100 * value:.15g}%"
    if not says_unit(f"{before} {after}"):
        return value
    if sections[-1][3]:
        return RESCALED
    return f"{before.rstrip('-') if value < 0 else before}{value:.15g}{after}"
