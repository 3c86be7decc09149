"""The watch from end to end: globs, limits, the reviewed file, the record's share, and reports."""

import hashlib
import json
import os
from xml.etree import ElementTree

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from support import MANIFEST, posix_only, simple

from pytest_rfmpe.watch import reviewed
from pytest_rfmpe.watch.statements import WatchedStatement, printable
from pytest_rfmpe.watch.vocabulary import NEWEST_EDITION

REVIEWED = "d.reviewed.yaml"
POWER = "#define TX_POWER 10\n"


def review(bench, watch="['**']", **files):
    for name, content in files.items():
        bench.write(name.replace("__", "/").replace("_", "."), content)
    bench.write(MANIFEST, f"watch: {watch}\n")
    done = bench.rfmpe("review")
    assert done.status == 0, done
    files = yaml.safe_load(bench.read(REVIEWED))["files"]
    return {name: [line for lines in topics.values() for line in lines] for name, topics in files.items()}


def failed(bench):
    """The checks that fail, but for those in which the record holds a file's text."""
    names = {name.partition("::")[2] for name, result in bench.results().items() if result.outcome == "failed"}
    return {name for name in names if not name.startswith("change[file:")}


@pytest.mark.parametrize(
    ("watch", "expected"),
    [
        ("'*.h'", "a.h"),
        ("src", "src/b.h src/c.c src/x/d.h"),
        ("src/*", "src/b.h src/c.c"),
        ("'**/*.h'", "a.h src/b.h src/x/d.h"),
        ("'*/*/?.h'", "src/x/d.h"),
        ("'src/[bd].{c,h}'", "src/b.h"),
        ("[src/**, '!src/x', '!**/*.c']", "src/b.h"),
        ("[src/**, '!src/**', src/x/**]", None),
        ("['**', '!src/**', 'src/x/*']", "a.h src/x/d.h"),
        ("[src/c.c, '**', '!src/**']", "a.h src/c.c"),
        ("'.\\src\\x\\**'", "src/x/d.h"),
    ],
)
def test_globs(bench, watch, expected):
    for name in ("a.h", "src/b.h", "src/c.c", "src/x/d.h"):
        bench.write(name, POWER)
    if expected:
        assert list(review(bench, watch)) == expected.split()
    else:
        bench.write(MANIFEST, f"watch: {watch}")
        assert "d.rfmpe.yaml:1: the glob 'src/**' matches no file" in bench.rfmpe("review").out


@pytest.mark.parametrize(
    ("watch", "says"),
    [
        ("[]", "empty list"),
        ("/src/**", "not a glob relative to the manifest"),
        ("['*/../a']", "has .. after a wildcard"),
        ("['!a', b]", "this is the first"),
        ("{names: [A]}", "has no 'files'"),
        ("{files: a, name: A}", "did you mean 'names'"),
        ("{files: a, names: A B}", "not one name"),
        ("{files: a, all: yes}", "not a boolean"),
        ("a.h\ndistance: 20 cm", "has no 'radios'"),
    ],
)
def test_mistakes_in_the_key(bench, watch, says):
    assert says in bench.errors(f"watch: {watch}")


def test_a_wildcard_skips_prose_ours_and_the_ignored_but_a_name_does_not(bench):
    bench.git("init", "-q")
    bench.write(".gitignore", "out/\n*.gen.h\n[\n")
    bench.write("sub/.gitignore", "!keep.gen.h\n")
    for name in ("a.h", "out/b.h", "c.gen.h", "sub/keep.gen.h", "README.md", "a.h.bak", "env/d.h", ".git/e.h"):
        bench.write(name, POWER)
    bench.write("env/pyvenv.cfg", "")
    assert list(review(bench)) == ["a.h", "sub/keep.gen.h"]
    assert list(review(bench, "[out/b.h, README.md]")) == ["README.md", "out/b.h"]


def test_our_reports_are_not_watched(bench):
    bench.write("a.h", POWER)
    bench.write(MANIFEST, simple(top="watch: '**'\ncertified: record.yaml"))
    assert [bench.rfmpe(verb, MANIFEST).status for verb in ("lock", "review")] == [0, 0]
    bench.edit("a.h", "10", "11")
    options = [f"--{report}=out.{report}" for report in ("junit", "json", "csv", "markdown", "html", "codequality")]
    bench.rfmpe("check", *options)
    bench.pytest("--junitxml=pytest.xml")
    bench.write("schema.json", bench.rfmpe("schema").out.encode())
    assert failed(bench) == {"watch[a.h]"}


