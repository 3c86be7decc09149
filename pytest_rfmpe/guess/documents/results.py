"""Reads the rows of a report's tables, with the splitter and the classifier that `init` has for any table."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.quantities import MILLIWATTS, POWER_UNITS
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import fixed, quote
from pytest_rfmpe.guess.documents import lab_rows
from pytest_rfmpe.guess.documents.lab_rows import LabRow
from pytest_rfmpe.guess.documents.statements import Statements
from pytest_rfmpe.guess.tables import key_columns, segments, terms, vocabulary
from pytest_rfmpe.guess.tables.arithmetic import USUAL_DISTANCE, Calculation, Interpretation, Surroundings
from pytest_rfmpe.guess.tables.column_cells import continued
from pytest_rfmpe.guess.tables.comparison import Inputs, compare_row
from pytest_rfmpe.guess.tables.figures import PrintedFigure, duty_figure, printed
from pytest_rfmpe.guess.tables.header_shapes import has_values
from pytest_rfmpe.guess.tables.plan import SideFacts
from pytest_rfmpe.guess.tables.power_candidates import power_candidates
from pytest_rfmpe.guess.tables.segments import Segment
from pytest_rfmpe.tables import cells, prose
from pytest_rfmpe.tables.column_roles import Heading
from pytest_rfmpe.tables.columns import Column
from pytest_rfmpe.tables.grid import Row, lettered
from pytest_rfmpe.tables.header_rows import Header

_MAX_CAPTIONS = 6
_LONGEST_CAPTION = 100
# A maximum that lies further above the power which the lab used is a peak or a burst, and not its tolerance.
_TUNE_UP_DB = 3.0
_MOST_DUTY_DB = 30
_ROUNDING_DB = 0.1
# A row of limits holds for frequencies this many times apart, and no transmitter does.
_LIMIT_RANGE = 3
_MAX_HEADER_LINES = 40
_ANNOUNCES_RESULTS = re.compile(r"(?i)(?<!spectral )density|W ?/ ?c?m|(?<!u)V/m|\bMPE\b")
_THRESHOLD = vocabulary.LIMIT | {"pmax"}
# No threshold for exemption is this high under 5 cm.
_MOBILE_THRESHOLD_DBM = 27
_FORMULA = re.compile(r"(?i)/ ?f\b|\bf ?[/^0-9]")


class LabTable(NamedTuple):
    """A table of a report that has powers."""

    segment: Segment
    rows: list[LabRow]
    # Whether it prints a density or a field.
    has_exposure: bool

    @property
    def has_limit(self) -> bool:
        """Return whether it compares its powers with a limit or a threshold."""
        return bool(_limit_columns(self.segment))

    @property
    def exempts(self) -> bool:
        """Return whether its limit is a threshold for exemption. A limit on power or on emissions is in dBm."""
        headings = (column.heading for column in _limit_columns(self.segment))
        return any(heading.unit in MILLIWATTS or heading.has(_THRESHOLD - {"limit", "limits"}) for heading in headings)


def _limit_columns(segment: Segment) -> list[Column]:
    """Return the columns of limits and thresholds."""
    return [
        column for column in segment.columns if column.heading.has(_THRESHOLD) and not column.heading.has({"tuneup"})
    ]


def _is_row_of_limits(row: Row) -> bool:
    """Return whether a row is one of a regulation's, such as `300-1500, f/1500, 30`."""
    span = cells.parsed(quantities.span, re.sub(",|(?<=-)-", "", row.first), "mhz")
    return bool(span and span.high_mhz >= _LIMIT_RANGE * span.low_mhz) or any(map(_FORMULA.search, row.cells))


def _is_total(row: Row) -> bool:
    """Return whether a row is a sum or its limit, with no inputs of its own."""
    return prose.is_total(row.text) and sum(map(cells.is_figure, row.texts)) <= 2


def _is_headed_as_sent(heading: Heading) -> bool:
    """Return whether a heading names a transmit power. In a report, Pmax is the threshold of EN 62479."""
    is_threshold = heading.has(_THRESHOLD) and not heading.has({"tuneup"})
    return vocabulary.speaks_of_power(heading) and not is_threshold


def _captions(statements: Statements, segment: Segment, row: Row, first_line: int) -> list[str]:
    """Return the short texts above a row, back to the table before its own, the nearest first."""
    others = {other.at.line for other in (*segment.header.rows, *segment.rows)}
    top = segment.header.at.line
    inside = [index for index in range(top, row.at.line) if index not in others][-1:]
    indices = [*range(max(first_line, top - _MAX_CAPTIONS), top), *inside]
    texts = (statements.texts[index] for index in reversed(indices))
    return [text for text in texts if len(text) <= _LONGEST_CAPTION]


