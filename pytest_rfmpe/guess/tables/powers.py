"""Which columns hold the highest plausible powers, and which only repeat or derive from them."""

import math
from collections.abc import Sequence
from dataclasses import replace

from pytest_rfmpe.core.physics import DIPOLE_GAIN_DBI
from pytest_rfmpe.guess.tables import words
from pytest_rfmpe.guess.tables.candidates import Candidate, highest_of, is_variant, stands_for, steps_db
from pytest_rfmpe.tables import cells
from pytest_rfmpe.tables.grid import Row

_ROUNDING_DB = 0.06


def _covers(one: Candidate, other: Candidate, rows: Sequence[Row], shifts_db: Sequence[float] | None = None) -> bool:
    """Whether one column is at least the other in every row, rounding apart."""
    for index, (a, b, row) in enumerate(zip(one.figures, other.figures, rows, strict=True)):
        a += shifts_db[index] if shifts_db else 0
        if b > a:
            slack_db = (
                _ROUNDING_DB + cells.rounding_db(row.cell(other.column.position), True) if other.is_linear else 0.005
            )
            if not b - a <= (slack_db + 0.1 if shifts_db else slack_db) or not math.isfinite(a):
                return False
    return True


def with_tolerance(
    found: Sequence[Candidate], tolerances_db: Sequence[float]
) -> tuple[list[Candidate], list[Candidate]]:
    """The candidates with a column of tolerances added to those that it belongs to, and those."""

    def raised(one: Candidate) -> Candidate:
        return replace(one, figures=[a + b for a, b in zip(one.figures, tolerances_db, strict=True)])

    maxima = [one for one in found if one.is_maximum]
    base = [one for one in found if one.column.heading.is_target and not one.is_maximum] or [
        one
        for one in found
        if any(
            one is not top and max(map(abs, steps_db(raised(one).figures, top.figures)), default=9) < _ROUNDING_DB
            for top in maxima
        )
    ]
    if not base and not (len(found) > 1 and any(one.column.heading.includes_tolerance for one in found)):
        base = [one for one in found if one.form == "power"] or list(found)
    result = [raised(one) if one in base else one for one in found]
    return result, [new for new, old in zip(result, found, strict=True) if old in base]


def highest_columns(
    found: Sequence[Candidate], rows: Sequence[Row], gains_dbi: Sequence[float] | None
) -> tuple[list[Candidate], dict[str, str], float | None]:
    """The columns to read, why each other is not, and the gain that an EIRP beside a conducted power implies."""
    kept: list[Candidate] = []
    reasons = {}

    def rank(one: Candidate) -> tuple[object, ...]:
        return (one.is_linear, not one.is_maximum, "tuneup" not in one.words, not one.words & words.STATED)

    for one in sorted(found, key=rank):
        if top := next((top for top in kept if stands_for(top, one) and _covers(top, one, rows)), None):
            reasons[one.column.name] = f"never above {top.column.name}"
            continue
        for lower in [lower for lower in kept if stands_for(one, lower) and _covers(one, lower, rows)]:
            kept.remove(lower)
            reasons[lower.column.name] = f"never above {one.column.name}"
        kept.append(one)
    conducted = [one for one in kept if one.form == "power"]
    implied_dbi = None
    for one in [one for one in kept if one.form != "power"] if conducted else ():
        whole = replace(conducted[0], figures=highest_of(conducted, len(rows)))
        dipole_db = DIPOLE_GAIN_DBI * (one.form == "erp" and "eirp" not in one.words)
        if gains_dbi is None and (steps := steps_db(one.figures, whole.figures)):
            implied_dbi = max(round(max(steps) + dipole_db, 2), implied_dbi or -math.inf)
        shifts_db = [gain - dipole_db for gain in gains_dbi or [implied_dbi or 0.0] * len(rows)]
        if _covers(whole, one, rows, shifts_db):
            kept.remove(one)
            reasons[one.column.name] = "follows from the power and the gain"
    for one in [
        one for one in kept if gains_dbi and any(gains_dbi) and not (one.words & words.POWER or is_variant(one))
    ]:
        if any(top is not one and _is_sum(one, top, gains_dbi or ()) for top in kept):
            kept.remove(one)
            reasons[one.column.name] = "is the power plus the gain"
    return sorted(kept, key=lambda one: one.column.position), reasons, implied_dbi


def _is_sum(one: Candidate, power: Candidate, gains_dbi: Sequence[float]) -> bool:
    radiated = [a + b for a, b in zip(power.figures, gains_dbi, strict=True)]
    return max(map(abs, steps_db(one.figures, radiated)), default=9) < _ROUNDING_DB
