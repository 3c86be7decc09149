"""Classifies a column by its heading: its role, its unit, and what its cells may hold if it has no role.

A heading gets a role only if every word of it is known. "PA gain" and "Min power" thus stay unread, and the user is
asked, where a search for keywords would take them for the antenna gain and the tune-up power.
"""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.numerals import plain
from pytest_rfmpe.core.quantities import CENTIMETRES, MEGAHERTZ, POWER_UNITS
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.tables import vocabulary
from pytest_rfmpe.words import MAXIMUM, TOLERANCE, split_camel_case

ROLES = (
    "band", "mode", "frequency", "channel", "power", "eirp", "erp", "tolerance", "measured", "antenna", "gain", "duty",
    "distance",
)  # fmt: skip
# These say which transmitter a row is about.
KEY_ROLES = ("band", "mode", "frequency", "channel", "antenna")
POWER_ROLES = ("power", "eirp", "erp")
# The role of a column that holds the powers of one channel or frequency, such as `CH 6` or `2412 MHz`.
CHANNEL_COLUMN = "channel_column"
# The roles that a manifest gives with `powers` and `ignore`.
LISTED, IGNORED = "powers", "ignored"
# The rank of a role that the manifest gave, which beats any that a heading gives.
NAMED = -1

# A column in one of these units could change a verdict, so it may not go unread in silence.
VERDICT_UNITS = (*POWER_UNITS, "db", "dbi", "dbd", *CENTIMETRES)
UNITS = (*VERDICT_UNITS, *MEGAHERTZ, "numeric", "%")

_COMPOUND_UNIT = re.compile(r"\b(?:[mu]?w|dbm|dbuv|v|a) ?/ ?(?:c?m|k?g|[0-9]* ?[km]?hz)")
_UNRELATED_UNIT = re.compile(r"(?i)[(\[] ?(?:[muµ]?[avs]|°?c|hz|ppm|k?g|[km]?bps|[km]b/s|ohms?) ?[)\]]")
_SPELLINGS = (
    (re.compile(r"\+ ?/? ?-"), "±"),
    (re.compile(r"tune[ _-]*up"), " tuneup "),
    (re.compile(r"\b(?:per|each)[ _-]*ant(?:enna)?\b"), " per chain "),
)
_BRACKETED = re.compile(r"[(\[] ?([a-z]+) ?[)\]]")
_SCALE = re.compile(r"(?<![a-z0-9])[x×*] ?[0-9]|[(\[] ?[0-9][0-9./]* ?(?:db|[mu]?w)")
_FOOTNOTE = re.compile(r"(?<![^a-z]m)(?<!cm)[¹²³⁰-⁾]+|(?i:\(note ?[0-9]{0,2}\))")
_WORD = re.compile(r"[^\W\d_]+|[0-9]+|[%±]")
_CHANNEL = re.compile(r"(?:ch|chan|channel)[ ._#-]*([0-9]{1,3})(?![0-9])")
_FREQUENCY = re.compile(r"[0-9][0-9., ]*(?:(?:[kmg]hz)? ?(?:-|~|to) ?[0-9][0-9., ]*)?\(?[kmg]hz\)?")
# A column headed `1.4 MHz` is a channel's width far more often than its frequency, where the limit is 90 times higher.
_BANDWIDTHS_MHZ = (0.125, 0.25, 0.5, 1, 1.4, 2, 3, 4, 5, 8, 10, 15, 16, 20, 25, 30, 40, 50, 60, 80, 100, 160, 320)


