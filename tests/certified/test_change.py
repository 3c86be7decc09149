"""The certified record, end to end in a git repository, under pytest and under `rfmpe check` alike."""

import re

import pytest
import yaml
from support import MANIFEST, radios, simple

from pytest_rfmpe.certified import concurrency

DEVICE = """
device: Gateway
rules: [fcc, rss102-6]
exposure: general
distance: 30 cm
min_margin: 1 dB
certified: d.lock.yaml
antennas:
  whip: {gain: 2 dBi, loss: 0.5 dB}
  pair: {gain: [3 dBi, 3 dBi]}
  chip: {gain: -1 dBi}
radios:
  cell: {antennas: [whip], table: cell.csv, rules: [fcc], max_erp: 3 W}
  wifi:
    antennas: [pair]
    tolerance: 1 dB
    bands:
      2g: {frequency: 2412-2462 MHz, modes: {b: {channels: {2412 MHz: 12 dBm, 2437 MHz: 18 dBm}}}}
      5g: {frequency: 5180-5825 MHz, modes: {ac: {power: {file: sdkconfig, key: "P5_*", unit: dBm}}}}
  tag:
    antennas: [chip]
    distance: 5 mm
    tolerance: 0 dB
    bands:
      ble:
        exemption: {rss102-6: 3 mW @ 5 mm}
        modes:
          1m: {power: {file: sdkconfig, key: "CONFIG_BT_CTLR_TX_PWR_*", unit: dBm}, body: trunk}
          2m: {power: 10 dBm, sar: {1g: 0.2 W/kg, at: 10 dBm, distance: 4 mm}}
  nfc: {bands: {hf: {frequency: 13.56 MHz, modes: {a: {erp: 1 mW}}}}}
simultaneous:
  - [cell, wifi, tag]
  - [nfc]
"""
TABLE = "Band,Mode,Power (dBm),Duty\nGSM850,GPRS,30,25%\n"
SDKCONFIG = "P5_LOW=14\nP5_HIGH=12\nCONFIG_BT_CTLR_TX_PWR_0=y\n"
CELL, B, AC = "cell:gsm850:gprs:whip", "wifi:2g:b:pair", "wifi:5g:ac:pair"
TAG, SAR, NFC = "tag:ble:1m:chip", "tag:ble:2m:chip", "nfc:hf:a"
ALL = [CELL, B, AC, TAG, SAR, NFC]

