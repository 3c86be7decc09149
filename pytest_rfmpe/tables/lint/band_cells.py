"""Lint rules for a row that may be checked in the wrong band, or apart from a band that it sends with."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.numerals import plain
from pytest_rfmpe.core.text import as_yaml, quote
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables import cells, prose
from pytest_rfmpe.tables.column_roles import VERDICT_UNITS
from pytest_rfmpe.tables.columns import Column
from pytest_rfmpe.tables.rows import CheckedPower, TableEntry
from pytest_rfmpe.tables.unread import Unread

_PLUS = re.compile(r"(?i)(?<!hspa)\+")
_NEXT_ITEM = re.compile(r"[^/,;+]*")
# A single frequency up to this, such as `30 MHz`, is more likely a channel's width than a band.
_WIDEST_CHANNEL_MHZ = 400


def _adds_band(before: str, item: str, hint: str) -> bool:
    """Return whether the item after a plus names a band or a technology that the text before it does not."""
    if len({bands.technology(before), bands.technology(item)} - {None}) > 1:
        return True
    for technology in (hint, "wifi", "lte"):
        if together := {band.span for band in prose.bands_in(f"{before}+{item}", technology)}:
            return len(together) > max(1, len({band.span for band in prose.bands_in(before, technology)}))
    return False


@lru_cache(maxsize=1024)
def _joins_bands(text: str, hint: str) -> bool:
    """Return whether a plus stands between two bands, as in `LTE B2 + B4`. In `HSPA+` and `BR+EDR` none does."""
    text = plain(text[:300])
    return any(
        _adds_band(text[: plus.start()], _NEXT_ITEM.findall(text, plus.end())[0], hint) for plus in _PLUS.finditer(text)
    )


def bands_joined_by_plus(unread: Unread, powers: Sequence[CheckedPower]) -> Iterator[InputError]:
    """Report a band such as `2.4G + 5G`, which would be checked as alternatives but may mean both at once."""
    reported = set()
    for power in powers:
        entry = power.entry
        text = entry.band or (entry.section if power.is_in_several_bands else None)
        if text and text not in reported and _joins_bands(text, entry.technology_hint()):
            reported.add(text)
            yield InputError(
                f"{quote(text)} may mean both bands at once, or either. For either, write '/' in place of '+'. "
                "For both at once, give each band its own row, and list both in one group under 'simultaneous', "
                "as in [wifi:2.4g, wifi:5g]",
                entry.at,
            )


def _lies_elsewhere(named: bands.NamedBand, power: CheckedPower) -> bool:
    """Return whether a band is not the one in which a power is checked. Cellular bands may overlap and still differ."""
    if named.span.low_mhz == named.span.high_mhz <= _WIDEST_CHANNEL_MHZ:
        return False
    if named.technology in bands.CELLULAR and (known := bands.well_known(power.band)):
        return not known.contains(named.span)
    return not named.span.touches(power.band_span)


def _names_other_band(column: Column, power: CheckedPower) -> bool:
    """Return whether a power's cell in a column is the name of a band in which the power is not checked."""
    heading, cell = column.heading, power.entry.row.cell(column.position)
    has_name = any(map(str.isalpha, cell)) and not cells.is_empty(cell)
    if not has_name or heading.is_received or heading.has({"downlink", "dl"}):
        return False
    # Beside a band `lte-b2`, the cell `B13` is an LTE band too. A mode called `B1` or a tick such as `x` is not.
    takes_hint = heading.role != "mode" and re.search("[0-9]", cell) and not cells.is_figure(cell)
    named = prose.bands_in(cell, power.band if takes_hint else "")
    # A mode such as `802.11a/b/g` may well list more bands than its row is in.
    lies_elsewhere = all if prose.is_mode(cell) else any
    return bool(named) and lies_elsewhere(_lies_elsewhere(band, power) for band in named)


def cell_names_other_band(unread: Unread, powers: Sequence[CheckedPower]) -> Iterator[InputError]:
    """Report a column that names bands but is not read as the band, as when `Band` is reworded to `Carrier`."""
    reported = set()
    for power in powers:
        entry, layout = power.entry, power.entry.layout
        if entry.band is not None or power.is_in_several_bands:
            continue
        # A row's own frequency says more than the name of its mode.
        mode = [layout.roles["mode"]] if "mode" in layout.roles and not entry.span else []
        for column in (*layout.unread, *mode):
            if column not in reported and _names_other_band(column, power):
                reported.add(column)
                yield InputError(
                    f"{quote(entry.row.cell(column.position))} under {quote(column.name)} names a band, but the table "
                    f"has no band column, so the row would be checked in band {quote(power.band)}; write "
                    f"'columns: {{band: {as_yaml(column.name)}}}' or, if these are not its bands, 'ignore' the column",
                    entry.at,
                )


def _identity(entry: TableEntry) -> tuple[object, ...]:
    """Return all that tells an entry from the others of its table, apart from its powers."""
    layout = entry.layout
    describing = (column for column in (*layout.unread, *layout.ignored) if column.heading.unit not in VERDICT_UNITS)
    other_cells = tuple(entry.row.cell(column.position) for column in describing)
    settings = (entry.antenna, entry.gain_dbi, entry.duty, entry.distance_cm)
    # Such as `Class 4 (33 dBm) for GSM850`.
    remark = "" if cells.is_figure(cell := entry.row.cell(entry.column.position)) else cell
    return layout.at, entry.column.position, entry.mode, entry.labels, settings, other_cells, remark


def rows_lack_their_bands(unread: Unread, powers: Sequence[CheckedPower]) -> Iterator[InputError]:
    """Report two rows that nothing but their powers tells apart, as when the Band column has been deleted."""
    first_with: dict[tuple[object, ...], TableEntry] = {}
    for power in powers:
        entry = power.entry
        if entry.band or entry.span or entry.channel or entry.section:
            continue
        if (first := first_with.setdefault(_identity(entry), entry)) is not entry:
            where = "another column" if first.at == entry.at else f"line {first.at.line}"
            yield InputError(
                f"nothing but the power tells this row from {where}, so the table may have lost its band column; add "
                f"one or, if every row is in band {quote(power.band)}, write "
                f"'powers: {{{as_yaml(entry.column.name)}: {{band: {as_yaml(power.band)}}}}}'",
                entry.at,
            )
            return
