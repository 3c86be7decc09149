"""What the words of a heading or of a row's label suggest. The reader knows none of this."""

import re
from collections.abc import Iterator
from functools import lru_cache

from pytest_rfmpe.core.numerals import plain
from pytest_rfmpe.core.quantities import POWER_UNITS
from pytest_rfmpe.tables.column_roles import Heading, classify
from pytest_rfmpe.tables.vocabulary import EIRP_OR_ERP


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


POWER = _words(
    "power powers pwr tuneup txpower pout po output conducted eirp erp trp target nominal typ typical max maximum "
    "leistung sendeleistung puissance potencia potenza plimit pmax"
)
_BOUNDS = _words("max maximum typ typical nominal output")
STATED = _words("tuneup max maximum upper target nominal rated declared pmax")
MAXIMUM = _words("max maximum upper limit pmax")
MINIMUM = _words("min minimum lower lowest")
LIMIT = _words("limit limits threshold thresholds pth exemption exclusion exempt permitted permissible requirement")
# A figure under one of these is no transmit power, even in dBm.
NEVER_POWER = _words(
    "rx sensitivity sens rssi receive receiver received reception input margin psd density pd spectral consumption "
    "dissipation spurious harmonic harmonics leakage noise blocking step steps ripple flatness resolution uncertainty "
    "ratio rejection suppression plot standby sleep idle iip empfindlichkeit supply"
)
# Nor is one under these, unless they only say when a power holds, as in `Power at low voltage`.
CONDITIONS = _words(
    "evm mask voltage current temperature carrier mpr reduction backoff sar off loss attenuation emission emissions "
    "saturation"
)
NO_POWER = NEVER_POWER | CONDITIONS
TOLERANCE = _words("tolerance tol ± deviation accuracy variation criteria toleranz variance")
GAIN = _words("gain g dg gewinn")
FREQUENCY = _words("frequency freq frequencies f fc uplink ul frequenz fréquence frecuencia")
OTHER_FREQUENCY = _words(
    "rx dl downlink receive receiver lo if vco intermediate crystal xtal clock cpu oscillator reference spacing offset "
    "error stability deviation drift step resolution width"
)
WIFI_MHZ = re.compile(r"24[0-8][0-9]|5[1-8][0-9][05]")
# As in `GPRS 850` or `11n 5G`, but not `802.11`.
ROUND_FREQUENCY = re.compile(r"[0-9]{3,4}(?![.0-9])|[0-9] ?G")
# They say what kind of figure a power is, and not which transmitter or mode it belongs to.
_GENERIC = (
    POWER | STATED | MAXIMUM | MINIMUM | TOLERANCE | LIMIT | _words(
        "tx rf transmit transmitter transmitting transmission transmitted avg ave av average averaged peak pk rms "
        "burst frame time based source measured meas measurement reading result results level value values the of "
        "to at in with and incl including for test tested radiated effective isotropic isotropically equivalent "
        "modulated mean tune up turn p nom dbm dbw mw w uw db watt watts unit allowed calculated calculation actual "
        "final corrected corr d duty factor antenna ant per each produce production manufacturing range spec "
        "specification lab data "
    )
)  # fmt: skip
_MAX_WORDS, _LONGEST_RUN = 40, 6
_PIECE = re.compile(r"[^\W_]+(?:[.+/][^\W_]+)*")
_TOTAL = re.compile(
    r"(?i)mimo|total|\bsum|combined|aggregate|\bcdd\b|txbf|[0-9a-d] ?[+&] ?(?:ant|chain)? ?[0-9a-d]\b|合计"
)
_ANTENNA = re.compile(
    r"(?i)(?:\b(?:ant(?:enna)?|chain|port|core|path)|天[线線])[ ._#-]*(?:[0-9]{1,2}|[a-d])(?![a-z0-9.])"
    r"|\b(?:main|aux)\b(?: ant(?:enna)?\b)?"
)


def denies_power(heading: Heading) -> bool:
    words = set(heading.words)
    # What goes into the antenna is sent.
    words -= {"input"} if words & {"antenna", "ant"} else set()
    # A phone's power with its earpiece on or off.
    words -= {"receiver"} if words & {"on", "off"} else set()
    is_sent = words & (POWER - _BOUNDS) or (heading.unit in POWER_UNITS and words & {"off", "carrier"})
    is_amount = heading.unit == "db" or (words & {"reduction", "backoff", "loss"} and heading.unit not in POWER_UNITS)
    return bool(words & NEVER_POWER or (words & CONDITIONS and (is_amount or not is_sent)))


def speaks_of_power(heading: Heading) -> bool:
    return bool(POWER & set(heading.words) or heading.unit in POWER_UNITS) and not denies_power(heading)


def runs(text: str) -> Iterator[str]:
    """The runs of a text's words, the longest first."""
    parts = re.sub(r"[_,;:()<>®™]", " ", text).split()[:_MAX_WORDS]
    for size in range(min(len(parts), _LONGEST_RUN), 0, -1):
        yield from (" ".join(parts[start : start + size]) for start in range(len(parts) - size + 1))


def is_heading(cell: str) -> bool:
    heading = classify(cell)
    return len(cell) < 120 and bool(
        heading.role
        or (heading.unit and not re.search("[0-9]", cell))
        or set(heading.words) & (POWER | GAIN | {"unit"})
    )


@lru_cache(maxsize=1024)
def variant(heading: Heading) -> str:
    """What is left of a heading once the words for any power are gone, such as `Ant 0` or `802.11b`."""
    text = re.sub(r"(?i)tune\W*up|\(note ?[0-9]*\)|[¹²³⁴-⁹]", " ", EIRP_OR_ERP.sub(" ", heading.text))
    text = _ANTENNA.sub(lambda found: re.sub(r"[ ._#-]", "", found[0]), plain(text))
    kept = (
        piece
        for piece in _PIECE.findall(text)
        if not (own := classify(piece)).words or not set(own.words) <= _GENERIC or own.channel
    )
    return " ".join(
        dict.fromkeys(
            piece for piece in kept if classify(piece).words or classify(piece).unit not in (*POWER_UNITS, "db")
        )
    )


def is_total(text: str) -> bool:
    return _TOTAL.search(text) is not None


def antenna_in(text: str) -> tuple[str | None, str]:
    """The antenna that a variant names, and the rest of it."""
    if is_total(text):
        rest = re.sub(r"(?i)\b(?:mimo|total|sum|combined)\b|\S*[+&]\S*", " ", _ANTENNA.sub(" ", text))
        return "mimo", " ".join(rest.split())
    if found := _ANTENNA.search(text):
        return found[0], " ".join(_ANTENNA.sub(" ", text).split())
    return None, text
