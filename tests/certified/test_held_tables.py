"""A record holds every cell of a table that is not read, and passes only the changes on the safe list."""

import openpyxl
import pytest
from support import MANIFEST

TABLE = """\
Tune-up table
Model,Band,Mode,Max power (dBm),EIRP (dBm),Remarks
HX-1,U-NII-1,11a,17,19,indoor
HX-1,U-NII-3,11a,18,20,
HX-2,U-NII-1,11a,20,22,
"""
KEYS = "where: {Model: HX-1}, ignore: [EIRP (dBm)]"
FILE = "file:t.csv"
LOW = "link:u-nii-1:11a:rod"


def manifest(table, more=""):
    group = "simultaneous: [[link, other]]" if more else "simultaneous: [[link]]"
    top = "device: Heron\ndistance: 1 m\ncertified: d.lock.yaml\nantennas: {rod: {gain: 2 dBi}}\n"
    return top + f"radios:\n  link: {{antennas: [rod], table: {table}}}\n{more}{group}"


def certify(bench, content=TABLE, keys=KEYS, more=""):
    bench.write("t.csv", content)
    bench.write(MANIFEST, manifest(f"{{file: t.csv, {keys}}}", more))
    done = bench.rfmpe("lock", MANIFEST)
    assert done.status == 0, done.out + done.err


def failures(bench):
    return {name[18:-1]: result for name, result in bench.results().items() if result.outcome == "failed"}


def assert_verdict(bench, says):
    """With `says`, the file's own check fails with those words. Without, everything passes."""
    failed = {name: result.message for name, result in failures(bench).items()}
    assert says in failed.get(FILE, "") if says else not failed, failed


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ("Tune-up table", "Draft table", "a title or note changed from 'Tune-up table' to 'Draft table'"),
        ("Tune-up table\n", "", "a title or note was deleted: 'Tune-up table'"),
        ("22,\n", "22,\nNote: see the lab.\n", "a title or note was added: 'Note: see the lab.'"),
        ("Tune-up table", "Tune-up   table", None),
        ("indoor", "now doubled", "the cell under 'Remarks' changed from 'indoor' to 'now doubled'"),
        ("20,\n", "20,indoor\n", "from '(blank)' to 'indoor'"),
        ("Remarks", "Comments", "a heading above this row changed from 'Remarks' to 'Comments'"),
        ("Max power (dBm)", "Max  power(dBm)", None),
        ("17,19", "17.0,+19.00", None),
        ("17,19", "17 dBm,19 dBm", None),
        ("17,19", "16,19", None),
        ("17,19", "16,18", None),
        ("17,19", "16.5,18.5", None),
        ("17,19", "16,17", "changed from '17 | 19' to '16 | 17'"),
        ("17,19", "16,20", "'EIRP (dBm)'"),
        ("17,19", "17,18", "from '19' to '18'"),
        ("17,19", "17,25", "from '19' to '25'"),
        ("17,19", "off,19", None),
        ("20,22", "21,25", None),
        ("20,22", "off,22", None),
        ("20,22", "no limit,22", "'Max power (dBm)'"),
        ("HX-2,U-NII-1,11a", "HX-2,U-NII-1,11n", "from '11a' to '11n'"),
        ("HX-2", "HX-3", "from 'HX-2' to 'HX-3'"),
        ("HX-1,U-NII-3,11a,18", "HX-1 rev B,U-NII-3,11a,22", "HX-1 rev B"),
        ("22,\n", "22,\nHX-2,U-NII-1,11a,20,22,\n", "a row was added: 'HX-2 | U-NII-1 | 11a | … | …'"),
        ("20,\n", "20,\nHX-1,U-NII-3,11a,10,12,\n", "a row was added"),
        ("HX-2,U-NII-1,11a,20,22,\n", "", None),
        ("HX-1,U-NII-1,11a,17,19,indoor\n", "", None),
    ],
)
def test_one_edit(bench, old, new, says):
    certify(bench)
    bench.edit("t.csv", old, new)
    assert_verdict(bench, says)


def test_rows_and_columns_in_another_order_and_dialect_pass(bench):
    certify(bench)
    rows = [line.split(",")[::-1] for line in TABLE.splitlines()[1:]]
    lines = ["Tune-up table;;;;;", *(";".join(row) for row in (rows[0], *rows[:0:-1]))]
    bench.write("t.csv", "\r\n".join(lines).replace(";17;", ";17,0;").encode("utf-16"))
    assert_verdict(bench, None)


