"""Guesses the unit of a power setting. Of two likely units, it takes the one that gives the higher power."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.physics import DIPOLE_GAIN_DBI
from pytest_rfmpe.core.text import decimal
from pytest_rfmpe.firmware.compiler import sdk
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
_MOST_DBM, _MOST_SCALED_DBM = 40, 36
# Amplifiers have up to eight steps, and 0 or -1 often asks for the highest.
_CODES = range(-1, 8)
_LOW_POWER = ("ble", "openthread", "zigbee")
_UNITS = {
    "0.25 dBm": r"q ?dbm|quarter|qtr|0 25 ?dbm?",
    "0.5 dBm": r"half ?dbm?|0 5 ?dbm?",
    "0.1 dBm": r"deci ?dbm|ddbm|0 1 ?dbm?",
    "0.01 dBm": r"mbm|centi ?dbm|cdbm|0 01 ?dbm?",
    "mW": r"mw|milliwatts?",
    "W": r"watts?",
    "dBm": r"dbm|eirp|erp",
}
_SCALED = ("0.5 dBm", "0.25 dBm", "0.1 dBm", "0.01 dBm", "mW")
_INDEX = re.compile(r"\b(?:idx|index|code|step|dac|setting|si4[0-9]{3})\b")


def _as_dbm(value: float, unit: str) -> float:
    """Return a number in a unit as dBm."""
    step, base = quantities.power_step(unit)
    return value * step if base == "dbm" else quantities.to_dbm(max(value * step, 1e-6), base, unit)


def _named_unit(words: str) -> str | None:
    """Return the unit that some words name, if any."""
    return next((unit for unit, names in _UNITS.items() if re.search(rf"(?<![a-z])(?:{names})\b", words)), None)


def _commented_unit(highest: Reading, line: str) -> str | None:
    """Return the unit that a line's comment names, if any.

    A comment such as `5 = 14 dBm` gives a code's power and not its unit, so one with a higher figure does not count.
    """
    comment = re.split(r"//|/\*|\s[#;]", line, maxsplit=1)[1:]
    unit = _named_unit(spaced(comment[0])) if comment else None
    figures = re.findall(r"(-?[0-9]+(?:\.[0-9]+)?)\s*(?:dbm|mw)", comment[0].lower()) if unit in ("dBm", "mW") else []
    return unit if not figures or highest.value >= max(map(float, figures)) else None


def _unit_by_size(name: str, highest: Reading, radio: str) -> str | None:
    """Guess a unit from the size of a number. Return None for one that is more likely a code."""
    is_small = highest.value in _CODES and radio not in _LOW_POWER
    if is_small or highest.raw.lower().startswith(("0x", "0b")) or _INDEX.search(spaced(name)):
        return None
    if highest.value <= _MOST_DBM:
        return "dBm"
    fitting = [unit for unit in _SCALED if _as_dbm(highest.value, unit) <= _MOST_SCALED_DBM]
    # These are the ends of a byte's range, not powers.
    return (
        None
        if highest.value in (127, 255)
        else max(fitting, key=lambda unit: _as_dbm(highest.value, unit), default=None)
    )


def _as_codes(codes: Iterable[float]) -> ReferenceKey:
    """Return a `values` key that takes each of some numbers as a code for full power."""
    listed = ", ".join(f"{decimal(code, 12)}: {_FULL_POWER}" for code in sorted(set(codes)))
    return ReferenceKey(
        "values", f"{{{listed}}}", "taken as a code for full power; give its true power, or a 'unit' in its place"
    )


def of_known(known: KnownKey, readings: Sequence[Reading]) -> list[ReferenceKey]:
    """Return the keys that make a power of a vendor's known setting."""
    # 0 dBm is a common power for Bluetooth and Thread. Other radios mostly take 0 and -1 for their default.
    is_default = known.band not in _LOW_POWER and readings and all(reading.value in (0, -1) for reading in readings)
    return [
        ReferenceKey(
            "unit", known.unit, "; ".join(filter(None, (f"usual for this key, as in {known.vendor}", known.caveat)))
        ),
        *([_as_codes(reading.value for reading in readings)] if is_default else []),
        *([ReferenceKey("offset", known.offset, "the power of step 0")] if known.offset else []),
        *([ReferenceKey("default", known.default, "the power if the key is deleted")] if known.default else []),
    ]


def of_unknown(name: str, readings: Sequence[Reading], line: str, radio: str) -> list[ReferenceKey]:
    """Guess the keys that make a power of any other setting. `line` is the text around its highest number."""
    highest, words = max(readings, key=lambda reading: reading.value), spaced(name)
    if highest.raw.rpartition(" = ")[2] in sdk.CONSTANTS:
        return [ReferenceKey("unit", "0.25 dBm", "usual for this constant, as in Arduino")]
    erp = [ReferenceKey("offset", f"{DIPOLE_GAIN_DBI} dB", "from ERP to EIRP")] if "erp" in words.split() else []
    for unit, clue in ((_named_unit(words), "name"), (_commented_unit(highest, line), "comment")):
        if unit and _as_dbm(highest.value, unit) <= _MOST_DBM:
            return [ReferenceKey("unit", unit, f"guessed from its {clue}"), *erp]
    if unit := _unit_by_size(name, highest, radio):
        return [ReferenceKey("unit", unit, "guessed from the size of the value")]
    return [_as_codes(reading.value for reading in readings)]
