"""Parsers that turn typed quantities into numbers. Each raises InputError rather than guess.

The optional `unit` of a parser is the one that a table's header gives to bare numbers. `text` is the quantity as it was
typed, and messages quote it.
"""

import re
from collections.abc import Callable, Collection
from functools import lru_cache

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.numerals import SIGNED, UNSIGNED, normalise_quantity, number
from pytest_rfmpe.core.physics import DIPOLE_GAIN_DBI, decibels, eirp_from_field_dbm
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import quote

MAX_DB = 150.0

DBM_OFFSETS = {"dbm": 0.0, "dbw": 30.0}
MILLIWATTS = {"w": 1e3, "mw": 1.0, "uw": 1e-3}
POWER_UNITS = (*DBM_OFFSETS, *MILLIWATTS)
GAIN_UNITS = ("dbi", "dbd", "numeric")
MEGAHERTZ = {"khz": 1e-3, "mhz": 1.0, "ghz": 1e3}
CENTIMETRES = {"mm": 0.1, "cm": 1.0, "m": 100.0, "in": 2.54, "ft": 30.48}

_POWER_HELP = "write a power in dBm, dBW, W, mW or uW, such as '18 dBm' or '18 +/- 1 dBm'"
_GAIN_HELP = "write a gain in dBi, dBd or numeric, such as '2.3 dBi'"
_FREQUENCY_HELP = "write a frequency or a range in kHz, MHz or GHz, such as '2412-2462 MHz'"
_DISTANCE_HELP = "write a distance in mm, cm, m, in or ft, such as '20 cm'"
_TOLERANCE_HELP = "write a tolerance such as '1 dB', '+1/-3 dB' or '20%'"
_DUTY_HELP = "write a duty above 0 and at most 1, such as '50%', '0.5', '1/8' or '-3 dB'"

_AMOUNT = rf"({UNSIGNED}) ?([a-z]+|%)?"
_VALUE = re.compile(rf"({SIGNED}) ?([a-z][a-z/]*|%)?")
_POWER = re.compile(rf"({SIGNED}) ?([a-z]+)? ?(?:\(?([±+-].*?)\)?)?")
# The usual spelling, which needs no normalising and is within every bound.
_PLAIN_DBM = re.compile(r"([0-9]{1,2}(?:\.[0-9]{1,15})?) dBm")
_RANGE = re.compile(rf"{_AMOUNT.replace('[a-z]+|%', '[a-z]?hz')}(?: ?(?:-|~|to) ?{_AMOUNT})?")
_SYMMETRIC = re.compile(rf"[±+]? ?{_AMOUNT}")
_UPPER_FIRST = re.compile(rf"\+ ?{_AMOUNT} ?[/,]? ?- ?{_AMOUNT}")
_LOWER_FIRST = re.compile(rf"- ?{_AMOUNT} ?[/,]? ?\+ ?{_AMOUNT}")
_FRACTION = re.compile(rf"({UNSIGNED}) ?[/:] ?({UNSIGNED})")
_AT = re.compile(r"@| at ", re.IGNORECASE)


def unit_symbol(unit: str | None) -> str:
    """Return a lower-case unit as people write it: `dBm` for `dbm`."""
    usual = ("dBm", "dBW", "mW", "uW", "W", "dB", "dBi", "dBd", "Hz", "kHz", "MHz", "GHz")
    return next((text for text in usual if text.lower() == unit), unit or "")


def number_and_unit(text: str, units: Collection[str], unit: str | None, advice: str) -> tuple[float, str]:
    """Parse a number with one of the given units. `advice` ends the error if that fails."""
    match = _VALUE.fullmatch(normalise_quantity(text))
    if not match:
        raise InputError(f"cannot read {quote(text)}; {advice}")
    return number(match[1], text), _checked_unit(match[2] or unit, units, text, advice)


