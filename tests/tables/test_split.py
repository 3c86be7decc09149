"""Cells, ranges and the splitting of a sheet into blocks."""

import pytest

from pytest_rfmpe import TableRow
from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.tables import grid, split
from pytest_rfmpe.tables.columns import lay_out
from pytest_rfmpe.tables.header_rows import Header, band_in_header
from pytest_rfmpe.tables.options import ColumnMeaning, RowFilter, TableOptions
from pytest_rfmpe.tables.row_kinds import classify_row

HEAD = "Band,Mode,Power (dBm)"


def sheet(text):
    rows = (TableRow(line, cells.split(",")) for line, cells in enumerate(text.split("\n"), 1))
    return list(grid.filled_rows(rows, "t.csv"))


def blocks(text, **options):
    rows = sheet(text)
    return list(split.split(rows, split.KnownHeaders(rows, TableOptions(**options))))


def outline(text, **options):
    """Return a letter for each row: t for a title, H for a header's row and d for data. A bar starts a block."""
    return "|".join("t" * len(b.titles) + "H" * len(b.header.rows) + "d" * len(b.rows) for b in blocks(text, **options))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Title\n" + HEAD + "\nBLE,1M,4", "tHd"),
        ("Band,Mode\nBLE,1M", ""),
        ("Notes,Power (dBm)\nx,4", ""),
        ("Band,RX sensitivity (dBm)\nBLE,-90", ""),
        ("Band,(dBm)\nBLE,4", ""),
        ("Band,Boost (dBm)\nBLE,4", "Hd"),
        ("CH1,CH6\n4,5", "Hd"),
        ("CH1,Notes\n4,x", ""),
        ("Band,Mode,Power\n,,(dBm)\nBLE,1M,4", "HHd"),
        ("Band,Mode,Power\n,,-\nBLE,1M,4", "HHd"),
        ("Band,Mode,Power\nBLE,1M,TBD", "Hd"),
        ("Band,Mode,Power\n,,off", "Hd"),
        ("Band,Mode,Power\n,,4", "Hd"),
        ("Band,Channel,Power\n,Low,TBD", "Hd"),
        ("Band,Mode,Power\nBand,Mode,(dBm)\nBLE,1M,4", "HHd"),
        ("Band,Mode,Power\nLTE B2\n,QPSK,4", "Hdd"),
        ("Model,GW-100\n" + HEAD + "\nBLE,1M,4", "tHd"),
        (",,EIRP\n" + HEAD + "\nBLE,1M,4", "HHd"),
        (",,EIRP\n\n" + HEAD + "\nBLE,1M,4", "tHd"),
        (",Rev A,Rev B\nBand,Power,Power\nBLE,4,5", "HHd"),
        (",Rev A,Notes\nBand,Power,\nBLE,4,x", "HHd"),
        ("Mode,Level,\nChannel,1,6\n11b,4,5", "HHd"),
        ("Mode,Power (dBm),\nChannel,1,6\n11b,4,5", "HHd"),
        ("Mode,Power (dBm),\n\nChannel,1,6\n11b,4,5", "Hdd"),
        ("Mode,Power (dBm)\nChannel,1\n11b,4", "Hdd"),
        ("Mode,Power (dBm),\nFrequency (MHz),2412,2437\n11b,4,5", "HHd"),
        ("Mode,Power (dBm),\nFrequency (MHz),20,40\n11b,4,5", "Hdd"),
        ("Tune-up,,\nRev A,Rev B,Rev C\nBand,Power,Power", "tHH"),
        ("Max,Top\nA,B\nBand,Power", "HHH"),
        (",Rev A,Rev B\nBand,Power,(dBm)\nBLE,4,5", "HHd"),
        (HEAD + "\nBLE,1M,4\nMode,Power (dBm),CH1,3\nn77,5", "Hddd"),
        ("Band,Output\nBLE,Power (dBm)\nx,4", "Hdd"),
        (HEAD + "\nBLE,1M,4\n" + HEAD + "\nn77,m,5", "Hd|Hd"),
        (HEAD + "\nBLE,1M,4\nLTE\n" + HEAD + "\nB2,m,5", "Hdd|Hd"),
        (HEAD + "\nBLE,1M,4\n\nLTE\n" + HEAD + "\nB2,m,5", "Hd|tHd"),
        ("BT\n" + HEAD + "\nBLE,1M,4\nLTE\n" + HEAD + "\nB2,m,5", "tHd|tHd"),
        ("BT\n" + HEAD + "\nBLE,1M,4\n23 dBm\n" + HEAD + "\nB2,m,5", "tHdd|Hd"),
        (HEAD + "\nBLE,1M,4\nBand,Power (dBm),30\nn77,5", "Hddd"),
        (HEAD + "\nBLE,1M,4\nBand,Power (dBm),up to 30 dBm\nn77,5", "Hddd"),
        (HEAD + "\nBLE,1M,4\nMode,2412 MHz\nn77,5", "Hddd"),
        (HEAD + "\nBLE,1M,4\nMode,2412 MHz (dBm)\nn77,5", "Hd|Hd"),
        (HEAD + "\nBLE,1M,4\nx,,EIRP\n" + HEAD + "\nn77,m,5", "Hdd|Hd"),
    ],
)
def test_where_a_sheet_is_split(text, expected):
    assert outline(text) == expected