def test_the_message_shows_both_texts_at_their_line_and_the_ways_out(bench):
    certify(bench)
    bench.edit("t.csv", "indoor", "outdoor")
    ((name, result),) = failures(bench).items()
    assert (name, result.file, result.line, result.kind) == (FILE, "t.csv", 3, "change")
    assert "t.csv:3: the cell under 'Remarks'\n    certified: indoor\n    now:       outdoor\n" in result.message
    assert all(words in result.message for words in ("cannot judge", "rfmpe lock d.rfmpe.yaml", "'free'"))


def test_a_long_text_is_cut_around_its_change(bench):
    certify(bench, TABLE.replace("Tune-up table", "word " * 100 + "before" + " word" * 100))
    bench.edit("t.csv", "before", "after")
    lines = failures(bench)[FILE].message.splitlines()
    assert ("before" in lines[3], "after" in lines[4], len(lines[4]) < 230) == (True, True, True)


def test_text_that_is_added_at_the_end_of_a_long_one_is_shown(bench):
    certify(bench, TABLE.replace("Tune-up table", "word " * 100 + "end"))
    bench.edit("t.csv", "end", "end and more" + " words" * 100)
    assert " word end and more words" in failures(bench)[FILE].message


def test_a_column_with_no_heading_is_held_by_its_letter(bench):
    certify(bench, "Band,,Mode,Max power (dBm)\nU-NII-1,x,11a,17\n", "ignore: [column B]")
    bench.edit("t.csv", ",x,", ",y,")
    assert_verdict(bench, "the cell under '(other cells)' changed from 'B: x' to 'B: y'\n")


def test_many_changes_are_counted(bench):
    certify(bench, "Band,Mode,Max power (dBm),Remarks\n" + "".join(f"BLE,m{n},1,old\n" for n in range(25)), "")
    bench.write("t.csv", bench.read("t.csv").replace("old", "new"))
    message = failures(bench)[FILE].message
    assert (message.count("now:       new"), "and 24 more\n" in message, "  and 5 more\n" in message) == (
        20,
        True,
        True,
    )


@pytest.mark.parametrize(
    ("new", "failed"),
    [("18,19,indoor", [LOW]), ("18,20,indoor", [LOW]), ("18,25,indoor", [LOW, FILE]), ("18,19,outdoor", [LOW, FILE])],
)
def test_a_raise_is_reported_once(bench, new, failed):
    certify(bench)
    bench.edit("t.csv", "17,19,indoor", new)
    assert list(failures(bench)) == failed


def test_a_new_lock_says_what_it_accepts(bench):
    certify(bench)
    bench.commit()
    bench.edit("t.csv", "indoor", "outdoor")
    bench.edit("t.csv", "18,20", "19,21")
    out = bench.rfmpe("lock", MANIFEST).out
    assert "It raises 1 check over" in out
    assert "It accepts 1 change that the gate cannot judge:\n    t.csv: the cell under 'Remarks' changed" in out
    assert "accepts 1 change that the gate cannot judge" in bench.rfmpe("diff", "HEAD").out
    assert_verdict(bench, None)


HEAD = "Band,Mode,Max power (dBm)"


