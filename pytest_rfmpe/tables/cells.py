"""Powers as people write them in a table's cells, and whether a cell holds one at all."""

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
# Beside a power, these are no powers themselves.
_BYSTANDERS = re.compile(
    rf"evm ?[=<≤:]* ?-? ?{_NUMBER} ?(?:db|%)|802\.[0-9.]+|(?:class|mcs|ch|channel|band|gsm|dcs|pcs) ?{_NUMBER}"
    rf"|(?:{_NUMBER} ?[-~] ?)?{_NUMBER} ?(?:[mk]bps|[mk]bit/s|[kmg]hz|°c|v|qam|psk)\b"
    r"|[a-z]+[0-9]+|[0-9]+(?:ac|ax|be|[abgn])\b"
    rf"|{_NUMBER} ?db steps?|steps? (?:of )?{_NUMBER} ?db|{_NUMBER} ?m\b"
)
# What is left may change the figure, or be another.
_MEANINGFUL = re.compile(r"[0-9±+>≥×]|\b(?:x|db|per|each|chain|port|min|minimum|least|above|over|plus|radiated)\b")


class PowerCell(NamedTuple):
    stated_dbm: float
    tolerance_db: float | None = None
    is_target: bool = False
    # `eirp` or `erp`, if the cell says so.
    form: str | None = None

    @property
    def maximum_dbm(self) -> float:
        return self.stated_dbm + (self.tolerance_db or 0.0)


def folded(cell: str) -> str:
    return plain(cell[:400]).lower()


@lru_cache(maxsize=4096)
def is_figure(cell: str) -> bool:
    """Whether a cell is a number or a power, be it a valid one or not."""
    return len(cell) < 100 and _FIGURE.fullmatch(plain(cell)) is not None


def is_off(cell: str) -> bool:
    return not cell[:1].isdigit() and folded(cell) in OFF


def is_empty(cell: str) -> bool:
    return not cell or (not cell[0].isdigit() and folded(cell) in (*OFF, *ABSENT))


def parsed(parse: Callable[[str, str | None], T], cell: str, unit: str | None) -> T | None:
    try:
        return parse(cell, unit) if cell else None
    except InputError:
        return None


def is_power(cell: str, unit: str | None) -> bool:
    return parsed(power, cell, unit) is not None


def is_lone_text(row: Row) -> bool:
    return row.has_one_text and not holds_power(row.first)


def holds_power(cell: str) -> bool:
    return is_figure(cell) or folded(cell) in OFF or bool(powers_in(cell))


@lru_cache(maxsize=1024)
def powers_in(text: str) -> tuple[PowerCell, ...]:
    """The powers that a text states with their units."""
    found = []
    for power in _WITH_UNIT.finditer(_signs(plain(text[:2000]).lower())):
        try:
            found.append(PowerCell(*quantities.tune_up(power[0])))
        except InputError:
            continue
    return tuple(found)


def _signs(text: str) -> str:
    return re.sub(r"\+ ?/? ?-", "±", text)


@lru_cache(maxsize=4096)
def power(cell: str, unit: str | None) -> PowerCell:
    """Of a range or of several figures, the highest counts."""
    try:
        return PowerCell(*quantities.tune_up(cell, unit))
    except InputError as error:
        is_exponent = _POWER_OF_TEN.search(cell) and "db" not in f"{unit}{cell.lower()}"
        if len(cell) > 200 or is_exponent or re.search("M ?[Ww]|[½¼¾⁺⁻]", cell):
            raise
        text = _signs(folded(_FOOTNOTE.sub(" ", cell)))
        radiated = _RADIATED.search(text)
        text, typical = _TYPICAL.subn(" ", _RADIATED.sub(" ", text))
        if not (figures := _figures(_BOUND.sub("", text.strip()), unit)):
            raise error from None
        highest = max(figures, key=lambda figure: figure.maximum_dbm)
        return highest._replace(is_target=bool(typical), form=radiated and radiated.lastgroup)


