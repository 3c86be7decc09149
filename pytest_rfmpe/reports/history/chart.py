"""The geometry of a trend's chart, in percent of its width and height, so that it fits any page."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from pytest_rfmpe.reports.history.trends import Standing, Step, Trend

_MAX_LINES = 5
_ALWAYS_DRAWN = 2
_MAX_PINS = 8
_PIN_GAP = 7.5
_DATES = 3
_STILL_DB = 0.005


class Series(NamedTuple):
    """One line of the chart: its name, its SVG path, and its margin at the last commit."""

    name: str
    path: str
    latest_db: float | None


class MarginShift(NamedTuple):
    """The largest change that a commit made in any line. `position` is the commit's index in the trend."""

    position: int
    step: Step
    series: str
    change_db: float
    x: float
    y: float


class Stretch(NamedTuple):
    """A run of commits with the same verdict, in the strip under the chart."""

    verdict: str
    x: float
    width: float


class Chart(NamedTuple):
    """All that the template needs to draw a trend. `pins` are the shifts that get a number and a caption."""

    lines: list[Series]
    # How many series are not drawn.
    left_out: int
    moves: list[MarginShift]
    pins: list[MarginShift]
    stretches: list[Stretch]
    ticks: list[tuple[float, float]]
    limit_y: float | None
    dates: list[tuple[float, str]]
    # The left edge and the width of each run of commits from before the manifest.
    early_spans: list[tuple[float, float]]


def _ticks_db(margins_db: Sequence[float]) -> list[float]:
    """Return round tick values that enclose all the margins."""
    low_db, high_db = min(margins_db), max(margins_db)
    # The limit is drawn unless it is so far off that it would flatten every move.
    if low_db < 2 * max(high_db - low_db, 3):
        low_db, high_db = min(low_db, 0), max(high_db, 0)
    step_db = next((step for step in (0.5, 1, 2, 5, 10, 20, 50) if (high_db - low_db) / step <= 7), 100)
    first = 0 if low_db == 0 else math.ceil(low_db / step_db) - 1
    return [tick * step_db for tick in range(first, math.floor(high_db / step_db) + 2)]


def _rank_series(standings: Sequence[Standing]) -> list[str]:
    """Return the names of the series in the order in which to draw them: the tightest, those that moved, the rest."""
    values_db: dict[str, list[float]] = {}
    for name, margin_db in (item for standing in standings for item in standing.series_db.items()):
        values_db.setdefault(name, []).append(margin_db)
    names = sorted(values_db, key=lambda name: min(values_db[name]))
    still = {name for name in names if max(values_db[name]) - min(values_db[name]) <= _STILL_DB}
    return names[:_ALWAYS_DRAWN] + sorted(names[_ALWAYS_DRAWN:], key=still.__contains__)


def _pins(shifts: Sequence[MarginShift]) -> list[MarginShift]:
    """Choose the largest shifts, losses before gains, whose numbers do not overlap on a phone."""
    pins: list[MarginShift] = []
    for shift in sorted(shifts, key=lambda shift: (shift.change_db > 0, -abs(shift.change_db))):
        if len(pins) < _MAX_PINS and all(abs(shift.x - pin.x) >= _PIN_GAP for pin in pins):
            pins.append(shift)
    return sorted(pins)


class _Plot:
    """Turns a trend's margins into positions. Each commit has a column, as has the state before the first."""

    def __init__(self, trend: Trend, standings: Sequence[Standing], names: Sequence[str]) -> None:
        self._steps = trend.steps
        self._standings = standings
        # 1 if the first column is the state before the range, and otherwise 0.
        self._first_commit_column = len(standings) - len(trend.steps)
        self.ticks_db = _ticks_db(
            [standing.series_db[name] for standing in standings for name in names if name in standing.series_db]
        )

    def x(self, column: float) -> float:
        """Return the position of a column's left edge."""
        return round(100 * column / len(self._standings), 3)

    def y(self, margin_db: float) -> float:
        """Return the position of a margin, from the top."""
        return round(100 * (self.ticks_db[-1] - margin_db) / (self.ticks_db[-1] - self.ticks_db[0]), 2)

    def series(self, name: str) -> Series:
        """Return a series as an SVG path of steps, which breaks off where a commit has no such margin."""
        values_db, path = [standing.series_db.get(name) for standing in self._standings], []
        for column, (before_db, value_db) in enumerate(pairwise([None, *values_db])):
            if value_db is not None:
                path.append(f"M{self.x(column)} {self.y(value_db)}" if before_db is None else f"V{self.y(value_db)}")
                path.append(f"H{self.x(column + 1)}")
        return Series(name, "".join(path), values_db[-1])

    def shifts(self, names: Sequence[str]) -> list[MarginShift]:
        """Return the largest shift in these series at each commit that moved any, in the order of the commits."""
        largest: dict[int, MarginShift] = {}
        for name in names:
            points = [
                (column, standing.series_db[name])
                for column, standing in enumerate(self._standings)
                if name in standing.series_db
            ]
            for (_, before_db), (column, value_db) in pairwise(points):
                change_db, index = value_db - before_db, column - self._first_commit_column
                if abs(change_db) > (abs(largest[index].change_db) if index in largest else _STILL_DB):
                    position = self.x(column), self.y(value_db)
                    largest[index] = MarginShift(index, self._steps[index], name, change_db, *position)
        return sorted(largest.values())

    def stretches(self) -> Iterator[Stretch]:
        """Yield each run of columns that have the same verdict."""
        for verdict, group in groupby(enumerate(self._standings), key=lambda numbered: numbered[1].verdict):
            columns = [column for column, _ in group]
            yield Stretch(verdict, self.x(columns[0]), self.x(len(columns)))

    def early_spans(self) -> Iterator[tuple[float, float]]:
        """Yield the left edge and the width of each run of columns from before the manifest."""
        for is_early, group in groupby(enumerate(self._standings), key=lambda pair: bool(pair[1].manifest_from)):
            columns = [column for column, _ in group]
            if is_early:
                yield self.x(columns[0]), self.x(len(columns))

    def dates(self) -> list[tuple[float, str]]:
        """Return the positions and days of the first, middle and last commits."""
        indices = sorted({round(part * (len(self._steps) - 1) / (_DATES - 1)) for part in range(_DATES)})
        return [(self.x(index + self._first_commit_column), self._steps[index].commit.day) for index in indices]


def chart(trend: Trend) -> Chart | None:
    """Lay out a trend's chart, or return None if it has no commit or never had a margin.

    The axis goes by commits and not by time, since commits come in bursts.
    """
    start = [trend.start] if trend.start and trend.start.series_db else []
    standings = [*start, *(step.standing for step in trend.steps)]
    ranked = _rank_series(standings)
    if not (names := ranked[:_MAX_LINES]) or not trend.steps:
        return None
    plot = _Plot(trend, standings, names)
    shifts = plot.shifts(names)
    return Chart(
        lines=[plot.series(name) for name in names],
        left_out=len(ranked) - len(names),
        moves=shifts,
        pins=_pins(shifts),
        stretches=list(plot.stretches()),
        ticks=[(plot.y(tick_db), tick_db) for tick_db in plot.ticks_db],
        limit_y=plot.y(0) if 0 in plot.ticks_db else None,
        dates=plot.dates(),
        early_spans=list(plot.early_spans()),
    )
