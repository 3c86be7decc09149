"""Finds the columns that may hold transmit powers, from their cells as well as their headings."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from pytest_rfmpe.core.quantities import MILLIWATTS, POWER_UNITS
from pytest_rfmpe.guess.tables import vocabulary
from pytest_rfmpe.guess.tables.column_cells import continued, filled, share
from pytest_rfmpe.guess.tables.segments import NEAREST_TITLES, Segment
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables import cells, prose
from pytest_rfmpe.tables.column_roles import CHANNEL_COLUMN, KEY_ROLES, Heading, classify
from pytest_rfmpe.tables.columns import Column
from pytest_rfmpe.tables.grid import Row

# Bare numbers further than this from the powers beside them are something else.
_NEAR_DB = 12
# A limit that lies further above the other figures is the regulator's, and not the maker's.
_TUNE_UP_DB = 2.5
_STRONGEST_BARE_DBM = 50
# No transmitter sends less, and no receiver needs more.
WEAKEST_DBM = -55
# What a receiver needs at its fastest rate, at most.
_DEAFEST_DBM = -40
_WATTS = re.compile(r"(?<![A-Za-z])m?W\b")
_TOLERANCE = re.compile(r"[±+]\D*[0-9].*|[0-3](?:[.,][0-9]+)?")
_CHANNELS = {"low", "mid", "middle", "high", "ch", "channel"}
_AMPLIFIERS = {"pa", "fem", "boost", "boosted", "amplifier", "amplified", "hpue", "dsi"}
_READINGS = {"measured", "reading", "average", "avg", "burst", "frame"}
_INDICES = {"setting", "settings", "set", "index", "class", "code", "register"}
# Rule parts such as 27, and the factors by which a SAR report scales a result up to the tune-up power.
_OTHER_NUMBERS = {"part", "parts", "rule", "rules", "cfr", "section", "clause", "scaling", "scaled", "scale", "factor"}
_TUNE_UP = {"tuneup", "target"}
_REGULATORS_LIMITS_DBM = (20.97, 21, 23.98, 24, 30, 36, 38.45)

# Why a column may hold powers: it says so, it is a limit or a minimum, or its bare numbers could be powers.
Evidence = Literal["sure", "limit", "minimum", "bare"]


@dataclass(frozen=True)
class PowerCandidate:
    """A column that may hold transmit powers."""

    column: Column
    # The unit that the manifest must state for it, if its heading has none.
    added_unit: str | None
    # `eirp`, `erp`, or `power` for conducted.
    form: str
    # For each row, its maximum, or minus infinity.
    figures_dbm: Sequence[float] = ()
    # Whether its blanks continue the figure above.
    is_merged: bool = False

    @property
    def heading(self) -> Heading:
        """Return its column's heading."""
        return self.column.heading

    @property
    def unit(self) -> str | None:
        """Return the unit of its bare numbers."""
        return self.added_unit or self.heading.unit

    @property
    def variant(self) -> str:
        """Return the words that tell it from other columns of powers, such as `Ant0` or `802.11b`."""
        return vocabulary.variant(self.heading)

    @property
    def names_variant(self) -> bool:
        """Return whether its heading names something that a power could belong to, such as a mode or an antenna."""
        text = self.variant
        is_named = prose.is_mode(text) or bands.named(text, "wifi") or vocabulary.split_antenna(text)[0]
        return bool(is_named) or self.heading.has(_CHANNELS | _AMPLIFIERS | {"value"})

    @property
    def is_linear(self) -> bool:
        """Return whether its figures are in watts or a fraction of them."""
        return self.unit in MILLIWATTS

    @property
    def is_maximum(self) -> bool:
        """Return whether it is headed as the top of the tolerance."""
        return self.heading.has(vocabulary.MAXIMUM) or ("tuneup" in self.heading.words and not self.heading.is_target)

    def stands_for(self, other: "PowerCandidate") -> bool:
        """Return whether another column gives the same thing, or a measurement of what this one declares."""
        # Two columns with one heading differ in something that it does not say.
        if self.form != other.form or (self.heading.text == other.heading.text and self.is_linear == other.is_linear):
            return False
        words, other_words = set(self.variant.lower().split()), set(other.variant.lower().split())
        if words == other_words or (other.is_linear and not other.heading.words):
            return True
        declares = self.heading.has(vocabulary.DECLARED | vocabulary.LIMIT) and not other.heading.has(_TUNE_UP)
        is_measured = other.heading.has(_READINGS | _CHANNELS) or self.heading.has({"tuneup", "limit"})
        return declares and is_measured and words <= other_words and not vocabulary.names_all_chains(other.variant)


