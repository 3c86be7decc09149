"""One transmitter as a report evaluates it, and how the text around it tells its frequency and its gain."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from pytest_rfmpe.core.spans import Span, joined
from pytest_rfmpe.core.text import fixed
from pytest_rfmpe.guess.documents.statements import Statements, nearest_first, spans_in
from pytest_rfmpe.guess.tables import frequencies
from pytest_rfmpe.guess.tables.arithmetic import NO_GAIN
from pytest_rfmpe.guess.tables.comparison import Inputs, LabComparison
from pytest_rfmpe.guess.tables.figures import PrintedFigure, gain_figure
from pytest_rfmpe.rules import bands

USUAL_GAIN = PrintedFigure(2.0, "2 dBi")

_USUAL_RANGES = {"wifi": frequencies.ANY_WIFI, "bluetooth": Span(2400, 2484)}
# With more bands than this to choose from, a row's frequency is not known.
_MOST_BANDS = 4
_MOST_GAINS = 8
# A line that names a technology heads this many lines of its details at most.
_SECTION_LINES = 12


@dataclass(eq=False)
class LabRow:
    """A power that a report evaluates, with all else that its result needs."""

    # The index of its line in the document.
    line: int
    inputs: Inputs
    comparison: LabComparison | None
    mode: str = ""
    band: str = ""
    # One range, or each that it could be in.
    spans: Sequence[Span] = ()
    # The texts that may name its technology: its own cells, and the captions above it, the nearest first.
    labels: Sequence[str] = ()
    captions: Sequence[str] = ()
    # All its cells, among which a sum finds its terms.
    cells: Sequence[str] = ()
    # What a person must check about it.
    doubts: list[str] = field(default_factory=list)
    radio: str = ""


def technology_in(texts: Sequence[str]) -> str | None:
    """Return the first technology that any of these texts names."""
    return next(filter(None, map(bands.technology, texts)), None)


def spans_named(texts: Sequence[str], technology: str | None) -> list[Span]:
    """Return the ranges in the first of these texts that states a frequency or names a band."""
    named = (spans_in(text) or frequencies.mentioned_spans([text], technology or "") for text in texts if text)
    return next(filter(None, named), [])


def spans_elsewhere(statements: Statements, technology: str | None) -> list[Span]:
    """Return the bands that the rest of a report states and a technology could use, or none if they are too many."""
    usual = _USUAL_RANGES.get(technology or "")
    spans = joined(stated.value for stated in statements.spans if not usual or usual.contains(stated.value))
    return spans if len(spans) <= _MOST_BANDS else []


def _is_about_other(statements: Statements, index: int, technology: str | None, spans: Sequence[Span]) -> bool:
    """Return whether a line, or the heading of its section, names another technology or band than these."""
    above = [stated for stated in statements.technologies if 0 <= index - stated.line < _SECTION_LINES]
    texts = [statements.texts[index], *(statements.texts[stated.line] for stated in above[-1:])]
    its_technology = above[-1].value if above else None
    its_spans = spans_named(texts, its_technology)
    is_other_band = bool(spans and its_spans) and not any(a.touches(b) for a in spans for b in its_spans)
    return is_other_band or bool(technology and its_technology and technology != its_technology)


def gains_for(statements: Statements, line: int, technology: str | None, spans: Sequence[Span]) -> list[PrintedFigure]:
    """Return the stated gains that a row could have, the likeliest first.

    One just above its table comes first. Of the others that may be its own, the highest does.
    """
    nearest = nearest_first(statements.gains, line)[: 4 * _MOST_GAINS]
    nearest = [gain for gain in nearest if not _is_about_other(statements, gain.line, technology, spans)] or nearest
    nearest.sort(
        key=lambda gain: (
            min(line - gain.line, _SECTION_LINES) if gain.line <= line else _SECTION_LINES,
            "numeric" in gain.value.text,
            -gain.value.db,
        )
    )
    return list(dict.fromkeys(gain.value for gain in nearest))[:_MOST_GAINS]


def fill_in_gain(row: LabRow) -> None:
    """Give a conducted power whose gain is stated nowhere the one that its result implies, or else a usual one."""
    if row.inputs.form != "power":
        return
    if row.comparison and row.comparison.agrees:
        gain, doubt = NO_GAIN, "no gain was found; the lab's result is that of 0 dBi"
    elif row.comparison and (implied := gain_figure(fixed(-row.comparison.difference_db), "dbi")):
        gain, doubt = implied, "no gain was found; this one is worked back from the lab's result"
        # It would agree by construction, which shows nothing.
        row.comparison = None
    else:
        gain, doubt = USUAL_GAIN, "no gain was found; put in the antenna's own"
    row.inputs = row.inputs._replace(gain=gain)
    row.doubts.append(doubt)
