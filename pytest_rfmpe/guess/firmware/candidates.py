"""The power settings of one file, each with a reference that has been tried."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from pytest_rfmpe.certified import scalars
from pytest_rfmpe.core.errors import InputError, Location, ManifestError, Problems
from pytest_rfmpe.core.text import clip, decimal, one_line, slug
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.firmware import format_of
from pytest_rfmpe.firmware.platformio import environments
from pytest_rfmpe.guess.firmware import units
from pytest_rfmpe.guess.firmware.known import NXP
from pytest_rfmpe.guess.firmware.scanning import Sighting, amplifier_gain, sightings_in
from pytest_rfmpe.guess.firmware.spectrum import Home, likely_home, main_radio
from pytest_rfmpe.guess.firmware.units import Choice
from pytest_rfmpe.manifest.fields import Fields
from pytest_rfmpe.manifest.references import References
from pytest_rfmpe.model.firmware import Reading
from pytest_rfmpe.tables.formats import nxp
from pytest_rfmpe.tables.reader import TableFile

Reference = tuple[Choice, ...]

_MOST_CHAINS = 4
_MOST_CODES = 8
_MOST_TRIES = 5


class Candidate(NamedTuple):
    """A power setting. Its file is named from the manifest's folder."""

    file: str
    sighting: Sighting
    reference: Reference
    power_dbm: float
    home: Home
    # Above 1, the power is that of each chain.
    chains: int
    # One of its file's PlatformIO environments, where they differ.
    within: str | None

    @property
    def at(self) -> Location:
        top = max(self.sighting.readings, key=lambda reading: reading.value, default=None)
        return Location(one_line(self.file), top.at.line if top else 1)

    @property
    def is_code(self) -> bool:
        """Its number tells no power, and a placeholder stands in."""
        return any(choice.key == "values" for choice in self.reference)

    @property
    def is_table(self) -> bool:
        return self.sighting.known is NXP

    @property
    def form(self) -> str:
        """The key that takes its reference."""
        return "table" if self.is_table else "power_per_chain" if self.chains > 1 else "power"

    def __str__(self) -> str:
        name, readings = clip(self.sighting.name), self.sighting.readings
        raw = clip(max(readings, key=lambda reading: reading.value).raw) if readings else ""
        # A Kconfig choice has its value in its name.
        stated = name.rstrip("*") + raw if raw.endswith("=y") else f"{name} = {raw}" if raw else f"{name} is not set"
        stated += " at most" * (len(self.sighting.values) > 1)
        return stated if self.is_code else f"{stated}, read as {decimal(self.power_dbm, 4)} dBm"


def flow_map(reference: Reference) -> str:
    return "{" + ", ".join(f"{choice.key}: {choice.value}" for choice in reference) + "}"


def _chains(sighting: Sighting, text: str) -> int:
    """Broadcom's `txchain` is a mask of the chains in use. Without it, each chain that has a ceiling counts."""
    if not (sighting.known and sighting.known.owner == "Broadcom"):
        return 1
    masks = re.findall(r"(?m)(?:^|\0)(?:\d:)?txchain=(0x[0-9a-fA-F]{1,2}|[0-9]{1,3})\b", text)
    stated = max((int(mask, 16 if "x" in mask else 10).bit_count() for mask in masks), default=0)
    numbered = {chain[1] for reading in sighting.readings if (chain := re.search(r"a([0-3])\b", reading.key))}
    return stated if 0 < stated <= _MOST_CHAINS else max(len(numbered), 1)


def _locating(sighting: Sighting, file: str) -> Iterator[Choice]:
    yield Choice("file", scalars.text(file))
    if sighting.form != format_of(file.rpartition("/")[2]):
        yield Choice("format", sighting.form)
    # Single quotes keep a pattern's backslashes single.
    yield Choice(
        "key",
        "'{}'".format(sighting.key.replace("'", "''")) if sighting.form == "regex" else scalars.text(sighting.key),
    )
    if sighting.within:
        yield Choice("within", scalars.text(sighting.within))


