"""The whole mapping of one segment: its powers, its other roles, and all that it must ignore."""

import math
from collections.abc import Collection, Sequence
from contextlib import suppress
from itertools import pairwise

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import quote
from pytest_rfmpe.guess.tables import keys, non_power_rows, powers, roles, words
from pytest_rfmpe.guess.tables.candidates import Candidate, candidates
from pytest_rfmpe.guess.tables.figures import filled, is_empty, parsed
from pytest_rfmpe.guess.tables.meanings import name_powers
from pytest_rfmpe.guess.tables.plan import Facts, Plan
from pytest_rfmpe.guess.tables.roles import Role
from pytest_rfmpe.guess.tables.segments import Segment
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables import cells, prose
from pytest_rfmpe.tables.column_roles import classify
from pytest_rfmpe.tables.columns import Column, Layout, lay_out
from pytest_rfmpe.tables.grid import Row
from pytest_rfmpe.tables.header_rows import lists_channels
from pytest_rfmpe.tables.lint.row_cells import duplicates_disagree
from pytest_rfmpe.tables.lint.unread_columns import might_matter
from pytest_rfmpe.tables.options import Blank


def plan_for(segment: Segment, without: Collection[str] = ()) -> Plan | None:
    """None if the segment has no powers. `without` are roles to leave out, where the cells did not bear them out."""
    if not segment.rows or not (found := candidates(segment, segment.rows)):
        return None
    is_misfit = non_power_rows.misfit_rows(segment, [one.column for one in found])
    rows = [
        row for row, misfit in zip(segment.rows, is_misfit, strict=True) if not misfit and not _is_aside(row, found)
    ]
    if not rows or not (found := candidates(segment, rows)):
        return None
    plan = Plan(transpose=segment.upright is not None, where=non_power_rows.filters(segment, is_misfit))
    plan.facts = non_power_rows.facts_in([*segment.titles, *non_power_rows.labelled(segment.rows, is_misfit)])
    plan.facts.about += segment.captions
    others = [column for column in segment.columns if all(column.position != one.column.position for one in found)]
    kept, taken = _numeric_roles(plan, segment, found, others, rows, without)
    others = [column for column in others if all(column is not role.column for role in taken.values())]
    taken |= keys.key_roles(plan.facts, others, rows, without)
    if plan.facts.gain_dbi is not None and "gain" in taken and _lacks_gain(taken, rows):
        del taken["gain"]
    if any(one.words & {"frame", "time"} for one in kept):
        taken.pop("duty", None)
    name_powers(plan, kept, taken)
    plan.roles = frozenset(taken) | {
        "frequency"
        for one in kept
        if isinstance(one.column.heading.channel, Span) and not one.column.heading.names_band
    }
    plan.is_sure = any(
        words.speaks_of_power(one.column.heading) or any(map(cells.powers_in, filled(one.column.position, rows)))
        for one in kept
    ) or any(words.speaks_of_power(classify(text)) for text in (*segment.captions[:3], *rows[0].texts))
    # Such as `Class 4 (33 dBm) for GSM850`.
    remarks = {row.cell(one.column.position).rpartition(" for ")[2] for row in rows for one in kept}
    plan.facts.spans += [band.span for text in sorted(remarks) if text[:1].isalpha() for band in bands.named(text)]
    plan.blank = _blank(kept, rows, segment, taken)
    for role, (column, unit) in taken.items():
        if (
            role == "duty"
            or column.heading.role != role
            or any(one is not column and one.heading.role == role for one in segment.columns)
        ):
            plan.columns[role] = column.name
        if unit:
            plan.units[column.name] = unit
    read = {role.column.position for role in taken.values()} | {one.column.position for one in kept}
    plan.units |= {segment.columns[place].name: unit for place, unit in segment.units.items() if place in read}
    _ignore_the_rest(plan, segment, rows, read)
    for one in kept:
        for row in rows:
            if power := parsed(cells.power, row.cell(one.column.position), one.unit or one.column.heading.unit):
                line = row.place_of(one.column.position).line
                plan.expected_dbm[line] = max(power.stated_dbm, plan.expected_dbm.get(line, -math.inf))
    return plan


def _is_aside(row: Row, found: Sequence[Candidate]) -> bool:
    if lists_channels(row):
        return True
    has_power = any(cells.holds_power(row.cell(one.column.position)) for one in found)
    return not has_power and (prose.is_note(row.texts[0]) or any(map(prose.is_total, row.texts)))