def _figures(text: str, unit: str | None) -> list[PowerCell]:
    if found := _RANGE.fullmatch(text):
        ends = (f"{found[1]} {found[2] or found[5] or ''}", f"{found[4]} {found[5] or found[2] or ''}")
        low, high = (PowerCell(*quantities.tune_up(end, unit)) for end in ends)
        # `23-2` is a power with its lower tolerance.
        return [low, high] if found[3] != "-" or low < high else []
    try:
        shared = re.search(f"{_UNIT}$", text)
        parts = re.split(r"/(?! ?-)", text)
        found_each = [PowerCell(*quantities.tune_up(part, shared[0] if shared else unit)) for part in parts]
        levels_dbm = [one.stated_dbm for one in found_each]
        # So far apart, one of them has lost its point or is no power.
        return found_each if max(levels_dbm) - min(levels_dbm) <= _FURTHEST_DB else []
    except InputError:
        text = _LOWER_END.sub(r"\1 \3 to \2", text)
        rest = _BYSTANDERS.sub(" ", re.sub(r"(?<![a-z])x", " x ", _WITH_UNIT.sub(" ", text)))
        return [] if _MEANINGFUL.search(rest) else [PowerCell(*quantities.tune_up(p)) for p in _WITH_UNIT.findall(text)]


@lru_cache(maxsize=1024)
def tolerance_db(cell: str, unit: str | None) -> float:
    # Labs often give a tolerance the unit of the power.
    text = re.sub(r"(?i)dbm", "dB", re.sub("(?<=[0-9 ])~", "/", _FOOTNOTE.sub("", cell)))
    return quantities.tolerance_db(text, "db" if unit == "dbm" else unit)


@lru_cache(maxsize=4096)
def span(cell: str, unit: str | None) -> Span:
    """A frequency or a range. For a list of neighbouring ones, the range that holds them all."""
    try:
        return quantities.span(cell, unit)
    except InputError as error:
        text = re.sub(r"\(ch[a-z]* ?[0-9]+\)", "", folded(_FOOTNOTE.sub(" ", cell.replace("\n", " / "))))
        shared = re.search("[kmg]hz$", text)
        try:
            parts = [quantities.span(part, shared[0] if shared else unit) for part in re.split(r"[/;&、]|, ", text)]
        except InputError:
            raise error from None
        whole = Span(min(part.low_mhz for part in parts), max(part.high_mhz for part in parts))
        # `6/2437` is a channel with its frequency.
        if whole.high_mhz > 3 * whole.low_mhz:
            raise error from None
        return whole


def rounding_db(cell: str, is_linear: bool) -> float:
    """How far the true value may lie from a figure that was rounded to the digits it shows."""
    found = re.search(r"([0-9]+)(?:[.,]([0-9]+))?", cell)
    if not found:
        return math.inf
    step = 10.0 ** -len((found[2] or "")[:20])
    if not is_linear:
        return step / 2
    value = float(f"{found[1][:20]}.{found[2] or 0}")
    return decibels(value / (value - step / 2)) if value > step / 2 else math.inf


def narrowest_mhz(cell: str, unit: str | None) -> float:
    """A bandwidth, or the least of several."""
    text = folded(cell)
    own = re.search(r"(?<=[0-9 ])([kmg])(?:hz)?\b", text)
    unit = f"{own[1]}hz" if own else "mhz" if re.match("v?ht|he|eht", text) else unit
    widths = [float(figure) for figure in re.findall(r"[0-9]+(?:\.[0-9]+)?", text.replace(",", "."))]
    if not widths or not min(widths) or unit not in quantities.MEGAHERTZ or len(set(re.findall("[kmg]hz", text))) > 1:
        raise InputError(f"cannot read the bandwidth {quote(cell)}; write one such as '20 MHz', or state its 'units'")
    return min(widths) * quantities.MEGAHERTZ[unit]
