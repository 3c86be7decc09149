"""The keys of `table` that say what a table does not."""

import pytest
from pytest import approx

MODELS = "Model,Region,Band,Power (dBm)\nA,FCC,LTE B2,21\n,CE,LTE B3,22\nB,FCC/CE,LTE Band 4/5,23\n,All,BLE,4"
WIDE = "Band,Mode,SISO (dBm),MIMO (dBm)\nU-NII-1,HT20,17,20"


@pytest.mark.parametrize(
    ("where", "bands"),
    [
        ("Model: a", "lte-b2 lte-b3"),
        ("Region: [FCC, US]", "lte-b2 lte-b4 lte-b5 ble"),
        ("Model: A, Region: CE", "lte-b3"),
        ("Band: LTE B4", "lte-b4 lte-b5"),
        ("Region: {not: [CE, All]}", "lte-b2 lte-b4 lte-b5"),
        ("frequency: 1700-1800 MHz", "lte-b3 lte-b4"),
        ("frequency: {not: 800-2000 MHz}", "ble"),
    ],
)
def test_where_picks_rows(table, where, bands):
    assert [one.band for one in table.combinations(MODELS, f"where: {{{where}}}")] == bands.split()


def test_where_picks_channels_before_they_need_a_band(table):
    radio = "antennas: [a], bands: {5g: {frequency: 5150-5850 MHz}}"
    assert table.powers("Channel,Power (dBm)\n1,20\n36,15", "where: {frequency: 5-5.9 GHz}", radio) == {"5g:all": 15}


@pytest.mark.parametrize(
    ("content", "keys", "says"),
    [
        (MODELS, "where: {Model: C}", "no row matches 'where'; 'Model' has A, B"),
        (MODELS, "where: {frequency: 60 GHz}", "no row matches"),
        (MODELS, "where: {Modell: A}", "'Modell', which is not here"),
        (MODELS.replace("A,FCC", ",FCC"), "where: {Model: B}", "t.csv:2: 'where' asks for its 'Model'"),
        (WIDE, "powers: {SISO (dBm): {}}", "'MIMO (dBm)' is not read"),
        (WIDE, "powers: {SISO (dBm): {}, MIMO (dBm): {rules: [fcc]}}", "give each its own 'mode'"),
        (WIDE, "powers: {SISO (dBm): {band: x}}, ignore: [MIMO (dBm)]", "both give the band"),
        (WIDE, "powers: {SISO (dBm): {}}, columns: {power: MIMO (dBm)}", "several roles for a power"),
        (WIDE + "\n,11a,17,", "powers: {SISO (dBm): {}, MIMO (dBm): {}}", "t.csv:3: the power under 'MIMO (dBm)'"),
        ("Band,Power (mW)\nBLE,4", "units: {Power (mW): dBm}", "states another unit"),
        ("Band,Power\nBLE,4", "units: {Power: volts}", "is not a unit"),
        ("Band,Max EIRP (dBm)\nBLE,4", "columns: {power: Max EIRP (dBm)}", "columns: {eirp: Max EIRP (dBm)}"),
        ("Band,ERP (dBm)\nBLE,4", "columns: {eirp: ERP (dBm)}", "columns: {erp: ERP (dBm)}"),
        ("Band,Power (dBm)\nBLE,4\nn77,30", "range: 'A1:B2'", "t.csv:3: these figures adjoin"),
        ("Band,Power (dBm)\nBLE,4\nn77,\n,30", "range: 'A1:B2'", "t.csv:4: these figures adjoin"),
        ("n77,30\nBand,Power (dBm)\nBLE,4", "range: 'A2:B3'", "t.csv:1: these figures adjoin"),
        ("Band,BLE,n77\nPower (dBm),4,30", "range: 'A1:B2', transpose: true", "leave an empty column"),
        ("Band,Target (dBm),Max (dBm)\nBLE,9,5", "ignore: [Target (dBm)]", "is above the maximum"),
        ("Band,Power\nBLE,4 dBm\nn77,Class 2 (26 dBm)", "range: 'A1:B2'", "t.csv:3: these figures adjoin"),
        ("Band,Power (dBm)\nBLE,4", "range: B2", "is not a range"),
        (
            "Band,Typ (dBm),Max (dBm)\nBLE,4,n/a",
            "columns: {power: Max (dBm)}, ignore: [Typ (dBm)], blank: unused",
            "is sent",
        ),
    ],
)
def test_a_key_that_would_lose_a_power_is_refused(table, content, keys, says):
    assert says in table.errors(content, keys)


