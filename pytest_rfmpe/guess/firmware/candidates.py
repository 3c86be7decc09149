"""The power settings of one file, each with a reference that the gate has been asked to read."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from pytest_rfmpe.certified import scalars
from pytest_rfmpe.core.errors import InputError, Location, ManifestError, Problems
from pytest_rfmpe.core.text import clip, decimal, one_line, slug
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.firmware import format_of
from pytest_rfmpe.firmware.flags.platformio import environments
from pytest_rfmpe.guess.firmware import units
from pytest_rfmpe.guess.firmware.known import NXP
from pytest_rfmpe.guess.firmware.naming import speaks_of_sending
from pytest_rfmpe.guess.firmware.scanning import amplifier_gain, settings_in
from pytest_rfmpe.guess.firmware.setting import FoundSetting
from pytest_rfmpe.guess.firmware.spectrum import UNKNOWN, RadioBand, likely_band, main_radio
from pytest_rfmpe.guess.firmware.units import ReferenceKey
from pytest_rfmpe.manifest.fields import Fields
from pytest_rfmpe.manifest.references import References
from pytest_rfmpe.model.firmware import Reading
from pytest_rfmpe.tables.format_api import TableFile
from pytest_rfmpe.tables.formats import nxp

Reference = tuple[ReferenceKey, ...]

_MOST_CHAINS = 4
_MOST_CODES = 8
_MOST_TRIES = 5


class FirmwareCandidate(NamedTuple):
    """A power setting that a manifest could read. Its file is named from the manifest's folder."""

    file: str
    setting: FoundSetting
    reference: Reference
    power_dbm: float
    radio_band: RadioBand
    # Above 1, the power is that of each chain.
    chains: int
    # One of its file's PlatformIO environments, where they differ.
    within: str | None

    @property
    def at(self) -> Location:
        """The line of its highest number."""
        highest = max(self.setting.readings, key=lambda reading: reading.value, default=None)
        return Location(one_line(self.file), highest.at.line if highest else 1)

    @property
    def is_code(self) -> bool:
        """Whether its number is a code that tells no power, so that a placeholder stands in."""
        return any(entry.key == "values" for entry in self.reference)

    @property
    def is_table(self) -> bool:
        """Whether it is a vendor's whole table of limits."""
        return self.setting.known is NXP

    @property
    def form(self) -> str:
        """The manifest key that takes its reference."""
        return "table" if self.is_table else "power_per_chain" if self.chains > 1 else "power"

    def __str__(self) -> str:
        """Describe the setting, such as `TX_POWER = 80, read as 20 dBm`."""
        name, readings = clip(self.setting.name), self.setting.readings
        raw = clip(max(readings, key=lambda reading: reading.value).raw) if readings else ""
        # A Kconfig entry has its value in its name.
        stated = name.rstrip("*") + raw if raw.endswith("=y") else f"{name} = {raw}" if raw else f"{name} is not set"
        stated += " at most" * (len(self.setting.values) > 1)
        if self.is_code:
            return f"{stated}, perhaps a code for a power"
        return f"{stated}, read as {decimal(self.power_dbm, 4)} dBm"


def flow_map(reference: Reference) -> str:
    """Return a reference as one line of YAML."""
    return "{" + ", ".join(f"{entry.key}: {entry.value}" for entry in reference) + "}"


def _chains(setting: FoundSetting, text: str) -> int:
    """Return how many chains send a power. Broadcom's `txchain` is a mask of them; without it, each ceiling counts."""
    if not (setting.known and setting.known.vendor == "Broadcom"):
        return 1
    masks = re.findall(r"(?m)(?:^|\0)(?:\d:)?txchain=(0x[0-9a-fA-F]{1,2}|[0-9]{1,3})\b", text)
    stated = max((int(mask, 16 if "x" in mask else 10).bit_count() for mask in masks), default=0)
    numbered = {chain[1] for reading in setting.readings if (chain := re.search(r"a([0-3])\b", reading.key))}
    return stated if 0 < stated <= _MOST_CHAINS else max(len(numbered), 1)


def _locating_keys(setting: FoundSetting, file: str) -> Iterator[ReferenceKey]:
    """Yield the keys of a reference that say which numbers to read."""
    yield ReferenceKey("file", scalars.text(file))
    if setting.file_format != format_of(file.rpartition("/")[2]):
        yield ReferenceKey("format", setting.file_format)
    # Single quotes keep a pattern's backslashes single.
    key = "'{}'".format(setting.key.replace("'", "''")) if setting.file_format == "regex" else scalars.text(setting.key)
    yield ReferenceKey("call" if setting.argument else "key", key)
    if setting.argument and setting.argument > 1:
        yield ReferenceKey("argument", str(setting.argument))
    if setting.within:
        yield ReferenceKey("within", scalars.text(setting.within))


def _scaling_keys(setting: FoundSetting, radio_band: RadioBand, lines: list[str]) -> list[ReferenceKey]:
    """Return the keys of a reference that say how its numbers become a power."""
    if setting.known:
        return units.of_known(setting.known, setting.readings)
    if setting.has_sdk_constant:
        return [ReferenceKey("unit", "0.25 dBm", "usual for this constant, as in Arduino")]
    if setting.named_unit:
        return [ReferenceKey("unit", setting.named_unit, "guessed from the name of the constant")]
    return units.of_unknown(setting.name, setting.readings, lines, radio_band.radio)


