import pytest

from pytest_rfmpe.tables.formats.content import RESCALED
from pytest_rfmpe.tables.formats.number_formats import with_unit_of_format, with_unit_of_text


@pytest.mark.parametrize(
    ("value", "code", "visible"),
    [
        (1.25, "0.0", 1.25),
        (1.25, "", 1.25),
        (1.25, '0" pieces"', 1.25),
        (1.25, "0,", 1.25),
        (1.25, "\\", 1.25),
        (1.25, '0.0" W"', "1.25 W"),
        (1.25, r"General\ \W", "1.25 W"),
        (1.25, "#,##0 W", "1.25 W"),
        (1.25, '"±"0.0_)', "±1.25"),
        (1.25, '[Red]0" W"', "1.25 W"),
        (1.25, "0 [$dBm-409]", "1.25 dBm"),
        (0.125, "0%", "12.5%"),
        (-3, '0" dBm"', "-3 dBm"),
        (-3, '0" dBm";-0" dBW";0" W"', "-3 dBW"),
        (-0.5, '0%;-0" dB"', "-0.5 dB"),
        (0, '0" dBm";-0" dBW"', "0 dBm"),
        (0, '+/-0" dB"', "+/-0 dB"),
        (1500, '0.0," W"', RESCALED),
        (1500, '0,.0," W"', RESCALED),
        (5, '[>=1000]0" W";0" mW"', RESCALED),
        (5, '0" mW";0," W"', RESCALED),
    ],
)
def test_the_unit_of_an_excel_format(value, code, visible):
    assert with_unit_of_format(value, code) == visible


@pytest.mark.parametrize(
    ("value", "text", "visible"),
    [
        (1.25, "1.3", 1.25),
        (1.25, "dBm", 1.25),
        (1.25, "± 1.3 dB", "± 1.25 dB"),
        (-1.5, "-2 dBm", "-1.5 dBm"),
        (1500.5, "1,500.5 mW", "1500.5 mW"),
        (1500.5, "1.500,5 mW", "1500.5 mW"),
        (1000000, "1.000.000 uW", "1000000 uW"),
        (1.4, "2 W", RESCALED),
        (4000, "4.0 W", RESCALED),
    ],
)
def test_the_unit_of_a_displayed_text(value, text, visible):
    assert with_unit_of_text(value, text) == visible
