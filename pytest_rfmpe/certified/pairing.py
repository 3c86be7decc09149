"""Decides which certified row each present emission of a combination is held against."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence

from pytest_rfmpe.certified.moves import NOISE_DB, Move, with_new_moves
from pytest_rfmpe.certified.scalars import rounded
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import clip, listing
from pytest_rfmpe.model.combinations import Emission

# Returns what moved from a certified row to a present emission.
Compare = Callable[[Emission, Emission], list[Move]]
_EmissionMoves = Iterator[tuple[Emission, list[Move]]]
# A heading, and a row's cell below it.
_Label = tuple[str, str]


def _strongest_first(emission: Emission) -> tuple[float, float, float]:
    """Return a key that sorts the most exposing emission first."""
    return -emission.peak_eirp_dbm, -emission.duty, emission.distance_cm


def _one_to_one(rows: Sequence[Emission], emissions: Sequence[Emission], compare: Compare) -> _EmissionMoves:
    """Give each emission a certified row of its own, so that a weak rate or chain cannot rise behind a strong one."""
    spare = sorted(rows, key=_strongest_first)
    for emission in sorted(emissions, key=_strongest_first):
        strong_enough = bisect_right(spare, 2 * NOISE_DB - emission.peak_eirp_dbm, key=lambda row: -row.peak_eirp_dbm)
        # The weakest row that fits leaves the most for the others.
        fitting = (index for index in reversed(range(strong_enough)) if not compare(spare[index], emission))
        yield emission, compare(spare.pop(next(fitting, 0)), emission)


def _coverage_moves(rows: Sequence[Emission], emission: Emission, compare: Compare) -> list[Move]:
    """Return no move if certified rows that are at least as exposing cover all of an emission's frequencies."""
    span = rounded(emission.span)
    touching = [(row, compare(row, emission)) for row in rows if row.span.touches(span)]
    if span.covered_by([row.span for row, moves in touching if not moves]):
        return []
    moves = []
    if not span.covered_by([row.span for row, _ in touching]):
        certified = listing(dict.fromkeys(str(row.span) for row in rows), 6)
        moves.append(Move("frequency", certified, str(span), emission.place("frequency")))
    if exceeded := [(row, row_moves) for row, row_moves in touching if row_moves]:
        _, closest_moves = min(
            exceeded, key=lambda pair: (not pair[0].span.contains(span), len(pair[1]), -pair[0].peak_eirp_dbm)
        )
        moves += closest_moves
    return moves


def _by_frequency(rows: Sequence[Emission], emissions: Sequence[Emission], compare: Compare) -> _EmissionMoves:
    """Hold emissions against the certified rows of their own frequency or, where those are too few, against any."""
    certified: dict[Span, list[Emission]] = {}
    present: dict[Span, list[Emission]] = {}
    for row in rows:
        certified.setdefault(row.span, []).append(row)
    for emission in emissions:
        present.setdefault(rounded(emission.span), []).append(emission)
    for span, at_span in present.items():
        rows_at_span = certified.get(span, [])
        if len(at_span) <= len(rows_at_span):
            yield from _one_to_one(rows_at_span, at_span, compare)
        else:
            yield from ((emission, _coverage_moves(rows_at_span or rows, emission, compare)) for emission in at_span)


class _LabelledRows:
    """Certified rows by their labels, such as a region or a model."""

    def __init__(self, rows: Sequence[Emission]) -> None:
        self._by_all_labels: dict[frozenset[_Label], list[Emission]] = {}
        self._by_label: dict[_Label, list[Emission]] = {}
        for row in rows:
            self._by_all_labels.setdefault(frozenset(row.power.labels), []).append(row)
            for label in row.power.labels:
                self._by_label.setdefault(label, []).append(row)
        self.headings = {heading for heading, _ in self._by_label}

    def matching(self, labels: frozenset[_Label]) -> list[tuple[list[_Label], list[Emission]]]:
        """Return the rows with just these labels or, where a label has changed, those with each label that remains."""
        known = sorted(labels & self._by_label.keys())
        if known and labels in self._by_all_labels:
            return [(known, self._by_all_labels[labels])]
        return [([label], self._by_label[label]) for label in known]


def _by_label(rows: Sequence[Emission], emissions: Sequence[Emission], compare: Compare) -> Iterator[Move]:
    """Hold a region's or a model's emissions against its own certified rows, so that two cannot trade powers."""
    certified = _LabelledRows(rows)
    present: dict[frozenset[_Label], list[Emission]] = {}
    for emission in emissions:
        labels = frozenset(label for label in emission.power.labels if label[0] in certified.headings)
        present.setdefault(labels, []).append(emission)
    for labels, labelled in present.items():
        for shared_labels, own_rows in certified.matching(labels):
            whose = f" for {listing(clip(cell) for _, cell in shared_labels)}"
            for emission, moves in _by_frequency(own_rows, labelled, compare):
                yield from (move._replace(what=_with_frequency(move, emission) + whose) for move in moves)


def _with_frequency(move: Move, emission: Emission) -> str:
    """Return what moved, and at which frequency."""
    return move.what if move.what == "frequency" else f"{move.what} at {emission.span}"


def moves(rows: Sequence[Emission], emissions: Sequence[Emission], compare: Compare) -> list[Move]:
    """Return what moved between the certified rows of a combination and its present emissions."""
    if len(rows) == len(emissions) == 1 and rows[0].span == emissions[0].span:
        return compare(rows[0], emissions[0])
    by_label = list(dict.fromkeys(_by_label(rows, emissions, compare)))
    # Rows with no known label are held only by frequency. The others would be reported twice.
    reported = {(move.at, move.present) for move in by_label if move.raise_db is None}
    by_frequency = (
        move._replace(what=_with_frequency(move, emission)) if len(emissions) > 1 else move
        for emission, own_moves in _by_frequency(rows, emissions, compare)
        for move in own_moves
        if (move.at, move.present) not in reported
    )
    return with_new_moves(by_label, by_frequency)
