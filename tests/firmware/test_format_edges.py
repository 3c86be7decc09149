"""The bounds of each format: what it lists as keys, what it refuses, and what it says then."""

import pytest

from pytest_rfmpe import firmware
from pytest_rfmpe.firmware.reader import Selector
from pytest_rfmpe.firmware.sources import SourceText

TREE = "/ { a: one { p = <1>; /delete-property/ gone; }; two { q = <2>; }; };\n"


@pytest.mark.parametrize(
    ("form", "name", "text", "within", "keys"),
    [
        ("devicetree", "a.dts", TREE, "a", ["p"]),
        ("devicetree", "a.dts", TREE, None, ["p", "q"]),
        ("csv", "a.csv", "a ,,b\n1,2,3\n", None, ["a", "b"]),
        ("json", "a.json", '{"a": [1], "b": [{"c": 2}]}', None, ["a", "b.*.c"]),
        ("json", "a.json", "[1]", None, ["*"]),
        ("json", "a.json", "1", None, []),
        ("keyvalue", "a.conf", "A=1\nunset B\nCONFIG_BT_CTLR_TX_PWR_0=y\n", None, ["A", "CONFIG_BT_CTLR_TX_PWR_*"]),
        ("c", "Makefile", "A = -DP=1\n", None, ["P"]),
    ],
)
def test_the_keys_are_the_names_that_are_set(form, name, text, within, keys):
    assert list(firmware.open_reader(form, [SourceText(name, text)], Selector(within)).keys()) == keys


def test_a_label_that_no_file_defines_may_be_the_path_in_within(probe):
    assert probe({"a.dts": TREE + "&b { c { p = <3>; }; };\n"}, "p", within="/one") == (
        "a.dts:2: '&b' may stand for '/one'; add the file that defines the label to 'file'"
    )


@pytest.mark.parametrize(
    ("value", "cells"),
    [
        ("<0x7fffffff 0x80000000 0xffffffff>", [2**31 - 1, -(2**31), -1]),
        ("/bits/ 8 <255 (-128)>", [255, -128]),
        ("/bits/ 16 <65535>", [65535]),
        ("/bits/ 32 <1>", [1]),
        ("/bits/ 64 <0x80000000 0x8000000000000000>", [2**31, -(2**63)]),
    ],
)
def test_a_cell_holds_its_whole_range(probe, value, cells):
    assert probe({"a.dts": f"/ {{ p = {value}; }};"}, "p") == cells


@pytest.mark.parametrize(("bits", "cell"), [(8, "256"), (8, "(-129)"), (32, "0x100000000")])
def test_a_cell_beyond_its_range_is_an_error(probe, bits, cell):
    error = probe({"a.dts": f"/ {{ p = /bits/ {bits} <{cell}>; }};"}, "p")
    assert error.endswith(f"not a number; it does not fit in {bits} bits, so correct it")


@pytest.mark.parametrize("delimiter", ";\t|")
def test_a_comma_in_every_line_does_not_beat_another_delimiter(probe, delimiter):
    assert probe({"a.csv": f"band, MHz{delimiter}P\n2400{delimiter}17,5\n"}) == [17.5]


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("a,P\nus,1,2\n", "a.csv:2: this row has 3 cells under 2 headings; put quotes around text that has the"),
        ("a,P\neu,1,2\n", "None: no row of a.csv has a = us; correct 'where'"),
        ("", "None: no row of a.csv has a = us; correct 'where'"),
        ("b,P\nus,1\n", "None: there is no column 'a' in a.csv; "),
    ],
)
def test_a_row_that_cannot_be_picked_says_why(probe, text, error):
    assert probe({"a.csv": text}, where=(("a", ("us",)),)).startswith(error)


def test_a_near_spelling_after_a_dot_in_a_name_is_pointed_out(probe):
    assert probe({"a.json": '{"x": {"wifi.TX_POWER": 1}}'}, "tx_power") == (
        "a.json:1: tx_power is missing, but here is 'x.wifi.TX_POWER'; make the key and the file agree"
    )


@pytest.mark.parametrize(("value", "shown"), [("[]", "[...]"), ("{}", "{...}"), ("true", "true"), ("null", "null")])
def test_json_that_is_no_number_is_shown_as_json(probe, value, shown):
    assert probe({"a.json": f'{{"P": {value}}}'}).startswith(f"a.json:1: P is '{shown}', not a number; ")


def test_each_match_of_a_pattern_is_described_once_in_its_own_file(probe):
    statements = probe.matches({"a.txt": "p 1\n", "b.txt": "p 2\n"}, r"p (?P<value>\d+)", "regex").statements
    assert [(statement.at.file, statement.wording.shown) for statement in statements] == [
        ("a.txt", "p 1"),
        ("b.txt", "p 2"),
    ]


@pytest.mark.parametrize("name", ["a.ini", "a.cfg", "a.conf", "boards"])
def test_text_with_a_section_and_no_other_language_is_ini(probe, name):
    assert probe({name: "[a]\nflags = -DP=1\n[b]\nflags = -DP=2\n"}, form="c", within="a") == [1]


def test_a_section_in_another_language_is_not_ini(probe):
    assert probe({"a.sh": "[a]\ncc -DP=1\n"}, form="c", within="a") == (
        "None: 'within' names a section of an ini file, and there is none here; remove it"
    )


