"""The columns that say which transmitter a row is about: its band, frequency, channel, mode and antenna."""

import re
from collections.abc import Callable, Collection, Sequence

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.quantities import MEGAHERTZ
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import slug
from pytest_rfmpe.guess.tables import words
from pytest_rfmpe.guess.tables.figures import all_parse, continued, filled, is_empty, parsed, share
from pytest_rfmpe.guess.tables.plan import Facts
from pytest_rfmpe.guess.tables.roles import Role, with_unit
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables import cells, prose
from pytest_rfmpe.tables.columns import Column
from pytest_rfmpe.tables.grid import Row

_SAMPLE_ROWS = 2000
_RANGE = re.compile(r"[0-9]{3,5}(?:\.[0-9]+)? ?[-~–] ?[0-9]{3,5}(?:\.[0-9]+)?")
_FIGURE = re.compile(r"(?<![0-9.A-Za-z])(?!802\.1)[0-9]{3,5}(?:\.[0-9]+)?")
_EDGES = {"from", "to", "low", "lower", "lowest", "high", "upper", "highest", "start", "stop", "end", "min", "max"}
_MODES = {"mode", "modes", "modulation", "protocol", "standard", "rate", "radio"}
# Figures in MHz below this are more likely widths, and bare ones below the next are in GHz.
_WIDEST_MHZ = 160
_HIGHEST_GHZ = 8


def _is_called_frequency(column: Column) -> bool:
    heading = column.heading
    return bool(words.FREQUENCY & set(heading.words)) or (heading.unit in MEGAHERTZ and not heading.unit_is_open)


def _may_be_sent_on(column: Column) -> bool:
    return not column.heading.is_bandwidth and words.OTHER_FREQUENCY.isdisjoint(column.heading.words)


def _as_frequency(column: Column, rows: Sequence[Row]) -> Role | None:
    texts = filled(column.position, rows)
    highest_mhz = max((span.high_mhz for cell in texts if (span := parsed(cells.span, cell, "mhz"))), default=0)
    role = with_unit(cells.span, column, rows, "ghz" if highest_mhz < _HIGHEST_GHZ else "mhz")
    if not role or _is_called_frequency(column):
        return role
    if not role.unit:
        # Under `Band`, ranges with their units are the bands' names.
        return role if highest_mhz > _WIDEST_MHZ and column.heading.role != "band" else None
    is_range = share(texts, _RANGE.fullmatch) == 1 and column.heading.role != "channel"
    return role if is_range or share(texts, words.WIFI_MHZ.fullmatch) == 1 else None


def _doubt(column: Column) -> tuple[bool, ...]:
    return column.heading.role != "frequency", not _is_called_frequency(column), "range" not in column.heading.words


def _frequency(columns: Sequence[Column], rows: Sequence[Row]) -> Role | None:
    found = [role for column in columns if _may_be_sent_on(column) and (role := _as_frequency(column, rows))]
    if sum(not _EDGES.isdisjoint(role.column.heading.words) for role in found) > 1:
        return None
    return min(found, key=lambda role: _doubt(role.column), default=None)


def _spans_in(column: Column, rows: Sequence[Row]) -> list[Span]:
    """Whatever frequencies a column names, though the reader cannot take it."""
    texts, unit = filled(column.position, rows), column.heading.unit or "mhz"
    parts = (part for cell in texts for part in ([cell] if parsed(cells.span, cell, unit) else _FIGURE.findall(cell)))
    named = [band.span for cell in texts if not cell.isdigit() for band in bands.named(cell, "wifi")]
    return [*named, *(span for part in parts if (span := parsed(cells.span, part, unit)))]


def _is_exact(role: Role, rows: Sequence[Row]) -> bool:
    """Frequencies such as `2.4 GHz` or `850` are only what bands are called."""
    spans = [
        parsed(cells.span, cell, role.unit or role.column.heading.unit) for cell in filled(role.column.position, rows)
    ]
    points = [span.low_mhz if span and span.low_mhz == span.high_mhz else 1 for span in spans]
    is_nominal = {2400, 5000, 6000} & set(points) or all(mhz % 50 == 0 and mhz < 5000 for mhz in points)
    return not is_nominal and bool(rows[0].cell(role.column.position))


def _is_name(cell: str) -> bool:
    return len(cell) <= 200 and (bool(slug(cell)) or is_empty(cell)) and not cell.startswith("#")


def _naming(columns: Sequence[Column], rows: Sequence[Row], role: str) -> list[Column]:
    """Those whose cells could be names, from the first row on."""
    return [
        column
        for column in columns
        if share(filled(column.position, rows), _is_name) == 1
        and (column.heading.role == role or (rows[0].cell(column.position) and not column.heading.is_remark))
    ]


