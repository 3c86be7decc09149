"""A cell's figures, and which spellings of a cell count as the same."""

import pytest

from pytest_rfmpe.model.tables import TableColumn
from pytest_rfmpe.tables.held.figures import comparable, masked, shape, sheet_digest, tidy
from pytest_rfmpe.tables.held.movement import row_rise_db


@pytest.mark.parametrize(
    ("cell", "template", "values"),
    [
        ("23 +/- 2 dBm", "…±…dBm", (23, 2)),
        ("- 3,5", "…", (-3.5,)),
        ("2412-2462 MHz", "…-…MHz", (2412, 2462)),
        ("2412 - 2462", "…-…", (2412, 2462)),
        ("1,6,11", "…,…,…", (1, 6, 11)),
        ("1.5e2", "…", (150,)),
        (".5", "…", (0.5,)),
        ("up to 17 max", "upto…max", (17,)),
        ("17 dBm @ MCS7", "…dBm@MCS7", (17,)),
        ("U-NII-1", "U-NII-1", ()),
        ("Band 13", "Band13", ()),
        ("11a", "11a", ()),
        ("1.2.3", "1.2.3", ()),
        ("1" * 41, "1" * 41, ()),
    ],
)
def test_a_cell_is_split_into_text_and_figures(cell, template, values):
    assert comparable(cell) == (template, values)


@pytest.mark.parametrize(
    ("cell", "column_unit", "figures"),
    [
        ("17.50", "dbm", [(17.5, 0.01, "dbm")]),
        ("1.5e2", "", [(150, 10, "")]),
        ("100 / 50 mW", "dbm", [(100, 1, "mw"), (50, 1, "mw")]),
        ("1 W ± 2 dB", "", [(1, 1, "w"), (2, 1, "db")]),
    ],
)
def test_a_figure_knows_its_last_digit_and_its_unit(cell, column_unit, figures):
    assert list(shape(cell, column_unit).figures) == [pytest.approx(figure) for figure in figures]


def test_only_the_columns_own_unit_may_be_left_out():
    assert comparable("17 dBm", "dbm") == comparable("17", "dbm") != comparable("17 mW", "dbm")


def test_tidying_keeps_raised_digits_and_never_leaves_a_mask():
    assert [tidy(cell) for cell in (" a \n b", "１７　dBm", "10²", "…")] == ["a b", "17 dBm", "10²", "..."]
    assert masked("HT20: 17/14") == "HT20: …/…"


def test_a_sheets_digest_sees_cells_and_their_columns_but_not_their_spelling():
    digests = [sheet_digest(rows) for rows in ([["a", "1"]], [["a ", "1.0", ""]], [["a", "", "1"]], [["a"], ["1"]])]
    assert (digests[0] == digests[1], len(set(digests))) == (True, 3)


@pytest.mark.parametrize(
    ("unit", "old", "new", "rise_db"),
    [
        # 20 dBm is 100 mW, and 17 dBm is 50.1 mW.
        ("dbm", ("20", "22.0"), ("17", "19.1"), 0),
        ("dbm", ("20", "22.0"), ("17", "19.2"), None),
        ("dbm", ("20", "22"), ("16.5", "19"), None),
        ("dbm", ("20", "22.0"), ("19.95", "22.04"), None),
        ("dbm", ("20", "22"), ("23", "25"), 3),
        ("mw", ("20", "100"), ("17", "50"), 0),
        ("mw", ("20", "100"), ("17", "49"), None),
        ("mw", ("20", "100"), ("17", "97"), None),
        ("mw", ("20", "2"), ("19", "1"), None),
        ("", ("20", "100"), ("17", "97"), 0),
        ("", ("20", "100"), ("17", "50"), 0),
        ("", ("20", "100"), ("20", "99"), None),
        ("", ("20/10", "100"), ("19/12", "100"), 2),
    ],
)
def test_an_unread_figure_may_only_follow_the_power(unit, old, new, rise_db):
    columns = (TableColumn("Power", "power", "dbm"), TableColumn("Other", "", unit))
    assert row_rise_db(columns, old, new) == rise_db


@pytest.mark.parametrize(
    ("role", "unit", "old", "new", "rise_db"),
    [
        ("power", "mw", "10/1", "10/10", 10),
        ("power", "mw", "10/0", "10/1", float("inf")),
        ("power", "", "20 dBm", "1 W", 10),
        ("gain", "dbi", "2", "0 dBd", 0.15),
        ("tolerance", "db", "1", "1.5", 0.5),
        ("distance", "cm", "100", "10", 20),
        ("frequency", "mhz", "2400-2500", "2400-2501", float("inf")),
        ("frequency", "mhz", "2400", "2401", float("inf")),
        ("duty", "", "10%", "1", 10),
        ("duty", "", "1/8 x", "1/4 x", None),
        ("channel", "", "6", "1", None),
    ],
)
def test_how_far_a_number_that_is_read_has_risen(role, unit, old, new, rise_db):
    assert row_rise_db((TableColumn("H", role, unit),), (old,), (new,)) == pytest.approx(rise_db)
