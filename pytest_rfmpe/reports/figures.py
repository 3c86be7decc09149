"""A result's figures and texts under their public names, as every format prints them."""

import math
from functools import lru_cache
from operator import attrgetter

from pytest_rfmpe.core.text import decimal, round_significant
from pytest_rfmpe.model.results import MANIFEST_KINDS, Result, local_id

IDENTITY = ("id", "device", "rule", "kind", "radio", "band", "mode", "antenna", "outcome", "file", "line")
FIGURES = (
    "margin_db", "ratio", "method", "value", "limit", "unit", "unrounded", "frequency_mhz", "distance_cm",
    "power_dbm", "gain_dbi", "duty", "eirp_dbm", "min_distance_cm", "max_power_dbm", "max_gain_dbi",
)  # fmt: skip
COLUMNS = (*IDENTITY, *FIGURES, "terms", "notes")

_figures_of = attrgetter(*FIGURES)
# A bound is rounded the safe way, so that it passes when typed in.
_ROUNDING = {"min_distance_cm": math.ceil, "max_power_dbm": math.floor, "max_gain_dbi": math.floor}


@lru_cache(maxsize=1024)
def _figure(name: str, value: float | str) -> tuple[str, str]:
    """Return a figure's name and its text. It is cached, since most figures recur from check to check."""
    if isinstance(value, str):
        return name, value
    if name in _ROUNDING:
        value = round_significant(_ROUNDING[name], round(value, 12) if name != "min_distance_cm" else value)
    # Decibels are sums, in which float noise can leave 1e-15 for 0.
    elif name.endswith(("_dbm", "_dbi")):
        value = round(value, 12)
    return name, decimal(value)


def figures(result: Result) -> list[tuple[str, str]]:
    """Return the name and text of each figure that the result has. Numbers are plain decimals."""
    return [_figure(name, value) for name, value in zip(FIGURES, _figures_of(result), strict=True) if value is not None]


def properties(result: Result) -> list[tuple[str, str]]:
    """Return the result's figures, then its terms and notes, as JUnit properties and CSV cells have them."""
    pairs = figures(result)
    if result.terms:
        pairs.append(("terms", "; ".join(map(str, result.terms))))
    if result.notes:
        pairs.append(("notes", " ".join(result.notes)))
    return pairs


def failure_text(result: Result) -> str:
    """Return a result's whole message, followed by its notes."""
    # The notes of these kinds, such as an invalid manifest's errors, are already in the message.
    notes = [] if result.kind in MANIFEST_KINDS else [f"Note: {note}" for note in result.notes]
    return "\n\n".join(filter(None, [result.message, "\n".join(notes)]))


def title(result: Result) -> str:
    """Return a result's name for an annotation: its device and its id within the manifest."""
    return f"{result.device}: {local_id(result)}" if result.device else result.id
