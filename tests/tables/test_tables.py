"""Tune-up tables as people save them: the same result as the clean file, or an error that names the cause."""

import datetime
import io
import zipfile

import openpyxl
import pytest
from pytest import approx

HEADER = "Band,Mode,Frequency (MHz),Target power (dBm),Tolerance (dB)\n"
ROWS = "2.4G,11b,2412-2462,17.5,1\n2.4G,HT20,2412-2462,20,1.5\n868,LoRa,863-870,14,1\n"
CLEAN = HEADER + ROWS
MEANING = {"2.4g:11b:a": (2412, 18.5), "2.4g:ht20:a": (2412, 21.5), "868:lora:a": (863, 15)}
WIFI = "bands: {2.4g: {frequency: 2400-2500 MHz}, 5g: {frequency: 5150-5850 MHz}}"


def manifest(options="", radio="antennas: [a]", file="t.csv"):
    return f"""
        device: Sample
        distance: 20 cm
        antennas: {{a: {{gain: 2 dBi}}, b: {{gain: 5 dBi}}, pair: {{gain: [0 dBi, 0 dBi]}}}}
        radios:
          r: {{table: {{file: {file}, {options}}}, {radio}}}
        simultaneous: [[r]]
    """


def meaning(results):
    return {name[16:-1]: (result.frequency_mhz, round(result.power_dbm, 2)) for name, result in results.items()}


@pytest.fixture
def read(bench):
    def read(content, *options, **more):
        bench.write(more.get("file", "t.csv"), content if isinstance(content, bytes) else content.encode())
        return bench.results(manifest(*options, **more))

    return read


SAME = {
    "clean": CLEAN,
    "BOM": CLEAN.encode("utf-8-sig"),
    "Excel's Unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "German": CLEAN.replace(",", ";").replace("17.5", "17,5").replace("1.5", "1,5"),
    "German under titles with commas": "GW, rev. C, 2026\nA, B, C, D\n\n"
    + CLEAN.replace(",", ";").replace("17.5", "17,5"),
    "quoted decimal comma": CLEAN.replace("17.5", ' "17,5" '),
    "declared separator": "sep=|\n" + CLEAN.replace(",", "|"),
    "stray spaces": CLEAN.replace(",", " ,\xa0"),
    "capitals": CLEAN.upper(),
    "split units": CLEAN.replace("(dBm)", "(D Bm)"),
    "titles and empty rows": "Tune-up power (dBm),,,,\n,,,,\n" + CLEAN.replace("\n", "\n,,,,\n  \n"),
    "export details": "Exported by,the lab\nDate:,2026-01-05\n" + CLEAN,
    "empty last column": CLEAN.replace("\n", ",\n"),
    "row numbers": "".join(f"{number or ''},{line}\n" for number, line in enumerate(CLEAN.splitlines())),
    "unknown column": CLEAN.replace("\n", ",Remarks\n"),
    "reversed columns": "\n".join(",".join(line.split(",")[::-1]) for line in CLEAN.splitlines()),
    "repeated header": CLEAN.replace("868,", HEADER + "868,"),
    "units in a second row": "Band,Mode,Frequency,Target power,Tolerance\n,,(MHz),(dBm),(dB)\n" + ROWS,
    "a row of no units": HEADER + ",,,-,-\n" + ROWS,
    "group names above": "General,,,Limits,\n" + CLEAN,
    "two-row header": "Band,Mode,Frequency (MHz),Tune-up power,\n,,,Target (dBm),Tolerance (dB)\n" + ROWS,
    "tolerance below the power": "Band,Mode,Frequency (MHz),Tune-up power (dBm),\n,,,Target,Tolerance\n" + ROWS,
    "titles with numbers": "Issued,2024-03-01,the lab\nTune-up table,,,2024\n" + CLEAN,
    "a short row": CLEAN.replace("Tolerance (dB)", "Tolerance (dB),Notes"),
    "data rates": HEADER.replace("\n", ",Data rate\n") + ROWS.replace("\n", ",1M\n"),
    "snake case": "band,mode,freq_mhz,target_dbm,tol_db\n" + ROWS,
    "blanks continue": HEADER + "2.4G,11b,2412-2462,17.5,1\n,HT20,,20,1.5\n868,LoRa,863-870,14,1\n,FSK,,off,\n",
    "units in cells": "Band,Mode,F,Power\n2.4G,11b,2.412 GHz,18.5 dBm\n,HT20,,141.25 mW\n868,LoRa,863 MHz,15 dBm",
    "tolerance in cells": b"Band,Mode,F [MHz],Tune-up [dBm]\n2.4G,11b,2412,17.5\xb11\n,HT20,,20\xb11.5\n"
    b"868,LoRa,863,14\xb11",
}