def _checked_unit(unit: str | None, units: Collection[str], text: str, advice: str) -> str:
    """Return the unit, or raise InputError if it is missing or not among `units`."""
    if unit is None:
        raise InputError(f"{quote(text)} has no unit; {advice}")
    if unit not in units:
        raise InputError(f"{quote(text)} has {'an ambiguous' if unit == 'db' else 'the wrong'} unit; {advice}")
    return unit


def _bounded_db(value_db: float, text: str) -> float:
    """Return the value, or raise InputError if it is too far from 0 dB to be meant."""
    if not abs(value_db) <= MAX_DB:
        raise InputError(f"{quote(text)} is beyond {MAX_DB:g} dB either way; check the number and its unit")
    return value_db


def _positive(value: float, text: str) -> float:
    """Return the value, or raise InputError if it is not above zero."""
    if not value > 0:
        raise InputError(f"{quote(text)} is not above zero; write a positive value")
    return value


def scaled(value: float, factor: float) -> float:
    """Multiply without float noise, which would put 0.2 m or 2.4835 GHz on the wrong side of a boundary."""
    return value if factor == 1 else float(f"{value * factor:.14g}")


def to_dbm(value: float, unit: str, text: str) -> float:
    """Convert a power in one of POWER_UNITS to dBm."""
    if unit in DBM_OFFSETS:
        return _bounded_db(value + DBM_OFFSETS[unit], text)
    return _bounded_db(decibels(_positive(value * MILLIWATTS[unit], text)), text)


def _upper_side(spelling: str, text: str) -> tuple[float, str | None]:
    """Return the upper side of a tolerance, and its unit if it has one: 1 and `db` for `+1/-3 db`."""
    if match := _SYMMETRIC.fullmatch(spelling):
        return number(match[1], text), match[2]
    if match := _UPPER_FIRST.fullmatch(spelling):
        return number(match[1], text), match[2] or match[4]
    if match := _LOWER_FIRST.fullmatch(spelling):
        return number(match[3], text), match[4] or match[2]
    raise InputError(f"cannot read {quote(text)}: it has no upper tolerance, and may not be a range; {_TOLERANCE_HELP}")


def _tolerance_db(amount: float, unit: str, text: str) -> float:
    """Convert a tolerance in percent or in decibels to dB."""
    return _bounded_db(decibels(1 + amount / 100) if unit == "%" else amount, text)


@lru_cache(maxsize=4096)
def tune_up(text: str, unit: str | None = None) -> tuple[float, float | None]:
    """Parse a power. Return it in dBm, and the upper tolerance in dB if one is typed with it."""
    if match := _PLAIN_DBM.fullmatch(text):
        return float(match[1]), None
    match = _POWER.fullmatch(normalise_quantity(text))
    if not match:
        raise InputError(f"cannot read {quote(text)}; {_POWER_HELP}")
    value, typed_unit = number(match[1], text), match[2]
    if match[3] is None:
        return to_dbm(value, _checked_unit(typed_unit or unit, POWER_UNITS, text, _POWER_HELP), text), None
    return _power_with_tolerance(value, typed_unit, match[3], unit, text)


def _power_with_tolerance(
    value: float, typed_unit: str | None, tolerance: str, header_unit: str | None, text: str
) -> tuple[float, float]:
    """Return a power in dBm and its upper tolerance in dB, where one unit may serve both, as in `13 ± 1 dBm`."""
    amount, amount_unit = _upper_side(tolerance, text)
    shared_unit = amount_unit if amount_unit in POWER_UNITS else header_unit
    power_unit = _checked_unit(typed_unit or shared_unit, POWER_UNITS, text, _POWER_HELP)
    stated_dbm = to_dbm(value, power_unit, text)
    like_units = DBM_OFFSETS if power_unit in DBM_OFFSETS else MILLIWATTS
    # The 1 of `13 dBm ± 1` can only be in dB, but that of `100 mW ± 1` could be in dB or mW.
    if amount_unit is None and (typed_unit is None or like_units is DBM_OFFSETS):
        amount_unit = power_unit
    amount_unit = _checked_unit(amount_unit, ("db", "%", *like_units), text, _TOLERANCE_HELP)
    if amount_unit in MILLIWATTS:
        amount, amount_unit = 100 * amount * MILLIWATTS[amount_unit] / (value * MILLIWATTS[power_unit]), "%"
    return stated_dbm, _tolerance_db(amount, amount_unit, text)


