"""Reads a certified record of any released format."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from pytest_rfmpe.certified.record import LATEST_FORMAT, Record
from pytest_rfmpe.certified.storage import conditions, format1, nodes, origins, rows
from pytest_rfmpe.certified.storage.nodes import AS_WRITTEN, RESTORE
from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError, Location, Problems
from pytest_rfmpe.core.text import quote
from pytest_rfmpe.files.disk import Files, identity
from pytest_rfmpe.files.yamltree import List, Map, Node
from pytest_rfmpe.manifest.fields import Fields, one_of
from pytest_rfmpe.manifest.settings import CONDITIONS
from pytest_rfmpe.model.combinations import Combination
from pytest_rfmpe.model.device import Band, Group, Member
from pytest_rfmpe.model.quantity import OTHER_QUANTITIES
from pytest_rfmpe.rules.ruleset import TIERS

if TYPE_CHECKING:
    from pytest_rfmpe.tables.held.content import HeldTable

_SHARED_KEYS = ("format", "device", "exposure", "min_margin", "simultaneous")
_REQUIRED_KEYS = {1: (*_SHARED_KEYS, *format1.KEYS), 2: (*_SHARED_KEYS, "powers"), 3: (*_SHARED_KEYS, "powers")}
_OPTIONAL_KEYS = {3: ("tables",)}
_PART_KEYS = (*origins.KINDS, "readings", *CONDITIONS, "combinations")


def _add_part(fields: Fields, part: Map, files: Files, version: int, combinations: dict[str, Combination]) -> None:
    """Add the combinations of one item of `powers`, which share an origin and conditions."""
    firmware, origin = origins.read(fields, part, files, version)
    inputs, judged = tuple(origins.read_inputs(fields, part, files, version)), conditions.read(fields, part)
    by_name = fields.mapping(part.entries["combinations"], "'combinations'", AS_WRITTEN)
    for name, child in by_name.entries.items() if by_name else ():
        at = Location(fields.file, child.line)
        try:
            emissions = []
            for row in fields.items(child, quote(name)) if isinstance(child, List) else (child,):
                at = Location(fields.file, row.line)
                emissions.append(rows.read(nodes.text_of(fields, row), at, firmware, origin, inputs))
            # A combination whose rows have several origins stands in several parts.
            if earlier := combinations.get(name):
                if earlier.conditions != judged:
                    raise InputError(f"{quote(name)} stands twice, with different settings; {RESTORE}")
                emissions += earlier.emissions
            combinations[name] = nodes.named_combination(name, judged, tuple(emissions))
        except InputError as error:
            fields.problems.add_error(error, at)


def _combinations(fields: Fields, root: Map, files: Files, version: int) -> dict[str, Combination]:
    """Return the combinations of a record of format 2 or later, by name."""
    combinations: dict[str, Combination] = {}
    keys = _PART_KEYS if version == 2 else (*_PART_KEYS, *OTHER_QUANTITIES)
    for item in nodes.items_of(fields, root, "powers"):
        if part := nodes.complete_mapping(fields, item, "the item of 'powers'", keys, ("rules", "combinations")):
            _add_part(fields, part, files, version, combinations)
    return combinations


def _tables(fields: Fields, root: Map, files: Files, combinations: Mapping[str, Combination]) -> dict[str, "HeldTable"]:
    """Return the text of each table. A record that has lost one would stop guarding it, so that is an error."""
    powers = (emission.power for combination in combinations.values() for emission in combination.emissions)
    read = {power.origin: power.at for power in powers if power.origin and power.origin.kind != "reference"}
    if not read and "tables" not in root.entries:
        return {}
    # The code for tables is imported only by devices that have one.
    from pytest_rfmpe.certified.storage import tables

    held = tables.read(fields, root, files.manifest.parent)
    for origin, at in read.items():
        if identity(origin.paths[0]) not in map(identity, held):
            fields.problems.add(at, f"the table of this row is not under 'tables'; {RESTORE}")
    return held


def _band(text: str) -> Band:
    """Return the band that a text such as `wifi:2.4g` names."""
    if text.count(":") != 1:
        raise InputError(f"{quote(text)} is not radio:band; {RESTORE}")
    return Band(*text.split(":"))


def _group(fields: Fields, node: Node) -> Group:
    """Return one group of transmitters that were certified to be on air together."""
    if not isinstance(node, List) or not all(isinstance(member, List) for member in node.items):
        fields.complain(node, f"a certified group is a list of lists of bands; {RESTORE}")
        return Group((), fields.at(node))
    members = [fields.values(member, "the member", _band) or () for member in node.items]
    return Group(tuple(Member("/".join(map(str, bands)), bands) for bands in members), fields.at(node))


def read_record(data: bytes, file: str, files: Files, problems: Problems) -> Record:
    """Return the record in `data`, which names files from the manifest's folder. Raises ManifestError if it is bad."""
    fields = Fields(file, problems)
    document = fields.parsed(data, f"those that {AS_WRITTEN}", formats=tuple(map(str, _REQUIRED_KEYS)), ours=True)
    version = int(fields.get(document, "format", str.strip) or LATEST_FORMAT)
    keys = (*_REQUIRED_KEYS[version], *_OPTIONAL_KEYS.get(version, ()))
    if not (root := nodes.complete_mapping(fields, document, "the certified record", keys, _REQUIRED_KEYS[version])):
        raise problems.error()
    combinations, key_powers = (
        format1.read(fields, root) if version == 1 else (_combinations(fields, root, files, version), {})
    )
    record = Record(
        format=version,
        exposure=fields.get(root, "exposure", one_of("exposure", TIERS)) or "general",
        min_margin_db=fields.get(root, "min_margin", quantities.non_negative_db) or 0.0,
        groups=tuple(_group(fields, item) for item in nodes.items_of(fields, root, "simultaneous")),
        combinations=combinations,
        key_powers=key_powers,
        tables={},
    )
    if record.holds_text:
        record = record._replace(tables=_tables(fields, root, files, combinations))
    problems.raise_any()
    return record