class Heading(NamedTuple):
    """A column's heading, and what it says about the column."""

    text: str
    # In lower case and in English, without the unit.
    words: tuple[str, ...]
    unit: str | None
    role: str | None
    # Of several columns with one role, the lowest rank is read.
    rank: int = 0
    # For a column that holds the powers of one channel, its frequency or its number.
    channel: Span | int | None = None
    # In a header of several rows, its text in each.
    parts: tuple[str, ...] = ()

    def has(self, words: Iterable[str]) -> bool:
        """Return whether the heading has any of these words."""
        return not set(self.words).isdisjoint(words)

    @property
    def has_number(self) -> bool:
        """Return whether one of its words is a number, as in `MCS 7`."""
        return any(map(str.isdigit, self.words))

    @property
    def radiated(self) -> str | None:
        """Return the word that says its power is radiated, if any. `ERP/EIRP` is taken for ERP, which is stricter."""
        return next((word for word in ("erp", "eirp", "radiated", "trp") if word in self.words), None)

    @property
    def stated_form(self) -> str:
        """Return the form that its words give a power: `eirp`, `erp`, or `power` for a conducted one."""
        return {None: "power", "erp": "erp"}.get(self.radiated, "eirp")

    @property
    def includes_tolerance(self) -> bool:
        """Return whether it heads the top of the tolerance, as `Max tune-up` and `Power incl. tolerance` do."""
        return self.has({"incl", "including"}) or ("tuneup" in self.words and self.has(MAXIMUM | {"limit", "upper"}))

    @property
    def unit_is_open(self) -> bool:
        """Return whether `units` may give it a unit. Labs write dB for dBm, and `40 MHz`, `11M` or `M` is a name."""
        is_name = self.text.strip() == "M" or (self.unit in (*MEGAHERTZ, "m") and self.has_number)
        return self.unit in (None, "db") or is_name

    @property
    def names_band(self) -> bool:
        """Return whether it has a round frequency such as `2.4 GHz`, which is a band's name."""
        return re.search(r"(?i)(?<![0-9.])[0-9](?:\.[0-9])? ?ghz", self.text) is not None

    @property
    def states_scale(self) -> bool:
        """Return whether it scales its cells, as `Power (x10 mW)` and `Power (0.25 dBm)` do."""
        return _SCALE.search(plain(self.text).lower()) is not None

    @property
    def is_target(self) -> bool:
        """Return whether it heads a target or typical figure, to which a tolerance must be added."""
        return self.has(vocabulary.TARGET)

    @property
    def is_per_chain(self) -> bool:
        """Return whether it heads the figure of a single chain or port."""
        return self.has({"chain", "port"})

    @property
    def is_unit_only(self) -> bool:
        """Return whether it is a unit and nothing else, such as `(dBm)`."""
        return self.unit is not None and not self.words

    @property
    def heads_units(self) -> bool:
        """Return whether its cells are units, one for each row."""
        return set(self.words) in ({"unit"}, {"units"})

    @property
    def is_remark(self) -> bool:
        """Return whether its cells comment on a row, as those under `Notes` or `Result` do."""
        return self.has(vocabulary.REMARKS)

    @property
    def is_setting(self) -> bool:
        """Return whether its figures tell one row from another, as those under `Bandwidth` or `MCS` do."""
        return self.has(vocabulary.SETTINGS)

    @property
    def is_bandwidth(self) -> bool:
        """Return whether it heads the widths of channels."""
        return self.has(vocabulary.BANDWIDTH)

    @property
    def is_received(self) -> bool:
        """Return whether it is about the receiver, as `Sensitivity (dBm)` is."""
        return self.has(vocabulary.RECEIVING)

    @property
    def might_matter(self) -> bool:
        """Return whether the heading alone shows that a verdict could be wrong if its column went unread."""
        words = set(self.words)
        is_maximum = bool(words) and words <= MAXIMUM
        is_range_end = (
            self.unit in MEGAHERTZ
            and self.has(vocabulary.RANGE_ENDS)
            and words <= vocabulary.RANGE_ENDS | {"f", "freq", "frequency", "edge"}
        )
        return self.unit in VERDICT_UNITS or self.has(TOLERANCE) or is_maximum or is_range_end or self._is_misspelt_role

    @property
    def _is_misspelt_role(self) -> bool:
        """Return whether it is one word that is nearly a role, such as `Tolerence`."""
        if len(set(self.words)) != 1 or self.has({*ROLES, "model", "models"}):
            return False
        return bool(get_close_matches(self.words[0], ROLES, 1, 0.85))

    @property
    def has_harmless_figures(self) -> bool:
        """Return whether it shows that bare numbers below it are neither powers nor tolerances, as `RB size` does."""
        if self._may_head_powers or self._names_one_case:
            return False
        # Alone, `Type` is often `Typ` misspelt.
        if "type" in self.words:
            return len(set(self.words)) > 1
        # `Rev B` may well head the powers of that revision.
        if self.has({"rev", "revision"}) and len(set(self.words)) > 1 and not self.has(vocabulary.OTHER_FIGURES):
            return False
        has_unit = self.unit or _UNRELATED_UNIT.search(self.text)
        return bool(has_unit) or self.text == "#" or self._names_other_figures or self.is_remark

    @property
    def _names_other_figures(self) -> bool:
        """Return whether it names a setting, a count or a quantity that is not a power."""
        return self.is_setting or self.has(vocabulary.OTHER_FIGURES)

    @property
    def _may_head_powers(self) -> bool:
        """Return whether a word suggests powers or tolerances, as in `MIMO`, `Spread` and `Limit`."""
        if self.has(vocabulary.RAISED_POWER) and not self.has({"density", "class", "reduction"}):
            return True
        is_bare_bound = self.has(vocabulary.BOUNDS) and not self.unit
        return (self.has(vocabulary.SPREAD) or is_bare_bound) and not self._names_other_figures

    @property
    def _names_one_case(self) -> bool:
        """Return whether it names one value of a setting. `MCS` heads rates, but `MCS0` the powers at one of them."""
        if self.has({"ch", "channel"}) and (self.has_number or self.has({"low", "mid", "high"})):
            return True
        has_value = self.has_number or self.has(vocabulary.TEST_CONDITIONS) or 1 in map(len, self.words)
        has_setting = self.is_setting or self.has({"sample", "chains", "antennas"}) or self.unit in MEGAHERTZ
        return has_value and has_setting and "(" not in self.text


