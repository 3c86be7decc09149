"""Reports in the layouts that labs use, with invented figures.

At 20 cm a density in mW/cm2 is the EIRP in mW over 5026.5, and a field in V/m is the root of 0.75 times it.
"""

import pytest
import yaml

TOP = """\
RF exposure evaluation
This device is evaluated under 47 CFR 2.1091 as a mobile one.
It is kept at a distance of 20 cm from people.
"""
LIMITS = """\
Frequency range (MHz)|E (V/m)|H (A/m)|Power density (mW/cm2)|Time (minutes)
0.3-1.34|614|1.63|(100)*|30
30-300|27.5|0.073|0.2|30
1500-100,000|--|--|1.0|30

"""
HEAD = "Mode|Frequency (MHz)|Power (dBm)|Gain (dBi)|Power density (mW/cm2)|Limit (mW/cm2)\n"
WIFI, BLE = ("wifi", 2412, 20, 23, 20), ("bluetooth", 2402, 8, 10, 20)
WIFI_ROW, BLE_ROW = "802.11b|2412|20|3|0.0397|1\n", "BLE|2402|8|2|0.00199|1\n"


def report(text, top=TOP):
    return (top + LIMITS + text).replace("|", "\t")


REPRODUCED = {
    "plain": (HEAD + WIFI_ROW + BLE_ROW, {WIFI, BLE}),
    "units on a second row": ("Mode|Freq|Power|Gain|Density\n|MHz|mW|numeric|W/m2\n11b|2412|100|1.995|0.397", {WIFI}),
    "a factor headed dBi": (HEAD + "802.11b|2412|20|1.995|0.03969|1", {WIFI}),
    "dBi headed as a factor": (HEAD.replace("dBi", "numeric") + "802.11b|2412|20|3|0.03969|1", {WIFI}),
    "mW headed dBm": (HEAD + "802.11b|2412|100|3|0.03969|1", {WIFI}),
    "W/m2 headed mW/cm2": (HEAD + "802.11b|2412|20|3|0.3969|10", {WIFI}),
    "result and limit swapped": (
        "Mode|MHz|Power (dBm)|Gain (dBi)|E limit (V/m)|E (V/m)\n11b|2412|20|3|12.233|61",
        {WIFI},
    ),
    "a peak beside the average": (
        "Mode|MHz|Peak power (dBm)|Average power (dBm)|Gain (dBi)|S (mW/cm2)\n11g|2412|27|20|3|0.0397",
        {WIFI},
    ),
    "a target and its tolerance": (
        "Mode|MHz|Target (dBm)|Tolerance (dB)|Gain (dBi)|S (mW/cm2)\n11b|2412|18.5|±1.5|3|0.0397",
        {WIFI},
    ),
    "two chains": (
        "Mode|MHz|Ant 1 power (dBm)|Ant 2 power (dBm)|Gain (dBi)|S (mW/cm2)\n11n|2412|16.99|16.99|3|0.0397",
        {WIFI},
    ),
    "gains in captions": (
        "BLE: antenna gain = 2 dBi\nMHz|Power (dBm)|S (mW/cm2)\n2402|8|0.00199\n"
        "Wi-Fi: antenna gain = 3 dBi\nMHz|Power (dBm)|S (mW/cm2)\n2412|20|0.0397",
        {WIFI, BLE},
    ),
    "gains pages away": (
        "Wi-Fi\nAntenna gain|3 dBi\nBluetooth\nAntenna gain|2 dBi\n"
        + "More text.\n" * 20
        + "Mode|MHz|Power (dBm)|S (mW/cm2)\n11b|2412|20|0.04\nBLE|2402|8|0.002",
        {WIFI, BLE},
    ),
    "a band in a caption": (
        "2.4 GHz Wi-Fi\nPower (dBm)|Gain (dBi)|S (mW/cm2)\n20|3|0.0397",
        {("wifi", 2400, 20, 23, 20)},
    ),
    "only an EIRP": ("Mode|MHz|EIRP (dBm)|S (mW/cm2)\n11b|2412|23|0.0397", {("wifi", 2412, None, 23, 20)}),
    "an EIRP as the result": ("Mode|MHz|Power (dBm)|Gain (dBi)|EIRP (mW)|Limit (mW)\nBLE|2402|8|2|10.0|20", {BLE}),
    "a column of distances": (
        "Mode|MHz|Power (dBm)|Gain (dBi)|Distance (m)|S (mW/cm2)\n11b|2412|20|3|0.4|0.00992",
        {("wifi", 2412, 20, 23, 40)},
    ),
    "a loss": (
        "Mode|MHz|Power (dBm)|Gain (dBi)|Cable loss (dB)|S (mW/cm2)\n11b|2412|20|5|2|0.0397",
        {WIFI},
    ),
    "powers of ten": (HEAD + "BLE|2402|8|2|1.99×10⁻³|1\n802.11b|2412|20|3|3.97E-02|1", {WIFI, BLE}),
    "on its side": (
        "Mode|11b|BLE\nFrequency (MHz)|2412|2402\nPower (dBm)|20|8\nGain (dBi)|3|2\nDensity (mW/cm2)|0.0397|0.00199",
        {WIFI, BLE},
    ),
    "set in columns": (
        "Mode      Frequency   Output power   Antenna    Density\n"
        "          (MHz)       (dBm)          gain (dBi)  (mW/cm2)\n"
        "802.11b   2412        20.0           3.0         0.0397\n"
        "BLE       2402        8.0            2.0         0.00199\n",
        {WIFI, BLE},
    ),
    "OCR with no headings": (
        "Power\nDensity\n2.4G Band\n802.11b 19.2 19#1 20 3 1.995 0.03969 Complies\n"
        "802.11g 17.5 17+1 18 3 1.995 0.02505 Complies",
        {("wifi", 2400, 20, 23, 20), ("wifi", 2400, 18, 21, 20)},
    ),
    "over two pages": (HEAD + WIFI_ROW + "Page 2 of 2\n" + BLE_ROW, {WIFI, BLE}),
    "below the measured powers": ("Mode|MHz|Peak power (dBm)\n11b|2412|26.1\n\n" + HEAD + WIFI_ROW, {WIFI}),
    "beside an exempt radio": (
        HEAD + WIFI_ROW + "\nMode|MHz|Power (dBm)|Gain (dBi)|Threshold (mW)\nBLE|2402|8|2|3060",
        {WIFI, BLE},
    ),
    "beside spurious emissions": (HEAD + WIFI_ROW + "\nFrequency (MHz)|Power (dBm)|Limit (dBm)\n4824|-40|-30", {WIFI}),
    "labelled lines": (
        "Peak output power at the antenna:   20,00  (dBm)\nPeak output power at the antenna:   100,0  (mW)\n"
        "Antenna gain:   3  (dBi)\nPrediction frequency:   2412  (MHz)\nMPE limit:   1.0  (mW/cm^2)\n"
        "Power density:   0,039694 (mW/cm^2)\nMaximum allowable antenna gain:   17  (dBi)",
        {("radio", 2412, 20, 23, 20)},
    ),
}


