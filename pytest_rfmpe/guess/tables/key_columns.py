"""Finds the columns that say which transmitter a row is about: its band, frequency, channel, mode and antenna."""

import re
from collections.abc import Collection, Iterable, Sequence
from itertools import compress

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.quantities import MEGAHERTZ
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import slug
from pytest_rfmpe.guess.tables import vocabulary
from pytest_rfmpe.guess.tables.column_cells import RoleColumn, all_parse, continued, filled, readable_as, share
from pytest_rfmpe.guess.tables.plan import SideFacts
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables import cells, prose
from pytest_rfmpe.tables.columns import Column
from pytest_rfmpe.tables.grid import Row
from pytest_rfmpe.tables.vocabulary import RANGE_ENDS

_SAMPLE_ROWS = 2000
_RANGE = re.compile(r"[0-9]{3,5}(?:\.[0-9]+)? ?[-~–] ?[0-9]{3,5}(?:\.[0-9]+)?")
_FIGURE = re.compile(r"(?<![0-9.A-Za-z])(?!802\.1)[0-9]{3,5}(?:\.[0-9]+)?")
_CHANNEL = re.compile(r"(?i)ch(?:annel)?[ .]?[0-9]+")
_RANGE_ENDS = RANGE_ENDS | {"lowest", "highest"}
_MODES = {"mode", "modes", "modulation", "protocol", "standard", "rate", "radio"}
# Figures in MHz up to this are more likely widths, and bare ones below the next are in GHz.
_WIDEST_MHZ = 160
_HIGHEST_GHZ = 8


def _is_called_frequency(column: Column) -> bool:
    """Return whether a column's heading has a word for frequency, or a unit of it."""
    heading = column.heading
    return heading.has(vocabulary.FREQUENCY) or (heading.unit in MEGAHERTZ and not heading.unit_is_open)


def _may_be_sent_on(column: Column) -> bool:
    """Return whether a column's frequencies could be the transmitter's, and not a width, a clock or a downlink."""
    return not column.heading.is_bandwidth and not column.heading.has(vocabulary.OTHER_FREQUENCY)


def _as_frequency(column: Column, rows: Sequence[Row]) -> RoleColumn | None:
    """Return a column if its cells can be read as frequencies, and its heading or their look says that they are."""
    texts = filled(column, rows)
    highest_mhz = max((span.high_mhz for cell in texts if (span := cells.parsed(cells.span, cell, "mhz"))), default=0)
    readable = readable_as(cells.span, column, rows, "ghz" if highest_mhz < _HIGHEST_GHZ else "mhz")
    if not readable or _is_called_frequency(column):
        return readable
    if not readable.added_unit:
        # Under `Band`, ranges with their units are the bands' names.
        return readable if highest_mhz > _WIDEST_MHZ and column.heading.role != "band" else None
    are_ranges = share(texts, _RANGE.fullmatch) == 1 and column.heading.role != "channel"
    return readable if are_ranges or share(texts, vocabulary.WIFI_MHZ.fullmatch) == 1 else None


def _frequency_column(columns: Sequence[Column], rows: Sequence[Row]) -> RoleColumn | None:
    """Return the likeliest column of frequencies, or None if the two ends of a range stand in two columns."""
    candidates = list(filter(None, (_as_frequency(column, rows) for column in filter(_may_be_sent_on, columns))))
    if sum(candidate.column.heading.has(_RANGE_ENDS) for candidate in candidates) > 1:
        return None

    def likelihood(candidate: RoleColumn) -> tuple[bool, ...]:
        """Return a key that is highest for a column headed `Frequency range`."""
        heading = candidate.column.heading
        return heading.role == "frequency", _is_called_frequency(candidate.column), "range" in heading.words

    return max(candidates, key=likelihood, default=None)


