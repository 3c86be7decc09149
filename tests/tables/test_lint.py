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
        ("Gain of the PA: +3 dB", 3), ("3 dB above the limit", 3), ("Limit is raised by 3 dB", 3), ("±2 °C", None),
        ("Limit +2/-3", 2), ("Accuracy limit 2 dB", 2), ("2 dB limit of variation", 2), ("EVM -9 dB", None),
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


@pytest.mark.parametrize(
    ("power", "heading", "cell", "asks"),
    [
        ("Power (dBm)", "Extra", "60", True), ("Power (dBm)", "Extra", "61", False),
        ("Power (dBm)", "Extra", "-10", True), ("Power (dBm)", "Extra", "-11", False),
        ("Power (dBm)", "Extra", "0", False), ("Power (mW)", "Extra", "900", True),
        ("Power (mW)", "Extra", "1100", False), ("Power (W)", "Extra", "900", True),
        ("Power (dBm)", "Limit", "11", True), ("Power (dBm)", "Limit", "10", False),
        ("Power (dBm)", "Limit", "61", False), ("Power (dBm)", "Year", "3 dB", True),
        ("Power (dBm)", "Notes", "was 10 dBm", False), ("Power (dBm)", "Notes", "add 1 dB", True),
    ],
)  # fmt: skip
def test_which_unread_cells_could_raise_a_power_of_10(table, power, heading, cell, asks):
    content = f"Band,{power},{heading}\nBLE,10,{cell}"
    if asks:
        assert f"t.csv:1: the column '{heading}' is not read" in table.errors(content)
    else:
        assert len(table.emissions(content)) == 1


