"""What a manifest's `table` key says about how to read the table."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables.column_roles import (
    CHANNEL_COLUMN,
    IGNORED,
    LISTED,
    NAMED,
    POWER_ROLES,
    Heading,
    canonical,
    classify,
)
from pytest_rfmpe.tables.grid import Area, letters

Blank = Literal["above", "unused"]
BLANKS: tuple[Blank, ...] = ("above", "unused")

# A row with one of these for its model or its region is a row for each of them.
_FOR_ALL = ("all", "any", "both", "common", "global", "worldwide")


class ColumnMeaning(NamedTuple):
    """What a column under `powers` stands for."""

    band: str | None = None
    mode: str | None = None
    antenna: str | None = None


def _squeezed(text: str) -> str:
    """Return a cell without case, spaces, hyphens or underscores."""
    return re.sub(r"[_-]+", "", canonical(text))


@dataclass(frozen=True)
class RowFilter:
    """One key of `where`, which picks rows by their cell in a column, or by their frequency."""

    key: str
    values: Sequence[str]
    is_negated: bool = False
    # The values, if all of them are frequencies.
    spans: Sequence[Span] = ()

    @cached_property
    def _squeezed_values(self) -> set[str]:
        """Return the values as they are compared."""
        return set(map(_squeezed, self.values))

    def keeps(self, cell: str) -> bool:
        """Return whether a row with this cell is read. `FCC` keeps `FCC/CE` and `All`; `not FCC` keeps them too."""
        is_listed = _squeezed(cell) in self._squeezed_values
        if self.is_negated:
            return not is_listed
        parts = map(_squeezed, re.split(r"(?i)[/,;&|\n、()*]| and | or | \+ ", cell))
        return is_listed or not self._squeezed_values.union(_FOR_ALL).isdisjoint(parts) or self._shares_band(cell)

    def _shares_band(self, cell: str) -> bool:
        """Return whether a cell names a cellular band of the filter in other words: `LTE Band 2/4` has `LTE B2`."""
        named = (band for value in self.values for band in bands.named(value))
        wanted = {(band.span, band.technology) for band in named if band.technology in bands.CELLULAR}
        return bool(wanted) and any((band.span, band.technology) in wanted for band in bands.named(cell))

    def keeps_span(self, row_span: Span) -> bool:
        """Return whether a row with this range is read. One that lies partly in a range is kept by its negation too."""
        if self.is_negated:
            return not any(span.contains(row_span) for span in self.spans)
        return any(
            span.contains(row_span) or (span.low_mhz < row_span.high_mhz and row_span.low_mhz < span.high_mhz)
            for span in self.spans
        )


@dataclass(frozen=True)
class TableOptions:
    """The keys of `table` that say which cells to read, and as what. Columns are named by their headings."""

    # By role.
    columns: Mapping[str, str] = field(default_factory=dict)
    ignore: Sequence[str] = ()
    powers: Mapping[str, ColumnMeaning] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    where: Sequence[RowFilter] = ()
    area: Area | None = None
    transpose: bool = False
    blank: Blank | None = None
    per_chain: bool | None = None

    @cached_property
    def _roles(self) -> dict[str, tuple[str, str]]:
        """Return the manifest's spelling of each column that it gives a role, and that role, by canonical name."""
        roles = {text: role for role, text in self.columns.items()}
        roles |= dict.fromkeys(self.ignore, IGNORED) | dict.fromkeys(self.powers, LISTED)
        return {canonical(text): (text, role) for text, role in roles.items()}

    @cached_property
    def _units(self) -> dict[str, str]:
        """Return the unit that the manifest gives each column, by canonical name."""
        return {canonical(text): unit for text, unit in self.units.items()}

    @property
    def headings(self) -> list[str]:
        """Return the name of every column that the manifest mentions, apart from those under `where`."""
        return [*self.columns.values(), *self.ignore, *self.powers, *self.units]

    @property
    def names_by_letter(self) -> bool:
        """Return whether the power and every other column is named as `column A`, as in a table with no header."""
        has_power = self.powers or not self.columns.keys().isdisjoint(POWER_ROLES)
        return bool(has_power) and all(re.fullmatch("column[a-z]{1,3}", canonical(text)) for text in self.headings)

    def assigns_antenna(self, heading: Heading) -> bool:
        """Return whether `powers` says which antenna a column is on."""
        return heading.text in self.powers and bool(self.powers[heading.text].antenna)

    def count_named(self, headings: Sequence[Heading]) -> int:
        """Return how many of these headings the manifest names by their whole text."""
        return len({canonical(heading.text) for heading in headings} & (self._roles.keys() | self._units.keys()))

    def applied(self, headings: Sequence[Heading]) -> list[Heading]:
        """Return the headings with the manifest's roles and units. Any other column loses a role that it gives."""
        if not self._roles and not self._units:
            return list(headings)
        result = []
        for heading, names in zip(headings, column_names(headings), strict=True):
            keys = [canonical(name) for name in names]
            result.append(self._with_role(self._with_unit(heading, keys), keys))
        taken = {heading.role for heading in result if heading.rank == NAMED}
        if LISTED in taken:
            taken.add(CHANNEL_COLUMN)
        if not taken.isdisjoint((*POWER_ROLES, LISTED)):
            taken.update(POWER_ROLES)
        return [h._replace(role=None) if h.rank != NAMED and h.role in taken else h for h in result]

    def _with_unit(self, heading: Heading, keys: Sequence[str]) -> Heading:
        """Return a heading with the unit that `units` gives one of its names, and the role that follows from it."""
        unit = next((self._units[key] for key in keys if key in self._units), None)
        if not unit or not heading.unit_is_open:
            return heading
        return heading._replace(unit=unit, role=heading.role or classify(f"{heading.text} ({unit})").role)

    def _with_role(self, heading: Heading, keys: Sequence[str]) -> Heading:
        """Return a heading with the role that the manifest gives one of its names, and with that name as its text."""
        if not (named := next((self._roles[key] for key in keys if key in self._roles), None)):
            return heading
        text, role = named
        # Where the manifest gives the column a band, `2.4 GHz` is that band's name and not a channel.
        keeps_channel = role == LISTED and not (self.powers[text].band and heading.names_band)
        return heading._replace(text=text, role=role, rank=NAMED, channel=heading.channel if keeps_channel else None)


def _spellings(heading: Heading) -> list[str]:
    """Return a heading's whole text and, in a header of several rows, its text from each lower row down."""
    lower = (" ".join(heading.parts[start:]) for start in range(len(heading.parts)))
    return list({canonical(text): text for text in (heading.text, *lower) if text}.values())


def column_names(headings: Sequence[Heading]) -> list[list[str]]:
    """Return what a manifest may call each column. The first name, such as `Power (2)`, fits no other column."""
    spellings = [_spellings(heading) for heading in headings]
    totals, seen = Counter(canonical(text) for texts in spellings for text in texts), Counter[str]()
    result = []
    for position, texts in enumerate(spellings):
        names = []
        for text in texts:
            seen[key := canonical(text)] += 1
            names += [f"{text} ({seen[key]})", text] if totals[key] > 1 else [text]
        result.append(names or [f"column {letters(position)}"])
    return result
