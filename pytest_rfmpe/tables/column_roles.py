"""What a column's heading says about it.

A heading is recognised only if every word of it is known. "PA gain" and "Min power" thus stay unread, and the
user is asked, where a search for keywords would take them for the antenna gain and the tune-up power.
"""

import re
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.numerals import plain
from pytest_rfmpe.core.quantities import CENTIMETRES, GAIN_UNITS, MEGAHERTZ, POWER_UNITS
from pytest_rfmpe.core.spans import Span

ROLES = (
    "band", "mode", "frequency", "channel", "power", "eirp", "erp", "tolerance", "measured", "antenna", "gain", "duty",
    "distance",
)  # fmt: skip
KEY_ROLES = ("band", "mode", "frequency", "channel", "antenna")
POWER_ROLES = ("power", "eirp", "erp")
# A column in one of these units could change a verdict, so it may not go unread in silence.
WEIGHTY_UNITS = (*POWER_UNITS, "db", "dbi", "dbd", *CENTIMETRES)

UNITS = (*WEIGHTY_UNITS, *MEGAHERTZ, "numeric", "%")
_UNIT_SPELLINGS = {"linear": "numeric", "num": "numeric", "percent": "%", "pct": "%", "inch": "in", "inches": "in"}
_UNIT_SPELLINGS |= {"watt": "w", "watts": "w", "milliwatts": "mw", "feet": "ft", "meters": "m", "metres": "m"}
_COMPOUND_UNIT = re.compile(r"\b(?:[mu]?w|dbm|dbuv|v|a) ?/ ?(?:c?m|k?g|[0-9]* ?[km]?hz)")
_SPELLINGS = (
    (re.compile(r"\+ ?/? ?-"), "±"),
    (re.compile(r"tune[ _-]*up"), " tuneup "),
    (re.compile(r"(?<![a-z])e[. ]?i[. ]?r[. ]?p(?![a-z])"), " eirp "),
    (re.compile(r"(?<![a-z])e\. ?r\. ?p(?![a-z])"), " erp "),
    (re.compile(r"\b(?:per|each)[ _-]*ant(?:enna)?\b"), " per chain "),
)
# Simplified and traditional. Of two that start alike, the longer stands first.
_CHINESE = {
    "(?:等效|有效)全向[辐輻]射功率": "eirp", "(?:等效|有效)[辐輻]射功率": "erp", "[辐輻]射": "radiated",
    "[频頻][段带帶]|波段": "band", "[带帶][宽寬]|[频頻][宽寬]": "bandwidth", "[频頻][率点點]": "frequency",
    "[范範][围圍]": "range", "信道|[频頻]道|通道": "channel", "模式": "mode", "[调調][制變](?:方式)?": "modulation",
    "(?:数据|數據)?速率": "rate", "[协協][议議]": "protocol", "[标標][准準]": "standard", "制式": "technology",
    "功率": "power", "[发發][射送]": "tx", "接收": "rx", "[灵靈]敏度": "sensitivity", "[输輸]出": "output",
    "[传傳][导導]": "conducted", "射[频頻]": "rf", "最[大高]值?": "max", "最[小低]值?": "min", "典型值?": "typical",
    "目[标標]值?": "target", "[标標][称稱]值?": "nominal", "[额額]定": "rated", "平均值?": "average", "峰值": "peak",
    "上限": "upper limit", "限值": "limit", "[容公误誤偏]差": "tolerance",
    "(?:[实實][测測]|[测測][量试試])值?": "measured", "天[线線]": "antenna", "增益": "gain", "[占佔]空比": "duty",
    "距[离離]": "distance", "工作": "operating", "[单單]位": "unit", "密度": "density", "[参參][数數]": "parameter",
    "[条條]件": "condition", "[备備][注註]": "remark", "[结結][果论論]": "result", "序[号號]": "no",
    "型[号號]": "model", "地[区區]|[区區]域": "region",
}  # fmt: skip
_BRACKETED = re.compile(r"[(\[] ?([a-z]+) ?[)\]]")
# Such as `x10` and `(0.25 dBm)`: the cells below would not mean what they say.
_SCALE = re.compile(r"(?<![a-z0-9])[x×*] ?[0-9]|[(\[] ?[0-9][0-9./]* ?(?:db|[mu]?w)")
_FOOTNOTE = re.compile(r"(?<![^a-z]m)(?<!cm)[¹²³⁰-⁾]+|(?i:\(note ?[0-9]{0,2}\))")
_WORD = re.compile(r"[^\W\d_]+|[0-9]+|[%±]")
_CHANNEL = re.compile(r"(?:ch|chan|channel)[ ._#-]*([0-9]{1,3})(?![0-9])")
_FREQUENCY = re.compile(r"[0-9][0-9., ]*(?:(?:[kmg]hz)? ?(?:-|~|to) ?[0-9][0-9., ]*)?\(?[kmg]hz\)?")

