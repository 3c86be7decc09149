"""Python. The standard tokenizer is not used: its tokens differ between versions, and so would a reviewed file."""

import re
from collections.abc import Iterator, Sequence

from pytest_rfmpe.syntax.braces import BraceParser, Dialect
from pytest_rfmpe.syntax.tokens import Statement, Token, indent_of, scan

_CONTROLS = frozenset({"if", "elif", "else", "for", "while", "try", "except", "finally", "with", "match", "case"})
_HEADS = _CONTROLS | {"def", "class", "async"}
_DIALECT = Dialect("python", _CONTROLS, "def")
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


def tokens(text: str, file: str) -> list[Token]:
    """Return the tokens of a Python file, without line ends. A string that stands alone counts as a comment."""
    return [token for line, _ in _logical_lines(text, file) if not _is_docstring(line) for token in line]


def statements(text: str, file: str) -> list[Statement]:
    """Return the statements of a Python file. A string that stands alone counts as a comment."""
    return BraceParser(list(_with_braces(text, file)), _DIALECT, file).parse()


def _is_docstring(line: Sequence[Token]) -> bool:
    """Return whether a logical line holds nothing but strings."""
    return all(token.kind == "string" for token in line)


def _logical_lines(text: str, file: str) -> Iterator[tuple[list[Token], int | None]]:
    """Yield the tokens of each logical line, with the index of its first colon outside brackets."""
    line: list[Token] = []
    depth, colon = 0, None
    scanned = scan(_TOKEN, text, file)
    for token in scanned:
        if token.kind != "newline":
            depth = max(depth + (token.text in ("(", "[", "{")) - (token.text in (")", "]", "}")), 0)
            if token.text == ":" and not depth and colon is None:
                colon = len(line)
            line.append(token)
        elif line and (not depth or token is scanned[-1]):
            yield line, colon
            line, colon = [], None


def _with_braces(text: str, file: str) -> Iterator[Token]:
    """Yield the tokens with braces around each indented body and a semicolon after each line."""
    indents: list[int] = []
    for line, colon in _logical_lines(text, file):
        first = line[0]
        indent = indent_of(first, text)
        while indents and indent <= indents[-1]:
            indents.pop()
            yield first._replace(kind="mark", text="}")
        if colon is not None and first.text in _HEADS:
            line[colon] = line[colon]._replace(kind="word", text="{")
            indents.append(indent)
        if not _is_docstring(line):
            yield from line
            yield line[-1]._replace(kind="mark", text=";")