@pytest.mark.parametrize(
    ("columns", "keys", "before", "after", "failed"),
    [
        (HEAD, "", "18/14", "17/13", []),
        (HEAD, "", "18/14", "18/15", [FILE]),
        (HEAD, "", "18/14", "19/14", [LOW]),
        (HEAD, "", "18/14", "18.5/18", [LOW, FILE]),
        (HEAD, "", "18/14", "18", [FILE]),
        (HEAD, "", "18±2", "17 +/- 1", []),
        (HEAD, "", "18 dBm @ MCS7", "17 dBm @ MCS7", []),
        (HEAD, "", "18 dBm @ MCS7", "18 dBm @ MCS0", [FILE]),
        ("Band,Mode,Max power (mW)", "", "100/10", "50/5", []),
        ("Band,Mode,Max power (mW),EIRP (dBm)", "ignore: [EIRP (dBm)]", "100/1,22", "10/1,12", []),
        ("Band,Mode,Max power", "", "100 mW", "19 dBm", []),
        (f"{HEAD},Max power (mW)", "", "6,4", "5,3", []),
        (f"{HEAD},Density (mW/cm2)", "ignore: [Density (mW/cm2)]", "20,0.0315", "17,0.0158", []),
        (f"{HEAD},Density (mW/cm2)", "ignore: [Density (mW/cm2)]", "20,0.0315", "17,0.0100", [FILE]),
        (f"{HEAD},EIRP (mW)", "ignore: [EIRP (mW)]", "20,158", "19,157", [FILE]),
        (f"{HEAD},Back-off (dB)", "ignore: [Back-off (dB)]", "17,6", "16.5,0", [FILE]),
        (f"{HEAD},Back-off (dB)", "ignore: [Back-off (dB)]", "17,6", "14,3.01", []),
        (f"{HEAD},Back-off (dB)", "ignore: [Back-off (dB)]", "17,8", "14,4", [FILE]),
        (f"{HEAD},Bandwidth (MHz)", "", "17,20", "16,19", [FILE]),
        (f"{HEAD},Tolerance (dB),EIRP (dBm)", "ignore: [EIRP (dBm)]", "17,2,21", "16,1,19", []),
        (f"{HEAD},Measured (dBm)", "", "17,15", "17,16.5", []),
        (f"{HEAD},Measured (dBm)", "", "17,15", "17,", [FILE]),
        (f"{HEAD},Duty", "", "17,1/4", "17,1/8", []),
        (f"{HEAD},Duty", "", "17,1/4", "17,20%", []),
        (f"{HEAD},Duty", "", "17,1/4", "17,1/2", [LOW]),
        (f"{HEAD},Distance (cm)", "", "17,30", "17,40", []),
        (f"{HEAD},Distance (cm)", "", "17,30", "17,25", [LOW]),
        (f"{HEAD},Distance (cm),Index", "", "17,100,9", "17,1000,-11", [FILE]),
        (f"{HEAD},Frequency (MHz)", "", "17,5180-5240", "17,5200-5220", []),
        (f"{HEAD},Frequency (MHz)", "", "17,5180-5240", "17,5170-5240", [LOW]),
        (f"{HEAD},Frequency (MHz)", "", "17,5180-5240", "17,5200", [FILE]),
    ],
)
def test_the_numbers_of_one_row(bench, columns, keys, before, after, failed):
    certify(bench, f"{columns}\nU-NII-1,11a,{before}\n", keys)
    bench.edit("t.csv", f"11a,{before}", f"11a,{after}")
    assert list(failures(bench)) == failed


SECTIONS = (
    f"{HEAD},Remarks\nIndoor units only\nU-NII-1,11a,17,a\nOutdoor units only\nU-NII-1,11a,17,b\nU-NII-3,11a,9,c\n"
)


@pytest.mark.parametrize(
    ("edits", "says"),
    [
        ([("Indoor units only\nU-NII-1,11a,17,a\n", "")], None),
        ([("U-NII-1,11a,17,a\n", "")], None),
        ([("Outdoor units only\n", "")], "was deleted: 'Outdoor units only'"),
        ([("Outdoor units only\nU-NII-1,11a,17,b\n", "U-NII-1,11a,17,b\nOutdoor units only\n")], "a row was added"),
        ([("Outdoor", "X"), ("Indoor", "Outdoor"), ("X", "Indoor")], "'Remarks'"),
        ([("U-NII-3", f"{HEAD},Remarks\nU-NII-3")], None),
        ([("U-NII-3", "-----,-----,-----,-----\nU-NII-3")], None),
    ],
)
def test_rows_stay_under_their_captions(bench, edits, says):
    certify(bench, SECTIONS, "")
    for edit in edits:
        bench.edit("t.csv", *edit)
    assert_verdict(bench, says)


def test_notes_may_change_their_order(bench):
    certify(bench, f"First title\nSecond title\n{HEAD}\nU-NII-1,11a,17\n", "")
    bench.edit("t.csv", "First title\nSecond title", "Second title\nFirst title")
    assert_verdict(bench, None)


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        (",,11n,16", ",U-NII-1,11n,16", None),
        ("CE,U-NII-3,11a,14\n,,11n,13\n", "", None),
        ("CE,U-NII-3,11a,14\n,,", ",U-NII-3,", "'Region'"),
        (",,11n,16", "FCC,,11n,16", "from '↑ FCC' to 'FCC'"),
    ],
)
def test_a_blank_is_held_with_the_cell_that_it_continues(bench, old, new, says):
    certify(bench, f"Region,{HEAD}\nFCC,U-NII-1,11a,17\n,,11n,16\nCE,U-NII-3,11a,14\n,,11n,13\n", "")
    bench.edit("t.csv", old, new)
    assert_verdict(bench, says)