def highest_by_row(candidates: Sequence[PowerCandidate]) -> list[float]:
    """Return the highest of the candidates' figures in each row."""
    return [max(row) for row in zip(*(candidate.figures_dbm for candidate in candidates), strict=True)]


def differences_db(first_dbm: Sequence[float], second_dbm: Sequence[float]) -> list[float]:
    """Return how far the first figures lie above the second, in each row that has both."""
    return [a - b for a, b in zip(first_dbm, second_dbm, strict=True) if math.isfinite(a) and math.isfinite(b)]


def _states_unit(cell: str) -> bool:
    """Return whether a cell is a power with its unit."""
    return cells.is_power(cell, None)


def _guess_unit(column: Column, segment: Segment) -> str:
    """Return a unit for bare numbers: the one that a title or the header states, or else one by their size."""
    above = " ".join(row.text for row in (*segment.titles[-NEAREST_TITLES:], *segment.header.rows))
    watts = re.search(r"(?i:unit\W+|\(|\bin )(m?W)\b(?!/)", above)
    if watts and not re.search(r"(?i)\bdbm\b", above):
        return watts[1].lower()
    as_dbm = (cells.parsed(cells.power, cell, "dbm") for cell in filled(column, segment.rows))
    is_too_high = any(power.stated_dbm > _STRONGEST_BARE_DBM for power in as_dbm if power)
    return "mw" if is_too_high and "dbm" not in above.lower() and "power" in column.heading.words else "dbm"


def _first_number(cell: str) -> float:
    """Return the first number in a cell, or 0."""
    match = re.search(r"[0-9]+(?:\.[0-9]+)?", cell)
    return float(match[0]) if match else 0.0


def _is_proportional(column: Column, other: Column, rows: Sequence[Row]) -> bool:
    """Return whether the figures of two columns vary, and keep one ratio within 2%."""
    pairs = {(_first_number(row.cell(column.position)), _first_number(row.cell(other.position))) for row in rows}
    ratios = [first / second for first, second in pairs if first and second]
    return len(ratios) > 1 and max(ratios) < 1.02 * min(ratios)


def _is_supply(column: Column, segment: Segment) -> bool:
    """Return whether a column is the power drawn: headed with a voltage, or one voltage times a column of currents."""
    if not any(map(_WATTS.search, (column.heading.text, *filled(column, segment.rows[:5])))):
        return False
    if re.search(r"[0-9] ?V(?:DC)?\b", column.heading.text):
        return not column.heading.has({"tx", "rf", "output"})
    currents = (other for other in segment.columns if "current" in other.heading.words or "mA" in other.heading.text)
    return any(_is_proportional(column, current, segment.rows) for current in currents)


def _is_something_else(heading: Heading, texts: Sequence[str]) -> bool:
    """Return whether a column is plainly not of powers, but of gains, tolerances, indices or rule parts."""
    has_units = any(map(_states_unit, texts))
    is_gain = "gain" in heading.words and heading.unit not in POWER_UNITS
    # Labs write dB for dBm.
    means_dbm = heading.unit == "db" and "power" in heading.words and not heading.has(vocabulary.TOLERANCE)
    has_other_unit = not (heading.unit in (None, *POWER_UNITS) or has_units or means_dbm)
    is_tolerance = heading.has(vocabulary.TOLERANCE) and share(texts, _TOLERANCE.fullmatch) > 0.5
    is_index = heading.has(_INDICES) and not (heading.unit or has_units or heading.has_number)
    is_other_number = heading.has(_OTHER_NUMBERS) and not (heading.unit in POWER_UNITS or has_units)
    return any((vocabulary.denies_power(heading), is_gain, has_other_unit, is_tolerance, is_index, is_other_number))


