"""Finds what to change so that a check passes: a lower power, a lower gain or a greater distance.

Each remedy is found by trying it, in the steps that it is printed in. So it passes as printed under every route, even
one that rounds. A remedy never offers a power, a gain or a distance that the grant forbids.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache

from pytest_rfmpe.checks.arithmetic.applied_grants import AppliedGrant
from pytest_rfmpe.core.physics import SLACK_DB, at_most, decibels, directional_gain_dbi
from pytest_rfmpe.core.quantities import MAX_DB
from pytest_rfmpe.core.text import decimal, fixed, listing, rounded_down
from pytest_rfmpe.model.combinations import Emission
from pytest_rfmpe.model.conditions import Conditions
from pytest_rfmpe.rules.ruleset import MOBILE_CM

_STEPS_PER_DB = 100
_STEPS_PER_CM = 10
_LARGEST_DROP_DB = 300
_FARTHEST_CM = 10**8
_MOST_PLACES = 5

# Returns an emission as it would be after a remedy.
Adjustment = Callable[[Emission], Emission]
# Says whether a check passes once an adjustment is made to each of its emissions.
PassesAfter = Callable[[Adjustment], bool]


def least_passing_step(passes: Callable[[int], bool], low: int, high: int, guess: float) -> int | None:
    """Return the least step from `low` to `high` that passes, or None. Every step above a passing one must pass too.

    This is a binary search that tries the guess and its neighbours first, so a good guess settles it in two tries.
    A guess that is not finite stands for `high`.
    """
    least = None
    first = math.ceil(guess - 1e-6) if math.isfinite(guess) else high
    hints = [first, first - 1, first + 1]
    while low <= high:
        hints = [hint for hint in hints if low <= hint <= high]
        step = hints.pop(0) if hints else (low + high) // 2
        if passes(step):
            least, high = step, step - 1
        else:
            low = step + 1
    return least


# Cached so that equal steps give the very same object, by which sums share the work of trying it.
@lru_cache(maxsize=4096)
def _lower_power_by(drop_db: float) -> Adjustment:
    """Return the adjustment that lowers an emission's power."""
    return lambda emission: emission._replace(
        conducted_dbm=None if emission.conducted_dbm is None else emission.conducted_dbm - drop_db,
        peak_eirp_dbm=emission.peak_eirp_dbm - drop_db,
    )


@lru_cache(maxsize=4096)
def _move_out_to(distance_cm: float) -> Adjustment:
    """Return the adjustment that moves an emission out to a distance, unless it is further already."""
    return lambda emission: emission._replace(distance_cm=max(emission.distance_cm, distance_cm))


def with_gain(emission: Emission, gain_dbi: float) -> Emission:
    """Return an emission with the EIRP that another directional gain gives. A power stated radiated stays as it is."""
    if (gain := emission.added_gain) is None:
        return emission
    return emission._replace(peak_eirp_dbm=emission.peak_eirp_dbm + gain_dbi - gain.directional_dbi)


def least_power_drop_db(passes_after: PassesAfter, guess_db: float) -> float | None:
    """Return the least drop in power that passes, to 0.01 dB, or None if no drop does."""
    steps = least_passing_step(
        lambda step: passes_after(_lower_power_by(step / _STEPS_PER_DB)),
        1,
        _LARGEST_DROP_DB * _STEPS_PER_DB,
        guess_db * _STEPS_PER_DB,
    )
    return None if steps is None else steps / _STEPS_PER_DB


def highest_passing_db(passes: Callable[[float], bool], guess_db: float) -> float | None:
    """Return the highest figure within MAX_DB of zero that passes, to 0.01 dB, or None if none does."""
    bound = round(MAX_DB * _STEPS_PER_DB)
    steps = least_passing_step(lambda step: passes(-step / _STEPS_PER_DB), -bound, bound, -guess_db * _STEPS_PER_DB)
    return None if steps is None else -steps / _STEPS_PER_DB


def distance_remedy(passes_after: PassesAfter, present_cm: float, guess_cm: float, granted_cm: float) -> str | None:
    """Describe the least distance from `granted_cm` that passes, to 1 mm, or return None if no distance does.

    Distances under 20 cm are searched first and on their own: a portable route may pass where the far field fails.
    """

    def passes(step: int) -> bool:
        """Return whether the check passes at so many millimetres."""
        return at_most(granted_cm, step / _STEPS_PER_CM) and passes_after(_move_out_to(step / _STEPS_PER_CM))

    mobile_step, present_step = round(MOBILE_CM * _STEPS_PER_CM), math.floor(present_cm * _STEPS_PER_CM)
    if portable_step := least_passing_step(passes, present_step + 1, mobile_step - 1, math.inf):
        upper_bound = "" if passes(mobile_step) else ", and under 20 cm"
        return f"distance at least {decimal(portable_step / _STEPS_PER_CM)} cm{upper_bound}"
    far_step = least_passing_step(
        passes, max(mobile_step, present_step), _FARTHEST_CM * _STEPS_PER_CM, guess_cm * _STEPS_PER_CM
    )
    return None if far_step is None else f"distance at least {decimal(far_step / _STEPS_PER_CM, 10)} cm"


def measure_again_clause(emissions: Iterable[Emission], drop_db: float) -> str:
    """Return a warning to end a remedy with, if the drop takes a tune-up maximum below its measured power."""
    if any(drop_db > emission.power.above_measured_db + SLACK_DB for emission in emissions):
        return "; that is below the measured power, so measure again"
    return ""


