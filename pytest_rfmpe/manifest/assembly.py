"""Builds combinations from powers and their settings. ModeReader in the manifest and rows of tables both end here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError, Location, Problems
from pytest_rfmpe.core.physics import DIPOLE_GAIN_DBI, SLACK_DB, decibels
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import decimal, quote
from pytest_rfmpe.core.timing import HIGHEST_TIMED_MHZ
from pytest_rfmpe.files.yamltree import Map
from pytest_rfmpe.manifest.antennas import Antenna
from pytest_rfmpe.manifest.scopes import Scope
from pytest_rfmpe.model.combinations import DEFAULT_WIDTH, RADIATED_FORMS, Combination, Emission, Gain, Power, Width
from pytest_rfmpe.model.conditions import Conditions
from pytest_rfmpe.model.device import MAX_CHECKS, TOO_MANY_CHECKS
from pytest_rfmpe.model.firmware import FirmwareInput
from pytest_rfmpe.model.timing import Timing
from pytest_rfmpe.rules import bands

# A check may hold many rows, so the limit on checks alone does not bound memory.
MAX_EMISSIONS = 2 * MAX_CHECKS


@dataclass(slots=True)
class BandBuilder:
    """A band while it is being read: its settings, and the frequencies that its name implies."""

    radio: str
    name: str
    at: Location
    scope: Scope
    # The range of a well-known name such as `LTE B13`. It is used if no frequency is stated.
    known_span: Span | None
    # If there is neither, the ranges that its name suggests: several for a list such as `LTE B2/B4`.
    implied_spans: tuple[Span, ...] = ()
    is_declared: bool = False

    def spans(self, scope: Scope) -> Sequence[Span]:
        """Return the ranges on which a mode transmits: one, or several for a name such as `LTE B2/B4`."""
        if not (scope.span or self.known_span) and self.implied_spans:
            return self.implied_spans
        return [self.span(scope)]

    def span(self, scope: Scope) -> Span:
        """Return the whole range of a mode: the stated one, or else that of the band's name."""
        if span := scope.span or self.known_span:
            return span
        if self.implied_spans:
            lows_mhz, highs_mhz = zip(*self.implied_spans, strict=True)
            return Span(min(lows_mhz), max(highs_mhz))
        raise InputError(
            f"band {quote(self.name)} has no frequency; add one such as 'frequency: 2412-2462 MHz', "
            "or use a well-known name such as 'LTE B13', 'n77', 'U-NII-1' or 'BLE'",
            self.at,
        )

    def distance_cm(self, scope: Scope) -> float:
        """Return the distance to the body, or raise InputError if no level states one."""
        distance_cm: float | None = scope.values.get("distance")
        if distance_cm is None:
            message = f"band {quote(self.name)} has no distance to the body; add 'distance: 20 cm' at the top, or here"
            raise InputError(message, self.at)
        return distance_cm

    def holds_centre(self, span: Span) -> bool:
        """Return whether the centre of one of the band's channels lies in it, so that it does not just reach in."""
        return self._channel_range(self.scope).contains(span)

    def _channel_range(self, scope: Scope) -> Span:
        """Return the range in which to look for a channel."""
        return scope.span or self.known_span or bands.wifi_range(self.name) or self.span(scope)

    def is_wifi_channel(self, label: str | None, span: Span) -> bool:
        """Return whether a row or a key of `channels` at this frequency has the number of a Wi-Fi channel."""
        if not label or span.low_mhz < span.high_mhz or bands.channel_number(label) is None:
            return False
        return bands.has_wifi_channels(self.radio, self.name, span)

    def refuse_outside(self, scope: Scope, span: Span, is_wifi_channel: bool = False) -> None:
        """Raise InputError if a channel's or a row's frequency does not belong to this band."""
        if scope.span:
            reaches_in = is_wifi_channel and bands.channel_overlaps(span.low_mhz, scope.span)
            if not (scope.span.contains(span) or reaches_in):
                stated_at = scope.places["frequency"]
                raise InputError(f"{span} is outside the {scope.span} stated at {stated_at}; mend one of them")
        # A name does not bound a band exactly, but a frequency this far from it has the wrong unit or a digit too many.
        elif (known := self.known_span) and not Span(known.low_mhz / 1.5, known.high_mhz * 1.5).touches(span):
            raise InputError(
                f"{span} is far from band {quote(self.name)}, which is {known}; check the number and its unit, "
                "or state the band's 'frequency' in the manifest"
            )

    def channel(self, scope: Scope, label: str) -> Span:
        """Return the frequency of a Wi-Fi channel such as `ch6`. For any other label, return the whole band."""
        within, number = self._channel_range(scope), bands.channel_number(label)
        if number is None or not bands.has_wifi_channels(self.radio, self.name, within):
            return self.span(scope)
        centres = bands.wifi_channels(number, within)
        if len(centres) != 1:
            trouble = "could be in two Wi-Fi bands within" if centres else "is no Wi-Fi channel within"
            raise InputError(f"channel {number} {trouble} {within}, band {quote(self.name)}; write its frequency")
        return centres[0]


