"""A document as lines of text and rows of cells, whatever format it came in."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pytest_rfmpe.core.numerals import plain

MAX_PAGES = 500
MAX_LINES = 50_000
MAX_LINE_LENGTH = 5_000
MAX_COLUMNS = 64

RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")

_TAG = re.compile(r"(?i)</?(?:b|i|u|em|strong|sub|sup)>|\*\*|^#{1,6} ")
_SUPERSCRIPT = re.compile(r"(?i)<sup>(-?[0-9]{1,2})</sup>")
# Words that stand at most one space apart.
_PHRASE = re.compile(r"\S+(?: \S+)*")


class Line(NamedTuple):
    """A line of text, or a row of a table."""

    # Where a person finds it, such as `page 3` or `line 40`.
    where: str
    # The cells of a row, or the phrases of a line that wide gaps set apart.
    cells: Sequence[str]
    # The left and right edge of each phrase. A row of a drawn table has none.
    extents: Sequence[Sequence[float]] = ()
    starts_table: bool = False

    @property
    def is_row(self) -> bool:
        """Return whether the document itself marks it as a row of a table."""
        return not self.extents

    @property
    def text(self) -> str:
        """Return it as one plain text, in which a merged cell stands once."""
        cells = self.cells
        return plain(
            " ".join(cell for left, cell in zip(("", *cells), cells, strict=False) if not self._merged(left, cell))
        )

    def _merged(self, left: str, cell: str) -> bool:
        """Return whether a cell only repeats the words of the one to its left."""
        return self.is_row and cell == left and any(map(str.isalpha, cell))


class Document(NamedTuple):
    """The content of a file, in reading order."""

    name: str
    lines: Sequence[Line]
    # The pages that are only pictures, and so could hide a table.
    pages_without_text: Sequence[int] = ()


def text_line(where: str, text: str) -> Line:
    """Return a line of plain text. Tabs or bars make it a row."""
    text = _TAG.sub("", _SUPERSCRIPT.sub(lambda match: match[1].translate(RAISED), text[:MAX_LINE_LENGTH]))
    if "\t" in text:
        return Line(where, [cell.strip() for cell in text.split("\t")[:MAX_COLUMNS]])
    # OCR makes a few stray bars of a table's rules.
    if text.count("|") > (2 if text.lstrip().startswith("|") else 3):
        return Line(
            where, [cell.strip() for cell in text.strip().removeprefix("|").removesuffix("|").split("|")[:MAX_COLUMNS]]
        )
    phrases = list(_PHRASE.finditer(text))
    return Line(where, [phrase[0] for phrase in phrases], [phrase.span() for phrase in phrases])


def text_lines(text: str) -> Iterator[Line]:
    """Yield the lines of a plain text that are not blank. A row below a blank line starts a new table."""
    follows_blank = True
    for number, content in enumerate(text.split("\n"), 1):
        line = text_line(f"line {number}", content)
        if any(line.cells):
            yield line._replace(starts_table=follows_blank and line.is_row)
        follows_blank = not content
