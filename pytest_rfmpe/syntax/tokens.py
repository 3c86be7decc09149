"""The tokens, statements and blocks that every language is parsed into, and the helpers that the parsers share."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple, Protocol

from pytest_rfmpe.core.errors import InputError, Location

# A word is a run of text that its language does not split further, such as an unquoted argument in CMake.
Kind = Literal["name", "number", "string", "word", "mark", "newline"]
# A scope is a class, node or section. A list is an initialiser or array. A key leads to a value in a data file.
BlockKind = Literal["condition", "function", "scope", "list", "key"]
# Where a part of a text starts and ends.
Extent = tuple[int, int]

MAX_DEPTH = 100
MAX_BRANCHES = 1000

_OPENER_OF = {")": "(", "]": "[", "}": "{"}
_BRACKETS = frozenset({*_OPENER_OF, *_OPENER_OF.values()})


class Token(NamedTuple):
    """One token. `start` and `end` are offsets in the file's text, and a string's text includes its quotes."""

    kind: Kind
    text: str
    line: int
    start: int
    end: int


class Lexeme(Protocol):
    """A token, or anything else that has a text and its offsets."""

    @property
    def text(self) -> str:
        """The text itself."""

    @property
    def start(self) -> int:
        """The offset of its first character."""

    @property
    def end(self) -> int:
        """The offset after its last character."""


@dataclass(frozen=True, eq=False)
class Block:
    """A condition, function or other construct around statements. Two blocks with equal heads are still distinct."""

    kind: BlockKind
    # The tokens that open it, such as those of `if (ready)`.
    head: tuple[Token, ...]
    # For an else or elif, the branch before it.
    earlier: "Block | None" = None

    @cached_property
    def branch_index(self) -> int:
        """How many branches of the same conditional stand before this one."""
        return self.earlier.branch_index + 1 if self.earlier else 0

    def branches(self) -> list["Block"]:
        """Return the branches of the conditional, from its first to this one."""
        chain = [self]
        while chain[-1].earlier:
            chain.append(chain[-1].earlier)
        return chain[::-1]


Blocks = tuple[Block, ...]


class Statement(NamedTuple):
    """One statement. It has at least one token, and its blocks are listed outermost first."""

    tokens: tuple[Token, ...]
    blocks: Blocks
    # The block whose head this statement is.
    opens: Block | None = None


def scan(pattern: re.Pattern[str], text: str, file: str) -> list[Token]:
    """Split a text into tokens with a pattern that has one named group for each kind of token.

    A match of the group `comment` is skipped, and one of the group `unclosed` raises InputError.
    """
    tokens: list[Token] = []
    # This loop is the hottest in a watch, and `tuple.__new__` is faster than calling `Token`.
    line, make, add = 1, tuple.__new__, tokens.append
    for match in pattern.finditer(text):
        kind = match.lastgroup or ""
        piece = match[kind]
        if kind == "unclosed":
            raise InputError(f"the {piece} here is never closed; end it", Location(file, line))
        if kind != "comment":
            end = match.end()
            add(make(Token, (kind, piece, line, end - len(piece), end)))
        if "\n" in piece:
            line += piece.count("\n")
    return tokens


def split_lines(tokens: Sequence[Token]) -> Iterator[tuple[Token, ...]]:
    """Split tokens at the line ends, leaving out those and the empty lines."""
    start = 0
    for end in [*(index for index, token in enumerate(tokens) if token.kind == "newline"), len(tokens)]:
        if end > start:
            yield tuple(tokens[start:end])
        start = end + 1


def split_words(tokens: Sequence[Token]) -> list[tuple[Token, ...]]:
    """Split tokens wherever a space or a comment stands between them: `-DA=1 -g` gives two groups."""
    groups: list[list[Token]] = []
    for token in tokens:
        if groups and groups[-1][-1].end == token.start:
            groups[-1].append(token)
        else:
            groups.append([token])
    return [tuple(group) for group in groups]


def spelled(tokens: Sequence[Lexeme]) -> str:
    """Return tokens as they were written, with one space for any gap between them."""
    rest = (token.text if before.end == token.start else f" {token.text}" for before, token in pairwise(tokens))
    return tokens[0].text + "".join(rest) if tokens else ""


def indent_of(first: Token, text: str) -> int:
    """Return the width of the spaces and tabs before a line's first token."""
    start = first.start
    while start and text[start - 1] in " \t":
        start -= 1
    return len(text[start : first.start].expandtabs())


def keep_only(text: str, extents: Iterable[Extent]) -> str:
    """Return a text with spaces in place of all but some parts, so that offsets and line numbers still hold."""
    pieces, done = [], 0
    for start, end in [*sorted(extents), (len(text), len(text))]:
        start = max(start, done)
        gap = text[done:start]
        pieces += [gap if gap.isspace() else "\n".join(" " * len(line) for line in gap.split("\n")), text[start:end]]
        done = max(start, end)
    return "".join(pieces)


def matching_brackets(texts: Sequence[str]) -> dict[int, int]:
    """Map the index of each opening bracket to that of its closing bracket.

    Code may lack some. A `{` that is never closed runs to the end, and another such bracket is left out.
    """
    closings: dict[int, int] = {}
    open_braces: list[int] = []
    # The other brackets that are open, inside each open brace.
    open_others: list[list[int]] = [[]]
    for index in [index for index, text in enumerate(texts) if text in _BRACKETS]:
        text = texts[index]
        if text == "{":
            open_braces.append(index)
            open_others.append([])
        elif text == "}":
            if open_braces:
                closings[open_braces.pop()] = index
                open_others.pop()
        elif text not in _OPENER_OF:
            open_others[-1].append(index)
        elif open_others[-1] and texts[open_others[-1][-1]] == _OPENER_OF[text]:
            closings[open_others[-1].pop()] = index
    return closings | dict.fromkeys(open_braces, len(texts))


def too_deep(at: Location) -> InputError:
    """Return the error for blocks that are nested beyond the limit."""
    return InputError(f"blocks are nested more than {MAX_DEPTH} deep here; flatten them", at)


def enter(blocks: Blocks, block: Block, file: str) -> Blocks:
    """Return the blocks with one more inside them. Raises InputError beyond the limits on depth and branches."""
    if block.branch_index >= MAX_BRANCHES:
        message = f"a condition has more than {MAX_BRANCHES:,} branches here; split it"
        raise InputError(message, Location(file, block.head[0].line))
    if len(blocks) >= MAX_DEPTH:
        raise too_deep(Location(file, next((outer.head[0].line for outer in (block, *blocks[::-1]) if outer.head), 1)))
    return (*blocks, block)


def merge_blocks(blocks: Blocks, branches: Blocks) -> Blocks:
    """Merge the blocks of code and the `#if` branches around a statement, in the order in which they start."""
    if not (blocks and branches):
        return blocks or branches
    merged, waiting = [], list(branches)
    for block in blocks:
        while waiting and block.head and waiting[0].head[0].start < block.head[0].start:
            merged.append(waiting.pop(0))
        merged.append(block)
    return (*merged, *waiting)
