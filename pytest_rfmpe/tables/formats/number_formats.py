"""The unit that a spreadsheet shows beside a number, as the format `0.0" W"` does.

A format's rounding never counts: the stored number is kept in full.
"""

import re
from dataclasses import dataclass
from functools import lru_cache

from pytest_rfmpe.tables.formats.content import RESCALED, CellValue

_MAX_CODE_CHARS = 255
# `_x` and `*x` only pad a cell, and so have no group.
_CODE_PART = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|[_*].|(?P<bracket>\[[^\]]*\])'
    r"|(?P<digits>(?i:general)|[0#?.,]*[0#?][0#?.,]*)|(?P<other>.)",
    re.DOTALL,
)
_UNIT = re.compile(r"(?i)±|\+/?-|(?<![a-z])(?:db[mwid]?|[kmuµμ]?w|[kmg]hz|[cm]?m|ft|in)(?![a-z])|%")
_FIGURE = re.compile(r"-?[0-9]+(?:[.,][0-9]+)*")


@dataclass
class _FormatSection:
    """The part of a format code up to a semicolon. The first is for positive numbers, and the second for negative."""

    text_before: str = ""
    text_after: str = ""
    has_digits: bool = False
    is_percent: bool = False
    # A comma after the digits divides by 1000, and a condition such as `[>=1000]` lets the unit vary with the value.
    may_rescale: bool = False

    def add(self, part: re.Match[str]) -> None:
        """Take the next match of _CODE_PART."""
        text = ""
        if part["digits"]:
            self.has_digits = True
            self.may_rescale |= part["digits"].endswith(",")
        elif bracket := part["bracket"]:
            self.may_rescale |= bracket[1] in "<>="
            # A currency, which can be any text: `[$dBm-409]` shows dBm.
            text = bracket[2:-1].partition("-")[0] if bracket[1] == "$" else ""
        elif part["other"] == "%":
            self.is_percent = True
        else:
            text = part["quoted"] or part["escaped"] or part["other"] or ""
        if self.has_digits:
            self.text_after += text
        else:
            self.text_before += text


@lru_cache(maxsize=256)
def _sections(code: str) -> list[_FormatSection]:
    """Split a format code into its sections."""
    sections = [_FormatSection()]
    for part in _CODE_PART.finditer(code[:_MAX_CODE_CHARS] + ";"):
        if part["other"] == ";":
            sections.append(_FormatSection())
        else:
            sections[-1].add(part)
    return sections[:-1]


def percentage(fraction: float) -> str:
    """Return the text of a number that is formatted as a percentage: `12.5%` for 0.125."""
    return f"{100 * fraction:.15g}%"


def with_unit_of_format(value: float, code: str) -> CellValue:
    """Return a number as text with the unit that Excel's format code shows, or unchanged if the code shows none.

    Return RESCALED if the figure beside that unit may not be the stored number.
    """
    sections = _sections(code)
    if not sections:
        return value
    section = sections[1 if value < 0 and len(sections) > 1 else 0]
    if section.is_percent:
        return percentage(value)
    if not _UNIT.search(f"{section.text_before} {section.text_after}"):
        return value
    if any(section.may_rescale for section in sections):
        return RESCALED
    # A section for negative numbers has a minus sign of its own.
    text_before = section.text_before.rstrip("-") if value < 0 else section.text_before
    return f"{text_before}{value:.15g}{section.text_after}"


def with_unit_of_text(value: float, text: str) -> CellValue:
    """Return a number as text with the unit that its cell displays, or unchanged if the cell displays none.

    This is for OpenDocument, which stores the displayed text. Return RESCALED if the figure there is another number.
    """
    if not _UNIT.search(text) or not (figure := _FIGURE.search(text)):
        return value
    # The locale decides whether the point or the comma marks decimals, so either may give the stored number.
    spellings = (figure[0].replace(",", ""), figure[0].replace(".", "").replace(",", "."))
    if not any(digits.count(".") < 2 and abs(float(digits) - value) <= 0.5 for digits in spellings):
        return RESCALED
    return f"{text[: figure.start()]}{value:.15g}{text[figure.end() :]}"
