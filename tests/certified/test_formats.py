"""The samples stand for what users have. Each released format has a folder of its own, and they never change."""

import re
import shutil

import pytest
import yaml
from support import MANIFEST, REPO, simple

from pytest_rfmpe.files import disk, yamltree

AC, CELL = "wifi:5g:ac:pair", "cell:gsm850:gprs:whip"


def sample(bench, version):
    shutil.copytree(REPO / "tests" / "formats" / version, bench.folder, dirs_exist_ok=True)


def failed(bench):
    return [name[18:-1] for name, result in bench.results().items() if result.outcome == "failed"]


@pytest.mark.parametrize(("version", "changes"), [("1", 7), ("2", 6), ("3", 16)])
def test_each_format_still_opens(bench, version, changes):
    sample(bench, version)
    results = bench.results().values()
    assert [result.outcome for result in results if result.kind == "change"] == ["passed"] * changes
    assert {result.outcome for result in results} == {"passed"}
    assert any("run 'rfmpe lock' again" in note for result in results for note in result.notes) == (version != "3")


def test_format_3_is_written_as_it_was_released(bench):
    sample(bench, "3")
    released = bench.read("d.lock.yaml")
    assert "It raises nothing." in bench.rfmpe("lock", MANIFEST).out
    assert bench.read("d.lock.yaml") == released


def test_diff_says_when_a_record_goes_back_to_format_2(bench):
    sample(bench, "2")
    released = bench.read("d.lock.yaml")
    bench.rfmpe("lock")
    bench.commit()
    bench.write("d.lock.yaml", released)
    assert "d.lock.yaml: its format goes back to 2, which does not hold" in bench.rfmpe("diff", "HEAD").out


def test_locking_over_format_2_keeps_every_row(bench):
    sample(bench, "2")
    released = yaml.safe_load(bench.read("d.lock.yaml"))
    assert "It raises nothing." in bench.rfmpe("lock").out
    written = yaml.safe_load(bench.read("d.lock.yaml"))
    assert [part["combinations"] for part in written["powers"]] == [part["combinations"] for part in released["powers"]]


# The edits, and what they fail under format 2 and once it is locked again.
@pytest.mark.parametrize(
    ("edit", "under_2", "under_3"),
    [
        (("wifi.csv", "Region,", "Region ,"), [], []),
        (("wifi.csv", "CE,", "ETSI,"), [], ["file:wifi.csv"]),
        (
            (MANIFEST, "distance: 5 mm\n    body: limb", "distance: 20 cm\n    body: limb"),
            [],
            ["tag:ble:1m:whip", "tag:ble:2m:whip"],
        ),
    ],
)
def test_format_2_keeps_its_verdicts(bench, edit, under_2, under_3):
    for relock, expected in ((False, under_2), (True, under_3)):
        sample(bench, "2")
        assert not relock or bench.rfmpe("lock", MANIFEST).status == 0
        bench.edit(*edit)
        assert [name for name in failed(bench) if ":" in name] == expected


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        (", power: [", ", other: [", "no 'power'"),
        (
            "readings:\n      - {",
            "readings:\n      - {key: K, power: [1 dBm]}\n      - {key: K, power: [1 dBm]}\n      - {",
            "stands twice",
        ),
    ],
)
def test_a_damaged_record_of_format_2_is_an_error(bench, old, new, says):
    sample(bench, "2")
    bench.edit("d.lock.yaml", old, new)
    assert re.match(rf"d\.lock\.yaml:\d+: .*{says}", bench.errors())


