"""Decides which column of a header is read for each role, and which are left unread."""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.quantities import DBM_OFFSETS, MILLIWATTS, POWER_UNITS
from pytest_rfmpe.core.text import as_yaml, quote, suggest
from pytest_rfmpe.tables import cells
from pytest_rfmpe.tables.column_roles import (
    CHANNEL_COLUMN,
    IGNORED,
    LISTED,
    NAMED,
    POWER_ROLES,
    ROLES,
    Heading,
    canonical,
)
from pytest_rfmpe.tables.grid import Row
from pytest_rfmpe.tables.header_rows import Header
from pytest_rfmpe.tables.options import TableOptions, column_names


class Column(NamedTuple):
    """One column of a table."""

    position: int
    heading: Heading
    # What a manifest calls it.
    name: str

    @property
    def form(self) -> str:
        """Return what its powers are read as: `eirp`, `erp`, or `power` for conducted ones."""
        return self.heading.role if self.heading.role in POWER_ROLES else self.heading.stated_form

    def maximum_dbm(self, row: Row, default_unit: str | None = None) -> float:
        """Return a row's power in this column with any tolerance typed beside it, or minus infinity if it has none."""
        unit = self.heading.unit if self.heading.unit in POWER_UNITS else default_unit
        power = cells.parsed(cells.power, row.cell(self.position), unit)
        return power.maximum_dbm if power else -math.inf


class Layout(NamedTuple):
    """The columns of one header, by what they are read as."""

    header: Header
    # The column for each role but the power.
    roles: dict[str, Column]
    # One column, or one for each channel, or those that `powers` lists.
    powers: list[Column]
    # Columns that have a role for which another, with no better claim, is read.
    competing_columns: list[Column]
    # Each column in decibels that is read, with one that repeats it in mW or as a numeric gain.
    unit_duplicates: list[tuple[Column, Column]]
    unread: list[Column]
    ignored: list[Column]
    # By each key of `where`, the column that it names.
    filtered: dict[str, Column]
    # How many columns there are, up to the last that has a heading.
    width: int

    @property
    def at(self) -> Location:
        """Return the place of the header's first row."""
        return self.header.at

    @property
    def unit(self) -> Column | None:
        """Return the column that gives the unit of each row's power. Of several, the first to its right does."""
        columns = [column for column in self.unread if column.heading.heads_units]
        return min(columns, key=lambda column: column.position < self.powers[0].position, default=None)

    @property
    def bandwidth(self) -> Column | None:
        """Return the column that gives each row's bandwidth, if there is one."""
        return next((column for column in self.unread if column.heading.is_bandwidth), None)

    @property
    def has_channel_columns(self) -> bool:
        """Return whether the powers stand in columns headed by a channel or a frequency."""
        return self.powers[0].heading.role == CHANNEL_COLUMN

    def highest_dbm(self, row: Row) -> float:
        """Return the highest power that is read in a row, or minus infinity."""
        return max(column.maximum_dbm(row) for column in self.powers)

    def positions(self, roles: Collection[str]) -> list[int]:
        """Return the positions of the columns that are read for any of these roles."""
        return [column.position for role, column in self.roles.items() if role in roles]


def refuse_unknown_headings(headers: Sequence[Sequence[Heading]], options: TableOptions, at: Location) -> None:
    """Raise InputError if the manifest names a column that no header has, or contradicts a heading's unit."""
    columns = [pair for headings in headers for pair in zip(headings, column_names(headings), strict=True)]
    known = {canonical(name): heading for heading, names in columns for name in names}
    for text in options.headings:
        if canonical(text) not in known:
            suggestion = suggest(text, dict.fromkeys(names[0] for heading, names in columns if heading.text))
            raise InputError(f"the manifest names the column {quote(text)}, which is not here; {suggestion}", at)
    for text, unit in options.units.items():
        if (heading := known[canonical(text)]).unit != unit and not heading.unit_is_open:
            raise InputError(f"{quote(text)} states another unit than 'units' gives it; remove it from there", at)


