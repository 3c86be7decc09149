"""Guesses the bands that a manifest must declare, for the rows of a table that give no frequency or no band."""

import re
from collections.abc import Iterable, Sequence
from pathlib import PurePath

from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import slug
from pytest_rfmpe.guess.tables import vocabulary
from pytest_rfmpe.guess.tables.plan import SideFacts
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables import prose
from pytest_rfmpe.tables.rows import TableEntry

# They do not touch, so that each row has one band.
_WIFI_BANDS = {"2.4g": Span(2400, 2500), "5g": Span(4900, 5925), "6g": Span(5926, 7125)}
# A placeholder that reaches down to the strictest limits. A guess at 2.4 GHz would be lenient for a sub-GHz radio.
_ANY_BAND = Span(300, 6000)
ANY_WIFI = Span(2400, 7125)
# Frequencies within this factor of each other are taken for one band.
_NEIGHBOURS = 1.04
# The gate takes a frequency that is off from its band's name by more than this factor for a slip.
_FAR_FROM_NAME = 1.5


def known_spans(entry: TableEntry, radio: str = "") -> list[Span]:
    """Return the ranges that the gate finds for an entry without help: its frequency, or those of its band's name."""
    if entry.span:
        return [entry.span]
    return [band.span for band in entry.bands_named(entry.band or entry.section or "", radio)]


def hull(spans: Iterable[Span]) -> Span:
    """Return the narrowest range that holds all these."""
    lows_mhz, highs_mhz = zip(*spans, strict=True)
    return Span(min(lows_mhz), max(highs_mhz))


def _is_band_name(phrase: str, beside: str) -> bool:
    """Return whether a phrase names a band in words, and is not a bare number or a width such as `20 MHz`."""
    named = bands.named(phrase, beside)
    return bool(re.search("[A-Za-z]{2}|[0-9]G", phrase) and named and min(band.span.low_mhz for band in named) > 100)


def band_in(text: str, beside: str = "") -> str | None:
    """Return the band that a text stands for, or else its longest phrase that names one."""
    phrases = (phrase for phrase in vocabulary.phrases(text) if _is_band_name(phrase, beside or text))
    return prose.band_in(text, beside) or next(phrases, None)


def mentioned_spans(texts: Iterable[str | None], beside: str) -> list[Span]:
    """Return the ranges of the first band that any of these texts mentions."""
    name = next(filter(None, (band_in(text, beside) for text in texts if text)), None)
    return [band.span for band in bands.named(name, beside) or bands.named(name, "wifi")] if name else []


def _guessed_spans(entry: TableEntry, radio: str) -> list[Span]:
    """Return the ranges that any word of an entry's row suggests, or else its channel's number."""
    # A cellular band that is unknown may lie anywhere.
    if bands.technology(entry.band or entry.section or "") in bands.CELLULAR:
        return [_ANY_BAND]
    texts = (entry.band, entry.section, *(cell for _, cell in entry.labels), entry.mode, entry.column.name)
    if spans := mentioned_spans(texts, entry.technology_hint(radio)):
        return spans
    number = bands.channel_number(entry.channel or "")
    if number is not None and number <= 177 and radio in ("wifi", "radio") and bands.wifi_channels(number, ANY_WIFI):
        return [_WIFI_BANDS["2.4g" if number <= 14 else "5g"]]
    return []


def _clustered(spans: Iterable[Span]) -> dict[str, Span]:
    """Join neighbouring ranges into bands, and name them. One within a Wi-Fi band is widened to that band."""
    groups: list[Span] = []
    for span in sorted({next((band for band in _WIFI_BANDS.values() if band.contains(s)), s) for s in spans}):
        is_near = groups and span.low_mhz <= groups[-1].high_mhz * _NEIGHBOURS
        if is_near and (span not in _WIFI_BANDS.values() or span.touches(groups[-1])):
            groups[-1] = hull((groups[-1], span))
        else:
            groups.append(span)
    wifi_names = {span: name for name, span in _WIFI_BANDS.items()}
    return {wifi_names.get(span) or ("main" if len(groups) == 1 else slug(str(span))): span for span in groups}


def _fallback_spans(guesses: Sequence[list[Span]], radio: str, facts: SideFacts, file: str) -> list[Span]:
    """Return the ranges for rows that suggest none: from the rest of the sheet, the file's name, or a placeholder."""
    spans = facts.spans or mentioned_spans(facts.band_hints, radio)
    if radio == "wifi":
        of_other_rows = [span for guess in guesses for span in guess]
        return [*spans, *of_other_rows] or mentioned_spans([PurePath(file).stem], radio) or [ANY_WIFI]
    return spans or mentioned_spans([radio, PurePath(file).stem], radio) or [_ANY_BAND]


def _band_name(entry: TableEntry, has_guess: bool) -> str | None:
    """Return the name of an entry's band. A caption such as `802.11b` or `BT/Wi-Fi` serves only as a last resort."""
    is_poor = entry.section and (prose.is_mode(entry.section) or len(bands.named(entry.section)) > 1)
    return entry.band or (None if is_poor and has_guess else entry.section)


def _spans_to_declare(name: str, entry: TableEntry, radio: str, facts: SideFacts, fallback: list[Span]) -> list[Span]:
    """Return the ranges to declare for a named band whose row suggests none."""
    is_of_technology = entry.technology_hint() or bands.technology(name) or prose.is_mode(name)
    return fallback if radio in ("wifi", "bluetooth") and is_of_technology else facts.spans or [_ANY_BAND]


def _contradicted_spans(name: str, entry: TableEntry) -> list[Span]:
    """Return an entry's frequency and its band's usual range, if they are so far apart that both must be declared."""
    if not entry.span or not (usual := bands.well_known(slug(name))):
        return []
    is_near = Span(usual.low_mhz / _FAR_FROM_NAME, usual.high_mhz * _FAR_FROM_NAME).touches(entry.span)
    return [] if is_near else [entry.span, usual]


def _bands_for_unnamed(spans: Sequence[Span], gate_can_place: bool) -> dict[str, Span]:
    """Return the bands for rows that name none. Unless each has a frequency or a channel, there can be only one."""
    clusters = _clustered(spans)
    if gate_can_place:
        return clusters
    return {next(iter(clusters)) if len(clusters) == 1 else "main": hull(spans)}


def bands_to_declare(entries: Sequence[TableEntry], radio: str, facts: SideFacts, file: str) -> dict[str, Span]:
    """Return the bands, with their ranges, that the manifest must declare for these entries to be read."""
    known = [known_spans(entry, radio) for entry in entries]
    guesses = [spans or _guessed_spans(entry, radio) for entry, spans in zip(entries, known, strict=True)]
    fallback = _fallback_spans(guesses, radio, facts, file)
    named: dict[str, list[Span]] = {}
    unnamed: list[Span] = []
    gate_can_place = True
    for entry, spans, guess in zip(entries, known, guesses, strict=True):
        if not (name := _band_name(entry, bool(guess))):
            unnamed += guess or fallback
            gate_can_place &= bool(spans or (guess and bands.channel_number(entry.channel or "")))
        elif not spans:
            named.setdefault(name, []).extend(guess or _spans_to_declare(name, entry, radio, facts, fallback))
        elif contradicted := _contradicted_spans(name, entry):
            named.setdefault(name, []).extend(contradicted)
    return _bands_for_unnamed(unnamed, gate_can_place) | {slug(name): hull(spans) for name, spans in named.items()}
