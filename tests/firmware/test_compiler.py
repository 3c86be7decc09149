"""Each operator, type and form of declaration that the C evaluator knows. The values are those that C gives."""

import pytest


def value(probe, expression):
    return probe({"a.h": f"#define P {expression}"})


@pytest.mark.parametrize(
    ("operator", "of_2_and_3", "of_3_and_3", "of_6_and_3"),
    [
        ("<", 1, 0, 0),
        (">", 0, 0, 1),
        ("<=", 1, 1, 0),
        (">=", 0, 1, 1),
        ("==", 0, 1, 0),
        ("!=", 1, 0, 1),
        ("&", 2, 3, 2),
        ("|", 3, 3, 7),
        ("^", 1, 0, 5),
        ("<<", 16, 24, 48),
        (">>", 0, 0, 0),
        ("/", 0, 1, 2),
        ("%", 2, 0, 0),
    ],
)
def test_operators(probe, operator, of_2_and_3, of_3_and_3, of_6_and_3):
    assert value(probe, f"{{2 {operator} 3, 3 {operator} 3, 6 {operator} 3}}") == [of_2_and_3, of_3_and_3, of_6_and_3]


@pytest.mark.parametrize(
    ("expression", "numbers"),
    [
        ("{0 && 1, 2 && 3, 0 || 0, 0 || 2, !0, !2, ~1, +3, 9 >> 1, 5 << 0}", [0, 1, 0, 1, 1, 0, -2, 3, 4, 5]),
        ("{-7 / 2, 7 / -2, -7 / -2, -7 % 2, 7.0 / 2, 0 ? 1 : 2.5, 1 ? 1 : 2}", [-3, -3, 3, -1, 3.5, 2.5, 1]),
        ("{(char)127, (signed char)128, (unsigned char)257, (byte)-1, (bool)9, (_Bool)0}", [127, -128, 1, 255, 1, 0]),
        ("{(short)32768, (unsigned short)65537, (s8)255, (__u16)65538, (int_least8_t)255}", [-32768, 1, -1, 2, -1]),
        (
            "{(long long)1 << 40, (unsigned)-1, (size_t)3, (double)1 / 2, (float)1 / 4}",
            [2**40, 2**32 - 1, 3, 0.5, 0.25],
        ),
        (
            "{INT8_MAX, INT8_MIN, UINT8_MAX, UINT16_MIN, INT8_C(300), UINT64_C(1) << 33}",
            [127, -128, 255, 0, 300, 2**33],
        ),
        ("{010, 0b11, 'A', 1'0, 1e1, 17.3f, 1u << 31, static_cast<int8_t>(255)}", [8, 3, 65, 10, 10, 17.3, 2**31, -1]),
    ],
)
def test_expressions(probe, expression, numbers):
    assert value(probe, expression) == numbers


@pytest.mark.parametrize(
    ("expression", "advice"),
    [
        ("(char)128", "depends on the target"),
        ("(long)4294967296", "depends on the target"),
        ("(uint8_t)-1.0", "depends on the target"),
        ("(level_t)128", "its type is not known here"),
        ("(level_t)1.5", "its type is not known here"),
        ("(level_t)1 + 1", "a type in it is not known here"),
        ("2147483647 + 1", "it overflows"),
        ("1 % 0", "it divides by zero"),
        ("OTHER", "OTHER is no constant in these files"),
        *(
            (text, "point the reference at a plain number")
            for text in ("1 << 32", "1 >> -1", "~1.0", "1 2", "(1", "1e38")
        ),
        *((f"2.0 {operator} 1", "point the reference at a plain number") for operator in ("<<", ">>", "%", "&")),
    ],
)
def test_what_has_no_one_value(probe, expression, advice):
    error = value(probe, expression)
    assert error.startswith(f"a.h:1: P is '{expression}', not a number; ") and advice in error


@pytest.mark.parametrize("change", ["P++", "--P", *(f"P {sign}= 2" for sign in [*"+-*/%&|^", "<<", ">>"])])
def test_a_change_to_a_variable_is_an_error(probe, change):
    assert probe({"a.c": f"int P = 1;\nvoid f() {{ {change}; }}"}).startswith("a.c:2: ")


@pytest.mark.parametrize(
    "use", ["memcpy(P, a, 1)", "memmove(P, a, 1)", "memset(P, 9, 1)", "g(&P)", "g(1, &P)", "p = &P", "return &P"]
)
def test_code_that_may_write_to_a_variable_is_an_error(probe, use):
    assert probe({"a.c": f"int P = 1;\nvoid f() {{ {use}; }}"}).startswith("a.c:2: ")


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("enum {L = 9};\nint P(L);", [9]),
        ("int P(-3), Q;", [-3]),
        ("int P(LEVEL x);\nint P(level);\nvoid f() { P = 1; }", [1]),
        ("struct R { R() : P{2}, q(1) {} R(int) : q{1}, P(3) {} };", [2, 3]),
        ("int P = 1;\nint t[] = {f(x) ? g() : P [0], 2};", [1]),
        ("int P = 1;\nvoid f() { memcpy(a, P, 1); g(a & P); }", [1]),
        *((f"int P = 1;\n{tag} P {{ }};", [1]) for tag in ("struct", "class", "union", "namespace")),
    ],
)
def test_declarations(probe, text, numbers):
    assert probe({"a.cpp": text}) == numbers


def test_a_definition_that_no_build_meets_undoes_no_unset(probe):
    assert probe({"a.h": "#define P 1\n#undef P\n#if 0\n#define P 2\n#endif"}) == [1, 2, "gap 2"]
    assert probe({"a.h": "#define P 1\n#if 0\n#else\n#undef P\n#endif\n#if 0\n#define P 2\n#endif"})[-1] == "gap 4"


def test_brackets_that_only_look_like_an_assignment(probe):
    assert probe({"a.cpp": "int P{+3};\nvoid f() { slot(P) = 9; if (P) ++x; }"}) == [3]
    assert "not a number" in probe({"a.c": "int P[] = {x = 3};"})
