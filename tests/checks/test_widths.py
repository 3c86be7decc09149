"""The width of an emission under the named caps: where it comes from, and which rows it reaches."""

import pytest
from pytest import approx
from support import db, simple

from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import slug
from pytest_rfmpe.rules.bands.channels import channel_width_mhz, wifi_channels
from pytest_rfmpe.rules.bands.widths import named_widths

TABLE = """\
device: D
distance: 1 m
antennas: {a: {gain: 5 dBi}}
radios: {r: {antennas: [a], table: t.csv, %s}}
simultaneous: [[r]]
"""


def cap(bench, name, mode="10 dBm", frequency="5955-6415 MHz", caps="fcc-15.407-client", radio="", rule="fcc"):
    manifest = simple(mode, frequency=frequency, radio=f"caps: [{caps}]\n{radio}", top=f"rules: [{rule}]")
    results = bench.results(manifest.replace(" m: ", f" {name}: "))
    return next(result for result in results.values() if result.kind == "cap")


def table_emissions(bench, content, radio="caps: [fcc-15.407-client]"):
    bench.write("t.csv", content)
    return [emission for own in bench.load(TABLE % radio).combinations for emission in own.emissions]


@pytest.mark.parametrize(
    ("narrowest", "widest", "names"),
    [
        (20, 20, ["HT20", "802.11n (HT20)", "HE20 MCS11", "11n20", "RU242", "he20-40dbm", "non-HT20"]),
        (40, 40, ["HT40+", "11nHT40", "802.11n-40", "11ax 40MHz", "BW40", "HE40 RU484", "11an HT40"]),
        (80, 80, ["VHT80", "VHT80+80", "11ac80", "ac_80", "11acVHT80", "HE SU 80", "he80-4ss"]),
        (160, 160, ["HE160", "RU2x996", "HE160 RU996x2"]),
        (320, 320, ["EHT320", "be320"]),
        (2, 2, ["RU26", "RU 26", "26-tone", "26T", "ru26_0"]),
        (2, 80, ["HE80 RU26", "HE80 26 tones"]),
        (2, 8, ["RU106/52/26"]),
        (4, 4, ["MRU52+26"]),
        (10, 10, ["11a 10 MHz", "11p (10MHz)"]),
        (20, 80, ["HT20/40/80", "VHT80/VHT20", "11a/VHT80", "HE80 OFDMA", "HE80 partial RU"]),
    ],
)
def test_the_widths_in_a_name(narrowest, widest, names):
    assert {name: named_widths(slug(name))[:2] for name in names} == dict.fromkeys(names, (narrowest, widest))


@pytest.mark.parametrize("name", ["11a", "n40", "the20", "HT400", "915 MHz", "2480MHz", "RU260", "MCS20", "OFDMA"])
def test_names_that_give_no_width(name):
    assert named_widths(slug(name)) is None


def test_the_width_that_each_channel_is_a_centre_for():
    numbers = {20: (36, 64, 100, 144, 149, 177), 40: (38, 142, 151, 175), 80: (42, 138, 171), 160: (50, 114, 163)}
    assert {mhz: {channel_width_mhz(5000 + 5 * n) for n in own} for mhz, own in numbers.items()} == {
        mhz: {mhz} for mhz in numbers
    }
    at_6_ghz = [channel_width_mhz(5950 + 5 * number) for number in (1, 233, 3, 7, 15, 31, 63, 191, 223, 2)]
    assert at_6_ghz == [20, 20, 40, 80, 160, 320, 320, 320, 0, 0]


@pytest.mark.parametrize(
    ("name", "mode", "width_mhz"),
    [("HE160", "10 dBm", 160), ("HE20 RU26", "10 dBm", 2), ("11a", "10 dBm", 20), ("RU26", "{%s}", 40)],
)
def test_a_cap_on_density_takes_the_stated_width_or_else_the_named_one(bench, name, mode, width_mhz):
    result = cap(bench, name, mode.replace("%s", "power: 10 dBm, bandwidth: 40 MHz"))
    assert result.margin_db == approx(-1 + db(width_mhz) - 10)


def test_a_failure_says_that_the_width_is_from_the_name(bench):
    assert "  bandwidth  2 MHz             from the mode's name" in cap(bench, "RU26").message


