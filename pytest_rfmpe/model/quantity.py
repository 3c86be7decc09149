"""The quantities that a reference can read from firmware: their units, their bounds, and which way is worse."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Literal

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.numerals import normalise_quantity
from pytest_rfmpe.core.physics import SLACK, linear
from pytest_rfmpe.core.text import decimal, fixed, quote

# The unit of a number that needs none.
COUNT = "count"

_SECONDS = {"us": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0}
_KILOHERTZ = {"hz": 1e-3, "khz": 1.0, "mhz": 1e3}
_MEGAHERTZ = {"hz": 1e-6, **quantities.MEGAHERTZ}
# A record keeps ten significant digits. This forgives their rounding, and is no leeway for power.
NOISE_DB = 1e-7


@dataclass(frozen=True, eq=False)
class Quantity:
    """Something that a number in firmware can stand for. An amount of it is a number in its `unit`."""

    # Its key in a manifest, and its name in a message.
    key: str
    noun: str
    # The way in which it exposes more. A frequency has no safe way.
    worse: Literal["higher", "lower", "either"]
    unit: str
    # The amount that one of each known unit stands for.
    factors: Mapping[str, float]
    bounds: tuple[float, float]
    # What to write, to end an error with.
    advice: str
    # Parses a typed amount that has other forms than a number with a unit.
    parser: Callable[[str], float] | None = None

    @property
    def is_count(self) -> bool:
        """Tell whether it is a whole number, which needs no unit."""
        return COUNT in self.factors

    def parse_plain(self, text: str) -> float:
        """Parse a number with one of the units into an amount, which may be out of bounds."""
        number, unit = quantities.number_and_unit(text, self.factors, COUNT if self.is_count else None, self.advice)
        return self.convert(number, unit, text)

    def parse(self, text: str) -> float:
        """Parse an amount in any form in which it may be typed. It may be out of bounds."""
        return (self.parser or self.parse_plain)(text)

    def parse_offset(self, text: str) -> float:
        """Parse what a reference adds to each of its numbers."""
        return self.parse_plain(text)

    def parse_step(self, text: str) -> tuple[float, str]:
        """Parse what one count of a firmware number stands for, such as `ms` or `10 ms`, into a size and a unit."""
        if (unit := normalise_quantity(text)) in self.factors:
            return 1.0, unit
        advice = f"write the unit of the raw value: {', '.join(map(quantities.unit_symbol, self.factors))}"
        step, unit = quantities.number_and_unit(text, self.factors, COUNT if self.is_count else None, advice)
        if step <= 0:
            raise InputError(f"{quote(text)} is not above zero; {advice}")
        return step, unit

    def convert(self, number: float, unit: str, shown: str) -> float:
        """Return the amount that a number in one of the units stands for. An InputError quotes `shown`."""
        return quantities.scaled(number, self.factors[unit])

    def in_unit(self, amount: float, unit: str) -> float:
        """Return an amount as a number in one of the units."""
        return amount / self.factors[unit]

    def checked(self, amount: float, shown: str) -> float:
        """Return an amount, or raise InputError that quotes `shown` if no radio could have it."""
        if not self.bounds[0] <= amount <= self.bounds[1] or (self.is_count and not float(amount).is_integer()):
            raise InputError(f"{quote(shown)} gives {self.show(amount)}, which is no {self.noun}; {self.advice}")
        return amount

    def show(self, amount: float, digits: int = 10) -> str:
        """Return an amount with its unit, for a message: `400 ms`, `868.1 MHz`, `10%`."""
        if self.unit == "s" and 0 < abs(amount) < 1:
            return f"{decimal(1000 * amount, digits)} ms"
        return f"{decimal(amount, digits)}{'' if self.unit == '%' else ' '}{self.unit}".rstrip()

    def show_offset(self, amount: float) -> str:
        """Return an offset with its unit, for a message."""
        return self.show(amount)

    def differs(self, amount: float, other: float) -> bool:
        """Tell whether two amounts differ by more than a record's rounding."""
        return not math.isclose(amount, other, rel_tol=SLACK)

    def is_worse(self, amount: float, other: float) -> bool:
        """Tell whether an amount may expose more than another."""
        is_that_way = self.worse == "either" or (amount > other) == (self.worse == "higher")
        return is_that_way and self.differs(amount, other)

    def worst_first(self, amount: float) -> float:
        """Return a key that sorts the worst amount first. Of frequencies, the lowest comes first."""
        return -amount if self.worse == "higher" else amount


