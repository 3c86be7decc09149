"""A power that the manifest reads from firmware files."""

import difflib
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import clip, listing, one_line, quote
from pytest_rfmpe.files.decoding import decode_source
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.files.yamltree import Map
from pytest_rfmpe.firmware import FORMATS, TAKING_WITHIN, find, format_of_all
from pytest_rfmpe.firmware.common import Matches, Part, Reader, Source, folded, plain_number
from pytest_rfmpe.manifest.fields import Fields, one_of
from pytest_rfmpe.manifest.shapes import TEXT, map_of, needs, one_or_list, quantity, with_keys
from pytest_rfmpe.model.firmware import Assignment, Firmware, Level, Reading
from pytest_rfmpe.model.origins import Origin

REFERENCE_KEYS = {
    "file": one_or_list(TEXT, "Several files are read as one"),
    "format": {"enum": list(FORMATS)},
    "key": TEXT,
    "within": TEXT | {"description": "A devicetree node, an ini or UCI section, or a PlatformIO environment"},
    "where": map_of(one_or_list(TEXT, "The cells of the CSV rows to read")),
    "unit": quantity("The unit of the raw value, such as dBm or 0.25 dBm"),
    "values": map_of(quantity("The power that this code stands for")),
    "offset": quantity("An amplifier's gain, such as 12 dB"),
    "default": quantity("The power when the key is absent"),
}
REFERENCE = with_keys(REFERENCE_KEYS, "file", "key") | needs("anyOf", "unit", "values")

_REQUIRED = {"file": "sdkconfig", "key": "CONFIG_MAX_TX_POWER"}


def _powers_dbm(firmware: Firmware, readings: Sequence[Reading]) -> list[float]:
    """Before the offset. Beside a true power, 0 mW or a large negative number marks an unused slot."""
    powers, unused = [], []
    for found in readings:
        try:
            powers.append(firmware.power_dbm(found.value, f"{found.key} = {found.raw}"))
        except InputError as error:
            unused.append(InputError(str(error), found.at))
            if found.value > 0 or not firmware.unit or len(unused) == len(readings):
                raise unused[-1] from None
            powers.append(-quantities.MAX_DB)
    return powers


def _assignments(firmware: Firmware, matches: Matches) -> tuple[Assignment, ...]:
    """Return the statements that were read, with the power that each of their numbers states."""
    stated_dbm = {level.reading.value: level.stated_dbm for level in firmware.levels}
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


def _missing(key: str, reader: Reader, matches: Matches) -> InputError:
    why = "a missing cap often means full power"
    if matches.gaps:
        gap = matches.gaps[0]
        advice = "set it again, or give the power that the firmware then uses as 'default'"
        return InputError(f"{clip(gap.key)} {gap.how}, and {why}; {advice}", gap.at)
    files = listing((source.file for source in reader.sources), 3)
    part = f"{quote(reader.part.within)} of " if reader.part.within else ""
    near = difflib.get_close_matches(clip(key), list(islice(reader.keys(), 5000)), n=1, cutoff=0.8)
    advice = "check the key, the file and its format" + (f". The nearest key is {quote(near[0])}" if near else "")
    return InputError(f"{quote(key)} matches nothing in {part}{files}, and {why}; {advice}")


def _selection(form: str, key: str, part: Part) -> dict[str, str]:
    """`platformio` and `c` name one reader, and a label is the same with and without its `&`."""
    selection = {
        "format": "c" if form == "platformio" else form,
        "key": folded(key) if form == "csv" else key,
        "within": (part.within or "").removeprefix("&"),
        "where": ", ".join(f"{heading}={'|'.join(cells)}" for heading, cells in part.where),
    }
    return {name: text for name, text in selection.items() if text}


