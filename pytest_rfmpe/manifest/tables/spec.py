"""Reads a radio's `table` key: the file, and the options for reading it."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import quote, slug
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.files.yamltree import Map, Node
from pytest_rfmpe.manifest.fields import Fields, boolean, one_of
from pytest_rfmpe.manifest.settings import MODE_SETTINGS
from pytest_rfmpe.manifest.shapes import BOOLEAN, TEXT, either, map_of, named, one_or_list, with_keys
from pytest_rfmpe.model.origins import Origin
from pytest_rfmpe.tables import grid
from pytest_rfmpe.tables.column_roles import POWER_ROLES, ROLES, UNITS, canonical, classify
from pytest_rfmpe.tables.format_api import TableReader
from pytest_rfmpe.tables.options import BLANKS, ColumnMeaning, RowFilter, TableOptions

_COLUMN_KEYS = {**dict.fromkeys(ColumnMeaning._fields, TEXT), **MODE_SETTINGS}
_CELLS = one_or_list(TEXT, "The cells that a row may have")
TABLE_KEYS = {
    "file": TEXT,
    "format": named("table_format"),
    "sheet": TEXT,
    "encoding": TEXT,
    "range": TEXT | {"description": "Only this part, such as A4:F20"},
    "transpose": BOOLEAN | {"description": "Whether rows are columns"},
    "where": map_of(either(_CELLS, with_keys({"not": _CELLS}, "not"))),
    "columns": with_keys(dict.fromkeys(ROLES, TEXT)),
    "powers": map_of(with_keys(_COLUMN_KEYS) | {"minProperties": 0}),
    "units": map_of(TEXT),
    "ignore": one_or_list(TEXT, "Headings of columns to leave unread"),
    "free": one_or_list(TEXT, "Headings, sheets or ranges whose unread cells may change with no new lock"),
    "blank": {"enum": list(BLANKS), "description": "A blank power continues the one above, or is unused"},
    "per_chain": BOOLEAN,
}
TABLE = either(TEXT, with_keys(TABLE_KEYS, "file"))


class TableSpec(NamedTuple):
    """One table of a radio, as the manifest states it."""

    at: Location
    # The manifest or base that states `file`, to which that path is relative.
    stated_in: str
    file: str
    format: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    options: TableOptions = TableOptions()
    # By its heading under `powers`, the mapping that holds a column's settings.
    settings: Mapping[str, Map] = {}
    # The headings, sheets and ranges whose unread cells the record does not hold.
    free: tuple[str, ...] = ()


def _unit(text: str) -> str:
    """Return a unit under `units` as the reader spells it. `MW` is refused, since it may mean megawatts."""
    if not (heading := classify(text)).is_unit_only or heading.unit not in UNITS or "MW" in text:
        raise InputError(f"{quote(text)} is not a unit; write one such as dBm, mW, dB, dBi, MHz, cm or %")
    return heading.unit


def _row_filter(fields: Fields, key: str, node: Node) -> RowFilter:
    """Read one key of `where`: a cell, a list of cells, or either of those under `not`."""
    is_negated = isinstance(node, Map) and list(node.entries) == ["not"]
    if isinstance(node, Map) and is_negated:
        node = node.entries["not"]
    values = fields.values(node, f"'where' for {quote(key)}", str.strip) or ()
    are_frequencies = values and all(map(quantities.looks_like_span, values))
    spans = fields.values(node, "'where'", quantities.span) if are_frequencies else ()
    return RowFilter(key, values, is_negated, spans or ())


def _entries(fields: Fields, table: Map, key: str, example: str) -> Mapping[str, Node]:
    """Return the entries of the mapping under a key, or none if the key is missing or is not a mapping."""
    mapping = fields.mapping(table.entries[key], f"'{key}'", example) if key in table.entries else None
    return mapping.entries if mapping else {}


def _texts(fields: Fields, table: Map, key: str, parse: Callable[[str], str]) -> tuple[str, ...]:
    """Return the text or the list of texts under a key, or nothing if the key is missing."""
    return (fields.values(table.entries[key], f"'{key}'", parse) or ()) if key in table.entries else ()


def _powers(fields: Fields, table: Map) -> dict[str, Map]:
    """Read `powers`, and return each column's mapping by its heading."""
    mappings = {}
    for heading, node in _entries(fields, table, "powers", "{MIMO (dBm): {mode: mimo}}").items():
        if isinstance(node, Map):
            fields.keys(node, f"the column {quote(heading)}", _COLUMN_KEYS)
            mappings[heading] = node
        else:
            fields.complain(node, f"say what {quote(heading)} stands for, as in {{mode: mimo}}, or write {{}}")
    return mappings


