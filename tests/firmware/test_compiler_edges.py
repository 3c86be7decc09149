"""The bounds of C's types, operators, declarations and conditionals, one rule at a time."""

import pytest

from pytest_rfmpe.firmware.compiler import arithmetic
from pytest_rfmpe.firmware.compiler.arithmetic import CNumber, CType
from pytest_rfmpe.firmware.compiler.declarations import CFile
from pytest_rfmpe.firmware.conditionals import Conditional, is_always_defined
from pytest_rfmpe.firmware.sources import SourceText

DEFAULT_ADVICE = "point the reference at a plain number, such as in the build's output"


def c_file(text):
    return CFile(SourceText("a.c", text))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("bool", ("bool", 1, False)),
        ("_Bool", ("bool", 1, False)),
        ("byte", ("integer", 8, False)),
        ("char", ("integer", 7, False, True)),
        ("signed char", ("integer", 8)),
        ("unsigned short int", ("integer", 16, False)),
        ("int", ("integer", 32)),
        ("long", ("integer", 32, True, True)),
        ("size_t", ("integer", 32, False, True)),
        ("long long", ("integer", 64)),
        ("uint_least16_t", ("integer", 16, False)),
        ("__u8", ("integer", 8, False)),
        ("s64", ("integer", 64)),
        ("float", ("real", 32)),
        ("double", ("real", 64)),
    ],
)
def test_a_standard_type_has_its_width_and_sign(name, expected):
    assert arithmetic.built_in(name.split()) == CType(*expected)


@pytest.mark.parametrize("value", [0.5, -1, 256])
def test_any_number_but_zero_becomes_a_true_bool(value):
    boolean = arithmetic.built_in(["bool"])
    assert arithmetic.convert(CNumber(value, arithmetic.DOUBLE), boolean) == (1, boolean)


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("(bool)0", 0), ("(int8_t)128", -128), ("(uint8_t)256", 0), ("(char)127", 127), ("(level_t)127", 127),
        ("-7 / 2", -3), ("7 / -2", -3), ("-7 / -2", 3), ("-7 % 2", -1), ("7 / 1", 7), ("1 / 2.0", 0.5),
        ("1 << 0", 1), ("1u << 31", 2**31), ("-8 >> 1", -4), ("~5", -6), ("!0.5", 0), ("+3", 3),
        ("1 < 1", 0), ("1 <= 1", 1), ("1 > 1", 0), ("1 >= 1", 1), ("1 == 1", 1), ("1 != 1", 0),
        ("2 && 0", 0), ("2 || 0", 1), ("1 || 0 && 0", 1), ("6 & 3", 2), ("6 | 3", 7), ("6 ^ 3", 5),
        ("-1 < 1u", 0), ("-1LL < 1u", 1), ("-1 < 0x80000000", 0), ("-1 < 2147483648", 1), ("017", 15),
        ("1'000", 1000), ("'A'", 65), ("17.3f", 17.3), ("16777216.f", 2**24), ("0 ? 1 : 0 ? 2 : 3", 3),
        ("INT8_MAX", 127), ("INT8_MIN", -128), ("UINT8_MAX", 255), ("UINT8_C(300)", 300), ("UINT32_C(1) > -1", 0),
        ("int{7}", 7), ("int(7.9)", 7), ("static_cast<uint8_t>(257)", 1), ("(std::uint8_t)257", 1),
        ("(level_t)(5)", 5), ("WIFI_POWER_MINUS_1dBm", -4), ("WIFI_POWER_8_5dBm", 34),
    ],
)  # fmt: skip
def test_an_expression_has_the_value_that_c_gives_it(probe, expression, value):
    assert probe({"a.h": f"#define P {expression}\n"}) == [value]


@pytest.mark.parametrize("level", [21, 20.5, 20, 19.5, 19, 18.5, 17, 15, 13, 11, 8.5, 7, 5, 2])
def test_arduinos_levels_are_quarters_of_a_dbm(probe, level):
    assert probe({"a.h": f"#define P WIFI_POWER_{str(level).replace('.', '_')}dBm\n"}) == [level * 4]


