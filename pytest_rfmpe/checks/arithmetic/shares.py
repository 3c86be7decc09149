"""Works out the share of each band: the worst that it can add to a sum under one rule set."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

from pytest_rfmpe.checks.arithmetic.applied_grants import grant_of
from pytest_rfmpe.checks.arithmetic.rating import Rater, Rating
from pytest_rfmpe.checks.arithmetic.remedies import Adjustment
from pytest_rfmpe.core.physics import SLACK, linear
from pytest_rfmpe.model.combinations import Combination, Emission
from pytest_rfmpe.model.conditions import Conditions
from pytest_rfmpe.model.device import Band
from pytest_rfmpe.model.results import Term
from pytest_rfmpe.rules.fcc import ONE_MW_METHOD, ONE_MW_SPAN
from pytest_rfmpe.rules.ruleset import MOBILE_CM, Finding

_RATIO, _IS_PORTABLE = attrgetter("ratio"), attrgetter("portable")


class Share(NamedTuple):
    """The worst that a band, or a member over all its bands, can add to a sum. An unknown figure is infinite."""

    # The highest ratio, with its line in a report and its emission.
    ratio: float
    term: Term
    emission: Emission
    # The square of the far-field distance at which the ratio is 1. These squares add up, as ratios do.
    min_distance_cm2: float
    # The highest time-averaged conducted power, for the FCC's rule on members that total under 1 mW.
    conducted_mw: float
    # Whether any emission is closer than 20 cm.
    portable: bool
    bands: tuple[Band, ...]
    # The last two are set only for workers, under a rule set that takes their limits away from a sum with an exemption.
    has_exempt_term: bool = False
    at_general_limits: "Share | None" = None

    @property
    def radios(self) -> list[str]:
        """Return the radios that the share's bands belong to, each once."""
        return list(dict.fromkeys(band.radio for band in self.bands))


class RatedEmission(NamedTuple):
    """An emission with its conditions, and the ratio that it adds to a sum."""

    ratio: float
    emission: Emission
    conditions: Conditions


class GrantBounds(NamedTuple):
    """What the grants of a band ask of any remedy: the least drop in power, and the least distance."""

    drop_db: float = 0.0
    distance_cm: float = 0.0


@dataclass(slots=True)
class _BandSoFar:
    """The figures of a band's Share, over the combinations that have been added so far."""

    combinations: list[Combination]
    worst_combination: Combination
    worst_emission: Emission
    worst_term: Finding
    min_distance_cm2: float = 0.0
    conducted_mw: float = 0.0
    portable: bool = False
    has_exempt_term: bool = False

    def add(self, combination: Combination, emission: Emission, term: Finding) -> None:
        """Take in one emission, keeping the highest of each figure."""
        if term.ratio > self.worst_term.ratio:
            self.worst_combination, self.worst_emission, self.worst_term = combination, emission, term
        if emission.distance_cm < MOBILE_CM:
            self.portable, self.min_distance_cm2 = True, math.inf
        elif (min_distance_cm2 := term.ratio * emission.distance_cm**2) > self.min_distance_cm2:
            self.min_distance_cm2 = min_distance_cm2
        conducted_mw = emission.average_conducted_mw
        if conducted_mw is None or not ONE_MW_SPAN.contains(emission.span):
            self.conducted_mw = math.inf
        elif conducted_mw > self.conducted_mw:
            self.conducted_mw = conducted_mw


def worst_of(shares: Sequence[Share]) -> Share:
    """Return the share of a member that is on air in one of these bands at a time: the highest of each figure."""
    if len(shares) == 1:
        return shares[0]
    worst = max(shares, key=_RATIO)
    at_general_limits = [share.at_general_limits for share in shares if share.at_general_limits]
    return worst._replace(
        min_distance_cm2=max(share.min_distance_cm2 for share in shares),
        conducted_mw=max(share.conducted_mw for share in shares),
        portable=any(share.portable for share in shares),
        bands=tuple(band for share in shares for band in share.bands),
        has_exempt_term=any(share.has_exempt_term for share in shares),
        at_general_limits=worst_of(at_general_limits) if at_general_limits else None,
    )


def needs_general_limits(members: Sequence[Share]) -> bool:
    """Return whether a sum for workers must use the general limits, because one of its terms is an exemption."""
    return members[0].at_general_limits is not None and any(share.has_exempt_term for share in members)


def as_summed(members: Sequence[Share]) -> Sequence[Share]:
    """Return the shares of a sum's members against the limits that the sum must use."""
    return [share.at_general_limits or share for share in members] if needs_general_limits(members) else members


def total_ratio(members: Iterable[Share]) -> float:
    """Return the sum of some shares' ratios."""
    return math.fsum(map(_RATIO, members))


