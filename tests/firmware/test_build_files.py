"""Compiler flags in make, CMake, the shell and PlatformIO."""

import pytest
from support import MANIFEST, simple

FLAG = "CFLAGS = -DP=10\n"
CMAKE = "add_definitions(-DP=10)\n"


@pytest.mark.parametrize(
    ("file", "text", "found"),
    [
        ("Makefile", FLAG + "CFLAGS += -UP", [10, "gap 2"]),
        ("Makefile", "CFLAGS += -UP -DP=8", [8]),
        ("Makefile", "LAST = -UP\n" + FLAG, [10, "gap 1"]),
        ("Makefile", FLAG + "DEFS += P=30\nCFLAGS += $(addprefix -D,$(DEFS))", [10, 30]),
        ("Makefile", FLAG + "CFLAGS := $(filter-out -DP=%,$(CFLAGS))", [10, "gap 2"]),
        ("Makefile", FLAG + "CFLAGS := $(CFLAGS) -g\nCFLAGS = -O2", [10, "gap 3"]),
        ("Makefile", FLAG + "undefine CFLAGS", [10, "gap 2"]),
        ("Makefile", FLAG + "$(info a) $(eval CFLAGS += /DP=30)", [10, 30]),
        ("CMakeLists.txt", "add_compile_definitions($<IF:$<CONFIG:Debug>,P=10,P=30>)", [10, 30]),
        ("Makefile", FLAG + "ALL := $(CFLAGS)\nCFLAGS = $(ALL) -O2", [10]),
        ("Makefile", "P ?= 10\nifdef FAR\nP = 30\nendif\nCFLAGS += -DP=$(P)", [10, 30]),
        ("Makefile", FLAG + "override P = 30", [30, 10]),
        ("Makefile", FLAG + "# was \\\nCFLAGS += -DP=30\nSRC = P.c lib/P/*.c P-test", [10]),
        ("Makefile", FLAG + "ifdef P\n$(info P=$(P))\nendif\nall:\n\t@echo P is $(P)", [10]),
        ("Makefile", "CFLAGS = -DQ=P -DP=\\(4+6\\) -DR='\"it is\"'", [10]),
        ("CMakeLists.txt", CMAKE + "remove_definitions(-DP=10)", [10, "gap 2"]),
        ("CMakeLists.txt", CMAKE + "remove_definitions(-DP=10)\nadd_definitions(-DP=8)", [10, 8]),
        ("CMakeLists.txt", "target_compile_definitions(app PRIVATE R=1;P=30;S=40)", [30]),
        ("CMakeLists.txt", "add_compile_definitions($<$<CONFIG:Debug>:P=30>)", [30]),
        ("CMakeLists.txt", 'set(F "${F} -DP=10 ${G}" "x")', [10]),
        (
            "CMakeLists.txt",
            'set(P 12 CACHE STRING "in dBm")\nif(P GREATER 3)\nendif()\nadd_definitions(-DP=${P})',
            [12],
        ),
        ("CMakeLists.txt", f"if(FALSE)\n{CMAKE}endif()", [10, "gap 2"]),
        ("build.sh", 'P=12\ncc -DP="$P" a.c; cc -DP=14; echo done # -DP=30', [12, 14]),
        ("build.py", 'env.Append(CCFLAGS=["-DP=12", "-O2"])  # -DP=30', [12]),
        ("board.json", '{"extra_flags": "-DQ -DP=12"}', [12]),
        ("ci.yml", "run: make CFLAGS=-DP=12", [12]),
    ],
)
def test_flags(probe, file, text, found):
    assert probe({file: text}, form="c") == found


@pytest.mark.parametrize(
    ("file", "text", "line"),
    [
        ("Makefile", FLAG + "CFLAGS += $(foreach v,P Q,-D$(v)=30)", 2),
        ("Makefile", FLAG + "CFLAGS += -DP", 2),
        ("Makefile", FLAG + "CFLAGS := $(subst -DP=10,-DP=30,$(CFLAGS))", 2),
        ("Makefile", FLAG + "CFLAGS += -DP=$(OUTSIDE)", 2),
        ("Makefile", "L = 1\nL += +20\nCFLAGS += -DP=$(L)", 2),
        ("Makefile", "L = 0\nCFLAGS += -DP=3$(L)", 2),
        ("Makefile", "P = 10", 1),
        ("CMakeLists.txt", "set(L 1)\nmath(EXPR L 30)\nadd_definitions(-DP=${L})", 2),
        ("CMakeLists.txt", CMAKE + 'string(REPLACE "-DP=10" "" F "${F}")', 2),
        ("build.py", 'flags = "-DP=10"\nenv.Append(CPPDEFINES=[("P", 30)])', 2),
        ("build.sh", "L=1\nfor L in 10 30; do\ncc -DP=$L\ndone", 2),
    ],
)
def test_any_other_mention_is_an_error_at_its_line(probe, file, text, line):
    assert probe({file: text}, form="c").startswith(f"{file}:{line}: ")


