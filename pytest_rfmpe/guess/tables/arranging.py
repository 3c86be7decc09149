"""From the segments of a file to its tables: a whole sheet where that reads well, and else a range for each."""

import re
from collections.abc import Collection, Iterator, Sequence
from copy import deepcopy

from pytest_rfmpe.guess.tables import frequencies, non_power_rows, segments, words
from pytest_rfmpe.guess.tables.mapping import plan_for
from pytest_rfmpe.guess.tables.plan import Facts, Plan
from pytest_rfmpe.guess.tables.segments import Segment
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables import cells, prose
from pytest_rfmpe.tables.column_roles import classify
from pytest_rfmpe.tables.grid import Area, Row
from pytest_rfmpe.tables.header_rows import band_in_header

_MAX_PROSE = 30
_MAX_NOTES = 5
_ROUNDING_DB = 0.1

Planned = tuple[Segment, Plan]


def planned(sheet: Sequence[Row], without: Collection[str]) -> list[Planned]:
    found, shared = [], Facts()
    for segment in (part for whole in segments.split(sheet) for part in whole.side_by_side()):
        ways = [segment.on_its_side(), segment] if segments.looks_sideways(segment) else [segment]
        if own := next(((way, plan) for way in ways if way and (plan := plan_for(way, without))), None):
            found.append(own)
        elif len(segment.body) < _MAX_PROSE:
            shared.add(non_power_rows.facts_in([*segment.titles, *segment.top, *segment.body]))
    # Where some columns speak of a power, bare numbers in another table are no powers.
    if any(plan.is_sure for _, plan in found):
        found = [(segment, plan) for segment, plan in found if plan.is_sure]
    prose_rows = [row for row in sheet if len(row.texts) == 1][:_MAX_PROSE]
    shared.add(non_power_rows.facts_in(prose_rows))
    shared.about += [sheet[0].at.sheet or "", *(row.texts[0] for row in prose_rows if len(found) == 1)]
    for _, plan in found:
        plan.facts.add(shared)
    return found


def whole(found: Sequence[Planned]) -> Plan | None:
    """One plan for all segments, if they need nothing that contradicts another."""
    plans = [deepcopy(plan) for _, plan in found]
    if any(segment.right for segment, _ in found):
        return None
    if len(plans) > 1 and any(plan.transpose or plan.lacks_band for plan in plans):
        captions = {frequencies.band_in(" ".join(segment.captions)) for segment, _ in found}
        if any(plan.transpose for plan in plans) or (
            len(captions) > 1 and not all(_names_band(one) for one, _ in found)
        ):
            return None
    if len({tuple(plan.powers) for plan in plans}) > 1:
        for plan in plans:
            plan.list_powers()
    first, *rest = plans
    for plan in rest:
        for key in ("columns", "powers", "units", "where"):
            own, other = getattr(first, key), getattr(plan, key)
            if any(own.setdefault(name, value) != value for name, value in other.items()):
                return None
        first.ignore |= plan.ignore
        first.expected_dbm |= plan.expected_dbm
        first.blank = first.blank or plan.blank
        first.facts.add(plan.facts)
    return None if first.ignore.keys() & {*first.powers, *first.columns.values()} else first


def ranged(found: Sequence[Planned], sheet: Sequence[Row], names_band: bool) -> Iterator[Plan]:
    lines = {row.at.line: row for row in sheet}
    for segment, original in found:
        plan, own = deepcopy(original), segment.upright or segment
        top, bottom = own.top[0].at.line, own.rows[-1].at.line
        # The title may name the band, and a row of figures may not adjoin the range.
        while (above := lines.get(top - 1)) and (
            above.at in [row.at for row in own.titles[-3:]] or (len(lines[top].texts) > 1 and _is_setting(above))
        ):
            if cells.powers_in(above.text) and not _states_higher_power(above.text, own, plan):
                break
            top -= 1
        # What the reader would rightly ask about stays in the range.
        tail = own.body[own.body.index(own.rows[-1]) + 1 :][:_MAX_NOTES]
        bottom = max((row.at.line for row in tail if _may_add_power(row, own, plan)), default=bottom)
        width = max(len(row.cells) for row in (*own.top, *own.rows))
        plan.area = Area(top, bottom, segment.left, segment.right or width - 1)
        name = next(filter(None, map(frequencies.band_in, plan.facts.about)), None)
        name = str(frequencies.hull(plan.facts.spans)) if plan.facts.spans else name
        mode = next((text for text in segment.captions if prose.is_mode(text) and len(text) < 60), None)
        if plan.lacks_band and (len(found) > 1 or names_band):
            plan.list_powers()
            for keys in plan.powers.values():
                keys.setdefault("band", name or "main")
                if mode and "mode" not in plan.roles:
                    keys["mode"] = f"{mode} {keys.get('mode', '')}".strip()
        yield plan


def _may_add_power(row: Row, segment: Segment, plan: Plan) -> bool:
    """Whether a line below a table is a row of it gone wrong, or a note with more power than the rows it speaks of."""
    text = row.texts[0]
    if not prose.is_note(text):
        return not row.follows_gap and not prose.is_prose(text) and bool(bands.technology(text) or prose.is_mode(text))
    return _states_higher_power(text, segment, plan)


def _states_higher_power(text: str, segment: Segment, plan: Plan) -> bool:
    if set(classify(text).words) & (words.LIMIT | words.NO_POWER | {"eirp", "erp", "exceed"}):
        return False
    named = set(re.findall(r"\b[bn][0-9]+\b", text.lower()))
    lines = {one.at.line for one in segment.rows if named & set(re.findall(r"\w+", one.text.lower()))}
    highest_dbm = max((dbm for line, dbm in plan.expected_dbm.items() if line in lines or not lines), default=0)
    return any(power.stated_dbm > highest_dbm + _ROUNDING_DB for power in cells.powers_in(text))


def _names_band(segment: Segment) -> bool:
    """Whether the reader will find its band without being told."""
    return bool(
        band_in_header(segment.header)
        or any(len(row.texts) == 1 and prose.band_in(row.texts[0]) for row in segment.titles[-1:])
    )


def _is_setting(row: Row) -> bool:
    return len(row.texts) == 2 and not cells.is_figure(row.texts[0]) and non_power_rows.facts_in([row]) != Facts()
