"""Workbooks written out as XML, since a library that writes them would not make the odd cases."""

import io
import zipfile

import pytest

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.tables.format_api import TableFile
from pytest_rfmpe.tables.formats import workbook, xlsx, xlsx_scan

STRUCK, UNCALCULATED = "#struck out", "#formula with no stored value"
PLAIN, OUT, WATTS, PERCENT, PERCENT_2, DATE, DATE_OUT, NOT_OUT, NO_UNIT = (f's="{number}"' for number in range(9))
STYLES = """<styleSheet>
  <numFmts>
    <numFmt numFmtId="164" formatCode="0.0\\ \\W"/><numFmt numFmtId="165" formatCode="yyyy-mm-dd"/>
    <numFmt numFmtId="166" formatCode="0.0"/>
  </numFmts>
  <fonts><font/><font><strike/></font><font><strike val="0"/></font></fonts>
  <cellStyleXfs><xf fontId="1"/></cellStyleXfs>
  <cellXfs>
    <xf/><xf fontId="1"/><xf numFmtId="164"/><xf numFmtId="9"/><xf numFmtId="10"/><xf numFmtId="165"/>
    <xf numFmtId="165" fontId="1"/><xf fontId="2"/><xf numFmtId="166"/>
  </cellXfs>
  <dxfs><dxf><font><strike/></font><numFmt numFmtId="164" formatCode="0%"/></dxf></dxfs>
</styleSheet>"""
RAISED, STRIKE = '<vertAlign val="superscript"/>', '<strike val="true"/>'
SHEET = '<sheet name="S" sheetId="1" r:id="one"/>'


def parts(rows, strings=(), calculation="", after="", target="worksheets/Sheet1.xml", sheets=SHEET):
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    return {
        "_rels/.rels": f'<Relationships><Relationship Id="b" Type="{kind}/officeDocument" Target="xl/workbook.xml"/>'
        "</Relationships>",
        "xl/workbook.xml": f'<workbook xmlns:r="{kind}"><sheets>{sheets}</sheets><calcPr {calculation}/></workbook>',
        "xl/_rels/workbook.xml.rels": f'<Relationships><Relationship Id="one" Type="{kind}/worksheet" '
        f'Target="{target}"/></Relationships>',
        "xl/styles.xml": STYLES,
        "xl/sharedStrings.xml": f"<sst>{''.join(f'<si>{string}</si>' for string in strings)}</sst>",
        "xl/worksheets/Sheet1.xml": f"<worksheet><sheetData>{rows}</sheetData>{after}</worksheet>",
    }


