import io
import zipfile

import pytest

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.tables.format_api import TableFile
from pytest_rfmpe.tables.formats import archive, ods, workbook

STRUCK, UNCALCULATED = "#struck out", "#formula with no stored value"
STYLES = """<styles>
  <style style:name="out"><text-properties style:text-line-through-style="solid"/></style>
  <style style:name="heir" style:parent-style-name="out"><text-properties/></style>
  <style style:name="back" style:parent-style-name="out"><text-properties style:text-line-through-type="none"/></style>
  <style style:name="up"><text-properties style:text-position="33% 58%"/></style>
  <style style:name="down"><text-properties style:text-position="-33% 58%"/></style>
</styles>"""


def cell(text=None, attributes=""):
    return f"<table-cell {attributes}>{'' if text is None else f'<p>{text}</p>'}</table-cell>"


def span(style, text):
    return f'<span text:style-name="{style}">{text}</span>'


def typed(kind, value):
    return f'office:value-type="{kind}" office:value="{value}"'


def row(*cells, repeats=1):
    return f'<table-row table:number-rows-repeated="{repeats}">{"".join(cells)}</table-row>'


def sheet(*rows, name="S"):
    return f'<table table:name="{name}">{"".join(rows)}</table>'


def read(*sheets, prolog="", **options):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as zipped:
        zipped.writestr("styles.xml", STYLES)
        zipped.writestr("content.xml", f"{prolog}<document>{''.join(sheets)}</document>")
    return list(workbook.read(TableFile("t.ods", stream.getvalue(), **options)))


def cells_of(*rows):
    return [row.cells for row in read(sheet(*rows))]


FORMULA, OUT = 'table:formula="of:=A1" ', 'table:style-name="out" '


@pytest.mark.parametrize(
    ("xml", "visible"),
    [
        ("<table-cell>\n<p>a<s/>b<tab/>c<line-break/>d</p>\n<p>e</p></table-cell>", "a b c d\ne"),
        *(
            (f"<table-cell><p>a<{tag}><p>x</p>y<frame/>z</{tag}>b</p></table-cell>", "ab")
            for tag in ("annotation", "frame", "custom-shape", "shapes")
        ),
        ("<covered-table-cell><p>a</p></covered-table-cell>", "a"),
        (cell("B7" + span("up", "1") + span("down", "2")), "B72"),
        (cell(span("heir", "1" + span("", "2") + span("back", "3" + span("", "4"))) + "5"), "345"),
        (cell("a", OUT), STRUCK),
        (cell("a" + span("back", "b"), OUT), "b"),
        (cell("B7", 'table:style-name="up"'), "B7"),
        (cell("1", OUT + typed("float", 1)), STRUCK),
        (cell("1.3", typed("float", 1.25)), 1.25),
        (cell("1.3 W", typed("currency", 1.25)), "1.25 W"),
        (cell("13%", typed("percentage", 0.125)), "12.5%"),
        (cell("7", 'office:value-type="float"'), "7"),
        (cell("a", typed("string", 7)), "a"),
        (cell("1/8", 'office:value-type="date"'), "the date or time 1/8"),
        (cell("1:08", 'office:value-type="time"'), "the date or time 1:08"),
        (cell(None, 'office:string-value="a"'), "a"),
        (cell(None, 'office:boolean-value="true"'), "TRUE"),
        (cell("#DIV/0!", typed("float", 0)), "#DIV/0!"),
        (cell("Err:502"), "#ERROR"),
        (cell("Fehler", 'calcext:value-type="error"'), "#ERROR"),
        (cell(None, FORMULA), UNCALCULATED),
        (cell("", FORMULA), ""),
        (cell(None, FORMULA + 'office:value-type="string"'), ""),
        (cell(), ""),
    ],
)
def test_a_cell_is_what_the_sheet_shows(xml, visible):
    assert cells_of(row(xml, cell("end"))) == [[visible, "end"]]


def test_repeated_and_blank_rows_and_cells():
    twice = 'table:number-columns-repeated="2"'
    never = 'table:number-columns-repeated="0"'
    assert cells_of(
        "<p>outside</p>",
        row(cell("a", never), cell(None, twice), cell("b", twice), cell(None, twice), repeats=2),
        row(cell(), repeats=2),
        row(cell("c")),
        row(cell(), repeats=10**6),
    ) == [*[["a", "", "", "b", "b"]] * 2, *[[""] * 5] * 2, ["c", "", "", "", ""]]


def test_a_cell_without_a_style_has_that_of_its_column():
    columns = '<table-column/><table-column table:default-cell-style-name="out" table:number-columns-repeated="2"/>'
    cells = row(cell("a"), cell("b"), cell("c"), cell("d")), row(cell("a"), cell("b", 'table:style-name="back"'))
    rows = read(sheet(columns, *cells), sheet(row(cell("a"), cell("b")), name="T"))
    assert [(row.sheet, row.line, row.cells) for row in rows] == [
        ("S", 1, ["a", STRUCK, STRUCK, "d"]),
        ("S", 2, ["a", "b", "", ""]),
        ("T", 1, ["a", "b"]),
    ]


