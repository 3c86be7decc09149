"""Gives each present row of a table a certified row of its own, from which it differs only safely."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from operator import eq
from typing import NamedTuple

from pytest_rfmpe.model.tables import UNREAD, TableColumn
from pytest_rfmpe.tables.held.content import HeldRow
from pytest_rfmpe.tables.held.figures import MASK, comparable, shape
from pytest_rfmpe.tables.held.movement import MOVING_ROLES, row_rise_db

Cells = tuple[str, ...]
# Bounds the search in a table with thousands of rows that look alike. A row that finds no partner fails.
_MAX_CANDIDATES = 200


class ChangedRow(NamedTuple):
    """A present row that no certified row allows."""

    row: HeldRow
    # The certified row that it most resembles, or None if it seems to be new.
    certified: Cells | None
    # How far its read numbers rose, or None if something else changed too.
    rise_db: float | None


class _SpareRows:
    """The certified rows that have no partner yet."""

    def __init__(self, columns: Sequence[TableColumn], certified: list[Cells]) -> None:
        self._columns = columns
        self.unpaired = sorted(certified, key=self._figures, reverse=True)

    def _figures(self, cells: Cells) -> list[tuple[float, ...]]:
        """Return a row's figures, as a key that sorts rows by their strength."""
        return [shape(cell, column.unit).values for column, cell in zip(self._columns, cells, strict=True)]

    def names(self, cells: Cells) -> object:
        """Return what no safe change alters in a row: its band, its mode and the other cells that name it."""
        pairs = zip(self._columns, cells, strict=True)
        return tuple(
            comparable(cell, column.unit) for column, cell in pairs if column.role not in (*MOVING_ROLES, UNREAD)
        )

    def texts(self, cells: Cells) -> object:
        """Return a row without its figures, which is all that is held of one that `where` left out."""
        return tuple(shape(cell, column.unit).template for column, cell in zip(self._columns, cells, strict=True))

    def pair(
        self, rows: Sequence[HeldRow], key: Callable[[Cells], object], fits: Callable[[float], bool]
    ) -> Iterator[tuple[HeldRow, Cells | None]]:
        """Yield each row with a certified one that has the same `key` and a rise that `fits`, or else with None."""
        buckets: dict[object, list[Cells]] = {}
        for cells in self.unpaired:
            buckets.setdefault(key(cells), []).append(cells)
        for row in sorted(rows, key=lambda row: self._figures(row.cells), reverse=True):
            bucket = buckets.get(key(row.cells), [])
            rises = (row_rise_db(self._columns, cells, row.cells) for cells in bucket[:_MAX_CANDIDATES])
            index = next((index for index, rise in enumerate(rises) if rise is not None and fits(rise)), None)
            yield row, None if index is None else bucket.pop(index)
        self.unpaired = [cells for bucket in buckets.values() for cells in bucket]

    def take_nearest(self, row: HeldRow) -> Cells | None:
        """Remove and return the certified row that shares most cells with a row, if they share any."""
        candidates = self.unpaired[:_MAX_CANDIDATES]
        nearest = max(candidates, key=lambda cells: sum(map(eq, cells, row.cells)), default=None)
        if nearest is None or (len(self.unpaired) > 1 and not set(filter(None, nearest)) & set(row.cells)):
            return None
        self.unpaired.remove(nearest)
        return nearest


def changed_rows(columns: Sequence[TableColumn], spare: Counter[Cells], rows: Sequence[HeldRow]) -> list[ChangedRow]:
    """Return the present rows that no certified row allows. Certified rows may have been deleted, or reordered.

    `spare` counts the certified rows that have no partner yet. Those that find one here are taken out of it.
    """
    changed = []
    for row in rows:
        if spare[row.cells]:
            spare[row.cells] -= 1
        else:
            changed.append(row)
    if not changed:
        return []
    spare_rows = _SpareRows(columns, list(spare.elements()))
    has_masks = any(MASK in cell for cells in spare_rows.unpaired for cell in cells)
    for key in (spare_rows.names, spare_rows.texts) if has_masks else (spare_rows.names,):
        changed = [row for row, partner in spare_rows.pair(changed, key, lambda rise_db: rise_db <= 0) if not partner]
    raised = list(spare_rows.pair(changed, spare_rows.names, lambda rise_db: rise_db > 0))
    results = [
        ChangedRow(row, partner, row_rise_db(columns, partner, row.cells))
        if partner
        else ChangedRow(row, spare_rows.take_nearest(row), None)
        for row, partner in raised
    ]
    spare &= Counter(spare_rows.unpaired)
    return results
