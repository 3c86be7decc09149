"""Writes the manifest line that an error suggests, when it is not clear which column holds the power."""

import math
from collections.abc import Sequence

from pytest_rfmpe.core.quantities import POWER_UNITS, unit_symbol
from pytest_rfmpe.core.text import as_yaml, listing, slug
from pytest_rfmpe.tables.columns import Column, Layout
from pytest_rfmpe.tables.grid import Row


def may_be_conducted_power(column: Column, layout: Layout) -> bool:
    """Return whether an unread column could be read in place of the layout's conducted powers."""
    heading = column.heading
    is_other = heading.radiated or heading.is_received or set(heading.words) <= {"limit", "tolerance"}
    # A heading such as `40 MHz` names the width at which the powers below it hold.
    has_no_unit = heading.unit in (None, "mhz") and "±" not in heading.words
    reads_conducted = all(power.form == "power" for power in layout.powers)
    return (heading.unit in POWER_UNITS or has_no_unit) and not is_other and reads_conducted


def ignore_line(columns: Sequence[Column]) -> str:
    """Return the line that ignores these columns."""
    return f"ignore: [{', '.join(as_yaml(column.name) for column in columns)}]"


def _highest_columns(candidates: Sequence[Column], rows: Sequence[Row], unit: str | None) -> list[Column]:
    """Return the candidates that no other is at least as high as in every row."""
    maxima_dbm = {column: [column.maximum_dbm(row, unit) for row in rows] for column in candidates}

    def preference(column: Column) -> tuple[float, ...]:
        """Rank fuller and higher columns first. Among equals, a tune-up maximum stays the highest when revised."""
        figures = list(filter(math.isfinite, maxima_dbm[column]))
        return len(figures), sum(figures), *(word in column.heading.words for word in ("tuneup", "max", "maximum"))

    kept: list[Column] = []
    for column in sorted(candidates, key=preference, reverse=True):
        if not any(all(map(float.__ge__, maxima_dbm[other], maxima_dbm[column])) for other in kept):
            kept.append(column)
    return kept


def read_highest(candidates: Sequence[Column], others: Sequence[Column], layout: Layout, rows: Sequence[Row]) -> str:
    """Return the keys that read the highest of the candidates in every row, and ignore the rest and the others."""
    unit = layout.powers[0].heading.unit if layout.powers else None
    kept = _highest_columns(candidates, rows, unit)
    if len(kept) == 1:
        keys = [f"columns: {{{kept[0].form}: {as_yaml(kept[0].name)}}}"]
    else:
        modes = (f"{as_yaml(column.name)}: {{mode: {slug(' '.join(column.heading.words)) or 'm'}}}" for column in kept)
        keys = [f"powers: {{{', '.join(modes)}}}"]
    units = [f"{as_yaml(column.name)}: {unit_symbol(unit)}" for column in kept if column.heading.unit is None]
    if unit and units:
        keys.append(f"units: {{{', '.join(units)}}}")
    if ignored := [column for column in (*candidates, *others) if column not in kept]:
        keys.append(ignore_line(ignored))
    return ", ".join(keys)


def no_power_column(layout: Layout, rows: Sequence[Row]) -> str:
    """Return the error message for a header in which no column has the role of the power."""
    powers = [
        column
        for column in layout.unread
        if column.heading.unit in POWER_UNITS and any(math.isfinite(column.maximum_dbm(row)) for row in rows)
    ]
    names = listing(column.name for column in powers) or "none"
    problem = f"no column is plainly the tune-up power (candidates: {names})"
    if not powers:
        return f"{problem}; name it with 'columns: {{power: its heading}}', or several with 'powers'"
    candidates = [column for column in powers if may_be_conducted_power(column, layout)] or powers
    others = [column for column in layout.unread if column.heading.might_matter and column not in candidates]
    return f"{problem}; if these are sent, write '{read_highest(candidates, others, layout, rows)}'"
