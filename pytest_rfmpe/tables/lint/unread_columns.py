"""Lint rules for whole columns: those that are not read, and the words in the headings of those that are."""

import math
import re
from collections.abc import Iterator, Sequence

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.physics import DIPOLE_GAIN_DBI
from pytest_rfmpe.core.quantities import MILLIWATTS
from pytest_rfmpe.core.text import as_yaml, quote
from pytest_rfmpe.tables import advice, cells, prose, vocabulary
from pytest_rfmpe.tables.columns import Column, Layout
from pytest_rfmpe.tables.grid import Row
from pytest_rfmpe.tables.rows import CheckedPower
from pytest_rfmpe.tables.unread import Unread

# A quantity, perhaps with a tolerance or a remark in brackets. `1M` is a data rate, and `1 m` a length.
_WITH_UNIT = re.compile(
    r"± ?[0-9].*|[+-]? ?[0-9][0-9.,±+/~ -]{0,30}(?:db[mwid]?|[mu]?w|[cm]m|ft|(?<= )(?:m|in))(?: ?[(±+].*)?"
    r"|\+ ?[0-9.,]+ ?/? ?- ?[0-9.,]+|- ?[0-9.,]+ ?[/~]? ?\+ ?[0-9.,]+|[0-9.,]* ?(?:±|\+/?-) ?[0-9.,]+"
)
# A bare number in this range could be a power in dBm, a tolerance or a gain.
_LOWEST_PLAUSIBLE, _HIGHEST_PLAUSIBLE = -10, 60
# A bare number further than this above a power in watts is something else.
_PLAUSIBLE_STEP_DB = 20


def heading_states_scale(unread: Unread, powers: Sequence[CheckedPower]) -> Iterator[InputError]:
    """Report a heading such as `Power (x10 mW)`, whose cells do not mean what they say."""
    for layout, _ in unread.bodies:
        for column in layout.powers:
            if column.heading.states_scale:
                message = f"the heading {quote(column.name)} holds a scale, which is not applied; use a plain unit"
                yield InputError(message, layout.at)


def heading_says_radiated(unread: Unread, powers: Sequence[CheckedPower]) -> Iterator[InputError]:
    """Report a column headed EIRP or ERP that the manifest reads in a form that radiates less."""
    for layout, _ in unread.bodies:
        for column in layout.powers:
            heading, form = column.heading, column.heading.stated_form
            # Under `ERP/EIRP` the manifest may choose, and ERP is the strictest form of all.
            if heading.radiated and column.form not in (form, "erp") and column.form not in heading.words:
                message = f"the heading {quote(column.name)} speaks of a radiated power"
                yield InputError(f"{message}; write 'columns: {{{form}: {as_yaml(column.name)}}}'", layout.at)


def _strictness(column: Column, rows: Sequence[Row]) -> float:
    """Return a score that is highest for the column that gives the strictest verdict. An empty one scores lowest."""
    texts = [row.cell(column.position) for row in rows]
    matches = (re.search(r"-?[0-9]{1,9}(?:\.[0-9]{1,9})?", text) for text in texts)
    if not (figures := [float(match[0]) for match in matches if match]):
        return 0.0 if any(texts) else -math.inf
    if column.heading.role == "distance":
        return -min(figures) * {"mm": 0.1, "m": 100.0}.get(column.heading.unit or "", 1)
    return max(figures) + DIPOLE_GAIN_DBI * (column.heading.unit == "dbd")


def columns_compete(unread: Unread, powers: Sequence[CheckedPower]) -> Iterator[InputError]:
    """Report two columns that could each have a role other than the power, and suggest the stricter."""
    for layout, rows in unread.bodies:
        for competitor in layout.competing_columns if layout.powers else ():
            if read := layout.roles.get(role := competitor.heading.role or ""):
                strict, lax = sorted((read, competitor), key=lambda column: -_strictness(column, rows))
                yield InputError(
                    f"{quote(strict.name)} and {quote(lax.name)} could each be the {role}; choose with a line such as "
                    f"'columns: {{{role}: {as_yaml(strict.name)}}}, {advice.ignore_line([lax])}'",
                    layout.at,
                )


