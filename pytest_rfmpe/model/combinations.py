"""What a device transmits, as the checks see it: every setting inherited, every quantity a number.

Each row or check has its own objects, so they are NamedTuples. A frozen dataclass is several times slower to make.
"""

import math
from collections.abc import Mapping
from typing import Literal, NamedTuple

from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.core.physics import decibels, linear
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.model.conditions import Conditions
from pytest_rfmpe.model.firmware import Firmware, FirmwareInput
from pytest_rfmpe.model.origins import Origin
from pytest_rfmpe.model.timing import Timing

Form = Literal["power", "power_per_chain", "eirp", "erp", "field"]
RADIATED_FORMS = ("eirp", "erp", "field")
DEFAULT_BANDWIDTH_MHZ = 20.0


class Power(NamedTuple):
    """A power as the user stated it: conducted, for each chain, or radiated. A field strength is kept as its EIRP."""

    form: Form
    stated_dbm: float
    tolerance_db: float
    at: Location
    tolerance_at: Location | None = None
    measured_dbm: float | None = None
    # The firmware reference that gave the power, if one did.
    firmware: Firmware | None = None
    origin: Origin | None = None
    # The cells of its row that only describe it, such as a region or a model, each with its heading.
    labels: tuple[tuple[str, str], ...] = ()

    @property
    def maximum_dbm(self) -> float:
        """Return the tune-up maximum: the stated power plus its tolerance."""
        return self.stated_dbm + self.tolerance_db

    @property
    def above_measured_db(self) -> float:
        """Return how far the tune-up maximum is above the measured power, or infinity if none was measured."""
        return math.inf if self.measured_dbm is None else self.maximum_dbm - self.measured_dbm

    def as_input(self) -> FirmwareInput | None:
        """Return the reference that gave the power, in the form that every reference has, or None."""
        if not (self.firmware and self.origin):
            return None
        return FirmwareInput((self.stated_dbm,), self.at, self.firmware, self.origin)


class Gain(NamedTuple):
    """An antenna's gain in one band: that of each chain, their directional gain, and the loss before them."""

    directional_dbi: float
    loss_db: float
    chains_dbi: tuple[float, ...]
    at: Location
    # For a grant: the highest gain of a single antenna, and its line, if another stated gain in the band has that.
    peak: tuple[float, Location] | None = None

    @property
    def net_dbi(self) -> float:
        """Return the directional gain less the loss."""
        return self.directional_dbi - self.loss_db


class Width(NamedTuple):
    """How wide an emission is, for the named caps."""

    # Its power is taken to be spread evenly over this width.
    mhz: float = DEFAULT_BANDWIDTH_MHZ
    # Whether a setting or a table's column states it, or the mode's name gives it.
    source: Literal["default", "stated", "named"] = "default"
    # The width of the channel around a single frequency, anywhere in which the power may lie. It is 0 if unknown.
    occupied_mhz: float = 0.0


DEFAULT_WIDTH = Width()


class Emission(NamedTuple):
    """One channel or table row on one antenna. Powers are tune-up maxima while transmitting, over all chains."""

    span: Span
    # None for a radiated power with no antenna to work it back through.
    conducted_dbm: float | None
    peak_eirp_dbm: float
    duty: float
    distance_cm: float
    power: Power
    gain: Gain | None
    # The file and line of each setting, by its key.
    places: Mapping[str, Location]
    width: Width = DEFAULT_WIDTH
    # The bursts that the duty follows from, if the manifest describes them.
    timing: Timing | None = None
    # The references that its frequency and its duty were read by. That of its power is in `power`.
    inputs: tuple[FirmwareInput, ...] = ()

    @property
    def bandwidth_mhz(self) -> float:
        """Return the width over which the power is spread."""
        return self.width.mhz

    @property
    def occupied(self) -> Span:
        """Return the frequencies that the emission fills: a single one with its width around it, or else its range."""
        if not self.width.occupied_mhz or self.span.low_mhz < self.span.high_mhz:
            return self.span
        half_mhz = self.width.occupied_mhz / 2
        # Float noise must not take a channel that ends on a row's edge over it.
        return Span(round(self.span.low_mhz - half_mhz, 9), round(self.span.high_mhz + half_mhz, 9))

    @property
    def hourly_duty(self) -> float:
        """Return the duty of the worst hour. One that was stated as a share counts as it stands."""
        return self.timing.hourly_duty if self.timing else self.duty

    @property
    def radiated(self) -> bool:
        """Return whether the power was stated as an EIRP, an ERP or a field strength, so that it includes the gain."""
        return self.power.form in RADIATED_FORMS

    @property
    def added_gain(self) -> Gain | None:
        """Return the gain that is added to the stated power, or None if that power includes the gain already."""
        return None if self.power.form in RADIATED_FORMS else self.gain

    @property
    def average_conducted_mw(self) -> float | None:
        """Return the time-averaged conducted power, or None if it is not known."""
        return None if self.conducted_dbm is None else linear(self.conducted_dbm) * self.duty

    @property
    def eirp_dbm(self) -> float:
        """Return the time-averaged EIRP."""
        return self.peak_eirp_dbm + decibels(self.duty)

    @property
    def tune_up_dbm(self) -> float:
        """Return the power that `max_power_dbm` bounds: the conducted power, or the EIRP if it was stated radiated."""
        return self.peak_eirp_dbm if self.conducted_dbm is None or self.radiated else self.conducted_dbm

    def place(self, setting: str) -> Location:
        """Return the file and line of a setting. One that a row or channel states for itself is at its power."""
        return self.places.get(setting, self.power.at)


class Combination(NamedTuple):
    """A radio, band, mode and antenna: the subject of one exposure check under each rule set."""

    name: str
    radio: str
    band: str
    mode: str
    antenna: str | None
    conditions: Conditions
    emissions: tuple[Emission, ...]