def test_git_ignores_no_file_that_it_tracks_and_the_reviewed_file_remembers_that(bench):
    bench.write("a.h", POWER)
    bench.commit()
    bench.write(".gitignore", "*.h\n")
    assert list(review(bench, b_h=POWER)) == ["a.h"]
    os.rename(bench.folder / ".git", bench.folder.with_name(bench.folder.name + "-git"))
    assert not failed(bench)
    bench.edit("a.h", "10", "11")
    assert failed(bench) == {"watch[a.h]"}


@posix_only
def test_links(bench, tmp_path_factory):
    outside = tmp_path_factory.mktemp("outside")
    (outside / "key.h").write_text("#define TX_POWER_SECRET 1\n")
    bench.write("shared/a.h", POWER)
    (bench.folder / "src").mkdir()
    for name, target in {"in": "../shared", "up": "..", "out": outside, "f.h": outside / "key.h", "no": "gone"}.items():
        (bench.folder / "src" / name).symlink_to(target)
    os.mkfifo(bench.folder / "src" / "pipe.h")
    assert review(bench, "src/**") == {
        "src/f.h": [f"sha256 {hashlib.sha256((outside / 'key.h').read_bytes()).hexdigest()}"],
        "src/in/a.h": [POWER.strip()],
        "src/no": ["link to gone"],
        "src/out": [f"link to {outside}"],
    }
    assert "src/out is a link out of the tree" in bench.rfmpe("check").out
    assert "cannot read src/pipe.h: it is not a regular file" in bench.errors("watch: src/pipe.h")


def test_binary_and_large_files(bench):
    blob, filler = b"\0\x01\x0c\0", "int a;\n" * 200_000
    held = review(bench, a_bin=blob, txpower_bin=blob, big_c=filler + POWER, other_c=filler, logo_png=blob)
    assert held["txpower.bin"] == [f"sha256 {hashlib.sha256(blob).hexdigest()}"]
    assert list(held) == ["big.c", "txpower.bin"]
    out = bench.rfmpe("check").out
    assert "Not watched, being binary: 1 file (a.bin)" in out
    assert "big.c is over 1 MiB, so its digest is watched" in out
    bench.write("big.c", (filler + POWER).replace("\n", "\r\n").encode())
    pointer = f"version https://git-lfs.github.com/spec/v1\noid sha256:{hashlib.sha256(blob).hexdigest()}\nsize 4\n"
    bench.write("txpower.bin", pointer)
    assert not failed(bench)
    bench.edit("big.c", "int a", "int b")
    assert failed(bench) == {"watch[big.c]"}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1251"])
def test_the_encoding_does_not_count(bench, encoding):
    review(bench, a_h=POWER)
    bench.write("a.h", f"// мощность\r\n{POWER}".encode(encoding))
    assert not failed(bench)
    bench.write("a.h", f"// мощность\r\n{POWER}".replace("10", "11").encode(encoding))
    assert failed(bench) == {"watch[a.h]"}


def test_a_file_that_cannot_be_parsed_says_so(bench):
    review(bench, a_json='{"tx_power": 1,\n"b": [')
    assert "a.json cannot be parsed (line 2: the file ends inside a value)" in bench.rfmpe("check").out


@pytest.mark.parametrize(
    ("name", "old", "new", "item"),
    [
        ("a.h", "LEVEL 10", "LEVEL 22", "a.h"),
        ("a.h", "#define OTHER", "#define HP\n#define OTHER", "a.h"),
        ("Makefile", "-Os", "-Os -DHP", "Makefile"),
        ("prj.conf", "=4", "=8", "prj.conf"),
        ("m.c", "low.h", "high.h", "m.c"),
        ("a.h", "OTHER 1", "OTHER 2", None),
        ("private.c", "LEVEL 1", "LEVEL 2", None),
    ],
)
def test_constants_are_followed_into_other_files(bench, name, old, new, item):
    main = "#ifdef HP\n#define PA_GAIN 9\n#endif\nf() { tx_power = LEVEL; tx_power = CONFIG_TOP; tx_power = MAX_DBM; }"
    bench.write("Makefile", "CFLAGS = -Os\n")
    files = {"low_h": "#define MAX_DBM 8", "high_h": "#define MAX_DBM 20", "prj_conf": "CONFIG_TOP=4"}
    files |= {"a_h": "#define LEVEL 10\n#define OTHER 1", "private_c": "#define LEVEL 1"}
    review(bench, m_c=f'#include "low.h"\n{main}', **files)
    assert not failed(bench)
    bench.edit(name, old, new)
    assert failed(bench) == ({f"watch[{item}]"} if item else set())


