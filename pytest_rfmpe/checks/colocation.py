"""The colocation check: the sum of the ratios of transmitters that are on air together.

The sum of each member's worst ratio is the worst of all their combinations, so those are never listed one by one.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import chain
from operator import attrgetter
from typing import NamedTuple

from pytest_rfmpe.checks.arithmetic.margins import MarginPolicy, finite_or_none
from pytest_rfmpe.checks.arithmetic.rating import Rater
from pytest_rfmpe.checks.arithmetic.shares import Share, Shares, as_summed, needs_general_limits, total_ratio, worst_of
from pytest_rfmpe.checks.colocation_failure import SumFailure
from pytest_rfmpe.core.physics import margin_db
from pytest_rfmpe.core.text import decimal
from pytest_rfmpe.model.device import Band, Device, Group, Member
from pytest_rfmpe.model.results import Result

GENERAL_NOTE = (
    "A member of this sum counts by an exemption, so all its terms are against the general limits, even for workers "
    "(47 CFR 1.1307(b)(3)(ii)(B))."
)

_RATIO, _TERM, _MIN_DISTANCE_CM2 = attrgetter("ratio"), attrgetter("term"), attrgetter("min_distance_cm2")

# What pytest's options can select a sum by: each of its radios, with the band if the member has only one.
_Selectors = tuple[tuple[str, str | None], ...]


class _Sum(NamedTuple):
    """One sum to check: a group, with a share for each of its members."""

    name: str
    group: Group
    members: list[Share]
    selectors: _Selectors


def _selectors(share: Share) -> _Selectors:
    """Return the selectors of one member of a sum."""
    return share.bands if len(share.bands) == 1 else tuple((radio, None) for radio in share.radios)


class Sums:
    """The sums of one device under one rule set."""

    def __init__(self, device: Device, policy: MarginPolicy, shares: Shares) -> None:
        """Take each band's share from `shares`, which must have all the device's combinations by now."""
        self._device = device
        self._policy = policy
        self._shares = shares
        self._share_by_band = shares.by_band()

    def results(self) -> Iterator[Result]:
        """Yield the result of each sum."""
        return map(self._check, self._distinct_sums())

    def budgets(self) -> dict[Band, dict[Rater, float]]:
        """Return, for each band that is in a sum, the highest ratio that it can have while all its sums stay within 1.

        Some sums of a band may use the workers' limits and others the general ones, so there is a budget for each
        rater. A sum that passes because its members total under 1 mW sets no budget.
        """
        budgets: dict[Band, dict[Rater, float]] = {}
        for total in self._distinct_sums():
            members, rater = as_summed(total.members), self._shares.rater_for(total.members)
            is_under_1_mw = math.isfinite(self._shares.one_mw_ratio(members))
            for share in (share for share in members if len(share.bands) == 1):
                budget_by_rater = budgets.setdefault(share.bands[0], {})
                if not is_under_1_mw:
                    budget = 1 - total_ratio(other for other in members if other is not share)
                    budget_by_rater[rater] = min(budget, budget_by_rater.get(rater, math.inf))
        return budgets

    def _distinct_sums(self) -> Iterator[_Sum]:
        """Yield the sums of every group. A sum that two groups have in common belongs to the first."""
        names: set[str] = set()
        for total in chain.from_iterable(map(self._sums_of_group, self._device.groups)):
            if total.name not in names:
                names.add(total.name)
                yield total

    def _band_shares(self, member: Member) -> list[Share]:
        """Return the shares of those of a member's bands that are used under this rule set."""
        return [self._share_by_band[band] for band in member.bands if band in self._share_by_band]

    def _sums_of_group(self, group: Group) -> Iterator[_Sum]:
        """Yield the sum of a whole group, and then one for each band of each member that has several.

        For `[cell, wifi]` that is `cell+wifi`, then `cell:b13+wifi`, `cell:b2+wifi` and so on.
        """
        on_air = [(member, shares) for member in group.members if (shares := self._band_shares(member))]
        if len(on_air) < 2:
            return
        labels = [member.label for member, _ in on_air]
        worst = [worst_of(shares) for _, shares in on_air]
        selectors = list(map(_selectors, worst))
        yield _Sum("+".join(labels), group, worst, tuple(chain(*selectors)))
        for index, (member, shares) in enumerate(on_air):
            if len(member.bands) < 2:
                continue
            before, after = slice(index), slice(index + 1, None)
            other_selectors = tuple(chain(*selectors[before], *selectors[after]))
            for share in shares:
                name = "+".join([*labels[before], str(share.bands[0]), *labels[after]])
                yield _Sum(name, group, [*worst[before], share, *worst[after]], other_selectors + share.bands)

    def _ratio_and_notes(self, members: Sequence[Share]) -> tuple[float, tuple[str, ...]]:
        """Return a sum's ratio and its notes. The ratio is the members' total power in mW, if that rule does better."""
        summed = as_summed(members)
        ratio, notes = total_ratio(summed), self._policy.notes
        if needs_general_limits(members):
            notes += (GENERAL_NOTE,)
        if (total_mw := self._shares.one_mw_ratio(summed)) < ratio:
            note = (
                f"The members total {decimal(total_mw, 4)} mW, under 1 mW, and that total is the ratio "
                "(47 CFR 1.1307(b)(3)(ii)(A))."
            )
            return total_mw, (*notes, note)
        return ratio, notes

    def _check(self, total: _Sum) -> Result:
        """Check one sum. Its terms are listed from the largest down."""
        policy, rule, place = self._policy, self._shares.rater.rule_set.name, total.group.at
        ratio, notes = self._ratio_and_notes(total.members)
        largest_first = sorted(as_summed(total.members), key=_RATIO, reverse=True)
        min_distance_cm = math.sqrt(math.fsum(map(_MIN_DISTANCE_CM2, largest_first)))
        passed, has_ratio = ratio <= policy.highest_ratio, math.isfinite(ratio)
        return Result(
            id=f"{self._device.manifest}::{rule}::colocation[{total.name}]",
            device=self._device.name,
            rule=rule,
            kind="colocation",
            outcome="passed" if passed else "failed",
            file=place.file,
            line=place.line,
            margin_db=finite_or_none(margin_db(ratio)),
            ratio=finite_or_none(ratio),
            method="sum" if has_ratio else "none",
            value=finite_or_none(ratio),
            limit=1.0 if has_ratio else None,
            min_distance_cm=finite_or_none(min_distance_cm),
            terms=tuple(map(_TERM, largest_first)),
            notes=notes,
            warning=policy.warning(ratio) if passed else None,
            message=""
            if passed
            else SumFailure(self._shares, policy, total.members, ratio, min_distance_cm).message(place),
            members=total.selectors,
        )
