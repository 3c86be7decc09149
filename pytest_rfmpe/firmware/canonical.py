"""Canonical text: a statement written so that spacing, comments and the spelling of numbers make no difference.

Certified records store this text. A change to it makes every record of firmware ask for a new lock.
"""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator

from pytest_rfmpe.core.text import decimal
from pytest_rfmpe.firmware.compiler import arithmetic
from pytest_rfmpe.firmware.sources import SourceText
from pytest_rfmpe.syntax.tokens import Extent, Lexeme, Token

MASK = "…"

_NO_SPACE_AFTER = frozenset({"(", "[", "{", "#", ".", "->", "::", "!", "~", "$"})
_NO_SPACE_BEFORE = frozenset({")", "]", "}", ",", ";", "->", "::"})
# These follow a name or a closing bracket directly, as in `radio[0].set(1)`.
_SUFFIXES = frozenset({"(", "[", "."})
_KEYWORDS = frozenset({"if", "for", "while", "switch", "return", "ifeq", "ifneq"})
_TOKEN = re.compile(r"""[0-9][\w.]*|\w+|:{1,3}=|[?+!=<>]=|&&|\|\||\S""")


def _is_attached(before: str, text: str) -> bool:
    """Return whether two neighbouring tokens are written with no space between them."""
    if before in _NO_SPACE_AFTER or text in _NO_SPACE_BEFORE:
        return True
    ends_operand = before[-1].isalnum() or before[-1] in "_)]"
    return text in _SUFFIXES and ends_operand and before not in _KEYWORDS


def joined(texts: Iterable[str]) -> str:
    """Join tokens with spacing that depends only on the tokens: `f ( a,b )` gives `f(a, b)`."""
    pieces: list[str] = []
    for text in filter(None, texts):
        pieces += [text] if not pieces or _is_attached(pieces[-1], text) else [" ", text]
    return "".join(pieces)


def respelled(text: str) -> str:
    """Return a C number in plain decimal, so that `0x10`, `16u` and `16.0` all give `16`. Other text is unchanged."""
    try:
        number = arithmetic.literal(text) if text.lstrip(".")[:1].isdigit() else None
    except arithmetic.NotConstantError:
        return text
    if number is None:
        return text
    value, type_ = number
    return str(int(value)) if value == int(value) else decimal(value, 7 if type_ == arithmetic.FLOAT else 15)


def rough_tokens(text: str, start: int = 0, end: int | None = None) -> list[Token]:
    """Split a part of a text in any language into words and marks. The text must have no comments."""
    matches = _TOKEN.finditer(text, start, len(text) if end is None else end)
    return [Token("word", match[0], 0, *match.span()) for match in matches]


def tidied(text: str) -> str:
    """Return text in any language with canonical spacing."""
    return joined(_TOKEN.findall(text))


class Masks:
    """Where the values that one reference reads stand in its files."""

    def __init__(self, values: Iterable[tuple[SourceText, Extent]] = ()) -> None:
        """Sort the extents of the values, and join those that overlap."""
        self._extents: dict[SourceText, list[Extent]] = {}
        for source, (start, end) in sorted(values, key=lambda value: value[1]):
            extents = self._extents.setdefault(source, [])
            if extents and start < extents[-1][1]:
                extents[-1] = (extents[-1][0], max(end, extents[-1][1]))
            else:
                extents.append((start, end))

    def _overlapping(self, source: SourceText, token: Lexeme) -> Iterator[Extent]:
        """Yield the values that share a character with a token."""
        extents = self._extents.get(source, [])
        index = bisect_right(extents, token.start, key=lambda extent: extent[1])
        while index < len(extents) and extents[index][0] < token.end:
            yield extents[index]
            index += 1

    def covers(self, source: SourceText, token: Lexeme) -> bool:
        """Return whether a token is, or holds, a part of a value."""
        return any(self._overlapping(source, token))

    def apply(self, source: SourceText, tokens: Iterable[Lexeme]) -> list[str]:
        """Return the texts of the tokens, with one `MASK` in place of each value."""
        texts, last_masked = [], None
        for token in tokens:
            text, done = "", 0
            for extent in self._overlapping(source, token):
                text += token.text[done : max(extent[0] - token.start, 0)] + MASK * (extent != last_masked)
                done, last_masked = extent[1] - token.start, extent
            texts.append(text + token.text[done:])
        return texts