def canonical(text: str) -> str:
    """Return a heading without case or spaces, for comparing with the manifest's `columns` and `ignore`."""
    return "".join(plain(text).casefold().split())


def _in_english(text: str) -> str:
    """Return a heading in lower-case English, without footnote marks and with camelCase words apart."""
    lowered = split_camel_case(plain(_FOOTNOTE.sub("", text[:200]))).lower()
    lowered = vocabulary.EIRP_OR_ERP.sub(lambda match: f" {match.lastgroup} ", lowered)
    if not lowered.isascii():
        for chinese, english in vocabulary.CHINESE.items():
            lowered = re.sub(chinese, f" {english} ", lowered)
    return re.sub(r"\bd b(?=[mwid]?\b)", "db", lowered)


def _units_among(words: list[str], text: str) -> list[str]:
    """Return the words that are units. Beside any other unit, MHz belongs to a channel's name and is left out."""
    # `in`, `m` and `w` are also ordinary words, and units only at the end or in brackets.
    set_apart = {vocabulary.UNIT_SPELLINGS.get(word, word) for word in (*words[-1:], *_BRACKETED.findall(text))}
    ordinary = {"in", "m", "w"} - set_apart
    units = [word for word in words if word in UNITS and word not in ordinary]
    return [unit for unit in units if unit not in MEGAHERTZ] or units


def _words_and_unit(text: str) -> tuple[tuple[str, ...], str | None]:
    """Split a lower-case heading into its words and its unit. Several units stay among the words."""
    for spelling, word in _SPELLINGS:
        text = spelling.sub(word, text)
    if compound := _COMPOUND_UNIT.search(text):
        return tuple(_WORD.findall(text[: compound.start()])), compound[0]
    words = [vocabulary.UNIT_SPELLINGS.get(word, word) for word in _WORD.findall(text)]
    units = _units_among(words, text)
    if len(set(units)) != 1:
        return tuple(words), next((unit for unit in units if unit in VERDICT_UNITS), None)
    return tuple(word for word in words if word not in (units[0], "in")), units[0]


def _split_channel(text: str) -> tuple[Span | int | None, str]:
    """Return the frequency or else the channel number in a heading, and the rest of the heading."""
    if frequency := _FREQUENCY.search(_CHANNEL.sub(lambda match: "_" * len(match[0]), text)):
        try:
            span = quantities.span(frequency[0].replace("(", " ").replace(")", ""))
        except InputError:
            return None, text
        if span.low_mhz == span.high_mhz and span.low_mhz in _BANDWIDTHS_MHZ:
            return None, text
        return span, _CHANNEL.sub(" ", text[: frequency.start()] + " " + text[frequency.end() :])
    if channel := _CHANNEL.search(text):
        return int(channel[1]), text[: channel.start()] + " " + text[channel.end() :]
    return None, text


@lru_cache(maxsize=4096)
def classify(text: str) -> Heading:
    """Return what a heading says about its column: `Max power (dBm)` has the role `power` and the unit `dbm`."""
    english = _in_english(text)
    channel, rest = _split_channel(english)
    words, unit = _words_and_unit(rest)
    if channel is not None and set(words) <= vocabulary.BESIDE_CHANNEL and unit in (None, *POWER_UNITS):
        return Heading(text, words, unit, CHANNEL_COLUMN, channel=channel)
    words, unit = _words_and_unit(english)
    distinct = set(words)
    for rank, (role, needs, allows, units) in enumerate(vocabulary.ROLE_PATTERNS):
        if distinct & needs and distinct <= {*needs, *allows} and unit in (None, *units):
            return Heading(text, words, unit, role, rank)
    # Such as `Max (dBm)`.
    is_power = bool(words) and distinct <= MAXIMUM | {"tx"} and unit in POWER_UNITS
    return Heading(text, words, unit, "power" if is_power else None)
