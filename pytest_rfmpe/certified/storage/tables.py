"""Writes and reads the text that the record holds of each table, with a line for each row.

- file: tuneup.csv
  sections:
    - texts: [Tune-up table]
      groups:
        - columns: Band | Mode | Max power (dBm) | Remarks
          roles: band | mode | power in dbm | unread
          rows:
            - U-NII-1 | 11a | 17 | indoor
"""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from pytest_rfmpe.certified import scalars
from pytest_rfmpe.certified.files import uses_by_path
from pytest_rfmpe.certified.storage import nodes
from pytest_rfmpe.certified.storage.nodes import AS_WRITTEN, RESTORE
from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.files.disk import label
from pytest_rfmpe.files.yamltree import Map, Node
from pytest_rfmpe.manifest.fields import Fields
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.model.tables import UNREAD, TableColumn
from pytest_rfmpe.tables.held.building import held_table
from pytest_rfmpe.tables.held.content import OTHER_CELLS, HeldRow, HeldSection, HeldTable, HeldText, RowGroup

_TABLE_KEYS = ("file", "free", "digest", "other_sheets", "sections")
_SECTION_KEYS = ("sheet", "texts", "groups")
_GROUP_KEYS = ("columns", "roles", "rows")
_BETWEEN_CELLS = " | "
_BEFORE_UNIT = " in "
_UNREAD_ROLE = "unread"


def _joined(cells: Iterable[str]) -> str:
    """Return cells as one scalar, with a bar between them."""
    return scalars.line(_BETWEEN_CELLS.join(cell.replace("|", "\\|") for cell in cells))


def _split(text: str) -> list[str]:
    """Return the cells that `_joined` made a text of."""
    cells = text.split(_BETWEEN_CELLS)
    return [cell.replace("\\|", "|") for cell in cells] if "\\|" in text else cells


def _as_item(lines: Iterable[str]) -> Iterator[str]:
    """Yield the lines of a mapping, indented as one item of a list."""
    return (("    " if index else "  - ") + line for index, line in enumerate(lines))


def _group_lines(group: RowGroup) -> Iterator[str]:
    """Yield a group of rows, sorted. The last column holds the cells with no heading, and is left out where blank."""
    if headed := group.columns[:-1]:
        roles = (
            (column.role or _UNREAD_ROLE) + (_BEFORE_UNIT + column.unit if column.unit else "") for column in headed
        )
        yield f"columns: {_joined(column.heading for column in headed)}"
        yield f"roles: {_joined(roles)}"
    yield "rows:"
    yield from (
        f"  - {_joined(cells if cells[-1] else cells[:-1])}" for cells in sorted(row.cells for row in group.rows)
    )


def _section_lines(sheet: str, section: HeldSection) -> Iterator[str]:
    """Yield a section: its sheet, its texts and its groups of rows."""
    if sheet:
        yield f"sheet: {scalars.text(sheet)}"
    if section.texts:
        yield "texts:"
        yield from (f"  - {scalars.text(text.text)}" for text in section.texts)
    if section.groups:
        yield "groups:"
        yield from (line for group in section.groups for line in _as_item(_group_lines(group)))


def _table_lines(name: str, table: HeldTable) -> Iterator[str]:
    """Yield all that is held of one file."""
    yield f"file: {scalars.text(name)}"
    if table.free:
        yield f"free: {scalars.texts(table.free)}"
        yield f"digest: {scalars.text(table.digest)}"
    if table.other_sheets:
        yield "other_sheets:"
        yield from (f"  {scalars.text(sheet)}: {scalars.text(digest)}" for sheet, digest in table.other_sheets.items())
    yield "sections:"
    for sheet, sections in table.sheets.items():
        yield from (line for section in sections for line in _as_item(_section_lines(sheet, section)))


def write(device: Device, folder: Path) -> Iterator[str]:
    """Yield the record's `tables`. Files are named from `folder`."""
    tables = {label(Path(path), folder): held_table(uses) for path, uses in uses_by_path(device).items()}
    yield "tables:"
    for name, table in sorted(tables.items()):
        yield from _as_item(_table_lines(name, table))


def _columns(fields: Fields, group: Map) -> tuple[TableColumn, ...]:
    """Return a group's columns, with the last one for cells that have no heading."""
    headings, roles = (
        _split(nodes.text_of(fields, group.entries[key])) if key in group.entries else []
        for key in ("columns", "roles")
    )
    if len(headings) != len(roles):
        fields.complain(group, f"the table does not have one role for each column; {RESTORE}")
    parts = (role.partition(_BEFORE_UNIT) for role in roles)
    columns = (
        TableColumn(heading, UNREAD if role == _UNREAD_ROLE else role, unit)
        for heading, (role, _, unit) in zip(headings, parts, strict=False)
    )
    return (*columns, TableColumn(OTHER_CELLS, UNREAD))


def _group(fields: Fields, node: Node) -> RowGroup | None:
    """Return a group of rows, or None after adding a problem."""
    if not (group := nodes.complete_mapping(fields, node, "the group of rows", _GROUP_KEYS, ("rows",))):
        return None
    columns, rows, places = _columns(fields, group), [], (fields.at(group),)
    for item in nodes.items_of(fields, group, "rows"):
        cells = _split(nodes.text_of(fields, item))
        if len(columns) - len(cells) not in (0, 1):
            fields.complain(item, f"the row does not have one cell for each column; {RESTORE}")
        rows.append(HeldRow((*cells, "")[: len(columns)], places))
    return RowGroup(columns, rows)


def _table(fields: Fields, table: Map) -> HeldTable:
    """Return all that is held of one file."""
    sheets: dict[str, list[HeldSection]] = {}
    for item in nodes.items_of(fields, table, "sections"):
        if section := nodes.complete_mapping(fields, item, "the section", _SECTION_KEYS, ()):
            at = Location(fields.file, section.line)
            texts = [HeldText(text, at) for text in nodes.texts_of(fields, section, "texts")]
            groups = [_group(fields, node) for node in nodes.items_of(fields, section, "groups")]
            sheet = fields.get(section, "sheet", str) or ""
            sheets.setdefault(sheet, []).append(HeldSection(texts, list(filter(None, groups))))
    others = table.entries.get("other_sheets")
    digests = fields.mapping(others, "'other_sheets'", AS_WRITTEN) if others else None
    other_sheets = {name: nodes.text_of(fields, node) for name, node in digests.entries.items()} if digests else {}
    return HeldTable(sheets, other_sheets, nodes.texts_of(fields, table, "free"), fields.text(table, "digest") or "")


def read(fields: Fields, root: Map, folder: Path) -> dict[str, HeldTable]:
    """Return the record's `tables` by their absolute paths. Files are named from `folder`."""
    tables = {}
    for item in nodes.items_of(fields, root, "tables"):
        if table := nodes.complete_mapping(fields, item, "the certified table", _TABLE_KEYS, ("file", "sections")):
            tables[os.path.normpath(folder / (fields.get(table, "file", str) or ""))] = _table(fields, table)
    return tables
