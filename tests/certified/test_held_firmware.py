"""A record holds each firmware statement that is read, and passes only a lower number in the same one."""

import pytest
from support import MANIFEST, simple

MODE = "r:b:m:a"
REGIONS = "#ifdef REGION_US\n#define DBM 22\n#else\n#define DBM 14\n#endif\n"
RECORDS = '{"r": [{"name": "US", "dbm": 22}, {"name": "EU", "dbm": 14}]}'


def certify(bench, files, keys, top=""):
    for name, content in files.items():
        bench.write(name, content)
    power = f"{{file: [{', '.join(files)}], {keys}}}"
    bench.write(
        MANIFEST, simple(f"{{power: {power}, tolerance: 0 dB}}", distance="1 m", top=f"certified: r.yaml\n{top}")
    )
    done = bench.rfmpe("lock", MANIFEST)
    assert done.status == 0, done.out


def failures(bench):
    return {name[18:-1]: result for name, result in bench.results().items() if result.outcome == "failed"}


@pytest.mark.parametrize(
    ("before", "after", "failed"),
    [
        (REGIONS, "/* By market */\r\n" + REGIONS.replace(" 22", "\t0x16u // most"), []),
        (REGIONS, REGIONS.replace("14", "13"), []),
        (REGIONS, REGIONS.replace("14", "15"), [MODE]),
        (REGIONS, REGIONS.replace("#ifdef", "#ifndef"), ["file:p.h"]),
        (REGIONS, REGIONS.replace("REGION_US", "REGION_EU"), ["file:p.h"]),
        (REGIONS, "#define DBM 22\n", ["file:p.h"]),
        (REGIONS, REGIONS + "#define OTHER 30\n", []),
        ("const int DBM[] = {10, 20, 10};", "const int DBM[] = {9, 20, 10,};", []),
        ("const int DBM[] = {10, 20, 10};", "const int DBM[] = {10, 20};", ["file:p.h"]),
        ("const int DBM[] = {10, 20, 20, 10};", "const int DBM[] = {20, 20, 10, 10, 10};", ["file:p.h"]),
        ("const int DBM = 10;", "int DBM = 10;", ["file:p.h"]),
    ],
)
def test_a_c_file(bench, before, after, failed):
    certify(bench, {"p.h": before}, "key: DBM, unit: dBm")
    bench.write("p.h", after)
    assert list(failures(bench)) == failed


def test_the_message_shows_both_statements_at_their_line(bench):
    certify(bench, {"p.h": REGIONS}, "key: DBM, unit: dBm")
    bench.edit("p.h", "#ifdef", "#ifndef")
    result = failures(bench)["file:p.h"]
    assert (result.file, result.line) == ("p.h", 2)
    assert "certified: #define DBM 22 in #ifdef REGION_US\n" in result.message
    assert "now:       #define DBM 22 in #ifndef REGION_US\n" in result.message
    assert ("cannot judge" in result.message, "'free'" in result.message) == (True, False)
    assert "It accepts 2 changes that the gate cannot judge:\n    p.h: a statement" in bench.rfmpe("lock", MANIFEST).out


@pytest.mark.parametrize(
    ("keys", "before", "after", "is_safe"),
    [
        ("unit: dBm", 17, 0, False),
        ("unit: dBm", 9, -1, False),
        ("unit: dBm", 17, -2, True),
        ("unit: dBm", 17, 1, True),
        ("unit: dBm", 8, 0, True),
        ("unit: dBm", 8, -1, True),
        ("unit: 0.25 dBm", 8, 0, False),
        ("unit: 0.25 dBm", 0, 0, True),
        ("unit: dBW", 1, 0, False),
        ("unit: dBm, values: {0: 5 dBm}", 17, 0, True),
        ("unit: dBm, values: {0: 5 dBm}", 17, -1, False),
    ],
)
def test_zero_and_minus_one_may_mean_no_limit(bench, keys, before, after, is_safe):
    certify(bench, {"p.h": f"#define DBM {before}\n"}, f"key: DBM, {keys}")
    bench.write("p.h", f"#define DBM {after}\n")
    assert ["'no limit'" in result.message for result in failures(bench).values()] == [True] * (not is_safe)


def test_a_meaning_for_zero_must_have_been_certified(bench):
    certify(bench, {"p.h": "#define DBM 17\n"}, "key: DBM, unit: dBm")
    bench.edit("p.h", "17", "0")
    bench.edit(MANIFEST, "unit: dBm", "unit: dBm, values: {0: 0 dBm}")
    assert list(failures(bench)) == ["file:p.h"]


def test_a_kconfig_choice_of_zero_is_a_real_level(bench):
    certify(bench, {"prj.conf": "CONFIG_BT_CTLR_TX_PWR_PLUS_20=y\n"}, "key: 'CONFIG_BT_CTLR_TX_PWR_*', unit: dBm")
    bench.edit("prj.conf", "PLUS_20", "0")
    assert not failures(bench)


@pytest.mark.parametrize(
    ("base", "override", "failed"),
    [
        ("CONFIG_P=7\n", "CONFIG_P=1\n", []),
        ("CONFIG_P=8\nCONFIG_P=2\n", "CONFIG_Q=y\n", []),
        ("CONFIG_P=8\n", "CONFIG_Q=y\n", ["file:board.conf"]),
        ("CONFIG_Q=y\n", "CONFIG_P=2\n", ["file:prj.conf"]),
        ("CONFIG_P=2\n", "CONFIG_P=8\n", [MODE]),
        ("CONFIG_P=8\n", "CONFIG_P=2\nCONFIG_P=5\n", [MODE, "file:board.conf"]),
    ],
)
def test_equal_statements_pair_in_the_order_of_the_files(bench, base, override, failed):
    certify(bench, {"prj.conf": "CONFIG_P=8\n", "board.conf": "CONFIG_P=2\n"}, "key: CONFIG_P, unit: dBm")
    bench.write("prj.conf", base)
    bench.write("board.conf", override)
    assert list(failures(bench)) == failed


