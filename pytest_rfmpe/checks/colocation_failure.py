"""Explains why a sum fails, and finds the remedies that make it pass."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pytest_rfmpe.checks.arithmetic import remedies
from pytest_rfmpe.checks.arithmetic.margins import MarginPolicy
from pytest_rfmpe.checks.arithmetic.shares import Share, Shares, as_summed, needs_general_limits, total_ratio
from pytest_rfmpe.checks.arithmetic.timing import duty_working, interval_remedy
from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.core.physics import decibels
from pytest_rfmpe.core.text import fixed, rounded_down
from pytest_rfmpe.rules.ruleset import MOBILE_CM

# Only so many of the largest members get a remedy of their own.
_MOST_SINGLE_REMEDIES = 3


def _member_name(member: Share) -> str:
    """Return a member's one band, or else its radios."""
    return str(member.bands[0]) if len(member.bands) == 1 else "/".join(member.radios)


@dataclass(frozen=True)
class SumFailure:
    """A sum that has failed: the shares of its members, its ratio, and the distance at which that ratio would be 1."""

    shares: Shares
    policy: MarginPolicy
    members: Sequence[Share]
    ratio: float
    min_distance_cm: float

    def message(self, group_place: Location) -> str:
        """Return the text of the failure: the headline, each member's term, and the remedies."""
        largest_first = sorted(as_summed(self.members), key=lambda share: -share.ratio)
        lines = [
            self._headline(largest_first),
            "",
            f"On air together ({group_place}), each at its worst:",
            *self._term_lines(largest_first),
            *self._total_lines(largest_first),
            *self.policy.requirement_lines(),
            *remedies.paragraph(self._remedies()),
        ]
        return "\n".join(lines)

    def _headline(self, largest_first: Sequence[Share]) -> str:
        """Return the first line, which says whether a limit is exceeded, a lab is needed, or a term is missing."""
        if math.isinf(self.ratio):
            return f"The sum cannot be made: {largest_first[0].term}"
        has_exemption = any(share.term.method not in ("mpe", "sar") for share in largest_first)
        meaning = "Not exempt together, so a SAR evaluation is needed" if has_exemption else "Over the limit together"
        return self.policy.headline(meaning, "the sum of ratios against 1", self.ratio)

    @staticmethod
    def _term_lines(summed: Sequence[Share]) -> list[str]:
        """Return a line for each member, with its ratio, its worst combination, its method and its power's place."""
        width = max(len(share.term.combination) for share in summed)
        lines = []
        for share in summed:
            term = share.term
            ratio = "no ratio" if term.ratio is None else f"{term.ratio:8.4f}"
            lines.append(f"  {ratio}  {term.combination:<{width}}  {term.method}  {share.emission.power.at}")
            if share.emission.timing:
                lines += [f"{'':12}{line}" for line in duty_working(share.emission.timing)]
        return lines

    def _total_lines(self, summed: Sequence[Share]) -> list[str]:
        """Return the line that adds up the terms, or else the reason for each term that is missing."""
        if unrated := [share for share in summed if share.term.ratio is None]:
            return ["", *(f"  {share.term.combination} {self._why_no_term(share)}" for share in unrated)]
        limit = "its own general limit" if needs_general_limits(self.members) else "its own limit"
        return [f"  {total_ratio(summed):8.4f}  in all, each against {limit}: {self.shares.rater.rule_set.citation}"]

    def _why_no_term(self, share: Share) -> str:
        """Say why a member has no ratio, in words that follow its name in a sentence."""
        _, emission, conditions = self.shares.possible_worst(share.bands)[0]
        rating = self.shares.rater.rate(emission, conditions)
        reasons = "; ".join(f"{tried.method} {tried.explanation}" for tried in rating.tried if not tried.applies)
        if rating.finding.applies:
            return (
                "has only the 1 mW exemption, which gives no term in a sum unless all members total under 1 mW, "
                f"so a SAR evaluation is needed: {reasons}"
            )
        portable = " under 20 cm, so it needs a SAR evaluation" if emission.distance_cm < MOBILE_CM else ""
        return f"has no method that applies{portable}: {reasons or 'the rule set has no portable routes'}"

    def _remedies(self) -> list[str]:
        """Return the remedies: less power for every member, less from one of the largest alone, or more distance."""
        highest_ratio, summed = self.policy.highest_ratio, as_summed(self.members)
        advice = [self._power_remedy(self.members, decibels(self.ratio / highest_ratio))]
        largest_first = sorted(zip(self.members, summed, strict=True), key=lambda pair: -pair[1].ratio)
        for member, summed_share in largest_first[:_MOST_SINGLE_REMEDIES]:
            budget = highest_ratio - total_ratio(other for other in summed if other is not summed_share)
            if budget > 0:
                advice.append(self._power_remedy([member], decibels(summed_share.ratio / budget)))
                advice.append(self._interval_remedy(member))
        advice.append(self._distance_remedy())
        return [remedy for remedy in advice if remedy]

    def _test_of_adjusting(self, adjusted: Sequence[Share]) -> remedies.PassesAfter:
        """Return a test of whether the sum passes after an adjustment to some of its members."""
        unchanged = [share for share in self.members if not any(share is other for other in adjusted)]

        def passes_after(adjust: remedies.Adjustment) -> bool:
            """Return whether the sum passes, by its ratios or by totalling under 1 mW."""
            summed = as_summed([*unchanged, *(self.shares.adjusted(share, adjust) for share in adjusted)])
            return min(total_ratio(summed), self.shares.one_mw_ratio(summed)) <= self.policy.highest_ratio

        return passes_after

    def _power_remedy(self, lowered: Sequence[Share], guess_db: float) -> str | None:
        """Describe the least drop in the power of one member, or of all, that passes. Return None if no drop does."""
        drop_db = remedies.least_power_drop_db(self._test_of_adjusting(lowered), guess_db)
        if drop_db is None:
            return None
        bands = [band for share in lowered for band in share.bands]
        drop_db = max(drop_db, *(-rounded_down(-self.shares.grant_bounds(band).drop_db) for band in bands))
        whose = "every member" if len(lowered) > 1 else _member_name(lowered[0])
        measure_again = remedies.measure_again_clause(map(self.shares.closest_to_measured, bands), drop_db)
        return f"lower the power by {fixed(drop_db)} dB in all modes of {whose}{measure_again}"

    def _interval_remedy(self, member: Share) -> str | None:
        """Describe the least interval between one member's bursts that passes, if its duty follows from bursts."""
        if not member.emission.timing:
            return None
        whose = f" in all timed modes of {_member_name(member)}"
        return interval_remedy(self._test_of_adjusting([member]), member.emission, whose)

    def _distance_remedy(self) -> str | None:
        """Describe the least distance for every member that passes, or return None if no distance does."""
        closest_cm = min(
            rated.emission.distance_cm for share in self.members for rated in self.shares.possible_worst(share.bands)
        )
        is_far_field = math.isfinite(self.min_distance_cm)
        guess_cm = self.min_distance_cm / math.sqrt(self.policy.highest_ratio) if is_far_field else MOBILE_CM
        granted_cm = max(self.shares.grant_bounds(band).distance_cm for share in self.members for band in share.bands)
        remedy = remedies.distance_remedy(self._test_of_adjusting(self.members), closest_cm, guess_cm, granted_cm)
        return f"{remedy} for every member" if remedy else None
