"""The parts of a table that the record holds."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.model.tables import TableColumn

# The heading under which a row keeps its cells that have no heading of their own, each after its column's letter.
OTHER_CELLS = "(other cells)"


class HeldText(NamedTuple):
    """A title, a caption or a note."""

    text: str
    at: Location


class HeldRow(NamedTuple):
    """A row's cells. Numbers that may change freely are masked."""

    cells: tuple[str, ...]
    # One place, or in a table on its side the place of each cell.
    places: tuple[Location, ...]


class RowGroup(NamedTuple):
    """Rows that have the same columns."""

    columns: tuple[TableColumn, ...]
    rows: list[HeldRow]


class HeldSection(NamedTuple):
    """A run of texts and the rows below it. Rows may change their order, but only within their section."""

    texts: list[HeldText]
    groups: list[RowGroup]


class HeldTable(NamedTuple):
    """All that is held of one file."""

    # The sheets that are read, by name. The one sheet of a CSV file has the empty name.
    sheets: Mapping[str, Sequence[HeldSection]]
    # A digest of each other sheet, by name.
    other_sheets: Mapping[str, str]
    # What the manifest's `free` lists.
    free: tuple[str, ...] = ()
    # With `free`, a digest of every cell, which tells whether a part that is no longer free is as it was certified.
    digest: str = ""
