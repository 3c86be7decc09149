"""Tells the user what the gate read from a table, and what it left unread, so that one look confirms the guess."""

from collections.abc import Iterator, Sequence

from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.core.text import clip, count, fixed, listing
from pytest_rfmpe.guess.proposal import aligned
from pytest_rfmpe.guess.tables.comparison import LabComparison, verdict
from pytest_rfmpe.guess.tables.plan import TablePlan
from pytest_rfmpe.model.combinations import Combination, Emission
from pytest_rfmpe.tables import cells
from pytest_rfmpe.tables.grid import Row
from pytest_rfmpe.tables.parse import ParsedTable

_MOST_POWERS = 60
_MOST_SKIPPED = 20
_FORMS = {"power": "conducted", "power_per_chain": "each chain", "eirp": "EIRP", "erp": "ERP"}
_HEADINGS = ("line", "radio", "band", "mode", "antenna", "frequency", "power", "maximum", "", "")


def _line(at: Location, with_sheet: bool) -> str:
    """Return a line's number, after its sheet if several sheets are read."""
    return f"{clip(at.sheet)}:{at.line}" if with_sheet and at.sheet else str(at.line)


def _power_cells(emission: Emission, combination: Combination, with_sheet: bool) -> tuple[str, ...]:
    """Return one row of the list of powers."""
    power = emission.power
    stated = fixed(power.stated_dbm) + (f" + {fixed(power.tolerance_db)}" if power.tolerance_db else "")
    duty = f", duty {fixed(100 * emission.duty)}%" if emission.duty < 1 else ""
    gain = f", {fixed(emission.gain.directional_dbi)} dBi" if emission.gain else ""
    names = (combination.radio, combination.band, combination.mode, combination.antenna or "")
    figures = (str(emission.span), stated, f"{fixed(power.maximum_dbm)} dBm", _FORMS[power.form] + gain + duty)
    return (_line(power.at, with_sheet), *(clip(name)[:32] for name in names), *figures)


def _comparison(emission: Emission, plans: Sequence[TablePlan]) -> LabComparison | None:
    """Return our result beside the lab's for the row that a power was read from, if the table prints one."""
    at = emission.power.at
    pairs = [pair for plan in plans if plan.sheet in (None, at.sheet) for pair in plan.comparisons.get(at.line, ())]
    return min(pairs, key=lambda pair: abs(pair[0] - emission.power.maximum_dbm))[1] if pairs else None


def _lab_results(plans: Sequence[TablePlan]) -> Iterator[str]:
    """Yield the table's sums, the lines whose results differ from ours, and how many results were reproduced."""
    rows = [(line, pair[1]) for plan in plans for line, pairs in plan.comparisons.items() for pair in pairs]
    sums = [printed_sum for plan in plans for printed_sum in plan.sums]
    yield from (f"Sum on line {printed_sum.line}: {printed_sum}" for printed_sum in sums)
    if differing := [str(line) for line, comparison in rows if not comparison.agrees]:
        yield f"Lines whose result differs from ours: {listing(differing)}"
    if rows:
        yield verdict([*(comparison.agrees for _, comparison in rows), *(printed_sum.agrees for printed_sum in sums)])


def _powers_read(combinations: Sequence[Combination], plans: Sequence[TablePlan], with_sheet: bool) -> Iterator[str]:
    """Yield the list of the powers that were read. Of too many, the highest are listed."""
    pairs = [(emission, combination) for combination in combinations for emission in combination.emissions]
    shown = sorted(pairs, key=lambda pair: -pair[0].tune_up_dbm)[:_MOST_POWERS]
    shown.sort(key=lambda pair: (pair[0].power.at.sheet or "", pair[0].power.at.line))
    table = [(*_power_cells(*pair, with_sheet), str(_comparison(pair[0], plans) or "")) for pair in shown]
    yield f"Read {count(len(pairs), 'power')}{f'; the highest {_MOST_POWERS} are' if len(pairs) > len(shown) else ''}:"
    yield from aligned([_HEADINGS, *table])
    yield from _lab_results(plans)


def _rows_no_table_reads(tables: Sequence[ParsedTable]) -> list[Row]:
    """Return the rows that every table on their sheet leaves unread."""
    by_sheet: dict[str | None, dict[Location, Row]] = {}
    for table in tables:
        unread = {row.at: row for row in table.unread_rows()}
        earlier = by_sheet.get(sheet := table.unread.sheet[0].at.sheet, unread)
        by_sheet[sheet] = {at: row for at, row in earlier.items() if at in unread}
    return [row for unread in by_sheet.values() for row in unread.values()]


def _rows_skipped(tables: Sequence[ParsedTable], with_sheet: bool) -> Iterator[str]:
    """Yield the list of the rows that were not read. Of too many, those with a power are listed first."""
    if rows := _rows_no_table_reads(tables):
        shown = sorted(rows, key=lambda row: not any(map(cells.powers_in, row.texts)))[:_MOST_SKIPPED]
        yield f"Skipped {count(len(rows), 'row')}{', among them' if len(rows) > len(shown) else ''}:"
        for row in sorted(shown, key=lambda row: row.at):
            yield f"  {_line(row.at, with_sheet):4}  {clip(row.text)}"


def _columns_ignored(plans: Sequence[TablePlan], tables: Sequence[ParsedTable]) -> Iterator[str]:
    """Yield the list of the columns that no table reads, each with the reason if there is one."""
    layouts = [layout for table in tables for layout in table.layouts]
    read = {column.name for layout in layouts for column in filter(None, (*layout.powers, layout.unit))}
    unread = (column for layout in layouts for column in (*layout.ignored, *layout.unread))
    if names := dict.fromkeys(column.name for column in unread if column.heading.text and column.name not in read):
        reasons = dict(pair for plan in plans for pair in plan.ignore.items())
        yield f"Ignored {count(len(names), 'column')}:"
        yield from (f"  {clip(name)}{f': {clip(reasons[name])}' if reasons.get(name) else ''}" for name in names)


def account(
    sheets: Sequence[Sequence[Row]],
    plans: Sequence[TablePlan],
    tables: Sequence[ParsedTable],
    combinations: Sequence[Combination],
) -> list[str]:
    """Return the lines for the terminal. `combinations` is empty if the manifest has errors."""
    with_sheet = len({plan.sheet for plan in plans}) > 1
    tables = [table for table in tables if table.layouts]
    lines = [*_powers_read(combinations, plans, with_sheet), *_rows_skipped(tables, with_sheet)] if combinations else []
    lines += _columns_ignored(plans, tables)
    read_sheets = {table.unread.sheet[0].at.sheet for table in tables}
    if tables and (others := [rows[0].at.sheet or "" for rows in sheets if rows[0].at.sheet not in read_sheets]):
        lines.append(f"Sheets in which no powers were found: {listing(others)}")
    return [*lines, ""] if lines else []