_TARGET = {"target", "nominal", "typical", "typ", "nom"}
_POWER = {"power", "pwr", "tuneup", "txpower", "pout", "output", "conducted"} | _TARGET
_MAXIMUM = {"max", "maximum"}
_PER_CHAIN = {"per", "each", "chain", "port"}
_OF_POWER = {"tx", "rf", "transmit", "avg", "average", "peak", "rated", "limit", "upper", "total", "burst", "declared"}
_OF_POWER |= _POWER | _MAXIMUM | _PER_CHAIN | {"level", "value", "the"}
_OF_RADIATED = (_OF_POWER | {"radiated"}) - _PER_CHAIN - {"conducted", "limit"}
_OF_SLOT = _OF_POWER | {"at", "frequency", "freq"}
# A column headed `1.4 MHz` is a channel's width far more often than its frequency, where the limit is 90 times higher.
_BANDWIDTHS_MHZ = (0.125, 0.25, 0.5, 1, 1.4, 2, 3, 4, 5, 8, 10, 15, 16, 20, 25, 30, 40, 50, 60, 80, 100, 160, 320)
_TOLERANCE = {"tolerance", "tol", "±"}
_EDGES = {"from", "to", "low", "lower", "high", "upper", "start", "stop", "end", "min", "max"}
_QUALIFIERS = {"eirp", "erp", "radiated", "min", "minimum", "pa", "amplifier", "rx", "measured", "setting", "±"}
_QUALIFIERS |= _TARGET | _PER_CHAIN
_NAMING = {"name", "no", "number", "nr", "id", "type", "test", "operating", "tx", "rf"}

# A role, the words of which its heading has one, the other words that it may have, and its units.
_VOCABULARY: tuple[tuple[str, set[str], set[str], tuple[str, ...]], ...] = (
    ("tolerance", _TOLERANCE, {"power", "tuneup", "upper", "max", "tx", "output", "production"}, ("db", "%")),
    ("tolerance", _TOLERANCE, {"upper"}, ("dbm",)),
    ("measured", {"measured", "meas", "measurement", "reading"}, _OF_POWER - _TARGET, POWER_UNITS),
    ("power", _POWER, _OF_POWER | _TOLERANCE | {"incl", "including", "with", "and"}, POWER_UNITS),
    ("eirp", {"eirp"}, _OF_RADIATED, POWER_UNITS),
    ("erp", {"erp"}, _OF_RADIATED, POWER_UNITS),
    ("gain", {"gain"}, {"antenna", "ant", "peak", "directional", "tx"} | _MAXIMUM, (*GAIN_UNITS, "db")),
    ("duty", {"duty", "dutycycle"}, {"cycle", "factor", "ratio", "tx"} | _MAXIMUM, ("%", "db")),
    ("distance", {"distance", "separation", "dist"}, {"evaluation", "test", "min", "minimum"}, tuple(CENTIMETRES)),
    ("band", {"band", "bands", "subband"}, _NAMING | {"sub", "frequency", "freq", "lte", "nr", "wifi"}, ()),
    (
        "frequency",
        {"frequency", "freq", "f", "frequencies", "uplink"},
        {"range", "band", "channel", "ch", "center", "centre", "carrier", "ul", "tx", "test", "operating"},
        tuple(MEGAHERTZ),
    ),
    ("band", {"band"}, set(), tuple(MEGAHERTZ)),
    ("channel", {"channel", "ch", "chan"}, _NAMING, ()),
    ("antenna", {"antenna", "ant", "chain"}, {"name", "no", "number", "id", "port", "tx"}, ()),
    ("mode", {"mode", "modes"}, _NAMING | {"modulation", "operation", "wifi"}, ()),
    ("mode", {"modulation"}, _NAMING | {"scheme"}, ()),
    ("mode", {"rate", "protocol", "standard"}, {"data"}, ()),
)