class RadioBuilder:
    """A radio while it is being read: its bands, to which its tables may add, and the modes in the manifest."""

    def __init__(self, radio: str, scope: Scope) -> None:
        self.name = radio
        self.scope = scope
        self.bands: dict[str, BandBuilder] = {}
        self.declared: list[BandBuilder] = []
        # By band and mode, the first antenna that a table without `per_chain` named.
        self.table_antennas: dict[tuple[str, str], str] = {}
        # The bands and modes whose power the manifest states, and which no table may have too.
        self.own_modes: set[tuple[str, str]] = set()
        # By band and mode, the modes that have no power, and only give their settings to a table's.
        self.table_modes: dict[tuple[str, str], tuple[Map, Location]] = {}
        # By band, the modes that its tables have. Kept only while there are such settings to match.
        self.modes_in_tables: dict[str, dict[str, None]] = {}

    def add_table_mode(self, band: str, mode: str) -> None:
        """Note that a table has this mode, so that the manifest's settings for it count as used."""
        if self.table_modes:
            self.modes_in_tables.setdefault(band, {})[mode] = None

    def add_band(self, band: str, at: Location, written: str = "") -> BandBuilder:
        """Add a band, and return it. `written` is its name as typed, if the manifest itself declares it."""
        scope, known_span = self.scope, bands.well_known(band)
        implied = tuple(known.span for known in bands.named(written, self.name)) if written else ()
        if not scope.span:
            scope = replace(scope, places={**scope.places, "frequency": at})
        self.bands[band] = BandBuilder(self.name, band, at, scope, known_span, implied, bool(written))
        return self.bands[band]


class PendingEmission(NamedTuple):
    """An emission that does not have its antenna yet."""

    span: Span
    power: Power
    duty: float
    distance_cm: float
    places: Mapping[str, Location]
    width: Width = DEFAULT_WIDTH
    timing: Timing | None = None
    inputs: tuple[FirmwareInput, ...] = ()


def pending_emission(
    scope: Scope,
    span: Span,
    power: Power,
    distance_cm: float,
    places: Mapping[str, Location],
    width: Width,
    row_duty: float | None = None,
) -> PendingEmission:
    """Return an emission with the duty of its scope. If a table's row has a duty too, the higher counts, as a share."""
    fraction, timing, _ = scope.duty
    if timing and span.high_mhz > HIGHEST_TIMED_MHZ:
        raise InputError(
            f"{span} is above 10 GHz, where some rules average over less than the six minutes that timing is judged "
            "by; state the 'duty' as a share that holds over the rules' own averaging time",
            scope.places["duty"],
        )
    if row_duty:
        fraction, timing = max(row_duty, fraction if "duty" in scope.values else 0), None
    return PendingEmission(span, power, fraction, distance_cm, places, width, timing, scope.inputs)


