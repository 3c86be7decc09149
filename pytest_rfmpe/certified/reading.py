"""Reads the certified record that 'rfmpe lock' wrote."""

import os
from pathlib import Path

from pytest_rfmpe.certified import conditions, format1, rows
from pytest_rfmpe.certified.nodes import combination, powers_by_key, whole
from pytest_rfmpe.certified.record import Record
from pytest_rfmpe.certified.rows import RESTORE
from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError, Location, Problems
from pytest_rfmpe.core.text import quote
from pytest_rfmpe.files.yamltree import List, Map, Node, Scalar
from pytest_rfmpe.manifest.fields import Fields, boolean, one_of
from pytest_rfmpe.manifest.settings import CONDITIONS
from pytest_rfmpe.model.combinations import Combination
from pytest_rfmpe.model.device import Band, Group, Member
from pytest_rfmpe.model.firmware import Firmware, Level, Reading
from pytest_rfmpe.model.origins import Origin, OriginKind
from pytest_rfmpe.rules.ruleset import TIERS

_SHARED_KEYS = ("format", "device", "exposure", "min_margin", "simultaneous")
_KEYS = {"1": (*_SHARED_KEYS, *format1.KEYS), "2": (*_SHARED_KEYS, "powers")}
_KINDS: tuple[OriginKind, ...] = ("reference", "table", "limits")
_PART_KEYS = (*_KINDS, "readings", *CONDITIONS, "combinations")
_SCALE_KEYS = ("unit", "offset", "default", "values", "conditional")
_AS_WRITTEN = "'rfmpe lock' writes"
_DBM, _DB = quantities.derived("dbm"), quantities.derived("db")


def _values_dbm(fields: Fields, node: Node) -> dict[float, float]:
    codes = fields.mapping(node, "'values'", _AS_WRITTEN)
    try:
        return {float(code): fields.get(codes, code, _DBM) or 0.0 for code in codes.entries} if codes else {}
    except ValueError:
        fields.complain(node, f"a code in 'values' is not a number; {RESTORE}")
        return {}


def _firmware(fields: Fields, part: Map, reference: Map, origin: Origin) -> Firmware:
    if "readings" not in part.entries and "default" not in reference.entries:
        fields.complain(part, f"the certified reference has no 'readings'; {RESTORE}")
    by_key = powers_by_key(fields, part.entries["readings"]) if "readings" in part.entries else {}
    at = fields.at(reference)
    step, unit = fields.get(reference, "unit", quantities.power_step) or (1.0, "")
    return Firmware(
        file=fields.file,
        key=origin.selection.get("key", ""),
        readings=(),
        step=step,
        unit=unit,
        unit_text=fields.text(reference, "unit") or "",
        offset_db=fields.get(reference, "offset", _DB) or 0.0,
        default_dbm=fields.get(reference, "default", _DBM),
        values_dbm=_values_dbm(fields, reference.entries["values"]) if "values" in reference.entries else {},
        levels=tuple(Level(dbm, Reading(key, "", 0, at)) for key, powers_dbm in by_key.items() for dbm in powers_dbm),
        conditional_at=at if fields.get(reference, "conditional", boolean) else None,
    )


def _origin(fields: Fields, part: Map, folder: Path) -> tuple[Firmware | None, Origin | None]:
    kinds = [kind for kind in _KINDS if kind in part.entries]
    if len(kinds) > 1 or ("readings" in part.entries and kinds != ["reference"]):
        fields.complain(part, f"these powers do not have one origin; {RESTORE}")
    if not kinds or not (body := fields.mapping(part.entries[kinds[0]], quote(kinds[0]), _AS_WRITTEN)):
        return None, None
    if "file" not in body.entries:
        fields.complain(body, f"{quote(kinds[0])} has no 'file'; {RESTORE}")
        return None, None
    names = fields.values(body.entries["file"], "'file'", str, distinct=False) or ()
    selection = {
        key: _any_text(fields, node) for key, node in body.entries.items() if key not in ("file", *_SCALE_KEYS)
    }
    origin = Origin(kinds[0], tuple(os.path.normpath(folder / name) for name in names), selection)
    return _firmware(fields, part, body, origin) if kinds[0] == "reference" else None, origin


def _any_text(fields: Fields, node: Node) -> str:
    return node.text if isinstance(node, Scalar) else fields.value(node, "the value", str) or ""


def _add_part(fields: Fields, node: Node, folder: Path, combinations: dict[str, Combination]) -> None:
    if not (part := whole(fields, node, "the item of 'powers'", _PART_KEYS, ("rules", "combinations"))):
        return
    (firmware, origin), judged = _origin(fields, part, folder), conditions.read(fields, part)
    named = fields.mapping(part.entries["combinations"], "'combinations'", _AS_WRITTEN)
    for name, child in named.entries.items() if named else ():
        at = Location(fields.file, child.line)
        try:
            emissions = []
            for row in fields.items(child, quote(name)) if isinstance(child, List) else (child,):
                at = Location(fields.file, row.line)
                emissions.append(rows.read(_any_text(fields, row), at, firmware, origin))
            # A combination whose rows have several origins stands in several parts.
            if earlier := combinations.get(name):
                if earlier.conditions != judged:
                    raise InputError(f"{quote(name)} stands twice, with different settings; {RESTORE}")
                emissions += earlier.emissions
            combinations[name] = combination(name, judged, tuple(emissions))
        except InputError as error:
            fields.problems.add_error(error, at)


def _band(text: str) -> Band:
    if text.count(":") != 1:
        raise InputError(f"{quote(text)} is not radio:band; {RESTORE}")
    return Band(*text.split(":"))


def _group(fields: Fields, node: Node) -> Group:
    if not isinstance(node, List) or not all(isinstance(member, List) for member in node.items):
        fields.complain(node, f"a certified group is a list of lists of bands; {RESTORE}")
        return Group((), fields.at(node))
    members = [fields.values(member, "the member", _band) or () for member in node.items]
    return Group(tuple(Member("/".join(map(str, bands)), bands) for bands in members), fields.at(node))


def read_record(data: bytes, file: str, folder: Path, problems: Problems) -> Record:
    """`folder` is the manifest's, from which the record names files. Raises ManifestError if anything is wrong."""
    fields = Fields(file, problems)
    document = fields.parsed(data, f"those that {_AS_WRITTEN}", formats=tuple(_KEYS), ours=True)
    version = fields.get(document, "format", str.strip) or "2"
    if not (root := whole(fields, document, "the certified record", _KEYS[version], _KEYS[version])):
        raise problems.error()
    combinations, key_powers = format1.read(fields, root) if version == "1" else ({}, {})
    for part in fields.items(root.entries["powers"], "'powers'") if version == "2" else ():
        _add_part(fields, part, folder, combinations)
    record = Record(
        format=int(version),
        exposure=fields.get(root, "exposure", one_of("exposure", TIERS)) or "general",
        min_margin_db=fields.get(root, "min_margin", quantities.non_negative_db) or 0.0,
        groups=tuple(_group(fields, item) for item in fields.items(root.entries["simultaneous"], "'simultaneous'")),
        combinations=combinations,
        key_powers=key_powers,
    )
    problems.raise_any()
    return record
