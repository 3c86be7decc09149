"""Turns the segments of a sheet into `table` keys: one for the whole sheet, or else one with a range for each."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from copy import deepcopy

from pytest_rfmpe.guess.tables import frequencies, non_power_rows, segments, vocabulary
from pytest_rfmpe.guess.tables.mapping import plan_for
from pytest_rfmpe.guess.tables.plan import SideFacts, TablePlan
from pytest_rfmpe.guess.tables.segments import NEAREST_TITLES, Segment
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables import cells, prose
from pytest_rfmpe.tables.column_roles import classify
from pytest_rfmpe.tables.grid import Area, Row, used_positions
from pytest_rfmpe.tables.header_rows import band_in_header

# Only this many lines of text, and only tables shorter than this, are searched for a gain or a frequency.
_MAX_SIDE_ROWS = 30
_MAX_NOTES = 5
_ROUNDING_DB = 0.1

PlannedSegment = tuple[Segment, TablePlan]


def _planned(segment: Segment, without: Collection[str]) -> PlannedSegment | None:
    """Return a segment, turned on its side if it reads better so, with its plan. Return None if it has no powers."""
    turned = segments.on_its_side(segment) if segments.looks_sideways(segment) else None
    for way_up in filter(None, (turned, segment)):
        if plan := plan_for(way_up, without):
            return way_up, plan
    return None


def _facts_beside(sheet: Sequence[Row], planned: Sequence[PlannedSegment]) -> SideFacts:
    """Return what the cells to the right of every heading say. A table on its side has its values there."""
    if not planned or any(plan.transpose for _, plan in planned):
        return SideFacts()
    width = max(used_positions(row for segment, _ in planned for row in segment.header.rows)) + 1
    return non_power_rows.facts_beside(sheet[:_MAX_SIDE_ROWS], width)


def plan_segments(sheet: Sequence[Row], without: Collection[str]) -> list[PlannedSegment]:
    """Return each table of powers in a sheet with its plan, which has the facts from the rest of the sheet too."""
    planned, shared = [], SideFacts()
    for segment in segments.segments_of(sheet):
        if pair := _planned(segment, without):
            planned.append(pair)
        elif len(segment.body) < _MAX_SIDE_ROWS:
            shared.add(non_power_rows.facts_in(segment.all_rows))
    # Where some columns speak of a power, bare numbers in another table are not powers.
    planned = [(segment, plan) for segment, plan in planned if plan.is_sure] or planned
    shared.add(_facts_beside(sheet, planned))
    text_rows = [row for row in sheet if row.has_one_text][:_MAX_SIDE_ROWS]
    shared.add(non_power_rows.facts_in(text_rows))
    shared.band_hints += [sheet[0].at.sheet or "", *(row.first for row in text_rows if len(planned) == 1)]
    for _, plan in planned:
        plan.facts.add(shared)
    return planned


def _gate_finds_band(segment: Segment) -> bool:
    """Return whether a segment's header or its last title names its band."""
    titles = (row.first for row in segment.titles[-1:] if row.has_one_text)
    return bool(band_in_header(segment.header)) or any(map(prose.band_in, titles))


def _need_ranges(planned: Sequence[PlannedSegment]) -> bool:
    """Return whether segments stand side by side, or are several that are on their side or must be told their bands."""
    if any(segment.right for segment, _ in planned):
        return True
    if len(planned) == 1:
        return False
    if any(plan.transpose for _, plan in planned):
        return True
    named_bands = {frequencies.band_in(" ".join(segment.captions)) for segment, _ in planned}
    lacks_band = any(plan.lacks_band for _, plan in planned)
    return lacks_band and len(named_bands) > 1 and not all(_gate_finds_band(segment) for segment, _ in planned)


def _merge(plan: TablePlan, other: TablePlan) -> bool:
    """Add another segment's plan to one. Return False if the two contradict each other."""
    for key in ("columns", "powers", "units", "where"):
        merged = getattr(plan, key)
        if any(merged.setdefault(name, value) != value for name, value in getattr(other, key).items()):
            return False
    plan.ignore |= other.ignore
    plan.expected_dbm |= other.expected_dbm
    plan.comparisons |= other.comparisons
    plan.sums += other.sums
    plan.blank = plan.blank or other.blank
    plan.facts.add(other.facts)
    return True


