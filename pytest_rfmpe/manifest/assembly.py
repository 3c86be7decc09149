"""Powers and their settings in, combinations out. Modes in the manifest and rows of tables both end here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError, Location, Problems
from pytest_rfmpe.core.physics import DIPOLE_GAIN_DBI, SLACK_DB, decibels
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import decimal, quote
from pytest_rfmpe.files.yamltree import Map
from pytest_rfmpe.manifest.antennas import Antenna
from pytest_rfmpe.manifest.scopes import Scope
from pytest_rfmpe.model.combinations import DEFAULT_BANDWIDTH_MHZ, RADIATED_FORMS, Combination, Emission, Gain, Power
from pytest_rfmpe.model.conditions import Conditions
from pytest_rfmpe.model.device import MAX_CHECKS, TOO_MANY_CHECKS
from pytest_rfmpe.rules import bands

# A check may hold many rows, so the limit on checks alone does not bound memory.
MAX_EMISSIONS = 2 * MAX_CHECKS


@dataclass(slots=True)
class BandDraft:
    radio: str
    name: str
    at: Location
    scope: Scope
    # The range that its name implies, for want of a stated one.
    known_span: Span | None
    # Failing both, the ranges that its name suggests: several for a list such as `LTE B2/B4`.
    implied_spans: tuple[Span, ...] = ()
    is_declared: bool = False

    def spans(self, scope: Scope) -> Sequence[Span]:
        if not (scope.span or self.known_span) and self.implied_spans:
            return self.implied_spans
        return [self.span(scope)]

    def span(self, scope: Scope) -> Span:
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
        distance_cm: float | None = scope.values.get("distance")
        if distance_cm is None:
            message = f"band {quote(self.name)} has no distance to the body; add 'distance: 20 cm' at the top, or here"
            raise InputError(message, self.at)
        return distance_cm

    def refuse_outside(self, scope: Scope, span: Span) -> None:
        if scope.span:
            if not scope.span.contains(span):
                where = scope.places["frequency"]
                raise InputError(f"{span} is outside the {scope.span} stated at {where}; mend one of them")
        # A name does not bound a band exactly, but a frequency this far from it has the wrong unit or a digit too many.
        elif (known := self.known_span) and not Span(known.low_mhz / 1.5, known.high_mhz * 1.5).touches(span):
            raise InputError(
                f"{span} is far from band {quote(self.name)}, which is {known}; check the number and its unit, "
                "or state the band's 'frequency' in the manifest"
            )

    def channel(self, scope: Scope, label: str) -> Span:
        """The frequency of a channel. Where it is not a Wi-Fi channel's number, the whole band stands in for it."""
        within = scope.span or self.known_span or bands.wifi_range(self.name) or self.span(scope)
        number = bands.channel_number(label)
        if number is None or not bands.has_wifi_channels(self.radio, self.name, within):
            return self.span(scope)
        centres = bands.wifi_channels(number, within)
        if len(centres) != 1:
            trouble = "could be in two Wi-Fi bands within" if centres else "is no Wi-Fi channel within"
            raise InputError(f"channel {number} {trouble} {within}, band {quote(self.name)}; write its frequency")
        return centres[0]


class RadioDraft:
    """A radio's bands, which its tables may add to, and the modes that the manifest itself gives them."""

    def __init__(self, radio: str, scope: Scope) -> None:
        self.name = radio
        self.scope = scope
        self.bands: dict[str, BandDraft] = {}
        self.declared: list[BandDraft] = []
        # By band and mode, the antenna that a table without `per_chain` named.
        self.table_antennas: dict[tuple[str, str], str] = {}
        self.own_modes: set[tuple[str, str]] = set()
        # By band and mode, the modes that have no power, and only give their settings to a table's.
        self.table_modes: dict[tuple[str, str], tuple[Map, Location]] = {}
        # By band, the modes that its tables have. Kept only while there are such settings to match.
        self.modes_in_tables: dict[str, dict[str, None]] = {}

    def add_table_mode(self, band: str, mode: str) -> None:
        if self.table_modes:
            self.modes_in_tables.setdefault(band, {})[mode] = None

    def add_band(self, band: str, at: Location, written: str = "") -> BandDraft:
        """`written` is the name as the manifest has it."""
        scope, known_span = self.scope, bands.well_known(band)
        implied = tuple(one.span for one in bands.named(written, self.name)) if written else ()
        if not scope.span:
            scope = replace(scope, places={**scope.places, "frequency": at})
        self.bands[band] = BandDraft(self.name, band, at, scope, known_span, implied, bool(written))
        return self.bands[band]


