"""The words that the table reader knows in headings. Each of them can change a verdict.

`rfmpe init` knows more, in guess/tables/vocabulary.py. A word that only helps it guess belongs there.
"""

import re
from collections.abc import Collection, Set
from typing import NamedTuple

from pytest_rfmpe import words
from pytest_rfmpe.core.quantities import CENTIMETRES, GAIN_UNITS, MEGAHERTZ, POWER_UNITS
from pytest_rfmpe.words import word_set

_EIRP = r"e[. ]?i[. ]?r[. ]?p|(?:equivalent|effective)[ -]isotropic(?:ally)?[ -]radiated[ -]power"
_ERP = r"e(?:\. ?)?r(?:\. ?)?p|(?:equivalent|effective)[ -]radiated[ -]power"
# Every spelling of EIRP and ERP, for headings, cells, titles and notes alike. A match's `lastgroup` says which it is.
EIRP_OR_ERP = re.compile(
    rf"(?P<eirp>(?<![a-z])(?:{_EIRP})(?![a-z])|[等有]效(?:全向|各向同性)[辐輻]射功率)"
    rf"|(?P<erp>(?<![a-z])(?:{_ERP})(?![a-z])|[等有]效[辐輻]射功率)",
    re.IGNORECASE,
)

# Simplified and traditional. Of two that start alike, the longer stands first.
CHINESE = {
    "[辐輻]射": "radiated",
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

UNIT_SPELLINGS = {
    "linear": "numeric", "num": "numeric", "percent": "%", "pct": "%", "inch": "in", "inches": "in", "watt": "w",
    "watts": "w", "milliwatts": "mw", "feet": "ft", "meters": "m", "metres": "m",
}  # fmt: skip

TARGET = words.TARGET | {"nom"}
_POWER = words.POWER_HEADINGS | TARGET
_PER_CHAIN = word_set("per each chain port")
_BESIDE_POWER = (
    _POWER
    | _PER_CHAIN
    | words.MAXIMUM
    | word_set("tx rf transmit avg average peak rated limit upper total burst declared level value the")
)
_BESIDE_RADIATED = (_BESIDE_POWER | {"radiated"}) - _PER_CHAIN - {"conducted", "limit"}
_BESIDE_NAME = word_set("name no number nr id type test operating tx rf")
# What may stand beside the channel or frequency in a heading such as `Max power at 2412 MHz`.
BESIDE_CHANNEL = _BESIDE_POWER | word_set("at frequency freq")
# Above a column, one of these changes what it holds, as `EIRP` does above `Power (dBm)`.
QUALIFIERS = (
    TARGET | _PER_CHAIN | words.RADIATED_POWER | words.MINIMUM | word_set("radiated pa amplifier rx measured setting ±")
)
RANGE_ENDS = word_set("from to low lower high upper start stop end min max")


class RolePattern(NamedTuple):
    """One way to head a column of a role."""

    role: str
    # The heading has at least one of these words.
    needs: Set[str]
    # Each of its other words is one of these.
    allows: Set[str]
    units: Collection[str] = ()


# The first pattern that fits a heading gives its role. Of two columns with one role, the earlier pattern wins.
ROLE_PATTERNS = (
    RolePattern("tolerance", words.TOLERANCE, word_set("power tuneup upper max tx output production"), ("db", "%")),
    RolePattern("tolerance", words.TOLERANCE, {"upper"}, ("dbm",)),
    RolePattern("measured", word_set("measured meas measurement reading"), _BESIDE_POWER - TARGET, POWER_UNITS),
    RolePattern("power", _POWER, _BESIDE_POWER | words.TOLERANCE | word_set("incl including with and"), POWER_UNITS),
    RolePattern("eirp", {"eirp"}, _BESIDE_RADIATED, POWER_UNITS),
    RolePattern("erp", {"erp"}, _BESIDE_RADIATED, POWER_UNITS),
    RolePattern("gain", {"gain"}, words.MAXIMUM | word_set("antenna ant peak directional tx"), (*GAIN_UNITS, "db")),
    RolePattern("duty", {"duty", "dutycycle"}, words.MAXIMUM | word_set("cycle factor ratio tx"), ("%", "db")),
    RolePattern("distance", word_set("distance separation dist"), words.MINIMUM | {"evaluation", "test"}, CENTIMETRES),
    RolePattern("band", word_set("band bands subband"), _BESIDE_NAME | word_set("sub frequency freq lte nr wifi")),
    RolePattern(
        "frequency",
        word_set("frequency freq f frequencies uplink"),
        word_set("range band channel ch center centre carrier ul tx test operating"),
        MEGAHERTZ,
    ),
    RolePattern("band", {"band"}, set(), MEGAHERTZ),
    RolePattern("channel", word_set("channel ch chan"), _BESIDE_NAME),
    RolePattern("antenna", word_set("antenna ant chain"), word_set("name no number id port tx")),
    RolePattern("mode", {"mode", "modes"}, _BESIDE_NAME | word_set("modulation operation wifi")),
    RolePattern("mode", {"modulation"}, _BESIDE_NAME | {"scheme"}),
    RolePattern("mode", word_set("rate protocol standard"), {"data"}),
)

# The rest describe columns that have no role.
# Figures under these tell one row from another, as a region's name does.
SETTINGS = word_set(
    "bandwidth bw width rb rbs ru tone tones rate mbps kbps mcs nss stream streams slot slots timeslots sf spreading "
    "scs dr subtest class category cat model sku variant product region country hw hardware board dsi state temp "
    "temperature voltage vcc vdd"
)
# Cells under these comment on a row, and do not identify it.
REMARKS = word_set(
    "note notes remark remarks comment comments result results verdict pass status compliance conclusion date "
    "updated changed author owner by rev revision reference ref source ticket unnamed"
)
# Figures under these count or measure something other than a power.
OTHER_FIGURES = word_set(
    "no nr number num index idx id item row line sn serial sample order count qty quantity year version page "
    "channel channels ch arfcn earfcn uarfcn frequency freq downlink dl rx sensitivity evm density pd mpe sar ratio "
    "current mpr backoff reduction price plot antennas chains phy code pin gpio mass weight humidity time"
)
# Figures under these may be powers, but are never an amount to add to the power.
BOUNDS = words.MINIMUM | word_set("limit limits threshold setting result results")
BANDWIDTH = word_set("bandwidth bandwidths bw width")
RECEIVING = words.RECEIVING | {"sens"}
TEST_CONDITIONS = word_set("low high hot cold normal extreme")
SPREAD = word_set("variation deviation accuracy spread offset")
RAISED_POWER = words.POWER | word_set("tuneup boost mimo")
# A figure under one of these shows that something is sent, whatever the maximum says.
SENT = TARGET | words.MINIMUM | {"measured"}
