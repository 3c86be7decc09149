import math

import pytest
from pytest import approx

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.tables import cells


@pytest.mark.parametrize(
    ("cell", "maximum_dbm"),
    [
        ("Class 3 (23 dBm ±2 dB)", 25), ("Class E2 (27 dBm +3/-4 dB) for GSM850", 30), ("23*", 23), ("23¹", 23),
        ("23 (Note 2)", 23), ("23[1]", 23), ("21~24", 24), ("21-24", 24), ("-20 to +8 dBm in 4 dB steps", 8),
        ("≤22", 22), ("22 max.", 22), ("17/18.5", 18.5), ("20 dBm (200 mW)", 23.0103), ("10²", 10),
        ("802.11b: 17 dBm ± 2 dB @ 11 Mbps, EVM -9 dB", 19),
    ],
)  # fmt: skip
def test_a_power_as_people_write_it(cell, maximum_dbm):
    assert cells.power(cell, "dbm").maximum_dbm == approx(maximum_dbm)


@pytest.mark.parametrize(
    "cell",
    [
        "23-2", "≥20", ">20 dBm", "20 dBm min", "2 x 20 dBm", "20 dBm per chain", "23 dBm (26 for HPUE)", "23 (2)",
        "20 dBm with a 10 dB amplifier", "20*2", "23⁺¹", "5 MW", "0.07/0081283 W", "TBD",
    ],
)  # fmt: skip
def test_a_cell_that_could_mean_more_is_refused(cell):
    with pytest.raises(InputError):
        cells.power(cell, "dbm")


def test_an_exponent_is_no_footnote():
    with pytest.raises(InputError):
        cells.power("10³", "mw")


def test_a_cell_may_say_what_kind_of_power_it_is():
    assert cells.power("14 dBm e.r.p.", None).form == "erp"
    assert cells.power("18 (typ.)", "dbm").is_target


def test_frequencies_in_a_list():
    assert cells.span("868 / 915 MHz", None) == (868, 915)
    with pytest.raises(InputError):
        cells.span("6/2437", "mhz")


@pytest.mark.parametrize(
    ("cell", "unit", "maximum_dbm"),
    [
        ("0.1~1 W", None, 30),
        ("1 W~0.1", None, 30),
        ("10 mW to 5 dBm", None, 10),
        ("10/100 mW", None, 20),
        ("0/30*", "dbm", 30),
    ],
)
def test_the_figures_of_a_range_or_a_list_share_a_unit(cell, unit, maximum_dbm):
    assert cells.power(cell, unit).maximum_dbm == approx(maximum_dbm)


@pytest.mark.parametrize(
    ("cell", "is_linear", "amount_db"),
    # Half of the last digit. A linear 2 may stand for 1.5, which is 10 log(2/1.5) = 1.249 dB less.
    [("23", False, 0.5), ("23,15", False, 0.005), ("2", True, 1.2494), ("0.2", True, 1.2494), ("0", True, math.inf),
     ("x", False, math.inf)],
)  # fmt: skip
def test_how_far_a_figure_may_have_been_rounded(cell, is_linear, amount_db):
    assert cells.rounding_db(cell, is_linear) == approx(amount_db, abs=1e-4)


@pytest.mark.parametrize(
    ("cell", "unit", "width_mhz"),
    [("20/40", "mhz", 20), ("125 kHz", "mhz", 0.125), ("1,4M", None, 1.4), ("VHT80", None, 80), ("20", None, None),
     ("0/20", "mhz", None), ("wide", "mhz", None), ("500 kHz/1 MHz", None, None)],
)  # fmt: skip
def test_the_narrowest_bandwidth_in_a_cell(cell, unit, width_mhz):
    assert cells.parsed(cells.narrowest_mhz, cell, unit) == width_mhz


@pytest.mark.parametrize(("cell", "unit"), [("±1.5 dBm", None), ("1.5*", "dbm"), ("+1.5~-2", "db")])
def test_a_tolerance_as_people_write_it(cell, unit):
    assert cells.tolerance_db(cell, unit) == 1.5


@pytest.mark.parametrize("cell", ["2412 (CH 1)\n2462", "2412, 2462", "2.412/2.462 GHz"])
def test_a_list_of_frequencies_is_the_range_that_holds_it(cell):
    assert cells.span(cell, "mhz") == approx((2412, 2462))
