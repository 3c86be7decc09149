"""Lists the ways in which a table's columns could be the terms of a lab's calculation.

Each way has a doubt: 0 if the heading says so, and more the further the heading is from it.
"""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from pytest_rfmpe.core.numerals import plain
from pytest_rfmpe.core.physics import decibels, linear
from pytest_rfmpe.core.quantities import CENTIMETRES, GAIN_UNITS, POWER_UNITS
from pytest_rfmpe.core.text import decimal
from pytest_rfmpe.guess.tables import number_columns, vocabulary
from pytest_rfmpe.guess.tables.column_cells import continued, filled
from pytest_rfmpe.guess.tables.figures import (
    PrintedFigure,
    distance_figure,
    duty_figure,
    gain_figure,
    loss_figure,
    power_figure,
    printed,
)
from pytest_rfmpe.guess.tables.power_candidates import PowerCandidate
from pytest_rfmpe.tables.columns import Column
from pytest_rfmpe.tables.grid import Row

# The heading leaves it open; the heading has another unit, or there is none; the heading names something else.
OPEN, OTHER_UNIT, OTHER_ROLE = 0.3, 0.5, 1.0

_RESULT_UNITS = {
    "mW/cm2": r"(?i)m ?W ?/+ ?l?cm",
    "uW/cm2": r"(?i)uW ?/ ?cm",
    "W/m2": r"(?i)(?<![mu])W ?/ ?m(?!hz)",
    "V/m": r"(?i)(?<![mu])V ?/ ?m",
}
# Twice the highest limit on the field, in V/m.
_HIGHEST_RESULT = 125
# Beyond these, a figure is believed only under a heading that says so, or is suspected of another unit.
_ORDINARY_DBI, _ORDINARY_DBM = 15, 40


class InputTerm(NamedTuple):
    """One way to take an input from a table, or from the text around it."""

    # Returns the figures that a row could have, by its index, the likeliest first.
    figures: Callable[[int], Sequence[PrintedFigure]]
    doubt: float = 0.0
    column: Column | None = None
    # The key that a manifest states it under, such as `power`, `eirp`, `gain`, `duty` or `loss`.
    key: str = ""
    # The unit that its column is read in.
    unit: str | None = None


class ResultColumn(NamedTuple):
    """A column that may hold the lab's results."""

    column: Column
    # A key of _RESULT_UNITS, or for an EIRP or ERP a unit of power.
    unit: str
    doubt: float


def constant(*figures: PrintedFigure, doubt: float = 0.0, key: str = "") -> InputTerm:
    """Return a term that is the same in every row."""
    return InputTerm(lambda _: figures, doubt, key=key)


def _of_column(
    parse: Callable[[str, str | None], PrintedFigure | None], texts: Sequence[str], unit: str | None
) -> InputTerm:
    """Return the term that reads each row's cell in one unit."""
    return InputTerm(lambda index: [figure] if (figure := parse(texts[index], unit)) else [], unit=unit)


def _combined(terms: Sequence[InputTerm], combine: Callable[[list[PrintedFigure]], PrintedFigure]) -> InputTerm:
    """Return the term that makes one figure of those that several columns have in a row."""

    def figures(index: int) -> list[PrintedFigure]:
        """Return the row's combined figure, if any column has one."""
        present = [figure for term in terms for figure in term.figures(index)]
        return [combine(present)] if present else []

    return InputTerm(figures, key=terms[0].key)


def _total(figures: Sequence[PrintedFigure]) -> PrintedFigure:
    """Return the sum of the powers of several chains."""
    total_dbm = decibels(sum(linear(figure.db) for figure in figures))
    return PrintedFigure(total_dbm, f"{decimal(round(total_dbm, 3))} dBm")


def _headed_power(candidate: PowerCandidate, rows: Sequence[Row], tolerances_db: Sequence[float] = ()) -> InputTerm:
    """Return a column of powers as its heading has it, with these tolerances if any."""
    position = candidate.column.position
    texts = continued(position, rows) if candidate.is_merged else [row.cell(position) for row in rows]
    # Labs write dB for dBm.
    unit = "dbm" if candidate.unit == "db" else candidate.unit

    def figures(index: int) -> list[PrintedFigure]:
        """Return the row's power, if it has one."""
        figure = power_figure(texts[index], unit, tolerances_db[index] if tolerances_db else 0.0)
        return [figure] if figure else []

    return InputTerm(figures, column=candidate.column, key=candidate.form)