def _what_to_type(emission: Emission, drop_db: float) -> str:
    """Return the end of a power remedy, which says what to write and where, in the firmware or beside the power."""
    power = emission.power
    if power.firmware:
        remedy = power.firmware.remedy(power.stated_dbm - drop_db)
        return f": {remedy}" if remedy else ""
    if power.form == "field":
        return f", in the field strength at {power.at}"
    # Restated in dB, because a tolerance typed in watts would be a larger share of a lower power.
    tolerance_db = -rounded_down(-power.tolerance_db)
    stated_dbm = rounded_down(power.maximum_dbm - drop_db - tolerance_db)
    tolerance = f", with a tolerance of {fixed(tolerance_db)} dB" if tolerance_db else ""
    return f": write {fixed(stated_dbm)} dBm at {power.at}{tolerance}"


def _power_remedy(
    passes_after: PassesAfter, failing: Sequence[Emission], name_frequency: bool, guess_db: float
) -> str | None:
    """Describe the least drop in the power of the failing emissions that passes, or return None if no drop does."""
    if (drop_db := least_power_drop_db(passes_after, guess_db)) is None:
        return None
    if len(failing) > 1:
        places = listing(dict.fromkeys(str(emission.power.at) for emission in failing), _MOST_PLACES)
        where = f" on each of the {len(failing)} channels or rows that fail ({places})"
    else:
        where = (f" at {failing[0].span}" if name_frequency else "") + _what_to_type(failing[0], drop_db)
    return f"lower the power by {fixed(drop_db)} dB{where}{measure_again_clause(failing, drop_db)}"


def _gain_remedy(
    passes_after: PassesAfter, worst: Emission, conditions: Conditions, guess_db: float, granted_dbi: float
) -> str | None:
    """Describe the highest gain on each chain that passes, up to `granted_dbi`. Return None if no gain would."""
    if (gain := worst.added_gain) is None:
        return None

    def array_gain_db(emission: Emission) -> float:
        """Return how far the directional gain of the emission's chains is above that of one, if they are all alike."""
        chains = len(emission.gain.chains_dbi) if emission.gain else 1
        return directional_gain_dbi([0.0] * chains, conditions.correlated, conditions.min_streams)

    def passes(chain_dbi: float) -> bool:
        """Return whether the check passes with this gain on every chain."""
        return chain_dbi <= granted_dbi + SLACK_DB and passes_after(
            lambda emission: with_gain(emission, chain_dbi + array_gain_db(emission))
        )

    chain_dbi = highest_passing_db(passes, gain.directional_dbi - guess_db - array_gain_db(worst))
    if chain_dbi is None:
        return None
    remedy = f"gain at most {fixed(chain_dbi)} dBi"
    if (chains := len(gain.chains_dbi)) == 1:
        return remedy
    directional_dbi = rounded_down(chain_dbi + array_gain_db(worst))
    return f"{remedy} on each of the {chains} chains ({fixed(directional_dbi)} dBi directional)"


def all_pass_after(passes: Callable[[Emission], bool], worst: Emission, emissions: Sequence[Emission]) -> PassesAfter:
    """Return a test of whether every emission passes after an adjustment. It tries the worst first, to fail early."""
    worst_first = [worst, *(other for other in emissions if other is not worst)]
    return lambda adjust: all(passes(adjust(emission)) for emission in worst_first)


def for_combination(
    passes: Callable[[Emission], bool],
    worst: Emission,
    emissions: Sequence[Emission],
    conditions: Conditions,
    excess: float,
    *,
    by_distance: bool,
    grant: AppliedGrant | None = None,
) -> list[str]:
    """Return the remedies for a failing check of one combination. Each makes all of its emissions pass.

    `excess` is the worst emission's ratio over the highest ratio that passes. It only speeds up the search.
    """

    def passes_at_power(emission: Emission) -> bool:
        """Return whether an emission passes, with a power that the grant allows."""
        return passes(emission) and (grant is None or grant.allows_power(emission))

    excess_db, passes_after = decibels(excess), all_pass_after(passes_at_power, worst, emissions)
    failing = [emission for emission in emissions if not passes_at_power(emission)]
    granted_dbi = min(map(grant.highest_chain_dbi, emissions)) if grant else math.inf
    remedies = [
        _power_remedy(passes_after, failing, len(emissions) > 1, excess_db),
        _gain_remedy(passes_after, worst, conditions, excess_db, granted_dbi),
    ]
    if by_distance:
        closest_cm = min(emission.distance_cm for emission in emissions)
        guess_cm = worst.distance_cm * math.sqrt(excess) if worst.distance_cm >= MOBILE_CM else MOBILE_CM
        granted_cm = (grant.grant.distance_cm or 0.0) if grant else 0.0
        remedies.append(distance_remedy(all_pass_after(passes, worst, emissions), closest_cm, guess_cm, granted_cm))
    return [remedy for remedy in remedies if remedy]


def choices(remedies: Sequence[str]) -> list[str]:
    """Return the lines that list some remedies under their heading."""
    return ["To pass, do one of these:", *(f"  - {remedy}" for remedy in remedies)]


def paragraph(remedies: Sequence[str]) -> list[str]:
    """Return the last paragraph of a failure: a blank line and the remedies, or nothing if there are none."""
    return ["", *choices(remedies)] if remedies else []
