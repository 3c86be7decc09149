"""Finds what a report states outside its table of results: gains, distances, frequencies, ids and rule sets."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.physics import decibels
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.guess.documents.content import Document
from pytest_rfmpe.guess.tables.arithmetic import USUAL_DISTANCE
from pytest_rfmpe.guess.tables.figures import PrintedFigure
from pytest_rfmpe.guess.tables.stated_figures import distances_in, gains_in, with_units_last
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables.cells import parsed

T = TypeVar("T")

_FREQUENCY = re.compile(
    r"(?i)(?<![0-9.,])[0-9]+(?:\.[0-9]+)? ?(?:(?:[MG]Hz)? ?(?:-|~|to) ?[0-9]+(?:\.[0-9]+)? ?)?[MG]Hz"
)
# A wider range is that of a limit or of a standard's scope.
_WIDEST_BAND = 1.45
_LOWEST_MHZ = 100
_IDS = {
    "fcc": re.compile(r"FCC[ -]?ID\.? ?:? ?((?:[A-Z][A-Z0-9]{2}|2[A-Z0-9]{4})[A-Z0-9-]{2,14})(?![\w-])"),
    "ised": re.compile(r"\b(?:IC|ISED)(?: ID| No\.?| Number)? ?:? ?([0-9]{3,5}[A-Z]?-[A-Z0-9-]{1,11})(?![\w-])"),
}
_DEVICE = re.compile(
    r"(?i)(?:product (?:name|designation|description)|equipment under test|(?:eut|model) name) ?[: ] ?(\w.{2,60})$"
)
# For each regulator, the signs of its rule sets. The first that a report shows counts.
_RULE_SETS = (
    (
        ("fcc-v06", r"for 1 ?- ?g SAR"),
        ("fcc", r"\b1\. ?13(?:10|07)|\b2\.109[13]|OET.{0,12}65|447498|FCC(?![ -]*(?:Reg|\)|is ))"),
    ),
    (
        ("rss102-6", r"RSS.?102.{0,12}Issue ?6"),
        ("rss102-5", r"RSS.?102.{0,12}Issue ?5"),
        ("rss102-4", r"RSS.?102.{0,12}Issue ?[34]|1\.585 ?f"),
        ("rss102-6", r"RSS.?102|Safety Code 6"),
    ),
    (
        ("icnirp-2020", r"ICNIRP.{0,12}2020|RPS S-1"),
        ("icnirp-1998", r"\b(?:EN|IEC) ?(?:62311|62479|5066[35]|5038[35])|1999/519|AS/NZS ?2772|ARPANSA"),
    ),
)
_SAR_EXCLUSION = re.compile(r"(?i)\bSAR\b.{0,20}(?:exclusion|exempt|not required)|for 1 ?- ?g SAR")
# The rules for exemption count any shorter distance as this one.
_AGAINST_THE_BODY = PrintedFigure(decibels(0.5), "0.5 cm")
_NOT_AT_ONCE = re.compile(r"(?i)(?:\bno|n'?t\b|cannot)[^.]{0,80}(?:simultaneous|at the same time)")


class Stated(NamedTuple, Generic[T]):
    """Something that a line states, with the index of that line."""

    line: int
    value: T


def spans_in(text: str) -> list[Span]:
    """Return the frequencies and ranges that a text states for a transmitter. `6 GHz` is a band's name or a bound."""
    spans = []
    for match in _FREQUENCY.findall(text):
        if (span := parsed(quantities.span, match, None)) and span.high_mhz < _WIDEST_BAND * span.low_mhz:
            is_round = span.low_mhz % 100 == 0 or (span.low_mhz < _LOWEST_MHZ and span.low_mhz != 13.56)
            is_name = "g" in match.lower() and span.low_mhz % 100 == 0
            spans += [span] if span.low_mhz < span.high_mhz or not (is_round or is_name) else []
    return spans