def test_powers_give_modes_antennas_and_settings(table):
    keys = (
        "powers: {SISO (dBm): {mode: siso, duty: 50%}, MIMO (dBm): {mode: mimo, antenna: pair, rules: [icnirp-1998]}}"
    )
    found = {one.name: (one.conditions.rules, one.emissions[0].eirp_dbm) for one in table.combinations(WIDE, keys)}
    assert found == {
        "r:u-nii-1:ht20-siso:a": (("fcc", "icnirp-1998"), approx(17 + 2 - 3.0103)),
        "r:u-nii-1:ht20-mimo:pair": (("icnirp-1998",), approx(20 + 2 + 3.0103)),
    }


def test_powers_give_bands(table):
    keys = "powers: {Low: {band: LTE B13}, High: {band: x, frequency: 60 GHz}}, units: {Low: dBm, High: W}"
    found = table.emissions("Mode,Low,High\nm,23,1", keys)
    assert [(one.span.low_mhz, one.tune_up_dbm) for one in found] == [(777, 23), (60_000, 30)]


@pytest.mark.parametrize(("heading", "eirp_dbm"), [("Max E.I.R.P. (dBm)", 23), ("ERP (dBm)", 25.15)])
def test_a_radiated_power_is_not_lowered_by_a_lossy_antenna(table, heading, eirp_dbm):
    for radio in ("antennas: [lossy]", ""):
        assert table.emissions(f"Band,{heading}\nBLE,23", radio=radio)[0].eirp_dbm == approx(eirp_dbm)


def test_a_range_leaves_out_the_rest(table):
    content = "x,9,9\n\n,Band,Power (dBm),Pins\n,BLE,4,40\n\n,Pin,3"
    (emission,) = table.emissions(content, "range: b3:c4")
    assert emission.tune_up_dbm == 4
    assert emission.power.origin.notes == ["In t.csv, figures next to the range are not read: lines 4, 6."]


def test_a_table_on_its_side_points_at_its_powers(table):
    found = table.emissions(
        "Rev C\nBand,LTE B2,LTE B4\nMode,a,b\nPower (dBm),23,22\nAll are conducted.", "transpose: true"
    )
    assert [(one.tune_up_dbm, one.power.at.line) for one in found] == [(23, 4), (22, 4)]


@pytest.mark.parametrize(("blank", "powers"), [("above", {"ble:a": 4, "ble:b": 4}), ("unused", {"ble:a": 4})])
def test_what_a_blank_means(table, blank, powers):
    assert table.powers("Band,Mode,Power (dBm)\nBLE,a,4\n,b,\n,c,N/A", f"blank: {blank}") == powers


def test_columns_with_one_heading_or_none(table):
    keys = "columns: {band: column A, power: Power (dBm) (2)}, ignore: [Power (dBm) (1)]"
    assert table.powers(",Power (dBm),Power (dBm)\nBLE,4,6", keys) == {"ble:all": 6}
    assert table.powers("BLE,4 dBm\nn77,5 dBm", "columns: {band: column A, power: column B}") == {
        "ble:all": 4,
        "n77:all": 5,
    }


def test_a_mode_with_no_power_gives_its_settings(table):
    content, radio = (
        "Band,Mode,Power (dBm)\nGSM850,GPRS,33\n,Voice,33",
        "antennas: [a], bands: {GSM850: {modes: {%s: {duty: 1/4}}}}",
    )
    assert [found.duty for found in table.emissions(content, radio=radio % "gprs")] == [0.25, 1]
    assert "did you mean 'gprs'?" in table.errors(content, radio=radio % "GRPS")


def test_a_bandwidth_column_counts_only_under_a_cap_on_density(table):
    content = "Band,BW (MHz),Power (dBm)\nU-NII-1,80,20\n,,20\n,10/20,10\n,,10"
    assert [found.bandwidth_mhz for found in table.emissions(content)] == [20] * 4
    capped = table.emissions(content, radio="antennas: [a], caps: [fcc-15.407-client]")
    assert [found.bandwidth_mhz for found in capped] == [80, 20, 10, 10]


def test_a_selection_has_one_spelling(table):
    one, other, third = (
        table.emissions(MODELS, keys)[0].power.origin.selection
        for keys in (
            "range: a1:d5, where: {Region: [FCC, CE]}",
            "where: {region: [ce, fcc]}, range: $A$1:$D$5",
            "where: {Region: CE}",
        )
    )
    assert one == other != third


def test_another_table_below_a_range_is_no_concern(table):
    (emission,) = table.emissions("Band,Power (dBm)\nBLE,4\nPin,Volts\n1,3.3", "range: 'A1:B2'")
    assert emission.power.origin.notes == []
