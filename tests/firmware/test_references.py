"""Powers read from the files that firmware ships."""

import pytest
from pytest import approx
from support import simple

from pytest_rfmpe import firmware
from pytest_rfmpe.files import disk
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.firmware import lookup

ZEPHYR = "CONFIG_BT_CTLR_TX_PWR_"


def reference(file, key, more="unit: dBm"):
    return simple(f"{{power: {{file: {file}, key: '{key}', {more}}}, tolerance: 0 dB}}")


def with_format(form):
    return f"unit: dBm, format: {form}"


# The file's name and content, the key, further options, the power in dBm and its line.
READINGS = [
    ("sdkconfig", "# P=40\nP_MAX=30\nP=20 # 25", "P", "unit: dBm", 20, 3),
    ("sdkconfig.defaults", 'export P = "0x14"', "P", "unit: dBm", 20, 1),
    ("nvram.txt", "maxp0=70,010\nmaxp1=60,78,\n#maxp2=99", "maxp*", "unit: 0.25 dBm", 19.5, 2),
    ("a.conf", "P=1000", "P", "unit: 0.1 mW, offset: 3 dB", 23, 1),
    ("prj.conf", f"{ZEPHYR}0=n\n{ZEPHYR}PLUS_8=y\n{ZEPHYR}DYNAMIC_CONTROL=n", ZEPHYR + "*", "unit: dBm", 8, 2),
    ("prj.conf", f"{ZEPHYR}MINUS_12=y\n{ZEPHYR}DBM=-12", ZEPHYR + "*", "unit: dBm", -12, 1),
    ("prj.conf", f"{ZEPHYR}PLUS_8=y", ZEPHYR + "0", "unit: dBm, default: 0 dBm", 8, 1),
    (
        "b.dts",
        '/* p = <40>;\n*/ n { s = "p = <41>; //"; p = <0x10>; // p = <42>;\nxp = <43>; };',
        "p",
        "unit: dBm",
        16,
        2,
    ),
    (
        "b.overlay",
        "#include <a.h>\n#size-cells = <0>;\np-a = <1 2>,\n <(-3) 17>;\np-b = /bits/ 8 <9>;",
        "p-*",
        "unit: dBm",
        17,
        3,
    ),
    ("b.dtsi", "p = <0xfffffffd>;\np = [01 02];", "p", "unit: dBm", 2, 2),
    (
        "r.h",
        "// #define P 40\n#define B ((int8_t)0x1Eu)\n#if X\n#define P B\n#else\n #  define P 14\n#endif",
        "P",
        "unit: dBm",
        30,
        2,
    ),
    ("r.h", '#define URL "http://x/*"\n#define P {1, \\\n 20.5f, /* 40,\n 41 */ 21,}', "P", "unit: dBm", 21, 2),
    ("r.h", "// old \\\n#define P 40\n#undef P\n#define P 5", "P", "unit: dBm", 5, 4),
    ("radio.cfg", "#define P 30", "P", with_format("c"), 30, 1),
    ("Makefile.common", "# define the power\nCFLAGS += -DP=30 -DX#-DP=40", "P", with_format("c"), 30, 2),
    ("build.sh", "cc '-DP=10, 30' \"-DP=5 -DQ=40\"", "P", with_format("c"), 30, 1),
    ("a.cmake", "#[[\n-DP=40\n]]\ntarget_compile_definitions(app PRIVATE P=30)", "P", with_format("c"), 30, 4),
    ("prj.conf", f"{ZEPHYR}PLUS_8=y", ZEPHYR + "MINUS_*", "unit: dBm, default: 0 dBm", 8, 1),
    ("b.dts", "p =\n#ifdef X\n<10>\n#else\n<30>\n#endif\n;", "p", "unit: dBm", 30, 1),
    ("g.yaml", "<<: !include base.yaml\np: 7", "p", "unit: dBm", 7, 2),
    ("g.json", '{"l": [{"p": 9}, {}]}', "l.*.p", "unit: dBm, default: 1 dBm", 9, 1),
    ("r.h", "#define P 020", "P", "unit: dBm", 16, 1),
    (
        "platformio.ini",
        "src = +<a/*>\nflags = -DP=10 ; -DP=40\n  -D P=22\n; -DP=41\nx = b/*/c",
        "P",
        with_format("c"),
        22,
        3,
    ),
    ("CMakeLists.txt", "# -DP=40\nadd_definitions(-DQ=9 -DP=Q)", "P", with_format("c"), 9, 2),
    ("g.json", '{"l": [\n{"p": 1}, /* {"p": 40}, */\n{"p": 27},\n{"p": 3},]}', "l.*.p", "unit: dBm", 27, 3),
    ("g.json", '{"p": 30,\n"p": 10}', "p", "unit: dBm", 30, 1),
    ("g.json", '{"x": {"p": 40},\n"2.4g": {\n"p": [1, "12"]}}', "2.4g.p", "unit: dBm", 12, 3),
    ("g.yaml", "key: !secret k\nlora:\n  # p: 40\n  p: 010", "lora.p", "unit: dBm", 10, 4),
    ("g.toml", "[a]\np = 40\n[[b]]\np = 7\n[[b]]\np = 9", "b.*.p", "unit: dBm", 9, 6),
    (
        "t.cfg",
        "#p=FCC,4000\n  ;p=FCC,4100\np=EU,3000\np=FCC,1700",
        r"p=FCC,(?P<value>\d+)",
        "unit: 0.01 dBm, format: regex",
        17,
        4,
    ),
]