def _numeric_roles(
    plan: Plan,
    segment: Segment,
    found: list[Candidate],
    others: list[Column],
    rows: Sequence[Row],
    without: Collection[str],
) -> tuple[list[Candidate], dict[str, Role]]:
    taken = {}
    base: list[Candidate] = []
    if tolerance := roles.tolerance(others, rows):
        tolerances_db = roles.tolerances_db(tolerance, rows)
        found, base = powers.with_tolerance(found, tolerances_db)
    gains = sorted(
        roles.gains(others, rows), key=lambda gain: gain[0] is None or gain[0].column.heading.unit == "numeric"
    )
    highest_dbi = [max(row) for row in zip(*(figures for _, figures in gains), strict=True)] if gains else None
    if highest_dbi:
        plan.facts.add(Facts(gain_dbi=round(max(highest_dbi), 2)))
        best = (
            role
            for role, figures in gains
            if role and all(a >= b - 0.15 for a, b in zip(figures, highest_dbi, strict=True))
        )
        if "gain" not in without and (gain := next(best, None)):
            taken["gain"] = gain
    kept, plan.ignore, implied_dbi = powers.highest_columns(found, rows, highest_dbi)
    plan.facts.add(Facts(gain_dbi=implied_dbi))
    if tolerance and any(one in base for one in kept):
        if "tolerance" not in without:
            taken["tolerance"] = tolerance
        if "tolerance" in without or any(is_empty(row.cell(tolerance.column.position)) for row in rows):
            plan.facts.add(Facts(tolerance_db=max(tolerances_db)))
    elif tolerance:
        plan.ignore[tolerance.column.name] = f"{kept[0].column.name} includes it"
    if "distance" not in without and (distance := roles.distance(others, rows)):
        taken["distance"] = distance
    measured = next((one for one in found if one.column.heading.role == "measured" and one not in kept), None)
    if measured and len(kept) == 1 and not measured.unit and "measured" not in without and kept[0].form == "power":
        taken["measured"] = Role(measured.column)
        del plan.ignore[measured.column.name]
    return kept, taken


def _lacks_gain(taken: dict[str, Role], rows: Sequence[Row]) -> bool:
    """A blank gain continues only within a band."""
    gain, band = taken["gain"].column, taken.get("band")
    starts = (
        row
        for above, row in pairwise(rows)
        if band and row.cell(band.column.position) not in ("", above.cell(band.column.position))
    )
    return any(not row.cell(gain.position) for row in (rows[0], *starts))


def _blank(kept: Sequence[Candidate], rows: Sequence[Row], segment: Segment, taken: dict[str, Role]) -> Blank | None:
    """Blanks are merged cells if their rows have other figures. One lone blank is left for the reader to ask about."""
    texts = [[row.cell(one.column.position) for one in kept] for row in rows]
    if any(one.is_merged for one in kept):
        return "above"
    bare = [row for row, own in zip(rows, texts, strict=True) if not any(own)]
    naming = {role.column.position for name, role in taken.items() if name in ("band", "mode")}
    is_absent = any(cells.folded(cell) in cells.ABSENT for own in texts for cell in own)
    if bare and len(kept) == 1 and any(texts[0]):
        is_merged = len(bare) > 1 or any(cell for place, cell in enumerate(bare[0].cells) if place not in naming)
        return "above" if is_merged else None
    lone = [row for row in segment.body if len(row.texts) == 1 and row.start in naming and prose.is_mode(row.texts[0])]
    has_sections = len(lone) > 0 and lone[0] is segment.body[0]
    return "unused" if is_absent or has_sections or not all(map(all, texts)) else None


def _ignore_the_rest(plan: Plan, segment: Segment, rows: Sequence[Row], read: set[int]) -> None:
    """Ignore what the reader would ask about or take for something else, and no more."""
    reasons, plan.ignore = plan.ignore, {}
    for column in segment.columns:
        if column.position not in read and column.heading.role == "channel_column":
            plan.ignore[column.name] = reasons.get(column.name, "")
        if (
            column.position not in read
            and column.heading.role in ("frequency", "channel", "power")
            and len(plan.powers) > 1
        ):
            plan.ignore[column.name] = reasons.get(column.name, "")
    for _ in segment.columns:
        with suppress(InputError):
            if more := [
                one
                for one in _doubtful(lay_out(segment.header, plan.options), segment, rows)
                if one.position not in read and one.name not in plan.ignore
            ]:
                plan.ignore |= {column.name: reasons.get(column.name) or _warning(column, rows) for column in more}
                continue
        break


def _warning(column: Column, rows: Sequence[Row]) -> str:
    row = next((row for row in rows if prose.noted_increase(row.cell(column.position))), None)
    return (
        f"line {row.place_of(column.position).line} says {quote(row.cell(column.position))}, which is not counted"
        if row
        else ""
    )


def _doubtful(layout: Layout, segment: Segment, rows: Sequence[Row]) -> list[Column]:
    found = [*layout.roles.values(), *layout.competing_columns]
    for column in layout.unread if layout.powers else ():
        is_unheaded = not column.heading.text and filled(column.position, segment.rows)
        found += [column] if is_unheaded or might_matter(column, layout, segment.body) else []
    for decibel, linear in layout.unit_duplicates:
        found += [linear for row in rows if duplicates_disagree(row, decibel, linear)]
    return found
