"""Reads a mode and its power, in each of the forms in which a manifest may state it."""

from dataclasses import replace

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import listing, quote
from pytest_rfmpe.files.yamltree import Map, Node
from pytest_rfmpe.manifest.assembly import Assembly, BandBuilder, pending_emission, refuse_measured_above
from pytest_rfmpe.manifest.fields import Fields
from pytest_rfmpe.manifest.scopes import Scope, Scopes
from pytest_rfmpe.manifest.settings import MODE_SETTINGS
from pytest_rfmpe.manifest.shapes import either, map_of, named, needs, quantity, with_keys
from pytest_rfmpe.manifest.widths import emission_width
from pytest_rfmpe.model.combinations import DEFAULT_WIDTH, Form, Power
from pytest_rfmpe.rules import bands

FORMS: dict[str, Form] = {
    "power": "power",
    "power_per_chain": "power_per_chain",
    "channels": "power",
    "eirp": "eirp",
    "erp": "erp",
    "field": "field",
}
POWER = either(quantity("Such as 18 dBm or 17±1 dBm"), named("reference"))
MODE_KEYS = {
    **dict.fromkeys(FORMS, named("power")),
    "channels": map_of(named("power")),
    "field": quantity("Such as 96.7 dBuV/m @ 3 m"),
    "measured": quantity("The lab's reading, in the mode's own form"),
    **MODE_SETTINGS,
}
# Without a power, a mode gives its settings to a table's mode of that name.
MODE = either(named("power"), with_keys(MODE_KEYS) | needs("oneOf", *FORMS), with_keys(MODE_SETTINGS))


def _measured_field_dbm(text: str) -> float:
    """Parse a measured field strength, such as `96.7 dBuV/m @ 3 m`, into its EIRP."""
    return quantities.field_eirp(text)[0]


def has_only_settings(node: Map) -> bool:
    """Tell whether a mode has settings and no power, so that it is meant for a table's mode of that name."""
    return bool(node.entries) and node.entries.keys() <= MODE_SETTINGS.keys()


def refuse_shared_sar(scope: Scope) -> None:
    """Raise InputError if a mode with a SAR result does not have exactly one antenna."""
    if scope.conditions.sar and len(scope.antennas) != 1 and not scope.broken:
        message = "SAR is measured with one antenna; write 'antennas: [name]' on this mode, and a mode for each other"
        raise InputError(message, scope.places["sar"])


def _power_key(mode: str, node: Map) -> str:
    """Return the one key with which a mode states its power. Raise InputError if it has none, or several."""
    keys = [key for key in node.entries if key in FORMS]
    if len(keys) > 1:
        raise InputError(f"mode {quote(mode)} states its power in several forms ({listing(keys)}); keep one")
    if not keys:
        raise InputError(f"mode {quote(mode)} has no power; add one of {listing(FORMS)}")
    return keys[0]


def _is_channel_number(key: str) -> bool:
    """Tell whether a key of `channels` is one such as `ch6`. A bare number could be a frequency without its unit."""
    return key[:1].isalpha() and bands.channel_number(key) is not None


def _channel_span(band: BandBuilder, key: str, scope: Scope) -> Span | None:
    """Return the frequency of a key of `channels`, such as `2437 MHz` or `ch6`, or raise InputError.

    Return None for a channel number while the band's own frequency may be wrong.
    """
    is_channel_number = _is_channel_number(key)
    if is_channel_number and scope.broken:
        return None
    span = band.channel(scope, key) if is_channel_number else quantities.span(key)
    if is_channel_number and span.low_mhz < span.high_mhz:
        raise InputError(f"only Wi-Fi channels are known by number; write the frequency of {quote(key)}")
    band.refuse_outside(scope, span, is_channel_number)
    return span