def _columns(fields: Fields, table: Map) -> dict[str, str]:
    """Read `columns`, and return the heading for each role."""
    node = table.entries.get("columns")
    if node is None or not (roles := fields.mapping(node, "'columns'", "{power: Rev B}")):
        return {}
    fields.keys(roles, "'columns'", ROLES)
    return {role: fields.get(roles, role, str) or "" for role in roles.entries}


def _options(fields: Fields, table: Map, powers: Mapping[str, Map]) -> TableOptions:
    """Read the keys that say which cells to read, and as what."""
    errors_before = fields.problems.count
    columns, ignore = _columns(fields, table), _texts(fields, table, "ignore", str)
    headings = [canonical(text) for text in (*columns.values(), *ignore, *powers)]
    if len(set(headings)) < len(headings) and fields.problems.count == errors_before:
        fields.complain(table, "'columns', 'powers' and 'ignore' name one column twice; give it one role")
    if sum(role in columns for role in POWER_ROLES) + bool(powers) > 1:
        fields.complain(table, "the table has several roles for a power; keep one, or list the columns under 'powers'")
    units = _entries(fields, table, "units", "{Tolerance: dB}")
    where = _entries(fields, table, "where", "{Model: GW-100}")
    meanings = {
        heading: ColumnMeaning(*(fields.get(node, key, str) for key in ColumnMeaning._fields))
        for heading, node in powers.items()
    }
    return TableOptions(
        columns,
        ignore,
        meanings,
        {heading: fields.value(unit, "the unit", _unit) or "" for heading, unit in units.items()},
        [_row_filter(fields, key, node) for key, node in where.items()],
        fields.get(table, "range", grid.area),
        bool(fields.get(table, "transpose", boolean)),
        fields.get(table, "blank", one_of("meaning of a blank", BLANKS)),
        fields.get(table, "per_chain", boolean),
    )


def read_spec(fields: Fields, node: Node, readers: Mapping[str, TableReader]) -> TableSpec | None:
    """Read one `table`, which is a path or a mapping. Return None if it has a mistake, which is then reported."""
    if not isinstance(node, Map):
        file = fields.value(node, "'table'", str.strip)
        return TableSpec(fields.at(node), node.file, file) if file else None
    errors_before = fields.problems.count
    fields.keys(node, "'table'", TABLE_KEYS)
    fields.require(node, "'table'", {"file": "tuneup.csv"})
    powers = _powers(fields, node)
    spec = TableSpec(
        fields.at(node),
        node.entries.get("file", node).file,
        fields.get(node, "file", str.strip) or "",
        fields.get(node, "format", one_of("table format", readers)),
        fields.get(node, "sheet", str),
        fields.text(node, "encoding"),
        _options(fields, node, powers),
        powers,
        _texts(fields, node, "free", str.strip),
    )
    return spec if fields.problems.count == errors_before else None


def _sorted(parts: Iterable[str], separator: str = ", ") -> str:
    """Join texts in sorted order, so that their order in the manifest makes no difference."""
    return separator.join(sorted(parts))


def _filter_text(wanted: RowFilter) -> str:
    """Return one key of `where` as the record spells it."""
    values = _sorted(map(str, wanted.spans) if wanted.spans else map(canonical, wanted.values), " | ")
    return f"{canonical(wanted.key)}: {'not ' * wanted.is_negated}{values}"


def _column_text(heading: str, meaning: ColumnMeaning) -> str:
    """Return one column under `powers` as the record spells it."""
    stated = (f"{key} {slug(text)}" for key, text in meaning._asdict().items() if text)
    return f"{canonical(heading)}: {' '.join(stated) or 'power'}"


def origin_of(spec: TableSpec, files: Files) -> Origin:
    """Return a table's file and options, with one spelling for each, so that the record can tell when they change."""
    options = spec.options
    stated = {
        "sheet": spec.sheet,
        "range": options.area and str(options.area),
        "transpose": "true" if options.transpose else None,
        "where": _sorted(map(_filter_text, options.where)),
        "columns": _sorted(f"{role}: {canonical(text)}" for role, text in options.columns.items()),
        "powers": _sorted(_column_text(*column) for column in options.powers.items()),
        "units": _sorted(f"{canonical(text)}: {unit}" for text, unit in options.units.items()),
        "ignore": _sorted(map(canonical, options.ignore)),
        "blank": options.blank,
        "per_chain": None if options.per_chain is None else str(options.per_chain).lower(),
    }
    selection = {key: text for key, text in stated.items() if text}
    path = str(files.beside(spec.stated_in, spec.file))
    return Origin("limits" if spec.format == "nxp" else "table", (path,), selection, at=spec.at)