@pytest.mark.parametrize(
    ("expression", "advice"),
    [
        *[
            (text, DEFAULT_ADVICE)
            for text in ("1 << 32", "1 << -1", "~1.0", "1.0 % 2", "1.0 << 1", "1.0 >> 1", "1.0 & 1", "1e38", "1 2")
        ],
        ("1 / 0", "it divides by zero, so correct it"),
        ("2147483647 + 1", "it overflows, so correct it"),
        *[
            (text, "what its type makes of it depends on the target, so use a type such as int8_t")
            for text in ("(char)128", "(uint8_t)256.0", "0ul - 1", "1L - 2u", "0ul - 1LL")
        ],
        *[
            (text, "its type is not known here, so add the file that defines the type to 'file'")
            for text in ("(level_t)128", "(level_t)1.5", "(level_t)(-1)")
        ],
        ("(level_t)1 + 1", "a type in it is not known here, so add the file that defines the type to 'file'"),
        ("(Q) - 1", "Q is no constant in these files, so add the file that defines it to 'file'"),
    ],
)
def test_an_expression_without_a_sure_value_says_what_to_do(probe, expression, advice):
    assert probe({"a.h": f"#define P {expression}\n"}) == f"a.h:1: P is '{expression}', not a number; {advice}"


@pytest.mark.parametrize(
    ("text", "types"),
    [
        ("typedef int T;", [["typedef", "int"]]),
        ("typedef T other;", []),
        ("int T;", []),
        ("enum T { A };", [["enum"]]),
        ("enum class T : int { A };", [["enum"]]),
        ("enum T x;", []),
        ("typedef enum { A } T;", [["enum"]]),
        ("typedef struct { int a; } T;", [[]]),
        ("void f() { } T x;", []),
    ],
)
def test_only_a_definition_of_a_type_counts_as_one(text, types):
    assert list(c_file(text).typedefs("T")) == types


@pytest.mark.parametrize(
    ("head", "is_enum"),
    [
        ("enum e", True),
        ("enum __attribute__((packed))", True),
        ("enum e f(void)", False),
        ("enum e x; struct s", False),
        ("enum e x[] =", False),
        ("enum e x, y", False),
    ],
)
def test_braces_are_an_enums_only_straight_after_its_head(head, is_enum):
    [(run, index)] = c_file(f"{head} {{ A }};").occurrences("A")
    assert run.is_enum(index - 1) is is_enum


@pytest.mark.parametrize(
    "word", ["return", "else", "case", "do", "goto", "new", "delete", "throw", "sizeof", "and", "or", "not", "x = y"]
)
def test_a_keyword_before_a_name_does_not_declare_it(word):
    assert list(c_file(f"{word} P;").declarations("P")) == []


