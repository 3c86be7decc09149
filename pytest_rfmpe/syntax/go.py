"""Go, with the semicolons that its compiler puts at line ends."""

import re
from collections.abc import Iterator, Sequence

from pytest_rfmpe.syntax.braces import BraceParser, Dialect
from pytest_rfmpe.syntax.c import OPERATOR
from pytest_rfmpe.syntax.tokens import Block, Statement, Token, matching_brackets, scan

_DIALECT = Dialect("go", frozenset({"if", "else", "for", "switch", "select"}), "func")
_ENDING = frozenset({")", "]", "}", "++", "--"})
_TOKEN = re.compile(
    rf"""[^\S\n]*+(?:
      (?P<word>//go:build\ .*)
    | (?P<comment>//.*|/\*(?s:.*?)\*/)
    | (?P<string>`[^`]*+`|"(?:\\.|[^"\\\n])*+"?|'(?:\\.|[^'\\\n])*+'?)
    | (?P<unclosed>/\*|`)
    | (?P<name>[^\W\d]\w*+)
    | (?P<number>\.?\d[\w.]*+)
    | (?P<newline>\n|\Z)
    | (?P<mark>:=|{OPERATOR}|\S))""",
    re.VERBOSE,
)


def tokens(text: str, file: str) -> list[Token]:
    """Return the tokens of a Go file. A build constraint is one word."""
    return scan(_TOKEN, text, file)


def statements(text: str, file: str) -> list[Statement]:
    """Return the statements of a Go file. A build constraint is a condition on all of them."""
    code = tokens(text, file)
    constraints = tuple(Block("condition", (token,)) for token in code if token.kind == "word")[:1]
    return BraceParser(list(_with_semicolons(code)), _DIALECT, file).parse(constraints)


def _with_semicolons(tokens: Sequence[Token]) -> Iterator[Token]:
    """Put a semicolon at each line end that ends a statement.

    The brackets of `const (...)` become semicolons too, so that each of its lines is a statement.
    """
    group_brackets = {
        index
        for start, end in matching_brackets([token.text for token in tokens]).items()
        if tokens[start].text == "(" and tokens[start - 1].text in ("const", "var", "import", "type")
        for index in (start, end)
    }
    may_end = False
    for index, token in enumerate(tokens):
        if index in group_brackets or (token.kind == "newline" and may_end):
            may_end = False
            yield token._replace(kind="mark", text=";")
        elif token.kind not in ("newline", "word"):
            may_end = token.kind != "mark" or token.text in _ENDING
            yield token
