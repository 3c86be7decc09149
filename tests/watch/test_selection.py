"""Which statements of a file are watched. In the examples, `»` starts each line on which a watched one starts."""

import pytest

from pytest_rfmpe.syntax.languages import language_of
from pytest_rfmpe.syntax.parsers import PARSERS
from pytest_rfmpe.syntax.tokens import spelled
from pytest_rfmpe.watch.links import Link
from pytest_rfmpe.watch.names import edition_of
from pytest_rfmpe.watch.relevance import Relevance
from pytest_rfmpe.watch.selection import Selection
from pytest_rfmpe.watch.source import Source


def source_of(name, text, edition=2):
    language = language_of(name)
    statements = PARSERS[language](text.replace("»", ""), name)
    return Source(statements, language, name, edition_of(edition)), edition_of(edition).scorers["power"]


def check(name, text, edition=2, incoming=(), **options):
    selection = Selection(*source_of(name, text, edition), **options)
    lines = {statement.tokens[0].line for statement in selection.watched([Link("power", *link) for link in incoming])}
    plain = text.replace("»", "").split("\n")
    assert "\n".join("»" * (number in lines) + line for number, line in enumerate(plain, 1)) == text


def in_function(body):
    return f"void f() {{\n{body}\n}}"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.c", "int tx_power;\nint set_tx_power(int a);\n»int max_tx_power = 1;"),
        ("a.c", in_function('log("tx_power");\nlog("a", tx_power);\n»log("a", set_tx_power(1));')),
        ("a.c", '»void set_tx_power() {\n»a = 1;\nlog("a");\n}\nvoid g() {\nb = 1;\n}'),
        ("a.c", in_function("»if (tx_power > 1) {\n»a();\n}\nb();")),
        ("a.c", "»int power = 20;\nint bind_power = 6;\n»int m_power = 6;\nint power = a;"),
        ("a.c", "int lora;\n»int bind_power = 6;"),
        ("a.c", "int max_power = battery;"),
        ("a.c", "int lora;\n»int max_power = battery;"),
        ("a.ini", "a = lora\nmax_power = battery"),
        ("solar/a.c", "int max_power = a;"),
        ("solar/a.c", "int lora;\n»int max_power = a;"),
        ("solar/b/a.c", "»int max_power = a;"),
        ("radio/a.c", "»int power = a;"),
        ("a.cpp", "int lora;\nnamespace solar {\n»int max_power = a;\n}"),
        ("a.c", "int lora;\n#if SOLAR\n»int max_power = a;\n#endif"),
        ("a.c", "int lora;\nvoid solar() {\nmax_power = a;\n}"),
        ("a.c", "int a_dbm = rssi;\n»int b_dbm = a;\n»int tx_power = rssi;"),
        ("a.c", "»int eirp = rssi;"),
        ("a.c", "void rssi() {\na_dbm = b;\n}"),
        *(("a.c", f"»int a_dbm = rssi + {word};") for word in ("set", "tx", "level")),
        ("a.c", in_function("»radio.begin(1, 2, 3, 4, 5);\nradio.begin(1, 2, 3, 4);")),
        ("a.c", "»#define LORA_REGION 1"),
        ("a.c", "#undef LORA_REGION"),
        ("a.c", in_function("lora_region = 1;")),
        ("a.c", "»int lora_regions[] = {\n»{1},\n»{2}\n};"),
        ("Kconfig", "»config LORA_REGION\n» default 1\nconfig B\n default 2"),
    ],
)
def test_a_name_counts_by_what_stands_around_it(name, text):
    check(name, text)


