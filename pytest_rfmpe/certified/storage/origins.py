"""Writes and reads where a power came from: its files, the keys that pick it, and each firmware statement.

reference: {file: board.h, format: c, key: CHIP_DBM, unit: 1 dBm}
readings:
  - {key: CHIP_DBM, in: ["#ifdef REGION_US"], statement: "#define CHIP_DBM …", value: [22], power: [22 dBm]}
"""

import os
from collections.abc import Iterator
from pathlib import Path

from pytest_rfmpe.certified import scalars
from pytest_rfmpe.certified.firmware import as_recorded
from pytest_rfmpe.certified.storage import nodes
from pytest_rfmpe.certified.storage.nodes import AS_WRITTEN, RESTORE
from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import quote
from pytest_rfmpe.files.disk import Files, label
from pytest_rfmpe.files.yamltree import Map, Node
from pytest_rfmpe.manifest.fields import Fields, boolean
from pytest_rfmpe.model.combinations import Power
from pytest_rfmpe.model.firmware import Assignment, Firmware, Level, Reading
from pytest_rfmpe.model.origins import Origin, OriginKind

KINDS: tuple[OriginKind, ...] = ("reference", "table", "limits")

_SCALE_KEYS = ("unit", "offset", "default", "values", "conditional")
_STATEMENT_KEYS = ("key", "file", "in", "statement", "value", "power")
_DBM, _DB = quantities.derived("dbm"), quantities.derived("db")


def _scale_keys(firmware: Firmware) -> Iterator[str]:
    """Yield the keys that say how a reference's numbers become powers."""
    if firmware.unit:
        yield f"unit: {scalars.number(firmware.step)} {quantities.spelt(firmware.unit)}"
    if firmware.offset_db:
        yield f"offset: {scalars.level(firmware.offset_db, 'dB')}"
    if firmware.default_dbm is not None:
        yield f"default: {scalars.level(firmware.default_dbm, 'dBm')}"
    if firmware.conditional_at:
        yield "conditional: true"
    if firmware.values_dbm:
        codes = (f"{code:.17g}: {scalars.level(dbm, 'dBm')}" for code, dbm in sorted(firmware.values_dbm.items()))
        yield f"values: {{{', '.join(codes)}}}"


def _statement_line(assignment: Assignment, file: str | None) -> str:
    """Return one statement as an item of `readings`. It names its `file` only where the reference has several."""
    keys = [f"key: {scalars.text(assignment.key)}"]
    if file:
        keys.append(f"file: {scalars.text(file)}")
    if assignment.context:
        keys.append(f"in: {scalars.texts(assignment.context)}")
    keys.append(f"statement: {scalars.text(assignment.text)}")
    if assignment.levels:
        keys.append(f"value: [{', '.join(f'{level.reading.value:.15g}' for level in assignment.levels)}]")
        keys.append(f"power: [{', '.join(scalars.level(level.stated_dbm, 'dBm') for level in assignment.levels)}]")
    return f"  - {{{', '.join(keys)}}}"


def write(power: Power, files: Files) -> Iterator[str]:
    """Yield the lines for a power's origin. A power that is typed in the manifest has none."""
    if not (origin := power.origin):
        return
    names = {files.label(Path(path)): label(Path(path), files.manifest.parent) for path in origin.paths}
    keys = [f"file: {scalars.texts(names.values()) if len(names) > 1 else scalars.text(*names.values())}"]
    keys += [f"{key}: {scalars.text(text)}" for key, text in sorted(origin.selection.items())]
    keys += _scale_keys(power.firmware) if power.firmware else ()
    yield f"{origin.kind}: {{{', '.join(keys)}}}"
    if power.firmware and power.firmware.assignments:
        yield "readings:"
        # The sort is stable, so the statements of one key stay in the order of the files.
        for assignment in sorted(as_recorded(power.firmware).assignments, key=lambda own: own.key):
            yield _statement_line(assignment, names.get(assignment.at.file) if len(names) > 1 else None)


def _raw_number(text: str) -> float:
    """Return a firmware number as `write` spelt it."""
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{quote(text)} is not a number; {RESTORE}") from None


