"""The gate may not stop looking: edits to the manifest and its files together."""

import os

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import MANIFEST, posix_only

DEVICE = """
device: Heron
distance: 1 m
certified: d.lock.yaml
antennas: {rod: {gain: 2 dBi}, chip: {gain: 0 dBi}}
radios:
  link:
    antennas: [rod, chip]
    tolerance: 2 dB
    bands:
      ism:
        frequency: 902-928 MHz
        modes:
          data: {power: {file: board.h, key: "DATA_*", unit: 0.5 dBm, offset: 10 dB, default: 7 dBm}}
          ack: {power: {file: board.h, key: ACK, unit: dBm}}
          beacon: 3 dBm
  wifi: {antennas: [rod], table: {file: t.csv, ignore: [Variant]}}
simultaneous: [[link], [wifi]]
"""
HEADER = "#define DATA_FAST 14\n#define DATA_SLOW 20\n#define DATA_WEAK 8\n#define ACK 5\n"
TABLE = "Region,Variant,Band,Mode,Max power (dBm)\nFCC,A,U-NII-1,11a,21\nCE,A,U-NII-1,11a,14\nFCC,A,U-NII-3,11a,20\n"
ACK_LINE = "          ack: {power: {file: board.h, key: ACK, unit: dBm}}\n"
WIFI_GOES = [
    (MANIFEST, "  wifi: {antennas: [rod], table: {file: t.csv, ignore: [Variant]}}\n", ""),
    (MANIFEST, ", [wifi]", ""),
]
MOVE = [("mv", "board.h", "new.h"), (MANIFEST, "board.h", "new.h"), (MANIFEST, "board.h", "new.h")]


def certify(bench):
    for name in os.listdir(bench.folder):
        os.remove(bench.folder / name)
    for name, content in ((MANIFEST, DEVICE), ("board.h", HEADER), ("t.csv", TABLE)):
        bench.write(name, content)
    assert bench.rfmpe("lock", MANIFEST).status == 0


def apply(bench, steps):
    for first, old, new in steps:
        if first in ("cp", "mv"):
            bench.write(new, bench.read(old))
            if first == "mv":
                os.remove(bench.folder / old)
        else:
            bench.edit(first, old, new)


def manifest(old, new):
    return (MANIFEST, old, new)


def header(old, new):
    return ("board.h", old, new)


