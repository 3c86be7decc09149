"""C and C++ as the preprocessor sees them."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

from pytest_rfmpe.syntax.tokens import Block, Statement, Token, nested, scan, split_lines

OPENING = frozenset({"if", "ifdef", "ifndef"})
BRANCHING = frozenset({"elif", "elifdef", "elifndef", "else"})

OPERATOR = r"<<=|>>=|\.\.\.|->|\+\+|--|<<|>>|&&|\|\||::|[-+*/%&|^<>=!]="
# As in gcc, a quote that is never closed takes the rest of its line.
_TOKEN = re.compile(
    rf"""[^\S\n]*+(?:
      (?P<string>(?:u8|[uUL])?+(?:R"(?P<fence>[^\s()\\]{{0,16}})\((?s:.*?)(?:\)(?P=fence)"|\Z)
        |"(?:\\.|[^"\\\n])*+"?|'(?:\\.|[^'\\\n])*+'?))
    | (?P<name>(?:[^\W\d]|\$)[\w$]*+)
    | (?P<newline>\n|\Z)
    | (?P<number>\.?\d(?:[eEpP][+-]|'\w|[\w.])*+)
    | (?P<comment>//.*|/\*(?s:.*?)\*/)
    | (?P<unclosed>/\*)
    | (?P<mark>{OPERATOR}|\#\#|%:|\S))""",
    re.VERBOSE,
)
# A backslash joins two lines, unless it is the second byte of a character in some other code page.
_SPLICE = re.compile(r"\\(?<![^\x00-\x7f]\\)[ \t]*\n")


def tokens(text: str, file: str) -> list[Token]:
    """Every token, with line ends. A token's text is without splices; its place is that in the file."""
    splices = [found.span() for found in _SPLICE.finditer(text)]
    if not splices:
        return scan(_TOKEN, text, file)
    shifts = [0, *accumulate(end - start for start, end in splices)]
    cuts = [start - shift for (start, _), shift in zip(splices, shifts, strict=False)]

    def placed(token: Token) -> Token:
        before, through = bisect_right(cuts, token.start), bisect_right(cuts, token.end - 1)
        start, end = token.start + shifts[before], token.end + shifts[through]
        return Token(token.kind, token.text, token.line + before, start, end)

    return [placed(token) for token in scan(_TOKEN, _SPLICE.sub("", text), file)]


def directive(line: Sequence[Token]) -> str | None:
    """The word after a line's `#`, or None for a line of code. In devicetree, `#size-cells` is code."""
    if line[0].text not in ("#", "%:"):
        return None
    if len(line) > 2 and line[2].text in ("-", ",") and line[2].start == line[1].end and line[1].text != "if":
        return None
    return line[1].text if len(line) > 1 else ""


def lines(text: str, file: str) -> list[Statement]:
    """Each logical line under its `#if` branches. A line that opens or ends a branch stands outside it."""
    found = []
    conditions: tuple[Block, ...] = ()
    for line in split_lines(tokens(text, file)):
        word, earlier = directive(line), None
        if conditions and (word == "endif" or word in BRANCHING):
            conditions, earlier = conditions[:-1], conditions[-1]
        branch = Block("condition", line, earlier) if word in OPENING or word in BRANCHING else None
        found.append(Statement(line, conditions, branch))
        if branch:
            conditions = nested(conditions, branch, file)
    return found