def _repeats(linear: Column, decibel: Column) -> bool:
    """Return whether a column repeats, in mW or as a numeric gain, what another gives in decibels."""
    first, second = linear.heading, decibel.heading
    is_power = first.unit in MILLIWATTS and second.unit in DBM_OFFSETS
    is_gain = first.unit == "numeric" and second.unit in ("dbi", "dbd")
    has_same_words = (first.words, first.channel) == (second.words, second.channel)
    is_bare = not first.words and first.channel in (None, second.channel)
    is_bare_neighbour = is_bare and abs(linear.position - decibel.position) == 1
    return (is_power or is_gain) and (has_same_words or is_bare_neighbour)


def _unit_duplicates(columns: Sequence[Column]) -> list[tuple[Column, Column]]:
    """Return each column that only repeats one with a role in another unit, as the pair (decibel, linear)."""
    with_role = [column for column in columns if column.heading.role not in (None, IGNORED)]
    pairs = []
    for linear in columns:
        if linear.heading.rank != NAMED and linear.heading.unit in (*MILLIWATTS, "numeric"):
            pairs += [(decibel, linear) for decibel in with_role if _repeats(linear, decibel)][:1]
    return pairs


def _assign_roles(columns: Sequence[Column]) -> tuple[dict[str, Column], list[Column]]:
    """Return the column for each role, and the others that could have one of those roles as well."""
    roles: dict[str, Column] = {}
    competing = []
    for column in sorted(columns, key=lambda column: column.heading.rank):
        if (role := column.heading.role) in ROLES:
            first = roles.setdefault(role, column)
            # `Mode` plainly beats `Modulation`, which then only describes the row.
            is_beaten = role == "mode" and first.heading.rank != column.heading.rank
            if first is not column and not is_beaten:
                competing.append(column)
    return roles, competing


def _take_powers(columns: Sequence[Column], roles: dict[str, Column], at: Location) -> list[Column]:
    """Return the columns of powers, and take the roles of a power out of `roles`."""
    single = [roles.pop(role) for role in POWER_ROLES if role in roles][:1]
    several = [column for column in columns if column.heading.role in (CHANNEL_COLUMN, LISTED)]
    clashing = [*single, *(roles[role] for role in ("frequency", "channel") if role in roles)]
    if several and several[0].heading.role == CHANNEL_COLUMN and clashing:
        raise InputError(
            f"{quote(several[0].name)} holds the powers of one channel, but {quote(clashing[0].name)} gives a "
            f"{clashing[0].heading.role} for each row; list one of them under 'ignore', or name each column of powers, "
            f"as in 'powers: {{{as_yaml(several[0].name)}: {{}}}}'",
            at,
        )
    return several or single


def _filtered_columns(columns: Sequence[Column], names: list[list[str]], options: TableOptions) -> dict[str, Column]:
    """Return the first column that each key of `where` names."""
    by_name = {canonical(name): column for column in reversed(columns) for name in names[column.position]}
    return {wanted.key: by_name[canonical(wanted.key)] for wanted in options.where if canonical(wanted.key) in by_name}


def lay_out(header: Header, options: TableOptions) -> Layout:
    """Return what each column of a header is read as, by its heading and by what the manifest says."""
    names, headings = column_names(header.headings), options.applied(header.headings)
    width = max(position for position, heading in enumerate(headings) if heading.text) + 1
    columns = [Column(position, heading, names[position][0]) for position, heading in enumerate(headings[:width])]
    ignored = [column for column in columns if column.heading.role == IGNORED]
    duplicates = _unit_duplicates(columns)
    set_aside = {*ignored, *(linear for _, linear in duplicates)}
    remaining = [column for column in columns if column not in set_aside]
    roles, competing = _assign_roles(remaining)
    powers = _take_powers(remaining, roles, header.at)
    with_role = {*powers, *roles.values(), *competing}
    return Layout(
        header,
        roles,
        powers,
        competing,
        [(decibel, linear) for decibel, linear in duplicates if decibel in with_role],
        [column for column in remaining if column not in with_role],
        ignored,
        _filtered_columns(columns, names, options),
        width,
    )