def test_the_manifests_names_make_a_header():
    assert outline("Rev B\n4", columns={"power": "Rev B"}) == "Hd"
    assert outline("Title\nBLE,4", columns={"power": "column B"}) == "tHd"
    assert blocks("Band,,Power (dBm)\nBLE,4,5", columns={"power": "column B"})[0].header.headings[0].text == "Band"
    assert outline("BLE,4", columns={"band": "column A"}) == ""


def test_a_repeated_header_is_the_same_object_and_a_changed_one_is_not():
    first, repeated, changed = blocks(f"{HEAD}\nBLE,1M,4\n{HEAD}\nn77,m,5\nBand,Mode,Power (mW)\nn78,m,6")
    assert (repeated.header is first.header, changed.header is first.header) == (True, False)


@pytest.mark.parametrize(
    ("text", "roles"),
    [
        ("General,Limits\nBand,Power", ["band", "power"]),
        ("EIRP,Minimum\nBand,Power", ["band", None]),
        ("Power (dBm),\nTarget,Tolerance", ["power", "tolerance"]),
        ("Frequency,Power\nChannel,(dBm)", ["channel", "power"]),
        ("Frequency (MHz),\n2412,2437", ["channel_column"] * 2),
        ("Power,,\n,,Band", ["power", None, "band"]),
    ],
)
def test_the_rows_of_a_header_are_joined(text, roles):
    assert [heading.role for heading in Header.of(sheet(text)).headings] == roles


@pytest.mark.parametrize(
    ("text", "band"),
    [("LTE B13,Power", "LTE B13"), ("LTE B13,LTE B2", None), ("802.11b,Power", None), ("915 MHz ISM,Power", None)],
)
def test_a_header_may_name_one_band(text, band):
    assert band_in_header(Header.of(sheet(text))) == band


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (HEAD, True), ("Radio,Power\nx,4", True), ("Radio,Level\nx,4 dBm", True), ("Radio,Power\nx,y", False),
        ("Pin,Volts\n1,3", False), ("Power\n1,3", False), ("Pin,RSSI (dBm)\n1,3", False),
        ("Pin,Level\n1,-90 dBm", False), ("Rev,Change\n1,raised to 20 dBm", False),
    ],
)  # fmt: skip
def test_which_sheets_may_hold_powers(text, expected):
    assert split.may_hold_powers(sheet(text), TableOptions()) is expected


def layout_of(header, **options):
    return lay_out(Header.of(sheet(header)), TableOptions(**options))


@pytest.mark.parametrize(
    ("header", "duplicates"),
    [
        ("Band,Power (dBm),Notes,Power (mW)", [(1, 3)]), ("Band,Power (dBm),(mW)", [(1, 2)]),
        ("Band,Power (dBm),Notes,(mW)", []), ("Band,Power (dBm),Max power (mW)", []), ("Band,Power (W),Power (mW)", []),
        ("Gain (dBi),Gain (numeric),Power (dBm)", [(0, 1)]), ("Gain (dBi),(mW),Band", []),
        ("Band,Power (dBm),(numeric)", []), ("CH1 (dBm),CH6 (mW)", []), ("Power (dBm),EIRP (dBm),EIRP (mW)", []),
    ],
)  # fmt: skip
def test_which_columns_repeat_another_in_a_second_unit(header, duplicates):
    assert [(a.position, b.position) for a, b in layout_of(header).unit_duplicates] == duplicates


def test_which_column_is_read_for_a_role():
    layout = layout_of("Modulation,Mode,Band,Bands,Unit,Power,Units,EIRP,BW")
    assert {role: column.name for role, column in layout.roles.items()} == {"mode": "Mode", "band": "Band"}
    assert [column.name for column in (*layout.powers, *layout.competing_columns)] == ["Power", "Bands"]
    assert (layout.unit.name, layout.bandwidth.name) == ("Units", "BW")


def test_the_manifests_names_take_a_role_from_other_columns():
    layout = layout_of("Band,Carrier,Power,CH1,X", columns={"band": "Carrier"}, powers={"X": ColumnMeaning()})
    assert [column.name for column in layout.unread] == ["Band", "Power", "CH1"]
    assert layout_of("Band,Max", units={"Max": "dbm"}).powers[0].name == "Max"
    with_band, without = (layout_of("2.4 GHz", powers={"2.4 GHz": ColumnMeaning(band)}) for band in ("b", None))
    assert (with_band.powers[0].heading.channel, without.powers[0].heading.channel) == (None, (2400, 2400))


