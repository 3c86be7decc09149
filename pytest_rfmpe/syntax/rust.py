"""Rust. An attribute such as `#[cfg(...)]` is part of the statement or head that it stands before."""

import re

from pytest_rfmpe.syntax.braces import BraceParser, Dialect
from pytest_rfmpe.syntax.c import OPERATOR
from pytest_rfmpe.syntax.tokens import Statement, Token, scan

_DIALECT = Dialect("rust", frozenset({"if", "else", "for", "while", "loop"}), "fn")


def _comment(depth: int) -> str:
    """Return the pattern of a block comment that may hold others, nested so many deep."""
    inner = f"|{_comment(depth - 1)}" if depth else ""
    return rf"/\*(?:[^*/]|\*(?!/)|/(?!\*){inner})*+\*/"


_TOKEN = re.compile(
    rf"""[^\S\n]*+(?:
      (?P<comment>\n|\Z|//.*|{_comment(4)})
    | (?P<string>[bc]?r(?P<fence>\#*+)"(?s:.*?)"(?P=fence)
        |[bc]?"(?:\\(?s:.)|[^"\\])*+"|b?'(?:\\.[^'\n]{{0,8}}|[^'\\\n])')
    | (?P<unclosed>/\*|(?:[bc]?r\#*+)?")
    | (?P<name>[^\W\d]\w*+)
    | (?P<number>\d\w*+(?:\.\d\w*+)?)
    | (?P<mark>=>|{OPERATOR}|\S))""",
    re.VERBOSE,
)


def tokens(text: str, file: str) -> list[Token]:
    """Return the tokens of a Rust file."""
    return scan(_TOKEN, text, file)


def statements(text: str, file: str) -> list[Statement]:
    """Return the statements of a Rust file."""
    return BraceParser(tokens(text, file), _DIALECT, file).parse()
