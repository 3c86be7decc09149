"""What the watch reads from one statement: its names, its members, its flags, and whether it is a log."""

import pytest

from pytest_rfmpe.syntax.languages import language_of
from pytest_rfmpe.syntax.parsers import PARSERS
from pytest_rfmpe.syntax.tokens import spelled
from pytest_rfmpe.watch import definitions, flags, guards, logs
from pytest_rfmpe.watch.names import edition_of

POWER = edition_of(2).scorers["power"]


def parsed(name, text):
    return PARSERS[language_of(name)](text, name)


def last(name, text):
    return parsed(name, text)[-1]


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.c", "#define A", ["A"]),
        ("a.c", "#define", []),
        ("a.c", "enum e {\nA,\nB = 2\n};", ["A", "B"]),
        ("a.c", "int a[N] = {1};", ["a"]),
        ("a.c", "int a[] = {\n{1},\n{2}\n};", ["a"]),
        ("a.c", "__attribute__((b)) int a = 1;", ["a"]),
        ("a.py", "a[b] = 1\nf(c=1)", ["a"]),
        ("a.txt", "option a 1\nlist b 2", ["a", "b"]),
        ("a.c", "f(a) = 1;", []),
        ("a.c", "a.b = 1; a->c = 1; this->d = 1;", ["d"]),
        ("a.c", "int A::b = 1;", ["b"]),
        ("a.cpp", "public: int a = 1;", ["a"]),
        ("a.c", "const " * 58 + "a = 1;", ["a"]),
        ("a.c", "const " * 59 + "a = 1;", []),
        ("a.py", "self.a = 1\nb.c = 1\nd: int = 1", ["a", "d"]),
        ("a.py", "class A:\n pass\nif b:\n pass", []),
        *(("a.go", f"{word} a int = 1", ["a"]) for word in ("const", "var")),
        ("a.yaml", "a: &b 1\nc: 2", ["b", "a", "c"]),
        ("a.toml", "a = 1", ["a"]),
        ("a.json", '{"a": [1]}', ["a"]),
        ("a.ini", "a: b = 1", ["a"]),
        ("a.cmake", "SET(A 1)\nset()\nunset(B)", ["A"]),
        ("Kconfig", "config A\n default 1\nconfig", ["A"]),
        ("a.txt", "-DA=1\n-D B\n-UC\n-Os", ["A", "B", "C"]),
    ],
)
def test_the_names_that_statements_define(name, text, expected):
    language = language_of(name)
    assert [defined for line in parsed(name, text) for defined in definitions.defined_names(line, language)] == expected


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("Kconfig", "default A if B", "default A if B"),
        ("a.c", "a.b", ""),
        ("a.c", ".a = b", "a b"),
        ("a.c", "a + 1 + b", "a b"),
        ("a.py", "a = self.b", "a b"),
        ("a.rs", "a + b;", "a b"),
        ("a.go", "a + b", "a b"),
        ("a.dts", "a = <B>;", "a B"),
        ("a.mk", "a := b $(c)", "c"),
    ],
)
def test_code_uses_bare_names_and_a_build_file_only_marked_ones(name, text, expected):
    assert list(definitions.used_names(last(name, text).tokens, language_of(name))) == expected.split()


def test_a_plain_else_is_decided_by_the_test_before_it():
    lines = parsed("a.c", "void f() { if (a) x(); else if (b) y(); else z(); }")
    tests = [spelled(definitions.tested_by(line.opens)) for line in lines[1:] if line.opens]
    assert tests == ["if (a)", "else if (b)", "else if (b)"]


