"""Bands for the rows of a table that give no frequency, or no band."""

import re
from collections.abc import Iterable, Sequence
from pathlib import PurePath

from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import slug
from pytest_rfmpe.guess.tables import words
from pytest_rfmpe.guess.tables.plan import Facts
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables import prose
from pytest_rfmpe.tables.rows import TableEntry

# They do not touch, so that each row has one band.
_WIFI_BANDS = {"2.4g": Span(2400, 2500), "5g": Span(4900, 5925), "6g": Span(5926, 7125)}
# A placeholder that reaches down to the strictest limits. A guess at 2.4 GHz would be lenient for a sub-GHz radio.
_ANY_BAND = Span(300, 6000)
_ANY_WIFI = Span(2400, 7125)
# Frequencies this close together are taken for one band.
_NEIGHBOURS = 1.04
_AT_HOME = ("wifi", "bluetooth")


def spans_of(entry: TableEntry, radio: str = "") -> list[Span]:
    """What the reader can make of an entry's frequency on its own."""
    if entry.span:
        return [entry.span]
    return [band.span for band in entry.bands_named(entry.band or entry.section or "", radio)]


def hull(spans: Iterable[Span]) -> Span:
    lows_mhz, highs_mhz = zip(*spans, strict=True)
    return Span(min(lows_mhz), max(highs_mhz))


def band_in(text: str, beside: str = "") -> str | None:
    """The longest run of a text's words that names a band."""
    runs = (run for run in words.runs(text) if _is_plain_name(run, beside or text))
    return prose.band_in(text, beside) or next(runs, None)


def _is_plain_name(run: str, beside: str) -> bool:
    found = bands.named(run, beside)
    return bool(re.search("[A-Za-z]{2}|[0-9]G", run) and found and min(band.span.low_mhz for band in found) > 100)


def _spoken(texts: Iterable[str], beside: str) -> list[Span]:
    name = next(filter(None, (band_in(text, beside) for text in texts if text)), None)
    return [band.span for band in bands.named(name, beside) or bands.named(name, "wifi")] if name else []


def _guessed(entry: TableEntry, radio: str) -> list[Span]:
    """From any word of its row, or else from its channel's number."""
    # Of a cellular name, any part that is unknown may lie anywhere.
    if bands.technology(entry.band or entry.section or "") in bands.CELLULAR:
        return [_ANY_BAND]
    texts = (
        entry.band or "",
        entry.section or "",
        *(cell for _, cell in entry.labels),
        entry.mode or "",
        entry.column.name,
    )
    if spans := _spoken(texts, entry.technology_hint(radio)):
        return spans
    number = bands.channel_number(entry.channel or "")
    if number is not None and number <= 177 and radio in ("wifi", "radio") and bands.wifi_channels(number, _ANY_WIFI):
        return [_WIFI_BANDS["2.4g" if number <= 14 else "5g"]]
    return []


def _clustered(spans: Iterable[Span]) -> dict[str, Span]:
    groups: list[Span] = []
    for span in sorted({next((band for band in _WIFI_BANDS.values() if band.contains(own)), own) for own in spans}):
        is_apart = span in _WIFI_BANDS.values() and groups and not span.touches(groups[-1])
        if groups and span.low_mhz <= groups[-1].high_mhz * _NEIGHBOURS and not is_apart:
            groups[-1] = hull((groups[-1], span))
        else:
            groups.append(span)
    known = {span: name for name, span in _WIFI_BANDS.items()}
    return {known.get(span) or ("main" if len(groups) == 1 else slug(str(span))): span for span in groups}


def declared(entries: Sequence[TableEntry], radio: str, facts: Facts, file: str) -> dict[str, Span]:
    """The bands that the manifest must state for the entries to be read."""
    own = [spans_of(entry, radio) for entry in entries]
    guesses = [spans or _guessed(entry, radio) for entry, spans in zip(entries, own, strict=True)]
    others = [span for spans in guesses for span in spans]
    fallback = [] if all(guesses) else facts.spans or _spoken(facts.about, radio)
    if radio == "wifi":
        fallback = [*fallback, *others] or _spoken([PurePath(file).stem], radio) or [_ANY_WIFI]
    fallback = fallback or _spoken([radio, PurePath(file).stem], radio) or [_ANY_BAND]
    named: dict[str, list[Span]] = {}
    unnamed: list[Span] = []
    is_placed = True
    for entry, spans, guess in zip(entries, own, guesses, strict=True):
        # A caption such as `802.11b` or `BT+Wi-Fi` makes a poor name for a band.
        is_poor = entry.section and (prose.is_mode(entry.section) or len(bands.named(entry.section)) > 1) and guess
        name = entry.band or (None if is_poor else entry.section)
        if not name:
            unnamed += guess or fallback
            is_placed &= bool(spans or (guess and bands.channel_number(entry.channel or "")))
        elif not spans:
            is_at_home = radio in _AT_HOME and (
                entry.technology_hint() or bands.technology(name) or prose.is_mode(name)
            )
            named.setdefault(name, []).extend(guess or (fallback if is_at_home else facts.spans or [_ANY_BAND]))
        elif (
            entry.span
            and (known := bands.well_known(slug(name)))
            and not Span(known.low_mhz / 1.5, known.high_mhz * 1.5).touches(entry.span)
        ):
            named.setdefault(name, []).extend((entry.span, known))
    found = _clustered(unnamed)
    if not is_placed:
        found = {next(iter(found)) if len(found) == 1 else "main": hull(unnamed)}
    return found | {slug(name): hull(spans) for name, spans in named.items()}
