"""A move: one input that has changed the wrong way since certification."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.core.physics import SLACK
from pytest_rfmpe.core.text import decimal, signed_db
from pytest_rfmpe.model.quantity import NOISE_DB as NOISE_DB
from pytest_rfmpe.model.quantity import POWER, Quantity


class Move(NamedTuple):
    """Something that has changed the wrong way since certification, with its certified and its present text."""

    what: str
    certified: str
    present: str
    at: Location
    # How far a power or a gain has risen. Other moves have no such figure.
    raise_db: float | None = None
    is_gain: bool = False

    def __str__(self) -> str:
        return f"{self.what} was {self.certified} and is now {self.present}"


def is_above(value: float, other: float) -> bool:
    """Return whether a linear figure is above another by more than the record's rounding."""
    return value > other * (1 + SLACK)


def level_moves(what: str, unit: str, certified: float | None, present: float | None, at: Location) -> list[Move]:
    """Return one move if a figure in dBm or dBi has risen, and otherwise none."""
    if certified is None or present is None or present <= certified + NOISE_DB:
        return []
    present_text = f"{decimal(present, 7)} {unit} ({signed_db(present - certified)})"
    return [Move(what, f"{decimal(certified, 7)} {unit}", present_text, at, present - certified, unit == "dBi")]


def amount_moves(what: str, quantity: Quantity, certified: float, present: float, at: Location) -> list[Move]:
    """Return one move if an amount is worse than it was, and otherwise none. Only a power's has a figure in dB."""
    if quantity is POWER:
        return level_moves(what, "dBm", certified, present, at)
    is_worse = quantity.is_worse(present, certified)
    return [Move(what, quantity.show(certified), quantity.show(present), at)] if is_worse else []


def with_new_moves(moves: Sequence[Move], candidates: Iterable[Move]) -> list[Move]:
    """Return the moves, and each candidate that says more: not one that repeats a raise of power on the same line."""
    raises_db: dict[Location, float] = {}
    for move in moves:
        if move.raise_db is not None and not move.is_gain:
            raises_db[move.at] = max(move.raise_db, raises_db.get(move.at, 0))
    return [
        *moves,
        *(
            move
            for move in candidates
            if move.raise_db is None or move.raise_db > raises_db.get(move.at, 0) + NOISE_DB / 2
        ),
    ]


def total_raise_db(moves: Sequence[Move]) -> float | None:
    """Return the largest raise of a power plus the largest of a gain, or None if any move has no figure."""
    if not moves or any(move.raise_db is None for move in moves):
        return None
    power_db = max((move.raise_db or 0 for move in moves if not move.is_gain), default=0)
    return power_db + max((move.raise_db or 0 for move in moves if move.is_gain), default=0)
