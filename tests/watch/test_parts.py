"""The watch's small parts, each against examples of its own."""

import pytest
from watching import changes, changes_in, watched

from pytest_rfmpe.syntax.languages import language_of
from pytest_rfmpe.syntax.parsers import PARSERS
from pytest_rfmpe.watch import cache, definitions, file_kinds, flags, guards, links, logs, wrappers
from pytest_rfmpe.watch.links import Link
from pytest_rfmpe.watch.moves import compare_files
from pytest_rfmpe.watch.names import edition_of
from pytest_rfmpe.watch.prefilter import Prefilter, without_c_comments
from pytest_rfmpe.watch.spelling import respelled
from pytest_rfmpe.watch.statements import WatchedStatement

EDITION = edition_of(2)
POWER = EDITION.scorers["power"]


def last(name, text):
    return PARSERS[language_of(name)](text, name)[-1]


def texts(name, text, edition=2):
    return [line.text for line in watched({name: text}, edition, ["power"]).get(name, ())]


def test_the_name_that_a_statement_gives_a_value_to():
    subjects = {
        "a.c": {"#undef A": "A", "#if A": None, "int a[2] PROGMEM = {1}": "a", "int a{1}": "a", "f(a = 1)": None},
        "a.go": {"var a int = 1": "a", "const a int = 1": "a", "a := 1": "a"},
        "a.rs": {"pub static mut a: u8 = 1;": "a", "let a: u8 = 1;": "a"},
        "a.cmake": {"set(A 1)": "A", "option(A)": "A", "foo(A 1)": None},
        "a.mk": {f"A {mark} 1": "A" for mark in ("=", ":=", "::=", "?=", "+=")},
        "a.py": {f"a {mark} 1": "a" for mark in ("-=", "|=", "&=")},
        "Kconfig": {"menuconfig A": "A", "select A": None},
        "a.conf": {"list a 1": "a", "option a 1": "a", "-UA": "A", "a: 1": "a"},
        "a.dts": {"/delete-property/ a;": "a"},
        "a.toml": {"a = 1": "a"},
    }
    for name, cases in subjects.items():
        assert {text: definitions.subject(last(name, text), language_of(name)) for text in cases} == cases


def test_the_names_that_a_statement_uses():
    code = last("a.c", "a.b + c->d + this->e + self.f + g(h) + i::j + K(1)").tokens
    assert set(definitions.used_names(code, "c")) == {"e", "f", "h", "j", "K"}
    script = last("a.sh", "x $a $(b) ${s.c} {{ d }} *e =f g").tokens
    assert set(definitions.used_names(script, "shell")) == set("abcdef")


def test_the_variables_of_a_test():
    tokens = last(
        "a.txt", "if else elif switch not and or is in let self this return true False A f(b) c.d e[g]"
    ).tokens
    assert guards.variables_in(tokens) == {("b", False), ("d", True), ("g", False)}
    tokens = last("a.c", "a->b + c::d").tokens
    assert guards.variables_in(tokens) == {("b", True), ("d", False)}


def test_which_statements_set_a_power():
    cases = dict.fromkeys(["tx_power = 1", "tx_power += 1", "tx_power -= 1", "tx_power++", "tx_power--"], True)
    cases |= {"write(TX_POWER)": True, "txPower(1)": True, "a = tx_power": False, "get_tx_power()": False}
    cases |= {"f(tx_power)": False, "return tx_power": False, "#define TX_POWER 1": False}
    assert {text: wrappers.sets_power(last("a.c", text), POWER) for text in cases} == cases


def test_which_statements_are_logs():
    cases = {
        "a.mk": {"$(info a)": True, "$(warning a)": True, "@echo a": True, "$(shell a)": False},
        "a.sh": {"logger a": True, "printf a": True}
        | {f"echo a {mark} b": False for mark in (">", "|", "`", "&", ";")},
        "a.cpp": {'fprintf(stdout, "a")': True, 'fprintf(f, "a")': False, "log(a)": False, 'a->b().debug("a")': True},
        "a.rs": {'log::info!("a")': True, 'log_set("a")': False, 'print("at+a")': False, 'print("uci set")': False},
    }
    for name, expected in cases.items():
        assert {text: logs.is_log(last(name, text).tokens, POWER) for text in expected} == expected
    for mark in ("=", "+=", "-=", "|=", "&=", "++", "--"):
        assert logs.has_effect(last("a.c", f'log("a", b {mark} c)').tokens, POWER)