def _form(column: Column, segment: Segment) -> str:
    """Return the form that a column's heading states or, if no heading says radiated, a caption or a note does."""
    if column.heading.radiated:
        return column.heading.stated_form
    if "conducted" in column.heading.words or any(other.heading.radiated for other in segment.columns):
        return "power"
    return next(filter(None, map(prose.radiated_form, (*segment.captions, *segment.notes))), "power")


def _says_power(heading: Heading, texts: Sequence[str]) -> bool:
    """Return whether a column's heading or its cells' units say power. Of remarks or names, most must have a unit."""
    if vocabulary.speaks_of_power(heading) or heading.role == CHANNEL_COLUMN or heading.unit == "db":
        return True
    return share(texts, _states_unit) > (0.5 if heading.is_remark or heading.role in KEY_ROLES else 0)


def _is_limit(candidate: PowerCandidate) -> bool:
    """Return whether a column may hold a limit or a setting, and not what is sent."""
    heading = candidate.heading
    is_limit = heading.has(vocabulary.LIMIT) and not heading.has({*_TUNE_UP, "upper", "declared", "rated"})
    return is_limit or heading.has(_INDICES - {"class"}) or ("allowed" in heading.words and candidate.form != "power")


def _may_be_bare_powers(candidate: PowerCandidate, texts: Sequence[str]) -> bool:
    """Return whether a column, other than the first, has mostly numbers that its heading does not explain."""
    heading = candidate.heading
    is_explained = (heading.has_harmless_figures or heading.has(vocabulary.FREQUENCY)) and not candidate.names_variant
    if heading.role or candidate.column.position == 0 or is_explained:
        return False
    return share(texts, lambda cell: cells.is_power(cell, "dbm")) >= 0.6


def _evidence(candidate: PowerCandidate, texts: Sequence[str], segment: Segment) -> Evidence | None:
    """Return why a column may hold powers, or None if nothing suggests it."""
    heading = candidate.heading
    has_unit = heading.unit or segment.unit_column or any(map(_states_unit, texts))
    # A `Power level` with no unit is often an index.
    if heading.has({"level", "pl", "pcl"}) and not has_unit and not heading.has(vocabulary.DECLARED):
        return "bare"
    if heading.has(vocabulary.MINIMUM) and not heading.has(vocabulary.MAXIMUM):
        return "minimum"
    if _says_power(heading, texts):
        return "limit" if _is_limit(candidate) else "sure"
    return "bare" if _may_be_bare_powers(candidate, texts) else None


def _candidate(column: Column, segment: Segment) -> tuple[Evidence, PowerCandidate] | None:
    """Return a column as a candidate that has no figures yet, with the evidence for it, or None."""
    heading, texts = column.heading, filled(column, segment.rows)
    # In `11M` or `40 MHz`, what looks like a unit is part of the column's name.
    if heading.unit != "db" and heading.unit_is_open and len(heading.words) < 4 and not heading.channel:
        column = column._replace(heading=(heading := heading._replace(unit=None)))
    if _is_something_else(heading, texts) or _is_supply(column, segment):
        return None
    has_bare_numbers = any(not _states_unit(cell) and cells.is_power(cell, "dbm") for cell in texts)
    needs_unit = has_bare_numbers and heading.unit not in POWER_UNITS and not segment.unit_column
    candidate = PowerCandidate(column, _guess_unit(column, segment) if needs_unit else None, _form(column, segment))
    evidence = _evidence(candidate, texts, segment)
    return (evidence, candidate) if evidence else None


def _with_figures(candidate: PowerCandidate, rows: Sequence[Row], segment: Segment) -> PowerCandidate:
    """Return a candidate with its maximum in each of these rows."""
    unit_cells = continued(segment.unit_column.position, rows) if segment.unit_column else [""] * len(rows)
    powers = (
        cells.parsed(cells.power, row.cell(candidate.column.position), candidate.unit or classify(unit_cell).unit)
        for row, unit_cell in zip(rows, unit_cells, strict=True)
    )
    return replace(candidate, figures_dbm=[power.maximum_dbm if power else -math.inf for power in powers])


