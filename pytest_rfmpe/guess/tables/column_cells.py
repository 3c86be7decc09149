"""Looks at all the cells of a column, to see whether they bear out a guess at its role."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from pytest_rfmpe.tables import cells
from pytest_rfmpe.tables.columns import Column
from pytest_rfmpe.tables.grid import Row

Parse = Callable[[str, str | None], object]


class RoleColumn(NamedTuple):
    """The column that is guessed for a role."""

    column: Column
    # The unit that the manifest must state for it, if its heading has none.
    added_unit: str | None = None

    @property
    def unit(self) -> str | None:
        """Return the unit of its bare numbers."""
        return self.added_unit or self.column.heading.unit


def filled(column: Column, rows: Sequence[Row]) -> list[str]:
    """Return the distinct cells of a column, leaving out blanks and words such as `n/a`."""
    return [cell for cell in dict.fromkeys(row.cell(column.position) for row in rows) if not cells.is_empty(cell)]


def continued(position: int, rows: Sequence[Row]) -> list[str]:
    """Return a column's cells, with the text above in place of each blank."""
    texts = [""]
    for row in rows:
        texts.append(row.cell(position) or texts[-1])
    return texts[1:]


def share(texts: Sequence[str], test: Callable[[str], object]) -> float:
    """Return the fraction of the texts that pass a test, or 0 if there are none."""
    return sum(bool(test(text)) for text in texts) / len(texts) if texts else 0.0


def all_parse(parse: Parse, texts: Sequence[str], unit: str | None) -> bool:
    """Return whether there are texts, and `parse` accepts them all."""
    return share(texts, lambda text: cells.parsed(parse, text, unit) is not None) == 1


def readable_as(parse: Parse, column: Column, rows: Sequence[Row], usual_unit: str) -> RoleColumn | None:
    """Return the column if `parse` accepts all its cells, in its own unit or else in the usual one."""
    texts = filled(column, rows)
    if all_parse(parse, texts, column.heading.unit):
        return RoleColumn(column)
    takes_unit = column.heading.unit in (None, "db")
    return RoleColumn(column, usual_unit) if takes_unit and all_parse(parse, texts, usual_unit) else None