@pytest.mark.parametrize("layout", REPRODUCED)
def test_the_reading_that_gives_the_labs_result_is_taken(init, layout):
    text, expected = REPRODUCED[layout]
    out, powers = init(report(text))
    assert powers == expected, out
    assert "Reproduced" in out and "DIFFERS" not in out


def test_each_figure_is_typed_with_its_line_and_shown_beside_the_labs(init, bench):
    top = "Product name: Heron #1\nFCC ID: 2ABCD-HERON\nIC: 1234A-HERON\nSee RSS-102 Issue 5.\n" + TOP
    out, _ = init(report(HEAD + WIFI_ROW, top))
    text = bench.read("rfmpe.yaml")
    manifest = yaml.safe_load(text)
    assert (manifest["device"], manifest["rules"]) == ("Heron #1", ["fcc", "rss102-5"])
    assert manifest["ids"] == {"fcc": "2ABCD-HERON", "ised": "1234A-HERON"}
    assert '"802.11b": {power: 20 dBm, frequency: 2412 MHz, antennas: [wifi]} # line 14\n' in text
    assert "ours 0.03969, the lab's 0.0397 mW/cm2\n" in out and "DRAFT" in out


@pytest.mark.parametrize(
    ("rows", "expected", "difference"),
    [
        (HEAD + WIFI_ROW + "BLE|2402|8|2|0.0199|1", {WIFI, BLE}, "-10.00 dB"),
        # The lab left out the gain, multiplied by 20 dBm or by 0.5 dBi, or used the measured power.
        (HEAD + "802.11b|2412|20|3|0.01989|1", {WIFI}, "+3.00 dB"),
        (HEAD + "802.11b|2412|20|3|0.007939|1", {WIFI}, "+6.99 dB"),
        (HEAD + "802.11b|2412|20|0.5|0.009947|1", {("wifi", 2412, 20, 20.5, 20)}, "+3.51 dB"),
        ("Mode|MHz|Measured (dBm)|Tune-up (dBm)|Gain (dBi)|S (mW/cm2)\n11b|2412|19|20|3|0.03153", {WIFI}, "+1.00 dB"),
    ],
)
def test_a_slip_is_shown_and_marked(init, bench, rows, expected, difference):
    out, powers = init(report(rows))
    assert powers == expected
    assert f"DIFFERS by {difference}" in out and "either this reading or the lab is wrong" in out
    assert f"DIFFERS by {difference}" in bench.read("rfmpe.yaml").partition("modes:")[2]


