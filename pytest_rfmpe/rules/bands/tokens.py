"""Splits the name of a band into tokens: technologies, numbers, frequencies, separators and qualifiers."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache
from typing import Literal, NamedTuple

Technology = Literal["gsm", "wcdma", "cdma", "lte", "nr", "wifi", "bluetooth", "802.15.4", "lora"]
CELLULAR: frozenset[Technology] = frozenset({"gsm", "wcdma", "cdma", "lte", "nr"})
MAX_LENGTH = 300

# These are removed first, because NFKC would make digits of superscripts and turn `B7¹` into band 71.
_FOOTNOTE_MARKS = re.compile("[*†‡®™\u00b2\u00b3\u00b9\u2070-\u207e\u2460-\u2473]+")
# Patterns to replace, in this order, so that the kinds of token below need only one spelling of each thing.
_SPELLINGS = {
    "低功耗[蓝藍]牙|(?:经典|經典|传统)?[蓝藍]牙(?:低功耗)?": " bluetooth ",
    "无线局域网|無線區域網路|無線lan": " wlan ",
    "[频頻][段带帶]|波段": " band ",
    "天[线線]": " ant ",
    "毫米波": " mmwave ",
    r"(?<![\w/,])([25]),([0-9])(?= ?g)": r"\1.\2",
    r"(?<![a-z])(?:ism|srd)[ _-]?([0-9]{3})(?![0-9.]| ?[-~m]| to)": r"\1 mhz",
    "^nfc$": "13.553-13.567 mhz",
    "(?<=2)[ _-]?ext(?:ended)?(?![a-z])": "e",
    "[、;&+|和及与]|(?<![a-z])(?:and|or)(?![a-z])": ",",
    "[\u2010-\u2015\u2212~至]|(?<![a-z])to(?![a-z])": "-",
    r"[\[【]": "(",
    r"[\]】]": ")",
    r"[\s_:]+|-(?=[kmg]hz)": " ",
}
# A run of letters with one of these stems, as in `WCDMABandII` or `2.4GWIFI`, is split into these pieces.
_STEMS = "lte|wcdma|umts|nr|fdd|tdd|band|wifi|wlan|bluetooth"
_PIECES = f"{_STEMS}|le|ghz|mhz|[ivx]++|[bgn]"

_FIGURE = r"[0-9]{1,6}(?:\.[0-9]{1,6})?"
# An amendment of IEEE 802.11, with or without a width: `b`, `ac`, `n40`.
_AMENDMENT = r"(?:a[cxh]?|be?|g|n)(?:-?(?:20|40|80|160|320)(?![0-9]))?"
_TECHNOLOGIES: dict[Technology, str] = {
    "gsm": "(?:[ep]-?)?gsm|e?-?gprs|edge|dcs|pcs(?=[ -]?1900)",
    "wcdma": "w-?cdma|umts|utran?|(?:dc-)?hs[du]?pa|td-?scdma|3g",
    "cdma": "cdma(?:[ -]?2000)?|(?:1x)?ev-?do|1x(?:rtt)?",
    "lte": r"lte(?:[ -]?(?:m1?|a))?|e-?utran?|4g|emtc|nb[ -]?iot|nb[12]|cat[ .-]{0,2}(?:(?:m|nb)[12]?|[0-9]+( ?bis)?)",
    "nr": "(?:5g[ -]?)?(?:nr|fr[12]|redcap)",
    # The 6 of `Wi-Fi 6` is a generation, unless it starts a frequency or a list of them.
    "wifi": r"(?:wi-?fi|wlan)(?:[ -]?[4-7](?![.0-9]| ?[ge](?![a-z])| ?ghz| ?[,/-] ?[56]))?|802\.11|rlan",
    "bluetooth": r"(?:bluetooth|bt-?le|ble|bt)(?:[ -]?v?(?:[345](?:\.[0-4])?|[26]\.[01])(?![.0-9]| ?g))?|b?[de]dr|br",
    "802.15.4": r"zigbee(?: ?3\.0)?|(?:open)?thread|(?:802\.)?15\.4",
    "lora": "lora(?:wan)?",
}
# Words that may stand in a name without changing its frequency. Any other word could change it, as `downlink` does.
_QUALIFIERS = (
    r"[fth]dd|td|hd|ca|en-?dc|n?sa|sul|ul|uplink|hpue|sub-?6g?|mmwave|rev[ .]{0,2}[0ab]|part ?[0-9]{2}[a-z]?",
    r"ism|srd|nfc(?= [0-9])|dts|dss|dfs|lpi|vlp|ieee|le|classic|low energy|coded|phy|matter",
    r"(?:in|out)door|body|head|hotspot|(?:full|reduced|normal|default)(?: power)?",
    r"(?:pc|(?:power )?class) ?[1-5](?:\.5)?(?:/[1-5])*|rel(?:ease)?[ .]?[0-9]{1,2}|r99|rmc|amr|voice|data",
    r"(?:16|64|256|1024|4096)[ -]?qam|8[ -]?d?psk|(?:(?:pi|π)/[24][ -]?|o-?)?d?[bq]psk",
    r"g?[fm]sk|ofdma?|dsss|cck|fhss|css",
    r"(?:v?ht|he|eht|bw)[ -]?(?:20|40|80|160|320)|(?:mcs|sf) ?[0-9]{1,2}(?:[/-][0-9]{1,2})*",
    r"(?:1\.4|[1235]|1[05]|[2468]0|160) ?m(?:hz)?|(?:125|250|500) ?k(?:hz)?|[0-9.]{1,4} ?[mk]bps",
    r"[1-8] ?(?:tx)?[ -]?slots?|[1-8]t[xs]|[1-8]x[1-8]|[1-8]t[1-8]r|[sm]imo|siso|cdd|tx(?:bf|[0-9])?|main|aux",
    r"(?:ant(?:enna)?|chain|port)[ .-]?(?:[0-9]{1,2}(?: ?[,/] ?[0-9])*(?![.0-9])|[a-d])?|mode|radio|module|frequency",
)
# The pattern of each kind of token. The first that fits is taken. Digits after a kind only keep the keys distinct.
_KINDS = {
    "plan": r"(?:eu|us|au|as|kr|in|ru|cn)[ -]?[4789][0-9]{2}(?:-[1-4](?![0-9])|-[4-9][0-9]{2})?(?: ?mhz)?",
    "amendments": rf"(?:802\.|(?<![.0-9b]))11 ?(?:{_AMENDMENT}|[abgn]{{2,4}})(?: ?[/,] ?{_AMENDMENT}(?![a-z0-9]))*",
    "amendments2": rf"(?:a[cx]?|[bgn])(?:/{_AMENDMENT}(?![a-z0-9]))+",
    "range": rf"(?:[0-9]{{2,6}}(?:\.[0-9]+)?|[0-9]\.[0-9]+) ?(?:[kmg]hz)? ?- ?{_FIGURE} ?[kmg]hz",
    "qualifier": f"(?!(?:(?<=b)|(?<=band ))[0-9])(?:{'|'.join(_QUALIFIERS)})",
    **{f"technology{index}": pattern for index, pattern in enumerate(_TECHNOLOGIES.values())},
    "unii": "u?[ -]?nii",
    "marker": "band class|bands?|bc|b",
    "nr": "n[ -]?[0-9]{1,3}a?",
    "gigahertz": r"2 ?g4|6 ?e|[0-9]\.[0-9]{1,2}(?: ?g(?:hz)?)?|[0-9] ?g(?:hz)?|w5[2368]",
    "megahertz": rf"1700 ?/ ?2100(?: ?mhz)?|{_FIGURE} ?mhz|(?:[3-9][0-9]{{2}}|[1-9][0-9]{{3}})m?",
    "number": "[0-9]{1,3}(?:[abce]|(?<=2)[ -][ac])?|(?=[ivx])x{0,2}(?:ix|iv|v?i{0,3})(?<=[ivx])",
    "comma": "[,/]",
    "dash": "-",
}


class NameToken(NamedTuple):
    """One word, number or separator in the name of a band."""

    # A key of _KINDS without its digits, or `unknown`.
    kind: str
    text: str
    bracketed: bool
    # The technology that the token names or implies, as `n77` implies NR.
    technology: Technology | None


_TECHNOLOGY_BY_KIND: dict[str, Technology] = {
    **{f"technology{index}": technology for index, technology in enumerate(_TECHNOLOGIES)},
    "plan": "lora",
    "amendments": "wifi",
    "amendments2": "wifi",
    "unii": "wifi",
    "nr": "nr",
}


@cache
def _scanner() -> re.Pattern[str]:
    """Return the pattern that matches the next token. It is large, so it is compiled on first use."""
    # A token may not end inside a run of letters or of digits.
    token_end = "(?:(?<![a-z])|(?![a-z]))(?:(?<![0-9])|(?![0-9]|\\.[0-9]))"
    kinds = "|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _KINDS.items())
    return re.compile(rf"(?=\S)(?:{kinds}){token_end}|(?P<bracket>[()])|(?P<unknown>[^\W\d]+|[0-9.]+|\S)")


def _split_joined_words(letters: re.Match[str]) -> str:
    """Put spaces into a run of letters such as `wcdmabandii`, if it is made wholly of known pieces."""
    run = letters[0]
    has_stem = re.search(f"{_STEMS}|^gn$|^b[ivx]", run)
    return " ".join(re.findall(_PIECES, run)) if has_stem and re.fullmatch(f"(?:{_PIECES})+", run) else run


def tokenize(name: str) -> Iterator[NameToken]:
    """Yield the tokens of a name in lower case. Brackets are no tokens, but each token says whether it is in any."""
    text = unicodedata.normalize("NFKC", _FOOTNOTE_MARKS.sub(" ", name[:MAX_LENGTH])).lower()
    for pattern, replacement in _SPELLINGS.items():
        text = re.sub(pattern, replacement, text)
    depth = 0
    for match in _scanner().finditer(re.sub("[a-z]{2,}", _split_joined_words, text)):
        kind = match.lastgroup or ""
        if kind == "bracket":
            depth = depth + 1 if match[0] == "(" else max(depth - 1, 0)
        else:
            yield NameToken(kind.rstrip("0123456789"), match[0], depth > 0, _TECHNOLOGY_BY_KIND.get(kind))
