"""Each lint rule, with an input that it reports and the nearest one that it lets pass."""

import pytest

from pytest_rfmpe.tables import lint, prose

HEAD = "Band,Mode,Max power (dBm)\n"
B2 = HEAD + "LTE B2,QPSK,23\n"
ONLY_B41 = "antennas: [a], bands: {LTE B41: {tolerance: 0 dB}}"
ONLY_WIFI = "antennas: [a], bands: {w: {frequency: 2412-2462 MHz}}"


@pytest.mark.parametrize("layout", ["{}\n" + B2, B2 + "Note: {}", B2 + "\n{}\nBand,Power (dBm)\nBLE,4"])
@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("All bands transmit at 40 dBm", "states a power"),
        ("The total power is 2 W", "states a power"),
        ("add 3 dB to all bands including B2", "add 'tolerance: 3 dB'"),
        ("最大EIRP", "speaks of EIRP"),
        ("Powers are per chain", "per_chain"),
    ],
)
def test_a_text_is_judged_wherever_it_stands(table, layout, text, says):
    assert says in table.errors(layout.format(text))


@pytest.mark.parametrize(
    ("title", "asks"), [("Up to 23 dBm", False), ("Up to 23.1 dBm", True), ("B2,30 dBm each", True)]
)
def test_a_title_may_state_a_power_up_to_the_lowest(table, title, asks):
    content = f"{title}\n{B2}LTE B4,QPSK,25"
    if asks:
        assert table.errors(content).startswith("t.csv:1: ")
    else:
        assert table.powers(content) == {"lte-b2:qpsk": 23, "lte-b4:qpsk": 25}


@pytest.mark.parametrize(
    ("text", "amount_db"),
    [
        ("Powers including ±2 dB", None), ("Figures include a tune-up tolerance of 1.5 dB.", None),
        ("Max power incl. tolerance (+1/-2 dB)", None), ("Tolerance of ±2 dB is already included", None),
        ("Tolerance: ±2 dB (included)", None), ("已包含±2 dB容差", None), ("Includes 3 dB MIMO gain", None),
        ("Measurement uncertainty (k=2) is ±1.5 dB", None), ("Uncertainty: 1.5 dB", None),
        ("±1.5 dB measurement uncertainty", None), ("Reduced by 3 dB near the body", None), ("Tolerance 0 dB", None),
        ("Add 3 dB to all bands including B2", 3), ("All bands, including B2, may be 3 dB higher", 3),
        ("Including B2, add 3 dB", 3), ("Add 3 dB, including 1 dB of tolerance", 3), ("Add 3 dB, B2 included", 3),
        ("Add 3 dB (tolerance included)", 3), ("Tolerance ±2 dB including B2", 2), ("Not including ±2 dB", 2),
        ("Tolerance of 2 dB is not included", 2), ("Figures don't yet include 2 dB of tolerance", 2),
        ("不含±2 dB容差", 2), ("所有频段增加3 dB，包含B2", 3), ("Add 3 dB for uncertainty", 3),
        ("Tolerance ±2 dB, uncertainty ±1 dB", 2), ("Uncertainty and tolerance are ±2 dB", 2),
        ("Power may vary by +100%", pytest.approx(3.0103)), ("Includes ±1 dB. Rev C is 2,5 dB higher.", 2.5),
    ],
)  # fmt: skip
def test_only_the_figure_that_is_included_is_passed_over(text, amount_db):
    increase = prose.noted_increase(text)
    assert (increase and increase.amount_db) == amount_db


@pytest.mark.parametrize(
    ("spelling", "form"),
    [
        ("EIRP", "eirp"), ("e.i.r.p.", "eirp"), ("E I R P", "eirp"),
        ("Equivalent isotropically radiated power", "eirp"),
        ("等效全向辐射功率", "eirp"), ("有效全向輻射功率", "eirp"), ("ERP", "erp"), ("E. R. P.", "erp"),
        ("Effective radiated power", "erp"), ("有效辐射功率", "erp"),
    ],
)  # fmt: skip
def test_every_spelling_of_a_radiated_power_is_known_everywhere(table, spelling, form):
    assert f"t.csv:1: '{spelling}' speaks of {form.upper()}" in table.errors(f"{spelling}\n{B2}")
    assert f"t.csv:3: the row says {form.upper()}" in table.errors(f"{B2},{spelling},25")
    for content in (f"Band,{spelling} (dBm)\nBLE,4", f"Band,Power\nBLE,4 dBm {spelling}"):
        assert [emission.power.form for emission in table.emissions(content)] == [form]


@pytest.mark.parametrize(
    ("text", "form"),
    [
        ("EIRP including antenna gain", "eirp"), ("Radiated power", "eirp"), ("EIRP/ERP", "erp"),
        ("EIRP = power + gain", None), ("Conducted, not EIRP", None), ("传导功率（非EIRP）", None), ("Sherpa", None),
    ],
)  # fmt: skip
def test_a_mention_of_eirp_does_not_make_the_figures_eirp(text, form):
    assert prose.radiated_form(text) == form


