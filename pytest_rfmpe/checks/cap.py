"""The cap check: the power while transmitting against the tightest of `max_eirp`, `max_erp` and the named caps."""

import math
from collections.abc import Iterator
from functools import lru_cache

from pytest_rfmpe.checks.arithmetic import remedies
from pytest_rfmpe.checks.arithmetic.applied_caps import AppliedCap, tightest_cap
from pytest_rfmpe.checks.arithmetic.applied_grants import grant_of
from pytest_rfmpe.checks.arithmetic.margins import finite_or_none, value_against_limit
from pytest_rfmpe.checks.arithmetic.working import cap_input_lines, cap_working, default_note
from pytest_rfmpe.checks.cap_on_duty import with_duty_judged
from pytest_rfmpe.checks.grant import highest_gain_dbi
from pytest_rfmpe.core.physics import linear, margin_db
from pytest_rfmpe.core.spans import Span, joined
from pytest_rfmpe.core.text import fixed, listing, signed_db
from pytest_rfmpe.model.combinations import Combination, Emission
from pytest_rfmpe.model.conditions import Caps
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.model.results import Result
from pytest_rfmpe.rules import bands
from pytest_rfmpe.rules.caps import CAPS_ON_DUTY, NAMED_CAPS, NamedRow, caps_under, covers, rows_over

NOT_SUFFICIENT_NOTE = (
    "Passing a named cap is necessary, not sufficient: band edges, spurious emissions and measured density are "
    "not judged."
)
_DEFAULT_WIDTH_NOTE = (
    "The cap on density takes this emission as 20 MHz wide, which allows a narrower one too much. "
    "State its 'bandwidth', such as 2 MHz for Zigbee."
)
# A cap in mW is often quoted as the whole dBm that is up to this much above it.
_ROUNDED_UP_DB = 0.05
_NARROW_TECHNOLOGIES = ("bluetooth", "802.15.4", "lora")
_HIGHEST_NARROW_MHZ = 2500


def check(device: Device, rule: str, combination: Combination, caps: Caps) -> Result:
    """Check a combination against its caps under one rule set.

    The result has the figures of the emission with the least room. Its highest gain and its notes hold for them all.
    """
    worst, cap, max_gain_dbi = _worst_emission(combination, caps)
    applies, ratio = math.isfinite(cap.power_room_db), linear(-cap.power_room_db)
    power_room_db = cap.power_room_db
    if grant := grant_of(combination, rule):
        power_room_db = min(power_room_db, grant.power_room_db(worst))
        max_gain_dbi = min(max_gain_dbi, highest_gain_dbi(grant, combination.emissions))
    # A range may start below the row that decides, and a channel's centre may lie outside it.
    row_low_mhz = cap.source.row.span.low_mhz if cap.source else 0
    low_mhz = max(worst.span.low_mhz, min(row_low_mhz, worst.span.high_mhz))
    result = Result(
        id=f"{device.manifest}::{rule}::cap[{combination.name}]",
        device=device.name,
        rule=rule,
        kind="cap",
        radio=combination.radio,
        band=combination.band,
        mode=combination.mode,
        antenna=combination.antenna,
        outcome="passed" if cap.is_met else "failed",
        file=worst.power.at.file,
        line=worst.power.at.line,
        margin_db=finite_or_none(margin_db(ratio)),
        ratio=finite_or_none(ratio),
        method="cap" if applies else "none",
        value=finite_or_none(linear(cap.value_dbm)),
        limit=linear(cap.limit_dbm) if applies else None,
        unit="mW" if applies else None,
        frequency_mhz=low_mhz if applies else None,
        power_dbm=worst.conducted_dbm,
        gain_dbi=worst.gain.directional_dbi if worst.gain else None,
        duty=worst.duty,
        eirp_dbm=worst.eirp_dbm,
        max_power_dbm=finite_or_none(worst.tune_up_dbm + power_room_db),
        max_gain_dbi=finite_or_none(max_gain_dbi),
        notes=_notes(rule, combination, caps),
        message="" if cap.is_met else "\n".join(_failure_lines(rule, combination, caps, worst, cap)),
        emission=worst,
        conditions=combination.conditions,
    )
    return result if CAPS_ON_DUTY.isdisjoint(caps.names) else with_duty_judged(result, combination, caps)


def _worst_emission(combination: Combination, caps: Caps) -> tuple[Emission, AppliedCap, float]:
    """Return the first emission with the least room, its tightest cap, and the highest gain that suits them all."""
    worst, worst_cap, max_gain_dbi = combination.emissions[0], None, math.inf
    for emission in combination.emissions:
        cap = tightest_cap(emission, caps)
        if worst_cap is None or cap.power_room_db < worst_cap.power_room_db:
            worst, worst_cap = emission, cap
        if gain := emission.added_gain:
            max_gain_dbi = min(max_gain_dbi, gain.directional_dbi + cap.gain_room_db)
    assert worst_cap
    return worst, worst_cap, max_gain_dbi


@lru_cache(maxsize=4096)
def _named_cap_notes(names: tuple[str, ...], span: Span, occupied: Span) -> tuple[str, ...]:
    """Return the notes on what some named caps leave unchecked in a range, or none if they do not cover it."""
    if not covers(names, span):
        return ()
    rows = [row for _, row in rows_over(names, occupied)]
    notes = [NOT_SUFFICIENT_NOTE, *(row.note for row in rows if row.note)]
    if gaps := span.gaps([row.span for row in rows]):
        notes.append(f"{span} is taken to skip {listing(map(str, gaps))}, where its caps have no row.")
    return tuple(notes)


