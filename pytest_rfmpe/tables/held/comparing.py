"""Lists the differences between a certified table and the present one that are not known to be safe."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import zip_longest

from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.core.text import quote
from pytest_rfmpe.model.differences import Difference
from pytest_rfmpe.model.tables import UNREAD, TableUse
from pytest_rfmpe.tables.held import freedom
from pytest_rfmpe.tables.held.building import held_table
from pytest_rfmpe.tables.held.content import OTHER_CELLS, HeldRow, HeldSection, HeldTable, HeldText, RowGroup
from pytest_rfmpe.tables.held.figures import comparable
from pytest_rfmpe.tables.held.pairing import ChangedRow, changed_rows

# The texts of a section, in a form that a change of spacing leaves alone.
_Captions = tuple[object, ...]


def _captions(section: HeldSection) -> _Captions:
    """Return a section's texts in a comparable form."""
    return tuple(comparable(text.text) for text in section.texts)


def _heading_key(heading: str) -> str:
    """Return a heading without its spaces."""
    return heading.replace(" ", "")


def _headings(group: RowGroup) -> dict[str, str]:
    """Return a group's headings by their keys, without the one that stands for cells with no heading."""
    return {_heading_key(column.heading): column.heading for column in group.columns if column.heading != OTHER_CELLS}


def _headings_beyond(headings: dict[str, str], others: dict[str, str]) -> str:
    """Return the headings that the others lack, as one text."""
    return " | ".join(text for key, text in headings.items() if key not in others)


def _certified_captions(section: HeldSection, known: set[_Captions]) -> _Captions | None:
    """Return the certified texts that a section stands under, or None if no certified section had them.

    When the last row of a section is deleted, its texts come to stand above those of the next, so the end counts.
    """
    captions = _captions(section)
    endings = (captions[start:] for start in range(len(captions) or 1))
    if (ending := next((ending for ending in endings if ending in known), None)) is not None:
        return ending
    return next((other for other in known if Counter(other) == Counter(captions)), None)


def _texts_beyond(sections: Sequence[HeldSection], allowed: Counter[object]) -> list[HeldText]:
    """Return the texts of some sections that occur more often than `allowed` counts them."""
    spare, beyond = allowed.copy(), []
    for text in (text for section in sections for text in section.texts):
        spare[comparable(text.text)] -= 1
        if spare[comparable(text.text)] < 0:
            beyond.append(text)
    return beyond


def _caption_counts(sections: Sequence[HeldSection]) -> Counter[object]:
    """Return how often each text occurs in some sections."""
    return Counter(caption for section in sections for caption in _captions(section))


def _text_differences(
    certified: Sequence[HeldSection], present: Sequence[HeldSection], top: Location
) -> list[Difference]:
    """Return the titles, captions and notes that were changed, added or deleted."""
    deleted, added = (
        _texts_beyond(certified, _caption_counts(present)),
        _texts_beyond(present, _caption_counts(certified)),
    )
    return [
        Difference("a title or note", old.text if old else "", new.text if new else "", (new.at if new else top,))
        for old, new in zip_longest(deleted, added)
    ]


def _only_emptied_captions_went(
    certified: Sequence[HeldSection], present: Sequence[HeldSection], in_use: Collection[_Captions | None]
) -> bool:
    """Return whether the only texts that differ are captions that were deleted with all the rows below them."""
    old, new = _caption_counts(certified), _caption_counts(present)
    emptied = (section for section in certified if section.groups and _captions(section) not in in_use)
    return new <= old <= new + Counter(caption for section in emptied for caption in _captions(section)[-1:])


def _row_difference(group: RowGroup, changed: ChangedRow) -> Difference:
    """Describe a changed row by the cells that differ, or a new row by all of its cells."""
    (cells, places), old_cells = changed.row, changed.certified
    if old_cells is None:
        return Difference("a row", "", " | ".join(filter(None, cells)), places, is_new_row=True)
    differing = [
        index
        for index, column in enumerate(group.columns)
        if comparable(old_cells[index], column.unit) != comparable(cells[index], column.unit)
    ]
    headings = ", ".join(quote(group.columns[index].heading) for index in differing[:3])
    old_text, new_text = (" | ".join(side[index] or "(blank)" for index in differing) for side in (old_cells, cells))
    first = places[min([*differing[:1], len(places) - 1])]
    what = f"the cell{'s' * (len(differing) > 1)} under {headings}{', ...' * (len(differing) > 3)}"
    is_renamed = any(group.columns[index].role not in (UNREAD, "power") for index in differing)
    return Difference(what, old_text, new_text, (first, *places), changed.rise_db, is_new_row=is_renamed)


def _rearranged(group: RowGroup, keys: Sequence[str]) -> RowGroup:
    """Return a group with only the columns that have these keys, in their order."""
    columns = {_heading_key(column.heading): column for column in group.columns}
    if list(columns) == keys:
        return group
    indices = [list(columns).index(key) for key in keys]
    rows = [HeldRow(tuple(row.cells[index] for index in indices), row.places) for row in group.rows]
    return RowGroup(tuple(columns[key] for key in keys), rows)


