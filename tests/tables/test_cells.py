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