@pytest.mark.parametrize(
    ("name", "text", "count"),
    [
        ("a.cmake", "add_library(a b c)", 3),
        ("a.cmake", "add_executable(a b c)", 3),
        ("a.cmake", "zephyr_sources_ifdef(A b c)", 3),
        ("a.cmake", "add_definitions(a b c)", 4),
        ("a.cmake", "set(a b c)", 1),
        ("a.mk", "A = -Da $(B) -Dc= $(D) -e(f -g)", 5),
        ("a.ini", "a =\n b\n c", 3),
        ("a.ini", "a = b c", 1),
    ],
)
def test_lists_of_flags_are_split(name, text, count):
    assert len(list(flags.split_lists([last(name, text)], language_of(name)))) == count


def test_words_that_are_run_together():
    names = {
        "settxpa": "set tx pa",
        "txfoo": "tx foo",
        "footxpowerbar": "foo tx power bar",
        "pale": "pale",
        "pat": "pat",
    }
    assert {name: " ".join(EDITION.words_of(name)) for name in names} == names


@pytest.mark.parametrize(
    ("kind", "name", "text", "is_mentioned"),
    [
        *(("constant", "a.h", text, True) for text in ("#undef A", "int A = 1;", "int A{1};", "enum { B, A };")),
        *(("constant", "a.h", text, False) for text in ("f(A);", "if (A == 1)", "// #define A", "int b[] = {B, A};")),
        *(("constant", name, "#define A", False) for name in ("a.c", "a.cc", "a.cpp", "a.cxx", "a.json")),
        *(("constant", "a.mk", text, True) for text in ("-DA", "-UA", "CONFIG_A=1")),
        ("constant", "a.rs", "const A: u8 = 1;", True),
        ("variable", "a.rs", "let A: bool = true;", True),
        ("variable", "a.c", "A = b; A == 1;", False),
        ("function", "a.c", "void B::A(); int A();", False),
        ("function", "a.mk", "A", False),
        *(("file", name, "x/A", True) for name in ("BUILD", "a.gn", "a.dts", "a.yaml")),
        *(("file", name, "x/A", False) for name in ("a.xml", "a.py", "a.patch")),
    ],
)
def test_which_files_a_link_may_lead_into(kind, name, text, is_mentioned):
    link = Link("power", kind, "A")
    many = (link, *(Link("power", kind, f"Z{number}") for number in range(20)))
    for given in ((link,), many):
        assert links.mentioned(given, text.encode(), name, EDITION) == [link] * is_mentioned


def test_the_links_to_watched_files():
    defined = {"a/v.h": ["A"], "b/v.h": ["A"], "c/x.h": ["B", "b"], "c/y.h": ["B"], "c/z.h": ["b"], "e_defconfig": []}
    by_kind = {
        kind: links.names_of(links.links_to_files("power", defined), "power", kind) for kind in ("stem", "header")
    }
    assert by_kind == {"stem": {"a", "b", "e"}, "header": {"x.h", "y.h"}}


def test_the_prefilter_reads_strings_but_no_comments_and_across_chunks():
    assert (
        without_c_comments(b'a "/*" b /* c */ d // e\n\'"\' f /* g', "a.c").split() == b'a "/*" b d \'"\' f * g'.split()
    )
    assert without_c_comments(b'R"(/*)" a /* b */', "a.c") == b'R"(/*)" a /* b */'
    passes = Prefilter(EDITION).topics_in
    assert passes([b"int tx_po", b"wer;"], "a.c", ["power"]) == {"power"}
    cases = {b"power(a)": False, b"power = 1": True, b"power(lora)": True, b"a; // tx_power": False}
    assert {data: bool(passes([data], "a.c", ["power"])) for data in cases} == cases
    assert passes([b"power(a)"], "radio.c", ["power"])


def test_which_files_are_binary():
    cases = {
        ("a.c", b"\0\x01\xff"): True,
        ("a.c", b"\0\x01"): False,
        ("a.c", b"\x01\xff"): False,
        ("a.c", b"\0\xff"): False,
        ("a", b"\x01"): True,
        ("a", b"a\0b"): True,
        ("a", b"a=\xff\0"): True,
        ("a", b"a=1\0b=2"): False,
        ("a", b"\xfe\xff\0a"): False,
    }
    assert {case: file_kinds.is_binary(case[1], case[0]) for case in cases} == cases


