"""Which names among compiler flags count, and how build files and PlatformIO hand them on."""

import pytest

from pytest_rfmpe.firmware.flags.buildfiles import BuildFile
from pytest_rfmpe.firmware.flags.parsing import flags_in
from pytest_rfmpe.firmware.flags.projectfiles import IniFile, main_file
from pytest_rfmpe.firmware.sources import SourceText


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("-DA=$(if x,-DB)", [("D", "A", "$(if x,-DB)"), ("D", "B", None)]),
        ("-DA=B C", [("D", "A", "B"), ("", "C", None)]),
        ("$A $(B) @C@", []),
        ("${A:=1}", [("", "A", None)]),
        ("A==1", [("", "A", None)]),
        ("A=[B]", [("", "A", "[B]"), ("", "B", None)]),
        ("-DA=[B]", [("D", "A", "[B]")]),
        ('"-DA=1 + 2"', [("D", "A", "1 + 2")]),
        ('-D"A=1 + 2"', [("D", "A", "1 + 2")]),
        ('"-DA=1 -DB=2 3"', [("D", "A", "1"), ("D", "B", "2")]),
        ("(-DA=(1))", [("D", "A", "(1)")]),
        ("-DA=1,-UB", [("D", "A", "1"), ("U", "B", None)]),
    ],
)
def test_a_flag_has_its_letter_name_and_value(text, flags):
    assert [(flag.letter, flag.name, flag.value and text[slice(*flag.value)]) for flag in flags_in(text)] == flags


@pytest.mark.parametrize(
    ("call", "roles"),
    [
        ("filter -DP=1,$(B)", []),
        ("findstring -DP=1,$(B)", []),
        ("origin P", []),
        ("filter -D%,-DP=1", ["sets"]),
        ("filter-out -DP=1,$(B)", ["unsets"]),
        ("filter-out -O2,-DP=1", ["sets"]),
        ("subst x,-DP=1,$(B)", ["unknown"]),
        ("subst x,y,-DP=1", ["sets"]),
    ],
)
def test_a_flag_in_a_function_of_make_depends_on_its_argument(call, roles):
    mentions = BuildFile(SourceText("Makefile", f"A += $({call})\n")).mentions()
    assert [mention.role for mention in mentions if mention.name == "P"] == roles


@pytest.mark.parametrize(
    ("rest", "missing"),
    [
        ("A = -O2", [("P", "is dropped here, where A is set anew")]),
        ("undefine A", [("P", "is dropped here, where A is set anew")]),
        ("B = $(A)\nA = -O2", [("P", "is dropped here, where A is set anew")]),
        ("B := $(filter-out -DP=1,$(A))", [("P", "is removed here")]),
        ("B := $(A)\nA = -O2", []),
        ("A := $(A) -O2", []),
        ("A += -O2", []),
        ("A ?= -O2", []),
    ],
)
def test_a_flag_is_lost_only_if_its_variable_is_replaced_unread(probe, rest, missing):
    matches = probe.matches({"Makefile": f"A = -DP=1\n{rest}\n"}, form="c")
    assert [(gap.key, gap.reason) for gap in matches.missing] == missing


@pytest.mark.parametrize(("section", "values"), [("env:a", [1]), ("common", [1, 2])])
def test_an_environment_has_flags_only_in_platformios_options(probe, section, values):
    text = f"[{section}]\nbuild_src_flags = -DP=1\ncustom = -DP=2\n"
    assert sorted(probe({"platformio.ini": text}, within=section)) == values


@pytest.mark.parametrize(
    ("option", "found"),
    [
        ("build_flags", ["gap 3"]),
        ("debug_build_flags", ["gap 3"]),
        ("board_build.extra_flags", ["gap 3"]),
        ("build_src_flags", [1]),
        ("src_build_flags", [1]),
        ("board_build.cmake_extra_args", [1]),
    ],
)
def test_unflags_reach_only_some_options(probe, option, found):
    assert probe({"platformio.ini": f"[env:a]\n{option} = -DP=1\nbuild_unflags = -DP\n"}, within="env:a") == found


@pytest.mark.parametrize("variable", ["sysenv.X", "platformio.src_dir", "this.__env__", "env.other", "env:a.other"])
def test_a_variable_that_platformio_supplies_needs_no_file(probe, variable):
    assert probe({"platformio.ini": f"[env:a]\nbuild_flags = -DP=1 ${{{variable}}}\n"}, within="env:a") == [1]


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("build_flags = ${env:b.x}", "'${env:b.x}'"),
        ("build_flags = ${common.x}", "'${common.x}'"),
        ("extends = base", "section 'base'"),
    ],
)
def test_a_reference_to_what_no_file_has_is_an_error(probe, line, name):
    assert probe({"platformio.ini": f"[common]\n[env:a]\n{line}\n"}, within="env:a") == (
        f"platformio.ini:3: there is no {name} in these files; add the file that has it to 'file'"
    )


@pytest.mark.parametrize("names", [("a.ini", "x/platformio.ini"), ("x/platformio.ini", "platformio.ini")])
def test_the_main_file_is_the_topmost_platformio_ini(names):
    files = [IniFile(SourceText(name, "[platformio]\nextra_configs = *.ini\n")) for name in names]
    assert main_file(files) is files[1]


@pytest.mark.parametrize(
    ("glob", "is_read"),
    [("**/b.ini", True), ("x/**/b.ini", True), ("x\\b.ini", True), ("${a.b}/b.ini", True), ("x", False)],
)
def test_extra_configs_must_bring_in_every_file(probe, glob, is_read):
    files = {"platformio.ini": f"[platformio]\nextra_configs = {glob}\n", "x/b.ini": "[env:a]\nbuild_flags = -DP=1\n"}
    error = (
        "platformio.ini:2: extra_configs does not bring in x/b.ini, so no build reads it; "
        "add it here, or take it out of the reference's 'file'"
    )
    assert probe(files, within="env:a") == ([1] if is_read else error)


@pytest.mark.parametrize("option", ["debug_build_flags", "board_build.extra_flags"])
def test_further_options_hand_flags_to_the_compiler(probe, option):
    assert probe({"platformio.ini": f"[env:a]\n{option} = -DP=1\n"}, within="env:a") == [1]


def test_a_variable_gives_way_to_its_value(probe):
    text = "[common]\nlevel = 14\n[env:a]\nbuild_flags = -DP=${common.level} -DQ=1\n"
    assert probe({"platformio.ini": text}, within="env:a") == [14]


def test_a_base_named_like_the_key_is_no_flag(probe):
    assert probe({"a.ini": "[P]\nflags = -DP=1\n[b]\nextends = P\n"}, form="c", within="b") == [1]


@pytest.mark.parametrize("head", ["", "[platformio]\nextra_configs = b.ini\n"])
def test_a_record_holds_extra_configs_only_where_it_joins_the_files(probe, head):
    files = {"platformio.ini": f"{head}[env:b]\n", "b.ini": "[env:a]\nbuild_flags = -DP=1\n"}
    [statement] = probe.matches(files, within="env:a").statements
    assert statement.wording.context == ("extra_configs",) * bool(head) + ("[env:a]", "build_flags")


@pytest.mark.parametrize(("flag", "is_conditional"), [("P=1", False), ("$<$<CONFIG:Debug>:P=1>", True)])
def test_a_generator_expression_leaves_a_flag_out_of_some_builds(probe, flag, is_conditional):
    matches = probe.matches({"CMakeLists.txt": f"add_compile_definitions({flag})\n"}, form="c")
    assert ([reading.value for reading in matches.readings], bool(matches.conditional_at)) == ([1], is_conditional)
