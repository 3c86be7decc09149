"""Runs every check of a device, in the order of their ids under pytest."""

import datetime
from collections.abc import Callable

from pytest_rfmpe.checks import cap, exposure, grant, grant_alone, waivers
from pytest_rfmpe.checks.arithmetic.applied_grants import grant_of
from pytest_rfmpe.checks.arithmetic.margins import MarginPolicy
from pytest_rfmpe.checks.arithmetic.rating import Rater
from pytest_rfmpe.checks.arithmetic.shares import Shares
from pytest_rfmpe.checks.colocation import Sums
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.model.results import Result

# Is told what fraction of the work is done.
Progress = Callable[[float], None]

_PROGRESS_EVERY = 1000


def _grant_results(device: Device, rule: str, strict: bool) -> list[Result]:
    """Return the grant checks under one rule set: one for each combination, and then those for `alone`."""
    results = [
        grant.check(device, rule, combination, applied, strict)
        for combination in device.combinations
        if (applied := grant_of(combination, rule))
    ]
    return [*results, *grant_alone.results(device, rule)] if results else []


def run_checks(device: Device, *, strict: bool = False, progress: Progress | None = None) -> list[Result]:
    """Return the results of every check of a device, with its waivers applied.

    Each rule set gives its exposure checks, then its sums, caps and grants. The baselines' checks come last. Raise
    ManifestError for a waiver that cannot work.
    """
    policy, results = MarginPolicy(device, strict), []
    has_sums = any(len(group.members) > 1 for group in device.groups)
    for rule_sets_done, rule_set in enumerate(device.rule_sets):
        rule, rater, cap_results = rule_set.name, Rater(rule_set, device.exposure), []
        shares = Shares(rater)
        for index, combination in enumerate(device.combinations):
            conditions = combination.conditions
            if rule in conditions.rules:
                ratings = rater.rate_each(combination)
                results.append(exposure.check(device, rater, policy, combination, ratings))
                if has_sums:
                    shares.add(combination, ratings)
                if rule in conditions.caps:
                    cap_results.append(cap.check(device, rule, combination, conditions.caps[rule]))
            if progress and not index % _PROGRESS_EVERY:
                progress((rule_sets_done + index / len(device.combinations)) / len(device.rule_sets))
        results += Sums(device, policy, shares).results()
        results += cap_results
        results += _grant_results(device, rule, strict)
    for baseline in device.baselines:
        results += baseline.results(device)
    if device.waivers:
        waivers.apply(device, results, datetime.date.today(), strict)
    return results
