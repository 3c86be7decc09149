"""One example for each clause of the grammar of band names that the common names do not need."""

import pytest

from pytest_rfmpe.rules import bands


def low_edges(name, beside=""):
    return [band.span.low_mhz for band in bands.named(name, beside)]


@pytest.mark.parametrize(
    ("name", "low_mhz"),
    [
        # `5G` is a generation here, so n40 is a band and no width of 802.11n.
        ("5G n40", [2300]),
        ("5.2G n40", [5150]),
        ("WLAN 2.4G n20", [2400]),
        # A prefix announces the next number, as a comma does, and a dash beside a comma is no run.
        ("U-NII-1 U-NII 3", [5150, 5725]),
        ("LTE B2 B4", [1850, 1710]),
        ("n41 n77", [2496, 3300]),
        ("U-NII-1, U-NII-3", [5150, 5725]),
        # A range beside several bands, or several ranges beside one, cannot be matched up.
        ("LTE B2 B25 1850-1915 MHz", []),
        ("LTE B2 1850-1900 MHz 1900-1910 MHz", []),
        # Only a part of the 5 GHz band takes the place of `5 GHz`.
        ("WLAN 5 GHz (6 GHz)", [5150, 5925]),
        # A round frequency near a numbered band describes it, and one further off is another band.
        ("LTE B8 (1800)", [880, 1710]),
        ("U-NII-1 (5.2G)", [5150]),
        ("U-NII-1 (5.8G)", [5150, 5725]),
        ("WLAN 2 G4", [2400]),
        # A bare number beside Wi-Fi is a channel.
        ("WLAN 3", []),
        # Two equal figures are no range.
        ("US915-915", [902]),
        # Other spellings of antennas, brackets and conditions.
        ("LTE B2 天线1", [1850]),
        ("LTE B2 [lid shut]", [1850]),
        ("LTE B2 【lid shut】 foo", []),
        ("LTE B2 hotspot reduced power", [1850]),
        ("LTE B2) foo", []),
        ("n260 毫米波", [37_000]),
        ("无线局域网 2.4G", [2400]),
    ],
)
def test_the_bands_of_a_name(name, low_mhz):
    assert low_edges(name) == low_mhz


def test_a_technology_beside_a_name_gives_no_band_on_its_own():
    assert low_edges("indoor", "BLE") == []


def test_a_band_that_owes_nothing_to_the_technology_beside_it_keeps_its_name():
    assert [band.name for band in bands.named("2.4 GHz", "LTE")] == ["2.4-ghz"]
