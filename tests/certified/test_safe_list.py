"""The rule itself: under a record, no inserted line and no edited cell or token is green unless it is on the safe list.

Each oracle says from the safe list, and not from the gate's code, which edits are safe. An edit that makes the manifest
invalid shows nothing, so each test also counts the edits that only a change check stopped.
"""

import random
import re
from collections import Counter

import pytest
from support import MANIFEST, simple

import pytest_rfmpe

WORDS = ["indoor", "HX-1", "HX-2", "11a", "11n", "FCC", "CE", "U-NII-1", "U-NII-3", "boost on", "", "rev B", "Remarks"]
NUMBERS = ["0", "3", "12", "15", "16", "17", "18", "20", "25", "40", "16/12", "19/19"]
COLUMNS = {
    "Model": ["HX-1", "HX-1", "HX-2"],
    "Band": ["U-NII-1", "U-NII-3"],
    "Mode": ["11a", "11n"],
    "Max power (dBm)": ["14", "17", "18/14"],
    "Region": ["FCC", "CE"],
    "Back-off (dB)": ["3", "6"],
    "Remarks": ["", "indoor", "see 12"],
}
POWER = "Max power (dBm)"


def verdict(bench):
    """Return `green`, `invalid`, or `stopped` if a change check fails."""
    try:
        results = bench.results().values()
    except pytest_rfmpe.ManifestError:
        return "invalid"
    return "stopped" if any(result.kind == "change" and result.outcome == "failed" for result in results) else "green"


def random_table(generator):
    """Return the rows of a table, the index of its header, and the keys that read it."""
    headings = [*list(COLUMNS)[:4], *generator.sample(list(COLUMNS)[4:], generator.randint(0, 3))]
    generator.shuffle(headings)
    rows = [[generator.choice(COLUMNS[heading]) for heading in headings] for _ in range(generator.randint(2, 5))]
    rows[0][headings.index("Model")] = "HX-1"
    titles = [["Tune-up table"]] * generator.randint(0, 1)
    notes = [["Note: levels are set at the factory."]] * generator.randint(0, 1)
    keys = "where: {Model: HX-1}" + ", ignore: [Back-off (dB)]" * ("Back-off (dB)" in headings)
    return [*titles, headings, *rows, *notes], len(titles), keys


def figures(cell):
    return [float(figure) for figure in cell.split("/")] if re.fullmatch(r"[0-9/]+", cell) else None


def is_safe_cell_edit(rows, header, line, column, new):
    old = rows[line][column]
    if old == new:
        return True
    if line <= header or len(rows[line]) == 1:
        return False
    heading, is_left_out = rows[header][column], rows[line][rows[header].index("Model")] != "HX-1"
    # A blank under a heading that is read continues the cell above.
    if not new and heading in ("Model", "Band", "Mode"):
        return line > header + 1 and rows[line - 1][column] == old
    if not (figures(old) and figures(new)) or len(figures(old)) != len(figures(new)):
        return False
    return is_left_out or (heading == POWER and all(map(float.__ge__, figures(old), figures(new))))


def edited_table(generator, rows, header):
    """Return the rows after one random edit, and whether the edit is on the safe list."""
    edited = [list(row) for row in rows]
    if generator.random() < 0.7:
        line = generator.randrange(len(rows))
        column = generator.randrange(len(rows[line]))
        pool = NUMBERS if figures(rows[line][column]) and generator.random() < 0.8 else WORDS + NUMBERS
        edited[line][column] = generator.choice(pool)
        return edited, is_safe_cell_edit(rows, header, line, column, edited[line][column])
    new_row = generator.choice(
        [[generator.choice(COLUMNS[heading]) for heading in rows[header]], ["Note: boost is on."]]
    )
    edited.insert(generator.randint(0, len(rows)), new_row)
    return edited, False


def write_table(bench, rows):
    bench.write("t.csv", "".join(",".join(row) + "\n" for row in rows).encode())