@pytest.mark.parametrize(
    ("name", "edition", "text", "expected"),
    [
        ("a.c", 2, 'f("1 dBm", dBm)', 'f ( "1 " , dBm )'),
        ("a.c", 2, 'f("Tx Level")', "f ( )"),
        ("a.c", 1, 'f("Tx Level")', 'f ( "Tx Level" )'),
        ("a.txt", 2, 'f("Tx Level")', 'f("Tx Level")'),
        ("a.c", 2, "charger.power", "charger"),
        *(("a.c", 2, text, text) for text in ("charger.tx_power", "lora_charger.power", "a->power")),
        ("a.yaml", 2, "a: b/c", "a:"),
        ("a.txt", 2, "a: b/c", "a: b/c"),
        ("a.txt", 2, "a " + "b1" * 20, "a"),
        ("a.txt", 2, "tx power", "tx_power"),
        ("a.c", 2, "power.sleep", "sleep"),
    ],
)
def test_units_labels_paths_and_foreign_members_tell_nothing(name, edition, text, expected):
    source, scorer = source_of(name, text, edition)
    assert Relevance(source, scorer).telling_text(source.statements[0].tokens).strip() == expected


def test_names_and_references_count_without_the_vocabulary():
    text = '»int knob_a = 1;\nint tx_power = 2;\n»int b = 3;\n»void knob_b() {\n»c();\n}\nvoid g() {\nlog("knob_c");\n}'
    check("a.c", text, names=["knob_*"], read=[2], by_words=False)
    check("a.c", "void set_tx_power() {\na();\n}", by_words=False)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.json", '{"a": [{\n»"Name": "tx_power",\n»"value": 7\n}, {\n"name": "b",\n"value": 8\n}]}'),
        ("a.json", '{"a": [{\n»"b": "tx_power",\n"value": 7\n}]}'),
        ("a.json", '{\n»"reg": "tx_power",\n"value": 7\n}'),
        ("a.yaml", "a:\n b:\n»  'name': tx_power\n»  value: 7"),
        ("a.c", "T a = {\n».reg = TX_POWER,\n».value = 7\n};"),
        ("a.c", "int a[] = {\n»TX_POWER,\n»{7}\n};"),
        ("a.py", 'a = {\n»"reg": TX_POWER,\n»"value": 7,\n}'),
        ("a.py", "a = {\n»'reg': TX_POWER,\n»'value': 7,\n}"),
        ("a.c", "int a[] = {\n»tx_power,\n{7}\n};"),
        ("a.c", "enum a {\n»TX_POWER,\nB\n};"),
        ("a.c", in_function("»name = tx_power;\nvalue = 7;")),
    ],
)
def test_a_record_that_names_a_power_is_watched_whole(name, text):
    check(name, text)


