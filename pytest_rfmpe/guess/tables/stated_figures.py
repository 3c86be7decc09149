"""Finds the gains and distances that a caption or a sentence states."""

import re
from collections.abc import Iterator

from pytest_rfmpe.guess.tables.figures import PrintedFigure, distance_figure, gain_figure

# A minus counts only if it is not a dash between words or figures, as in `2480MHz-1.6mW` or `Gain - 2 dBi`.
NUMBER = r"(?:(?<![\w)])[-+])?(?<![0-9.,])[0-9]+(?:[.,][0-9]+)?"
_UNIT = r"dB[mid]|[mu]?W|[kMG]Hz|[cm]?m|numeric|[mu]?W ?/ ?c?m ?\^?2?|V/m"
_UNIT_BEFORE = re.compile(rf"(?i)[(\[] ?({_UNIT}) ?[)\]]( ?[:=]? ?)({NUMBER}(?: ?[-~±] ?[0-9.]+)?)(?= |$)(?! ?[(0-9])")
_UNIT_IN_BRACKETS = re.compile(rf"(?i)(?<=[0-9]) ?[(\[] ?({_UNIT}) ?[)\]]")
_GAIN = re.compile(rf"(?i)({NUMBER}) ?(dB[id])|gain[^0-9]{{0,30}}({NUMBER}) ?(numeric|dB\b)")
_ALLOWED_GAIN = re.compile(r"(?i)allow|permi|limit|exceed|greater than|more than")
_DISTANCE = re.compile(
    r"(?i)(?<![0-9.,/-])([0-9]+(?:[.,][0-9]+)?) ?(cm|mm|m|centimet|millimet|met)(?:\b(?! ?[/2^])|[er])"
)
_DISTANCE_UNITS = {"centimet": "cm", "millimet": "mm", "met": "m"}
_ABOUT_DISTANCE = re.compile(
    r"(?i)distance|separat|away|\b[rd] ?=|at least|(?:density|strength|result|mpe).{0,20}(?:\bat|@)"
)
# In a PDF, the ≤ of the Symbol font is a private character.
_BOUND = re.compile(r"(?i)(?:[<≤>\uf0a3]|within|than|equal to|up to|beyond) ?=? ?$")


def with_units_last(text: str) -> str:
    """Put each unit after its figure: `Gain (dBi): 2` and `Gain: 2 (dBi)` both become `Gain: 2 dBi`."""
    return _UNIT_IN_BRACKETS.sub(r" \1", _UNIT_BEFORE.sub(r"\2\3 \1", text))


def gains_in(text: str) -> Iterator[PrintedFigure]:
    """Yield the antenna gains that a text states, but not one that is merely allowed."""
    for match in _GAIN.finditer(text):
        unit = (match[2] or match[4]).lower()
        figure = gain_figure(match[1] or match[3], "dbi" if unit == "db" else unit)
        if figure and not _ALLOWED_GAIN.search(text[max(match.start() - 50, 0) : match.end()]):
            yield figure


def distances_in(text: str, before: str = "") -> Iterator[PrintedFigure]:
    """Yield the distances that a text states, but not a rule's bound such as `≤ 50 mm`. `before` is the line above."""
    for match in _DISTANCE.finditer(text) if _ABOUT_DISTANCE.search(f"{before[-40:]} {text}") else ():
        unit = match[2].lower()
        figure = distance_figure(match[1], _DISTANCE_UNITS.get(unit, unit))
        if figure and not _BOUND.search(f"{before[-20:]} {text[: match.start()]}"):
            yield figure
