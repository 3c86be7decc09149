"""Tracks what the rows above say about a row: the cells that its blanks continue, and the captions that head it."""

import re

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.quantities import MEGAHERTZ
from pytest_rfmpe.core.text import slug
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables import cells, prose
from pytest_rfmpe.tables.column_roles import KEY_ROLES, VERDICT_UNITS, Heading
from pytest_rfmpe.tables.columns import Column, Layout
from pytest_rfmpe.tables.grid import Row
from pytest_rfmpe.tables.header_rows import band_in_header
from pytest_rfmpe.tables.numbers import cell_text

# The cells that only describe a row, such as its region, each with the name of its column.
Labels = tuple[tuple[str, str], ...]

# The name of the label that a caption gives the rows below it.
CAPTION = "caption"
# A blank in one of these columns continues the cell above only within one band.
_WITHIN_BAND = ("frequency", "antenna", "gain")
_MEASUREMENT = re.compile(r"(?<![0-9a-zA-Z.])0\.[0-9]|[0-9] ?(?:dB|m?W\b)")
_CONTINUED = re.compile(r"(?i)\bcont(?:inued|'d|\.)|\bpage\b")
_NO_MODE = ("/", "\\", "—", "–")
_MAX_CAPTION_CHARS = 100


def _may_hold_labels(heading: Heading) -> bool:
    """Return whether an unread column may tell one row from another, as `Region` does and `Notes` does not."""
    if not heading.text or heading.is_remark or heading.heads_units or heading.unit in VERDICT_UNITS:
        return False
    return heading.unit in (None, *MEGAHERTZ) or heading.is_setting


def _is_label(cell: str, column: Column) -> bool:
    """Return whether a cell describes its row. A figure that could change with the power does not."""
    if cells.is_figure(cell) or _MEASUREMENT.search(cell):
        return column.heading.is_setting and not cells.powers_in(cell)
    return not cells.is_off(cell) and not cell.startswith("#")


def _overlap(first: str, second: str) -> bool:
    """Return whether two names of bands have any frequency in common."""
    return any(a.span.touches(b.span) for a in bands.named(first, "wifi") for b in bands.named(second, "wifi"))


