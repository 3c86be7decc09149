"""Parses powers, tolerances and frequencies as people write them in a table's cells."""

import math
import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple, TypeVar

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.numerals import plain
from pytest_rfmpe.core.physics import decibels
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import quote
from pytest_rfmpe.tables.grid import Row
from pytest_rfmpe.tables.vocabulary import EIRP_OR_ERP

T = TypeVar("T")

DASHES = ("-", "--", "---")
SWITCHED_OFF = ("off", "disabled")
OFF = (*DASHES, *SWITCHED_OFF)
# In some vendors' tables these mean that there is no limit, so they say that nothing is sent only under `blank`.
ABSENT = ("n/a", "na", "n.a.", "/", "\\", "x", "nr", "none", "not supported", "unsupported", "not required", "不支持")

# Of two figures in one cell that are further apart, one has lost its point or is not a power.
_FURTHEST_DB = 30
_FIGURE = re.compile(r"[<>≤≥~]? ?[±+-]? ?[0-9][0-9.,e ±+/~-]*(?:dbm|dbw|[mu]?w)?(?: ?[±+*].*)?", re.IGNORECASE)
_RAISED = "⁰¹²³⁴-⁹"
_FOOTNOTE = re.compile(rf"(?i)(?:[*†‡]+(?![ 0-9])|[{_RAISED}⁽⁾①-⑳]+|\[[0-9a-z]\]|\(?(?:note|注) ?[0-9]{{1,2}}\)?)")
_POWER_OF_TEN = re.compile(rf"(?<![0-9.,])10[{_RAISED}]")
_NUMBER = r"[0-9]+(?:[.,][0-9]+)?"
_UNIT = r"(?:dbm|dbw|[mu]?w)(?![a-z/])"
_SIDES = rf"(?:± ?{_NUMBER}|\+ ?{_NUMBER}(?: ?db)?(?: ?/? ?- ?{_NUMBER})?)"
_WITH_UNIT = re.compile(
    rf"(?<![a-z0-9.,±])[+-]?{_NUMBER} ?(?:{_UNIT}(?: ?\(?{_SIDES} ?(?:dbm?|%)\)?| ?± ?{_NUMBER}(?![ 0-9.a-z%]))?"
    rf"|{_SIDES} ?{_UNIT})"
)
_RANGE = re.compile(rf"([+-]?{_NUMBER}) ?({_UNIT})? ?(~|to|-|\.\.\.?) ?([+-]?{_NUMBER}) ?({_UNIT})?")
_LOWER_END = re.compile(rf"(?<![a-z0-9.,±])([+-]?{_NUMBER}) ?(?:~|to) ?([+-]?{_NUMBER} ?({_UNIT}))")
_BOUND = re.compile(r"^(?:≤|<=?|up to|max(?:imum)?\b\.?:?) ?| ?\(?max(?:imum)?\.?\)?$")
_TYPICAL = re.compile(r"\(?\b(?:typ(?:ical)?|nom(?:inal)?|target)\b\.?:?\)?")
_RADIATED = re.compile(rf"\(?(?:{EIRP_OR_ERP.pattern})\.?\)?")
# Figures that may stand beside a power without being one, such as the rate in `17 dBm @ 11 Mbps`.
_OTHER_FIGURES = re.compile(
    rf"evm ?[=<≤:]* ?-? ?{_NUMBER} ?(?:db|%)|802\.[0-9.]+|(?:class|mcs|ch|channel|band|gsm|dcs|pcs) ?{_NUMBER}"
    rf"|(?:{_NUMBER} ?[-~] ?)?{_NUMBER} ?(?:[mk]bps|[mk]bit/s|[kmg]hz|°c|v|qam|psk)\b"
    r"|[a-z]+[0-9]+|[0-9]+(?:ac|ax|be|[abgn])\b"
    rf"|{_NUMBER} ?db steps?|steps? (?:of )?{_NUMBER} ?db|{_NUMBER} ?m\b"
)
# If one of these is left in a cell, it may change the power or be another one.
_MEANINGFUL = re.compile(r"[0-9±+>≥×]|\b(?:x|db|per|each|chain|port|min|minimum|least|above|over|plus|radiated)\b")


