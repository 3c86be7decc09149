"""Lets the results that a table prints settle which of its columns the manifest reads."""

import math
from collections.abc import Sequence
from dataclasses import replace

from pytest_rfmpe.core.physics import linear
from pytest_rfmpe.core.quantities import POWER_UNITS
from pytest_rfmpe.guess.tables import stated_figures, terms, vocabulary
from pytest_rfmpe.guess.tables.arithmetic import Calculation, Interpretation, Surroundings
from pytest_rfmpe.guess.tables.column_cells import RoleColumn
from pytest_rfmpe.guess.tables.comparison import LabComparison
from pytest_rfmpe.guess.tables.figures import gain_figure
from pytest_rfmpe.guess.tables.plan import SideFacts
from pytest_rfmpe.guess.tables.power_candidates import PowerCandidate
from pytest_rfmpe.guess.tables.printed_sums import PrintedSum, total_rows
from pytest_rfmpe.guess.tables.segments import Segment
from pytest_rfmpe.tables.grid import Row

# Of a longer table, only the first rows are compared with the lab's results.
_MOST_COMPARED = 5000
_MOST_TEXTS = 30


def _surroundings(segment: Segment, facts: SideFacts) -> Surroundings:
    """Return the gains and distances that a table's titles, headings and notes state."""
    texts = [row.text for row in (*segment.titles[-_MOST_TEXTS:], *segment.header.rows)] + segment.notes[:_MOST_TEXTS]
    texts = list(map(stated_figures.with_units_last, texts))
    gains = sorted({gain for text in texts for gain in stated_figures.gains_in(text)}, reverse=True)
    gains += filter(None, [gain_figure(str(facts.gain_dbi), "dbi")])
    return Surroundings(lambda _: gains, [distance for text in texts for distance in stated_figures.distances_in(text)])


class LabResults:
    """What the densities, fields or EIRPs in one table show. A table that prints none shows nothing."""

    def __init__(
        self, segment: Segment, rows: Sequence[Row], candidates: Sequence[PowerCandidate], facts: SideFacts
    ) -> None:
        """Look for the reading that reproduces the results of these rows."""
        self._segment, self._rows, self._candidates = segment, rows, candidates
        self._reproducing: Interpretation | None = None
        self._shown: Interpretation | None = None
        if terms.radiated_results(candidates) or any(terms.exposure_results(segment.columns, rows)):
            calculation = Calculation(segment.columns, rows, candidates, _surroundings(segment, facts))
            self._reproducing = calculation.reproducing()
            reading = self._reproducing or calculation.as_headed()
            # With no gain in the table, the manifest gets a placeholder, whose result says nothing about the lab's.
            self._shown = (
                reading
                if reading and (calculation.states_gain or reading.power.key != "power" or reading.gain.column)
                else None
            )

    def _unheaded_power(self, power: terms.InputTerm) -> list[PowerCandidate]:
        """Return a column that only the arithmetic takes for powers, if the gate can be told its unit."""
        column = power.column
        if not column or not power.doubt or not (column.heading.unit == power.unit or column.heading.unit_is_open):
            return []
        figures_dbm = [max((f.db for f in power.figures(i)), default=-math.inf) for i in range(len(self._rows))]
        return [
            PowerCandidate(column, None if column.heading.unit == power.unit else power.unit, power.key, figures_dbm)
        ]

    def powers(self) -> list[PowerCandidate]:
        """Return the candidates that are left: the one that the lab used, and those that the maker declares."""
        candidates = list(self._candidates)
        if not (reading := self._reproducing) or not reading.result:
            return candidates
        if reading.result.unit in POWER_UNITS:
            # An EIRP that follows from the power is dropped later, and one that exceeds it in some row is kept.
            return [_as_radiated(c, reading) if c.column == reading.result.column else c for c in candidates]
        unheaded = self._unheaded_power(reading.power)
        taken = {column.position for column in reading.columns if unheaded or column is not reading.power.column}
        left = [c for c in candidates if c.column.position not in taken and _is_still_read(c, reading.power)]
        return [*unheaded, *left] or candidates

    def gain(self) -> tuple[RoleColumn | None, list[float]] | None:
        """Return the gains that the lab used against the headings, with their column if the gate can read it so."""
        if not self._reproducing or not (gain := self._reproducing.gain).doubt:
            return None
        worked = (self._reproducing.work(index, row) for index, row in enumerate(self._rows))
        gains_dbi = [pair[0].gain.db if pair and pair[0].gain else -math.inf for pair in worked]
        if not all(map(math.isfinite, gains_dbi)):
            return None, [max(gains_dbi)] * len(gains_dbi)
        is_readable = gain.column and gain.column.heading.unit_is_open
        return RoleColumn(gain.column, gain.unit) if gain.column and is_readable else None, gains_dbi

    @property
    def distance_cm(self) -> float | None:
        """Return the distance that the text states, if the lab's results bear it out."""
        reading = self._reproducing
        if not reading or reading.distance.column or not reading.result or reading.result.unit in POWER_UNITS:
            return None
        return round(linear(reading.distance.figures(0)[0].db), 6)

    def comparisons(self) -> dict[int, list[tuple[float, LabComparison]]]:
        """Return by line each power in dBm, with our result beside the lab's. A table on its side has several."""
        by_line: dict[int, list[tuple[float, LabComparison]]] = {}
        reading = self._shown
        for index, row in enumerate(self._rows[:_MOST_COMPARED] if reading else ()):
            if reading and (worked := reading.work(index, row)) and worked[1]:
                line = row.place_of(reading.power.column.position if reading.power.column else 0).line
                by_line.setdefault(line, []).append((worked[0].power.db, worked[1]))
        return by_line

    def sums(self, comparisons: dict[int, list[tuple[float, LabComparison]]]) -> list[PrintedSum]:
        """Return the sums in the table's rows of totals."""
        results = {line: pairs[0][1] for line, pairs in comparisons.items()}
        return [figures for _, figures in total_rows(self._segment.body, results)] if results else []


def _as_radiated(result: PowerCandidate, reading: Interpretation) -> PowerCandidate:
    """Return a column that is a power plus the gain as an EIRP. With 0 dBi, it may be another power that is equal."""
    has_gain = any(gain.db for gain in reading.gain.figures(0))
    return replace(result, form="eirp") if result.form == "power" and has_gain else result


def _is_still_read(candidate: PowerCandidate, used: terms.InputTerm) -> bool:
    """Return whether a column counts beside the one that the lab used. A peak does not, but a tune-up power does."""
    if not used.column or used.key != "power" or candidate.column.position == used.column.position:
        return True
    is_declared = candidate.heading.has(vocabulary.DECLARED) and not candidate.heading.has({"peak", "pk"})
    return candidate.form == "power" and (
        is_declared or candidate.names_variant or candidate.heading.role == "measured"
    )