@pytest.mark.parametrize(
    ("name", "text", "naming", "called", "parameters"),
    [
        ("a.c", "void f(int a, char *b) { x(); }", "void f", "f", "int a char"),
        ("a.cpp", "void A::f() { x(); }", "void A::f", "f", ""),
        ("a.c", "__attribute__((weak)) void f(T a) { x(); }", "__attribute__((weak)) void f", "f", "T a"),
        ("a.c", "__declspec(b) void f(T a) { x(); }", "__declspec(b) void f", "f", "T a"),
        ("a.go", "func (r R) f(a T) { x() }", "func (r R) f", "f", "a T"),
        ("a.rs", "pub(crate) fn f<T>(a: T) { x(); }", "pub(crate) fn f<T>", "f", "a T"),
        ("a.py", "def f(a, b=1):\n x()", "def f", "f", "a b"),
        ("a.py", "def fn(a):\n x()", "def fn", "fn", "a"),
    ],
)
def test_a_function_head_is_split_into_name_and_parameters(name, text, naming, called, parameters):
    function = definitions.function_of(last(name, text))
    assert spelled(definitions.naming_part(function)) == naming
    assert definitions.function_name(function) == called
    assert definitions.parameters(function) == set(parameters.split())


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.cpp", "class A : public B { int x; };", "class A"),
        ("a.cpp", "struct A : B { int x; };", "struct A"),
        ("a.cpp", "struct A { int x; };", "struct A"),
        ("a.py", "class A(B):\n x = 1", "class A"),
        ("a.dts", "a: b { x = <1>; };", "a: b"),
        ("a.c", "void f() { if (sizeof(struct a)) x(); }", "if (sizeof(struct a))"),
    ],
)
def test_only_a_class_loses_its_bases(name, text, expected):
    assert spelled(definitions.naming_part(last(name, text).blocks[-1])) == expected


def test_a_declaration_has_no_value_and_stands_outside_functions():
    cases = dict.fromkeys(["int a;", "A::B *a;", "int f(void);", "int f(int a, T &b) const = 0;"], True)
    cases |= dict.fromkeys(["int a = 1;", "T a(b);", "f(a);", "void f() { int a; }", "void f() {}"], False)
    assert {text: definitions.only_declares(last("a.cpp", text)) for text in cases} == cases


@pytest.mark.parametrize(
    ("text", "index", "start", "members"),
    [
        ("A::A() : b(1, 2), c{3, 4}, d(e[5]) {}", 0, "A::A() :", ["b(1, 2)", "c{3, 4}", "d(e[5])"]),
        ("T a[] = {\n{.b = 1, .c = f(2, 3)},\n{.b = 4}\n};", 1, "{", [".b = 1", ".c = f(2, 3)"]),
        ("T a[] = {\n{1, 2},\n{3, 4}\n};", 1, "{1, 2}", []),
        ("void f(int a, int b) {}", 0, "void f(int a, int b)", []),
        ("a = b ? f() : c, d;", 0, "a = b ? f() : c, d", []),
    ],
)
def test_constructors_and_designated_rows_have_members(text, index, start, members):
    head, rest = definitions.named_members(parsed("a.cpp", text)[index])
    assert (spelled(head), list(map(spelled, rest))) == (start, members)


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.cmake", "TARGET_SOURCES(a b c)", ["TARGET_SOURCES(a", "b", "c"]),
        ("a.cmake", "add_compile_options(a b)", ["add_compile_options(", "a", "b"]),
        ("a.cmake", "add_definitions()", ["add_definitions()"]),
        ("a.mk", "A = b -Dc d -e", ["A =", "b", "-Dc d", "-e"]),
        ("a.mk", "A = b \\\n c", ["A = b c"]),
        ("a.mk", "A = -Da \\\n b", ["A =", "-Da b"]),
        ("a.mk", "A = -a(b -c) -d", ["A =", "-a(b -c)", "-d"]),
        ("a.mk", "A = -a) -b -c", ["A =", "-a)", "-b", "-c"]),
        ("a.mk", "A = -Da= $(B) $(C)", ["A =", "-Da= $(B)", "$(C)"]),
        ("a.mk", "A = -1 -2", ["A = -1 -2"]),
        ("a.mk", "cc -a -b", ["cc -a -b"]),
        ("a.ini", "a = b c\n d e", ["a =", "b c", "d e"]),
        ("a.ini", "a = -Db -Dc", ["a =", "-Db", "-Dc"]),
        ("a.c", "a = -b -c;", ["a = -b -c"]),
    ],
)
def test_each_flag_of_a_list_is_a_statement_under_its_head(name, text, expected):
    head, *items = flags.split_lists(parsed(name, text), language_of(name))
    assert [spelled(line.tokens) for line in (head, *items)] == expected
    assert [(line.blocks, head.opens.kind) for line in items] == [((head.opens,), "key")] * len(items)


