"""The rules that look through a table's unread cells for something that could raise a power.

A rule runs after the table has been read, and can only add an error. It never changes what is read. With a certified
record every unread cell is held anyway, so the rules matter most to a manifest with no record, and at the first lock.

To add a rule, write a function of this shape in the module for its kind of cell, and list it in RULES.
"""

from collections.abc import Callable, Iterator, Sequence

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.tables.lint import band_cells, row_cells, text_rows, unread_columns
from pytest_rfmpe.tables.rows import CheckedPower
from pytest_rfmpe.tables.unread import Unread

Rule = Callable[[Unread, Sequence[CheckedPower]], Iterator[InputError]]

RULES: tuple[Rule, ...] = (
    text_rows.figures_adjoin_range,
    text_rows.data_above_header,
    text_rows.text_states_power,
    text_rows.text_states_increase,
    text_rows.text_says_radiated,
    text_rows.powers_are_per_chain,
    unread_columns.heading_states_scale,
    unread_columns.heading_says_radiated,
    unread_columns.columns_compete,
    unread_columns.column_may_raise_power,
    row_cells.cell_has_no_heading,
    row_cells.row_is_not_conducted_power,
    row_cells.units_disagree,
    row_cells.only_duplicate_has_power,
    row_cells.silent_row_has_figure,
    row_cells.target_above_maximum,
    band_cells.bands_joined_by_plus,
    band_cells.cell_names_other_band,
    band_cells.rows_lack_their_bands,
)


def errors(unread: Unread, powers: Sequence[CheckedPower]) -> Iterator[InputError]:
    """Yield the errors of every rule. One with no place is about the manifest's `table` key."""
    for rule in RULES:
        yield from rule(unread, powers)
