"""Finds the numbers in one file that may state a transmit power, each with a key by which a reference could read it."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from itertools import islice
from pathlib import PurePosixPath
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.firmware import format_of, numeric_settings, open_reader
from pytest_rfmpe.firmware.reader import Selector
from pytest_rfmpe.firmware.sources import SourceText
from pytest_rfmpe.guess.firmware.known import KNOWN, KNOWN_CALLS, NUMBER, OPENWRT, KnownKey, implied_keys, known_as
from pytest_rfmpe.guess.firmware.naming import AMPLIFIER_GAIN, may_state_a_power, states_a_power
from pytest_rfmpe.model.firmware import Reading
from pytest_rfmpe.syntax.languages import language_of

# A name, then a sign that gives it a value or a bracket that calls it, then a number.
_GIVEN_A_NUMBER = re.compile(
    r"""(?<![\w-])(?P<name>[A-Za-z_][\w-]*+)(?P<sign>["']?(?:\s*:\s*\w++)?\s*(?:[:?]?=|:|\()\s*["']?)-?[0-9]"""
)
# A call whose first argument is a number, or whose only one is a constant.
_CALL = re.compile(r"\b(?:(?P<object>\w++)(?:\.|->|::))?(?P<name>\w++)\s*\(\s*(?:-?[0-9]|[A-Z][A-Z0-9_]*\s*\))")
_NVRAM = re.compile(r"(?m)(?:^|\0)(?:\d:)?(?:maxp[256]g\w+|pa0maxpwr)=")
_UCI_RADIO = re.compile(r"""(?m)^config[ \t]+["']?wifi-device["']?[ \t]*["']?(?P<name>\w*).*(?:\n(?!config\s).*)*""")
_UCI_HIGH_BAND = re.compile(r"""(?m)^\s*option\s+(?:band\s+["']?([56]g)|hwmode\s+["']?11n?a)""")
_FLAG_OR_MACRO = re.compile(r"(?<![\w-])-D ?\w|#define\s")
# Build files hold both flags and variables.
_FORMATS_BY_LANGUAGE = {"ini": ["c", "keyvalue"], "make": ["c", "keyvalue"], "cmake": ["c"], "shell": ["keyvalue"]}
_MOST_GAIN_DB = 40
_MOST_RADIOS = 16


class FoundSetting(NamedTuple):
    """A name in a file that may set a power, and how a reference would read it."""

    name: str
    file_format: str
    key: str
    # There are none where a known key is absent, and its default applies.
    readings: tuple[Reading, ...] = ()
    known: KnownKey | None = None
    # Where a file sets several radios: what tells this one from the others, and the section that holds it.
    radio: str = ""
    within: str = ""
    # Whether the key is a function, whose first argument is read.
    is_call: bool = False

    @property
    def values(self) -> set[float]:
        """The distinct numbers that it has."""
        return {reading.value for reading in self.readings}


def _likely_formats(file: str, text: str) -> list[str]:
    """Return the formats to try on a file, the likeliest first."""
    path = PurePosixPath(file)
    if file_format := format_of(path.name):
        return ["c", file_format] if file_format == "keyvalue" and _FLAG_OR_MACRO.search(text) else [file_format]
    if language := language_of(file):
        return _FORMATS_BY_LANGUAGE.get(language, [])
    return ["json"] if ".json" in path.suffixes else ["keyvalue"] if _NVRAM.search(text) else []


def _named_settings(file: str, text: str, file_format: str) -> Iterable[FoundSetting]:
    """Return the keys of a format that are known, or whose names state a power."""
    if file_format == "c" and not may_state_a_power(text, file):
        return ()
    settings: dict[str, FoundSetting] = {}
    numbers = numeric_settings(file, text, file_format, lambda name: bool(known_as(name)) or states_a_power(name, file))
    for name, readings in numbers.items():
        # A heading in words is a tune-up table's, which is better read as one.
        if file_format == "csv" and not name.isidentifier():
            continue
        # NVRAM for several radios puts a number or a path before each key.
        known, radio = known_as(name), re.sub(r"[^:/]*$", "", name, count=1)
        # Numbered entries, as in tx_lut_7.rf_power, are one table.
        key = radio + known.key if known and known.key[0] != "*" else re.sub(r"_[0-9]+(?=\.)", "_*", name)
        earlier = settings[key].readings if key in settings else ()
        settings[key] = FoundSetting(key, file_format, key, (*earlier, *readings), known, radio if known else "")
    return settings.values()


def _openwrt_radios(file: str, text: str) -> Iterator[FoundSetting]:
    """Yield the power of each radio in OpenWrt's wireless file, which has a section for each."""
    for index, section in enumerate(islice(_UCI_RADIO.finditer(text), _MOST_RADIOS)):
        within, radio = section["name"] or f"@wifi-device[{index}]", section["name"] or str(index)
        band = _UCI_HIGH_BAND.search(section[0])
        known = OPENWRT._replace(band=f"wifi {band[1] or '5g'}") if band else OPENWRT
        with suppress(InputError):
            readings = open_reader("keyvalue", [SourceText(file, text)], Selector(within)).find(known.key).readings
            yield FoundSetting(known.key, "keyvalue", known.key, tuple(readings), known, radio, within)


def _pattern(name: str, sign: str) -> str:
    """Return a regex for a name and its sign. It takes any word as the value, so that one which is no number fails."""
    pattern = rf"\b{re.escape(name) if '.' in name else name}"
    for index, part in enumerate(re.findall(r"\w+|[:?]?=|\S", sign)):
        pattern += re.escape(part) if part in "\"'(" and not index else rf"\s*{re.escape(part)}"
    return rf"{pattern}\s*{NUMBER}"


def _call(file: str, name: str, known: KnownKey | None = None) -> FoundSetting:
    """Return how to read a function's argument: with `call` in C, and with a regex in any other language."""
    if language_of(file) == "c":
        return FoundSetting(name, "c", name, known=known, is_call=True)
    return FoundSetting(name, "regex", _pattern(name, "("), known=known)


def _unread_known(known: KnownKey) -> FoundSetting:
    """Return a known key or pattern as a setting with no readings."""
    file_format = "regex" if known.name else "keyvalue"
    return FoundSetting(known.name or known.key, file_format, known.key, known=known, within=known.within)


def _known_calls_and_patterns(file: str, text: str) -> list[FoundSetting]:
    """Return the vendors' calls and commands that a text names, not yet read."""
    patterns = (known for known in KNOWN if known.name and known.name in text)
    return [
        *(_call(file, known.key, known) for known in KNOWN_CALLS if known.key in text),
        *map(_unread_known, patterns),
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


def _with_readings(file: str, text: str, settings: list[FoundSetting]) -> Iterator[FoundSetting]:
    """Read some calls and patterns, and yield those that give numbers."""
    open_cached = cache(lambda file_format, selector: open_reader(file_format, [SourceText(file, text)], selector))
    for setting in settings:
        with suppress(InputError):
            reader = open_cached(
                setting.file_format, Selector(setting.within or None, argument=1 if setting.is_call else None)
            )
            if readings := reader.find(setting.key).readings:
                yield setting._replace(readings=tuple(readings))


def _is_placeholder(setting: FoundSetting, lines: list[str]) -> bool:
    """Return whether a name's number is no power: a variable that only starts at 0, or an enumerator that counts on."""
    if setting.known:
        return False
    counting = re.compile(rf"(?:^|[{{,])\s*{re.escape(setting.name)}\s*(?:[,}}/]|$)")
    if setting.file_format == "c" and any(counting.search(lines[reading.at.line - 1]) for reading in setting.readings):
        return True
    return not (setting.name.isupper() or any(setting.values))


def _first_for_each_line(ways: Iterable[Iterable[FoundSetting]]) -> list[FoundSetting]:
    """Join the settings that several ways of reading find, so that each line is read in the first way that can."""
    settings: list[FoundSetting] = []
    for way in ways:
        taken = {reading.at for setting in settings for reading in setting.readings}
        settings += [setting for setting in way if taken.isdisjoint(reading.at for reading in setting.readings)]
    return settings


def _without_copies(settings: list[FoundSetting]) -> list[FoundSetting]:
    """Leave out each key that the build copies from another one, where that other one is there too."""
    originals = {setting.known.band for setting in settings if setting.known and not setting.known.is_copy}
    return [
        setting
        for setting in settings
        if not (setting.known and setting.known.is_copy and setting.known.band in originals)
    ]


def settings_in(file: str, text: str) -> list[FoundSetting]:
    """Return the power settings of a file, with those that its kind implies even where their keys are absent."""
    ways = [
        _openwrt_radios(file, text),
        _with_readings(file, text, _known_calls_and_patterns(file, text)),
        *(_named_settings(file, text, file_format) for file_format in _likely_formats(file, text)),
        _with_readings(file, text, _other_calls(file, text) + _other_patterns(file, text)),
    ]
    settings = _without_copies(_first_for_each_line(ways))
    stated_bands = {setting.known.band for setting in settings if setting.known}
    settings += [_unread_known(known) for known in implied_keys(file, text) if known.band not in stated_bands]
    lines = text.split("\n") if settings else []
    return [setting for setting in settings if not _is_placeholder(setting, lines)]


def amplifier_gain(file: str, text: str) -> Reading | None:
    """Return the highest gain in dB that a file gives for an amplifier, if any."""

    def is_gain(name: str) -> bool:
        """Return whether a name is an amplifier's gain. In Semtech's lookup tables `pa_gain` is a code."""
        return "lut" not in name and bool(AMPLIFIER_GAIN.search(name))

    formats = _likely_formats(file, text) if AMPLIFIER_GAIN.search(text) else []
    settings = (numeric_settings(file, text, file_format, is_gain) for file_format in formats)
    gains = (gain for by_name in settings for readings in by_name.values() for gain in readings)
    return max((gain for gain in gains if 0 < gain.value <= _MOST_GAIN_DB), key=lambda gain: gain.value, default=None)
