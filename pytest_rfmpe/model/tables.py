"""A table's cells, and which of them a radio read. The certified record holds all the others as text."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from pytest_rfmpe.core.errors import Location

# The index of a row among those of its sheet that have content, and the index of a column.
Coordinate = tuple[int, int]

# Besides the roles of the table reader, such as `band` and `power`, a column may have one of these.
# `where` picks rows by it.
FILTER = "where"
# It is not read, but its figures tell one row from another, as a bandwidth or a model number does.
LABEL = "label"
UNREAD = ""


class SheetRow(NamedTuple):
    """A row as the file has it."""

    at: Location
    cells: Sequence[str]


class TableColumn(NamedTuple):
    """A column's heading, and what a radio took its cells for."""

    heading: str
    role: str
    # The unit of a bare number in it, in lower case. It is empty if there is none.
    unit: str = ""


class DataRow(NamedTuple):
    """A row below a header. It has a cell and a coordinate for each column, with merged cells filled in."""

    columns: tuple[TableColumn, ...]
    cells: Sequence[str]
    coordinates: Sequence[Coordinate]
    is_left_out: bool


class TableUse(NamedTuple):
    """One `table` of a manifest: the sheet that it reads, and how it read it."""

    # The file's name in messages, and its absolute path.
    file: str
    path: str
    # Where the manifest states the table.
    at: Location
    # Empty for a format that has no sheets.
    sheet: str
    rows: Sequence[SheetRow]
    data_rows: Sequence[DataRow]
    # The cells that the columns' headings were made from.
    heading_coordinates: frozenset[Coordinate]
    # A digest of the cells of each other sheet, by its name.
    other_sheets: Mapping[str, str]
    free: tuple[str, ...]