class PowerCell(NamedTuple):
    """The power in a cell, with what the cell says about it."""

    stated_dbm: float
    tolerance_db: float | None = None
    is_target: bool = False
    # `eirp` or `erp`, if the cell says so.
    form: str | None = None

    @property
    def maximum_dbm(self) -> float:
        """Return the power with its tolerance added."""
        return self.stated_dbm + (self.tolerance_db or 0.0)


def folded(cell: str) -> str:
    """Return the start of a cell in lower case, and in ASCII where it has a plain spelling."""
    return plain(cell[:400]).lower()


@lru_cache(maxsize=4096)
def is_figure(cell: str) -> bool:
    """Return whether a cell looks like a number or a power, even if it is not a valid one."""
    return len(cell) < 100 and _FIGURE.fullmatch(plain(cell)) is not None


def is_off(cell: str) -> bool:
    """Return whether a cell says that nothing is sent, with a dash, `off` or `disabled`."""
    return not cell[:1].isdigit() and folded(cell) in OFF


def is_empty(cell: str) -> bool:
    """Return whether a cell is blank, or has only a word such as `off` or `n/a`."""
    return not cell[:1].isdigit() and folded(cell) in ("", *OFF, *ABSENT)


def parsed(parse: Callable[[str, str | None], T], cell: str, unit: str | None) -> T | None:
    """Return what `parse` makes of a cell, or None if the cell is blank or `parse` refuses it."""
    try:
        return parse(cell, unit) if cell else None
    except InputError:
        return None


def is_power(cell: str, unit: str | None) -> bool:
    """Return whether a cell can be read as a power, with `unit` for a bare number."""
    return parsed(power, cell, unit) is not None


def holds_power(cell: str) -> bool:
    """Return whether a cell could stand in a column of powers: it is a figure, says `off`, or states a power."""
    return is_figure(cell) or is_off(cell) or bool(powers_in(cell))


def is_lone_text(row: Row) -> bool:
    """Return whether a row has a single text, which could not stand in a column of powers."""
    return row.has_one_text and not holds_power(row.first)


def _with_plus_minus(text: str) -> str:
    """Return a text with `+/-` spelt as ±."""
    return re.sub(r"\+ ?/? ?-", "±", text)


def _plain_power(text: str, unit: str | None = None) -> PowerCell:
    """Return a power that is written as in a manifest, such as `23 dBm` or `13±1`."""
    return PowerCell(*quantities.tune_up(text, unit))


@lru_cache(maxsize=1024)
def powers_in(text: str) -> tuple[PowerCell, ...]:
    """Return the powers that a text states with their units."""
    matches = _WITH_UNIT.findall(_with_plus_minus(plain(text[:2000]).lower()))
    return tuple(filter(None, (parsed(_plain_power, match, None) for match in matches)))


@lru_cache(maxsize=4096)
def power(cell: str, unit: str | None) -> PowerCell:
    """Return the power in a cell such as `23*` or `Class 3 (23 dBm ±2 dB)`. Of several figures, the highest counts."""
    try:
        return _plain_power(cell, unit)
    except InputError as error:
        # `10³` mW is no footnote, `MW` may be megawatts, and tidying would turn `1½` into `11/2`.
        is_exponent = _POWER_OF_TEN.search(cell) and "db" not in f"{unit}{cell.lower()}"
        if len(cell) > 200 or is_exponent or re.search("M ?[Ww]|[½¼¾⁺⁻]", cell):
            raise
        text = _with_plus_minus(folded(_FOOTNOTE.sub(" ", cell)))
        radiated = _RADIATED.search(text)
        text, typical = _TYPICAL.subn(" ", _RADIATED.sub(" ", text))
        if not (figures := _figures(_BOUND.sub("", text.strip()), unit)):
            raise error from None
        highest = max(figures, key=lambda figure: figure.maximum_dbm)
        return highest._replace(is_target=bool(typical), form=radiated and radiated.lastgroup)