def merged(text, rows, columns):
    return cell(text, f'table:number-rows-spanned="{rows}" table:number-columns-spanned="{columns}"')


def test_a_merged_cell_fills_its_range_as_far_as_the_sheet_has_content():
    assert cells_of(
        row(cell("a"), merged("b", 2, 2), cell(), cell("c")),
        row(),
        row(merged("d", 1, 2), cell(), merged("e", 9, 9)),
        row(cell("f")),
    ) == [["a", "b", "b", "c"], ["", "b", "b", ""], ["d", "d", "e", "e"], ["f", "", "e", "e"]]


@pytest.mark.parametrize(("results", "visible"), [([0], [0]), ([0, 5], [0, 5]), ([0, 0], [UNCALCULATED, UNCALCULATED])])
def test_several_formulas_that_all_give_zero_were_never_calculated(results, visible):
    formulas = (cell(result, FORMULA + typed("float", result)) for result in results)
    assert cells_of(row(cell(7, typed("float", 7)), *formulas)) == [[7, *visible]]


def test_only_the_named_sheet_is_read():
    sheets = sheet(row(cell("a"))), sheet(row(cell("b")), name="US")
    assert [row.cells for row in read(*sheets, sheet="US")] == [["b"]]
    with pytest.raises(InputError, match=r"t\.ods has no sheet 'EU'; write one of: S, US"):
        read(*sheets, sheet="EU")


@pytest.mark.parametrize(
    ("sheets", "options", "message"),
    [
        ([sheet(), sheet()], {}, r"workbook \(two sheets have one name\); save it as one"),
        ([sheet()], {"prolog": "<!DOCTYPE document>"}, "declares a document type"),
        ([sheet()], {"encoding": "gbk"}, "remove 'encoding'"),
        ([sheet(row(f"<table-cell>{sheet(row(cell('a')), name='T')}</table-cell>"))], {}, "a table inside it"),
    ],
)
def test_errors(sheets, options, message):
    with pytest.raises(InputError, match=message):
        read(*sheets, **options)


def test_the_cell_limit_is_applied_before_the_cells_are_made(monkeypatch):
    rows = row(repeats=2), row(cell(), cell("a"), repeats=3)
    # Two cells in the open row, two blank rows, and three rows of two cells.
    monkeypatch.setattr(ods, "MAX_CELLS", 2 + 2 + 6)
    assert len(cells_of(*rows)) == 5
    monkeypatch.setattr(ods, "MAX_CELLS", 9)
    with pytest.raises(InputError, match=r"the sheet 'S' takes it over the size limit.*delete stray ones") as caught:
        cells_of(*rows)
    assert caught.value.at.line == 3


def test_the_cell_limit_is_for_all_sheets_together(monkeypatch):
    sheets = [sheet(row(cell("a"), cell("b"), repeats=2), name=name) for name in "ST"]
    monkeypatch.setattr(workbook, "MAX_CELLS", 8)
    assert len(read(*sheets)) == 4
    monkeypatch.setattr(workbook, "MAX_CELLS", 7)
    with pytest.raises(InputError, match="the sheet 'T' takes it over the size limit of 7 cells"):
        read(*sheets)


def test_overlapping_merges_count_toward_the_cell_limit(monkeypatch):
    monkeypatch.setattr(workbook, "MAX_CELLS", 6)
    assert cells_of(*[row(merged("a", 9, 1))] * 3) == [["a"]] * 3
    with pytest.raises(InputError, match="size limit") as caught:
        cells_of(*[row(merged("a", 9, 1))] * 4)
    assert caught.value.at.line == 2


def test_repeated_text_counts_toward_the_size_limit(monkeypatch):
    rows = row(cell("abcde", 'table:number-columns-repeated="2"'), repeats=3)
    monkeypatch.setattr(ods, "MAX_UNPACKED_BYTES", 30)
    assert len(cells_of(rows)) == 3
    monkeypatch.setattr(ods, "MAX_UNPACKED_BYTES", 29)
    with pytest.raises(InputError, match="unpacks to over the size limit of 32 MiB; copy the table") as caught:
        cells_of(rows)
    assert caught.value.at.line == 1


def test_an_archive_that_unpacks_to_too_much_is_refused(monkeypatch):
    monkeypatch.setattr(archive, "MAX_UNPACKED_BYTES", len(STYLES) + len("<document></document>"))
    assert read() == []
    with pytest.raises(InputError, match="unpacks to over the size limit"):
        read(" ")


def test_the_cache_of_a_dde_link_is_no_sheet():
    link = f"<dde-links><dde-link><dde-source/><table>{row(cell('old'))}</table></dde-link></dde-links>"
    assert [(own.sheet, own.cells) for own in read(sheet(row(cell("new"))), link)] == [("S", ["new"])]
