"""What a manifest says about how to read a table."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables.column_roles import NAMED, POWER_ROLES, Heading, canonical, classify
from pytest_rfmpe.tables.grid import Area, letters

Blank = Literal["above", "unused"]
BLANKS: tuple[Blank, ...] = ("above", "unused")

_EVERY = ("all", "any", "both", "common", "global", "worldwide")


class ColumnMeaning(NamedTuple):
    """What a column under `powers` stands for."""

    band: str | None = None
    mode: str | None = None
    antenna: str | None = None


def _squeezed(text: str) -> str:
    return re.sub(r"[\s_-]+", "", canonical(text))


@dataclass(frozen=True)
class RowFilter:
    """One key of `where`."""

    key: str
    values: Sequence[str]
    is_negated: bool = False
    # The values, if all of them are frequencies.
    spans: Sequence[Span] = ()

    @cached_property
    def _wanted(self) -> set[str]:
        return set(map(_squeezed, self.values))

    def keeps(self, cell: str) -> bool:
        """A row for `FCC/CE`, or for `All`, is one for the FCC too, and one for `LTE Band 2/4` is one for `LTE B2`."""
        if self.is_negated or _squeezed(cell) in self._wanted:
            return (_squeezed(cell) in self._wanted) != self.is_negated
        parts = re.split(r"(?i)[/,;&|\n、()*]| and | or | \+ ", cell)
        if any(part in self._wanted or part in _EVERY for part in map(_squeezed, parts)):
            return True
        wanted = {band[1:] for value in self.values for band in bands.named(value) if band.technology in bands.CELLULAR}
        return bool(wanted) and any(band[1:] in wanted for band in bands.named(cell))

    def keeps_span(self, row: Span) -> bool:
        """A row that lies partly in a range is kept by it, and by its negation."""
        if self.is_negated:
            return not any(span.contains(row) for span in self.spans)
        return any(
            span.contains(row) or (span.low_mhz < row.high_mhz and row.low_mhz < span.high_mhz) for span in self.spans
        )


@dataclass(frozen=True)
class TableOptions:
    columns: Mapping[str, str] = field(default_factory=dict)
    ignore: Sequence[str] = ()
    powers: Mapping[str, ColumnMeaning] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    where: Sequence[RowFilter] = ()
    area: Area | None = None
    transpose: bool = False
    blank: Blank | None = None
    per_chain: bool | None = None

    def assigns_antenna(self, heading: Heading) -> bool:
        return heading.text in self.powers and bool(self.powers[heading.text].antenna)

    @cached_property
    def _roles(self) -> dict[str, tuple[str, str]]:
        roles = {text: role for role, text in self.columns.items()}
        roles |= dict.fromkeys(self.ignore, "ignored") | dict.fromkeys(self.powers, "powers")
        return {canonical(text): (text, role) for text, role in roles.items()}

    @cached_property
    def _units(self) -> dict[str, str]:
        return {canonical(text): unit for text, unit in self.units.items()}

    @property
    def headings(self) -> list[str]:
        return [*self.columns.values(), *self.ignore, *self.powers, *self.units]

    @property
    def are_letters(self) -> bool:
        """Whether the power and all else is named by its column's letter, as in a table with no header."""
        has_power = self.powers or not self.columns.keys().isdisjoint(POWER_ROLES)
        return bool(has_power) and all(re.fullmatch("column[a-z]{1,3}", canonical(text)) for text in self.headings)

    def count_named(self, headings: Sequence[Heading]) -> int:
        """How many columns the manifest names by their whole text."""
        return len({canonical(heading.text) for heading in headings} & (self._roles.keys() | self._units.keys()))

    def applied(self, headings: Sequence[Heading]) -> list[Heading]:
        """The headings with the roles and units that the manifest gives them. A named one takes the manifest's text."""
        if not self._roles and not self._units:
            return list(headings)
        result = []
        for heading, known_as in zip(headings, map(_canonical, names(headings)), strict=True):
            unit = next((self._units[name] for name in known_as if name in self._units), None)
            if unit and heading.unit_is_open:
                role = heading.role or classify(f"{heading.text} ({unit})").role
                heading = heading._replace(unit=unit, role=role)
            if named := next((self._roles[name] for name in known_as if name in self._roles), None):
                text, role = named
                # With a band, `2.4 GHz` is that band's name and no channel.
                is_channel = role == "powers" and not (self.powers[text].band and heading.names_band)
                slot = heading.channel if is_channel else None
                heading = heading._replace(text=text, role=role, rank=NAMED, channel=slot)
            result.append(heading)
        taken = {heading.role for heading in result if heading.rank == NAMED}
        if not taken.isdisjoint((*POWER_ROLES, "powers")):
            taken |= {*POWER_ROLES, "channel_column"} if "powers" in taken else {*POWER_ROLES}
        return [one._replace(role=None) if one.rank != NAMED and one.role in taken else one for one in result]


def _canonical(texts: list[str]) -> list[str]:
    return [canonical(text) for text in texts]


def names(headings: Sequence[Heading]) -> list[list[str]]:
    """For each column, what a manifest may call it. The first name fits no other column."""
    texts = [_texts(heading) for heading in headings]
    totals, seen = Counter(canonical(text) for own in texts for text in own), Counter[str]()
    result = []
    for place, own in enumerate(texts):
        seen.update(map(canonical, own))
        numbered = {text: f"{text} ({seen[canonical(text)]})" for text in own if totals[canonical(text)] > 1}
        known_as = [name for text in own for name in (numbered.get(text), text) if name]
        result.append(known_as or [f"column {letters(place)}"])
    return result


def _texts(heading: Heading) -> list[str]:
    """In a header of several rows, the lower texts will do."""
    lower = (" ".join(heading.parts[start:]) for start in range(len(heading.parts)))
    return list({canonical(text): text for text in (heading.text, *lower) if text}.values())
