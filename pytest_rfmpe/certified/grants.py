"""Finds the terms of a grant that are looser than they were, for the change checks and for `rfmpe diff`.

The terms are compared whole, and not only where the device sends today: they are a copy of a document.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from pytest_rfmpe.certified.moves import NOISE_DB, is_above
from pytest_rfmpe.certified.scalars import rounded
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import clip, decimal, listing
from pytest_rfmpe.model.grants import GainLimit, Grant, GrantedPower, Output, cut_at_ends

_MOST_LINES = 3


class LooserTerm(NamedTuple):
    """A term that allows more than it did: its key, and its old and new text."""

    key: str
    old: str
    new: str


def _lines_at(outputs: Sequence[Output], part: Span) -> list[Output]:
    """Return the lines that hold throughout a part of the spectrum."""
    return [line for line in outputs if rounded(line.span).contains(part)]


def _powers(lines: Sequence[Output]) -> list[GrantedPower]:
    """Return the powers of those lines that have one."""
    return [line.power for line in lines if line.power]


def _has_higher_power(lines: Sequence[Output], than: Sequence[GrantedPower]) -> bool:
    """Tell whether a line has a power that none of the others is known to reach. Only like measures compare."""
    return any(
        not any(old.radiated == new.radiated and new.level_dbm <= old.level_dbm + NOISE_DB for old in than)
        for new in _powers(lines)
    )


def _part_is_looser(old: Sequence[Output], new: Sequence[Output], all_new: Sequence[Output]) -> bool:
    """Tell whether the `new` lines at one part of the spectrum allow more than the `old` ones there."""
    if not (old_powers := _powers(old)):
        return bool(new) and not old
    if not new:
        # A range may skip a gap between lines, and is then held only to the lines that are left.
        return _has_higher_power(all_new, old_powers) or len(_powers(all_new)) < len(all_new)
    return not _powers(new) or _has_higher_power(new, old_powers)


def _line_texts(lines: Sequence[Output]) -> str:
    """Describe some lines of `outputs`."""
    return listing(map(str, lines), _MOST_LINES) or "no line"


def _looser_outputs(old: Sequence[Output], new: Sequence[Output]) -> Iterator[LooserTerm]:
    """Yield the lowest part of the spectrum in which `outputs` allows more, if there is one."""
    if not new:
        yield LooserTerm("outputs", _line_texts(old), "none")
        return
    for part in cut_at_ends(rounded(line.span) for line in (*old, *new)):
        old_lines, new_lines = _lines_at(old, part), _lines_at(new, part)
        if _part_is_looser(old_lines, new_lines, new):
            yield LooserTerm("outputs", f"{_line_texts(old_lines)} for {part}", _line_texts(new_lines))
            return


def _includes(outer: GainLimit, inner: GainLimit) -> bool:
    """Tell whether one gain limit applies wherever another does."""
    if outer.span and inner.span:
        return rounded(outer.span).contains(rounded(inner.span))
    return outer.band is None or (outer.band, outer.span) == (inner.band, inner.span)


def _is_as_low(limit: GainLimit, other: GainLimit) -> bool:
    """Tell whether a gain limit is no higher than another."""
    return limit.gain_dbi <= other.gain_dbi + NOISE_DB


def _is_uncovered(gone: GainLimit, new: Sequence[GainLimit]) -> bool:
    """Tell whether an old limit no longer holds, and a higher one could take its place. Two names share no band."""
    is_kept = any(_includes(limit, gone) and _is_as_low(limit, gone) for limit in new)
    could_replace = (limit for limit in new if gone.span or limit.span or not (gone.band and limit.band))
    return not is_kept and any(not _is_as_low(limit, gone) for limit in could_replace)


def _looser_gains(old: Sequence[GainLimit], new: Sequence[GainLimit]) -> Iterator[LooserTerm]:
    """Yield `max_gain` if it is gone, or if a gain was raised, added, or dropped in favour of a higher one."""
    raised = [limit for limit in new if not any(_includes(was, limit) and _is_as_low(limit, was) for was in old)]
    if not new or raised or any(_is_uncovered(limit, new) for limit in old):
        # A long map is cut to the gains that differ.
        old_text, new_text = (
            listing([str(limit) for limit in limits if limit not in others], _MOST_LINES)
            for limits, others in ((old, new), (new, old))
        )
        yield LooserTerm("max_gain", old_text or "without it", new_text or ("without it" if new else "none"))


def _looser_company(old: Grant, new: Grant) -> Iterator[LooserTerm]:
    """Yield what lets a radio that had to be alone be on air with others: no `alone`, or another evaluation."""
    if not new.alone:
        yield LooserTerm("alone", "true", "false")
    elif new.evaluated and new.evaluated != old.evaluated:
        yield LooserTerm("evaluated", clip(old.evaluated or "none"), clip(new.evaluated))


@lru_cache(maxsize=256)
def looser_terms(old: Grant, new: Grant | None) -> tuple[LooserTerm, ...]:
    """Return the terms that are looser or dropped. Another id counts too, since it stands for another document."""
    if new is None or not old.has_id(new.id):
        return (LooserTerm("id", clip(old.id), clip(new.id) if new else "none"),)
    terms: list[LooserTerm] = []
    if old.outputs:
        terms += _looser_outputs(old.outputs, new.outputs)
    if old.gain_limits:
        terms += _looser_gains(old.gain_limits, new.gain_limits)
        if new.with_loss and not old.with_loss:
            terms.append(LooserTerm("with_loss", "false", "true"))
    if old.distance_cm and is_above(old.distance_cm, new.distance_cm or 0.0):
        new_text = "none" if new.distance_cm is None else f"{decimal(new.distance_cm)} cm"
        terms.append(LooserTerm("distance", f"{decimal(old.distance_cm)} cm", new_text))
    if old.alone:
        terms += _looser_company(old, new)
    return tuple(terms)