@pytest.mark.parametrize("variant", SAME)
def test_the_same_table_saved_another_way(read, variant):
    assert meaning(read(SAME[variant])) == MEANING


SHORT = "Band,Mode,Power (dBm)"
# The table, the place of its error, and words of the message.
FAULTS = [
    (HEADER + "2.4G,11b,2412,,1", "t.csv:2", "is blank"),
    (HEADER + "2.4G,11b,2412,n/a,1", "t.csv:2", "cannot read 'n/a'"),
    (HEADER + "2.4G,11b,2412,17,#REF!", "t.csv:2", "spreadsheet error"),
    (HEADER + "2.4G,11b,2412,17,", "t.csv:2", "needs a tolerance"),
    (HEADER + "2.4G,11b,2412,17±1,2", "t.csv:2", "keep one"),
    (HEADER + "2.4G,11b,2412,17,5,1", "t.csv:2", "more cells"),
    (HEADER + "2.4G,11b,2412,17,5,", "t.csv:2", "more cells"),
    (HEADER + ",11b,2412,17,1", "t.csv:2", "band is blank"),
    (CLEAN + "Upper,11a,,17,1", "t.csv:5", "has no frequency"),
    (CLEAN + "LTE B2", "t.csv:5", "is blank"),
    (CLEAN + "2.4G,<HT20,2412,1,1", "t.csv:5", "are both 'ht20'"),
    ("BLE,1M,2402,30,1\n" + CLEAN, "t.csv:1", "looks like data"),
    (HEADER, "t.csv:1", "no row that transmits"),
    (HEADER + "2.4G,11b,2412,off,1", "t.csv:1", "no row that transmits"),
    ("", "t.csv:1", "empty"),
    ("Band,Mode,Power\nBLE,1M,4", "t.csv:2", "put the unit in the header"),
    ("Band,Mode,Target (dBm)\nBLE,1M,4", "t.csv:1", "needs a tolerance"),
    (",,Target\n" + SHORT + "\nBLE,1M,4", "t.csv:1", "needs a tolerance"),
    (",,Per antenna\n" + SHORT + "\nBLE,1M,4", "d.rfmpe.yaml:5", "those of one chain"),
    (",,Amplifier setting\n" + SHORT + "\nBLE,1M,4", "t.csv:1", "no column is plainly"),
    (",,Tune-up ±2 dB\n" + SHORT + "\nBLE,1M,4", "t.csv:1", "no column is plainly the"),
    ("Technology,Power (dBm)\nLTE B13,40\n\n" + SHORT + "\nBLE,1M,4", "t.csv:2", "looks like data, but"),
    ("LTE B13,40 dBm\n\n" + SHORT + "\nBLE,1M,4", "t.csv:1", "move it below the header"),
    (HEADER + "2.4G,2412,36,1", "t.csv:2", "fewer cells"),
    ("Band,Frequency (MHz),Power (dBm)\nBLE,2.402,40", "t.csv:2", "far from band 'ble'"),
    ("Band,Mode,812 kHz (dBm),1625 kHz (dBm)\nBLE,LoRa,37,off", "t.csv:2", "far from band"),
    (SHORT + ",Distance (m) to body\nBLE,1M,4,0.05", "t.csv:1", "to body' is not read"),
    (SHORT + ",With PA\nBLE,1M,4,36 dBm ± 1 dB", "t.csv:1", "'With PA' is not read"),
    (SHORT + ",Tolerence\nBLE,1M,4,2", "t.csv:1", "'Tolerence' is not read"),
    (SHORT + ",Max\nBLE,1M,4,9", "t.csv:1", "'Max' is not read"),
    (SHORT + ",to (MHz)\nBLE,1M,4,2480", "t.csv:1", "'to (MHz)' is not read"),
    (SHORT + ",EIRP [dBm]\nBLE,1M,4,9", "t.csv:1", 'ignore: ["EIRP [dBm]"]'),
    ("Band,Conducted (dBm),Max tune-up (dBm)\nBLE,4,9", "t.csv:1", "columns: {power: Max tune-up (dBm)}"),
    ("Band,Mode,Min power (dBm)\nBLE,1M,4", "t.csv:1", "columns"),
    ("Band,Mode,Conducted power (dBm),Tune-up power (mW)\nBLE,1M,4,9", "t.csv:1", "could each be the power"),
    (SHORT + ",Boost (dB)\nBLE,1M,4,6", "t.csv:1", "'ignore: [Boost (dB)]'"),
    (SHORT + ",PA gain (dB)\nBLE,1M,4,6", "t.csv:1", "'PA gain (dB)' is not read"),
    (SHORT + ",Boost\nBLE,1M,4,6 dB", "t.csv:1", "'Boost' is not read"),
    (SHORT + ",,Notes\nBLE,1M,4,30,x", "t.csv:2", "no heading"),
    (SHORT + ",Measured (dBm)\nBLE,1M,4,4.1", "t.csv:2", "above the tune-up maximum"),
    (SHORT + ",Gain (dBi)\nBLE,1M,4,9", "d.rfmpe.yaml:5", "both give the gain"),
    (SHORT + ",Antenna\nBLE,1M,4,Ant0\nBLE,1M,4,Ant1", "d.rfmpe.yaml:5", "per_chain"),
    (SHORT + ",Antenna\nBLE,1M,4,c", "t.csv:2", "unknown antenna"),
    ("Band,Mode,Power per chain (dBm)\nBLE,1M,4", "d.rfmpe.yaml:5", "per_chain"),
    (SHORT + ',Notes\nBLE,1M,4,"open\nBLE,2M,40,', "t.csv:2", "quote"),
    (SHORT + ',Notes\nBLE,1M,4,"\nBLE,2M,40,"', "t.csv:2", "takes in the rows"),
    ("Band;Mode;Power (mW)\nBLE;1M;2,5\nBLE;2M;1.500", "t.csv:3", "could mark thousands"),
    ("Band,Mode,Channel,Power (dBm)\n2.4G,11b,36,4", "t.csv:2", "no Wi-Fi channel"),
    ("Band,Mode,1.4 MHz,3 MHz\nLTE B2,QPSK,23 dBm,23 dBm", "t.csv:1", "found no header"),
    ("Band,Mode,CH1,High\n2.4G,11b,1 dBm,30", "t.csv:1", "'High' is not read"),
    ("Mode,Frequency (MHz),Power (dBm)\n11b,2412,4", "d.rfmpe.yaml:5", "no band column"),
    ((SHORT + "\nBLE,Режим,4").encode("cp1251"), "t.csv:2", "encoding: cp1251"),
]