PROJECT = """\
[env]
build_flags = -DP=1
[common]
dbm = 6
[low]
build_flags = -D P=2 ; -D P=40
[high]
build_flags =
  # -D P=41
  -D P=3

  -D LED=4
[env:other]
build_flags = -DP=30
[env:a]
"""


@pytest.mark.parametrize(
    ("options", "found"),
    [
        ("", [1]),
        ("build_flags = -DQ=1", []),
        ("build_flags = ${env.build_flags} ${sysenv.MORE} ${env.build_flags}", [1]),
        ("extends = low", [2]),
        ("extends = low, high", [3]),
        ("extends =\n  high\n  low", [2]),
        ("extends = common", [1]),
        ("extends = env:other", [30]),
        ("extends = high\nbuild_flags = ${low.build_flags}", [2]),
        ("build_flags = -DP=${common.dbm}", [6]),
        ("custom_dbm = 7\nbuild_flags = -DP=${this.custom_dbm}", [7]),
        ("build_src_flags = -DP=9", [1, 9]),
        ("build_flags = ${high.build_flags} -DP=2", [3, 2]),
        ("build_flags = ${high.build_flags} -DP=2\nbuild_unflags = -D P=3", [2]),
        ("build_unflags = -DP=1", ["gap 16"]),
        ("build_unflags = -DP", ["gap 16"]),
        ("build_unflags = -DP=5", [1]),
        ("build_src_flags = -DP=9\nbuild_unflags = -DP=9", [1, 9]),
        ("build_src_flags = ${env.build_flags}\nbuild_unflags = -DP", [1]),
        ("debug_build_flags = -DP=9\nbuild_unflags = -DP=9", [1]),
        ("build_flags = -UP -DP=2", [2, "gap 16"]),
    ],
)
def test_an_environment_is_resolved_as_platformio_does(probe, options, found):
    assert probe({"platformio.ini": PROJECT + options}, within="env:a") == found


@pytest.mark.parametrize(
    ("options", "within", "error"),
    [
        ("", "env:b", "None: there is no section 'env:b' in platformio.ini; did you mean 'env:a'?"),
        ("extends = base", "env:a", "platformio.ini:16: there is no section 'base' in these files; add the file"),
        ("build_flags = ${base.flags}", "env:a", "platformio.ini:16: there is no '${base.flags}' in these files"),
        ("extends = env:a", "env:a", "platformio.ini:16: this leads from section to section without end"),
        ("build_flags = ${this.build_flags}", "env:a", "platformio.ini:16: this leads from section to section"),
        ("build_flags = -DP=${sysenv.DBM}", "env:a", "platformio.ini:16: P is "),
        ("build_flags = -Dp=3", "env:a", "platformio.ini:16: P is missing, but here is 'p'"),
    ],
)
def test_an_environment_that_cannot_be_resolved(probe, options, within, error):
    assert probe({"platformio.ini": PROJECT + options}, within=within).startswith(error)


def test_an_extra_file_overrides_the_main_one_in_any_order(probe):
    main = "[platformio]\nextra_configs = b.ini\n[env:a]\nbuild_flags = -DP=1"
    assert probe({"b.ini": "[env:a]\nbuild_flags = -DP=9", "platformio.ini": main}, within="env:a") == [9]


def test_every_option_of_a_plain_section_may_hold_flags(probe):
    files = {"build.cfg": "[main]\nflags = -DP=22\n[sub]\nflags = -DP=14\n[base]\nbuild_flags = -DP=3\nnote = -DP=9"}
    assert (probe(files, form="c", within="sub"), probe(files, form="c", within="base")) == ([14], [3])


@pytest.mark.parametrize(("flags", "is_conditional"), [("$(if $(A),-DP=3)", True), ("$(if $(A),-DP=3,-DP=4)", False)])
def test_a_flag_under_a_function_may_be_left_out(probe, flags, is_conditional):
    assert bool(probe.matches({"Makefile": f"CFLAGS = {flags}"}, form="c").conditional_at) == is_conditional


def test_a_flag_may_lead_into_a_header(probe):
    files = {"platformio.ini": "[env:a]\nbuild_flags = -DP=MID", "levels.h": "#define MID 14"}
    assert (probe(files, within="env:a"), probe.literals(files, within="env:a")) == ([14], ["14"])


