"""What a row takes from the rows above it: continued cells, captions and labels. Also totals and cells' numbers."""

import pytest

from pytest_rfmpe import TableRow
from pytest_rfmpe.core.errors import Problems
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.tables import grid, parse
from pytest_rfmpe.tables.formats.content import STRUCK
from pytest_rfmpe.tables.options import RowFilter, TableOptions

BANDS = "Band,Mode,Power (dBm)\n"
MODES = "Mode,Power (dBm)\n"
CHANNELS = "Channel,Power (dBm)\n"


def read(text, **options):
    """Return the parsed table, and its errors as one text."""
    rows = (TableRow(line, cells.split(",")) for line, cells in enumerate(text.split("\n"), 1))
    problems = Problems()
    table = parse.read("t.csv", [list(grid.filled_rows(rows, "t.csv"))], TableOptions(**options), problems)
    return table, str(problems.error())


@pytest.mark.parametrize(
    ("text", "field", "expected"),
    [
        ("Band,Antenna,Power (dBm)\nBLE,a,1\nble,,1\nn77,,1", "antenna", ["a", "a", None]),
        ("Band,Freq (MHz),Power (dBm)\nBLE,2402,1\n,,1\nn77,,1", "span", [(2402, 2402), (2402, 2402), None]),
        ("Band,Gain (dBi),Power (dBm)\nBLE,3,1\n,,1", "gain_dbi", [3, 3]),
        ("Band,Duty,Power (dBm)\nBLE,0.5,1\n,n/a,1\n,,1", "duty", [0.5, None, None]),
        ("Band,Measured (dBm),CH1 (dBm),CH6 (dBm)\nx,3,4,5", "measured_dbm", [None, 3]),
        (BANDS + "BLE,/,1\n,—,1\n,1M,1", "mode", [None, None, "1M"]),
        (BANDS + "BLE,1M,1\nLTE B2\n,,1", "band", ["BLE", "LTE B2"]),
        (BANDS + "Long range\n,FSK,1", "band", ["Long range"]),
        (BANDS + "BLE,1M,1\n,QPSK\n,,1", "mode", ["1M", "QPSK"]),
        (CHANNELS + "5.2G\n802.11a\n36,1\n802.11b\n1,1", "section", ["5.2G", "802.11b"]),
        (CHANNELS + "5G\n802.11a\n36,1", "section", ["5G"]),
        (MODES + "LTE B2\nThe second revision here\na,1\nThe third revision here\na,1", "section",
         ["LTE B2", "The third revision here"]),
        (CHANNELS + "The second revision here\n1,1", "section", [None]),
        ("LTE B2\nRev C\n" + MODES + "a,1\nPage 2\n" + MODES + "a,1", "section", ["LTE B2", "LTE B2"]),
        ("LTE B2\n" + MODES + "a,1\nRev C\n" + MODES + "a,1", "section", ["LTE B2", None]),
        ("LTE B2\n" + MODES + "a,1\nWCDMA (continued)\n" + MODES + "a,1", "section", ["LTE B2", None]),
        ("LTE B2\n" + MODES + "a,1\n16QAM\n" + MODES + "a,1", "section", ["LTE B2", "LTE B2"]),
        ("LTE B2\n" + MODES + "a,1\nLTE B4\n" + MODES + "a,1", "is_under_title", [True, False]),
        ("LTE B2\n" + MODES + "a,1\nLTE B4\nMode,Power (mW)\na,1", "is_under_title", [True, False]),
        (MODES + "LTE B2\na,1", "is_under_title", [False]),
        (BANDS + "BLE,1M,1,", "mode", ["1M"]),
        ("LTE B2\nLTE B13,Mode,Power (dBm)\n,a,1", "section", ["LTE B2"]),
        ("LTE B13,Band,Power (dBm)\n,BLE,1", "section", [None]),
        ("Note: LTE B2\n" + MODES + "a,1", "section", [None]),
        ("QPSK\n" + CHANNELS + "1,1", "mode", [None]),
        ("QPSK\n" + CHANNELS + "1,1\n16QAM\n" + CHANNELS + "1,1", "mode", ["QPSK", "16QAM"]),
        ("QPSK\n" + CHANNELS + "1,1\nNote: see 16QAM", "mode", [None]),
        (f"{MODES}LTE B2\n,\na,1\n{STRUCK},{STRUCK}\nb,1\n{STRUCK}\nc,1", "section", ["LTE B2", "LTE B2", None]),
        ("Band,Power,Unit\nBLE,1,W\nn77,1,", "unit", ["w", "w"]),
        ("Band,Power (W),Unit\nBLE,1,each", "unit", ["w"]),
        ("Band,BW,Power (dBm)\nBLE,2,1\n,,1", "bandwidth", ["2", "2"]),
    ],
)  # fmt: skip
def test_what_an_entry_takes_from_above(text, field, expected):
    table, errors = read(text)
    assert (errors, [getattr(entry, field) for entry in table.entries]) == ("", expected)