class RowsAbove:
    """The state that is carried down a table, from each row to the next."""

    def __init__(self, layout: Layout, captions_name_modes: bool) -> None:
        """Start above the first row. A title names a mode only in a table whose later `captions_name_modes` too."""
        # The band that the last caption names, and whether that caption is the title of the whole table.
        self.section: str | None = None
        self.is_under_title = False
        self.labels: Labels = ()
        self._layout = layout
        self._roles = layout.roles
        self._captions_name_modes = captions_name_modes
        # The mode that the last caption names, for a table with no column of modes.
        self._caption_mode: str | None = None
        # The last caption that names no band, and the last cell in the band column.
        self._caption = self._band = ""
        # Whether a caption has named a band since the last row of data.
        self._section_just_began = False
        # By the position of a column, the last row that has something in it.
        self._last_filled: dict[int, Row] = {}
        self._label_columns = [c for c in sorted((*layout.unread, *layout.ignored)) if _may_hold_labels(c.heading)]
        self._key_columns = {role: column for role, column in self._roles.items() if role in ("channel", "antenna")}
        self._label_sources: object = None

    def take_data(self, row: Row) -> None:
        """Move on to a row of data, whether or not `where` keeps it."""
        self._section_just_began = False
        if (band := self._cell(row, "band")) and band != self._band:
            if slug(band) != slug(self._band):
                self._forget(*_WITHIN_BAND)
            self._band = band
        if self._cell(row, "channel"):
            self._forget("frequency")
        for position, cell in enumerate(row.cells):
            if cell:
                self._last_filled[position] = row
        self._update_labels(row)

    def _cell(self, row: Row, role: str) -> str:
        """Return a row's own cell for a role, or "" if no column has that role."""
        return row.cell(self._roles[role].position) if role in self._roles else ""

    def _update_labels(self, row: Row) -> None:
        """Work out a row's labels. Rows in a run mostly have the same ones, and then share the tuple."""
        texts = [self.continued(column) for column in self._label_columns]
        keys = [(role, self._key_label(row, role)) for role in self._key_columns]
        if (sources := (texts, keys, self._caption)) != self._label_sources:
            self._label_sources = sources
            pairs = zip(self._label_columns, texts, strict=True)
            labels = [(column.name, text) for column, text in pairs if _is_label(text, column)]
            self.labels = tuple(label for label in (*labels, *keys, (CAPTION, self._caption)) if label[1])

    def _key_label(self, row: Row, role: str) -> str:
        """Return a row's antenna, or its channel if no frequency tells it from the others of its band."""
        if role == "antenna":
            return self.continued(self._roles[role])
        return "" if "frequency" in self._roles else self._cell(row, role)

    def take_title(self, row: Row, heads_whole_table: bool) -> None:
        """Move on to a title, which stands above a header. One that names no band may still end the band above."""
        text, is_mode = row.first, prose.is_mode(row.first)
        band = self._note_mode_and_find_band(text)
        is_new_page = not bands.technology(text) and _CONTINUED.search(text)
        if band or not (is_mode or self._section_just_began or is_new_page):
            self._begin_section(band, heads_whole_table)
        if not band and (is_mode or bands.technology(text)):
            self._caption = text[:_MAX_CAPTION_CHARS]

    def take_caption(self, row: Row) -> None:
        """Move on to a caption among the rows. One that names no known band may name another, and ends the last."""
        text, is_mode = row.first, prose.is_mode(row.first)
        band = self._note_mode_and_find_band(text)
        if band or not (is_mode or self._section_just_began):
            # Where captions have named the bands so far, one that is unknown names a band too.
            if not band and self.section and "band" not in self._roles:
                band = text[:_MAX_CAPTION_CHARS]
            self._begin_section(band, heads_whole_table=False)
        if not band:
            self._caption = text[:_MAX_CAPTION_CHARS]
        if (is_mode or not band) and self._is_cell_of_key_column(row):
            self._last_filled[row.start] = row

    def _note_mode_and_find_band(self, caption: str) -> str | None:
        """Remember the mode that a caption names, and return its band. `802.11a` under `U-NII-3` is only a mode."""
        band, self._caption_mode = prose.band_in(caption, self._caption), None
        if not prose.is_mode(caption):
            return band
        if self._captions_name_modes and len(caption) < _MAX_CAPTION_CHARS:
            self._caption_mode = prose.without_filler(caption)
        return None if band and self.section and _overlap(band, self.section) else band

    def _is_cell_of_key_column(self, row: Row) -> bool:
        """Return whether a caption is a name in one cell of a key column, so that blanks below it continue it."""
        is_in_key_column = row.start in self._layout.positions(KEY_ROLES)
        return is_in_key_column and row.cells.count(row.first) == 1 and not prose.is_prose(row.first)

    def _begin_section(self, band: str | None, heads_whole_table: bool) -> None:
        """End the band above, and put the rows below in this one, or in none."""
        self.section, self.is_under_title, self._band = band, heads_whole_table, ""
        self._section_just_began = bool(band)
        self._forget("band", *_WITHIN_BAND)

    def take_header(self, heads_whole_table: bool) -> None:
        """Move on to the header, in which labs often name the band of a block that has no band column."""
        if "band" not in self._roles and not self.section and (band := band_in_header(self._layout.header)):
            self.section, self.is_under_title = band, heads_whole_table

    def take_struck_out(self, row: Row) -> None:
        """Move on to a struck-out row. Nothing continues past it, and a struck-out caption ends the section above."""
        self._last_filled.clear()
        self._band = ""
        if sum(map(bool, row.cells)) == 1:
            self.section = None

    def _forget(self, *roles: str) -> None:
        """Stop blanks in the columns of these roles from continuing the cells above."""
        for position in self._layout.positions(roles):
            self._last_filled.pop(position, None)

    def last_filled(self, column: Column | None) -> Row | None:
        """Return the current row if it has a cell in a column, and else the row whose cell its blank continues."""
        return self._last_filled.get(column.position) if column else None

    def continued(self, column: Column) -> str:
        """Return the current row's cell in a column or, where that is blank, the cell that it continues."""
        row = self._last_filled.get(column.position)
        return row.cells[column.position] if row else ""

    def cells_from_above(self) -> dict[int, str]:
        """Return, by column position, the cell that a blank in this row would continue."""
        return {position: row.cells[position] for position, row in self._last_filled.items()}

    def band(self) -> str | None:
        """Return the current row's band, or None if the table has no band column."""
        return self._name("band", self.section) if "band" in self._roles else None

    def mode(self) -> str | None:
        """Return the current row's mode, from its column or else from a caption, or None if it has none."""
        if "mode" not in self._roles:
            return self._caption_mode
        mode = self._name("mode", None)
        return None if mode in _NO_MODE else mode

    def _name(self, role: str, default: str | None) -> str:
        """Return the current row's cell for a role. Raise InputError if it, those above and the default are blank."""
        column = self._roles[role]
        if not (name := cell_text(self.last_filled(column), column) or default):
            raise InputError(f"the {role} is blank, and no row above gives one; fill it in")
        return name
