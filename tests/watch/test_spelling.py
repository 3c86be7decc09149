"""How statements are written down, and which spellings count as the same code."""

import hashlib
from types import SimpleNamespace

import pytest

from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.model.firmware import Reading
from pytest_rfmpe.syntax.languages import language_of
from pytest_rfmpe.syntax.parsers import PARSERS
from pytest_rfmpe.watch import read_values
from pytest_rfmpe.watch.names import edition_of
from pytest_rfmpe.watch.read_values import ReadFile, ReadValues
from pytest_rfmpe.watch.source import Source
from pytest_rfmpe.watch.spelling import respelled, with_new_option_names, with_old_local_names
from pytest_rfmpe.watch.statements import MASK, StatementWriter, WatchedStatement, printable, without_layout
from pytest_rfmpe.watch.versions import pinned_versions

EDITION = edition_of(2)


def source(name, text):
    return Source(list(PARSERS[language_of(name)](text, name)), language_of(name), name, EDITION)


def written(name, text, held=(), only=slice(None)):
    selected = source(name, text).statements[only]
    return StatementWriter(selected, language_of(name), EDITION.scorers["power"], "power", held).write_all()


def last(name, text):
    return written(name, text, only=slice(-1, None))[0]


@pytest.mark.parametrize(
    ("code", "plain"),
    {
        "0x0A + 0b11 + 0o17 + 1_000 + 1'000": "10 + 3 + 15 + 1000 + 1000",
        "0x7FFF + 0x8000 + 32768 + 010": "32767 + 0x8000 + 32768 + 010",
        "1UL + 1lu + 1.50F + .5 + 1.e+1": "1lu + 1lu + 1.5f + 0.5 + 10.0",
        "0x" + "0" * 37 + "1": "1",
        "0x" + "0" * 38 + "1": "0x" + "0" * 38 + "1",
        "f(nullptr, NULL, '0x1', a0x1)": "f(NULL, NULL, '0x1', a0x1)",
        'f("const 0x1")': 'f("const 0x1")',
        "#if defined(A) > #if defined B": "#ifdef A > #ifdef B",
        "#if !defined(A) ... #if !defined B": "#ifndef A ... #ifndef B",
        "#if defined(A) && B": "#if defined(A) && B",
        "#define A (1)": "#define A 1",
        "#define A (1 + 2)": "#define A (1 + 2)",
        "inline int f(void) const override": "int f()",
    }.items(),
)
def test_code_has_one_spelling_only_where_a_compiler_sees_no_difference(code, plain):
    assert respelled(code).split() == plain.split()


def function(text):
    head, *lines = text.split("; ")
    return [WatchedStatement("power", head, line) for line in lines]


@pytest.mark.parametrize(
    ("old", "is_local"),
    {
        "void f(int @); g(@)": True,
        "#if A(1) > class B > void f(int @); g(@)": True,
        "void f(); int *@ = 1; g(@)": True,
        "def f(x, @); g(@)": True,
        "fn f(@: u8); g(@)": True,
        "void f(); g(@)": False,
        "void f(); return @ = 1": False,
        "void f(); int @ = 1; x.@ = 1": False,
        "#if A(1); int @ = 1": False,
        "class B; int @ = 1": False,
        "; int @ = 1": False,
    }.items(),
)
def test_only_a_functions_own_variable_may_be_renamed(old, is_local):
    old, new = function(old.replace("@", "a")), function(old.replace("@", "b"))
    assert (with_old_local_names(old, new) == old) == is_local


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("void f(int a, int b); g(a)", "void f(int b, int a); g(b)"),
        ("void f(int a, int b); g(a)", "void f(int c, int c); g(c)"),
        ("void f(int a, int a); g(a)", "void f(int b, int c); g(b)"),
        ("void f(int a, int b); g(a)", "void f(int b, int b); g(b)"),
        ("void f(int a, int a); g(a)", "void f(int a, int b); g(a)"),
        ("void f(); int a = 1", "void f(); return b"),
        ("void f(); int a", "void f(); int b = 1"),
        ("void f(int a); g(a)", "void h(int b); g(b)"),
    ],
)
def test_names_that_are_swapped_joined_split_or_undeclared_are_not_a_rename(old, new):
    assert with_old_local_names(function(old), function(new)) == function(new)


def test_an_option_takes_its_new_name_only_if_that_is_new_and_has_the_same_value():
    old, new = function("; CONFIG_ESP32S3_PHY_A=1"), function("; CONFIG_ESP_PHY_A=1")
    assert with_new_option_names(old, new) == new
    assert with_new_option_names(old + new, new) == old + new
    assert with_new_option_names(old, function("; CONFIG_ESP_PHY_A=2")) == old


