"""What must be asked about a table's columns before its powers can be trusted. All of it is asked at once."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.quantities import MILLIWATTS, POWER_UNITS, spelt
from pytest_rfmpe.core.text import as_yaml, listing, quote, slug
from pytest_rfmpe.tables import cells, descriptions, prose
from pytest_rfmpe.tables.columns import Column, Layout
from pytest_rfmpe.tables.grid import Row

# A quantity, perhaps with a tolerance or a remark in brackets. `1M` is a data rate, and `1 m` a length.
_WITH_UNIT = re.compile(
    r"± ?[0-9].*|[+-]? ?[0-9][0-9.,±+/~ -]{0,30}(?:db[mwid]?|[mu]?w|[cm]m|ft|(?<= )(?:m|in))(?: ?[(±+].*)?"
    r"|\+ ?[0-9.,]+ ?/? ?- ?[0-9.,]+|- ?[0-9.,]+ ?[/~]? ?\+ ?[0-9.,]+|[0-9.,]* ?(?:±|\+/?-) ?[0-9.,]+"
)
# Bare numbers that could be a power in dBm, a tolerance or a gain; and how far above a power in watts another may lie.
_PLAUSIBLE_DBM = (-10, 60)
_PLAUSIBLE_STEP_DB = 20


def maxima(column: Column, rows: Sequence[Row], unit: str | None) -> list[float]:
    """For each row, the power in a column, or minus infinity."""
    found = [-math.inf] * len(rows)
    unit = column.heading.unit if column.heading.unit in POWER_UNITS else unit
    for index, row in enumerate(rows):
        with suppress(InputError):
            found[index] = cells.power(row.cell(column.position), unit).maximum_dbm
    return found


def _could_raise(cell: str, column: Column, row: Row, layout: Layout) -> bool:
    """Whether a cell that nothing reads could be a power or a tolerance."""
    if len(cell) < 40 and _WITH_UNIT.fullmatch(cells.folded(cell)):
        return True
    unit = layout.powers[0].heading.unit
    if not cells.is_figure(cell):
        stated = cells.powers_in(cell)
        own_dbm = max(maxima(power, [row], None)[0] for power in layout.powers) if stated else 0
        return prose.noted_increase(cell) is not None or any(power.maximum_dbm > own_dbm for power in stated)
    if descriptions.has_harmless_figures(column.heading):
        return False
    (as_dbm,), (in_kind_dbm,) = (maxima(column, [row], kind) for kind in ("dbm", unit or "mw"))
    if descriptions.is_no_tolerance(column.heading):
        return maxima(layout.powers[0], [row], None)[0] < in_kind_dbm <= _PLAUSIBLE_DBM[1]
    if as_dbm and _PLAUSIBLE_DBM[0] <= as_dbm <= _PLAUSIBLE_DBM[1]:
        return True
    return (
        unit in (*MILLIWATTS, None) and 0 < in_kind_dbm - maxima(layout.powers[0], [row], None)[0] < _PLAUSIBLE_STEP_DB
    )


def might_matter(column: Column, layout: Layout, rows: Sequence[Row]) -> bool:
    heading = column.heading
    if not heading.text:
        return False
    is_used = column == layout.unit or column in layout.filtered.values()
    if (heading.might_matter or layout.powers[0].heading.role == "channel_column") and not (
        is_used and heading.unit is None
    ):
        return True
    seen = set()
    for row in () if is_used else rows:
        if (cell := row.cell(column.position)) and cell not in seen and len(row.texts) > 1:
            if _could_raise(cell, column, row, layout):
                return True
            # A text that names a power is held against each row's own.
            seen.add("" if cells.powers_in(cell) else cell)
    return False


def _is_conducted_power(column: Column, layout: Layout) -> bool:
    heading = column.heading
    is_other = heading.radiated or descriptions.is_received(heading) or {"limit", "tolerance"} >= set(heading.words)
    is_like = heading.unit in POWER_UNITS or (heading.unit in (None, "mhz") and "±" not in heading.words)
    return is_like and not is_other and all(power.form == "power" for power in layout.powers)


def _listed(columns: Sequence[Column]) -> str:
    return ", ".join(as_yaml(column.name) for column in columns)


def _choice(candidates: Sequence[Column], others: Sequence[Column], layout: Layout, rows: Sequence[Row]) -> str:
    """The lines that read the highest of the candidates in every row, and ignore the rest."""
    unit = layout.powers[0].heading.unit if layout.powers else None
    figures = {column.position: maxima(column, rows, unit) for column in candidates}
    ranks = {place: [figure for figure in own if math.isfinite(figure)] for place, own in figures.items()}
    kept: list[Column] = []
    # Among equals, a tune-up maximum stays the highest when the table is revised.
    for column in sorted(
        candidates,
        key=lambda column: (
            len(ranks[column.position]),
            sum(ranks[column.position]),
            *(word in column.heading.words for word in ("tuneup", "max", "maximum")),
        ),
        reverse=True,
    ):
        if not any(all(map(float.__ge__, figures[other.position], figures[column.position])) for other in kept):
            kept.append(column)
    lines = []
    ignored = [column for column in (*candidates, *others) if column not in kept]
    if len(kept) == 1:
        lines.append(f"columns: {{{kept[0].form}: {as_yaml(kept[0].name)}}}")
    else:
        meanings = (
            f"{as_yaml(column.name)}: {{mode: {slug(' '.join(column.heading.words)) or 'm'}}}" for column in kept
        )
        lines.append(f"powers: {{{', '.join(meanings)}}}")
    if bare := [column for column in kept if unit and column.heading.unit is None]:
        lines.append(f"units: {{{', '.join(f'{as_yaml(column.name)}: {spelt(unit)}' for column in bare)}}}")
    return ", ".join([*lines, f"ignore: [{_listed(ignored)}]"] if ignored else lines)


def _no_power(layout: Layout, rows: Sequence[Row]) -> str:
    powers = [column for column in layout.unread if column.heading.unit in POWER_UNITS]
    powers = [column for column in powers if any(map(math.isfinite, maxima(column, rows, None)))]
    candidates = [column for column in powers if _is_conducted_power(column, layout)] or powers
    found = f"no column is plainly the tune-up power (candidates: {listing(one.name for one in powers) or 'none'})"
    if not candidates:
        return f"{found}; name it with 'columns: {{power: its heading}}', or several with 'powers'"
    others = [column for column in layout.unread if column.heading.might_matter and column not in candidates]
    return f"{found}; if these are sent, write '{_choice(candidates, others, layout, rows)}'"


def likeliest_power(layout: Layout, rows: Sequence[Row]) -> Column | None:
    """One that has a figure in every row, and so adds no questions of its own."""
    full = (column for column in layout.unread if column.heading.unit in POWER_UNITS)
    own = [row for row in rows if len(row.texts) > 1]
    return next((column for column in full if all(map(math.isfinite, maxima(column, own, None)))), None)


def _about_powers(layout: Layout) -> Iterator[str]:
    for column in layout.powers:
        heading = column.heading
        if heading.states_scale:
            yield f"the heading {quote(column.name)} holds a scale, which is not read from there; use a plain unit"
        said = column._replace(heading=heading._replace(role=None)).form
        if heading.radiated and column.form not in (said, "erp") and not {column.form} <= set(heading.words):
            yield (
                f"the heading {quote(column.name)} speaks of a radiated power; "
                f"write 'columns: {{{said}: {as_yaml(column.name)}}}'"
            )


def about_columns(layout: Layout, rows: Sequence[Row]) -> Iterator[str]:
    if not layout.powers:
        yield _no_power(layout, rows)
        return
    yield from _about_powers(layout)
    rival_powers = [
        column for column in layout.competing_columns if column.heading.role == layout.powers[0].heading.role
    ]
    unread = [column for column in layout.unread if might_matter(column, layout, rows)]
    for rival in layout.competing_columns:
        if first := layout.roles.get(role := rival.heading.role or ""):
            one, other = sorted((first, rival), key=lambda column: -_weight(column, rows))
            yield (
                f"{quote(one.name)} and {quote(other.name)} could each be the {role}; choose with a line such as "
                f"'columns: {{{role}: {as_yaml(one.name)}}}, ignore: [{as_yaml(other.name)}]'"
            )
        elif rival not in rival_powers:
            unread.append(rival)
    unit = layout.powers[0].heading.unit
    own = (
        [max(row) for row in zip(*(maxima(column, rows, None) for column in layout.powers), strict=True)]
        if unread
        else []
    )
    higher = [
        column
        for column in unread
        if _is_conducted_power(column, layout) and any(map(float.__gt__, maxima(column, rows, unit), own))
    ]
    if rival_powers:
        candidates = [*layout.powers, *rival_powers]
        line = _choice([*candidates, *higher], [one for one in unread if one not in higher], layout, rows)
        found = " and ".join(quote(column.name) for column in candidates)
        yield f"{found} could each be the power, and the highest that is sent must be read; write '{line}'"
        return
    if not unread:
        return
    found = ", ".join(quote(column.name) for column in unread)
    found = f"the columns {found} are not read" if len(unread) > 1 else f"the column {found} is not read"
    if higher:
        line = _choice([*layout.powers, *higher], [one for one in unread if one not in higher], layout, rows)
        yield f"{found}, and {quote(higher[0].name)} has higher figures; unless they are never sent, write '{line}'"
    else:
        yield (
            f"{found}, and might matter; give a role with 'columns' or 'powers', "
            f"or write 'ignore: [{_listed(unread)}]' beside the table's 'file'"
        )


def _weight(column: Column, rows: Sequence[Row]) -> float:
    """How strict a verdict a column makes for: any figure outweighs none, and a short distance a long one."""
    unit = {"dbd": 2.15, "mm": 0.1, "m": 100.0}.get(column.heading.unit or "")
    found = (re.search(r"-?[0-9]{1,9}(?:\.[0-9]{1,9})?", row.cell(column.position)) for row in rows)
    figures = [float(figure[0]) for figure in found if figure]
    if not figures:
        return -math.inf if not any(row.cell(column.position) for row in rows) else 0.0
    return -min(figures) * (unit or 1) if column.heading.role == "distance" else max(figures) + (unit or 0)
