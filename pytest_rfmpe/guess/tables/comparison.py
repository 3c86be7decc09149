"""Works out one row's density, field or EIRP, and holds it against the one that the lab printed."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from pytest_rfmpe.core.physics import DIPOLE_GAIN_DBI, W_M2_PER_MW_CM2, decibels, density_mw_cm2, linear
from pytest_rfmpe.core.quantities import DBM_OFFSETS, MILLIWATTS, POWER_UNITS, unit_symbol
from pytest_rfmpe.core.text import count, decimal, fixed, signed_db
from pytest_rfmpe.guess.tables.figures import PrintedFigure, printed
from pytest_rfmpe.guess.tables.terms import ResultColumn
from pytest_rfmpe.tables import cells
from pytest_rfmpe.tables.grid import Row

EITHER_IS_WRONG = "either this reading or the lab is wrong"

# Labs round the figures in between, and take 3.14 for pi.
_SLACK_DB = 0.06
_PER_MW_CM2 = {"mW/cm2": 1.0, "uW/cm2": 1000.0, "W/m2": W_M2_PER_MW_CM2}


class LabComparison(NamedTuple):
    """Our result for a row, beside the lab's."""

    ours: float
    theirs: float
    printed: str
    unit: str
    # How far ours lies above the lab's.
    difference_db: float
    # How far the lab's figure may be off by its rounding alone.
    rounding_db: float
    agrees: bool

    @property
    def our_text(self) -> str:
        """Return our figure, with about the digits that labs print."""
        return fixed(self.ours) if self.unit.startswith("dB") else decimal(self.ours, 4)

    def __str__(self) -> str:
        verdict = "" if self.agrees else f"; DIFFERS by {signed_db(self.difference_db)}"
        return f"ours {self.our_text}, the lab's {self.printed} {self.unit}{verdict}"


def verdict(agreements: Sequence[bool]) -> str:
    """Return the sentence that says how many of the lab's results were reproduced."""
    if not agreements:
        return "No result of the lab's could be recomputed, so compare each figure with the report."
    reproduced = f"Reproduced {sum(agreements):,} of the lab's {count(len(agreements), 'result')}."
    return reproduced if all(agreements) else f"{reproduced} Where one DIFFERS, {EITHER_IS_WRONG}."


def _result_from(eirp_dbm: float, distance_cm: float, unit: str) -> float:
    """Return what an EIRP comes to in a unit of density, field or power."""
    if unit in DBM_OFFSETS:
        return eirp_dbm - DBM_OFFSETS[unit]
    if unit in MILLIWATTS:
        return linear(eirp_dbm) / MILLIWATTS[unit]
    if unit == "V/m":
        return math.sqrt(30 * linear(eirp_dbm) / 1000) / (distance_cm / 100)
    return density_mw_cm2(linear(eirp_dbm), distance_cm) * _PER_MW_CM2[unit]


def compare(eirp_dbm: float, distance_cm: float, cell: str, unit: str, slack_db: float = 0.0) -> LabComparison | None:
    """Return our result beside the one printed in a cell, or None if the cell has none. Labs may cut digits off."""
    ours, slack_db = _result_from(eirp_dbm, distance_cm, unit), _SLACK_DB + slack_db
    if unit in DBM_OFFSETS:
        if not (power := cells.parsed(cells.power, cell, unit)):
            return None
        theirs, rounding_db = power.maximum_dbm - DBM_OFFSETS[unit], min(cells.rounding_db(cell, False), 0.05)
        agrees = abs(ours - theirs) <= slack_db + rounding_db
        return LabComparison(ours, theirs, fixed(theirs), unit_symbol(unit), ours - theirs, rounding_db, agrees)
    if not (figure := printed(cell)):
        return None
    # A field goes with the root of the power.
    scale = 2 if unit == "V/m" else 1
    theirs, slack = figure.value, linear(slack_db / scale)
    agrees = theirs - figure.step / 2 <= ours * slack and ours / slack < theirs + figure.step
    level = theirs or figure.step / 2
    difference_db, rounding_db = scale * decibels(ours / level), scale * decibels(1 + figure.step / 2 / level)
    return LabComparison(ours, theirs, figure.text, unit_symbol(unit), difference_db, rounding_db, agrees)


class Inputs(NamedTuple):
    """What one row's result is worked out from."""

    # `power`, `eirp` or `erp`.
    form: str
    power: PrintedFigure
    # None for a radiated power.
    gain: PrintedFigure | None
    distance: PrintedFigure
    # `duty` or `loss`, with its figure, if the lab used one.
    reduction: tuple[str, PrintedFigure] | None = None

    @property
    def eirp_dbm(self) -> float:
        """Return the EIRP, averaged over time."""
        gain_dbi = self.gain.db if self.gain else DIPOLE_GAIN_DBI * (self.form == "erp")
        return self.power.db + gain_dbi + (self.reduction[1].db if self.reduction else 0.0)

    def compared_with(self, cell: str, unit: str, is_erp: bool = False) -> LabComparison | None:
        """Return the result of these inputs beside a printed one."""
        slack_db = self.power.rounding_db + (self.gain.rounding_db if self.gain else 0.0)
        return compare(self.eirp_dbm - DIPOLE_GAIN_DBI * is_erp, linear(self.distance.db), cell, unit, slack_db)


def compare_row(inputs: Inputs, row: Row, result: ResultColumn | None) -> LabComparison | None:
    """Return the result of some inputs beside the one that a row prints, if it prints any."""
    if not result:
        return None
    heading = result.column.heading
    is_erp = result.unit in POWER_UNITS and heading.radiated == "erp" and "eirp" not in heading.words
    return inputs.compared_with(row.cell(result.column.position), result.unit, is_erp)


def first_agreeing(worked: Sequence[tuple[Inputs, LabComparison | None]]) -> tuple[Inputs, LabComparison | None]:
    """Return the first inputs that give the lab's result, or else the first of all."""
    return next((pair for pair in worked if pair[1] and pair[1].agrees), worked[0])
