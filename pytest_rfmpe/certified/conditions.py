"""A combination's conditions in the record: how they are written and read, and which changes make judging laxer."""

from collections.abc import Iterable, Iterator, Sequence

from pytest_rfmpe.certified import scalars
from pytest_rfmpe.certified.record import NOISE_DB, Move, above
from pytest_rfmpe.core.physics import REFLECTION_FACTORS, linear
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import decimal, listing
from pytest_rfmpe.files.yamltree import Map
from pytest_rfmpe.manifest.fields import Fields
from pytest_rfmpe.manifest.settings import CONDITIONS, SETTINGS, Context, conditions_of
from pytest_rfmpe.model.combinations import Emission
from pytest_rfmpe.model.conditions import TYPED_CAP_KEYS, Caps, Conditions
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.rules.caps import rows_over
from pytest_rfmpe.rules.ruleset import LabSar, Threshold

# A cap of 2 W is typed as 33 dBm, which is 0.01 dB less.
_ROUNDING_DB = 0.02


def lines(conditions: Conditions) -> Iterator[str]:
    """Settings as a manifest would state them. Defaults are left out."""
    rules, body, correlated, min_streams, caps, sar, exemptions, reflection, _ = conditions
    yield f"rules: {scalars.names(rules)}"
    if body != "trunk":
        yield f"body: {body}"
    if not correlated:
        yield "correlated: false"
    if min_streams:
        yield f"min_streams: {min_streams}"
    if reflection != "none":
        yield f"reflection: {reflection}"
    if conditions.cap_names:
        yield f"caps: {scalars.names(conditions.cap_names)}"
    for key in TYPED_CAP_KEYS:
        typed = {rule: cap.stated_dbm for rule, (cap, _) in caps.items() if cap and cap.key == key}
        if found := [f"{rule}: {scalars.level(dbm, 'dBm')}" for rule, dbm in sorted(typed.items())]:
            yield f"{key}: {{{', '.join(found)}}}"
    if sar:
        results = "".join(f"{mass}: {scalars.number(value)} W/kg, " for mass, value in sorted(sar.w_kg.items()))
        at = scalars.level(sar.at_dbm, "dBm")
        yield f"sar: {{{results}at: {at}, distance: {scalars.number(sar.distance_cm)} cm}}"
    if exemptions:
        found = [
            f"{rule}: {scalars.level(dbm, 'dBm')} @ {scalars.number(cm)} cm"
            for rule, (dbm, cm) in sorted(exemptions.items())
        ]
        yield f"exemption: {{{', '.join(found)}}}"


def read(fields: Fields, node: Map) -> Conditions:
    context = Context(fields, {}, None, None)
    stated = {key: SETTINGS[key].read(context, key, node.entries[key]) for key in CONDITIONS if key in node.entries}
    values = {key: value for key, value in stated.items() if value is not None}
    return conditions_of(values, values.get("rules", ()))


def _sar_text(sar: LabSar | None) -> str:
    if sar is None:
        return "none"
    results = ", ".join(f"{mass} {decimal(value)} W/kg" for mass, value in sorted(sar.w_kg.items()))
    return f"{results} at {decimal(sar.at_dbm)} dBm and {decimal(sar.distance_cm)} cm"


def _sar_is_laxer(certified: LabSar | None, present: LabSar | None) -> bool:
    if certified is None or present is None:
        # Results decide alone, so taking them away opens the exemptions, which may be easier.
        return certified is not present
    return (
        certified.w_kg.keys() != present.w_kg.keys()
        or any(above(certified.w_kg[mass], value) for mass, value in present.w_kg.items())
        or present.at_dbm > certified.at_dbm + NOISE_DB
        or above(certified.distance_cm, present.distance_cm)
    )


def _threshold_text(threshold: Threshold | None) -> str:
    return f"{decimal(linear(threshold.power_dbm))} mW @ {decimal(threshold.distance_cm)} cm" if threshold else "none"


def _named_caps_are_laxer(certified: tuple[str, ...], present: tuple[str, ...], spans: Iterable[Span]) -> bool:
    """Whether a row that held for these frequencies has lost its match: one as tight at any gain and bandwidth."""
    return certified != present and any(
        not any(new.within(old) for _, new in rows_over(present, span))
        for span in spans
        for _, old in rows_over(certified, span)
    )


def _named_caps_hold(names: tuple[str, ...], spans: Iterable[Span], eirp_dbm: float) -> bool:
    """Whether they can take the place of a typed cap."""
    return all(
        any(row.highest_eirp_dbm <= eirp_dbm + _ROUNDING_DB for _, row in rows_over(names, span)) for span in spans
    )


def _cap_moves(rule: str, certified: Caps, present: Caps, emissions: Sequence[Emission]) -> Iterator[Move]:
    place, was, cap = emissions[0].place, certified.typed, present.typed
    spans = [emission.span for emission in emissions]
    raised = was and (not cap or cap.eirp_dbm > was.eirp_dbm + NOISE_DB)
    if was and raised and not _named_caps_hold(present.names, spans, was.eirp_dbm):
        now = f"{cap.key} {decimal(cap.stated_dbm)} dBm" if cap else "none"
        yield Move(f"cap under {rule}", f"{was.key} {decimal(was.stated_dbm)} dBm", now, place((cap or was).key))
    if _named_caps_are_laxer(certified.names, present.names, spans):
        yield Move(f"named cap under {rule}", listing(certified.names), listing(present.names) or "none", place("caps"))


def moves(certified: Conditions, present: Conditions, emissions: Sequence[Emission], device: Device) -> Iterator[Move]:
    emission = emissions[0]
    place = emission.place
    if not set(present.rules) <= set(certified.rules):
        at = emission.places.get("rules") or device.places.get("rules") or emission.power.at
        yield Move("rules (a new market)", listing(certified.rules), listing(present.rules), at)
    if (certified.body, present.body) == ("trunk", "limb"):
        yield Move("body", "trunk", "limb", place("body"))
    if certified.correlated and not present.correlated:
        yield Move("correlated", "true", "false", place("correlated"))
    if (present.min_streams or 1) > (certified.min_streams or 1):
        yield Move("min_streams", str(certified.min_streams or 1), str(present.min_streams), place("min_streams"))
    if REFLECTION_FACTORS[present.reflection] < REFLECTION_FACTORS[certified.reflection]:
        yield Move("reflection", certified.reflection, present.reflection, place("reflection"))
    if _sar_is_laxer(certified.sar, present.sar):
        yield Move("sar", _sar_text(certified.sar), _sar_text(present.sar), place("sar"))
    for rule in present.rules:
        old, new = certified.exemptions.get(rule), present.exemptions.get(rule)
        if new and (not old or new.power_dbm > old.power_dbm + NOISE_DB or above(old.distance_cm, new.distance_cm)):
            yield Move(f"exemption under {rule}", _threshold_text(old), _threshold_text(new), place("exemption"))
        if rule in certified.caps:
            yield from _cap_moves(rule, certified.caps[rule], present.caps.get(rule, Caps()), emissions)
