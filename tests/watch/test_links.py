"""How the watch follows names into other files, and which files it parses at all."""

import pytest

from pytest_rfmpe.syntax.languages import language_of
from pytest_rfmpe.syntax.parsers import PARSERS
from pytest_rfmpe.watch.choices import choices
from pytest_rfmpe.watch.links import (
    CONSTANT,
    FILE,
    FUNCTION,
    HEADER,
    STEM,
    VARIABLE,
    Link,
    links_to_files,
    mentioned,
    names_of,
)
from pytest_rfmpe.watch.names import edition_of
from pytest_rfmpe.watch.prefilter import Prefilter, with_and_without_nuls, without_c_comments
from pytest_rfmpe.watch.source import Source
from pytest_rfmpe.watch.wrappers import Wrappers, sets_power

EDITION = edition_of(2)
POWER = EDITION.scorers["power"]
NAMES = {CONSTANT: "TOP", VARIABLE: "loud", FUNCTION: "bring_up", FILE: "fcc.conf", STEM: "big", HEADER: "us.h"}
LINKS = tuple(Link("power", kind, name) for kind, name in NAMES.items())


def source_of(text, name="a.c"):
    return Source(PARSERS[language_of(name)](text, name), language_of(name), name, EDITION)


def kinds(name, text, edition=2):
    return {link.kind for link in mentioned(LINKS, text.encode(), name, edition_of(edition))}


@pytest.mark.parametrize(
    ("kind", "name", "text"),
    [
        *((CONSTANT, "a.h", text) for text in ("#define TOP 1", "#undef TOP", "int TOP[2] = x;", "int TOP{1};")),
        *((CONSTANT, "a.h", text) for text in ("enum { TOP };", "enum { A, TOP, B };", "enum { A\nTOP")),
        *((CONSTANT, "a.mk", f"X += {prefix}TOP") for prefix in ("", "-D", "-U", "CONFIG_")),
        *((CONSTANT, name, "#define TOP 1") for name in ("a.xyz", "a.ini")),
        (CONSTANT, "a.rs", "const TOP: Level<u8> = 1;"),
        (CONSTANT, "a.h", "\0".join("#define TOP 1") + "\n"),
        *((VARIABLE, "a.c", f"loud = {value};") for value in ("true", "False", "1", "-1", "ON", "a::ON", "!(ON)")),
        *((VARIABLE, "a.go", text) for text in ("loud := 1", "var loud bool = true", "A{loud: 1}")),
        (FUNCTION, "a.c", "bring_up();"),
        (FUNCTION, "a.sh", "bring_up 1"),
        (HEADER, "a.c", '#include "us.h"'),
        *((FILE, name, "x fcc.conf") for name in ("a.cmake", "a.yaml", "a.dts", "meson.build", "a.bb", "b/run")),
        (STEM, "boards.txt", "x=big"),
    ],
)
def test_a_link_leads_into_a_file_that_defines_sets_calls_or_builds_its_name(kind, name, text):
    assert kinds(name, text) == {kind}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        *((f"a.{ending}", "#define TOP 1") for ending in ("c", "cc", "cpp", "cxx", "C")),
        *(("a.h", text) for text in ("f(TOP);", "if (TOP == 1) {}", "// #define TOP 1", "#define TOPS 1")),
        *(("a.h", text) for text in ("f(a, TOP, b);", "enum { A = TOP };", "enum {}; f(a, TOP + 1);")),
        *(("a.c", text) for text in ("loud = x;", "loud == 1;", "loud = Other;", "void A::bring_up();")),
        *(("a.c", f"{word} bring_up();") for word in ("void", "bool", "int", "def", "fn", "func")),
        *((name, "TOP = 1") for name in ("a.xyz", "a.toml")),
        *((name, "x fcc.conf big") for name in ("a.c", "a.py", "a.patch", "a.xyz")),
        ("a.toml", "#define TOP 1"),
        ("a.mk", "bring_up 1"),
        ("a.cmake", "x my-fcc.conf big.c"),
    ],
)
def test_a_mere_mention_is_not_followed(name, text):
    assert kinds(name, text) == set()


@pytest.mark.parametrize(
    ("name", "text", "is_followed"),
    [
        *(("a.h", text, True) for text in ("#define TOP 1", "int TOP = 1;", "enum { TOP };")),
        ("a.py", "f(TOP)", True),
        ("a.h", "f(TOP); bring_up(); loud = 1;", False),
        *((name, "TOP = 1", False) for name in ("a.c", "a.toml", "a.xyz")),
    ],
)
def test_the_first_edition_follows_only_constants(name, text, is_followed):
    assert kinds(name, text, 1) == ({CONSTANT} if is_followed else set())


