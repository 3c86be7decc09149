"""Guesses the unit of a power setting. Of two likely units, it takes the one that gives the higher power."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.physics import DIPOLE_GAIN_DBI
from pytest_rfmpe.core.text import decimal
from pytest_rfmpe.guess.firmware.known import KnownKey
from pytest_rfmpe.guess.firmware.spectrum import spaced
from pytest_rfmpe.model.firmware import Reading


class ReferenceKey(NamedTuple):
    """One key of a reference, with its value as YAML."""

    key: str
    value: str
    # What to confirm, if it is a guess.
    doubt: str = ""


# 1 W is the most that unlicensed rules allow, so it stands in for a power that cannot be told.
_FULL_POWER = "30 dBm"
MOST_DBM = 40
_LEAST_DBM, _MOST_SCALED_DBM = -60, 36
# Some Wi-Fi drivers take what `iw` passes as an index. A setting of under 1 dBm is more likely that than meant.
_LEAST_MBM = 100
_MOST_MILLIWATTS = 1000
# Amplifiers have up to eight steps, and 0 or -1 often asks for the highest.
_CODES = range(-1, 8)
_LOW_POWER = ("ble", "openthread", "zigbee")
_UNITS = {
    "0.25 dBm": r"q ?dbm|quarter(?!.?wave)|qtr|0 25 ?dbm?",
    "0.5 dBm": r"half ?dbm?|0 5 ?dbm?",
    "0.1 dBm": r"deci ?dbm|ddbm|0 1 ?dbm?|tenths",
    "0.01 dBm": r"[a-z]*mbm|milli ?bels?|centi ?dbm|cdbm|0 01 ?dbm?|hundredths",
    "mW": r"mw|milli ?watts?",
    "W": r"watts?",
    "dBm": r"dbm|eirp|erp",
}
# As in `dBm * 100`, `DBM_X10`, `4 x dBm` and `1/100 dBm`.
_STEPS_IN_A_DB = re.compile(r"(?i)dbm[ _]?[*x][ _]?(100|10|4|2)\b|(?:\b(100|10|4|2) ?[*x]|\b1/(100|10|4|2)) ?dbm")
# What a file says if it hands powers to Linux's Wi-Fi drivers, which take mBm.
_TAKES_MBM = re.compile(r"(?i)(?<![a-z])mbm\b|txpower\W+(?:fixed|limit)\b")
_COMMENT_START = re.compile(r"//|/\*|(?:^|\s)[#;](?!define)")
_HEX = re.compile(r"(?i)\b0[xb][0-9a-f]")
_STEPS = ("0.5 dBm", "0.25 dBm", "0.1 dBm", "0.01 dBm")
_INDEX = re.compile(r"\b(?:idx|index|code|step|dac|setting|si4[0-9]{3})\b")


def _as_dbm(value: float, unit: str) -> float:
    """Return a number in a unit as dBm."""
    step, base = quantities.power_step(unit)
    return value * step if base == "dbm" else quantities.to_dbm(max(value * step, 1e-6), base, unit)


def _named_unit(text: str) -> str | None:
    """Return the unit that a name or a comment gives, if any."""
    if steps := _STEPS_IN_A_DB.search(text):
        return f"{decimal(1 / int(steps[steps.lastindex or 0]))} dBm"
    words = f"{spaced(text)} | {text.lower()}"
    return next((unit for unit, names in _UNITS.items() if re.search(rf"(?<![a-z])(?:{names})\b", words)), None)


def _comment_on(highest: Reading, lines: Sequence[str]) -> str:
    """Return the comment at the end of a number's line or, if it has none, a comment that fills the line above.

    That one may be about something else, so it counts only for a number that is too large to be dBm.
    """
    number = highest.at.line
    _, *trailing = _COMMENT_START.split(lines[number - 1], maxsplit=1)
    if trailing or number == 1 or highest.value <= MOST_DBM:
        return "".join(trailing)
    code_above, *above = _COMMENT_START.split(lines[number - 2], maxsplit=1)
    return "" if code_above.strip() else "".join(above)


def _commented_unit(highest: Reading, comment: str) -> str | None:
    """Return the unit that a comment names, if any.

    A comment such as `5 = 14 dBm` gives a code's power and not its unit. So one with a higher figure does not count,
    nor does one with any figure beside a hex number.
    """
    unit = _named_unit(comment)
    figures = re.findall(r"(-?[0-9]+(?:\.[0-9]+)?)\s*(?:dbm|mw)", comment.lower()) if unit in ("dBm", "mW") else []
    if not figures:
        return unit
    # In `2000 // 20 dBm`, the figure is the number's own power.
    steps = [step for step in _STEPS if math.isclose(_as_dbm(highest.value, step), float(figures[0]))]
    if steps and unit == "dBm" and highest.value > MOST_DBM:
        return steps[0]
    return unit if highest.value >= max(map(float, figures)) and not _HEX.search(highest.raw) else None


def _is_likely_a_code(name: str, highest: Reading, radio: str) -> bool:
    """Return whether a number with no stated unit more likely selects a power than states one."""
    is_small = highest.value in _CODES and radio not in _LOW_POWER
    # These are the ends of a byte's range, not powers.
    is_extreme = highest.value in (127, 255) or highest.value < _LEAST_DBM
    return is_small or is_extreme or bool(_HEX.search(highest.raw) or _INDEX.search(spaced(name)))


def _unit_by_size(value: float) -> str | None:
    """Guess a unit from the size of a number. Return None if no unit makes a likely power of it."""
    if value <= MOST_DBM:
        return "dBm"
    fitting = [unit for unit in (*_STEPS, "mW") if _as_dbm(value, unit) <= _MOST_SCALED_DBM]
    return max(fitting, key=lambda unit: _as_dbm(value, unit), default=None)


def _stated_units(name: str, highest: Reading, lines: Sequence[str]) -> Iterator[tuple[str | None, str]]:
    """Yield the unit that each clue gives, if it gives one, with the clue's name. The nearest clue is first."""
    yield _named_unit(name), "its name"
    yield _commented_unit(highest, _comment_on(highest, lines)), "its comment"
    # Up to 1000, a number is as likely to be mW, which is the higher power.
    takes_mbm = highest.value > _MOST_MILLIWATTS and any(map(_TAKES_MBM.search, lines))
    yield "0.01 dBm" if takes_mbm else None, "the file's use of mBm"