@pytest.mark.parametrize(
    ("before", "after", "failed"),
    [
        ("CONFIG_P=21\n", "CONFIG_Q=y\n", []),
        ("CONFIG_P=21\n", "# CONFIG_P is not set\n", []),
        ("CONFIG_P=22\n", "CONFIG_Q=y\n", ["file:prj.conf"]),
        ("CONFIG_P=21\nCONFIG_P=21\n", "CONFIG_P=21\n", ["file:prj.conf"]),
        ("CONFIG_Q=y\n", "CONFIG_P=10\n", ["file:prj.conf"]),
    ],
)
def test_a_key_may_go_only_while_it_equals_its_default(bench, before, after, failed):
    certify(bench, {"prj.conf": before}, "key: CONFIG_P, unit: dBm, default: 21 dBm, offset: 1 dB")
    bench.write("prj.conf", after)
    assert list(failures(bench)) == failed


@pytest.mark.parametrize(
    ("after", "failed"),
    [
        ('{"r": [{"name": "EU", "dbm": 14}, {"name": "US", "dbm": 22}]}', []),
        ('{"r": [{"name": "EU", "dbm": 22}, {"name": "US", "dbm": 14}]}', [MODE]),
        (RECORDS.replace("EU", "JP"), ["file:r.json"]),
        ('{"r": [{"name": "US", "dbm": 22}]}', [MODE, "file:r.json"]),
    ],
)
def test_named_records_may_change_their_order(bench, after, failed):
    certify(bench, {"r.json": RECORDS}, "key: 'r.*.dbm', unit: dBm")
    bench.write("r.json", after)
    assert list(failures(bench)) == failed


def test_a_deleted_statement_is_reported_at_one_that_is_left(bench):
    certify(bench, {"prj.conf": "CONFIG_Q=y\nCONFIG_P=8\nCONFIG_P=2\n"}, "key: CONFIG_P, unit: dBm")
    bench.edit("prj.conf", "CONFIG_P=2\n", "")
    assert (
        "prj.conf:2: a statement\n    certified: CONFIG_P = 2\n    now:       (not there)"
        in failures(bench)["file:prj.conf"].message
    )


def test_a_deleted_statement_of_a_moved_file_is_reported_in_the_new_one(bench):
    certify(bench, {"p.h": REGIONS}, "key: DBM, unit: dBm")
    (bench.folder / "p.h").unlink()
    bench.write("q.h", "#ifdef REGION_US\n#define DBM 22\n#else\n#error no region\n#endif\n")
    bench.edit(MANIFEST, "p.h", "q.h")
    assert "q.h:1: a statement" in failures(bench)["file:q.h"].message


@pytest.mark.parametrize(("old", "new", "noted"), [("key: P_A", "key: 'P_*'", "p.h"), ("[p.h]", "[p.h, q.h]", "q.h")])
def test_what_the_manifest_newly_reads_passes_with_a_note(bench, old, new, noted):
    certify(bench, {"p.h": "#define P_A 10\n#define P_B 5\n"}, "key: P_A, unit: dBm")
    bench.write("q.h", "#define P_A 9\n")
    bench.edit(MANIFEST, old, new)
    assert not failures(bench)
    assert [name for name, result in bench.results().items() if "rfmpe lock" in "".join(result.notes)] == [
        f"certified::change[file:{noted}]"
    ]


def test_each_channel_is_held_against_its_own_reference(bench):
    bench.write("p.h", "#define LOW 10\n#define HIGH 18\n")
    channels = ", ".join(
        f"{mhz} MHz: {{file: p.h, key: {key}, unit: dBm}}" for mhz, key in ((2412, "LOW"), (2437, "HIGH"))
    )
    bench.write(MANIFEST, simple(f"{{channels: {{{channels}}}, tolerance: 0 dB}}", top="certified: r.yaml"))
    assert (bench.rfmpe("lock", MANIFEST).status, failures(bench)) == (0, {})
    bench.edit("p.h", "18", "0")
    assert list(failures(bench)) == ["file:p.h"]


@pytest.mark.parametrize(("eu_dbm", "failed"), [(10, ["file:w.c"]), (20, [])])
def test_statements_with_unequal_values_keep_their_order(bench, eu_dbm, failed):
    calls = ["set(20);", f"if (eu) set({eu_dbm});", "if (us) set(20);"]
    certify(bench, {"w.c": f"void up(void) {{ {' '.join(calls)} }}"}, "call: set, unit: dBm")
    bench.write("w.c", f"void up(void) {{ {' '.join(reversed(calls))} }}")
    assert list(failures(bench)) == failed


def test_channels_that_read_one_key_from_two_files_are_told_apart_by_their_frequency(bench):
    bench.write("low.h", "#define P 10\n")
    bench.write("high.h", "#ifdef US\n#define P 18\n#else\n#define P 17\n#endif\n")
    channels = "2412 MHz: {file: low.h, key: P, unit: dBm}, 2437 MHz: {file: high.h, key: P, unit: dBm}"
    bench.write(MANIFEST, simple(f"{{channels: {{{channels}}}, tolerance: 0 dB}}", top="certified: r.yaml"))
    assert (bench.rfmpe("lock", MANIFEST).status, failures(bench)) == (0, {})
    bench.edit("high.h", "#ifdef", "#ifndef")
    assert list(failures(bench)) == ["file:high.h"]
