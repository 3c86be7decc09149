"""Lint rules for titles, notes and the rows around a range."""

from collections.abc import Iterator, Sequence
from itertools import dropwhile

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.physics import SLACK_DB
from pytest_rfmpe.core.quantities import POWER_UNITS
from pytest_rfmpe.core.text import as_yaml, fixed, quote
from pytest_rfmpe.tables import cells, prose
from pytest_rfmpe.tables.column_roles import CHANNEL_COLUMN, NAMED, POWER_ROLES, classify
from pytest_rfmpe.tables.columns import Layout
from pytest_rfmpe.tables.grid import Area, Row
from pytest_rfmpe.tables.prose import NotedIncrease
from pytest_rfmpe.tables.rows import CheckedPower
from pytest_rfmpe.tables.unread import Unread, figures_beside, has_figures


def _adjoining_rows(sheet: Sequence[Row], area: Area) -> list[Row]:
    """Return the rows just above and below a range. A title separates it from above; a band's caption does not."""
    rows = area.cut_all(sheet)
    first = next(filter(area.spans, rows))
    adjoining = [] if cells.is_lone_text(first) else [row for row in rows if row.at.line == area.top - 1]
    below = [row for row in rows if row.at.line > area.bottom]
    if below and below[0].at.line == area.bottom + 1:
        adjoining += [*dropwhile(lambda row: cells.is_lone_text(row) and prose.band_in(row.text), below)][:1]
    return adjoining


def figures_adjoin_range(unread: Unread, powers: Sequence[CheckedPower]) -> Iterator[InputError]:
    """Report figures that touch the edge of `range`, since a row added there would go unread."""
    if not (area := unread.options.area):
        return
    for row in filter(has_figures, _adjoining_rows(unread.sheet, area)):
        message = f"these figures adjoin the range {area}, and would go unread"
        yield InputError(f"{message}; widen the range, or leave an empty row between them", row.at)
    if unread.options.transpose:
        for row in figures_beside(unread.sheet, area)[:1]:
            message = f"this figure adjoins the range {area}, and would go unread"
            yield InputError(f"{message}; widen the range, or leave an empty column between them", row.at)


def _is_setting(row: Row) -> bool:
    """Return whether a row is a label with its value, such as `Separation distance (cm), 20`."""
    names_setting = classify(row.first).role not in (None, CHANNEL_COLUMN, "measured", "band", "mode", *POWER_ROLES)
    return names_setting and len(row.texts) < 4 and not any(map(cells.powers_in, row.texts))


def _looks_like_data(row: Row, layout: Layout, is_under_headings: bool) -> bool:
    """Return whether a row has a power or several figures. Under headings, any bare number may be a power."""
    return (
        any(cells.is_power(cell, "dbm" if is_under_headings else None) for cell in row.cells)
        or any(cells.is_power(row.cell(column.position), column.heading.unit) for column in layout.powers)
        or sum(map(cells.is_figure, row.cells)) > 2
    )


def data_above_header(unread: Unread, powers: Sequence[CheckedPower]) -> Iterator[InputError]:
    """Report the first title that may be a row of this table, or of another table above it."""
    is_under_headings = False
    for row in unread.titles:
        if len(row.texts) < 2 or _is_setting(row):
            continue
        if _looks_like_data(row, layout := unread.bodies[0].layout, is_under_headings):
            yield InputError(
                f"this looks like data, but the header is on line {layout.at.line}; move it below the header, "
                "leave it out with 'range' or, if it is a title, put it in one cell",
                row.at,
            )
            return
        is_under_headings |= any(heading.role or heading.unit in POWER_UNITS for heading in map(classify, row.cells))


def text_states_power(unread: Unread, powers: Sequence[CheckedPower]) -> Iterator[InputError]:
    """Report a title or a note that states a power above the table's lowest, as `B41 reaches 26 dBm` may."""
    lowest_dbm = min((entry.power.maximum_dbm for read in unread.read_rows for entry in read.entries), default=None)
    if lowest_dbm is None:
        return
    # `data_above_header` reports a power in a cell of its own, and a row of totals was checked before it was skipped.
    titles = [row for row in unread.titles if row.has_one_text or not any(cells.is_power(c, None) for c in row.cells)]
    notes = [row for row in unread.skipped_rows if len(row.texts) == 1 or not prose.is_total(row.first)]
    for row in (*titles, *notes):
        if any(power.stated_dbm > lowest_dbm for power in cells.powers_in(row.text)):
            message = f"{quote(row.text)} states a power, but is not a row of the table"
            yield InputError(f"{message}; make it one, or leave it out with 'range'", row.at)


def _covers(power: CheckedPower, increase: NotedIncrease) -> bool:
    """Return whether a power is checked with at least the increase that a text states."""
    entry = power.entry
    has_own_tolerance = entry.power.tolerance_db is not None or entry.column.heading.includes_tolerance
    return (increase.is_tolerance and has_own_tolerance) or power.tolerance_db >= increase.amount_db - SLACK_DB


def text_states_increase(unread: Unread, powers: Sequence[CheckedPower]) -> Iterator[InputError]:
    """Report a title or a note such as `Tolerance: ±2 dB`, unless every power is checked with that much added."""
    for increase, row in unread.noted_increases():
        short = [power.entry for power in powers if not _covers(power, increase)]
        for has_own_tolerance in {entry.power.tolerance_db is not None for entry in short}:
            tolerance = f"tolerance: {fixed(increase.amount_db + 0.004)} dB"
            advice = "put it in the rows" if has_own_tolerance else f"add '{tolerance}' to the radio"
            message = f"{quote(row.text)} may raise the powers; {advice}"
            yield InputError(f"{message} or, if they include it, write 'including' before the figure", row.at)


def text_says_radiated(unread: Unread, powers: Sequence[CheckedPower]) -> Iterator[InputError]:
    """Report a title or a note that says EIRP or ERP, for a column that is only assumed to be conducted."""
    assumed = [
        column
        for layout, _ in unread.bodies
        for column in layout.powers
        if column.form == "power" and column.heading.rank != NAMED and "conducted" not in column.heading.words
    ]
    for row in unread.text_rows if assumed else ():
        if form := prose.radiated_form(row.text):
            name = as_yaml(assumed[0].name)
            message = f"{quote(row.text)} speaks of {form.upper()}; write 'columns: {{{form}: {name}}}'"
            yield InputError(f"{message} or, if the powers are conducted, 'columns: {{power: {name}}}'", row.at)


def powers_are_per_chain(unread: Unread, powers: Sequence[CheckedPower]) -> Iterator[InputError]:
    """Report a heading, a title or a note that says `per chain`, until the manifest states `per_chain`."""
    options = unread.options
    if options.per_chain is not None:
        return
    headings = (column.heading for layout, _ in unread.bodies for column in layout.powers)
    if any(heading.is_per_chain and not options.assigns_antenna(heading) for heading in headings):
        yield InputError("the table's powers are headed as those of one chain; state 'per_chain: true' or false")
    elif unread.says_per_chain:
        yield InputError("a title or note speaks of powers for each chain; state 'per_chain: true' or false")
