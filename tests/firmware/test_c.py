"""Macros, constants, enumerators and arrays in C and C++."""

import pytest


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("#define B 1 + 2\n#define P 2 * B", [4]),
        ("#define P (-7 / 2 + -7 % 2)", [-4]),
        ("#define P (17 / 2.0)", [8.5]),
        ("#define P ('A' - 48)", [17]),
        ("#define P 10\n#if 0\n#define P later\n#endif", [10]),
        ("int P = 1;\nvoid f(void) { (P) = 30; }", [1, 30]),
        ("#define P (byte)-1", [255]),
        ("#define P (-1ULL >> 60)", [15]),
        ("#define P 17.3f", [17.3]),
        ("#define P (int8_t)0xF8", [-8]),
        ("#define NO_LIMIT -1\n#define P ((uint8_t)NO_LIMIT)", [255]),
        ("#define P (-1 < 1u ? 5 : 30)", [30]),
        ("#define P (int)19.9", [19]),
        ("#define P UINT8_C(17)", [17]),
        ("#define P (INT8_MAX - INT8_MIN - UINT8_MAX + 1'0)", [10]),
        ("#define P static_cast<std::int8_t>(250)", [-6]),
        ("#define P int8_t{14}", [14]),
        ("#define P (wifi_power_t)78", [78]),
        ("typedef unsigned char level;\n#define P (level)-1", [255]),
        ("using level = int8_t;\nconstexpr level P = -4;", [-4]),
        ("typedef enum { LOW = -4 } level;\nconst level P = LOW;", [-4]),
        ("#define Q(dbm) ((dbm) * 4)\n#define P Q(Q(1) + 1)", [20]),
        ("#define MIN(a, b) ((a) < (b) ? (a) : (b))\n#define P MIN(20, 14)", [14]),
        ("#if A\n#define B 10\n#define G 5\n#else\n#define B 5\n#define G 10\n#endif\n#define P (B + G)", [15]),
        ("#if A\n#define B 1\n#else\n#define B 2\n#endif\n#define P (B * 10 + B)", [11, 22]),
        ("static const uint8_t P = 300;", [44]),
        ("const int Q = 1, P = Q + 2;", [3]),
        ("namespace n { constexpr auto Q = 2.5; }\nconst float Radio::P = n::Q;", [2.5]),
        ("constexpr int P{20};", [20]),
        ("const int P(20);", [20]),
        ("struct R { int8_t P; R(int a) : a(a), P(-3) {} };", [-3]),
        ("enum { A = 13, B, P, C };", [15]),
        ("enum class L : uint8_t { A, P };", [1]),
        ("enum { P = 9 };\n#define P P", [9]),
        ("const int8_t P[2][2] PROGMEM = {{30, 36}, {34, 28},};", [30, 36, 34, 28]),
        ("const std::array<int8_t, 2> P = {{1, -2}};", [1, -2]),
        ("int8_t P[3] = {[0] = -4, [2] = -8};", [-4, -8, 0]),
        ("#define ROW 1, 2\nconst int P[] = {ROW, 3};", [1, 2, 3]),
        ("const int P[] = {\n#if A\n-4\n#else\n8\n#endif\n, 3};", [-4, 8, 3]),
        ("struct c { int8_t P; };\nstruct c one = {.P = -4};\nvoid f(void) { one.P = 22; }", [-4, 22]),
        ("#define LOUD() (P = 30)\nint P = 10;", [30, 10]),
        ('#define P 10\nconst char *h = R"(\n*/*\n)";\n#undef P\n#define P 30\n/* */', [10, 30]),
        ("#def\\\nine P 3\\\n0", [30]),
    ],
)
def test_values_are_those_of_a_compiler(probe, text, numbers):
    assert probe({"a.h": text}) == numbers


