"""Rows that are skipped, rows that head others, and rows that are never skipped."""

import pytest

HEAD = "Band,Mode,Max power (dBm)\n"
B2 = HEAD + "LTE B2,QPSK,23\n"
MODES = "Mode,Max power (dBm)\n"

READ = {
    "a note": (B2 + "Note 1: all figures are conducted.,,", {"lte-b2:qpsk": 23}),
    "a note split at its commas": (B2 + "Note: 20 cm, indoors, fixed,", {"lte-b2:qpsk": 23}),
    "a note amid a band": (B2 + "* See the report.\n,16QAM,22", {"lte-b2:qpsk": 23, "lte-b2:16qam": 22}),
    "a footer": (B2 + "Prepared by:,the lab,", {"lte-b2:qpsk": 23}),
    "a rule": (HEAD + "---,---,---\nLTE B2,QPSK,23\n===,===,===", {"lte-b2:qpsk": 23}),
    "a setting above": ("Distance (cm),,20\n" + B2, {"lte-b2:qpsk": 23}),
    "a reduction": (B2 + "With four slots the power is reduced by 3 dB.", {"lte-b2:qpsk": 23}),
    "an uncertainty": (B2 + "Measurement uncertainty is ±1.5 dB.", {"lte-b2:qpsk": 23}),
    "an included tolerance": ("Powers including ±2 dB\n" + B2, {"lte-b2:qpsk": 23}),
    "a section": (HEAD + "LTE B2,,\n,QPSK,23\nLTE B4,,\n,QPSK,22", {"lte-b2:qpsk": 23, "lte-b4:qpsk": 22}),
    "sections": (MODES + "2.4G Band,\n11g,19\n5G Band,\n11a,16", {"2.4g-band:11g": 19, "5g-band:11a": 16}),
    "a wordy caption": (MODES + "Table 3: LTE B13 conducted power,\nQPSK,23", {"lte-b13:qpsk": 23}),
    "a technology": (HEAD + "LTE,,\nBand 2,QPSK,23\nWCDMA,,\nV,RMC,24", {"lte-b2:qpsk": 23, "wcdma-b5:rmc": 24}),
    "blocks that differ": (B2 + "\nWi-Fi\nPower (mW),Band\n100,U-NII-1", {"lte-b2:qpsk": 23, "u-nii-1:all": 20}),
    "a total over bands": (B2 + "LTE B4,QPSK,23\n,Total,26.01", {"lte-b2:qpsk": 23, "lte-b4:qpsk": 23}),
    "a SUM of decibels": (B2 + "LTE B4,QPSK,22\nTotal,,45", {"lte-b2:qpsk": 23, "lte-b4:qpsk": 22}),
    "a total of chains after another band": (
        HEAD + "BLE,1M,-10\nU-NII-1,Chain 0,20\n,Chain 1,20\n,Total,23",
        {"ble:1m": -10, "u-nii-1:chain-0": 20, "u-nii-1:chain-1": 20, "u-nii-1:total": 23},
    ),
    "a total that is no sum": (
        B2 + "U-NII-1,11a,20\n,Total,30",
        {"lte-b2:qpsk": 23, "u-nii-1:11a": 20, "u-nii-1:total": 30},
    ),
    "a list": (HEAD + "LTE-FDD B2/B13,QPSK,23", {"lte-b2:qpsk": 23, "lte-b13:qpsk": 23}),
    "a footnote mark": (HEAD + "LTE B7¹,QPSK,23", {"lte-b7:qpsk": 23}),
    "a unit column": ("Band,Power,Unit\nLTE B2,1,W\nLTE B4,23,dBm", {"lte-b2:all": 30, "lte-b4:all": 23}),
    "Chinese": ("频段,模式,最大功率（dBm）\nLTE B3,QPSK,23", {"lte-b3:qpsk": 23}),
    "rounded twins": ("Band,Power (dBm),Power (mW)\nBLE,4,3\nLTE B2,23,200", {"ble:all": 4, "lte-b2:all": 23}),
    "harmless figures": ("No.,Band,RB size,MCS,Year,Power (dBm)\n1,BLE,25,7,24,4", {"ble:all": 4}),
}


@pytest.mark.parametrize("case", READ)
def test_a_table_is_read(table, case):
    content, powers = READ[case]
    assert table.powers(content) == powers


