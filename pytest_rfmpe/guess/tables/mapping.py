"""Makes the plan for one segment: its powers, its other roles, and the columns that it must ignore."""

import math
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import quote
from pytest_rfmpe.guess.tables import key_columns, non_power_rows, number_columns, power_columns, vocabulary
from pytest_rfmpe.guess.tables.column_cells import RoleColumn, filled
from pytest_rfmpe.guess.tables.lab_results import LabResults
from pytest_rfmpe.guess.tables.plan import SideFacts, TablePlan
from pytest_rfmpe.guess.tables.power_candidates import PowerCandidate, power_candidates
from pytest_rfmpe.guess.tables.segments import Segment
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables import cells, prose
from pytest_rfmpe.tables.column_roles import CHANNEL_COLUMN, classify
from pytest_rfmpe.tables.columns import Column, Layout, lay_out
from pytest_rfmpe.tables.grid import Row, used_positions
from pytest_rfmpe.tables.header_rows import lists_channels
from pytest_rfmpe.tables.lint.row_cells import duplicates_disagree
from pytest_rfmpe.tables.lint.unread_columns import might_matter
from pytest_rfmpe.tables.options import Blank


def plan_for(segment: Segment, without: Collection[str] = ()) -> TablePlan | None:
    """Return how to read a segment, or None if it has no powers. No column gets a role that is in `without`."""
    if not segment.rows or not (candidates := power_candidates(segment, segment.rows)):
        return None
    marks = non_power_rows.mark(segment, [candidate.column for candidate in candidates])
    unmarked = (row for row, is_other in zip(segment.rows, marks, strict=True) if not is_other)
    rows = [row for row in unmarked if not _is_skipped_by_gate(row, candidates)]
    if not rows or not (candidates := power_candidates(segment, rows)):
        return None
    plan = TablePlan(transpose=segment.upright is not None, where=non_power_rows.filters(segment, marks))
    plan.facts = non_power_rows.facts_in([*segment.titles, *non_power_rows.with_labels(segment.rows, marks)])
    plan.facts.band_hints += segment.captions
    results = LabResults(segment, rows, candidates, plan.facts)
    plan.facts.add(SideFacts(distance_cm=results.distance_cm))
    plan.comparisons = results.comparisons()
    plan.sums = results.sums(plan.comparisons)
    _Planner(plan, segment, rows, without).fill_in(results)
    return plan


def _is_skipped_by_gate(row: Row, candidates: Sequence[PowerCandidate]) -> bool:
    """Return whether a row lists channels, or is a note or a total with no power."""
    if lists_channels(row):
        return True
    has_power = any(cells.holds_power(row.cell(candidate.column.position)) for candidate in candidates)
    return not has_power and (prose.is_note(row.first) or any(map(prose.is_total, row.texts)))