def zipped(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def read(data):
    return [row.cells for row in workbook.read(TableFile("t.xlsx", data))]


def cells_of(*arguments, **options):
    return read(zipped(parts(*arguments, **options)))


def run(font, text):
    return f"<r><rPr>{font}</rPr><t>{text}</t></r>"


@pytest.mark.parametrize(
    ("attributes", "content", "visible"),
    [
        ("", "<v>1.25</v>", 1.25),
        (NO_UNIT, "<v>1.25</v>", 1.25),
        (NOT_OUT, "<v>1.25</v>", 1.25),
        (WATTS, "<v>1.25</v>", "1.25 W"),
        (PERCENT, "<v>0.125</v>", "12.5%"),
        (PERCENT_2, "<v>0.125</v>", "12.5%"),
        (OUT, "<v>1</v>", STRUCK),
        (OUT, "<v></v>", ""),
        (DATE, "<v>46030</v>", "the date or time 2026-01-08"),
        (DATE_OUT, "<v>46030</v>", STRUCK),
        ('t="b"', "<v>1</v>", "TRUE"),
        ('t="e"', "<v>#REF!</v>", "#REF!"),
        ('t="e"', "<f>A9</f><v>#N/A</v>", "#N/A"),
        ("", "<f>1+1</f><v>2</v>", 2),
        ("", "<f>1-1</f><v>0</v>", 0),
        ("", "<f>1+1</f>", UNCALCULATED),
        ("", "<f>1+1</f><v/>", UNCALCULATED),
        ('t="str"', "<f>A9</f>", UNCALCULATED),
        ('t="str"', "<f>A9</f><v/>", ""),
        (f't="str" {WATTS}', "<f>A9</f><v>B7</v>", "B7"),
    ],
)
def test_a_cell_is_what_the_sheet_shows(attributes, content, visible):
    assert cells_of(f"<row><c {attributes}>{content}</c></row>") == [[visible]]


@pytest.mark.parametrize(
    ("style", "string", "visible"),
    [
        (PLAIN, "<t>B7</t>", "B7"),
        (PLAIN, "<t>a_x000D_b</t>", "a\rb"),
        (OUT, "<t>B7</t>", STRUCK),
        (OUT, "<r><t>B7</t></r>" + run("", "B2"), "B2"),
        (PLAIN, run(STRIKE, "B2") + "\n<r><t>B7</t></r>\n", "B7"),
        (PLAIN, run('<strike val="0"/>', "B") + run('<vertAlign val="subscript"/>', "7") + run(RAISED, "1"), "B7"),
        (PLAIN, run("", "B7") + run(STRIKE + RAISED, "old"), "B7"),
        (PLAIN, run("", "B7") + run(RAISED, "1") + "<rPh><t>guide</t></rPh>", "B7"),
    ],
)
def test_shared_and_inline_strings(style, string, visible):
    shared, inline = f'<c t="s" {style}><v>1</v></c>', f'<c t="inlineStr" {style}><is>{string}</is></c>'
    strings = ["<t>first</t><rPh><t>guide</t></rPh>", string]
    assert cells_of(f"<row>{shared}{inline}</row>", strings) == [[visible, visible]]


@pytest.mark.parametrize(
    ("calculation", "results", "visible"),
    [
        ('fullCalcOnLoad="1"', (0, 5), [UNCALCULATED, 5]),
        ('calcCompleted="0"', (0, 5), [UNCALCULATED, UNCALCULATED]),
        ('fullCalcOnLoad="0" calcCompleted="true"', (0, 5), [0, 5]),
        ("", (0, 0), [UNCALCULATED, UNCALCULATED]),
    ],
)
def test_results_that_cannot_be_trusted(calculation, results, visible):
    formulas = "".join(f"<c><f>A9</f><v>{result}</v></c>" for result in results)
    assert cells_of(f"<row><c><v>7</v></c>{formulas}</row>", calculation=calculation) == [[7, *visible]]


def test_cells_stand_at_their_addresses_or_after_the_one_before():
    uncalculated = "<f>A9</f></c>"
    rows = f'<row r="2"><c><v>1</v></c><c r="aa2">{uncalculated}</row><row><c/><c>{uncalculated}<c r="ZZ3"/></row>'
    assert cells_of(rows) == [[""] * 27, [1, *[""] * 25, UNCALCULATED], ["", UNCALCULATED, *[""] * 25]]


def test_merges_beyond_the_content_add_nothing():
    merges = "".join(f'<mergeCell ref="{cells}"/>' for cells in ("A1:B1", "C1:D1", "A2:A3"))
    assert cells_of("<row><c><v>1</v></c><c><v>2</v></c></row>", after=f"<mergeCells>{merges}</mergeCells>") == [[1, 1]]


def test_a_sheets_part_may_have_an_absolute_path():
    assert cells_of("<row><c><v>1</v></c></row>", target="/xl/worksheets/Sheet1.xml") == [[1]]


def test_a_style_that_is_not_listed_is_plain():
    assert cells_of('<row><c s="99"><v>1</v></c></row>') == [[1]]


def test_an_empty_sheet_without_styles_or_strings():
    assert (
        read(zipped({name: xml for name, xml in parts("").items() if "styles" not in name and "Str" not in name})) == []
    )


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (zipped(parts('<row><c r="A0"/></row>')), "no valid address"),
        (zipped(parts("", sheets=SHEET * 2)), "two sheets have one name"),
        (zipped(parts("", sheets=SHEET + SHEET.replace('"S"', '"T"'))), "or one content"),
        (zipped(parts("") | {"XL\\styles.xml": STYLES}), "a part is damaged"),
        (zipped(parts("") | {"unread": "intact"}).replace(b"intact", b"broken"), "a part is damaged"),
        (zipped({"xl/workbook.bin": ""}), r"such as \.xlsb"),
        (zipped(parts("") | {"xl/sharedStrings.xml": '<sst uniqueCount="2000001"/>'}), "unpacks to over"),
        (zipped(parts('<row><c r="B1000001"><v>1</v></c></row>')), "size limit of 2,000,000 cells"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_errors(data, message):
    with pytest.raises(InputError, match=message):
        read(data)


@pytest.mark.parametrize(
    ("module", "limit", "size"),
    # Each use of the string counts its three characters and its one run.
    [(xlsx, "MAX_CELLS", 4), (xlsx_scan, "MAX_CELLS", 3), (xlsx_scan, "MAX_UNPACKED_BYTES", 2 * (3 + 1))],
)
def test_size_limits(monkeypatch, module, limit, size):
    data = zipped(parts('<row><c/><c t="s"><v>0</v></c></row>' * 2, ["<t>abc</t>"] * 3))
    monkeypatch.setattr(module, limit, size)
    assert read(data) == [["", "abc"], ["", "abc"]]
    monkeypatch.setattr(module, limit, size - 1)
    with pytest.raises(InputError, match="size limit"):
        read(data)


@pytest.mark.parametrize("ending", ["/>", "></sheet>"])
def test_a_macro_module_that_is_listed_as_a_sheet_is_passed_over(ending):
    module = f'<sheet name="Module1" sheetId="2" state="veryHidden" r:id=""{ending}'
    data = zipped(parts('<row r="1"><c r="A1"><v>17</v></c></row>', sheets=module + SHEET))
    assert [(row.sheet, row.cells) for row in workbook.read(TableFile("t.xlsx", data))] == [("S", [17])]