# The edits, and what they fail under format 1 and once it is locked again.
@pytest.mark.parametrize(
    ("edits", "under_1", "under_3"),
    [
        ([("sdkconfig", "LOW=14", "LOW=15")], [AC], [AC]),
        ([("sdkconfig", "HIGH=12", "HIGH=13")], [AC], [AC]),
        ([("sdkconfig", "HIGH=12", "HIGH=11")], [], []),
        ([("sdkconfig", "P5_HIGH", "# P5_HIGH")], [AC], [AC, "file:sdkconfig"]),
        ([(MANIFEST, "gain: 2 dBi", "gain: 2.1 dBi")], [CELL], [CELL]),
        ([("cell.csv", ",30,", ",28.5,"), (MANIFEST, "[whip], table", "[whip], tolerance: 1.5 dB, table")], [], []),
        ([(MANIFEST, "9±1 dBm", "10 dBm")], [], ["tag:ble:2m:chip"]),
        ([(MANIFEST, "{power: 9±1 dBm, measured: 9.5 dBm,", "{eirp: 8±1 dBm,")], [], []),
        ([("cell.csv", ",30,", ",30.01,")], [CELL], [CELL]),
        ([("sdkconfig", "LOW=14", "LOW=15"), (MANIFEST, "tolerance: 1 dB", "tolerance: 0 dB")], [], [AC]),
        ([("sdkconfig", "HIGH=12", "HIGH=13"), (MANIFEST, '"P5_*",', '"P5_*", offset: -1 dB,')], [], [AC]),
    ],
)
def test_format_1_keeps_its_verdicts(bench, edits, under_1, under_3):
    for relock, expected in ((False, under_1), (True, under_3)):
        sample(bench, "1")
        assert not relock or bench.rfmpe("lock", MANIFEST).status == 0
        for edit in edits:
            bench.edit(*edit)
        assert failed(bench) == expected


@pytest.mark.parametrize(("after", "expected"), [("48, 68", []), ("72, 52", ["r:b:m:a"])])
def test_format_1_compares_an_array_by_rank(bench, after, expected):
    bench.write("p.h", f"#define P {{{after}}}")
    bench.write(
        MANIFEST, simple("{power: {file: p.h, key: P, unit: 0.25 dBm}, tolerance: 1 dB}", top="certified: r.yaml")
    )
    record = """
        {format: 1, device: Sample, exposure: general, min_margin: 0 dB, rules: [fcc], simultaneous: [[["r:b"]]],
         combinations: {"r:b:m:a": {rules: [fcc], body: trunk, correlated: true,
           firmware: [{key: P, power: [19 dBm, 13 dBm]}],
           rows: [{frequency: 2412-2462 MHz, power: 19 dBm, gain: 0 dBi, duty: 100%, distance: 20 cm}]}}}
    """
    bench.write("r.yaml", record)
    assert failed(bench) == expected


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ("    body: trunk\n", "", "no 'body'"),
        ("power: 30 dBm, ", "", "needs a 'power'"),
        ("nfc:hf:a:", "nfc:", "not radio"),
    ],
)
def test_a_damaged_record_of_format_1_is_an_error(bench, old, new, says):
    sample(bench, "1")
    bench.edit("d.lock.yaml", old, new)
    assert re.match(rf"d\.lock\.yaml:\d+: .*{says}", bench.errors())


def test_a_record_may_be_larger_than_any_input(bench, monkeypatch):
    bench.write("t.csv", "Band,Mode,Power (dBm)" + "".join(f"\nBLE,m{mode},1" for mode in range(50)))
    bench.write(
        MANIFEST,
        "device: D\ndistance: 1 m\ncertified: r.yaml\nantennas: {a: {gain: 0 dBi}}\n"
        "radios: {r: {antennas: [a], table: t.csv}}",
    )
    monkeypatch.setattr(disk, "MAX_FILE_BYTES", 1000)
    monkeypatch.setattr(yamltree, "MAX_NODES", 50)
    assert (bench.rfmpe("lock", MANIFEST).status, len(bench.read("r.yaml")) > 1000, failed(bench)) == (0, True, [])


@pytest.mark.parametrize("name", ["频" * 200, "+" * 200, "1", "no", "0x1F", "a.b_c"], ids=range(6))
def test_whatever_is_locked_can_be_read(bench, name):
    table = "Band,Mode,Frequency (MHz),Power (dBm),Region\n"
    table += f'{name},{name},2412,9,"a: #b; c = d"\n{name},{name},2412,8,é%3B'
    bench.write("t #1, [x].csv", table)
    top = f"device: '{name}'\ndistance: 1 m\ncertified: r.yaml\nantennas: {{'{name}': {{gain: 0 dBi}}}}\n"
    bench.write(MANIFEST, top + f"radios: {{'{name}': {{antennas: ['{name}'], table: 't #1, [x].csv'}}}}")
    assert (bench.rfmpe("lock", MANIFEST).status, failed(bench)) == (0, [])
    bench.write("t #1, [x].csv", table.replace(",9,", ",7,").replace(",8,", ",9,"))
    assert len(failed(bench)) == 1
