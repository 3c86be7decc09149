"""Finds the changes to a combination's conditions that make its judging laxer."""

from collections.abc import Iterable, Iterator, Sequence

from pytest_rfmpe.certified.grants import looser_terms
from pytest_rfmpe.certified.moves import NOISE_DB, Move, is_above
from pytest_rfmpe.core.physics import REFLECTION_FACTORS, linear
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import decimal, listing
from pytest_rfmpe.model.combinations import Emission
from pytest_rfmpe.model.conditions import Caps, Conditions
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.model.grants import Grant
from pytest_rfmpe.rules.caps import rows_over
from pytest_rfmpe.rules.ruleset import LabSar, Threshold

# A cap of 2 W is typed as 33 dBm, which is 0.01 dB less.
_ROUNDING_DB = 0.02


def _sar_text(sar: LabSar | None) -> str:
    """Return a lab's SAR results for a message."""
    if sar is None:
        return "none"
    results = ", ".join(f"{mass} {decimal(value)} W/kg" for mass, value in sorted(sar.w_kg.items()))
    return f"{results} at {decimal(sar.at_dbm)} dBm and {decimal(sar.distance_cm)} cm"


def _sar_is_laxer(certified: LabSar | None, present: LabSar | None) -> bool:
    """Return whether SAR results were added, removed, or made more favourable."""
    if certified is None or present is None:
        # Results decide alone, so taking them away opens the exemptions, which may be easier.
        return certified is not present
    return (
        certified.w_kg.keys() != present.w_kg.keys()
        or any(is_above(certified.w_kg[mass], value) for mass, value in present.w_kg.items())
        or present.at_dbm > certified.at_dbm + NOISE_DB
        or is_above(certified.distance_cm, present.distance_cm)
    )


def _threshold_text(threshold: Threshold | None) -> str:
    """Return an exemption's threshold for a message."""
    return f"{decimal(linear(threshold.power_dbm))} mW @ {decimal(threshold.distance_cm)} cm" if threshold else "none"


def _exemption_is_laxer(certified: Threshold | None, present: Threshold | None) -> bool:
    """Return whether an exemption was added, allows more power, or holds at a shorter distance."""
    if present is None or certified is None:
        return present is not None
    return present.power_dbm > certified.power_dbm + NOISE_DB or is_above(certified.distance_cm, present.distance_cm)


def _named_caps_are_laxer(certified: tuple[str, ...], present: tuple[str, ...], spans: Iterable[Span]) -> bool:
    """Return whether a certified row of a named cap has no present row that is as tight at any gain and bandwidth."""
    return certified != present and any(
        not any(new.is_as_tight_as(old) for _, new in rows_over(present, span))
        for span in spans
        for _, old in rows_over(certified, span)
    )


def _named_caps_hold(names: tuple[str, ...], spans: Iterable[Span], eirp_dbm: float) -> bool:
    """Return whether named caps keep every frequency within an EIRP, so that they can replace a typed cap."""
    return all(
        any(row.highest_eirp_dbm <= eirp_dbm + _ROUNDING_DB for _, row in rows_over(names, span)) for span in spans
    )


def _cap_moves(rule: str, certified: Caps, present: Caps, emissions: Sequence[Emission]) -> Iterator[Move]:
    """Yield the caps under one rule set that were raised or removed."""
    place, old, new = emissions[0].place, certified.typed, present.typed
    spans = [emission.span for emission in emissions]
    is_raised_or_gone = old and (not new or new.eirp_dbm > old.eirp_dbm + NOISE_DB)
    if old and is_raised_or_gone and not _named_caps_hold(present.names, spans, old.eirp_dbm):
        new_text = f"{new.key} {decimal(new.stated_dbm)} dBm" if new else "none"
        yield Move(f"cap under {rule}", f"{old.key} {decimal(old.stated_dbm)} dBm", new_text, place((new or old).key))
    if _named_caps_are_laxer(certified.names, present.names, spans):
        yield Move(f"named cap under {rule}", listing(certified.names), listing(present.names) or "none", place("caps"))


def _grant_moves(rule: str, certified: Grant, present: Grant | None, emission: Emission) -> Iterator[Move]:
    """Yield each term of the grant under one rule set that is looser, or was dropped."""
    places = present.places if present else {}
    for key, old, new in looser_terms(certified, present):
        yield Move(f"the grant's '{key}' under {rule}", old, new, places.get(key) or emission.place("grant"))


def _setting_moves(certified: Conditions, present: Conditions, emission: Emission) -> Iterator[Move]:
    """Yield the laxer values of the settings that hold under every rule set."""
    place = emission.place
    old_streams, new_streams = certified.min_streams or 1, present.min_streams or 1
    if (certified.body, present.body) == ("trunk", "limb"):
        yield Move("body", "trunk", "limb", place("body"))
    if certified.correlated and not present.correlated:
        yield Move("correlated", "true", "false", place("correlated"))
    if new_streams > old_streams:
        yield Move("min_streams", str(old_streams), str(new_streams), place("min_streams"))
    if REFLECTION_FACTORS[present.reflection] < REFLECTION_FACTORS[certified.reflection]:
        yield Move("reflection", certified.reflection, present.reflection, place("reflection"))
    if _sar_is_laxer(certified.sar, present.sar):
        yield Move("sar", _sar_text(certified.sar), _sar_text(present.sar), place("sar"))


def moves(certified: Conditions, present: Conditions, emissions: Sequence[Emission], device: Device) -> Iterator[Move]:
    """Yield each condition that opens a new market, or that judges these emissions more laxly than before."""
    emission = emissions[0]
    if not set(present.rules) <= set(certified.rules):
        at = emission.places.get("rules") or device.places.get("rules") or emission.power.at
        yield Move("rules (a new market)", listing(certified.rules), listing(present.rules), at)
    yield from _setting_moves(certified, present, emission)
    for rule in present.rules:
        old, new = certified.exemptions.get(rule), present.exemptions.get(rule)
        if _exemption_is_laxer(old, new):
            at = emission.place("exemption")
            yield Move(f"exemption under {rule}", _threshold_text(old), _threshold_text(new), at)
        if rule in certified.grants:
            yield from _grant_moves(rule, certified.grants[rule], present.grants.get(rule), emission)
        if rule in certified.caps:
            yield from _cap_moves(rule, certified.caps[rule], present.caps.get(rule, Caps()), emissions)