def _figure_could_raise(column: Column, row: Row, layout: Layout) -> bool:
    """Return whether a bare number in an unread column could be a power or a tolerance."""
    if column.heading.has_harmless_figures:
        return False
    unit, read_dbm = layout.powers[0].heading.unit, layout.powers[0].maximum_dbm(row)
    as_power_dbm = column.maximum_dbm(row, unit or "mw")
    if column.heading.has(vocabulary.BOUNDS):
        return read_dbm < as_power_dbm <= _HIGHEST_PLAUSIBLE
    as_decibels = column.maximum_dbm(row, "dbm")
    if as_decibels != 0 and _LOWEST_PLAUSIBLE <= as_decibels <= _HIGHEST_PLAUSIBLE:
        return True
    return unit in (*MILLIWATTS, None) and 0 < as_power_dbm - read_dbm < _PLAUSIBLE_STEP_DB


def _cell_could_raise(column: Column, row: Row, layout: Layout) -> bool:
    """Return whether a row's cell in an unread column could be a power or a tolerance, or speaks of a higher one."""
    cell = row.cell(column.position)
    if len(cell) < 40 and _WITH_UNIT.fullmatch(cells.folded(cell)):
        return True
    if cells.is_figure(cell):
        return _figure_could_raise(column, row, layout)
    states_more = any(power.maximum_dbm > layout.highest_dbm(row) for power in cells.powers_in(cell))
    return states_more or prose.noted_increase(cell) is not None


def might_matter(column: Column, layout: Layout, rows: Sequence[Row]) -> bool:
    """Return whether an unread column could change a verdict, by its heading or by its cells."""
    heading = column.heading
    is_used = column == layout.unit or column in layout.filtered.values()
    if not heading.text or (is_used and heading.unit is None):
        return False
    if heading.might_matter or layout.has_channel_columns:
        return True
    harmless = {""}
    for row in () if is_used else rows:
        if (cell := row.cell(column.position)) not in harmless and len(row.texts) > 1:
            if _cell_could_raise(column, row, layout):
                return True
            # A text that states a power is compared with each row's own.
            if not cells.powers_in(cell):
                harmless.add(cell)
    return False


def _is_ever_higher(column: Column, layout: Layout, rows: Sequence[Row]) -> bool:
    """Return whether an unread column could be the conducted power, and is above the power read in some row."""
    unit = layout.powers[0].heading.unit
    return advice.may_be_conducted_power(column, layout) and any(
        column.maximum_dbm(row, unit) > layout.highest_dbm(row) for row in rows
    )


def _names(columns: Sequence[Column], separator: str) -> str:
    """Return the columns' names in quotes."""
    return separator.join(quote(column.name) for column in columns)


def _unread_message(
    layout: Layout, rows: Sequence[Row], competitors: Sequence[Column], doubtful: Sequence[Column]
) -> str:
    """Return one message about the columns that compete for the power and those that might matter."""
    higher = [column for column in doubtful if _is_ever_higher(column, layout, rows)]
    others = [column for column in doubtful if column not in higher]
    line = advice.read_highest([*layout.powers, *competitors, *higher], others, layout, rows)
    if competitors:
        names = _names([*layout.powers, *competitors], " and ")
        return f"{names} could each be the power, and the highest that is sent must be read; write '{line}'"
    names = _names(doubtful, ", ")
    problem = f"the columns {names} are not read" if len(doubtful) > 1 else f"the column {names} is not read"
    if higher:
        return f"{problem}, and {quote(higher[0].name)} has higher figures; unless they are never sent, write '{line}'"
    return (
        f"{problem}, and might matter; give a role with 'columns' or 'powers', "
        f"or write '{advice.ignore_line(doubtful)}' beside the table's 'file'"
    )


def column_may_raise_power(unread: Unread, powers: Sequence[CheckedPower]) -> Iterator[InputError]:
    """Report the unread columns that could be the power, or add to it. One suggested line settles them all."""
    for layout, rows in unread.bodies:
        if not layout.powers:
            continue
        other_powers = [column for column in layout.competing_columns if column.heading.role not in layout.roles]
        competitors = [column for column in other_powers if column.heading.role == layout.powers[0].heading.role]
        doubtful = [column for column in layout.unread if might_matter(column, layout, rows)]
        doubtful += [column for column in other_powers if column not in competitors]
        if competitors or doubtful:
            yield InputError(_unread_message(layout, rows, competitors, doubtful), layout.at)