def headed_powers(
    candidates: Sequence[PowerCandidate], rows: Sequence[Row], columns: Sequence[Column]
) -> list[InputTerm]:
    """Return the powers that headings name: each column, with and without a tolerance, their highest and their sum."""
    terms = [_headed_power(candidate, rows) for candidate in candidates]
    taken = {candidate.column.position for candidate in candidates}
    if tolerance := number_columns.tolerance_column([c for c in columns if c.position not in taken], rows):
        tolerances_db = number_columns.tolerances_db(tolerance, rows)
        lacking = number_columns.lacking_tolerance(candidates, tolerances_db)
        terms += [_headed_power(candidate, rows, tolerances_db) for candidate in lacking]
    if len(conducted := [term for term in terms if term.key == "power"]) > 1:
        terms.append(_combined(conducted, max))
    return [*terms, *_sum_of_chains(candidates, rows)]


def _sum_of_chains(candidates: Sequence[PowerCandidate], rows: Sequence[Row]) -> list[InputTerm]:
    """Return the sum of the columns that are each one antenna's, if there are several and no column has their total."""
    antennas = {vocabulary.split_antenna(c.variant)[0]: c for c in reversed(candidates) if c.form == "power"}
    chains = [_headed_power(candidate, rows) for name, candidate in antennas.items() if name]
    return [_combined(chains, _total)] if len(chains) > 1 and "mimo" not in antennas else []


def is_lettered(column: Column) -> bool:
    """Return whether a column has only a letter for a heading, in a table that has no header."""
    return column.heading.text.startswith("column ")


def _doubt(column: Column, is_headed_so: bool) -> float:
    """Return the doubt of reading a column in a unit that its heading does not give."""
    is_unheaded = not column.heading.words or is_lettered(column)
    return OTHER_UNIT if is_headed_so or is_unheaded else OTHER_ROLE


def _may_be_input(column: Column) -> bool:
    """Return whether a column could hold powers or gains, under any heading. A limit of 1 fits as any factor."""
    return column.heading.role not in ("band", "mode", "frequency", "channel") and not column.heading.has(
        vocabulary.LIMIT
    )


def unheaded_powers(columns: Sequence[Column], rows: Sequence[Row]) -> Iterator[InputTerm]:
    """Yield every column as powers, in each usual unit. A gain is left out: swapped with the power, it always fits."""
    for column in filter(_may_be_input, columns):
        texts, heading = [row.cell(column.position) for row in rows], column.heading
        if number_columns.looks_like_gain(column, texts):
            continue
        doubt, key = _doubt(column, vocabulary.speaks_of_power(heading)), heading.stated_form
        for unit in ("dbm", "mw", "w"):
            term = _of_column(power_figure, texts, unit)._replace(doubt=doubt, column=column, key=key)
            yield (
                never_below(_ordinary(_of_column(power_figure, texts, "dbm"), _ORDINARY_DBM), term)
                if heading.unit == "dbm"
                else term
            )


def never_below(lowest: InputTerm, term: InputTerm) -> InputTerm:
    """Return a term without the figures that lie below another's. A lab's slip must not lower what it states."""
    return term._replace(
        figures=lambda i: [f for f in term.figures(i) if all(f.db >= low.db for low in lowest.figures(i))]
    )


def _ordinary(term: InputTerm, most_db: float) -> InputTerm:
    """Return a term without the figures that lie further than this from 0 dB."""
    return term._replace(figures=lambda index: [f for f in term.figures(index) if abs(f.db) <= most_db])


def _gains_as_headed(column: Column, texts: Sequence[str]) -> Iterator[InputTerm]:
    """Yield a column of gains in the unit of its heading, and then in the other."""
    unit = column.heading.unit if column.heading.unit in GAIN_UNITS else "dbi"
    usual = _of_column(gain_figure, texts, unit)._replace(column=column)
    other = _of_column(gain_figure, texts, "dbi" if unit == "numeric" else "numeric")._replace(column=column)
    yield usual
    if column.heading.unit == "dbi":
        other = never_below(usual, other)
    yield other._replace(doubt=OTHER_UNIT if column.heading.unit else OPEN)


