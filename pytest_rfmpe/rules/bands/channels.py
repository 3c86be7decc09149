"""The frequencies and widths of Wi-Fi channels."""

import re

from pytest_rfmpe.core.spans import Span

_WIFI_BAND = re.compile(r"(?:wifi|wlan)?(2\.4|2g4|5(?:\.[0-9])?|6)(?:g|ghz|e)?(?:wifi|wlan)?(?:band)?")
# By the first digit of the band's name.
_WIFI_SPANS = {"2": Span(2400, 2500), "5": Span(4900, 5925), "6": Span(5925, 7125)}
_OTHER_CHANNEL_PLAN = re.compile(r"(?<![a-z])(?:ble|bt|bluetooth|zigbee|thread|802\.15\.4|lora|lte|nr|n[0-9])(?![a-z])")

WIFI_CHANNEL_MHZ = 20.0
# The runs of adjacent 20 MHz channels at 5 and 6 GHz. Wider channels are laid out from the start of each run.
_CHANNEL_RUNS = (Span(5170, 5330), Span(5490, 5730), Span(5735, 5895), Span(5945, 7125))
# The width of the channel that is centred on each frequency. Those of 320 MHz overlap each other by half.
_WIDTH_BY_CENTRE = {
    start_mhz + width_mhz / 2: float(width_mhz)
    for low_mhz, high_mhz in _CHANNEL_RUNS
    for width_mhz in (20, 40, 80, 160, 320)
    for start_mhz in range(int(low_mhz), int(high_mhz) - width_mhz + 1, min(width_mhz, 160))
}


def channel_width_mhz(centre_mhz: float) -> float:
    """Return the width of the 5 or 6 GHz channel that is centred on a frequency, such as 80 for 5210 MHz, or 0."""
    return _WIDTH_BY_CENTRE.get(centre_mhz, 0.0)


def channel_overlaps(centre_mhz: float, band: Span) -> bool:
    """Return whether the 5 or 6 GHz channel that is centred on a frequency shares more than an edge with a band.

    At 2.4 GHz each channel overlaps its neighbours, so there a channel belongs only to a band that holds its centre.
    """
    half_mhz = channel_width_mhz(centre_mhz) / 2
    return centre_mhz - half_mhz < band.high_mhz and band.low_mhz < centre_mhz + half_mhz


def wifi_range(band: str) -> Span | None:
    """Return the range in which to look for the channels of a band that is only called `2.4g`, `5g` or `6g`."""
    match = _WIFI_BAND.fullmatch(band.replace("-", "").replace("_", ""))
    return _WIFI_SPANS[match[1][0]] if match else None


def has_wifi_channels(radio: str, band: str, span: Span) -> bool:
    """Return whether a channel number in a band means a Wi-Fi channel.

    Bluetooth and Zigbee number the same spectrum differently, so the ids of the radio and the band count too.
    """
    in_wifi_spectrum = span.touches(Span(2412, 2484)) or span.touches(Span(4910, 7115))
    # A radio called `wifi-bt` may have either kind of band, so the band's own name counts first.
    if not in_wifi_spectrum or _OTHER_CHANNEL_PLAN.search(band):
        return False
    return not _OTHER_CHANNEL_PLAN.search(radio) or bool(re.search("wi-?fi|wlan", f"{radio} {band}"))


def wifi_channels(number: int, within: Span) -> list[Span]:
    """Return the centre of each Wi-Fi channel with this number inside a range. Each band may have one.

    If there is none, return those that reach into the range, as channel 169 does into U-NII-4.
    """
    centres_mhz = []
    if 1 <= number <= 14:
        centres_mhz.append(2484 if number == 14 else 2407 + 5 * number)
    if 7 <= number <= 196:
        centres_mhz.append((4000 if number >= 182 else 5000) + 5 * number)
    if 1 <= number <= 233:
        centres_mhz.append(5935 if number == 2 else 5950 + 5 * number)
    inside_mhz = [mhz for mhz in centres_mhz if within.low_mhz <= mhz <= within.high_mhz]
    centres_mhz = inside_mhz or [mhz for mhz in centres_mhz if channel_overlaps(mhz, within)]
    return [Span(float(mhz), float(mhz)) for mhz in centres_mhz]


def channel_number(label: str) -> int | None:
    """Return the number in `6`, `CH 6` or a spreadsheet's `6.0`, or None for any other label."""
    match = re.fullmatch(r"(?:ch(?:an(?:nel)?)?[ ._#-]*)?([0-9]{1,6})(?:\.0+)?", label.strip(), re.IGNORECASE)
    return int(match[1]) if match else None