class ModeReader:
    """Reads modes, and adds their powers to the assembly."""

    def __init__(self, fields: Fields, scopes: Scopes, assembly: Assembly) -> None:
        self._fields = fields
        self._scopes = scopes
        self._assembly = assembly

    def read(self, band: BandBuilder, mode: str, node: Node, at: Location) -> None:
        """Read one mode: a power, a firmware reference, or a mapping with a power and settings."""
        try:
            if isinstance(node, Map) and "file" not in node.entries:
                self._read_mapping(band, mode, node)
            elif (power := self._power(node, "power", band.scope)) and not band.scope.broken:
                for span in band.spans(band.scope):
                    self._add(band, mode, band.scope, span, power)
        except InputError as error:
            self._fields.problems.add_error(error, at)

    def _read_mapping(self, band: BandBuilder, mode: str, node: Map) -> None:
        """Read a mode that is written out with keys, such as `{power: 18 dBm, duty: 50%}`."""
        fields = self._fields
        # The first test spares most modes the cost of building the message's text.
        keys_are_known = node.entries.keys() <= MODE_KEYS.keys() or fields.keys(node, f"mode {quote(mode)}", MODE_KEYS)
        scope = self._scopes.within(band.scope if keys_are_known else band.scope.as_broken(), node, MODE_SETTINGS)
        if not keys_are_known and node.entries.keys().isdisjoint(FORMS):
            return  # The unknown key is probably the power's, misspelt.
        key = _power_key(mode, node)
        measured_dbm = fields.get(node, "measured", _measured_field_dbm if key == "field" else quantities.power_dbm)
        numbered: set[Span] = set()
        if key == "channels":
            powers = self._channels(band, node.entries[key], scope, numbered)
            # A channel states its own frequency, so messages must not point at the band's.
            scope = replace(scope, places={name: at for name, at in scope.places.items() if name != "frequency"})
        elif not (powers := self._whole_band(band, node, key, scope)):
            return
        refuse_shared_sar(scope)
        if powers and measured_dbm is not None:
            span, highest = max(powers.items(), key=lambda entry: entry[1].maximum_dbm)
            refuse_measured_above(measured_dbm, highest.maximum_dbm, fields.key_at(node, "measured"))
            powers[span] = highest._replace(measured_dbm=measured_dbm)
        for span, power in powers.items():
            self._add(band, mode, scope, span, power, span in numbered)

    def _whole_band(self, band: BandBuilder, node: Map, key: str, scope: Scope) -> dict[Span, Power]:
        """Read a mode's one power, and return it for each range of the band. Return nothing after a mistake."""
        power = self._power(node.entries[key], FORMS[key], scope)
        if not power or scope.broken:
            return {}
        if "tolerance" in node.entries and scope.values["tolerance"] > power.tolerance_db:
            raise InputError("the mode's 'tolerance' is above the one typed with its power; keep one of them")
        return dict.fromkeys(band.spans(scope), power)

    def _channels(self, band: BandBuilder, node: Node, scope: Scope, numbered: set[Span]) -> dict[Span, Power]:
        """Read `channels`, and return the power at each frequency. Return nothing after a mistake.

        The frequencies that are given by the number of a Wi-Fi channel are added to `numbered`.
        """
        fields, errors_before = self._fields, self._fields.problems.count
        if not (channels := fields.mapping(node, "'channels'", "{2412 MHz: 17 dBm}")):
            return {}
        powers: dict[Span, Power] = {}
        for key, child in channels.entries.items():
            power = self._power(child, "power", scope)
            try:
                span = _channel_span(band, key, scope)
                if span in powers:
                    raise InputError(f"the channel at {span} is repeated; keep one of them")
            except InputError as error:
                fields.problems.add_error(error, fields.key_at(channels, key))
                continue
            if span and power:
                powers[span] = power
                numbered.update([span] if _is_channel_number(key) else [])
        return powers if fields.problems.count == errors_before and not scope.broken else {}

    def _power(self, node: Node, form: Form, scope: Scope) -> Power | None:
        """Read a typed power or a firmware reference. A tolerance typed with the power overrides the inherited one."""
        if isinstance(node, Map) and form != "field":
            return self._firmware_power(node, form, scope)
        typed = self._fields.value(node, "the power", quantities.field_eirp if form == "field" else quantities.tune_up)
        if typed is None:
            return None
        (stated_dbm, tolerance_db), at = typed, self._fields.at(node)
        if tolerance_db is not None:
            return Power(form, stated_dbm, tolerance_db, at)
        return Power(form, stated_dbm, scope.values.get("tolerance", 0.0), at, scope.places.get("tolerance"))

    def _firmware_power(self, node: Map, form: Form, scope: Scope) -> Power | None:
        """Read a power from firmware files. The manifest must state a tolerance for it."""
        tolerance_db: float | None = scope.values.get("tolerance")
        if tolerance_db is None and not scope.broken:
            message = "firmware holds a target power, so a reference needs a tolerance"
            self._fields.complain(node, message + "; add one such as 'tolerance: 1 dB' to the mode (0 dB will do)")
        if not (referenced := self._scopes.references().read(node)) or tolerance_db is None:
            return None
        (stated_dbm, *_), at, firmware, origin = referenced
        return Power(form, stated_dbm, tolerance_db, at, scope.places["tolerance"], firmware=firmware, origin=origin)

    def _add(
        self, band: BandBuilder, mode: str, scope: Scope, span: Span, power: Power, is_numbered: bool = False
    ) -> None:
        """Add one power at one frequency to the assembly, on each of the mode's antennas."""
        width = emission_width(mode, scope, span, is_numbered) if scope.needs_width else DEFAULT_WIDTH
        pending = pending_emission(scope, span, power, band.distance_cm(scope), scope.places, width)
        self._assembly.add(band, mode, pending, scope.conditions, scope.antennas)
