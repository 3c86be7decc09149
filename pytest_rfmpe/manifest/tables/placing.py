"""Finds which of a radio's bands a table's entry belongs to."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.quantities import looks_like_span
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import listing, quote
from pytest_rfmpe.manifest.assembly import BandBuilder, RadioBuilder
from pytest_rfmpe.manifest.fields import name
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables.column_roles import canonical
from pytest_rfmpe.tables.rows import TableEntry

_id_of = lru_cache(maxsize=1024)(name)
# Such as `1/6/11`, `36-48` or `CH 1, 6`.
_CHANNEL_LIST = re.compile(r"(?i)(?:(?:ch ?)?[0-9]{1,3} ?(?:[-–~/,;&、]|to) ?)+(?:ch ?)?[0-9]{1,3}")


class Spellings:
    """Turns the names in one table into ids, and makes sure that no two different names get the same id."""

    def __init__(self) -> None:
        self._first_spellings: dict[tuple[str, str], str] = {}

    def name(self, family: str, text: str) -> str:
        """Return the id for a name. Within a family, names may share one only if they differ in case or punctuation."""
        slugged = _id_of(text)
        first = self._first_spellings.setdefault((family, slugged), text)
        if first != text and len({re.sub(r"[-_,*†()\[\]]", "", canonical(spelling)) for spelling in (first, text)}) > 1:
            raise InputError(f"{quote(first)} and {quote(text)} are both {quote(slugged)}; spell them alike or apart")
        return slugged


def _band_id(band: bands.NamedBand, text: str) -> str:
    """Return the id of a band that a cell names. A bare range is spelt in one way, however the cell has it."""
    return _id_of(str(band.span)) if looks_like_span(text) and "-" in text else band.name


def _holds(band: BandBuilder, entry: TableEntry) -> bool:
    """Return whether an entry's frequency or channel lies in a band."""
    if entry.span:
        return any(span.contains(entry.span) for span in band.spans(band.scope))
    try:
        return bool(entry.channel and band.channel(band.scope, entry.channel))
    except InputError as error:
        if error.at:  # It is about the band, and not about this channel.
            raise
        return False


def _bands_holding(declared: Sequence[BandBuilder], entry: TableEntry) -> list[BandBuilder]:
    """Return the bands that an entry lies in. A channel that reaches into several belongs to the one of its centre."""
    holding = [band for band in declared if _holds(band, entry)]
    if len(holding) < 2 or entry.span or not (channel := entry.channel):
        return holding
    return [band for band in holding if band.holds_centre(band.channel(band.scope, channel))] or holding


def _any_touch(first: Sequence[Span], second: Sequence[Span]) -> bool:
    """Return whether a range of the first has a frequency in common with one of the second."""
    return any(a.touches(b) for a in first for b in second)


class BandFinder:
    """Finds the bands of one table's entries, and adds to the radio those that it does not have yet."""

    def __init__(self, radio: RadioBuilder, spellings: Spellings, at: Location) -> None:
        self._radio = radio
        self._spellings = spellings
        self._at = at

    def find(self, entry: TableEntry) -> Sequence[BandBuilder]:
        """Return an entry's band: several for a list, and none if a mistake in the manifest leaves it open."""
        declared = self._radio.declared
        if entry.band is not None:
            return self._by_name(entry.band, entry)
        if any(band.scope.broken for band in declared):
            return ()
        holding = _bands_holding(declared, entry) if len(declared) > 1 else []
        if len(holding) == 1:
            return holding
        if entry.section:
            return self._by_caption(entry.section, entry)
        if len(declared) == 1:
            return declared
        raise self._no_band_error(entry, holding)

    def _no_band_error(self, entry: TableEntry, holding: Sequence[BandBuilder]) -> InputError:
        """Return the error for an entry that names no band, and lies in none or several of those declared."""
        if not self._radio.declared:
            message = "the table has no band column; declare the radio's 'bands', each with its 'frequency'"
            return InputError(message, self._at)
        row = entry.span or (f"channel {quote(entry.channel)}" if entry.channel else "a row with no frequency")
        where = f"several bands ({listing(band.name for band in holding)})" if holding else "none of the radio's bands"
        return InputError(f"{row} lies in {where}; mend the ranges under 'bands', or add a band column")

    def _by_caption(self, caption: str, entry: TableEntry) -> Sequence[BandBuilder]:
        """Return the declared bands that a caption stands for, or else a band of its name."""
        radio = self._radio
        spans = [entry.span] if entry.span else self._caption_spans(caption, entry)
        if _id_of(caption) in radio.bands or not radio.declared:
            return self._by_name(caption, entry)
        # The title of a table is often looser than its one band.
        if len(radio.declared) == 1 and entry.is_under_title:
            return radio.declared
        ranges = [(band, span) for band in radio.declared if (span := band.scope.span or band.known_span)]
        declared_spans = [span for _, span in ranges]
        if spans and all(any(map(span.touches, declared_spans)) for span in spans):
            return [band for band, span in ranges if any(map(span.touches, spans))]
        return self._by_name(caption, entry)

    def _caption_spans(self, caption: str, entry: TableEntry) -> list[Span]:
        """Return the ranges that a caption names. Raise InputError for a mode such as `11b` under `U-NII-1`."""
        spans = [band.span for band in entry.bands_named(caption, self._radio.name)]
        mode_spans = [band.span for band in bands.named(entry.row_mode)]
        is_loose_title = entry.is_under_title and self._radio.declared
        if spans and mode_spans and not _any_touch(spans, mode_spans) and not is_loose_title:
            message = f"{quote(entry.row_mode)} does not belong under {quote(caption)}; head it with its own band"
            raise InputError(message)
        return spans

    def _by_name(self, text: str, entry: TableEntry) -> Sequence[BandBuilder]:
        """Return the band of this name, or one for each band in a list such as `LTE B2/B4`."""
        radio = self._radio
        band_id = self._spellings.name(":", text)
        band = radio.bands.get(band_id)
        has_range = entry.span or (band or radio).scope.span or (band and band.known_span)
        if has_range or not (named := self._implied_bands(text, band_id, entry)):
            return [band or radio.add_band(band_id, entry.at)]
        # A list that the manifest declares stays one band, in several parts.
        ids = [band_id if band and band.is_declared else _band_id(part, text) for part in named]
        drafts = [radio.bands.get(part_id) or radio.add_band(part_id, entry.at) for part_id in ids]
        return [replace(draft, implied_spans=(part.span,)) for draft, part in zip(drafts, named, strict=True)]

    def _implied_bands(self, text: str, band_id: str, entry: TableEntry) -> Sequence[bands.NamedBand]:
        """Return the bands that give a name its ranges, or none if one Wi-Fi channel gives the row its frequency."""
        if entry.channel and bands.wifi_range(band_id):
            if bands.channel_number(entry.channel) is not None:
                return ()
            # Such small numbers show that `5G` is a Wi-Fi band, and no cellular network.
            if _CHANNEL_LIST.fullmatch(entry.channel):
                return bands.named(text, "wifi")
        return entry.bands_named(text, self._radio.name)


def possible_spans(entry: TableEntry) -> Sequence[Span]:
    """Return where an entry may lie by its own frequency or channel, or nothing if only its band can tell."""
    if entry.span:
        return [entry.span]
    if entry.band or entry.section:
        return ()
    number = bands.channel_number(entry.channel or "")
    return () if number is None else bands.wifi_channels(number, Span(0, 10**6))
