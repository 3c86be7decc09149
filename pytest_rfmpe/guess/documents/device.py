"""Arranges a report's rows as a manifest has them: in radios, bands, modes and groups."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import decimal, slug
from pytest_rfmpe.guess.documents.lab_rows import LabRow
from pytest_rfmpe.guess.documents.sums import LabSum

# The first that holds a range names its band.
_BAND_NAMES = {
    "2.4g": Span(2400, 2500),
    "5.2g": Span(5150, 5250),
    "5.3g": Span(5250, 5350),
    "5.6g": Span(5470, 5730),
    "5.8g": Span(5725, 5895),
    "5g": Span(4900, 5925),
    "6g": Span(5925, 7125),
}
# Frequencies this close together are taken for one band, and those within the next for one family of bands.
_SAME_BAND = 1.04
_SAME_FAMILY = 1.15
_LONGEST_NAME = 40


class Mode(NamedTuple):
    """A row of the report at one frequency, with the names that it has in the manifest."""

    radio: str
    band: str
    name: str
    span: Span
    row: LabRow


class ReportedGroup(NamedTuple):
    """An item of `simultaneous`."""

    # Each is a radio, or bands of which it uses one at a time.
    members: tuple[tuple[str, ...], ...]
    # None for a group that the report does not have.
    source: LabSum | None


def _band_name(row: LabRow, span: Span, earlier: Sequence[Mode]) -> str:
    """Return the name of a row's band: a usual one, its own, or that of an earlier row at about its frequency."""
    if row.radio != "cellular" and (usual := [name for name, band in _BAND_NAMES.items() if band.contains(span)]):
        return usual[0]
    if name := slug(row.band)[:_LONGEST_NAME]:
        return name
    near = (
        m.band for m in earlier if m.radio == row.radio and 1 / _SAME_BAND < span.low_mhz / m.span.low_mhz < _SAME_BAND
    )
    return next(near, f"{decimal(round(span.low_mhz, 2))}-mhz")


def _mode_name(row: LabRow) -> str:
    """Return a row's mode as a name, such as `802.11b` for `IEEE 802.11b`."""
    return slug(row.mode).removeprefix("ieee").strip("-")[:_LONGEST_NAME]


def _separate_radios(sums: Sequence[LabSum]) -> None:
    """Move a row to a radio of its own where a sum adds it to another of its radio in the same band."""
    for lab_sum in sums:
        placed: list[Mode] = []
        for row in lab_sum.rows:
            band, first_name = _band_name(row, row.spans[0], placed), row.radio
            names = (first_name if number == 1 else f"{first_name}-{number}" for number in count(1))
            row.radio = next(name for name in names if (name, band) not in [mode[:2] for mode in placed])
            placed.append(Mode(row.radio, band, "", row.spans[0], row))


def modes_of(rows: Sequence[LabRow], sums: Sequence[LabSum]) -> tuple[list[Mode], dict[LabRow, Mode]]:
    """Return the modes, and the mode of each row. A row that only repeats another, as for a sum, adds none."""
    _separate_radios(sums)
    modes: dict[object, Mode] = {}
    names: set[tuple[str, str, str]] = set()
    by_row = {}
    for row, span in ((lab_row, span) for lab_row in rows for span in lab_row.spans):
        if (key := (row.radio, slug(row.mode), span, row.inputs)) not in modes:
            band, stem = _band_name(row, span, list(modes.values())[-50:]), _mode_name(row)
            channel = [f"{stem}-{decimal(span.low_mhz)}".lstrip("-")] if span.low_mhz == span.high_mhz else []
            choices = _then_numbered([stem, *channel] if stem else channel or ["all"])
            name = next(name for name in choices if (row.radio, band, name) not in names)
            names.add((row.radio, band, name))
            modes[key] = Mode(row.radio, band, name, span, row)
        by_row[row] = modes[key]
    return list(modes.values()), by_row


def _then_numbered(names: Sequence[str]) -> Iterator[str]:
    """Yield these names, and then the last with -2, -3 and so on."""
    yield from names
    yield from (f"{names[-1]}-{number}" for number in count(2))


def _members(summed: Sequence[Mode], modes: Sequence[Mode]) -> Iterator[tuple[str, ...]]:
    """Yield the members for a sum. Labs add only the worst rows, so each stands for its radio or nearby bands."""
    for mode in summed:
        siblings = [other for other in summed if other.radio == mode.radio]
        if len(siblings) == 1:
            yield (mode.radio,)
            continue
        bands = {other.band: other.span.low_mhz for other in modes if other.radio == mode.radio}
        family = (
            band
            for band, low_mhz in bands.items()
            if min(siblings, key=lambda sibling: (sibling.band != band, abs(sibling.span.low_mhz - low_mhz))) is mode
            and (band == mode.band or 1 / _SAME_FAMILY < low_mhz / mode.span.low_mhz < _SAME_FAMILY)
        )
        yield tuple(f"{mode.radio}:{band}" for band in family)


def groups_of(modes: Sequence[Mode], by_row: dict[LabRow, Mode], sums: Sequence[LabSum]) -> list[ReportedGroup]:
    """Return a group for each sum. If any band is in none, add one of all radios, which is stricter than leaving it."""
    groups: dict[frozenset[tuple[str, ...]], ReportedGroup] = {}
    for lab_sum in sums:
        members = tuple(filter(None, _members([by_row[row] for row in lab_sum.rows], modes)))
        groups.setdefault(frozenset(members), ReportedGroup(members, lab_sum))
    named = {name for members in groups for member in members for name in member}
    if any(named.isdisjoint((mode.radio, f"{mode.radio}:{mode.band}")) for mode in modes):
        members = tuple((radio,) for radio in dict.fromkeys(mode.radio for mode in modes))
        groups.setdefault(frozenset(members), ReportedGroup(members, None))
    return list(groups.values())
