"""Finds the terms of a grant that a combination breaks, and says for each what would pass."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from pytest_rfmpe.checks.arithmetic import remedies
from pytest_rfmpe.checks.arithmetic.applied_grants import (
    MAX_TOLERANCE_CREDIT_DB,
    AppliedGain,
    AppliedGrant,
    AppliedPower,
    is_within,
    tolerance_credit_db,
)
from pytest_rfmpe.checks.arithmetic.working import cap_input_lines
from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.core.physics import linear
from pytest_rfmpe.core.spans import joined
from pytest_rfmpe.core.text import clip, count, decimal, fixed, listing, quote, rounded_down, signed_db
from pytest_rfmpe.model.combinations import Combination, Emission
from pytest_rfmpe.model.grants import MEASURE_NAMES, Grant

_NEW_TERMS = "have the grant changed, through its holder or your certification body, then update '{term}'"


class Breach(NamedTuple):
    """One broken term: its key, a sentence, the line that breaks it, the details, and what would pass."""

    term: str
    summary: str
    at: Location
    details: Sequence[str]
    advice: Sequence[str]
    # Whether the check's margin says how far the term is broken.
    has_margin: bool = False


def failure_message(grant: Grant, breaches: Sequence[Breach]) -> str:
    """Return the text of a failure, with a section for each broken term."""
    lines: list[str] = []
    for breach in breaches:
        if lines:
            lines += ["", f"Also outside its '{breach.term}': {breach.summary}"]
        else:
            more = f", and {count(len(breaches) - 1, 'more term')}" if len(breaches) > 1 else ""
            lines.append(f"Outside the grant {clip(grant.id)}, by its '{breach.term}': {breach.summary}{more}")
        lines += ["", *breach.details, *remedies.paragraph([*breach.advice, _NEW_TERMS.format(term=breach.term)])]
    return "\n".join(lines)


def overhang_breach(applied: AppliedGrant, emission: Emission, summary: str) -> Breach:
    """Return the breach of a range that goes beyond the lines of `outputs`."""
    grant, at = applied.grant, emission.place("frequency")
    granted = joined(line.span for line in grant.outputs)
    details = [
        f"  {at}: the radio sends on {emission.span}",
        f"  {grant.places['outputs']}: the grant has lines for {listing(map(str, granted))}",
    ]
    if nearby := [str(span) for span in granted if span.touches(emission.span)]:
        advice = f"keep the radio's channels within {listing(nearby)}, and state that 'frequency' at {at}"
    else:
        advice = f"turn off {emission.span} in the radio, and remove it from the manifest or from this rule set"
    return Breach("outputs", summary, at, details, [advice])


class GrantFailure(NamedTuple):
    """Looks for the breaches of one combination's grant."""

    applied: AppliedGrant
    combination: Combination

    def breaches(
        self, power: tuple[Emission, AppliedPower] | None, gain: tuple[Emission, AppliedGain] | None
    ) -> list[Breach]:
        """Return each broken term. `power` and `gain` are those with the least room, each after its emission."""
        breaches = [
            self._frequency_breach(),
            self._power_breach(*power) if power and not is_within(power[1].room_db) else None,
            self._gain_breach(*gain) if gain and not is_within(gain[1].room_db) else None,
            self._distance_breach(),
        ]
        return list(filter(None, breaches))

    def _frequency_breach(self) -> Breach | None:
        """Return the breach of the first emission with an end that no line holds, if there is one."""
        for emission in self.combination.emissions:
            overhangs = self.applied.overhangs(emission.span)
            if refused := [end for end in overhangs if not self.applied.may_reach(emission.span, end)]:
                ends = " or ".join(decimal(end.end_mhz, 10) for end in refused)
                return overhang_breach(self.applied, emission, f"no line holds {ends} MHz")
        return None

    def _power_breach(self, emission: Emission, power: AppliedPower) -> Breach:
        """Return the breach of a power that is over its line, or cannot be compared with it."""
        at, granted = emission.power.at, power.granted
        granted_line = f"  {power.line.at}: the grant has {power.line}"
        if math.isinf(power.room_db):
            summary = "its power is conducted, and a radiated power with no antenna gives none"
            advice = ["name the antenna with 'antennas: [name]', so that the conducted power can be worked back"]
            return Breach("outputs", summary, at, [f"  {at}: the power is radiated", granted_line], advice)
        combination = self.combination
        compared = f"{fixed(granted.stated_dbm - power.room_db)} dBm {MEASURE_NAMES[granted.key]}"
        details = [
            *cap_input_lines(emission, combination.conditions),
            f"  Compared = {compared}: the stated power over all chains, less "
            f"{fixed(tolerance_credit_db(emission))} dB of tolerance "
            f"(at most {fixed(MAX_TOLERANCE_CREDIT_DB)} dB counts)",
            granted_line,
        ]
        advice = remedies.for_combination(
            self.applied.allows_power,
            emission,
            combination.emissions,
            combination.conditions,
            linear(-power.room_db),
            by_distance=False,
            grant=self.applied,
        )
        summary = f"{compared} against {granted}, margin {signed_db(power.room_db)}"
        return Breach("outputs", summary, at, details, advice, has_margin=True)

    def _gain_breach(self, emission: Emission, gain: AppliedGain) -> Breach:
        """Return the breach of a gain that is over its limit, has no limit, or is not known."""
        grant, band = self.applied.grant, quote(self.combination.band)
        if gain.limit is None:
            at, keys = emission.place("frequency"), listing(limit.written_key for limit in grant.gain_limits)
            details = [
                f"  {at}: the radio sends on {emission.span}",
                f"  {grant.places['max_gain']}: the grant has gains for {keys}",
            ]
            advice = [f"if the grant states a gain for it, add that under the key {band}", "turn off the band"]
            return Breach("max_gain", f"it has no gain for band {band}, {emission.span}", at, details, advice)
        granted_line = f"  {gain.limit.at}: the grant allows {gain.limit}"
        if gain.peak_dbi is None:
            details = [f"  {gain.at}: the power is radiated, and has no antenna", granted_line]
            advice = ["name the antenna with 'antennas: [name]'"]
            return Breach("max_gain", "the antenna's gain is not stated", gain.at, details, advice)
        loss = f", less {fixed(gain.loss_db)} dB of loss" if gain.loss_db else ""
        details = [
            f"  {gain.at}: the highest gain of a single antenna is {decimal(gain.peak_dbi)} dBi{loss}",
            f"{granted_line}, {'net of' if grant.with_loss else 'before'} cable loss. Less power does not pay for gain",
        ]
        summary = (
            f"{decimal(gain.peak_dbi - gain.loss_db)} dBi against {decimal(gain.limit.gain_dbi)} dBi, "
            f"margin {signed_db(gain.room_db)}"
        )
        return Breach("max_gain", summary, gain.at, details, self._gain_advice(gain), has_margin=True)

    def _gain_advice(self, gain: AppliedGain) -> list[str]:
        """Return the remedies for too much gain: less of it, or more loss if the grant counts that."""
        highest_dbi = min(map(self.applied.highest_chain_dbi, self.combination.emissions))
        advice = [f"gain at most {fixed(rounded_down(highest_dbi))} dBi for each antenna at {gain.at}"]
        if self.applied.grant.with_loss:
            advice.append(f"cable loss at least {fixed(-rounded_down(gain.room_db - gain.loss_db))} dB")
        return advice

    def _distance_breach(self) -> Breach | None:
        """Return the breach of a device that is closer than the grant allows, if it is."""
        closest = min(self.combination.emissions, key=lambda emission: emission.distance_cm)
        if self.applied.allows_distance(closest):
            return None
        grant, at = self.applied.grant, closest.place("distance")
        present, granted = (f"{decimal(cm or 0.0, 10)} cm" for cm in (closest.distance_cm, grant.distance_cm))
        details = [
            f"  {at}: the distance is {present}",
            f"  {grant.places['distance']}: the grant requires {granted}",
            "  A host that is closer needs an evaluation of its own (KDB 996369).",
        ]
        return Breach(
            "distance", f"{present} against at least {granted}", at, details, [f"distance at least {granted}"]
        )
