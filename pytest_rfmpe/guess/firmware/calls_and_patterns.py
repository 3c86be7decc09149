"""Finds the powers that no key can read: the arguments of calls, and what only a regex can pick out."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.firmware import open_reader
from pytest_rfmpe.firmware.compiler import sdk
from pytest_rfmpe.firmware.reader import Selector
from pytest_rfmpe.firmware.sources import SourceText
from pytest_rfmpe.guess.firmware.known import KNOWN, KNOWN_CALLS, NUMBER, KnownKey
from pytest_rfmpe.guess.firmware.naming import states_a_power
from pytest_rfmpe.guess.firmware.setting import FoundSetting
from pytest_rfmpe.syntax.languages import language_of

# A name, then a sign that gives it a value or a bracket that calls it, then a number.
_GIVEN_A_NUMBER = re.compile(
    r"""(?<![\w-])(?P<name>[A-Za-z_][\w-]*+)(?P<sign>["']?(?:\s*:\s*\w++)?\s*(?:[:?]?=|:|\()\s*["']?)-?[0-9]"""
)
# A name, then a sign or a macro that gives it a value, then a constant that names its level: `RF_POWER_8DBM`.
_GIVEN_A_LEVEL = re.compile(
    r"""(?<![\w-])(?P<name>[A-Za-z_]\w*+)(?P<sign>\s*+[=(]|[ \t]++(?:[A-Z_]++\()?)\s*+
    (?P<constant>(?P<family>[A-Za-z_]\w*?_)(?:Pos|POS|P)?[0-9]{1,2}(?P<unit>_?(?:dBm|DBM|dbm)))\b""",
    re.VERBOSE,
)
# Before such a constant's last number: a minus, or the whole part of a fraction, as in `RF_POWER_8_5dBm`.
_PART_OF_A_LEVEL = re.compile(r"(?i)_(?:[0-9]{1,2}|minus|neg|n|m)_$")
# A call whose first argument is a number, or whose only one is a constant.
_CALL = re.compile(r"\b(?:(?P<object>\w++)(?:\.|->|::))?(?P<name>\w++)\s*\(\s*(?:-?[0-9]|[A-Z][A-Z0-9_]*\s*\))")


def _pattern(name: str, sign: str, value: str = NUMBER) -> str:
    """Return a regex for a name and its sign. It takes any word as the value, so that one which is no number fails."""
    pattern = rf"\b{re.escape(name) if '.' in name else name}"
    for index, part in enumerate(re.findall(r"\w+|[:?]?=|\S", sign)):
        pattern += re.escape(part) if part in "\"'(" and not index else rf"\s*{re.escape(part)}"
    return rf"{pattern}\s*{value}"


def _call(file: str, name: str, known: KnownKey | None = None) -> FoundSetting:
    """Return how to read a function's argument: with `call` in C, and with a regex in any other language."""
    argument = known.argument if known else 1
    if language_of(file) == "c":
        return FoundSetting(name, "c", name, known=known, argument=argument)
    return FoundSetting(name, "regex", _pattern(name, "(", r"[^,()]*,\s*" * (argument - 1) + NUMBER), known=known)


def unread_known(known: KnownKey) -> FoundSetting:
    """Return a known key or pattern as a setting with no readings."""
    file_format = "regex" if known.name else "keyvalue"
    return FoundSetting(known.name or known.key, file_format, known.key, known=known, within=known.within)


def _vendors_calls_and_patterns(file: str, text: str) -> list[FoundSetting]:
    """Return the vendors' calls and commands that a text names, not yet read."""
    patterns = (known for known in KNOWN if known.name and known.name in text)
    return [
        *(_call(file, known.key, known) for known in KNOWN_CALLS if known.key in text),
        *map(unread_known, patterns),
    ]


def _other_calls(file: str, text: str) -> list[FoundSetting]:
    """Return the calls in a C file whose names state a power, not yet read."""
    # Beside `WiFi.setTxPower`, another radio's method of that name has another unit, so it needs its object.
    shared = {known.key.partition(".")[2] for known in KNOWN_CALLS if known.key in text}
    calls = dict.fromkeys(_CALL.findall(text) if language_of(file) == "c" else ())
    keys = (
        f"{owner}.{name}" if owner and name in shared else name for owner, name in calls if states_a_power(name, file)
    )
    return [_call(file, key) for key in dict.fromkeys(keys)]


def _other_patterns(file: str, text: str) -> list[FoundSetting]:
    """Return a regex for each other name that states a power and is given a number, not yet read."""
    is_c = language_of(file) == "c"
    return [
        FoundSetting(name, "regex", _pattern(name, sign))
        for name, sign in dict.fromkeys(_GIVEN_A_NUMBER.findall(text))
        # Where the reader of Kconfig or of calls has refused a line, a pattern must not read past that.
        if states_a_power(name, file) and not name.startswith("CONFIG_") and not (is_c and sign.strip() == "(")
    ]


def _level_patterns(file: str, text: str) -> Iterator[FoundSetting]:
    """Yield a regex for each name that states a power and is given a constant which names its level, not yet read."""
    for given in _GIVEN_A_LEVEL.finditer(text) if "dbm" in text.lower() else ():
        name, sign, family, unit = given.group("name", "sign", "family", "unit")
        if not states_a_power(name, file):
            continue
        if given["constant"] in sdk.CONSTANTS:
            yield FoundSetting(name, "regex", _pattern(name, sign))
        elif not _PART_OF_A_LEVEL.search(family):
            # Any other word in the constant's place is taken whole, and fails for being no number.
            level = rf"(?:{family}(?:Pos|POS|P)?(?=\d+{unit}))?(?P<value>[-\w.(]+?)(?:{unit})?\b"
            yield FoundSetting(name, "regex", _pattern(name, sign, level), named_unit="dBm")


def _with_readings(file: str, text: str, settings: list[FoundSetting]) -> Iterator[FoundSetting]:
    """Read some calls and patterns, and yield those that give numbers."""
    open_cached = cache(lambda file_format, selector: open_reader(file_format, [SourceText(file, text)], selector))
    for setting in dict.fromkeys(settings):
        with suppress(InputError):
            reader = open_cached(setting.file_format, Selector(setting.within or None, argument=setting.argument))
            if readings := reader.find(setting.key).readings:
                yield setting._replace(readings=tuple(readings))


def known_calls_and_patterns(file: str, text: str) -> Iterator[FoundSetting]:
    """Yield the vendors' calls and commands that give numbers in a file."""
    return _with_readings(file, text, _vendors_calls_and_patterns(file, text))


def other_calls_and_patterns(file: str, text: str) -> Iterator[FoundSetting]:
    """Yield the other calls and assignments that give a number to a name which states a power."""
    return _with_readings(file, text, _other_calls(file, text) + _other_patterns(file, text))


def named_levels(file: str, text: str) -> Iterator[FoundSetting]:
    """Yield the names that state a power and are given a constant such as `RF_POWER_8DBM`."""
    return _with_readings(file, text, list(_level_patterns(file, text)))