@pytest.mark.parametrize(("file", "content", "key", "more", "power_dbm", "line"), READINGS)
def test_the_highest_match_outside_comments_counts(bench, file, content, key, more, power_dbm, line):
    bench.write(file, content)
    result = bench.one(reference(file, key, more))
    assert (result.power_dbm, result.file, result.line) == (approx(power_dbm), file, line)


@pytest.mark.parametrize(
    ("file", "content", "key", "more", "error"),
    [
        ("sdkconfig", "# P=10", "P", "unit: dBm", "d.rfmpe.yaml:12: 'P' matches nothing"),
        ("sdkconfig", "P0=10\nP1=high", "P*", "unit: dBm, default: 1 dBm", "sdkconfig:2: P1 is 'high', not a number"),
        ("sdkconfig", "P=10\nP=", "P", "unit: dBm", "sdkconfig:2: P has no value"),
        ("sdkconfig", "P=10\nP += 5", "P", "unit: dBm", "sdkconfig:2: P is '+= 5'"),
        ("sdkconfig", "P=200", "P", "unit: dBm", "sdkconfig:1: 'P = 200' is beyond 150 dB"),
        (
            "prj.conf",
            f"{ZEPHYR}DBM=0\n{ZEPHYR}DYNAMIC_CONTROL=y",
            ZEPHYR + "DBM",
            "unit: dBm",
            f"prj.conf:2: {ZEPHYR}DYNAMIC",
        ),
        ("b.dts", "p = <10>;\np = <MAX>;", "p", "unit: dBm", "b.dts:2: p is '<MAX>', not a number"),
        ("b.dts", "p = <10 + 20>;", "p", "unit: dBm", "b.dts:1: p is"),
        ("b.dts", "p = <10>;\n/delete-property/ p;", "p", "unit: dBm", "b.dts:2: p is deleted"),
        ("b.dts", "q = <1>\np = <30>;", "p", "unit: dBm, default: 1 dBm", "b.dts:1: q runs into the next property"),
        ("r.h", "#define P 10\n#define P (10 + Q)", "P", "unit: dBm", "r.h:2: P is '(10 + Q)', not a number"),
        ("r.h", "#define P 10\n#undef P", "P", "unit: dBm", "r.h:2: P is undefined here"),
        ("r.h", "#define P ((uint8_t)-1)", "P", "unit: dBm", "r.h:1: 'P = ((uint8_t)-1)' is beyond"),
        ("p.ini", 'flags = -D "P=10 + Q"', "P", with_format("c"), "p.ini:1: P is '10 + Q'"),
        ("g.json", '{"l": [{"p": 9},\n{"P": 30}]}', "l.*.p", "unit: dBm", "g.json:2: l.1.p is missing"),
        ("t.cfg", "p=0x1E", r"p=(?P<value>[0-9x]+)", with_format("regex"), "t.cfg:1: the pattern takes only '0x1'"),
        ("r.h", "#define P(x) 10", "P", "unit: dBm", "r.h:1: P is"),
        ("r.h", "#define P Q\n#define Q P", "P", "unit: dBm", "r.h:2: P leads from macro to macro"),
        ("r.h", "#define P 1\n/* #define P 30", "P", "unit: dBm", "r.h:2: the /* here is never closed"),
        ("g.json", '{\n"p": true}', "p", "unit: dBm", "g.json:2: p is 'true'"),
        ("g.json", '{"p": NaN}', "p", "unit: dBm", "g.json:1: p is 'nan'"),
        ("g.json", '{"p":\n 1 2}', "p", "unit: dBm", "g.json:2: not valid JSON"),
        ("g.json", "[" * 5000, "p", "unit: dBm", "g.json:1: this is over the limit of 32 levels"),
        ("g.yaml", "p: !env 20", "p", "unit: dBm", "g.yaml:1: p is '!env 20'"),
        ("g.yaml", "p: 30\np: 1", "p", "unit: dBm", "g.yaml:2: the key 'p' is repeated"),
        ("t.cfg", "p=17.9", r"p=(?P<value>\d+)", with_format("regex"), "t.cfg:1: the pattern takes only '17'"),
        ("t.cfg", "p=1", r"p=(\d+)", with_format("regex"), "d.rfmpe.yaml:12: 'p=(\\d+)' has no group named 'value'"),
        ("t.cfg", "p=1", "p", "unit: dBm", "d.rfmpe.yaml:12: the name 't.cfg' does not tell its format"),
        ("sdkconfig", "P=1", "P", "offset: 0 dB", "d.rfmpe.yaml:12: the firmware reference has no 'unit'"),
    ],
    ids=lambda value: value[:30],
)
def test_what_is_not_plainly_a_number_is_an_error(bench, file, content, key, more, error):
    bench.write(file, content)
    assert bench.errors(reference(file, key, more)).startswith(error)


