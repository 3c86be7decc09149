"""The check of a grant's `alone` term: whether its radio is on air with a transmitter that the grant does not cover."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pytest_rfmpe.checks.arithmetic import remedies
from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.core.text import clip, listing, quote
from pytest_rfmpe.model.combinations import Combination
from pytest_rfmpe.model.device import Band, Device, Group
from pytest_rfmpe.model.grants import Grant
from pytest_rfmpe.model.results import Result

_MOST_LISTED = 20


class Neighbour(NamedTuple):
    """A transmitter that is on air with a radio whose grant says `alone`, and that has another id or none."""

    # The grant that says `alone`.
    grant: Grant
    band: Band
    other_id: str | None
    # The line that puts the two on air together, and the name of their sum.
    at: Location
    sum_name: str
    # The host's evaluation that covers the two, if there is one.
    evaluation: str | None

    def __str__(self) -> str:
        """Return the line that puts the neighbour on air, with its band and its id."""
        has = f"the id {clip(self.other_id)}" if self.other_id else "no grant"
        return f"{self.at}: on air with {self.band}, which has {has}"


class Neighbourhood:
    """The bands of a device under one rule set, with their grants and the groups that they are in."""

    def __init__(self, device: Device, rule: str) -> None:
        """Keep, for each band, one combination for each grant in it, and one for having none."""
        self._device = device
        self._rule = rule
        self._by_band: dict[Band, dict[int, Combination]] = {}
        for combination in (candidate for candidate in device.combinations if rule in candidate.conditions.rules):
            by_grant = self._by_band.setdefault(Band(combination.radio, combination.band), {})
            by_grant.setdefault(id(self._grant(combination)), combination)

    def _grant(self, combination: Combination) -> Grant | None:
        """Return a combination's grant under this rule set."""
        return combination.conditions.grants.get(self._rule)

    def _combinations(self, bands: Sequence[Band]) -> list[Combination]:
        """Return the combinations that stand for some bands. A band that this rule set does not enable has none."""
        return [combination for band in bands for combination in self._by_band.get(band, {}).values()]

    def _alone_grants(self, bands: Sequence[Band]) -> dict[str, list[Grant]]:
        """Return the grants that say `alone` in some bands, each once, by radio."""
        by_radio: dict[str, dict[int, Grant]] = {}
        for combination in self._combinations(bands):
            if (grant := self._grant(combination)) and grant.alone:
                by_radio.setdefault(combination.radio, {})[id(grant)] = grant
        return {radio: list(grants.values()) for radio, grants in by_radio.items()}

    def _evaluation(self, grant: Grant, other_radio: str) -> str | None:
        """Return a grant's `evaluated`, unless it is inherited from a base that does not have the other radio."""
        if not grant.evaluated:
            return None
        known_radios = self._device.radios_by_base.get(grant.places["evaluated"].file)
        return grant.evaluated if known_radios is None or other_radio in known_radios else None

    def _neighbours_in(self, group: Group, radio: str) -> Iterator[Neighbour]:
        """Yield the neighbours that a radio has in one group."""
        members = [member for member in group.members if self._combinations(member.bands)]
        sum_name = "+".join(member.label for member in members)
        for member in members:
            for grant in self._alone_grants(member.bands).get(radio, ()):
                other_bands = [band for other in members if other is not member for band in other.bands]
                for other in self._combinations(other_bands):
                    other_id = other_grant.id if (other_grant := self._grant(other)) else None
                    if other_id is None or not grant.has_id(other_id):
                        # Without `simultaneous`, declaring the other radio is what puts it on air.
                        at = group.at if "simultaneous" in self._device.places else other.emissions[0].power.at
                        evaluation = self._evaluation(grant, other.radio)
                        yield Neighbour(grant, Band(other.radio, other.band), other_id, at, sum_name, evaluation)

    def radios(self) -> dict[str, list[Grant]]:
        """Return the radios that have a grant which says `alone`, each with those grants."""
        return self._alone_grants(list(self._by_band))

    def neighbours(self, radio: str) -> list[Neighbour]:
        """Return the transmitters with another id, or none, that can be on air with a radio."""
        return [neighbour for group in self._device.groups for neighbour in self._neighbours_in(group, radio)]


def _radio_names(neighbours: Sequence[Neighbour]) -> str:
    """List the radios of some neighbours, each once."""
    return listing(dict.fromkeys(neighbour.band.radio for neighbour in neighbours))


def _failure_message(rule: str, radio: str, neighbours: Sequence[Neighbour]) -> str:
    """Explain that the host needs an evaluation of its own, and name the sums that are the calculation for it."""
    grant = neighbours[0].grant
    details = dict.fromkeys(f"  {neighbour}" for neighbour in neighbours)
    sums = dict.fromkeys(f"{rule}::colocation[{neighbour.sum_name}]" for neighbour in neighbours)
    inherited = (
        [f"  {at}: this evaluation is a base's, not the host's own"] if (at := grant.places.get("evaluated")) else []
    )
    advice = [
        "have the host evaluated, then name the report in the host's own manifest, among the terms of the grant: "
        "'evaluated: report 24-117'",
        f"make the firmware keep {radio} from sending with the others, and say so under 'simultaneous'",
    ]
    lines = [
        f"Outside the grant {clip(grant.id)}, by its 'alone': {radio} is on air with {_radio_names(neighbours)}",
        "",
        *list(details)[:_MOST_LISTED],
        f"  {grant.places['alone']}: the grant allows no other transmitter",
        *inherited,
        "",
        "The host needs an evaluation of its own (KDB 996369).",
        f"The sum of ratios is the calculation for it: {listing(sums)}",
        *remedies.paragraph(advice),
    ]
    return "\n".join(lines)


def _evaluation_notes(radio: str, neighbours: Sequence[Neighbour]) -> tuple[str, ...]:
    """Return a note for each evaluation that lets the radio be on air with others, which says what it must cover."""
    by_evaluation: dict[str, list[Neighbour]] = {}
    for neighbour in neighbours:
        if neighbour.evaluation:
            by_evaluation.setdefault(neighbour.evaluation, []).append(neighbour)
    return tuple(
        f"The host's evaluation {quote(evaluation)} is taken to cover {radio} on air with {_radio_names(covered)}."
        for evaluation, covered in by_evaluation.items()
    )


def results(device: Device, rule: str) -> Iterator[Result]:
    """Yield a check for each radio whose grant under a rule set says `alone`."""
    neighbourhood = Neighbourhood(device, rule)
    for radio, grants in neighbourhood.radios().items():
        neighbours = neighbourhood.neighbours(radio)
        forbidden = [neighbour for neighbour in neighbours if not neighbour.evaluation]
        at = forbidden[0].at if forbidden else grants[0].places["alone"]
        yield Result(
            id=f"{device.manifest}::{rule}::grant[{radio}]",
            device=device.name,
            rule=rule,
            kind="grant",
            radio=radio,
            outcome="failed" if forbidden else "passed",
            file=at.file,
            line=at.line,
            method="grant",
            notes=_evaluation_notes(radio, neighbours),
            message=_failure_message(rule, radio, forbidden) if forbidden else "",
        )
