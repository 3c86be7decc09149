"""Works out what the record holds of a table: every cell of the file, less what is read and what is free."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pytest_rfmpe.model.tables import FILTER, LABEL, UNREAD, Coordinate, DataRow, TableColumn, TableUse
from pytest_rfmpe.tables.formats.content import STRUCK
from pytest_rfmpe.tables.grid import letters
from pytest_rfmpe.tables.held import freedom
from pytest_rfmpe.tables.held.content import OTHER_CELLS, HeldRow, HeldSection, HeldTable, HeldText, RowGroup
from pytest_rfmpe.tables.held.figures import digest, masked, shape, sheet_digest, tidy

_OTHER_COLUMN = TableColumn(OTHER_CELLS, UNREAD)
# These say whose row it is, so they are held whole even in a row that `where` leaves out.
_NAMING_ROLES = (FILTER, "band", "mode", "antenna")
# Where two tables give a cell different roles, the higher rank counts. Any role that is not listed has rank 2.
_RANKS = {UNREAD: 0, LABEL: 1, FILTER: 3}


class _ColumnPlan(NamedTuple):
    """Where the cells of rows with the same columns go."""

    columns: tuple[TableColumn, ...]
    # The indices of the cells that stand under `columns`, and of those that have no heading.
    headed: list[int]
    unheaded: list[int]


def _merged_rows(uses: Sequence[TableUse]) -> Sequence[DataRow]:
    """Return each data row of a sheet once. A cell counts as read if any of the tables reads it."""
    if len(uses) == 1:
        return uses[0].data_rows
    rows = sorted((row for use in uses for row in use.data_rows), key=lambda row: row.is_left_out)
    strongest: dict[Coordinate, TableColumn] = {}
    distinct: dict[tuple[Coordinate, ...], DataRow] = {}
    for row in rows:
        distinct.setdefault(tuple(row.coordinates), row)
        for coordinate, column in zip(row.coordinates, row.columns, strict=True):
            best = strongest.setdefault(coordinate, column)
            counts = column.role == FILTER or not row.is_left_out
            if counts and _RANKS.get(column.role, 2) > _RANKS.get(best.role, 2):
                strongest[coordinate] = column
    return [
        row._replace(
            columns=tuple(
                strongest[coordinate]._replace(heading=column.heading)
                for coordinate, column in zip(row.coordinates, row.columns, strict=True)
            )
        )
        for row in distinct.values()
    ]


def _numbered(columns: Sequence[TableColumn]) -> Iterator[TableColumn]:
    """Yield the columns, with a number after each heading that an earlier column has too."""
    seen: Counter[str] = Counter()
    for column in columns:
        seen[column.heading] += 1
        yield (
            column._replace(heading=f"{column.heading} ({seen[column.heading]})")
            if seen[column.heading] > 1
            else column
        )


def _is_on_its_side(row: DataRow) -> bool:
    """Return whether a row runs down the sheet, as in a table with `transpose`."""
    return row.coordinates[0][0] != row.coordinates[-1][0]


class _SheetBuilder:
    """Walks down one sheet, and puts each cell into a section."""

    def __init__(self, uses: Sequence[TableUse], free: Sequence[str]) -> None:
        """All the `uses` are of the same sheet."""
        self._rows = uses[0].rows
        self._freedom = freedom.Freedom(free, uses[0].sheet)
        self._headings = frozenset[Coordinate]().union(*(use.heading_coordinates for use in uses))
        self._plans: dict[tuple[TableColumn, ...], _ColumnPlan] = {}
        self._data_rows: dict[int, list[DataRow]] = {}
        self._taken = set(self._headings)
        for row in _merged_rows(uses):
            self._data_rows.setdefault(row.coordinates[0][0], []).append(row)
            self._taken.update(row.coordinates)
        self._header_indices = {index for index, _ in self._headings if index >= 0}
        self._header_texts = {tuple(filter(None, self._rows[index].cells)) for index in self._header_indices}
        self._sections = [HeldSection([], [])]

    def sections(self) -> list[HeldSection]:
        """Return the sheet's sections, from the top."""
        for index in range(len(self._rows)):
            leftovers = self._leftovers(index)
            data_rows = self._data_rows.get(index, [])
            for row in data_rows:
                self._add_data_row(row, {} if _is_on_its_side(row) else leftovers)
            if leftovers and all(map(_is_on_its_side, data_rows)):
                self._add_leftovers(index, leftovers)
        return [section for section in self._sections if section.texts or section.groups]

    def _is_free(self, coordinate: Coordinate) -> bool:
        """Return whether a cell lies in a free range."""
        return self._freedom.has_cell(self._rows[coordinate[0]].at.line, coordinate[1])

    def _leftovers(self, index: int) -> dict[int, str]:
        """Return, by column, the cells of a sheet's row that are in no data row or heading, and are not free."""
        return {
            column: tidy(cell)
            for column, cell in enumerate(self._rows[index].cells)
            if cell and (index, column) not in self._taken and not self._is_free((index, column))
        }

    def _add_leftovers(self, index: int, leftovers: dict[int, str]) -> None:
        """Hold a row that no table reads: as a row if it has figures in several cells, and otherwise as a text."""
        at, cells = self._rows[index]
        texts = set(leftovers.values())
        repeats_header = index not in self._header_indices and tuple(filter(None, cells)) in self._header_texts
        # A row that is struck out is as good as deleted, and a header at the top of each page says nothing new.
        if texts == {STRUCK} or repeats_header:
            return
        if len(texts) > 1 and any(shape(text).figures for text in texts):
            self._add_row((_OTHER_COLUMN,), HeldRow((_lettered(leftovers),), (at,)))
            return
        if self._sections[-1].groups:
            self._sections.append(HeldSection([], []))
        self._sections[-1].texts.append(HeldText(texts.pop() if len(texts) == 1 else _lettered(leftovers), at))

    def _add_row(self, columns: tuple[TableColumn, ...], row: HeldRow) -> None:
        """Add a row to the last section, in the group of its columns."""
        groups = self._sections[-1].groups
        if not (group := next((group for group in reversed(groups) if group.columns == columns), None)):
            groups.append(group := RowGroup(columns, []))
        group.rows.append(row)

    def _is_heading_free(self, row: DataRow, index: int) -> bool:
        """Return whether the header cell that stands nearest before one of a row's cells lies in a free range."""
        axis = 0 if _is_on_its_side(row) else 1
        cell = row.coordinates[index]
        before = [heading for heading in self._headings if heading[axis] == cell[axis] and (0, 0) <= heading < cell]
        return bool(before) and self._is_free(max(before))

    def _plan(self, row: DataRow) -> _ColumnPlan:
        """Sort a row's columns into those with a heading, those with none, and free ones, which are dropped."""
        columns, headed, unheaded = [], [], []
        for index, column in enumerate(row.columns):
            is_read = column.role not in (UNREAD, LABEL)
            if not is_read and self._freedom.has_heading(column.heading):
                continue
            if is_read or (column.heading and not self._is_heading_free(row, index)):
                columns.append(column._replace(heading=column.heading or f"column {letters(index)}"))
                headed.append(index)
            else:
                unheaded.append(index)
        return _ColumnPlan((*_numbered(columns), _OTHER_COLUMN), headed, unheaded)

    def _held_cells(self, row: DataRow) -> list[str] | None:
        """Return a row's cells with the free ones blank, or None if the row is left out and wholly free."""
        if not self._freedom.has_ranges:
            return list(row.cells)
        are_free = [self._is_free(coordinate) for coordinate in row.coordinates]
        if row.is_left_out and all(is_free for is_free, cell in zip(are_free, row.cells, strict=True) if cell):
            return None
        return [
            "" if is_free and column.role in (UNREAD, LABEL) else cell
            for is_free, column, cell in zip(are_free, row.columns, row.cells, strict=True)
        ]

    def _add_data_row(self, row: DataRow, beside: dict[int, str]) -> None:
        """Hold a row of data, with the cells that stand `beside` it outside the table's range."""
        if (cells := self._held_cells(row)) is None:
            return
        if not (plan := self._plans.get(row.columns)):
            plan = self._plans[row.columns] = self._plan(row)
        is_turned = _is_on_its_side(row)
        others = {index if is_turned else row.coordinates[index][1]: cells[index] for index in plan.unheaded}
        held = [*(cells[index] for index in plan.headed), _lettered(others | beside)]
        for index, column in enumerate(plan.columns):
            if column.role == "measured" or (row.is_left_out and column.role not in _NAMING_ROLES):
                held[index] = masked(held[index])
        coordinates = [row.coordinates[index] for index in plan.headed] if is_turned else row.coordinates[:1]
        self._add_row(plan.columns, HeldRow(tuple(held), tuple(self._rows[index].at for index, _ in coordinates)))


def _lettered(cells: dict[int, str]) -> str:
    """Return cells as one text, each after its column's letter: `A: B13; C: 23`."""
    return "; ".join(f"{letters(column)}: {text}" for column, text in sorted(cells.items()) if text)


def held_table(uses: Sequence[TableUse], free: Sequence[str] | None = None) -> HeldTable:
    """Return what is held of one file, which all the `uses` read. `free` stands in for what their manifest frees."""
    free = freedom.free_items(uses) if free is None else tuple(free)
    by_sheet: dict[str, list[TableUse]] = {}
    for use in uses:
        by_sheet.setdefault(use.sheet, []).append(use)
    unread = {name: of_cells for use in uses for name, of_cells in use.other_sheets.items() if name not in by_sheet}
    read = [sheet_digest(row.cells for row in same[0].rows) for _, same in sorted(by_sheet.items())] if free else []
    return HeldTable(
        sheets={name: _SheetBuilder(same, free).sections() for name, same in sorted(by_sheet.items())},
        other_sheets={
            name: of_cells for name, of_cells in sorted(unread.items()) if not freedom.names_sheet(free, name)
        },
        free=free,
        digest=digest((read, sorted(unread.items()))) if free else "",
    )