def test_a_sentence_has_at_least_four_plain_words_and_mostly_those():
    assert texts("a.txt", "the big txpower is") == []
    for line in ("the txpower is", "the big txpower is = 1", "the big txpower is 1 2 3 4"):
        assert texts("a.txt", line) == [line]


def test_a_variable_is_followed_only_where_it_states_an_amount():
    function = "void f() { int a = %s; set_tx_power(a); }"
    for value, is_followed in {"g(b)": False, "(b)": True, "g(1)": True, "g(B)": True, "{0}": False}.items():
        assert len(texts("a.c", function % value)) == 1 + is_followed, value
    assert len(texts("a.c", "void f() { a = 1; b = 1; set_tx_power(a, b); }")) == 3
    assert len(texts("a.c", "void f() { a = 1; b = 1; c = 1; set_tx_power(a, b, c); }")) == 1
    for times, count in ((4, 5), (5, 1)):
        assert len(texts("a.c", "void f() { " + "a = 1; " * times + "set_tx_power(a); }")) == count


def test_only_rows_of_a_struct_about_power_are_watched():
    source = (
        "typedef struct { int tx_power; } r;\ntypedef struct { int a; } s;\nr a = {1}; r b = {0}; r c = {}; s d = {1};"
    )
    assert texts("a.c", source) == ["r a = {1}"]


@pytest.mark.parametrize(
    "files",
    [
        {"a.c": "bool far = «false¦true»;\nvoid f() { if (far) set_tx_power(22); }"},
        {"a.c": "void quiet() { tx_power = 2; }\nvoid g() { «quiet();¦» }"},
        {"a.c": "void f() {\n#ifdef FAR\nset_tx_power(22);\n#endif\n}", "b.h": "«¦#define FAR»"},
        {"a.conf": "CONFIG_TX_POWER=1", "Makefile": "A = «a¦b».conf"},
        {"a.txt": "iw dev wlan set txpower fixed «1¦2»"},
    ],
)
def test_the_first_edition_does_not_gain_what_later_ones_follow(files):
    assert (bool(changes_in(files, 1)), bool(changes_in(files, 2))) == (False, True)


@pytest.mark.parametrize(
    "marked",
    ["void f() { a = getTxPower(«1¦b»); }", "#if 0\nint tx_power = «1¦2»;\n#endif", 'char *a = "Tx Power «1¦2»";'],
)
def test_the_first_edition_keeps_what_later_ones_let_pass(marked):
    assert changes("a.c", marked, 1)


def test_a_constant_in_a_test_with_variables_is_not_followed_into_other_files():
    assert changes_in({"a.c": "void f() { if (a == FAR) set_tx_power(2); }", "b.h": "#define FAR «1¦2»"}) == []


def test_a_rename_counts_only_if_both_names_are_the_functions_own():
    assert changes("a.c", "void set_tx_power() { «int a¦b» = 1; put(«a¦b»); }")
    assert changes("a.c", "void set_tx_power() { «a¦int b» = 1; put(«a¦b»); }")
    assert changes("a.c", "void set_tx_power(int «a¦c», int «b¦c») { put(«a¦c»); }")
    assert respelled("a = 1_000") == "a = 1000"


def test_a_moved_file_is_paired_with_its_namesake():
    same = [WatchedStatement("power", "", "tx_power = 1")]
    moved = compare_files({"old/a.c": same, "old/b.c": same}, {"new/b.c": same}).moved_from
    assert moved == {"new/b.c": "old/b.c"}


def test_changed_statements_are_shown_beside_those_that_start_alike():
    found = changes("a.c", "void pa_on() { «a.x(1); a.y(1);¦a.y(2); a.x(2);» }")
    assert [(change.old.text, change.new.text) for change in found] == [("a.y(1)", "a.y(2)"), ("a.x(1)", "a.x(2)")]


def test_the_cache_knows_the_release_by_packages_that_exist():
    package = cache.Path(cache.__file__).parents[1]
    assert all((package / name / "__init__.py").is_file() for name in cache._SCANNING_PACKAGES)


def test_a_glob_outside_the_repository_keeps_that_folders_ignores(bench, monkeypatch):
    for name in ("sdk/a.h", "sdk/b.h"):
        bench.write(name, "#define TX_POWER 1")
    bench.write("sdk/.gitignore", "b.h")
    bench.write("app/d.rfmpe.yaml", "watch: ../sdk/**")
    bench.git("-C", "app", "init", "-q")
    monkeypatch.chdir(bench.folder / "app")
    assert "1 statement in 1 file" in bench.rfmpe("review").out
