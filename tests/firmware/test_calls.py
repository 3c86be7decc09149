"""A reference's `call`: an argument of every call of a function."""

import pytest
from support import MANIFEST, simple

ESP = "esp_wifi_set_max_tx_power"


def calls(probe, text, key="set", argument=1):
    return probe({"a.cpp": text}, key, argument=argument)


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("#define Q 4\nvoid f() { CHECK(set(13 *\n Q)); if (set((int8_t)0xF8)) r->set(3, 30); }", [52, -8, 3]),
        ("int set(int level);\nvoid set(level_t);\nvoid R::set(level_t) { }\nvoid f() { set(1); }", [1]),
        ("T *set(const T *t);\nclass R { void set(); using B::set; void f() { set(1); } };", [1]),
        ("#if A\nvoid set(level_t);\n#endif\nvoid f() { extern void set(int n); set(1); }", [1]),
        ("enum {L = 9};\nvoid f() { LOCK set(L); }", [9]),
        ("enum {L = 9};\nSTATIC_CHECK(a > set(L));\nif (x) LOCK set(L);", [9, 9]),
        ("#define UP LOCK set(2)\n#define ON(r) r.set(3)", [2, 3]),
        ("void f() { set(\n#if A\n1\n#else\n2\n#endif\n); }", [1, 2]),
        ('void f() { /* set(30); */ reset(30); puts("set(30)"); set(WIFI_POWER_8_5dBm); }', [34]),
        ("enum {WIFI_POWER_2dBm = 9};\nvoid f() { set(WIFI_POWER_2dBm); set(WIFI_POWER_MINUS_1dBm); }", [9, -4]),
        ("#if 0\nvoid f() { set(1); set(); set(x); }\n#endif", [1, "gap 2"]),
        ("void f() { get(1); }", []),
    ],
)
def test_the_argument_of_every_call_is_evaluated(probe, text, numbers):
    assert calls(probe, text) == numbers


@pytest.mark.parametrize(
    ("line", "says"),
    [
        ("void g(int saved) { set(saved); }", "set is 'saved', not a number"),
        ("void g() { set(sizeof x); }", "not a number"),
        ("void g() { set(a and b); }", "not a number"),
        ("void g() { set(); }", "this call of set has 0 arguments"),
        ("void g() { later(&set); }", "cannot be evaluated"),
        ("#define SET set", "cannot be evaluated"),
        ("#define SET(L) set(L)\nenum {L};", "cannot be evaluated"),
        ("void g() { set(\n#if A\n1,\n#endif\n2); }", "cannot be evaluated"),
        ("void g() { set(1", "cannot be evaluated"),
    ],
)
def test_any_other_use_of_the_function_is_an_error_at_its_line(probe, line, says):
    error = calls(probe, f"void f() {{ set(1); }}\n{line}")
    assert error.startswith("a.cpp:2: ") and says in error


def test_a_later_argument(probe):
    assert calls(probe, "void f() { set(g(1, 2), 17, 3); }", argument=2) == [17]
    assert "has 1 argument, so argument 2" in calls(probe, "void f() { set(17); }", argument=2)


@pytest.mark.parametrize(
    ("key", "numbers"),
    [("set", [1, 2, 3, 4]), ("a.set", [1]), ("x.b->set", [2]), ("C::set", [3]), ("s*", [1, 2, 3, 4])],
)
def test_an_object_or_class_narrows_the_calls(probe, key, numbers):
    assert calls(probe, "void f() { a.set(1); x.b->set(2); C::set(3); set(4); }", key) == numbers


def test_a_flag_gives_the_argument_and_may_not_rename_the_function(probe):
    files = {"platformio.ini": "[env:a]\nbuild_flags = -DL=9", "a.cpp": "void f() { set(L); }"}
    assert probe(files, "set", within="env:a", argument=1) == [9]
    files["platformio.ini"] += " -Dset=other"
    assert probe(files, "set", within="env:a", argument=1).startswith("platformio.ini:2: ")


@pytest.mark.parametrize("function", [ESP, f"::{ESP}", "WiFi.setTxPower"])
@pytest.mark.parametrize(("number", "is_taken"), [(7, False), (8, True), (84, True), (85, False)])
def test_esp_idf_takes_only_8_to_84(probe, function, number, is_taken):
    result = calls(probe, f"void f() {{ {function}({number}); }}", function.lstrip(":").rpartition(".")[2])
    assert result == [number] if is_taken else "takes 8 to 84" in result and "leaves full power" in result


def test_the_range_is_that_of_the_first_argument_of_that_sdk(probe):
    assert calls(probe, "void f() { LoRa.setTxPower(2); }", "setTxPower") == [2]
    assert calls(probe, f"void f() {{ {ESP}(8, 2); }}", ESP, 2) == [2]


def test_a_misspelt_function_is_no_absence(probe):
    assert "but here is 'setTxPower'" in calls(probe, "void f() { r.setTxPower(2); }", "r.set_tx_power")


def test_a_call_is_known_by_its_function_and_other_arguments(probe):
    (call,) = probe.matches({"a.c": "void up() { if (us) CHECK(set(PORT, 4*13)); }"}, "set", argument=2).statements
    assert call.wording[:3] == (("void up()", "if (us)"), "CHECK(set(PORT, …))", "CHECK(set(PORT, 4*13))")


def write(bench, reference):
    bench.write("a.c", "void f() { set(3, 52); }\n")
    bench.write(
        MANIFEST,
        simple(f"{{power: {{file: a.c, {reference}, unit: 0.25 dBm}}, tolerance: 0 dB}}", top="certified: r.yaml"),
    )


def test_a_record_holds_which_argument_is_read(bench):
    write(bench, "call: set, argument: 2")
    assert bench.rfmpe("lock", MANIFEST).status == 0
    assert [result.power_dbm for result in bench.results().values() if result.kind == "exposure"] == [13]
    bench.edit("a.c", "52", "4 * 12")
    assert bench.rfmpe("check").status == 0
    write(bench, "call: set")
    done = bench.rfmpe("check")
    assert done.status == 1 and "'argument'" in done.out


@pytest.mark.parametrize(
    ("reference", "says"),
    [
        ("call: set, key: P", "reads a 'key' or a 'call'"),
        ("key: P, argument: 2", "'argument' is that of a 'call'"),
        ("call: set, argument: 0", "'0' is not the number of an argument"),
        ("call: set, argument: second", "'second' is not the number of an argument"),
        ("call: set, format: regex", "'call' reads C and C++, not the format regex"),
        ("call: sett", "'sett' matches nothing in a.c"),
    ],
)
def test_a_mistaken_reference(bench, reference, says):
    write(bench, reference)
    done = bench.rfmpe("check")
    assert done.status == 2 and says in done.out + done.err