def test_links_are_picked_by_both_topic_and_kind():
    assert names_of([*LINKS, Link("duty", CONSTANT, "SLOW")], "power", CONSTANT) == {"TOP"}


@pytest.mark.parametrize(
    ("defined", "expected"),
    [
        ({"x/a.c": ["A"]}, {(FILE, "a.c")}),
        ({"x/a.b.dts": []}, {(FILE, "a.b.dts"), (STEM, "a")}),
        ({"x/a_defconfig": []}, {(FILE, "a_defconfig"), (STEM, "a")}),
        ({"w/x/a.h": ["A"], "w/y/a.h": ["A"]}, {(FILE, "a.h"), (STEM, "x"), (STEM, "y")}),
        ({"x/a.h": ["a"], "x/b.h": ["a"]}, {(FILE, "a.h"), (FILE, "b.h")}),
        ({"x/a.h": ["A"], "x/b.c": ["A"]}, {(FILE, "a.h"), (FILE, "b.c"), (HEADER, "a.h")}),
        ({"a.hpp": ["A"], "b.c": ["A"]}, {(FILE, "a.hpp"), (FILE, "b.c"), (HEADER, "a.hpp")}),
    ],
)
def test_a_build_may_choose_a_file_by_name_stem_folder_or_include(defined, expected):
    assert set(links_to_files("duty", defined)) == {Link("duty", *link) for link in expected}


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.sh", "x\ncp a b fcc.conf", {1: "cpabfcc.conf"}),
        ("a.sh", "cp a b c fcc.conf", {0: "cpfcc.conf"}),
        ("a.sh", "make big", {}),
        ("a.sh", "make board x", {}),
        ("a.sh", "a b c board big", {0: "abig"}),
        ("a.sh", "a b c d board big", {}),
        ("a.sh", "-I x/big", {0: "-Ix/big"}),
        ("a.yaml", "board:\n  x: big\n", {1: "x:big"}),
        ("a.yaml", "size:\n  x: big\n", {}),
        ("a.c", '#include "fcc.conf"\nf("fcc.conf");', {0: '#include"fcc.conf"'}),
        ("a.dts", '/include/ "fcc.conf"\n', {0: '/include/"fcc.conf"'}),
    ],
)
def test_a_choice_names_a_watched_file_and_drops_the_rest_of_a_list(name, text, expected):
    chosen = choices(source_of(text, name), {"fcc.conf"}, {"big"})
    assert {index: "".join(token.text for token in each.tokens) for index, each in chosen} == expected


@pytest.mark.parametrize(("files", "stems"), [({"big"}, set()), (set(), {"big"})])
def test_a_file_or_a_stem_alone_is_enough_to_choose(files, stems):
    assert [index for index, _ in choices(source_of("board=big", "a.sh"), files, stems)] == [0]


SETTERS = [*(f"tx_power {mark} 1;" for mark in ("=", "+=", "-=")), "tx_power++;", "tx_power--;", "txPower(1);"]
SETTERS += ["write(TX_POWER);", "apply(TX_POWER);", "x tx_power;"]
READERS = [
    "getTxPower();",
    "x = tx_power;",
    "g(tx_power);",
    "return tx_power;",
    "#define TX_POWER 1",
    "if (txPower(1)) {}",
]


@pytest.mark.parametrize("code", SETTERS + READERS)
def test_only_a_statement_that_sets_the_power_makes_a_wrapper(code):
    assert sets_power(source_of(f"void f() {{\n{code}\n}}").statements[1], POWER) is (code in SETTERS)


def wrapped(text, name="a.c"):
    """Return the calls, the heads and the shared names of the wrappers around `txPower`."""
    source = source_of(text, name)
    wrappers = Wrappers(source, POWER)
    return wrappers.calls(source.having(["txPower"]), []), wrappers.heads, wrappers.shared


@pytest.mark.parametrize(("value", "most", "heads"), [("5", 15, set()), ("n", 60, {0})])
def test_a_wrapper_is_short_unless_it_hands_its_parameter_on(value, most, heads):
    def text(size):
        return f"void bring_up(int n) {{ txPower({value}); {'g();' * (size - 1)} }} void loop() {{ bring_up(1); }}"

    assert wrapped(text(most)) == ({most + 2}, heads, {"bring_up"})
    assert wrapped(text(most + 1)) == (set(), set(), set())


@pytest.mark.parametrize(
    ("body", "heads"),
    [
        ("int m = n; txPower(m);", {0}),
        ("if (n) { txPower(5); }", {0}),
        ("txPower(a.n);", set()),
        ("if (a.n) { txPower(5); }", set()),
        ("n = txPower(5);", set()),
    ],
)
def test_a_parameter_bears_on_the_power_as_a_value_or_a_guard(body, heads):
    assert wrapped(f"void bring_up(int n) {{ {body} }}")[1] == heads


