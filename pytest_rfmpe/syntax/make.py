"""Makefiles. Quotes mean nothing to make, so they are marks like any other."""

import re
from collections.abc import Sequence

from pytest_rfmpe.syntax.tokens import Block, Blocks, Statement, Token, enter, scan, split_lines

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


def tokens(text: str, file: str) -> list[Token]:
    """Return the tokens of a makefile."""
    return scan(_TOKEN, text, file)


def statements(text: str, file: str) -> list[Statement]:
    """Return each logical line. A `define` counts as a function, and so does a rule around its recipe."""
    lines = []
    blocks: Blocks = ()
    rule: Blocks = ()
    for line in split_lines(tokens(text, file)):
        if rule and text[text.rfind("\n", 0, line[0].start) + 1] == "\t":
            lines.append(Statement(line, (*blocks, *rule)))
            continue
        keyword, earlier = _keyword(line), None
        if blocks and keyword in ("else", "endif", "endef"):
            blocks, earlier = blocks[:-1], blocks[-1]
        if keyword in _OPENING or keyword in ("else", "define"):
            block = Block("function" if keyword == "define" else "condition", line, earlier)
            lines.append(Statement(line, blocks, block))
            blocks = enter(blocks, block, file)
        elif keyword not in ("endif", "endef"):
            rule = (Block("function", line),) if _is_rule(line) else ()
            lines.append(Statement(line, blocks, *rule))
    return lines


def _keyword(line: Sequence[Token]) -> str:
    """Return a line's first word after any `override` or `export`, or "" if that word is a variable being set."""
    if len(line) > 1 and line[0].text in ("override", "export"):
        line = line[1:]
    return "" if len(line) > 1 and line[1].text in ASSIGNING else line[0].text


def _is_rule(line: Sequence[Token]) -> bool:
    """Return whether a line starts a rule: outside brackets, a colon comes before any assignment."""
    depth = 0
    for token in line:
        depth += (token.text in ("(", "{")) - (token.text in (")", "}"))
        if not depth and (token.text == ":" or token.text in ASSIGNING):
            return token.text == ":"
    return False
