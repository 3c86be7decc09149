"""Rates one emission under one rule set: finds the method that applies, and the ratio that it gives."""

import math
from operator import attrgetter
from typing import NamedTuple

from pytest_rfmpe.core.physics import decibels, density_mw_cm2, linear
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.model.combinations import Combination, Emission
from pytest_rfmpe.model.conditions import Conditions
from pytest_rfmpe.rules.fcc import ONE_MW_METHOD
from pytest_rfmpe.rules.limits import lowest_limit, table_range
from pytest_rfmpe.rules.routes import SAR_SPAN, lab_sar_decides
from pytest_rfmpe.rules.ruleset import MOBILE_CM, Finding, NotApplicable, Route, RuleSet, Tier, Transmitter

# The finding where no method applies. Its ratio is infinite, so it fails every check and every sum.
NO_METHOD = Finding("none", math.inf, math.nan, math.nan, None, math.nan, -math.inf, -math.inf)

_RATIO = attrgetter("ratio")


class Rating(NamedTuple):
    """What all the methods of a rule set make of one emission."""

    # The finding that decides the exposure check.
    finding: Finding
    # The finding that a sum adds. It is another one where the 1 mW exemption decides, which gives no term.
    term: Finding
    # The findings of every method that was tried, for a failure to list.
    tried: tuple[Finding, ...] = ()


def _not_applicable(method: str, span: Span, reason: str) -> Finding:
    """Return the finding of a method that does not apply to a band."""
    return NO_METHOD._replace(method=method, span=span, explanation=reason)


def _worse_part(lower: Rating, upper: Rating) -> Rating:
    """Join the ratings of two parts of a band. Both must pass, so the higher ratio and the smaller rooms count."""
    finding = max(lower.finding, upper.finding, key=_RATIO)._replace(
        power_room_db=min(lower.finding.power_room_db, upper.finding.power_room_db),
        gain_room_db=min(lower.finding.gain_room_db, upper.finding.gain_room_db),
    )
    return Rating(finding, max(lower.term, upper.term, key=_RATIO), lower.tried + upper.tried)


class Rater:
    """Rates emissions against one tier of one rule set."""

    def __init__(self, rule_set: RuleSet, tier: Tier) -> None:
        """Start with an empty cache of each band's lowest limit."""
        self.rule_set = rule_set
        self.tier = tier
        self._per_mw_cm2 = rule_set.per_mw_cm2
        self._lowest_limits: dict[Span, tuple[float, float] | None] = {}

    def rate_each(self, combination: Combination) -> list[Rating]:
        """Rate each emission of a combination, in order."""
        return [self.rate(emission, combination.conditions) for emission in combination.emissions]

    def rate(self, emission: Emission, conditions: Conditions) -> Rating:
        """Rate an emission by its far-field power density, or under 20 cm by the portable routes."""
        span, distance_cm = emission.span, emission.distance_cm
        eirp_mw = linear(emission.peak_eirp_dbm) * emission.duty
        if distance_cm < MOBILE_CM:
            return self._rate_portable(emission, conditions, eirp_mw)
        if span not in self._lowest_limits:
            self._lowest_limits[span] = lowest_limit(self.rule_set.table(self.tier), span)
        if (lowest := self._lowest_limits[span]) is None:
            table = self.rule_set.table(self.tier)
            reason = f"has {self.tier} limits for {table_range(table)} only" if table else f"has no {self.tier} limits"
            return Rating(NO_METHOD, NO_METHOD, (_not_applicable("mpe", span, reason),))
        limit, worst_mhz = lowest
        density = density_mw_cm2(eirp_mw, distance_cm) * self._per_mw_cm2
        if conditions.reflection != "none":
            density *= self.rule_set.reflection_factor(conditions.reflection, span)
        ratio = density / limit
        room_db = -decibels(ratio)
        finding = Finding("mpe", ratio, density, limit, self.rule_set.unit, worst_mhz, room_db, room_db)
        return Rating(finding, finding)

    def _rate_portable(self, emission: Emission, conditions: Conditions, eirp_mw: float) -> Rating:
        """Rate an emission that is closer than 20 cm. SAR ends at 6 GHz, so a band across it is rated in two parts."""
        transmitter = Transmitter(
            emission.span,
            emission.average_conducted_mw,
            eirp_mw,
            emission.distance_cm,
            self.tier,
            conditions.body,
            conditions.sar,
            conditions.exemptions.get(self.rule_set.name),
            conditions.reflection,
        )
        (low_mhz, high_mhz), edge_mhz = emission.span, SAR_SPAN.high_mhz
        if not low_mhz <= edge_mhz < high_mhz:
            return self._rate_by_best_route(transmitter)
        lower = transmitter._replace(span=Span(low_mhz, edge_mhz))
        upper = transmitter._replace(span=Span(math.nextafter(edge_mhz, math.inf), high_mhz))
        return _worse_part(self._rate_by_best_route(lower), self._rate_by_best_route(upper))

    def _try_route(self, route: Route, transmitter: Transmitter) -> Finding:
        """Return a route's finding, or one that says why the route does not apply."""
        try:
            return route.evaluate(self.rule_set, transmitter)._replace(span=transmitter.span)
        except NotApplicable as reason:
            return _not_applicable(route.method, transmitter.span, str(reason))

    def _rate_by_best_route(self, transmitter: Transmitter) -> Rating:
        """Try each route, and rate the transmitter by the one with the lowest ratio."""
        routes = self.rule_set.routes
        if lab_sar_decides(self.rule_set, transmitter):
            routes = tuple(route for route in routes if route.method == "sar")
        tried = tuple(self._try_route(route, transmitter) for route in routes)
        findings = [finding for finding in tried if finding.applies]
        if not findings:
            return Rating(NO_METHOD, NO_METHOD, tried)
        # Any one route is enough, so each room is the largest of any route, which need not have the lowest ratio now.
        best = min(findings, key=_RATIO)._replace(
            power_room_db=max(finding.power_room_db for finding in findings),
            gain_room_db=max(finding.gain_room_db for finding in findings),
        )
        # 47 CFR 1.1307(b)(3)(ii) gives the 1 mW exemption no term in a sum.
        terms = [finding for finding in findings if finding.method != ONE_MW_METHOD]
        return Rating(best, min(terms, key=_RATIO, default=NO_METHOD), tried)
