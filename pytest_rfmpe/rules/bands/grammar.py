"""Parses the tokens of a band's name: technologies, each with a list of band numbers, round frequencies or ranges."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import slug
from pytest_rfmpe.rules.bands.lookup import (
    AmbiguousName,
    NamedBand,
    band_by_number,
    band_by_round_frequency,
    describes_any,
    implied_bands,
    lorawan_band,
    round_mhz,
)
from pytest_rfmpe.rules.bands.tokens import NameToken, Technology

_GENERATIONS: dict[Technology | None, str] = {"gsm": "2g", "nr": "5g"}
# A remark in brackets is ignored, unless it puts the transmitter at the other end of the link or takes bands away.
_REMARK_THAT_MATTERS = re.compile(
    r"[0-9]|^(?:s?dl|down|rx|bs|bts|base|[eg]n|repeat|boost|exc|not?$|non|sub)|下行|基站|除"
)


def parse_bands(tokens: list[NameToken], hint: Technology | None) -> tuple[NamedBand, ...]:
    """Return the bands of a name, or none if any part of it is unclear. `hint` is the technology if it names none."""
    try:
        parts = _split_by_technology(list(_without_remarks(without_wifi_widths(tokens))), hint)
        return tuple(dict.fromkeys(band for technology, part in parts.items() for band in _bands_of(technology, part)))
    except (AmbiguousName, InputError):
        return ()


def without_wifi_widths(tokens: list[NameToken]) -> list[NameToken]:
    """Drop `n20` and `n40` from a name such as `WLAN 2.4G n40`, where they are widths of 802.11n and not NR bands."""
    if any(token.technology == "wifi" or (token.kind == "gigahertz" and token.text != "5g") for token in tokens):
        return [token for token in tokens if token.text not in ("n20", "n40")]
    return tokens


def _without_remarks(tokens: list[NameToken]) -> Iterator[NameToken]:
    """Drop the qualifiers, and harmless words in brackets. Any other unknown word makes the name ambiguous."""
    for token in tokens:
        if token.kind == "unknown" and (not token.bracketed or _REMARK_THAT_MATTERS.search(token.text)):
            raise AmbiguousName
        if token.kind not in ("unknown", "qualifier"):
            yield token


def _split_by_technology(tokens: list[NameToken], hint: Technology | None) -> dict[Technology | None, list[NameToken]]:
    """Give each token to the technology before it. Leading tokens, as in `Band 2 LTE`, go to the first technology."""
    technology = next((token.technology for token in tokens if token.technology), hint)
    parts: dict[Technology | None, list[NameToken]] = {}
    for token in tokens:
        technology = token.technology or technology
        parts.setdefault(technology, []).append(token)
    return parts


def _kinds(tokens: list[NameToken]) -> set[str]:
    """Return the kinds of token that occur."""
    return {token.kind for token in tokens}


def _list_items(tokens: list[NameToken]) -> list[list[NameToken]]:
    """Split tokens at each comma or slash that is outside brackets."""
    runs = groupby(tokens, lambda token: token.kind == "comma" and not token.bracketed)
    return [list(run) for is_separator, run in runs if not is_separator]


def _bands_of(technology: Technology | None, tokens: list[NameToken]) -> list[NamedBand]:
    """Return the bands of one technology's part of a name: by range, number or round frequency, or else implied."""
    numbered, items = list(_numbered_bands(technology, tokens)), _list_items(tokens)
    if spans := [quantities.span(token.text) for token in tokens if token.kind == "range"]:
        # In `WiFi 2.4G / 5150-5250 MHz`, the range covers only one item of the list.
        if any("range" not in kinds and kinds != {"technology"} for kinds in map(_kinds, items)):
            raise AmbiguousName
        return _bands_by_range(technology, spans, numbered)
    rounded = [
        band_by_round_frequency(technology, token)
        for item in items
        for token in _round_frequencies(technology, item, numbered)
    ]
    # `WCDMA B2/1900` is one band.
    numbered_spans = {band.span for band in numbered}
    bands = numbered + [band for band in rounded if band.span not in numbered_spans]
    return bands or implied_bands(technology, tokens)


def _numbered_bands(technology: Technology | None, tokens: list[NameToken]) -> Iterator[NamedBand]:
    """Yield the bands that are given by number, as in `B2/B4`, `n77` or `U-NII-3`, or by a LoRaWAN plan."""
    # The kinds of token since the last number, or None before the first.
    between: set[str] | None = None
    # The kind of the last `U-NII` or `Band`, which holds for the rest of a list.
    prefix_kind = ""
    for token in tokens:
        if token.kind == "plan":
            yield lorawan_band(token.text)
        elif token.kind in ("number", "nr"):
            if between is not None and not _continues_list(between, token):
                raise AmbiguousName
            between = set()
            yield from band_by_number(technology, prefix_kind, token.text)
        else:
            if token.kind in ("unii", "marker"):
                prefix_kind = token.kind
            if between is not None:
                between.add(token.kind)


def _continues_list(between: set[str], number: NameToken) -> bool:
    """Return whether a number is clearly one more band, given the kinds of token since the number before it.

    The 1 of `B7 (1)` may be a band or a footnote, and `B2-B5` may be two bands or four.
    """
    is_announced = number.kind == "nr" or bool(between & {"comma", "marker", "unii"})
    may_be_a_run = "dash" in between and "comma" not in between
    return is_announced and not may_be_a_run


def _bands_by_range(
    technology: Technology | None, spans: Sequence[Span], numbered: Sequence[NamedBand]
) -> list[NamedBand]:
    """Return the bands of ranges that a name spells out. A range may widen a numbered band, but never narrow it."""
    if not numbered:
        return [NamedBand(slug(str(span)), span, technology) for span in spans]
    if len(numbered) > 1 or len(spans) > 1 or not spans[0].touches(numbered[0].span):
        raise AmbiguousName
    edges = (*spans[0], *numbered[0].span)
    return [numbered[0]._replace(span=Span(min(edges), max(edges)))]


def _round_frequencies(
    technology: Technology | None, item: list[NameToken], numbered: Sequence[NamedBand]
) -> list[NameToken]:
    """Return the round frequencies in one item of a list that each stand for a band of their own."""
    generation, kinds = _GENERATIONS.get(technology), _kinds(item)
    tokens = [token for token in item if token.kind in ("gigahertz", "megahertz") and token.text != generation]
    # In `LTE B14 (700)`, the frequency only describes the numbered band.
    if kinds & {"number", "nr", "plan"}:
        tokens = [token for token in tokens if not describes_any(token, numbered)]
    # In `5 GHz (5.2G)`, the part of the 5 GHz band is what counts.
    if any(5000 < round_mhz(token) < 6000 for token in tokens):
        tokens = [token for token in tokens if round_mhz(token) != 5000]
    # `GSM 850-1900` may be two bands, or all those between.
    has_two_side_by_side = len({token.bracketed for token in tokens}) < len(tokens)
    if has_two_side_by_side and "dash" in kinds:
        raise AmbiguousName
    return tokens