class References:
    def __init__(self, fields: Fields, files: Files) -> None:
        self._fields = fields
        self._files = files
        self._sources: dict[str, Source] = {}
        self._folders: dict[str, Path] = {}
        self._included: dict[tuple[Source, ...], list[Source]] = {}
        self._readers: dict[tuple[tuple[Source, ...], str, Part], Reader | InputError] = {}
        self._matches: dict[tuple[Reader, str], Matches] = {}

    def read(self, node: Map) -> tuple[float, Location, Firmware, Origin] | None:
        """The power in dBm, where it stands, and how it was read."""
        fields, before = self._fields, self._fields.problems.count
        fields.keys(
            node, "a firmware reference", REFERENCE_KEYS, {"tolerance": "it belongs beside 'power', on the mode"}
        )
        fields.require(
            node, "the firmware reference", _REQUIRED | ({} if "values" in node.entries else {"unit": "dBm"})
        )
        paths, key = self._paths(node), fields.get(node, "key", str)
        form = fields.get(node, "format", one_of("firmware format", FORMATS))
        part = Part(fields.get(node, "within", str.strip), self._where(node))
        step, unit = fields.get(node, "unit", quantities.power_step) or (1.0, "")
        values_dbm = self._values(node)
        offset_db = fields.get(node, "offset", quantities.difference_db) or 0.0
        default_dbm = fields.get(node, "default", quantities.power_dbm)
        if fields.problems.count != before or not key:
            return None
        files, unit_text = listing(map(self._files.label, paths)), fields.text(node, "unit") or ""
        blank = Firmware(files, key, (), step, unit, unit_text, offset_db, default_dbm, values_dbm, ())
        try:
            sources = tuple(dict.fromkeys(self._source(path, self._files.read(path)) for path in paths))
            form = form or format_of_all([path.name for path in paths])
            reader = self._reader(sources, form, part)
            power_dbm, firmware = self._filled(blank, reader)
            firmware = firmware._replace(assignments=_assignments(firmware, self._matches[reader, key]))
            if form in ("c", "platformio"):
                self._refuse_louder_includes(blank, sources, part, power_dbm)
        except InputError as error:
            fields.problems.add_error(error, fields.at(node))
            return None
        at = firmware.readings[0].at if firmware.readings else fields.at(node)
        origin = Origin("reference", tuple(map(str, paths)), _selection(form, key, part), fields.at(node))
        return power_dbm + offset_db, at, firmware, origin

    def _source(self, path: Path, data: bytes) -> Source:
        if (label := self._files.label(path)) not in self._sources:
            self._sources[label], self._folders[label] = Source(label, decode_source(data)), path.parent
        return self._sources[label]

    def _beside(self, source: Source, name: str) -> Source | None:
        data = self._files.peek(path := self._folders[source.file] / name)
        return None if data is None else self._source(path, data)

    def _refuse_louder_includes(
        self, blank: Firmware, sources: tuple[Source, ...], part: Part, power_dbm: float
    ) -> None:
        """Includes are not read for the value, but one that would give a higher power must not go unseen."""
        from pytest_rfmpe.firmware import includes

        if sources not in self._included:
            self._included[sources] = includes.included(sources, self._beside)
        for header, at in includes.rivals(sources, self._included[sources], blank.key):
            with suppress(InputError):
                if self._filled(blank, self._reader((*sources, header), "c", part))[0] <= power_dbm:
                    continue
            raise InputError(f"this included file may raise {clip(blank.key)}; add it to the reference's 'file'", at)

    def _filled(self, firmware: Firmware, reader: Reader) -> tuple[float, Firmware]:
        """The power before the offset, and the reference with what its files hold."""
        if (reader, firmware.key) not in self._matches:
            self._matches[reader, firmware.key] = find(reader, firmware.key)
        matches = self._matches[reader, firmware.key]
        powers = list(zip(_powers_dbm(firmware, matches.readings), matches.readings, strict=True))
        levels = tuple(Level(power_dbm + firmware.offset_db, found) for power_dbm, found in powers)
        firmware = firmware._replace(levels=levels, conditional_at=matches.conditional_at)
        powers.sort(key=lambda pair: -pair[0])
        if matches.gaps or not powers:
            if firmware.default_dbm is None:
                raise _missing(firmware.key, reader, matches)
            if not powers or firmware.default_dbm > powers[0][0]:
                return firmware.default_dbm, firmware
        readings = tuple(found for _, found in powers)
        return powers[0][0], firmware._replace(file=readings[0].at.file, readings=readings)

    def _paths(self, node: Map) -> list[Path]:
        items = self._fields.items(node.entries["file"], "'file'") if "file" in node.entries else []
        names = [(item.file, self._fields.value(item, "'file'", str.strip)) for item in items]
        return [self._files.beside(stated_in, name) for stated_in, name in names if name]

    def _entries(self, node: Map, key: str, example: str) -> Map | None:
        return self._fields.mapping(node.entries[key], quote(key), example) if key in node.entries else None

    def _where(self, node: Map) -> tuple[tuple[str, tuple[str, ...]], ...]:
        where = self._entries(node, "where", "{module: heron}")
        return tuple(
            sorted(
                (folded(heading), tuple(sorted(self._fields.values(cells, quote(heading), folded) or ())))
                for heading, cells in (where.entries.items() if where else ())
            )
        )

    def _values(self, node: Map) -> dict[float, float]:
        values_dbm: dict[float, float] = {}
        if values := self._entries(node, "values", "{0: 17 dBm}"):
            for text in values.entries:
                code, at = plain_number(text.strip()), self._fields.key_at(values, text)
                if code is None:
                    self._fields.problems.add(at, f"the code {quote(text)} is not a number; write it in decimal or hex")
                elif code in values_dbm:
                    self._fields.problems.add(at, f"the code {quote(text)} stands twice; keep one of them")
                else:
                    values_dbm[float(code)] = self._fields.get(values, text, quantities.power_dbm) or 0.0
        return values_dbm

    def _reader(self, sources: tuple[Source, ...], form: str, part: Part) -> Reader:
        if part.within and form not in TAKING_WITHIN:
            advice = "pick rows with 'where'" if form == "csv" else "put the whole path in 'key'"
            raise InputError(f"'within' means nothing in the format {form}; {advice}")
        if part.where and form != "csv":
            raise InputError(f"'where' picks rows of the format csv, not of {form}; remove it")
        if (known := (sources, form, part)) not in self._readers:
            try:
                self._readers[known] = FORMATS[form](sources, part)
            except InputError as error:
                self._readers[known] = error
        if isinstance(reader := self._readers[known], InputError):
            raise reader.with_traceback(None)
        return reader