def _spans_in(column: Column, rows: Sequence[Row]) -> list[Span]:
    """Return whatever frequencies a column names, though the gate cannot read it."""
    texts, unit = filled(column, rows), column.heading.unit or "mhz"
    spans = [band.span for cell in texts if not cell.isdigit() for band in bands.named(cell, "wifi")]
    for cell in texts:
        parts = [cell] if cells.parsed(cells.span, cell, unit) else _FIGURE.findall(cell)
        spans += filter(None, (cells.parsed(cells.span, part, unit) for part in parts))
    return spans


def _is_exact(frequency: RoleColumn, rows: Sequence[Row]) -> bool:
    """Return whether a column gives true frequencies from its first row on. `2.4 GHz` and `850` only name bands."""
    spans = [cells.parsed(cells.span, cell, frequency.unit) for cell in filled(frequency.column, rows)]
    points_mhz = [span.low_mhz for span in spans if span and span.low_mhz == span.high_mhz]
    are_all_round = len(points_mhz) == len(spans) and all(mhz % 50 == 0 and mhz < 5000 for mhz in points_mhz)
    is_nominal = are_all_round or not {2400, 5000, 6000}.isdisjoint(points_mhz)
    return not is_nominal and bool(rows[0].cell(frequency.column.position))


def _is_name(cell: str) -> bool:
    """Return whether a cell can be made into an id."""
    return len(cell) <= 200 and bool(slug(cell)) and not cell.startswith("#")


def _naming_columns(columns: Sequence[Column], rows: Sequence[Row], role: str) -> list[Column]:
    """Return the columns of names that are headed with a role, or are not remarks and start in the first row."""
    return [
        column
        for column in columns
        if share(filled(column, rows), _is_name) == 1
        and (column.heading.role == role or (rows[0].cell(column.position) and not column.heading.is_remark))
    ]


def _bands_by_row(column: Column, texts: Sequence[str], hints: Sequence[str]) -> list[tuple[bands.NamedBand, ...]]:
    """Return the bands that each cell names. A bare number or numeral names one only under a heading such as `Band`."""
    takes_numbers = column.heading.has({"band", "bands"})
    return [
        prose.bands_in(text, hint) if takes_numbers or not re.fullmatch(r"[0-9]{1,2}|[IVX]+", text) else ()
        for text, hint in zip(texts, hints, strict=True)
    ]


def _is_mere_mode(text: str) -> bool:
    """Return whether a text only implies a band, as `802.11b` does, and does not state it, as `11n 5G` does."""
    return prose.is_mode(text) and not vocabulary.ROUND_FREQUENCY.search(text)


def _band_score(column: Column, texts: list[str], hints: list[str], has_frequency: bool) -> tuple[int, ...]:
    """Return a key that is highest for the likeliest band column, and empty for a column that is none."""
    is_headed, is_called = column.heading.role == "band", column.heading.has({"band", "bands"})
    if not is_called and (column.heading.role == "channel" or not _may_be_sent_on(column)):
        return ()
    named = _bands_by_row(column, texts, hints)
    stated_count = sum(not _is_mere_mode(text) for text in compress(texts, named))
    spans = sorted({band.span for row_bands in named for band in row_bands})
    if has_frequency:
        is_band = is_headed or stated_count * 2 >= len(texts)
    else:
        # Modes such as 802.11b count as bands only where they imply several.
        implies_several = not all(map(spans[0].touches, spans)) if spans else False
        fits_heading = is_headed and (any(named) or share(texts, prose.is_mode) <= 0.5)
        is_band = any((stated_count, implies_several, fits_heading))
    return (is_headed and (has_frequency or all(named)), stated_count, len(spans), is_called) if is_band else ()


def _band_column(
    columns: Sequence[Column], rows: Sequence[Row], band_hints: Sequence[str], has_frequency: bool
) -> RoleColumn | None:
    """Return the column whose cells name most bands."""
    rows = rows[:_SAMPLE_ROWS]
    texts = {column: continued(column.position, rows) for column in columns}
    hints = [next(filter(bands.technology, (*row, *band_hints)), "") for row in zip(*texts.values(), strict=True)]
    scores = {c: _band_score(c, texts[c], hints, has_frequency) for c in _naming_columns(columns, rows, "band")}
    return RoleColumn(max(scores, key=scores.__getitem__)) if any(scores.values()) else None