@pytest.mark.parametrize(("content", "place", "says"), FAULTS, ids=[says for *_, says in FAULTS])
def test_a_fault_is_located(bench, content, place, says):
    bench.write("t.csv", content)
    (error,) = bench.errors(manifest()).splitlines()
    assert error.startswith(place + ": ")
    assert says in error


def test_a_stated_code_page(read):
    assert meaning(read((SHORT + "\nBLE,Режим,4").encode("cp1251"), "encoding: cp1251")) == {"ble:режим:a": (2402, 4)}


def test_rows_of_one_check_report_the_worst_at_its_own_line(read):
    table = 'Band,Mode,Frequency (MHz),Power (dBm),Notes\nb,m,1400,31,"two\nlines"\n\nb,M,700,30,\nb,m,900,10,'
    (result,) = read(table).values()
    assert (result.frequency_mhz, result.file, result.line) == (700, "t.csv", 5)


def test_blanks_do_not_carry_a_credit_down(read):
    table = SHORT + ",Duty,Distance (cm),Tolerance (dB)\nBLE,a,4,1/8,100,0\n,b,4,,,"
    found = [(r.duty, r.distance_cm, r.power_dbm) for r in read(table, radio="antennas: [a], tolerance: 2 dB").values()]
    assert found == [(0.125, 100, 4), (1, 20, 6)]


