"""The token layer, for code with braces, data files, Kconfig, patches and plain text."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.syntax.parsers import PARSERS
from pytest_rfmpe.syntax.tokens import spelled

OUTLINES = [
    (
        "c",
        "ZONE(A,1),\nZONE(B,2)\nint t[] = {1,2,}; S x = {.a=1, .b={2,3}}; R r[] = {{1,2},{.a=3}}; enum {A,B=2};",
        "ZONE(A,1) / ZONE(B,2) / int t[] = {1,2,} / S x = > .a=1 / S x = > .b={2,3} / R r[] = > {1,2} / "
        "R r[] = > {.a=3} / enum > A / enum > B=2",
    ),
    ("c", "R r[] = {F(1), F(2), F(3)};", "R r[] = > F(1) / R r[] = > F(2) / R r[] = > F(3)"),
    ("c", "typedef struct { int a; } t;", "typedef struct t > int a / t"),
    (
        "c",
        "f() { if (a) b(); else if (c) { d(); } else (e)(); g(); }",
        "f() > if (a) > b() / f() > if (a) | else if (c) > d() / f() > if (a) | else if (c) | else > (e)() / f() > g()",
    ),
    (
        "c",
        "switch (x) { case 1: case A::B: g(); break; default: h(); }",
        "switch (x) > case 1 | case A::B > g() / switch (x) > case 1 | case A::B > break / switch (x) > default > h()",
    ),
    (
        "c",
        "class K : B { public: K() : a{1} {} int m() const { return 1; } };",
        "class K : B > int m() const > return 1",
    ),
    ("c", "on(1, []() { i(); }, 2); j();", "on(1, []() > i() / on(1, []() > , 2) / j()"),
    ("c", "f() {\n#if A\n#define B\nif (c) d();\n#endif\n}", "f() > #if A > #define B / f() > #if A > if (c) > d()"),
    ("c", "#ifndef G\n#define G\na;\n#endif", "a"),
    ("c", "#ifndef G\n#define G\n#endif\na;", "#ifndef G > #define G / a"),
    (
        "rust",
        "#[cfg(a)] impl<'a> X { fn f() -> i8 { let c = '{'; if b { r#\"}\"# } else { 0 } } } const T: [u8; 1] = [1];",
        "#[cfg(a)] impl<'a> X > fn f() -> i8 > let c = '{' / #[cfg(a)] impl<'a> X > fn f() -> i8 > if b > r#\"}\"# / "
        "#[cfg(a)] impl<'a> X > fn f() -> i8 > if b | else > 0 / const T: [u8; 1] = [1]",
    ),
    (
        "go",
        "var (\n a = `}`\n)\nfunc f() {\n for _, x := range []int{1} {\n  g(x +\n 1)\n }\n if v := h(); v { i() }\n}",
        "var / a = `}` / func f() > for _, x := range []int{1} > g(x + 1) / func f() > if v := h(); v > i()",
    ),
    ("go", "switch {\ncase a:\ncase b:\n c()\n}", "switch > case b > c()"),
    (
        "python",
        "def f(x={1}):\n    'doc'\n    if x in {1}: a()\n    elif y:\n        match = (1,\n2)\n    b()\nc = {1: 2}",
        "def f(x={1}) > if x in {1} > a() / def f(x={1}) > if x in {1} | elif y > match = (1, 2) / "
        "def f(x={1}) > b() / c = > 1: 2",
    ),
    (
        "yaml",
        "b:\n- {v: '2', name: n}\n- [1, *x]\na: &x !t 1\nc: |\n  z\n  # no\n  y\n",
        "a: &x !t 1 / b: > name: n > name: n / b: > name: n > v: 2 / b: > [1, *x] / c: > z / c: > y",
    ),
    ("json", '{"b": [[1], {}], a: -1, /* c */}', "a: -1 / b: > [1] / b: > {}"),
    ("toml", 'a=1\n[b.c]\nd={e="""\n#"""}\n[[g]]\nh=2', 'a=1 / [b.c] > d= > e="""\n#""" / [[g]] > h=2'),
    (
        "kconfig",
        'menu "m"\nconfig A\n  int "p" if B\n  help\n    it\'s\n\n    if x\n  default 1\nendmenu\nsource "f"',
        'menu > config A > int if B / menu > config A > default 1 / source "f"',
    ),
    (
        "patch",
        "+no\n--- a/x.c\n+++ b/x.c\n@@ -1,3 +1,3 @@ int f()\n if (a) {\n-  b = 1;\n+  b = 2; // c\n }\n+d;\n-- \n2.3\n",
        "x.c - > int f() > if (a) > b = 1 / x.c + > int f() > if (a) > b = 2 / x.c + > int f() > d",
    ),
    (None, "a\n  b # c\n    d\n -- e\n f\n[s]\n# define g\n", "a > b > d / a > f / [s] > # define g"),
]


@pytest.mark.parametrize(("language", "text", "expected"), OUTLINES)
def test_statements_and_their_blocks(language, text, expected):
    def line(tokens, blocks):
        heads = [" | ".join(spelled(branch.head) for branch in block.branches()) for block in blocks]
        return " > ".join([*filter(None, heads), spelled(tokens)])

    assert " / ".join(line(*found[:2]) for found in PARSERS[language](text, "f") if not found.opens) == expected


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("yaml", "é: [1,\n  '14']"),
        ("json", '{"é":\n14}'),
        ("patch", "--- a/x.c\n+++ b/x.c\n@@ -1 +1 @@\n-a;\n+b = 14;\n"),
    ],
)
def test_a_value_knows_its_place(language, text):
    (token,) = (token for found in PARSERS[language](text, "f") for token in found.tokens if token.text == "14")
    assert (token.line, text[token.start : token.end]) == (text.partition("14")[0].count("\n") + 1, "14")


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("c", "{" * 101),
        ("c", "if (a) b;" + "else if (a) b;" * 1000),
        ("rust", "/* /* */"),
        ("python", "'''"),
        ("json", "[" * 101 + "]" * 101),
        ("json", '{"a" 1}'),
        ("yaml", "[" * 101 + "]" * 101),
        ("yaml", "a: b: c"),
        ("toml", "a = ]"),
        ("patch", "1c1\n< a\n---\n> b"),
    ],
    ids=lambda value: value[:12],
)
def test_what_cannot_be_parsed_is_an_error(language, text):
    with pytest.raises(InputError):
        PARSERS[language](text, "f")


PIECES = [*"{}()[];,:=\n", "if", "else", "case", "do", "fn", "func", "def", "enum", "A", "7", "\n#if A\n", "\n#else\n"]


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.sampled_from(["c", "rust", "go", "python", "devicetree"]), st.lists(st.sampled_from(PIECES), max_size=30))
def test_no_number_is_lost_however_broken_the_code(language, pieces):
    found = PARSERS[language](" ".join(pieces), "f")
    assert len({token.start for each in found for token in each.tokens if token.text == "7"}) == pieces.count("7")