CROPPED = f"{HEAD},,Chain 1\nU-NII-1,11a,17,,16\nU-NII-3,11a,18,,12\n\nOld levels\nU-NII-1,11a,10\nU-NII-3,11a,11\n"


@pytest.mark.parametrize(
    ("edits", "says"),
    [
        ([(",,16", ",,22")], "from 'E: 16' to 'E: 22'"),
        ([(",,12", ",,16"), (",,16", ",,12")], "(other cells)"),
        ([("17,,16", "16,,15")], None),
        ([("Chain 1", "Chain 2")], "'Chain 1' to 'Chain 2'"),
        ([("11a,10", "11a,9")], "C: 9"),
        ([("Old levels", "12")], "a title or note changed from 'Old levels' to '12'"),
        ([("Old levels", "Old,levels")], "to 'A: Old; B: levels'"),
        ([("11a,10", "11a,10.0")], None),
        ([("U-NII-1,11a,10\n", "")], None),
        ([("11a,11\n", "11a,11\nU-NII-4,11a,30\n")], "a row was added: 'A: U-NII-4; B: 11a; C: 30'"),
    ],
)
def test_cells_outside_the_range_are_held(bench, edits, says):
    certify(bench, CROPPED, "range: 'A1:C3'")
    for edit in edits:
        bench.edit("t.csv", *edit)
    assert_verdict(bench, says)


TURNED = "Band,U-NII-1,U-NII-3\nMode,11a,11a\nMax power (dBm),17,18\nRemarks,indoor,any\n"


@pytest.mark.parametrize(
    ("after", "failed", "line"),
    [
        (TURNED.replace("17", "16"), [], None),
        (TURNED.replace("17", "18"), [LOW], 3),
        (TURNED.replace("indoor", "outdoor"), [FILE], 4),
        ("Band,U-NII-3\nMode,11a\nMax power (dBm),18\nRemarks,any\n", [], None),
    ],
)
def test_a_table_on_its_side(bench, after, failed, line):
    certify(bench, TURNED, "transpose: true")
    bench.write("t.csv", after)
    assert [(name, result.line) for name, result in failures(bench).items()] == [(name, line) for name in failed]


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [("5180,14", "5180,19", None), ("5180,14", "5200,14", "'Frequency (MHz)'"), ("2437,17", "5500,17", "5500")],
)
def test_rows_that_a_frequency_leaves_out(bench, old, new, says):
    rows = "wifi,11g,2412,17\nwifi,11g,2437,17\nwifi,11g,5180,14\n"
    certify(bench, "Band,Mode,Frequency (MHz),Max power (dBm)\n" + rows, "where: {frequency: 2400-2500 MHz}")
    bench.edit("t.csv", old, new)
    assert_verdict(bench, says)


@pytest.mark.parametrize(("new", "says"), [("16,14", None), ("17,15", "'5180 MHz (dBm)'")])
def test_a_column_that_a_frequency_leaves_out(bench, new, says):
    certify(bench, "Band,Mode,2412 MHz (dBm),5180 MHz (dBm)\nwifi,HT20,17,14\n", "where: {frequency: 2400-2500 MHz}")
    bench.edit("t.csv", "17,14", new)
    assert_verdict(bench, says)


def test_where_may_go_once_it_leaves_out_only_weaker_rows(bench):
    certify(bench, TABLE.replace("20,22", "10,12"))
    bench.edit(MANIFEST, "where: {Model: HX-1}, ", "")
    assert_verdict(bench, None)


CHAINS = "Model,Band,Mode,Chain 0 (dBm),Chain 1 (dBm)\nHX-1,U-NII-1,11a,17,16\nHX-2,U-NII-1,11a,12,11\n"


@pytest.mark.parametrize(
    ("old", "new", "failed"),
    [("17,16", "17,10", []), ("17,16", "9,16", []), ("12,11", "12,8", []), ("12,11", "13,11", [FILE])],
)
def test_what_any_radio_reads_counts_as_read(bench, old, new, failed):
    first = "per_chain: false, columns: {power: Chain 0 (dBm)}, ignore: [Chain 1 (dBm)], where: {Model: HX-1}"
    second = "per_chain: false, columns: {power: Chain 1 (dBm)}, ignore: [Chain 0 (dBm)]"
    certify(bench, CHAINS, first, f"  other: {{antennas: [rod], table: {{file: t.csv, {second}}}}}\n")
    bench.edit("t.csv", old, new)
    assert list(failures(bench)) == failed


