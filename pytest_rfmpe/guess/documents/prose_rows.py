"""Reads a report that has no table of results, where its figures stand plainly in sentences or labelled lines."""

import re
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from pytest_rfmpe.core.physics import DIPOLE_GAIN_DBI
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.guess.documents import lab_rows
from pytest_rfmpe.guess.documents.lab_rows import LabRow
from pytest_rfmpe.guess.documents.statements import Stated, Statements, spans_in
from pytest_rfmpe.guess.tables import terms
from pytest_rfmpe.guess.tables.arithmetic import NO_GAIN
from pytest_rfmpe.guess.tables.comparison import Inputs, LabComparison, first_agreeing
from pytest_rfmpe.guess.tables.figures import PrintedFigure, power_figure
from pytest_rfmpe.guess.tables.stated_figures import NUMBER
from pytest_rfmpe.tables.vocabulary import EIRP_OR_ERP

_POWER = re.compile(rf"(?i)({NUMBER}(?: ?± ?[0-9.]+)?) ?(dBm|[mu]?W)\b(?! ?/)")
# The words before a power that plainly say what it is, as in `the maximum output power of BLE is`.
_INTRODUCTION = re.compile(
    rf"(?i)(?:power|{EIRP_OR_ERP.pattern})(?:[^0-9=<>≤≥.]|802\.11|[25](?:\.[0-9])? ?G){{0,60}}=? ?$"
)
_LIMIT_WORDS = r"[<≤>≥]|below|under|than|limit|threshold|exceed|exempt|exclusion|P ?(?:max|th)\b|equal to"
_ENDS_AS_LIMIT = re.compile(rf"(?i)(?:{_LIMIT_WORDS})[^0-9.]{{0,50}}$")
_NOT_SENT = re.compile(r"(?i)consum|supply|rating|adapter|sensitiv|density|spurious")
_TOLERANCE = re.compile(r"(?i)toleran|tune.?up.{0,20}(?:±|\+/-)|dBm ?(?:±|\+)|duty (?:cycle|factor)\D{0,12}[0-9]")
_RESULT = re.compile(r"(?i)(?<![0-9.,])([0-9]*[.,][0-9]+(?:e-?[0-9]+)?) ?([mu]?W ?/ ?c?m|V/m)")
_SAME_DB = 0.1
_CAPTION_LINES = 3
_MOST_POWERS = 200


class ProseFigure(NamedTuple):
    """A power in the text."""

    line: int
    power: PrintedFigure
    # `power`, `eirp` or `erp` if the words before it plainly say so, `limit` for a bound, and else None.
    kind: str | None


def _kind(before: str) -> str | None:
    """Return what the words before a power say that it is."""
    if _ENDS_AS_LIMIT.search(before) or _NOT_SENT.search(before[-40:]):
        return "limit"
    if not (introduction := _INTRODUCTION.search(before)):
        return None
    radiated = EIRP_OR_ERP.search(before[max(introduction.start() - 12, 0) :])
    return (radiated and radiated.lastgroup) or ("eirp" if "radiated" in before[-60:].lower() else "power")


def mentions(statements: Statements) -> Iterator[ProseFigure]:
    """Yield every power in a report. A sentence may run on from the line above."""
    for index, text in enumerate(statements.texts):
        above = statements.texts[index - 1] if index and not re.match("[A-Z]", text) else ""
        for match in _POWER.finditer(text):
            if power := power_figure(match[1], match[2].lower()):
                yield ProseFigure(index, power, _kind(f"{above[-80:]} {text[: match.start()]}"[-120:]))


def _is_near(figure: PrintedFigure, level_db: float) -> bool:
    """Return whether a figure is this level, apart from rounding."""
    return abs(figure.db - level_db) <= _SAME_DB + figure.rounding_db


def _distinct_powers(statements: Statements, all_mentions: Sequence[ProseFigure]) -> list[ProseFigure]:
    """Return the plainly stated powers, without those that repeat one in another unit or add the gain to it."""
    kept: list[ProseFigure] = []
    for mention in sorted(all_mentions, key=lambda mention: (mention.kind != "power", "dBm" not in mention.power.text)):
        if mention.kind not in (None, "limit") and not _follows(mention, kept, statements):
            kept.append(mention)
    return sorted(kept)


