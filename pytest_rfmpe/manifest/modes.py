"""A mode and its power, in each of the forms that a manifest may state it."""

from functools import cached_property
from typing import TYPE_CHECKING

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import listing, quote
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.files.yamltree import Map, Node
from pytest_rfmpe.manifest.assembly import Assembly, BandDraft, Draft, refuse_measured_above
from pytest_rfmpe.manifest.fields import Fields
from pytest_rfmpe.manifest.scopes import Scope, Scopes
from pytest_rfmpe.manifest.settings import MODE_SETTINGS
from pytest_rfmpe.manifest.shapes import either, map_of, named, needs, quantity, with_keys
from pytest_rfmpe.model.combinations import DEFAULT_BANDWIDTH_MHZ, Form, Power
from pytest_rfmpe.rules import bands

if TYPE_CHECKING:
    from pytest_rfmpe.manifest.references import References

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
    return quantities.field_eirp(text)[0]


def only_settings(node: Map) -> bool:
    return bool(node.entries) and node.entries.keys() <= MODE_SETTINGS.keys()


def refuse_shared_sar(scope: Scope) -> None:
    if scope.conditions.sar and len(scope.antennas) != 1 and not scope.broken:
        message = "SAR is measured with one antenna; write 'antennas: [name]' on this mode, and a mode for each other"
        raise InputError(message, scope.places["sar"])


class Modes:
    def __init__(self, fields: Fields, scopes: Scopes, files: Files, assembly: Assembly) -> None:
        self._fields = fields
        self._scopes = scopes
        self._files = files
        self._assembly = assembly

    @cached_property
    def _references(self) -> "References":
        from pytest_rfmpe.manifest.references import References

        return References(self._fields, self._files)

    def read(self, band: BandDraft, mode: str, node: Node, at: Location) -> None:
        try:
            if isinstance(node, Map) and "file" not in node.entries:
                self._in_full(band, mode, node)
            elif (power := self._power(node, "power", band.scope)) and not band.scope.broken:
                for span in band.spans(band.scope):
                    self._add(band, mode, band.scope, span, power)
        except InputError as error:
            self._fields.problems.add_error(error, at)

    def _in_full(self, band: BandDraft, mode: str, node: Map) -> None:
        fields = self._fields
        known = fields.keys(node, f"mode {quote(mode)}", MODE_KEYS) if node.entries.keys() - MODE_KEYS else True
        scope = self._scopes.within(band.scope if known else band.scope.spoilt(), node, MODE_SETTINGS)
        keys = [key for key in node.entries if key in FORMS]
        if len(keys) > 1:
            raise InputError(f"mode {quote(mode)} states its power in several forms ({listing(keys)}); keep one")
        if not keys:
            if known:
                raise InputError(f"mode {quote(mode)} has no power; add one of {listing(FORMS)}")
            return
        key, form = keys[0], FORMS[keys[0]]
        measured_dbm = fields.get(node, "measured", _measured_field_dbm if form == "field" else quantities.power_dbm)
        if key == "channels":
            powers = self._channels(band, node.entries[key], scope)
        elif (power := self._power(node.entries[key], form, scope)) and not scope.broken:
            if "tolerance" in node.entries and scope.values["tolerance"] > power.tolerance_db:
                raise InputError("the mode's 'tolerance' is above the one typed with its power; keep one of them")
            powers = dict.fromkeys(band.spans(scope), power)
        else:
            return
        refuse_shared_sar(scope)
        if powers and measured_dbm is not None:
            span, highest = max(powers.items(), key=lambda entry: entry[1].maximum_dbm)
            refuse_measured_above(measured_dbm, highest.maximum_dbm, fields.key_at(node, "measured"))
            powers[span] = highest._replace(measured_dbm=measured_dbm)
        if key == "channels":
            places = {setting: at for setting, at in scope.places.items() if setting != "frequency"}
            scope = Scope(scope.conditions, scope.values, places)
        for span, power in powers.items():
            self._add(band, mode, scope, span, power)

    def _channels(self, band: BandDraft, node: Node, scope: Scope) -> dict[Span, Power]:
        fields, before = self._fields, self._fields.problems.count
        powers: dict[Span, Power] = {}
        channels = fields.mapping(node, "'channels'", "{2412 MHz: 17 dBm}")
        for key, child in channels.entries.items() if channels else ():
            power = self._power(child, "power", scope)
            try:
                # A bare number could be a channel or a frequency without its unit, so only `ch6` is a channel.
                by_number = key[:1].isalpha() and bands.channel_number(key) is not None
                if by_number and scope.broken:
                    continue
                span = band.channel(scope, key) if by_number else quantities.span(key)
                if by_number and span.low_mhz < span.high_mhz:
                    raise InputError(f"only Wi-Fi channels are known by number; write the frequency of {quote(key)}")
                band.refuse_outside(scope, span)
                if span in powers:
                    raise InputError(f"the channel at {span} is repeated; keep one of them")
            except InputError as error:
                fields.problems.add_error(error, fields.key_at(channels, key) if channels else fields.at(node))
                continue
            if power:
                powers[span] = power
        return powers if fields.problems.count == before and not scope.broken else {}

    def _power(self, node: Node, form: Form, scope: Scope) -> Power | None:
        inherited_db: float | None = scope.values.get("tolerance")
        if isinstance(node, Map) and form != "field":
            if inherited_db is None and not scope.broken:
                message = "firmware holds a target power, so a reference needs a tolerance"
                self._fields.complain(node, message + "; add one such as 'tolerance: 1 dB' to the mode (0 dB will do)")
            if not (found := self._references.read(node)) or inherited_db is None:
                return None
            return Power(
                form, found[0], inherited_db, found[1], scope.places["tolerance"], firmware=found[2], origin=found[3]
            )
        stated = self._fields.value(node, "the power", quantities.field_eirp if form == "field" else quantities.tune_up)
        if stated is None:
            return None
        at = self._fields.at(node)
        if stated[1] is not None:
            return Power(form, stated[0], stated[1], at)
        return Power(form, stated[0], inherited_db or 0.0, at, scope.places.get("tolerance"))

    def _add(self, band: BandDraft, mode: str, scope: Scope, span: Span, power: Power) -> None:
        duty, bandwidth_mhz = scope.values.get("duty", 1.0), scope.values.get("bandwidth", DEFAULT_BANDWIDTH_MHZ)
        draft = Draft(span, power, duty, band.distance_cm(scope), scope.places, bandwidth_mhz)
        self._assembly.add(band, mode, draft, scope.conditions, scope.antennas)