def review_and_lock(bench):
    for verb in ("review", "lock"):
        done = bench.rfmpe(verb, MANIFEST)
        assert done.status == 0, done.out


def certify(bench, power, name, content, certified="certified: d.lock.yaml"):
    bench.write(name, content)
    bench.write("other.c", "")
    bench.write(MANIFEST, simple(f"{{power: {power}, tolerance: 0 dB}}", top=f"watch: other.c\n{certified}"))
    review_and_lock(bench)


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        ("{12, -4}", set()),
        ("{(12), 9}", {"watch[b.h]"}),
        ("{14, 0}", {"watch[b.h]"}),
        ("{14, -1}", {"watch[b.h]"}),
        ("{14}", {"watch[b.h]"}),
        ("{15, 10}", {"change[r:b:m:a]"}),
    ],
)
def test_values_that_are_read_are_left_to_the_change_check(bench, new, expected):
    certify(bench, "{file: b.h, key: STEPS, unit: dBm}", "b.h", "#define STEPS {14, 10}\n")
    bench.edit("b.h", "{14, 10}", new)
    assert failed(bench) == expected


def test_a_mapped_zero_is_no_sentinel(bench):
    certify(bench, "{file: b.h, key: TX_POWER, unit: dBm, values: {0: 5 dBm}}", "b.h", POWER)
    bench.edit("b.h", "10", "0")
    assert not failed(bench)


def test_without_a_record_no_value_is_left_out(bench):
    certify(bench, "{file: b.h, key: TX_POWER, unit: dBm}", "b.h", POWER, certified="")
    bench.edit("b.h", "10", "9")
    assert failed(bench) == {"watch[b.h]"}


@pytest.mark.parametrize(
    ("name", "content", "power", "old", "new"),
    [
        ("prj.conf", "CONFIG_BT_CTLR_TX_PWR_PLUS_8=y\n", "key: CONFIG_BT_CTLR_TX_PWR_*", "PLUS_8", "MINUS_4"),
        ("prj.conf", "CONFIG_BT_CTLR_TX_PWR_PLUS_8=y\n", "key: CONFIG_BT_CTLR_TX_PWR_*", "PLUS_8", "0"),
        ("a.yaml", "wifi: {tx_power: '14.5'}\n", "key: wifi.tx_power", "14.5", "9"),
        ("a.json", '{"tx_power": [14, 9]}', "key: tx_power", "14", "8.5"),
        ("a.toml", "[w]\ntx_power = 14", "key: w.tx_power", "14", "-3"),
        ("a.dts", "&w { tx-power = <14 (-2)>; };", "key: tx-power", "14 (-2)", "0x0c (-4)"),
        ("nvram.txt", "maxp2ga0=14,12\n", "key: maxp2g*", "12", "11"),
        ("CMakeLists.txt", 'add_definitions("-DTX_POWER=14")', "key: TX_POWER, format: c", "14", "9"),
        ("Makefile", "CFLAGS += -DTX_POWER=-2", "key: TX_POWER, format: c", "-2", "-12"),
        ("a.c", "f() { if (tx_power > 14) x(); }", "key: '> (?P<value>\\d+)', format: regex", "14", "9"),
        ("a.h", "#if A\n#define TX_POWER 14\n#else\n#define TX_POWER 9\n#endif", "key: TX_POWER", "14", "9"),
    ],
)
def test_lowering_needs_no_review_in_any_format(bench, name, content, power, old, new):
    certify(bench, f"{{file: {name}, {power}, unit: dBm}}", name, content)
    assert name in bench.read(REVIEWED)
    bench.edit(name, old, new)
    assert not failed(bench)