@pytest.mark.parametrize(
    ("content", "keys", "says"),
    [
        ("Band,Power (dBm),Notes\nBLE,10,was 8 dBm\nn77,4,was 8 dBm", "", "'Notes' is not read"),
        ("Band,Power (dBm),Extra (dBm)\nBLE,4,3", "where: {Extra (dBm): '3'}", "'Extra (dBm)' is not read, and might"),
        ("Band,Power (dBm),Extra (dBm)\nBLE,4,5", "", "'Extra (dBm)' has higher figures"),
        ("Band,Power (dBm),Limit (dBm)\nBLE,4,5", "", "might matter"),
        ("Band,Power (dBm),RX (dBm)\nBLE,4,5", "", "might matter"),
        ("Band,EIRP (dBm),Extra (dBm)\nBLE,4,5", "", "might matter"),
        ("Band,Power (dBm),EIRP (dBm),Max EIRP (dBm)\nBLE,4,5,6", "", "columns 'EIRP (dBm)', 'Max EIRP (dBm)' are not"),
        ("Band,Power (dBm),Duty,Duty cycle\nBLE,4,0.1,0.5", "", "'columns: {duty: Duty cycle}, ignore: [Duty]'"),
        ("Band,Power (dBm),Dist (cm),Distance (mm)\nBLE,4,30,250", "", "{distance: Distance (mm)}"),
        ("Band,Power (dBm),Dist (m),Distance (cm)\nBLE,4,1,50", "", "{distance: Distance (cm)}"),
        ("Band,Power (dBm),Gain (dBi),Peak gain (dBd)\nBLE,4,3,1", "", "{gain: Peak gain (dBd)}"),
        ("Band,Bands,Power (dBm)\n,BLE,4", "", "{band: Bands}"),
        (",Band,Power (dBm)\nx,BLE,4", "", "t.csv:2: 'x' stands in a column with no heading"),
        (",Band,CH1 (dBm),CH6 (dBm)\n1,2.4G,4,4", "", "t.csv:2: '1' stands in a column with no heading"),
        ("Band,Kind,Power (dBm)\nBLE,EIRP,4", "", "t.csv:2: the row says EIRP"),
        ("Band,Power (dBm),Power (mW)\nBLE,20.0,104", "", "disagree"),
        ("Band,Power (dBm),Power (mW)\nBLE,20.0,96", "", "disagree"),
        ("Band,Power (dBm),Power (mW)\nBLE,20.0,126", "", "disagree"),
        ("Band,Power (dBm),Gain (dBi),Gain (numeric)\nBLE,4,3.0,4.0", "", "'3.0' under 'Gain (dBi)' and '4.0'"),
        ("Band,Target,Max,Unit\nBLE,120,100,mW", "columns: {power: Max}, ignore: [Target]", "is above the maximum"),
        ("Band,Target (dBm),Max (dBm)\nBLE,5.1,5", "ignore: [Target (dBm)]", "is above the maximum"),
        ("1,2,3\n" + B2, "", "t.csv:1: this looks like data"),
        ("Gain,3,40 dBm\n" + B2, "", "t.csv:1: this looks like data"),
        ("Band,Power ±2 (dBm)\nBLE,4", "columns: {power: Power ±2 (dBm)}", "t.csv:1: 'Power ±2 (dBm)' may raise"),
        ("Add 1 dB\nAdd 3 dB\n" + B2, "", "t.csv:2: 'Add 3 dB' may raise"),
        ("Add 3 dB\nBand,Max tune-up (dBm)\nBLE,4", "", "may raise"),
    ],
)
def test_a_rule_reports(table, content, keys, says):
    assert says in table.errors(content, keys)


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        ("Band,Power (dBm),Build\nBLE,20,7", "where: {Build: '7'}"),
        ("Band,Power (dBm),Extra\nBLE,20,x\nNote: up to 9 dBm.", ""),
        ("Band,Power (dBm),Power (mW)\nBLE,20.0,101\nn77,-,0", ""),
        ("Band,Power (dBm),Power (mW)\nBLE,20,n/a", ""),
        ("Band,Power (dBm),Power (mW),Tol (dB)\nBLE,19,100,1", ""),
        ("Band,Power (dBm),Measured (dBm)\nBLE,20,19\nn77,off,19\nn78,-,-", ""),
        ("Band,Power (dBm),Min rate (MHz)\nBLE,20,1\nn77,-,1", "ignore: [Min rate (MHz)]"),
        ("Band,Target (dBm),Max (dBm)\nBLE,20,20\nn77,,4", "ignore: [Target (dBm)]"),
        ("Band,Target (mW),Max (dBm)\nBLE,100.2,20", "ignore: [Target (mW)]"),
        ("Band,Target (dBm),Power (dBm)\nBLE,25,20", "ignore: [Target (dBm)]"),
        ("Band,Target (dBm),Max EIRP (dBm)\nBLE,25,20", "ignore: [Target (dBm)]"),
        (
            "Band,Typ EIRP (dBm),Rated power (dBm),Max (dBm)\nBLE,25,25,20",
            "ignore: [Typ EIRP (dBm), Rated power (dBm)]",
        ),
        ("Band,Kind,EIRP (dBm)\nBLE,EIRP,20", ""),
        ("Band,Kind,Power\nBLE,EIRP,20 dBm EIRP", ""),
        ("Band,Kind,Power (dBm)\nBLE,Toll road,20", ""),
        ("Band,Kind,Power (dBm)\nBLE,LTE B2,20", ""),
        ("Band,Unit,CH1,CH6\n2.4G,dBm,20,19", ""),
        ("Band,ERP/EIRP (dBm)\nBLE,20", "columns: {eirp: ERP/EIRP (dBm)}"),
        ("Band,EIRP (dBm)\nBLE,17.85", "columns: {erp: EIRP (dBm)}"),
        ("EIRP\nBand,Conducted (dBm)\nBLE,20", ""),
        ("EIRP\nBand,Power (dBm)\nBLE,20", "columns: {power: Power (dBm)}"),
        ("EIRP\nBand,EIRP (dBm)\nBLE,20", ""),
        ("Tolerance ±2 dB\nBand,Max tune-up (dBm)\nBLE,20", ""),
        ("Tolerance ±2 dB\nBand,Power (dBm)\nBLE,19±1", ""),
        ("Gain per antenna\nBand,Power (dBm)\nBLE,20", ""),
        ("Per chain\nBand,Power (dBm)\nBLE,20", "per_chain: false"),
        ("Band,Chain power (dBm)\nBLE,20", "powers: {Chain power (dBm): {antenna: a}}"),
        ("Band,Power\nBLE,20 dBm\nn77,20 dBm\nTotal,23.01 dBm", ""),
        ("x,9\nTitle\nBand,Power (dBm)\nBLE,20\nThe end\nx,9", "range: 'A2:B4'"),
    ],
)
def test_a_rule_lets_pass(table, content, keys):
    assert max(table.powers(content, keys).values()) == 20