@pytest.mark.parametrize(
    ("free", "old", "new", "says"),
    [
        ("remarks", "indoor", "outdoor", None),
        ("Remarks", "17,19", "17,25", "'EIRP (dBm)'"),
        ("'A1:F1'", "Tune-up table", "Levels", None),
        ("'A1:F1'", "Remarks", "Notes", "a heading"),
        ("'A1:F2'", "Remarks", "Notes", None),
        ("'A1:F2'", "indoor", "outdoor", "outdoor"),
        ("'A1:F2'", "Max power", "Maximum power", "a heading"),
        ("'F3:F'", "indoor", "outdoor", None),
        ("'A5:F'", "22,\n", "22,\nHX-3,U-NII-3,11a,20,22,\n", None),
        ("'B5:F'", "22,\n", "22,\nHX-3,U-NII-3,11a,20,22,\n", "HX-3"),
        ("Mode", "HX-2,U-NII-1,11a", "HX-2,U-NII-1,11n", "'11n'"),
        ("'A3:F4'", "HX-1,U-NII-3", "HX-1/HX-2,U-NII-3", "'Model'"),
    ],
)
def test_free_releases_only_what_is_not_read(bench, free, old, new, says):
    certify(bench, keys=f"{KEYS}, free: [{free}]")
    bench.edit("t.csv", old, new)
    assert_verdict(bench, says)


@pytest.mark.parametrize(
    ("before", "after", "remark", "says"),
    [
        (
            "Remarks",
            "Remarks, EIRP (dBm)",
            "indoor",
            "the table's 'free' changed from 'Remarks' to 'EIRP (dBm), Remarks'",
        ),
        ("'A1:C1'", "'A1:D1'", "indoor", "'free'"),
        ("'A1:C1'", "'A1:C2'", "indoor", "'free'"),
        ("'B2:C2'", "'A2:C2'", "indoor", "'free'"),
        ("'B2:C2'", "'B1:C2'", "indoor", "'free'"),
        ("'A1:C1'", "'A1:B1'", "indoor", None),
        ("Remarks", "REMARKS", "outdoor", None),
        ("Remarks, 'A1:C1'", "'A1:C1'", "indoor", None),
        ("Remarks, 'A1:C1'", "'A1:C1'", "outdoor", "has changed since it was locked"),
    ],
)
def test_free_may_only_narrow(bench, before, after, remark, says):
    certify(bench, keys=f"{KEYS}, free: [{before}]")
    bench.edit(MANIFEST, f"free: [{before}]", f"free: [{after}]")
    bench.edit("t.csv", "indoor", remark)
    assert_verdict(bench, says)


@pytest.mark.parametrize(("remark", "failed"), [("indoor", []), ("outdoor", ["file:new.csv"])])
def test_a_moved_table_is_held_against_its_old_text(bench, remark, failed):
    certify(bench)
    bench.write("new.csv", TABLE.replace("indoor", remark))
    (bench.folder / "t.csv").unlink()
    bench.edit(MANIFEST, "t.csv", "new.csv")
    assert list(failures(bench)) == failed


def test_a_table_that_joins_the_manifest_has_a_note(bench):
    bench.write("t.csv", f"{HEAD}\nU-NII-1,11a,17\n")
    bench.write("u.csv", f"{HEAD}\nU-NII-1,11n,15\n")
    bench.write(MANIFEST, manifest("[t.csv], bands: {U-NII-1: {modes: {11n: 15 dBm}}}"))
    bench.rfmpe("lock", MANIFEST)
    results = bench.results(manifest("[t.csv, u.csv]"))
    notes = [results[f"certified::change[file:{name}]"].notes for name in ("t.csv", "u.csv")]
    assert (failures(bench), notes[0], "Run 'rfmpe lock' again" in notes[1][0]) == ({}, (), True)


