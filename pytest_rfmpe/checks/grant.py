"""The grant check: one combination against the frequencies, power, gain and distance that its grant allows."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from pytest_rfmpe.checks.arithmetic.applied_grants import QUIET_REACH_MHZ, AppliedGain, AppliedGrant, AppliedPower
from pytest_rfmpe.checks.arithmetic.margins import finite_or_none
from pytest_rfmpe.checks.arithmetic.working import default_note
from pytest_rfmpe.checks.grant_failure import GrantFailure, failure_message, overhang_breach
from pytest_rfmpe.core.physics import SLACK_DB, at_most, linear, margin_db
from pytest_rfmpe.core.text import clip, decimal
from pytest_rfmpe.model.combinations import Combination, Emission
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.model.results import Result

# A grant that is this far above the tune-up maximum suggests that the manifest understates the power.
_SUSPICIOUS_GAP_DB = 3.0


class Tightest(NamedTuple):
    """Among a combination's emissions, the power and the gain that leave the least room, each with its emission."""

    power: tuple[Emission, AppliedPower] | None
    gain: tuple[Emission, AppliedGain] | None


def tightest(applied: AppliedGrant, emissions: Sequence[Emission]) -> Tightest:
    """Return the first power and the first gain with the least room under a grant."""
    powers = [(emission, power) for emission in emissions if (power := applied.power(emission))]
    gains = [(emission, gain) for emission in emissions if (gain := applied.gain(emission))]
    return Tightest(
        min(powers, key=lambda pair: pair[1].room_db, default=None),
        min(gains, key=lambda pair: pair[1].room_db, default=None),
    )


def _margin_figures(least: Tightest, first: Emission) -> tuple[Emission, dict[str, Any]]:
    """Return the emission that sets the margin, and a result's figures for the lesser of the power's and the gain's."""
    candidates: list[tuple[float, Emission, dict[str, Any]]] = []
    if least.power and math.isfinite(least.power[1].room_db):
        emission, power = least.power
        limit_dbm = power.granted.stated_dbm
        figures = {"value": linear(limit_dbm - power.room_db), "limit": linear(limit_dbm), "unit": "mW"}
        candidates.append((power.room_db, emission, figures | {"frequency_mhz": power.frequency_mhz}))
    if least.gain and (limit := least.gain[1].limit) and math.isfinite(least.gain[1].room_db):
        emission, gain = least.gain
        figures = {"value": round(limit.gain_dbi - gain.room_db, 12), "limit": limit.gain_dbi, "unit": "dBi"}
        candidates.append((gain.room_db, emission, figures))
    if not candidates:
        return first, {}
    room_db, emission, figures = min(candidates, key=lambda candidate: candidate[0])
    return emission, figures | {"ratio": linear(-room_db), "margin_db": margin_db(linear(-room_db))}


def highest_gain_dbi(applied: AppliedGrant, emissions: Sequence[Emission]) -> float:
    """Return the highest directional gain that all the emissions can have within the grant."""
    return min(
        (
            gain.directional_dbi + applied.gain_room_db(emission)
            for emission in emissions
            if (gain := emission.added_gain)
        ),
        default=math.inf,
    )


def _notes(applied: AppliedGrant, combination: Combination, least: Tightest, warning: str | None) -> tuple[str, ...]:
    """Return a check's notes. They repeat its warning, since not every report shows the text of one."""
    notes = [warning and f"Warning: {warning}."]
    notes += [default_note(emission.power.firmware) for emission in combination.emissions]
    if least.power and least.power[1].granted.level_dbm - least.power[1].maximum_dbm > _SUSPICIOUS_GAP_DB + SLACK_DB:
        notes.append(
            f"The grant {clip(applied.grant.id)} is over {decimal(_SUSPICIOUS_GAP_DB)} dB above the tune-up maximum. "
            "Make sure that the manifest states the most that the radio can send."
        )
    return tuple(dict.fromkeys(filter(None, notes)))


def _far_reach(applied: AppliedGrant, emissions: Sequence[Emission]) -> tuple[Emission, str] | None:
    """Return the first emission that reaches so far beyond the lines that it gets a warning, and that warning."""
    for emission in emissions:
        for end_mhz, reach_mhz in applied.overhangs(emission.span):
            if not at_most(reach_mhz, QUIET_REACH_MHZ):
                return emission, (
                    f"the band's edge at {decimal(end_mhz, 10)} MHz is {decimal(reach_mhz)} MHz beyond the lines "
                    f"of the grant {clip(applied.grant.id)}; state the 'frequency' of the channels in use"
                )
    return None


def check(device: Device, rule: str, combination: Combination, applied: AppliedGrant, strict: bool) -> Result:
    """Check a combination against its grant under one rule set. A failure is at the line that breaks its first term.

    With `strict`, a band that reaches far enough beyond the lines for a warning fails.
    """
    emissions = combination.emissions
    least = tightest(applied, emissions)
    worst, figures = _margin_figures(least, emissions[0])
    breaches, warning = GrantFailure(applied, combination).breaches(least.power, least.gain), None
    if not breaches and (far_reach := _far_reach(applied, emissions)):
        if strict:
            breaches = [overhang_breach(applied, far_reach[0], f"a strict run takes no warning, and {far_reach[1]}")]
        else:
            warning = far_reach[1]
    at = breaches[0].at if breaches else worst.power.at
    return Result(
        id=f"{device.manifest}::{rule}::grant[{combination.name}]",
        device=device.name,
        rule=rule,
        kind="grant",
        radio=combination.radio,
        band=combination.band,
        mode=combination.mode,
        antenna=combination.antenna,
        outcome="failed" if breaches else "passed",
        file=at.file,
        line=at.line,
        method="grant",
        **figures,
        distance_cm=min(emission.distance_cm for emission in emissions),
        power_dbm=worst.conducted_dbm,
        gain_dbi=worst.gain.directional_dbi if worst.gain else None,
        duty=worst.duty,
        eirp_dbm=worst.eirp_dbm,
        max_power_dbm=finite_or_none(worst.tune_up_dbm + applied.power_room_db(worst)),
        max_gain_dbi=finite_or_none(highest_gain_dbi(applied, emissions)),
        notes=_notes(applied, combination, least, warning),
        warning=warning,
        message=failure_message(applied.grant, breaches) if breaches else "",
        emission=worst,
        conditions=combination.conditions,
        fails_beyond_margin=any(not breach.has_margin for breach in breaches),
    )
