"""Formulas for a transmitter that sends in bursts: the airtime of a LoRa packet, and the duty of the worst window."""

import math
from typing import NamedTuple

# The shortest time over which any of the rule sets averages exposure, up to HIGHEST_TIMED_MHZ.
EXPOSURE_WINDOW_S = 360.0
HIGHEST_TIMED_MHZ = 10_000.0
# Europe's limits on duty are over an hour (ERC Recommendation 70-03).
HOUR_S = 3600.0

# From this length of a symbol, LoRa's low data rate optimisation is on, and a symbol carries two bits fewer.
_SLOW_SYMBOL_S = 0.016384


def worst_window_duty(airtime_s: float, every_s: float, window_s: float) -> float:
    """Return the largest share of any window that is filled by a burst of `airtime_s`, sent once in `every_s`.

    The worst window starts with a burst. It holds some whole periods, and as much of one more burst as fits.
    """
    if airtime_s >= every_s:
        return 1.0
    periods, rest_s = divmod(window_s, every_s)
    return (periods * airtime_s + min(airtime_s, rest_s)) / window_s


class LoraPacket(NamedTuple):
    """The settings that decide how long a LoRa packet is on air, by the formulas of Semtech's drivers."""

    spreading_factor: int
    bandwidth_khz: float
    payload_bytes: int
    # The denominator: 5 for a rate of 4/5.
    coding_rate: int = 5
    preamble_symbols: int = 8
    has_header: bool = True
    has_crc: bool = True

    @property
    def symbol_s(self) -> float:
        """Return the length of one symbol."""
        return (1 << self.spreading_factor) / (1000 * self.bandwidth_khz)

    @property
    def symbols(self) -> float:
        """Return the length of the packet in symbols. Drivers disagree on SF6, so there the longer count is taken."""
        factor = self.spreading_factor
        bits = 8 * self.payload_bytes + 16 * self.has_crc + 20 * self.has_header - 4 * factor
        bits_per_symbol = factor - 2 if self.symbol_s >= _SLOW_SYMBOL_S else factor
        counts = []
        if factor >= 6:
            counts.append(12.25 + self._coded_symbols(bits + 8, bits_per_symbol))
        if factor <= 6:
            counts.append(14.25 + self._coded_symbols(bits, factor))
        return self.preamble_symbols + max(counts)

    def _coded_symbols(self, bits: int, bits_per_symbol: int) -> int:
        """Return how many symbols some bits take. They go in whole blocks of four, to which the coding adds more."""
        return self.coding_rate * math.ceil(max(bits, 0) / (4 * bits_per_symbol))

    @property
    def airtime_s(self) -> float:
        """Return how long the packet is on air."""
        return self.symbols * (1 << self.spreading_factor) / (1000 * self.bandwidth_khz)