@pytest.mark.parametrize("sign", ["++", "--", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>="])
def test_a_change_in_place_leaves_the_value_unknown(sign):
    assert [mention.role for mention in c_file(f"P {sign} 1;").assignments("P")] == ["unknown"]


@pytest.mark.parametrize("tag", ["struct", "class", "union", "enum", "namespace", "using"])
def test_a_tag_is_given_no_value(tag):
    assert list(c_file(f"{tag} P {{ 1 }};").assignments("P")) == []


@pytest.mark.parametrize("directive", ["error", "warning", "line"])
def test_a_directive_that_only_prints_sets_nothing(probe, directive):
    assert probe({"a.h": f"#define P 1\n#{directive} P = 30\n"}) == [1]


@pytest.mark.parametrize(
    ("value", "masked"),
    [
        ("((uint8_t)17)", "(uint8_t)"),
        ("(level_t)(17)", "(level_t)"),
        ("(ns::level_t)17", "(ns::level_t)"),
        ("(int)-1", "(int)"),
        ("(B) - 1", ""),
        ("(1 + 2) * 3", ""),
    ],
)
def test_a_record_keeps_casts_but_not_bracketed_values(probe, value, masked):
    [statement] = probe.matches({"a.h": f"#define B 2\n#define P {value}\n"}).statements
    assert statement.wording.text.replace(" ", "") == f"#defineP{masked}…"


def test_a_definition_that_no_build_meets_defines_nothing():
    dead, chain = (Conditional(constants={0: False}), 0), Conditional()
    assert not is_always_defined("P", [(dead,)], (dead,))
    assert not is_always_defined("P", [((chain, 0),)], ((chain, 1),))
    assert is_always_defined("P", [((chain, 0),)], ((chain, 0),))


@pytest.mark.parametrize(
    ("text", "is_conditional"),
    [
        ("#if 1\n#define P 1\n#endif", False),
        ("#if A\n#define P 1\n#endif", True),
        ("#if !defined(P)\n#define P 1\n#endif", False),
        ("#if defined(P)\n#else\n#define P 1\n#endif", False),
        ("#ifdef P\n#define P 1\n#endif", True),
        ("#ifndef H\n#define H\n#define P 1\n#endif", False),
        ("#ifndef H\n#define P 1\n#endif", True),
        ("#if A\n#define P 1\n#else\n#error no\n#endif", False),
        ("#if A\n#define P 1\n#elif B\n#define P 2\n#endif", True),
        ("#if A\n#define P 1\n#elif 1\n#define P 2\n#endif", False),
    ],
)
def test_a_definition_is_conditional_if_some_build_lacks_it(probe, text, is_conditional):
    assert bool(probe.matches({"a.h": text + "\n"}).conditional_at) is is_conditional


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("int Q = 1;", "Q is a variable, so the code may change it"),
        ("const int Q = 1; void f(int Q);", "Q is a variable, so the code may change it"),
        ("#define Q 1\n#undef Q", "Q is undefined at a.h:3"),
        ("const int Q[1] = {1};", DEFAULT_ADVICE),
        ("#define Q 1, 2\n#define R", None),
        ("#define Q(x) 1", DEFAULT_ADVICE),
    ],
)
def test_a_value_leads_only_through_constants(probe, text, advice):
    expected = f"a.h:1: P is 'Q', not a number; {advice}" if advice else [1, 2]
    assert probe({"a.h": f"#define P Q\n{text}\n"}) == expected


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("#define P -14", [("-14", -14, 1)]),
        ("#define P 7 * 2", [("7 * 2", 14, 1)]),
        ("#define P (uint8_t)270", [("(uint8_t)270", 14, 1)]),
        ("#define Q 14\n#define P Q", [("Q = 14", 14, 1)]),
        ("const int Q = 14;\n#define P Q", [("14", 14, 1)]),
        ("int P[2] = {\n14};", [("14", 14, 2), ("0, where it has no initialiser", 0, 1)]),
    ],
)
def test_a_reading_shows_the_literal_that_gives_it(probe, text, readings):
    matches = probe.matches({"a.h": text + "\n"})
    assert [(reading.raw, reading.value, reading.at.line) for reading in matches.readings] == readings


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("Radio() : P(14) {}", [14]),
        ("Radio() : pin(2), P{14}, other(3) {}", [14]),
        ("enum { A = 13, Q }; const int P = Q;", [14]),
        ("int P(14);", [14]),
        ("void f() { (P) = 14; }", [14]),
    ],
)
def test_each_way_to_give_a_value_is_read(probe, text, values):
    assert probe({"a.cpp": text}) == values


@pytest.mark.parametrize(("value", "literal"), [("-14", "-14"), ("+14", "+14"), ("~14", None), ("-(14)", None)])
def test_only_a_sign_belongs_to_the_literal_after_it(probe, value, literal):
    assert probe.literals({"a.h": f"#define P {value}\n"}) == [literal]
