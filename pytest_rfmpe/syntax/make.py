"""Makefiles. Quotes mean nothing to make, so they are marks like any other."""

import re
from collections.abc import Sequence

from pytest_rfmpe.syntax.tokens import Block, Statement, Token, nested, scan, split_lines

ASSIGNING = frozenset({"=", ":=", "::=", ":::=", "?=", "+=", "!="})
_OPENING = frozenset({"ifeq", "ifneq", "ifdef", "ifndef"})

_TOKEN = re.compile(
    r"""[^\S\n]*+(?:
      (?P<comment>\\\n|\#(?:\\(?s:.)|.)*+)
    | (?P<name>[^\W\d]\w*+)
    | (?P<number>\d[\w.]*+)
    | (?P<newline>\n|\Z)
    | (?P<mark>:{1,3}=|[?+!]=|\\[\#\\]|\S))""",
    re.VERBOSE,
)


def statements(text: str, file: str) -> list[Statement]:
    """Each logical line. A `define` is a function, and so is a rule around its recipe."""
    found = []
    blocks: tuple[Block, ...] = ()
    rule: tuple[Block, ...] = ()
    for line in split_lines(scan(_TOKEN, text, file)):
        is_recipe = bool(rule) and text[text.rfind("\n", 0, line[0].start) + 1] == "\t"
        word, earlier = "" if is_recipe else _keyword(line), None
        if blocks and word in ("else", "endif", "endef"):
            blocks, earlier = blocks[:-1], blocks[-1]
        if word in _OPENING or word in ("else", "define"):
            block = Block("function" if word == "define" else "condition", line, earlier)
            found.append(Statement(line, blocks, block))
            blocks = nested(blocks, block, file)
        elif is_recipe:
            found.append(Statement(line, (*blocks, *rule)))
        elif word not in ("endif", "endef"):
            rule = (Block("function", line),) if _is_rule(line) else ()
            found.append(Statement(line, blocks, *rule))
    return found


def _keyword(line: Sequence[Token]) -> str:
    if len(line) > 1 and line[0].text in ("override", "export"):
        line = line[1:]
    return "" if len(line) > 1 and line[1].text in ASSIGNING else line[0].text


def _is_rule(line: Sequence[Token]) -> bool:
    depth = 0
    for token in line:
        depth += (token.text in ("(", "{")) - (token.text in (")", "}"))
        if not depth and (token.text == ":" or token.text in ASSIGNING):
            return token.text == ":"
    return False
