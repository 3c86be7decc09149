"""Shows that the time to read a table is linear in its rows: python benchmarks/tables.py

Exits with 1 if a row costs over twice as much in a table eight times as long.
"""

import io
import sys
import tempfile
import time
from pathlib import Path

import openpyxl

import pytest_rfmpe
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.guess.tables import propose
from pytest_rfmpe.manifest.registry import discover

SIZES = (2_500, 20_000)
HEADER = ["Band", "Mode", "Region", "Target (dBm)", "Tolerance (dB)", "Density (mW/cm2)"]
MANIFEST = "device: Generated\ndistance: 20 cm\nantennas: {a: {gain: 0 dBi}}\nsimultaneous: [[r]]\n"


def plain(count):
    return [HEADER, *([f"LTE B{2 + row % 4}", f"m{row}", "FCC", 20 + row / count, 1, 0.02] for row in range(count))]


def in_blocks(count):
    """A caption, the header, a total and a note for every six rows."""
    rows = []
    for start in range(0, count, 10):
        own = [[f"LTE B{2 + row % 4}", f"m{start + row}", "FCC", 20, 1, 0.02] for row in range(6)]
        rows += [[f"Case {start}"], HEADER, *own, ["Total", "", "", "", "", 0.12], ["Note: all are conducted."]]
    return rows


def as_text(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows).encode()


def as_workbook(rows):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(stream)
    return stream.getvalue()


def load(table):
    manifest = table.with_name("d.rfmpe.yaml")
    manifest.write_text(MANIFEST + f"radios: {{r: {{antennas: [a], table: {table.name}}}}}\n")
    pytest_rfmpe.load(manifest)


def init(table):
    assert propose(Files(table.with_name("rfmpe.yaml"), table.parent), table, discover()).account


CASES = {
    "CSV": ("t.csv", lambda count: as_text(plain(count)), load),
    "CSV in blocks of ten lines": ("t.csv", lambda count: as_text(in_blocks(count)), load),
    "Markdown": ("t.md", lambda count: as_text(plain(count), " | "), load),
    "workbook": ("t.xlsx", lambda count: as_workbook(plain(count)), load),
    "init, CSV": ("t.csv", lambda count: as_text(plain(count)), init),
    "init, CSV in blocks": ("t.csv", lambda count: as_text(in_blocks(count)), init),
}


def microseconds_a_row(name, build, run, count):
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, name)
        table.write_bytes(build(count))
        started = time.process_time()
        run(table)
        return 1e6 * (time.process_time() - started) / count


def main():
    missed = False
    for title, case in CASES.items():
        microseconds_a_row(*case, 10)
        short, long = (microseconds_a_row(*case, count) for count in SIZES)
        missed |= long > 2 * short
        figures = f"{short:.0f} us of CPU a row at {SIZES[0]:,} rows, {long:.0f} at {SIZES[1]:,}"
        print(f"{'MISSED' if long > 2 * short else 'ok    '} {title}: {figures}", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
