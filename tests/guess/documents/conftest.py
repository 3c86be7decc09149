"""Makers of small PDF and DOCX files, and a way to see what `rfmpe init` made of a report."""

import io
import json

import docx
import pytest
from reportlab.lib.styles import getSampleStyleSheet
from reportlab.platypus import PageBreak, Paragraph, SimpleDocTemplate, Table

GRID = ("GRID", (0, 0), (-1, -1), 0.5, "black")


@pytest.fixture
def pdf():
    """Each part is a paragraph, None for a new page, a list of rows, or such a list with its style commands."""

    def make(*parts, **options):
        def flowable(part):
            if part is None:
                return PageBreak()
            if isinstance(part, str):
                return Paragraph(part, getSampleStyleSheet()["Normal"])
            rows, style = part if isinstance(part, tuple) else (part, [GRID])
            return Table(rows, style=[("FONTSIZE", (0, 0), (-1, -1), 7), *style], spaceBefore=9, spaceAfter=9)

        SimpleDocTemplate(stream := io.BytesIO(), **options).build([*map(flowable, parts)])
        return stream.getvalue()

    return make


@pytest.fixture
def word():
    """Each part is a paragraph or a list of rows. `edit` may change the document before it is saved."""

    def make(*parts, edit=lambda document: None):
        document = docx.Document()
        for part in parts:
            if isinstance(part, str):
                document.add_paragraph(part)
                continue
            for row, texts in zip(document.add_table(len(part), len(part[0])).rows, part, strict=True):
                for cell, text in zip(row.cells, texts, strict=True):
                    cell.text = text
        edit(document)
        document.save(stream := io.BytesIO())
        return stream.getvalue()

    return make


@pytest.fixture
def init(bench):
    """Run `init` on a report. Return its output, and each power as (radio, lowest MHz, dBm, EIRP in dBm, cm)."""

    def run(content, name="report.txt"):
        bench.write(name, content if isinstance(content, bytes) else content.encode())
        done = bench.rfmpe("init", name)
        assert done.status == 0, done.out + done.err
        bench.rfmpe("check", "--json=results.json")
        results = json.loads(bench.read("results.json"))["results"]
        powers = {
            (
                r["radio"],
                r["frequency_mhz"],
                r["power_dbm"] and round(r["power_dbm"], 2),
                round(r["eirp_dbm"], 2),
                r["distance_cm"],
            )
            for r in results
            if r["kind"] == "exposure"
        }
        return done.out, powers

    return run


@pytest.fixture
def refusal(bench):
    """Run a command that must end with exit code 2 and write nothing. Return its error."""

    def run(content, name="report.txt", verb="init"):
        bench.write(name, content if isinstance(content, bytes) else content.encode())
        done = bench.rfmpe(verb, name)
        assert (done.status, done.out, (bench.folder / "rfmpe.yaml").exists()) == (2, "", False), done.out
        return done.err

    return run
