"""What the rows above say about a row: the cells that it continues, and the captions that head it."""

import re
from functools import lru_cache

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.quantities import MEGAHERTZ
from pytest_rfmpe.core.text import slug
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables import cells, descriptions, prose
from pytest_rfmpe.tables.column_roles import KEY_ROLES, WEIGHTY_UNITS, classify
from pytest_rfmpe.tables.columns import Column, Layout
from pytest_rfmpe.tables.grid import Row
from pytest_rfmpe.tables.header_rows import Header
from pytest_rfmpe.tables.numbers import checked

Labels = tuple[tuple[str, str], ...]

CAPTION = "caption"
_WITHIN_BAND = ("frequency", "antenna", "gain")
_MAY_BE_ROLE = re.compile(r"(?i)r\.?p|tol|±|差")
_DECIMAL = re.compile(r"(?<![0-9a-zA-Z.])0\.[0-9]|[0-9] ?(?:dB|m?W\b)")


@lru_cache(maxsize=1024)
def _other_role(name: str) -> str | None:
    role = classify(name).role if _MAY_BE_ROLE.search(name) else None
    return role if role in ("eirp", "erp", "tolerance") else None


def _is_label(cell: str, column: Column) -> bool:
    """A figure that could change with the power is none."""
    if cells.is_figure(cell) or _DECIMAL.search(cell):
        return descriptions.is_setting(column.heading) and not cells.powers_in(cell)
    return cells.folded(cell) not in cells.OFF and not cell.startswith("#")