@pytest.mark.parametrize(
    "use",
    [
        "void f(void) { set(P); x = y & P; if (P == 3 || P >= 4) return; }",
        '#if defined(P) && P > 3\n#warning P isn\'t low\n#endif\nputs("P = 30");',
        "BUILD_ASSERT(P <= 20);\nZONE(P, 903, 927);\nconst void *p = &P;",
        "int f(int P);\nextern const int P;\nint t[P] = {P, P};\nvoid g(void) { switch (x) { case P: t[P] = 30; } }",
        "struct P { int a; };\nnamespace n { int P(int a); }",
        "int f(void) { return a ? g(1) : P; }",
    ],
)
@pytest.mark.parametrize("definition", ["#define P 10\n", "const int P = 10;\n"])
def test_a_use_is_no_question(probe, definition, use):
    assert probe({"a.c": definition + use}) == [10]


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("int P = 10;\nvoid f(void) { P += 5; }", "a.h:2: 'void f(void) { P += 5; }' may set P"),
        ("int P = 10;\nvoid f(void) { ++P; }", "a.h:2: "),
        ("int P = 10;\nvoid f(void) { load(&cfg.P); }", "a.h:2: "),
        ("int P = 10;\nvoid f(int p) { P = p; }", "a.h:2: P is 'p', not a number; p is a variable"),
        ("const int p = 1;\nvoid f(int p) { P = p; }", "a.h:2: P is 'p', not a number; p is a variable"),
        ("int q = 3;\n#define P q", "a.h:2: P is 'q', not a number; q is a variable"),
        ("#if A\nSETTING(P, 30);\n#else\n#define P 10\n#endif", "a.h:2: "),
        ("#define SET(a, b) a = b\nint P = 1;\nvoid f(void) { SET(P, 30); }", "a.h:3: "),
        ('#define P 10\n#pragma pop_macro("P")', "a.h:2: "),
        ("#define P (B + 1)", "a.h:1: P is '(B + 1)', not a number; B is no constant in these files"),
        ("#define B 1\n#undef B\n#define P B", "a.h:3: P is 'B', not a number; B is undefined at a.h:2"),
        ("#define P (1 / 0)", "a.h:1: P is '(1 / 0)', not a number; it divides by zero"),
        ("#define P (2147483647 + 1)", "a.h:1: P is '(2147483647 + 1)', not a number; it overflows"),
        ("#define P (char)-4", "a.h:1: P is '(char)-4', not a number; what its type makes of it depends on the target"),
        ("const level_t P = -4;", "a.h:1: P is '-4', not a number; its type is not known"),
        ("const struct row P = {.mhz = 900, .dbm = 14};", "a.h:1: P is '{.mhz = 900, .dbm = 14}', not a number"),
        ("const int P = 30\n#if A\n- 20\n#endif\n;", "a.h:1: P is '30 - 20', not a number; #if changes a part"),
        ("const int P =\n#if A\n10;\n#else\n30;\n#endif", "a.h:1: "),
        ("enum { A,\n#if B\nC,\n#endif\nP };", "a.h:5: "),
        ("enum { P __attribute__((deprecated)) = 17 };", "a.h:1: "),
        ('const int P[] = {1,\n#include "more.inc"\n};', "a.h:1: P is '{1, # }', not a number"),
        ("#if A\nextern const int P;\n#else\n#define P 10\n#endif", "a.h:2: "),
        ("#if A\nint P(void) { return 30; }\n#else\n#define P 10\n#endif", "a.h:2: "),
        ("int P = 1;\nvoid f(void) { load((void *)&P); }", "a.h:2: "),
        ("int8_t P[] = {1};\nvoid f(void) { memset(P, 30, 1); }", "a.h:2: "),
        ("int P = 1;\nstruct c one = {P: 30};", "a.h:2: "),
        ("#define MORE B, C\nenum { A, MORE, P };", "a.h:2: "),
        ("#define P " + "(" * 2000 + "1" + ")" * 2000, "a.h:1: P is '((("),
        ("".join(f"#define M{n} M{n + 1} M{n + 1}\n" for n in range(30)) + "#define P M0", "a.h:31: P is 'M0', not"),
    ],
    ids=lambda value: value[:30],
)
def test_what_cannot_be_evaluated_is_an_error_at_its_line(probe, text, error):
    assert probe({"a.h": text}).startswith(error)


@pytest.mark.parametrize(
    ("text", "found", "is_conditional"),
    [
        ("#ifdef A\n#undef P\n#else\n#define P 10\n#endif", [10, "gap 2"], True),
        ("#undef P\n#ifdef A\n#define P 10\n#endif", [10], True),
        ("#define P 9\n#undef P\n#ifdef A\n#define P 10\n#endif", [9, 10, "gap 2"], False),
        ("#undef P\n#if A\n#define P 10\n#elif B\n#define P 8\n#else\n#define P 6\n#endif", [10, 8, 6], False),
        ("#undef P\n#if A\n#define P 10\n#elif B\n#define P 8\n#endif", [10, 8], True),
        ("#undef P\n#if A\n#define P 10\n#else\n#error which board?\n#endif", [10], False),
        ("#ifdef P\n#undef P\n#endif\n#define P 10", [10], False),
        ("#define P 10\n#if 0\n#undef P\n#endif", [10], False),
        ("#if 0\n#define P 10\n#endif", [10, "gap 2"], False),
        ("#if 1\n#else\n#define P 10\n#endif", [10, "gap 3"], False),
        ("#ifdef A\n#define P 10\n#endif", [10], True),
        ("#ifndef P\n#define P 10\n#endif", [10], False),
        ("#if !defined(P)\n#define P 10\n#endif", [10], False),
        ("#ifdef P\n#define P 10\n#endif", [10], True),
        ("#ifndef A_H\n#define A_H\n#define P 10\n#endif", [10], False),
        ("#ifndef Q\n#define Q 5\n#define P 10\n#endif", [10], True),
    ],
)
def test_a_cap_is_held_to_every_build(probe, text, found, is_conditional):
    assert probe({"a.h": text}) == found
    assert bool(probe.matches({"a.h": text}).conditional_at) == is_conditional


def test_files_are_read_as_one(probe):
    files = {
        "board.h": "#define P (MID + CONFIG_BOOST)",
        "levels.h": "enum { MID = 14 };",
        "prj.conf": "CONFIG_BOOST=2",
    }
    assert probe(files) == [16]
    assert probe(files | {"prj.conf": "CONFIG_BOOST = 2"}).startswith("prj.conf:1: Kconfig may drop")
    assert probe({"a.h": "#undef P", "Makefile": "CFLAGS = -DP=10"}) == [10, "gap 1"]
    assert probe({"a.h": "#define P 5", "Makefile": "CFLAGS = -UP"}) == [5]


def test_the_extent_is_the_one_literal_that_gives_the_value(probe):
    files = {"a.h": "#define P {- 4, (uint8_t)0x1Eu, B, 1 + 2, E, F, 1\\\n7}", "b.h": "#define B 7\nenum { E = 9, F };"}
    assert probe.literals(files) == ["- 4", "0x1Eu", "7", None, "9", None, None]
    assert [str(found.at) for found in probe.matches(files).readings][2:5] == ["b.h:1", "a.h:1", "b.h:2"]


def test_an_element_keeps_its_place_when_it_repeats_a_macro(probe):
    readings = probe.matches({"a.h": "#define A 9\n#define B 5\n#define P {A, A, B}"}).readings
    assert [(found.identity or found.key, found.value) for found in readings] == [("P", 9), ("P", 9), ("P", 5)]
    assert [found.value for found in readings if found.key == "P"] == [9, 5]