def with_table(bench, table, name, content, watch):
    bench.write(name, content)
    radio = f"r: {{antennas: [a], tolerance: 0 dB, table: {table}, bands: {{b: {{frequency: 2400-2500 MHz}}}}}}"
    top = "device: D\ndistance: 20 cm\nantennas: {a: {gain: 0 dBi}}\ncertified: d.lock.yaml"
    bench.write("other.c", "")
    bench.write(MANIFEST, f"{top}\nradios:\n  {radio}\nwatch: {watch}")
    review_and_lock(bench)


def test_a_vendor_table_is_watched_but_for_its_powers(bench):
    channel = "TLVStartFreq:2=2407\nTLVChanWidth:1=20\nTLVChanNum:1=6\nTLVPwr:4='0,17,1,16'"
    limits = f"t={{\nCmdCode=0x00fb\nAction:2=1\n{channel}\n}}"
    with_table(bench, "{file: t.conf, format: nxp}", "t.conf", limits, "other.c")
    bench.edit("t.conf", "0,17", "0,9")
    assert not failed(bench)
    bench.edit("t.conf", "=20", "=40")
    assert failed(bench) == {"watch[t.conf]"}


def test_a_tune_up_table_is_the_records(bench):
    with_table(bench, "tx_power.csv", "tx_power.csv", "Mode,Max power (dBm)\na,17\nb,16\n", "'**'")
    bench.edit("tx_power.csv", "a,17\nb,16", "a,15")
    assert not failed(bench)


def test_the_failure_shows_both_statements_and_the_command(bench):
    review(bench, src__pa_c="void f() {\n  if (a)\n    pa_set(2);\n  pa_on();\n  pa_off();\n}\n")
    bench.edit("src/pa.c", "pa_set(2);\n  pa_on();\n  pa_off();", "pa_set(9);\n  pa_on();")
    result = bench.one()
    assert (result.id, result.kind, result.file, result.line) == (
        "d.rfmpe.yaml::reviewed::watch[src/pa.c]",
        "watch",
        "src/pa.c",
        3,
    )
    assert result.message.splitlines() == [
        "Not reviewed: 2 statements about power in src/pa.c (1 changed, 1 removed)",
        "",
        "  src/pa.c:3: changed (power)",
        "     in: void f(...) > if (a)",
        "    was: pa_set(2)",
        "    now: pa_set(9)",
        "  src/pa.c:4: removed (power)",
        "     in: void f(...)",
        "    was: pa_off()",
        "",
        "The gate does not know what this does to the transmit power, so a person must judge it.",
        "To accept it, run this and commit d.reviewed.yaml:",
        "  rfmpe review d.rfmpe.yaml",
    ]
    assert "was: pa_set(2)" in bench.rfmpe("review").out
    assert not failed(bench)


def test_a_long_statement_is_shown_where_it_differs(bench):
    review(bench, a_c=f"int tx_power[] = {{{'1, ' * 999}2, {'1, ' * 999}}};")
    bench.edit("a.c", "2", "7")
    assert "1, 7, 1" in bench.one().message
    assert len(bench.one().message) < 1500


def test_nothing_leaves_the_watch_in_silence(bench):
    review(bench, a_h=POWER, b_h=POWER, c_h=POWER)
    (bench.folder / "b.h").unlink()
    results = bench.results("watch: c.h")
    assert "no longer watched" in results["reviewed::watch[a.h]"].message
    assert "is gone" in results["reviewed::watch[b.h]"].message
    assert "d.reviewed.yaml is here, and the manifest has no 'watch'" in bench.errors(simple())
    assert bench.rfmpe("review").status == 2
    (bench.folder / REVIEWED).unlink()
    assert "d.rfmpe.yaml:1: there is no file d.reviewed.yaml" in bench.errors("watch: c.h")


def test_review_and_lock_keep_to_their_own_files(bench):
    bench.write("a.h", POWER)
    bench.write(MANIFEST, simple("60 dBm", top="watch: a.h\ncertified: d.lock.yaml"))
    assert bench.rfmpe("review").status == 0
    assert not (bench.folder / "d.lock.yaml").exists()
    bench.edit(MANIFEST, "60 dBm", "10 dBm")
    bench.write(REVIEWED, "<<<<<<< ours\n: [")
    assert bench.rfmpe("lock", MANIFEST).status == 0
    assert "d.reviewed.yaml:" in bench.errors()
    assert "cannot be read, so every statement is listed as added" in bench.rfmpe("review").out
    before = bench.read(REVIEWED)
    bench.edit("a.h", " 10", "\t\t10")
    assert "Nothing to review" in bench.rfmpe("review").out
    assert bench.read(REVIEWED) == before