@pytest.mark.parametrize(
    "body",
    [
        *(f"while (a) {{\nif (b)\n»{word};\nc();\n»set_tx_power(1);\n}}" for word in ("return", "break", "continue")),
        "if (b)\n»goto end;\n»set_tx_power(1);",
        "if (b)\nreturn 1;\nc();\n»set_tx_power(1);",
        "if (err)\nreturn;\nc();\n»set_tx_power(1);",
        "if (err)\n»return;\n»set_tx_power(1);",
        "»return 1;\nc();\n»set_tx_power(1);",
        "#if B\n»return;\n#endif\nc();\n»set_tx_power(1);",
        "while (b) {\nbreak;\n}\n»set_tx_power(1);",
        "»set_tx_power(1);\nif (b)\nreturn;",
        "»set_tx_power(1);\nif (b)\n»return;\n»set_tx_power(2);",
    ],
)
def test_an_exit_is_watched_if_it_can_skip_a_setter(body):
    check("a.c", in_function(body))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.c", "struct r { int tx_power; };\nstruct s { int b; };\n»struct r c = {1};\nstruct s d = {1};"),
        ("a.c", "struct r { int tx_power; };\nr c[] = {\n»{1},\n{0},\n{},\n»{1, 0}\n};"),
        ("a.cpp", "class r { int tx_power; };\nr c = {1};\nstruct s { int b; };"),
        ("a.go", "type r struct {\n»txPower int\n}\n»var c = r{1}\ntype s = [len(b{1})]int"),
    ],
)
def test_rows_give_a_power_by_position(name, text):
    check(name, text)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.c", "»#define A 1\n»#define B A\n#define C 1\n»int tx_power = B;"),
        ("a.c", "»int a[] = {\n»{1},\n»{2}\n};\nint b = 1;\n»int tx_power = a[0];"),
        ("a.c", "enum e {\nA,\n»B = 4,\n»C,\n»D,\nE\n};\n»int tx_power = D;"),
        ("a.c", "enum e {\n»A,\n»B\n};\n»int tx_power = B;"),
        ("a.c", "enum e {\nA,\n»B = 2\n};\n»void set_tx_power() {\n»g(A, B);\n}"),
        ("a.c", "int a() {\n»return 5;\n}\nint b(int c) {\nreturn 5;\n}\n»int tx_power = a() + b(1);"),
        ("a.c", "int a = 1;\nvoid g() {\na = 2;\n}\n»int tx_power = a;"),
        *(("a.cpp", f"»{start} a = g();\n»int tx_power = a;") for start in ("const int", "static constexpr int")),
        ("a.c", "»#define a g()\n»int tx_power = a;"),
        ("a.c", "int a = g();\n»int B = g();\n»int tx_power = a + B;"),
        ("a.c", in_function("a[0] = 1;\n»set_tx_power(a);")),
        ("a.c", in_function("»a = 1;\n»b = 1;\n»gain = 1;\n»set_tx_power(a, b, gain);")),
        ("a.py", "a = 1\n»B = 2\n»def set_tx_power(a, c=B):\n» pass"),
        ("a.c", "enum e {\n»a = g()\n};\n»int tx_power = a;"),
        ("a.c", in_function("a = 1;\nb = 1;\nc = 1;\n»set_tx_power(a, b, c);")),
        ("a.mk", "»a = $(shell b)\nc = 1\n»TX_POWER = $(a)"),
        ("a.c", "»#define A 1\n#define B 1\n#if A\n»int tx_power = 1;\n#endif"),
        ("a.c", "#define A 1\n" + in_function("switch (b) {\ncase A:\n»set_tx_power(1);\n}")),
        ("a.c", "enum e {\nA\n};\n" + in_function("if (b == A)\n»set_tx_power(1);")),
    ],
)
def test_values_are_followed_to_their_definitions(name, text):
    check(name, text)


@pytest.mark.parametrize(
    "text",
    [
        "enum e {\n»A\n};\n»void set_tx_power() {\n»g(A);\n}",
        "enum e {\n»A\n};\n" + in_function("if (b == A)\n»set_tx_power(1);"),
        "»int a_dbm = rssi;",
        "bool far = true;\n" + in_function("if (far)\n»set_tx_power(1);"),
    ],
)
def test_the_first_edition_selects_what_it_always_did(text):
    check("a.c", text, edition=1)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "a.c",
            "void g() {\n»far = true;\n»far = B;\nfar = b;\nb = far;\n}\n" + in_function("if (far)\n»tx_power = 1;"),
        ),
        ("a.c", "void g() {\nfar = 1;\n}\n" + in_function("»bool far = 0;\nif (far)\n»tx_power = 1;")),
        ("a.c", "void g() {\n»far = 1;\n}\n" + in_function("»far = 0;\nif (far)\n»tx_power = 1;")),
        ("a.c", "void g() {\n»b.far = 1;\n}\n" + in_function("if (b.far)\n»tx_power = 1;")),
        ("a.c", "void g() {\nfar = 1;\n}\n»void f(bool far) {\nif (far)\n»tx_power = 1;\n}"),
        ("a.c", "»bool far = 1;\n" + in_function("if (far)\n»return;\n»tx_power = 1;")),
        (
            "a.c",
            "»bool far{1};\nvoid g() {\n»far = B::C;\nfar = b + c + 1;\n}\n" + in_function("if (far)\n»tx_power = 1;"),
        ),
        ("a.py", "def g():\n far = 1\ndef f():\n» far = 0\n if far:\n»  tx_power = 1"),
        ("a.py", "»far = 1\ndef f():\n» far = 0\n if far:\n»  tx_power = 1"),
        ("a.go", "func g() {\nfar := 1\n}\nfunc f() {\n»far := 0\nif far {\n»txPower = 1\n}\n}"),
        ("a.c", "void quiet() {\n»tx_power = 1;\n}\n»bool far = 1;\n" + in_function("if (far)\n»quiet();")),
    ],
)
def test_a_flag_is_watched_where_it_is_given_a_constant(name, text):
    check(name, text)