@pytest.mark.parametrize(
    ("name", "channel", "occupied"),
    [
        ("11a", "ch169", (5835, 5855)),
        ("RU26", "ch169", (5835, 5855)),
        ("11a", "5845 MHz", (5845, 5845)),
        ("HT20", "5845 MHz", (5835, 5855)),
        ("HT40", "ch167", (5815, 5855)),
        ("HT40", "ch165", (5815, 5835)),
        ("HT40", "5825 MHz", (5815, 5835)),
        ("HT40", "5831 MHz", (5811, 5851)),
        ("HT20", "ch167", (5825, 5845)),
        ("HE160 RU26", "ch163", (5735, 5895)),
    ],
)
def test_a_channel_takes_the_tightest_row_that_it_reaches(bench, name, channel, occupied):
    result = cap(bench, name, f"{{channels: {{{channel}: 29 dBm}}}}", "5725-5895 MHz")
    assert result.emission.occupied == occupied
    highest_dbm = 30 if occupied[1] <= 5850 else min(30, 14 + db(result.emission.bandwidth_mhz))
    assert (result.margin_db, result.frequency_mhz) == approx((highest_dbm - 29, sum(occupied) / 2))


@pytest.mark.parametrize(
    ("frequency", "width", "highest_mw"),
    [
        ("869.525 MHz", "", 500),
        ("869.525 MHz", "bandwidth: 350 kHz", 500),
        ("869.525 MHz", "bandwidth: 351 kHz", 25),
        ("869.4-869.65 MHz", "bandwidth: 500 kHz", 500),
        ("869.525 MHz", "duty: {lora: {sf: 7, bandwidth: 500 kHz, payload: 9}, every: 9 s}", 25),
    ],
)
def test_only_a_single_frequency_is_widened_and_only_by_a_stated_width(bench, frequency, width, highest_mw):
    result = cap(bench, "m", f"{{erp: 20 dBm, {width}}}", frequency, "eu-srd", rule="icnirp-1998")
    assert result.limit == approx(highest_mw)
    assert ("and so reaches into that range" in result.message) == (highest_mw == 25)


def test_a_channel_belongs_to_any_band_that_it_overlaps(bench):
    assert wifi_channels(169, Span(5850, 5895)) == [(5845, 5845)]
    assert wifi_channels(163, Span(5850, 5895)) == [(5815, 5815)]
    assert wifi_channels(165, Span(5835, 5895)) == wifi_channels(12, Span(2412, 2462)) == []
    content = "Band,Channel,Max power (dBm)\nU-NII-4,169,17\nU-NII-3,144,17\n"
    assert [own.span.low_mhz for own in table_emissions(bench, content)] == [5845, 5720]
    assert cap(bench, "m", "{channels: {ch169: 10 dBm}}", "5850-5895 MHz").margin_db == approx(14 + db(20) - 10)
    assert "5845 MHz is outside" in bench.errors(simple("{channels: {5845 MHz: 9 dBm}}", frequency="5850-5895 MHz"))


def test_with_no_band_column_a_channel_goes_to_the_band_of_its_centre(bench):
    bench.write("t.csv", "Channel,Max power (dBm)\n169,17\n173,16\n")
    device = bench.load(TABLE % "bands: {U-NII-3: {body: trunk}, U-NII-4: {body: trunk}}")
    assert [(own.band, own.emissions[0].span.low_mhz) for own in device.combinations] == [
        ("u-nii-3", 5845),
        ("u-nii-4", 5865),
    ]


def test_a_tables_column_comes_before_the_name_but_for_a_resource_unit(bench):
    rows = ["HT20/HT40,40", "HE80 RU52,80", "VHT80,", "VHT40,", "HT40,20"]
    content = "Band,Mode,BW (MHz),Max power (dBm)\n" + "".join(f"U-NII-1,{row},10\n" for row in rows)
    assert [own.bandwidth_mhz for own in table_emissions(bench, content)] == [40, 4, 80, 40, 20]


def test_a_tables_column_widens_a_channel_and_only_a_cap_on_density_needs_it(bench):
    content = "Band,Frequency (MHz),Bandwidth,Max power (dBm)\nLTE B26,821.5,15 MHz,23\nLTE B26,819,any,23\n"
    assert [own.occupied for own in table_emissions(bench, content, "caps: [fcc-cellular]")] == [(814, 829), (819, 819)]
    bench.write("t.csv", "Band,Bandwidth,Max power (dBm)\nU-NII-1,any,10\n")
    assert "t.csv:2: cannot read the bandwidth 'any'" in bench.errors(TABLE % "caps: [fcc-15.407-client]")


@pytest.mark.parametrize(
    ("name", "radio", "caps", "margin_db", "is_noted"),
    [
        ("zigbee", "bandwidth: 2 MHz", "eu-wlan", 10 + db(2) - 19, False),
        ("zigbee", "", "eu-wlan", 1, True),
        ("11b", "", "eu-wlan", 1, False),
        ("edr", "", "eu-hopping", 1, False),
    ],
)
def test_europe_caps_the_density_of_all_that_does_not_hop(bench, name, radio, caps, margin_db, is_noted):
    result = cap(bench, name, "19 dBm", "2405-2480 MHz", caps, radio, "icnirp-1998")
    assert (result.margin_db, any("as 20 MHz wide" in note for note in result.notes)) == (approx(margin_db), is_noted)