def test_a_gain_stated_nowhere_is_worked_back_and_proves_nothing(init, bench):
    out, powers = init(report("Mode|MHz|Power (dBm)|S (mW/cm2)\n11b|2412|20|0.0397"))
    assert powers == {WIFI} and "No result of the lab's could be recomputed" in out
    assert "CHANGE: no gain was found; this one is worked back" in bench.read("rfmpe.yaml")


def test_a_duty_is_taken_only_if_the_lab_used_it(init, bench):
    head = "Mode|MHz|Power (dBm)|Gain (dBi)|Duty (%)|S (mW/cm2)\n"
    init(report(f"{head}GSM850|824.2|33|0|12.5|0.0496\n\n{head}11b|2412|20|3|50|0.0397"))
    assert bench.read("rfmpe.yaml").count("duty: ") == 1 and "duty: 12.5%}" in bench.read("rfmpe.yaml")


def test_an_average_eirp_becomes_a_power_with_a_duty(init, bench):
    head = "Band|MHz|Gain (dBi)|Max power (dBm)|Average EIRP (mW)|S (mW/cm2)\n"
    out, _ = init(report(head + "GPRS 850|824.2|2|33|316.23|0.0629"))
    assert "{power: 33 dBm, frequency: 824.2 MHz, antennas: [cellular], duty: 10%}" in bench.read("rfmpe.yaml")
    assert "ours 0.06291, the lab's 0.0629 mW/cm2\n" in out


FIVE = "802.11a|5180|17|3|0.0199|1\n802.11a|5745|14|3|0.00997|1\n"


@pytest.mark.parametrize(
    ("text", "groups", "shown"),
    [
        (WIFI_ROW + BLE_ROW + "Total||||0.0417|", [["wifi", "bluetooth"]], "ours 0.04168, the lab's 0.0417\n"),
        (WIFI_ROW + BLE_ROW + "0.0397/1 + 0.00199/1 = 0.05 < 1", [["wifi", "bluetooth"]], "the lab's 0.05; DIFFERS"),
        (WIFI_ROW + BLE_ROW + "\nWLAN + BT|0.040|0.002|0.042|1", [["wifi", "bluetooth"]], "the lab's 0.042\n"),
        (WIFI_ROW + FIVE + "0.0397 + 0.0199 = 0.0596", [["wifi:2.4g", ["wifi:5.2g", "wifi:5.8g"]]], "lab's 0.0596\n"),
        (WIFI_ROW + "802.11g|2412|17|3|0.0199|1\nSum||||0.0596|", [["wifi", "wifi-2"]], "the lab's 0.0596\n"),
        (WIFI_ROW + BLE_ROW + "= 0.0397/1.0 + 0.00199/1.0\n= 0.0417", [["wifi", "bluetooth"]], "the lab's 0.0417\n"),
        # A radio that no sum has is still added to the others, until a person says otherwise.
        (
            WIFI_ROW + BLE_ROW + "LoRa|915|14|0|0.0050|0.61\n0.0397 + 0.00199 = 0.0417",
            [["wifi", "bluetooth"], ["wifi", "bluetooth", "lora"]],
            "the lab's 0.0417\n",
        ),
    ],
)
def test_a_sum_becomes_a_group(init, bench, text, groups, shown):
    out, _ = init(report(HEAD + text))
    assert yaml.safe_load(bench.read("rfmpe.yaml"))["simultaneous"] == groups and shown in out