def test_columns_and_ignore(bench, read):
    table = "Band,Rev A (dBm),Rev B (dBm)\nBLE,4,6"
    assert meaning(read(table, "columns: {power: rev b (DBM)}, ignore: [Rev A (dBm)]")) == {"ble:all:a": (2402, 6)}
    assert "'Rev C', which is not here" in bench.errors(manifest("columns: {power: Rev C}"))


@pytest.mark.parametrize("heading", ["Power (x10 mW)", "Power (0.25 dBm)"])
def test_a_heading_cannot_scale_its_cells(bench, heading):
    bench.write("t.csv", f"Band,{heading}\nBLE,4")
    assert "holds a scale" in bench.errors(manifest(f"columns: {{power: {heading}}}"))


def test_an_antenna_column_drops_none_of_the_radios_antennas(bench):
    bench.write("t.csv", "Band,Antenna,Power (dBm)\nBLE,a,4")
    assert "antenna 'b' is in no check" in bench.errors(manifest(radio="antennas: [a, b]"))


def test_chains_in_two_files_raise_the_question_too(bench):
    for name in "ab":
        bench.write(f"{name}.csv", f"Band,Antenna,Power (dBm)\nBLE,{name},4")
    assert "per_chain" in bench.errors(manifest().replace("{file: t.csv, }", "[a.csv, b.csv]"))


def test_a_cell_shown_as_a_percentage_is_one(read):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Band", "Power (dBm)", "Tolerance (%)", "Duty"])
    book.active.append(["BLE", 10, 1.5, 0.125])
    book.active["C2"].number_format, book.active["D2"].number_format = "0%", "0.0 %"
    book.save(stream)
    (result,) = read(stream.getvalue(), file="t.xlsx").values()
    assert (result.power_dbm, result.duty) == (approx(13.9794), 0.125)


def test_twins_and_a_gain_column(read):
    table = "Band,Mode,Antenna Gain,,Max tune-up power,,Power density (mW/cm²)\n,,(dBi),(numeric),(dBm),(mW),\n"
    results = read(table + "BLE,1M,3,2,15,31.623,0.0126\n,2M,,,16,39.8,", radio="")
    assert {name: (r.gain_dbi, r.power_dbm) for name, r in results.items()} == {
        "fcc::exposure[r:ble:1m]": (3, 15),
        "fcc::exposure[r:ble:2m]": (3, 16),
    }


def test_antennas_as_alternatives_or_chains(bench, read):
    table = SHORT + ",Antenna\nBLE,1M,4,A\nBLE,1M,7,B"
    assert meaning(read(table, "per_chain: false")) == {"ble:1m:a": (2402, 4), "ble:1m:b": (2402, 7)}
    assert meaning(read(table, "per_chain: true", "antennas: [pair]")) == {"ble:1m:pair": (2402, 10.01)}
    bench.write("t.csv", table + "\nBLE,1M,7,C")
    assert "the table has 3 chains" in bench.errors(manifest("per_chain: true", "antennas: [pair]"))


@pytest.mark.parametrize(
    "header",
    [
        "Mode,CH1 (dBm),CH14 (dBm),CH36 (dBm)",
        "Mode,Power (dBm),,\n,Ch 1,Ch 14,Ch 36",
        "Mode,2412 MHz (dBm),2.484 GHz [dBm],CH36 5180 MHz (dBm)",
    ],
)
def test_wide_layout(read, header):
    results = read(header + "\nb,15,19,off\na,–,disabled,12", radio=f"antennas: [a], {WIFI}")
    assert meaning(results) == {"2.4g:b:a": (2484, 19), "5g:a:a": (5180, 12)}


@pytest.mark.parametrize(
    ("band", "channel", "mhz"),
    [
        ("2.4 GHz", 6, 2437),
        ("5G", 184, 4920),
        ("U-NII-3", 149, 5745),
        ("6G", 2, 5935),
        ("6G", 1, 5955),
        ("BLE", 11, 2402),
        ("LTE B13", 23230, 777),
    ],
)
def test_a_channel_resolves_within_its_band(read, band, channel, mhz):
    (result,) = read(f"Band,Channel,Power (dBm)\n{band},{channel},4").values()
    assert result.frequency_mhz == mhz


