"""The radio and band that a power setting most likely belongs to."""

import re
from collections import Counter
from typing import NamedTuple

from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.rules import bands
from pytest_rfmpe.watch.names import power_scorer
from pytest_rfmpe.words import split_camel_case


class RadioBand(NamedTuple):
    """A kind of radio, and one band of it with its frequencies."""

    radio: str
    band: str
    span: Span


# It reaches down to the strictest limits. A guess at 2.4 GHz would be lenient for a sub-GHz radio.
UNKNOWN = RadioBand("radio", "main", Span(300, 6000))

_SUB_GHZ = Span(433, 928)
_BELOW_1_GHZ = ("lora", "sub-ghz")
_PLAN = r"(?:eu|us|au|as|kr|in|ru|cn) ?(?:433|470|779|86[345]|868|902|915|92[03])"
_RADIOS = {
    "lora": rf"{_PLAN}|lora(?:wan|mac)?|sx1(?:2[5-7]|30)[0-9x]|lr11[0-9x]+|llcc68|rfm?9[0-9x]w?|lmic|stm32wl\w*",
    "sub-ghz": r"sub ?(?:1 ?)?g(?:hz)?|cc1[13][0-9x]+|rfm(?:2[23]|69)\w*|si(?:4[04]|10)[0-9x]+|cmt2\w+|z ?wave|sigfox",
    "wifi": r"wi ?fi|wlan|80211|esp ?now|softap",
    "ble": r"ble|bt|bluetooth|nimble|bluefruit",
    "openthread": r"openthread|(?:ieee ?)?802 ?15 ?4",
    "zigbee": r"zigbee|zb|ezsp|ember",
}
_RADIO = re.compile(rf"\b(?:{'|'.join(f'({names})' for names in _RADIOS.values())})\b")


def spaced(text: str) -> str:
    """Return a text in lower case, with a space between the words of each name."""
    return re.sub(r"[\W_]+", " ", split_camel_case(text)).lower()


def radios_named(text: str) -> Counter[str]:
    """Count how often a text names each kind of radio."""
    names = list(_RADIOS)
    return Counter(names[word.lastindex - 1] for word in _RADIO.finditer(spaced(text)) if word.lastindex)


def main_radio(text: str) -> str | None:
    """Return the kind of radio that a file names far more often than any other, if there is one."""
    (radio, most), (_, others), *_ = [*radios_named(text).most_common(2), (None, 0), (None, 0)]
    # A stray word may make a guess stricter, but not more lenient.
    return radio if most > (others if radio in _BELOW_1_GHZ else 3 * others + 1) else None


def _band_of(radio: str, clues: str) -> RadioBand:
    """Return the band that some words name for a kind of radio, or else its usual one."""
    if radio in _BELOW_1_GHZ:
        plan = re.search(rf"\b{_PLAN}\b", clues)
        named = bands.named(plan[0].replace(" ", "")) if plan else ()
        return RadioBand(radio, named[0].name, named[0].span) if named else RadioBand(radio, "ism", _SUB_GHZ)
    higher = re.search(r"\b([56]) ?g(?:hz)?\b", clues) if radio == "wifi" else None
    band = f"{higher[1]}g" if higher else "2.4g"
    return RadioBand(radio, band, bands.named(f"wifi {band}" if radio == "wifi" else radio)[0].span)


def likely_band(name: str, file: str, file_radio: str | None) -> RadioBand:
    """Guess a setting's radio and band from the nearest clue: its name, its file's path, then `main_radio`."""
    clues = f"{spaced(name)} | {spaced(file)}"
    # A name in one case may run its words together: LORATXPOWER.
    for radios in (
        radios_named(name) or radios_named(" ".join(power_scorer().edition.words_of(name))),
        radios_named(file),
    ):
        strictest = [radio for radio in _BELOW_1_GHZ if radio in radios]
        if strictest or len(radios) == 1:
            return _band_of([*strictest, *radios][0], clues)
    return _band_of(file_radio, clues) if file_radio else UNKNOWN