@pytest.mark.parametrize(
    ("content", "says"),
    [
        ("", "not laid out"),
        ("format: 3\nfiles: {}", ":1: format '3' of the reviewed file is not known here"),
        ("format: 2\nfiles: {}", ":2: the reviewed file has no 'edition' here"),
        ("format: 2\nedition: 99", ":2: edition '99' of the reviewed file is not known here"),
        ("format: 2\nedition: 2\ntopics: [heat]", ":3: topic 'heat' of the reviewed file is not known here"),
        ("format: 2\nedition: 2\ntopics: []\nfiles: {a: {heat: [x]}}", ":4: topic 'heat'"),
        ("files: {}", "has no 'format' here"),
        ("format: 1\nfiles:\n  a: [x]\n  a: [y]", ":4: a is listed twice"),
        ("format: 1\nfiles: {a: x}", ":2: this is not laid out"),
        ("format: 1\nfiles: {}\n---\nb: 1", ":3: this is not laid out"),
    ],
)
def test_a_damaged_reviewed_file_is_an_error(bench, content, says):
    review(bench, a_h=POWER)
    bench.write(REVIEWED, content)
    assert says in bench.errors()


TEXTS = st.builds(lambda text, times: printable(text * times), st.text(min_size=1), st.sampled_from([1, 1, 400]))
STATEMENTS = st.tuples(st.just("") | TEXTS, TEXTS).map(lambda texts: WatchedStatement("duty", *texts))


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.dictionaries(TEXTS, st.lists(STATEMENTS, min_size=1, max_size=4), max_size=3))
def test_whatever_is_written_can_be_read(statements):
    written = reviewed.Reviewed(2, ("power", "duty"), statements)
    assert reviewed.parse(reviewed.render(written).encode(), "f") == written


def test_a_waiver_names_a_file_in_any_case(bench):
    review(bench, PA_h=POWER)
    bench.edit("PA.h", "10", "11")
    waiver = "watch: PA.h\nwaivers: {check: 'reviewed::watch[PA.h]', reason: lab, until: 2999-01-01}"
    assert bench.one(waiver).outcome == "waived"
    assert bench.one(strict=True).outcome == "failed"


def test_watching_alone_is_never_called_a_pass(bench):
    review(bench, a_c="int a;")
    done = bench.rfmpe("check", "--markdown=out.md")
    assert done.status == 0
    for text in (done.out, bench.read("out.md")):
        assert "REVIEWED" in text
        assert "no exposure was assessed" in text
        assert "PASS" not in text
    assert list(bench.results()) == ["reviewed::watch[*]"]


def test_code_stays_text_in_every_report_and_under_xdist(bench):
    review(bench, a_c=POWER, b_c=POWER)
    bench.write("a.c", 'f() { tx_power("</pre><script>``` ]]> \x01\u202e ##[error] \\\n::error::"); }'.encode())
    reports = [f"--rfmpe-{report}=out.{report}" for report in ("junit", "json", "markdown", "html")]
    done = bench.pytest("-n2", *reports, beside=["xdist"], GITHUB_ACTIONS="true")
    assert "1 failed, 1 passed" in done.out
    assert [line[:23] for line in done.out.splitlines() if line.startswith("::")] == ["::error file=a.c,line=1"]
    assert "<script>" in ElementTree.fromstring(bench.read("out.junit")).find(".//failure[@type='watch']").text
    assert "<script>" not in bench.read("out.html")
    assert "\n````text\n" in bench.read("out.markdown")
    assert "##[" not in done.out
    assert json.loads(bench.read("out.json"))["results"][0]["kind"] == "watch"


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("a.dat", b"\x80\x90", b"\x80\x91"),
        ("a.bin", b"a b", b"a\tb"),
        ("a.cfg", b"\0\x01\x80", b"\0\x01\x81"),
        ("a.dat", b"\0a \0", b"\0a\t\0"),
        ("a.c", b"void f() { put(0x35, 2); }", b"void f() { put(0x35, 7); }"),
    ],
)
def test_all_loses_no_byte_that_may_be_a_value(bench, name, old, new):
    bench.write(name, old)
    review(bench, "{files: '**', all: true}")
    bench.write(name, new)
    assert failed(bench) == {f"watch[{name}]"}


