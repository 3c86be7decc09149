"""Gathers the exhibit's figures for one device under one rule set."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pytest_rfmpe.checks.arithmetic.applied_caps import AppliedCap, AppliedDutyCap, tightest_cap, tightest_duty_cap
from pytest_rfmpe.checks.arithmetic.headroom import GainHeadroom, gain_headrooms
from pytest_rfmpe.checks.arithmetic.working import gain_working
from pytest_rfmpe.core.physics import at_most
from pytest_rfmpe.core.text import decimal, rounded_down
from pytest_rfmpe.model.device import Assessment, Device
from pytest_rfmpe.model.results import Result
from pytest_rfmpe.reports.exhibit.grant_terms import GrantRow, grant_rows
from pytest_rfmpe.reports.exhibit.long_tables import Excerpt, excerpt
from pytest_rfmpe.reports.exhibit.timings import TimingRow, timing_rows
from pytest_rfmpe.rules.caps import NAMED_CAPS, NamedRow, rows_over
from pytest_rfmpe.rules.ruleset import MOBILE_CM, RuleSet

_MOST_ELEMENTS = 8


class RuleSetSection(NamedTuple):
    """What the exhibit shows of one device under one rule set."""

    rule_set: RuleSet
    exposures: Excerpt[Result]
    sums: Excerpt[Result]
    caps: Excerpt[Result]
    # The rows of named caps that apply, and the distinct grades and remarks of those caps.
    cap_rows: list[NamedRow]
    cap_sources: list[tuple[str, str]]
    grants: Excerpt[GrantRow]
    gains: list[tuple[str, str]]
    timings: list[TimingRow]
    separation: str
    headroom: Excerpt[GainHeadroom]
    # The portable routes that were used.
    methods: set[str | None]


def _portable_separation(exposures: Sequence[Result], sums: Sequence[Result]) -> str:
    """Say which distances a manual may state for a device that is used closer than 20 cm."""
    if any((result.ratio or 0) > 1 for result in (*exposures, *sums)):
        return "No distance can be stated: a SAR evaluation is needed."
    evaluated = sorted({(result.radio or "", result.distance_cm or 0.0) for result in exposures})
    stated = ", ".join(f"{radio} at {decimal(cm)} cm" for radio, cm in evaluated)
    return f"State the distances that were evaluated, and none closer: {stated}."


def _is_closer_than_granted(result: Result) -> bool:
    """Tell whether a result is that of a grant which requires more distance than the combination has."""
    if result.kind != "grant" or not result.conditions:
        return False
    return not at_most(result.conditions.grants[result.rule or ""].distance_cm or 0.0, result.distance_cm or 0.0)


def _separation(assessment: Assessment, exposures: Sequence[Result], sums: Sequence[Result]) -> str:
    """Say what distance to a person the manual must state under one rule set, or why none can be given."""
    results = [*exposures, *sums]
    if assessment.device and assessment.device.is_draft:
        return "No distance can be stated: the manifest is a draft."
    if assessment.not_run:
        return "No distance can be stated: the run was partial."
    if any(result.method == "none" for result in results):
        return "No distance can be stated: a check has no method that applies."
    distances_cm = [result.distance_cm or 0.0 for result in exposures]
    if any(_is_closer_than_granted(result) for result in assessment.results if result.rule == exposures[0].rule):
        return "No distance can be stated: the device is closer than a grant allows."
    if min(distances_cm) < MOBILE_CM:
        return _portable_separation(exposures, sums)
    reach_cm = max(result.min_distance_cm or 0.0 for result in results)
    stated_cm = max(MOBILE_CM, math.ceil(reach_cm), *distances_cm)
    return (
        f"State in the manual: keep at least {decimal(stated_cm, 9)} cm between the antennas and any person. "
        f"The worst ratio reaches 1 at {decimal(math.ceil(reach_cm * 10) / 10, 9)} cm, and the checks were made at "
        f"{' to '.join(decimal(cm) for cm in sorted({min(distances_cm), max(distances_cm)}))} cm."
    )


def _gains(exposures: Sequence[Result]) -> list[tuple[str, str]]:
    """Return each multi-chain antenna with the modes that use it, and the working of its directional gain."""
    workings: dict[tuple[str, str], list[str]] = {}
    for result in exposures:
        if result.emission and result.conditions and (gain := result.emission.gain) and len(gain.chains_dbi) > 1:
            subject = f"{result.antenna} in {result.radio}:{result.band}"
            workings.setdefault((subject, gain_working(gain, result.conditions)), []).append(result.mode or "")
    return [(f"{subject} ({', '.join(modes)})", working) for (subject, working), modes in workings.items()]


def _cap_rows(device: Device, rule: str) -> list[NamedRow]:
    """Return the rows of named caps that apply to any emission of a device under a rule set."""
    used = {
        row
        for combination in device.combinations
        if (caps := combination.conditions.caps.get(rule))
        for emission in combination.emissions
        for row in rows_over(caps.names, emission.occupied)
    }
    return sorted(used, key=lambda row: (row.name, row.row.span, row.row.measure))


def _tightest_first(result: Result) -> float:
    """Return a sort key that puts results with no margin first, and then the smallest margins."""
    return -math.inf if result.margin_db is None else result.margin_db


def _section(assessment: Assessment, device: Device, rule_set: RuleSet, results: Sequence[Result]) -> RuleSetSection:
    """Gather what the exhibit shows of a device's results under one rule set."""
    exposures, sums, caps, grants = (
        [result for result in results if result.kind == kind] for kind in ("exposure", "colocation", "cap", "grant")
    )
    shown_exposures, cap_rows = excerpt(exposures, _tightest_first), _cap_rows(device, rule_set.name)
    shown_grants = excerpt(grants, _tightest_first)
    return RuleSetSection(
        rule_set=rule_set,
        exposures=shown_exposures,
        sums=excerpt(sums, _tightest_first),
        caps=excerpt(caps, _tightest_first),
        cap_rows=cap_rows,
        cap_sources=sorted({(NAMED_CAPS[name].grade, NAMED_CAPS[name].remark) for name, _ in cap_rows}),
        grants=Excerpt(grant_rows(device, rule_set.name, shown_grants.rows), shown_grants.left_out),
        gains=_gains(shown_exposures.rows),
        timings=list(timing_rows(device, rule_set, shown_exposures.rows)),
        separation=_separation(assessment, exposures, sums),
        headroom=excerpt(gain_headrooms(device, rule_set), lambda row: row.alone_db),
        methods={result.method for result in exposures if (result.distance_cm or 0) < MOBILE_CM},
    )


