"""A build file's long lists of flags, parted so that one flag can be watched without its neighbours."""

import re
from collections.abc import Iterator, Sequence

from pytest_rfmpe.syntax.make import ASSIGNING
from pytest_rfmpe.syntax.tokens import Block, Statement, Token, spelled, words

_FLAG = re.compile(r"""["']?-[A-Za-z]""")
_LISTING = re.compile(r"(?i)\w*(?:definitions|options|sources|libraries|add_library|add_executable|register)\w*")


def parted(statement: Statement, language: str | None) -> Iterator[Statement]:
    tokens = statement.tokens
    if statement.opens or language not in ("ini", "make", "cmake"):
        yield statement
        return
    head, items = _cmake(tokens) if language == "cmake" else _assignment(tokens, language == "ini")
    if not items:
        yield statement
        return
    block = Block("key", head)
    yield Statement(head, statement.blocks, block)
    yield from (Statement(item, (*statement.blocks, block)) for item in items)


def _cmake(tokens: tuple[Token, ...]) -> tuple[tuple[Token, ...], list[tuple[Token, ...]]]:
    name = tokens[0].text.lower()
    if not _LISTING.fullmatch(name):
        return tokens, []
    # The target, or the option on which the rest depends.
    start = 3 if name.startswith("target_") or "_if" in name or name in ("add_library", "add_executable") else 2
    return tokens[:start], [(token,) for token in tokens[start:-1]]


def _assignment(tokens: tuple[Token, ...], by_line: bool) -> tuple[tuple[Token, ...], list[tuple[Token, ...]]]:
    start = next((place + 1 for place, token in enumerate(tokens) if token.text in ASSIGNING), len(tokens))
    runs = words(tokens[start:])
    if not any(_FLAG.match(spelled(run[:3])) for run in runs) and (not by_line or tokens[0].line == tokens[-1].line):
        return tokens, []
    items: list[list[Token]] = []
    depth = 0
    for run in runs:
        if not items or (not depth and _starts_item(run, items[-1], by_line)):
            items.append([])
        items[-1] += run
        depth = max(depth + sum((token.text == "(") - (token.text == ")") for token in run), 0)
    return tokens[:start], [tuple(item) for item in items]


def _starts_item(run: Sequence[Token], item: Sequence[Token], by_line: bool) -> bool:
    is_variable = run[0].text == "$" and item[-1].text != "="
    return bool(_FLAG.match(spelled(run[:3]))) or is_variable or (by_line and run[0].line > item[-1].line)