class Shares:
    """Collects the rated combinations of a device under one rule set, and gives each band's share."""

    def __init__(self, rater: Rater) -> None:
        """Start with no bands. For workers, also keep shares against the general limits if a sum may need them."""
        self.rater = rater
        self._bands: dict[tuple[str, str], _BandSoFar] = {}
        portable = rater.rule_set.portable
        self._has_one_mw_rule = bool(portable and portable.has(ONE_MW_METHOD))
        self._exempt_methods = portable.general_tier_methods if portable and rater.tier != "general" else ()
        self._at_general_limits = Shares(Rater(rater.rule_set, "general")) if self._exempt_methods else None
        # Caches for remedies, since the many sums that a band is in all ask the same questions.
        self._adjusted: dict[tuple[tuple[Band, ...], Adjustment], Share] = {}
        self._grant_bounds: dict[Band, GrantBounds] = {}
        self._closest_to_measured: dict[Band, Emission] = {}
        self._possible_worst: dict[tuple[Band, ...], list[RatedEmission]] = {}

    def add(self, combination: Combination, ratings: Sequence[Rating]) -> None:
        """Add a combination to its band's share. `ratings` has one rating for each of its emissions."""
        key = (combination.radio, combination.band)
        if (band := self._bands.get(key)) is None:
            band = self._bands[key] = _BandSoFar([], combination, combination.emissions[0], ratings[0].term)
        band.combinations.append(combination)
        for emission, rating in zip(combination.emissions, ratings, strict=True):
            band.add(combination, emission, rating.term)
        if general := self._at_general_limits:
            band.has_exempt_term |= any(rating.term.method in self._exempt_methods for rating in ratings)
            general.add(combination, general.rater.rate_each(combination))

    def by_band(self) -> dict[Band, Share]:
        """Return the share of each band that has been added to."""
        general = self._at_general_limits.by_band() if self._at_general_limits else {}
        shares = {}
        for key, figures in self._bands.items():
            band, term = Band(*key), figures.worst_term
            shares[band] = Share(
                ratio=term.ratio,
                term=Term(figures.worst_combination.name, term.ratio if term.applies else None, term.method),
                emission=figures.worst_emission,
                min_distance_cm2=figures.min_distance_cm2,
                conducted_mw=figures.conducted_mw,
                portable=figures.portable,
                bands=(band,),
                has_exempt_term=figures.has_exempt_term,
                at_general_limits=general.get(band),
            )
        return shares

    def rater_for(self, members: Sequence[Share]) -> Rater:
        """Return the rater of the limits that a sum of these members must use."""
        general = self._at_general_limits
        return general.rater if general and needs_general_limits(members) else self.rater

    def one_mw_ratio(self, members: Sequence[Share]) -> float:
        """Return the members' total conducted power over 1 mW, which 47 CFR 1.1307(b)(3)(ii)(A) lets a sum pass by.

        Return infinity unless the rule set has that exemption, a member is portable and the total is under 1 mW.
        """
        if not (self._has_one_mw_rule and any(map(_IS_PORTABLE, members))):
            return math.inf
        total_mw = math.fsum(share.conducted_mw for share in members)
        return total_mw if total_mw < 1 - SLACK else math.inf

    def closest_to_measured(self, band: Band) -> Emission:
        """Return the band's emission whose tune-up maximum is closest to its measured power."""
        if band not in self._closest_to_measured:
            emissions = (
                emission for combination in self._bands[band].combinations for emission in combination.emissions
            )
            self._closest_to_measured[band] = min(emissions, key=lambda emission: emission.power.above_measured_db)
        return self._closest_to_measured[band]

    def grant_bounds(self, band: Band) -> GrantBounds:
        """Return the drop in power, and the distance, that bring all of a band's emissions within their grants."""
        if band not in self._grant_bounds:
            drop_db = distance_cm = 0.0
            for combination in self._bands[band].combinations:
                if applied := grant_of(combination, self.rater.rule_set.name):
                    drop_db = max(drop_db, -min(map(applied.power_room_db, combination.emissions)))
                    if not all(map(applied.allows_distance, combination.emissions)):
                        distance_cm = max(distance_cm, applied.grant.distance_cm or 0.0)
            self._grant_bounds[band] = GrantBounds(drop_db, distance_cm)
        return self._grant_bounds[band]

    def adjusted(self, share: Share, adjust: Adjustment) -> Share:
        """Return a share as it would be after a remedy. Only the figures that decide a verdict are updated."""
        if (share.bands, adjust) not in self._adjusted:
            emissions = [(adjust(emission), conditions) for _, emission, conditions in self.possible_worst(share.bands)]
            terms = [self.rater.rate(emission, conditions).term for emission, conditions in emissions]
            power_change_db = adjust(share.emission).peak_eirp_dbm - share.emission.peak_eirp_dbm
            general, general_share = self._at_general_limits, share.at_general_limits
            self._adjusted[share.bands, adjust] = share._replace(
                ratio=max(term.ratio for term in terms),
                conducted_mw=share.conducted_mw * linear(power_change_db),
                portable=any(emission.distance_cm < MOBILE_CM for emission, _ in emissions),
                has_exempt_term=any(term.method in self._exempt_methods for term in terms),
                at_general_limits=general.adjusted(general_share, adjust) if general and general_share else None,
            )
        return self._adjusted[share.bands, adjust]

    def possible_worst(self, bands: tuple[Band, ...]) -> list[RatedEmission]:
        """Return the emissions of some bands that could be the worst after a remedy, with today's worst first.

        In the far field a remedy keeps the order of the emissions at one distance and with one timing, so their worst
        stands for them all.
        """
        if bands not in self._possible_worst:
            worst_by_key: dict[object, RatedEmission] = {}
            for combination in (combination for band in bands for combination in self._bands[band].combinations):
                for emission in combination.emissions:
                    ratio = self.rater.rate(emission, combination.conditions).term.ratio
                    is_far = emission.distance_cm >= MOBILE_CM
                    key = (emission.distance_cm, id(emission.timing)) if is_far else id(emission)
                    if key not in worst_by_key or ratio > worst_by_key[key].ratio:
                        worst_by_key[key] = RatedEmission(ratio, emission, combination.conditions)
            self._possible_worst[bands] = sorted(worst_by_key.values(), key=_RATIO, reverse=True)
        return self._possible_worst[bands]
