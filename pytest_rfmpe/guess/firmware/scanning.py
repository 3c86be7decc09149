"""Finds the numbers in one file that may state a transmit power, each with a key by which a reference could read it."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from pathlib import PurePosixPath

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.firmware import format_of, numeric_settings, open_reader
from pytest_rfmpe.firmware.reader import Selector
from pytest_rfmpe.firmware.sources import SourceText
from pytest_rfmpe.guess.firmware.calls_and_patterns import (
    known_calls_and_patterns,
    named_levels,
    other_calls_and_patterns,
    unread_known,
)
from pytest_rfmpe.guess.firmware.known import OPENWRT, implied_keys, known_as
from pytest_rfmpe.guess.firmware.naming import AMPLIFIER_GAIN, power_names, states_a_power
from pytest_rfmpe.guess.firmware.setting import FoundSetting
from pytest_rfmpe.model.firmware import Reading
from pytest_rfmpe.syntax.languages import language_of

_NVRAM = re.compile(r"(?m)(?:^|\0)(?:\d:)?(?:maxp[256]g\w+|pa0maxpwr)=")
_UCI_RADIO = re.compile(r"""(?m)^config[ \t]+["']?wifi-device["']?[ \t]*["']?(?P<name>\w*).*(?:\n(?!config\s).*)*""")
_UCI_HIGH_BAND = re.compile(r"""(?m)^\s*option\s+(?:band\s+["']?([56]g)|hwmode\s+["']?11n?a)""")
_FLAG_OR_MACRO = re.compile(r"(?<![\w-])-D ?\w|#define\s")
# Build files hold both flags and variables.
_FORMATS_BY_LANGUAGE = {"ini": ["c", "keyvalue"], "make": ["c", "keyvalue"], "cmake": ["c"], "shell": ["keyvalue"]}
_MOST_GAIN_DB = 40
_MOST_RADIOS = 16


def _likely_formats(file: str, text: str) -> list[str]:
    """Return the formats to try on a file, the likeliest first."""
    path = PurePosixPath(file)
    if file_format := format_of(path.name):
        return ["c", file_format] if file_format == "keyvalue" and _FLAG_OR_MACRO.search(text) else [file_format]
    if language := language_of(file):
        return _FORMATS_BY_LANGUAGE.get(language, [])
    return ["json"] if ".json" in path.suffixes else ["keyvalue"] if _NVRAM.search(text) else []


def _may_define_a_power(file: str, text: str) -> bool:
    """Return whether C or a build file may give a value to a name that states a power. Most files only use one."""
    names = "|".join(power_names(text, file))
    defining = (
        rf"(?:define[\s\\]++|-D[\s\"']*+)(?:{names})\b|(?:{names})(?:[ \t]++[A-Z_]++)?\s*+(?:[:?+]?=(?!=)|[\[{{])"
    )
    return bool(names) and (language_of(file) != "c" or bool(re.search(defining, text)))


def _named_settings(file: str, text: str, file_format: str) -> Iterable[FoundSetting]:
    """Return the keys of a format that are known, or whose names state a power."""
    if file_format == "c" and not _may_define_a_power(file, text):
        return ()
    settings: dict[str, FoundSetting] = {}
    numbers = numeric_settings(
        file, text, file_format, lambda name: bool(known_as(name, file)) or states_a_power(name, file)
    )
    for name, readings in numbers.items():
        # A heading in words is a tune-up table's, which is better read as one.
        if file_format == "csv" and not name.isidentifier():
            continue
        # NVRAM for several radios puts a number or a path before each key.
        known, radio = known_as(name, file), re.sub(r"[^:/]*$", "", name, count=1)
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


def _is_placeholder(setting: FoundSetting, lines: list[str]) -> bool:
    """Return whether a name's number is no power: a variable that only starts at 0, or an enumerator that counts on."""
    if setting.known or setting.named_unit:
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


def _without_aliases(settings: list[FoundSetting]) -> list[FoundSetting]:
    """Leave out each variable that only takes the number of an earlier setting, as in `int tx_power = TX_POWER;`."""
    kept: list[FoundSetting] = []
    for setting in settings:
        literals = {reading.extent for other in kept for reading in other.readings if reading.extent}
        is_alias = setting.readings and all(reading.extent in literals for reading in setting.readings)
        if not is_alias or setting.known or setting.name.isupper():
            kept.append(setting)
    return kept


def settings_in(file: str, text: str) -> list[FoundSetting]:
    """Return the power settings of a file, with those that its kind implies even where their keys are absent."""
    if language_of(file) == "c" and not power_names(text, file):
        return []
    ways = [
        _openwrt_radios(file, text),
        known_calls_and_patterns(file, text),
        *(_named_settings(file, text, file_format) for file_format in _likely_formats(file, text)),
        other_calls_and_patterns(file, text),
        named_levels(file, text),
    ]
    settings = _without_aliases(_without_copies(_first_for_each_line(ways)))
    stated_bands = {setting.known.band for setting in settings if setting.known}
    settings += [unread_known(known) for known in implied_keys(file, text) if known.band not in stated_bands]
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