@pytest.mark.parametrize(("others", "shared"), [("g();", {"bring_up", "outer"}), ("g(); g();", {"bring_up"})])
def test_a_function_of_two_statements_forwards_a_wrapper(others, shared):
    assert wrapped(f"void bring_up() {{ txPower(5); }} void outer() {{ bring_up(); {others} }}")[2] == shared


@pytest.mark.parametrize(
    ("name", "head", "shared"),
    [
        *((name, "static void bring_up()", set()) for name in ("a.c", "a.cc", "a.cpp")),
        ("a.h", "static void bring_up()", {"bring_up"}),
        ("a.c", "void shout()", {"shout"}),
        *((name, "void shout()", set()) for name in ("a.h", "a.hpp")),
        ("a.cpp", "void A::shout()", set()),
        ("a.rs", "fn shout(self)", set()),
        ("a.c", "void init_task()", set()),
        ("a.c", "void raise_eirp()", set()),
    ],
)
def test_other_files_call_a_wrapper_only_by_a_distinct_public_name(name, head, shared):
    assert wrapped(f"{head} {{ txPower(5); }}", name)[2] == shared


@pytest.mark.parametrize(
    ("name", "text", "calls"),
    [
        ("a.c", "void bring_up(int n); int x = bring_up(1);", {1}),
        ("a.py", "import bring_up\nfrom a import bring_up\nbring_up()\nclass A(bring_up):\n    pass\n", {2}),
        ("a.rs", "use a::bring_up;", set()),
        ("a.sh", "sudo bring_up", {0}),
        ("a.c", "void bring_up() { bring_up(); }", {1}),
    ],
)
def test_an_import_a_prototype_or_a_head_is_no_call(name, text, calls):
    assert Wrappers(source_of(text, name), POWER).calls([], ["bring_up"]) == calls


@pytest.mark.parametrize(
    ("name", "text", "topic", "passes"),
    [
        ("a.c", "max_power", "power", True),
        ("a.c", "power = x", "power", False),
        ("a.c", "POWER = 5", "power", True),
        ("a.c", "tx power", "power", True),
        ("a.c", "power radio", "power", True),
        ("radio.c", "power", "power", True),
        ("a.c", "radio", "power", False),
        ("a.c", "x; // tx_power", "power", False),
        ("a.c", "sky66112", "power", True),
        ("a.c", "eirp2", "power", True),
        ("radio.c", "PA5", "power", False),
        ("radio.c", "PA_5", "power", False),
        ("a.c", "freq = 5", "frequency", False),
        ("a.c", "hop.list", "frequency", True),
        ("a.c", "x_915", "frequency", True),
        ("ui.c", "lora_freq", "frequency", False),
        ("ui.c", "tx_power", "power", True),
        *((name, "wifi", "radios", True) for name in ("a.yaml", "a.dts", "Kconfig", "a.ini", "a.xyz")),
        ("a.c", "wifi", "radios", False),
        ("a.yaml", "eirp", "radios", False),
        ("a.yaml", "wifi", "duty", False),
        ("a.ini", "radiolib", "dependency", True),
        ("a.c", "radiolib", "dependency", False),
    ],
)
def test_a_file_is_parsed_for_a_strong_name_or_a_weak_one_with_support(name, text, topic, passes):
    assert Prefilter(EDITION).topics_in([text.encode()], name, [topic]) == ({topic} if passes else set())


def test_a_name_across_two_chunks_is_found_each_time():
    prefilter = Prefilter(EDITION)
    assert [prefilter.topics_in([b"x ei", b"rp"], "a.c", ["power"]) for _ in range(2)] == [{"power"}, {"power"}]


@pytest.mark.parametrize(
    ("name", "data", "topics"),
    [
        ("a.c", b"// eirp\n", set()),
        ("a.c", b"/* eirp */", set()),
        ("a.c", b"x; // eirp\n", {"power"}),
        ("a.c", b'R"(\n// eirp\n)"', {"power"}),
        ("a.py", b"// eirp\n", {"power"}),
    ],
)
def test_the_first_edition_skips_only_whole_lines_of_comment(name, data, topics):
    assert Prefilter(edition_of(1)).topics_in([data], name, ["power"]) == topics


def test_comments_and_nuls_go_but_strings_stay():
    assert without_c_comments(b'a /* b */ "//c" // d', "a.c").split() == [b"a", b'"//c"']
    assert without_c_comments(b'R"(x)" // d', "a.c") == b'R"(x)" // d'
    assert without_c_comments(b"a // b", "a.py") == b"a // b"
    assert [with_and_without_nuls(data) for data in (b"ab", b"a\0b")] == [b"ab", b"a\0bab"]