class _LabTableReader:
    """Reads one table of a report."""

    def __init__(self, statements: Statements, segment: Segment, rows: Sequence[Row], first_line: int) -> None:
        """Prepare to read these rows. Captions are looked for from `first_line` on."""
        self._statements, self._segment, self._rows = statements, segment, rows
        upright = segment.upright or segment
        self._captions = [_captions(statements, upright, row, first_line) for row in rows]
        self._labels = [[text for text in row.texts if re.search("[^\\W\\d]", text)] for row in rows]
        self._powers = [c for c in power_candidates(segment, rows) if _is_headed_as_sent(c.heading)]
        self._find_keys({power.column.position for power in self._powers})
        around = Surroundings(cache(self._stated_gains), self._stated_distances())
        self.calculation = Calculation(segment.columns, rows, self._powers, around)

    def _find_keys(self, taken: set[int]) -> None:
        """Find each row's mode, band and frequency, in the columns that are not taken."""
        columns = [column for column in self._segment.columns if column.position not in taken]
        roles = key_columns.key_roles(SideFacts(band_hints=self._captions[0]), columns, self._rows, ())
        if "frequency" in roles and terms.is_lettered(roles["frequency"].column) and roles["frequency"].unit != "mhz":
            del roles["frequency"]
        self._keys = {role: continued(key.column.position, self._rows) for role, key in roles.items()}
        self._frequency_unit = roles["frequency"].unit if "frequency" in roles else None

    def _key(self, role: str, index: int) -> str:
        """Return a row's cell for a role such as `mode`, or "" if the table has none."""
        return self._keys[role][index] if role in self._keys else ""

    def _technology(self, index: int) -> str | None:
        """Return the technology that a row or its captions name."""
        names = (self._key("band", index), self._key("mode", index), *self._labels[index], *self._captions[index])
        return lab_rows.technology_in(names)

    def _spans(self, index: int) -> list[Span]:
        """Return the frequency of a row, by its own cells or else by its captions."""
        if span := cells.parsed(cells.span, self._key("frequency", index), self._frequency_unit):
            return [span]
        names = (self._key("band", index), *self._labels[index], *self._captions[index])
        return lab_rows.spans_named(names, self._technology(index))

    def _stated_gains(self, index: int) -> list[PrintedFigure]:
        """Return the gains in the text that a row could have."""
        top = self._segment.header.at.line
        return lab_rows.gains_for(self._statements, top, self._technology(index), self._spans(index))

    def _stated_distances(self) -> list[PrintedFigure]:
        """Return the distances in the text, the likeliest first. A density is seldom worked out under 20 cm."""
        nearest = self._statements.distances_near(self._rows[0].at.line)
        thresholds_dbm = (column.maximum_dbm(self._rows[0]) for column in _limit_columns(self._segment))
        is_mobile = max(thresholds_dbm, default=0) > _MOBILE_THRESHOLD_DBM
        if is_mobile or any(terms.exposure_results(self._segment.columns, self._rows)):
            return sorted((*nearest, USUAL_DISTANCE), key=lambda distance: distance.db < USUAL_DISTANCE.db)
        return nearest

    def _declared(self, index: int, used: Inputs) -> Inputs:
        """Return a row's inputs with its tune-up maximum, if the lab used a power a little below that."""
        tune_ups = [
            figure
            for term in self.calculation.headed_powers
            for figure in term.figures(index)
            if term.key == used.form and term.column and (term.column.heading.has({"tuneup"}) or "±" in figure.text)
        ]
        above = [figure for figure in tune_ups if _ROUNDING_DB < figure.db - used.power.db <= _TUNE_UP_DB]
        return used._replace(power=max(above)) if above else used

    def _as_conducted(self, index: int, used: Inputs, headed: Interpretation | None) -> Inputs:
        """Return a row's conducted power and gain in place of a printed EIRP that falls a little short of them."""
        stated = next(headed.options(index), None) if headed and self.calculation.states_gain else None
        if used.form == "power" or not stated or stated.form != "power":
            return used
        stated = stated._replace(distance=used.distance, reduction=used.reduction)
        return stated if -_ROUNDING_DB <= stated.eirp_dbm - used.eirp_dbm <= _TUNE_UP_DB else used

    def _with_duty(self, index: int, used: Inputs, reading: Interpretation, headed: Interpretation | None) -> Inputs:
        """Return a row's power while it sends, with the duty that leads to the average which the lab used."""
        heading = reading.power.column and reading.power.column.heading
        words = vocabulary.TIME_AVERAGED | ({"average", "avg"} if used.form != "power" else set())
        stated = next(headed.options(index), None) if headed and heading and heading.has(words) else None
        if not stated or used.reduction or not _TUNE_UP_DB < stated.eirp_dbm - used.eirp_dbm < _MOST_DUTY_DB:
            return used
        duty = duty_figure(fixed(stated.eirp_dbm - used.eirp_dbm), "db")
        return stated._replace(distance=used.distance, reduction=duty and ("duty", duty))

    def _lab_row(self, index: int, reading: Interpretation, headed: Interpretation | None) -> LabRow | None:
        """Return a row as a reading has it, or None if it sends nothing. Raise InputError if its power is lost."""
        row = self._rows[index]
        worked = reading.work(index, row) or (headed.work(index, row) if headed else None)
        line = row.place_of(reading.power.column.position if reading.power.column else 0).line
        if not worked:
            if reading.result and printed(row.cell(reading.result.column.position)):
                where = self._statements.where(line)
                raise InputError(f"the row {quote(row.text)} ({where}) has a result, but no power that can be read")
            return None
        used = self._with_duty(index, worked[0], reading, headed)
        inputs = self._declared(index, self._as_conducted(index, used, headed))
        lab_row = LabRow(
            line, inputs, compare_row(inputs, row, reading.result), self._key("mode", index), self._key("band", index),
            self._spans(index), self._labels[index], self._captions[index], row.cells,
        )  # fmt: skip
        if inputs.eirp_dbm > used.eirp_dbm + _ROUNDING_DB:
            lab_row.doubts.append(f"the lab used {used.power.text}, {fixed(inputs.eirp_dbm - used.eirp_dbm)} dB less")
        if not self.calculation.states_gain and inputs.gain and not reading.gain.column:
            lab_rows.fill_in_gain(lab_row)
        return lab_row

    def read(self, only_if_reproduced: bool) -> LabTable | None:
        """Return the table's rows, or None if it has no powers."""
        headed = self.calculation.as_headed()
        if not (reading := self.calculation.reproducing() or (None if only_if_reproduced else headed)):
            return None
        self._find_keys({column.position for column in (*reading.columns, *(power.column for power in self._powers))})
        rows = [row for index in range(len(self._rows)) if (row := self._lab_row(index, reading, headed))]
        has_exposure = reading.result is not None and reading.result.unit not in POWER_UNITS
        # A regulation's table has powers too, but names no transmitter and compares nothing.
        names_transmitter = any(self._spans(index) or self._technology(index) for index in range(len(self._rows)))
        table = LabTable(self._segment, rows, has_exposure)
        return table if rows and (has_exposure or names_transmitter or table.exempts) else None