def test_a_reference_needs_a_tolerance(bench):
    bench.write("sdkconfig", "P=1")
    assert "needs a tolerance" in bench.errors(simple("{power: {file: sdkconfig, key: P, unit: dBm}}"))


def test_a_default_takes_the_offset_and_is_noted(bench):
    bench.write("sdkconfig", "")
    result = bench.one(reference("sdkconfig", "P", "unit: 0.25 dBm, default: 100 mW, offset: 3 dB"))
    assert (result.power_dbm, result.file) == (23, "d.rfmpe.yaml")
    assert result.notes == ("'P' is not set in sdkconfig, so the manifest's default power is used.",)


def test_the_default_counts_where_one_element_has_lost_its_cap(bench):
    bench.write("g.json", '{"l": [{"p": 9}, {}]}')
    result = bench.one(reference("g.json", "l.*.p", "unit: dBm, default: 30 dBm"))
    assert (result.power_dbm, len(result.notes)) == (30, 1)


def test_comments_may_be_in_any_code_page(bench):
    bench.write("r.h", "// 出力表\r\n#define P 20".encode("cp932"))
    assert bench.one(reference("r.h", "P")).power_dbm == 20


def test_a_failure_shows_the_raw_value_and_one_that_passes(bench):
    bench.write("nvram.txt", "maxp0=100\nmaxp1=0x70")
    message = bench.one(reference("nvram.txt", "maxp*", "unit: 0.25 dBm, offset: 10 dB")).message
    assert "maxp1 is 0x70 at nvram.txt:2; 112 in units of 0.25 dBm, plus an offset of 10 dB is 38 dBm" in message
    assert "nvram.txt:1: maxp0 is 100" in message
    assert "build's output" in message
    assert "set maxp* to 108 or less in nvram.txt" in message


def test_a_file_is_read_and_parsed_once_for_all_its_modes(bench, monkeypatch):
    calls = []
    monkeypatch.setattr(lookup, "open_reader", lambda *given: calls.append("parse") or firmware.open_reader(*given))
    monkeypatch.setattr(
        Files.__init__, "__defaults__", (lambda path, size: calls.append(path.name) or disk.from_disk(path, size),)
    )
    bench.write("sdkconfig", "A=1\nB=2")
    modes = (
        "{eirp: {file: sdkconfig, key: A, unit: dBm}}\n"
        "          n: {channels: {2412 MHz: {file: ./sdkconfig, key: B, unit: dBm}}}"
    )
    assert [result.eirp_dbm for result in bench.results(simple(modes, radio="tolerance: 1 dB")).values()] == [2, 3]
    assert (calls.count("sdkconfig"), calls.count("parse")) == (1, 1)


CODES = "values: {0: 30 dBm, 1: 28 dBm, 0x3: 100 mW}"


@pytest.mark.parametrize(
    ("text", "more", "power_dbm", "levels_dbm"),
    [
        ("P=3,1", CODES, 28, [20, 28]),
        ("P=3", CODES + ", offset: 2 dB", 22, [22]),
        ("P=14,0", "unit: dBm, values: {0: 17 dBm}", 17, [14, 17]),
        ("P=-1,72", "unit: 0.25 dBm, values: {-1: 17 dBm}", 18, [17, 18]),
        ("P=0,100", "unit: mW", 20, [-150, 20]),
    ],
)
def test_codes_are_ranked_by_their_power(bench, text, more, power_dbm, levels_dbm):
    bench.write("a.conf", text)
    (combination,) = bench.load(reference("a.conf", "P", more)).combinations
    power = combination.emissions[0].power
    assert power.stated_dbm == approx(power_dbm)
    assert [level.amount for level in power.firmware.levels] == approx(levels_dbm)