def _mode_column(columns: Sequence[Column], rows: Sequence[Row]) -> RoleColumn | None:
    """Return the column that is headed as the mode, or else the one whose cells look most like modes."""
    scored = []
    for column in _naming_columns(columns, rows, "mode"):
        heading, texts = column.heading, filled(column, rows)
        share_of_modes = share(texts, prose.is_mode)
        is_text = share(texts, cells.is_figure) < 0.5 and heading.role in (None, "band")
        looks_like_modes = heading.has(_MODES) or share_of_modes >= 0.5 or share(texts, bands.technology) >= 0.5
        if heading.role == "mode" or (is_text and looks_like_modes):
            scored.append((heading.role != "mode", heading.rank, -share_of_modes, column))
    return RoleColumn(min(scored)[-1]) if scored else None


def _confirmed_role(column: Column, rows: Sequence[Row]) -> str | None:
    """Return `channel`, `antenna` or `duty` if a column is headed so and its cells bear that out."""
    heading, texts = column.heading, filled(column, rows)
    if heading.role == "channel" or (not heading.role and share(texts, _CHANNEL.fullmatch) == 1):
        return "channel"
    if heading.role == "antenna" and share(texts, lambda cell: _is_name(cell) and "dB" not in cell) == 1:
        return "antenna"
    if heading.role == "duty" and heading.unit != "db" and all_parse(quantities.duty, texts, heading.unit):
        return "duty"
    return None


def _loses_frequency(band: RoleColumn, frequency: RoleColumn, rows: Sequence[Row]) -> bool:
    """Return whether taking a column of modes for bands would end a frequency that blanks continue over them."""
    names = (row.cell(band.column.position) for row in rows if not row.cell(frequency.column.position))
    return band.column.heading.role != "band" and any(name and not bands.well_known(name) for name in names)


def _band_and_frequency(columns: Sequence[Column], rows: Sequence[Row], hints: Sequence[str]) -> dict[str, RoleColumn]:
    """Return the columns for the frequency and the band. Round frequencies are used only if no column names bands."""
    frequency = _frequency_column(columns, rows)
    columns = [column for column in columns if column.heading.role not in ("antenna", "duty")]
    if frequency and _is_exact(frequency, rows):
        band = _band_column(other_columns(columns, [frequency]), rows, hints, has_frequency=True)
        return {"frequency": frequency} | (
            {"band": band} if band and not _loses_frequency(band, frequency, rows) else {}
        )
    if band := _band_column(columns, rows, hints, has_frequency=False):
        return {"band": band}
    return {"frequency": frequency} if frequency else {}


def other_columns(columns: Sequence[Column], taken: Iterable[RoleColumn]) -> list[Column]:
    """Return the columns that are not among those taken for a role."""
    positions = {role.column.position for role in taken}
    return [column for column in columns if column.position not in positions]


def key_roles(
    facts: SideFacts, columns: Sequence[Column], rows: Sequence[Row], without: Collection[str]
) -> dict[str, RoleColumn]:
    """Return the column for each key role not in `without`. Add to the facts any frequencies that cannot be read."""
    roles = _band_and_frequency(columns, rows, facts.band_hints)
    for column in other_columns(columns, roles.values()):
        if (role := _confirmed_role(column, rows)) and role not in without:
            roles.setdefault(role, RoleColumn(column))
    remaining = other_columns(columns, roles.values())
    for column in remaining:
        if "frequency" not in roles and _is_called_frequency(column) and _may_be_sent_on(column):
            facts.spans += _spans_in(column, rows)
    if "mode" not in without and (mode := _mode_column(remaining, rows)):
        roles["mode"] = mode
    return roles
