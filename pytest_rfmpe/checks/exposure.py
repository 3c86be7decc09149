"""The exposure check: one combination against one rule set's limit."""

import math
from collections.abc import Sequence

from pytest_rfmpe.checks.arithmetic import remedies
from pytest_rfmpe.checks.arithmetic.applied_caps import tightest_cap
from pytest_rfmpe.checks.arithmetic.applied_grants import AppliedGrant, grant_of
from pytest_rfmpe.checks.arithmetic.margins import MarginPolicy, finite_or_none, value_against_limit, with_unit
from pytest_rfmpe.checks.arithmetic.rating import Rater, Rating
from pytest_rfmpe.checks.arithmetic.timing import duty_remedies, is_timed, timing_notes
from pytest_rfmpe.checks.arithmetic.working import default_note, exposure_input_lines
from pytest_rfmpe.core.physics import linear, margin_db, reactive_range_cm
from pytest_rfmpe.core.text import decimal, signed_db
from pytest_rfmpe.model.combinations import Combination, Emission
from pytest_rfmpe.model.conditions import Caps, Conditions
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.model.results import Result
from pytest_rfmpe.rules.routes import SAR_SPAN
from pytest_rfmpe.rules.ruleset import MOBILE_CM, Finding, RuleSet


def check(
    device: Device, rater: Rater, policy: MarginPolicy, combination: Combination, ratings: Sequence[Rating]
) -> Result:
    """Check a combination under one rule set. `ratings` has one rating for each of its emissions.

    The result has the figures of the first emission with the highest ratio. Its least distance, its highest gain and
    its notes hold for all the emissions.
    """
    rule, conditions = rater.rule_set.name, combination.conditions
    caps, grant = conditions.caps.get(rule), grant_of(combination, rule)
    worst, rating = combination.emissions[0], None
    min_distance_cm, max_power_dbm, max_gain_dbi = 0.0, math.inf, math.inf
    notes: list[str] = []
    for index, emission in enumerate(combination.emissions):
        finding = ratings[index].finding
        power_dbm, gain_dbi = highest_power_and_gain(emission, finding, caps, grant)
        if rating is None or finding.ratio > rating.finding.ratio:
            worst, rating, max_power_dbm = emission, ratings[index], power_dbm
        max_gain_dbi = min(max_gain_dbi, gain_dbi)
        min_distance_cm = max(min_distance_cm, _min_distance_cm(emission, finding))
        notes += _emission_notes(emission, finding)
    assert rating
    finding = rating.finding
    notes += _setting_notes(rule, conditions, finding)
    passed = finding.ratio <= policy.highest_ratio
    return Result(
        id=f"{device.manifest}::{rule}::exposure[{combination.name}]",
        device=device.name,
        rule=rule,
        kind="exposure",
        radio=combination.radio,
        band=combination.band,
        mode=combination.mode,
        antenna=combination.antenna,
        outcome="passed" if passed else "failed",
        file=worst.power.at.file,
        line=worst.power.at.line,
        margin_db=finite_or_none(margin_db(finding.ratio)),
        ratio=finite_or_none(finding.ratio),
        method=finding.method,
        value=finite_or_none(finding.value),
        limit=finite_or_none(finding.limit),
        unit=finding.unit,
        unrounded=finding.unrounded,
        frequency_mhz=finite_or_none(finding.frequency_mhz),
        distance_cm=worst.distance_cm,
        power_dbm=worst.conducted_dbm,
        gain_dbi=worst.gain.directional_dbi if worst.gain else None,
        duty=worst.duty,
        eirp_dbm=worst.eirp_dbm,
        min_distance_cm=finite_or_none(min_distance_cm),
        max_power_dbm=finite_or_none(max_power_dbm),
        max_gain_dbi=finite_or_none(max_gain_dbi),
        notes=(*policy.notes, *dict.fromkeys(notes)) if notes else policy.notes,
        warning=policy.warning(finding.ratio) if passed else None,
        message="" if passed else _failure_message(rater, policy, combination, worst, rating),
        emission=worst,
        conditions=conditions,
    )


def highest_power_and_gain(
    emission: Emission, finding: Finding, caps: Caps | None, grant: AppliedGrant | None
) -> tuple[float, float]:
    """Return the highest tune-up maximum in dBm and directional gain in dBi within the limit, caps and grant.

    Each holds while the other stays as it is. The gain is infinite where it plays no part.
    """
    power_room_db, gain_room_db = finding.power_room_db, finding.gain_room_db
    if caps:
        cap = tightest_cap(emission, caps)
        power_room_db, gain_room_db = min(power_room_db, cap.power_room_db), min(gain_room_db, cap.gain_room_db)
    if grant:
        power_room_db = min(power_room_db, grant.power_room_db(emission))
        gain_room_db = min(gain_room_db, grant.gain_room_db(emission))
    gain = emission.added_gain
    return emission.tune_up_dbm + power_room_db, gain.directional_dbi + gain_room_db if gain else math.inf


def _min_distance_cm(emission: Emission, finding: Finding) -> float:
    """Return the distance at which the ratio is 1. Only a power density gives one, so otherwise it is infinite."""
    return emission.distance_cm * math.sqrt(finding.ratio) if finding.method == "mpe" else math.inf


