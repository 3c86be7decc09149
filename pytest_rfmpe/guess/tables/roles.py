"""The columns of tolerances, gains and distances, from their cells as well as their headings."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.quantities import CENTIMETRES, GAIN_UNITS
from pytest_rfmpe.guess.tables import words
from pytest_rfmpe.guess.tables.figures import all_parse, continued, filled, is_empty, parsed, share
from pytest_rfmpe.tables import cells
from pytest_rfmpe.tables.columns import Column
from pytest_rfmpe.tables.grid import Row

_WIDEST_TOLERANCE_DB = 10
_SIGNED = re.compile(r"±|\+ ?/? ?-|\+ ?[0-9.]+ ?(?:dB)? ?[/~] ?-|-[0-9.]+ ?[/~] ?\+")


class Role(NamedTuple):
    column: Column
    # The unit that the manifest must state for it.
    unit: str | None = None


def with_unit(
    parse: Callable[[str, str | None], object], column: Column, rows: Sequence[Row], usual: str
) -> Role | None:
    texts = filled(column.position, rows)
    if all_parse(parse, texts, column.heading.unit):
        return Role(column)
    return Role(column, usual) if column.heading.unit in (None, "db") and all_parse(parse, texts, usual) else None


def tolerance(columns: Sequence[Column], rows: Sequence[Row]) -> Role | None:
    """Of several, the widest. Those that follow a receiver's figures are the receiver's."""
    found: list[Role] = []
    for column in columns:
        own, texts = set(column.heading.words), filled(column.position, rows)
        if found and column.heading.is_received:
            break
        is_signed = share(texts, _SIGNED.match) > 0.5 or re.match(
            r"\+(?![0-9])", column.heading.parts[-1] if column.heading.parts else column.heading.text
        )
        if (own & words.TOLERANCE or is_signed) and not own & (words.NO_POWER | words.FREQUENCY | {"gain", "lower"}):
            role = with_unit(cells.tolerance_db, column, rows, "db")
            found += [role] if role and max(tolerances_db(role, rows)) <= _WIDEST_TOLERANCE_DB else []
    return max(found, key=lambda role: sum(tolerances_db(role, rows)), default=None)


def tolerances_db(role: Role, rows: Sequence[Row]) -> list[float]:
    unit = role.unit or role.column.heading.unit
    return [parsed(cells.tolerance_db, cell, unit) or 0.0 for cell in continued(role.column.position, rows)]


def gains(columns: Sequence[Column], rows: Sequence[Row]) -> Iterator[tuple[Role | None, list[float]]]:
    """Each column of gains, with its figures. Its role is None if the reader could not take it as it stands."""
    for column in columns:
        own, unit = set(column.heading.words), column.heading.unit
        is_gain = (own & words.GAIN and unit in (None, "db", *GAIN_UNITS)) or unit in ("dbi", "dbd")
        texts = continued(column.position, rows)
        if not (is_gain or share(texts, lambda cell: re.search("dB[id]", cell)) > 0.5):
            continue
        if own & (words.LIMIT | {"allowed", "allowable", "pa", "amplifier", "lna", "rx", "setting"}):
            continue
        unit = unit if unit in GAIN_UNITS else "dbi"
        # Of a cell such as `2.1/3.4`, the highest.
        parts = (
            [parsed(quantities.gain_dbi, cell, unit)]
            + [
                parsed(quantities.gain_dbi, part, unit)
                for part in re.findall(
                    r"(?<![a-zA-Z0-9.,])-?[0-9]+(?:\.[0-9]+)?(?: ?dB[id]|(?![0-9., ]*[a-zA-Z,]))", cell
                )
            ]
            for cell in texts
        )
        figures = [max((gain for gain in own_parts if gain is not None), default=None) for own_parts in parts]
        if known := [gain for gain in figures if gain is not None]:
            role = with_unit(quantities.gain_dbi, column, rows, "dbi") if not any(map(is_empty, texts)) else None
            yield role, [max(known) if gain is None else gain for gain in figures]


def distance(columns: Sequence[Column], rows: Sequence[Row]) -> Role | None:
    """Uneven figures are a result: the distance at which the limit is met."""
    for column in columns:
        own, unit = set(column.heading.words), column.heading.unit
        if column.heading.role == "distance" or (
            unit in CENTIMETRES and own <= {"r", "d", "distance", "to", "body", "user", "prediction"}
        ):
            found = [parsed(quantities.distance_cm, cell, unit) for cell in filled(column.position, rows)]
            if found and all(cm is not None and round(cm * 10, 6) % 5 == 0 for cm in found):
                return Role(column)
    return None