def test_layout_and_unprintable_characters():
    assert without_layout("f( 'a',b++&&c,) -D X") == without_layout('f("a", b ++ && c) -D X')
    assert without_layout("[a,]") == "[ a ]"
    assert without_layout("a + +b") != without_layout("a++ b")
    assert printable("é\x01\u2028") == "é\\x01\\u2028"


@pytest.mark.parametrize(
    ("name", "text", "context"),
    [
        ("a.c", "#if A == 1\n#elif A == 2\nint x;\n#endif", "#elif A == 2"),
        ("a.c", "#if A == 1\n#elif B == 2\nint x;\n#endif", "#if A == 1 ... #elif B == 2"),
        ("a.c", "#if A > 1\n#elif A > 2\nint x;\n#endif", "#if A > 1 ... #elif A > 2"),
        ("a.c", "#if A == 1 || B\n#elif A == 2\nint x;\n#endif", "#if A == 1 || B ... #elif A == 2"),
        ("a.c", "#if A\n#elif B\n#else\nint x;\n#endif", "#if A ... #elif B ... #else"),
        ("a.c", "void f(int a) { if (a == 1) {} else if (a == 2) { x(); } }", "void f(...) > if (a == 2)"),
        (
            "a.c",
            "void f() { if (b == 1) {} else if (a == 2) { x(); } }",
            "void f(...) > if (b == 1) ... else if (a == 2)",
        ),
        ("a.c", 'void f() { if (is("a")) {} else if (is("b")) { x(); } }', 'void f(...) > if (is("b"))'),
        ("a.py", "if a == 1 or b:\n  pass\nelif a == 2:\n  x()", "if a == 1 or b ... elif a == 2"),
        ("a.unknown", "a\n  b", ""),
    ],
)
def test_a_context_has_the_earlier_branches_that_can_keep_a_statement_out(name, text, context):
    assert last(name, text).context == context


def test_a_head_that_is_watched_itself_is_shown_whole_and_once():
    assert list(map(str, written("a.c", "void f(int a) { x(); }"))) == ["void f(int a) > x()"]
    assert list(map(str, written("a.unknown", "a\n  b"))) == ["a > b"]


def test_a_head_over_300_characters_is_cut_and_gets_a_digest():
    assert last("a.c", f"#if {'A' * 295}\nint x;\n#endif").context == f"#if {'A' * 295}"
    whole = f"# if {'A' * 296}"
    digest = hashlib.sha256(whole.encode()).hexdigest()[:16]
    assert last("a.c", f"{whole}\nint x;\n#endif").context == f"{whole[:150]} ... sha256 {digest}"


@pytest.mark.parametrize(
    ("name", "text", "lines"),
    [
        ("a.c", "int b = 1;\nint a = 2;", [2, 1]),
        ("a.c", "#if B\n#define X 2\n#endif\n#if A\n#define X 1\n#endif", [2, 5]),
        ("a.c", "int b() { x(); }\nvoid a() { z();\ny(); }", [2, 3, 1]),
        ("a.c", "int b() {}\nvoid a() {}", [2, 1]),
        ("a.c", "B(1);\nA(1);", [2, 1]),
        ("a.py", "b = 1\na = 2", [2, 1]),
        ("a.py", "b = 1\na = 2\nb = 3\na = 4", [1, 2, 3, 4]),
        ("a.yaml", "b:\n  x: 1\na:\n  y: 1", [4, 2]),
        ("a.yaml", "a:\n- z: 1\n- y: 2", [2, 3]),
        *((name, "b(1)\na(1)", [1, 2]) for name in ("a.py", "a.mk", "a.cmake", "a.sh", "a.unknown")),
    ],
)
def test_statements_are_sorted_unless_their_order_has_an_effect(name, text, lines):
    assert [statement.line for statement in written(name, text)] == lines


def test_spaces_are_pointed_out_only_where_kconfig_minds_them():
    assert last("prj.conf", "CONFIG_A = 1").text == "CONFIG_A = 1 (spaces make Kconfig drop this)"
    assert last("prj.conf", "CONFIG_A=1").text == "CONFIG_A=1"
    assert last("a.py", "CONFIG_A = 1").text == "CONFIG_A = 1"


@pytest.mark.parametrize(
    ("text", "held", "masked"),
    [
        ("a = 14;", [(4, 6)], "a = @"),
        ("a = -14;", [(4, 7)], "a = @"),
        ('a = "1,2";', [(5, 6), (7, 8)], 'a = "@,@"'),
        ("a = 1+2;", [(4, 5)], "a = @+2"),
        ("#if A > 1\na = 2;\n#endif", [(8, 9)], "#if A > @ > a = 2"),
        ("a = 14;", [(20, 22)], None),
        (f'a = 1 + "{MASK}";', [(4, 5)], None),
    ],
)
def test_held_values_are_masked(text, held, masked):
    assert written("a.c", text, held)[0].masked == (masked and masked.replace("@", MASK))


