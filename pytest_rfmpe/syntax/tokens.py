"""What every language is read into."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, cast

from pytest_rfmpe.core.errors import InputError, Location

# A word is a run of text that its language does not split further, such as an unquoted argument in CMake.
Kind = Literal["name", "number", "string", "word", "mark", "newline"]
BlockKind = Literal["condition", "function", "scope", "list", "key"]

MAX_DEPTH = 100
MAX_BRANCHES = 1000


class Token(NamedTuple):
    """A string's text has its quotes. `start` and `end` are offsets in the file's text."""

    kind: Kind
    text: str
    line: int
    start: int
    end: int


@dataclass(frozen=True, eq=False)
class Block:
    """What stands around a statement. Two blocks with the same head are still two blocks.

    A scope is a class, node or section, a list an initialiser or array, and a key leads to a value in a data file.
    """

    kind: BlockKind
    head: tuple[Token, ...]
    # For an else or elif, the branch before it.
    earlier: "Block | None" = None

    @cached_property
    def rank(self) -> int:
        """How many branches stand before it."""
        return self.earlier.rank + 1 if self.earlier else 0

    def branches(self) -> list["Block"]:
        """The chain from its first branch to this one."""
        chain = [self]
        while chain[-1].earlier:
            chain.append(chain[-1].earlier)
        return chain[::-1]


class Statement(NamedTuple):
    """Never empty. Its blocks are listed from the outside in."""

    tokens: tuple[Token, ...]
    blocks: tuple[Block, ...]
    # The block whose head this statement is.
    opens: Block | None = None


def scan(pattern: re.Pattern[str], text: str, file: str) -> list[Token]:
    """Lex by a pattern whose groups are named for the kinds, or `comment`, or `unclosed`. The rest is layout."""
    found: list[Token] = []
    line, make = 1, tuple.__new__
    for match in pattern.finditer(text):
        kind = cast(str, match.lastgroup)
        piece = match[kind]
        if kind == "unclosed":
            raise InputError(f"the {piece} here is never closed; end it", Location(file, line))
        if kind != "comment":
            end = match.end()
            found.append(make(Token, (kind, piece, line, end - len(piece), end)))
        if "\n" in piece:
            line += piece.count("\n")
    return found


def split_lines(tokens: Sequence[Token]) -> Iterator[tuple[Token, ...]]:
    """The lines that have tokens, without their ends."""
    start = 0
    for end in [*(place for place, token in enumerate(tokens) if token.kind == "newline"), len(tokens)]:
        if end > start:
            yield tuple(tokens[start:end])
        start = end + 1


def indent_of(first: Token, text: str) -> int:
    """The columns of spaces and tabs before a line's first token."""
    start = first.start
    while start and text[start - 1] in " \t":
        start -= 1
    return len(text[start : first.start].expandtabs())


def words(tokens: Sequence[Token]) -> list[tuple[Token, ...]]:
    """The runs of tokens that no space or comment parts."""
    runs: list[list[Token]] = []
    for token in tokens:
        if runs and runs[-1][-1].end == token.start:
            runs[-1].append(token)
        else:
            runs.append([token])
    return [tuple(run) for run in runs]


def spelled(tokens: Sequence[Token]) -> str:
    """Tokens as they were written, with one space for any gap."""
    return " ".join("".join(token.text for token in word) for word in words(tokens))


def joined(kind: Kind, tokens: Sequence[Token]) -> Token:
    return Token(kind, spelled(tokens), tokens[0].line, tokens[0].start, tokens[-1].end)


def too_deep(at: Location) -> InputError:
    return InputError(f"blocks are nested more than {MAX_DEPTH} deep here; flatten them", at)


def nested(blocks: tuple[Block, ...], block: Block, file: str) -> tuple[Block, ...]:
    if block.earlier and block.rank >= MAX_BRANCHES:
        message = f"a condition has more than {MAX_BRANCHES:,} branches here; split it"
        raise InputError(message, Location(file, block.head[0].line))
    if len(blocks) >= MAX_DEPTH:
        raise too_deep(Location(file, next((outer.head[0].line for outer in (block, *blocks[::-1]) if outer.head), 1)))
    return (*blocks, block)


def in_order(blocks: tuple[Block, ...], branches: tuple[Block, ...]) -> tuple[Block, ...]:
    """Blocks and `#if` branches, which nest without regard to each other, by where they start."""
    if not (blocks and branches):
        return blocks or branches
    merged, waiting = [], list(branches)
    for block in blocks:
        while waiting and block.head and waiting[0].head[0].start < block.head[0].start:
            merged.append(waiting.pop(0))
        merged.append(block)
    return (*merged, *waiting)
