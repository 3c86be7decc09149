"""The numbers in one file that may state a transmit power, each with a key by which a reference could read it."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from pathlib import PurePosixPath
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.firmware import FORMATS, format_of, numeric_settings
from pytest_rfmpe.firmware.common import Part, Source
from pytest_rfmpe.guess.firmware.known import KNOWN, NUMBER, OPENWRT, Known, implied, known_as
from pytest_rfmpe.guess.firmware.naming import AMPLIFIER_GAIN, may_state_a_power, states_a_power
from pytest_rfmpe.model.firmware import Reading
from pytest_rfmpe.syntax.languages import language_of


class Sighting(NamedTuple):
    name: str
    form: str
    key: str
    # None of them, where a known key is absent and its default applies.
    readings: tuple[Reading, ...]
    known: Known | None = None
    # Where a file sets several radios: what tells this one from the others, and the section that holds it.
    radio: str = ""
    within: str = ""

    @property
    def values(self) -> set[float]:
        return {reading.value for reading in self.readings}


_ASSIGNED = re.compile(
    r"""(?<![\w-])(?P<name>[A-Za-z_][\w-]*+)(?P<sign>["']?(?:\s*:\s*\w++)?\s*(?:[:?]?=|:|\()\s*["']?)-?[0-9]"""
)
_NVRAM = re.compile(r"(?m)(?:^|\0)(?:\d:)?(?:maxp[256]g\w+|pa0maxpwr)=")
_UCI_RADIO = re.compile(r"""(?m)^config[ \t]+["']?wifi-device["']?[ \t]*["']?(?P<name>\w*).*(?:\n(?!config\s).*)*""")
# Build files hold both flags and variables.
_FLAG = re.compile(r"(?<![\w-])-D ?\w|#define\s")
_BY_LANGUAGE = {"ini": ["c", "keyvalue"], "make": ["c", "keyvalue"], "cmake": ["c"], "shell": ["keyvalue"]}
_MOST_GAIN_DB = 40
_MOST_RADIOS = 16


def _formats(file: str, text: str) -> list[str]:
    path = PurePosixPath(file)
    if form := format_of(path.name):
        return ["c", form] if form == "keyvalue" and _FLAG.search(text) else [form]
    if language := language_of(file):
        return _BY_LANGUAGE.get(language, [])
    return ["json"] if ".json" in path.suffixes else ["keyvalue"] if _NVRAM.search(text) else []


def _by_name(file: str, text: str, form: str) -> Iterable[Sighting]:
    if form == "c" and not may_state_a_power(text, file):
        return ()
    sightings: dict[str, Sighting] = {}
    settings = numeric_settings(file, text, form, lambda name: bool(known_as(name)) or states_a_power(name, file))
    for name, readings in settings.items():
        # A heading in words is a tune-up table's, which is better read as one.
        if form == "csv" and not name.isidentifier():
            continue
        # NVRAM for several radios puts a number or a path before each key.
        known, radio = known_as(name), re.sub(r"[^:/]*$", "", name, count=1)
        # Numbered entries, as in tx_lut_7.rf_power, are one table.
        key = radio + known.key if known and known.key[0] != "*" else re.sub(r"_[0-9]+(?=\.)", "_*", name)
        earlier = sightings[key].readings if key in sightings else ()
        sightings[key] = Sighting(key, form, key, (*earlier, *readings), known, radio if known else "")
    return sightings.values()


def _by_section(file: str, text: str) -> Iterator[Sighting]:
    """OpenWrt's wireless file has a section for each radio."""
    for place, section in enumerate(islice(_UCI_RADIO.finditer(text), _MOST_RADIOS)):
        within = section["name"] or f"@wifi-device[{place}]"
        band = re.search(r"""(?m)^\s*option\s+(?:band\s+["']?([56]g)|hwmode\s+["']?11n?a)""", section[0])
        known = OPENWRT._replace(band=f"wifi {band[1] or '5g'}") if band else OPENWRT
        with suppress(InputError):
            readings = FORMATS["keyvalue"]([Source(file, text)], Part(within)).find(known.key).readings
            yield Sighting(
                known.key, "keyvalue", known.key, tuple(readings), known, section["name"] or str(place), within
            )


def _pattern(name: str, sign: str) -> str:
    """It takes any word as the value, so that one which is no number is an error and not passed over."""
    pattern = rf"\b{name}"
    for part in re.findall(r"\w+|[:?]?=|\S", sign):
        pattern += re.escape(part) if part in "\"'(" and pattern.endswith(name) else rf"\s*{re.escape(part)}"
    return rf"{pattern}\s*{NUMBER}"


def _known_patterns(text: str) -> list[Sighting]:
    return [Sighting(known.name, "regex", known.key, (), known) for known in KNOWN if known.name and known.name in text]


def _other_patterns(file: str, text: str) -> list[Sighting]:
    """What no format reads: an argument of a call, a field of an object, a language without a reader."""
    return [
        Sighting(name, "regex", _pattern(name, sign), ())
        for name, sign in dict.fromkeys(_ASSIGNED.findall(text))
        # Where Kconfig would drop a line, or its reader has a question, a pattern must not read past that.
        if states_a_power(name, file) and not name.startswith("CONFIG_")
    ]


def _by_pattern(file: str, text: str, wanted: list[Sighting]) -> Iterator[Sighting]:
    if not wanted:
        return
    reader = FORMATS["regex"]([Source(file, text)], Part())
    for sighting in wanted:
        with suppress(InputError):
            if readings := reader.find(sighting.key).readings:
                yield sighting._replace(readings=tuple(readings))


def _is_idle(sighting: Sighting, lines: list[str]) -> bool:
    """A variable that starts at 0 and is given its power elsewhere, or an enumerator that only counts on."""
    if sighting.known:
        return False
    counted = re.compile(rf"(?:^|[{{,])\s*{re.escape(sighting.name)}\s*(?:[,}}/]|$)")
    is_counted = sighting.form == "c" and any(
        counted.search(lines[reading.at.line - 1]) for reading in sighting.readings
    )
    return is_counted or not (sighting.name.isupper() or any(sighting.values))


def sightings_in(file: str, text: str) -> list[Sighting]:
    sightings: list[Sighting] = []
    # Each line is read in the first way that can read it.
    taken: set[Location] = set()
    named = (_by_name(file, text, form) for form in _formats(file, text))
    known_lines, other_lines = (
        _by_pattern(file, text, keys) for keys in (_known_patterns(text), _other_patterns(file, text))
    )
    for way in (_by_section(file, text), known_lines, *named, other_lines):
        sightings += [sighting for sighting in way if taken.isdisjoint(reading.at for reading in sighting.readings)]
        taken = {reading.at for sighting in sightings for reading in sighting.readings}
    originals = {sighting.known.band for sighting in sightings if sighting.known and not sighting.known.is_copy}
    stated = {sighting.known.band for sighting in sightings if sighting.known}
    sightings = [
        sighting
        for sighting in sightings
        if not (sighting.known and sighting.known.is_copy and sighting.known.band in originals)
    ]
    for known in (known for known in implied(file, text) if known.band not in stated):
        sightings.append(Sighting(known.name or known.key, "regex" if known.name else "keyvalue", known.key, (), known))
    lines = text.split("\n") if sightings else []
    return [sighting for sighting in sightings if not _is_idle(sighting, lines)]


def amplifier_gain(file: str, text: str) -> Reading | None:
    """The highest gain that the file gives for an amplifier. In Semtech's tables `pa_gain` is a code."""

    def is_gain(name: str) -> bool:
        return "lut" not in name and bool(AMPLIFIER_GAIN.search(name))

    forms = _formats(file, text) if AMPLIFIER_GAIN.search(text) else []
    found = (readings for form in forms for readings in numeric_settings(file, text, form, is_gain).values())
    gains = [gain for readings in found for gain in readings if 0 < gain.value <= _MOST_GAIN_DB]
    return max(gains, key=lambda gain: gain.value, default=None)
