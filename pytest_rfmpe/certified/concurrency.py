"""Finds bands that can now be on air together in a way that no certified group allowed."""

from collections.abc import Sequence

from pytest_rfmpe.certified.record import Record
from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.model.device import Band, Device

# A group: for each of its members, the bands that the member can be on, one at a time.
Members = Sequence[Sequence[Band]]
# The index of a certified group that allows the bands chosen so far, and the indices of the members that they use up.
_Candidate = tuple[int, frozenset[int]]

# Covering by several groups at once is a hard problem in general. Past this many steps, the check fails.
_MAX_STEPS = 200_000


class TooManySteps(Exception):
    """The search gave up."""


class CertifiedGroups:
    """Searches the choices of one band for each member, for a choice that no certified group allows."""

    def __init__(self, groups: Sequence[Members]) -> None:
        self._member_of = [{band: index for index, member in enumerate(group) for band in member} for group in groups]
        self._every_group = frozenset((index, frozenset[int]()) for index in range(len(groups)))
        self._steps = 0

    def uncertified_bands(self, members: Members) -> list[Band] | None:
        """Return bands from different members that no certified group has in different members, or None."""
        if len(members) < 2:
            return None
        pending: list[tuple[list[Band], frozenset[_Candidate]]] = [([], self._every_group)]
        visited = set()
        while pending:
            chosen, candidates = pending.pop()
            rest = members[len(chosen) :]
            if not candidates:
                return self._fewest([*chosen, *(member[0] for member in rest)])
            if (len(chosen), candidates) in visited or any(
                self._allows_all(candidate, rest) for candidate in candidates
            ):
                continue
            visited.add((len(chosen), candidates))
            pending += [([*chosen, band], self._allowing(candidates, band)) for band in reversed(rest[0])]
            self._steps += len(rest[0])
            if self._steps > _MAX_STEPS:
                raise TooManySteps
        return None

    def _allowing(self, candidates: frozenset[_Candidate], band: Band) -> frozenset[_Candidate]:
        """Return the candidates that have an unused member for one more band, with that member marked as used."""
        members = ((group, used, self._member_of[group].get(band)) for group, used in candidates)
        return frozenset(
            (group, used | {member}) for group, used, member in members if member is not None and member not in used
        )

    def _allows_all(self, candidate: _Candidate, members: Members) -> bool:
        """Return whether one certified group has room for every choice from these members."""
        member_of, used = self._member_of[candidate[0]], set[int | None](candidate[1])
        for member in members:
            needed = {member_of.get(band) for band in member}
            if None in needed or not used.isdisjoint(needed):
                return False
            used |= needed
        return True

    def _fewest(self, bands: list[Band]) -> list[Band]:
        """Return uncertified bands without those that are not needed to make them so."""
        for band in reversed(bands):
            fewer = [[other] for other in bands if other != band]
            if len(fewer) > 1 and not any(self._allows_all(group, fewer) for group in self._every_group):
                bands = [other for other in bands if other != band]
        return bands


def _bands_by_market(device: Device) -> list[frozenset[Band]]:
    """Return the bands that each rule set enables. Bands that no market has together are never on air together."""
    markets = (
        frozenset(
            Band(combination.radio, combination.band)
            for combination in device.combinations
            if rule in combination.conditions.rules
        )
        for rule in device.rules
    )
    return list(dict.fromkeys(markets))


def new_concurrency(device: Device, record: Record) -> tuple[Location, str] | None:
    """Return the first group that allows more than the certified ones, as its place and a sentence, or None."""
    certified = CertifiedGroups([[member.bands for member in group.members] for group in record.groups])
    markets = _bands_by_market(device)
    for group in device.groups:
        for enabled in markets:
            members = [[band for band in member.bands if band in enabled] for member in group.members]
            try:
                bands = certified.uncertified_bands(list(filter(None, members)))
            except TooManySteps:
                reason = "the groups differ from the certified ones in too many ways to show that they allow no more"
                return group.at, reason
            if bands:
                return (
                    group.at,
                    f"{' + '.join(map(str, bands))} can be on air together, which no certified group allows",
                )
    return None