def gains(columns: Sequence[Column], rows: Sequence[Row]) -> list[InputTerm]:
    """Return every column as gains, in dBi and as a factor, and the highest of those that are headed so."""
    headed, others = list[InputTerm](), list[InputTerm]()
    for column in filter(_may_be_input, columns):
        texts = continued(column.position, rows)
        if number_columns.looks_like_gain(column, texts) or column.heading.unit == "numeric":
            headed += _gains_as_headed(column, texts)
            continue
        doubt = _doubt(column, column.heading.has(vocabulary.GAIN))
        in_each_unit = (_of_column(gain_figure, texts, unit) for unit in ("dbi", "numeric"))
        others += [_ordinary(term, _ORDINARY_DBI)._replace(doubt=doubt, column=column) for term in in_each_unit]
    if not (plain := [term for term in headed if not term.doubt]):
        return others
    highest = [_combined(plain, max)] if len(plain) > 1 else []
    return [*headed, *highest, *(never_below(plain[0], term) for term in others)]


def distances(columns: Sequence[Column], rows: Sequence[Row]) -> Iterator[InputTerm]:
    """Yield the column of distances, in its own unit or, if it has none, in each usual one."""
    known = number_columns.distance_column(columns, rows)
    for column in columns:
        texts, heading = continued(column.position, rows), column.heading
        if known and known.column == column:
            yield _of_column(distance_figure, texts, heading.unit)._replace(column=column)
        elif heading.role == "distance" and heading.unit not in CENTIMETRES:
            for unit in ("cm", "m"):
                yield _of_column(distance_figure, texts, unit)._replace(doubt=OTHER_UNIT, column=column)


def reductions(columns: Sequence[Column], rows: Sequence[Row]) -> Iterator[InputTerm]:
    """Yield each column of duties or losses, which a lab may or may not have used."""
    for column in columns:
        texts, heading = continued(column.position, rows), column.heading
        if heading.has({"duty"}) and heading.unit not in POWER_UNITS:
            yield _of_column(duty_figure, texts, heading.unit)._replace(column=column, key="duty")
        elif heading.has({"loss"}):
            yield _of_column(loss_figure, texts, None)._replace(column=column, key="loss")


def result_unit(text: str) -> str | None:
    """Return the unit of density or field that a text names, such as `mW/cm2`."""
    return next((unit for unit, pattern in _RESULT_UNITS.items() if re.search(pattern, plain(text))), None)


def _may_be_result(cell: str) -> bool:
    """Return whether a figure under no heading could be a density or a field: it has decimals, and is not huge."""
    figure = printed(cell)
    return figure is not None and figure.step < 1 and figure.value < _HIGHEST_RESULT


def exposure_results(columns: Sequence[Column], rows: Sequence[Row]) -> Iterator[ResultColumn]:
    """Yield each column that may hold densities or fields, in each unit. Labs swap its heading with the limit's."""
    for column in columns:
        heading = column.heading
        unit = result_unit(f"{heading.text} {rows[0].cell(column.position)}")
        is_named = heading.has({"density", "pd", "mpe"}) and not heading.unit and not heading.has({"ratio", "spectral"})
        is_unheaded = is_lettered(column) and all(map(_may_be_result, filled(column, rows)))
        if not (unit or is_named or is_unheaded) or not any(printed(row.cell(column.position)) for row in rows[:50]):
            continue
        is_limit = heading.has(vocabulary.LIMIT | {"limited"})
        for other in ("V/m",) if unit == "V/m" else dict.fromkeys((unit or "mW/cm2", "mW/cm2", "W/m2")):
            doubt = {other: 0.0, None: OPEN}.get(unit, OTHER_UNIT)
            yield ResultColumn(column, other, doubt + OTHER_UNIT * is_limit)
        if is_unheaded:
            yield ResultColumn(column, "V/m", OTHER_UNIT)


def radiated_results(candidates: Sequence[PowerCandidate]) -> list[ResultColumn]:
    """Return each column beside conducted powers that may be worked out from them: an EIRP, an ERP or a vague one."""
    derived = [c for c in candidates if c.form != "power" or not (c.heading.has(vocabulary.POWER) or c.names_variant)]
    if len(candidates) < 2 or all(candidate.form != "power" for candidate in candidates):
        return []
    with_units = (candidate for candidate in derived if candidate.unit in POWER_UNITS)
    return [ResultColumn(c.column, c.unit or "", OTHER_UNIT * (c.form == "power")) for c in with_units]


def highest_db(term: InputTerm, indices: Sequence[int]) -> float:
    """Return the highest of a term's likeliest figures in these rows, or minus infinity."""
    return max((figure.db for index in indices for figure in term.figures(index)[:1]), default=-math.inf)
