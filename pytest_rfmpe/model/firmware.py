"""The numbers and statements that a reference reads in firmware files, and how they become an amount of a quantity."""

from collections.abc import Mapping
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.quantities import MILLIWATTS
from pytest_rfmpe.core.text import clip, decimal, fixed, listing, quote, rounded_down
from pytest_rfmpe.model.origins import Origin
from pytest_rfmpe.model.quantity import POWER, Quantity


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
    """A reading, and the amount that it states once the unit, the `values` and the offset are applied."""

    amount: float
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
    """How a quantity, such as a power, was read from firmware files."""

    # The file of the worst reading, or all the reference's files if the default was used.
    file: str
    # The reference's `key` or `call`.
    key: str
    # The worst is first. There are none if the default was used.
    readings: tuple[Reading, ...]
    # A unit such as `0.25 dBm` is a step and a base unit. The unit is empty where only `values` give amounts.
    step: float
    unit: str
    unit_text: str
    # It is added to every amount, those of `default` and `values` too.
    offset: float
    default: float | None
    # Codes, and the amount that each stands for.
    values: Mapping[float, float]
    # Every number that was matched, in the order of the files, also where the default is worse than them all.
    levels: tuple[Level, ...]
    # A definition that some builds leave out, with no other in its place.
    conditional_at: Location | None = None
    # Every statement that was read, in the order of the files and their lines.
    assignments: tuple[Assignment, ...] = ()
    quantity: Quantity = POWER

    def amount(self, raw: float, shown: str = "") -> float:
        """Return the amount that a number stands for before the offset. If none, the InputError quotes `shown`."""
        if raw in self.values:
            return self.values[raw]
        if not self.unit:
            codes = listing(decimal(code, 12) for code in self.values)
            advice = f"add {decimal(raw, 12)} with its {self.quantity.noun}"
            raise InputError(f"{quote(shown)}, but 'values' has only {codes}; {advice}")
        return self.quantity.convert(raw * self.step, self.unit, shown)

    def show(self, amount: float) -> str:
        """Return an amount with its unit, for a failure's working. A power has two decimals at most."""
        return f"{fixed(amount)} dBm" if self.quantity is POWER else self.quantity.show(amount)

    def meaning(self, reading: Reading) -> str:
        """Say how a reading becomes an amount, such as `80 in units of 0.25 dBm`."""
        text = decimal(reading.value, 10)
        if reading.value in self.values:
            text = f"the code {text} for {self.show(self.values[reading.value])}"
        elif self.unit_text:
            text += f" in units of {clip(self.unit_text)}"
        return text + (f", plus an offset of {self.quantity.show_offset(self.offset)}" if self.offset else "")

    def remedy(self, bound: float) -> str | None:
        """Say which number to write in the files to be no worse than an amount, or return None if none would do."""
        bound -= self.offset
        quantity = self.quantity
        codes = {code: amount for code, amount in self.values.items() if not quantity.is_worse(amount, bound)}
        raw, too_bad = self._worst_raw(bound), self.values.keys() - codes.keys()
        if not self.readings or (raw is None and not codes):
            return None
        if raw is None:
            choice = decimal(min(codes, key=lambda code: quantity.worst_first(codes[code])), 12)
        else:
            barred = listing(decimal(code, 12) for code in sorted(too_bad) if not quantity.is_worse(code, raw))
            safe_way = "less" if quantity.worse == "higher" else "more"
            choice = f"{decimal(raw, 12)} or {safe_way}" + (f", but not {barred}," if barred else "")
        return f"set {clip(self.key)} to {choice} in {self.file}"

    def _worst_raw(self, bound: float) -> float | None:
        """Return the worst number whose unit keeps it within an amount. It is whole if all the readings are."""
        if not self.unit:
            return None
        sign = 1 if self.quantity.worse == "higher" else -1
        are_whole = all(float(reading.value).is_integer() for reading in self.readings)
        raw = sign * rounded_down(sign * self.quantity.in_unit(bound, self.unit) / self.step, 0 if are_whole else 2)
        must_be_positive = self.unit in MILLIWATTS or self.quantity is not POWER
        return None if raw <= 0 and must_be_positive else raw


class FirmwareInput(NamedTuple):
    """What one reference gives: its amounts, the line of the worst, how they were read, and where from."""

    # The worst is first. The default is among them where some build uses it. A record keeps them only in `firmware`.
    amounts: tuple[float, ...]
    at: Location
    firmware: Firmware
    origin: Origin

    @property
    def quantity(self) -> Quantity:
        """Return what the numbers stand for."""
        return self.firmware.quantity