@pytest.mark.parametrize("seed", range(4))
def test_only_safe_edits_of_a_table_are_green(bench, seed):
    generator, seen = random.Random(seed), Counter()
    top = "device: D\ndistance: 1 m\ncertified: r.yaml\nsimultaneous: [[r]]\nantennas: {a: {gain: 0 dBi}}\n"
    for _ in range(6):
        rows, header, keys = random_table(generator)
        write_table(bench, rows)
        bench.write(MANIFEST, top + f"radios: {{r: {{antennas: [a], table: {{file: t.csv, {keys}}}}}}}")
        assert bench.rfmpe("lock", MANIFEST).status == 0, rows
        for _ in range(30):
            edited, is_safe = edited_table(generator, rows, header)
            write_table(bench, edited)
            seen[outcome := verdict(bench)] += 1
            assert outcome == "invalid" or (outcome == "green") == is_safe, f"{rows} -> {edited}"
    assert seen["stopped"] > 70 and seen["green"] > 5, seen


# Each file has only statements that are read, and what stands around them. `$` marks the numbers that are read.
FIRMWARE = {
    "p.h": (
        "key: DBM",
        "#if defined ( US ) && REV > 2\n#define DBM $22\n#else\n#define DBM $14\n#endif",
        "#define DBM 9",
    ),
    "p.c": ("key: dbm", "static const int dbm [ ] = { $10 , $20 , $12 } ;", "static const int dbm [ ] = { 9 } ;"),
    "w.c": (
        "call: set_power",
        "void up ( void ) {\nif ( indoor )\nset_power ( $12 ) ;\nelse\nset_power ( $18 ) ;\n}",
        "set_power ( 9 ) ;",
    ),
    "b.overlay": ("key: max-pwr", "&wifi {\nmax-pwr = < $18 $12 > ;\n} ;", "max-pwr = < 9 > ;"),
    "prj.conf": ("key: 'CONFIG_P*'", "CONFIG_P1=$18\nCONFIG_P2=$12", "CONFIG_P3=9"),
    "r.yaml": ("key: 'r.*.dbm'", "r:\n- name: US\n  dbm: $22\n- name: EU\n  dbm: $14", "- {name: JP, dbm: 9}"),
    "Makefile": (
        "format: c, key: DBM",
        "ifeq ( A , US )\nCFLAGS += -DDBM=$22\nelse\nCFLAGS += -DDBM=$14\nendif",
        "CFLAGS += -DDBM=9",
    ),
}
TOKENS = [
    "-1",
    "0",
    "2",
    "9",
    "13",
    "30",
    "US",
    "EU",
    "REV",
    "indoor",
    "!indoor",
    "||",
    "<",
    "#ifdef",
    "ifneq",
    "",
    "&ble",
]


def edited_firmware(generator, template, extra_line):
    """Return a file after one random edit, and whether the edit is on the safe list."""
    if generator.random() < 0.25:
        lines = template.split("\n")
        lines.insert(generator.randint(0, len(lines)), extra_line)
        return "\n".join(lines), False
    is_aimed = generator.random() < 0.4
    # Without what closes its last block a file does not build, and its statements have not changed.
    body = re.sub(r"(#?endif|} ?;?)$", "", template)
    token = generator.choice(list(re.finditer(r"\$[0-9]+" if is_aimed else r"\$[0-9]+|[^\s$=]+", body)))
    new = generator.choice(TOKENS[:6] if is_aimed else TOKENS)
    is_lower = token[0].startswith("$") and new.isdigit() and 0 < int(new) <= int(token[0][1:])
    return template[: token.start()] + new + template[token.end() :], is_lower or new == token[0]


@pytest.mark.parametrize("file", FIRMWARE)
def test_only_safe_edits_of_firmware_are_green(bench, file):
    keys, template, extra_line = FIRMWARE[file]
    generator, seen, wrong = random.Random(file), Counter(), set()
    bench.write(file, template.replace("$", "").encode())
    power = f"{{power: {{file: {file}, {keys}, unit: dBm}}, tolerance: 0 dB}}"
    bench.write(MANIFEST, simple(power, distance="1 m", top="certified: d.lock.yaml"))
    done = bench.rfmpe("lock", MANIFEST)
    assert done.status == 0, done.out
    for _ in range(80):
        edited, is_safe = edited_firmware(generator, template, extra_line)
        bench.write(file, edited.replace("$", "").encode())
        seen[outcome := verdict(bench)] += 1
        if outcome != "invalid" and (outcome == "green") != is_safe:
            wrong.add(edited)
    assert not wrong
    assert seen["stopped"] > 15 and seen["green"] > 3, seen