def as_one_table(planned: Sequence[PlannedSegment]) -> TablePlan | None:
    """Return one plan that reads all the segments of a sheet, or None if there is no such plan."""
    if _need_ranges(planned):
        return None
    first, *rest = plans = [deepcopy(plan) for _, plan in planned]
    if len({tuple(plan.powers) for plan in plans}) > 1:
        for plan in plans:
            plan.list_powers()
    if not all(_merge(first, plan) for plan in rest):
        return None
    return None if first.ignore.keys() & {*first.powers, *first.columns.values()} else first


def _states_higher_power(text: str, segment: Segment, plan: TablePlan) -> bool:
    """Return whether a text states a power, not a limit, above the rows of the bands that it names, or of all."""
    if classify(text).has(vocabulary.LIMIT | vocabulary.NO_POWER | {"eirp", "erp", "exceed"}):
        return False
    named = set(re.findall(r"\b[bn][0-9]+\b", text.lower()))
    lines = {row.at.line for row in segment.rows if named & set(re.findall(r"\w+", row.text.lower()))}
    highest_dbm = max((dbm for line, dbm in plan.expected_dbm.items() if line in lines or not lines), default=0)
    return any(power.stated_dbm > highest_dbm + _ROUNDING_DB for power in cells.powers_in(text))


def _may_add_power(row: Row, segment: Segment, plan: TablePlan) -> bool:
    """Return whether a line below a table is a row that lost its power, or a note that states a higher one."""
    text = row.first
    if prose.is_note(text):
        return _states_higher_power(text, segment, plan)
    return not row.follows_gap and not prose.is_prose(text) and bool(bands.technology(text) or prose.is_mode(text))


def _is_setting(row: Row) -> bool:
    """Return whether a row is a label with its value, such as `Antenna gain, 3 dBi`."""
    return len(row.texts) == 2 and not cells.is_figure(row.first) and non_power_rows.facts_in([row]) != SideFacts()


def _top_line(segment: Segment, plan: TablePlan, by_line: Mapping[int, Row]) -> int:
    """Return the first line of a segment's range. Titles may name the band, and a setting may not adjoin the range."""
    top, titles = segment.header.at.line, [row.at for row in segment.titles[-NEAREST_TITLES:]]
    while above := by_line.get(top - 1):
        belongs = above.at in titles or (not by_line[top].has_one_text and _is_setting(above))
        # The gate would report a title such as `Limit: 30 dBm`, though it adds nothing.
        states_harmless_power = cells.powers_in(above.text) and not _states_higher_power(above.text, segment, plan)
        if not belongs or states_harmless_power:
            break
        top -= 1
    return top


def _area(segment: Segment, plan: TablePlan, by_line: Mapping[int, Row]) -> Area:
    """Return a segment's range. A line that the gate would rightly report stays inside it."""
    upright = segment.upright or segment
    last_row = upright.rows[-1]
    notes = upright.body[upright.body.index(last_row) + 1 :][:_MAX_NOTES]
    bottom = max((row.at.line for row in notes if _may_add_power(row, upright, plan)), default=last_row.at.line)
    width = max(len(row.cells) for row in (*upright.header.rows, *upright.rows))
    return Area(_top_line(upright, plan, by_line), bottom, segment.left, segment.right or width - 1)


def _name_band(segment: Segment, plan: TablePlan) -> None:
    """Give each column of powers the band, and the mode, that the texts around a segment suggest."""
    band = next(filter(None, map(frequencies.band_in, plan.facts.band_hints)), "main")
    band = str(frequencies.hull(plan.facts.spans)) if plan.facts.spans else band
    mode = next((text for text in segment.captions if prose.is_mode(text) and len(text) < 60), None)
    plan.list_powers()
    for keys in plan.powers.values():
        keys["band"] = band
        if mode and "mode" not in plan.roles:
            keys["mode"] = f"{mode} {keys.get('mode', '')}".strip()


def as_ranges(planned: Sequence[PlannedSegment], sheet: Sequence[Row], names_band: bool) -> Iterator[TablePlan]:
    """Yield a plan with a range for each segment. One that lacks a band is given one, if `names_band` or not alone."""
    by_line = {row.at.line: row for row in sheet}
    for segment, original in planned:
        plan = deepcopy(original)
        plan.area = _area(segment, plan, by_line)
        if plan.lacks_band and (len(planned) > 1 or names_band):
            _name_band(segment, plan)
        yield plan
