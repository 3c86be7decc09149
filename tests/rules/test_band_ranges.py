"""Both edges of every band that has a name, and of the spectrum in which channels are Wi-Fi's."""

import pytest

from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.rules import bands

# Uplinks in MHz, as github.com/blevic/nrarfcn transcribes 3GPP TS 36.104 V19.2.0, Table 5.5-1.
LTE = """
    1:1920-1980 2:1850-1910 3:1710-1785 4:1710-1755 5:824-849 6:830-840 7:2500-2570 8:880-915 9:1749.9-1784.9
    10:1710-1770 11:1427.9-1447.9 12:699-716 13:777-787 14:788-798 17:704-716 18:815-830 19:830-845 20:832-862
    21:1447.9-1462.9 22:3410-3490 23:2000-2020 24:1626.5-1660.5 25:1850-1915 26:814-849 27:807-824 28:703-748 29:none
    30:2305-2315 31:452.5-457.5 32:none 33:1900-1920 34:2010-2025 35:1850-1910 36:1930-1990 37:1910-1930 38:2570-2620
    39:1880-1920 40:2300-2400 41:2496-2690 42:3400-3600 43:3600-3800 44:703-803 45:1447-1467 46:5150-5925 48:3550-3700
    49:3550-3700 50:1432-1517 51:1427-1432 52:3300-3400 53:2483.5-2495 54:1670-1675 65:1920-2010 66:1710-1780 67:none
    68:698-728 69:none 70:1695-1710 71:663-698 72:451-456 73:450-455 74:1427-1470 75:none 76:none 85:698-716 87:410-415
    88:412-417 103:787-788 106:896-901 107:none 108:none 111:1800-1810 112:none 113:none
"""
# From the same transcription of TS 38.104 V19.4.0, Tables 5.2-1 and 5.2-2.
NR = """
    1:1920-1980 2:1850-1910 3:1710-1785 5:824-849 7:2500-2570 8:880-915 12:699-716 13:777-787 14:788-798 18:815-830
    20:832-862 24:1626.5-1660.5 25:1850-1915 26:814-849 28:703-748 29:none 30:2305-2315 31:452.5-457.5 34:2010-2025
    38:2570-2620 39:1880-1920 40:2300-2400 41:2496-2690 46:5150-5925 48:3550-3700 50:1432-1517 51:1427-1432
    53:2483.5-2495 54:1670-1675 65:1920-2010 66:1710-1780 67:none 68:698-728 70:1695-1710 71:663-698 72:451-456
    74:1427-1470 75:none 76:none 77:3300-4200 78:3300-3800 79:4400-5000 80:1710-1785 81:880-915 82:832-862 83:703-748
    84:1920-1980 85:698-716 86:1710-1780 87:410-415 88:412-417 89:824-849 90:2496-2690 91:832-862 92:832-862 93:880-915
    94:880-915 95:2010-2025 96:5925-7125 97:2300-2400 98:1880-1920 99:1626.5-1660.5 100:874.4-880 101:1900-1910
    102:5925-6425 104:6425-7125 105:663-703 106:896-901 109:703-733 110:1390-1395 257:26500-29500 258:24250-27500
    259:39500-43500 260:37000-40000 261:27500-28350 262:47200-48200 263:57000-71000
"""


def uplinks(table):
    return {int(number): edges for number, edges in (entry.split(":") for entry in table.split())}


def edges_of(name):
    return " ".join(str(band.span).removesuffix(" MHz") for band in bands.named(name)) or "none"


@pytest.mark.parametrize(
    ("prefix", "expected"),
    [
        # B47, for vehicles, is in TS 36.101 only.
        ("LTE B", uplinks(LTE) | {47: "5855-5925"}),
        # An NR band has the range of the LTE band with its number.
        ("n", uplinks(LTE) | {47: "5855-5925"} | uplinks(NR)),
        # TS 25.101 has 20 bands, and TD-SCDMA adds three.
        ("WCDMA B", {band: uplinks(LTE)[band] for band in (*range(1, 15), 19, 20, 21, 22, 25, 26, 34, 39, 40)}),
        ("GSM B", {2: "1850-1910", 3: "1710-1785", 5: "824-849", 8: "880-915"}),
        # 3GPP2's band classes with all their subclasses, as docs/manifest.md lists them.
        ("CDMA BC", {0: "815-849", 1: "1850-1910", 6: "1920-1980", 10: "806-901", 14: "1850-1915", 15: "1710-1755"}),
    ],
    ids=["lte", "nr", "wcdma", "gsm", "cdma"],
)
def test_every_numbered_band_and_no_other(prefix, expected):
    numbers = range(265 if prefix == "n" else 113)
    assert [edges_of(f"{prefix}{number}") for number in numbers] == [expected.get(number, "none") for number in numbers]


def test_a_band_with_no_uplink_is_left_out_of_a_list():
    # These add a downlink to another band. The rest with no uplink are for broadcasting, and are unknown names.
    for number in (29, 32, 67, 69, 75, 76):
        assert edges_of(f"LTE B1/B{number}") == edges_of(f"n1/n{number}") == "1920-1980"
    assert edges_of("WCDMA B1/B32") == "none"