def test_a_sum_in_a_column(init):
    head = "Mode|MHz|Power (dBm)|Gain (dBi)|S (mW/cm2)|Ratio|Sum of ratios\n"
    out, _ = init(report(head + "11b|2412|20|3|0.0397|0.0397|0.0417\nBLE|2402|8|2|0.00199|0.002|0.0417"))
    assert "wifi:2.4g + bluetooth:2.4g: ours 0.04169, the lab's 0.0417\n" in out


def test_an_exclusion_from_sar_is_judged_against_the_body(init, bench):
    top = "RF exposure\nKDB 447498 sets the SAR test exclusion at distances of 50 mm or less.\n"
    top += "It must be under 3.0 for 1-g SAR in every case.\n"
    _, powers = init(
        report("Mode|MHz|Power (dBm)|Tune-up (dBm)|Gain (dBi)|Result|Limit\nBLE|2402|2.4|3±1|1|0.78|3.0", top)
    )
    assert powers == {("bluetooth", 2402, 4, 5, 0.5)} and "rules: [fcc-v06]" in bench.read("rfmpe.yaml")


HEALTH = "Health report\nIt follows EN 62479 for equipment of low power.\nIt works in the range 2402-2480 MHz.\n"


def test_a_threshold_of_watts_is_one_for_20_cm(init):
    text = "SAR exemption applies only nearer.\nMode|MHz|Power (dBm)|Gain (dBi)|Exemption limit (W)\nBLE|2402|8|2|2.68"
    assert init(report(text))[1] == {BLE}


def test_a_row_with_no_name_takes_the_products_frequency(init, bench):
    _, powers = init(HEALTH + "More text.\n" * 9 + "EIRP (dBm)\tEIRP (mW)\tLimit (mW)\n10\t10\t20")
    assert powers == {("bluetooth", 2402, None, 10, 20)} and "its row states no frequency" in bench.read("rfmpe.yaml")


def test_a_plain_sentence_gives_its_power_and_not_the_threshold(init, bench):
    text = "Antenna gain: 2 dBi\nTier\tRegion\tPmax (mW)\nPublic\tHead\t20\nWorkers\tHead\t100\n"
    _, powers = init(HEALTH + text + "The maximum output power of BLE is 8 dBm (6.31 mW, which is less than 20 mW).")
    assert powers == {BLE} and "rules: [icnirp-1998]" in bench.read("rfmpe.yaml")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEALTH + "Pt=3.7+0dBm=2.39mW <4mW", "line 4: Pt=3.7+0dBm=2.39mW <4mW"),
        (HEALTH + "The output power is 4 dBm.\nWi-Fi: 18 dBm", "line 5: Wi-Fi: 18 dBm"),
        (HEALTH + "The output power is 4 dBm.\nThe tolerance is 2 dB.", "its text is not plain enough"),
        (HEALTH + "The peak power is 9 dBm.\nThe average power is 4 dBm.", "its text is not plain enough"),
        (HEALTH.replace("2402-2480 MHz", "given") + "The EIRP is 9 dBm.", "the frequency of the power on line 4"),
        (report(HEAD + WIFI_ROW + "BLE|2402|TBD|2|0.00199|1"), "has a result, but no power that can be read"),
        (report(HEAD + WIFI_ROW + "\nMode|MHz|Level (mW) (dBm)?|Gain|S (mW/cm2)\nBLE|2402|?|2|0.002"), "line 13: BLE"),
        ("SAR Test Report\n" + HEALTH + "The output power is 30 dBm.", "type its results under 'sar'"),
        ("EU-type examination certificate\n" + HEALTH + "The output power is 4 dBm.", "not a lab's exposure report"),
        (HEALTH + "The phantom is filled.\n" * 6 + "The output power is 30 dBm.", "measured SAR"),
        (HEALTH + "Spurious emissions pass.\n" * 6 + "The output power is 4 dBm.", "it is a radio test report"),
        ("GRANT OF EQUIPMENT\n" + HEALTH, "'rfmpe grant' prints its terms"),
    ],
)
def test_what_is_not_plain_is_refused_with_its_lines(refusal, text, message):
    assert message in refusal(text)


def test_a_text_with_no_prose_stays_a_table_that_the_gate_reads(init, bench):
    init(("RF exposure\n" + HEAD + WIFI_ROW).replace("|", "\t"))
    assert "file: report.txt" in bench.read("rfmpe.yaml")
