"""Gives each column of a table its role."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.quantities import DBM_OFFSETS, MILLIWATTS, POWER_UNITS
from pytest_rfmpe.core.text import as_yaml, quote, suggest
from pytest_rfmpe.tables import cells
from pytest_rfmpe.tables.column_roles import NAMED, POWER_ROLES, Heading, canonical
from pytest_rfmpe.tables.grid import Row
from pytest_rfmpe.tables.header_rows import Header
from pytest_rfmpe.tables.options import TableOptions, names


class Column(NamedTuple):
    position: int
    heading: Heading
    # What a manifest calls it.
    name: str

    @property
    def form(self) -> str:
        """For a column of powers: `power`, `eirp` or `erp`."""
        if self.heading.role in POWER_ROLES:
            return self.heading.role
        return self.heading.stated_form

    def maximum_dbm(self, row: Row, default_unit: str | None = None) -> float:
        unit = self.heading.unit if self.heading.unit in POWER_UNITS else default_unit
        power = cells.parsed(cells.power, row.cell(self.position), unit)
        return power.maximum_dbm if power else -math.inf


class Layout(NamedTuple):
    at: Location
    header: Header
    roles: dict[str, Column]
    # The columns of powers: one in the long layout, one for each frequency or channel in the wide, or those named.
    powers: list[Column]
    # Columns that lost their role to another with as good a claim.
    competing_columns: list[Column]
    # Each column in decibels, with one that repeats it in mW or as a numeric gain.
    unit_duplicates: list[tuple[Column, Column]]
    unread: list[Column]
    ignored: list[Column]
    # By each key of `where`, the column that it names.
    filtered: dict[str, Column]
    width: int

    @property
    def unit(self) -> Column | None:
        """A column that gives the unit of each row's power."""
        found = [column for column in self.unread if column.heading.heads_units]
        return min(found, key=lambda column: column.position < self.powers[0].position, default=None)

    @property
    def has_channel_columns(self) -> bool:
        return self.powers[0].heading.role == "channel_column"

    def highest_dbm(self, row: Row) -> float:
        return max(column.maximum_dbm(row) for column in self.powers)

    def positions(self, roles: Sequence[str]) -> list[int]:
        return [column.position for role, column in self.roles.items() if role in roles]

    @property
    def bandwidth(self) -> Column | None:
        return next((column for column in self.unread if column.heading.is_bandwidth), None)


def refuse_unknown_headings(headers: Sequence[Sequence[Heading]], options: TableOptions, at: Location) -> None:
    known = {
        canonical(name): heading
        for one in headers
        for heading, own in zip(one, names(one), strict=True)
        for name in own
    }
    for text in options.headings:
        if canonical(text) not in known:
            texts = dict.fromkeys(
                own[0] for one in headers for heading, own in zip(one, names(one), strict=True) if heading.text
            )
            raise InputError(
                f"the manifest names the column {quote(text)}, which is not here; {suggest(text, texts)}", at
            )
    for text, unit in options.units.items():
        if (heading := known[canonical(text)]).unit != unit and not heading.unit_is_open:
            raise InputError(f"{quote(text)} states another unit than 'units' gives it; remove it from there", at)


def is_twin(column: Column, other: Column) -> bool:
    """Whether a column repeats in mW or as a numeric gain what the other gives in decibels."""
    linear, logarithmic = column.heading, other.heading
    units_pair = (linear.unit in MILLIWATTS and logarithmic.unit in DBM_OFFSETS) or (
        linear.unit == "numeric" and logarithmic.unit in ("dbi", "dbd")
    )
    beside = not linear.words and abs(column.position - other.position) == 1
    return units_pair and (beside or (linear.words, linear.channel) == (logarithmic.words, logarithmic.channel))


def lay_out(header: Header, options: TableOptions) -> Layout:
    at, known_as = header.rows[0].at, names(header.headings)
    headings = options.applied(header.headings)
    width = max(index for index, heading in enumerate(headings) if heading.text) + 1
    every = [Column(place, heading, known_as[place][0]) for place, heading in enumerate(headings[:width])]
    decibel = [column for column in every if column.heading.role not in (None, "ignored")]
    twins = [
        (other, column)
        for column in every
        if column.heading.rank != NAMED and column.heading.unit in (*MILLIWATTS, "numeric")
        for other in [other for other in decibel if is_twin(column, other)][:1]
    ]
    repeats = {column.position for _, column in twins}
    columns = [column for column in every if column.heading.role != "ignored" and column.position not in repeats]
    roles: dict[str, Column] = {}
    rivals = []
    for column in sorted(columns, key=lambda column: column.heading.rank):
        role = column.heading.role
        if role and role not in ("channel_column", "powers"):
            first = roles.setdefault(role, column)
            if first is not column and (role != "mode" or first.heading.rank == column.heading.rank):
                rivals.append(column)
    powers = [column for column in columns if column.heading.role in ("channel_column", "powers")]
    single = [roles.pop(role) for role in POWER_ROLES if role in roles]
    if powers and powers[0].heading.role == "channel_column":
        _refuse_clash(
            powers[0], [*single[:1], *(roles[role] for role in ("frequency", "channel") if role in roles)], at
        )
    powers = powers or single[:1]
    filtered = {}
    for wanted in options.where:
        fitting = (column for column in every if canonical(wanted.key) in map(canonical, known_as[column.position]))
        if found := next(fitting, None):
            filtered[wanted.key] = found
    read = {column.position for column in (*powers, *roles.values(), *rivals)}
    unread = [column for column in columns if column.position not in read]
    ignored = [column for column in every if column.heading.role == "ignored"]
    twins = [pair for pair in twins if pair[0].position in read]
    return Layout(at, header, roles, powers, rivals, twins, unread, ignored, filtered, width)


def _refuse_clash(slot: Column, others: list[Column], at: Location) -> None:
    if others:
        raise InputError(
            f"{quote(slot.name)} holds the powers of one channel, but {quote(others[0].name)} gives a "
            f"{others[0].heading.role} for each row; list one of them under 'ignore', or name each column of powers, "
            f"as in 'powers: {{{as_yaml(slot.name)}: {{}}}}'",
            at,
        )
