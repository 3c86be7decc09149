"""Whether one row differs from another only in numbers that are read, and in numbers that follow them."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.physics import decibels, linear
from pytest_rfmpe.model.tables import UNREAD, TableColumn
from pytest_rfmpe.tables.cells import ABSENT, OFF
from pytest_rfmpe.tables.held.figures import Figure, Shape, comparable, masked, shape

# The roles whose numbers are read, and may move. A lower one is safe, but for a distance and a band's lower edge.
MOVING_ROLES = ("power", "tolerance", "gain", "duty", "distance", "frequency")
_LEVELS_DB: dict[str, Callable[[str, str | None], float]] = {
    "power": quantities.power_dbm,
    "gain": quantities.gain_dbi,
    "duty": lambda cell, unit: decibels(quantities.duty(cell, unit)),
}
# The reader takes a blank or `n/a` for this only where the manifest says so, and refuses it otherwise.
_NOTHING_SENT = ("", *OFF, *ABSENT)
_EXACT_DB = 1e-6
# A figure with coarser digits than this must follow exactly, since its rounding could hide a real change.
_COARSEST_STEP_DB = 0.1
_COARSEST_ROUNDING = 0.06


class _Movement(NamedTuple):
    """How one number that is read has moved."""

    role: str
    # Positive where exposure rises.
    rise_db: float
    # False for a distance and a frequency, which no other number in the row may follow.
    may_be_followed: bool = True


def _ratio_db(old: float, new: float) -> float:
    """Return how far a linear figure has risen, in decibels. From or to nothing, that is without bound."""
    return decibels(new / old) if min(old, new) > 0 else math.copysign(math.inf, new - old)


def _movement(role: str, position: int, count: int, old: Figure, new: Figure) -> _Movement:
    """Return the movement of the figure at a `position` among the `count` figures of its cell."""
    if role == "distance":
        return _Movement(role, 2 * _ratio_db(new.value, old.value), may_be_followed=False)
    if role == "frequency":
        is_narrower = count == 2 and (new.value > old.value) == (position == 0)
        return _Movement(role, 0.0 if is_narrower else math.inf, may_be_followed=False)
    is_in_decibels = new.unit.startswith("db") or not new.unit
    return _Movement(role, new.value - old.value if is_in_decibels else _ratio_db(old.value, new.value))


def _changed_figures(old: Shape, new: Shape) -> dict[int, tuple[Figure, Figure]] | None:
    """Return the figures that differ between two cells, by position, or None if the text around them differs."""
    if old.template != new.template or len(old.figures) != len(new.figures):
        return None
    pairs = enumerate(zip(old.figures, new.figures, strict=True))
    return {position: pair for position, pair in pairs if pair[0].value != pair[1].value}


def _read_movements(column: TableColumn, old_cell: str, new_cell: str) -> list[_Movement] | None:
    """Return how the numbers of a cell that is read have moved, or None if more than its numbers has changed.

    A cell with one quantity may change its unit too, as from `25%` to `1/8`. In any other, each figure counts apart.
    """
    if level_db := _LEVELS_DB.get(column.role):
        with suppress(InputError):
            rise_db = level_db(new_cell, column.unit or None) - level_db(old_cell, column.unit or None)
            return [_Movement(column.role, round(rise_db, 9))]
    new = shape(new_cell, column.unit)
    if column.role == "power" and new_cell.lower() in _NOTHING_SENT:
        return []
    if column.role == "duty" or (changed := _changed_figures(shape(old_cell, column.unit), new)) is None:
        return None
    return [_movement(column.role, position, len(new.figures), *pair) for position, pair in changed.items()]


def _follows(old: Figure, new: Figure, rise_db: float) -> bool:
    """Return whether an unread figure has moved by so many decibels, as an EIRP does with its power."""
    step = min(old.step, new.step)
    slack_db = _EXACT_DB + (step if step <= _COARSEST_STEP_DB else 0)
    has_same_direction = (new.value > old.value) == (rise_db > 0)
    by_difference = abs(new.value - old.value - rise_db) <= slack_db
    expected = old.value * linear(rise_db)
    rounding = min((old.step * linear(rise_db) + new.step) / 2, _COARSEST_ROUNDING * expected)
    by_ratio = abs(new.value - expected) <= rounding
    if new.unit.startswith("db"):
        return has_same_direction and by_difference
    return has_same_direction and (by_ratio or (by_difference and not new.unit))


def _rises_to_follow(movements: Sequence[_Movement]) -> set[float]:
    """Return the amounts that an unread figure may move by: that of any one read figure, or of all roles together."""
    followed = [movement for movement in movements if movement.may_be_followed and abs(movement.rise_db) < 1000]
    by_role = {
        movement.role: movement.rise_db for movement in sorted(followed, key=lambda movement: abs(movement.rise_db))
    }
    return {*(movement.rise_db for movement in followed), sum(by_role.values())} - {0}


def _is_same(column: TableColumn, old_cell: str, new_cell: str) -> bool:
    """Return whether two cells differ only in form. A masked one, which `where` left out, may have had any figures."""
    return old_cell == new_cell or comparable(old_cell, column.unit) in (
        comparable(new_cell, column.unit),
        comparable(masked(new_cell), column.unit),
    )


def row_rise_db(columns: Sequence[TableColumn], old_cells: Sequence[str], new_cells: Sequence[str]) -> float | None:
    """Return the most that a row's read numbers raise exposure, which is 0 if the change is safe.

    Return None if anything else differs: a text, or an unread number that does not follow the read ones.
    """
    movements: list[_Movement] = []
    followers: list[tuple[Figure, Figure]] = []
    for column, old_cell, new_cell in zip(columns, old_cells, new_cells, strict=True):
        if _is_same(column, old_cell, new_cell):
            continue
        changed = _changed_figures(shape(old_cell, column.unit), shape(new_cell, column.unit))
        if column.role in MOVING_ROLES and (moved := _read_movements(column, old_cell, new_cell)) is not None:
            movements += moved
        elif column.role == UNREAD and changed is not None:
            followers += changed.values()
        else:
            return None
    rises_db = _rises_to_follow(movements)
    if not all(any(_follows(old, new, rise_db) for rise_db in rises_db) for old, new in followers):
        return None
    return max([0.0, *(movement.rise_db for movement in movements)])
