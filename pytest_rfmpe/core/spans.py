"""Ranges of frequency."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from pytest_rfmpe.core.text import decimal


class Span(NamedTuple):
    """A range of frequencies that includes both ends. They are equal for a single frequency."""

    low_mhz: float
    high_mhz: float

    def __str__(self) -> str:
        low, high = decimal(self.low_mhz, 10), decimal(self.high_mhz, 10)
        return f"{low} MHz" if low == high else f"{low}-{high} MHz"

    def contains(self, other: "Span") -> bool:
        """Tell whether another span lies wholly within this one."""
        return self.low_mhz <= other.low_mhz and other.high_mhz <= self.high_mhz

    def touches(self, other: "Span") -> bool:
        """Tell whether two spans share any frequency, even if only an edge."""
        return self.low_mhz <= other.high_mhz and other.low_mhz <= self.high_mhz

    def overlaps(self, other: "Span") -> bool:
        """Tell whether another span shares more than an edge with this one, or is a single frequency within it."""
        low_mhz, high_mhz = max(self.low_mhz, other.low_mhz), min(self.high_mhz, other.high_mhz)
        return low_mhz < high_mhz or self.contains(other)

    def gaps(self, others: Iterable["Span"]) -> list["Span"]:
        """Return the gaps between the other spans that lie wholly within this one."""
        between = (Span(lower.high_mhz, upper.low_mhz) for lower, upper in pairwise(joined(others)))
        return [gap for gap in between if self.contains(gap)]

    def covered_by(self, others: Sequence["Span"]) -> bool:
        """Tell whether the other spans together hold every frequency of this one."""
        reached_mhz = self.low_mhz
        for low_mhz, high_mhz in sorted(others):
            if low_mhz <= reached_mhz <= high_mhz:
                reached_mhz = high_mhz
                if reached_mhz >= self.high_mhz:
                    return True
        return False


def joined(spans: Iterable[Span]) -> list[Span]:
    """Return the spans in rising order, with those that touch merged into one."""
    merged: list[Span] = []
    for span in sorted(spans):
        if merged and merged[-1].touches(span):
            merged[-1] = Span(merged[-1].low_mhz, max(merged[-1].high_mhz, span.high_mhz))
        else:
            merged.append(span)
    return merged
