"""Finds the columns of tolerances, gains and distances, from their cells as well as their headings."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.quantities import CENTIMETRES, GAIN_UNITS
from pytest_rfmpe.guess.tables import vocabulary
from pytest_rfmpe.guess.tables.column_cells import RoleColumn, continued, filled, readable_as, share
from pytest_rfmpe.guess.tables.power_candidates import PowerCandidate, differences_db
from pytest_rfmpe.tables import cells
from pytest_rfmpe.tables.columns import Column
from pytest_rfmpe.tables.grid import Row

ROUNDING_DB = 0.06

_WIDEST_TOLERANCE_DB = 10
_SIGNED = re.compile(r"±|\+ ?/? ?-|\+ ?[0-9.]+ ?(?:dB)? ?[/~] ?-|-[0-9.]+ ?[/~] ?\+")
_OTHER_TOLERANCE = vocabulary.NO_POWER | vocabulary.FREQUENCY | {"gain", "lower"}
_OTHER_GAIN = vocabulary.LIMIT | {"allowed", "allowable", "pa", "amplifier", "lna", "rx", "setting"}
_GAIN_FIGURE = re.compile(r"(?<![a-zA-Z0-9.,])-?[0-9]+(?:\.[0-9]+)?(?: ?dB[id]|(?![0-9., ]*[a-zA-Z,]))")
# A gain column is read only if it is within this of the highest gain in every row.
_GAIN_SLACK_DB = 0.15


def _looks_like_tolerance(column: Column, rows: Sequence[Row]) -> bool:
    """Return whether a column is headed as the tolerance of a power, or by a plus, or has cells such as `±1`."""
    heading = column.heading
    is_headed = heading.has(vocabulary.TOLERANCE) or re.match(r"\+(?![0-9])", (heading.parts or [heading.text])[-1])
    return bool(is_headed or share(filled(column, rows), _SIGNED.match) > 0.5) and not heading.has(_OTHER_TOLERANCE)


def tolerance_column(columns: Sequence[Column], rows: Sequence[Row]) -> RoleColumn | None:
    """Return the column of the widest tolerances. Those that follow a receiver's figures are the receiver's."""
    candidates: list[RoleColumn] = []
    for column in columns:
        if candidates and column.heading.is_received:
            break
        readable = _looks_like_tolerance(column, rows) and readable_as(cells.tolerance_db, column, rows, "db")
        if readable and max(tolerances_db(readable, rows)) <= _WIDEST_TOLERANCE_DB:
            candidates.append(readable)
    return max(candidates, key=lambda candidate: sum(tolerances_db(candidate, rows)), default=None)


def tolerances_db(tolerance: RoleColumn, rows: Sequence[Row]) -> list[float]:
    """Return each row's tolerance, where a blank continues the one above."""
    texts = continued(tolerance.column.position, rows)
    return [cells.parsed(cells.tolerance_db, text, tolerance.unit) or 0.0 for text in texts]


def plus(figures_dbm: Sequence[float], amounts_db: Sequence[float]) -> list[float]:
    """Return the figures with each row's amount added."""
    return [figure + amount for figure, amount in zip(figures_dbm, amounts_db, strict=True)]


def _is_sum(total: PowerCandidate, part: PowerCandidate, amounts_db: Sequence[float]) -> bool:
    """Return whether one column is another plus these amounts, in every row that has both."""
    errors_db = differences_db(total.figures_dbm, plus(part.figures_dbm, amounts_db))
    return total is not part and max(map(abs, errors_db), default=math.inf) < ROUNDING_DB


def _is_below_maximum(candidate: PowerCandidate, others: Sequence[PowerCandidate], amounts_db: Sequence[float]) -> bool:
    """Return whether a candidate plus these amounts gives another that is headed as a maximum."""
    return any(other.is_maximum and _is_sum(other, candidate, amounts_db) for other in others)