@pytest.mark.parametrize(
    ("heading", "cell", "labels"),
    [
        ("Region", "FCC", [("Region", "FCC")]), ("Kind", "indoor", [("Kind", "indoor")]), ("Kind", "7", []),
        ("Kind", "about 0.5", []), ("Kind", "off", []), ("Kind", "#1", []), ("MCS", "7", [("MCS", "7")]),
        ("MCS", "7 dBm", []), ("Notes", "x", []), ("Unit", "dBm", []), ("Rate (dB)", "x", []), ("Load (%)", "x", []),
        ("State (%)", "x", [("State (%)", "x")]), ("Span (MHz)", "x", [("Span (MHz)", "x")]), ("", "x", []),
        ("Channel", "Low", [("channel", "Low")]), ("Antenna", "a", [("antenna", "a")]),
    ],
)  # fmt: skip
def test_which_cells_label_a_row(heading, cell, labels):
    (entry,) = read(f"Band,{heading},Power (dBm)\nBLE,{cell},1")[0].entries
    assert list(entry.labels) == labels


def test_a_caption_labels_its_rows_and_a_channel_does_not_if_there_is_a_frequency():
    (entry,) = read("WCDMA\nBand,Channel,Freq (MHz),Power (dBm)\nV,Low,826,1")[0].entries
    assert entry.labels == (("caption", "WCDMA"),)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("Band,Gain (dBi),Power (dBm)\nBLE,3,1\nn77,,1", "t.csv:3: the gain is blank"),
        (f"{BANDS}BLE,1M,1\n{STRUCK},{STRUCK}\n,2M,1", "t.csv:4: the band is blank"),
        (f"{BANDS}BLE,{STRUCK},1", "is struck out"),
        (BANDS + "#REF!,1M,1", "holds the spreadsheet error #REF!"),
        ("Band,Distance (cm),Power (dBm)\nBLE,n/a,1", "under 'Distance (cm)'"),
        ("Band,Gain,Power (dBm)\nBLE,3,1", "units: {Gain: dBi}"),
        ("Band,Freq,Power (dBm)\nBLE,2402,1", "units: {Freq: MHz}"),
        ("Band,Tolerance,Power (dBm)\nBLE,1,1", "units: {Tolerance: dB}"),
        ("Band,Distance,Power (dBm)\nBLE,20,1", "units: {Distance: cm}"),
        ("Band,Power,Unit\nBLE,1,mA", "under 'Power'"),
        ("Band,Level (dBm)\nBLE,x", "name it with 'columns: {power: its heading}'"),
        ("Band,A (dBm),Peak max (dBm),Cap (dB)\nBLE,4,4,1", "{power: Peak max (dBm)}, ignore: [A (dBm), Cap (dB)]"),
        ("Band,A (dBm),Min EIRP (dBm)\nBLE,4,9", "{power: A (dBm)}, ignore: [Min EIRP (dBm)]"),
        ("Band,Min EIRP (dBm)\nBLE,9", "'columns: {eirp: Min EIRP (dBm)}'"),
        ("Band,A (dBm)\n,4\nA note.", "t.csv:2: the band is blank"),
    ],
)
def test_an_error_of_the_reader(text, says):
    assert says in read(text)[1]


def test_a_tolerance_typed_with_the_power_may_be_as_wide_as_the_columns():
    table, errors = read("Band,Power (dBm),Tol (dB)\nBLE,4±2,1\nBLE,4±1,1")
    assert (errors, [entry.power.maximum_dbm for entry in table.entries]) == ("", [6, 5])


