"""Splits a cell into its figures and the text around them, so that two spellings of one cell compare as equal."""

import hashlib
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from pytest_rfmpe.core.numerals import plain

# Stands for a figure. No user's text has one, since `tidy` spells it as three dots.
MASK = "…"

# Normalising would turn 10² into 102, and 1½ into 11/2.
_NOT_DIGITS = re.compile("([²³¹⁰-₎¼-¾⅐-⅞①-⑳]+)")
_PLUS_MINUS = re.compile(r"\+ ?/? ?-")
# A comma marks decimals, unless it is one of a list such as 1,6,11.
_DIGITS = r"(?:(?<![0-9],)[0-9]+,[0-9]+(?![0-9]|,[0-9])|[0-9]+(?:\.[0-9]+)*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,2}(?![0-9]))?"
# A dash after a digit, a letter or a bracket joins two things, and is no sign.
_FIGURE = re.compile(rf"(?:(?<![\w)\]])(?<![0-9] )[+-] ?)?{_DIGITS}|{MASK}")
_UNIT = r"db[mwid]?|[mu]?w|[kmg]?hz|[cm]?m|in|ft"
_WORD_BEFORE = re.compile(r"([^\W\d_]+)[-_#. ]{0,2}$")
_WORD_AFTER = re.compile(r"[^\W\d_]+")
_MAY_STAND_BESIDE_FIGURE = re.compile(rf"(?i){_UNIT}|to|max|maximum|typ|typical|nom|nominal|target|ei?rp")
_UNIT_AFTER_FIGURE = re.compile(rf"(?i)(?<={MASK})(?:{_UNIT}|%)(?![^\W\d_])")
_MAX_FIGURE_CHARS = 40
_DIGEST_CHARS = 16


class Figure(NamedTuple):
    """A number in a cell."""

    value: float
    # The worth of its last digit: 0.1 for 17.5.
    step: float
    # The unit written after it or after a later figure, in lower case. It is empty if there is none.
    unit: str


class Shape(NamedTuple):
    """A cell in two parts. `23 +/- 2 dBm` has the template `…±…dBm`, and the figures 23 and 2."""

    template: str
    figures: tuple[Figure, ...]

    @property
    def values(self) -> tuple[float, ...]:
        """Return the figures as bare numbers."""
        return tuple(figure.value for figure in self.figures)


def tidy(cell: str) -> str:
    """Return a cell as the record spells it: on one line, and in ASCII where it has a plain spelling."""
    if cell.isascii():
        return " ".join(cell.split())
    parts = _NOT_DIGITS.split(cell)
    return "".join(part if index % 2 else plain(part) for index, part in enumerate(parts))


def _is_part_of_name(cell: str, number: re.Match[str]) -> bool:
    """Return whether a number belongs to a name, as in `HT20`, `Band 13`, `U-NII-1`, `11a` and `1.2.3`."""
    if number[0].count(".") > 1 or len(number[0]) > _MAX_FIGURE_CHARS:
        return True
    before = _WORD_BEFORE.search(cell, max(number.start() - 20, 0), number.start())
    after = _WORD_AFTER.match(cell, number.end())
    words = [word for word in (before and before[1], after and after[0]) if word]
    return not all(map(_MAY_STAND_BESIDE_FIGURE.fullmatch, words))


def masked(cell: str) -> str:
    """Return a tidy cell with a mask in place of each figure."""
    return _FIGURE.sub(lambda number: number[0] if _is_part_of_name(cell, number) else MASK, cell)


def _figure(digits: str, unit: str) -> Figure:
    """Return the value of a number, and the worth of its last digit."""
    digits = digits.replace(" ", "").replace(",", ".").lower()
    mantissa, _, exponent = digits.partition("e")
    return Figure(float(digits), 10.0 ** (int(exponent or 0) - len(mantissa.partition(".")[2])), unit)


@lru_cache(maxsize=8192)
def shape(cell: str, column_unit: str = "") -> Shape:
    """Split a tidy cell into its template and its figures. The column's own unit is left out of the template."""
    cell = _PLUS_MINUS.sub("±", cell)
    template = masked(cell).replace(" ", "")
    units = [unit.lower() for unit in _UNIT_AFTER_FIGURE.findall(template)]
    figures = []
    for number in _FIGURE.finditer(cell):
        if number[0] != MASK and not _is_part_of_name(cell, number):
            own_unit = _UNIT_AFTER_FIGURE.search(masked(cell[number.start() : number.end() + 40]).replace(" ", ""))
            figures.append(_figure(number[0], own_unit[0].lower() if own_unit else column_unit))
    if column_unit and set(units) == {column_unit}:
        template = _UNIT_AFTER_FIGURE.sub("", template)
    return Shape(template, tuple(figures))


def comparable(cell: str, column_unit: str = "") -> tuple[str, tuple[float, ...]]:
    """Return what is equal for two tidy cells that differ only in spacing and in how their numbers are spelt."""
    parts = shape(cell, column_unit)
    return parts.template, parts.values


def digest(content: object) -> str:
    """Return a short digest of bytes, or of texts and numbers in lists and tuples."""
    return hashlib.sha256(ascii(content).encode()).hexdigest()[:_DIGEST_CHARS]


def sheet_digest(rows: Iterable[Sequence[str]]) -> str:
    """Return a digest of a sheet's cells that stays the same when the workbook is saved again."""
    return digest([[(index, comparable(tidy(cell))) for index, cell in enumerate(row) if cell] for row in rows])
