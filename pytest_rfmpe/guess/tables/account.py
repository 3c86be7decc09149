"""The table as it was read, so that one look confirms it."""

from collections.abc import Iterator, Sequence

from pytest_rfmpe.core.text import clip, count, fixed, listing
from pytest_rfmpe.guess.tables.plan import Plan
from pytest_rfmpe.model.combinations import Combination
from pytest_rfmpe.tables import cells
from pytest_rfmpe.tables.grid import Row
from pytest_rfmpe.tables.parse import ParsedTable

_MOST_ROWS = 60
_FORMS = {"power": "conducted", "power_per_chain": "each chain", "eirp": "EIRP", "erp": "ERP"}


def _line(sheet: str | None, line: int, several: bool) -> str:
    return f"{clip(sheet)}:{line}" if several and sheet else str(line)


def _read(combinations: Sequence[Combination], several: bool) -> Iterator[str]:
    found = [(emission, one) for one in combinations for emission in one.emissions]
    # Of too many rows, the strongest are those to look at.
    shown = sorted(found, key=lambda pair: -pair[0].tune_up_dbm)[:_MOST_ROWS]
    table: list[tuple[str, ...]] = [("line", "radio", "band", "mode", "antenna", "frequency", "power", "maximum", "")]
    for emission, one in sorted(shown, key=lambda pair: (pair[0].power.at.sheet or "", pair[0].power.at.line)):
        power = emission.power
        stated = fixed(power.stated_dbm) + (f" + {fixed(power.tolerance_db)}" if power.tolerance_db else "")
        duty = f", duty {fixed(100 * emission.duty)}%" if emission.duty < 1 else ""
        gain = f", {fixed(emission.gain.directional_dbi)} dBi" if emission.gain else ""
        names = (clip(name)[:32] for name in (one.radio, one.band, one.mode, one.antenna or ""))
        figures = (str(emission.span), stated, f"{fixed(power.maximum_dbm)} dBm", _FORMS[power.form] + gain + duty)
        table.append((_line(power.at.sheet, power.at.line, several), *names, *figures))
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    yield f"Read {count(len(found), 'power')}{f'; the highest {_MOST_ROWS} are' if len(found) > _MOST_ROWS else ''}:"
    yield from ("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in table)


def account(
    sheets: Sequence[Sequence[Row]],
    plans: Sequence[Plan],
    readings: Sequence[ParsedTable],
    combinations: Sequence[Combination],
) -> list[str]:
    several = len({plan.sheet for plan in plans}) > 1
    lines = [*_read(combinations, several)] if combinations else []
    layouts = [layout for reading in readings for layout in reading.layouts]
    entries = [entry for reading in readings for entry in reading.entries]
    used = {
        (at.sheet, at.line)
        for at in (*(entry.at for entry in entries), *(row.at for one in layouts for row in one.header.rows))
    }
    used |= {(one.at.sheet, line) for one in layouts for line in one.header.rows[0].lines}
    names = {sheet for sheet, _ in used}
    left = [
        row
        for rows in sheets
        for row in rows
        if row.at.sheet in names and (row.at.sheet, row.at.line) not in used and not row.is_rule
    ]
    # Of many, those with a power come first.
    shown = sorted(sorted(left, key=lambda row: not any(map(cells.powers_in, row.texts)))[:20], key=lambda row: row.at)
    if left and combinations:
        lines.append(f"Skipped {count(len(left), 'row')}{', among them' if len(left) > len(shown) else ''}:")
        lines += [f"  {_line(row.at.sheet, row.at.line, several):4}  {clip(row.text)}" for row in shown]
    reasons = {name: reason for plan in plans for name, reason in plan.ignore.items()}
    read = {column.name for one in layouts for column in (*one.powers, one.unit) if column}
    unread = dict.fromkeys(
        column.name
        for one in layouts
        for column in (*one.ignored, *one.unread)
        if column.heading.text and column.name not in read
    )
    if unread:
        lines.append(f"Ignored {count(len(unread), 'column')}:")
        lines += [f"  {clip(name)}{f': {clip(reasons[name])}' if reasons.get(name) else ''}" for name in unread]
    if others := [rows[0].at.sheet or "" for rows in sheets if rows[0].at.sheet not in names and names]:
        lines.append(f"Sheets in which no powers were found: {listing(others)}")
    return [*lines, ""] if lines else []
