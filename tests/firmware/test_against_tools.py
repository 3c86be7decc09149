"""On generated files, we read every value that the real tool gives, or we ask."""

import json
import os
import random
import re
import shlex
import shutil
import subprocess

import pytest

from pytest_rfmpe.core.errors import InputError

# For a longer search: RFMPE_SEEDS=50 pytest tests/firmware/test_against_tools.py
SEEDS = range(int(os.environ.get("RFMPE_SEEDS", "1")))
OPERATORS = ["+", "-", "*", "+", "-", "/", "%", "<<", ">>", "&", "|", "^", "<", ">=", "==", "&&", "||"]
TYPES = ["int8_t", "uint8_t", "int", "unsigned", "float", "double", "short", "unsigned char", "char", "long", "level_t"]


def needs(*tools):
    missing = [tool for tool in tools if not shutil.which(tool)]
    return pytest.mark.skipif(
        bool(missing) or os.name != "posix", reason=f"needs a POSIX system with {', '.join(tools)}"
    )


def run(folder, *command, text=None):
    done = subprocess.run(command, cwd=folder, input=text, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr[:2000]
    return done.stdout


def answers(probe, cases, form=None):
    """What we make of each case that we do not ask about."""
    found = {}
    for number, (files, key, *within) in enumerate(cases):
        try:
            found[number] = probe.matches(files, key, form, *within)
        except InputError:
            continue
    assert len(found) > 0.6 * len(cases)
    return found


def assert_covers(matches, value, case):
    if value is None:
        assert matches.missing or matches.conditional_at or not matches.readings, case
    else:
        assert pytest.approx(value, rel=1e-6) in [found.value for found in matches.readings], case


def expression(rng, atoms, depth, casts=()):
    kind = rng.random() if depth else 0
    if kind < 0.25:
        return rng.choice(atoms)
    one, other, third = (expression(rng, atoms, depth - 1, casts) for _ in range(3))
    if kind < 0.45 and casts:
        return f"({rng.choice(casts)})({one})"
    if kind < 0.55:
        return f"{rng.choice('-~!')}({one})"
    if kind < 0.6:
        return f"({one} ? {other} : {third})"
    return rng.choice(["({} {} {})", "{} {} {}"]).format(one, rng.choice(OPERATORS), other)


def branches(rng, lines, depth=2, words=("#ifdef {}", "#ifndef {}", "#else", "#endif")):
    """Some of the lines that `lines` makes, under conditions on A and B."""
    found = []
    for _ in range(rng.randint(1, 2)):
        if depth and rng.random() < 0.4:
            found += [rng.choice(words[:2]).format(rng.choice("AB")), *branches(rng, lines, depth - 1, words)]
            found += [words[2], *branches(rng, lines, depth - 1, words)] * (rng.random() < 0.6) + [words[3]]
        else:
            found.append(lines())
    return found


def header(rng, n):
    literals = ["1", "2", "3", "7", "20", "200", "0x1E", "0xF8u", "017", "5U", "9L", "2.5", "0.7f", "UINT8_C(4)"]
    whole = [text for text in literals if "." not in text]
    atoms = [*literals, f"M{n}", f"E{n}", f"K{n}", f"F{n}({rng.choice(literals)} + 1)", "INT8_MAX"]

    def line():
        define = f"#undef P{n}\n#define P{n} {expression(rng, atoms, 2, TYPES)}"
        hidden = [f"/* #define P{n} 99 */", f"// old \\\n#define P{n} 98", f"#if 0\n#undef P{n}\n#endif"]
        return rng.choice([*[define] * 8, f"#undef P{n}", *hidden])

    lines = [
        "typedef int8_t level_t;",
        f"#ifdef A\n#define M{n} {expression(rng, whole, 1)}\n#else\n#define M{n} 3 + 1\n#endif",
        f"enum {{ D{n} = {rng.randint(-5, 9)}, C{n}, E{n} }};",
        f"static const {rng.choice(TYPES)} K{n} = {expression(rng, literals, 1)};",
        f"#define F{n}(x) x * 2",
        *branches(rng, line),
    ]
    return "\n".join(lines) + "\n"


@needs("gcc")
@pytest.mark.parametrize("seed", SEEDS)
def test_headers_as_gcc_compiles_them(probe, tmp_path, seed):
    rng = random.Random(seed)
    cases = []
    while len(cases) < 150:
        # What does not compile, such as a shift of a float, is a question by itself.
        text = header(rng, n := len(cases))
        if isinstance(probe({"a.h": text}, f"K{n}"), list):
            cases.append(({"a.h": text}, f"P{n}"))
    ours = answers(probe, cases)
    prints = [f'#ifdef P{n}\nprintf("{n} %.17g\\n", (double)(P{n}));\n#endif\n' for n in ours]
    source = ["#include <stdint.h>\n#include <stdio.h>\n", *(cases[n][0]["a.h"] for n in ours)]
    (tmp_path / "a.c").write_text("".join([*source, "int main(void) {\n", *prints, "}\n"]))
    for flags in (["-fsigned-char"], ["-DA", "-funsigned-char"], ["-DB"], ["-DA", "-DB"]):
        run(tmp_path, "gcc", "-w", *flags, "a.c", "-o", "a")
        theirs = dict(line.split() for line in run(tmp_path, "./a").splitlines())
        for n, matches in ours.items():
            assert_covers(matches, float(theirs[str(n)]) if str(n) in theirs else None, cases[n])


def tree(rng, n):
    def cells():
        atoms = ["1", "2", "7", "20", "0x1e", "017", "5U", f"M{n}", f"F{n}(3)"]
        found = [rng.choice([rng.choice(atoms), f"({expression(rng, atoms, 2)})"]) for _ in range(rng.randint(1, 2))]
        return rng.choice(["<{}>", "<{}>, <4>", "<3\n{}>"]).format(" ".join(found))

    def line():
        node = rng.choice([f"&r{n}", f"&{{/n{n}/radio@1}}", f"&other{n}"])
        body = rng.choice([*[f"tx-dbm = {cells()};"] * 6, "/delete-property/ tx-dbm;", "/* tx-dbm = <99>; */ x;"])
        return rng.choice([f"{node} {{ {body} }};", f"/ {{ n{n} {{ radio@1 {{ {body} }}; }}; }};"])

    lines = [
        f"#ifdef A\n#define M{n} (2 * 4)\n#else\n#define M{n} 6\n#endif\n#define F{n}(x) ((x) * 4)",
        f'/ {{ n{n} {{ r{n}: radio@1 {{ s = "tx-dbm = <98>;"; }}; other{n}: radio@2 {{ tx-dbm = <97>; }}; }}; }};',
        *branches(rng, line),
    ]
    return "\n".join(lines) + "\n"


@needs("gcc", "dtc")
@pytest.mark.parametrize("seed", SEEDS)
def test_devicetree_as_dtc_compiles_it(probe, tmp_path, seed):
    rng = random.Random(seed)
    cases = [({"a.dts": tree(rng, n)}, "tx-dbm", rng.choice([f"r{n}", f"/n{n}/radio@1"])) for n in range(120)]
    # dtc refuses a division by zero in any node.
    ours = {n: found for n, found in answers(probe, cases).items() if isinstance(probe(cases[n][0], "tx-dbm"), list)}
    source = "/dts-v1/;\n" + "".join(cases[n][0]["a.dts"] for n in ours)
    for flags in ([], ["-DA"], ["-DB"], ["-DA", "-DB"]):
        plain = run(tmp_path, "gcc", "-E", "-P", "-undef", "-x", "assembler-with-cpp", *flags, "-", text=source)
        run(tmp_path, "dtc", "-q", "-o", "a.dtb", "-O", "dtb", "-", text=plain)
        built = run(tmp_path, "dtc", "-q", "-I", "dtb", "-O", "dts", "a.dtb")
        for n, matches in ours.items():
            radio = re.search(rf"\bn{n} {{\s*radio@1 {{([^}}]*)}}", built)[1]
            values = re.search(r"\ttx-dbm = <(.*)>", radio)
            for cell in values[1].split() if values else [None]:
                assert_covers(matches, cell and (int(cell, 16) + 2**31) % 2**32 - 2**31, cases[n])
            assert 97 not in [found.value for found in matches.readings]


def preprocessed(folder, flags):
    value = run(folder, "gcc", "-w", "-E", "-P", *flags, "-", text="P").strip()
    return None if value == "P" else sum(int(term) for term in value.strip("()").split("+"))


@needs("gcc", "make")
@pytest.mark.parametrize("seed", SEEDS)
def test_makefiles_as_make_runs_them(probe, tmp_path, seed):
    rng = random.Random(seed)
    forms = [
        *("CFLAGS += -DP={}", "CFLAGS += -D P={} -O2", "CFLAGS += '-DP=({} + 2)'", "CFLAGS += \\\n  -DP={}"),
        *("CFLAGS += -UP", "CFLAGS += -UP -DP={}", "DEFS += P={}", "CFLAGS = -O2", "CFLAGS := $(CFLAGS) -DP={}"),
        *("CFLAGS := $(filter-out -DP=%,$(CFLAGS))", "# old \\\nCFLAGS += -DP={}", "CFLAGS += -DP=$(LEVEL)"),
        *("LEVEL = {}", "CFLAGS += $(if $(A),-DP={},-DP=3)", "CFLAGS += -DQ=P # -DP={}", "CFLAGS ?= -DP={}"),
        *("CFLAGS := $(patsubst -DP=%,-DP={},$(CFLAGS))", "CFLAGS += $(if $(B),-DP={})"),
    ]

    def line():
        return rng.choice(forms).format(rng.randint(1, 30))

    end = "all:\n\t@printf '%s\\n' -O1 $(addprefix -D,$(DEFS)) $(CFLAGS)\n"
    words = ("ifdef {}", "ifndef {}", "else", "endif")
    texts = ["\n".join(["LEVEL = 5", line(), *branches(rng, line, 1, words), end]) for _ in range(30)]
    for n, matches in answers(probe, [({"Makefile": text}, "P") for text in texts], "c").items():
        for variables in ([], ["A=1", "B=1"]):
            flags = run(tmp_path, "make", "-f", "-", *variables, text=texts[n]).splitlines()
            assert_covers(matches, preprocessed(tmp_path, flags), texts[n])


@needs("gcc", "make", "cmake")
@pytest.mark.parametrize("seed", SEEDS)
def test_cmake_as_it_configures(probe, tmp_path, seed):
    rng = random.Random(seed)
    forms = [
        *("add_definitions(-DP={0})", "add_compile_definitions(Q=1;P={0})", "remove_definitions(-DP={0})"),
        *("add_definitions(-UP -DP={0})", "add_compile_options(-UP)", "#[[\nadd_definitions(-DP={0})\n]]"),
        *('set(CMAKE_C_FLAGS "${{CMAKE_C_FLAGS}} -DP={0}")', 'set(CMAKE_C_FLAGS "-O2")', "list(APPEND DEFS P={0})"),
        *("set(DEFS)", "list(REMOVE_ITEM DEFS P={0})", "set(LEVEL {0})\nadd_definitions(-DP=${{LEVEL}})"),
        *(
            'add_compile_definitions("$<$<BOOL:1>:P={0}>")',
            'message(STATUS "-DP={0}")',
            'add_compile_definitions("P={0} + 2")',
        ),
    ]

    def line():
        return rng.choice(forms).format(rng.randint(1, 3))

    words = ("if({})", "if(NOT {})", "else()", "endif()")
    end = "add_library(t{0} OBJECT ../a.c)\ntarget_compile_definitions(t{0} PRIVATE ${{DEFS}})\n"
    texts = ["\n".join([line(), *branches(rng, line, 1, words), end.format(n)]) for n in range(50)]
    ours = answers(probe, [({"CMakeLists.txt": text}, "P") for text in texts], "c")
    for n in ours:
        (tmp_path / f"d{n}").mkdir()
        (tmp_path / f"d{n}/CMakeLists.txt").write_text(texts[n])
    (tmp_path / "a.c").write_text("")
    top = ["cmake_minimum_required(VERSION 3.16)", "project(p C)", *(f"add_subdirectory(d{n})" for n in ours)]
    (tmp_path / "CMakeLists.txt").write_text("\n".join(top))
    run(tmp_path, "cmake", "-B", "out", "-DA=1", "-DCMAKE_EXPORT_COMPILE_COMMANDS=1", "-DCMAKE_C_COMPILER_FORCED=1")
    for entry in json.loads((tmp_path / "out/compile_commands.json").read_text()):
        n = int(entry["directory"].rpartition("/d")[2])
        flags = [flag for flag in shlex.split(entry["command"]) if flag.startswith(("-D", "-U"))]
        assert_covers(ours[n], preprocessed(tmp_path, flags), texts[n])
