"""Go, with the semicolons that its compiler puts at line ends. A build constraint is a condition on the whole file."""

import re
from collections.abc import Iterator, Sequence

from pytest_rfmpe.syntax.braces import Dialect, Parser
from pytest_rfmpe.syntax.brackets import partners
from pytest_rfmpe.syntax.c import OPERATOR
from pytest_rfmpe.syntax.tokens import Block, Statement, Token, scan

_DIALECT = Dialect(frozenset({"if", "else", "for", "switch", "select"}), "func")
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


def statements(text: str, file: str) -> list[Statement]:
    tokens = scan(_TOKEN, text, file)
    constraints = tuple(Block("condition", (token,)) for token in tokens if token.kind == "word")[:1]
    return Parser(list(_with_semicolons(tokens)), _DIALECT, file).parse(constraints)


def _with_semicolons(tokens: Sequence[Token]) -> Iterator[Token]:
    """Also takes the brackets off `const (...)`, so that each of its lines is a statement."""
    groups = {
        place
        for start, end in partners([token.text for token in tokens]).items()
        if tokens[start].text == "(" and tokens[start - 1].text in ("const", "var", "import", "type")
        for place in (start, end)
    }
    is_open = False
    for place, token in enumerate(tokens):
        if place in groups or (token.kind == "newline" and is_open):
            is_open = False
            yield token._replace(kind="mark", text=";")
        elif token.kind not in ("newline", "word"):
            is_open = token.kind != "mark" or token.text in _ENDING
            yield token
