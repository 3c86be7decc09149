"""Writes and reads where a number came from: its files, the keys that pick it, and each firmware statement.

reference: {file: board.h, format: c, key: CHIP_DBM, unit: 1 dBm}
readings:
  - {key: CHIP_DBM, in: ["#ifdef REGION_US"], statement: "#define CHIP_DBM …", value: [22], power: [22 dBm]}

A reference to another quantity stands under its key, such as `every`, which also takes the place of `power`.
"""

import os
from collections.abc import Callable, Iterator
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
from pytest_rfmpe.model.combinations import Emission
from pytest_rfmpe.model.firmware import Assignment, Firmware, FirmwareInput, Level, Reading
from pytest_rfmpe.model.origins import Origin, OriginKind
from pytest_rfmpe.model.quantity import OTHER_QUANTITIES, POWER, Quantity

KINDS: tuple[OriginKind, ...] = ("reference", "table", "limits")

_SCALE_KEYS = ("unit", "offset", "default", "values", "conditional")
_STATEMENT_KEYS = ("key", "file", "in", "statement", "value")
_INPUT_KEYS = ("reference", "readings")


def _spelt(quantity: Quantity, amount: float, power_unit: str = "dBm") -> str:
    """Return an amount in its quantity's own unit. A power's offset is in `dB`."""
    if quantity is POWER:
        return scalars.level(amount, power_unit)
    return f"{scalars.number(amount)} {quantity.unit}".rstrip()


def _parser(quantity: Quantity, power_unit: str = "dbm") -> Callable[[str], float]:
    """Return the parser of what `_spelt` writes."""
    return quantities.unbounded_db_parser(power_unit) if quantity is POWER else quantity.parse_plain


def _scale_keys(firmware: Firmware) -> Iterator[str]:
    """Yield the keys that say how a reference's numbers become amounts."""
    quantity = firmware.quantity
    if firmware.unit:
        yield f"unit: {scalars.number(firmware.step)} {quantities.unit_symbol(firmware.unit)}"
    if firmware.offset:
        yield f"offset: {_spelt(quantity, firmware.offset, 'dB')}"
    if firmware.default is not None:
        yield f"default: {_spelt(quantity, firmware.default)}"
    if firmware.conditional_at:
        yield "conditional: true"
    if firmware.values:
        codes = (f"{code:.17g}: {_spelt(quantity, amount)}" for code, amount in sorted(firmware.values.items()))
        yield f"values: {{{', '.join(codes)}}}"


def _statement_line(assignment: Assignment, quantity: Quantity, file: str | None) -> str:
    """Return one statement as an item of `readings`. It names its `file` only where the reference has several."""
    keys = [f"key: {scalars.text(assignment.key)}"]
    if file:
        keys.append(f"file: {scalars.text(file)}")
    if assignment.context:
        keys.append(f"in: {scalars.texts(assignment.context)}")
    keys.append(f"statement: {scalars.text(assignment.text)}")
    if assignment.levels:
        keys.append(f"value: [{', '.join(f'{level.reading.value:.15g}' for level in assignment.levels)}]")
        keys.append(f"{quantity.key}: [{', '.join(_spelt(quantity, level.amount) for level in assignment.levels)}]")
    return f"  - {{{', '.join(keys)}}}"


def _origin_lines(origin: Origin, firmware: Firmware | None, files: Files) -> Iterator[str]:
    """Yield the lines for one table, or for one reference and its statements."""
    names = {files.label(Path(path)): label(Path(path), files.manifest.parent) for path in origin.paths}
    keys = [f"file: {scalars.texts(names.values()) if len(names) > 1 else scalars.text(*names.values())}"]
    keys += [f"{key}: {scalars.text(text)}" for key, text in sorted(origin.selection.items())]
    keys += _scale_keys(firmware) if firmware else ()
    yield f"{origin.kind}: {{{', '.join(keys)}}}"
    if firmware and firmware.assignments:
        yield "readings:"
        # The sort is stable, so the statements of one key stay in the order of the files.
        for assignment in sorted(as_recorded(firmware).assignments, key=lambda statement: statement.key):
            file = names.get(assignment.at.file) if len(names) > 1 else None
            yield _statement_line(assignment, firmware.quantity, file)


def write(emission: Emission, files: Files) -> Iterator[str]:
    """Yield the lines for the origins of an emission's power, frequency and duty. What is typed has none."""
    if emission.power.origin:
        yield from _origin_lines(emission.power.origin, emission.power.firmware, files)
    for read in emission.inputs:
        yield f"{read.quantity.key}:"
        yield from (f"  {line}" for line in _origin_lines(read.origin, read.firmware, files))


