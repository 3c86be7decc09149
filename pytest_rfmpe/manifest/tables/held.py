"""Notes which cells of a table the reader used, and for what, so that the certified record can hold the rest."""

from collections.abc import Mapping, Sequence

from pytest_rfmpe.core.errors import InputError, ManifestError
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.manifest.tables.opening import open_table
from pytest_rfmpe.manifest.tables.spec import TableSpec
from pytest_rfmpe.model.tables import FILTER, LABEL, UNREAD, DataRow, SheetRow, TableColumn, TableUse
from pytest_rfmpe.tables.columns import Layout
from pytest_rfmpe.tables.format_api import TableReader
from pytest_rfmpe.tables.grid import Row
from pytest_rfmpe.tables.held.figures import digest, sheet_digest, tidy
from pytest_rfmpe.tables.parse import LoggedRow, ParsedTable

# The reader fills a blank in one of these columns from the row above.
_CONTINUED_ROLES = ("band", "mode", "frequency", "antenna", "gain", FILTER)
# Marks a blank that may continue the cell above, in a column that the reader does not read.
_AS_ABOVE = "↑ "
_ANY_OTHER_SHEET = "*"


def indexed(sheets: Sequence[list[Row]]) -> list[list[Row]]:
    """Return the sheets with each row's index in it, so that cells can be traced back after cropping and turning."""
    return [[row._replace(index_in_sheet=index) for index, row in enumerate(rows)] for rows in sheets]


def _heading(layout: Layout, index: int) -> str:
    """Return a column's heading, with any text of its header cells that the reader dropped from it."""
    headings = layout.header.headings
    heading = tidy(headings[index].text) if index < len(headings) else ""
    for row in layout.header.rows:
        if (cell := tidy(row.cell(index))) not in heading:
            heading = f"{heading} {cell}".strip()
    return heading


def _roles(layout: Layout, filters_by_frequency: bool) -> dict[int, tuple[str, str]]:
    """Return the role and the unit of each column that has a role, by its index."""
    unread = (*layout.unread, *layout.ignored)
    columns = [(LABEL, column) for column in unread if column.heading.is_setting]
    columns += [(LABEL, column) for column in layout.competing_columns]
    columns += [*layout.roles.items(), *(("power", column) for column in layout.powers)]
    role_at = {column.position: role for role, column in columns}
    columns += [(role_at[original.position], repeat) for original, repeat in layout.unit_duplicates]
    pickers = [*layout.filtered.values(), layout.unit]
    pickers += [layout.roles.get("frequency"), layout.roles.get("channel")] if filters_by_frequency else []
    columns += [(FILTER, column) for column in pickers if column and column not in layout.powers]
    return {column.position: (role, column.heading.unit or "") for role, column in columns}


class _Header:
    """The columns of one header, which turn each row below it into a DataRow."""

    def __init__(self, layout: Layout, width: int, spec: TableSpec, table: ParsedTable) -> None:
        """Work out each column's role. `width` is that of the widest row, which may outrun the headings."""
        roles, headings = _roles(layout, bool(table.frequency_filters)), layout.header.headings
        self._first = spec.options.area.left if spec.options.area and not spec.options.transpose else 0
        self._indices = range(self._first, width)
        units = {index: heading.unit or "" for index, heading in enumerate(headings)}
        self._columns = tuple(
            TableColumn(_heading(layout, index), *roles.get(index, (UNREAD, units.get(index, ""))))
            for index in self._indices
        )
        continued_roles = (*_CONTINUED_ROLES, "power") if spec.options.blank == "above" else _CONTINUED_ROLES
        first_read = min(index for index, (role, _) in roles.items() if role != LABEL)
        # Merged cells stand at the left of a table, or name a setting. Elsewhere a blank is taken for a blank.
        self._marks = {
            index: "" if column.role in continued_roles else _AS_ABOVE
            for index, column in zip(self._indices, self._columns, strict=True)
            if column.role in (*continued_roles, LABEL) or index < first_read
        }

    def data_row(self, logged: LoggedRow, filtered_ids: set[int]) -> DataRow:
        """Return a logged row with its blanks filled in. `filtered_ids` are the entries left out by frequency."""
        row, columns = logged.row, self._columns
        cells = [tidy(row.cell(index)) for index in self._indices]
        for index, mark in self._marks.items():
            if not cells[index - self._first] and index in logged.cells_from_above:
                cells[index - self._first] = mark + tidy(logged.cells_from_above[index])
        entries = logged.entries or []
        filtered = {entry.column.position for entry in entries if id(entry) in filtered_ids}
        is_left_out = logged.entries is None or (bool(entries) and len(filtered) == len(entries))
        if filtered and not is_left_out:
            columns = tuple(
                column._replace(role=UNREAD) if index in filtered else column
                for index, column in zip(self._indices, columns, strict=True)
            )
        return DataRow(columns, cells, [row.coordinate(index) for index in self._indices], is_left_out)


