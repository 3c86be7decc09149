"""CSV cells, paths into JSON, YAML and TOML, and regular expressions."""

import pytest

from pytest_rfmpe.firmware import numeric_settings

HERON = (("module", ("heron",)),)
MODULES = 'module,remark,P\nheron,"7"", 7\nsmall",7\nwren,,80\n'


@pytest.mark.parametrize(
    ("text", "where", "found"),
    [
        (MODULES, HERON, [7]),
        (MODULES, (), [7, 80]),
        (MODULES, (("module", ("heron", "wren")), ("p", ("80",))), [80]),
        ("Modules, in dBm\n\n# Module; P\n# a note\n HERON ; 17,5\nwren;1\nModule;P\nheron;3", HERON, [17.5, 3]),
        ("module,all\nmodule,region,P\nheron,US,3", (*HERON, ("region", ("us",))), [3]),
        ("module\tp\nheron\t0x10", HERON, [16]),
        ("module,P\nheron,\nheron\nheron,3", HERON, [3, "gap 2", "gap 3"]),
    ],
)
def test_cells(probe, text, where, found):
    assert probe({"m.csv": text}, where=where) == found


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("module,P\nwren,1", "None: no row of m.csv has module = heron"),
        ("modul,P\nheron,1", "None: there is no column 'module' in m.csv; did you mean 'modul'?"),
        ("module,P\nheron,high", "m.csv:2: P is 'high', not a number"),
        ("pins,module,P\nx,heron,1\n4,5,heron,30", "m.csv:3: this row has 4 cells under 3 headings"),
        ('module,P\nheron,1\n"wren,2\nheron,30', "m.csv:4: not valid CSV"),
    ],
)
def test_cells_that_cannot_be_read(probe, text, error):
    assert probe({"m.csv": text}, where=HERON).startswith(error)


def test_one_of_several_lists_lacks_the_column(probe):
    assert probe({"a.csv": MODULES, "b.csv": "module,pin\nheron,4"}, where=HERON) == [7, "gap 1"]
    assert probe({"b.csv": "module,pin\nheron,4"}, where=HERON) == []


def test_a_row_is_known_by_its_name_and_a_cell_by_its_place(probe):
    heron, wren = probe.matches({"m.csv": MODULES}).readings
    assert (heron.identity, wren.identity, wren.at.line) == ("p of heron", "p of wren", 4)
    assert MODULES[heron.extent[0] - 2 : heron.extent[1]] == '",7'


@pytest.mark.parametrize(
    ("file", "text"),
    [
        ("a.json", '{"x": 14, /* 14, */ "l": [{"q": 14, "p": 14}, {"p": "-3.5"}], "s": "a 14, b"}'),
        ("a.yaml", "x: 14 # 14\nl:\n- {q: 14, p: 14}\n- p: '-3.5'"),
        ("a.toml", "[[l]]\nq = 14\np = 14\n[x]\np = 14\n[[l]]\np = -3.5"),
    ],
)
def test_the_extent_in_a_document(probe, file, text):
    first, second = probe.matches({file: text}, "l.*.p").readings
    assert (first.identity, second.identity, text[slice(*second.extent)]) == ("l.*.p", "l.*.p", "-3.5")
    assert probe({file: text[: first.extent[0]] + "9" + text[first.extent[1] :]}, "l.*.p") == [9, -3.5]


TOML = """\
when = 1979-05-27 07:32:00
[[r]]
p = 1
[other]
p = 2
[[r]]
"p" = 3
[r.sub]
a."b.c".p = [
  4,
  '5']
"""


@pytest.mark.parametrize(
    ("file", "text", "key", "expected"),
    [
        ("a.toml", TOML, "r.*.p", [(3, "1"), (7, "3")]),
        ("a.toml", TOML, "other.p", [(5, "2")]),
        ("a.toml", TOML, "r.1.sub.a.b.c.p", [(10, "4"), (11, "5")]),
        ("a.json", '{"p": 1, "q": {"p": 9},\n"\\u0070": "2", // c\n"p": 3}', "p", [(1, "1"), (2, "2"), (3, "3")]),
        ("a.yaml", "p: 1\n---\nq: 9\np: !!str 2", "p", [(1, "1"), (4, "2")]),
    ],
)
def test_each_value_is_found_at_its_own_line(probe, file, text, key, expected):
    readings = probe.matches({file: text}, key).readings
    assert [(reading.at.line, text[slice(*reading.extent)]) for reading in readings] == expected


def test_a_literal_that_another_key_shares_has_no_extent(probe):
    assert probe.literals({"a.yaml": "p: &n 14\nbackoff: *n"}, "p") == [None]


@pytest.mark.parametrize("key", [r"^Ch1(?: (?P<value>\d+))+", r"^Ch1 (?:(?P<value>[\d)]+) ?){3}$"])
def test_each_round_of_a_repeated_group_counts(probe, key):
    files = {"sku.dat": "\nCh1 19 17 3"}
    assert (probe(files, key, "regex"), probe.literals(files, key, "regex")) == ([19, 17, 3], ["19", "17", "3"])


def test_a_pattern_that_hides_values_is_an_error(probe):
    assert "keeps only the last" in probe({"a": "1 2;3 4;"}, r"(?:(?:(?P<value>\d) ?)+;)+", "regex")
    assert "takes only '10' of '10 + 20'" in probe({"a": "p=10 + 20"}, r"p=(?P<value>\d+)", "regex")


def test_a_pattern_within_a_section(probe):
    assert probe({"a": "[main]\np 22\n[sub]\np 14"}, r"p (?P<value>\d+)", "regex", "sub") == [14]


@pytest.mark.parametrize(
    ("file", "text", "form", "settings"),
    [
        ("a.h", '#define A 1\n#define S "s"\nconst int t[] = {2, 3};\nint f(void);', "c", {"A": [1], "t": [2, 3]}),
        ("prj.conf", "CONFIG_BT=y\nCONFIG_BT_CTLR_TX_PWR_PLUS_8=y", "keyvalue", {"CONFIG_BT_CTLR_TX_PWR_*": [8]}),
        ("a.json", '{"l": [{"p": 1}, {"p": 2}], "m": [3], "s": "x"}', "json", {"l.*.p": [1, 2], "m": [3]}),
        ("a.dts", '&r { p = <1>; s = "x"; };', "devicetree", {"p": [1]}),
        ("m.csv", MODULES, "csv", {"P": [7, 80]}),
        ("a.json", "{", "json", {}),
    ],
)
def test_the_numeric_settings_of_a_file(file, text, form, settings):
    found = numeric_settings(file, text, form)
    assert {key: [reading.value for reading in readings] for key, readings in found.items()} == settings


def test_only_in_a_list_must_every_member_have_the_key(probe):
    assert probe({"a.json": '{"lora": {"p": 1}, "led": {"pin": 2}}'}, "*.p") == [1]
    assert numeric_settings("a.json", "3", "json") == {}