def _scaling(sighting: Sighting, home: Home, lines: list[str]) -> list[Choice]:
    if sighting.known:
        return units.of_known(sighting.known, sighting.readings)
    top = max(sighting.readings, key=lambda reading: reading.value)
    return units.of_unknown(sighting.name, sighting.readings, lines[top.at.line - 1], home.radio)


def _limits(file: str, data: bytes) -> Iterator[Candidate]:
    """An NXP file is one setting: the table of all its limits."""
    with suppress(InputError):
        _, *rows = nxp.read(TableFile(file, data))
        readings = tuple(
            Reading(NXP.key, str(row.cells[2]), float(row.cells[2]), Location(file, row.line)) for row in rows
        )
        reference = (Choice("file", scalars.text(file)), Choice("format", "nxp", NXP.caveat))
        sighting = Sighting(NXP.key, "nxp", NXP.key, readings, NXP)
        yield Candidate(file, sighting, reference, max(sighting.values), likely_home(NXP.band, "", None), 1, None)


class _Trial:
    """Asks the gate what it makes of a reference, as that would be pasted."""

    def __init__(self, files: Files) -> None:
        self._fields = Fields(files.label(files.manifest), Problems())
        self._references = References(self._fields, files)

    def power_dbm(self, reference: Reference) -> float:
        """Raises ManifestError if the gate refuses it."""
        problems = self._fields.problems = Problems()
        root = self._fields.parsed(f"power: {flow_map(reference)}".encode(), "'power'")
        node = self._fields.mapping(root.entries["power"], "'power'", "{file: sdkconfig}")
        power = self._references.read(node) if node else None
        if not power or problems.count:
            raise problems.error()
        return power[0]

    def first_within(self, reference: Reference, names: Iterable[str]) -> str | None:
        for name in names:
            with suppress(ManifestError):
                self.power_dbm((*reference, Choice("within", scalars.text(name))))
                return name
        return None


def _references(sightings: list[Sighting], file: str, text: str) -> Iterator[tuple[Sighting, Home, Reference]]:
    gain, topic, lines = amplifier_gain(file, text), main_radio(text), text.split("\n")
    names = [f"{each.known.band} {each.name}" if each.known else each.name for each in sightings]
    homes = [likely_home(name, file, topic) for name in names]
    # Beside Bluetooth or Wi-Fi, an amplifier is most likely the other radio's.
    amplified = {home.radio for home in homes} - {"ble", "wifi"} or {home.radio for home in homes}
    for sighting, name, home in zip(sightings, names, homes, strict=True):
        # What a file speaks of is too weak a clue to take a small number for dBm.
        reference = (*_locating(sighting, file), *_scaling(sighting, likely_home(name, file, None), lines))
        keys = {choice.key for choice in reference}
        if gain and home.radio in amplified and keys.isdisjoint({"offset", "values"}):
            reference += (Choice("offset", f"{decimal(gain.value)} dB", f"the highest gain in {clip(gain.key)}"),)
        # A long array of codes is a register's table or a picture.
        if "values" not in keys or len(sighting.values) <= _MOST_CODES:
            yield sighting, home._replace(radio=slug(f"{home.radio} {sighting.radio}")), reference


def candidates_in(files: Files, file: str, text: str, refusals: list[str]) -> Iterator[Candidate]:
    """`files` are those of a manifest, which need not exist. Why the gate refuses a known key goes to `refusals`."""
    if nxp.recognises(data := text.encode()):
        yield from _limits(file, data)
        return
    sightings, trial = sightings_in(file, text), _Trial(files)
    for sighting, home, reference in _references(sightings, file, text) if sightings else ():
        try:
            power_dbm = trial.power_dbm(reference)
        except ManifestError as error:
            problem = error.errors[0]
            # The manifest does not exist, so it is no place to point at.
            reason = str(problem) if problem.file != files.label(files.manifest) else problem.message
            refusals += [one_line(reason)] if sighting.known else []
            continue
        builds = environments(text)[:_MOST_TRIES] if sighting.form != "regex" and len(sighting.values) > 1 else []
        within = trial.first_within(reference, builds)
        yield Candidate(file, sighting, reference, power_dbm, home, _chains(sighting, text), within)
