"""The duty of a mode, and the bursts that it may follow from."""

from collections.abc import Mapping
from typing import NamedTuple

from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.core.timing import EXPOSURE_WINDOW_S, HOUR_S, LoraPacket, worst_window_duty
from pytest_rfmpe.model.firmware import FirmwareInput


class Timing(NamedTuple):
    """A burst that is sent at most once in `every_s`, counted from the start of one to the start of the next."""

    airtime_s: float
    every_s: float
    # The packet that takes the airtime, if the manifest describes one.
    lora: LoraPacket | None = None
    # The file and line of each number, by its key. A record has none.
    places: Mapping[str, Location] = {}

    @property
    def duty(self) -> float:
        """Return the duty of the worst six minutes, which is the one for exposure."""
        return worst_window_duty(self.airtime_s, self.every_s, EXPOSURE_WINDOW_S)

    @property
    def hourly_duty(self) -> float:
        """Return the duty of the worst hour."""
        return worst_window_duty(self.airtime_s, self.every_s, HOUR_S)


class Duty(NamedTuple):
    """A mode's `duty`: the share of the time for which it transmits, and what that was worked out or read from."""

    fraction: float = 1.0
    timing: Timing | None = None
    inputs: tuple[FirmwareInput, ...] = ()
