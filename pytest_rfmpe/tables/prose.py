"""What a title, a caption or a note says that bears on the powers."""

import re
from functools import lru_cache
from typing import NamedTuple

from pytest_rfmpe.core.numerals import plain
from pytest_rfmpe.core.physics import decibels
from pytest_rfmpe.rules import bands

_AMOUNT = r"([0-9]{1,3}(?:[.,][0-9]{1,6})?)"
_NO_OTHER_UNIT = r"(?![0-9]|[.,][0-9]| ?(?:[%°℃]|(?:ppm|[kmg]?hz|[mu]?[vaws]|[cm]?m|c|dbi|dbd|deg[a-z]*)\b))"
_SPREAD = "toleran|accura|deviat|variat|vary|[容公误誤偏]差"
_TOLERANCES = (
    re.compile(rf"± ?{_AMOUNT}{_NO_OTHER_UNIT}"),
    re.compile(rf"\+ ?{_AMOUNT} ?(?:dbm?)? ?[/,~] ?- ?[0-9.,]+{_NO_OTHER_UNIT}"),
    re.compile(rf"(?:{_SPREAD})[^0-9]{{0,40}}(?:-[0-9.]+[^0-9]{{1,6}})?{_AMOUNT} ?(?:db\b|$)"),
    re.compile(rf"{_AMOUNT} ?db\b[^0-9]{{0,20}}(?:{_SPREAD})"),
)
_PERCENT = re.compile(rf"(?:power|{_SPREAD})[^0-9]{{0,40}}[±+] ?{_AMOUNT} ?%")
_RAISES = (
    re.compile(rf"{_AMOUNT} ?dbm? (?:higher|more|greater|hotter|stronger)|{_AMOUNT} ?db (?:above|over|boost|extra|up)"),
    re.compile(
        rf"(?:\b(?:add|plus|rais|rise|increas|boost|exceed|higher|up by)|[高增加])[^0-9]{{0,40}}{_AMOUNT} ?db\b"
    ),
    re.compile(rf"\+ ?{_AMOUNT} ?db\b"),
)
# Any other figure in decibels may be a rise too, unless its sentence says what else it is.
_DECIBELS = re.compile(rf"(?<![-0-9.]){_AMOUNT} ?db\b")
_NO_RISE = re.compile(
    r"reduc|lower|less|below|down|decreas|drop|minus|mpr|back[- ]?off|loss|attenuat|pad\b|gain|evm|bandwidth|step|duty"
    r"|correct|factor|sensitiv|isolat|reject|range|limit|margin|relax|[减減降低]|增益|[损損]耗"
)
_ALREADY_IN = re.compile(r"(?<!not )(?<!n't )\b(?:includ|incl\b)|uncertaint|(?<![不未])包?含")
_NOTE = re.compile(
    r"(?:notes?|remarks?|comments?|nb|source|legend|where|see)\b(?!-)|[*†‡]|\(?[0-9]{1,2}[.)] [a-z]{3,}"
    r"|[备備]?[注註]|[说說]明|(?:prepared|approved|reviewed|checked|tested|exported|generated|created|printed)\b"
    r"|(?:last updated|confidential|page)\b"
)
_MODE = re.compile(
    r"(?<![0-9.b])(?:802\.)?11 ?(?:a[cxh]?|be?|g|n)(?![a-z])|\b(?:v?ht|he|eht) ?[0-9]{2}|[fmp]sk\b|qam\b|ofdm|dsss|cck"
    r"|[mk]bps|\bmcs|\b(?:ant(?:enna)?|chain|port|subtest)(?![a-z])|[sm]i[sm]o|slots?\b|^(?:e?gprs|edge|hs[du]?pa|rmc)\b"
)
_FOOTNOTE_MARKS = re.compile("[¹²³⁰-⁾①-⑳]")
_TOTAL = re.compile(r"\b(?:(?:sub)?totals?|sum|co-?location)\b|[∑σ]|[合总總][计計]")
# Words that a caption may have beside the name of its band.
_FILLER = re.compile(
    r"(?i)\b(?:table|figure) ?[0-9][0-9.-]*|^[0-9]+(?:\.[0-9]+)*[.)] |\((?:dbm|mw)\)|\bunit ?: ?dbm|[<>:]|tune[ -]?up"
    r"|\b(?:conducted|max(?:imum)?|average|avg|peak|output|target|powers?|results?|limits?|table|tx|transmit(?:ter)?|rf"
    r"|of|for|the|in|characteristics|specifications?|measurements?|continued|dbm|mode|test|values?)\b\.?|[发發]射|[输輸]出|功率"
)