# The file, the edit, and the change checks that it fails.
EDITS = {
    "power up": ("cell.csv", ",30,", ",30.001,", [CELL]),
    "power down": ("cell.csv", ",30,", ",29,", []),
    "duty up, power down": ("cell.csv", "30,25%", "20,26%", [CELL]),
    "duty down": ("cell.csv", "25%", "1/8", []),
    "a new mode": ("cell.csv", "25%\n", "25%\n,EDGE,1,\n", ["cell:gsm850:edge:whip"]),
    "a new band": ("cell.csv", "25%\n", "25%\nPCS1900,GPRS,1,\n", ["cell:pcs1900:gprs:whip", "simultaneous"]),
    "a weak channel up": (MANIFEST, "2412 MHz: 12", "2412 MHz: 13", [B]),
    "a new channel": (MANIFEST, "2412 MHz: 12", "2417 MHz: 12", [B]),
    "a channel less": (MANIFEST, "2412 MHz: 12 dBm, ", "", []),
    "tolerance up": (MANIFEST, "tolerance: 1 dB", "tolerance: 1.5 dB", [B, AC]),
    "gain up": (MANIFEST, "gain: 2 dBi", "gain: 2.1 dBi", [CELL]),
    "loss down": (MANIFEST, "0.5 dB}", "0.4 dB}", [CELL]),
    "gain and loss up alike": (MANIFEST, "2 dBi, loss: 0.5", "3 dBi, loss: 1.5", []),
    "ERP up": (MANIFEST, "erp: 1 mW", "erp: 1.1 mW", [NFC]),
    "ERP restated as EIRP": (MANIFEST, "erp: 1 mW", "eirp: 2.15 dBm", []),
    "frequencies wider": (MANIFEST, "5180-5825", "5180-5826", [AC]),
    "frequencies narrower": (MANIFEST, "5180-5825", "5200-5800", []),
    "distance less": (MANIFEST, "30 cm", "29.9 cm", [CELL, B, AC, NFC]),
    "distance more": (MANIFEST, "30 cm", "1 m", []),
    "a new market": (MANIFEST, " rules: [fcc],", "", [CELL]),
    "a market less": (MANIFEST, "[fcc, rss102-6]", "[fcc]", []),
    "occupational": (MANIFEST, "general", "occupational", ALL),
    "min_margin down": (MANIFEST, "min_margin: 1 dB\n", "", ALL),
    "min_margin up": (MANIFEST, "min_margin: 1 dB", "min_margin: 1.1 dB", []),
    "limb": (MANIFEST, "trunk", "limb", [TAG]),
    "uncorrelated": (MANIFEST, "2g: {", "2g: {correlated: false, ", [B]),
    "more streams": (MANIFEST, "5g: {", "5g: {min_streams: 2, ", [AC]),
    "SAR lower": (MANIFEST, "0.2 W/kg", "0.1 W/kg", [SAR]),
    "SAR higher": (MANIFEST, "0.2 W/kg", "0.3 W/kg", []),
    "SAR at more power": (MANIFEST, "at: 10 dBm", "at: 11 dBm", [SAR]),
    "SAR measured closer": (MANIFEST, "4 mm", "0 mm", [SAR]),
    "SAR of another mass": (MANIFEST, "{1g:", "{10g: 1 W/kg, 1g:", [SAR]),
    "SAR added": (MANIFEST, "body: trunk", "sar: {1g: 0.1 W/kg, at: 0 dBm, distance: 0 mm}", [TAG]),
    "exemption up": (MANIFEST, "3 mW @", "4 mW @", [TAG, SAR]),
    "exemption closer": (MANIFEST, "@ 5 mm", "@ 4 mm", [TAG, SAR]),
    "exemption down": (MANIFEST, "3 mW @", "2.9 mW @", []),
    "cap up": (MANIFEST, "max_erp: 3 W", "max_erp: 3.1 W", [CELL]),
    "cap removed": (MANIFEST, ", max_erp: 3 W", "", [CELL]),
    "cap down": (MANIFEST, "max_erp: 3 W", "max_eirp: 3.1 W", []),
    "firmware up": ("sdkconfig", "LOW=14", "LOW=15", [AC]),
    "a weak firmware key up": ("sdkconfig", "HIGH=12", "HIGH=13", [AC]),
    "firmware keys trade places": ("sdkconfig", "LOW=14\nP5_HIGH=12", "LOW=12\nP5_HIGH=14", [AC]),
    "a strong firmware key down": ("sdkconfig", "LOW=14", "LOW=10", []),
    "a new weak firmware key": ("sdkconfig", "P5_HIGH", "P5_MID=13\nP5_HIGH", ["file:sdkconfig"]),
    "a firmware key vanished": ("sdkconfig", "P5_HIGH", "# P5_HIGH", [AC, "file:sdkconfig"]),
    "a lower Zephyr option": ("sdkconfig", "PWR_0", "PWR_MINUS_4", []),
    "a radio joins a group": (MANIFEST, "[nfc]", "[nfc, cell]", ["simultaneous"]),
    "two bands become concurrent": (MANIFEST, "cell, wifi,", "cell, wifi:2g, wifi:5g,", ["simultaneous"]),
    "a group is split": (MANIFEST, "[cell, wifi, tag]", "[tag, wifi:2g]\n  - [wifi, cell]", []),
}