@pytest.mark.parametrize(
    ("content", "radio", "line"),
    [
        ("Carrier,Mode,Power (dBm)\nLTE B41,QPSK,26\nLTE B13,QPSK,23", ONLY_B41, 3),
        ("Ref,Mode,Power (dBm)\nB41,QPSK,26\nB13,QPSK,23", ONLY_B41, 3),
        ("Carrier,Mode,Power (dBm)\nLTE B41/B13,QPSK,26", ONLY_B41, 2),
        ("Mode,Power (dBm)\nLTE B41,26\nLTE B13,23", ONLY_B41, 3),
        ("Carrier,Mode,Power (dBm)\nLTE B28,m,23", "antennas: [a], bands: {LTE B12: {tolerance: 0 dB}}", 2),
        ("Carrier,Frequency (MHz),Power (dBm)\nLTE B2,1880,23", "antennas: [a], bands: {LTE B4: {tolerance: 0 dB}}", 2),
        ("Mode,Power (dBm)\n11b,18\n11a,16", ONLY_WIFI, 3),
    ],
)
def test_a_reworded_band_column_is_reported(table, content, radio, line):
    (error,) = table.errors(content, radio=radio).splitlines()
    assert error.startswith(f"t.csv:{line}: ")
    assert f"'columns: {{band: {content.partition(',')[0]}}}'" in error


def test_a_deleted_band_column_is_reported_until_the_manifest_gives_the_band(table):
    content = "Mode,Power (dBm),EIRP (dBm)\nQPSK,26,28\n16QAM,25,27\nQPSK,23,25\n16QAM,22,24"
    (error,) = table.errors(content, "ignore: [EIRP (dBm)]", ONLY_B41).splitlines()
    assert error.startswith("t.csv:4: nothing but the power tells this row from line 2")
    assert "'powers: {Power (dBm): {band: lte-b41}}'" in error
    keys = "ignore: [EIRP (dBm)], powers: {Power (dBm): {band: lte-b41}}"
    assert table.powers(content, keys, ONLY_B41) == {"lte-b41:qpsk": 26, "lte-b41:16qam": 25}


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        ("Carrier,Mode,Power (dBm)\nWLAN 2.4G,11b,18", ""),
        ("Carrier,Mode,Power (dBm)\nLTE B13,11b,18", "ignore: [Carrier]"),
        ("Mode,Power (dBm)\n802.11a/b/g,18", ""),
        ("Mode,Frequency (MHz),Power (dBm)\n11a,2412,18\n11a,2412,17", ""),
        ("Mode,Channel,Power (dBm)\n11b,1,18\n11b,6,17", ""),
        ("Mode,Notes,Power (dBm)\n11b,n/a,18\n11b,hot,17", ""),
        ("Mode,Width,Power (dBm)\n11n,30 MHz,18", ""),
        ("Mode,RX band,Downlink,Power (dBm)\n11b,LTE B13,LTE B2,18", ""),
        ("Mode,Duty,Power (dBm)\n11b,1/2,18\n11b,1/4,18", ""),
        ("Power\n18 dBm for long packets\n17 dBm for short ones", "columns: {power: Power}"),
        ("Mode,CH1 (dBm),CH6 (dBm)\n11b,18,18", ""),
    ],
)
def test_a_table_of_one_band_needs_no_band_column(table, content, keys):
    assert max(table.powers(content, keys, ONLY_WIFI).values()) == 18


@pytest.mark.parametrize(
    "band", ["WLAN 2.4G + U-NII-1", "LTE B2+B4", "2.4G＋5G", "U-NII-1+2A", "B2/B5 + B4", "BT+WLAN", "WCDMA B2+B5 HSPA+"]
)
def test_two_bands_joined_by_a_plus_are_an_error_that_offers_both_meanings(table, band):
    (error,) = table.errors(f"Band,Frequency (MHz),Power (dBm)\n{band},2412,20\n,2437,20").splitlines()
    assert error.startswith("t.csv:2: ")
    assert "write '/' in place of '+'" in error
    assert "under 'simultaneous'" in error


def test_a_caption_that_joins_two_bands_is_an_error_too(table):
    assert "t.csv:3: 'LTE B2 + B4' may mean both" in table.errors("Mode,Power (dBm)\nLTE B2 + B4,\nQPSK,23")
    assert table.powers("BT + WLAN 2.4G\nMode,Power (dBm)\n11b,18", radio=ONLY_WIFI) == {"w:11b": 18}


@pytest.mark.parametrize(("band", "count"), [("WCDMA B2/B5 HSPA+", 2), ("BT BR+EDR", 1), ("BR+EDR / WLAN 2.4G", 2)])
def test_a_plus_within_one_band_is_no_concern(table, band, count):
    assert len(table.powers(f"Band,Power (dBm)\n{band},20")) == count


@pytest.mark.parametrize(
    ("band", "channels", "span"),
    [
        ("WLAN 2.4G", "1/6/11", (2400, 2483.5)), ("2.4 GHz", "1-13", (2400, 2483.5)), ("2.4G", "Low", (2400, 2483.5)),
        ("5G", '"36, 40, 44"', (5150, 5895)), ("U-NII-3", "149/157/165", (5725, 5850)), ("2.4G", "6", (2437, 2437)),
    ],
)  # fmt: skip
def test_several_channels_are_checked_over_their_whole_band(table, band, channels, span):
    assert [emission.span for emission in table.emissions(f"Band,Channel,Power (dBm)\n{band},{channels},19")] == [span]


def test_cellular_channel_numbers_do_not_make_5g_a_wifi_band(table):
    assert "has no frequency" in table.errors("Band,Channel,Power (dBm)\n5G,620000/630000,19")


def test_the_rules_never_change_what_is_read(table, monkeypatch):
    content = "All at 40 dBm\nBand,Power (dBm),Power (mW),Boost (dB)\nLTE B2 + B4,23,900,3\nAdd 3 dB for EIRP."
    assert {error.split(":")[1] for error in table.errors(content).splitlines()} == {"1", "2", "3", "4"}
    monkeypatch.setattr(lint, "RULES", ())
    assert table.powers(content) == {"lte-b2:all": 23, "lte-b4:all": 23}