def _follows(mention: ProseFigure, others: Sequence[ProseFigure], statements: Statements) -> bool:
    """Return whether a power is one of the others again, or is radiated and follows from one by a stated gain."""
    gains_db = [0.0]
    if mention.kind != "power":
        gains_db += [gain.value.db - dipole for gain in statements.gains for dipole in (0, DIPOLE_GAIN_DBI)]
    return any(_is_near(mention.power, other.power.db + gain_db) for other in others for gain_db in gains_db)


def _comparison(inputs: Inputs, texts: Sequence[str]) -> LabComparison | None:
    """Return the inputs' result beside the density or field in these lines, but not beside a limit."""
    compared = [
        inputs.compared_with(match[1], terms.result_unit(match[2]) or "mW/cm2")
        for text in texts
        for match in _RESULT.finditer(text)
        if not _ENDS_AS_LIMIT.search(text[: match.start()])
    ]
    return min(filter(None, compared), key=lambda comparison: not comparison.agrees, default=None)


def _spans(texts: Sequence[str], captions: Sequence[str], technology: str | None) -> list[Span]:
    """Return the frequency on a power's line, or in a labelled line below it, or else that of a band named near it."""
    labelled = [span for text in texts if re.search("(?i)frequency ?[:=]", text) for span in spans_in(text)]
    return spans_in(texts[0]) or labelled[:1] or lab_rows.spans_named([texts[0], *captions], technology)


def _within(statements: Sequence[Stated[PrintedFigure]], lines: range) -> list[PrintedFigure]:
    """Return the figures that are stated in these lines."""
    return [stated.value for stated in statements if stated.line in lines]


def _row(statements: Statements, mention: ProseFigure, lines: range) -> LabRow:
    """Return the row for a power, whose details and result may follow it in these lines."""
    line, form, texts = mention.line, mention.kind or "power", statements.texts[lines.start : lines.stop]
    captions = [text for text in reversed(statements.texts[max(line - _CAPTION_LINES, 0) : line]) if len(text) < 60]
    technology = lab_rows.technology_in([texts[0], *captions])
    spans = _spans(texts, captions, technology)
    gains = [*_within(statements.gains, lines), *lab_rows.gains_for(statements, line, technology, spans)]
    distances = [*_within(statements.distances, lines)[:3], *statements.distances_near(line)[:3]]
    pairs = product(distances, (gains[:12] or [NO_GAIN]) if form == "power" else [None])
    options = (Inputs(form, mention.power, gain, distance) for distance, gain in pairs)
    inputs, comparison = first_agreeing([(option, _comparison(option, texts)) for option in options])
    row = LabRow(line, inputs, comparison, spans=spans, labels=texts[:1], captions=captions)
    if not gains:
        lab_rows.fill_in_gain(row)
    return row


def _is_borne_out(rows: Sequence[LabRow], statements: Statements) -> bool:
    """Return whether the rows can be trusted. One power needs no result, unless a tolerance or a duty may apply."""
    if all(row.comparison and row.comparison.agrees for row in rows):
        return True
    has_one_gain = len({round(gain.value.db, 1) for gain in statements.gains}) <= 1
    is_adjusted = any(_TOLERANCE.search(text) and re.search("[0-9] ?(?:dB|%)", text) for text in statements.texts)
    has_one_form = len({row.inputs.form for row in rows}) == 1
    # Two powers for one band may be a peak and an average, or a reading and its maximum.
    are_apart = len({tuple(row.spans) for row in rows}) == len(rows)
    return has_one_gain and has_one_form and are_apart and not is_adjusted


def prose_rows(statements: Statements) -> list[LabRow]:
    """Return a row for each plainly stated power, or none at all if any power in the report is left unexplained."""
    all_mentions = list(mentions(statements))
    if len(all_mentions) > _MOST_POWERS:
        return []
    powers = _distinct_powers(statements, all_mentions)
    limits = [mention for mention in all_mentions if mention.kind == "limit"]
    for mention in (mention for mention in all_mentions if mention.kind is None):
        if not _follows(mention, [*powers, *limits], statements):
            return []
    ends = [*(mention.line for mention in powers[1:]), len(statements.texts)]
    rows = [
        _row(statements, power, range(power.line, max(end, power.line + 1)))
        for power, end in zip(powers, ends, strict=False)
    ]
    return rows if _is_borne_out(rows, statements) else []
