"""The conditions, functions and sections around each offset of a file, as canonical text."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.firmware.canonical import Masks, joined, respelled
from pytest_rfmpe.firmware.sources import SourceText
from pytest_rfmpe.syntax import c, plain
from pytest_rfmpe.syntax.parsers import PARSERS
from pytest_rfmpe.syntax.tokens import Block, Statement, Token

# In the other languages a number is compared as text, so that 1.10 is not 1.1.
PROGRAMMING_LANGUAGES = ("c", "devicetree", "rust", "go", "python")
PREPROCESSED_LANGUAGES = ("c", "devicetree")


def _start(statement: Statement) -> int:
    """Return the offset of a statement's first token."""
    return statement.tokens[0].start


def _last_before(statements: Sequence[Statement], offset: int) -> Statement | None:
    """Return the last statement that starts at or before an offset."""
    index = bisect_right(statements, offset, key=_start)
    return statements[index - 1] if index else None


class Outline:
    """The structure of one file. It is parsed when it is first asked about."""

    def __init__(self, source: SourceText, language: str | None) -> None:
        """Keep the file, and the language to parse it in."""
        self._source = source
        self._language = language

    @cached_property
    def _lines(self) -> list[Statement]:
        """The logical lines of a file that passes through the C preprocessor, without its include guard."""
        is_preprocessed = self._language in PREPROCESSED_LANGUAGES
        return c.without_include_guard(c.lines(self._source.text, self._source.file)) if is_preprocessed else []

    @cached_property
    def _statements(self) -> list[Statement]:
        """The statements other than directives, in the order of the text."""
        try:
            statements = PARSERS[self._language](self._source.text, self._source.file)
        except InputError:
            statements = plain.statements(self._source.text, self._source.file)
        return sorted((statement for statement in statements if not self._is_directive(statement.tokens)), key=_start)

    def _is_directive(self, tokens: Sequence[Token]) -> bool:
        """Return whether some tokens are a preprocessor directive."""
        return self._language in PREPROCESSED_LANGUAGES and bool(tokens) and c.directive(tokens) is not None

    def directive_at(self, offset: int) -> Statement | None:
        """Return the preprocessor directive that an offset stands in, if any."""
        line = _last_before(self._lines, offset)
        return line if line and self._is_directive(line.tokens) else None

    def statement_at(self, offset: int) -> Statement | None:
        """Return the directive or statement that an offset stands in."""
        return self.directive_at(offset) or _last_before(self._statements, offset)

    def is_in_function(self, offset: int) -> bool:
        """Return whether an offset stands in the body of a function, or under a condition such as `if`."""
        statement = _last_before(self._statements, offset)
        blocks = (block for block in statement.blocks if not self._is_directive(block.head)) if statement else ()
        return any(block.kind in ("function", "condition") for block in blocks)

    def conditions_at(self, offset: int) -> tuple[str, ...]:
        """Return the `#if` branches around an offset, outermost first."""
        return tuple(self._heading(block, Masks()) for block in self._branches_at(offset))

    def context_at(self, offset: int, masks: Masks) -> tuple[str, ...]:
        """Return every block around an offset, outermost first. Braces mean nothing to a directive."""
        blocks = list(self._branches_at(offset))
        if not self.directive_at(offset) and (statement := _last_before(self._statements, offset)):
            blocks += (block for block in statement.blocks if block.head and not self._is_directive(block.head))
        if self._language in PREPROCESSED_LANGUAGES:
            blocks.sort(key=lambda block: block.head[0].start)
        return tuple(self._heading(block, masks) for block in blocks)

    def _branches_at(self, offset: int) -> tuple[Block, ...]:
        """Return the blocks of the `#if` branches around an offset."""
        line = _last_before(self._lines, offset)
        return line.blocks if line else ()

    def _heading(self, block: Block, masks: Masks) -> str:
        """Return a block's head. That of an `else` starts with the branches before it: `#ifdef A / #else`."""
        return " / ".join(self.text_of(branch.head, masks) for branch in block.branches())

    def text_of(self, tokens: Sequence[Token], masks: Masks) -> str:
        """Return the canonical text of some of this file's tokens."""
        texts = masks.apply(self._source, tokens)
        if self._language in PROGRAMMING_LANGUAGES:
            return joined(map(respelled, texts))
        if self._language == "cmake":
            texts[0] = texts[0].lower()
        elif self._language == "shell" and texts[-2:] in ([";", "then"], [";", "do"]):
            del texts[-2:]
        return joined(texts)
