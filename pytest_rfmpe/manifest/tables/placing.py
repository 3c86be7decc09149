"""Which of a radio's bands an entry belongs to."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.quantities import looks_like_span
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import listing, quote
from pytest_rfmpe.manifest.assembly import BandDraft, RadioDraft
from pytest_rfmpe.manifest.fields import name
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables import prose
from pytest_rfmpe.tables.column_roles import canonical
from pytest_rfmpe.tables.rows import TableEntry

_name = lru_cache(maxsize=1024)(name)


class Spellings:
    def __init__(self) -> None:
        self._first: dict[tuple[str, str], str] = {}

    def name(self, family: str, text: str) -> str:
        """A name as ids have it. Spellings that differ in more than case, spacing and brackets may not share one."""
        slugged = _name(text)
        first = self._first.setdefault((family, slugged), text)
        if first != text and len({re.sub(r"[-_,*†()\[\]]", "", canonical(one)) for one in (first, text)}) > 1:
            raise InputError(f"{quote(first)} and {quote(text)} are both {quote(slugged)}; spell them alike or apart")
        return slugged


def hint(entry: TableEntry, radio: str = "") -> str:
    """The text nearest to an entry that names a technology."""
    texts = (*(cell for _, cell in entry.labels), entry.mode or "", entry.section or "", radio)
    return next((text for text in texts if bands.technology(text)), "")


def named_bands(text: str, entry: TableEntry, radio: str = "") -> tuple[bands.Band, ...]:
    return prose.bands_in(text, hint(entry, radio))


def _tidy(band: bands.Band, text: str) -> str:
    return _name(str(band.span)) if looks_like_span(text) and "-" in text else band.name


class Placing:
    def __init__(self, radio: RadioDraft, spellings: Spellings, at: Location) -> None:
        self._radio = radio
        self._spellings = spellings
        self._at = at

    def bands(self, entry: TableEntry) -> Sequence[BandDraft]:
        """Several for a list of bands, and none if a mistake in the manifest leaves it open."""
        radio = self._radio
        if entry.band is not None:
            return self._by_name(entry.band, entry)
        if any(band.scope.broken for band in radio.declared):
            return ()
        homes = [band for band in radio.declared if self._holds(band, entry)] if len(radio.declared) > 1 else []
        if len(homes) == 1:
            return homes
        if entry.section and (found := self._by_section(entry.section, entry)):
            return found
        if not radio.declared:
            message = "the table has no band column; declare the radio's 'bands', each with its 'frequency'"
            raise InputError(message, self._at)
        if len(radio.declared) == 1:
            return radio.declared
        row = entry.span or (f"channel {quote(entry.channel)}" if entry.channel else "a row with no frequency")
        where = f"several bands ({listing(band.name for band in homes)})" if homes else "none of the radio's bands"
        raise InputError(f"{row} lies in {where}; mend the ranges under 'bands', or add a band column")

    def _by_section(self, section: str, entry: TableEntry) -> Sequence[BandDraft]:
        """The declared band that a caption stands for, or else a band of its name."""
        radio = self._radio
        own, headed = bands.named(entry.own_mode), named_bands(section, entry, radio.name)
        is_apart = own and headed and not any(a.span.touches(b.span) for a in own for b in headed)
        if is_apart and not entry.span and not (entry.is_under_title and radio.declared):
            raise InputError(
                f"{quote(entry.own_mode)} does not belong under {quote(section)}; head it with its own band"
            )
        if _name(section) in radio.bands or not radio.declared:
            return self._by_name(section, entry)
        spans = [entry.span] if entry.span else [band.span for band in named_bands(section, entry, radio.name)]
        stated = [(band, band.scope.span or band.known_span) for band in radio.declared]
        homes = [band for band, own in stated if own and any(map(own.touches, spans))]
        # The title of a table is often looser than its one band.
        if len(stated) == 1 and entry.is_under_title:
            return radio.declared
        if homes and all(any(own and own.touches(span) for _, own in stated) for span in spans):
            return homes
        return self._by_name(section, entry)

    def _by_name(self, text: str, entry: TableEntry) -> Sequence[BandDraft]:
        radio = self._radio
        slugged = self._spellings.name(":", text)
        band = radio.bands.get(slugged)
        is_stated = entry.span or (band or radio).scope.span or (entry.channel and bands.wifi_range(slugged))
        found = () if is_stated or (band and band.known_span) else named_bands(text, entry, radio.name)
        if not found:
            return [band or radio.add_band(slugged, entry.at)]
        # A list that the manifest declares stays one band, in several parts.
        names = [slugged if band and band.is_declared else _tidy(one, text) for one in found]
        drafts = [radio.bands.get(own) or radio.add_band(own, entry.at) for own in names]
        return [replace(draft, implied_spans=(one.span,)) for draft, one in zip(drafts, found, strict=True)]

    @staticmethod
    def _holds(band: BandDraft, entry: TableEntry) -> bool:
        if entry.span:
            return any(span.contains(entry.span) for span in band.spans(band.scope))
        try:
            return bool(entry.channel and band.channel(band.scope, entry.channel))
        except InputError as error:
            if error.at:  # about the band, not about this channel
                raise
            return False


def possible_spans(entry: TableEntry) -> Sequence[Span]:
    """Where an entry may lie, by what its own row says. Empty if that is too little."""
    if entry.span:
        return [entry.span]
    if entry.band or entry.section:
        return ()
    number = bands.channel_number(entry.channel or "")
    return () if number is None else bands.wifi_channels(number, Span(0, 10**6))