def _figures(text: str, unit: str | None) -> list[PowerCell]:
    """Return the powers in a range, a list or a phrase, or nothing if the text could mean something else."""
    if match := _RANGE.fullmatch(text):
        first, first_unit, joint, last, last_unit = match.groups("")
        low = _plain_power(f"{first} {first_unit or last_unit}", unit)
        high = _plain_power(f"{last} {last_unit or first_unit}", unit)
        # `23-2` is a power with its lower tolerance.
        return [low, high] if joint != "-" or low < high else []
    try:
        return _figures_in_list(text, unit)
    except InputError:
        return _figures_in_phrase(text)


def _figures_in_list(text: str, unit: str | None) -> list[PowerCell]:
    """Return the powers in a list such as `17/18 dBm`. Raise InputError if a part is not a power."""
    last_unit = re.search(f"{_UNIT}$", text)
    powers = [_plain_power(part, last_unit[0] if last_unit else unit) for part in re.split(r"/(?! ?-)", text)]
    levels_dbm = [part.stated_dbm for part in powers]
    return powers if max(levels_dbm) - min(levels_dbm) <= _FURTHEST_DB else []


def _figures_in_phrase(text: str) -> list[PowerCell]:
    """Return the powers with units in a phrase, or nothing if its other words or figures could change them."""
    text = _LOWER_END.sub(r"\1 \3 to \2", text)
    rest = _OTHER_FIGURES.sub(" ", re.sub(r"(?<![a-z])x", " x ", _WITH_UNIT.sub(" ", text)))
    return [] if _MEANINGFUL.search(rest) else [_plain_power(match) for match in _WITH_UNIT.findall(text)]


@lru_cache(maxsize=1024)
def tolerance_db(cell: str, unit: str | None) -> float:
    """Return the upper side of the tolerance in a cell. Labs often write dBm for its unit, and that is taken for dB."""
    text = re.sub(r"(?i)dbm", "dB", re.sub("(?<=[0-9 ])~", "/", _FOOTNOTE.sub("", cell)))
    return quantities.tolerance_db(text, "db" if unit == "dbm" else unit)


@lru_cache(maxsize=4096)
def span(cell: str, unit: str | None) -> Span:
    """Return the frequency or range in a cell. For a list such as `868/915 MHz`, return the range that holds it."""
    try:
        return quantities.span(cell, unit)
    except InputError as error:
        text = re.sub(r"\(ch[a-z]* ?[0-9]+\)", "", folded(_FOOTNOTE.sub(" ", cell.replace("\n", " / "))))
        last_unit = re.search("[kmg]hz$", text)
        try:
            parts = [
                quantities.span(part, last_unit[0] if last_unit else unit) for part in re.split(r"[/;&、]|, ", text)
            ]
        except InputError:
            raise error from None
        whole = Span(min(part.low_mhz for part in parts), max(part.high_mhz for part in parts))
        # `6/2437` is a channel with its frequency.
        if whole.high_mhz > 3 * whole.low_mhz:
            raise error from None
        return whole


def rounding_db(cell: str, is_linear: bool) -> float:
    """Return how far, in dB, the true value may lie from a figure that was rounded to the digits it shows."""
    if not (match := re.search(r"([0-9]+)(?:[.,]([0-9]+))?", cell)):
        return math.inf
    whole, fraction = match.groups("")
    half_step = 10.0 ** -len(fraction[:20]) / 2
    if not is_linear:
        return half_step
    value = float(f"{whole[:20]}.{fraction}")
    return decibels(value / (value - half_step)) if value > half_step else math.inf


def narrowest_mhz(cell: str, unit: str | None) -> float:
    """Return the bandwidth in a cell such as `20 MHz` or `HT40`, or the least of several."""
    text = folded(cell)
    if prefix := re.search(r"(?<=[0-9 ])([kmg])(?:hz)?\b", text):
        unit = f"{prefix[1]}hz"
    elif re.match("v?ht|he|eht", text):
        unit = "mhz"
    widths = [float(figure) for figure in re.findall(r"[0-9]+(?:\.[0-9]+)?", text.replace(",", "."))]
    mixes_units = len(set(re.findall("[kmg]hz", text))) > 1
    if not min(widths, default=0) or unit not in quantities.MEGAHERTZ or mixes_units:
        raise InputError(f"cannot read the bandwidth {quote(cell)}; write one such as '20 MHz', or state its 'units'")
    return min(widths) * quantities.MEGAHERTZ[unit]
