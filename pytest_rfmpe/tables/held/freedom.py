"""What a table's `free` key releases from the record."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.model.tables import TableUse
from pytest_rfmpe.tables.column_roles import canonical
from pytest_rfmpe.tables.grid import Area, area

# Between a sheet's name and an item, as a spreadsheet writes it. No sheet's name has a slash.
_OF_SHEET = "/!"


def free_items(uses: Sequence[TableUse]) -> tuple[str, ...]:
    """Return all that the tables of one file set free. Where they read several sheets, each item names its sheet."""
    has_several_sheets = len({use.sheet for use in uses}) > 1
    items = {use.sheet + _OF_SHEET + item if has_several_sheets else item for use in uses for item in use.free}
    return tuple(sorted(items))


def _split(item: str) -> tuple[str | None, str]:
    """Return the sheet that an item is for, if it names one, and the rest of it."""
    sheet, mark, rest = item.partition(_OF_SHEET)
    return (sheet, rest) if mark else (None, item)


def _as_area(text: str) -> Area | None:
    """Return the range that a text such as `A1:F2` names, or None if it is no range."""
    with suppress(InputError):
        return area(text)
    return None


def _contains(outer: Area, inner: Area) -> bool:
    """Return whether one range lies wholly in another."""
    has_rows = outer.top <= inner.top and inner.bottom <= outer.bottom
    return has_rows and outer.left <= inner.left and inner.right <= outer.right


def names_sheet(items: Iterable[str], sheet: str) -> bool:
    """Return whether a whole sheet is free."""
    return any(canonical(_split(item)[1]) == canonical(sheet) for item in items)


def uncovered(items: Iterable[str], others: Sequence[str]) -> list[str]:
    """Return the items that free something which the others do not."""
    return [item for item in items if not Freedom(others, _split(item)[0]).covers(_split(item)[1])]


class Freedom:
    """The headings and ranges that are free on one sheet."""

    def __init__(self, items: Sequence[str], sheet: str | None) -> None:
        """With no `sheet`, the items of every sheet count."""
        texts = [text for own_sheet, text in map(_split, items) if None in (sheet, own_sheet) or own_sheet == sheet]
        self._names = set(map(canonical, texts))
        self._areas = list(filter(None, map(_as_area, texts)))
        if sheet and names_sheet(items, sheet):
            self._areas.append(Area(1))

    @property
    def has_ranges(self) -> bool:
        """Return whether any cell is free by its position."""
        return bool(self._areas)

    def covers(self, text: str) -> bool:
        """Return whether all that an item of `free` names is free already."""
        wanted = _as_area(text)
        return canonical(text) in self._names or any(
            wanted and _contains(free_area, wanted) for free_area in self._areas
        )

    def has_heading(self, heading: str) -> bool:
        """Return whether a column is free by its heading."""
        return canonical(heading) in self._names

    def has_cell(self, line: int, column: int) -> bool:
        """Return whether a cell lies in a free range."""
        return any(_contains(free_area, Area(line, line, column, column)) for free_area in self._areas)
