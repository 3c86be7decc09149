"""What the name of a mode says about the width of its emission."""

import re
from functools import lru_cache
from typing import NamedTuple

from pytest_rfmpe.rules.bands.channels import WIFI_CHANNEL_MHZ

# The nominal width of a resource unit of 802.11ax and 802.11be, by its count of tones.
_UNIT_MHZ = {
    "26": 2.0, "52": 4.0, "106": 8.0, "242": 20.0, "484": 40.0, "996": 80.0,
    "2x996": 160.0, "996x2": 160.0, "3x996": 240.0, "996x3": 240.0, "4x996": 320.0, "996x4": 320.0,
}  # fmt: skip
_TONES = "(?:[234]x996|996x[234]|996|484|242|106|52|26)"
_WIDTH = "(?:20|40|80|160|320)"
# An id has a dash for each slash, space or bracket, so `HT20/40` comes as `ht20-40`.
_WIDTHS = rf"{_WIDTH}(?:[_-]{_WIDTH}(?![0-9a-z.]))*(?![0-9])"
_UNITS = rf"{_TONES}(?:[_-]{_TONES}(?![0-9.]))*(?![0-9])"
_AMENDMENT = "(?:a[cx]|be|[ag]?n)"

_CHANNEL = re.compile(
    rf"(?<![a-z])(?:{_AMENDMENT}?(?:v?ht|he|eht)(?:[_-]?su)?|bw|a[cx]|be|(?<=11)[_-]?[ag]?n)[_-]?({_WIDTHS})"
    rf"|(?<![0-9.])((?:5|10)|{_WIDTHS})[_-]?mhz"
)
_RESOURCE_UNIT = re.compile(rf"(?<![a-z])m?ru[_-]?({_UNITS})|(?<![0-9.])({_UNITS})[_-]?(?:tones?|t|ru)(?![a-z])")
# Far quicker than the two patterns above, which cannot match without it.
_MAY_NAME_A_WIDTH = re.compile("ht|he|bw|a[cx]|be|n[_-]?[0-9]|mhz|ru|[0-9][_-]?t")
# These amendments have only channels of 20 MHz.
_LEGACY = re.compile(r"(?<![0-9])11[abg](?![a-z])")
# Words for a part of a channel, which leave its size open.
_PART_OF_CHANNEL = re.compile(r"(?<![a-z])(?:m?ru|ofdma|tb|tones?|partial)(?![a-z])")


class NamedWidths(NamedTuple):
    """The widths in a mode's name."""

    narrowest_mhz: float
    widest_mhz: float
    # That of the smallest resource unit, if it names any.
    unit_mhz: float | None


def _listed(pattern: re.Pattern[str], mode: str) -> list[str]:
    """Return each item of the lists that a pattern captures in a mode's id."""
    return [item for match in pattern.finditer(mode) for item in re.split("[_-]", match[1] or match[2])]


@lru_cache(maxsize=4096)
def named_widths(mode: str) -> NamedWidths | None:
    """Return the widths that a mode's id names, or None. `he80-ru26` names 2 and 80 MHz.

    A name such as `11a-ht40` or `he80-ofdma` also stands for narrower emissions, so it earns no more than 20 MHz.
    """
    if not _MAY_NAME_A_WIDTH.search(mode):
        return None
    units_mhz = [_UNIT_MHZ[tones] for tones in _listed(_RESOURCE_UNIT, mode)]
    widths_mhz = [*map(float, _listed(_CHANNEL, mode)), *units_mhz]
    if not widths_mhz:
        return None
    may_be_narrower = _LEGACY.search(mode) or (not units_mhz and _PART_OF_CHANNEL.search(mode))
    narrowest_mhz = min(*widths_mhz, WIFI_CHANNEL_MHZ) if may_be_narrower else min(widths_mhz)
    return NamedWidths(narrowest_mhz, max(widths_mhz), min(units_mhz, default=None))
