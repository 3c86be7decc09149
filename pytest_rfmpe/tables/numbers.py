"""Reads the number in a cell, and reports a cell that may not mean what it seems to."""

import re
from collections.abc import Callable
from typing import TypeVar

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import as_yaml, quote
from pytest_rfmpe.tables import cells
from pytest_rfmpe.tables.columns import Column
from pytest_rfmpe.tables.formats.content import RESCALED, STRUCK, UNCALCULATED
from pytest_rfmpe.tables.grid import Row

T = TypeVar("T")

_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|[A-Z/0]+[!?]|ERROR|#+)|Err:[0-9]+")
_DECIMAL_COMMA = re.compile(r"[0-9],[0-9]")
_DOTTED_THOUSANDS = re.compile(r"(?<![0-9.,])[1-9][0-9]{0,2}\.[0-9]{3}(?![0-9.,])")
_WHY_NO_VALUE = {
    UNCALCULATED: "is a formula with no stored value; have a spreadsheet program recalculate all, and save it",
    STRUCK: "is struck out; write what holds now",
    RESCALED: "has a number format that rescales it; give it a plain one",
}
# In a column of one of these roles, a dash or `n/a` is the same as a blank.
_OPTIONAL_ROLES = ("measured", "tolerance", "duty", "frequency")
_USUAL_UNITS = {"tolerance": "dB", "gain": "dBi", "frequency": "MHz", "distance": "cm"}


def cell_text(row: Row | None, column: Column | None) -> str:
    """Return a cell, or "" if there is no such row or column. Raise InputError for one that holds no value."""
    if row is None or column is None:
        return ""
    text = row.cell(column.position)
    if not text.startswith(("#", "Err:")):  # Nearly every cell ends here.
        return text
    if text in _WHY_NO_VALUE:
        raise InputError(f"the cell under {quote(column.name)} {_WHY_NO_VALUE[text]}")
    if _SPREADSHEET_ERROR.fullmatch(text):
        raise InputError(f"{quote(column.name)} holds the spreadsheet error {text}; mend the cell")
    return text


class NumberReader:
    """Reads the numbers of one table, and gathers the errors that concern the table as a whole."""

    def __init__(self) -> None:
        self._first_decimal_comma: Location | None = None
        self._first_dotted_thousands: tuple[Location, str] | None = None
        self._missing_units: dict[str, InputError] = {}

    def read(self, row: Row | None, column: Column | None, parse: Callable[[str, str | None], T]) -> T | None:
        """Return what `parse` makes of a cell and its column's unit, or None for a blank or a missing cell."""
        if row is None or column is None or not (text := cell_text(row, column)):
            return None
        heading = column.heading
        if heading.role in _OPTIONAL_ROLES and cells.is_empty(text):
            return None
        if column.position not in row.numbers:
            self._note_decimal_mark(text, heading.unit, row.at)
        elif heading.unit == "%" and float(text) <= 1:
            # A spreadsheet stores the 50% that it shows as 0.5.
            text = f"{100 * float(text):.15g}"
        try:
            return parse(text, heading.unit)
        except InputError as error:
            located = InputError(f"under {quote(column.name)}, {error}", row.place_of(column.position))
        if heading.unit or "no unit" not in str(located):
            raise located
        return self._read_in_usual_unit(text, column, parse, located)

    def _note_decimal_mark(self, text: str, unit: str | None, at: Location) -> None:
        """Remember the first cell with a decimal comma, and the first whose point could mark thousands."""
        if "," in text and _DECIMAL_COMMA.search(text):
            self._first_decimal_comma = self._first_decimal_comma or at
        elif _DOTTED_THOUSANDS.search(text) and "db" not in f"{unit}{text.lower()}":
            self._first_dotted_thousands = self._first_dotted_thousands or (at, text)

    def _read_in_usual_unit(
        self, text: str, column: Column, parse: Callable[[str, str | None], T], error: InputError
    ) -> T:
        """Note once that a column has no unit, and read on in the usual one so that other errors come in this run."""
        usual = _USUAL_UNITS.get(column.heading.role or "", "dBm")
        message = f"{error}, put the unit in the header, or state it as in 'units: {{{as_yaml(column.name)}: {usual}}}'"
        first_error = self._missing_units.setdefault(column.name, InputError(message, error.at))
        try:
            return parse(text, usual.lower())
        except InputError:
            raise first_error from None

    def errors(self) -> list[InputError]:
        """Return an error for each column with no unit, and one if `1.500` stands in a table with decimal commas."""
        errors = list(self._missing_units.values())
        if self._first_decimal_comma and self._first_dotted_thousands:
            at, text = self._first_dotted_thousands
            message = (
                f"the point in {quote(text)} could mark thousands, since line {self._first_decimal_comma.line} has a "
                "decimal comma; use one decimal mark, and no mark for thousands"
            )
            errors.append(InputError(message, at))
        return errors