@pytest.fixture
def certified(bench):
    for name, content in ((MANIFEST, DEVICE), ("cell.csv", TABLE), ("sdkconfig", SDKCONFIG)):
        bench.write(name, content)
    assert bench.rfmpe("lock", MANIFEST).status == 0
    return bench


def failed_changes(outcomes):
    return sorted(name[18:-1] for name, outcome in outcomes.items() if "::change[" in name and outcome != "passed")


# For the edits that fail, the line of the first failure that shows what moved.
MOVES = {
    "power up": "cell.csv:2: tune-up power: certified 30 dBm, now 30.001 dBm (+0.001 dB)",
    "duty up, power down": "cell.csv:2: duty: certified 25%, now 26%",
    "a new mode": "cell:gsm850:edge:whip is not in d.lock.yaml\n\n  cell.csv:3: its power stands here",
    "a weak channel up": ":17: tune-up power at 2412 MHz: certified 13 dBm, now 14 dBm (+1.00 dB)",
    "a new channel": ":17: frequency: certified 2412 MHz, 2437 MHz, now 2417 MHz",
    "gain up": ":8: gain net of loss: certified 1.5 dBi, now 1.6 dBi (+0.10 dB)",
    "ERP up": ":29: tune-up EIRP: certified 2.15 dBm, now 2.563927 dBm (+0.41 dB)",
    "frequencies wider": ":18: frequency: certified 5180-5825 MHz, now 5180-5826 MHz",
    "distance less": ":4: distance: certified 30 cm, now 29.9 cm\n",
    "a new market": ":2: rules (a new market): certified fcc, now fcc, rss102-6",
    "occupational": ":3: exposure: certified general, now occupational",
    "min_margin down": ":1: min_margin: certified 1 dB, now 0 dB",
    "limb": ":27: body: certified trunk, now limb",
    "uncorrelated": ":17: correlated: certified true, now false",
    "more streams": ":18: min_streams: certified 1, now 2",
    "SAR lower": ":28: sar: certified 1g 0.2 W/kg at 10 dBm and 0.4 cm, now 1g 0.1 W/kg at 10 dBm and 0.4 cm",
    "SAR added": ":27: sar: certified none, now 1g 0.1 W/kg at 0 dBm and 0 cm",
    "exemption up": ":25: exemption under rss102-6: certified 3 mW @ 0.5 cm, now 4 mW @ 0.5 cm",
    "cap up": ":12: cap under fcc: certified max_erp 34.7712 dBm, now max_erp 34.9136 dBm",
    "cap removed": "cap under fcc: certified max_erp 34.7712 dBm, now none",
    "a weak firmware key up": "sdkconfig:2: power from P5_HIGH: certified 12 dBm, now 13 dBm (+1.00 dB)",
    "a firmware key vanished": "sdkconfig:1: firmware key P5_HIGH: certified set, now vanished",
    "a radio joins a group": ":32: the present group\n  certified: cell:gsm850+tag:ble+wifi:2g/wifi:5g\n",
}


@pytest.mark.parametrize("edit", EDITS)
def test_each_kind_of_change(certified, edit):
    *change, failing = EDITS[edit]
    certified.edit(*change)
    results = certified.results()
    assert failed_changes({name: result.outcome for name, result in results.items()}) == sorted(failing)
    if edit in MOVES:
        message = results[f"certified::change[{failing[0]}]"].message
        assert MOVES[edit] in message
        assert "(47 CFR 2.1043).\nTo pass, do one of these:\n  - go back to what d.lock.yaml records\n" in message


def test_a_record_for_workers_allows_their_limits(bench):
    bench.write(MANIFEST, simple(top="exposure: occupational\ncertified: r.yaml"))
    assert [bench.rfmpe(*command).status for command in (["lock", MANIFEST], ["check"])] == [0, 0]


