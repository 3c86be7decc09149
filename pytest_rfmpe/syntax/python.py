"""Python. The standard tokenizer is not used: its tokens differ between versions, and so would a reviewed file."""

import re
from collections.abc import Iterator, Sequence

from pytest_rfmpe.syntax.braces import Dialect, Parser
from pytest_rfmpe.syntax.tokens import Statement, Token, indent_of, scan

_CONTROLS = frozenset({"if", "elif", "else", "for", "while", "try", "except", "finally", "with", "match", "case"})
_HEADS = _CONTROLS | {"def", "class", "async"}
_TOKEN = re.compile(
    r"""[^\S\n]*+(?:
      (?P<comment>\#.*|\\\n)
    | (?P<string>(?i:[rbuft]{0,2}+)(?:(?P<fence>"{3}|'{3})(?:\\(?s:.)|(?!(?P=fence))[^\\])*+(?P=fence)
        |(?!"{3}|'{3})(?:"(?:\\(?s:.)|[^"\\\n])*+"?|'(?:\\(?s:.)|[^'\\\n])*+'?)))
    | (?P<unclosed>"{3}|'{3})
    | (?P<name>[^\W\d]\w*+)
    | (?P<number>\.?\d[\w.]*+)
    | (?P<newline>\n|\Z)
    | (?P<mark>(?:\*\*|//|<<|>>|[-+*/%&|^<>=!:])=|->|\S))""",
    re.VERBOSE,
)


def statements(text: str, file: str) -> list[Statement]:
    """A string that stands alone is a comment."""
    return Parser(list(_with_braces(scan(_TOKEN, text, file), text)), Dialect(_CONTROLS, "def"), file).parse()


def _logical_lines(tokens: Sequence[Token]) -> Iterator[tuple[list[Token], int | None]]:
    """Each with the place of its first colon outside brackets."""
    line: list[Token] = []
    depth, colon = 0, None
    for token in tokens:
        if token.kind != "newline":
            depth = max(depth + (token.text in ("(", "[", "{")) - (token.text in (")", "]", "}")), 0)
            if token.text == ":" and not depth and colon is None:
                colon = len(line)
            line.append(token)
        elif line and (not depth or token is tokens[-1]):
            yield line, colon
            line, colon = [], None


def _with_braces(tokens: Sequence[Token], text: str) -> Iterator[Token]:
    indents: list[int] = []
    for line, colon in _logical_lines(tokens):
        first = line[0]
        indent = indent_of(first, text)
        while indents and indent <= indents[-1]:
            indents.pop()
            yield first._replace(kind="mark", text="}")
        if colon is not None and first.text in _HEADS:
            line[colon] = line[colon]._replace(kind="word", text="{")
            indents.append(indent)
        if any(token.kind != "string" for token in line):
            yield from line
            yield line[-1]._replace(kind="mark", text=";")
