"""A header of one row or several."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.core.quantities import POWER_UNITS, unit_symbol
from pytest_rfmpe.rules import bands
from pytest_rfmpe.tables import prose, vocabulary
from pytest_rfmpe.tables.cells import DASHES, holds_power, is_figure
from pytest_rfmpe.tables.column_roles import KEY_ROLES, NAMED, POWER_ROLES, Heading, classify
from pytest_rfmpe.tables.grid import Row
from pytest_rfmpe.tables.options import TableOptions

MAX_HEADER_ROWS = 5

_BLANK = classify("")


class Header(NamedTuple):
    rows: Sequence[Row]
    # As the table has them, before the manifest's options.
    headings: list[Heading]

    @property
    def at(self) -> Location:
        return self.rows[0].at

    @property
    def start(self) -> int:
        return self.rows[-1].start


def band_in_header(header: Header) -> str | None:
    texts = (cell for cell in header.rows[0].texts if not prose.is_mode(cell) and not classify(cell).channel)
    found = {band for cell in texts if (band := prose.band_in(cell)) and bands.technology(band)}
    return found.pop() if len(found) == 1 else None


def _is_header(headings: list[Heading]) -> bool:
    roles = [heading.role for heading in headings]
    if any(heading.rank == NAMED and heading.role in (*POWER_ROLES, "powers") for heading in headings):
        return True
    if len({heading.text for heading in headings} - {""}) < 2:
        return False
    has_power = any(
        heading.role in (*POWER_ROLES, "channel_column") or (heading.unit in POWER_UNITS and heading.words)
        for heading in headings
        if not heading.is_received
    )
    return (has_power and any(role in KEY_ROLES for role in roles)) or roles.count("channel_column") > 1


def is_title(row: Row, below: Row | None) -> bool:
    """One text, alone at the left or merged across the table."""
    return (
        len(row.texts) == 1 and not classify(row.texts[0]).is_unit_only and (below is None or row.start <= below.start)
    )


def lists_channels(row: Row) -> Heading | None:
    """For a row such as `Channel, 1, 6, 11`, its leading heading."""
    lead = classify(row.cells[row.start])
    is_list = lead.role in ("channel", "frequency") and lead.words != ("uplink",)
    return lead if is_list and any(map(is_figure, row.cells)) else None


def _lower_cells(row: Row) -> list[str]:
    cells = ["" if cell in DASHES else cell for cell in row.cells]
    if not (lead := lists_channels(row)):
        return cells
    spelling = "CH {}" if lead.role == "channel" else f"{{}} {unit_symbol(lead.unit)}"
    return [spelling.format(cell) if is_figure(cell) else "" if cell == lead.text else cell for cell in cells]


def _below(group: Heading, text: str) -> Heading:
    """One column's heading, given the text of one more row."""
    own, parts = classify(text), group.parts or (group.text,)
    if not group.text or not text or text == parts[-1]:
        return group if group.text else own
    joined = classify(f"{group.text} {text}")
    if is_figure(text) and group.role == "frequency":
        joined = classify(f"{text} {unit_symbol(group.unit)}")
    if own.role == "tolerance":
        joined = own._replace(text=joined.text, unit=own.unit or group.unit)
    elif own.role == "channel" or (
        joined.role is None and own.role and not (own.role not in KEY_ROLES and group.has(vocabulary.QUALIFIERS))
    ):
        joined = own._replace(text=joined.text)
    return joined._replace(parts=(*parts, text))


def stacked(headings: Sequence[Heading], row: Row) -> list[Heading]:
    """Headings with one more row. A text above reaches right over blanks, as a merged cell does when saved as CSV."""
    if not headings:
        return [classify(cell) for cell in row.cells]
    result, group = [], _BLANK
    for above, text in zip_longest(headings, _lower_cells(row)):
        group = above if above and above.text else group if text else _BLANK
        result.append(_below(group, text or ""))
    return result


def _has_repeats(row: Row) -> bool:
    return len(row.texts) < sum(map(bool, row.cells))


def _continues(headings: list[Heading], row: Row, both: list[Heading], options: TableOptions) -> bool:
    """Whether a row holds the units or sub-headings of those above it, or the header that they are the groups of."""
    below = [classify(cell) for cell in row.cells]
    if lead := lists_channels(row):
        numbered = [new for new, cell in zip(both, row.cells, strict=False) if is_figure(cell)]
        is_list = lead.role == "channel" or all(new.channel or "ch" in new.words for new in numbered)
        return is_list and len(numbered) > 1 and not row.follows_gap
    if any(heading.role is None and is_figure(text) for heading, text in zip(both, row.cells, strict=False)):
        return False
    names_something = any(
        heading.role in KEY_ROLES
        and own.text not in ("", "-", heading.text, *heading.parts)
        and not (own.is_unit_only or own.role in ("channel", "frequency") or is_figure(own.text))
        and (_is_header(headings) or heading.role in ("band", "mode"))
        for heading, own in zip(headings, below, strict=False)
    )
    if _is_header(headings):
        is_fresh = any(new.text != old.text for old, new in zip(headings, both, strict=False))
        is_data = names_something or any(holds_power(cell) for cell in row.cells if cell not in DASHES)
        return not is_data and (is_fresh or set(row.texts) <= set(DASHES))
    # A row such as `Model, GW-100` says nothing about the columns that it happens to stand over.
    if _is_header(options.applied(below)) and not any(
        one.role or one.unit or one.has(vocabulary.QUALIFIERS) or "max" in one.words for one in headings
    ):
        return any(
            one.is_unit_only or not one.text for one, above in zip(below, headings, strict=False) if above.text
        ) or _has_repeats(row)
    is_half = any(heading.role in KEY_ROLES for heading in headings) and not names_something
    has_groups = not any(heading.role in KEY_ROLES for heading in below) and not any(map(is_figure, row.cells))
    return not row.follows_gap and (
        is_half or _is_header(options.applied(below)) or (has_groups and not names_something)
    )


def _count_chosen(headings: list[Heading]) -> int:
    return sum(heading.rank == NAMED for heading in headings)


def header_at(rows: Sequence[Row], index: int, options: TableOptions) -> Header | None:
    """The tallest header that starts at this row. A row also belongs to it if the manifest names its headings."""
    window = rows[index : index + MAX_HEADER_ROWS]
    if is_title(window[0], window[1] if len(window) > 1 else None) and not options.count_named(stacked([], window[0])):
        return None
    found, headings, chosen = None, list[Heading](), list[Heading]()
    is_natural, named = True, 0
    for height, row in enumerate(window, 1):
        both = stacked(headings, row)
        if height > 1:
            is_natural = is_natural and not is_title(row, window[0]) and _continues(chosen, row, both, options)
            is_natural = is_natural and not any(map(is_figure, window[0].cells))
        headings, chosen = both, options.applied(both)
        is_wanted = options.count_named(both) > named
        # A taller header may not lose a column that the manifest names.
        if _count_chosen(chosen) < _count_chosen(options.applied(found.headings) if found else []):
            continue
        if (is_natural or is_wanted) and (_is_header(chosen) or (found is None and _is_header(stacked([], row)))):
            found, named, is_natural = Header(window[:height], both), options.count_named(both), True
        elif not is_natural and not options.headings:
            break
    return found
