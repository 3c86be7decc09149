"""The columns that may hold transmit powers, from their cells as well as their headings."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from pytest_rfmpe.core.quantities import MILLIWATTS, POWER_UNITS
from pytest_rfmpe.guess.tables import words
from pytest_rfmpe.guess.tables.figures import continued, filled, parsed, share
from pytest_rfmpe.guess.tables.segments import Segment
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables import cells, prose
from pytest_rfmpe.tables.column_roles import KEY_ROLES, classify
from pytest_rfmpe.tables.columns import Column
from pytest_rfmpe.tables.grid import Row

# Bare numbers further than this from the powers beside them are something else.
_NEAR_DB = 12
# A limit that lies further above the other figures is the regulator's, and not the maker's.
_TUNE_UP_DB = 2.5
_STRONGEST_BARE_DBM = 50
# No transmitter sends less, and no receiver needs more.
WEAKEST_DBM = -55
_WATTS = re.compile(r"(?<![A-Za-z])m?W\b")
_TOLERANCE = re.compile(r"[±+]\D*[0-9].*|[0-3](?:[.,][0-9]+)?")
_CHANNELS = {"low", "mid", "middle", "high", "ch", "channel"}
_AMPLIFIERS = {"pa", "fem", "boost", "boosted", "amplifier", "amplified", "hpue", "dsi"}
_READINGS = {"measured", "reading", "average", "avg", "burst", "frame"}
_INDICES = {"setting", "settings", "set", "index", "class", "code", "register"}
_REGULATORS_DBM = (20.97, 21, 23.98, 24, 30, 36, 38.45)


# Why a column may hold powers: it says so, it is a limit or a minimum, or its bare numbers could be.
Evidence = Literal["sure", "limit", "minimum", "bare"]


@dataclass(frozen=True)
class Candidate:
    column: Column
    # The unit that the manifest must state for it.
    unit: str | None
    form: str
    # For each row, its maximum in dBm, or minus infinity.
    figures: Sequence[float] = ()
    # Whether its blanks continue the figure above.
    is_merged: bool = False

    @property
    def words(self) -> set[str]:
        return set(self.column.heading.words)

    @property
    def variant(self) -> str:
        return words.variant(self.column.heading)

    @property
    def is_linear(self) -> bool:
        return (self.unit or self.column.heading.unit) in MILLIWATTS

    @property
    def is_maximum(self) -> bool:
        return bool(self.words & words.MAXIMUM) or ("tuneup" in self.words and not self.column.heading.is_target)


def _states_unit(cell: str) -> bool:
    return parsed(cells.power, cell, None) is not None


def _unit_for(column: Column, segment: Segment) -> str | None:
    """For bare numbers under a heading that has no unit."""
    above = " ".join(cell for row in (*segment.titles[-3:], *segment.top) for cell in row.texts)
    if re.search(r"(?i)\bdbm\b", above) or not (stated := re.search(r"(?i:unit\W+|\(|\bin )(m?W)\b(?!/)", above)):
        numbers = (parsed(cells.power, cell, "dbm") for cell in filled(column.position, segment.rows))
        is_high = any(power.stated_dbm > 50 for power in numbers if power)
        return "mw" if is_high and "dbm" not in above.lower() and "power" in column.heading.words else "dbm"
    return stated[1].lower()


def _first_number(cell: str) -> float:
    found = re.search(r"[0-9]+(?:\.[0-9]+)?", cell)
    return float(found[0]) if found else 0.0


def _is_supply(column: Column, segment: Segment) -> bool:
    """Whether a column is the power drawn: headed with a voltage, or one voltage times a column of currents."""
    if not any(map(_WATTS.search, (column.heading.text, *filled(column.position, segment.rows[:5])))):
        return False
    if re.search(r"[0-9] ?V(?:DC)?\b", column.heading.text):
        return not set(column.heading.words) & {"tx", "rf", "output"}
    for other in (one for one in segment.columns if "current" in one.heading.words or "mA" in one.heading.text):
        pairs = {
            (_first_number(row.cell(column.position)), _first_number(row.cell(other.position))) for row in segment.rows
        }
        volts = [watts / amperes for watts, amperes in pairs if watts and amperes]
        if len(volts) > 1 and max(volts) < 1.02 * min(volts):
            return True
    return False


def _is_something_else(column: Column, texts: Sequence[str], segment: Segment) -> bool:
    heading, own = column.heading, set(column.heading.words)
    has_units = any(map(_states_unit, texts))
    # Labs write dB for dBm.
    is_misspelt = heading.unit == "db" and "power" in own and not own & words.TOLERANCE
    return bool(
        words.denies_power(heading)
        or ("gain" in own and heading.unit not in POWER_UNITS)
        or not (heading.unit in (None, *POWER_UNITS) or has_units or is_misspelt)
        or (own & words.TOLERANCE and share(texts, _TOLERANCE.fullmatch) > 0.5)
        or (own & _INDICES and not (heading.unit or has_units or any(map(str.isdigit, own))))
        or _is_supply(column, segment)
    )


def _form(column: Column, segment: Segment) -> str:
    """What its heading says or, if no heading speaks of a radiated power, a caption or a note."""
    if column.heading.radiated:
        return "erp" if column.heading.radiated == "erp" else "eirp"
    if "conducted" in column.heading.words or any(one.heading.radiated for one in segment.columns):
        return "power"
    return next(filter(None, map(prose.radiated_form, (*segment.captions, *segment.notes))), "power")


def is_variant(found: Candidate) -> bool:
    """Whether a heading names something that a power could belong to."""
    text = found.variant
    is_named = prose.is_mode(text) or bands.named(text, "wifi") or words.antenna_in(text)[0]
    return bool(is_named or found.words & (_CHANNELS | _AMPLIFIERS | {"value"}))


def _evidence(found: Candidate, texts: Sequence[str], has_unit_column: bool) -> Evidence | None:
    heading, own = found.column.heading, found.words
    with_units = share(texts, _states_unit)
    if own & {"level", "pl", "pcl"} and not (heading.unit or with_units or own & words.STATED or has_unit_column):
        return "bare"
    if own & words.MINIMUM and not own & words.MAXIMUM:
        return "minimum"
    is_aside = heading.is_remark or heading.role in KEY_ROLES
    if (
        words.speaks_of_power(heading)
        or heading.role == "channel_column"
        or heading.unit == "db"
        or with_units > 0.5 * is_aside
    ):
        is_limit = own & words.LIMIT and not own & {"tuneup", "target", "upper", "declared", "rated"}
        return (
            "limit"
            if is_limit or own & _INDICES - {"class"} or ("allowed" in own and found.form != "power")
            else "sure"
        )
    is_harmless = heading.has_harmless_figures or own & words.FREQUENCY
    if heading.role or not found.column.position or (is_harmless and not is_variant(found)):
        return None
    return "bare" if share(texts, lambda cell: parsed(cells.power, cell, "dbm") is not None) >= 0.6 else None


def _candidate(column: Column, segment: Segment) -> tuple[Evidence, Candidate] | None:
    heading, texts = column.heading, filled(column.position, segment.rows)
    if heading.unit not in (None, "db") and heading.unit_is_open and len(heading.words) < 4 and not heading.channel:
        column = column._replace(heading=(heading := heading._replace(unit=None)))
    if _is_something_else(column, texts, segment):
        return None
    has_unit_column = any(other.heading.heads_units for other in segment.columns)
    is_bare = any(not _states_unit(cell) and parsed(cells.power, cell, "dbm") is not None for cell in texts)
    needs_unit = is_bare and heading.unit not in POWER_UNITS and not has_unit_column
    found = Candidate(column, _unit_for(column, segment) if needs_unit else None, _form(column, segment))
    evidence = _evidence(found, texts, has_unit_column)
    return (evidence, found) if evidence else None


def _measured(candidate: Candidate, rows: Sequence[Row], segment: Segment) -> Candidate:
    column = candidate.column
    unit_column = next((other for other in segment.columns if other.heading.heads_units), None)
    units = (
        [classify(cell).unit for cell in continued(unit_column.position, rows)] if unit_column else [None] * len(rows)
    )
    found = (
        parsed(cells.power, row.cell(column.position), candidate.unit or column.heading.unit or unit)
        for row, unit in zip(rows, units, strict=True)
    )
    return replace(candidate, figures=[power.maximum_dbm if power else -math.inf for power in found])


def highest_of(candidates: Sequence[Candidate], count: int) -> list[float]:
    return [max(row) for row in zip([-math.inf] * count, *(one.figures for one in candidates), strict=True)]


def steps_db(one: Sequence[float], other: Sequence[float]) -> list[float]:
    return [a - b for a, b in zip(one, other, strict=True) if math.isfinite(a) and math.isfinite(b)]


def _counts(evidence: Evidence, one: Candidate, highest: Sequence[float]) -> bool:
    """Whether a doubtful column is read, given the highest figures of the sure ones."""
    if evidence == "minimum":
        return any(own > other == -math.inf for own, other in zip(one.figures, highest, strict=True))
    if not (steps := steps_db(one.figures, highest)):
        return evidence == "bare" and is_variant(one)
    if evidence == "limit":
        is_regulators = all(round(figure, 2) in _REGULATORS_DBM for figure in one.figures) and "power" not in one.words
        is_threshold = one.form != "power" or one.words & {"threshold", "pth"}
        return max(steps) < _TUNE_UP_DB and not (is_regulators or is_threshold)
    is_near = max(map(abs, steps)) < _NEAR_DB and (max(steps) > 0 or (one.column.heading.text and min(steps) > -6))
    return bool(is_near or (is_variant(one) and max(steps) > -_NEAR_DB and max(one.figures) <= _STRONGEST_BARE_DBM))


def candidates(segment: Segment, rows: Sequence[Row]) -> list[Candidate]:
    """The columns that may hold transmit powers."""
    found = []
    for evidence, one in filter(None, (_candidate(column, segment) for column in segment.columns)):
        one = _measured(one, rows, segment)
        has_error = evidence == "sure" and any(row.cell(one.column.position).startswith("#") for row in rows)
        found += [(evidence, one)] if max(one.figures) > WEAKEST_DBM or has_error else []
    sure = [one for evidence, one in found if evidence == "sure"]
    if not sure:
        bare = [one for evidence, one in found if evidence == "bare" and max(one.figures) <= _STRONGEST_BARE_DBM]
        return bare or [one for evidence, one in found if evidence == "limit"]
    highest = highest_of(sure, len(rows))
    return [
        _unmerged(one, sure, rows) if evidence == "sure" else one
        for evidence, one in found
        if evidence == "sure" or _counts(evidence, one, highest)
    ]


def _unmerged(one: Candidate, others: Sequence[Candidate], rows: Sequence[Row]) -> Candidate:
    """A tune-up limit often stands once for several rows of readings."""
    texts = [row.cell(one.column.position) for row in rows]
    readings = [other for other in others if not other.words & {"tuneup", "target"} and stands_for(one, other)]
    if all(texts) or not texts[0] or not one.words & {"tuneup", "target"} or not readings:
        return one
    figures = list(one.figures)
    for index, text in enumerate(texts):
        figures[index] = figures[index] if text else figures[index - 1]
    return replace(one, figures=figures, is_merged=True)


def stands_for(one: Candidate, other: Candidate) -> bool:
    """Whether the other is the same thing, or a reading of what this one states."""
    # Two columns with one heading differ in something that it does not say.
    if one.column.heading.text == other.column.heading.text and one.is_linear == other.is_linear:
        return False
    own, others = (set(found.variant.lower().split()) for found in (one, other))
    is_reading = other.words & (_READINGS | _CHANNELS) or one.words & {"tuneup", "limit"}
    is_stated = one.words & (words.STATED | words.LIMIT) and not other.words & {"tuneup", "target"}
    is_capped = is_stated and is_reading and own <= others and not words.is_total(other.variant)
    is_twin = other.is_linear and not other.words
    return one.form == other.form and bool(own == others or is_capped or is_twin)
