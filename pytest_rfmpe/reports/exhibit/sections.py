"""The figures of one device under one rule set."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from pytest_rfmpe.checks.arithmetic.allowances import Allowance, allowances
from pytest_rfmpe.checks.arithmetic.ceilings import Ceiling, tightest
from pytest_rfmpe.checks.arithmetic.working import gain_working
from pytest_rfmpe.core.text import decimal, rounded_down
from pytest_rfmpe.model.device import Assessment, Device
from pytest_rfmpe.model.results import Result
from pytest_rfmpe.reports.exhibit.excerpts import Excerpt, excerpt
from pytest_rfmpe.rules.caps import NAMED_CAPS, NamedRow, rows_over
from pytest_rfmpe.rules.ruleset import MOBILE_CM, RuleSet

_MOST_ELEMENTS = 8
_DRAFT_SEPARATION = "No distance can be stated: the manifest is a draft."


class Section(NamedTuple):
    rule_set: RuleSet
    exposures: Excerpt[Result]
    sums: Excerpt[Result]
    caps: Excerpt[Result]
    # The rows of named caps that held, and the distinct grades and remarks of those caps.
    cap_rows: list[NamedRow]
    cap_sources: list[tuple[str, str]]
    gains: list[tuple[str, str]]
    separation: str
    allowances: Excerpt[Allowance]
    # The portable routes that were used.
    methods: set[str | None]


def _separation(results: Sequence[Result], partial: bool) -> str:
    if partial or any(result.method == "none" for result in results):
        return "No distance can be stated: " + (
            "the run was partial." if partial else "a check has no method that applies."
        )
    exposures = [result for result in results if result.kind == "exposure"]
    distances_cm = [result.distance_cm or 0.0 for result in exposures]
    if min(distances_cm) < MOBILE_CM:
        if any((result.ratio or 0) > 1 for result in results):
            return "No distance can be stated: a SAR evaluation is needed."
        used = sorted({(result.radio or "", cm) for result, cm in zip(exposures, distances_cm, strict=True)})
        stated = ", ".join(f"{radio} at {decimal(cm)} cm" for radio, cm in used)
        return f"State the distances that were evaluated, and none closer: {stated}."
    reach_cm = max(result.min_distance_cm or 0.0 for result in results)
    needed_cm = max(MOBILE_CM, math.ceil(reach_cm))
    stated_cm = max(needed_cm, *distances_cm)
    return (
        f"State in the manual: keep at least {decimal(stated_cm, 9)} cm between the antennas and any person. "
        f"The worst ratio reaches 1 at {decimal(math.ceil(reach_cm * 10) / 10, 9)} cm, and the checks were made at "
        f"{' to '.join(decimal(cm) for cm in sorted({min(distances_cm), max(distances_cm)}))} cm."
    )


def _gains(exposures: Sequence[Result]) -> list[tuple[str, str]]:
    workings: dict[tuple[str, str], list[str]] = {}
    for result in exposures:
        if result.emission and result.conditions and (gain := result.emission.gain) and len(gain.chains_dbi) > 1:
            subject = f"{result.antenna} in {result.radio}:{result.band}"
            workings.setdefault((subject, gain_working(gain, result.conditions)), []).append(result.mode or "")
    return [(f"{subject} ({', '.join(modes)})", working) for (subject, working), modes in workings.items()]


def _cap_rows(device: Device, rule: str) -> list[NamedRow]:
    used = {
        found
        for combination in device.combinations
        if (caps := combination.conditions.caps.get(rule))
        for emission in combination.emissions
        for found in rows_over(caps.names, emission.span)
    }
    return sorted(used, key=lambda found: (found.name, found.row.span, found.row.measure))


def _tightest_first(result: Result) -> float:
    return -math.inf if result.margin_db is None else result.margin_db


def sections(assessment: Assessment, device: Device) -> list[Section]:
    found = []
    for rule_set in device.rule_sets:
        if own := [result for result in assessment.results if result.rule == rule_set.name]:
            exposures, sums, caps = ([r for r in own if r.kind == kind] for kind in ("exposure", "colocation", "cap"))
            shown, cap_rows = excerpt(exposures, _tightest_first), _cap_rows(device, rule_set.name)
            section = Section(
                rule_set,
                shown,
                excerpt(sums, _tightest_first),
                excerpt(caps, _tightest_first),
                cap_rows,
                sorted({(NAMED_CAPS[name].grade, NAMED_CAPS[name].remark) for name, _ in cap_rows}),
                _gains(shown.rows),
                _DRAFT_SEPARATION if device.draft_lines else _separation(exposures + sums, bool(assessment.not_run)),
                excerpt(allowances(device, rule_set), lambda row: row.alone_db),
                {result.method for result in exposures if (result.distance_cm or 0) < MOBILE_CM},
            )
            found.append(section)
    return found


def ceiling_of(result: Result) -> Ceiling:
    assert result.emission and result.conditions and result.rule
    return tightest(result.emission, result.conditions.caps[result.rule])


def elements(chains_dbi: Sequence[float], room_db: float | None = None) -> str:
    """The gain of each element, or the highest that it may have."""
    gains_dbi = chains_dbi if room_db is None else [rounded_down(dbi + room_db) for dbi in chains_dbi]
    if len(gains_dbi) > 1 and len(set(gains_dbi)) == 1:
        return f"{len(gains_dbi)} of {gains_dbi[0]:.2f}"
    if len(gains_dbi) > _MOST_ELEMENTS:
        return f"{len(gains_dbi)} of {min(gains_dbi):.2f} to {max(gains_dbi):.2f}"
    return ", ".join(f"{dbi:.2f}" for dbi in gains_dbi)


def without_figure(room_db: float | None) -> str | None:
    """What stands in place of a room for gain that is no number."""
    if room_db is None:
        return "always alone"
    return None if math.isfinite(room_db) else "not limited" if room_db > 0 else "no gain passes"