def _is_makers_limit(candidate: PowerCandidate, above_db: Sequence[float]) -> bool:
    """Return whether a column of limits is the maker's tune-up limit, which lies just above the other figures."""
    are_regulators = all(round(figure, 2) in _REGULATORS_LIMITS_DBM for figure in candidate.figures_dbm)
    is_threshold = candidate.form != "power" or candidate.heading.has({"threshold", "pth"})
    if is_threshold or (are_regulators and "power" not in candidate.heading.words):
        return False
    return max(above_db) < _TUNE_UP_DB


def _is_read_too(evidence: Evidence, candidate: PowerCandidate, highest_dbm: Sequence[float]) -> bool:
    """Return whether a doubtful column is read, given the highest figure of the sure ones in each row."""
    if evidence == "minimum":
        return any(figure > sure == -math.inf for figure, sure in zip(candidate.figures_dbm, highest_dbm, strict=True))
    if not (above_db := differences_db(candidate.figures_dbm, highest_dbm)):
        return evidence == "bare" and candidate.names_variant
    if evidence == "limit":
        return _is_makers_limit(candidate, above_db)
    is_just_below = bool(candidate.heading.text) and min(above_db) > -6
    if max(map(abs, above_db)) < _NEAR_DB and (max(above_db) > 0 or is_just_below):
        return True
    return candidate.names_variant and max(above_db) > -_NEAR_DB and max(candidate.figures_dbm) <= _STRONGEST_BARE_DBM


def _with_merged_cells(
    candidate: PowerCandidate, sure: Sequence[PowerCandidate], rows: Sequence[Row]
) -> PowerCandidate:
    """Return a candidate with its blanks filled in, if it is a tune-up limit stated once for several readings."""
    texts = [row.cell(candidate.column.position) for row in rows]
    has_readings = any(not other.heading.has(_TUNE_UP) and candidate.stands_for(other) for other in sure)
    if all(texts) or not texts[0] or not candidate.heading.has(_TUNE_UP) or not has_readings:
        return candidate
    figures_dbm = list(candidate.figures_dbm)
    for index, text in enumerate(texts):
        if not text:
            figures_dbm[index] = figures_dbm[index - 1]
    return replace(candidate, figures_dbm=figures_dbm, is_merged=True)


def are_sensitivities(figures_dbm: Sequence[float]) -> bool:
    """Return whether figures are a receiver's: one is too weak to be sent, and none is much stronger. So are none."""
    figures_dbm = list(filter(math.isfinite, figures_dbm))
    return not figures_dbm or (min(figures_dbm) <= WEAKEST_DBM and max(figures_dbm) < _DEAFEST_DBM)


def _plausible(segment: Segment, rows: Sequence[Row]) -> list[tuple[Evidence, PowerCandidate]]:
    """Return the columns with any evidence and a figure that could be sent. A spreadsheet error must be seen too."""
    plausible = []
    for evidence, candidate in filter(None, (_candidate(column, segment) for column in segment.columns)):
        candidate = _with_figures(candidate, rows, segment)
        has_error = evidence == "sure" and any(row.cell(candidate.column.position).startswith("#") for row in rows)
        if not are_sensitivities(candidate.figures_dbm) or has_error:
            plausible.append((evidence, candidate))
    return plausible


def power_candidates(segment: Segment, rows: Sequence[Row]) -> list[PowerCandidate]:
    """Return the columns that may hold transmit powers in these rows. Doubtful ones are judged by the sure ones."""
    plausible = _plausible(segment, rows)

    def having(wanted: Evidence) -> list[PowerCandidate]:
        """Return the candidates that have this evidence."""
        return [candidate for evidence, candidate in plausible if evidence == wanted]

    if not (sure := having("sure")):
        return [bare for bare in having("bare") if max(bare.figures_dbm) <= _STRONGEST_BARE_DBM] or having("limit")
    highest_dbm = highest_by_row(sure)
    return [
        _with_merged_cells(candidate, sure, rows) if evidence == "sure" else candidate
        for evidence, candidate in plausible
        if evidence == "sure" or _is_read_too(evidence, candidate, highest_dbm)
    ]
