"""What a manifest's references and tables read in each file, and which of those values the change check holds."""

import os
import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.model.firmware import Firmware, Reading
from pytest_rfmpe.model.origins import OriginKind
from pytest_rfmpe.syntax.tokens import Extent, Statement, Token
from pytest_rfmpe.tables.formats import nxp
from pytest_rfmpe.watch.statements import MASK

# From this format on, the record holds every cell of a table but those that `where` and `free` leave out.
RECORD_OF_EVERY_CELL = 3

# Firmware often takes these for "no limit" or "the default".
_SENTINELS = (0, -1)
_RECORD_FORMAT = re.compile(rb"""(?m)^format: *["']?(\d{1,3})""")
_TABLE_FIGURE = re.compile(r"(?<![\w.-])-?\d+(?:\.\d+)?(?![\w.-])")
_VENDOR_FIGURE = re.compile(r"-?\w*")


class ReadValues(NamedTuple):
    """The values that the gate reads in one file."""

    # Those that the change check holds, sorted.
    held: Sequence[Extent] = ()
    # Where each value that a reference reads starts, sorted; and the lines of the expressions that come to 0 or -1.
    starts: Sequence[int] = ()
    lines: Collection[int] = ()

    def _is_in(self, tokens: Sequence[Token]) -> bool:
        """Return whether some tokens have a value that a reference reads."""
        has_value = bisect_left(self.starts, tokens[0].start) < bisect_left(self.starts, tokens[-1].end)
        return has_value or any(token.line in self.lines for token in tokens)

    def statements_in(self, statements: Sequence[Statement]) -> list[int]:
        """Return the indexes of the statements in which a reference reads. Those are watched whatever their names."""
        if not self.starts and not self.lines:
            return []
        return [index for index, statement in enumerate(statements) if self._is_in(statement.tokens)]


class ReadFile(NamedTuple):
    """How the manifest reads one file."""

    # Whether it is shipped, and a reference or a vendor's table of limits reads it.
    is_firmware: bool = False
    by_references: ReadValues = ReadValues()
    # Whether the change check holds each power in it, as a vendor's table of limits.
    has_held_limits: bool = False
    # The lines whose numbers the change check holds, as rows of a tune-up table.
    held_rows: Sequence[int] = ()

    def values_in(self, text: str) -> ReadValues:
        """Return the values that are read in the file's text."""
        held = {*self.by_references.held, *_figures_in_lines(text, set(self.held_rows))}
        if self.has_held_limits and MASK not in text:
            held.update(_masked_extents(text, nxp.mask_powers(text, MASK)))
        return self.by_references._replace(held=sorted(held))


def _figures_in_lines(text: str, lines: Collection[int]) -> Iterator[Extent]:
    """Yield the extent of each number that stands alone on one of some lines."""
    start = 0
    for number, line in enumerate(text.split("\n") if lines else (), 1):
        if number in lines:
            yield from ((start + figure.start(), start + figure.end()) for figure in _TABLE_FIGURE.finditer(line))
        start += len(line) + 1


def _masked_extents(text: str, masked: str) -> Iterator[Extent]:
    """Yield the extent in a text of what each MASK of the masked text stands for."""
    start = 0
    for kept in masked.split(MASK)[:-1]:
        start += len(kept)
        end = figure.end() if (figure := _VENDOR_FIGURE.match(text, start)) else start
        yield start, end
        start = end


def _is_sentinel(reading: Reading, firmware: Firmware) -> bool:
    """Return whether firmware could take a value for "no limit". A mapped value or a Kconfig choice is no such one."""
    return reading.value in _SENTINELS and reading.value not in firmware.values and not reading.raw.endswith("=y")


def _read_by_references(readings: Sequence[tuple[Reading, bool]]) -> ReadValues:
    """Return the values of one file's readings, each of which comes with whether it is a sentinel."""
    extents = {reading.extent for reading, _ in readings if reading.extent}
    sentinels = [reading for reading, is_sentinel in readings if is_sentinel]
    held = extents.difference(reading.extent for reading in sentinels)
    lines = {reading.at.line for reading in sentinels if not reading.extent}
    return ReadValues(tuple(sorted(held)), tuple(sorted(start for start, _ in extents)), tuple(sorted(lines)))


def _record_format(device: Device, files: Files) -> int:
    """Return the format of a device's record, or 0 if it has none that can be read."""
    try:
        stated = _RECORD_FORMAT.search(files.read(Path(device.certified), ours=True)) if device.certified else None
    except InputError:
        return 0
    return int(stated[1]) if stated else 0


def absolute(path: str | Path) -> str:
    """Return a path as the watch keeps it: absolute, with forward slashes."""
    return Path(os.path.abspath(path)).as_posix()


class ReadFiles:
    """The files from which a device takes its powers, duties and frequencies, by their absolute paths."""

    def __init__(self, device: Device, files: Files, edition: int) -> None:
        """Gather the origins of a device's figures, for a reviewed file of some edition."""
        self._files = files
        self._edition = edition
        self.record_format = _record_format(device, files)
        emissions = [emission for combination in device.combinations for emission in combination.emissions]
        powers = [emission.power for emission in emissions]
        self._origins = {power.origin: power.firmware for power in powers if power.origin}
        self._origins |= {read.origin: read.firmware for emission in emissions for read in emission.inputs}
        self.references = self._paths_of("reference")
        self.limits = self._paths_of("limits")
        self.tables = self._paths_of("table")
        filtered = (origin for origin in self._origins if "where" in origin.selection)
        self._partly_read = {absolute(path) for origin in filtered for path in origin.paths}
        self._partly_free = {absolute(use.path) for use in device.table_uses if use.free}
        self._power_places = {power.at for power in powers}

    def _paths_of(self, kind: OriginKind) -> set[str]:
        """Return the files that the origins of one kind read."""
        return {absolute(path) for origin in self._origins if origin.kind == kind for path in origin.paths}

    def is_left_to_record(self, path: str) -> bool:
        """Return whether a file is a tune-up table whose changes only the change check judges.

        A record before format 3 holds too little for that. The first edition left tables to it all the same, so under
        a reviewed file of that edition a table may have been lowered with no review.
        """
        if not self.record_format or path not in self.tables - self.references:
            return False
        if self.record_format < RECORD_OF_EVERY_CELL:
            return self._edition == 1
        return path not in self._partly_read | self._partly_free

    def by_path(self) -> dict[str, ReadFile]:
        """Return how each file is read."""
        readings: dict[str, list[tuple[Reading, bool]]] = defaultdict(list)
        for firmware in filter(None, self._origins.values()):
            for _, reading in firmware.levels:
                readings[reading.at.file].append((reading, _is_sentinel(reading, firmware)))
        read = {}
        for path in self.tables:
            label = self._files.label(Path(path))
            rows = {place.line for place in self._power_places if place.file == label}
            read[path] = ReadFile(held_rows=tuple(sorted(rows)) if self.record_format >= RECORD_OF_EVERY_CELL else ())
        for path in self.references | self.limits:
            values = _read_by_references(readings[self._files.label(Path(path))])
            read[path] = ReadFile(True, values, path in self.limits and path not in self._partly_read)
        return read
