"""The exhibit's tune-up table, and the means to cut any long table to a size that a browser can show."""

import heapq
from collections.abc import Callable, Sequence
from typing import Any, Generic, NamedTuple, TypeVar

from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import clip, decimal
from pytest_rfmpe.model.combinations import Combination, Emission, Power
from pytest_rfmpe.model.device import Device

MOST_ROWS = 5000

Row = TypeVar("Row")


class Excerpt(NamedTuple, Generic[Row]):
    """The rows of a table that are shown, and the number that are not."""

    rows: Sequence[Row]
    left_out: int


def excerpt(rows: Sequence[Row], rank: Callable[[Row], Any]) -> Excerpt[Row]:
    """Return the rows in their order. If there are too many, keep those with the lowest `rank`."""
    if len(rows) <= MOST_ROWS:
        return Excerpt(rows, 0)
    kept = heapq.nsmallest(MOST_ROWS, range(len(rows)), key=lambda index: rank(rows[index]))
    return Excerpt([rows[index] for index in sorted(kept)], len(rows) - MOST_ROWS)


class PowerRow(NamedTuple):
    """One channel or table row, shown once whatever its antennas and rule sets."""

    mode: str
    span: Span
    power: Power
    # What distinguishes it from the mode's other rows, such as a region.
    details: str
    antennas: list[str]


def _details(combination: Combination, emission: Emission) -> str:
    """Describe a row by its labels, such as its region, and by its bandwidth where a cap depends on that."""
    details = [f"{clip(heading)}: {clip(cell)}" for heading, cell in emission.power.labels]
    if combination.conditions.caps_density_at(emission.occupied):
        details.append(f"{decimal(emission.bandwidth_mhz)} MHz wide")
    return "; ".join(details)


def power_rows(device: Device) -> Excerpt[PowerRow]:
    """Return a device's powers by mode and frequency. If there are too many, keep each mode's highest."""
    modes: dict[str, dict[object, PowerRow]] = {}
    for combination in device.combinations:
        mode = f"{combination.radio}:{combination.band}:{combination.mode}"
        rows = modes.setdefault(mode, {})
        for emission in combination.emissions:
            span, power, details = emission.span, emission.power, _details(combination, emission)
            key = (span, power.at, power.maximum_dbm, power.measured_dbm, details)
            row = rows.setdefault(key, PowerRow(mode, span, power, details, []))
            if combination.antenna and combination.antenna not in row.antennas:
                row.antennas.append(combination.antenna)
    ranks = {
        id(row): (position, -row.power.maximum_dbm)
        for rows in modes.values()
        for position, row in enumerate(sorted(rows.values(), key=lambda row: -row.power.maximum_dbm))
    }
    ordered = [row for rows in modes.values() for row in sorted(rows.values(), key=lambda row: row.span)]
    return excerpt(ordered, lambda row: ranks[id(row)])