@pytest.mark.parametrize(
    ("table", "says"),
    [
        ("Mode,Frequency (MHz),Power (dBm)\nm,3000,4", "t.csv:2: 3000 MHz lies in none"),
        ("Band,Frequency (MHz),Power (dBm)\n5G,2412,4", "t.csv:2: 2412 MHz is outside the 5150-5850 MHz"),
        ("Band,Power (dBm)\n5G,4", "band '2.4g' yields no check"),
    ],
)
def test_declared_bands_hold_their_rows(bench, table, says):
    bench.write("t.csv", table)
    assert says in bench.errors(manifest(radio=f"antennas: [a], {WIFI}"))


def test_several_tables_and_a_band_of_the_manifests_own(bench):
    bench.write("one.tsv", "Band\tPower (dBm)\nBLE\t4")
    bench.write("sub/two.csv", "Band,Power (dBm)\nBLE,5\nn77,6")
    text = manifest(radio="antennas: [a], bands: {n77: {tolerance: 1 dB, modes: {own: 1 dBm}}}")
    results = bench.results(text.replace("{file: t.csv, }", "[one.tsv, 'sub\\two.csv']"))
    assert meaning(results) == {"n77:own:a": (3300, 2), "ble:all:a": (2402, 5), "n77:all:a": (3300, 7)}


def workbook(rows, merges=(), notes=False):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.title = "Tune-up"
    for row in rows:
        book.active.append(row)
    for cells in merges:
        book.active.merge_cells(cells)
    book.create_sheet("Notes")
    for row in rows if notes else []:
        book["Notes"].append(row)
    book.save(stream)
    return stream.getvalue()


def test_a_workbook_with_merges_and_percentages(read):
    rows = [
        [],
        [None, "Gateway"],
        [None, "Band", "Mode", "Power", "Duty (%)", "Tolerance (%)"],
        [None, None, None, "dBm"],
        [None, "BLE", 1, 10, 0.5, 1],
        [None, None, "2M", None, 25, 10],
    ]
    results = read(workbook(rows, ["B2:F2", "B3:B4", "B5:B6", "D5:D6"]), file="t.xlsx")
    found = [(r.mode, r.power_dbm, r.duty, r.line) for r in results.values()]
    assert found == [("1", approx(13.0103), 0.5, 5), ("2m", approx(10.41393), 0.25, 6)]


@pytest.mark.parametrize(
    ("cell", "says"),
    [("=1/8", "no stored value"), ("#DIV/0!", "spreadsheet error"), (datetime.time(1, 8), "date or time")],
)
def test_a_workbook_cell_that_only_looks_blank(bench, cell, says):
    bench.write("t.xlsx", workbook([["Band", "Power (dBm)", "Duty"], ["BLE", 4, cell]]))
    error = bench.errors(manifest(file="t.xlsx"))
    assert error.startswith("t.xlsx:2 (sheet 'Tune-up', row 2): ")
    assert says in error


def rezipped(data, change):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, change(source.read(name)) if name.endswith("sheet1.xml") else source.read(name))
    return stream.getvalue()


def test_a_formula_with_a_stored_value(read):
    data = workbook([["Band", "Power (dBm)"], ["BLE", "=2+2"]])
    data = rezipped(data, lambda xml: xml.replace(b"<v />", b"<v>4</v>").replace(b"<v></v>", b"<v>4</v>"))
    assert meaning(read(data, file="t.xlsx")) == {"ble:all:a": (2402, 4)}


def test_several_sheets_need_a_choice(bench, read):
    assert read(workbook([["Band", "Power (dBm)"], ["BLE", 4]], notes=True), "sheet: Tune-up", file="t.xlsx")
    assert "several sheets" in bench.errors(manifest(file="t.xlsx"))
    assert "did you mean 'Tune-up'?" in bench.errors(manifest("sheet: tune up", file="t.xlsx"))


@pytest.mark.parametrize(
    ("change", "says"),
    [
        (lambda xml: xml + b" " * 2**25, "unpacks to over the size limit"),
        (lambda xml: xml.replace(b'r="B2"', b'r="XFD1048576"'), "2,000,000 cells"),
        (lambda xml: xml[:-30], "not an .xlsx, .xls or .ods workbook"),
    ],
)
def test_a_workbook_that_cannot_be_opened_safely(bench, change, says):
    bench.write("t.xlsx", rezipped(workbook([["Band", "Power (dBm)"], ["BLE", 4]]), change))
    assert says in bench.errors(manifest(file="t.xlsx"))