@pytest.mark.parametrize(
    ("name", "text", "incoming"),
    [
        ("a.h", "»#define A 1\n#define B 1", [("constant", "A")]),
        ("a.conf", "»CONFIG_A=1\nCONFIG_B=1", [("constant", "A")]),
        ("a.c", "»bool far = 1;\n" + in_function("far = 0;"), [("variable", "far")]),
        ("a.c", in_function("»long_range = 0;"), [("variable", "long_range")]),
        ("a.c", in_function("»quiet();\nloud();"), [("function", "quiet")]),
        ("a.sh", "»quiet 1\nloud 1", [("function", "quiet")]),
        ("a.txt", "quiet 1", [("function", "quiet")]),
        ("a.mk", "»A = b.conf\nB = c.conf", [("file", "b.conf")]),
    ],
)
def test_links_from_other_files_are_followed(name, text, incoming):
    check(name, text, incoming=incoming)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *((f"int tx_power = {value};", "constant AB") for value in ("AB", "CONFIG_AB", "CD(AB)", "AB + TX_POWER")),
        *((f"int tx_power = {value};", "") for value in ("A", "AB + CD", "HIGH", '"AB"', "ab")),
        ("#define AB 1\nint tx_power = AB;", ""),
        ("#define AB tx_power", ""),
        ("#if AB\n#define TX_POWER 1\n#endif", "constant AB"),
        (in_function("#ifdef AB\nset_tx_power(1);\n#endif"), "constant AB"),
        (in_function("if (AB) set_tx_power(1);"), "constant AB"),
        (in_function("if (AB) g(); else set_tx_power(1);"), "constant AB"),
        (in_function("if (AB) b = tx_power;"), ""),
        (in_function("if (tx_power > AB) g();"), ""),
        (in_function("if (far == AB) set_tx_power(1);"), "variable far"),
        (in_function("if (b.far) set_tx_power(1);"), ""),
        (in_function("if (b.long_range) set_tx_power(1);"), "variable long_range"),
        (in_function("if (gain) set_tx_power(1);"), ""),
        (in_function("bool far = 1; if (far) set_tx_power(1);"), ""),
        ("void go_quiet() { set_tx_power(1); }", "function go_quiet"),
    ],
)
def test_the_names_that_are_followed_into_other_files(text, expected):
    selection = Selection(*source_of("a.c", text.replace("void f(", "static void f(")))
    selection.watched()
    assert selection.outgoing == ({Link("power", *expected.split())} if expected else set())


FIVE = "{.a = 1, .b = 2, .tx_power = 3, .c = 4, .d = 5}"
FOUR = "{.a = 1, .b = 2, .tx_power = 3, .c = 4}"


@pytest.mark.parametrize(
    ("table", "row", "edition", "options", "expected"),
    [
        ("t", FIVE, 2, {}, "{ .tx_power = 3"),
        ("t", FOUR, 2, {}, FOUR),
        ("t", FIVE, 1, {}, FIVE),
        ("t", FIVE, 2, {"read": [1]}, FIVE),
        ("t", FIVE, 2, {"names": ["b"]}, FIVE),
        ("tx_powers", FIVE, 2, {}, FIVE),
    ],
)
def test_a_long_row_is_trimmed_to_its_members_about_power(table, row, edition, options, expected):
    selection = Selection(*source_of("a.c", f"T {table}[] = {{\n{row},\n}};", edition), **options)
    assert spelled(selection.watched()[-1].tokens) == expected
