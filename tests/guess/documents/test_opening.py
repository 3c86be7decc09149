import io
import subprocess
import sys
import zipfile
import zlib

import pytest
from reportlab.pdfgen.canvas import Canvas
from support import posix_only

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.guess.documents import opening
from pytest_rfmpe.guess.documents import pdf as pdf_parser
from pytest_rfmpe.guess.documents import word as word_parser
from pytest_rfmpe.guess.documents.content import text_lines

GRID = ("GRID", (0, 0), (-1, -1), 0.5, "black")
TITLE = "RF exposure report under 47 CFR 2.1091, at a distance of 20 cm"
# 200 mW and 100 mW over 5026.5 cm2.
TABLE = [
    ["Mode", "Frequency\n(MHz)", "Power\n(dBm)", "Gain\n(dBi)", "Density\n(mW/cm2)"],
    ["802.11b", "2412", "20", "3", "0.0397"],
    ["802.11g", "2437", "17", "3", "0.0199"],
]
POWERS = {("wifi", 2412, 20, 23, 20), ("wifi", 2437, 17, 20, 20)}


def cells(parser, data):
    return [list(line.cells) for _, lines in parser.parts(data) for line in lines]


def test_a_pdf_is_typed_in_with_its_pages(init, bench, pdf):
    out, powers = init(pdf(TITLE, None, None, TABLE), "no-ending")
    assert powers == POWERS and "Pages with no text, not read: 2" in out
    assert "antennas: [wifi]} # page 3\n" in bench.read("rfmpe.yaml")


def test_a_pdf_table_needs_no_rules(init, pdf):
    assert init(pdf(TITLE, (TABLE, [])), "r.pdf")[1] == POWERS


def test_a_docx_is_typed_in_with_its_rows(init, bench, word):
    assert init(word(TITLE, TABLE), "r.docx")[1] == POWERS
    assert "# table 1, row 3\n" in bench.read("rfmpe.yaml")


def test_a_merged_cell_of_a_pdf_stands_in_each_row_and_shading_is_no_rule(pdf):
    rows = [["Gain (dBi)", "Power (dBm)"], ["3", "20"], ["", "17"]]
    style = [GRID, ("SPAN", (0, 1), (0, 2)), ("BACKGROUND", (0, 0), (0, 0), "grey")]
    assert cells(pdf_parser, pdf((rows, style))) == [rows[0], ["3", "20"], ["3", "17"]]


def test_a_footnote_a_watermark_and_false_bold_add_no_digits():
    canvas = Canvas(stream := io.BytesIO())
    for x in (100, 100.2):
        canvas.drawString(x, 700, "Power (dBm) 18")
    canvas.setFontSize(7)
    canvas.drawString(100 + canvas.stringWidth("Power (dBm) 18", "Helvetica", 12), 705, "1")
    canvas.rotate(45)
    canvas.drawString(560, 420, "DRAFT 2")
    canvas.save()
    assert cells(pdf_parser, stream.getvalue()) == [["Power (dBm) 18¹"]]


def test_only_pages_on_exposure_are_laid_out_in_a_long_pdf(pdf):
    emissions, continued = [["Level (dBm)", "x"], ["1.5", "2.5"]], [["1.5", "2.5", "3.5"]] * 2
    data = pdf(emissions, None, TABLE, None, continued, *[None, "Photo"] * 13)
    assert {line.where for _, lines in pdf_parser.parts(data) for line in lines if line.is_row} == {"page 2", "page 3"}


def test_a_docx_is_read_as_it_is_shown(word):
    def edit(document):
        table = document.tables[0]
        table.cell(1, 0).merge(table.cell(2, 0))
        paragraph = table.cell(1, 1).paragraphs[0]
        paragraph.add_run("1").font.superscript = True
        paragraph.add_run("9").font.strike = True
        # Tracked changes: 17 became 19.
        paragraph = table.cell(2, 1).paragraphs[0]
        for run, tag in ((paragraph.runs[0], "del"), (paragraph.add_run("19"), "ins")):
            change = run.element.makeelement(run.element.tag[:-1] + tag)
            run.element.addprevious(change)
            change.append(run.element)

    data = word([["Gain", "Power"], ["3", "20"], ["", "17"]], edit=edit)
    assert cells(word_parser, data) == [["Gain", "Power"], ["3", "20¹"], ["3", "19"]]


