"""Finds the numbers that set a radio's frequency and its duty, each with a reference that could read it.

Only `rfmpe find` lists them. `rfmpe init` takes no credit for duty: only a person knows what the firmware enforces.
"""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.certified import scalars
from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.quantities import unit_symbol
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import clip, one_line
from pytest_rfmpe.files.decoding import decode_source
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.firmware import format_of, numeric_settings, open_reader
from pytest_rfmpe.firmware.reader import Selector
from pytest_rfmpe.firmware.sources import SourceText
from pytest_rfmpe.guess.firmware.ranking import path_points
from pytest_rfmpe.model import quantity as quantities
from pytest_rfmpe.model.firmware import Reading
from pytest_rfmpe.model.quantity import COUNT, DUTY, EVERY, FREQUENCY, Quantity
from pytest_rfmpe.syntax.languages import language_of
from pytest_rfmpe.watch.file_kinds import is_binary, is_ours
from pytest_rfmpe.watch.globs import files_below
from pytest_rfmpe.words import word_set

_MOST_BYTES = 2**20

_LORA = word_set("lora lorawan lmic sx1262 sx126x sx1276 sx127x")
_RADIO = _LORA | word_set("radio rf tx transmit uplink carrier rfm69 rfm95 cc1101 aprs")
_SENDING = _LORA | word_set("tx transmit uplink send beacon report reporting adv advertising broadcast telemetry")
# A name with one of these is a register, a receiver's setting, or a part of something that is no radio.
_OTHER_THINGS = word_set("""
    reg register addr address mask msk shift bit bits pos cmd event evt id uuid tag type flag flags index idx pin gpio
    irq offset step dev deviation error err correction rx rx1 rx2 receive downlink scan timeout rnd
    pwm led timer clk clock xtal osc tcxo cpu spi i2c uart serial usb can adc sample sampling buzzer tone audio lcd
    mqtt http tcp udp enable enabled en on off count num last get test pa slot
""")
# By the way in which a quantity is worse, the bounds that say nothing of its worst. Those of a frequency are a chip's.
_HARMLESS_BOUNDS = {
    "higher": word_set("min minimum"),
    "lower": word_set("max maximum"),
    "either": word_set("min minimum max maximum"),
}


class _NamePattern(NamedTuple):
    """The words by which a name holds a quantity: one of `words`, and one of `beside` if there are any."""

    quantity: Quantity
    words: frozenset[str]
    beside: frozenset[str] = frozenset()


# The first that a name and its numbers fit is taken. LoRaWAN's examples call the interval `APP_TX_DUTYCYCLE`.
_NAME_PATTERNS = (
    _NamePattern(FREQUENCY, word_set("freq freqs frequency frequencies hops")),
    _NamePattern(quantities.SPREADING_FACTOR, word_set("sf spreading spreadingfactor")),
    _NamePattern(quantities.LORA_BANDWIDTH, word_set("bw bandwidth"), _LORA | word_set("signal")),
    _NamePattern(quantities.CODING_RATE, word_set("cr coding codingrate"), _LORA | word_set("rate rate4")),
    _NamePattern(quantities.PREAMBLE, word_set("preamble"), _LORA),
    _NamePattern(quantities.PAYLOAD, word_set("payload bytes"), _SENDING),
    _NamePattern(DUTY, word_set("duty dutycycle"), _RADIO | word_set("percent pct etsi")),
    _NamePattern(quantities.AIRTIME, word_set("airtime dwell burst"), word_set("us ms")),
    _NamePattern(EVERY, word_set("interval period cycle duty dutycycle"), _SENDING),
    _NamePattern(EVERY, word_set("sendcycle")),
)
_STEMS = "|".join(sorted({word for pattern in _NAME_PATTERNS for word in pattern.words}))
_MAY_NAME_ONE = re.compile(_STEMS)
_NAME = re.compile(r"\w+")
_WORD = re.compile(r"[A-Z]+[0-9]*(?![a-z])|[A-Z]?[a-z]+[0-9]*")
_CALL = re.compile(r"\b(\w*[sS]et\w+)\s*\(\s*(?:[0-9]|[A-Z][A-Z0-9_]*\s*\))")
_TIME_UNITS = {
    **dict.fromkeys(("us", "usec", "micros"), "us"),
    **dict.fromkeys(("ms", "msec", "millis"), "ms"),
    **dict.fromkeys(("s", "sec", "secs", "seconds"), "s"),
    **dict.fromkeys(("mins", "minutes"), "min"),
    **dict.fromkeys(("h", "hours"), "h"),
}
# A frequency in one of these is a radio's whatever its name. Others, such as 80 or 240 MHz, may be a clock's.
_COMMON_BANDS = tuple(Span(*edges) for edges in ((420, 450), (779, 787), (863, 870), (902, 928), (2400, 2500)))
_RADIO_FREQUENCIES = Span(100, 7125)
# From this number on, a time with no unit in its name is more likely in ms than in s.
_LIKELY_MS = 1000


class RadioSetting(NamedTuple):
    """A number that sets a frequency, or one of the inputs to a duty. Its file is named from the manifest's folder."""

    quantity: Quantity
    file: str
    name: str
    readings: Sequence[Reading]
    # As YAML, ready to paste after the quantity's key.
    reference: str
    # What to confirm, if its unit is a guess.
    doubt: str

    @property
    def at(self) -> Location:
        """Return the line of its first number."""
        return Location(one_line(self.file), self.readings[0].at.line)

    def __str__(self) -> str:
        """Describe the setting, such as `LORA_SF = 7`."""
        more = len({reading.value for reading in self.readings}) - 1
        return f"{clip(self.name)} = {clip(self.readings[0].raw)}" + (f" and {more} more" if more else "")