@pytest.mark.parametrize(
    ("text", "more", "words"),
    [
        ("P=0", "values: {0: 40 dBm, 1: 38 dBm, 2: 36 dBm, 3: 30 dBm}", "set P to 2 in a.conf"),
        ("P=0", "values: {0: 38 dBm}, offset: 2 dB", "the code 0 for 38 dBm, plus an offset of 2 dB is 40 dBm"),
        ("P=0", "unit: dBm, values: {0: 40 dBm, 255: 40 dBm}", "set P to 37 or less, but not 0, in a.conf"),
    ],
)
def test_a_failure_names_a_code_that_passes(bench, text, more, words):
    """1 mW/cm2 at 20 cm is 37.01 dBm."""
    bench.write("a.conf", text)
    assert words in bench.one(reference("a.conf", "P", more)).message


@pytest.mark.parametrize(
    ("file", "more", "error"),
    [
        ("a.conf", CODES, "a.conf:1: 'P = 2', but 'values' has only 0, 1, 3; add 2 with its power"),
        ("a.conf", "values: {low: 1 dBm}", "d.rfmpe.yaml:12: the code 'low' is not a number"),
        ("a.conf", "values: {2: 1 dBm, 0x2: 2 dBm}", "d.rfmpe.yaml:12: the code '0x2' stands twice"),
        ("a.conf", "values: {2: 17}", "d.rfmpe.yaml:12: '17' has no unit"),
        ("a.conf", "unit: dBm, within: sub, default: 1 dBm", "d.rfmpe.yaml:12: there is no section 'sub' in a.conf"),
        ("a.conf", "unit: dBm, where: {a: b}", "d.rfmpe.yaml:12: 'where' picks rows of the format csv"),
        ("a.json", "unit: dBm, within: sub", "d.rfmpe.yaml:12: 'within' means nothing in the format json"),
        ("[a.conf, a.json]", "unit: dBm", "d.rfmpe.yaml:12: the names a.conf, a.json do not tell one format"),
        ("[a.conf, b.conf]", "unit: dBm, default: 1 dBm", "d.rfmpe.yaml:12: there is no file b.conf"),
        ("[]", "unit: dBm", "d.rfmpe.yaml:12: 'file' is an empty list"),
    ],
)
def test_mistakes_in_a_reference(bench, file, more, error):
    bench.write("a.conf", "P=2")
    bench.write("a.json", "{}")
    assert bench.errors(reference(file, "P", more)).startswith(error)


def test_a_missing_key_is_not_cured_by_a_default(bench):
    bench.write("sdkconfig", "CONFIG_TX_POWER=1")
    error = bench.errors(reference("sdkconfig", "CONFIG_TX_POWR"))
    assert "The nearest key is 'CONFIG_TX_POWER'" in error
    assert "default" not in error


def test_the_selection_has_one_spelling(bench):
    bench.write("m.csv", "Module,Region,P\nheron,US,17\nheron,EU,20")
    spellings = ["where: {Region: [US, JP], module: Heron}", "format: CSV, where: {MODULE: heron, region: [jp, us]}"]
    for spelling in spellings:
        (combination,) = bench.load(reference("m.csv", "P", f"unit: dBm, {spelling}")).combinations
        power = combination.emissions[0].power
        assert power.stated_dbm == 17
        assert power.origin.selection == {"format": "csv", "key": "p", "where": "module=heron, region=jp|us"}


FALLBACK = "#ifndef P\n#define P {}\n#endif\n"


@pytest.mark.parametrize(
    ("board", "header", "line"),
    [
        ("#define P 10\n", "#undef P\n#define P 22", 1),
        ("#define P 10\n", "\n#undef P", 2),
        ("#define P 10\n", "#define P OUTSIDE", 1),
        (FALLBACK.format(10), FALLBACK.format(22), 2),
        ("", "#define P 22", 1),
        ("#define P 10\n", FALLBACK.format(22), None),
        (FALLBACK.format(10), "#define P 8", None),
        ("#define P 10\n", "// #define P 22\n#if 0\n#undef P\n#endif\nint f(void) { return P; }", None),
    ],
)
def test_an_included_header_may_not_raise_the_key_unseen(bench, board, header, line):
    bench.write("src/board.h", board + '#include "absent.h"\n#include "more/all.h"')
    bench.write("src/more/all.h", '#include "../board.h"\n#include "boost.h"')
    bench.write("src/more/boost.h", header.encode())
    manifest = reference("src/board.h", "P", "unit: dBm, default: 20 dBm")
    if line:
        assert bench.errors(manifest).startswith(f"src/more/boost.h:{line}: this included file may raise P")
    else:
        assert bench.one(manifest).power_dbm == 10
        assert list(bench.load().inputs) == ["d.rfmpe.yaml", "src/board.h"]
