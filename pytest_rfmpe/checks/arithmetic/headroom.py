"""How far each antenna's gain may rise, alone and with the other radios on air, as a module's grant states it."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from pytest_rfmpe.checks.arithmetic import remedies
from pytest_rfmpe.checks.arithmetic.applied_grants import grant_of
from pytest_rfmpe.checks.arithmetic.margins import MarginPolicy
from pytest_rfmpe.checks.arithmetic.rating import Rater
from pytest_rfmpe.checks.arithmetic.shares import Shares
from pytest_rfmpe.checks.colocation import Sums
from pytest_rfmpe.checks.exposure import highest_power_and_gain
from pytest_rfmpe.core.physics import at_most, decibels
from pytest_rfmpe.core.quantities import MAX_DB
from pytest_rfmpe.model.combinations import Emission
from pytest_rfmpe.model.conditions import Conditions
from pytest_rfmpe.model.device import Band, Device
from pytest_rfmpe.rules.ruleset import MOBILE_CM, RuleSet


class GainHeadroom(NamedTuple):
    """How far the gain of each chain of an antenna may rise in a band, up to a ratio of 1, a cap or a grant.

    The headroom is infinite if any gain passes, and minus infinity if none does.
    """

    band: Band
    antenna: str | None
    chains_dbi: tuple[float, ...]
    alone_db: float
    # With the other radios on air. None for a band that is in no sum.
    together_db: float | None


class _AntennaUse(NamedTuple):
    """One emission through an antenna, and how far the gain may rise while that emission is alone on air."""

    emission: Emission
    conditions: Conditions
    alone_db: float


def _headroom_within_budget_db(rater: Rater, use: _AntennaUse, budget: float) -> float:
    """Return how far an emission's gain may rise until its term in a sum reaches `budget`."""
    emission, conditions, _ = use
    assert emission.gain
    present_dbi, ratio = emission.gain.directional_dbi, rater.rate(emission, conditions).term.ratio
    if budget <= 0 or math.isinf(ratio):
        return -math.inf
    far_field_db = decibels(budget / ratio)
    if emission.distance_cm >= MOBILE_CM:
        return far_field_db

    def passes(rise_db: float) -> bool:
        """Return whether the term is within the budget after the gain has risen."""
        return at_most(rater.rate(remedies.with_gain(emission, present_dbi + rise_db), conditions).term.ratio, budget)

    # Under 20 cm the ratio need not follow the gain, so the answer is searched for.
    headroom_db = remedies.highest_passing_db(passes, far_field_db)
    if headroom_db is None:
        return -math.inf
    return math.inf if headroom_db >= MAX_DB else headroom_db


def _headroom_in_sums_db(uses: Sequence[_AntennaUse], budgets: Mapping[Rater, float]) -> float:
    """Return how far an antenna's gain may rise until one of its emissions fills a budget in a sum."""
    rooms_db = (_headroom_within_budget_db(rater, use, budget) for rater, budget in budgets.items() for use in uses)
    return min(rooms_db, default=math.inf)


def gain_headrooms(device: Device, rule_set: RuleSet) -> list[GainHeadroom]:
    """Return the headroom of each antenna in each band, while the other radios keep their present antennas.

    A power that was stated radiated is left out, since it does not follow the gain.
    """
    rater = Rater(rule_set, device.exposure)
    shares = Shares(rater)
    uses_by_antenna: dict[tuple[Band, str | None, tuple[float, ...]], list[_AntennaUse]] = {}
    for combination in device.combinations:
        band, conditions = Band(combination.radio, combination.band), combination.conditions
        if rule_set.name not in conditions.rules:
            continue
        ratings = rater.rate_each(combination)
        shares.add(combination, ratings)
        caps, grant = conditions.caps.get(rule_set.name), grant_of(combination, rule_set.name)
        for emission, rating in zip(combination.emissions, ratings, strict=True):
            if gain := emission.added_gain:
                _, highest_dbi = highest_power_and_gain(emission, rating.finding, caps, grant)
                use = _AntennaUse(emission, conditions, highest_dbi - gain.directional_dbi)
                uses_by_antenna.setdefault((band, combination.antenna, gain.chains_dbi), []).append(use)

    budgets = Sums(device, MarginPolicy(device, strict=False), shares).budgets()
    headrooms = []
    for (band, antenna, chains_dbi), uses in uses_by_antenna.items():
        alone_db = min(use.alone_db for use in uses)
        together_db = min(alone_db, _headroom_in_sums_db(uses, budgets[band])) if band in budgets else None
        headrooms.append(GainHeadroom(band, antenna, chains_dbi, alone_db, together_db))
    return headrooms
