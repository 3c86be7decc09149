"""The files that a manifest's references and tables read, and which of their values the change check holds."""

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
from pytest_rfmpe.model.firmware import Reading
from pytest_rfmpe.model.origins import Origin
from pytest_rfmpe.syntax.tokens import Token
from pytest_rfmpe.tables.formats import nxp
from pytest_rfmpe.watch.statements import HOLE, Extent

# Firmware often takes these for "no limit" or "the default".
_SENTINELS = (0, -1)
# From this format on, the record holds every cell of a table but those that `where` and `free` leave out.
RECORD_OF_EVERY_CELL = 3
_RECORD_FORMAT = re.compile(rb"""(?m)^format: *["']?(\d{1,3})""")
_FIGURE = re.compile(r"(?<![\w.-])-?\d+(?:\.\d+)?(?![\w.-])")
_NUMBER = re.compile(r"-?\w+")


class Read(NamedTuple):
    """What the gate reads in one file. A statement with a value that is read is watched, whatever its names."""

    # The values that the change check holds.
    held: Sequence[Extent] = ()
    # Where each value starts, sorted, and the lines of the expressions that come to 0 or -1.
    starts: Sequence[int] = ()
    lines: Collection[int] = ()

    def is_in(self, tokens: Sequence[Token]) -> bool:
        before, through = bisect_left(self.starts, tokens[0].start), bisect_left(self.starts, tokens[-1].end)
        return before < through or (bool(self.lines) and any(token.line in self.lines for token in tokens))


class Held:
    """Paths are absolute, with forward slashes."""

    def __init__(self, device: Device, files: Files) -> None:
        powers = [emission.power for combination in device.combinations for emission in combination.emissions]
        origins = {power.origin: power.firmware for power in powers if power.origin}
        self.references, self.limits, self.tables = (
            {path for origin in origins if origin.kind == kind for path in _paths(origin)}
            for kind in ("reference", "limits", "table")
        )
        self._partly_read = {path for origin in origins if "where" in origin.selection for path in _paths(origin)}
        self._partly_free = {path for origin in origins if "free" in origin.selection for path in _paths(origin)}
        self.record_format = _record_format(device, files)
        tables = {files.label(Path(path)): path for path in self.tables}
        self._rows = {(tables.get(power.at.file), power.at.line) for power in powers if power.origin}
        self._readings: dict[str, list[tuple[Reading, bool]]] = defaultdict(list)
        paths = {files.label(Path(path)): path for path in self.references}
        for firmware in filter(None, origins.values()):
            for _, reading in firmware.levels:
                # A Kconfig choice such as ..._TX_PWR_0=y is no number that firmware could take for another.
                is_plain = reading.value in firmware.values_dbm or reading.raw.endswith("=y")
                self._readings[paths.get(reading.at.file, "")].append(
                    (reading, reading.value in _SENTINELS and not is_plain)
                )

    def is_left_to_record(self, path: str) -> bool:
        """Whether a file is a tune-up table whose changes only the change check judges.

        Under a record before format 3 every table is, since it may have been lowered with no review.
        """
        if not self.record_format or path not in self.tables or path in self.references:
            return False
        return self.record_format < RECORD_OF_EVERY_CELL or path not in self._partly_read | self._partly_free

    def _figures_in_read_rows(self, path: str, text: str) -> Iterator[Extent]:
        start = 0
        for number, line in enumerate(text.split("\n"), 1):
            if (path, number) in self._rows:
                yield from ((start + figure.start(), start + figure.end()) for figure in _FIGURE.finditer(line))
            start += len(line) + 1

    def read_in(self, path: str, text: str) -> Read:
        readings = self._readings.get(path, [])
        extents = {reading.extent for reading, _ in readings if reading.extent}
        held = extents.difference(reading.extent for reading, is_sentinel in readings if is_sentinel)
        if path in self.limits and path not in self._partly_read and HOLE not in text:
            held.update(_marked(text, nxp.masked(text, HOLE)))
        if path in self.tables and path not in self.references and self.record_format >= RECORD_OF_EVERY_CELL:
            held.update(self._figures_in_read_rows(path, text))
        lines = {reading.at.line for reading, is_sentinel in readings if is_sentinel and not reading.extent}
        return Read(sorted(held), sorted(start for start, _ in extents), lines)


def _record_format(device: Device, files: Files) -> int:
    """0 if the device has no record that can be read."""
    try:
        stated = _RECORD_FORMAT.search(files.read(Path(device.certified), ours=True)) if device.certified else None
    except InputError:
        return 0
    return int(stated[1]) if stated else 0


def _paths(origin: Origin) -> Iterator[str]:
    return (Path(os.path.abspath(path)).as_posix() for path in origin.paths)


def _marked(text: str, masked: str) -> Iterator[Extent]:
    """Where each HOLE of the masked text stands in the text."""
    start = 0
    for kept in masked.split(HOLE)[:-1]:
        start += len(kept)
        end = found.end() if (found := _NUMBER.match(text, start)) else start
        yield start, end
        start = end
