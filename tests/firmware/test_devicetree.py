"""Properties of devicetree source."""

import pytest

BOARD = """\
/ { soc {
    main: radio@0 { p = <22>; };
    sub: low: radio@1 { p = <14>; band { p = <12>; }; };
    quiet: radio@10 { q = <1>; };
}; };
"""


@pytest.mark.parametrize("within", ["sub", "&low", "/soc/radio@1", "/soc/radio@1/", "radio@1"])
@pytest.mark.parametrize(
    "overlay",
    [
        "&sub { p = <15>; };",
        "&{/soc/radio@1} { p = <15>; };",
        "/ { soc { radio@1 { p = <15>; }; }; };",
        "/ { fragment@0 { target = <&low>; __overlay__ { p = <15>; }; }; };",
        '/ { fragment@0 { __overlay__ { radio@1 { p = <15>; }; }; target-path = "/soc"; }; };',
    ],
)
def test_a_node_is_the_same_however_it_is_reached(probe, within, overlay):
    readings = probe.matches({"a.overlay": overlay, "b.dts": BOARD}, "p", within=within).readings
    assert [(found.identity, found.value) for found in readings] == [
        ("/soc/radio@1/p", 15),
        ("/soc/radio@1/p", 14),
        ("/soc/radio@1/band/p", 12),
    ]


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("&r { p = <((20)) (2 + 3 * 4) (-3) (1 - 2 < 0)>; };", [20, 14, -3, 0]),
        ("#define Q(x) ((x) * 4)\n#define B 5\n&r { p = <B Q(B)>; };", [5, 20]),
        ("&r { here: p = /bits/ 8 <200 (-3)>, [1e 0a0b]; };", [200, -3, 30, 10, 11]),
        ("&r { p = /bits/ 8 <1>, <0xfffffff8>; };", [1, -8]),
        ("&r { p = <1>; /delete-property/ p; p = <2>; };", [1, 2]),
        ("&r { /delete-property/ p; };\n&s { p = <2>; };", [2, "gap 1"]),
        (BOARD + "/delete-node/ &sub;", [22, 14, 12, "gap 6", "gap 6"]),
        (BOARD + "&sub { /delete-node/ band; };", [22, 14, 12, "gap 6"]),
        (BOARD + "/delete-node/ &quiet;", [22, 14, 12]),
        ("#include <a.h>\n#if 0\n&r { p = <2>; };\n#endif", [2, "gap 3"]),
    ],
)
def test_values_are_those_of_dtc(probe, text, found):
    assert probe({"b.dts": text}, "p") == found


@pytest.mark.parametrize(
    ("text", "within", "error"),
    [
        (
            "&r { p = <10>; };\n#define LOUD p = <30>;\n&r { LOUD };",
            None,
            "b.dts:2: '#define LOUD p = <30>;' may set p",
        ),
        ("&r { p = <10>;\nSET(p, 30); };", None, "b.dts:2: "),
        ("&r { p =\n#if A\n<10>;\n#else\n<30>;\n#endif\n};", None, "b.dts:1: "),
        ("&r { p = <(30\n#if A\n- 20\n#endif\n)>; };", None, "b.dts:1: p is"),
        ("&r { p = /bits/ 8 <300>; };", None, "b.dts:1: p is '/bits/ 8 <300>', not a number; it does not fit in 8"),
        ('&r { p = "10"; };', None, "b.dts:1: p is '\"10\"', not a number"),
        ("&r { p; };", None, "b.dts:1: p has no value"),
        (BOARD, "sbu", "None: there is no node 'sbu' in b.dts; did you mean 'sub'?"),
        (BOARD + "&r { p = <30>; };", "/soc/radio@1", "b.dts:6: '&r' may stand for '/soc/radio@1'"),
    ],
)
def test_errors(probe, text, within, error):
    assert probe({"b.dts": text}, "p", within=within).startswith(error)


def test_a_node_may_lack_what_its_sibling_has(probe):
    assert probe({"b.dts": BOARD}, "p", within="quiet") == []


def test_macros_come_from_a_header_in_the_list(probe):
    files = {"b.dts": "&r { p = <MID 0x10 (1 + 2)>; };", "levels.h": "#define MID 14"}
    assert (probe(files, "p"), probe.literals(files, "p")) == ([14, 16, 3], ["14", "0x10", None])


@pytest.mark.parametrize(("cell", "fits"), [("(-128)", True), ("(-129)", False), ("255", True), ("256", False)])
def test_a_cell_must_fit_its_size(probe, cell, fits):
    result = probe({"a.dts": f"&r {{ P = /bits/ 8 <{cell}>; }};"})
    assert result == [int(cell.strip("()"))] if fits else "it does not fit in 8 bits" in result


def test_a_property_on_a_later_line_has_a_key_of_its_own(probe):
    readings = probe.matches({"a.dts": "/ { r { P = <1 2>; }; };\n&{ /r } { P = <3>; };"}).readings
    assert [(reading.key, reading.identity) for reading in readings] == [
        ("P", "/r/P"),
        ("P", "/r/P"),
        ("P (2)", "/r/P"),
    ]


def test_a_name_with_a_comma_in_a_macro_may_become_a_property(probe):
    assert probe({"a.dts": "&r { v,p = <1>; };\n#define LOUD v,p = <30>;"}, "v,p").startswith("a.dts:2: ")


def test_a_property_may_have_a_label(probe):
    assert probe({"a.dts": "&r { a: b: P = <1>; };"}) == [1]
