"""The exhibit's table of grants, which sets each term beside the device's own figure."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pytest_rfmpe.checks.arithmetic.applied_grants import AppliedGrant, grant_of
from pytest_rfmpe.checks.grant import Tightest, tightest
from pytest_rfmpe.checks.grant_alone import Neighbourhood
from pytest_rfmpe.core.spans import Span, joined
from pytest_rfmpe.core.text import decimal, fixed, listing
from pytest_rfmpe.model.combinations import Emission
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.model.grants import MEASURE_NAMES, Grant
from pytest_rfmpe.model.results import Result, check_name


class TermBeside(NamedTuple):
    """One term of a grant in words: its name, what is granted, and what the device has."""

    term: str
    granted: str
    present: str


class GrantRow(NamedTuple):
    """One grant check with its terms."""

    result: Result
    subject: str
    grant_id: str
    terms: Sequence[TermBeside]


def _frequency_term(grant: Grant, emissions: Sequence[Emission]) -> TermBeside:
    """Set the lines that touch a combination's range beside that range."""
    lows_mhz, highs_mhz = zip(*(emission.span for emission in emissions), strict=True)
    whole = Span(min(lows_mhz), max(highs_mhz))
    lines = joined(line.span for line in grant.outputs if line.span.touches(whole))
    return TermBeside("Frequency", listing(map(str, lines)) or "no line", str(whole))


def _power_and_gain_terms(grant: Grant, least: Tightest) -> Iterator[TermBeside]:
    """Yield the power and the gain that leave the least room, where the grant limits them."""
    if least.power:
        power = least.power[1]
        compared = f"{fixed(power.granted.stated_dbm - power.room_db)} dBm {MEASURE_NAMES[power.granted.key]}"
        yield TermBeside("Power", str(power.granted), compared if math.isfinite(power.room_db) else "not known")
    if least.gain:
        gain = least.gain[1]
        yield TermBeside(
            "Gain net of loss" if grant.with_loss else "Gain",
            f"{fixed(gain.limit.gain_dbi)} dBi" if gain.limit else "none for this band",
            "not known" if gain.peak_dbi is None else f"{fixed(gain.peak_dbi - gain.loss_db)} dBi",
        )


def _combination_terms(applied: AppliedGrant, emissions: Sequence[Emission]) -> Iterator[TermBeside]:
    """Yield each term that a grant has for one combination."""
    grant = applied.grant
    if grant.outputs:
        yield _frequency_term(grant, emissions)
    yield from _power_and_gain_terms(grant, tightest(applied, emissions))
    if grant.distance_cm is not None:
        closest_cm = min(emission.distance_cm for emission in emissions)
        yield TermBeside("Distance", f"at least {decimal(grant.distance_cm)} cm", f"{decimal(closest_cm)} cm")


def _alone_row(result: Result, radio: str, neighbourhood: Neighbourhood) -> GrantRow:
    """Return the row of a radio's `alone` check."""
    grants, neighbours = neighbourhood.radios()[radio], neighbourhood.neighbours(radio)
    present = listing(dict.fromkeys(neighbour.band.radio for neighbour in neighbours)) or "none"
    if evaluations := listing(dict.fromkeys(filter(None, (neighbour.evaluation for neighbour in neighbours)))):
        present += f"; evaluated in {evaluations}"
    term = TermBeside("Other transmitters", "none, unless the host is evaluated", present)
    return GrantRow(result, radio, listing(dict.fromkeys(grant.id for grant in grants)), [term])


def grant_rows(device: Device, rule: str, results: Sequence[Result]) -> list[GrantRow]:
    """Return a row for each of a device's grant checks under one rule set."""
    if not results:
        return []
    by_name, neighbourhood = (
        {combination.name: combination for combination in device.combinations},
        Neighbourhood(device, rule),
    )
    rows = []
    for result in results:
        subject = check_name(result).removeprefix("grant[").removesuffix("]")
        if (combination := by_name.get(subject)) and (applied := grant_of(combination, rule)):
            terms = list(_combination_terms(applied, combination.emissions)) or [TermBeside("-", "no terms", "-")]
            rows.append(GrantRow(result, subject, applied.grant.id, terms))
        else:
            rows.append(_alone_row(result, subject, neighbourhood))
    return rows