@pytest.mark.parametrize("value", [9, 10, 20, 21])
def test_esp_idfs_option_takes_ten_to_twenty(probe, value):
    key = "CONFIG_ESP_PHY_MAX_WIFI_TX_POWER"
    error = (
        f"sdkconfig:1: Kconfig may drop '{key}={value}' and build with the option's default; "
        f"write {key}= and a whole decimal number from 10 to 20, with no spaces and nothing else on the line"
    )
    assert probe({"sdkconfig": f"{key}={value}\n"}, key) == ([value] if value in (10, 20) else error)


@pytest.mark.parametrize("value", [7, 8, 84, 85])
def test_esp_idfs_call_takes_eight_to_eighty_four(probe, value):
    key = "esp_wifi_set_max_tx_power"
    error = (
        f"a.c:1: {key} takes 8 to 84, so with {value} from '{value}' the call fails and leaves full power; "
        "pass a value in that range"
    )
    assert probe({"a.c": f"void f() {{ {key}({value}); }}"}, key, argument=1) == (
        [value] if value in (8, 84) else error
    )


@pytest.mark.parametrize("argument", ["new T", "sizeof x", "not x", "compl x", "co_await x", "a and b", "a or b"])
def test_an_operator_spelt_as_a_word_does_not_make_a_call_a_prototype(probe, argument):
    assert probe({"a.cpp": f"void f() {{ set({argument}, 14); }}"}, "set", argument=2) == [14]


@pytest.mark.parametrize(
    ("name", "text", "key", "shown"),
    [
        ("a.env", 'export P="14" # dBm\n', "P", ['export P="14"']),
        ("a.env", "P='14'\nunset P\n", "P", ["P='14'", "P is not set"]),
        ("a.dts", "/ { p = <14>; /delete-property/ p; };", "p", ["p = <14>", "/delete-property/ p"]),
        ("a.json", '{"P": [1, 2]}', "P", ["P: [1, 2]"]),
        ("a.csv", "band,P\nus,14\n", "P", ["p: 14"]),
        ("a.h", "#define P 14\n#undef P\n", "P", ["#define P 14", "#undef P"]),
    ],
)
def test_a_statement_is_shown_with_its_value(probe, name, text, key, shown):
    assert [statement.wording.shown for statement in probe.matches({name: text}, key).statements] == shown


@pytest.mark.parametrize(
    ("name", "text", "reason"),
    [
        ("a.csv", "band,P\nus, \n", "is blank here"),
        ("a.dts", "/ { a { P = <1>; }; /delete-node/ a; };", "is deleted here"),
        ("a.env", "P=1\nunset P\n", "is undefined here"),
        ("a.h", "#if 0\n#define P 1\n#endif\n", "stands in a branch that no build takes"),
    ],
)
def test_a_setting_that_is_taken_away_says_how(probe, name, text, reason):
    assert [(gap.key, gap.reason) for gap in probe.matches({name: text}).missing] == [("P", reason)]


@pytest.mark.parametrize(
    ("name", "language", "text"), [("a.json", "JSON", '{\n"P": }'), ("a.toml", "TOML", "\nP = =\n")]
)
def test_a_broken_document_is_named_with_its_language_and_line(probe, name, language, text):
    error = probe({name: text})
    assert error.startswith(f"{name}:2: not valid {language}: ")
    assert error.endswith("; correct the file, or state its 'format'")


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.c", "p = 21 * 4;", "'21' of '21 * 4;'; write one number, or read it with 'call' or the format c"),
        ("a.py", "p = 21 * 4", "'21' of '21 * 4'; write one number"),
        ("a.txt", "p = 21.5", "'21' of a longer number; make it take all of it"),
    ],
)
def test_a_pattern_must_take_the_whole_value(probe, name, text, message):
    assert probe({name: text}, r"p = (?P<value>\d+)", "regex") == f"{name}:1: the pattern takes only {message}"


@pytest.mark.parametrize(("name", "goes_on"), [("a.c", True), ("a.rs", True), ("a.py", False)])
def test_an_expression_goes_on_in_the_next_line_only_in_free_form_languages(probe, name, goes_on):
    assert (probe({name: "p = 21\n* 4;\n"}, r"p = (?P<value>\d+)", "regex") != [21]) is goes_on


def test_a_title_with_one_of_wheres_headings_is_not_the_header(probe):
    assert probe({"a.csv": "a,,\na,b,P\nus,x,14\n"}, where=(("a", ("us",)), ("b", ("x",)))) == [14]


def test_an_sdks_constant_is_the_literal_of_its_match(probe):
    files = {"a.c": "int x;\nset(WIFI_POWER_2dBm);\n"}
    assert probe.literals(files, r"set\((?P<value>\w+)", "regex") == ["WIFI_POWER_2dBm"]


def test_a_record_masks_the_level_in_the_name_of_zephyrs_option(probe):
    [statement] = probe.matches({"prj.conf": "CONFIG_BT_CTLR_TX_PWR_PLUS_4=y\n"}, "CONFIG_BT_CTLR_TX_PWR_*").statements
    assert statement.wording.text == "CONFIG_BT_CTLR_TX_PWR_… = y"


def test_a_near_spelling_of_the_next_step_is_pointed_out(probe):
    assert probe({"a.json": '{"RADIO": {"q": 1}}'}, "radio.power") == (
        "a.json:1: radio.power is missing, but here is 'RADIO'; make the key and the file agree"
    )