def _data_rows(segment: Segment) -> list[Row]:
    """Return the rows of a segment that may each be a transmitter. A table of limits has none."""
    rows = [row for row in segment.rows if has_values(row) and not row.has_one_text and not _is_total(row)]
    return [] if 2 * sum(map(_is_row_of_limits, rows)) >= len(rows) else rows


def _ways_to_read(segment: Segment) -> Iterator[tuple[Segment, bool]]:
    """Yield a segment each way that it could be read, and whether only reproduced results would bear that out."""
    if segments.looks_sideways(segment):
        if turned := segments.on_its_side(segment):
            yield turned, True
    else:
        yield segment, False
    if rows := [row for row in (*segment.header.rows, *segment.rows) if sum(map(cells.is_figure, row.cells)) > 2]:
        yield Segment(segment.titles, Header.of([lettered(rows)]), rows), True


def _read(statements: Statements, segment: Segment, first_line: int) -> LabTable | None:
    """Return a segment's rows, or None if it has no powers."""
    top = segment.header.at.line
    near_text = " ".join(statements.texts[max(top - _MAX_HEADER_LINES, 0) : top + len(segment.header.rows)])
    for way, only_if_reproduced in _ways_to_read(segment):
        # With no headings, figures are searched for results only below words that announce some.
        has_no_header = any(map(terms.is_lettered, way.columns))
        rows = _data_rows(way) if not has_no_header or _ANNOUNCES_RESULTS.search(near_text) else []
        if rows and (table := _LabTableReader(statements, way, rows, first_line).read(only_if_reproduced)):
            return table
    return None


def lab_tables(statements: Statements, tables: Sequence[list[Row]]) -> Iterator[LabTable]:
    """Yield each table of a report that has powers."""
    first_line = 0
    for rows in tables:
        for segment in segments.segments_of(rows):
            if table := _read(statements, segment, first_line):
                yield table
                first_line = max(row.at.line for row in segment.rows or segment.header.rows) + 1