def test_further_names_and_a_misspelt_one(bench):
    source = "ZONE_A(1), OTHER(2),\nint ZONE_B[] = {{3}};\nvoid ZONE_C() { put(4); }\nint x = a.b;"
    assert review(bench, "{files: a.c, names: [ZONE_*, ZOEN, a.b]}", a_c=source)["a.c"] == [
        "ZONE_A(1)",
        "int x = a.b",
        {"void ZONE_C()": ["put(4)"]},
        {"int ZONE_B[] =": ["{3}"]},
    ]
    assert bench.one().notes == ("No statement has the name 'ZOEN', which d.rfmpe.yaml:1 asks for.",)


def test_ignores_come_from_above_unless_they_cover_the_project_itself(bench):
    bench.write("pytest.ini", "")
    bench.write(".gitignore", "*.gen.yaml\n/scratch/\n")
    for folder in ("fw", "scratch"):
        bench.write(f"{folder}/d.rfmpe.yaml", "watch: '**'")
        bench.write(f"{folder}/a.yaml", "tx_power: 1")
        bench.write(f"{folder}/b.gen.yaml", "tx_power: 1")
    assert bench.rfmpe("review").status == 0
    assert list(yaml.safe_load(bench.read("fw/d.reviewed.yaml"))["files"]) == ["a.yaml"]
    assert list(yaml.safe_load(bench.read("scratch/d.reviewed.yaml"))["files"]) == ["a.yaml", "b.gen.yaml"]


def test_an_expression_that_comes_to_zero_needs_a_review(bench):
    certify(bench, "{file: b.h, key: LEVEL, unit: dBm}", "b.h", "#define LEVEL (12 - 2)\n")
    bench.edit("b.h", "- 2", "- 4")
    assert not failed(bench)
    bench.edit("b.h", "- 4", "- 12")
    assert failed(bench) == {"watch[b.h]"}


@pytest.mark.parametrize(("encoding", "line_end"), [("utf-16", "\r\n"), ("cp1252", "\n"), ("utf-8-sig", "\r")])
def test_nvram_is_known_by_its_keys_however_it_is_saved(bench, encoding, line_end):
    bench.write("board.txt", line_end.join(["# é", "boardflags=1", "x=2"]).encode(encoding))
    assert review(bench) == {"board.txt": ["boardflags=1", "x=2"]}


MODELS = "Model,Mode,Max power (dBm),Remarks\nA,x,17,indoor\nB,y,20,\n"


@pytest.mark.parametrize(
    ("table", "old", "new", "expected"),
    [
        ("where: {Model: A}", "17", "16", set()),
        ("where: {Model: A}", "20", "21", {"watch[t.csv]"}),
        ("free: [Remarks]", "indoor", "doubled", {"watch[t.csv]"}),
        ("free: [Remarks]", "17", "16", set()),
        ("ignore: [Remarks]", "indoor", "doubled", set()),
    ],
)
def test_the_watch_keeps_guarding_what_the_record_leaves_out_of_a_table(bench, table, old, new, expected):
    with_table(bench, f"{{file: t.csv, {table}}}", "t.csv", MODELS, "{files: t.csv, all: true}")
    bench.edit("t.csv", old, new)
    assert failed(bench) == expected


@pytest.mark.parametrize("edition", [1, 2])
def test_under_an_old_record_only_an_old_review_leaves_a_table_to_it(bench, monkeypatch, edition):
    with_table(bench, "t.csv", "t.csv", MODELS, "{files: t.csv, all: true, topics: power}")
    monkeypatch.setattr("pytest_rfmpe.watch.read_values._record_format", lambda *_: 2)
    bench.edit(REVIEWED, f"edition: {NEWEST_EDITION}", f"edition: {edition}")
    bench.edit("t.csv", "17", "16")
    result = bench.results()["reviewed::watch[t.csv]"]
    assert result.outcome == ("passed" if edition == 1 else "failed")
    assert any("'rfmpe lock' guards every cell" in note for note in result.notes) == (edition == 1)