def _emission_notes(emission: Emission, finding: Finding) -> list[str]:
    """Return the notes on one emission: on its method, on where its numbers were read from, and on its timing."""
    notes, power = [], emission.power
    if finding.method == "mpe" and emission.distance_cm < (near_field_cm := reactive_range_cm(emission.span.low_mhz)):
        notes.append(
            f"Closer than a wavelength over 2 pi ({decimal(near_field_cm, 3)} cm here), the far-field formula is only "
            "an estimate, and can be far too low for a loop antenna."
        )
    if finding.note:
        notes.append(finding.note)
    if note := default_note(power.firmware):
        notes.append(note)
    if emission.timing or emission.inputs:
        notes += [*filter(None, (default_note(read.firmware) for read in emission.inputs)), *timing_notes(emission)]
    if power.origin:
        notes += power.origin.notes
    return notes


def _setting_notes(rule: str, conditions: Conditions, finding: Finding) -> list[str]:
    """Return the notes on settings that have no effect: a dropped cap or grant, or `reflection` with no density."""
    notes = conditions.dropped_cap_notes(rule) if conditions.dropped_caps else []
    if conditions.reflection != "none" and finding.method not in ("mpe", "none"):
        notes.append(f"'reflection' raises only a power density, and plays no part in the route {finding.method}.")
    return notes


def _failure_message(
    rater: Rater, policy: MarginPolicy, combination: Combination, worst: Emission, rating: Rating
) -> str:
    """Explain a failure: the headline, the inputs, the arithmetic and the remedies."""
    conditions, finding = combination.conditions, rating.finding
    lines = [_headline(rater.rule_set, policy, worst, rating), "", *exposure_input_lines(worst, conditions)]
    if worst.distance_cm < MOBILE_CM:
        lines += _portable_lines(rater.rule_set, worst, rating.tried)
    elif finding.applies:
        lines += _far_field_lines(rater, worst, conditions, finding)

    def passes(emission: Emission) -> bool:
        """Return whether an emission passes with the margin that is required."""
        return rater.rate(emission, conditions).finding.ratio <= policy.highest_ratio

    advice = remedies.for_combination(
        passes,
        worst,
        combination.emissions,
        conditions,
        finding.ratio / policy.highest_ratio,
        by_distance=True,
        grant=grant_of(combination, rater.rule_set.name),
    )
    if is_timed(worst):
        advice += duty_remedies(remedies.all_pass_after(passes, worst, combination.emissions), worst)
    return "\n".join([*lines, *policy.requirement_lines(), *remedies.paragraph(advice)])


def _headline(rule_set: RuleSet, policy: MarginPolicy, worst: Emission, rating: Rating) -> str:
    """Return the first line of a failure, which says whether a limit is exceeded or a lab is needed."""
    finding = rating.finding
    if not finding.applies:
        if worst.distance_cm >= MOBILE_CM:
            return f"No limit applies to {worst.span}: {rule_set.citation} {rating.tried[0].explanation}"
        needed = "A SAR evaluation" if worst.span.low_mhz <= SAR_SPAN.high_mhz else "A lab's evaluation"
        distance = f"{decimal(worst.distance_cm)} cm"
        return f"{needed} is needed: {distance} is under 20 cm, and no route of {rule_set.name} applies"
    comparison = value_against_limit(finding.value, finding.limit, finding.unit)
    if finding.method == "mpe":
        return policy.headline("Over the limit", comparison, finding.ratio)
    if finding.method == "sar":
        return policy.headline("Over the SAR limit, so a new SAR evaluation is needed", comparison, finding.ratio)
    return policy.headline(
        "Not exempt, so a SAR evaluation is needed", f"{comparison} by {finding.method}", finding.ratio
    )


def _far_field_lines(rater: Rater, worst: Emission, conditions: Conditions, finding: Finding) -> list[str]:
    """Show how the EIRP comes to a power density, and where its limit comes from."""
    factor = rater.rule_set.reflection_factor(conditions.reflection, worst.span)
    reflected = f"{decimal(factor)} x " if factor > 1 else ""
    return [
        f"  S = {reflected}{decimal(linear(worst.eirp_dbm), 5)} mW / (4 pi x ({decimal(worst.distance_cm)} cm)^2) "
        f"= {with_unit(finding.value, finding.unit)}",
        f"  Limit = {with_unit(finding.limit, finding.unit)} at {decimal(finding.frequency_mhz, 9)} MHz, "
        f"{rater.tier} exposure: {rater.rule_set.citation}",
    ]


def _portable_lines(rule_set: RuleSet, worst: Emission, tried: Sequence[Finding]) -> list[str]:
    """List each route that was tried under 20 cm, with its margin or the reason that it does not apply."""
    citations = {route.method: route.citation for route in rule_set.routes}
    heading = "Routes tried:" if tried else f"{rule_set.name} has no routes, so only a lab can judge this."
    lines = ["", f"Under 20 cm the far-field formula may not be used. {heading}"]
    for finding in tried:
        part_of_band = "" if finding.span == worst.span else f", for {finding.span}"
        lines.append(f"  {finding.method} ({citations[finding.method]}){part_of_band}: {_route_outcome(finding)}")
    return lines


def _route_outcome(finding: Finding) -> str:
    """Describe what one route found, or why it does not apply."""
    if not finding.applies:
        return f"does not apply; it {finding.explanation}"
    comparison = value_against_limit(finding.value, finding.limit, finding.unit)
    return (
        f"{comparison} at {decimal(finding.frequency_mhz, 9)} MHz, "
        f"margin {signed_db(margin_db(finding.ratio))}; from {finding.explanation}"
    )
