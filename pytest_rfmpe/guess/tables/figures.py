"""A column's cells as numbers, where they are any."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.tables import cells
from pytest_rfmpe.tables.grid import Row

T = TypeVar("T")


def parsed(parse: Callable[[str, str | None], T], cell: str, unit: str | None) -> T | None:
    try:
        return parse(cell, unit) if cell else None
    except InputError:
        return None


def is_empty(cell: str) -> bool:
    return not cell or (not cell[0].isdigit() and cells.folded(cell) in (*cells.OFF, *cells.ABSENT))


def filled(place: int, rows: Sequence[Row]) -> list[str]:
    """The distinct cells of a column that say something."""
    return [cell for cell in dict.fromkeys(row.cell(place) for row in rows) if not is_empty(cell)]


def continued(place: int, rows: Sequence[Row]) -> list[str]:
    """A column's cells, each blank one with the text above it."""
    found = [""]
    for row in rows:
        found.append(row.cell(place) or found[-1])
    return found[1:]


def share(texts: Sequence[str], test: Callable[[str], object]) -> float:
    return sum(bool(test(text)) for text in texts) / len(texts) if texts else 0.0


def all_parse(parse: Callable[[str, str | None], object], texts: Sequence[str], unit: str | None) -> bool:
    return share(texts, lambda text: parsed(parse, text, unit) is not None) == 1
