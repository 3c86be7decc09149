"""The token layer, for the languages that references read."""

import pytest

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.syntax import c, cmake, devicetree, ini, make, shell
from pytest_rfmpe.syntax.languages import language_of
from pytest_rfmpe.syntax.tokens import spelled


def outline(statements):
    def chain(block):
        return " | ".join(spelled(branch.head) for branch in block.branches())

    return [" > ".join([*map(chain, s.blocks), spelled(s.tokens)]) for s in statements if not s.opens]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x = 1'000 + 0x1p-2; // c", ["x", "=", "1'000", "+", "0x1p-2", ";"]),
        ('R"x(a " /*)x" b', ['R"x(a " /*)x"', "b"]),
        ("#def\\\nine P 2\\ \n0", ["#", "define", "P", "20"]),
        ("// a \\\nb\nc", ["c"]),
        ("// \ufffd\\\nb", ["b"]),
        ("don't /* a\nb", ["don", "'t /* a", "b"]),
        ("a<<=b/**/c'\"'", ["a", "<<=", "b", "c", "'\"'"]),
    ],
)
def test_c_tokens(text, expected):
    assert [token.text for token in c.tokens(text, "f") if token.kind != "newline"] == expected


def test_a_token_keeps_its_place_past_splices_and_comments():
    text = "/* a\nb */ #define P \\\n  2\\\n0\nq"
    places = [(t.line, text[t.start : t.end]) for t in c.tokens(text, "f") if t.kind != "newline"]
    assert places == [(2, "#"), (2, "define"), (2, "P"), (3, "2\\\n0"), (5, "q")]


def test_c_lines_know_their_branches():
    text = "#if A\na\n#elif B\n#ifdef C\nb\n#endif\n#else\nc\n#endif\nd"
    found = [line for line in outline(c.lines(text, "f")) if not line.endswith("#endif")]
    assert found == ["#if A > a", "#if A | #elif B > #ifdef C > b", "#if A | #elif B | #else > c", "d"]


def test_devicetree():
    text = "/dts-v1/;\n&{/soc} { r: radio@1 {\n#size-cells = <0>;\n#if A\nv,max-2g = /bits/ 8 <(1-2)>;\n#endif\n}; };"
    found = devicetree.statements(text, "f")
    assert outline(found)[:3] == [
        "/dts-v1/",
        "&{/soc} > r: radio@1 > #size-cells = <0>",
        "&{/soc} > r: radio@1 > #if A > v,max-2g = /bits/ 8 <(1-2)>",
    ]
    assert [token.text for token in found[-2].tokens] == [
        "v,max-2g",
        "=",
        "/bits/",
        "8",
        "<",
        "(",
        "1",
        "-",
        "2",
        ")",
        ">",
    ]


def test_make():
    text = "ifeq ($(A),1)\nF += -DP=1 \\\n -DQ # c \\\n d\nelse ifdef B\nF = \\#\nendif\nall: x\n\tcc -DP=2\nG := 1\n"
    assert outline(make.statements(text, "f")) == [
        "ifeq ($(A),1) > F += -DP=1 -DQ",
        "ifeq ($(A),1) | else ifdef B > F = \\#",
        "all: x > cc -DP=2",
        "G := 1",
    ]


def test_cmake():
    text = 'IF(A)\n#[[ x(\n]]\nadd(-DP="a b" "c#d" # e\n [=[f]=])\nelse()\nb()\nendif()\nc((1))'
    found = cmake.statements(text, "f")
    assert outline(found) == ['IF(A) > add(-DP="a b" "c#d" [=[f]=])', "IF(A) | else() > b()", "c((1))"]
    assert [token.kind for token in found[1].tokens] == ["name", "mark", "word", "string", "string", "mark"]


def test_ini_and_uci():
    text = "top=1\n[env:a] ; c\nflags =\n  -DP=1 ; c\n; d\n  -DQ=a;b\nb: 2\nconfig wifi 'r0'\n\toption txpower '3'\n"
    assert outline(ini.statements(text, "f")) == [
        "top=1",
        "[env:a] > flags = -DP=1 -DQ=a;b",
        "[env:a] > b: 2",
        "config wifi 'r0' > option txpower '3'",
    ]


@pytest.mark.parametrize(
    ("read", "text", "line"),
    [
        (c.lines, "a\n/* b", 2),
        (c.lines, "#if A\n" * 101, 101),
        (cmake.statements, 'a()\nb("c)', 2),
        (cmake.statements, "a()\nb(c", 2),
    ],
)
def test_what_cannot_be_lexed_is_an_error_at_its_line(read, text, line):
    with pytest.raises(InputError) as caught:
        read(text, "f")
    assert caught.value.at.line == line


def test_shell():
    text = 'f() {\nif a; then\nb "#" $# \\\n c # d\nelse\ncase $x in\n1)\ne ;;\n2)\ng ;;\nesac\nfi\n}\nh'
    assert outline(shell.statements(text, "f")) == [
        'f() > if a; then > b "#" $# c',
        "f() > if a; then | else > case $x in > 1) > e ;;",
        "f() > if a; then | else > case $x in > 2) > g ;;",
        "h",
    ]


def test_a_language_is_known_by_the_file_name():
    names = ["a/CMakeLists.txt", "Makefile.inc", "x.c.patch", "Kconfig.defconfig", "a_defconfig", "B.H", "a.h/b"]
    assert list(map(language_of, names)) == ["cmake", "make", "patch", "kconfig", "ini", "c", None]