def power_dbm(text: str, unit: str | None = None) -> float:
    """Parse a power that may not have a tolerance, such as a reading, a cap or a threshold."""
    value_dbm, typed_db = tune_up(text, unit)
    if typed_db is not None:
        raise InputError(f"{quote(text)} has a tolerance, which means nothing here; write one power, such as '18 dBm'")
    return value_dbm


def power_step(text: str) -> tuple[float, str]:
    """Parse what one count of a firmware value stands for, such as `dBm` or `0.25 dBm`, into a size and a unit."""
    advice = "write the unit of the raw value, such as 'dBm', 'mW' or '0.25 dBm'"
    if (unit := normalise_quantity(text)) in POWER_UNITS:
        return 1.0, unit
    step, unit = number_and_unit(text, POWER_UNITS, None, advice)
    return _positive(step, text), unit


@lru_cache(maxsize=1024)
def tolerance_db(text: str, unit: str | None = None) -> float:
    """Parse a tolerance, and return its upper side in dB."""
    amount, typed_unit = _upper_side(normalise_quantity(text), text)
    return _tolerance_db(amount, _checked_unit(typed_unit or unit, ("db", "%"), text, _TOLERANCE_HELP), text)


@lru_cache(maxsize=1024)
def gain_dbi(text: str, unit: str | None = None) -> float:
    """Parse an antenna's gain, and return it in dBi."""
    value, unit = number_and_unit(text, GAIN_UNITS, unit, _GAIN_HELP)
    if unit == "numeric":
        return _bounded_db(decibels(_positive(value, text)), text)
    return _bounded_db(value + (DIPOLE_GAIN_DBI if unit == "dbd" else 0), text)


def difference_db(text: str) -> float:
    """Parse a signed figure in dB."""
    return _bounded_db(number_and_unit(text, ("db",), None, "write it in dB, such as '1.5 dB'")[0], text)


def unbounded_db_parser(unit: str) -> Callable[[str], float]:
    """Return a parser for the decibel figures of a record. They are sums of inputs, and so may exceed MAX_DB."""
    return lambda text: number_and_unit(text, (unit,), None, "write it as 'rfmpe lock' does")[0]


def non_negative_db(text: str) -> float:
    """Parse a figure in dB that may not be negative, such as a loss."""
    if (value_db := difference_db(text)) < 0:
        raise InputError(f"{quote(text)} is negative; write 0 dB or more")
    return value_db


def looks_like_span(text: str) -> bool:
    """Tell whether a text has the form of a frequency or a range with its unit, even if its numbers are wrong."""
    try:
        match = _RANGE.fullmatch(normalise_quantity(text))
    except InputError:
        return False
    return match is not None and (match[4] or match[2]) in MEGAHERTZ


@lru_cache(maxsize=4096)
def span(text: str, unit: str | None = None) -> Span:
    """Parse a frequency, or a range of frequencies."""
    match = _RANGE.fullmatch(normalise_quantity(text))
    if not match:
        raise InputError(f"cannot read {quote(text)}; {_FREQUENCY_HELP}")
    low, low_unit, high, high_unit = match.groups()
    high_unit = _checked_unit(high_unit or low_unit or unit, MEGAHERTZ, text, _FREQUENCY_HELP)
    low_unit = _checked_unit(low_unit or high_unit, MEGAHERTZ, text, _FREQUENCY_HELP)
    low_mhz = scaled(number(low, text), MEGAHERTZ[low_unit])
    high_mhz = scaled(number(high, text), MEGAHERTZ[high_unit]) if high else low_mhz
    if low_mhz > high_mhz:
        raise InputError(f"the range {quote(text)} is reversed; write the lower frequency first")
    if low_mhz < 1e-6 or high_mhz > 1e9:
        raise InputError(f"{quote(text)} is no radio frequency; {_FREQUENCY_HELP}")
    return Span(low_mhz, high_mhz)