class _PowerQuantity(Quantity):
    """Power, whose amounts are in dBm, so that a unit such as mW is no mere factor."""

    def parse_offset(self, text: str) -> float:
        """Parse an amplifier's gain in dB."""
        return quantities.difference_db(text)

    def parse_step(self, text: str) -> tuple[float, str]:
        """Parse a unit such as `dBm` or `0.25 dBm`."""
        return quantities.power_step(text)

    def convert(self, number: float, unit: str, shown: str) -> float:
        """Return a power in dBm."""
        return quantities.to_dbm(number, unit, shown)

    def in_unit(self, amount: float, unit: str) -> float:
        """Return a power in dBm as a number in another unit."""
        if unit in quantities.DBM_OFFSETS:
            return amount - quantities.DBM_OFFSETS[unit]
        return linear(amount) / quantities.MILLIWATTS[unit]

    def show_offset(self, amount: float) -> str:
        """Return a gain in dB."""
        return f"{fixed(amount)} dB"

    def differs(self, amount: float, other: float) -> bool:
        """Tell whether two powers differ by more than a record's rounding."""
        return abs(amount - other) > NOISE_DB


def _percent(text: str) -> float:
    """Parse a duty such as `1/8` into percent."""
    return 100 * quantities.duty(text)


def _coding_rate(text: str) -> float:
    """Parse a coding rate such as `4/5`, or only its 5, into its denominator."""
    return CODING_RATE.parse_plain(re.sub(r"^\s*4\s*[/:]", "", text))


def _spreading_factor(text: str) -> float:
    """Parse a spreading factor such as `7` or `SF7`."""
    return SPREADING_FACTOR.parse_plain(re.sub(r"(?i)^\s*sf", "", text))


def _time(key: str, noun: str, worse: Literal["higher", "lower"], example: str) -> Quantity:
    """Return a quantity that is a length of time."""
    advice = f"'{key}' is a time above zero in us, ms, s, min or h, such as '{example}'"
    return Quantity(key, noun, worse, "s", _SECONDS, (1e-9, 1e12), advice)


def _count(key: str, noun: str, bounds: tuple[int, int], unit: str = "") -> Quantity:
    """Return a quantity that is a whole number, of which more takes longer to send."""
    advice = f"'{key}' is a whole number{f' of {unit}' if unit else ''} from {bounds[0]} to {bounds[1]}"
    return Quantity(key, noun, "higher", unit, dict.fromkeys(filter(None, (COUNT, unit)), 1.0), bounds, advice)


POWER = _PowerQuantity("power", "power", "higher", "dBm", {}, (-math.inf, math.inf), "", quantities.power_dbm)
DUTY = Quantity("duty", "duty", "higher", "%", {"%": 1.0}, (1e-13, 100), "it is above 0% and at most 100%", _percent)
AIRTIME = _time("airtime", "airtime", "higher", "400 ms")
EVERY = _time("every", "interval", "lower", "10 s")
SPREADING_FACTOR = replace(_count("sf", "spreading factor", (5, 12)), parser=_spreading_factor)
PAYLOAD = _count("payload", "payload", (0, 255), "bytes")
PREAMBLE = _count("preamble", "preamble", (1, 65535), "symbols")
CODING_RATE = Quantity(
    "coding_rate", "coding rate", "higher", "", {COUNT: 1.0}, (5, 8),
    "'coding_rate' is 4/5 to 4/8, or 5 to 8. Map a driver's own codes with 'values', such as {1: 4/5}", _coding_rate,
)  # fmt: skip
LORA_BANDWIDTH = Quantity(
    "bandwidth", "LoRa bandwidth", "lower", "kHz", _KILOHERTZ, (7, 2000),
    "LoRa's 'bandwidth' is from 7 to 2000 kHz, such as '125 kHz'. Map a driver's own codes with 'values'",
)  # fmt: skip
FREQUENCY = Quantity(
    "frequency", "radio frequency", "either", "MHz", _MEGAHERTZ, (0.003, 3e6),
    "it is from 3 kHz to 3000 GHz, in Hz, kHz, MHz or GHz, such as '868.1 MHz'",
)  # fmt: skip

# All but power, by key. They set an emission's duty or its frequency.
OTHER_QUANTITIES = {
    quantity.key: quantity
    for quantity in (FREQUENCY, DUTY, AIRTIME, SPREADING_FACTOR, LORA_BANDWIDTH, PAYLOAD, CODING_RATE, PREAMBLE, EVERY)
}
