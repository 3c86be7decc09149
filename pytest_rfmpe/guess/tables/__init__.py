"""A manifest that reads a table as it stands.

Each guess is tried with the gate's own reader, the most natural first, and the first that reads every power is kept.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError, Location, ManifestError, Problems
from pytest_rfmpe.files.disk import Files, label
from pytest_rfmpe.guess.proposal import Proposal
from pytest_rfmpe.guess.tables import arranging, writing
from pytest_rfmpe.guess.tables.account import account
from pytest_rfmpe.guess.tables.plan import Plan
from pytest_rfmpe.guess.tables.radios import Part, radios_of
from pytest_rfmpe.manifest.device import read_device
from pytest_rfmpe.manifest.registry import Registry
from pytest_rfmpe.manifest.tables.opening import open_table
from pytest_rfmpe.manifest.tables.spec import TableSpec
from pytest_rfmpe.model.combinations import Combination
from pytest_rfmpe.tables.formats import nxp
from pytest_rfmpe.tables.grid import Row
from pytest_rfmpe.tables.parse import ParsedTable, read

_TOP = "device: Trial\ndistance: 20 cm\n"
# Roles to do without, if the reader refuses the table with them. What stands in for each is at least as strict.
_MINOR = ("channel", "measured", "duty")
_RETREATS = ((), _MINOR, (*_MINOR, "gain", "antenna", "tolerance"), (*_MINOR, "gain", "antenna", "tolerance", "mode"))


class _Trial(NamedTuple):
    faults: int
    text: str
    plans: Sequence[Plan]
    readings: Sequence[ParsedTable]
    combinations: Sequence[Combination]


def _arrangements(sheets: Sequence[list[Row]], format: str | None) -> Iterator[list[Plan]]:
    if format:
        yield [Plan(format)]
        return
    tried: list[list[Plan]] = []
    for without in _RETREATS:
        found = [(rows, own) for rows in sheets if (own := arranging.planned(rows, without))]
        if any(plan.is_sure for _, own in found for _, plan in own):
            found = [(rows, own) for rows, own in found if own[0][1].is_sure]
        for in_ranges, names_band in ((False, False), (True, False), (True, True)):
            plans = []
            for rows, own in found:
                one = None if in_ranges else arranging.whole(own)
                for plan in [one] if one else arranging.ranged(own, rows, names_band):
                    plan.sheet = rows[0].at.sheet if len(sheets) > 1 else None
                    plans.append(plan)
            if plans and plans not in tried:
                tried.append(plans)
                yield plans
    if not tried:
        yield [Plan()]


class _Trials:
    def __init__(self, files: Files, table: Path, registry: Registry, sheets: Sequence[list[Row]]) -> None:
        self._manifest = files.manifest
        self._data = files.read(table)
        self._name = label(table, files.manifest.parent)
        self._registry = registry
        self._sheets = sheets

    def _reading(self, plan: Plan) -> ParsedTable:
        """What is wrong with the table is counted when the manifest is read."""
        with suppress(InputError, ManifestError):
            own = [rows for rows in self._sheets if plan.sheet in (None, rows[0].at.sheet)]
            return read(self._name, own, plan.options, Problems())
        return ParsedTable()

    def attempt(self, plans: Sequence[Plan], split: bool) -> _Trial:
        readings = [self._reading(plan) for plan in plans]
        radios = radios_of(
            [
                Part(deepcopy(plan), one.entries, one.unread.says_per_chain)
                for plan, one in zip(plans, readings, strict=True)
            ],
            split,
        )
        noted_db = max(
            (found.amount_db for reading in readings for found, _ in reading.unread.noted_increases()), default=0.0
        )
        text = writing.manifest(radios, self._name, noted_db)
        files = Files(
            self._manifest,
            self._manifest.parent,
            lambda path, _: (_TOP + text).encode() if path == self._manifest else self._data,
        )
        problems, combinations = Problems(), list[Combination]()
        try:
            combinations += read_device(files, self._registry, problems).combinations
        except ManifestError:
            problems.count += 1
        read_dbm: dict[tuple[str | None, int], float] = {}
        for power in (emission.power for one in combinations for emission in one.emissions):
            key = (power.at.sheet if plans[0].sheet else None, power.at.line)
            read_dbm[key] = max(power.stated_dbm, read_dbm.get(key, power.stated_dbm))
        skipped = {one.at.line for reading in readings for one in reading.unread.skipped_rows}
        missed = sum(
            read_dbm.get((plan.sheet, line), dbm - 1) < dbm - 1e-9 and line not in skipped
            for plan in plans
            for line, dbm in plan.expected_dbm.items()
        )
        # A manifest that asks is better than one that passes a power over.
        faults = problems.count or (missed and 10**6 + missed)
        return _Trial(faults, text, plans, readings, () if problems.count else combinations)


def propose(files: Files, table: Path, registry: Registry) -> Proposal:
    """`files` are those of the manifest to be written. Raises InputError for a file that cannot be read."""
    data, manifest = files.read(table, "check the path"), files.label(files.manifest)
    spec = TableSpec(
        Location(manifest, 1), manifest, label(table, files.manifest.parent), "nxp" if nxp.recognises(data) else None
    )
    sheets: list[list[Row]] = []
    # What is wrong with the file is told when the new manifest is checked.
    with suppress(InputError, ManifestError):
        sheets = open_table(spec, files, registry.table_readers)[1]
    trials = _Trials(files, table, registry, sheets)
    best = None
    for trial in (
        trials.attempt(plans, split) for plans in _arrangements(sheets, spec.format) for split in (True, False)
    ):
        best = trial if best is None or trial.faults < best.faults else best
        if not best.faults:
            break
    assert best
    return Proposal(best.text, account(sheets, best.plans, best.readings, best.combinations))
