"""Reads a reference: a quantity that the manifest takes from firmware files. `firmware` finds the numbers."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import clip, listing, one_line, quote
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.files.yamltree import Map
from pytest_rfmpe.firmware import FORMATS
from pytest_rfmpe.firmware.lookup import FirmwareFiles, Lookup
from pytest_rfmpe.firmware.reader import Matches, Selector, folded, plain_number
from pytest_rfmpe.manifest.fields import Fields, one_of
from pytest_rfmpe.manifest.shapes import TEXT, either, map_of, needs, one_or_list, quantity, with_keys
from pytest_rfmpe.model.firmware import Assignment, Firmware, FirmwareInput, Level, Reading
from pytest_rfmpe.model.origins import Origin
from pytest_rfmpe.model.quantity import COUNT, POWER, Quantity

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
    "unit": quantity("The unit of the raw value, such as dBm, 0.25 dBm or ms"),
    "values": map_of(quantity("The amount that this code stands for")),
    "offset": quantity("Added to each amount, such as an amplifier's 12 dB"),
    "default": quantity("The amount when the key is absent"),
}
REFERENCE = with_keys(REFERENCE_KEYS, "file") | needs("oneOf", "key", "call") | needs("anyOf", "unit", "values")
# A count, such as a payload, needs no unit, and its amounts may be bare numbers.
_COUNT = either(quantity("Such as 38 bytes"), {"type": "number"})
_COUNT_KEYS = LOOKUP_KEYS | {"unit": _COUNT, "values": map_of(_COUNT), "offset": _COUNT, "default": _COUNT}
COUNT_REFERENCE = with_keys(_COUNT_KEYS, "file") | needs("oneOf", "key", "call")


def _argument_number(text: str) -> int:
    """Parse which argument of a call to read."""
    if not (text.isascii() and text.isdigit() and len(text) < 5 and 1 <= int(text) <= _MOST_ARGUMENTS):
        raise InputError(f"{quote(text)} is not the number of an argument; write a whole number from 1")
    return int(text)


def _amounts(firmware: Firmware, readings: Sequence[Reading]) -> list[float]:
    """Return the amount that each reading stands for, with the offset. Raises InputError for one that cannot be.

    Beside a true power, 0 mW or a large negative number only marks an unused slot, and counts as the lowest power.
    """
    amounts, unused_slots = [], 0
    for reading in readings:
        shown = f"{reading.key} = {reading.raw}"
        try:
            amounts.append(firmware.quantity.checked(firmware.amount(reading.value, shown) + firmware.offset, shown))
        except InputError as error:
            unused_slots += 1
            may_be_unused = firmware.quantity is POWER and firmware.unit and reading.value <= 0
            if not may_be_unused or unused_slots == len(readings):
                raise InputError(str(error), reading.at) from None
            amounts.append(firmware.offset - quantities.MAX_DB)
    return amounts


def _is_within(amounts: Sequence[float], others: Sequence[float], quantity: Quantity) -> bool:
    """Return whether no amount is worse than all the others. For frequencies, that is to lie outside their range."""
    if quantity.worse == "either":
        return min(others) <= min(amounts) and max(amounts) <= max(others)
    return quantity.worst_first(amounts[0]) >= quantity.worst_first(others[0])


def _assignments(matches: Matches, levels: Sequence[Level]) -> tuple[Assignment, ...]:
    """Return the statements that were read, with the amount that each of their numbers states."""
    amounts = {level.reading.value: level.amount for level in levels}
    return tuple(
        Assignment(
            key,
            tuple(map(one_line, wording.context)),
            one_line(wording.text),
            one_line(wording.shown),
            at,
            tuple(Level(amounts[reading.value], reading) for reading in readings),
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

    def read(self, node: Map, quantity: Quantity = POWER) -> FirmwareInput | None:
        """Return what a reference gives, or None after reporting its mistakes."""
        fields, problems_before = self._fields, self._fields.problems.count
        self._check_keys(node, quantity)
        paths, key = self._paths(node), fields.get(node, "key", str) or fields.get(node, "call", str.strip)
        file_format, selector = fields.get(node, "format", one_of("firmware format", FORMATS)), self._selector(node)
        scale = self._scale(node, quantity)._replace(file=listing(map(self._files.label, paths)), key=key or "")
        if fields.problems.count != problems_before or not key:
            return None
        try:
            lookup = self._firmware_files.lookup(paths, file_format, key, selector)
            amounts, firmware = self._measure(scale, lookup)
            self._refuse_worse_files(scale, lookup, amounts)
            assignments = _assignments(self._firmware_files.find(lookup), firmware.levels)
        except InputError as error:
            fields.problems.add_error(error, fields.at(node))
            return None
        at = firmware.readings[0].at if firmware.readings else fields.at(node)
        origin = Origin("reference", tuple(map(str, paths)), lookup.selection(), fields.at(node))
        return FirmwareInput(amounts, at, firmware._replace(assignments=assignments), origin)

    def _check_keys(self, node: Map, quantity: Quantity) -> None:
        """Report the keys of a reference that are unknown, missing, or at odds with each other."""
        fields, stated = self._fields, node.entries
        misplaced = {"tolerance": "it belongs beside 'power', on the mode"}
        fields.keys(node, "a firmware reference", REFERENCE_KEYS, misplaced)
        file, key = ("sdkconfig", "CONFIG_MAX_TX_POWER") if quantity is POWER else ("radio.h", quantity.key.upper())
        required = {"file": file} | ({} if "call" in stated else {"key": key})
        if "values" not in stated and not quantity.is_count:
            required["unit"] = '"%"' if quantity.unit == "%" else quantity.unit
        fields.require(node, "the firmware reference", required)
        if "call" in stated and "key" in stated:
            message = "a reference reads a 'key' or a 'call'; remove one of them"
            fields.problems.add(fields.key_at(node, "call"), message)
        elif "argument" in stated and "call" not in stated:
            message = "'argument' is that of a 'call'; add one, or remove it"
            fields.problems.add(fields.key_at(node, "argument"), message)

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

    def _scale(self, node: Map, quantity: Quantity) -> Firmware:
        """Parse the keys that say how a number becomes an amount, into a `Firmware` that has no readings yet."""
        fields = self._fields
        # With `values` and no `unit`, a number that is not among the codes is an error, for a count too.
        implied_unit = COUNT if quantity.is_count and "values" not in node.entries else ""
        step, unit = fields.get(node, "unit", quantity.parse_step) or (1.0, implied_unit)
        values = self._values(node, quantity)
        offset = fields.get(node, "offset", quantity.parse_offset) or 0.0

        def parse_default(text: str) -> float:
            """Parse the default, which must be within bounds once the offset is added."""
            quantity.checked((amount := quantity.parse(text)) + offset, text)
            return amount

        default, unit_text = fields.get(node, "default", parse_default), fields.text(node, "unit") or ""
        return Firmware("", "", (), step, unit, unit_text, offset, default, values, (), quantity=quantity)

    def _values(self, node: Map, quantity: Quantity) -> dict[float, float]:
        """Parse `values`, the amount that each code stands for."""
        amounts: dict[float, float] = {}
        example = "17 dBm" if quantity is POWER else f"the {quantity.noun}"
        if values := self._mapping(node, "values", f"{{0: {example}}}"):
            for text in values.entries:
                code, at = plain_number(text.strip()), self._fields.key_at(values, text)
                if code is None:
                    self._fields.problems.add(at, f"the code {quote(text)} is not a number; write it in decimal or hex")
                elif code in amounts:
                    self._fields.problems.add(at, f"the code {quote(text)} stands twice; keep one of them")
                else:
                    amounts[float(code)] = self._fields.get(values, text, quantity.parse) or 0.0
        return amounts

    def _measure(self, scale: Firmware, lookup: Lookup) -> tuple[tuple[float, ...], Firmware]:
        """Return the amounts of a lookup from the worst, and the scale filled in with its readings."""
        matches, worst_first = self._firmware_files.find(lookup), scale.quantity.worst_first
        levels = tuple(map(Level, _amounts(scale, matches.readings), matches.readings))
        firmware = scale._replace(levels=levels, conditional_at=matches.conditional_at)
        ranked = sorted(levels, key=lambda level: worst_first(level.amount))
        amounts = [level.amount for level in ranked]
        if matches.missing or not levels:
            if scale.default is None:
                raise self._no_default(lookup, matches, scale.quantity)
            amounts = sorted([*amounts, scale.default + scale.offset], key=worst_first)
        if ranked and ranked[0].amount == amounts[0]:
            readings = tuple(level.reading for level in ranked)
            firmware = firmware._replace(file=readings[0].at.file, readings=readings)
        return tuple(amounts), firmware

    def _no_default(self, lookup: Lookup, matches: Matches, quantity: Quantity) -> InputError:
        """Return the error for a key that is absent or taken away, in a reference that has no default."""
        why = "a missing cap often means full power" if quantity is POWER else f"the {quantity.noun} is then unknown"
        if not matches.missing:
            return self._firmware_files.nothing_matches(lookup, why)
        key, reason, at = matches.missing[0]
        advice = f"set it again, or give the {quantity.noun} that the firmware then uses as 'default'"
        return InputError(f"{clip(key)} {reason}, and {why}; {advice}", at)

    def _refuse_worse_files(self, scale: Firmware, lookup: Lookup, amounts: Sequence[float]) -> None:
        """Raise InputError if a file that the build reads, and the reference does not list, may give a worse amount."""
        for wider, at in self._firmware_files.with_unlisted_files(lookup):
            with suppress(InputError):
                if _is_within(self._measure(scale, wider)[0], amounts, scale.quantity):
                    continue
            verb = {"higher": "raise", "lower": "lower", "either": "change"}[scale.quantity.worse]
            raise InputError(f"this included file may {verb} {clip(lookup.key)}; add it to the reference's 'file'", at)
