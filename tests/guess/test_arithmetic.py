"""The results that a CSV file prints choose its columns. At 20 cm, 23 dBm EIRP is 199.5 / 5026.5 = 0.03969 mW/cm2."""

import pytest

import pytest_rfmpe
from pytest_rfmpe.guess.tables.comparison import compare


def read(bench, table):
    bench.write("t.csv", table)
    done = bench.rfmpe("init", "t.csv")
    assert done.status == 0, done.out + done.err
    combinations = pytest_rfmpe.load("rfmpe.yaml").combinations
    return done.out, {
        (c.radio, round(e.tune_up_dbm, 2), round(e.eirp_dbm, 2)) for c in combinations for e in c.emissions
    }


@pytest.mark.parametrize(
    ("headings", "figures"),
    [
        ("Power (dBm),Gain", "20,1.995"),
        ("Power (dBm),Gain (dBi)", "20,1.995"),
        ("Power (dBm),Ant", "20,3"),
        ("Power,Gain (dBi)", "0.1,3"),
        ("Peak power (dBm),Average power (dBm),Gain (dBi)", "27,20,3"),
        ("P (dBm),G (dBi),P+G (dBm)", "20,3,23"),
    ],
)
def test_the_reading_that_gives_the_density_is_taken(bench, headings, figures):
    out, powers = read(bench, f"Mode,Frequency (MHz),{headings},S (mW/cm2)\n11b,2412,{figures},0.03969")
    assert powers == {("wifi", 20, 23)}
    assert "the lab's 0.03969 mW/cm2\nReproduced 1 of the lab's 1 result.\n" in out


def test_a_tune_up_power_is_read_even_if_the_lab_used_less(bench):
    table = "Mode,Frequency (MHz),Measured (dBm),Tune-up (dBm),Gain (dBi),S (mW/cm2)\n11b,2412,20,21,3,0.03969"
    assert read(bench, table)[1] == {("wifi", 21, 24)}


def test_a_slip_and_a_sum_are_shown(bench):
    rows = "11b,2412,20,3,0.0397\nBLE,2402,8,2,0.0199\nTotal,,,,0.0596"
    out, _ = read(bench, f"Mode,Frequency (MHz),Power (dBm),Gain (dBi),S (mW/cm2)\n{rows}")
    assert "ours 0.001989, the lab's 0.0199 mW/cm2; DIFFERS by -10.00 dB" in out
    assert "Sum on line 4: ours 0.04168, the lab's 0.0596; DIFFERS\nLines whose result differs from ours: 3\n" in out


def test_a_distance_that_the_results_bear_out_is_written(bench):
    read(bench, "Mode,Frequency (MHz),Power (dBm),Gain (dBi),Density at 40 cm (mW/cm2)\n11b,2412,20,3,0.00992")
    assert "    distance: 40 cm" in bench.read("rfmpe.yaml")


@pytest.mark.parametrize(
    ("cell", "unit", "agrees"),
    [
        *(("0.04", "mW/cm2", True), ("0.039", "mW/cm2", True), ("0.038", "mW/cm2", False), ("0.041", "mW/cm2", False)),
        *(("0.397", "W/m2", True), ("39.7", "uW/cm2", True), ("12.23", "V/m", True), ("12.4", "V/m", False)),
        *(("23.1", "dbm", True), ("23.2", "dbm", False), ("-7", "dbw", True), ("0.2", "w", True)),
    ],
)
def test_a_result_may_be_rounded_or_cut_short(cell, unit, agrees):
    assert compare(23, 20, cell, unit).agrees is agrees


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Mode,Frequency (MHz),Target (dBm),,\n11b,2412,17,,Tolerance\n11g,2412,17,,±2 dB", {("wifi", 19, 21)}),
        ("Mode,Frequency (MHz),Target (dBm),,,\n11b,2412,17,,Tolerance (dB),3", {("wifi", 20, 22)}),
        ("Table 4: power (antenna gain 8 dBi)\nMode,Frequency (MHz),Max power (dBm)\n11b,2412,17", {("wifi", 17, 25)}),
        (
            "Mode,Freq (MHz),Power (dBm)\n11b,2412,17\n,,\nAt once,Ratio 1,Ratio 2\nWLAN + BT,0.04,0.01",
            {("wifi", 17, 19)},
        ),
        ("Band,FCC Part,Conducted (dBm)\nLTE B4,27,23\nLTE B2,24,23", {("cellular", 23, 25)}),
        ("Band,Tune-up limit (dBm),Tune-up scaling factor\nLTE B4,23,1.12", {("cellular", 23, 25)}),
        (
            "FCC Rule Parts,Frequency Range (MHz),Output Watts\n15C,2402.0 - 2480.0,0.001\n15C,2412.0 - 2462.0,0.1",
            {("bluetooth", 0, 2), ("wifi", 20, 22)},
        ),
    ],
)
def test_figures_around_the_powers_are_taken_for_what_they_are(bench, table, expected):
    assert read(bench, table)[1] == expected


def test_sensitivities_give_no_manifest(bench):
    bench.write("t.csv", "Mode,Frequency (MHz),Typical (dBm)\n11b,2412,-97\n11ax,2412,-52")
    done = bench.rfmpe("init", "t.csv")
    assert (done.status, "a receiver's sensitivities" in done.err) == (2, True)