def test_the_statements_in_which_a_reference_reads():
    statements = source("a.c", "a = 1;\nb = 2;\nc = 3;").statements
    assert ReadValues(starts=[11]).statements_in(statements) == [1]
    assert ReadValues(lines=[3]).statements_in(statements) == [2]
    assert ReadValues().statements_in(statements) == []


def test_only_the_numbers_that_stand_alone_in_a_held_row_are_held():
    text = "1,2\nHT20,-3.5,1-11,7\n4\n5"
    read = ReadFile(by_references=ReadValues(held=[(0, 1)]), held_rows=[2, 4]).values_in(text)
    assert [text[start:end] for start, end in read.held] == ["1", "-3.5", "7", "5"]


@pytest.mark.parametrize(
    ("name", "text", "is_pin"),
    [
        ("requirements.txt", "RadioLib==6.1.0", True),
        ("requirements.txt", "RadioLib", False),
        ("requirements.txt", "requests==2.1", False),
        ("requirements.txt", "-DRadioLib=6.1", False),
        ("requirements.txt", "<RadioLib 6.1>", False),
        ("requirements.txt", "https://example.invalid/RadioLib/other#v1", False),
        (".tools/requirements.txt", "RadioLib==6.1.0", False),
        ("deps/a.txt", "RadioLib==6.1.0", False),
        ("deps.py", "RadioLib = '6.1.0'", False),
        ("a.yaml", "dependencies:\n  RadioLib: 6.1.0", True),
        ("a.yaml", "dependencies:\n  RadioLib:\n    version: 6.1.0", True),
        ("a.yaml", "RadioLib:\n  other:\n    version: 6.1.0", False),
        ("a.toml", "[RadioLib]\nversion = '6.1.0'", False),
        ("a.toml", "[dependencies.RadioLib]\nversion = '6.1.0'", True),
        ("a.toml", "[RadioLib]\nrev = '6.1.0'", True),
    ],
)
def test_a_pin_is_a_version_of_a_radios_library_among_the_dependencies(name, text, is_pin):
    parsed = source(name, text)
    assert (len(parsed.statements) - 1 in pinned_versions(parsed, EDITION.scorers["dependency"])) == is_pin


def test_which_names_are_global_and_which_are_local():
    parsed = source("a.cpp", "int a = 1;\nvoid f() {\n#define B 2\nthis->c = 3;\nint d = 4;\n}")
    assert (parsed.global_names, parsed.names_assigned_in_functions) == ({"a", "B", "c"}, {"d"})
    assert source("a.py", "def f(self):\n  self.a = 1\n  b = 2").global_names == {"a"}
    assert source("a.cmake", "function(f)\nset(A 1)\nendfunction()").global_names == {"A"}


def test_a_constant_function_starts_by_returning_a_constant():
    text = """int a() { return 1; } int b() { return MAX; } int c() { return x; } int d() { g(1); return 1; }
    int e() { if (x) { return 1; } } int f() { return "A"; } int h() {} return 1;"""
    assert source("a.c", text).constant_functions == {"a": [1], "b": [3]}


def test_a_space_after_a_define_flag_is_layout():
    assert without_layout("-D X") == without_layout("-DX")


@pytest.mark.parametrize(
    ("raw", "value", "mapped", "is_sentinel"),
    [("0", 0, {}, True), ("-1", -1, {}, True), ("1", 1, {}, False), ("0", 0, {0: 5}, False), ("A_0=y", 0, {}, False)],
)
def test_a_plain_zero_or_minus_one_may_mean_no_limit(raw, value, mapped, is_sentinel):
    reading = Reading("A", raw, value, Location("a.h", 1))
    assert read_values._is_sentinel(reading, SimpleNamespace(values=mapped)) == is_sentinel


def test_a_value_that_may_mean_no_limit_is_read_but_not_held():
    cases = [((10, 12), False), ((20, 21), True), (None, False), (None, True)]
    readings = [
        (Reading("A", "0", 0, Location("a.h", line), extent=extent), is_sentinel)
        for line, (extent, is_sentinel) in enumerate(cases, 1)
    ]
    assert read_values._read_by_references(readings) == ReadValues(held=((10, 12),), starts=(10, 20), lines=(4,))


def test_each_mask_of_a_vendors_table_stands_for_one_figure():
    assert list(read_values._masked_extents("a 14, -3;", f"a {MASK}, {MASK};")) == [(2, 4), (6, 8)]
    assert not ReadFile(has_held_limits=True).values_in(f"a {MASK} 1").held