@pytest.mark.parametrize(
    ("name", "text", "is_log"),
    [
        *(("a.cpp", text, True) for text in ('std::cout << a << "b"', "Serial.println(a)", 'fprintf(stderr, "a")')),
        *(("a.cpp", text, True) for text in ("printf(a | b)", "modem_log.print(a)", 'log.a("b")', 'a.log("b")')),
        *(("a.cpp", text, True) for text in ('log(set, "a")', 'cout << set << "a"', 'fprintf(&a, stderr, "b")')),
        *(("a.cpp", text, False) for text in ('modem.print("a")', 'a.log.b("c")', 'log = "a"', 'log_power("a")')),
        *(("a.cpp", text, False) for text in ('f("a")', 'a = log("b")', '(log)("a")', 'printf("AT+A")', "echo")),
        ("a.cpp", 'log_region("a")', True),
        ("a.cmake", 'message("a")', True),
        ("a.sh", 'echo "$(a)"', False),
        ("a.mk", "@echo a", True),
        ("a.mk", "@iw echo a", False),
        ("a.sh", "echo ATX", True),
    ],
)
def test_a_log_goes_to_people_and_not_to_a_module(name, text, is_log):
    assert logs.is_log(last(name, text).tokens, POWER) is is_log


def test_a_log_has_an_effect_if_it_stops_or_sets():
    cases = dict.fromkeys(['assert a, "b"', 'log("a", set_b(1))', 'log("a", check(b))', "log(panic!())"], True)
    cases |= dict.fromkeys(['log("a", get_b())', 'log("a", set)', 'log("set"())', 'log("a", b == 1)'], False)
    assert {text: logs.has_effect(last("a.c", text).tokens, POWER) for text in cases} == cases


def test_each_run_of_strings_in_a_log_is_masked_once():
    cases = {'log("a" "b", c, "d")': 'log ( "..." , c , "..." )', 'f("a")': 'f ( "a" )'}
    masked = {text: logs.without_message(last("a.c", text).tokens, POWER) for text in cases}
    assert {text: " ".join(token.text for token in tokens) for text, tokens in masked.items()} == cases


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("a.c", "if (a) if (b) if (c) x();", "b c"),
        ("a.c", "if (a && b && c) x();", "a b c"),
        ("a.c", "if (a && b && c && d) x();", ""),
        ("a.c", "if (a) y(); else x();", "a"),
        ("a.c", "if (b->a) x();", "a"),
        ("a.c", "if (b::a) x();", "a"),
        ("a.c", "if (b[a]) x();", "a"),
        ("a.c", "while (a) x();", ""),
        ("a.c", "if (err || a) x();", "a"),
        ("a.c", "x(b, a ? c : d);", "a"),
        ("a.c", "x((a) ? c : d);", "a"),
        ("a.c", "switch (a) { case 1: x(); }", "a"),
        ("a.c", "switch (m.a) { case 1: x(); }", ""),
        *(("a.c", f"if (m.a {test}) x();", "") for test in ("== AB", "!= AB")),
        *(("a.c", f"if (m.a {test}) x();", "a") for test in ("> AB", "== 1", '== "AB"')),
        ("a.c", "if (a == AB) x();", "a"),
        ("a.py", "x(b if a else c)", "a"),
        ("a.py", "x([b for b in c if a])", ""),
        ("a.py", "if a:\n y()\nelif b:\n x()", "b"),
    ],
)
def test_the_flags_that_decide_a_statement(name, text, expected):
    statement = last(name, f"void f() {{ {text} }}" if name == "a.c" else text)
    assert {flag.name for flag in guards.flags_of(statement, POWER)} == set(expected.split())