def sections(assessment: Assessment, device: Device) -> Iterator[RuleSetSection]:
    """Yield a section for each rule set under which a check of the device ran."""
    for rule_set in device.rule_sets:
        if results := [result for result in assessment.results if result.rule == rule_set.name]:
            yield _section(assessment, device, rule_set, results)


def ceiling_of(result: Result) -> AppliedCap:
    """Return the cap that decided a cap check."""
    assert result.emission and result.conditions and result.rule
    return tightest_cap(result.emission, result.conditions.caps[result.rule])


def duty_cap_of(result: Result) -> AppliedDutyCap | None:
    """Return the cap on duty that decided a cap check, or None if one on power did."""
    assert result.emission and result.conditions and result.rule
    return tightest_duty_cap(result.emission, result.conditions.caps[result.rule]) if result.unit == "%" else None


def elements(chains_dbi: Sequence[float], room_db: float | None = None) -> str:
    """Describe the gains of an antenna's elements, such as `4 of 3.00`. With `room_db`, give the highest allowed."""
    gains_dbi = chains_dbi if room_db is None else [rounded_down(dbi + room_db) for dbi in chains_dbi]
    if len(gains_dbi) > 1 and len(set(gains_dbi)) == 1:
        return f"{len(gains_dbi)} of {gains_dbi[0]:.2f}"
    if len(gains_dbi) > _MOST_ELEMENTS:
        return f"{len(gains_dbi)} of {min(gains_dbi):.2f} to {max(gains_dbi):.2f}"
    return ", ".join(f"{dbi:.2f}" for dbi in gains_dbi)


def without_figure(room_db: float | None) -> str | None:
    """Return the words to show where the room for gain is not a number, or None where it is one."""
    if room_db is None:
        return "always alone"
    return None if math.isfinite(room_db) else "not limited" if room_db > 0 else "no gain passes"