@lru_cache(maxsize=1024)
def distance_cm(text: str, unit: str | None = None) -> float:
    """Parse a distance, and return it in cm."""
    # Zero is the one bare number that every unit agrees on.
    value, unit = number_and_unit(text, CENTIMETRES, unit or ("cm" if text.strip() == "0" else None), _DISTANCE_HELP)
    value_cm = scaled(value, CENTIMETRES[unit])
    if value_cm != 0 and not 1e-4 <= value_cm <= 1e8:
        raise InputError(f"{quote(text)} is not a distance; write 0 mm, or from 0.001 mm to 1000000 m")
    return abs(value_cm)


@lru_cache(maxsize=1024)
def duty(text: str, unit: str | None = None) -> float:
    """Parse a duty cycle, and return it as a fraction of the time."""
    if match := _FRACTION.fullmatch(normalise_quantity(text)):
        fraction = number(match[1], text) / _positive(number(match[2], text), text)
    else:
        value, unit = number_and_unit(text, ("%", "db", "1"), unit or "1", _DUTY_HELP)
        fraction = 10 ** (_bounded_db(value, text) / 10) if unit == "db" else value / (100 if unit == "%" else 1)
    if not 1e-15 <= fraction <= 1:
        raise InputError(f"{quote(text)} is out of range; {_DUTY_HELP}")
    return fraction


def _split_at_distance(text: str, example: str) -> tuple[str, float]:
    """Split a text such as `3 mW @ 5 mm` into what stands before the `@`, and the distance in cm."""
    parts = _AT.split(text)
    if len(parts) != 2:
        raise InputError(f"{quote(text)} needs one distance; write it like '{example}'")
    return parts[0], distance_cm(parts[1].strip())


def field_eirp(text: str) -> tuple[float, float | None]:
    """Parse a field strength at a distance. Return the EIRP in dBm, and the tolerance in dB if one is typed."""
    example = "96.7 dBuV/m @ 3 m"
    reading, range_cm = _split_at_distance(text, example)
    # Both are decibel scales, so the power parser reads the number and its tolerance.
    level, replaced = re.subn("dbuv ?/ ?m", "dbm", normalise_quantity(reading))
    if not replaced or not (match := _POWER.fullmatch(level)) or "dbm" not in (match[2] or match[3] or ""):
        raise InputError(f"cannot read {quote(text)}; write a field strength such as '{example}'")
    eirp_dbm = eirp_from_field_dbm(number(match[1], text), _positive(range_cm, text) / 100)
    return _bounded_db(eirp_dbm, text), tune_up(f"0 dbm {match[3]}")[1] if match[3] else None


def threshold(text: str) -> tuple[float, float]:
    """Parse a threshold such as `3 mW @ 5 mm`. Return the power in dBm, and the distance in cm from which it holds."""
    power, from_cm = _split_at_distance(text, "3 mW @ 5 mm")
    return power_dbm(power.strip()), from_cm


def sar_w_kg(text: str) -> float:
    """Parse a specific absorption rate, and return it in W/kg."""
    value = number_and_unit(text, ("w/kg", "mw/g"), None, "write a SAR in W/kg, such as '0.8 W/kg'")[0]
    if not 1e-9 <= value <= 1e6:
        raise InputError(f"{quote(text)} is out of range; write the lab's SAR, above zero, such as '0.8 W/kg'")
    return value
