"""How each statement that a reference reads is described for the record."""

import pickle

import pytest
from support import MANIFEST, simple

import pytest_rfmpe

REGIONS = "#ifdef US\n#define B 22\n#else\n#define B 14\n#endif\n"
SET = r"set\(\s*(?P<value>\w+)"

# A file, what the reference needs besides, and each statement's context, text and numbers.
WORDINGS = [
    (
        "a.h",
        "#ifndef G\n#define G\n#undef P\n#define P (9 + 1)\n#endif\n",
        {},
        [((), "#undef P", []), ((), "#define P …", [10])],
    ),
    (
        "a.h",
        "#if R==0x10\n#else\n#define P ((uint8_t)(int)9)\n#endif",
        {},
        [(("#if R == 16 / #else",), "#define P (uint8_t)(int) …", [9])],
    ),
    ("a.h", "#define B 3\n#define P (B) - 1", {}, [((), "#define P …", [2])]),
    ("a.h", "#define P (int8_t)-1", {}, [((), "#define P (int8_t) …", [-1])]),
    (
        "a.h",
        REGIONS + "#define P B * 0",
        {},
        [(("via #ifdef US, #define B …", "via #ifdef US / #else, #define B …"), "#define P …", [0, 0])],
    ),
    (
        "a.h",
        "#if A\n#define B 3\n#endif\n#define P {1, B}",
        {},
        [(("[1] via #if A, #define B …",), "#define P {…}", [1, 3])],
    ),
    ("a.h", "#if A\n#define B 3\n#define P B\n#endif", {}, [(("#if A",), "#define P …", [3])]),
    ("a.c", "static int a = 1, P = 2, c = 3;", {}, [((), "static int P = …", [2])]),
    ("a.c", "int P = 2, c = 3;", {}, [((), "int P = …", [2])]),
    ("a.c", "int P[2][2] = {{1, 2}, {3}};", {}, [((), "int P[2][2] = {{…, …}, {…}}", [1, 2, 3, 0])]),
    ("a.c", "int P[] = {[0x2] = 1,\n#if X\n3,\n#endif\n};", {}, [((), "int P[] = {[2] = …, [#if X] …}", [1, 3])]),
    (
        "a.c",
        "void f(int P = 3) { if (x) g(); else switch (r) { case A: case B: c.P = 5; } }",
        {},
        [
            ((), "void f(int P = …)", [3]),
            (("void f(int P = …)", "if (x) / else", "switch (r)", "case A / case B"), "c.P = …", [5]),
        ],
    ),
    (
        "a.c",
        "void f() {\n#if A\nP = 1;\n#define P 2\n#endif\n}",
        {},
        [(("void f()", "#if A"), "P = …", [1]), (("#if A",), "#define P …", [2])],
    ),
    ("a.c", "enum level {A = 3, P};", {}, [(("enum level",), "P = …", [4])]),
    ("a.c", "#define INIT {.Q = 1, .P = 9}", {}, [(("#define INIT",), ".P = …", [9])]),
    (
        "a.c",
        'T t[] = {{.name = "US", .ch = 3, .l = {.P = 22}}, {.ch = 4,\n#if A\n.P = 14\n#endif\n}, [EU] = {.P = 1}};',
        {},
        [
            (("T t[] =", '{.name = "US"}', ".l ="), ".P = …", [22]),
            (("T t[] =", "[1]", "#if A"), ".P = …", [14]),
            (("T t[] =", "[EU] ="), ".P = …", [1]),
        ],
    ),
    (
        "Makefile",
        "L ?= 3\nL = 4\nifeq ($(A),b)\noverride F += -Os -DQ=1 -DP=$(L)\nendif",
        {"form": "c"},
        [
            (("ifeq ($(A), b)", "override F +=", "via L ?= …", "via L = …"), "-D P=…", [3, 4]),
        ],
    ),
    (
        "Makefile",
        "F += $(if $(X),-DP=22,-DP=14) -UP\nall:\n\tcc -Os -DQ=1 -D P=1 x.c",
        {"form": "c"},
        [
            (("F +=", "$(if $(X),"), "-D P=…", [22]),
            (("F +=", "$(if $(X),,"), "-D P=…", [14]),
            (("F +=",), "-U P", []),
            (("all :", "cc"), "-D P=…", [1]),
        ],
    ),
    ("Makefile", "F = -DP=1\nundefine F", {"form": "c"}, [(("F =",), "-D P=…", [1]), ((), "undefine F", [])]),
    (
        "CMakeLists.txt",
        "IF(A)\nTARGET_COMPILE_DEFINITIONS(app PUBLIC Q=1 PRIVATE P=3)\nendif()\nremove_definitions(-DP=3)",
        {"form": "c"},
        [
            (("if (A)", "target_compile_definitions(app PRIVATE"), "P=…", [3]),
            (("remove_definitions(",), "-D P=3", []),
        ],
    ),
    ("b.sh", 'if [ $R = us ]; then\n cc "-DP=22"\nfi', {"form": "c"}, [(("if [$R = us]", "cc"), "-D P=…", [22])]),
    (
        "platformio.ini",
        "[env]\nbuild_flags=-DP=22\n[env:a]\nbuild_unflags=-DP=22\nbuild_flags=${env.build_flags} -DP=14",
        {},
        [
            (("[env]", "build_flags"), "-D P=…", [22]),
            (("[env:a]", "build_unflags"), "-D P=22", []),
            (("[env:a]", "build_flags"), "-D P=…", [14]),
        ],
    ),
    (
        "platformio.ini",
        "[a]\nf=-DP=1\n[b]\nf=-DP=2\n[env:e]\nbuild_flags=${b.f} ${a.f}",
        {"within": "env:e"},
        [
            (("[env:e]", "build_flags"), "-D P=…", [2]),
            (("[env:e]", "build_flags"), "-D P=…", [1]),
        ],
    ),
    (
        "a.dts",
        "/ { r: radio { P = /bits/ 8 <1 2>; }; };\n#if A\n&r { /delete-property/ P; P = [0a]; };\n#endif",
        {},
        [
            (("/radio",), "P = /bits/ 8 <…>", [1, 2]),
            (("#if A", "/radio"), "/delete-property/ P", []),
            (("#if A", "/radio"), "P = […]", [10]),
        ],
    ),
    (
        "a.dts",
        "#if A\n#define B 1\n#endif\n&r { P = <B\n#if X\n2\n#endif\n>; };",
        {},
        [(("&r", "via #if A, #define B …"), "P = <… [#if X] …>", [1, 2])],
    ),
    (
        "a.conf",
        "[s]\nP='3,4' # c\nconfig wifi 'r0'\n  option  P '20'\n",
        {},
        [(("[s]",), "P = …", [3, 4]), (("[r0]",), "option P …", [20])],
    ),
    (
        "a.mk",
        "ifdef A\nexport P?=3\nendif\nundefine P",
        {"form": "keyvalue"},
        [(("ifdef A",), "export P ?= …", [3]), ((), "P is not set", [])],
    ),
    (
        "prj.conf",
        "CONFIG_BT_CTLR_TX_PWR_PLUS_8=y",
        {"key": "CONFIG_BT_CTLR_TX_PWR_*"},
        [((), "CONFIG_BT_CTLR_TX_PWR_… = y", [8])],
    ),
    ("a.csv", "ch,remark,P,n\n06,X  y,3,4", {}, [(("{ch: 6, remark: x y}",), "p: …", [3])]),
    (
        "a.json",
        '{"r": [{"n": "US", "c": 1, "in": ["a"], "P": [1, 2]}, {"P": 3}]}',
        {"key": "r.*.P"},
        [
            (("r", "{in: [a], n: US}"), "P: […]", [1, 2]),
            (("r", "[1]"), "P: …", [3]),
        ],
    ),
    (
        "a.c",
        "void f() { if (set(3)) set( 0x4, 0x10); }",
        {"key": SET, "form": "regex"},
        [
            (("void f()",), "if (set(…))", [3]),
            (("void f()", "if (set(…))"), "set(…, 16)", [4]),
        ],
    ),
    (
        "a.dat",
        "[s]\nCh1  19 17 # c",
        {"key": r"^Ch1(?: +(?P<value>\d+))+", "form": "regex"},
        [(("[s]",), "Ch1 … …", [19, 17])],
    ),
]