def nearest_first(statements: Sequence[Stated[T]], index: int) -> list[Stated[T]]:
    """Return statements in the order in which they are likely to be about a line: upward from it, then downward."""
    return sorted(statements, key=lambda stated: (stated.line > index, abs(stated.line - index)))


class Statements:
    """What the lines of a document state."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.texts = [with_units_last(line.text) for line in document.lines]

    def where(self, index: int) -> str:
        """Return the page or line at which a person finds a line."""
        return self.document.lines[index].where

    def search(self, pattern: str | re.Pattern[str]) -> Stated[re.Match[str]] | None:
        """Return the first match of a pattern in any line."""
        search = re.compile(pattern).search
        return next((Stated(index, match) for index, text in enumerate(self.texts) if (match := search(text))), None)

    @cached_property
    def gains(self) -> list[Stated[PrintedFigure]]:
        """Return every antenna gain."""
        return [Stated(index, gain) for index, text in enumerate(self.texts) for gain in gains_in(text)]

    @cached_property
    def distances(self) -> list[Stated[PrintedFigure]]:
        """Return every distance."""
        pairs = enumerate(zip(self.texts, ("", *self.texts), strict=False))
        return [Stated(index, distance) for index, (text, before) in pairs for distance in distances_in(text, before)]

    def distances_near(self, line: int) -> list[PrintedFigure]:
        """Return the distances that a line could be about, the likeliest first, and last the usual one."""
        nearest = [stated.value for stated in nearest_first(self.distances, line)]
        if self._excludes_sar:
            # The formula holds up to 50 mm, which every such report quotes.
            nearest.sort(key=lambda distance: distance.db >= decibels(5))
            nearest.insert(sum(distance.db < decibels(5) for distance in nearest), _AGAINST_THE_BODY)
        return list(dict.fromkeys((*nearest, USUAL_DISTANCE)))

    @cached_property
    def _excludes_sar(self) -> bool:
        """Return whether the report exempts a device from a SAR test, which is asked only of those under 20 cm."""
        return bool(self.search(_SAR_EXCLUSION))

    @cached_property
    def spans(self) -> list[Stated[Span]]:
        """Return every frequency and range."""
        return [Stated(index, span) for index, text in enumerate(self.texts) for span in spans_in(text)]

    @cached_property
    def technologies(self) -> list[Stated[str]]:
        """Return the technology that each short line names, such as `Bluetooth:`."""
        named = ((index, bands.technology(text)) for index, text in enumerate(self.texts) if len(text) < 100)
        return [Stated(index, str(technology)) for index, technology in named if technology]

    @property
    def ids(self) -> dict[str, Stated[str]]:
        """Return the first certification id of each regulator."""
        matches = {name: self.search(pattern) for name, pattern in _IDS.items()}
        return {name: Stated(match.line, match.value[1]) for name, match in matches.items() if match}

    @property
    def device(self) -> Stated[str] | None:
        """Return the product's name."""
        match = self.search(_DEVICE)
        return match and Stated(match.line, match.value[1].strip())

    @property
    def not_at_once(self) -> Stated[str] | None:
        """Return a line which says that transmitters are not on air together."""
        match = self.search(_NOT_AT_ONCE)
        return match and Stated(match.line, self.texts[match.line])

    def rule_sets(self, is_portable: bool) -> list[Stated[str]]:
        """Return the rule sets that the report cites. FCC's older formula for SAR counts only under 20 cm."""
        cited = []
        for signs in _RULE_SETS:
            matches = ((name, self.search(sign)) for name, sign in signs if is_portable or name != "fcc-v06")
            cited += [Stated(match.line, name) for name, match in matches if match][:1]
        # Many labs list their FCC accreditation in reports for other regulators.
        names_fcc_rule = self.search(r"\b1\. ?13(?:10|07)|\b2\.109[13]|447498|FCC ID")
        return [rule for rule in cited if names_fcc_rule or len(cited) == 1 or not rule.value.startswith("fcc")]