def _statement(fields: Fields, node: Node, files: Files, origin: Origin) -> Assignment | None:
    """Return one statement of `readings`. Its place has the firmware file's name, and the record's line."""
    if not (entry := nodes.complete_mapping(fields, node, "the statement", _STATEMENT_KEYS, ("key", "statement"))):
        return None
    key, text = (nodes.text_of(fields, entry.entries[name]) for name in ("key", "statement"))
    name = fields.get(entry, "file", str)
    at = Location(files.label(files.manifest.parent / name if name else Path(origin.paths[0])), entry.line)
    values = [fields.value(item, "'value'", _raw_number) or 0.0 for item in nodes.items_of(fields, entry, "value")]
    powers_dbm = nodes.powers_dbm(fields, entry.entries["power"]) if "power" in entry.entries else ()
    if len(values) != len(powers_dbm):
        fields.complain(entry, f"the statement does not have one 'power' for each 'value'; {RESTORE}")
    levels = tuple(Level(dbm, Reading(key, "", value, at)) for value, dbm in zip(values, powers_dbm, strict=False))
    return Assignment(key, nodes.texts_of(fields, entry, "in"), text, text, at, levels)


def _values_dbm(fields: Fields, reference: Map) -> dict[float, float]:
    """Return the power that each code of a reference's `values` stands for."""
    codes = (
        fields.mapping(reference.entries["values"], "'values'", AS_WRITTEN) if "values" in reference.entries else None
    )
    try:
        return {float(code): fields.get(codes, code, _DBM) or 0.0 for code in codes.entries} if codes else {}
    except ValueError:
        fields.complain(reference.entries["values"], f"a code in 'values' is not a number; {RESTORE}")
        return {}


def _scale(fields: Fields, reference: Map, origin: Origin) -> Firmware:
    """Return how a reference's numbers become powers, as yet without any numbers."""
    step, unit = fields.get(reference, "unit", quantities.power_step) or (1.0, "")
    return Firmware(
        file=fields.file,
        key=origin.selection.get("key") or origin.selection.get("call", ""),
        readings=(),
        step=step,
        unit=unit,
        unit_text=fields.text(reference, "unit") or "",
        offset_db=fields.get(reference, "offset", _DB) or 0.0,
        default_dbm=fields.get(reference, "default", _DBM),
        values_dbm=_values_dbm(fields, reference),
        levels=(),
        conditional_at=fields.at(reference) if fields.get(reference, "conditional", boolean) else None,
    )


def _firmware(fields: Fields, part: Map, reference: Map, origin: Origin, files: Files, version: int) -> Firmware:
    """Return a certified reference with its numbers. Format 2 lists them by key, and format 3 by statement."""
    firmware = _scale(fields, reference, origin)
    if "readings" not in part.entries:
        if firmware.default_dbm is None:
            fields.complain(part, f"the certified reference has no 'readings'; {RESTORE}")
        return firmware
    if version == 2:
        at, by_key = fields.at(reference), nodes.powers_by_key(fields, part.entries["readings"])
        levels = (Level(dbm, Reading(key, "", 0, at)) for key, powers_dbm in by_key.items() for dbm in powers_dbm)
        return firmware._replace(levels=tuple(levels))
    statements = (_statement(fields, item, files, origin) for item in nodes.items_of(fields, part, "readings"))
    return as_recorded(firmware._replace(assignments=tuple(filter(None, statements))))


def read(fields: Fields, part: Map, files: Files, version: int) -> tuple[Firmware | None, Origin | None]:
    """Return the reference and the origin that an item of `powers` states. Either may be None."""
    kinds = [kind for kind in KINDS if kind in part.entries]
    if len(kinds) > 1 or ("readings" in part.entries and kinds != ["reference"]):
        fields.complain(part, f"these powers do not have one origin; {RESTORE}")
    if not kinds or not (body := fields.mapping(part.entries[kinds[0]], quote(kinds[0]), AS_WRITTEN)):
        return None, None
    if "file" not in body.entries:
        fields.complain(body, f"{quote(kinds[0])} has no 'file'; {RESTORE}")
    if "file" not in body.entries or not (names := fields.values(body.entries["file"], "'file'", str, distinct=False)):
        return None, None
    selection = {
        key: nodes.text_of(fields, node) for key, node in body.entries.items() if key not in ("file", *_SCALE_KEYS)
    }
    origin = Origin(kinds[0], tuple(os.path.normpath(files.manifest.parent / name) for name in names), selection)
    return _firmware(fields, part, body, origin, files, version) if kinds[0] == "reference" else None, origin
