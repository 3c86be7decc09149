"""What the words of a heading or of a row's label suggest to `rfmpe init`.

The gate never imports this, so a word added here cannot change a verdict.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from pytest_rfmpe import words
from pytest_rfmpe.core.numerals import plain
from pytest_rfmpe.core.quantities import POWER_UNITS
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables import prose
from pytest_rfmpe.tables.column_roles import Heading, classify
from pytest_rfmpe.tables.vocabulary import EIRP_OR_ERP
from pytest_rfmpe.words import word_set

POWER = (
    words.POWER_HEADINGS
    | words.POWER_IN_OTHER_LANGUAGES
    | words.RADIATED_POWER
    | words.TARGET
    | words.MAXIMUM
    | word_set("powers po trp sendeleistung plimit pmax")
)
# These head a power when they stand alone, but `Max current` and `Output voltage` do not.
_WEAK_POWER = words.MAXIMUM | word_set("typ typical nominal output")
# The maker states a power under one of these, as opposed to a lab that measured it.
DECLARED = words.MAXIMUM | word_set("tuneup upper target nominal rated declared pmax")
MAXIMUM = words.MAXIMUM | word_set("upper limit pmax")
MINIMUM = words.MINIMUM | word_set("lower lowest")
LIMIT = word_set("limit limits threshold thresholds pth exemption exclusion exempt permitted permissible requirement")
# A power under one of these is already averaged over its time slots.
TIME_AVERAGED = word_set("frame time")
# A figure under one of these is not a transmit power, even in dBm.
NEVER_POWER = words.RECEIVING | word_set(
    "sens received reception input margin psd density pd spectral consumption dissipation spurious harmonic harmonics "
    "leakage noise blocking step steps ripple flatness resolution uncertainty ratio rejection suppression plot standby "
    "sleep idle iip empfindlichkeit supply"
)
# Nor is one under these, unless they only say when a power holds, as in `Power at low voltage`.
CONDITIONS = word_set(
    "evm mask voltage current temperature carrier mpr reduction backoff sar off loss attenuation emission emissions "
    "saturation"
)
NO_POWER = NEVER_POWER | CONDITIONS
TOLERANCE = words.TOLERANCE | word_set("deviation accuracy variation criteria toleranz variance")
GAIN = word_set("gain g dg gewinn")
FREQUENCY = word_set("frequency freq frequencies f fc uplink ul frequenz fréquence frecuencia")
# A frequency under one of these is not the one that is sent on.
OTHER_FREQUENCY = word_set(
    "rx dl downlink receive receiver lo if vco intermediate crystal xtal clock cpu oscillator reference spacing offset "
    "error stability deviation drift step resolution width"
)
WIFI_MHZ = re.compile(r"24[0-8][0-9]|5[1-8][0-9][05]")
# As in `GPRS 850` or `11n 5G`, but not `802.11`.
ROUND_FREQUENCY = re.compile(r"[0-9]{3,4}(?![.0-9])|[0-9] ?G")
# They say what kind of figure a power is, and not which transmitter or mode it belongs to.
_GENERIC = (
    POWER | DECLARED | MAXIMUM | MINIMUM | TOLERANCE | LIMIT | word_set(
        "tx rf transmit transmitter transmitting transmission transmitted avg ave av average averaged peak pk rms "
        "burst frame time based source measured meas measurement reading result results level value values the of "
        "to at in with and incl including for test tested radiated effective isotropic isotropically equivalent "
        "modulated mean tune up turn p nom dbm dbw mw w uw db watt watts unit allowed calculated calculation actual "
        "final corrected corr d duty factor antenna ant per each produce production manufacturing range spec "
        "specification lab data "
    )
)  # fmt: skip
_MAX_WORDS, _LONGEST_PHRASE = 40, 6
_PIECE = re.compile(r"[^\W_]+(?:[.+/][^\W_]+)*")
_ALL_CHAINS = re.compile(
    r"(?i)mimo|total|\bsum|combined|aggregate|\bcdd\b|txbf|[0-9a-d] ?[+&] ?(?:ant|chain)? ?[0-9a-d]\b|合计"
)
_ANTENNA = re.compile(
    r"(?i)(?:\b(?:ant(?:enna)?|chain|port|core|path)|天[线線])[ ._#-]*(?:[0-9]{1,2}|[a-d])(?![a-z0-9.])"
    r"|\b(?:main|aux)\b(?: ant(?:enna)?\b)?"
)


def denies_power(heading: Heading) -> bool:
    """Return whether a heading shows that its figures are not transmit powers, as `RX sensitivity (dBm)` does."""
    never = set(NEVER_POWER)
    if heading.has({"antenna", "ant"}):  # What goes into the antenna is sent.
        never.remove("input")
    if heading.has({"on", "off"}):  # This is a phone's power with its earpiece on or off.
        never.remove("receiver")
    has_power_unit = heading.unit in POWER_UNITS
    is_sent = heading.has(POWER - _WEAK_POWER) or (has_power_unit and heading.has({"off", "carrier"}))
    is_difference = heading.unit == "db" or (heading.has({"reduction", "backoff", "loss"}) and not has_power_unit)
    return heading.has(never) or (heading.has(CONDITIONS) and (is_difference or not is_sent))


def speaks_of_power(heading: Heading) -> bool:
    """Return whether a heading's words or unit suggest transmit powers, and nothing in it denies that."""
    return (heading.has(POWER) or heading.unit in POWER_UNITS) and not denies_power(heading)


