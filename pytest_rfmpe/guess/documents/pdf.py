"""Gets the lines and tables out of a PDF.

pypdfium2 gives the text of every page quickly. pdfplumber, which is far slower, lays out the pages that matter.
"""

import io
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import pdfplumber
import pypdfium2
from pdfplumber.page import Page
from pdfplumber.table import Table
from pdfplumber.utils.clustering import cluster_objects
from pdfplumber.utils.text import extract_words

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.guess.documents.content import MAX_COLUMNS, MAX_PAGES, RAISED, Line, text_line

# A character, a word or a shape, as pdfplumber describes it.
Item = dict[str, Any]

# In a document of more pages, a page of powers is laid out only if it also speaks of exposure.
_SHORT_PAGES = 15
_POWER = re.compile(r"(?i)dBm|\bm?W\b|dBi|watts")
_EXPOSURE = re.compile(r"(?i)W ?/ ?c?m|(?<![uµμ])V ?/ ?m|\bMPE\b|exempt|exclusion|FCC IDENTIFIER")
_FIGURE = re.compile(r"[0-9]\.[0-9]")
# A thicker rectangle is shading, and not a table's rule.
_RULE_PT = 3
_LETTER_GAP_PT = 1.5
# These three are shares of the height of the text.
_PHRASE_GAP = 0.7
_SAME_LINE = 0.5
_SMALL_PRINT = 0.8


def _open(data: bytes) -> pypdfium2.PdfDocument:
    """Open a PDF, or raise InputError if it is locked or has too many pages."""
    try:
        document = pypdfium2.PdfDocument(data)
    except pypdfium2.PdfiumError as error:
        if re.search("(?i)password|security", str(error)):
            raise InputError("it is encrypted; save a copy without the password, and give that") from None
        raise InputError("it is damaged, or is no PDF; get it again") from None
    if len(document) > MAX_PAGES:
        raise InputError(f"it has {len(document):,} pages, over the limit of {MAX_PAGES}; give only those on exposure")
    return document


def _is_raised(char: Item, before: Item) -> bool:
    """Return whether a character is a superscript of the one before it."""
    is_next = abs(char["x0"] - before["x1"]) < before["size"] and char["bottom"] > before["top"]
    is_higher = char["bottom"] < before["bottom"] - 0.2 * before["size"]
    return bool(is_next and is_higher and char["size"] < _SMALL_PRINT * before["size"])


def _characters(page: Page) -> list[Item]:
    """Return a page's characters, without a slanted watermark or the second stroke of false bold.

    A raised digit becomes a superscript, so that 18 with footnote 1 is not read as 181.
    """
    level = (char for char in page.chars if abs(char["matrix"][1]) <= 0.1 * abs(char["matrix"][0]))
    chars: list[Item] = []
    seen: set[tuple[str, int, int]] = set()
    for char in level:
        text, x, y = char["text"], round(char["x0"] * 2), round(char["top"])
        if (text, x, y) in seen:
            continue
        seen.update((text, x + step, y) for step in (-1, 0, 1))
        if chars and _is_raised(char, chars[-1]):
            char = char | {key: chars[-1][key] for key in ("top", "doctop", "bottom", "size")}
            char["text"] = text.translate(RAISED)
        chars.append(char)
    return chars


