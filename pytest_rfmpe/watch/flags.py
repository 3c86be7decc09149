"""Splits a build file's long lists of flags, so that one flag can be watched without its neighbours."""

import re
from collections.abc import Iterator, Sequence

from pytest_rfmpe.syntax.make import ASSIGNING
from pytest_rfmpe.syntax.tokens import Block, Statement, Token, spelled, split_words

Tokens = tuple[Token, ...]

_FLAG = re.compile(r"""["']?-[A-Za-z]""")
_CMAKE_LIST = re.compile(r"\w*(?:definitions|options|sources|libraries|add_library|add_executable|register)\w*")


def split_lists(statements: Sequence[Statement], language: str | None) -> Iterator[Statement]:
    """Yield the statements, with each list as a head and its items: `CFLAGS = -Os -DA` gives three statements."""
    if language not in ("ini", "make", "cmake"):
        yield from statements
        return
    for statement in statements:
        tokens = statement.tokens
        head, items = _split_command(tokens) if language == "cmake" else _split_assignment(tokens, language == "ini")
        if statement.opens or not items:
            yield statement
            continue
        block = Block("key", head)
        yield Statement(head, statement.blocks, block)
        yield from (Statement(item, (*statement.blocks, block)) for item in items)


def _split_command(tokens: Tokens) -> tuple[Tokens, list[Tokens]]:
    """Return the head and the items of a CMake command. One that takes no list has no items."""
    name = tokens[0].text.lower()
    if not _CMAKE_LIST.fullmatch(name):
        return tokens, []
    # The first argument of these is the target, or the option on which the rest depends.
    has_subject = name.startswith("target_") or "_if" in name or name in ("add_library", "add_executable")
    start = 3 if has_subject else 2
    return tokens[:start], [(token,) for token in tokens[start:-1]]


def _is_flag(word: Sequence[Token]) -> bool:
    """Return whether a word starts as a compiler's option does."""
    return bool(_FLAG.match(spelled(word[:3])))


def _split_assignment(tokens: Tokens, item_per_line: bool) -> tuple[Tokens, list[Tokens]]:
    """Return the head and the items of an assignment. A value with no flag, on one line, has no items."""
    start = next((index + 1 for index, token in enumerate(tokens) if token.text in ASSIGNING), len(tokens))
    value = split_words(tokens[start:])
    has_lines = item_per_line and tokens[0].line != tokens[-1].line
    if not has_lines and not any(map(_is_flag, value)):
        return tokens, []
    items: list[list[Token]] = []
    depth = 0
    for word in value:
        if not items or (not depth and _starts_item(word, items[-1], item_per_line)):
            items.append([])
        items[-1] += word
        depth = max(depth + sum((token.text == "(") - (token.text == ")") for token in word), 0)
    return tokens[:start], [tuple(item) for item in items]


def _starts_item(word: Sequence[Token], item: Sequence[Token], item_per_line: bool) -> bool:
    """Return whether a word starts a new item, and does not carry on the one before it."""
    is_variable = word[0].text == "$" and item[-1].text != "="
    return _is_flag(word) or is_variable or (item_per_line and word[0].line > item[-1].line)