def _data_rows(spec: TableSpec, table: ParsedTable) -> list[DataRow]:
    """Return every row of data that the reader met, read or left out."""
    logged_rows = table.logged_rows or []
    widths: dict[int, int] = {}
    for logged in logged_rows:
        widths[id(logged.layout)] = max(widths.get(id(logged.layout), logged.layout.width), len(logged.row.cells))
    layouts = {id(logged.layout): logged.layout for logged in logged_rows}
    headers = {key: _Header(layout, widths[key], spec, table) for key, layout in layouts.items()}
    filtered_ids = set(map(id, table.filtered_entries))
    return [headers[id(logged.layout)].data_row(logged, filtered_ids) for logged in logged_rows]


def _other_sheets(spec: TableSpec, sheet: str, files: Files, readers: Mapping[str, TableReader]) -> dict[str, str]:
    """Return a digest of each sheet of a workbook but the named one, which is all that the reader opened."""
    try:
        sheets = open_table(spec._replace(sheet=None), files, readers)[1]
    except (InputError, ManifestError):
        # A sheet that is too large to open can still be held, through the bytes of its workbook.
        return {_ANY_OTHER_SHEET: digest(files.read(files.beside(spec.stated_in, spec.file)))}
    return {
        rows[0].at.sheet or "": sheet_digest(row.cells for row in rows)
        for rows in sheets
        if (rows[0].at.sheet or sheet) != sheet
    }


def _heading_coordinates(table: ParsedTable) -> frozenset[tuple[int, int]]:
    """Return the cells of every header that has rows of data below it."""
    layouts = {id(logged.layout): logged.layout for logged in table.logged_rows or ()}.values()
    return frozenset(
        row.coordinate(index)
        for layout in layouts
        for row in layout.header.rows
        for index, cell in enumerate(row.cells[: layout.width])
        if cell
    )


def table_use(
    spec: TableSpec, sheets: Sequence[list[Row]], table: ParsedTable, files: Files, readers: Mapping[str, TableReader]
) -> TableUse:
    """Return a table's cells with what was made of them. `sheets` must have been `indexed` before they were read."""
    top = table.layouts[0].at
    rows = next((rows for rows in sheets if rows[0].at.sheet == top.sheet), sheets[0])
    sheet = spec.sheet or top.sheet or ""
    if spec.sheet:
        other_sheets = _other_sheets(spec, sheet, files, readers)
    else:
        other_sheets = {
            other[0].at.sheet or "": sheet_digest(row.cells for row in other) for other in sheets if other is not rows
        }
    return TableUse(
        file=top.file,
        path=str(files.beside(spec.stated_in, spec.file)),
        at=spec.at,
        sheet=sheet,
        rows=[SheetRow(row.at, [] if row.is_rule else row.cells) for row in rows],
        data_rows=_data_rows(spec, table),
        heading_coordinates=_heading_coordinates(table),
        other_sheets=other_sheets,
        free=spec.free,
    )
