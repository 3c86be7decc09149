"""C and C++ as the preprocessor sees them: tokens and logical lines. `ccode.py` makes statements of these."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

from pytest_rfmpe.syntax.tokens import Block, Blocks, Statement, Token, enter, scan, split_lines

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
    | (?P<comment>//.*|/\*[^*]*+\*++(?:[^/*][^*]*+\*++)*+/)
    | (?P<unclosed>/\*)
    | (?P<mark>{OPERATOR}|\#\#|%:|\S))""",
    re.VERBOSE,
)
# A backslash joins two lines, unless it is the second byte of a character in some other code page.
_SPLICE = re.compile(r"\\(?<![^\x00-\x7f]\\)[ \t]*\n")


def tokens(text: str, file: str) -> list[Token]:
    """Return every token, with the line ends.

    Where a backslash joins two lines, a token's text is the joined one, and its offsets are still those in the file.
    """
    splices = [match.span() for match in _SPLICE.finditer(text)]
    if not splices:
        return scan(_TOKEN, text, file)
    # How many characters the first n splices take out, and where each splice was in the joined text.
    shifts = [0, *accumulate(end - start for start, end in splices)]
    cuts = [start - shift for (start, _), shift in zip(splices, shifts, strict=False)]
    moved = scan(_TOKEN, _SPLICE.sub("", text), file)
    # One pass with no calls, since a header of macros has a splice in nearly every line.
    before, make = 0, tuple.__new__
    cuts.append(len(text) + 1)
    for index, (kind, piece, line, start, end) in enumerate(moved):
        while cuts[before] <= start:
            before += 1
        through = before if end <= cuts[before] else bisect_right(cuts, end - 1)
        moved[index] = make(Token, (kind, piece, line + before, start + shifts[before], end + shifts[through]))
    return moved


def directive(line: Sequence[Token]) -> str | None:
    """Return the keyword after a line's `#`, or None for a line of code. In devicetree, `#size-cells` is code."""
    if line[0].text not in ("#", "%:"):
        return None
    continues_as_name = len(line) > 2 and line[2].text in ("-", ",") and line[2].start == line[1].end
    if continues_as_name and line[1].text != "if":
        return None
    return line[1].text if len(line) > 1 else ""


def lines(text: str, file: str) -> list[Statement]:
    """Return each logical line under its `#if` branches. A line that opens or ends a branch stands outside it."""
    statements = []
    conditions: Blocks = ()
    for line in split_lines(tokens(text, file)):
        keyword, earlier = directive(line), None
        if conditions and (keyword == "endif" or keyword in BRANCHING):
            conditions, earlier = conditions[:-1], conditions[-1]
        branch = Block("condition", line, earlier) if keyword in OPENING or keyword in BRANCHING else None
        statements.append(Statement(line, conditions, branch))
        if branch:
            conditions = enter(conditions, branch, file)
    return statements


def without_include_guard(lines: list[Statement]) -> list[Statement]:
    """Return a file's logical lines as they would be without an include guard, which is true whenever it matters."""
    if len(lines) < 3 or [directive(line.tokens) for line in lines[:2]] != ["ifndef", "define"]:
        return lines
    tested, defined = ([token.text for token in line.tokens[2:]] for line in lines[:2])
    spans_file = not lines[-1].opens and all(line.blocks[:1] == (lines[0].opens,) for line in lines[1:-1])
    if tested != defined or not spans_file:
        return lines
    return [line._replace(blocks=line.blocks[1:]) for line in lines[2:]]
