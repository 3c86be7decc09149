"""The parts of portable routes that regulators share, and the route that scales a lab's SAR results."""

import math

from pytest_rfmpe.core.physics import at_most, decibels, linear
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import decimal, fixed
from pytest_rfmpe.rules.ruleset import Finding, LabSar, NotApplicable, RuleSet, Transmitter

SAR_SPAN = Span(0.1, 6000)

_MAX_SAR_SCALING_DB = 2.0
_SAR_WORKER_FACTOR = 5
_NERVE_STIMULATION_BELOW_MHZ = 10


def require_span(transmitter: Transmitter, valid: Span) -> None:
    """Raise NotApplicable unless the transmitter's whole band lies in the range in which a route holds."""
    if not valid.contains(transmitter.span):
        raise NotApplicable(f"holds for {valid} only")


def require_conducted_mw(transmitter: Transmitter) -> float:
    """Return the transmitter's conducted power, or raise NotApplicable if it is not known."""
    if transmitter.conducted_mw is None:
        raise NotApplicable("needs the conducted power: name the antenna, so that it can be worked back")
    return transmitter.conducted_mw


def nerve_stimulation_note(rule_set: RuleSet, transmitter: Transmitter) -> str | None:
    """Return a note for a band that reaches below 10 MHz, if the rule set also limits nerve stimulation there.

    Those are the rule sets whose tables start at 10 MHz.
    """
    table_start_mhz = rule_set.table(transmitter.tier)[0].low_mhz
    if transmitter.span.low_mhz < _NERVE_STIMULATION_BELOW_MHZ <= table_start_mhz:
        return "Below 10 MHz, limits on nerve stimulation apply too. They call for a measurement, and are not checked."
    return None


def room_for_ignored_gain_db(ratio: float) -> float:
    """Return the room for gain under a route that ignores gain: infinite if the ratio passes, else minus infinity."""
    return math.inf if at_most(ratio, 1) else -math.inf


def compare_with_threshold(
    method: str,
    limit_mw: float,
    frequency_mhz: float,
    *,
    conducted_mw: float = 0,
    radiated: tuple[str, float] = ("", 0),
    note: str | None = None,
) -> Finding:
    """Compare the higher of a conducted and a radiated power with a threshold. Either power may be left out.

    `radiated` is a name and a power in mW, such as `("ERP", 1.5)`.
    """
    _, radiated_mw = radiated
    value_mw = max(conducted_mw, radiated_mw)
    gain_room_db = room_for_ignored_gain_db(conducted_mw / limit_mw)
    if radiated_mw:
        gain_room_db = min(gain_room_db, decibels(limit_mw / radiated_mw))
    powers = [f"{name} {decimal(mw, 4)} mW" for name, mw in (("conducted", conducted_mw), radiated) if mw]
    explanation = f"the higher of {' and '.join(powers)}" if len(powers) > 1 else powers[0]
    ratio = value_mw / limit_mw
    return Finding(
        method, ratio, value_mw, limit_mw, "mW", frequency_mhz, -decibels(ratio), gain_room_db, explanation, note=note
    )


def lab_sar_decides(rule_set: RuleSet, transmitter: Transmitter) -> bool:
    """Return whether the transmitter has a lab's SAR result that this rule set can use.

    A measurement outranks any exemption, so no other route is then tried.
    """
    if not rule_set.portable or not transmitter.sar or not SAR_SPAN.contains(transmitter.span):
        return False
    return rule_set.portable.sar_limits[transmitter.body].mass in transmitter.sar.w_kg


def _sar_scale(transmitter: Transmitter, measurement: LabSar) -> float:
    """Return the present power over the power of the lab's measurement.

    Raise NotApplicable if the transmitter is now closer, or so much stronger that it must be measured again.
    """
    scale = require_conducted_mw(transmitter) / linear(measurement.at_dbm)
    if transmitter.distance_cm < measurement.distance_cm:
        raise NotApplicable(
            f"was measured at {decimal(measurement.distance_cm)} cm, and holds no closer; measure again"
        )
    if not at_most(scale, linear(_MAX_SAR_SCALING_DB)):
        raise NotApplicable(
            f"may be scaled up by at most {_MAX_SAR_SCALING_DB:g} dB, and the power is {fixed(decibels(scale))} dB "
            f"above the {fixed(measurement.at_dbm)} dBm measured; a new measurement is needed"
        )
    return scale


def scale_lab_sar(rule_set: RuleSet, transmitter: Transmitter) -> Finding:
    """Scale a lab's SAR result to the present tune-up power, and compare it with the SAR limit."""
    assert rule_set.portable
    mass, limit_w_kg = rule_set.portable.sar_limits[transmitter.body]
    if transmitter.tier == "occupational":
        limit_w_kg *= _SAR_WORKER_FACTOR
    require_span(transmitter, SAR_SPAN)
    measurement = transmitter.sar
    if not measurement or mass not in measurement.w_kg:
        raise NotApplicable(
            f"needs a lab's {mass} result on the mode, as in 'sar: {{{mass}: 0.8 W/kg, at: 14 dBm, distance: 5 mm}}'"
        )
    measured_w_kg, scale = measurement.w_kg[mass], _sar_scale(transmitter, measurement)
    ratio = measured_w_kg * scale / limit_w_kg
    return Finding(
        method="sar",
        ratio=ratio,
        value=measured_w_kg * scale,
        limit=limit_w_kg,
        unit="W/kg",
        frequency_mhz=transmitter.span.low_mhz,
        power_room_db=min(-decibels(ratio), _MAX_SAR_SCALING_DB - decibels(scale)),
        gain_room_db=room_for_ignored_gain_db(ratio),
        explanation=(
            f"{mass} SAR {decimal(measured_w_kg)} W/kg at {fixed(measurement.at_dbm)} dBm, times {decimal(scale, 4)}"
        ),
        note=nerve_stimulation_note(rule_set, transmitter),
    )