def described(probe, file, text, **options):
    statements = probe.matches({file: text}, **options).statements
    return [(wording.context, wording.text, [r.value for r in readings]) for _, wording, _, readings in statements]


@pytest.mark.parametrize(("file", "text", "options", "expected"), WORDINGS)
def test_a_statement_is_known_by_its_context_and_masked_text(probe, file, text, options, expected):
    assert described(probe, file, text, **options) == expected


@pytest.mark.parametrize(
    ("file", "before", "after"),
    [
        ("a.h", "#if A>0x10\n#define P 17\n#endif", "\n#  if A > 16u // c\n#define P /* c */ \\\n (0x11)\n#endif"),
        ("a.c", "void f(void){if(a)c.P=17;}", "void\nf( void )\n{\n  other();\n  if (a) {\n c . P = 17; }\n}"),
        ("a.c", "int P[] = {1, 2};", "int P[] = {\n1,\n2,\n};"),
        ("a.h", "#ifndef A_H\n#define A_H\n#define P 1\n#endif", "#pragma once\n#define P 1"),
        ("platformio.ini", "[env:a]\nbuild_flags=-DP=1", "[env:a]\nbuild_flags =\n  -D Q=2\n  '-D P=0x1' ; c"),
        ("a.dts", "&r{P=<1 2>;};", "&r {\n  P = <1>,\n <0x2>;\n};"),
    ],
)
def test_a_change_of_form_changes_nothing(probe, file, before, after):
    assert described(probe, file, before) == described(probe, file, after) != []