@pytest.mark.parametrize(
    ("row", "below", "kind"),
    [
        ("BLE,1M,100", "", "data"), ("Note: x,y,4", "", "data"), ("Note: x,y,-", "", "note"),
        ("Note: x,y,,4", "", "data"), ("Channel,1,2412", "", "note"), ("Channel,1,20", "", "data"),
        ("Total,3,", "", "note"), ("Total,3,TBD", "", "data"), ("Total,x,", "", "data"), ("BLE,3,", "", "data"),
        ("Made by:,the lab", "", "note"), ("BLE,the lab.", "", "data"),
        ("All figures hold indoors,and out.", "", "note"), ("All figures hold indoors,x", "", "data"),
        ("7", "", "data"), ("Total of all", "", "note"), ("Total", "", "caption"), ("x,x,x", "", "caption"),
        (",,TBD", "", "data"), (",,,x", "", "note"), ("Long range radio section", "", "caption"),
        ("QPSK 30", "", "data"), ("MCS 7", "", "caption or data"), ("Section 30", "", "caption"),
        ("LTE B2", ",QPSK,4", "caption"), ("LTE B2", "", "caption or data"), ("LTE", "B2,m,4", "caption"),
        ("LTE", "BLE,m,4", "caption or data"), ("5 GHz", "U-NII-1,m,4", "caption"),
        ("5G", "BLE,m,4", "caption or data"), ("BT", "BLE,m,4", "caption"), ("U-NII-1", "11a,m,4", "caption"),
        (",Extra", "BLE,m,4", "caption or data"), (",QPSK", "BLE,,4", "caption"),
    ],
)  # fmt: skip
def test_what_kind_of_row_a_row_is(row, below, kind):
    assert classify_row(sheet(row)[0], next(iter(sheet(below)), None), layout_of(HEAD)) == kind


@pytest.mark.parametrize(
    ("header", "row", "below", "kind"),
    [
        ("No,Band,Power,Gain", "x", "", "caption"), ("No,Band,Power,Gain", ",,,high", "", "data"),
        ("Band,Power", "Extra", "", "caption or data"), ("Channel,Power", "QPSK", "1,4", "caption"),
        ("Power,Band", "Extra", "", "caption"), ("Power,Band", "off", "", "data"),
        ("Mode,CH1,CH6", "Channel,36,140", "", "data"),
    ],
)  # fmt: skip
def test_the_kind_of_a_row_depends_on_its_columns(header, row, below, kind):
    assert classify_row(sheet(row)[0], next(iter(sheet(below)), None), layout_of(header)) == kind


@pytest.mark.parametrize(
    ("text", "is_rule"), [("---", True), ("-,-", True), ("--", False), (",-", False), ("---,x", False)]
)
def test_a_drawn_rule_is_not_a_dash_for_a_power(text, is_rule):
    assert sheet(text)[0].is_rule is is_rule


def test_a_gap_is_an_empty_line_and_not_a_cell_of_two_lines():
    rows = [TableRow(1, ["a\nb", 1.5]), TableRow(3, ["c"]), TableRow(4, [" "]), TableRow(5, ["d"])]
    assert [(row.follows_gap, row.numbers) for row in grid.filled_rows(rows, "t")] == [
        (False, {1}),
        (False, set()),
        (True, set()),
    ]


@pytest.mark.parametrize("text", ["A4:F20", "B2:AB", "4:20", "Z1:AA1", "A1:A1"])
def test_a_range_is_spelt_as_it_was_written(text):
    assert str(grid.area(text)) == text


@pytest.mark.parametrize("text", ["A4:20", "4:F20", "4:", ":4", "A5:B4", "B1:A2"])
def test_a_range_needs_two_corners_in_order(text):
    with pytest.raises(InputError, match="is not a range"):
        grid.area(text)


def test_a_table_on_its_side_keeps_its_titles_above_and_its_notes_below():
    turned = grid.transposed(sheet(",Title\n,Band,BLE\n,Note\n,,x\n,Power,4"))
    assert [row.cells for row in turned] == [["Title"], ["Band", "", "Power"], ["BLE", "x", "4"], ["Note"]]
    assert [turned[2].place_of(position).line for position in range(3)] == [2, 4, 5]


@pytest.mark.parametrize(
    ("value", "cell", "kept", "kept_by_not"),
    [
        ("GW-100", "gw 100", True, False), ("FCC", "FCC/CE", True, True), ("FCC/CE", "FCC/CE", True, False),
        ("FCC", "All", True, True), ("FCC", "CE", False, True), ("LTE B2", "LTE Band 2/4", True, True),
        ("LTE B2", "WCDMA B2", False, True), ("BLE", "Bluetooth", False, True),
    ],
)  # fmt: skip
def test_a_filter_and_its_negation_both_keep_a_row_in_doubt(value, cell, kept, kept_by_not):
    assert [RowFilter("k", [value], is_negated).keeps(cell) for is_negated in (False, True)] == [kept, kept_by_not]


def test_a_table_too_large_to_turn_is_refused(monkeypatch):
    monkeypatch.setattr(grid, "MAX_CELLS", 5)
    assert len(grid.transposed(sheet("a,b,c,d,e"))) == 5
    with pytest.raises(InputError, match="over the size limit"):
        grid.transposed(sheet("a,b\nc,d,e"))
