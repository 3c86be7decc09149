"""Recomputes the sums that a lab prints for transmitters that are on air together."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from pytest_rfmpe.core.text import decimal
from pytest_rfmpe.guess.tables.comparison import LabComparison
from pytest_rfmpe.guess.tables.figures import Printed, printed
from pytest_rfmpe.tables import prose
from pytest_rfmpe.tables.grid import Row

# The share by which a result may differ from the lab's and still agree.
_SLACK = 0.015


class PrintedSum(NamedTuple):
    """A sum as a lab prints it."""

    line: int
    # For each row, its results, and the share of its limit that the lab adds for it.
    terms: Sequence[tuple[LabComparison | None, Printed]]
    total: Printed

    @property
    def ours(self) -> float:
        """Return the sum with our result for each row in place of the lab's."""
        return sum(share.value * (row.ours / row.theirs if row and row.theirs else 1) for row, share in self.terms)

    @property
    def agrees(self) -> bool:
        """Return whether ours is the lab's, which may add up terms that were rounded."""
        rounding = self.total.step / 2 + sum(share.step / 2 for _, share in self.terms)
        return abs(self.ours - self.total.value) <= rounding + _SLACK * self.total.value

    def __str__(self) -> str:
        return f"ours {decimal(self.ours, 4)}, the lab's {self.total.text}{'' if self.agrees else '; DIFFERS'}"


def total_rows(
    body: Sequence[Row], results: Mapping[int, LabComparison | None]
) -> Iterator[tuple[list[int], PrintedSum]]:
    """Yield the sum in each row such as `Total, 0.195`, with the lines that it adds up.

    `results` has the rows of powers, by their lines. A sum adds its own column, in those since the sum before.
    """
    above: list[Row] = []
    for row in body:
        if row.at.line in results:
            above.append(row)
        elif prose.is_total(row.text) and "limit" not in row.first.lower():
            totals = ((position, printed(cell)) for position, cell in enumerate(row.cells) if "." in cell)
            for position, total in [(position, total) for position, total in totals if total][:1]:
                shares = {other.at.line: share for other in above if (share := printed(other.cell(position)))}
                if len(shares) > 1:
                    yield list(shares), PrintedSum(row.at.line, [(results[n], shares[n]) for n in shares], total)
                above = []
