"""Looks up what the name of a band says: its range of frequencies and its technology."""

import re
from functools import lru_cache

from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import slug
from pytest_rfmpe.rules.bands.grammar import parse_bands, without_wifi_widths
from pytest_rfmpe.rules.bands.lookup import NamedBand
from pytest_rfmpe.rules.bands.tokens import CELLULAR, MAX_LENGTH, Technology, tokenize

# `HT20`, `VHT80` and the like, which only Wi-Fi has.
_WIFI_MODE = re.compile(r"(?<![a-z])(?:v?ht|he|eht)[ _-]?(?:20|40|80|160|320)")
# An id has lost the slashes of `B2/5`, `I/V` and `B1/1900`, so a dash between two numbers may be a list.
_DASH_BETWEEN_NUMBERS = re.compile("[0-9][_-]+[0-9]|[ivx][_-]+[ivx]")


@lru_cache(maxsize=4096)
def named(text: str, beside: str = "") -> tuple[NamedBand, ...]:
    """Return the bands that a name stands for, such as three for `LTE B2/B4/B5`, or none if it is unknown or ambiguous.

    `beside` may give the technology where the name does not: it is another cell of the row, or the radio's name.
    """
    tokens = list(tokenize(text)) if len(text) <= MAX_LENGTH else []
    hint = None if any(token.technology for token in tokens) else technology(beside)
    bands = (parse_bands(tokens, hint) if hint else ()) or parse_bands(tokens, None)
    if len(bands) != 1:
        return bands
    # A single band keeps its name as written. But `66` beside `LTE` becomes `lte-b66`, because the next row may give
    # the same number to another technology.
    is_cellular_by_hint = hint in CELLULAR and bands[0].technology
    return bands if is_cellular_by_hint else (bands[0]._replace(name=slug(text)),)


@lru_cache(maxsize=4096)
def well_known(band: str) -> Span | None:
    """Return the range that a band's id fixes, such as that of `lte-b13`, `u-nii-1` or `ble`.

    Return None for an id that only suggests a range, as `zigbee` and `2.4g` do.
    """
    # An id may split a word anywhere, as in `w_cdma-ii`.
    if not named(band) and not _DASH_BETWEEN_NUMBERS.search(band):
        band = re.sub("[_-]", "", band)
    if len(bands := named(band)) != 1:
        return None
    # The `5g` of `5g-nr-41` is a generation, and that of `5g-u-nii-3` a frequency.
    kinds = {token.kind for token in tokenize(band) if token.text != "5g" or "nii" in band}
    may_be_a_list = "number" in kinds and kinds & {"megahertz", "gigahertz"}
    has_fixed_range = bands[0].technology in {*CELLULAR, "bluetooth"} or "unii" in kinds
    return bands[0].span if has_fixed_range and not may_be_a_list else None


@lru_cache(maxsize=4096)
def technology(text: str) -> Technology | None:
    """Return the technology that the name of a band, a mode or a radio mentions, or None if it has none or several."""
    mentioned = {token.technology for token in without_wifi_widths(list(tokenize(text))) if token.technology}
    if not mentioned and _WIFI_MODE.search(text.lower()):
        return "wifi"
    return mentioned.pop() if len(mentioned) == 1 else None
