"""Parses a cell as an input or a result of a lab's calculation, with the digits that were printed."""

import re
from functools import lru_cache
from typing import NamedTuple

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.numerals import number, plain
from pytest_rfmpe.core.physics import decibels
from pytest_rfmpe.core.quantities import MILLIWATTS, unit_symbol
from pytest_rfmpe.core.text import decimal
from pytest_rfmpe.tables import cells

_BARE_NUMBER = re.compile(r"[+-]?[0-9]+(?:\.[0-9]+)?")
_BRACKETED = re.compile(r"([^()]*)\(([^()]*)\)")
_TIMES_TEN = re.compile(r" ?[x×*] ?10 ?\^?(?=-[0-9])")
_RESULT = re.compile(r"(?i)[<≤]? ?([0-9]*[.,]?[0-9]+)(?:e([+-]?[0-9]{1,2}))? ?(?:[mu]?W ?/ ?c?m ?\^?2?|V/m)?\*?")
# Linear figures are often printed with few digits, but `1 W` is not taken to mean half a watt.
_MOST_ROUNDING_DB = 0.25
_PLAUSIBLE_DBI = (-30, 50)
_PLAUSIBLE_DBM = (-55, 60)


class PrintedFigure(NamedTuple):
    """An input of the calculation, in decibels: dBm, dBi, or those of a duty or of a distance in cm."""

    db: float
    # As a manifest would state it, with the digits that were printed.
    text: str
    rounding_db: float = 0.0


class Printed(NamedTuple):
    """A result as the lab printed it."""

    value: float
    # The worth of its last digit.
    step: float
    text: str


def _typed(cell: str, unit: str | None, otherwise: str) -> str:
    """Return a bare number with its unit, or for any other cell the text given."""
    return f"{plain(cell)} {unit_symbol(unit)}" if unit and _BARE_NUMBER.fullmatch(plain(cell)) else otherwise


def _rounding_db(cell: str, is_linear: bool) -> float:
    """Return how far rounding may have moved a linear figure. One in decibels is taken as exact."""
    return min(cells.rounding_db(cell, is_linear=True), _MOST_ROUNDING_DB) if is_linear and "." in cell else 0.0


def _spellings(cell: str, unit: str | None) -> list[tuple[str, str | None]]:
    """Return a cell with its unit, and then the parts of one such as `1.995(3dBi)`."""
    match = _BRACKETED.fullmatch(plain(cell))
    return [(cell, unit), *([(match[2].strip(), None), (match[1].strip(), unit)] if match else [])]


@lru_cache(maxsize=4096)
def power_figure(cell: str, unit: str | None, tolerance_db: float = 0.0) -> PrintedFigure | None:
    """Return the power in a cell, with its own tolerance or else the one given, or None if it has none."""
    for text, its_unit in _spellings(cell, unit):
        power = cells.parsed(cells.power, text, its_unit)
        if power and _PLAUSIBLE_DBM[0] < power.maximum_dbm + tolerance_db < _PLAUSIBLE_DBM[1]:
            stated = decimal(round(power.stated_dbm, 4))
            if above_db := power.tolerance_db or tolerance_db:
                return PrintedFigure(power.stated_dbm + above_db, f"{stated}±{decimal(above_db)} dBm")
            rounding_db = _rounding_db(text, its_unit in MILLIWATTS)
            return PrintedFigure(power.stated_dbm, _typed(text, its_unit, f"{stated} dBm"), rounding_db)
    return None


@lru_cache(maxsize=4096)
def gain_figure(cell: str, unit: str | None) -> PrintedFigure | None:
    """Return the gain in a cell, or None if it has none."""
    for text, its_unit in _spellings(cell, unit):
        gain_dbi = cells.parsed(quantities.gain_dbi, text, its_unit)
        if gain_dbi is not None and _PLAUSIBLE_DBI[0] <= gain_dbi <= _PLAUSIBLE_DBI[1]:
            otherwise = f"{decimal(round(gain_dbi, 4))} dBi"
            return PrintedFigure(gain_dbi, _typed(text, its_unit, otherwise), _rounding_db(text, its_unit == "numeric"))
    return None


def distance_figure(cell: str, unit: str | None) -> PrintedFigure | None:
    """Return the distance in a cell, or None if it has none above zero."""
    distance_cm = cells.parsed(quantities.distance_cm, cell.lstrip("<>≤≥ "), unit)
    return PrintedFigure(decibels(distance_cm), f"{decimal(distance_cm)} cm") if distance_cm else None


def duty_figure(cell: str, unit: str | None) -> PrintedFigure | None:
    """Return the duty in a cell, or None. Labs print a correction in dB with either sign."""
    duty = cells.parsed(quantities.duty, f"-{cell.lstrip('-−')}" if unit == "db" else cell, unit)
    return PrintedFigure(decibels(duty), f"{decimal(100 * duty, 4)}%") if duty else None


def loss_figure(cell: str, _: str | None) -> PrintedFigure | None:
    """Return the loss in a cell as a negative figure, or None."""
    is_number = _BARE_NUMBER.fullmatch(cell)
    return PrintedFigure(-abs(float(cell)), f"{cell.lstrip('+-')} dB") if is_number else None


@lru_cache(maxsize=4096)
def printed(cell: str) -> Printed | None:
    """Return the density, field or ratio in a cell such as `0.0245` or `3.2e-4`, or None if it has none."""
    if not (match := _RESULT.fullmatch(_TIMES_TEN.sub("e", plain(cell[:60])))):
        return None
    digits, scale = match[1].replace(",", "."), 10.0 ** int(match[2] or 0)
    step = 10.0 ** -len(digits.partition(".")[2])
    return Printed(number(digits, cell) * scale, step * scale, cell[:60] if match[2] else match[1])
