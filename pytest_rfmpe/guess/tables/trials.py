"""Tries guesses at a manifest with the gate's own reader, the most natural first, until one reads every power."""

import math
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError, ManifestError, Problems
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.guess.tables import arranging, writing
from pytest_rfmpe.guess.tables.arranging import PlannedSegment
from pytest_rfmpe.guess.tables.plan import TablePlan
from pytest_rfmpe.guess.tables.radios import RadioTable, radios_of
from pytest_rfmpe.manifest.device import read_device
from pytest_rfmpe.manifest.registry import Registry
from pytest_rfmpe.model.combinations import Combination
from pytest_rfmpe.tables.grid import Row
from pytest_rfmpe.tables.parse import ParsedTable, read

_TOP = "device: Trial\ndistance: 20 cm\n"
# Roles to do without, if the gate refuses the table with them. What stands in for each is at least as strict.
_MINOR_ROLES = ("channel", "measured", "duty")
_ROLES_TO_DROP = (
    (),
    _MINOR_ROLES,
    (*_MINOR_ROLES, "gain", "antenna", "tolerance"),
    (*_MINOR_ROLES, "gain", "antenna", "tolerance", "mode"),
)
# Added to the faults of a manifest that passes a power over, since one with errors is better than that.
_MISSED_POWER = 10**6


class TableSource(NamedTuple):
    """A table that is already in memory, and what the gate needs to read a manifest that names it."""

    # The file as the manifest is to name it.
    name: str
    sheets: Sequence[list[Row]]
    manifest: Path
    registry: Registry
    # What the registry's reader for this file is given.
    data: bytes = b""
    format: str | None = None


class Trial(NamedTuple):
    """One guess at a manifest, and what the gate made of it."""

    # 0 if the gate reads it with no error, and passes no power over.
    faults: int
    # From its antennas on.
    text: str
    plans: Sequence[TablePlan]
    tables: Sequence[ParsedTable]
    # Empty if it has errors.
    combinations: Sequence[Combination]


def _planned_sheets(
    sheets: Sequence[list[Row]], without: Collection[str]
) -> list[tuple[list[Row], list[PlannedSegment]]]:
    """Return each sheet that has powers, with its segments. If some surely have, those that only may are left out."""
    with_powers = [(rows, planned) for rows in sheets if (planned := arranging.plan_segments(rows, without))]
    return [(rows, planned) for rows, planned in with_powers if planned[0][1].is_sure] or with_powers


def _arrangements(sheets: Sequence[list[Row]], without: Collection[str]) -> Iterator[list[TablePlan]]:
    """Yield the plans that read each sheet whole, then those with ranges, then those that name their bands too."""
    planned_sheets = _planned_sheets(sheets, without)
    for in_ranges, names_band in ((False, False), (True, False), (True, True)):
        plans = []
        for rows, planned in planned_sheets:
            whole = None if in_ranges else arranging.as_one_table(planned)
            for plan in [whole] if whole else arranging.as_ranges(planned, rows, names_band):
                plan.sheet = rows[0].at.sheet if len(sheets) > 1 else None
                plans.append(plan)
        yield plans


def _guesses(source: TableSource) -> Iterator[list[TablePlan]]:
    """Yield each distinct way to read a file, the most natural first. With no guess, the file is only named."""
    tried: list[list[TablePlan]] = []
    for without in () if source.format else _ROLES_TO_DROP:
        for plans in _arrangements(source.sheets, without):
            if plans and plans not in tried:
                tried.append(plans)
                yield plans
    if not tried:
        yield [TablePlan(source.format)]


def _parsed(source: TableSource, plan: TablePlan) -> ParsedTable:
    """Return what the gate's reader makes of a plan. Its errors are counted later, when the manifest is read."""
    with suppress(InputError, ManifestError):
        sheets = [rows for rows in source.sheets if plan.sheet in (None, rows[0].at.sheet)]
        return read(source.name, sheets, plan.options, Problems())
    return ParsedTable()


def _load(source: TableSource, text: str) -> tuple[Sequence[Combination], int]:
    """Return the combinations of a manifest, or none if it has errors, and the count of those errors."""
    manifest, problems = (_TOP + text).encode(), Problems()
    files = Files(
        source.manifest, source.manifest.parent, lambda path, _: manifest if path == source.manifest else source.data
    )
    try:
        combinations = read_device(files, source.registry, problems).combinations
    except ManifestError:
        return (), problems.count + 1
    return (() if problems.count else combinations), problems.count


def _count_missed(
    plans: Sequence[TablePlan], tables: Sequence[ParsedTable], combinations: Sequence[Combination]
) -> int:
    """Return how many lines have a higher power than was read from them, apart from those the gate lists as skipped."""
    read_dbm: dict[tuple[str | None, int], float] = {}
    for power in (emission.power for combination in combinations for emission in combination.emissions):
        key = (power.at.sheet if plans[0].sheet else None, power.at.line)
        read_dbm[key] = max(power.stated_dbm, read_dbm.get(key, -math.inf))
    skipped = {row.at.line for table in tables for row in table.unread.skipped_rows}
    return sum(
        read_dbm.get((plan.sheet, line), -math.inf) < expected_dbm - 1e-9 and line not in skipped
        for plan in plans
        for line, expected_dbm in plan.expected_dbm.items()
    )


def _attempt(source: TableSource, plans: Sequence[TablePlan], by_technology: bool) -> Trial:
    """Write the manifest for some plans, with a radio for each technology or just one, and have the gate read it."""
    tables = [_parsed(source, plan) for plan in plans]
    pairs = zip(plans, tables, strict=True)
    radios = radios_of([RadioTable(deepcopy(p), t.entries, t.unread.says_per_chain) for p, t in pairs], by_technology)
    increases = (increase for table in tables for increase, _ in table.unread.noted_increases())
    text = writing.manifest_text(radios, source.name, max((increase.amount_db for increase in increases), default=0.0))
    combinations, faults = _load(source, text)
    if not faults and (missed := _count_missed(plans, tables, combinations)):
        faults = _MISSED_POWER + missed
    return Trial(faults, text, plans, tables, combinations)


def trials(source: TableSource) -> Iterator[Trial]:
    """Yield a trial of each guess, the most natural first. There is at least one."""
    for plans in _guesses(source):
        yield _attempt(source, plans, by_technology=True)
        yield _attempt(source, plans, by_technology=False)


def best_trial(source: TableSource) -> Trial:
    """Return the first trial that has no fault, or else the one that has fewest."""
    remaining = trials(source)
    best = next(remaining)
    while best.faults and (trial := next(remaining, None)):
        best = min(best, trial, key=lambda tried: tried.faults)
    return best