def refuse_measured_above(measured_dbm: float | None, maximum_dbm: float, at: Location) -> None:
    """Raise InputError if a lab measured more than the tune-up maximum, which must cover every unit."""
    if measured_dbm is not None and measured_dbm > maximum_dbm + SLACK_DB:
        raise InputError(
            f"the measured {decimal(measured_dbm)} dBm is above the tune-up maximum of {decimal(maximum_dbm)} dBm; "
            "raise the power or its tolerance to cover the reading, or measure again",
            at,
        )


def make_emission(pending: PendingEmission, gain: Gain | None) -> Emission:
    """Complete an emission with an antenna's gain, working out its conducted power and its EIRP."""
    span, power, duty, distance_cm, places, width, timing, inputs = pending
    maximum_dbm = power.maximum_dbm
    if power.form in RADIATED_FORMS:
        eirp_dbm = maximum_dbm + (DIPOLE_GAIN_DBI if power.form == "erp" else 0)
        conducted_dbm = eirp_dbm - gain.net_dbi if gain else None
        return Emission(span, conducted_dbm, eirp_dbm, duty, distance_cm, power, gain, places, width, timing, inputs)
    if gain is None:
        raise InputError("a conducted power needs an antenna; add 'antennas: [name]' to the radio, or state an 'eirp'")
    if power.form == "power_per_chain":
        maximum_dbm += decibels(len(gain.chains_dbi))
    eirp_dbm = maximum_dbm + gain.directional_dbi - gain.loss_db
    return Emission(span, maximum_dbm, eirp_dbm, duty, distance_cm, power, gain, places, width, timing, inputs)


class Assembly:
    """Gathers a device's combinations, and stops as soon as they exceed the size limits."""

    def __init__(self, problems: Problems, certified: bool) -> None:
        self._problems = problems
        self._checks = self._emissions = 0
        self._change_checks = int(certified)
        self._combinations: dict[str, Combination] = {}
        # Each combination's emissions after its first. Most have none, and so need no list.
        self._later_emissions: dict[str, list[Emission]] = {}

    def count_checks(self, checks: int, at: Location) -> None:
        """Count further checks, and raise ManifestError once the device has too many."""
        self._checks += checks
        if self._checks > MAX_CHECKS:
            raise self._problems.fatal(at, TOO_MANY_CHECKS)

    def add(
        self,
        band: BandBuilder,
        mode: str,
        pending: PendingEmission,
        conditions: Conditions,
        antennas: Sequence[Antenna],
    ) -> None:
        """Add a power on each of the antennas, or once without an antenna if there are none."""
        if not antennas:
            self.add_emission(band, mode, None, conditions, make_emission(pending, None))
        for antenna in antennas:
            gain = antenna.gain(band.name, pending.span, pending.power.form, conditions)
            self.add_emission(band, mode, antenna.name, conditions, make_emission(pending, gain))

    def add_emission(
        self, band: BandBuilder, mode: str, antenna: str | None, conditions: Conditions, emission: Emission
    ) -> None:
        """Add an emission to its combination, which is created if this is its first."""
        name = f"{band.radio}:{band.name}:{mode}:{antenna}" if antenna else f"{band.radio}:{band.name}:{mode}"
        if name in self._combinations:
            if conditions is not (first := self._combinations[name].conditions) and conditions != first:
                message = f"columns with different settings share the check {quote(name)}; give each its own 'mode'"
                raise InputError(message, emission.power.origin.at if emission.power.origin else None)
            self._later_emissions.setdefault(name, []).append(emission)
        else:
            self._combinations[name] = Combination(name, band.radio, band.name, mode, antenna, conditions, (emission,))
            self.count_checks(len(conditions.rules) + len(conditions.caps) + self._change_checks, emission.power.at)
        self._emissions += 1
        if self._emissions > MAX_EMISSIONS:
            message = f"this is over the limit of {MAX_EMISSIONS:,} rows and channels a device, antennas counted"
            raise self._problems.fatal(emission.power.at, message + "; split it")

    def combinations(self) -> tuple[Combination, ...]:
        """Return the finished combinations, in the order of their first emissions."""
        return tuple(
            combination._replace(emissions=(*combination.emissions, *self._later_emissions[name]))
            if name in self._later_emissions
            else combination
            for name, combination in self._combinations.items()
        )
