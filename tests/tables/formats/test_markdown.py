import pytest

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.tables.format_api import TableFile
from pytest_rfmpe.tables.formats import html_table, markdown


def rows(text, **options):
    return {row.line: list(row.cells) for row in markdown.read(TableFile("t.md", text.encode(), **options))}


@pytest.mark.parametrize(
    ("cell", "visible"),
    [
        ("**18** _a_ `b`", "18 a b"),
        ("tx_power_max 2*3*4", "tx_power_max 2*3*4"),
        (" [B7](url) ![B2](image) ", "B7 B2"),
        ("a<br>b<span class=x>c</span><!-- d -->", "a\nbc"),
        (r"a\|b\* &plusmn;1", "a|b* ±1"),
        ("B7[^1] B2^2^ B4^{3}", "B7 B2 B4"),
        ("B7<SUP>1,2</SUP>", "B7"),
        ("B7<sup>(note 1)</sup>", "B7"),
        ("B7<sup>1 </sup>low", "B7 low"),
        ("1<sup>st</sup>", "1st"),
        (f"B7<sup>{'*' * 20}</sup>", "B7"),
        (f"B7<sup>{'†' * 21}</sup>", "B7" + "†" * 21),
        ("5 x 10<sup>23</sup>", "5 x 10²³"),
        ("10^2^", "10²"),
        ("10<sup>a</sup>", "10"),
        ("B10<sup>2</sup>", "B10"),
        ("a~~20~~b<s>1</s>c<del>2</del><strike>3</strike>", "abc"),
        ("1~~20~~8", "18"),
        ("~~20~~", "#struck out"),
        ("<s>20</s> <s> </s>", "#struck out"),
        ("<s> </s>", ""),
        ("[^1]", ""),
    ],
)
def test_a_cell_is_what_the_page_shows(cell, visible):
    assert rows(f"|{cell}|") == {1: [visible]}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("## Title\n\n> |a|b| \nc|d\n|e||", {1: ["Title"], 3: ["a", "b"], 4: ["c", "d"], 5: ["e", ""]}),
        (
            "|a|b|c|\n|^| ^^ |:::|\n|d|^|e|:::|",
            {1: ["a", "b", "c"], 2: ["a", "b", "c"], 3: ["d", "b", "e", ":::"]},
        ),
        (" |a <table>|", {1: ["a <table>"]}),
        ("a\n<TABLE>\n<tr><td>b\n</TABLE>\nc", {1: ["a"], 3: ["b"], 5: ["c"]}),
        ("<table>\n<tr>\n<td>a\n<td>b\n<tr><td>c", {2: ["a", "b\n\n"], 5: ["c", ""]}),
        ("<table><caption>T</caption>x\n<tr><th>a</th>x<td>b</td>y</table>", {1: ["T"], 2: ["a", "b"]}),
        ("<table><tr><td>a\n<caption>T</table>", {1: ["a"], 2: ["T"]}),
        ("<table><td>a<br>b<p>c<li>d<div>e</table>", {1: ["a b c d e"]}),
        (
            "<table><td><s>1</s>a<strike>2</strike></s><sup><del>x</del>3</sup><td><s>4<td>5",
            {1: ["a", "#struck out", "5"]},
        ),
        ("<table><td><sup>1<s>st</s></sup>b<i>c</i><s>d</i>e</s>", {1: ["bc"]}),
        (
            "<table><tr><td rowspan=2 colspan=' 2'>a<td>b<td rowspan=3>c\n<tr><td>d\n<tr><td>e\n<tr><td>f",
            {1: ["a", "a", "b", "c"], 2: ["a", "a", "d", "c"], 3: ["e", "", "", "c"], 4: ["f", "", "", ""]},
        ),
        ("<table><td colspan=0>a<td colspan=x>b<td colspan=²>c<td colspan=100000>d<td colspan>e", {1: list("abcde")}),
        ("<table><td colspan=99999>a", {1: ["a"] * 1000}),
    ],
)
def test_rows_and_their_lines(text, expected):
    assert rows(text) == expected


def test_a_sheet_cannot_be_named():
    with pytest.raises(InputError, match="has no sheets") as caught:
        rows("a|b", sheet="US")
    assert caught.value.at.line == 1


def test_the_size_limit_counts_a_cell_when_it_is_made_and_when_its_row_ends(monkeypatch):
    monkeypatch.setattr(html_table, "MAX_CELLS", 6)
    assert rows("<table><td colspan=3>a") == {1: ["a"] * 3}
    with pytest.raises(InputError, match="size limit of 6 cells") as caught:
        rows("\n<table><td colspan=4>a")
    assert caught.value.at.line == 2