def test_groups_that_take_too_long_to_compare_fail(bench, monkeypatch):
    groups = "[[r0, r1], [r0, r2]]"
    bench.write(MANIFEST, radios(*[("1 GHz", "1 mW")] * 3, top=f"certified: r.yaml\nsimultaneous: {groups}"))
    bench.rfmpe("lock", MANIFEST)
    bench.edit(MANIFEST, groups, "[[r0, [r1, r2]]]")
    monkeypatch.setattr(concurrency, "_MAX_STEPS", 0)
    assert (
        "differ from the certified ones in too many ways" in bench.results()["certified::change[simultaneous]"].message
    )


@pytest.mark.parametrize(
    "edit", ["power up", "power down", "a new band", "occupational", "a firmware key vanished", "a radio joins a group"]
)
def test_pytest_the_command_and_diff_agree(certified, edit):
    *change, failing = EDITS[edit]
    certified.commit()
    certified.edit(*change)
    statuses = certified.rfmpe("check", "--json=cli.json").status, certified.pytest("--rfmpe-json=pytest.json").status
    assert failed_changes(certified.outcomes("cli.json")) == sorted(failing)
    assert certified.read("pytest.json") == certified.read("cli.json")
    assert statuses == (bool(failing), bool(failing))
    assert len(re.findall(r"failed +d.rfmpe.yaml::certified::", certified.rfmpe("diff", "HEAD").out)) == len(failing)


def test_a_failure_says_what_moved_and_a_new_record_settles_it(certified):
    certified.edit("cell.csv", ",30,", ",30.5,")
    result = certified.results()[f"certified::change[{CELL}]"]
    assert (result.file, result.line, result.method, result.margin_db) == ("cell.csv", 2, "change", None)
    assert "cell.csv:2: tune-up power: certified 30 dBm, now 30.5 dBm (+0.50 dB)" in result.message
    assert "certification body, then run: rfmpe lock d.rfmpe.yaml" in result.message
    assert [certified.rfmpe(*command).status for command in (["lock", MANIFEST], ["check"])] == [0, 0]


def test_the_record_does_not_depend_on_order_or_spelling(certified):
    before = certified.read("d.lock.yaml")
    certified.edit(MANIFEST, "2412 MHz: 12 dBm, 2437 MHz: 18 dBm", "2.437 GHz: -12 dBW, 2412 MHz: 12 dBm")
    certified.edit(MANIFEST, "[cell, wifi, tag]", "[tag, [wifi:5g, wifi:2g], cell]")
    certified.rfmpe("lock", MANIFEST)
    assert certified.read("d.lock.yaml") == before
    assert yaml.safe_load(before)["powers"][0]["combinations"] == {
        CELL: "824-849 MHz, 30 dBm, 1.5 dBi, duty 25%, 30 cm"
    }


def test_lock_refuses_what_is_invalid_or_fails_unwaived(certified):
    before = certified.read("d.lock.yaml")
    certified.edit("cell.csv", ",30,", ",x,")
    assert certified.rfmpe("lock", MANIFEST).status == 2
    certified.edit("cell.csv", ",x,", ",36,")
    assert certified.rfmpe("lock", MANIFEST).status == 1
    assert certified.read("d.lock.yaml") == before
    waivers = "waivers:\n" + "".join(
        f"  - {{check: '{check}', reason: trial, until: 2999-01-01, down_to: -3 dB}}\n"
        for check in ("fcc::*", "certified::*")
    )
    certified.write(MANIFEST, DEVICE + waivers)
    assert certified.rfmpe("lock", MANIFEST).status == 0


def test_lock_prints_the_line_to_add_and_spares_other_files(bench):
    bench.write(MANIFEST, simple())
    assert "certified: d.lock.yaml" in bench.rfmpe("lock", MANIFEST).out
    bench.write("notes.yaml", "keep: me")
    for name in (MANIFEST, "notes.yaml"):
        bench.write(MANIFEST, simple(top=f"certified: {name}"))
        assert bench.rfmpe("lock", MANIFEST).status == 2
    assert bench.read("notes.yaml") == "keep: me"