@lru_cache(maxsize=4096)
def _caps_density_of_narrow_radios(names: tuple[str, ...], span: Span) -> bool:
    """Return whether some named caps limit the density in a range in which narrow radios, such as Zigbee's, send."""
    has_density = any(row.density_dbm_mhz is not None for _, row in rows_over(names, span))
    return has_density and span.low_mhz <= _HIGHEST_NARROW_MHZ


def _is_judged_too_wide(combination: Combination, emission: Emission) -> bool:
    """Return whether an emission has the default width although its names say that it is narrower."""
    technologies = filter(None, map(bands.technology, (combination.mode, combination.band, combination.radio)))
    return emission.width.source == "default" and next(technologies, None) in _NARROW_TECHNOLOGIES


def _notes(rule: str, combination: Combination, caps: Caps) -> tuple[str, ...]:
    """Return the notes of all of a combination's emissions, each once."""
    notes = combination.conditions.dropped_cap_notes(rule)
    for emission in combination.emissions:
        notes += _named_cap_notes(caps.names, emission.span, emission.occupied)
        if _caps_density_of_narrow_radios(caps.names, emission.span) and _is_judged_too_wide(combination, emission):
            notes.append(_DEFAULT_WIDTH_NOTE)
        if note := default_note(emission.power.firmware):
            notes.append(note)
    return tuple(dict.fromkeys(notes))


def _failure_lines(rule: str, combination: Combination, caps: Caps, worst: Emission, cap: AppliedCap) -> list[str]:
    """Explain a failure: the power is over the cap, or the cap cannot be applied."""
    if math.isfinite(cap.power_room_db):
        return _over_cap_lines(rule, combination, caps, worst, cap)
    return _no_conducted_power_lines(worst, cap.source) if cap.source else _not_covered_lines(rule, caps.names, worst)


def _not_covered_lines(rule: str, names: tuple[str, ...], worst: Emission) -> list[str]:
    """Explain that the named caps have no rows for a range, and suggest any other cap that would cover it."""
    lines = [f"No cap applies to {worst.span}: both its ends must lie in rows of {listing(names)}", ""]
    lines += [
        f"  {name} has rows for {listing(map(str, joined(row.span for row in NAMED_CAPS[name].rows)))}"
        for name in names
    ]
    advice = [f"state the frequencies in use at {worst.place('frequency')}, with a band for each range"]
    if others := [cap.name for cap in caps_under(rule) if covers((*names, cap.name), worst.span)]:
        advice.append(f"add the cap that holds there to 'caps' at {worst.place('caps')}: {' or '.join(others)}")
    return [*lines, *remedies.paragraph(advice)]


def _no_conducted_power_lines(worst: Emission, source: NamedRow) -> list[str]:
    """Explain that a cap on conducted power cannot be applied to a radiated power with no antenna."""
    advice = [
        "name the antenna with 'antennas: [name]', so that the conducted power can be worked back",
        f"state the conducted 'power' at {worst.power.at}, with its antenna",
    ]
    return [
        f"The cap cannot be applied: {source.name} limits the conducted power ({source.row.citation}), and a radiated "
        "power with no antenna gives none",
        *remedies.paragraph(advice),
    ]


def _over_cap_lines(rule: str, combination: Combination, caps: Caps, worst: Emission, cap: AppliedCap) -> list[str]:
    """Explain a power that is over its cap: the comparison, the inputs, the limit and the remedies."""
    advice = remedies.for_combination(
        lambda emission: tightest_cap(emission, caps).is_met,
        worst,
        combination.emissions,
        combination.conditions,
        linear(-cap.power_room_db),
        by_distance=False,
        grant=grant_of(combination, rule),
    )
    cited = f" of {cap.source.row.citation}" if cap.source else ""
    in_dbm = f"{fixed(cap.value_dbm)} dBm {cap.measure} against {fixed(cap.limit_dbm)} dBm"
    in_mw = value_against_limit(linear(cap.value_dbm), linear(cap.limit_dbm), "mW")
    return [
        f"Over the cap{cited}: {in_dbm} ({in_mw}, margin {signed_db(cap.power_room_db)})",
        "",
        *cap_input_lines(worst, combination.conditions),
        *_limit_lines(caps, worst, cap),
        *remedies.paragraph(advice),
    ]


def _limit_lines(caps: Caps, worst: Emission, cap: AppliedCap) -> Iterator[str]:
    """Yield the power in the cap's own measure, unless that is the EIRP, and then the cap and where it comes from."""
    if cap.measure == "ERP":
        yield f"  ERP = EIRP - 2.15 dB = {fixed(cap.value_dbm)} dBm"
    if cap.measure == "conducted":
        yield f"  Conducted, over all chains = {fixed(cap.value_dbm)} dBm"
    if cap.source:
        name, row = cap.source
        yield f"  Cap = {cap_working(worst, cap)} while transmitting, with no credit for duty"
        yield f"  It holds for {row.span}: {row.citation}, by {name} at {worst.place('caps')}"
        if not row.span.overlaps(worst.span):
            yield f"  The channel at {worst.span} fills {worst.occupied}, and so reaches into that range"
        if math.isclose(cap.value_dbm, round(row.power_dbm)) and 0 < -cap.power_room_db < _ROUNDED_UP_DB:
            usual, exact = f"{fixed(cap.value_dbm)} dBm", f"{fixed(linear(cap.limit_dbm))} mW"
            yield f"  The usual {usual} is {exact} rounded up, and is {fixed(-cap.power_room_db)} dB over it"
    elif caps.typed:
        yield (
            f"  Cap = {fixed(cap.limit_dbm)} dBm while transmitting, with no credit for duty: {caps.typed.key} at "
            f"{worst.place(caps.typed.key)}"
        )
