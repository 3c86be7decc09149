"""Finds the band that one token of a name stands for: a band's number, a round frequency or a regional plan.

A round frequency is what people call a band by, such as the 850 of `GSM850` or the 5.2 of `WLAN 5.2G`.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import decimal, slug
from pytest_rfmpe.rules.bands import ranges
from pytest_rfmpe.rules.bands.tokens import CELLULAR, NameToken, Technology

# For each cellular technology: the prefix of a band's id, its bands by number, and their numbers by round frequency.
_NUMBERING: dict[Technology | None, tuple[str, dict[int, ranges.Edges], dict[int, int]]] = {
    "gsm": ("gsm-b", ranges.GSM, ranges.GSM_BY_MHZ),
    "wcdma": ("wcdma-b", ranges.WCDMA, ranges.WCDMA_BY_MHZ),
    "cdma": ("cdma-bc", ranges.CDMA, ranges.CDMA_BY_MHZ),
    "lte": ("lte-b", ranges.LTE, ranges.LTE_BY_MHZ),
    "nr": ("n", ranges.NR, {}),
}
_AT_2400_MHZ = {"bluetooth": ranges.BLUETOOTH, "802.15.4": ranges.IEEE_802_15_4}
_ROMAN = {"x" * (number // 10) + ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")[number % 10]: str(number)
          for number in range(1, 27)}  # fmt: skip
_SPECIAL_MHZ = {"2g4": 2400, "6e": 6000, "w52": 5200, "w53": 5300, "w56": 5600, "w58": 5800}
# The greatest ratio between a band's uplink and its round frequency. `LTE B14 (700)`, from 788 MHz, is the furthest.
_ROUND_FREQUENCY_RATIO = 1.15


class NamedBand(NamedTuple):
    """A band that a name stands for: its id, its range and its technology."""

    name: str
    span: Span
    technology: Technology | None


class AmbiguousName(Exception):
    """The name could mean several things, or nothing."""


def _band(name: str, edges: ranges.Edges | None, technology: Technology | None) -> NamedBand:
    """Return a band with the edges that a table gave. If the table had none, the name is ambiguous."""
    if edges is None:
        raise AmbiguousName
    return NamedBand(name, Span(float(edges[0]), float(edges[1])), technology)


def band_by_number(technology: Technology | None, prefix_kind: str, text: str) -> Iterator[NamedBand]:
    """Yield the band that a number such as `13`, `n41`, `IV` or `2A` stands for, unless it has no uplink."""
    label = _ROMAN.get(text) or re.sub("^[n -]*0*(?=[0-9])|[ -]", "", text)
    if technology != "wifi":
        number = int(label.rstrip("abce"))
        if not (technology in ("lte", "nr") and number in ranges.DOWNLINK_ONLY):
            yield _cellular_band(technology, number)
    elif prefix_kind == "unii":
        yield _band(f"u-nii-{label}", ranges.UNII.get(label), technology)
    elif prefix_kind and label < "5":
        yield _band(f"wifi-b{label}", ranges.WIFI_PARTS.get(label), technology)
    else:
        # A bare number beside Wi-Fi is a channel, and `Band 5` may be the whole 5 GHz band.
        raise AmbiguousName


def _cellular_band(technology: Technology | None, number: int | None) -> NamedBand:
    """Return the band that has a number in a cellular technology. Under any other technology it is ambiguous."""
    if technology not in _NUMBERING or number is None:
        raise AmbiguousName
    prefix, edges_by_number, _ = _NUMBERING[technology]
    return _band(f"{prefix}{number}", edges_by_number.get(number), technology)


def lorawan_band(plan: str) -> NamedBand:
    """Return the band of a regional plan such as `US915` or `AS923-2`, or the range in one such as `EU863-870`."""
    region, (first, *rest) = plan[:2], re.findall("[0-9]+", plan)
    if rest and int(rest[0]) > int(first):
        return _band(slug(plan), (int(first), int(rest[0])), "lora")
    return _band(slug(plan), ranges.LORAWAN.get(region + first), "lora")


def describes_any(token: NameToken, bands: Sequence[NamedBand]) -> bool:
    """Return whether a round frequency could be what people call one of these bands."""
    mhz = round_mhz(token)
    wifi_span = Span(*ranges.WIFI_BY_MHZ.get(mhz, (mhz, mhz)))
    near_span = Span(mhz / _ROUND_FREQUENCY_RATIO, mhz * _ROUND_FREQUENCY_RATIO)
    return any(band.span.touches(wifi_span if band.technology == "wifi" else near_span) for band in bands)


def round_mhz(token: NameToken) -> float:
    """Return a round frequency in MHz: 2400 for `2.4G` or `2G4`, and 1700 for `1700/2100`."""
    if special := _SPECIAL_MHZ.get(token.text.replace(" ", "")):
        return special
    figure = float(re.split("[^0-9.]", token.text)[0])
    return round(figure * 1000) if token.kind == "gigahertz" else figure


def band_by_round_frequency(technology: Technology | None, token: NameToken) -> NamedBand:
    """Return the band that a technology has at a round frequency."""
    mhz = round_mhz(token)
    label = f"{decimal(mhz / 1000)}g" if token.kind == "gigahertz" else decimal(mhz)
    if technology in CELLULAR:
        _, _, number_by_mhz = _NUMBERING[technology]
        band = _cellular_band(technology, number_by_mhz.get(int(mhz)))
        return band._replace(name=f"gsm{label}" if technology == "gsm" else f"{technology}-{label}")
    if technology in _AT_2400_MHZ and mhz == 2400:
        return _band(technology, _AT_2400_MHZ[technology], technology)
    return _band(f"{technology}-{label}" if technology else label, _unlicensed_edges(technology, token), technology)


def _unlicensed_edges(technology: Technology | None, token: NameToken) -> ranges.Edges | None:
    """Return the Wi-Fi or ISM band at a round frequency, or an exact frequency as it stands, or None if unclear."""
    mhz = round_mhz(token)
    may_be_a_generation = token.text in ("2g", "5g", "6g", "2 g", "5 g")
    has_unit = re.search("[a-z]", token.text)
    if technology is None and (may_be_a_generation or not has_unit):
        return None
    # At 5.8 GHz the tables differ, and the later one in each union wins.
    tables = {"wifi": ranges.ISM_BY_MHZ | ranges.WIFI_BY_MHZ, None: ranges.WIFI_BY_MHZ | ranges.ISM_BY_MHZ}
    if edges := tables.get(technology, ranges.ISM_BY_MHZ).get(mhz):
        return edges
    # `850 MHz` and `835 MHz` are what people call a band that starts lower. `2437 MHz` is a frequency.
    is_exact = token.text.endswith("mhz") and mhz % 50 and mhz != 835
    return (mhz, mhz) if is_exact else None


def implied_bands(technology: Technology | None, tokens: list[NameToken]) -> list[NamedBand]:
    """Return the bands of a technology that is named with no number or frequency, such as `BLE` or `802.11b/g/n`."""
    if technology in _AT_2400_MHZ and any(token.technology for token in tokens):
        return [_band(technology, _AT_2400_MHZ[technology], technology)]
    listed = " ".join(token.text.rpartition("11")[2] for token in tokens if token.kind == "amendments")
    amendments = set(re.findall("a[cxh]|be|[abgn]", listed))
    # Only these amendments belong to one band each. 802.11ah is below 1 GHz, in a band that depends on the country.
    bands = [
        _band(name, ranges.WIFI_BY_MHZ[mhz], technology)
        for name, mhz, its_amendments in (("wifi-2.4g", 2400, {"b", "g"}), ("wifi-5g", 5000, {"a", "ac"}))
        if amendments & its_amendments
    ]
    if not bands or "ah" in amendments:
        raise AmbiguousName
    return bands