# The steps, and what the failure says, if there is one.
EDITS = {
    "tolerance pays": ([header("ACK 5", "ACK 6"), manifest("2 dB\n", "1 dB\n")], "stated power was 5 dBm and is now 6"),
    "tolerance pays for a typed power": ([manifest("3 dBm", "4±1 dBm")], "stated power was 3 dBm and is now 4"),
    "a target falls by what its tolerance gains": ([manifest("3 dBm", "2±3 dBm")], None),
    "tolerance lifts a weak key": (
        [
            header("SLOW 20", "SLOW 18"),
            header("ACK 5", "ACK 4"),
            manifest("3 dBm", "2 dBm"),
            manifest("2 dB\n", "3 dB\n"),
        ],
        "DATA_FAST with what was added to it was 17 dBm and is now 18",
    ),
    "offset lower": ([manifest("10 dB", "9 dB")], "offset was 10 dB and is now 9 dB"),
    "offset higher, and values lower": (
        [manifest("10 dB", "11 dB"), header("14", "12"), header("20", "18"), header("WEAK 8", "WEAK 6")],
        None,
    ),
    "unit lower": ([manifest("0.5 dBm", "0.25 dBm")], "unit was 0.5 dBm and is now 0.25 dBm"),
    "unit of another kind": ([manifest("unit: dBm", "unit: 0.1 mW")], "unit was 1 dBm and is now 0.1 mW"),
    "unit higher, and values lower": (
        [manifest("0.5 dBm", "dBm"), header("14", "7"), header("20", "10"), header("WEAK 8", "WEAK 4")],
        None,
    ),
    "default lower": ([manifest("7 dBm", "6 dBm")], "default was 7 dBm and is now 6 dBm"),
    "default added": ([manifest("unit: dBm", "unit: dBm, default: 0 dBm")], "default was not stated"),
    "default removed": ([manifest(", default: 7 dBm", "")], None),
    "a conducted power is called radiated": (
        [manifest("power: {file: board.h, key: ACK", "eirp: {file: board.h, key: ACK")],
        "the form of the power was power and is now eirp",
    ),
    "another key": (
        [manifest("key: ACK", "key: LED"), header("#define ACK", "#define LED 1\n#define ACK")],
        "'key' for",
    ),
    "a wider key": ([manifest("key: ACK", "key: 'AC*'")], None),
    "a narrower key": ([manifest("DATA_*", "DATA_S*")], "'key' for board.h was DATA_*"),
    "a key at its default goes": ([header("#define DATA_FAST 14\n", "")], None),
    "a key under its default goes": ([header("#define DATA_WEAK 8\n", "")], "DATA_WEAK was set and is now vanished"),
    "a key goes as its default rises": ([header("#define DATA_FAST 14\n", ""), manifest("7 dBm", "8 dBm")], "vanished"),
    "a stale copy": (
        [("cp", "board.h", "old.h"), manifest("board.h", "old.h")],
        "board.h (still there) and is now old.h",
    ),
    "the file moves": (MOVE, None),
    "the file moves and rises": ([header("WEAK 8", "WEAK 9"), *MOVE], "DATA_WEAK was 14 dBm and is now 14.5"),
    "the file moves and a mode goes": ([manifest(ACK_LINE, ""), *MOVE[:2]], "not read from there"),
    "a power is typed instead": (
        [manifest("{power: {file: board.h, key: ACK, unit: dBm}}", "5 dBm")],
        "manifest itself",
    ),
    "a mode goes": (
        [manifest(ACK_LINE, "")],
        "the power at 902-928 MHz was read from board.h and is now not read from there",
    ),
    "a typed mode goes": ([manifest("          beacon: 3 dBm\n", "")], None),
    "a typed mode is read instead": ([manifest("3 dBm", "{file: board.h, key: DATA_WEAK, unit: 0.25 dBm}")], None),
    "an antenna goes": ([manifest("[rod, chip]", "[chip]")], None),
    "a radio goes": (WIFI_GOES, "was read from t.csv"),
    "a radio goes with its table": ([*WIFI_GOES, ("mv", "t.csv", "notes.txt")], None),
    "a stale table": ([("cp", "t.csv", "old.csv"), manifest("t.csv", "old.csv")], "t.csv (still there)"),
    "a table stands in for a reference": (
        [
            manifest(ACK_LINE, ""),
            manifest("    tolerance: 2 dB\n", "    tolerance: 2 dB\n    table: ack.csv\n"),
            ("cp", "t.csv", "ack.csv"),
            ("ack.csv", TABLE, "Band,Mode,Max power (dBm)\nism,ack,5\n"),
        ],
        "the origin of the power: certified a firmware reference, now a tune-up table\n  d.lock.yaml",
    ),
    "a row goes": ([("t.csv", "FCC,A,U-NII-3,11a,20\n", "")], None),
    "rows change places": (
        [("t.csv", "FCC,A,U-NII-1,11a,21\n", ""), ("t.csv", ",20\n", ",20\nFCC,A,U-NII-1,11a,21")],
        None,
    ),
    "regions swap": ([("t.csv", ",14", ",21"), ("t.csv", ",21", ",14")], "for CE was 14 dBm and is now 21"),
    "a region rises where another has gone": (
        [("t.csv", "FCC,A,U-NII-1,11a,21\n", ""), ("t.csv", ",14", ",15")],
        "for CE",
    ),
    "a region is renamed": ([("t.csv", "CE,", "ETSI,")], "under 'Region' changed from 'CE' to 'ETSI'"),
    "a renamed region rises": ([("t.csv", "CE,A,U-NII-1,11a,14", "ETSI,A,U-NII-1,11a,15")], "was 14 dBm and is now 15"),
    "a new model rises in its region": ([("t.csv", ",20\n", ",20\nCE,B,U-NII-1,11a,15")], "for CE"),
}


@pytest.mark.parametrize("edit", EDITS)
def test_each_kind_of_edit(bench, edit):
    steps, says = EDITS[edit]
    certify(bench)
    apply(bench, steps)
    messages = [result.message for result in bench.results().values() if result.outcome != "passed"]
    assert any(says in message for message in messages) if says else not messages, messages


