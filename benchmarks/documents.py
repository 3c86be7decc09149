"""Times `rfmpe init` on 50-page reports, and on files that it must refuse: python benchmarks/documents.py

Every run has its address space capped at 1 GiB. Exits with 1 if a run ends wrongly or takes too much CPU time.
"""

import io
import math
import resource
import sys
import tempfile
import zipfile
import zlib
from pathlib import Path

import pypdfium2
from process import RFMPE, measure
from reportlab.lib.styles import getSampleStyleSheet
from reportlab.platypus import PageBreak, Paragraph, SimpleDocTemplate, Table

CAP_BYTES = 2**30
MOST_READING_S, MOST_REFUSING_S = 10, 20
PROSE = "The device is evaluated for RF exposure under 47 CFR 2.1091, at a distance of 20 cm from people. " * 30
HEADINGS = ["Mode", "Frequency (MHz)", "Power (dBm)", "Gain (dBi)", "Density (mW/cm2)", "Limit (mW/cm2)"]


def results(page):
    rows = [HEADINGS]
    for row in range(30):
        power_dbm = 10 + (page * 30 + row) / 100
        density = 10 ** ((power_dbm + 3) / 10) / (4 * math.pi * 20**2)
        rows.append([f"802.11n MCS{row}", str(2412 + page % 11 * 5), f"{power_dbm:.2f}", "3.0", f"{density:.5f}", "1"])
    return Table(rows, style=[("GRID", (0, 0), (-1, -1), 0.5, "black")])


def report(pages, pages_of_results=0, text=PROSE, **options):
    parts = []
    for page in range(pages):
        is_results = page >= pages - pages_of_results
        parts += [results(page) if is_results else Paragraph(text, getSampleStyleSheet()["Normal"]), PageBreak()]
    SimpleDocTemplate(stream := io.BytesIO(), **options).build(parts)
    return stream.getvalue()


def one_page(chunk, repeats):
    packer = zlib.compressobj(1)
    content = b"".join(packer.compress(chunk) for _ in range(repeats)) + packer.flush()
    with_no_index = (
        b"%%PDF-1.4\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj\n"
        b"3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 800]/Contents 4 0 R"
        b"/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>>>endobj\n"
        b"4 0 obj<</Filter/FlateDecode/Length %d>>stream\n%b\nendstream endobj\ntrailer<</Root 1 0 R>>"
    ) % (len(content), content)
    pypdfium2.PdfDocument(with_no_index).save(stream := io.BytesIO())
    return stream.getvalue()


def padded_docx():
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("word/document.xml", bytes(200 * 2**20))
    return stream.getvalue()


# For each input: how to make it, the exit code, and words that the output must have.
CASES = {
    "50 pages, 5 of them results": (lambda: report(50, 5), 0, "Reproduced 150 of"),
    "50 pages, 49 of them results": (lambda: report(50, 49), 0, "Reproduced 1,470 of"),
    "encrypted": (lambda: report(50, 5, encrypt="secret"), 2, "encrypted"),
    "cut short": (lambda: report(50, 5)[:9000], 2, "damaged"),
    "a scan of 50 pages": (lambda: report(50, text="&nbsp;"), 2, "no text"),
    "501 pages": (lambda: report(501, text="Exposure"), 2, "over the limit of 500"),
    "33 MiB": (lambda: b"%PDF-" + bytes(33 * 2**20), 2, "size limit"),
    "a page that unpacks to 2 GiB": (lambda: one_page(b" " * 2**20, 2048), 2, "GiB of memory"),
    "a page of a million rules": (
        lambda: one_page(b"BT/F 9 Tf(1 dBm)Tj ET " + b"0 9 m 99 9 l S " * 10**4, 100),
        2,
        "15 s",
    ),
    "a DOCX that unpacks to 200 MiB": (padded_docx, 2, "size limit"),
}


def children_cpu_s():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main():
    print("| Input | CPU time | Peak memory | As expected |\n|---|---|---|---|")
    is_all_right = True
    for name, (make, status, words) in CASES.items():
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "report").write_bytes(make())
            before_s = children_cpu_s()
            run = measure([*RFMPE, "init", "report"], folder, CAP_BYTES)
            cpu_s = children_cpu_s() - before_s
        is_right = (
            run.status == status and words in run.output and cpu_s < (MOST_REFUSING_S if status else MOST_READING_S)
        )
        print(f"| {name} | {cpu_s:.1f} s | {run.peak_mb:.0f} MB | {'yes' if is_right else run.output[-200:]} |")
        is_all_right &= is_right
    return int(not is_all_right)


if __name__ == "__main__":
    sys.exit(main())
