"""Recomputes the density, field or EIRP that a lab printed, and so finds which columns it really used.

Take the row `7.83, 6.0682, 26.4663, 443.2317, 0.535354` under garbled headings. Only 26.4663 dBm with 7.83 dBi gives
0.535354 mW/cm2 at 20 cm, so those are its power and its gain.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from pytest_rfmpe.core.physics import decibels
from pytest_rfmpe.guess.tables import terms
from pytest_rfmpe.guess.tables.comparison import Inputs, LabComparison, compare_row, first_agreeing
from pytest_rfmpe.guess.tables.figures import PrintedFigure
from pytest_rfmpe.guess.tables.power_candidates import PowerCandidate
from pytest_rfmpe.guess.tables.terms import OPEN, OTHER_UNIT, InputTerm, ResultColumn
from pytest_rfmpe.tables.columns import Column
from pytest_rfmpe.tables.grid import Row

USUAL_DISTANCE = PrintedFigure(decibels(20), "20 cm")
NO_GAIN = PrintedFigure(0.0, "0 dBi")

_SAMPLED_ROWS = 16
_MOST_READINGS = 4000
# A wrong reading lands anywhere within about this range, so a match within 0.03 dB is one in a thousand: 3 digits.
_CHANCE_RANGE_DB = 30
_FINEST_DB = 0.005
# A reading against the headings must match this many digits more than its doubt.
_CONVINCING_DIGITS = 2.0
_AS_CLOSE_DIGITS = 0.8
_UNSTATED_GAIN = terms.constant(NO_GAIN)
_NOTHING = terms.constant(PrintedFigure(0.0, ""))


class Interpretation(NamedTuple):
    """One choice of where a table's inputs and results are."""

    power: InputTerm
    gain: InputTerm
    distance: InputTerm
    reduction: InputTerm
    result: ResultColumn | None

    @property
    def doubt(self) -> float:
        """Return how far it departs from the headings."""
        return self.power.doubt + self.gain.doubt + self.distance.doubt + (self.result.doubt if self.result else 0)

    @property
    def columns(self) -> list[Column]:
        """Return the columns that it uses."""
        return [part.column for part in self if part and part.column]

    @property
    def is_possible(self) -> bool:
        """Return whether no column serves twice, and a result with no heading stands right of its inputs.

        With no gain to go by, another unit is no likelier than a gain that was missed.
        """
        if self.gain is _UNSTATED_GAIN and max(self.power.doubt, self.result.doubt if self.result else 0) >= OTHER_UNIT:
            return False
        positions = [column.position for column in self.columns]
        is_in_order = not self.result or not terms.is_lettered(self.result.column) or positions[-1] == max(positions)
        return is_in_order and len(set(positions)) == len(positions)

    def options(self, index: int) -> Iterator[Inputs]:
        """Yield the inputs that a row could have, the likeliest first. The text may offer several gains."""
        form = self.power.key
        reduction = next(((self.reduction.key, f) for f in self.reduction.figures(index) if f.db), None)
        gains = self.gain.figures(index) if form == "power" else [None]
        for power, gain, distance in product(self.power.figures(index), gains, self.distance.figures(index)):
            yield Inputs(form, power, gain, distance, reduction)

    def work(self, index: int, row: Row) -> tuple[Inputs, LabComparison | None] | None:
        """Return the inputs that reproduce a row's result, or else its likeliest. Return None if it has no power."""
        worked = [(inputs, compare_row(inputs, row, self.result)) for inputs in self.options(index)]
        return first_agreeing(worked) if worked else None


class _Fit(NamedTuple):
    """How many rows a reading reproduces, and to how many digits on average."""

    rows: int
    digits: float
    reading: Interpretation


class Surroundings(NamedTuple):
    """What the text around a table states, the likeliest first."""

    gains: Callable[[int], Sequence[PrintedFigure]] = lambda _: ()
    distances: Sequence[PrintedFigure] = ()