def _raw_number(text: str) -> float:
    """Return a firmware number as `write` spelt it."""
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{quote(text)} is not a number; {RESTORE}") from None


def _statement(fields: Fields, node: Node, files: Files, origin: Origin, quantity: Quantity) -> Assignment | None:
    """Return one statement of `readings`. Its place has the firmware file's name, and the record's line."""
    keys = (*_STATEMENT_KEYS, quantity.key)
    if not (entry := nodes.complete_mapping(fields, node, "the statement", keys, ("key", "statement"))):
        return None
    key, text = (nodes.text_of(fields, entry.entries[name]) for name in ("key", "statement"))
    name = fields.get(entry, "file", str)
    at = Location(files.label(files.manifest.parent / name if name else Path(origin.paths[0])), entry.line)
    values, amounts = (
        [fields.value(item, quote(listed), parse) or 0.0 for item in nodes.items_of(fields, entry, listed)]
        for listed, parse in (("value", _raw_number), (quantity.key, _parser(quantity)))
    )
    if len(values) != len(amounts):
        fields.complain(entry, f"the statement does not have one '{quantity.key}' for each 'value'; {RESTORE}")
    levels = tuple(Level(amount, Reading(key, "", value, at)) for value, amount in zip(values, amounts, strict=False))
    return Assignment(key, nodes.texts_of(fields, entry, "in"), text, text, at, levels)


def _values(fields: Fields, reference: Map, quantity: Quantity) -> dict[float, float]:
    """Return the amount that each code of a reference's `values` stands for."""
    codes = (
        fields.mapping(reference.entries["values"], "'values'", AS_WRITTEN) if "values" in reference.entries else None
    )
    try:
        return (
            {float(code): fields.get(codes, code, _parser(quantity)) or 0.0 for code in codes.entries} if codes else {}
        )
    except ValueError:
        fields.complain(reference.entries["values"], f"a code in 'values' is not a number; {RESTORE}")
        return {}


def _scale(fields: Fields, reference: Map, origin: Origin, quantity: Quantity) -> Firmware:
    """Return how a reference's numbers become amounts, as yet without any numbers."""
    step, unit = fields.get(reference, "unit", quantity.parse_step) or (1.0, "")
    return Firmware(
        file=fields.file,
        key=origin.selection.get("key") or origin.selection.get("call", ""),
        readings=(),
        step=step,
        unit=unit,
        unit_text=fields.text(reference, "unit") or "",
        offset=fields.get(reference, "offset", _parser(quantity, "db")) or 0.0,
        default=fields.get(reference, "default", _parser(quantity)),
        values=_values(fields, reference, quantity),
        levels=(),
        conditional_at=fields.at(reference) if fields.get(reference, "conditional", boolean) else None,
        quantity=quantity,
    )


def _firmware(fields: Fields, part: Map, firmware: Firmware, origin: Origin, files: Files, version: int) -> Firmware:
    """Return a certified scale with its numbers. Format 2 lists them by key, and format 3 by statement."""
    if "readings" not in part.entries:
        if firmware.default is None:
            fields.complain(part, f"the certified reference has no 'readings'; {RESTORE}")
        return firmware
    if version == 2:
        at, by_key = fields.at(part.entries["reference"]), nodes.powers_by_key(fields, part.entries["readings"])
        levels = (Level(dbm, Reading(key, "", 0, at)) for key, powers_dbm in by_key.items() for dbm in powers_dbm)
        return firmware._replace(levels=tuple(levels))
    items = nodes.items_of(fields, part, "readings")
    statements = (_statement(fields, item, files, origin, firmware.quantity) for item in items)
    return as_recorded(firmware._replace(assignments=tuple(filter(None, statements))))


def read(
    fields: Fields, part: Map, files: Files, version: int, quantity: Quantity = POWER
) -> tuple[Firmware | None, Origin | None]:
    """Return the reference and the origin that a mapping states, such as an item of `powers`. Either may be None."""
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
    if kinds[0] != "reference":
        return None, origin
    return _firmware(fields, part, _scale(fields, body, origin, quantity), origin, files, version), origin


def read_inputs(fields: Fields, part: Map, files: Files, version: int) -> Iterator[FirmwareInput]:
    """Yield the references to frequency and duty that an item of `powers` states."""
    for key in (key for key in part.entries if key in OTHER_QUANTITIES):
        if body := nodes.complete_mapping(fields, part.entries[key], quote(key), _INPUT_KEYS, ("reference",)):
            firmware, origin = read(fields, body, files, version, OTHER_QUANTITIES[key])
            if firmware and origin:
                yield FirmwareInput((), fields.at(body), firmware, origin)
