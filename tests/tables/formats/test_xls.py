import datetime
import io

import pytest
import xlwt

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.tables.format_api import TableFile
from pytest_rfmpe.tables.formats import workbook, xls

OUT = xlwt.easyxf("font: struck_out on")


def cells_of(fill):
    book, stream = xlwt.Workbook(), io.BytesIO()
    fill(book.add_sheet("S"))
    book.save(stream)
    return [row.cells for row in workbook.read(TableFile("t.xls", stream.getvalue()))]


@pytest.mark.parametrize(
    ("value", "style", "visible"),
    [
        (1.25, xlwt.easyxf(), 1.25),
        ("B7", xlwt.easyxf(), "B7"),
        (True, xlwt.easyxf(), "TRUE"),
        (None, OUT, ""),
        (1, OUT, "#struck out"),
        ("B7", OUT, "#struck out"),
        (datetime.date(2026, 1, 8), xlwt.easyxf(num_format_str="yyyy-mm-dd"), "the date or time 46030.0"),
    ],
)
def test_a_cell_is_what_the_sheet_shows(value, style, visible):
    assert cells_of(lambda sheet: sheet.write(0, 1, value, style)) == [["", visible]]


def test_the_first_run_of_text_has_the_cells_font():
    assert cells_of(lambda sheet: sheet.write_rich_text(0, 0, ["20", ("18", xlwt.Font())], OUT)) == [["18"]]


def test_a_merged_cell_fills_its_range_and_no_more():
    def fill(sheet):
        sheet.write_merge(0, 1, 0, 1, "a")
        sheet.write(2, 2, "b")

    assert cells_of(fill) == [["a", "a", ""], ["a", "a", ""], ["", "", "b"]]


def test_the_cell_limit(monkeypatch):
    monkeypatch.setattr(xls, "MAX_CELLS", 2)
    assert cells_of(lambda sheet: sheet.write(0, 1, "a")) == [["", "a"]]
    with pytest.raises(InputError, match="size limit"):
        cells_of(lambda sheet: sheet.write(0, 2, "a"))