def _as_codes(codes: Iterable[float]) -> ReferenceKey:
    """Return a `values` key that takes each of some numbers as a code for full power."""
    listed = ", ".join(f"{decimal(code, 12)}: {_FULL_POWER}" for code in sorted(set(codes)))
    return ReferenceKey(
        "values", f"{{{listed}}}", "taken as a code for full power; give its true power, or a 'unit' in its place"
    )


def _is_known_code(known: KnownKey, value: float) -> bool:
    """Return whether a number of a known key more likely asks for a default, or is an index, than states a power."""
    # 0 dBm is a common power for Bluetooth and Thread. Other radios mostly take 0 and -1 for their default.
    if known.band in _LOW_POWER:
        return False
    return value in (0, -1) or (known.vendor == "iw" and value < _LEAST_MBM)


def of_known(known: KnownKey, readings: Sequence[Reading]) -> list[ReferenceKey]:
    """Return the keys that make a power of a vendor's known setting."""
    is_code = readings and all(_is_known_code(known, reading.value) for reading in readings)
    return [
        ReferenceKey(
            "unit", known.unit, "; ".join(filter(None, (f"usual for this key, as in {known.vendor}", known.caveat)))
        ),
        *([_as_codes(reading.value for reading in readings)] if is_code else []),
        *([ReferenceKey("offset", known.offset, "the power of step 0")] if known.offset else []),
        *([ReferenceKey("default", known.default, "the power if the key is deleted")] if known.default else []),
    ]


def of_unknown(name: str, readings: Sequence[Reading], lines: Sequence[str], radio: str) -> list[ReferenceKey]:
    """Guess the keys that make a power of any other setting. `lines` are those of its file."""
    highest, is_erp = max(readings, key=lambda reading: reading.value), "erp" in spaced(name).split()
    erp = [ReferenceKey("offset", f"{DIPOLE_GAIN_DBI} dB", "from ERP to EIRP")] if is_erp else []
    for unit, clue in _stated_units(name, highest, lines):
        if unit and _LEAST_DBM <= _as_dbm(highest.value, unit) <= MOST_DBM:
            return [ReferenceKey("unit", unit, f"guessed from {clue}"), *erp]
    if not _is_likely_a_code(name, highest, radio) and (unit := _unit_by_size(highest.value)):
        return [ReferenceKey("unit", unit, "guessed from the size of the value")]
    return [_as_codes(reading.value for reading in readings)]
