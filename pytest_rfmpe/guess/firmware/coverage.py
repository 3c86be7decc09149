"""Which settings a project's manifests read, and which files they watch."""

import os
from collections.abc import Iterable
from pathlib import Path

from pytest_rfmpe.api import read
from pytest_rfmpe.core.errors import ManifestError, Problems
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.guess.firmware.candidates import FirmwareCandidate
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.model.firmware import Firmware
from pytest_rfmpe.model.origins import Origin
from pytest_rfmpe.watch.targets import Targets


def _absolute(folder: Path, file: str) -> Path:
    """Return the absolute path of a file that is named from a folder."""
    return Path(os.path.abspath(folder / file))


def _lines_read(origin: Origin, firmware: Firmware | None) -> list[tuple[str, int]]:
    """Return each file and line that an origin reads. Line 0 stands for a table, or for a default that is in force."""
    lines = [(level.reading.at.file, level.reading.at.line) for level in firmware.levels] if firmware else []
    return lines or [(path, 0) for path in origin.paths]


class Coverage:
    """Tells which manifest reads a setting or watches a file."""

    def __init__(self, folder: Path, manifests: Iterable[Files], plugins: Iterable[object]) -> None:
        """Load some manifests. The methods take the names of files from `folder`."""
        self._folder = folder
        # The first manifest that reads each file and line.
        self._readers: dict[tuple[Path, int], str] = {}
        self._watchers: list[tuple[str, Targets]] = []
        self._not_firmware: set[Path] = set()
        self.invalid: list[str] = []
        for files in manifests:
            try:
                self._add(read(files, plugins, with_record=False, with_watch=False), files)
            except ManifestError:
                self.invalid.append(files.label(files.manifest))

    def _add(self, device: Device, files: Files) -> None:
        """Record what one manifest reads and watches."""
        emissions = [emission for combination in device.combinations for emission in combination.emissions]
        origins = {emission.power.origin: emission.power.firmware for emission in emissions if emission.power.origin}
        origins |= {value.origin: value.firmware for emission in emissions for value in emission.inputs}
        shipped = (path for origin in origins if origin.kind != "table" for path in origin.paths)
        inputs = {_absolute(files.root, name) for name in device.inputs}
        self._not_firmware |= inputs - {_absolute(files.root, path) for path in shipped}
        for origin, firmware in origins.items():
            for file, line in _lines_read(origin, firmware):
                self._readers.setdefault((_absolute(files.root, file), line), device.manifest)
        if device.watch:
            self._watchers.append((device.manifest, Targets(device, files, Problems())))

    def line_readers(self, file: str, lines: Iterable[int]) -> set[str | None]:
        """Return the manifests that read some lines of a file, with None if some line is read by none."""
        path = _absolute(self._folder, file)
        return {self._readers.get((path, line)) for line in lines}

    def readers(self, candidate: FirmwareCandidate) -> set[str | None]:
        """Return the manifests that read a setting's lines, with None if some line is read by none."""
        readings = candidate.setting.readings
        lines = {reading.at.line for reading in readings} if readings and not candidate.is_table else {0}
        return self.line_readers(candidate.file, lines)

    def guards(self, candidate: FirmwareCandidate) -> bool:
        """Return whether a manifest reads every line of a setting, or watches its file."""
        return None not in self.readers(candidate) or bool(self.watcher(candidate.file))

    def is_firmware(self, file: str) -> bool:
        """Return whether a file may be firmware. A manifest's bases and tune-up tables are not."""
        return _absolute(self._folder, file) not in self._not_firmware

    def watcher(self, file: str) -> str | None:
        """Return the first manifest that watches a file, if any does."""
        path = _absolute(self._folder, file).as_posix()
        watching = (name for name, targets in self._watchers if targets.watches(path))
        return next(watching, None)