def test_roman_numerals():
    numerals = "I II III IV V VI VII VIII IX X XI XII XIII XIV XIX XX XXI XXII XXV XXVI"
    numbers = (*range(1, 15), 19, 20, 21, 22, 25, 26)
    assert [edges_of(f"UMTS {numeral}") for numeral in numerals.split()] == [uplinks(LTE)[band] for band in numbers]


# A range in MHz, and the names that have it. U-NII is from 47 CFR 15.407, and the rest as docs/manifest.md lists them.
NAMES_BY_RANGE = {
    "824-849": "GSM 850, UMTS 850, UMTS 800",
    "880-915": "GSM 900, UMTS 900, LTE 900",
    "1710-1785": "GSM 1800, UMTS 1800, LTE 1800",
    "1850-1910": "GSM 1900, UMTS 1900, CDMA 1900",
    "1710-1755": "UMTS 1700, UMTS 1700/2100",
    "1920-1980": "UMTS 2100",
    "815-849": "CDMA 800, CDMA 850",
    "2400-2483.5": "WLAN 2G, WLAN 2.4G, WLAN 2.45G, WLAN 2G4, LoRa 2.4G, LoRa 2450, 802.11b, 802.11g",
    "4900-5000": "WLAN 4.9G, 4.9 GHz",
    "5150-5895": "WLAN 5G, 5 GHz, 802.11a, 802.11ac",
    "5150-5250": "U-NII-1, WLAN Band 1, WLAN 5.1G, WLAN 5.2G, WLAN W52",
    "5250-5725": "U-NII-2, WLAN Band 2",
    "5250-5350": "U-NII-2A, WLAN 5.3G, WLAN W53",
    "5470-5725": "U-NII-2C, U-NII-2E, WLAN 5.4G, WLAN 5.5G, WLAN 5.6G, WLAN W56",
    "5470-5850": "WLAN Band 3, WLAN 5.7G",
    "5725-5850": "U-NII-3, WLAN 5.8G, WLAN W58",
    "5725-5875": "5.8G, LoRa 5.8G",
    "5725-5895": "WLAN Band 4",
    "5850-5895": "U-NII-4",
    "5850-5925": "WLAN 5.9G",
    "5925-7125": "WLAN 6G, Wi-Fi 6E, 6 GHz",
    "5925-6425": "U-NII-5",
    "6425-6525": "U-NII-6",
    "6525-6875": "U-NII-7",
    "6875-7125": "U-NII-8",
    "2402-2480": "BLE, BLE 2.4G",
    "2405-2480": "Thread",
    "433.05-434.79": "433 MHz, 434 MHz, EU433",
    "470-510": "470 MHz, CN470",
    "779-787": "780 MHz, CN779",
    "863-870": "868 MHz, EU868, WLAN 868",
    "864-870": "RU864",
    "865-868": "IN865",
    "902-928": "915 MHz, US915",
    "915-928": "920 MHz, 923 MHz, AU915, AS923",
    "920.9-923.3": "KR920",
    "2437": "2437 MHz, WLAN 2437 MHz",
    "none": "2G, 2 G, 5G, 5 G, 6G, 2.4 2, 868, 850 MHz, 835 MHz, LoRa 2437, NR 900, Zigbee 5.2G, 802.11b/ah",
}


@pytest.mark.parametrize("edges", NAMES_BY_RANGE)
def test_every_band_that_is_named_by_a_frequency_or_a_plan(edges):
    names = NAMES_BY_RANGE[edges].split(", ")
    assert {name: edges_of(name) for name in names} == dict.fromkeys(names, edges)


@pytest.mark.parametrize(
    ("band", "span"),
    [
        ("2.4g", (2400, 2500)),
        ("wifi-2g4", (2400, 2500)),
        ("wlan_5.8ghz", (4900, 5925)),
        ("6e", (5925, 7125)),
        ("b5", None),
    ],
)
def test_where_a_wifi_bands_channels_are_looked_for(band, span):
    assert bands.wifi_range(band) == span


def test_wifi_channels_run_from_2412_to_2484_and_from_4910_to_7115_mhz():
    for mhz in (2412, 2484, 4910, 7115):
        assert bands.has_wifi_channels("main", "b", Span(mhz, mhz))
    for mhz in (2411.9, 2484.1, 4909.9, 7115.1):
        assert not bands.has_wifi_channels("main", "b", Span(mhz, mhz))


def test_a_channel_is_a_single_frequency_inside_the_range():
    assert bands.wifi_channels(6, Span(2400, 7125)) == [(2437, 2437), (5980, 5980)]
    assert bands.wifi_channels(6, Span(2437.1, 5979.9)) == []
    assert bands.wifi_channels(234, Span(0, 10_000)) == []


def test_the_number_of_a_channel():
    labels = ("6", " CH 6 ", "Channel #36", "6.0", "6.5", "low")
    assert list(map(bands.channel_number, labels)) == [6, 6, 36, 6, None, None]