def test_only_an_element_with_text_is_named(probe):
    json = probe.matches({"a.json": '[{"n": "US", "P": 1}, {"n": 2, "P": 2}]'}, "*.P").statements
    assert [(key, wording.is_named) for key, wording, _, _ in json] == [("*.P", True), ("1.P", False)]
    c = probe.matches({"a.c": "T t[] = {{US, .P = 1}, {2, .P = N}, [3] = {.P = 1}};\nenum {N};"}).statements
    assert [statement.wording.is_named for statement in c] == [True, False, True]


def test_a_reference_holds_its_statements_in_the_order_of_its_files(bench):
    bench.write("b.h", "int q;\nconst int  P[] = {40,\n 0x20};\n")
    bench.write("a.h", "#undef P\n#define P 8\n")
    reference = "{file: [b.h, a.h], key: P, unit: 0.25 dBm, offset: 1 dB}"
    bench.write(MANIFEST, simple(f"{{power: {reference}, tolerance: 1 dB}}"))
    assignments = pytest_rfmpe.load(MANIFEST).combinations[0].emissions[0].power.firmware.assignments
    assert [(one.key, one.shown, str(one.at)) for one in assignments] == [
        ("P", "const int P[] = {40, 0x20}", "b.h:2"),
        ("P", "#undef P", "a.h:1"),
        ("P", "#define P 8", "a.h:2"),
    ]
    levels = [[(level.reading.value, level.amount) for level in one.levels] for one in assignments]
    assert levels == [[(40, 11), (32, 9)], [], [(8, 3)]]
    assert pickle.loads(pickle.dumps(assignments)) == assignments


@pytest.mark.parametrize(
    ("file", "text", "form", "shown"),
    [
        ("Makefile", "L = 1\nF = -g -DP=$(L) # c", "c", "-D P=$(L)"),
        ("a.h", "#  define P ( 1 ) // c", "c", "#define P ( 1 )"),
        ("a.dts", "&r { P = <1  0x2>; };", None, "P = <1 0x2>"),
        ("a.conf", "P = '0x3' # c", None, "P = '0x3'"),
        ("a.csv", "m;P\na;1,5", None, "p: 1,5"),
        ("a.json", '{"P": [1, 2.5]}', None, "P: [1, 2.5]"),
    ],
)
def test_a_statement_is_shown_with_its_value(probe, file, text, form, shown):
    assert [statement.wording.shown for statement in probe.matches({file: text}, form=form).statements] == [shown]


def test_a_hash_starts_no_directive_outside_c(probe):
    statements = probe.matches({"a.rs": "#[cfg(us)]\nfn f() { set(1); }"}, SET, "regex").statements
    assert [statement.wording.context for statement in statements] == [("#[cfg(us)] fn f()",)]
