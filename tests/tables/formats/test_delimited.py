import pytest

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.tables.format_api import TableFile
from pytest_rfmpe.tables.formats import delimited


def rows(text, **options):
    data = text if isinstance(text, bytes) else text.encode()
    return {row.line: list(row.cells) for row in delimited.read(TableFile("t.csv", data, **options))}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *((f"a{separator}b", {1: ["a", "b"]}) for separator in ",;|\t"),
        # The comma loses a tie, and otherwise the most headings win, and then the most rows.
        ("a;1,5", {1: ["a", "1,5"]}),
        ("a;b\nc;d\nBand,Mode", {1: ["a;b"], 2: ["c;d"], 3: ["Band", "Mode"]}),
        ("Band;x\nBand,Mode", {1: ["Band;x"], 2: ["Band", "Mode"]}),
        ("a;b;c;d\ne,f\ng,h", {1: ["a;b;c;d"], 2: ["e", "f"], 3: ["g", "h"]}),
        ("sep=:\na:b,c", {2: ["a", "b,c"]}),
        ('"SEP=;";;\na;b', {2: ["a", "b"]}),
        ("sep= \na  b", {2: ["a", "", "b"]}),
        ('"a" , "b,c" \n\nd,e', {1: ["a", "b,c"], 2: [], 3: ["d", "e"]}),
        ('"a\nb,c",d,e\nf,g,h', {1: ["a\nb,c", "d", "e"], 3: ["f", "g", "h"]}),
        ('"a,b,c,d","e\nf"', {1: ["a,b,c,d", "e\nf"]}),
        ('"a\nb"', {1: ["a\nb"]}),
        ("", {}),
    ],
)
def test_rows_and_their_lines(text, expected):
    assert rows(text) == expected


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ('a,b\n"c,d', 2, "check that each quote is closed"),
        ('a,b\n"c"d,e', 2, "cannot split this row"),
        ('a,b,c\nd,"e\nf,g,h",i', 2, "takes in the rows down to line 3"),
        ('a,b\nc,"d\ne,f"', 2, "takes in the rows"),
        ('sep=,\n"d\ne,f"', 2, "takes in the rows"),
        (b"PK\x03\x04", 1, "this is a workbook"),
        (b"\xd0\xcf\x11\xe0", 1, "this is a workbook"),
    ],
)
def test_errors(text, line, message):
    with pytest.raises(InputError, match=message) as caught:
        rows(text)
    assert caught.value.at.line == line


def test_a_sheet_cannot_be_named():
    with pytest.raises(InputError, match="has no sheets") as caught:
        rows("a,b", sheet="US")
    assert caught.value.at.line == 1


def test_the_row_limit_counts_neither_the_header_nor_blank_rows(monkeypatch):
    monkeypatch.setattr(delimited, "MAX_CHECKS", 2)
    assert len(rows("h,h\na,b\n,\n\nc,d\n")) == 5
    with pytest.raises(InputError, match="each row counted as a check") as caught:
        rows("h,h\na,b\nc,d\ne,f")
    assert caught.value.at.line == 1


def test_a_line_may_have_a_mebibyte():
    line = ("x" * 1023 + ",") * 1024
    assert len(rows(f"sep=,\n{line}")[2]) == 1025
    with pytest.raises(InputError, match="a million characters"):
        rows(f"sep=,\n{line}x")
