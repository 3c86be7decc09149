"""The ranges within which the frequencies that a reference reads may move with no new lock."""

from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.model.firmware import Firmware
from pytest_rfmpe.model.quantity import FREQUENCY

# Two frequencies with a larger ratio are taken to be in different bands. 2400-2483.5 MHz is just within it, and the
# gap from 870 to 902 MHz is beyond.
_WIDEST_BAND_RATIO = 1.035

# The conditions, function or section around a statement.
_Context = tuple[str, ...]


def _bands(frequencies_mhz: list[float]) -> list[Span]:
    """Return the range of some frequencies, split at each gap that is too wide to lie within one band."""
    bands: list[Span] = []
    for mhz in sorted(frequencies_mhz):
        if bands and mhz <= bands[-1].high_mhz * _WIDEST_BAND_RATIO:
            bands[-1] = Span(bands[-1].low_mhz, mhz)
        else:
            bands.append(Span(mhz, mhz))
    return bands


class CertifiedRanges:
    """The certified frequencies of one reference, as ranges for each context, such as each branch of an `#ifdef`.

    The whole range from the lowest to the highest would let Europe's frequency move towards America's unseen.
    """

    def __init__(self, certified: Firmware) -> None:
        by_context: dict[_Context, list[float]] = {}
        for assignment in certified.assignments:
            by_context.setdefault(assignment.context, []).extend(level.amount for level in assignment.levels)
        self._ranges = {context: _bands(frequencies_mhz) for context, frequencies_mhz in by_context.items()}

    def of_context(self, context: _Context) -> list[Span]:
        """Return the ranges of a context, or none if no certified frequency stood in it."""
        return self._ranges.get(context, [])

    def holding(self, context: _Context, mhz: float) -> Span | None:
        """Return the range of a context in which a frequency lies, forgiving the record's rounding, or None."""
        for span in self.of_context(context):
            if not FREQUENCY.differs(mhz, min(max(mhz, span.low_mhz), span.high_mhz)):
                return span
        return None