class Calculation:
    """The readings that a table allows, and the one that its printed results bear out."""

    def __init__(
        self, columns: Sequence[Column], rows: Sequence[Row], powers: Sequence[PowerCandidate], around: Surroundings
    ) -> None:
        """List the terms. `powers` are the columns that the classifier takes for powers."""
        self._columns, self._rows = columns, rows
        self._sample = range(0, len(rows), math.ceil(len(rows) / _SAMPLED_ROWS))
        self.exposure_results = list(terms.exposure_results(columns, rows))
        self._radiated_results = terms.radiated_results(powers)
        self.headed_powers = terms.headed_powers(powers, rows, columns)
        self._gains = self._present(terms.gains(columns, rows))
        stated = InputTerm(around.gains)
        if headed := [term for term in self._gains if not term.doubt]:
            stated = terms.never_below(headed[0], stated)._replace(doubt=OTHER_UNIT)
        self._gains += self._present([stated])
        self.states_gain = any(not term.doubt for term in self._gains)
        self._gains += [] if self.states_gain else [_UNSTATED_GAIN]
        self._distances = self._present(terms.distances(columns, rows))
        first_doubt = OTHER_UNIT * any(not term.doubt for term in self._distances)
        for rank, distance in enumerate(dict.fromkeys((*around.distances[:3], USUAL_DISTANCE))):
            self._distances.append(terms.constant(distance, doubt=first_doubt + OPEN * (rank > 0)))

    def _present(self, possible: Sequence[InputTerm] | Iterator[InputTerm]) -> list[InputTerm]:
        """Return the terms that have a figure in some row."""
        return [term for term in possible if any(map(term.figures, self._sample))]

    def _readings(self, powers: Sequence[InputTerm], results: Sequence[ResultColumn | None]) -> list[Interpretation]:
        """Return every possible reading, the least doubtful first."""
        reductions = [_NOTHING, *terms.reductions(self._columns, self._rows)]
        readings = []
        for power, result in product(self._present(powers), results):
            gains = self._gains if power.key == "power" else [_NOTHING]
            for reading in map(Interpretation._make, product([power], gains, self._distances, reductions, [result])):
                readings += [reading] if reading.is_possible else []
        return sorted(readings, key=lambda reading: reading.doubt)[:_MOST_READINGS]

    def _strictness(self, reading: Interpretation) -> tuple[object, ...]:
        """Return a key that is highest for the reading to prefer among those that fit equally well."""
        inputs = [first for index in self._sample for first in list(reading.options(index))[:1]]
        total_eirp_db = sum(item.eirp_dbm for item in inputs)
        texts = " ".join(figure.text for item in inputs[:1] for figure in (item.power, item.gain) if figure)
        # A power and a gain in decibels could change places. The power is the higher.
        is_upright = terms.highest_db(reading.power, self._sample) >= terms.highest_db(reading.gain, self._sample)
        is_conducted = reading.power.key == "power" and self.states_gain
        has_columns = len(reading.columns)
        return len(inputs), is_conducted, is_upright, texts.count("dB"), round(total_eirp_db, 1), has_columns

    def _fit(self, reading: Interpretation) -> _Fit:
        """Return how well a reading reproduces the sampled rows. What chance could explain counts for nothing."""
        worked = filter(None, (reading.work(index, self._rows[index]) for index in self._sample))
        agreeing = [comparison for _, comparison in worked if comparison and comparison.agrees]
        errors_db = {c.theirs: max(abs(c.difference_db), c.rounding_db, _FINEST_DB) for c in agreeing}
        digits = sum(math.log10(_CHANCE_RANGE_DB / error_db) for error_db in errors_db.values())
        is_convincing = digits - reading.doubt >= _CONVINCING_DIGITS and 2 * len(agreeing) >= len(self._sample)
        if not agreeing or (reading.doubt >= OTHER_UNIT and not is_convincing):
            return _Fit(0, 0.0, reading)
        return _Fit(len(agreeing), digits / len(errors_db), reading)

    def _best(self, powers: Sequence[InputTerm], results: Sequence[ResultColumn]) -> Interpretation | None:
        """Return the reading that reproduces most rows, closely and with least doubt. Return None if none does."""
        fits, most_doubt = list[_Fit](), math.inf
        for reading in self._readings(powers, results):
            if reading.doubt > most_doubt:
                break
            fits.append(fit := self._fit(reading))
            if fit.rows == len(self._sample):
                most_doubt = min(most_doubt, reading.doubt + OTHER_UNIT)
        if not (most_rows := max((fit.rows for fit in fits), default=0)):
            return None
        fits = [fit for fit in fits if fit.rows == most_rows]
        most_digits = max(fit.digits for fit in fits)
        close = [fit.reading for fit in fits if fit.digits > most_digits - _AS_CLOSE_DIGITS]
        return max((reading for reading in close if reading.doubt == close[0].doubt), key=self._strictness)

    @property
    def headed_result(self) -> ResultColumn | None:
        """Return the column that is headed as the lab's result: a density or a field, or else an EIRP or ERP."""
        results = (*sorted(self.exposure_results, key=lambda result: result.doubt), *self._radiated_results)
        return next((r for r in results if r.doubt < OTHER_UNIT and not terms.is_lettered(r.column)), None)

    def reproducing(self) -> Interpretation | None:
        """Return the reading that gives the printed results. If only an EIRP is reproduced, that picks the inputs."""
        if self.exposure_results:
            powers = [*self.headed_powers, *terms.unheaded_powers(self._columns, self._rows)]
            if reading := self._best(powers, self.exposure_results):
                return reading
        conducted = [term for term in self.headed_powers if term.key == "power"]
        reading = self._best(conducted, self._radiated_results) if self.states_gain else None
        return reading and reading._replace(result=self.headed_result or reading.result)

    def as_headed(self) -> Interpretation | None:
        """Return the strictest reading that follows the headings, or None if none of them names a power."""
        readings = [r for r in self._readings(self.headed_powers, [None]) if not r.doubt]

        def strictness(reading: Interpretation) -> tuple[object, ...]:
            """Return a key that is highest for the reading that covers most rows with the highest EIRP."""
            eirps_dbm = [i.eirp_dbm for index in self._sample for i in list(reading.options(index))[:1]]
            return len(eirps_dbm), round(sum(eirps_dbm) / max(len(eirps_dbm), 1) * 4), self._strictness(reading)

        best = max(readings, key=strictness, default=None)
        return best and best._replace(result=self.headed_result)