@lru_cache(maxsize=4096)
def _words(name: str) -> frozenset[str]:
    """Return the words of a name, or of the last part of a dotted path: `setTxFreq` has `set`, `tx` and `freq`."""
    return frozenset(word.lower() for word in _WORD.findall(name.rpartition(".")[2]))


def _quantities_named(name: str) -> list[Quantity]:
    """Return the quantities that a name could hold, the likeliest first."""
    if not _MAY_NAME_ONE.search(name.lower()) or (words := _words(name)) & _OTHER_THINGS:
        return []
    fitting = (
        pattern
        for pattern in _NAME_PATTERNS
        if words & pattern.words and (words & pattern.beside or not pattern.beside)
    )
    return [pattern.quantity for pattern in fitting if words.isdisjoint(_HARMLESS_BOUNDS[pattern.quantity.worse])]


def _fits(quantity: Quantity, unit: str, numbers: Sequence[float]) -> bool:
    """Return whether some numbers in a unit are all amounts that a quantity can have."""
    try:
        for number in numbers:
            quantity.checked(quantity.convert(number, unit, ""), "")
    except InputError:
        return False
    return True


def _frequency_unit(name: str, numbers: Sequence[float]) -> str | None:
    """Return the unit in which some numbers are a radio's frequencies, or None if there is none."""
    is_radios = _words(name) & _RADIO
    for unit in ("hz", "khz", "mhz"):
        amounts_mhz = [FREQUENCY.convert(number, unit, "") for number in numbers]
        bands = (_RADIO_FREQUENCIES,) if is_radios else _COMMON_BANDS
        if all(any(band.contains(Span(mhz, mhz)) for band in bands) for mhz in amounts_mhz):
            return unit
    return None


def _unit_and_doubt(quantity: Quantity, name: str, numbers: Sequence[float]) -> tuple[str | None, str]:
    """Return the unit in which a setting's numbers are a quantity, or None, and what to confirm about that unit."""
    if quantity is FREQUENCY:
        return _frequency_unit(name, numbers), ""
    if quantity.unit != "s":
        unit = next((unit for unit in quantity.factors if _fits(quantity, unit, numbers)), None)
        return unit, "unit: a driver may count in tenths, or hold a divisor" if quantity is DUTY else ""
    named = next((unit for word, unit in _TIME_UNITS.items() if word in _words(name)), None)
    unit = named or ("ms" if max(numbers) >= _LIKELY_MS else "s")
    return unit if _fits(quantity, unit, numbers) else None, "" if named else "unit: the name does not say"


def _setting(file: str, keys: str, name: str, readings: Sequence[Reading]) -> RadioSetting | None:
    """Return a name as a setting of the first quantity that its numbers fit. `keys` lead to it in the file."""
    for quantity in _quantities_named(name):
        unit, doubt = _unit_and_doubt(quantity, name, [reading.value for reading in readings])
        if unit:
            unit_key = "" if unit == COUNT else f", unit: {scalars.text(unit_symbol(unit))}"
            reference = f"{{file: {scalars.text(file)}, {keys}: {scalars.text(name)}{unit_key}}}"
            return RadioSetting(quantity, file, name, readings, reference, doubt)
    return None


def _numbers_in(file: str, text: str) -> Iterator[tuple[str, str, Sequence[Reading]]]:
    """Yield each likely name that a reference can read in a file: the keys that lead to it, it, and its numbers."""
    implied_format, language = format_of(file.rpartition("/")[2]), language_of(file)
    # Build files hold `-D` flags, which the reader of C takes.
    file_format = implied_format or ("c" if language in ("make", "cmake") else None)
    if file_format:
        keys = "key" if implied_format else f"format: {file_format}, key"
        for name, readings in numeric_settings(
            file, text, file_format, lambda name: bool(_quantities_named(name))
        ).items():
            yield keys, name, readings
    calls = [name for name in dict.fromkeys(_CALL.findall(text) if language == "c" else ()) if _quantities_named(name)]
    for name in calls:
        with suppress(InputError):
            if called := open_reader("c", [SourceText(file, text)], Selector(argument=1)).find(name).readings:
                yield "call", name, called


def settings_in(file: str, text: str) -> list[RadioSetting]:
    """Return the frequency and duty settings of one file."""
    # Parsing is slow, and most files have no such name. A flag's name follows its `-D`.
    if not any(_quantities_named(name) or _quantities_named(name[1:]) for name in set(_NAME.findall(text))):
        return []
    return list(filter(None, (_setting(file, *numbers) for numbers in _numbers_in(file, text))))


def find_radio_settings(files: Files, targets: Sequence[Path]) -> list[RadioSetting]:
    """Search some files and folders, and return the likeliest settings first. `files` are those of a manifest."""
    paths = (path for target in targets for path in (files_below(target, files.root) if target.is_dir() else [target]))
    settings = []
    for path in dict.fromkeys(paths):
        file = Path(os.path.relpath(path, files.manifest.parent)).as_posix()
        # The search for powers reports a file that cannot be read. A manifest keeps every file that it reads.
        with suppress(InputError):
            data = Files(files.manifest, files.root).read(path)
            if len(data) <= _MOST_BYTES and not is_binary(data, file) and not is_ours(data):
                settings += settings_in(file, decode_source(data))
    settings.sort(key=lambda setting: (-round(path_points(setting.file), 3), setting.at))
    # A name that many boards repeat must not crowd out the others.
    firsts = {id(setting) for setting in {later.name: later for later in reversed(settings)}.values()}
    return sorted(settings, key=lambda setting: id(setting) not in firsts)