class _Planner:
    """Fills in the plan for a segment, given the rows that have powers."""

    def __init__(self, plan: TablePlan, segment: Segment, rows: Sequence[Row], without: Collection[str]) -> None:
        self._plan = plan
        self._segment = segment
        self._rows = rows
        self._without = without
        # The columns that are read: the powers, and one for each other role.
        self._powers: list[PowerCandidate] = []
        self._roles: dict[str, RoleColumn] = {}

    def fill_in(self, results: LabResults) -> None:
        """Choose the powers, give the other columns their roles, and write it all into the plan."""
        candidates = results.powers()
        plan, positions = self._plan, {candidate.column.position for candidate in candidates}
        others = [column for column in self._segment.columns if column.position not in positions]
        self._choose_numbers(candidates, others, results)
        others = key_columns.other_columns(others, self._roles.values())
        self._roles |= key_columns.key_roles(plan.facts, others, self._rows, self._without)
        if "gain" in self._roles and self._has_band_without_gain():
            del self._roles["gain"]
        if any(power.heading.has(vocabulary.TIME_AVERAGED) for power in self._powers):
            self._roles.pop("duty", None)
        power_columns.name_powers(plan, self._powers, self._roles)
        self._name_roles()
        plan.is_sure = self._is_sure()
        plan.facts.spans += self._spans_beside_powers()
        plan.blank = self._meaning_of_blanks()
        self._ignore_the_rest()
        self._note_expected_powers()

    def _take(self, role: str, column: RoleColumn | None) -> None:
        """Read a column for a role, if there is one and the role is wanted."""
        if column and role not in self._without:
            self._roles[role] = column

    def _choose_numbers(
        self, candidates: Sequence[PowerCandidate], others: Sequence[Column], results: LabResults
    ) -> None:
        """Choose the powers, and the columns of gains, tolerances, distances and measured powers."""
        plan, rows, raised = self._plan, self._rows, list[PowerCandidate]()
        if tolerance := number_columns.tolerance_column(others, rows):
            candidates, raised = number_columns.with_tolerance(
                candidates, number_columns.tolerances_db(tolerance, rows)
            )
        gain, gains_dbi = results.gain() or number_columns.gain_column(others, rows)
        self._take("gain", gain)
        choice = power_columns.PowerChoice(candidates, rows, gains_dbi)
        self._powers, plan.ignore = choice.kept, choice.reasons
        plan.facts.add(SideFacts(gain_dbi=round(max(gains_dbi), 2) if gains_dbi else choice.implied_gain_dbi))
        if tolerance and any(power in raised for power in self._powers):
            self._take_tolerance(tolerance)
        elif tolerance:
            plan.ignore[tolerance.column.name] = f"{self._powers[0].column.name} includes it"
        self._take("distance", number_columns.distance_column(others, rows))
        self._take_measured(candidates)

    def _take_tolerance(self, tolerance: RoleColumn) -> None:
        """Read a column of tolerances. Its highest serves the rows that it cannot serve itself."""
        self._take("tolerance", tolerance)
        has_blank = any(cells.is_empty(row.cell(tolerance.column.position)) for row in self._rows)
        if has_blank or "tolerance" not in self._roles:
            self._plan.facts.add(SideFacts(tolerance_db=max(number_columns.tolerances_db(tolerance, self._rows))))

    def _take_measured(self, candidates: Sequence[PowerCandidate]) -> None:
        """Read a column of measured powers that stands beside the one column of conducted powers."""
        measured = next((c for c in candidates if c.heading.role == "measured" and c not in self._powers), None)
        is_beside_conducted = [power.form for power in self._powers] == ["power"]
        if measured and is_beside_conducted and not measured.added_unit and "measured" not in self._without:
            self._roles["measured"] = RoleColumn(measured.column)
            del self._plan.ignore[measured.column.name]

    def _has_band_without_gain(self) -> bool:
        """Return whether a band starts with a blank gain, which the gate would not continue from the band above."""
        rows, first_rows = self._rows, [self._rows[0]]
        if "band" in self._roles:
            band = self._roles["band"].column.position
            first_rows += [row for above, row in pairwise(rows) if row.cell(band) not in ("", above.cell(band))]
        return any(not row.cell(self._roles["gain"].column.position) for row in first_rows)

    @property
    def _read_positions(self) -> set[int]:
        """Return the positions of the columns that are read."""
        return {role.column.position for role in self._roles.values()} | {p.column.position for p in self._powers}

    def _name_roles(self) -> None:
        """Write into the plan each role and unit that the gate would not take from the heading alone."""
        plan, columns = self._plan, self._segment.columns
        has_frequencies = any(isinstance(p.heading.channel, Span) and not p.heading.names_band for p in self._powers)
        plan.roles = frozenset(self._roles) | ({"frequency"} if has_frequencies else set())
        for role, (column, added_unit) in self._roles.items():
            headed_so = [other for other in columns if other.heading.role == role]
            # A duty lowers the exposure, so it is always written out for a person to confirm.
            if role == "duty" or headed_so != [column]:
                plan.columns[role] = column.name
            if added_unit:
                plan.units[column.name] = added_unit
        units = self._segment.units.items()
        plan.units |= {columns[position].name: unit for position, unit in units if position in self._read_positions}

    def _is_sure(self) -> bool:
        """Return whether a heading, a unit, a caption or the first row says that the figures are powers."""
        headings = [power.heading for power in self._powers]
        headings += map(classify, (*self._segment.captions[:3], *self._rows[0].texts))
        texts = (text for power in self._powers for text in filled(power.column, self._rows))
        return any(map(vocabulary.speaks_of_power, headings)) or any(map(cells.powers_in, texts))

    def _spans_beside_powers(self) -> list[Span]:
        """Return the ranges of the bands that cells such as `Class 4 (33 dBm) for GSM850` name."""
        remarks = {
            row.cell(power.column.position).rpartition(" for ")[2] for row in self._rows for power in self._powers
        }
        return [band.span for text in sorted(remarks) if text[:1].isalpha() for band in bands.named(text)]

    def _meaning_of_blanks(self) -> Blank | None:
        """Return what a blank power means, or None if there is none or it is best left for the gate to report."""
        if any(power.is_merged for power in self._powers):
            return "above"
        texts = [row.cell(power.column.position) for row in self._rows for power in self._powers]
        if len(self._powers) == 1 and texts[0] and not all(texts):
            blank_rows = [row for row, text in zip(self._rows, texts, strict=True) if not text]
            # One blank, in a row with nothing but names, is more likely a lost power than a merged cell.
            return "above" if len(blank_rows) > 1 or used_positions(blank_rows) - self._naming_positions else None
        return "unused" if self._starts_with_mode() or any(map(_is_blank_or_absent, texts)) else None

    @property
    def _naming_positions(self) -> set[int]:
        """Return the positions of the band's and the mode's columns."""
        return {role.column.position for name, role in self._roles.items() if name in ("band", "mode")}

    def _starts_with_mode(self) -> bool:
        """Return whether the first row is a mode alone in a column of names, and so heads the rows below it."""
        row = self._segment.body[0]
        return row.has_one_text and row.start in self._naming_positions and prose.is_mode(row.first)

    def _ignore_the_rest(self) -> None:
        """Ignore the columns that the gate would report or read as something else, and no others."""
        plan, read = self._plan, self._read_positions
        reasons, plan.ignore = plan.ignore, {}
        clashing = [CHANNEL_COLUMN, *(("frequency", "channel", "power") if len(plan.powers) > 1 else ())]
        for column in self._segment.columns:
            if column.position not in read and column.heading.role in clashing:
                plan.ignore[column.name] = reasons.get(column.name, "")
        # With one column ignored, the gate may give its role to another.
        while more := self._still_to_ignore():
            plan.ignore |= {column.name: reasons.get(column.name) or self._warning(column) for column in more}

    def _still_to_ignore(self) -> list[Column]:
        """Return the columns that are neither read nor ignored yet, and that the gate would read or report."""
        try:
            layout = lay_out(self._segment.header, self._plan.options)
        except InputError:
            return []
        columns = (*layout.roles.values(), *layout.competing_columns, *self._reported_by_lint(layout))
        return [c for c in columns if c.position not in self._read_positions and c.name not in self._plan.ignore]

    def _reported_by_lint(self, layout: Layout) -> Iterator[Column]:
        """Yield the unread columns that the gate's lint rules would report."""
        for column in layout.unread if layout.powers else ():
            lacks_heading = not column.heading.text and filled(column, self._segment.rows)
            if lacks_heading or might_matter(column, layout, self._segment.body):
                yield column
        for decibel, linear in layout.unit_duplicates:
            if any(duplicates_disagree(row, decibel, linear) for row in self._rows):
                yield linear

    def _warning(self, column: Column) -> str:
        """Return a remark on an ignored column that has a cell such as `add 3 dB`, or else ""."""
        for row in self._rows:
            if prose.noted_increase(cell := row.cell(column.position)):
                return f"line {row.place_of(column.position).line} says {quote(cell)}, which is not counted"
        return ""

    def _note_expected_powers(self) -> None:
        """Note the highest power on each line, so that a trial which passes one over is rejected."""
        expected_dbm = self._plan.expected_dbm
        for candidate in self._powers:
            for row in self._rows:
                if power := cells.parsed(cells.power, row.cell(candidate.column.position), candidate.unit):
                    line = row.place_of(candidate.column.position).line
                    expected_dbm[line] = max(power.stated_dbm, expected_dbm.get(line, -math.inf))


def _is_blank_or_absent(cell: str) -> bool:
    """Return whether a cell is blank or a word such as `n/a`, which the gate accepts only under `blank`."""
    return not cell or cells.folded(cell) in cells.ABSENT
