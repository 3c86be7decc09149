"""The geometry of the exhibit's charts, in percent of their width, so that they fit any page."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from pytest_rfmpe.model.results import Result, Term

_PATTERNS = 5


class MarginBar(NamedTuple):
    """One result's bar in the chart of margins."""

    result: Result
    start: float
    width: float


class MarginChart(NamedTuple):
    """The bars, the position of 0 dB, and each tick's position with its value in dB."""

    bars: list[MarginBar]
    zero: float
    ticks: list[tuple[float, int]]


class SumSegment(NamedTuple):
    """One member's part of a sum's bar. `pattern` numbers its fill."""

    label: str
    share: float
    start: float
    width: float
    pattern: int


class SumBar(NamedTuple):
    """One sum's bar, and the position of the limit."""

    result: Result
    segments: list[SumSegment]
    limit: float


def margin_chart(results: Sequence[Result]) -> MarginChart:
    """Lay out a bar for each result, from 0 dB to its margin, on an axis with round ticks."""
    margins_db = [result.margin_db or 0.0 for result in results]
    low_db, high_db = min([0.0, *margins_db]), max([1.0, *margins_db])
    step_db = next((step for step in (1, 2, 5, 10, 20, 50) if (high_db - low_db) / step <= 5), 100)
    first, last = math.floor(low_db / step_db), math.ceil(high_db / step_db)

    def position(value_db: float) -> float:
        """Return where a margin lies on the axis."""
        # The ends stay free for the labels of the outer ticks.
        return round(4 + 92 * (value_db / step_db - first) / (last - first), 2)

    bars = [
        MarginBar(result, position(min(margin_db, 0)), round(abs(position(margin_db) - position(0)), 2))
        for result, margin_db in zip(results, margins_db, strict=True)
    ]
    return MarginChart(
        bars, position(0), [(position(tick * step_db), tick * step_db) for tick in range(first, last + 1)]
    )


def _parts(terms: Sequence[Term]) -> list[tuple[str, float]]:
    """Return the label and ratio of each term. If there are more than fills, the smallest share the last."""
    parts = [(term.combination, term.ratio or 0.0) for term in terms]
    if len(parts) <= _PATTERNS:
        return parts
    smallest = parts[_PATTERNS - 1 :]
    return [*parts[: _PATTERNS - 1], (f"{len(smallest)} others", math.fsum(ratio for _, ratio in smallest))]


def stacks(sums: Sequence[Result]) -> list[SumBar]:
    """Lay out each sum as a bar with a segment for each member, all on one scale."""
    scale = 98 / max([1.05, *(result.ratio or 0.0 for result in sums)])
    laid_out = []
    for result in sums:
        parts, start, segments = _parts(result.terms), 0.0, []
        # The sum's ratio is not that of its terms where it passes by the FCC's 1 mW rule.
        if not math.isclose(math.fsum(ratio for _, ratio in parts), result.ratio or 0.0):
            parts = [("total conducted power, of 1 mW", result.ratio or 0.0)]
        for pattern, (label, ratio) in enumerate(parts):
            segments.append(SumSegment(label, ratio, round(start * scale, 2), round(ratio * scale, 2), pattern))
            start += ratio
        laid_out.append(SumBar(result, segments, round(scale, 2)))
    return laid_out