def lacking_tolerance(candidates: Sequence[PowerCandidate], tolerances_db: Sequence[float]) -> list[PowerCandidate]:
    """Return the candidates to which a column of tolerances must be added."""
    if targets := [candidate for candidate in candidates if candidate.heading.is_target and not candidate.is_maximum]:
        return targets
    if below_maximum := [
        candidate for candidate in candidates if _is_below_maximum(candidate, candidates, tolerances_db)
    ]:
        return below_maximum
    if len(candidates) > 1 and any(candidate.heading.includes_tolerance for candidate in candidates):
        return []
    return [candidate for candidate in candidates if candidate.form == "power"] or list(candidates)


def with_tolerance(
    candidates: Sequence[PowerCandidate], tolerances_db: Sequence[float]
) -> tuple[list[PowerCandidate], list[PowerCandidate]]:
    """Add the tolerances to the candidates that lack them. Return all candidates, and those that were raised."""
    raised = {
        candidate.column: replace(candidate, figures_dbm=plus(candidate.figures_dbm, tolerances_db))
        for candidate in lacking_tolerance(candidates, tolerances_db)
    }
    return [raised.get(candidate.column, candidate) for candidate in candidates], list(raised.values())


def looks_like_gain(column: Column, texts: Sequence[str]) -> bool:
    """Return whether a column is headed as an antenna's gain, or has mostly cells in dBi or dBd."""
    heading = column.heading
    is_headed = heading.unit in ("dbi", "dbd") or (
        heading.has(vocabulary.GAIN) and heading.unit in (None, "db", *GAIN_UNITS)
    )
    return (is_headed or share(texts, lambda cell: re.search("dB[id]", cell)) > 0.5) and not heading.has(_OTHER_GAIN)


def _highest_gain_dbi(cell: str, unit: str | None) -> float | None:
    """Return the gain in a cell, or the highest of several such as `2.1/3.4`."""
    unit = unit if unit in GAIN_UNITS else "dbi"
    gains_dbi = (cells.parsed(quantities.gain_dbi, part, unit) for part in (cell, *_GAIN_FIGURE.findall(cell)))
    return max((gain for gain in gains_dbi if gain is not None), default=None)


def _gain_columns(columns: Sequence[Column], rows: Sequence[Row]) -> Iterator[tuple[RoleColumn | None, list[float]]]:
    """Yield each column of gains, or None if the gate could not read it, with its gain in each row."""
    for column in columns:
        if not looks_like_gain(column, texts := continued(column.position, rows)):
            continue
        gains_dbi = [_highest_gain_dbi(text, column.heading.unit) for text in texts]
        if known_dbi := [gain for gain in gains_dbi if gain is not None]:
            readable = (
                None if any(map(cells.is_empty, texts)) else readable_as(quantities.gain_dbi, column, rows, "dbi")
            )
            yield readable, [max(known_dbi) if gain is None else gain for gain in gains_dbi]


def gain_column(columns: Sequence[Column], rows: Sequence[Row]) -> tuple[RoleColumn | None, list[float] | None]:
    """Return a readable column that has the highest gain of every row, if any, and those gains, if there are any."""
    gains = list(_gain_columns(columns, rows))
    highest_dbi = [max(row) for row in zip(*(gains_dbi for _, gains_dbi in gains), strict=True)]
    best = [
        readable
        for readable, gains_dbi in gains
        if readable and all(gain >= top - _GAIN_SLACK_DB for gain, top in zip(gains_dbi, highest_dbi, strict=True))
    ]
    return min(best, key=lambda gain: gain.column.heading.unit == "numeric", default=None), highest_dbi or None


def distance_column(columns: Sequence[Column], rows: Sequence[Row]) -> RoleColumn | None:
    """Return the column of distances. Uneven figures are left out, as the distances at which a limit is just met."""
    for column in columns:
        heading = column.heading
        is_plain_length = set(heading.words) <= {"r", "d", "distance", "to", "body", "user", "prediction"}
        if heading.role == "distance" or (heading.unit in CENTIMETRES and is_plain_length):
            distances_cm = [cells.parsed(quantities.distance_cm, cell, heading.unit) for cell in filled(column, rows)]
            if distances_cm and all(cm is not None and round(cm * 10, 6) % 5 == 0 for cm in distances_cm):
                return RoleColumn(column)
    return None