def _word_lines(chars: Sequence[Item]) -> list[list[Item]]:
    """Return the words that characters make, line by line and from left to right."""
    if not (words := extract_words(list(chars), x_tolerance=_LETTER_GAP_PT)):
        return []
    height_pt = sorted(word["height"] for word in words)[len(words) // 2]
    lines = cluster_objects(words, lambda word: word["top"] + word["height"] / 2, height_pt * _SAME_LINE)
    return [sorted(line, key=lambda word: word["x0"]) for line in lines]


def _phrases(where: str, words: Sequence[Item]) -> Line:
    """Return a line of words, joined into phrases except across wide gaps."""
    texts, extents = [words[0]["text"]], [[words[0]["x0"], words[0]["x1"]]]
    for before, word in pairwise(words):
        if word["x0"] - before["x1"] > _PHRASE_GAP * word["height"]:
            texts.append(word["text"])
            extents.append([word["x0"], word["x1"]])
        else:
            texts[-1] += f" {word['text']}"
            extents[-1][1] = word["x1"]
    return Line(where, texts, extents)


def _lies_in(char: Item, box: Sequence[float]) -> bool:
    """Return whether the middle of a character lies in a box."""
    left, top, right, bottom = box
    return bool(top <= (char["top"] + char["bottom"]) / 2 < bottom and left <= (char["x0"] + char["x1"]) / 2 < right)


def _text_between(left: float, right: float, chars: Sequence[Item]) -> str:
    """Return the words of those characters whose middle lies between two edges."""
    inside = [char for char in chars if left <= (char["x0"] + char["x1"]) / 2 < right]
    return " ".join(word["text"] for line in _word_lines(inside) for word in line)


def _rows(where: str, table: Table, chars: Sequence[Item]) -> Iterator[tuple[float, Line]]:
    """Yield each row of a drawn table with its height on the page. A merged cell stands wherever it reaches."""
    lefts = sorted({cell[0] for cell in table.cells})[:MAX_COLUMNS]
    tops = sorted({cell[1] for cell in table.cells})
    grid = {top: dict.fromkeys(lefts, "") for top in tops}
    bands: dict[tuple[float, float], list[Item]] = {}
    for left, top, right, bottom in table.cells:
        if (top, bottom) not in bands:
            bands[top, bottom] = [char for char in chars if top <= (char["top"] + char["bottom"]) / 2 < bottom]
        text = _text_between(left, right, bands[top, bottom])
        for y in (y for y in tops if top <= y < bottom):
            grid[y].update((x, text) for x in lefts if left <= x < right)
    for top, row in grid.items():
        yield top, Line(where, list(row.values()), starts_table=top == tops[0])


def _laid_out(where: str, page: Page) -> list[Line]:
    """Return a page's lines and the rows of its tables, from top to bottom."""
    chars = _characters(page)
    ruled = page.filter(lambda item: item["object_type"] != "rect" or min(item["width"], item["height"]) <= _RULE_PT)
    placed: list[tuple[float, Line]] = []
    # A frame around a page or a paragraph has one column. A table inside a frame takes its characters first.
    tables = [table for table in ruled.find_tables() if len({cell[0] for cell in table.cells}) > 1]
    for table in sorted(tables, key=lambda table: table.bbox[3] - table.bbox[1]):
        placed += _rows(where, table, chars)
        box = table.bbox
        chars = [char for char in chars if not _lies_in(char, box)]
    placed += [(words[0]["top"], _phrases(where, words)) for words in _word_lines(chars)]
    return [line for _, line in sorted(placed, key=lambda pair: pair[0])]


def _may_hold_results(text: str, is_short: bool, follows_results: bool) -> bool:
    """Return whether a page is worth laying out. One of bare figures may continue a table from the page before."""
    if _POWER.search(text):
        return is_short or bool(_EXPOSURE.search(text))
    return follows_results and len(_FIGURE.findall(text)) > 2


def parts(data: bytes) -> Iterator[tuple[float, list[Line]]]:
    """Yield the lines of each page, with the share of the document that is then done."""
    document = _open(data)
    is_laid_out = False
    with pdfplumber.open(io.BytesIO(data)) as layout:
        for index, page in enumerate(document):
            where, text = f"page {index + 1}", page.get_textpage().get_text_range()
            page.close()
            if is_laid_out := _may_hold_results(text, len(document) <= _SHORT_PAGES, is_laid_out):
                lines = _laid_out(where, layout.pages[index])
                layout.pages[index].close()
            else:
                lines = [text_line(where, " ".join(line.split())) for line in text.splitlines()]
            yield (index + 1) / len(document), [line for line in lines if any(line.cells)]
