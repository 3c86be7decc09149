"""Applies waivers, which let a failing check through for a time and in plain sight."""

import datetime
from collections.abc import Sequence
from dataclasses import replace

from pytest_rfmpe.core.errors import Problems
from pytest_rfmpe.core.physics import SLACK_DB
from pytest_rfmpe.core.text import clip, fixed, quote, suggest, wildcard
from pytest_rfmpe.model.device import Device, Waiver
from pytest_rfmpe.model.results import CERTIFIED, REVIEWED, Result, local_id

# A raise is measured from the record, which keeps ten significant digits.
_RECORD_ROUNDING_DB = 1e-7
_ANY_CHANGE = "The waiver has no 'up_to', so any change to this is waived, however large."


def _may_match_later(device: Device, waiver: Waiver, results: Sequence[Result]) -> bool:
    """Return whether a waiver names checks that this run does not have, but another may.

    The watch has an item only for a file with watched statements. While a record is written, it has no change checks.
    """
    if waiver.check.startswith(f"{REVIEWED}::"):
        return bool(device.watch)
    if device.certified is None or any(result.kind == "change" for result in results):
        return False
    names = (*(combination.name for combination in device.combinations), "simultaneous")
    fits = wildcard(waiver.check)
    return "change[file:" in waiver.check or any(fits(f"{CERTIFIED}::change[{name}]") for name in names)


def _mistake(waiver: Waiver, matched: Sequence[Result]) -> str | None:
    """Return why a waiver's bounds do not suit the checks that it matches, or None if they do."""
    measured = (result for result in matched if result.margin_db is not None and not result.fails_beyond_margin)
    with_margin = next(measured, None)
    if with_margin and waiver.down_to_db is None:
        return (
            f"the waiver covers {clip(local_id(with_margin).lower())}, which has a margin, so it must say how far; "
            "add one such as 'down_to: -1.5 dB'"
        )
    return None


def _waivers_by_result(device: Device, results: Sequence[Result]) -> dict[int, list[Waiver]]:
    """Return the waivers that name each result, by its index. Raises ManifestError for one that cannot work."""
    problems, ids = Problems(), [local_id(result).lower() for result in results]
    by_index: dict[int, list[Waiver]] = {}
    for waiver in device.waivers:
        fits = wildcard(waiver.check)
        indices = [index for index, name in enumerate(ids) if fits(name)]
        if not indices and not _may_match_later(device, waiver, results):
            advice = suggest(waiver.check, ids, 3)
            problems.add(waiver.at, f"the waiver {quote(waiver.check)} matches no check; {advice}")
        if mistake := _mistake(waiver, [results[index] for index in indices]):
            problems.add(waiver.at, mistake)
        # A change check or a watch has no margin to hold `down_to` against. It is waived by a waiver meant for it,
        # and not by a wildcard that was written with margins in mind.
        has_margins = any(results[index].margin_db is not None for index in indices)
        for index in indices:
            is_meant_for_it = results[index].kind in ("change", "watch") and not has_margins
            is_meant_for_it |= results[index].kind == "change" and waiver.up_to_db is not None
            by_index.setdefault(index, []).append(waiver._replace(down_to_db=None) if is_meant_for_it else waiver)
    problems.raise_any()
    return by_index


def _exceeded_bound(waiver: Waiver, result: Result) -> str | None:
    """Return how a result goes beyond the waiver's `down_to` or `up_to`, or None if it stays within them."""
    if waiver.down_to_db is not None:
        bound = f"goes down to {fixed(waiver.down_to_db)} dB"
        if result.margin_db is None:
            return f"{bound}, and this check has no margin to hold against that"
        if result.fails_beyond_margin:
            return f"{bound}, and this check breaks a term that its margin does not measure"
        return f"{bound} only" if result.margin_db < waiver.down_to_db - SLACK_DB else None
    if waiver.up_to_db is not None:
        bound = f"covers a raise of up to {fixed(waiver.up_to_db)} dB"
        if result.raise_db is None:
            return f"{bound}, and this change has no figure to hold against that"
        return (
            f"{bound}, and this is {fixed(result.raise_db)} dB"
            if result.raise_db > waiver.up_to_db + _RECORD_ROUNDING_DB
            else None
        )
    return None


def _obstacle(waiver: Waiver, result: Result, today: datetime.date, strict: bool) -> str | None:
    """Return why a waiver does not cover a failing result, as the end of a sentence, or None if it does."""
    if strict:
        return "is ignored in a strict run"
    if today > waiver.until:
        return f"expired after {waiver.until}"
    return _exceeded_bound(waiver, result)


def _notes_of_waiver(waiver: Waiver, result: Result) -> list[str]:
    """Return the notes of a waived result: the waiver itself, and a warning if it has no bound."""
    bound = ""
    if waiver.down_to_db is not None:
        bound = f", down to {fixed(waiver.down_to_db)} dB"
    elif waiver.up_to_db is not None:
        bound = f", up to {fixed(waiver.up_to_db)} dB"
    is_unbounded_change = result.kind == "change" and not bound
    return [f"Waived until {waiver.until}{bound}: {waiver.reason}", *([_ANY_CHANGE] if is_unbounded_change else [])]


def _waived(result: Result, waivers: Sequence[Waiver], today: datetime.date, strict: bool) -> Result:
    """Return a failing result as waived by the first waiver that covers it, or else with a note on why none does."""
    notes = []
    for waiver in waivers:
        if not (obstacle := _obstacle(waiver, result, today, strict)):
            return replace(result, outcome="waived", notes=(*_notes_of_waiver(waiver, result), *result.notes))
        notes.append(f"The waiver at {waiver.at} {obstacle}.")
    return replace(result, notes=(*notes, *result.notes))


def apply(device: Device, results: list[Result], today: datetime.date, strict: bool) -> None:
    """Replace each failing result that a waiver names. The first note of a waived result is its waiver."""
    for index, waivers in _waivers_by_result(device, results).items():
        if results[index].outcome == "failed":
            results[index] = _waived(results[index], waivers, today, strict)