def test_odd_names_and_digits_survive_the_record(bench):
    manifest = simple(
        "{power: 123.456789012345 mW, duty: 1/3}", frequency="2412.1234567891234 MHz", top="certified: r.yaml"
    )
    bench.write(MANIFEST, manifest.replace("Sample", "'no: [#1] \"é\"'").replace("  r:", "  1:").replace(" b:", " -2:"))
    assert [bench.rfmpe(*command).status for command in (["lock", MANIFEST], ["check"])] == [0, 0]


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ("format: 3", "format: 4", "upgrade"),
        ("    rules: [fcc]\n", "", "no 'rules'"),
        ("30 dBm, 1.5 dBi", "30 dBm", "not a certified row"),
        ("30 dBm, ", "", "not a certified row"),
        ("duty 25%", "duty 250%", "out of range"),
        ("nfc:hf:a:", "nfc:hf:", "not radio:band:mode"),
        ("nfc:hf:a:", f"{CELL}:", "with different settings"),
        ("{file: cell.csv}", "{sheet: x}", "no 'file'"),
        ("{file: cell.csv}", "{file: cell.csv}\n    limits: {file: x}", "one origin"),
        ('    readings:\n      - {key: "CONFIG_BT', '    #\n      # {key: "CONFIG_BT', "no 'readings'"),
        (", power: [12 dBm]", "", "one 'power' for each 'value'"),
        ("file: sdkconfig", "file: {a: b}", "'file'"),
        ("  - file: cell.csv\n", "  - cell.csv\n  - file: cell.csv\n", "the certified table is not a mapping"),
        ("    sections:", "    other_sheets: x\n    sections:", "'other_sheets'"),
        ("      - groups:", "      - rows: x\n        groups:", "unknown key 'rows' in the section"),
        ("unit: 1 dBm}", "unit: 1 dBm, values: x}", "'values'"),
        ("unit: 1 dBm}", "unit: 1 dBm, values: {x: 1 dBm}}", "a code in 'values' is not a number"),
        ("[[nfc:hf]]", "[nfc:hf]", "a list of lists of bands"),
        ("[[nfc:hf]]", "[[nfc]]", "'nfc' is not radio:band"),
        ("value: [12]", "value: [twelve]", "is not a number"),
        (', statement: "P5_LOW = …"', "", "no 'statement'"),
        ("- file: cell.csv", "- file: other.csv", "not under 'tables'"),
        ("roles: band | mode |", "roles: band |", "one role for each column"),
        ("GSM850 | GPRS |", "GSM850 |", "one cell for each column"),
        ("GSM850 | GPRS |", "GSM850 | GPRS | a | b |", "one cell for each column"),
    ],
)
def test_a_damaged_record_is_an_error(certified, old, new, says):
    certified.edit("d.lock.yaml", old, new)
    assert re.match(rf"d\.lock\.yaml:\d+: .*{says}", certified.errors())


@pytest.mark.parametrize(
    ("before", "after", "new"),
    [
        ("[[r0, r1], [r0, r2], [r1, r2]]", "[[r0, r1, r2]]", "r0:b + r1:b + r2:b"),
        ("[[r0, r1], [r0, r2]]", "[[r0, [r1, r2]]]", None),
        ("[[r0, r1], [r2]]", "[[r0, [r1, r2]]]", "r0:b + r2:b"),
        ("[[r0, [r1, r2]]]", "[[r0, r1, r2]]", "r1:b + r2:b"),
    ],
)
def test_groups_are_compared_as_sets_of_bands(bench, before, after, new):
    bench.write(MANIFEST, radios(*[("1 GHz", "1 mW")] * 3, top=f"certified: r.yaml\nsimultaneous: {before}"))
    bench.rfmpe("lock", MANIFEST)
    bench.edit(MANIFEST, before, after)
    result = bench.results()["certified::change[simultaneous]"]
    assert result.outcome == ("failed" if new else "passed")
    assert not new or f": {new} can be on air together" in result.message


