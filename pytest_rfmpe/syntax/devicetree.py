"""Devicetree source, which passes through the C preprocessor and has wider names."""

import re
from collections.abc import Iterator, Sequence

from pytest_rfmpe.syntax import c
from pytest_rfmpe.syntax.tokens import Block, Statement, Token, in_order, joined, nested, spelled

_NAME_PART = re.compile(r"[\w,.+?#@-]+")
_KEYWORD = re.compile(r"/(?:dts-v1|plugin|include|bits|memreserve|incbin|omit-if-no-ref|delete-node|delete-property)/")


def statements(text: str, file: str) -> list[Statement]:
    """Directives, properties without their `;`, and the heads of nodes.

    Before a `=`, a name such as `vendor,max-power` is one token. So is a keyword such as `/bits/`, which is a mark.
    A statement is under the conditions of its first token, and keeps any `#if` lines that stand inside it.
    """
    found = []
    nodes: tuple[Block, ...] = ()
    conditions: tuple[Block, ...] = ()
    pending: list[Token] = []

    def finish(is_head: bool = False) -> Block:
        block = Block("scope", tuple(_merged(pending)))
        if pending:
            found.append(Statement(block.head, in_order(nodes, conditions), block if is_head else None))
        pending.clear()
        return block

    for line in c.lines(text, file):
        if (word := c.directive(line.tokens)) is not None:
            if pending and (line.opens or word == "endif"):
                pending += line.tokens
            else:
                found.append(line._replace(blocks=in_order(nodes, line.blocks)))
            continue
        for token in line.tokens:
            if not pending:
                conditions = line.blocks
            if token.text == "{" and not (pending and pending[-1].text == "&"):
                nodes = nested(nodes, finish(is_head=True), file)
            elif token.text == "}" and not _in_path(pending):
                finish()
                nodes = nodes[:-1]
            elif token.text == ";":
                finish()
            else:
                pending.append(token)
                if len(pending) == 4 and spelled(pending[:3]) == "/include/":
                    finish()
    finish()
    return found


def _in_path(pending: Sequence[Token]) -> bool:
    """Whether a reference such as `&{/soc/radio}` is still open."""
    return next((token.text for token in reversed(pending) if token.text in ("{", "}")), "") == "{"


def _merged(tokens: Sequence[Token]) -> Iterator[Token]:
    place, in_value = 0, False
    while place < len(tokens):
        token, end = tokens[place], place + 1
        in_value |= token.text == "="
        sizes = (3, 5, 9) if token.text == "/" else ()
        if size := next((size for size in sizes if _KEYWORD.fullmatch(spelled(tokens[place : place + size]))), 0):
            end = place + size
            token = joined("mark", tokens[place:end])
        elif not in_value and _NAME_PART.fullmatch(token.text):
            while end < len(tokens) and tokens[end].start == tokens[end - 1].end:
                if not _NAME_PART.fullmatch(tokens[end].text):
                    break
                end += 1
            token = joined("name", tokens[place:end])
        yield token
        place = end
