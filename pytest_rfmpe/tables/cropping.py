"""The part of a sheet that `range` names, and what lies around it."""

from collections.abc import Sequence
from itertools import dropwhile

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.tables import cells, prose
from pytest_rfmpe.tables.grid import Area, Row


def _has_figures(row: Row) -> bool:
    return any(cells.is_figure(cell) or (len(row.texts) > 1 and cells.powers_in(cell)) for cell in row.texts)


def _is_lone(row: Row) -> bool:
    return len(row.texts) == 1 and not cells.holds_power(row.texts[0])


def within(rows: Sequence[Row], area: Area, transpose: bool) -> list[Row]:
    """The rows of a range. One that ends amid figures would leave out, unseen, each row that is added there."""
    cut = [row for row in map(area.cut, rows) if any(row.cells)]
    inside = [row for row in cut if area.top <= row.at.line <= area.bottom]
    if not inside:
        raise InputError(f"the range {area} is empty; mend it")
    # A title parts the range from the table above it, but a section row does not end it.
    adjoining = [row for row in cut if row.at.line == area.top - 1 and not _is_lone(inside[0])]
    after = [row for row in cut if row.at.line > area.bottom]
    if after and after[0].at.line == area.bottom + 1:
        adjoining += [*dropwhile(lambda row: _is_lone(row) and prose.band_in(row.texts[0]), after)][:1]
    for row in filter(_has_figures, adjoining):
        message = f"these figures adjoin the range {area}, and would go unread"
        raise InputError(f"{message}; widen the range, or leave an empty row between them", row.at)
    for row in rows if transpose else ():
        if area.top <= row.at.line <= area.bottom and cells.holds_power(row.cell(area.right + 1)):
            message = f"this figure adjoins the range {area}, and would go unread"
            raise InputError(f"{message}; widen the range, or leave an empty column between them", row.at)
    return inside


def lines_left_out(rows: Sequence[Row], area: Area) -> list[int]:
    """The lines with figures that could be more of the table: those beside the range, and below it up to a heading."""
    lines = []
    for row in rows:
        if area.top <= row.at.line <= area.bottom:
            lines += [row.at.line] if cells.holds_power(row.cell(area.right + 1)) else []
        elif row.at.line > area.bottom and any(own := area.cut(row).cells):
            if _has_figures(area.cut(row)):
                lines.append(row.at.line)
            elif len({*own, ""}) > 2:
                break
    return lines
