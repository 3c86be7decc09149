"""Which settings a project's manifests read, and which files they watch."""

import os
from collections.abc import Iterable
from pathlib import Path

from pytest_rfmpe.api import read
from pytest_rfmpe.core.errors import ManifestError, Problems
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.guess.firmware.candidates import Candidate
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.watch.survey import Survey


def _absolute(folder: Path, file: str) -> Path:
    return Path(os.path.abspath(folder / file))


class Coverage:
    """Its questions name files from the folder `home`, and its answers are manifests."""

    def __init__(self, home: Path, manifests: Iterable[Files], plugins: Iterable[object]) -> None:
        self._home = home
        # By file and line. Line 0 stands for a table, or for a default that a file leaves in force.
        self._readers: dict[tuple[Path, int], str] = {}
        self._watchers: list[tuple[str, Survey]] = []
        self._others: set[Path] = set()
        self.invalid: list[str] = []
        for files in manifests:
            try:
                self._add(read(files, plugins, with_record=False, with_watch=False), files)
            except ManifestError:
                self.invalid.append(files.label(files.manifest))

    def _add(self, device: Device, files: Files) -> None:
        powers = (emission.power for combination in device.combinations for emission in combination.emissions)
        origins = {power.origin: power.firmware for power in powers if power.origin}
        shipped = {path for origin in origins if origin.kind != "table" for path in origin.paths}
        inputs = {_absolute(files.root, name) for name in device.inputs}
        self._others |= inputs - {_absolute(files.root, path) for path in shipped}
        for origin, firmware in origins.items():
            readings = [level.reading for level in firmware.levels] if firmware else []
            places = [(_absolute(files.root, reading.at.file), reading.at.line) for reading in readings]
            for place in places or [(_absolute(files.root, path), 0) for path in origin.paths]:
                self._readers.setdefault(place, device.manifest)
        if device.watch:
            self._watchers.append((device.manifest, Survey(device, files, Problems())))

    def readers(self, candidate: Candidate) -> set[str | None]:
        """For each line that sets it: a manifest may read one build of several."""
        path, readings = _absolute(self._home, candidate.file), candidate.sighting.readings
        lines = {reading.at.line for reading in readings} if readings and not candidate.is_table else {0}
        return {self._readers.get((path, line)) for line in lines}

    def guards(self, candidate: Candidate) -> bool:
        return None not in self.readers(candidate) or bool(self.watcher(candidate.file))

    def is_firmware(self, file: str) -> bool:
        """A manifest's bases and tune-up tables speak of power too."""
        return _absolute(self._home, file) not in self._others

    def watcher(self, file: str) -> str | None:
        path = _absolute(self._home, file).as_posix()
        watching = (name for name, survey in self._watchers if path in survey.targets and not survey.is_skipped(path))
        return next(watching, None)
