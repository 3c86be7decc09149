"""Finds what a title, a caption or a note says that bears on the powers."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from pytest_rfmpe.core.numerals import plain
from pytest_rfmpe.core.physics import decibels
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables.vocabulary import EIRP_OR_ERP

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
_RISES = (
    re.compile(rf"{_AMOUNT} ?dbm? (?:higher|more|greater|hotter|stronger)|{_AMOUNT} ?db (?:above|over|boost|extra|up)"),
    re.compile(
        rf"(?:\b(?:add|plus|rais|rise|increas|boost|exceed|higher|up by)|[高增加])[^0-9]{{0,40}}{_AMOUNT} ?db\b"
    ),
    re.compile(rf"\+ ?{_AMOUNT} ?db\b"),
)
# Any other figure in decibels may be a rise too, unless its sentence says what else it is.
_DECIBELS = re.compile(rf"(?<![-0-9.]){_AMOUNT} ?db\b")
_NOT_A_RISE = re.compile(
    r"reduc|lower|less|below|down|decreas|drop|minus|mpr|back[- ]?off|loss|attenuat|pad\b|gain|evm|bandwidth|step|duty"
    r"|correct|factor|sensitiv|isolat|reject|range|limit|margin|relax|uncertaint|[减減降低]|增益|[损損]耗"
)

# An amount such as `2 dB`, `±2` or `+1.5/-2 dB`.
_SIGNED_FIGURE = r"[±+-]? ?[0-9]{1,3}(?:[.,][0-9]{1,6})?(?: ?(?:dbm?|%))?"
_QUANTITY = rf"(?<![a-z0-9.]){_SIGNED_FIGURE}(?: ?[/~] ?{_SIGNED_FIGURE})?"
# Only these words may stand between an amount and the word that says it is included.
_LINK = (
    r"(?: ?(?:an?|the|of|its|their|all|up to|for|power|output|tune[ -]?up|production|manufacturing|upper|positive"
    r"|max(?:imum)?|tolerances?|accuracy|deviation|variation|margin|boost|extra|additional|array|mimo|beamforming|gain"
    r"|[容公误誤偏]差|的|了|功率)){0,8}"
)
_INCLUDED_AMOUNT = re.compile(
    rf"(?:\b(?:includ(?:es?|ing|ed)|incl\.?|inclusive of)|包?含|包括){_LINK}[ :()]{{0,4}}{_QUANTITY}"
    rf"|{_QUANTITY}\)?{_LINK}[ ,(-]{{0,3}}(?:(?:is|are|was|has been|already) ){{0,2}}(?:included|incl\b|已包?含)"
)
_NOT_YET = re.compile(r"\b(?:not?|never|without|before|must|should|shall|to(?= incl))\b|n['’]t|[不未没沒需]")
# The spread of the lab's measurement, as in `uncertainty (k=2): ±1.5 dB`, does not raise the power that is declared.
_UNCERTAINTY = re.compile(
    rf"uncertaint(?:\([^()±]{{0,20}}\)|(?!{_SPREAD})[^0-9,±+]){{0,60}}?(?=[±+]){_QUANTITY}"
    rf"|{_QUANTITY}(?= (?:measurement |expanded )?uncertaint)"
)
_SENTENCE_END = re.compile(r"(?<!incl)[.;。] ")

# With one of these, a text only mentions EIRP: it gives a formula or a limit, or says that the figures are conducted.
_ONLY_MENTIONS = re.compile(
    r"conducted|gain|[=<≤]|\b(?:not|exceed|limit(?:ed)? (?:is|of|to|by))\b|[传傳][导導]|增益|不"
)
_WITH_GAIN = re.compile(r"(?:\b(?:includ[a-z]+|incl\.?|with) (?:the )?(?:antenna )?gain|含(?:天[线線])?增益)")
_RADIATED_POWER = re.compile(r"\bradiated (?:output )?powers?\b|[辐輻]射功率")
_PER_CHAIN = re.compile(r"\b(?:per|each)[ -](?:tx |transmit |rf )?(?:chain|port|antenna|path)|每.?(?:[链鏈]|天[线線])")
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
    # A tolerance is covered by a row's own, and by a column that includes it. Any other rise is not.
    is_tolerance: bool


def _folded(text: str) -> str:
    """Return the start of a text in lower case, with one spelling of ±."""
    return re.sub(r"\+ ?/? ?-(?= ?[0-9])", "±", plain(text[:2000]).lower())


def _amounts(patterns: Iterable[re.Pattern[str]], text: str) -> list[float]:
    """Return the number that each match of the patterns captures."""
    matches = (match for pattern in patterns for match in pattern.finditer(text))
    return [float(next(filter(None, match.groups())).replace(",", ".")) for match in matches]


def _increases_in(sentence: str) -> list[NotedIncrease]:
    """Return the tolerances and rises in a sentence, less those that it says the figures include."""
    if not _NOT_YET.search(sentence):
        sentence = _INCLUDED_AMOUNT.sub(" ", sentence)
    sentence = _UNCERTAINTY.sub(" ", sentence)
    tolerances_db = _amounts(_TOLERANCES, sentence)
    tolerances_db += [decibels(1 + percent / 100) for percent in _amounts([_PERCENT], sentence)]
    rises_db = [amount for amount in _amounts(_RISES, sentence) if amount not in tolerances_db]
    if not (tolerances_db or rises_db or _NOT_A_RISE.search(sentence)):
        tolerances_db = _amounts([_DECIBELS], sentence)
    return [*(NotedIncrease(db, True) for db in tolerances_db), *(NotedIncrease(db, False) for db in rises_db)]


@lru_cache(maxsize=1024)
def noted_increase(text: str) -> NotedIncrease | None:
    """Return the largest amount that a text adds to the powers, such as the 3 dB of `Add 3 dB for MIMO`."""
    increases = (increase for sentence in _SENTENCE_END.split(_folded(text)) for increase in _increases_in(sentence))
    return max((increase for increase in increases if increase.amount_db), default=None)


def radiated_form(text: str) -> str | None:
    """Return `eirp` or `erp` if a text says that the figures are such. `The EIRP limit is 36 dBm` does not."""
    text = _folded(text)
    if _ONLY_MENTIONS.search(_WITH_GAIN.sub(" ", text)):
        return None
    forms = {match.lastgroup for match in EIRP_OR_ERP.finditer(text)}
    if "erp" in forms:
        return "erp"
    return "eirp" if forms or _RADIATED_POWER.search(text) else None


def says_per_chain(text: str) -> bool:
    """Return whether a text says that the powers are those of single chains. `Gain per antenna` does not."""
    text = _folded(text)
    return _PER_CHAIN.search(text) is not None and not re.search(r"gain|total|combined|sum\b", text)


def is_note(text: str) -> bool:
    """Return whether a text starts as a note does, or is a sentence with a full stop."""
    text = _folded(text)
    has_several_words = text.count(" ") > 1 or not text.isascii()
    return _NOTE.match(text) is not None or (text.endswith((".", "。")) and has_several_words)


def is_prose(text: str) -> bool:
    """Return whether a text is too much of a sentence to be the name of a band or a mode."""
    if is_note(text) or text.endswith((":", "：")):
        return True
    return len(re.findall(r"[^\W\d]{2,}", text)) > 2 and not is_mode(text) and not bands.named(text, "wifi")


def is_mode(text: str) -> bool:
    """Return whether a text names a modulation, a rate or a chain, such as `802.11b`, `QPSK` or `Ant 1`."""
    return _MODE.search(_folded(text)) is not None


@lru_cache(maxsize=1024)
def is_total(text: str) -> bool:
    """Return whether a text has a word such as `Total` or `Sum`."""
    return _TOTAL.search(text[:2000].lower()) is not None


@lru_cache(maxsize=1024)
def without_filler(caption: str) -> str:
    """Reduce a caption such as `Table 3: LTE B2 conducted power` to `LTE B2`."""
    return " ".join(_FILLER.sub(" ", caption[:300]).split()).strip(" -–,")


def bands_in(name: str, beside: str = "") -> tuple[bands.NamedBand, ...]:
    """Return the bands that a cell names, even with a word such as `values` or a footnote mark.

    `beside` is a text that may name the technology, where the cell does not.
    """
    name = _FOOTNOTE_MARKS.sub("", name)
    return bands.named(name, beside) or bands.named(without_filler(name), beside)


def band_in(caption: str, beside: str = "") -> str | None:
    """Return the name of the band that a caption stands for, such as `LTE B2` in `Table 3: LTE B2 conducted power`."""
    for text in (caption, without_filler(caption)):
        if any(bands.named(text, hint) for hint in (beside, "wifi")) and not text.isdigit():
            return text
    return None
