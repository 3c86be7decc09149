"""What a workbook's cell shows is what counts, in each kind of workbook."""

import io
import zipfile

import pytest
import xlsxwriter
import xlwt

HEADER = ["Band", "Power (mW)"]


def xlsx(fill, sheets=()):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Tune-up")
        sheet.write_row(0, 0, HEADER)
        sheet.write_row(1, 0, ["LTE B7", 100])
        fill(sheet, book.add_format)
        for rows in sheets:
            other = book.add_worksheet()
            for line, row in enumerate(rows):
                other.write_row(line, 0, row)
    return stream.getvalue()


def xls(fill):
    book, stream = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Tune-up", cell_overwrite_ok=True)
    for line, row in enumerate([HEADER, ["LTE B7", 100]]):
        for place, cell in enumerate(row):
            sheet.write(line, place, cell)
    fill(sheet)
    book.save(stream)
    return stream.getvalue()


def text(content, attributes=""):
    return f"<table:table-cell {attributes}><text:p>{content}</text:p></table:table-cell>"


def ods(*rows):
    styles = {"up": 'style:text-position="super 58%"', "out": 'style:text-line-through-type="single"'}
    content = "".join(
        f'<style:style style:name="{name}"><style:text-properties {look}/></style:style>'
        for name, look in styles.items()
    )
    content += '<table:table table:name="Tune-up">'
    content += "".join(f"<table:table-row>{row}</table:table-row>" for row in ("".join(map(text, HEADER)), *rows))
    content += (
        '<table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row></table:table>'
    )
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("content.xml", f"<office:document-content>{content}</office:document-content>")
    return stream.getvalue()


def number(value, shown, more=""):
    return text(shown, f'office:value-type="float" office:value="{value}" {more}')


B7 = text("LTE B7")
UP, OUT = {"font_script": 1}, {"font_strikeout": True}
# Each shows 100 mW in band 7.
SHOWN = {
    "footnote.xlsx": xlsx(lambda sheet, style: sheet.write_rich_string(1, 0, "LTE B7", style(UP), "1")),
    "struck.xlsx": xlsx(lambda sheet, style: sheet.write_rich_string(1, 1, style(OUT), "50", style(), "100")),
    "unit.xlsx": xlsx(lambda sheet, style: sheet.write(1, 1, 0.1, style({"num_format": '0.0" W"'}))),
    "formula.xlsx": xlsx(lambda sheet, style: sheet.write_formula(1, 1, "=2*50", None, 100)),
    "struck-row.xlsx": xlsx(lambda sheet, style: sheet.write_row(2, 0, ["LTE B2", 9], style(OUT))),
    "notes.xlsx": xlsx(lambda *_: None, [[["Date", "Change"], [2026, "Raised B7 to 20 dBm"]]]),
    "footnote.xls": xls(
        lambda sheet: sheet.write_rich_text(1, 0, ["LTE B7", ("1", xlwt.easyfont("escapement superscript"))])
    ),
    "struck.xls": xls(
        lambda sheet: sheet.write_rich_text(1, 1, [("50", xlwt.easyfont("struck_out on")), ("100", xlwt.Font())])
    ),
    "unit.xls": xls(lambda sheet: sheet.write(1, 1, 0.1, xlwt.easyxf(num_format_str="0.0\\ \\W"))),
    "footnote.ods": ods(text('LTE B7<text:span text:style-name="up">1</text:span>') + number(100, 100)),
    "struck.ods": ods(B7 + text('<text:span text:style-name="out">50</text:span>100')),
    "empty.ods": ods(B7 + number(100, 100), text("", 'table:formula="of:=A9"') + number(50, 50)),
    "unit.ods": ods(B7 + number(0.1, "0,1 W")),
    "comment.ods": ods(
        B7 + text("100").replace("<text:p>", "<office:annotation><text:p>9</text:p></office:annotation><text:p>")
    ),
    "marks.md": b"| **Band** | Power (mW) |\n|:-|-:|\n| [LTE B7](u)<sup>1</sup> | ~~50~~ `100`[^2] |",
    "bare.md": b"Band | Power (mW)\n--- | ---\nLTE B7 | __100__\\*",
    "html.md": b"<table><tr><th>Band<th>Power (mW)<tr><td>LTE B7<sup>1</sup><td><del>50</del>100</table>",
}
REFUSED = {
    "formula.xlsx": (xlsx(lambda sheet, style: sheet.write_formula(1, 1, "=2*50")), "no stored value"),
    "struck.xlsx": (xlsx(lambda sheet, style: sheet.write(1, 0, "LTE B7", style(OUT))), "is struck out"),
    "scaled.xlsx": (xlsx(lambda sheet, style: sheet.write(1, 1, 100, style({"num_format": '0.0," W"'}))), "rescales"),
    "two.xlsx": (xlsx(lambda *_: None, [[["Max (dBm)", 30, 31]]]), "several sheets have a table of powers"),
    "error.xls": (xls(lambda sheet: sheet.row(1).set_cell_error(0, "#REF!")), "spreadsheet error #REF!"),
    "formula.xls": (xls(lambda sheet: sheet.write(1, 0, xlwt.Formula("A1"))), "no stored value"),
    "cut.xls": (xls(lambda sheet: None)[:700], "not an .xlsx, .xls or .ods workbook"),
    "error.ods": (ods(B7 + number(1, 1), text("Err:502") + number(9, 9)), "spreadsheet error"),
    "formula.ods": (
        ods(B7 + number(1, 1), '<table:table-cell table:formula="of:=A2"/>' + number(9, 9)),
        "no stored value",
    ),
    "zeros.ods": (ods(*[B7 + number(0, 0, 'table:formula="of:=9"')] * 2), "no stored value"),
    "scaled.ods": (ods(B7 + number(4000, "4.0 W")), "rescales"),
    "wide.ods": (ods(text("x", 'table:number-columns-repeated="999999999"')), "size limit"),
}


@pytest.mark.parametrize("file", SHOWN)
def test_what_a_cell_shows_counts(table, file):
    assert table.powers(SHOWN[file], file=file) == {"lte-b7:all": 20}


@pytest.mark.parametrize("file", REFUSED)
def test_a_cell_with_no_value_to_give_is_an_error(table, file):
    content, says = REFUSED[file]
    assert says in table.errors(content, file=file)


MERGED = {
    "t.xls": xls(lambda sheet: (sheet.write_merge(1, 2, 1, 1, 100), sheet.write(2, 0, "BLE"))),
    "t.ods": ods(B7 + number(100, 100, 'table:number-rows-spanned="2"'), text("BLE") + "<table:covered-table-cell/>"),
    "wiki.md": b"|Band|Power (mW)|\n|-|-|\n|LTE B7|100|\n|BLE|:::|",
    "html.md": b"|Band|Power (mW)|\n\n<table>\n<tr><td>LTE B7<td rowspan=2>100\n<tr><td>BLE</table>",
}


@pytest.mark.parametrize("file", MERGED)
def test_a_merged_cell_fills_its_range(table, file):
    assert table.powers(MERGED[file], file=file) == {"lte-b7:all": 20, "ble:all": 20}
