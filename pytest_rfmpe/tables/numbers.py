"""Cells to numbers, with the checks that a cell means what it seems to."""

import re
from collections.abc import Callable
from itertools import pairwise
from typing import TypeVar

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import as_yaml, quote
from pytest_rfmpe.tables import cells
from pytest_rfmpe.tables.columns import Column, Layout
from pytest_rfmpe.tables.formats.shown import RESCALED, STRUCK, UNCALCULATED
from pytest_rfmpe.tables.grid import Row, letters

T = TypeVar("T")

_SMALL_NUMBER = re.compile(r"[+-]?[0-9]{1,2}(?:[.,][0-9]+)?")
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|[A-Z/0]+[!?]|ERROR|#+)|Err:[0-9]+")
_DECIMAL_COMMA = re.compile(r"[0-9],[0-9]")
_DOTTED_THOUSANDS = re.compile(r"(?<![0-9.,])[1-9][0-9]{0,2}\.[0-9]{3}(?![0-9.,])")
_NO_VALUE = {
    UNCALCULATED: "is a formula with no stored value; have a spreadsheet program recalculate all, and save it",
    STRUCK: "is struck out; write what holds now",
    RESCALED: "has a number format that rescales it; give it a plain one",
}
_NOTHING = (*cells.OFF, *cells.ABSENT)
_OPTIONAL = ("measured", "tolerance", "duty", "frequency")
_USUAL_UNITS = {"tolerance": "dB", "gain": "dBi", "frequency": "MHz", "distance": "cm"}
# Twin figures are often worked out from a third with more digits, or from one rounded once more.
_TWIN_SLACK_DB = 0.05


def checked(text: str, column: Column) -> str:
    if text.startswith(("#", "Err:")):
        if text in _NO_VALUE:
            raise InputError(f"the cell under {quote(column.name)} {_NO_VALUE[text]}")
        if _SPREADSHEET_ERROR.fullmatch(text):
            raise InputError(f"{quote(column.name)} holds the spreadsheet error {text}; mend the cell")
    return text


def twins_agree(decibel: str, linear: str, decibel_unit: str | None, linear_unit: str | None, above_db: float) -> bool:
    """Whether two cells are one figure, rounded. The linear one may include a tolerance of `above_db`."""
    if linear_unit == "numeric":
        figures, twin = [quantities.gain_dbi(decibel, decibel_unit)], quantities.gain_dbi(linear, linear_unit)
    else:
        power, twin = cells.power(decibel, decibel_unit), cells.power(linear, linear_unit).stated_dbm
        figures = [power.stated_dbm, power.maximum_dbm, power.stated_dbm + above_db]
    slack_db, rounding_db = cells.rounding_db(linear, True) + _TWIN_SLACK_DB, cells.rounding_db(decibel, False)
    # The figure in decibels is the one that is read, so it may not have been rounded down by much.
    return any(
        -min(rounding_db, _TWIN_SLACK_DB) - slack_db <= figure - twin <= rounding_db + slack_db for figure in figures
    )


class NumberReader:
    def __init__(self) -> None:
        self._decimal_comma: Location | None = None
        self._dotted: tuple[Location, str] | None = None
        self._unitless: dict[str, InputError] = {}

    @staticmethod
    def text(row: Row, column: Column | None) -> str:
        return checked(row.cell(column.position), column) if column else ""

    def read(self, row: Row, column: Column | None, parse: Callable[[str, str | None], T]) -> T | None:
        if column is None or not (text := row.cell(column.position)):
            return None
        heading = column.heading
        if not text[0].isdigit() and cells.folded(checked(text, column)) in _NOTHING and heading.role in _OPTIONAL:
            return None
        if column.position in row.numbers:
            # A spreadsheet stores the 50% that it shows as 0.5.
            if heading.unit == "%" and float(text) <= 1:
                text = f"{100 * float(text):.15g}"
        elif "," in text and _DECIMAL_COMMA.search(text):
            self._decimal_comma = self._decimal_comma or row.at
        elif not self._dotted and "db" not in f"{heading.unit}{text.lower()}" and _DOTTED_THOUSANDS.search(text):
            self._dotted = (row.at, text)
        try:
            return parse(text, heading.unit)
        except InputError as error:
            message = f"under {quote(column.name)}, {error}"
            if heading.unit or "no unit" not in message:
                raise InputError(message, row.place_of(column.position)) from None
        # Asked once. The row is read on as if it had been answered, so that its other questions come in this round.
        usual = _USUAL_UNITS.get(heading.role or "", "dBm")
        message += f", put the unit in the header, or state it as in 'units: {{{as_yaml(column.name)}: {usual}}}'"
        question = self._unitless.setdefault(column.name, InputError(message, row.place_of(column.position)))
        try:
            return parse(text, usual.lower())
        except InputError:
            raise question from None

    def questions(self) -> list[InputError]:
        found = list(self._unitless.values())
        # Where commas mark decimals, the point in 1.500 mW or 2.412 MHz may mark thousands.
        if self._decimal_comma and self._dotted:
            at, text = self._dotted
            message = (
                f"the point in {quote(text)} could mark thousands, since line {self._decimal_comma.line} has a "
                "decimal comma; use one decimal mark, and no mark for thousands"
            )
            found.append(InputError(message, at))
        return found

    @staticmethod
    def check_shape(row: Row, layout: Layout) -> None:
        own = row.cells
        if len(own) > layout.width:
            # A split decimal pushes the row's last cell out, and that one may well be blank.
            pushed = len(own) > max(len(header.cells) for header in layout.header.rows) and any(
                left.lstrip("-").isdigit() and right.isdigit() for left, right in pairwise(own)
            )
            if pushed or any(own[layout.width :]):
                raise InputError(
                    f"the row has more cells than the {layout.width} of the header; "
                    "head each column, and put quotes around a cell that has a decimal comma or the separator in it"
                )
        # With a separator forgotten, the power moves left and its neighbour, often a small tolerance, takes its place.
        before = layout.powers[0].position - 1
        if 0 <= before < len(own) < layout.width and _SMALL_NUMBER.fullmatch(own[before]):
            raise InputError(
                f"the row has fewer cells than the {layout.width} of the header, so they may have shifted; "
                "write a separator for each column, blank ones too"
            )
        for place, heading, _ in layout.unread:
            # The row numbers that data tools write stand first, under no heading.
            cell = "" if heading.text else row.cell(place)
            if cell and (place or not cell.isdigit() or layout.powers[0].heading.role == "channel_column"):
                raise InputError(
                    f"{quote(cell)} stands in a column with no heading; "
                    f"give it one, or name it as 'column {letters(place)}' under 'columns' or 'ignore'"
                )

    def check_twins(self, row: Row, layout: Layout, tolerance_db: float | None) -> None:
        for decibel, linear in layout.unit_duplicates:
            one, other = row.cell(decibel.position), row.cell(linear.position)
            try:
                agree = twins_agree(one, other, decibel.heading.unit, linear.heading.unit, tolerance_db or 0.0)
            except InputError:
                continue
            if not agree:
                raise InputError(
                    f"{quote(one)} under {quote(decibel.name)} and {quote(other)} under {quote(linear.name)} disagree "
                    "by more than rounding; mend one of them, or 'ignore' the column that is wrong"
                )

    @staticmethod
    def refuse_lone_twin(row: Row, column: Column, layout: Layout) -> None:
        for decibel, linear in layout.unit_duplicates:
            if decibel is column and cells.is_figure(cell := row.cell(linear.position)) and cell.strip("0.,"):
                raise InputError(f"{quote(column.name)} has no power, but {quote(linear.name)} has; mend one of them")