def is_heading(cell: str) -> bool:
    """Return whether a cell could head a column: it has a role, a unit with no figure, or a word such as `gain`."""
    heading = classify(cell)
    has_bare_unit = heading.unit and not re.search("[0-9]", cell)
    return len(cell) < 120 and bool(heading.role or has_bare_unit or heading.has(POWER | GAIN | {"unit", "ratio"}))


def names_transmitter(text: str) -> bool:
    """Return whether a text names a technology, a band or a mode."""
    return bool(bands.technology(text) or bands.named(text) or prose.is_mode(text))


def phrases(text: str) -> Iterator[str]:
    """Yield each run of neighbouring words in a text, the longest first."""
    parts = re.sub(r"[_,;:()<>®™]", " ", text).split()[:_MAX_WORDS]
    for size in range(min(len(parts), _LONGEST_PHRASE), 0, -1):
        yield from (" ".join(parts[start : start + size]) for start in range(len(parts) - size + 1))


def _is_generic(piece: str) -> bool:
    """Return whether one word of a heading could stand over any power, as `Max` and `dBm` can."""
    heading = classify(piece)
    if not heading.words:
        return heading.unit in (*POWER_UNITS, "db")
    return set(heading.words) <= _GENERIC and not heading.channel


@lru_cache(maxsize=1024)
def variant(heading: Heading) -> str:
    """Return what tells a column of powers from others: `Max power Ant 0 (dBm)` gives `Ant0`."""
    text = re.sub(r"(?i)tune\W*up|\(note ?[0-9]*\)|[¹²³⁴-⁹]", " ", EIRP_OR_ERP.sub(" ", heading.text))
    text = _ANTENNA.sub(lambda match: re.sub(r"[ ._#-]", "", match[0]), plain(text))
    return " ".join(dict.fromkeys(piece for piece in _PIECE.findall(text) if not _is_generic(piece)))


def names_all_chains(text: str) -> bool:
    """Return whether a text names several chains together, as `MIMO`, `Total` and `Ant 0+1` do."""
    return _ALL_CHAINS.search(text) is not None


def split_antenna(text: str) -> tuple[str | None, str]:
    """Return the antenna that a variant names, which is `mimo` for all chains together, and the rest of it."""
    if names_all_chains(text):
        rest = re.sub(r"(?i)\b(?:mimo|total|sum|combined)\b|\S*[+&]\S*", " ", _ANTENNA.sub(" ", text))
        return "mimo", " ".join(rest.split())
    if match := _ANTENNA.search(text):
        return match[0], " ".join(_ANTENNA.sub(" ", text).split())
    return None, text