@pytest.mark.parametrize(
    ("before", "after", "outcome"),
    [
        ("2412,18 2412,10", "2412,18 2412,17", "failed"),
        ("2412,18 2412,10", "2412,17 2412,17", "failed"),
        ("2412,18 2412,18 2412,10", "2412,10 2412,17 2412,18", "passed"),
        ("2412,5 2412,20 2412,15 2412,10 2412,1", "2412,9 2412,0 2412,19 2412,4 2412,14", "passed"),
        ("2412,18 2412,10", "2412,18", "passed"),
        ("2412,18", "2412,18 2412,10", "passed"),
        ("2412,18", "2412,19 2412,10", "failed"),
        ("5150-5850,18 5150-5250,10", "5150-5850,18 5150-5250,18", "failed"),
        ("5150-5250,18 5250-5350,17", "5200-5300,17", "passed"),
        ("5150-5250,18 5250-5350,17", "5200-5300,18", "failed"),
    ],
)
def test_a_weak_row_cannot_rise_behind_a_strong_one(bench, before, after, outcome):
    def rows(text):
        bench.write("t.csv", "Band,Frequency (MHz),Power (dBm)" + "".join(f"\nb,{row}" for row in text.split()))

    top = "device: D\ndistance: 1 m\ncertified: r.yaml\nantennas: {a: {gain: 0 dBi}}\n"
    bench.write(MANIFEST, top + "radios: {r: {antennas: [a], table: t.csv}}")
    rows(before)
    bench.rfmpe("lock", MANIFEST)
    rows(after)
    assert bench.results()["certified::change[r:b:all:a]"].outcome == outcome


@pytest.mark.parametrize(
    ("unit", "before", "after", "says"),
    [
        ("0.25 dBm", "72, 48", "72, 52", "P_B (value 2 of 2) was 12 dBm and is now 13 dBm"),
        ("0.25 dBm", "72, 48", "48, 68", "was 12 dBm and is now 17 dBm"),
        ("0.25 dBm", "72, 48", "48, 68, 40", None),
        ("0.25 dBm", "72, 48", "52, 68, 40", "was 12 dBm and is now 13 dBm"),
        ("0.25 dBm", "48, 72", "72", None),
        ("mW", "100, 1, 0", "100, 10, 0", "was 0 dBm and is now 10 dBm"),
        ("mW", "100, 0", "100, 1", "is now 0 dBm"),
        ("mW", "100, 1, 0", "50, 1, 0", None),
    ],
)
def test_a_weak_firmware_value_cannot_rise_behind_a_strong_one(bench, unit, before, after, says):
    bench.write("p.h", f"#define P_A 1\n#define P_B {{{before}}}\n#define P_C 100")
    reference = f'{{file: p.h, key: "P_*", unit: {unit}}}'
    bench.write(MANIFEST, simple(f"{{power: {reference}, tolerance: 1 dB}}", top="certified: r.yaml"))
    assert bench.rfmpe("lock", MANIFEST).status == 0
    bench.edit("p.h", before, after)
    result = bench.results()["certified::change[r:b:m:a]"]
    assert result.outcome == ("failed" if says else "passed")
    assert not says or (says in result.message, result.file, result.line) == (True, "p.h", 2)


def test_one_of_two_nodes_loses_its_cap(bench):
    bench.write("b.dts", "&a { p = <18>; };\n&b { p = <10>; };")
    bench.write(MANIFEST, simple("{power: {file: b.dts, key: p, unit: dBm}, tolerance: 0 dB}", top="certified: r.yaml"))
    bench.rfmpe("lock", MANIFEST)
    bench.edit("b.dts", "p = <10>;", "")
    assert "was set and is now vanished" in bench.results()["certified::change[r:b:m:a]"].message