def _group_differences(certified: Sequence[RowGroup], present: Sequence[RowGroup]) -> Iterator[Difference]:
    """Yield the differences between groups of rows that stand under the same texts.

    All the `present` groups have the same headings. They are held against the certified groups with the closest ones.
    """
    headings = _headings(present[0])
    # Rows outside every table have no headings, and are held only against their like.
    rivals = [other for other in map(_headings, certified) if bool(other) == bool(headings)]
    closest = min(rivals, key=lambda other: len(other.keys() ^ headings.keys()), default=headings)
    if closest.keys() != headings.keys():
        gone, new = _headings_beyond(closest, headings), _headings_beyond(headings, closest)
        yield Difference("a heading above this row", gone, new, present[0].rows[0].places)
    keys = [*(key for key in headings if key in closest), _heading_key(OTHER_CELLS)]
    partners = [group for group in certified if _headings(group).keys() == closest.keys()]
    spare = Counter(row.cells for group in partners for row in _rearranged(group, keys).rows)
    for group in (_rearranged(group, keys) for group in present):
        yield from (_row_difference(group, changed) for changed in changed_rows(group.columns, spare, group.rows))


def _row_differences(certified: Sequence[HeldSection], present: Sequence[HeldSection]) -> Iterator[Difference]:
    """Yield the differences between the rows of sections that stand for each other."""
    by_headings: dict[frozenset[str], list[RowGroup]] = {}
    for group in (group for section in present for group in section.groups):
        by_headings.setdefault(frozenset(_headings(group)), []).append(group)
    for groups in by_headings.values():
        yield from _group_differences([group for section in certified for group in section.groups], groups)


def _sheet_differences(
    certified: Sequence[HeldSection], present: Sequence[HeldSection], top: Location
) -> list[Difference]:
    """Return the differences on one sheet."""
    old_sections: dict[_Captions | None, list[HeldSection]] = {}
    new_sections: dict[_Captions | None, list[HeldSection]] = {}
    for section in certified:
        old_sections.setdefault(_captions(section), []).append(section)
    known = {captions for captions in old_sections if captions is not None}
    for section in (section for section in present if section.groups):
        new_sections.setdefault(_certified_captions(section, known), []).append(section)
    of_rows = [
        difference
        for captions, sections in new_sections.items()
        for difference in _row_differences(old_sections.get(captions, []), sections)
    ]
    of_texts = _text_differences(certified, present, top)
    has_stray_rows = any(difference.rise_db is None for difference in of_rows)
    if not of_texts or (not has_stray_rows and _only_emptied_captions_went(certified, present, new_sections)):
        return of_rows
    # The sections no longer line up, so by section the rows would all seem to be new.
    return [*of_texts, *_row_differences(certified, present)]


def differences(certified: HeldTable, present: HeldTable, file: str) -> Iterator[Difference]:
    """Yield what differs between two tables that were held under the same `free`. `file` is the present one's name."""
    top = (Location(file, 1),)
    old_sheets = dict(certified.sheets)
    # A table that is saved in another format gains or loses the name of its sheet.
    if len(old_sheets) == len(present.sheets) == 1 and "" in (*old_sheets, *present.sheets):
        old_sheets = dict(zip(present.sheets, old_sheets.values(), strict=True))
    for name, sections in present.sheets.items():
        if name in old_sheets:
            yield from _sheet_differences(old_sheets[name], sections, Location(file, 1, name or None))
        else:
            yield Difference("the sheet that is read", ", ".join(old_sheets), name, top)
    for name in sorted({*certified.other_sheets, *present.other_sheets} - present.sheets.keys()):
        old, new = certified.other_sheets.get(name), present.other_sheets.get(name)
        if old != new:
            old_text, new_text = (f"cells with the digest {digest}" if digest else "" for digest in (old, new))
            yield Difference(f"the sheet {quote(name)}", old_text, new_text, top)


def free_differences(certified: HeldTable, present: HeldTable, at: Location) -> Iterator[Difference]:
    """Yield a difference if `free` is wider, or if a part that is no longer free may have changed while it was."""
    old_text, new_text = ", ".join(certified.free), ", ".join(present.free)
    if freedom.uncovered(present.free, certified.free):
        yield Difference("the table's 'free'", old_text, new_text, (at,))
    elif freedom.uncovered(certified.free, present.free) and certified.digest != present.digest:
        yield Difference("the table has changed since it was locked, and its 'free'", old_text, new_text, (at,))


def differences_from_record(certified: HeldTable, uses: Sequence[TableUse]) -> list[Difference]:
    """Return how the file that the `uses` read differs from a certified table."""
    # The record lacks what was free when it was written, so the present file must be held without that too.
    present = held_table(uses, certified.free)
    freed = present._replace(free=freedom.free_items(uses))
    return [*free_differences(certified, freed, uses[0].at), *differences(certified, present, uses[0].file)]


def differences_between_records(old: HeldTable, new: HeldTable, file: str) -> list[Difference]:
    """Return how a table in a new record differs from the one in the record before it."""
    return [*free_differences(old, new, Location(file, 1)), *differences(old, new, file)]
