"""The format `regex`: what is code, and what is a whole value."""

import pytest

SET = r"set\(\s*(?P<value>-?\d+)"
P = r"p ?= ?(?P<value>\d+)"


@pytest.mark.parametrize(
    ("file", "text", "key", "numbers"),
    [
        ("a.h", "#define P 22 // #define P 30", r"#define P (?P<value>\d+)$", [22]),
        ("a.conf", "#define P 22\n/*\n#define P 30\n*/", r"#define P (?P<value>\d+)", [22]),
        ("a.c", "/* a\nset(30);\n*/ set(1); /* set(30) */ set(2);\n;set(3);", SET, [1, 2, 3]),
        ("a.c", "#if 0\nset(30);\n#else\nset(1);\n#endif\n#if A\nset(2);\n#endif", SET, [1, 2]),
        ("a.dts", "#if 0\np = 30;\n#endif\np = 1; // p = 30", P, [1]),
        ("a.py", "'''\nset(30)\n'''\nset(1)  # set(30)\nx = 8 // set(2)", SET, [1, 2]),
        ("a.rs", "/* /* */ set(30) */\n#[cfg(a)] set(1); // set(30)", SET, [1]),
        ("a.yaml", "a: 'x # y' p=1 # p=30", P, [1]),
        ("a.ini", "p=1 ; p=30\n//p=30\n  #p=30", P, [1]),
        ("a.json", "p=1 // p=30\n' p=2", P, [1, 2]),
        ("a.xml", "<!--\np=30\n-->\np=1 # p=30\n;p=30", P, [1]),
        # A comment may pick a line.
        ("a.c", "set(1); // US\nset(30); // EU\n// set(30); // US", SET + ".*US", [1]),
        ("a.c", "p = 1; p = 2, // US", P + "(?:;|, // US)", [1, 2]),
        ("a.c", "set(1); /* or 30 */", r"(?P<value>\d+)", [1]),
        ("a.c", "/*\nset(30);\n*/", SET, []),
    ],
)
def test_no_value_comes_from_a_comment_or_from_dead_code(probe, file, text, key, numbers):
    assert probe({file: text}, key, "regex") == numbers


@pytest.mark.parametrize(
    ("file", "text", "key"),
    [
        *(("a.c", f"set(21{rest});", SET) for rest in (" *4", "* 4", " - -4", " /* c */ | 64", "\n << 2", " ? 84 : 8")),
        ("a.c", "set(21 * 4);", SET + r".*\)"),
        ("a.c", "set(21 * 2 + 42);", SET + r" \* 2"),
        ("a.c", "#define P (21) * 4", r"P \((?P<value>\d+)\)"),
        *(("a.c", f"set({start}21);", r"(?P<value>21)") for start in ("4 * ", "N -\n", "f(x) + (", "~", "a ? 84 : ")),
        ("a.py", "set(4 * 21)", r"(?P<value>\d+)\)"),
        ("a.rs", "set(21\n * 4)", SET),
        *(("a.txt", f"p=21{rest}", P) for rest in (" *4", "+4", " + 4", "<< 2")),
    ],
)
def test_a_part_of_an_expression_is_an_error(probe, file, text, key):
    assert "the pattern takes only '21' of" in probe({file: text}, key, "regex")


@pytest.mark.parametrize(
    ("file", "text", "key"),
    [
        ("a.c", "set(21 * 4);", SET + r" \* 4"),
        ("a.c", "set(4 * 21);", r"4 [*] (?P<value>\d+)"),
        ("a.c", "set(us ? 21 : 8);", r"\? (?P<value>\d+) :"),
        ("a.c", "if (set(21) && a || b) c++;", SET),
        ("a.c", "ok = set(21) | other();", SET),
        ("a.c", "case A: p = 21;", r"(?P<value>\d+)"),
        ("a.go", "p = 21\n*q = 4", P),
        ("a.py", "x = a *\n21", r"(?P<value>\d+)"),
        *(("a.txt", f"p=21{rest}", P) for rest in (" -3", " +3", "/14", "\n* 4")),
        ("a.txt", "3 - 21", r"(?P<value>\d+)$"),
    ],
)
def test_an_operator_that_the_pattern_states_or_that_is_no_part_of_the_value(probe, file, text, key):
    assert probe({file: text}, key, "regex") == [21]


def test_the_error_shows_the_expression_and_what_reads_it(probe):
    assert probe({"a.c": "\nset(21 *4);"}, SET, "regex") == (
        "a.c:2: the pattern takes only '21' of '21 *4);'; write one number, or read it with 'call' or the format c"
    )
    assert probe({"a.py": "set(4 * 21)"}, "(?P<value>21)", "regex").endswith("of '4 * 21)'; write one number")


def test_a_top_level_key_of_yaml_is_a_section(probe):
    files = {"a.yaml": "wifi:\n  a:\n    p=1\n# b:\n  p=2\n'cc1101':\n- p=3"}
    assert (probe(files, P, "regex", "wifi"), probe(files, P, "regex", "cc1101")) == ([1, 2], [3])


def test_a_known_constant_is_a_value_and_an_unknown_one_an_error(probe):
    files, key = {"a.h": "int p INIT(WIFI_POWER_19_5dBm);"}, r"p INIT\((?P<value>\w+)"
    assert probe(files, key, "regex") == [19.5 * 4]
    assert probe.literals(files, key, "regex") == ["WIFI_POWER_19_5dBm"]
    assert "a.h:1" in probe({"a.h": "int p INIT(WIFI_POWER_19_6dBm);"}, key, "regex")