ASKED = {
    "a band that heads nothing": (B2 + "LTE B4,,\nLTE B5,QPSK,23", "t.csv:3: the power under"),
    "a mode that lost its power": (MODES + "BLE,\n1M,4\n2M,", "t.csv:4: the power under"),
    "a mode alone": (B2 + ",16QAM,", "t.csv:3: the power under"),
    "a band among bands": ("Band,Power (dBm)\nLTE B2,\nLTE B25,23", "t.csv:2: the power under"),
    "before a repeated header": (B2 + "LTE B4,QPSK,\n" + B2, "t.csv:3: the power under"),
    "a word as the power": (B2 + "LTE B4,QPSK,same as the band above.", "t.csv:3: under 'Max power (dBm)'"),
    "a row in one cell": (B2 + "LTE B4;QPSK;30", "t.csv:3: the power under"),
    "a row with spaces": (B2 + "LTE B4 QPSK 30", "t.csv:3: the power under"),
    "a power in a note": (B2 + "Note: B41 reaches 26 dBm.", "t.csv:3: 'Note: B41 reaches 26 dBm.' states a power"),
    "a caption ends its band": (B2 + "Long-range radio of the gateway,,\n,FSK,30", "t.csv:4: the band is blank"),
    "a mode under another band": (MODES + "U-NII-1,\n11a,21\n11b,20", "t.csv:4: '11b' does not belong under"),
    "a tolerance in a title": ("Power (tolerance: ±2 dB)\n" + B2, "add 'tolerance: 2 dB'"),
    "a tolerance as a setting": ("Tolerance (dB),1.5\n" + B2, "add 'tolerance: 1.5 dB'"),
    "a rise in a note": (B2 + "All values may be 2 dB higher.", "add 'tolerance: 2 dB'"),
    "a rise beside tolerances": ("Band,Power (dBm)\nBLE,4±1\nRev C adds 3 dB.", "put it in the rows"),
    "any figure in decibels": ("Nominal values; allow 2 dB\n" + B2, "add 'tolerance: 2 dB'"),
    "a figure beside a note": (B2 + "Note: for B4 see right,,,30", "t.csv:3: the row has more cells"),
    "a twin rounded down": ("Band,Power (dBm),Power (mW)\nBLE,23,220", "disagree"),
    "a rise in a remark": ("Band,Power (dBm),Notes\nBLE,4,up to 20 dBm with the PA", "'Notes' is not read"),
    "a tolerance as a row": (B2 + ",Tolerance,2", "t.csv:3: the row gives a tolerance"),
    "an unknown section": (MODES + "LTE B2,\nQPSK,21\nLTE 700,\nQPSK,20", "band 'lte-700' has no frequency"),
    "chains in a note": (B2 + "Powers are per chain.", "per_chain"),
    "an EIRP in a title": ("Maximum EIRP\n" + B2, "columns: {eirp: Max power (dBm)}"),
    "an EIRP in a row": (B2 + ",EIRP,25", "t.csv:3: the row says EIRP"),
    "a blank tolerance": ("Band,Power (dBm),Tolerance (dB)\nBLE,4,2\nn77,4,", "t.csv:3: a blank in a column"),
    "twins that disagree": ("Band,Power (dBm),Power (mW)\nBLE,20,200", "disagree by more than rounding"),
    "channels beside a frequency": ("Frequency (MHz),CH1 (dBm),CH6 (dBm)\n2412,4,4", "holds the powers of one channel"),
    "a twin alone": ("Band,Power (dBm),Power (mW)\nBLE,-,200\nn77,20,100", "'Power (mW)' has"),
    "units that disagree": ("Band,Power (dBm),Unit\nBLE,4,W", "disagree"),
    "a dash beside a reading": ("Band,Power (dBm),Measured (dBm)\nBLE,-,4\nn77,5,4", "so something is sent"),
    **{
        f"bare numbers under {heading}": (f"Band,Power (dBm),{heading}\nBLE,4,{cell}", f"'{heading}' is not read")
        for heading, cell in [
            ("MIMO", 7), ("Rev B", 9), ("MCS0", 9), ("40 MHz", 9), ("Low temp", 9), ("Spread", "+1/-3"),
            ("Variation (%)", 58), ("CH 128 boost", 9), ("Extra", 1.5), ("Margin", 2), ("Result", 5.4),
            ("2 chains", 7),
        ]
    },
}  # fmt: skip


@pytest.mark.parametrize("case", ASKED)
def test_what_may_raise_a_power_is_asked_about(table, case):
    content, says = ASKED[case]
    assert says in table.errors(content)


def test_a_stated_tolerance_answers_a_title_only_if_it_is_as_wide(table):
    content = "Tolerance: +2/-3 dB\n" + B2
    assert table.powers(content, radio="antennas: [a], tolerance: 2 dB") == {"lte-b2:qpsk": 25}
    assert "may raise the powers" in table.errors(content, radio="antennas: [a], tolerance: 1 dB")


def test_skipped_rows_are_noted_and_titles_are_not(table):
    (emission,) = table.emissions("Rev C\n" + B2 + "Figures are conducted.")
    assert emission.power.origin.notes == ["Skipped in t.csv, as holding no power: line 4 (Figures are conducted.)."]