def test_plain_text_has_rows_by_tabs_or_bars():
    lines = text_lines("a\tb\n\n| c | **d** |\nS (mW/cm<sup>2</sup>)  1 | 2")
    assert [(line.cells, line.is_row, line.starts_table) for line in lines] == [
        (["a", "b"], True, True),
        (["c", "d"], True, True),
        (["S (mW/cm²)", "1 | 2"], False, False),
    ]


def test_progress_is_reported_for_each_page(pdf):
    shares = []
    opening.open_document("r.pdf", pdf(TITLE, None, TITLE), shares.append)
    assert shares == [0.5, 1]


def test_an_encrypted_pdf(refusal, pdf):
    assert "cannot read r.pdf: it is encrypted" in refusal(pdf(TITLE, encrypt="secret"), "r.pdf")


def test_a_damaged_pdf(refusal, pdf):
    assert "it is damaged" in refusal(pdf(TITLE, TABLE)[:300], "r.pdf", "grant")


def test_a_scan(refusal, pdf):
    assert "it has no text, as a scan has none" in refusal(pdf([["", ""]], "1"), "r.pdf")


def test_an_encrypted_docx(refusal):
    assert "it is encrypted, or in Word's old format" in refusal(b"\xd0\xcf\x11\xe0" + bytes(99), "r.docx")


def test_too_many_pages(pdf, monkeypatch):
    monkeypatch.setattr(pdf_parser, "MAX_PAGES", 1)
    with pytest.raises(InputError, match="it has 2 pages, over the limit of 1"):
        cells(pdf_parser, pdf("a", None, "b"))


def test_too_much_text():
    with pytest.raises(InputError, match="over the limit of 50,000 lines"):
        opening.open_document("r.txt", b"a\n" * 50_001)


def test_too_much_time(pdf, monkeypatch):
    monkeypatch.setattr(opening, "MAX_DOCUMENT_S", 0)
    with pytest.raises(InputError, match="it takes over the limit of 0 s"):
        opening.open_document("r.pdf", pdf(TITLE))


def test_a_docx_that_unpacks_too_far():
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("word/document.xml", bytes(33 * 2**20))
    with pytest.raises(InputError, match="unpacked, it is over the size limit of 32 MiB"):
        cells(word_parser, stream.getvalue())


@posix_only
@pytest.mark.skipif(sys.platform == "darwin", reason="macOS does not enforce a cap on memory")
def test_a_page_that_unpacks_past_the_cap_on_memory_ends_only_the_worker(monkeypatch):
    packer = zlib.compressobj(1)
    content = b"".join(packer.compress(b" " * 2**20) for _ in range(200)) + packer.flush()
    data = (
        b"%%PDF-1.4\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj\n"
        b"3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 99 99]/Contents 4 0 R>>endobj\n"
        b"4 0 obj<</Filter/FlateDecode/Length %d>>stream\n%b\nendstream endobj\ntrailer<</Root 1 0 R>>"
    ) % (len(content), content)
    start = subprocess.Popen
    with_low_cap = ["sh", "-c", 'ulimit -v 250000; exec "$@"', "sh"]
    monkeypatch.setattr(subprocess, "Popen", lambda command, **options: start(with_low_cap + command, **options))
    with pytest.raises(InputError, match="it is damaged"):
        opening.open_document("r.pdf", data)


def test_without_the_extra_the_error_has_the_command_that_installs_it(refusal, monkeypatch):
    monkeypatch.setattr(opening, "find_spec", lambda name: None)
    assert '-m pip install "pytest-rfmpe[documents]"\n' in refusal(b"%PDF-1.4", "r.pdf")


def test_the_libraries_are_imported_only_by_the_worker(bench):
    code = "import sys, pytest_rfmpe.cli.init, pytest_rfmpe.cli.grant; print({'pdfplumber', 'docx'} & {*sys.modules})"
    assert bench.run(sys.executable, "-c", code).out == "set()\n"
