"""Columns that say nothing about the power, and which of them tell one row from another."""

import re

from pytest_rfmpe.core.quantities import MEGAHERTZ
from pytest_rfmpe.tables.column_roles import Heading

_OTHER_UNIT = re.compile(r"(?i)[(\[] ?(?:[muµ]?[avs]|°?c|hz|ppm|k?g|[km]?bps|[km]b/s|ohms?) ?[)\]]")


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Their figures set a row apart, as a region's name does.
_SETTINGS = _words(
    "bandwidth bw width rb rbs ru tone tones rate mbps kbps mcs nss stream streams slot slots timeslots sf spreading "
    "scs dr subtest class category cat model sku variant product region country hw hardware board dsi state temp "
    "temperature voltage vcc vdd"
)
# They change when the power does, or for no reason that a record should know of.
_REMARKS = _words(
    "note notes remark remarks comment comments result results verdict pass status compliance conclusion date "
    "updated changed author owner by rev revision reference ref source ticket unnamed"
)
_STATES = _words("low high hot cold normal extreme")
_OTHER_FIGURES = _words(
    "no nr number num index idx id item row line sn serial sample order count qty quantity year version page "
    "channel channels ch arfcn earfcn uarfcn frequency freq downlink dl rx sensitivity evm density pd mpe sar ratio "
    "current mpr backoff reduction price plot antennas chains phy code pin gpio mass weight humidity time"
)


def is_remark(heading: Heading) -> bool:
    return not _REMARKS.isdisjoint(heading.words)


def is_setting(heading: Heading) -> bool:
    return not _SETTINGS.isdisjoint(heading.words)


def is_bandwidth(heading: Heading) -> bool:
    return not {"bandwidth", "bandwidths", "bw", "width"}.isdisjoint(heading.words)


def is_unit(heading: Heading) -> bool:
    return set(heading.words) in ({"unit"}, {"units"})


def is_received(heading: Heading) -> bool:
    return not {"rx", "sensitivity", "sens", "rssi", "receive", "receiver"}.isdisjoint(heading.words)


def is_no_tolerance(heading: Heading) -> bool:
    """Whether its figures matter only where they are above the power."""
    return not {"limit", "limits", "threshold", "setting", "min", "minimum", "result", "results"}.isdisjoint(
        heading.words
    )


def has_harmless_figures(heading: Heading) -> bool:
    """Whether the heading tells that bare numbers below it are neither powers nor tolerances."""
    words = set(heading.words)
    if words & {"power", "pwr", "tuneup", "boost", "mimo"} and not words & {"density", "class", "reduction"}:
        return False
    if words & {"variation", "deviation", "accuracy", "spread", "offset"} and not words & (_SETTINGS | _OTHER_FIGURES):
        return False
    # `MCS` heads the numbers of rates, and `MCS0` the powers at one of them.
    is_value = any(word.isdigit() or len(word) == 1 or word in _STATES for word in words) and "(" not in heading.text
    if is_value and (words & (_SETTINGS | {"sample", "chains", "antennas"}) or heading.unit in MEGAHERTZ):
        return False
    # `CH 128` heads the powers of that channel.
    if words & {"ch", "channel"} and any(word.isdigit() or word in ("low", "mid", "high") for word in words):
        return False
    if is_no_tolerance(heading) and not (heading.unit or words & (_SETTINGS | _OTHER_FIGURES)):
        return False
    # Alone, `Type` is often `Typ` misspelt.
    if "type" in words:
        return len(words) > 1
    # `Rev B` may well head the powers of that revision.
    if words & {"rev", "revision"} and len(words) > 1 and not words & _OTHER_FIGURES:
        return False
    return bool(
        heading.unit
        or _OTHER_UNIT.search(heading.text)
        or heading.text == "#"
        or words & (_SETTINGS | _REMARKS | _OTHER_FIGURES)
    )