@pytest.mark.parametrize(
    ("text", "is_skipped"),
    [
        # 20 dBm twice is 23.01 dBm, or 200 mW.
        (BANDS + "BLE,a,20\nn77,a,20\nTotal,,23.1", True),
        (BANDS + "BLE,a,20\nn77,a,20\nTotal,,23.2", False),
        (BANDS + "BLE,a,20\nn77,a,20\nTotal,,-", True),
        (BANDS + "BLE,a,20\nn77,a,20\nTotal,,201 mW", True),
        (BANDS + "BLE,a,20\nn77,a,20\nTotal,,240 mW", False),
        (BANDS + "BLE,a,20\nn77,a,20\nTotal,,40.5", False),
        (BANDS + "BLE,a,-\nn77,a,-\nTotal,,3", False),
        (BANDS + "BLE,a,20\nBLE,b,20\nTotal,,23", False),
        (BANDS + "BLE,a,-30\nn77,a,20\nTotal,,20", True),
        (BANDS + "BLE,a,20\nn77,a,20\nTotal,,30\nBLE,a,10\nn77,a,10\nTotal,,13", True),
        ("Mode,Freq (MHz),Power (mW)\na,915,100\nb,2412,100\nTotal,,200", True),
        ("Mode,Freq (MHz),Power (mW)\na,915,100\nb,2412,100\nTotal,,40", False),
        ("WLAN 2.4G\nMode,Freq (MHz),Power (mW)\na,2437,100\nb,2412,100\nTotal,,200", False),
    ],
)
def test_only_a_true_sum_over_several_bands_is_skipped(text, is_skipped):
    assert (text.count("\n") + 1 in [row.at.line for row in read(text)[0].unread.skipped_rows]) is is_skipped


@pytest.mark.parametrize(("key", "value"), [("band", "LTE B4"), ("mode", "b")])
def test_where_may_name_a_role_and_finds_a_band_in_a_caption(key, value):
    table, errors = read("Modulation,Power (dBm)\nLTE B2\na,1\nLTE B4\nb,2", where=[RowFilter(key, [value])])
    assert (errors, [entry.power.stated_dbm for entry in table.entries]) == ("", [2])


def test_where_needs_a_unit_for_a_frequency_and_lets_a_blank_pass_its_negation():
    assert "with their unit" in read(BANDS + "BLE,a,1", where=[RowFilter("frequency", ["2402"])])[1]
    table, errors = read("Model,Band,Power (dBm)\n,BLE,1", where=[RowFilter("Model", ["A"], is_negated=True)])
    assert (errors, len(table.entries)) == ("", 1)


@pytest.mark.parametrize(
    ("row", "kept", "kept_by_not"),
    [((2400, 2400), True, False), ((2450, 2600), True, True), ((2500, 2600), False, True), ((2300, 2400), False, True)],
)
def test_a_filter_on_frequency_keeps_a_row_that_lies_partly_in_it(row, kept, kept_by_not):
    filters = (RowFilter("frequency", [], is_negated, [Span(2400, 2500), Span(1, 2)]) for is_negated in (False, True))
    assert [wanted.keeps_span(Span(*row)) for wanted in filters] == [kept, kept_by_not]


def test_the_account_lists_each_row_that_gave_nothing():
    table, _ = read("Title\n===,===\n" + BANDS + "-,-,-\nBLE,a,1\n---\nn77,a,off\nNote: " + "x" * 50)
    assert [row.at.line for row in table.unread_rows()] == [1, 7, 8]
    assert table.unread.notes() == [f"Skipped in t.csv, as holding no power: lines 6 (---), 8 (Note: {'x' * 34}...)."]


def test_of_several_sheets_the_one_with_powers_is_read():
    cells = {"Pins": [["Pin", "Volts"], ["1", "3"]], "RF": [["Band", "Power (dBm)"], ["BLE", "4"]]}
    rows = ([TableRow(line, row, name) for line, row in enumerate(sheet, 1)] for name, sheet in cells.items())
    table = parse.read(
        "t.xlsx", [list(grid.filled_rows(sheet, "t.xlsx")) for sheet in rows], TableOptions(), Problems()
    )
    assert [(entry.at.sheet, entry.power.stated_dbm) for entry in table.entries] == [("RF", 4)]
    assert table.unread.notes() == ["Sheets of t.xlsx with no table of powers are not read: Pins."]