def test_captions_give_the_modes_of_a_table_that_has_none(table):
    content = "802.11b\nFrequency (MHz),Power (dBm)\n2412,18\n802.11g,\n2412,15"
    assert table.powers(content, radio="antennas: [a], bands: {w: {frequency: 2.4-2.5 GHz}}") == {
        "w:802.11b": 18,
        "w:802.11g": 15,
    }


def test_a_title_does_not_rename_a_declared_band(table):
    radio = "antennas: [a], bands: {w: {frequency: 2.4-2.5 GHz}}"
    assert table.powers("WLAN 2.4G\n" + MODES + "11b,18", radio=radio) == {"w:11b": 18}


def test_labels_continue_down_and_hold_no_result(table):
    content = "No.,Region,BW,Band,Power (dBm),Density,Result\n1,FCC,20,BLE,4,0.01,Pass\n2,,,BLE,5,0.02,Pass"
    assert [found.power.labels for found in table.emissions(content)] == [(("Region", "FCC"), ("BW", "20"))] * 2


def test_all_questions_come_in_one_round(table):
    content = "Band,Antenna,Target,Boost (dB),Tolerence\nBLE,a,4,1,1\nBLE,lossy,4,1,1\nOdd,a,4,1,1"
    errors = table.errors(content)
    for says in (
        "ignore: [Boost (dB), Tolerence]",
        "units: {Target: dBm}",
        "needs a tolerance",
        "no frequency",
        "per_chain",
    ):
        assert says in errors


@pytest.mark.parametrize(
    ("content", "line"),
    [
        (
            "Band,Max tune-up (dBm),Conducted (dBm)\nBLE,4,9",
            "columns: {power: Conducted (dBm)}, ignore: [Max tune-up (dBm)]",
        ),
        ("Band,Max (dBm),Typ (dBm)\nBLE,-,9", "columns: {power: Typ (dBm)}, ignore: [Max (dBm)]"),
        ("Band,Power (dBm),MIMO\nBLE,4,7", "columns: {power: MIMO}, units: {MIMO: dBm}, ignore: [Power (dBm)]"),
        ("Band,A (dBm),B (dBm)\nBLE,4,7\nn77,9,7", "powers: {B (dBm): {mode: b}, A (dBm): {mode: a}}"),
    ],
)
def test_a_suggested_line_reads_the_highest_figures(table, content, line):
    assert f"'{line}'" in table.errors(content)
    highest = [max(float(cell) for cell in row.split(",")[1:] if cell != "-") for row in content.split("\n")[1:]]
    assert set(highest) <= set(table.powers(content, line, "antennas: [a], tolerance: 0 dB").values())


WIFI = "antennas: [a], bands: {low: {frequency: 2.4-2.5 GHz}, high: {frequency: 5.1-5.9 GHz}}"


@pytest.mark.parametrize(
    ("content", "radio", "spans"),
    [
        # Each row of a band takes the range from its name.
        (HEAD + "2.4G,11b,1\n,11g,1", "antennas: [a]", [(2400, 2483.5)] * 2),
        # A mode's caption does not widen the section above it.
        ("Channel,Power (dBm)\nU-NII-3,\n802.11a,\nLow,1", "antennas: [a]", [(5725, 5850)]),
        # A new channel does not continue the frequency of the one above.
        (
            "Band,Channel,Frequency (MHz),Power (dBm)\n2.4G,1,2412,1\n,11,,1",
            "antennas: [a]",
            [(2412, 2412), (2462, 2462)],
        ),
        # Sections find the declared bands that they lie in.
        (MODES + "U-NII-1,\nofdm,1\nWLAN 2.4G,\nofdm,1", WIFI, [(5100, 5900), (2400, 2500)]),
        # A header may name its block's band.
        ("LTE B13,Mode,Power (dBm)\n,QPSK,1", "antennas: [a]", [(777, 787)]),
    ],
)
def test_the_frequency_that_a_row_takes(table, content, radio, spans):
    assert [found.span for found in table.emissions(content, radio=radio)] == spans


def test_a_typical_figure_in_a_cell_needs_a_tolerance(table):
    assert "t.csv:2: a target power needs a tolerance" in table.errors("Band,Power\nBLE,4 dBm typ.")


def test_a_later_block_keeps_the_group_above_its_header(table):
    found = table.emissions(B2 + "\n,,EIRP\nBand,Mode,Power (dBm)\nBLE,1M,4")
    assert [one.power.form for one in found] == ["power", "eirp"]


def test_a_word_alone_under_the_power_is_no_caption(table):
    assert "t.csv:3: under 'Max power (dBm)'" in table.errors(B2 + ",,TBD")