class Draft(NamedTuple):
    """An emission before it has an antenna."""

    span: Span
    power: Power
    duty: float
    distance_cm: float
    places: Mapping[str, Location]
    bandwidth_mhz: float = DEFAULT_BANDWIDTH_MHZ


def refuse_measured_above(measured_dbm: float | None, maximum_dbm: float, at: Location) -> None:
    if measured_dbm is not None and measured_dbm > maximum_dbm + SLACK_DB:
        raise InputError(
            f"the measured {decimal(measured_dbm)} dBm is above the tune-up maximum of {decimal(maximum_dbm)} dBm; "
            "raise the power or its tolerance to cover the reading, or measure again",
            at,
        )


def emission(draft: Draft, gain: Gain | None) -> Emission:
    span, power, duty, distance_cm, places, bandwidth_mhz = draft
    maximum_dbm = power.maximum_dbm
    if power.form in RADIATED_FORMS:
        eirp_dbm = maximum_dbm + (DIPOLE_GAIN_DBI if power.form == "erp" else 0)
        conducted_dbm = eirp_dbm - gain.net_dbi if gain else None
        return Emission(span, conducted_dbm, eirp_dbm, duty, distance_cm, power, gain, places, bandwidth_mhz)
    if gain is None:
        raise InputError("a conducted power needs an antenna; add 'antennas: [name]' to the radio, or state an 'eirp'")
    if power.form == "power_per_chain":
        maximum_dbm += decibels(len(gain.chains_dbi))
    eirp_dbm = maximum_dbm + gain.directional_dbi - gain.loss_db
    return Emission(span, maximum_dbm, eirp_dbm, duty, distance_cm, power, gain, places, bandwidth_mhz)


class Assembly:
    """Gathers a device's combinations, and stops as soon as they are too many."""

    def __init__(self, problems: Problems, certified: bool) -> None:
        self._problems = problems
        self._checks = self._emissions = 0
        self._change_checks = int(certified)
        self._combinations: dict[str, Combination] = {}
        # Only for combinations with several emissions, which spares most of them a list.
        self._further: dict[str, list[Emission]] = {}

    def count_checks(self, checks: int, at: Location) -> None:
        self._checks += checks
        if self._checks > MAX_CHECKS:
            raise self._problems.fatal(at, TOO_MANY_CHECKS)

    def add(
        self, band: BandDraft, mode: str, draft: Draft, conditions: Conditions, antennas: Sequence[Antenna]
    ) -> None:
        """Add a power on each of the antennas, or without one if there are none."""
        if not antennas:
            self.add_emission(band, mode, None, conditions, emission(draft, None))
        for antenna in antennas:
            gain = antenna.gain(band.name, draft.span, draft.power.form, conditions)
            self.add_emission(band, mode, antenna.name, conditions, emission(draft, gain))

    def add_emission(
        self, band: BandDraft, mode: str, antenna: str | None, conditions: Conditions, found: Emission
    ) -> None:
        name = f"{band.radio}:{band.name}:{mode}:{antenna}" if antenna else f"{band.radio}:{band.name}:{mode}"
        if name in self._combinations:
            if conditions is not (first := self._combinations[name].conditions) and conditions != first:
                message = f"columns with different settings share the check {quote(name)}; give each its own 'mode'"
                raise InputError(message, found.power.origin.at if found.power.origin else None)
            self._further.setdefault(name, []).append(found)
        else:
            self._combinations[name] = Combination(name, band.radio, band.name, mode, antenna, conditions, (found,))
            self.count_checks(len(conditions.rules) + len(conditions.caps) + self._change_checks, found.power.at)
        self._emissions += 1
        if self._emissions > MAX_EMISSIONS:
            message = f"this is over the limit of {MAX_EMISSIONS:,} rows and channels a device, antennas counted"
            raise self._problems.fatal(found.power.at, message + "; split it")

    def combinations(self) -> tuple[Combination, ...]:
        return tuple(
            found._replace(emissions=(*found.emissions, *self._further[name])) if name in self._further else found
            for name, found in self._combinations.items()
        )
