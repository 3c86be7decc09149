"""The exhibit's working of each duty that follows from bursts, with the least interval that passes."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pytest_rfmpe.checks.arithmetic.applied_caps import tightest_duty_cap
from pytest_rfmpe.checks.arithmetic.margins import MarginPolicy
from pytest_rfmpe.checks.arithmetic.rating import Rater
from pytest_rfmpe.checks.arithmetic.remedies import all_pass_after
from pytest_rfmpe.checks.arithmetic.timing import duty_working, least_interval_s
from pytest_rfmpe.core.physics import at_most
from pytest_rfmpe.model.combinations import Combination, Emission
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.model.quantity import EVERY
from pytest_rfmpe.model.results import Result
from pytest_rfmpe.rules.ruleset import RuleSet


class TimingRow(NamedTuple):
    """A combination, the steps from its bytes or its airtime to its duty, and the intervals that would pass."""

    name: str
    working: list[str]
    interval: str


def _interval_text(combination: Combination, rater: Rater, highest_ratio: float) -> str:
    """Say which intervals keep a combination, alone on air, within its limit and any cap on duty."""
    caps = combination.conditions.caps.get(rater.rule_set.name)

    def passes(emission: Emission) -> bool:
        """Return whether an emission passes its exposure check and its cap on duty."""
        cap = tightest_duty_cap(emission, caps) if caps else None
        is_within_cap = cap is None or at_most(cap.ratio, 1)
        return is_within_cap and rater.rate(emission, combination.conditions).finding.ratio <= highest_ratio

    if all(passes(emission._replace(duty=1.0, timing=None)) for emission in combination.emissions):
        return "Alone on air, it would pass with no credit for duty."
    # The search only ever lengthens an interval, so it must start from none.
    unpaced = [
        emission._replace(timing=emission.timing and emission.timing._replace(every_s=0))
        for emission in combination.emissions
    ]
    if (every_s := least_interval_s(all_pass_after(passes, unpaced[0], unpaced))) is None:
        return "No interval passes."
    return f"Alone on air, the least interval that passes is {EVERY.show(every_s)}."


def timing_rows(device: Device, rule_set: RuleSet, exposures: Sequence[Result]) -> Iterator[TimingRow]:
    """Yield a row for each of some exposure results whose worst emission is sent in bursts."""
    worst_of = {
        (result.radio, result.band, result.mode, result.antenna): result.emission
        for result in exposures
        if result.emission
    }
    rater, highest_ratio = Rater(rule_set, device.exposure), MarginPolicy(device, strict=False).highest_ratio
    for combination in device.combinations:
        worst = worst_of.get((combination.radio, combination.band, combination.mode, combination.antenna))
        if worst and worst.timing:
            interval = _interval_text(combination, rater, highest_ratio)
            yield TimingRow(combination.name, duty_working(worst.timing), interval)