class RowsAbove:
    def __init__(self, layout: Layout, has_captions: bool) -> None:
        """A title gives the mode only if the table `has_captions` that give others."""
        self._has_captions = has_captions
        self.section: str | None = None
        self.is_under_title = False
        # The mode that the last caption names, for a table with no column of modes.
        self._mode: str | None = None
        self.labels: Labels = ()
        self._role_in_labels: str | None = None
        self._state: object = None
        self._layout = layout
        self._roles = layout.roles
        self._band = self._caption = ""
        # By its place, the last row that has something in a column.
        self._above: dict[int, Row] = {}
        self._is_fresh = False
        self._describing = [
            column
            for column in sorted((*layout.unread, *layout.ignored))
            if column.heading.text
            and (column.heading.unit in (None, *MEGAHERTZ) or descriptions.is_setting(column.heading))
            and column.heading.unit not in WEIGHTY_UNITS
            and not (descriptions.is_remark(column.heading) or descriptions.is_unit(column.heading))
        ]
        self._keys = [column for role, column in self._roles.items() if role in ("channel", "antenna")]

    def take(self, row: Row) -> None:
        """Move on to a row of the table, be it read or not."""
        self._is_fresh = False
        if (column := self._roles.get("band")) and (band := row.cell(column.position)) and band != self._band:
            if slug(band) != slug(self._band):
                self._forget(*_WITHIN_BAND)
            self._band = band
        if (column := self._roles.get("channel")) and row.cell(column.position):
            self._forget("frequency")
        for place, cell in enumerate(row.cells):
            if cell:
                self._above[place] = row
        described = [self.described(column) for column in self._describing]
        keys = [self._key(row, column) for column in self._keys]
        if (state := (described, keys, self._caption)) != self._state:
            self._state = state
            labels = [
                (one.name, cell) for one, cell in zip(self._describing, described, strict=True) if _is_label(cell, one)
            ]
            self._role_in_labels = next(filter(None, (_other_role(cell) for _, cell in labels)), None)
            labels += zip((one.heading.role or "" for one in self._keys), keys, strict=True)
            self.labels = tuple(label for label in (*labels, (CAPTION, self._caption)) if label[1])

    @property
    def other_role(self) -> str | None:
        """`eirp`, `erp` or `tolerance`, if the row's band, its mode or a label is just that."""
        mode = self.described(self._roles["mode"]) if "mode" in self._roles else ""
        return self._role_in_labels or _other_role(mode) or _other_role(self._band)

    def _key(self, row: Row, column: Column) -> str:
        """Channels that stand for their whole band, and chains, have no other way to be told apart."""
        if column.heading.role == "antenna":
            return self.described(column)
        return "" if "frequency" in self._roles else row.cell(column.position)

    def head(self, row: Row, is_title: bool, is_top: bool = False) -> None:
        """Take in a caption. One that names no band may still name another, so it ends the band above."""
        text, place = row.cells[row.start], row.start
        band, is_mode = prose.band_in(text, self._caption), prose.is_mode(text)
        self._mode = prose.without_filler(text) if is_mode and self._has_captions and len(text) < 100 else None
        if is_mode and band and self.section and _overlap(band, self.section):
            band = None
        is_own = not is_title and any(
            column.position == place for role, column in self._roles.items() if role in KEY_ROLES
        )
        # Where captions have named the bands so far, one that is unknown names a band too.
        if not (band or is_mode or self._is_fresh or is_title) and self.section and "band" not in self._roles:
            band = text[:100]
        if band or not (
            is_mode or self._is_fresh or (is_title and not bands.technology(text) and self._is_continued(text))
        ):
            self.section, self.is_under_title, self._band = band, is_top, ""
            self._forget("band", *_WITHIN_BAND)
        if not band and (not is_title or is_mode or bands.technology(text)):
            self._caption = text[:100]
        if is_own and (is_mode or not band) and row.cells.count(text) == 1 and not prose.is_prose(text):
            self._above[place] = row
        self._is_fresh = self._is_fresh or bool(band)

    def head_by_header(self, is_top: bool) -> None:
        """Labs often name a block's band in its header."""
        if "band" not in self._roles and not self.section and (band := band_in_header(self._layout.header)):
            self.section, self.is_under_title = band, is_top

    @staticmethod
    def _is_continued(title: str) -> bool:
        return re.search(r"(?i)\bcont(?:inued|'d|\.)|\bpage\b", title) is not None

    def strike(self, row: Row) -> None:
        """Nothing continues past a row that is struck out, and one that was a caption ends the section above."""
        self._above.clear()
        self.section = self.section if sum(map(bool, row.cells)) > 1 else None
        self._band = ""

    def _forget(self, *roles: str) -> None:
        for role in roles:
            if column := self._roles.get(role):
                self._above.pop(column.position, None)

    def above(self, column: Column) -> Row | None:
        return self._above.get(column.position)

    def described(self, column: Column) -> str:
        """A column's cell in this row or, where that is blank, in the last row above that has one."""
        row = self._above.get(column.position)
        return row.cells[column.position] if row else ""

    def cells_from_above(self) -> dict[int, str]:
        """Return, by column index, the cell that a blank in this row would continue."""
        return {index: row.cells[index] for index, row in self._above.items()}

    def cell(self, role: str) -> tuple[Row, Column | None]:
        column = self._roles.get(role)
        row = column and self.above(column)
        return (row, column) if row else (self._layout.header.rows[0], None)

    def name(self, role: str) -> str | None:
        if not (column := self._roles.get(role)):
            return self._mode if role == "mode" else None
        name = checked(self.described(column), column) or (self.section if role == "band" else "")
        if role == "mode" and name in ("/", "\\", "—", "–"):
            return None
        if not name:
            raise InputError(f"the {role} is blank, and no row above gives one; fill it in")
        return name


def band_in_header(header: Header) -> str | None:
    texts = (cell for cell in header.rows[0].texts if not prose.is_mode(cell) and not classify(cell).channel)
    found = {band for cell in texts if (band := prose.band_in(cell)) and bands.technology(band)}
    return found.pop() if len(found) == 1 else None


def _overlap(one: str, other: str) -> bool:
    return any(a.span.touches(b.span) for a in bands.named(one, "wifi") for b in bands.named(other, "wifi"))