def test_without_within_each_section_is_held_by_itself(probe):
    files = {"platformio.ini": PROJECT + "build_flags = ${high.build_flags} -DP=2\nbuild_unflags = -DP=3"}
    found = {reading.identity: reading.value for reading in probe.matches(files).readings}
    assert found == {"P in [env]": 1, "P in [low]": 2, "P in [high]": 3, "P in [env:other]": 30, "P in [env:a]": 2}
    assert probe({"platformio.ini": PROJECT + "build_unflags = -DP=1"})[-1] == "gap 16"
    assert probe({"platformio.ini": "[env:a]\nextends = b\nbuild_unflags = -DP=3\nbuild_flags = -DP=2"}) == [2]


def project(extra_configs, **others):
    main = f"[platformio]\nextra_configs = {extra_configs}\n[env:a]\nbuild_flags = -DP=1"
    texts = {f"fw/{name.replace('_', '/')}.ini": f"[env:a]\nbuild_flags = -DP={text}" for name, text in others.items()}
    return texts | {"fw/platformio.ini": main}


@pytest.mark.parametrize(
    ("files", "number"),
    [
        (project("a.ini, b.ini", a=2, b=3), 3),
        (project("\n b.ini\n ./a.ini\n b.ini", a=2, b=3), 2),
        (project("\n v/*/b.ini\n **/a.ini", v_x_b=3, v_x_a=2), 2),
        (project("v\\${sysenv.BOARD}.ini", v_a=2), 2),
        (project("*.ini", a=2, b=2), 2),
        (project("a.ini", b=3, a="2\n[platformio]\nextra_configs = b.ini"), 3),
    ],
)
def test_extra_configs_decides_which_file_wins(probe, files, number):
    assert probe(files, form="c", within="env:a") == [number]


@pytest.mark.parametrize(
    ("files", "error"),
    [
        (project("local.ini", a=2), "fw/platformio.ini:2: extra_configs does not bring in fw/a.ini"),
        (project("*.ini", v_a=2), "fw/platformio.ini:2: extra_configs does not bring in fw/v/a.ini"),
        (project("v", v_a=2), "fw/platformio.ini:2: extra_configs does not bring in fw/v/a.ini"),
        (project("*.ini", a=2, b=3), "fw/b.ini:2: build_flags of [env:a] is also set at fw/a.ini:2"),
    ],
)
def test_a_file_that_extra_configs_leaves_out_or_does_not_order(probe, files, error):
    assert probe(files, form="c", within="env:a").startswith(error)


def test_a_record_holds_that_extra_configs_joins_the_files(probe):
    (flag,) = probe.matches(project("a.ini", a=2), form="c", within="env:a").statements
    assert flag.wording.context == ("extra_configs", "[env:a]", "build_flags")
    (flag,) = probe.matches(project("a.ini"), form="c", within="env:a").statements
    assert flag.wording.context == ("[env:a]", "build_flags")


@pytest.mark.parametrize(
    ("dbm", "within", "status"), [(9, "within: 'env:a', ", 2), (1, "within: 'env:a', ", 0), (9, "", 0)]
)
def test_an_unlisted_extra_config_may_not_raise_an_environment(bench, dbm, within, status):
    for name, text in project("local.ini, absent.ini", local=dbm).items():
        bench.write(name, text)
    reference = f"{{file: fw/platformio.ini, {within}key: P, unit: dBm}}"
    bench.write(MANIFEST, simple(f"{{power: {reference}, tolerance: 0 dB}}"))
    done = bench.rfmpe("check")
    assert done.status == status
    assert ("fw/local.ini:1: this included file may raise P" in done.out + done.err) == bool(status)


@pytest.mark.parametrize("function", ["filter", "findstring", "origin"])
def test_a_flag_that_make_only_tests_for_is_left_out(probe, function):
    assert probe({"Makefile": f"{FLAG}X := $({function} -DP=30,$(Y))"}, form="c") == [10]


def test_a_variable_that_was_used_may_be_set_anew(probe):
    assert probe({"a.sh": "F=-DP=1\ncc $F\nF=-g"}, form="c") == [1]
    assert probe({"Makefile": "F = -DP=1\nG = $(F)\nF = -g"}, form="c") == [1, "gap 3"]


def test_a_flag_without_a_value_has_none(probe):
    assert probe({"Makefile": "F = -DP"}, form="c").startswith("Makefile:1: P has no value; point the reference at")


def test_the_condition_of_a_shell_may_be_the_compiler(probe):
    assert probe({"a.sh": "if cc -DP=3 a.c; then\necho P\nfi"}, form="c") == [3]


def test_the_name_of_an_environment_is_no_option(probe):
    assert probe(
        {"platformio.ini": "[b]\nf = -DN=${b.__env__} -DP=3\n[env:a]\nbuild_flags = ${b.f}"}, within="env:a"
    ) == [3]