class Heading(NamedTuple):
    text: str
    words: tuple[str, ...]
    unit: str | None
    role: str | None
    # Of several columns that could name the mode, the lowest rank does.
    rank: int = 0
    # In the wide layout, the frequency or the channel number that a column of powers stands for.
    channel: Span | int | None = None
    # In a header of several rows, its text in each.
    parts: tuple[str, ...] = ()

    @property
    def radiated(self) -> str | None:
        """The form that its words give a power. `ERP/EIRP` is taken for the one that radiates more."""
        return next((word for word in ("erp", "eirp", "radiated", "trp") if word in self.words), None)

    @property
    def includes_tolerance(self) -> bool:
        words = set(self.words)
        return bool(words & {"incl", "including"} or ("tuneup" in words and words & (_MAXIMUM | {"limit", "upper"})))

    @property
    def unit_is_open(self) -> bool:
        """Whether `units` may give it one. Labs write dB for dBm, and `40 MHz`, `11M` or `M` only names a column."""
        if self.text.strip() == "M":
            return True
        return self.unit in (None, "db") or (self.unit in (*MEGAHERTZ, "m") and any(map(str.isdigit, self.words)))

    @property
    def names_band(self) -> bool:
        return re.search(r"(?i)(?<![0-9.])[0-9](?:\.[0-9])? ?ghz", self.text) is not None

    @property
    def is_target(self) -> bool:
        return not _TARGET.isdisjoint(self.words)

    @property
    def is_per_chain(self) -> bool:
        return not {"chain", "port"}.isdisjoint(self.words)

    @property
    def states_scale(self) -> bool:
        return _SCALE.search(plain(self.text).lower()) is not None

    @property
    def might_matter(self) -> bool:
        """Whether a verdict could be wrong if this column went unread."""
        words = set(self.words)
        if self.unit in WEIGHTY_UNITS or words & _TOLERANCE or (words and words <= _MAXIMUM):
            return True
        is_edge = self.unit in MEGAHERTZ and words & _EDGES and words <= _EDGES | {"f", "freq", "frequency", "edge"}
        is_misspelt = (
            len(words) == 1
            and not words & {*ROLES, "model", "models"}
            and get_close_matches(self.words[0], ROLES, 1, 0.85)
        )
        return bool(is_edge or is_misspelt)

    def qualifies(self, below: "Heading") -> bool:
        """Whether this text, above a column, changes what it is, as `EIRP` does above `Power (dBm)`."""
        return below.role not in KEY_ROLES and not _QUALIFIERS.isdisjoint(self.words)

    @property
    def is_unit_only(self) -> bool:
        return self.unit is not None and not self.words


def canonical(text: str) -> str:
    """A heading for comparing with the manifest's `columns` and `ignore`."""
    return "".join(plain(text).casefold().split())


def _words_and_unit(text: str) -> tuple[tuple[str, ...], str | None]:
    for spelling, word in _SPELLINGS:
        text = spelling.sub(word, text)
    if compound := _COMPOUND_UNIT.search(text):
        return tuple(_WORD.findall(text[: compound.start()])), compound[0]
    words = [_UNIT_SPELLINGS.get(word, word) for word in _WORD.findall(text)]
    # `in`, `m` and `w` are also ordinary words, and units only at the end or in brackets.
    placed = {_UNIT_SPELLINGS.get(word, word) for word in (*words[-1:], *_BRACKETED.findall(text))}
    units = [word for word in words if word in UNITS and (word not in ("in", "m", "w") or word in placed)]
    units = [unit for unit in units if unit not in MEGAHERTZ] or units
    if len(set(units)) != 1:
        return tuple(words), next((unit for unit in units if unit in WEIGHTY_UNITS), None)
    return tuple(word for word in words if word not in (units[0], "in")), units[0]


def _slot(text: str) -> tuple[Span | int | None, str]:
    """The frequency or channel in a heading, and the rest of it."""
    if frequency := _FREQUENCY.search(_CHANNEL.sub(lambda found: "_" * len(found[0]), text)):
        try:
            span = quantities.span(frequency[0].replace("(", " ").replace(")", ""))
        except InputError:
            return None, text
        return span, _CHANNEL.sub(" ", text[: frequency.start()] + " " + text[frequency.end() :])
    if channel := _CHANNEL.search(text):
        return int(channel[1]), text[: channel.start()] + " " + text[channel.end() :]
    return None, text


@lru_cache(maxsize=4096)
def classify(text: str) -> Heading:
    # camelCase parts words, except inside a unit such as dBm or mW.
    lowered = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", plain(_FOOTNOTE.sub("", text[:200]))).lower()
    if not lowered.isascii():
        for chinese, english in _CHINESE.items():
            lowered = re.sub(chinese, f" {english} ", lowered)
    lowered = re.sub(r"\bd b(?=[mwid]?\b)", "db", lowered)
    slot, rest = _slot(lowered)
    words, unit = _words_and_unit(rest)
    is_bandwidth = isinstance(slot, Span) and slot.low_mhz == slot.high_mhz and slot.low_mhz in _BANDWIDTHS_MHZ
    if slot is not None and not is_bandwidth and set(words) <= _OF_SLOT and unit in (None, *POWER_UNITS):
        return Heading(text, words, unit, "channel_column", channel=slot)
    words, unit = _words_and_unit(lowered)
    found = set(words)
    for rank, (role, core, others, units) in enumerate(_VOCABULARY):
        if found & core and found <= core | others and (unit is None or unit in units):
            return Heading(text, words, unit, role, rank)
    is_power = found and found <= _MAXIMUM | {"tx"} and unit in POWER_UNITS
    return Heading(text, words, unit, "power" if is_power else None)