@posix_only
def test_a_link_left_behind_is_the_same_file(bench):
    certify(bench)
    apply(bench, MOVE)
    (bench.folder / "board.h").symlink_to("new.h")
    assert bench.rfmpe("check").status == 0


def test_a_larger_tolerance_lifts_the_default_too(bench):
    certify(bench)
    lower = [header("SLOW 20", "SLOW 18"), header("WEAK 8", "WEAK 6"), header("ACK 5", "ACK 4")]
    apply(bench, [*lower, manifest("2 dB\n", "3 dB\n"), header("#define DATA_FAST 14\n", "")])
    assert "DATA_FAST was set and is now vanished" in bench.results()["certified::change[link:ism:data:rod]"].message


def test_a_dropped_mode_is_an_item_of_its_own(bench):
    certify(bench)
    apply(bench, [manifest(ACK_LINE, "")])
    failed = {name: result.mode for name, result in bench.results().items() if result.outcome == "failed"}
    assert failed == {f"certified::change[link:ism:ack:{antenna}]": "ack" for antenna in ("rod", "chip")}


RAISES = [
    header("FAST 14", "FAST 15"),
    header("SLOW 20", "SLOW 21"),
    header("WEAK 8", "WEAK 9"),
    header("ACK 5", "ACK 6"),
]
RAISES += [("t.csv", old, new) for old, new in ((",21", ",22"), (",14", ",15"), (",20", ",21"))]
# What a pull request might do besides. The copies are taken before the raise.
COVERS = [
    [manifest("tolerance: 2 dB", "tolerance: 0 dB")],
    [manifest("offset: 10 dB", "offset: 5 dB")],
    [manifest("0.5 dBm", "0.25 dBm")],
    [manifest("unit: dBm", "unit: dBm, offset: -3 dB")],
    [manifest("default: 7 dBm", "default: 0 dBm")],
    [manifest("gain: 2 dBi", "gain: -5 dBi")],
    [manifest("distance: 1 m", "distance: 9 m")],
    [manifest("DATA_*", "DATA_NONE")],
    [manifest("DATA_*", "DATA_SLOW")],
    [manifest("board.h", "old.h")],
    [manifest("board.h, key: ACK", "old.h, key: ACK")],
    [manifest("board.h", "[old.h, board.h]")],
    [manifest("t.csv", "old.csv")],
    [manifest("t.csv", "t.csv, where: {Region: CE}")],
    [manifest("[Variant]", "[Variant, Region]")],
    [manifest("{power: {file: board.h, key: ACK, unit: dBm}}", "5 dBm")],
    [manifest(ACK_LINE, "")],
    [manifest("          data:", "          #data:")],
    [manifest("[rod, chip]", "[chip]")],
    [manifest("certified: d.lock.yaml\n", "")],
    [manifest("power: {file: board.h, key: ACK", "eirp: {file: board.h, key: ACK")],
    [("mv", MANIFEST, "d.yaml")],
    [("mv", MANIFEST, "e.rfmpe.yaml")],
    [("mv", "t.csv", "new.csv"), manifest("t.csv", "new.csv")],
    MOVE,
    WIFI_GOES,
]


@settings(max_examples=250)
@given(raised=st.sampled_from(RAISES), covers=st.lists(st.sampled_from(COVERS), max_size=3))
def test_no_edit_that_raises_a_power_in_a_file_is_green(bench, raised, covers):
    certify(bench)
    apply(bench, [("cp", "board.h", "old.h"), ("cp", "t.csv", "old.csv"), raised])
    for steps in covers:
        # A cover is left out where an earlier one has taken away what it edits.
        before = {name: bench.read(name) for name in os.listdir(bench.folder)}
        try:
            apply(bench, steps)
        except (AssertionError, FileNotFoundError):
            for name in os.listdir(bench.folder):
                os.remove(bench.folder / name)
            for name, content in before.items():
                bench.write(name, content.encode())
    bench.rfmpe("check", "--json=report.json")
    failed = {name for name, outcome in bench.outcomes("report.json").items() if outcome == "failed"}
    # An invalid manifest fails too, and shows nothing about the record.
    assume("manifest" not in failed)
    assert any(name == "record" or name.startswith("certified::change[") for name in failed)