def _band_score(column: Column, texts: list[str], hints: list[str], has_frequency: bool) -> tuple[int, ...] | None:
    """Modes such as 802.11b count as bands only where they imply several."""
    is_headed, is_called = column.heading.role == "band", not {"band", "bands"}.isdisjoint(column.heading.words)
    if not is_called and (column.heading.role == "channel" or not _may_be_sent_on(column)):
        return None
    named = [
        () if not is_called and re.fullmatch(r"[0-9]{1,2}|[IVX]+", cell) else prose.bands_in(cell, hint)
        for cell, hint in zip(texts, hints, strict=True)
    ]
    plain = sum(
        bool(own and (not prose.is_mode(cell) or words.ROUND_FREQUENCY.search(cell)))
        for own, cell in zip(named, texts, strict=True)
    )
    spans = sorted({band.span for own in named for band in own})
    if has_frequency:
        is_band = is_headed or plain * 2 >= len(texts)
    else:
        is_mixed = bool(spans) and not all(map(spans[0].touches, spans))
        is_band = plain > 0 or is_mixed or (is_headed and (any(named) or share(texts, prose.is_mode) <= 0.5))
    return (is_headed and (has_frequency or all(named)), plain, len(spans), is_called) if is_band else None


def _band(columns: Sequence[Column], rows: Sequence[Row], about: Sequence[str], has_frequency: bool) -> Role | None:
    """The column whose cells name most bands."""
    rows = rows[:_SAMPLE_ROWS]
    texts = {column.position: continued(column.position, rows) for column in columns}
    hints = [next(filter(bands.technology, (*own, *about)), "") for own in zip(*texts.values(), strict=True)]
    scores = {
        one: _band_score(one, texts[one.position], hints, has_frequency) for one in _naming(columns, rows, "band")
    }
    best = max((column for column in scores if scores[column]), key=lambda column: scores[column] or (), default=None)
    return best and Role(best)


def _mode(columns: Sequence[Column], rows: Sequence[Row]) -> Role | None:
    scored = []
    for column in _naming(columns, rows, "mode"):
        heading, texts = column.heading, filled(column.position, rows)
        like = share(texts, prose.is_mode)
        is_text = share(texts, cells.is_figure) < 0.5 and heading.role in (None, "band")
        is_like = _MODES & set(heading.words) or like >= 0.5 or share(texts, bands.technology) >= 0.5
        if heading.role == "mode" or (is_text and is_like):
            scored.append((heading.role != "mode", heading.rank, -like, column))
    return Role(min(scored)[-1]) if scored else None


def _as_headed(columns: Sequence[Column], rows: Sequence[Row], without: Collection[str]) -> dict[str, Role]:
    """The roles that are taken only from a heading, and only if the cells bear them out."""
    tests: dict[str, Callable[[Column, list[str]], bool]] = {
        "channel": lambda column, texts: True,
        "antenna": lambda column, texts: share(texts, lambda cell: _is_name(cell) and "dB" not in cell) == 1,
        "duty": lambda column, texts: (
            all_parse(quantities.duty, texts, column.heading.unit) and column.heading.unit != "db"
        ),
    }
    found: dict[str, Role] = {}
    for column in columns:
        role, texts = column.heading.role or "", filled(column.position, rows)
        if not role and share(texts, lambda cell: re.fullmatch(r"(?i)ch(?:annel)?[ .]?[0-9]+", cell)) == 1:
            role = "channel"
        if role in tests and role not in without and tests[role](column, texts):
            found.setdefault(role, Role(column))
    return found


def _loses_frequency(band: Role, frequency: Role, rows: Sequence[Row]) -> bool:
    """A blank frequency continues only within a band, so a column of modes may not become one of bands."""
    names = (row.cell(band.column.position) for row in rows if not row.cell(frequency.column.position))
    return band.column.heading.role != "band" and any(name and not bands.well_known(name) for name in names)


def key_roles(
    facts: Facts, columns: Sequence[Column], rows: Sequence[Row], without: Collection[str]
) -> dict[str, Role]:
    """Frequencies that no role takes are added to the facts."""
    frequency = _frequency(columns, rows)
    exact = frequency if frequency and _is_exact(frequency, rows) else None
    free = [
        one for one in columns if not (exact and one is exact.column) and one.heading.role not in ("antenna", "duty")
    ]
    band = _band(free, rows, facts.about, exact is not None)
    taken = {"frequency": frequency} if frequency and (exact or not band) else {}
    if band and not (exact and _loses_frequency(band, exact, rows)):
        taken["band"] = band

    def untaken() -> list[Column]:
        return [column for column in columns if all(column is not role.column for role in taken.values())]

    taken |= _as_headed(untaken(), rows, without)
    for column in () if "frequency" in taken else untaken():
        facts.spans += _spans_in(column, rows) if _is_called_frequency(column) and _may_be_sent_on(column) else []
    if "mode" not in without and (mode := _mode(untaken(), rows)):
        taken["mode"] = mode
    return taken