class NotedIncrease(NamedTuple):
    """How far above the table's figures a text says that the power may be."""

    amount_db: float
    # A tolerance is met by a row's own, and by a column that includes it. Any other rise is not.
    is_tolerance: bool


def _folded(text: str) -> str:
    return re.sub(r"\+ ?/? ?-(?= ?[0-9])", "±", plain(text[:2000]).lower())


def _amounts(patterns: tuple[re.Pattern[str], ...], text: str) -> list[float]:
    found = (match for pattern in patterns for match in pattern.finditer(text))
    return [float(next(filter(None, match.groups())).replace(",", ".")) for match in found]


@lru_cache(maxsize=1024)
def noted_increase(text: str) -> NotedIncrease | None:
    found = []
    for sentence in re.split(r"[.;。] ", _folded(text)):
        if _ALREADY_IN.search(sentence):
            continue
        tolerances = _amounts(_TOLERANCES, sentence)
        tolerances += [decibels(1 + percent / 100) for percent in _amounts((_PERCENT,), sentence)]
        rises = [amount for amount in _amounts(_RAISES, sentence) if amount not in tolerances]
        if not (tolerances or rises or _NO_RISE.search(sentence)):
            tolerances = _amounts((_DECIBELS,), sentence)
        found += [
            *(NotedIncrease(amount, True) for amount in tolerances),
            *(NotedIncrease(amount, False) for amount in rises),
        ]
    return max((one for one in found if one.amount_db), default=None)


def radiated_form(text: str) -> str | None:
    """`eirp` or `erp`, if a text says that the figures are such, and does not just mention it."""
    text = _folded(text)
    found = re.search(r"\be\.?(i\.?)?r\.?p\b", text)
    if not found or re.search(r"conducted|gain|[=<≤]|\b(?:not|exceed|limit(?:ed)? (?:is|of|to|by))\b", text):
        return None
    return "eirp" if found[1] else "erp"


def says_per_chain(text: str) -> bool:
    text = _folded(text)
    found = re.search(
        r"\b(?:per|each)[ -](?:tx |transmit |rf )?(?:chain|port|antenna|path)|每.?(?:[链鏈]|天[线線])", text
    )
    return bool(found and not re.search(r"gain|total|combined|sum\b", text))


def is_note(text: str) -> bool:
    text = _folded(text)
    return _NOTE.match(text) is not None or (text.endswith((".", "。")) and (text.count(" ") > 1 or not text.isascii()))


def is_prose(text: str) -> bool:
    """Whether a text is too much of a sentence to be the name of a band or a mode."""
    if is_note(text) or text.endswith((":", "：")):
        return True
    return len(re.findall(r"[^\W\d]{2,}", text)) > 2 and not is_mode(text) and not bands.named(text, "wifi")


def is_mode(text: str) -> bool:
    return _MODE.search(_folded(text)) is not None


@lru_cache(maxsize=1024)
def is_total(text: str) -> bool:
    return _TOTAL.search(text[:2000].lower()) is not None


@lru_cache(maxsize=1024)
def without_filler(caption: str) -> str:
    return " ".join(_FILLER.sub(" ", caption[:300]).split()).strip(" -–,")


def bands_in(name: str, beside: str = "") -> tuple[bands.Band, ...]:
    """The bands that a cell names, be it with a word such as `values` or a footnote mark."""
    name = _FOOTNOTE_MARKS.sub("", name)
    return bands.named(name, beside) or bands.named(without_filler(name), beside)


def band_in(caption: str, beside: str = "") -> str | None:
    """The name of the band that a caption stands for, such as `LTE B2` in `Table 3: LTE B2 conducted power`."""
    for text in (caption, without_filler(caption)):
        if any(bands.named(text, hint) for hint in (beside, "wifi")) and not text.isdigit():
            return text
    return None
