"""A power that the manifest reads from firmware files. `firmware` finds the numbers, and this makes powers of them."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import clip, listing, one_line, quote
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.files.yamltree import Map
from pytest_rfmpe.firmware import FORMATS
from pytest_rfmpe.firmware.lookup import FirmwareFiles, Lookup
from pytest_rfmpe.firmware.reader import Matches, Selector, folded, plain_number
from pytest_rfmpe.manifest.fields import Fields, one_of
from pytest_rfmpe.manifest.shapes import TEXT, map_of, needs, one_or_list, quantity, with_keys
from pytest_rfmpe.model.firmware import Assignment, Firmware, Level, Reading
from pytest_rfmpe.model.origins import Origin

_MOST_ARGUMENTS = 99

# The keys that say which numbers to read, whatever those measure.
LOOKUP_KEYS = {
    "file": one_or_list(TEXT, "Several files are read as one"),
    "format": {"enum": list(FORMATS)},
    "key": TEXT,
    "call": TEXT | {"description": "In place of 'key': a C function or method, whose argument is read in every call"},
    "argument": {"type": ["integer", "string"], "minimum": 1, "description": "Which argument of the call, from 1"},
    "within": TEXT | {"description": "A devicetree node, a section of a file, or a PlatformIO environment"},
    "where": map_of(one_or_list(TEXT, "The cells of the CSV rows to read")),
}
REFERENCE_KEYS = LOOKUP_KEYS | {
    "unit": quantity("The unit of the raw value, such as dBm or 0.25 dBm"),
    "values": map_of(quantity("The power that this code stands for")),
    "offset": quantity("An amplifier's gain, such as 12 dB"),
    "default": quantity("The power when the key is absent"),
}
REFERENCE = with_keys(REFERENCE_KEYS, "file") | needs("oneOf", "key", "call") | needs("anyOf", "unit", "values")

_IF_MISSING = "a missing cap often means full power"


def _argument_number(text: str) -> int:
    """Parse which argument of a call to read."""
    if not (text.isascii() and text.isdigit() and len(text) < 5 and 1 <= int(text) <= _MOST_ARGUMENTS):
        raise InputError(f"{quote(text)} is not the number of an argument; write a whole number from 1")
    return int(text)


def _powers_dbm(firmware: Firmware, readings: Sequence[Reading]) -> list[float]:
    """Return the power that each reading stands for before the offset. Raises InputError for one that is no power.

    Beside a true power, 0 mW or a large negative number only marks an unused slot, and counts as the lowest power.
    """
    powers_dbm, unused_slots = [], 0
    for reading in readings:
        try:
            powers_dbm.append(firmware.power_dbm(reading.value, f"{reading.key} = {reading.raw}"))
        except InputError as error:
            unused_slots += 1
            if reading.value > 0 or not firmware.unit or unused_slots == len(readings):
                raise InputError(str(error), reading.at) from None
            powers_dbm.append(-quantities.MAX_DB)
    return powers_dbm


def _assignments(matches: Matches, levels: Sequence[Level]) -> tuple[Assignment, ...]:
    """Return the statements that were read, with the power that each of their numbers states."""
    stated_dbm = {level.reading.value: level.stated_dbm for level in levels}
    return tuple(
        Assignment(
            key,
            tuple(map(one_line, wording.context)),
            one_line(wording.text),
            one_line(wording.shown),
            at,
            tuple(Level(stated_dbm[reading.value], reading) for reading in readings),
            wording.is_named,
        )
        for key, wording, at, readings in matches.statements
    )


class References:
    """Reads the references of one manifest. Their mistakes go to the problems of its `Fields`."""

    def __init__(self, fields: Fields, files: Files) -> None:
        """Start with no file read."""
        self._fields = fields
        self._files = files
        self._firmware_files = FirmwareFiles(files)

    def read(self, node: Map) -> tuple[float, Location, Firmware, Origin] | None:
        """Return a valid reference's power in dBm, the line that gives it, how it was read, and its origin."""
        fields, problems_before = self._fields, self._fields.problems.count
        self._check_keys(node)
        paths, key = self._paths(node), fields.get(node, "key", str) or fields.get(node, "call", str.strip)
        file_format = fields.get(node, "format", one_of("firmware format", FORMATS))
        selector, scale = self._selector(node), self._scale(node, listing(map(self._files.label, paths)), key or "")
        if fields.problems.count != problems_before or not key:
            return None
        try:
            lookup = self._firmware_files.lookup(paths, file_format, key, selector)
            power_dbm, firmware = self._measure(scale, lookup)
            self._refuse_louder_files(scale, lookup, power_dbm)
            assignments = _assignments(self._firmware_files.find(lookup), firmware.levels)
        except InputError as error:
            fields.problems.add_error(error, fields.at(node))
            return None
        at = firmware.readings[0].at if firmware.readings else fields.at(node)
        origin = Origin("reference", tuple(map(str, paths)), lookup.selection(), fields.at(node))
        return power_dbm + scale.offset_db, at, firmware._replace(assignments=assignments), origin

    def _check_keys(self, node: Map) -> None:
        """Report the keys of a reference that are unknown, missing, or at odds with each other."""
        fields, stated = self._fields, node.entries
        misplaced = {"tolerance": "it belongs beside 'power', on the mode"}
        fields.keys(node, "a firmware reference", REFERENCE_KEYS, misplaced)
        required = {"file": "sdkconfig"}
        required |= {} if "call" in stated else {"key": "CONFIG_MAX_TX_POWER"}
        required |= {} if "values" in stated else {"unit": "dBm"}
        fields.require(node, "the firmware reference", required)
        if "call" in stated and "key" in stated:
            fields.problems.add(
                fields.key_at(node, "call"), "a reference reads a 'key' or a 'call'; remove one of them"
            )
        elif "argument" in stated and "call" not in stated:
            fields.problems.add(
                fields.key_at(node, "argument"), "'argument' is that of a 'call'; add one, or remove it"
            )

    def _paths(self, node: Map) -> list[Path]:
        """Return the paths in `file`, each from the folder of the file that states it."""
        items = self._fields.items(node.entries["file"], "'file'") if "file" in node.entries else []
        names = [(item.file, self._fields.value(item, "'file'", str.strip)) for item in items]
        return [self._files.beside(stated_in, name) for stated_in, name in names if name]

    def _mapping(self, node: Map, key: str, example: str) -> Map | None:
        """Return the mapping under a key, if it is stated and valid."""
        return self._fields.mapping(node.entries[key], quote(key), example) if key in node.entries else None

    def _selector(self, node: Map) -> Selector:
        """Parse `within`, `where` and `argument`."""
        fields, within = self._fields, self._fields.get(node, "within", str.strip)
        where = self._mapping(node, "where", "{module: heron}")
        cells_by_heading = sorted(
            (folded(heading), tuple(sorted(fields.values(cells, quote(heading), folded) or ())))
            for heading, cells in (where.entries.items() if where else ())
        )
        argument = (fields.get(node, "argument", _argument_number) or 1) if "call" in node.entries else None
        return Selector(within, tuple(cells_by_heading), argument)

    def _scale(self, node: Map, files: str, key: str) -> Firmware:
        """Parse the keys that say how a number becomes a power, into a `Firmware` that has no readings yet."""
        fields = self._fields
        step, unit = fields.get(node, "unit", quantities.power_step) or (1.0, "")
        values_dbm = self._values(node)
        offset_db = fields.get(node, "offset", quantities.difference_db) or 0.0
        default_dbm = fields.get(node, "default", quantities.power_dbm)
        return Firmware(
            files, key, (), step, unit, fields.text(node, "unit") or "", offset_db, default_dbm, values_dbm, ()
        )

    def _values(self, node: Map) -> dict[float, float]:
        """Parse `values`, the power in dBm that each code stands for."""
        values_dbm: dict[float, float] = {}
        if values := self._mapping(node, "values", "{0: 17 dBm}"):
            for text in values.entries:
                code, at = plain_number(text.strip()), self._fields.key_at(values, text)
                if code is None:
                    self._fields.problems.add(at, f"the code {quote(text)} is not a number; write it in decimal or hex")
                elif code in values_dbm:
                    self._fields.problems.add(at, f"the code {quote(text)} stands twice; keep one of them")
                else:
                    values_dbm[float(code)] = self._fields.get(values, text, quantities.power_dbm) or 0.0
        return values_dbm

    def _measure(self, scale: Firmware, lookup: Lookup) -> tuple[float, Firmware]:
        """Return the highest power of a lookup before the offset, and the scale filled in with its readings."""
        matches = self._firmware_files.find(lookup)
        powers = list(zip(_powers_dbm(scale, matches.readings), matches.readings, strict=True))
        levels = tuple(Level(power_dbm + scale.offset_db, reading) for power_dbm, reading in powers)
        firmware = scale._replace(levels=levels, conditional_at=matches.conditional_at)
        powers.sort(key=lambda pair: -pair[0])
        if matches.missing or not powers:
            if scale.default_dbm is None:
                raise self._no_default(lookup, matches)
            if not powers or scale.default_dbm > powers[0][0]:
                return scale.default_dbm, firmware
        readings = tuple(reading for _, reading in powers)
        return powers[0][0], firmware._replace(file=readings[0].at.file, readings=readings)

    def _no_default(self, lookup: Lookup, matches: Matches) -> InputError:
        """Return the error for a key that is absent or taken away, in a reference that has no default."""
        if not matches.missing:
            return self._firmware_files.nothing_matches(lookup, _IF_MISSING)
        key, reason, at = matches.missing[0]
        advice = "set it again, or give the power that the firmware then uses as 'default'"
        return InputError(f"{clip(key)} {reason}, and {_IF_MISSING}; {advice}", at)

    def _refuse_louder_files(self, scale: Firmware, lookup: Lookup, power_dbm: float) -> None:
        """Raise InputError if a file that the build reads, and the reference does not list, may give a higher power."""
        for wider, at in self._firmware_files.with_unlisted_files(lookup):
            with suppress(InputError):
                if self._measure(scale, wider)[0] <= power_dbm:
                    continue
            raise InputError(f"this included file may raise {clip(lookup.key)}; add it to the reference's 'file'", at)