@pytest.mark.parametrize(("check", "outcome"), [("*[cell:*]", "failed"), ("certified::change[cell:*]", "waived")])
def test_a_waiver_for_margins_does_not_reach_a_change(certified, check, outcome):
    certified.edit("cell.csv", ",30,", ",31,")
    waiver = f"waivers: [{{check: '{check}', reason: trial, until: 2999-01-01, down_to: -1 dB}}]"
    assert certified.results(DEVICE + waiver)[f"certified::change[{CELL}]"].outcome == outcome


@pytest.mark.parametrize(
    ("before", "after", "outcome"),
    [
        ("{eirp: 20 dBm}", "{eirp: 20 dBm}", "passed"),
        ("{eirp: 20 dBm}", "17 dBm", "passed"),
        ("{eirp: 20 dBm}", "17.1 dBm", "failed"),
        ("17 dBm", "{eirp: 20.1 dBm}", "failed"),
        (
            "{power: 1 mW, sar: {1g: 1 W/kg, 10g: 1 W/kg, at: 1 mW, distance: 0 mm}}",
            "{power: 1 mW, sar: {1g: 1 W/kg, 10g: 0.9 W/kg, at: 1 mW, distance: 0 mm}}",
            "failed",
        ),
    ],
    ids=range(5),
)
def test_a_mode_restated(bench, before, after, outcome):
    bench.write(MANIFEST, simple(before, gain="3 dBi", top="certified: r.yaml"))
    bench.rfmpe("lock", MANIFEST)
    bench.edit(MANIFEST, before, after)
    assert bench.results()["certified::change[r:b:m:a]"].outcome == outcome


def test_less_gain_behind_the_same_eirp_is_more_conducted_power(bench):
    bench.write(MANIFEST, simple("{eirp: 20 dBm}", gain="3 dBi", top="certified: r.yaml"))
    bench.rfmpe("lock", MANIFEST)
    bench.edit(MANIFEST, "3 dBi", "2 dBi")
    assert "tune-up power was 17 dBm and is now 18 dBm" in bench.results()["certified::change[r:b:m:a]"].message


@pytest.mark.parametrize(
    ("after", "outcome"),
    [
        ("30,1/8 30,1/4 20,1", "passed"),
        ("19,1 19,1/4 29,1/8", "passed"),
        ("30,1/4 30,1/4 20,1", "failed"),
        ("21,1", "failed"),
    ],
)
def test_rows_that_trade_power_for_duty(bench, after, outcome):
    bench.write(MANIFEST, "device: D\ndistance: 1 m\ncertified: r.yaml\nradios: {r: {table: t.csv}}")
    for rows in ("30,1/4 20,1 30,1/8", after):
        bench.write("t.csv", "Band,Gain (dBi),Power (dBm),Duty" + "".join(f"\nBLE,0,{row}" for row in rows.split()))
        if rows != after:
            bench.rfmpe("lock", MANIFEST)
    assert bench.results()["certified::change[r:ble:all]"].outcome == outcome


def test_lock_accepts_a_waiver_for_a_change_but_not_one_for_nothing(certified):
    for check, status in ((f"certified::change[{CELL}]", 0), ("certified::change[nothing]", 2)):
        certified.write(MANIFEST, DEVICE + f"waivers: [{{check: '{check}', reason: trial, until: 2999-01-01}}]")
        assert certified.rfmpe("lock", MANIFEST).status == status


@pytest.mark.parametrize(
    ("before", "after", "outcome"),
    [("5 mm", "20 cm", "failed"), ("5 mm", "19.9 cm", "passed"), ("20 cm", "30 cm", "passed")],
)
def test_a_portable_device_may_not_become_a_mobile_one(bench, before, after, outcome):
    bench.write(MANIFEST, simple("0 dBm", distance=before, top="certified: r.yaml"))
    assert bench.rfmpe("lock", MANIFEST).status == 0
    bench.edit(MANIFEST, before, after)
    assert bench.results()["certified::change[r:b:m:a]"].outcome == outcome