def _nxp_limits(file: str, data: bytes) -> Iterator[FirmwareCandidate]:
    """Yield an NXP file as one candidate, the table of all its limits, if it is valid."""
    with suppress(InputError):
        _, *rows = nxp.read(TableFile(file, data))
        readings = tuple(
            Reading(NXP.key, str(row.cells[2]), float(row.cells[2]), Location(file, row.line)) for row in rows
        )
        reference = (ReferenceKey("file", scalars.text(file)), ReferenceKey("format", "nxp", NXP.caveat))
        setting = FoundSetting(NXP.key, "nxp", NXP.key, readings, NXP)
        yield FirmwareCandidate(file, setting, reference, max(setting.values), likely_band(NXP.band, "", None), 1, None)


class _ReferenceTrial:
    """Asks the gate what it makes of a reference, as a user would paste it."""

    def __init__(self, files: Files) -> None:
        """Start with no file read."""
        self._fields = Fields(files.label(files.manifest), Problems())
        self._references = References(self._fields, files)

    def power_dbm(self, reference: Reference) -> float:
        """Return the power that a reference reads. Raises ManifestError if the gate refuses it."""
        problems = self._fields.problems = Problems()
        root = self._fields.parsed(f"power: {flow_map(reference)}".encode(), "'power'")
        node = self._fields.mapping(root.entries["power"], "'power'", "{file: sdkconfig}")
        power = self._references.read(node) if node else None
        if not power or problems.count:
            raise problems.error()
        return power.amounts[0]

    def first_within(self, reference: Reference, names: Iterable[str]) -> str | None:
        """Return the first of some sections in which a reference can be read."""
        for name in names:
            with suppress(ManifestError):
                self.power_dbm((*reference, ReferenceKey("within", scalars.text(name))))
                return name
        return None


def _radio_clues(setting: FoundSetting) -> str:
    """Return the words of a setting that may tell its radio: its name, and what we know of its key or its value."""
    if setting.known:
        return f"{setting.known.band} {setting.name}"
    return f"wifi {setting.name}" if setting.has_sdk_constant else setting.name


def _is_plausible(setting: FoundSetting, radio_band: RadioBand, *, is_code: bool) -> bool:
    """Return whether a setting's numbers may be powers. An inverter's `max_power = 2250` is too large for dBm."""
    # A long array of codes is a register's table or a picture.
    if is_code and len(setting.values) > _MOST_CODES:
        return False
    is_a_radios = setting.known or radio_band != UNKNOWN or speaks_of_sending(setting.name)
    return bool(is_a_radios) or max(setting.values) <= units.MOST_DBM


def _references(
    settings: list[FoundSetting], file: str, text: str
) -> Iterator[tuple[FoundSetting, RadioBand, Reference]]:
    """Yield each setting with its likely band and its reference, which has any amplifier's gain as its offset."""
    gain, file_radio, lines = amplifier_gain(file, text), main_radio(text), text.split("\n")
    names = list(map(_radio_clues, settings))
    radio_bands = [likely_band(name, file, file_radio) for name in names]
    # Beside Bluetooth or Wi-Fi, an amplifier is most likely the other radio's.
    amplified = {radio_band.radio for radio_band in radio_bands} - {"ble", "wifi"} or {
        radio_band.radio for radio_band in radio_bands
    }
    for setting, name, radio_band in zip(settings, names, radio_bands, strict=True):
        # What a file speaks of is too weak a clue to take a small number for dBm.
        reference = (*_locating_keys(setting, file), *_scaling_keys(setting, likely_band(name, file, None), lines))
        keys = {entry.key for entry in reference}
        if gain and radio_band.radio in amplified and keys.isdisjoint({"offset", "values"}):
            reference += (ReferenceKey("offset", f"{decimal(gain.value)} dB", f"the highest gain in {clip(gain.key)}"),)
        if _is_plausible(setting, radio_band, is_code="values" in keys):
            yield setting, radio_band._replace(radio=slug(f"{radio_band.radio} {setting.radio}")), reference


def candidates_in(files: Files, file: str, text: str, refusals: list[str]) -> Iterator[FirmwareCandidate]:
    """Yield the settings of a file that the gate can read. Why it refuses a known key is added to `refusals`.

    `files` are those of a manifest, which need not exist.
    """
    if nxp.recognises(data := text.encode()):
        yield from _nxp_limits(file, data)
        return
    settings, trial = settings_in(file, text), _ReferenceTrial(files)
    for setting, radio_band, reference in _references(settings, file, text) if settings else ():
        try:
            power_dbm = trial.power_dbm(reference)
        except ManifestError as error:
            problem = error.errors[0]
            # The manifest does not exist, so it is no place to point at.
            reason = str(problem) if problem.file != files.label(files.manifest) else problem.message
            refusals += [one_line(reason)] if setting.known else []
            continue
        builds = environments(text)[:_MOST_TRIES] if setting.file_format != "regex" and len(setting.values) > 1 else []
        within = trial.first_within(reference, builds)
        yield FirmwareCandidate(file, setting, reference, power_dbm, radio_band, _chains(setting, text), within)