def workbook(bench, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(bench.folder / "t.xlsx")


POWERS = [HEAD.split(","), ["U-NII-1", "11a", 17]]


@pytest.mark.parametrize("keys", ["", "sheet: FCC"])
@pytest.mark.parametrize(
    ("others", "free", "says"),
    [
        ({"About": [["Rev", "1.0"]]}, "", None),
        ({"About": [["Rev", 2]]}, "", "the sheet 'About' changed"),
        ({}, "", "the sheet 'About' was deleted"),
        ({"About": [["Rev", 1]], "More": [["x"]]}, "", "the sheet 'More' was added"),
        ({"About": [["Rev", 2]]}, "free: [About], ", None),
    ],
)
def test_other_sheets_are_held_by_a_digest(bench, keys, others, free, says):
    workbook(bench, FCC=POWERS, About=[["Rev", 1]])
    bench.write(MANIFEST, manifest(f"{{file: t.xlsx, {free}{keys}}}"))
    assert bench.rfmpe("lock", MANIFEST).status == 0
    workbook(bench, FCC=POWERS, **others)
    assert [says in result.message for result in failures(bench).values()] == [True] * bool(says)


def test_the_sheet_that_is_read_may_be_free(bench):
    bench.write(MANIFEST, manifest("{file: t.xlsx, free: [FCC]}"))
    for title, remark in (("Title", "x"), ("Another title", "y")):
        workbook(bench, FCC=[[title], [*POWERS[0], "Remarks"], [*POWERS[1], remark]])
        assert bench.rfmpe("lock" if remark == "x" else "check", MANIFEST).status == 0


def test_what_one_radio_frees_does_not_reach_the_sheet_of_another(bench):
    def save(first, second):
        rows = [[[*POWERS[0], "Remarks"], [*POWERS[1], remark]] for remark in (first, second)]
        workbook(bench, A=rows[0], B=rows[1])

    save("x", "x")
    other = "  other: {antennas: [rod], table: {file: t.xlsx, sheet: B}}\n"
    bench.write(MANIFEST, manifest("{file: t.xlsx, sheet: A, free: [Remarks]}", other))
    assert bench.rfmpe("lock", MANIFEST).status == 0
    save("y", "x")
    assert not failures(bench)
    save("x", "y")
    assert "(sheet 'B', row 2)" in failures(bench)["file:t.xlsx"].message


def test_a_table_may_become_a_workbook_but_its_sheet_keeps_its_name(bench):
    certify(bench, f"{HEAD}\nU-NII-1,11a,17\n", "")
    (bench.folder / "t.csv").unlink()
    workbook(bench, FCC=POWERS)
    bench.edit(MANIFEST, "t.csv", "t.xlsx")
    assert (failures(bench), bench.rfmpe("lock", MANIFEST).status) == ({}, 0)
    workbook(bench, CE=POWERS)
    assert "the sheet that is read changed from 'FCC' to 'CE'" in failures(bench)["file:t.xlsx"].message


@pytest.mark.parametrize("cell", ["a | b", "a \\| b\\", "| x |", "10²", "#: [x", "…", "true", "2024-01-01", "é\x07"])
def test_any_text_comes_back_from_the_record(bench, cell):
    certify(bench, TABLE.replace("indoor", cell).replace("Tune-up table", f"Title {cell}"))
    assert_verdict(bench, None)
    bench.edit("t.csv", f"19,{cell}", "19,102")
    assert_verdict(bench, "'Remarks'")


@pytest.mark.parametrize(("free", "failed"), [("", ["file:t.md"]), (", free: [A:A]", [])])
def test_the_prose_of_a_markdown_page_is_column_a(bench, free, failed):
    page = "# Levels\n\nSee the lab.\n\n| Band | Mode | Max power (dBm) |\n|---|---|---|\n| U-NII-1 | 11a | 17 |\n"
    bench.write("t.md", page)
    bench.write(MANIFEST, manifest(f"{{file: t.md{free}}}"))
    assert bench.rfmpe("lock", MANIFEST).status == 0
    bench.edit("t.md", "See the lab.", "Ask the lab.\n\nOr ask us.")
    assert list(failures(bench)) == failed


def test_a_column_is_not_read_in_the_rows_that_its_only_reader_leaves_out(bench):
    first = "per_chain: false, columns: {power: Chain 0 (dBm)}, ignore: [Chain 1 (dBm)]"
    second = "per_chain: false, columns: {power: Chain 1 (dBm)}, ignore: [Chain 0 (dBm)], where: {Model: HX-1}"
    certify(bench, CHAINS, first, f"  other: {{antennas: [rod], table: {{file: t.csv, {second}}}}}\n")
    bench.edit("t.csv", "12,11", "12,8")
    assert_verdict(bench, "'Chain 1 (dBm)' changed from '11' to '8'")
