"""The numbers and statements that a reference reads in firmware files, and how they become a power."""

from collections.abc import Mapping
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.physics import SLACK_DB, linear
from pytest_rfmpe.core.quantities import DBM_OFFSETS, MILLIWATTS, to_dbm
from pytest_rfmpe.core.text import clip, decimal, fixed, listing, quote, rounded_down


class Reading(NamedTuple):
    """A number in a firmware file."""

    key: str
    raw: str
    value: float
    at: Location
    # What a record of format 2 knows it by, where that is not `key`, which records of format 1 hold.
    identity: str | None = None
    # Where the text that gives the value starts and ends, as offsets in the decoded file.
    extent: tuple[int, int] | None = None


class Level(NamedTuple):
    """A reading, and the power that it states once the unit, the `values` and the offset are applied."""

    stated_dbm: float
    reading: Reading


class Assignment(NamedTuple):
    """One statement that a reference reads, described so that a later version of the file can be compared with it.

    `context` and `text` are canonical: spacing, comments, the spelling of numbers and a move to another file or line
    leave them alone, and any other edit changes them.
    """

    key: str
    # The conditions, function, node, section or named record around the statement, outermost first.
    context: tuple[str, ...]
    # The statement with "…" in place of its value.
    text: str
    # The statement as written, on one line.
    shown: str
    at: Location
    # The numbers that it gives, in order: several for an array, and none for an unset such as `#undef`.
    levels: tuple[Level, ...]
    # Whether it belongs to a list element that `context` names, so that the order of the list means nothing.
    is_named: bool = False


class Firmware(NamedTuple):
    """How a power was read from firmware files."""

    # The file of the highest reading, or all the reference's files if the default was used.
    file: str
    # The reference's `key` or `call`.
    key: str
    # The highest is first. There are none if the default was used.
    readings: tuple[Reading, ...]
    # A unit such as `0.25 dBm` is a step and a base unit. The unit is empty where only `values` give powers.
    step: float
    unit: str
    unit_text: str
    offset_db: float
    default_dbm: float | None
    # Codes, and the power that each stands for before the offset.
    values_dbm: Mapping[float, float]
    # Every number that was matched, in the order of the files, also where the default is higher than them all.
    levels: tuple[Level, ...]
    # A definition that some builds leave out, with no other in its place.
    conditional_at: Location | None = None
    # Every statement that was read, in the order of the files and their lines.
    assignments: tuple[Assignment, ...] = ()

    def power_dbm(self, raw: float, shown: str = "") -> float:
        """Return the power that a number stands for before the offset. If it is none, the InputError quotes `shown`."""
        if raw in self.values_dbm:
            return self.values_dbm[raw]
        if not self.unit:
            codes = listing(decimal(code, 12) for code in self.values_dbm)
            raise InputError(f"{quote(shown)}, but 'values' has only {codes}; add {decimal(raw, 12)} with its power")
        return to_dbm(raw * self.step, self.unit, shown)

    def meaning(self, reading: Reading) -> str:
        """Say how a reading becomes a power, such as `80 in units of 0.25 dBm`."""
        if reading.value in self.values_dbm:
            text = f"the code {decimal(reading.value, 10)} for {fixed(self.values_dbm[reading.value])} dBm"
        else:
            text = f"{decimal(reading.value, 10)} in units of {clip(self.unit_text)}"
        return text + (f", plus an offset of {fixed(self.offset_db)} dB" if self.offset_db else "")

    def remedy(self, power_dbm: float) -> str | None:
        """Say which number to write in the files to stay within a power, or return None if none would do."""
        power_dbm -= self.offset_db
        codes = {code: dbm for code, dbm in self.values_dbm.items() if dbm <= power_dbm + SLACK_DB}
        raw, too_high = self._highest_raw(power_dbm), self.values_dbm.keys() - codes.keys()
        if not self.readings or (raw is None and not codes):
            return None
        if raw is None:
            choice = decimal(max(codes, key=codes.__getitem__), 12)
        else:
            barred = listing(decimal(code, 12) for code in sorted(too_high) if code <= raw)
            choice = f"{decimal(raw, 12)} or less" + (f", but not {barred}," if barred else "")
        return f"set {clip(self.key)} to {choice} in {self.file}"

    def _highest_raw(self, power_dbm: float) -> float | None:
        """Return the highest number whose unit keeps it within a power. It is whole if all the readings are."""
        if not self.unit:
            return None
        if self.unit in DBM_OFFSETS:
            raw = (power_dbm - DBM_OFFSETS[self.unit]) / self.step
        else:
            raw = linear(power_dbm) / MILLIWATTS[self.unit] / self.step
        are_whole = all(float(reading.value).is_integer() for reading in self.readings)
        raw = rounded_down(raw, 0 if are_whole else 2)
        return None if raw <= 0 and self.unit in MILLIWATTS else raw
