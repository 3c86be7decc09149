"""CMake, whose statements are commands."""

import re
from collections.abc import Iterator

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.syntax.tokens import Block, BlockKind, Statement, Token, nested, scan

_OPENING: dict[str, BlockKind] = {
    "if": "condition",
    "elseif": "condition",
    "else": "condition",
    "foreach": "condition",
    "while": "condition",
    "function": "function",
    "macro": "function",
}
_ENDING = frozenset({"endif", "endforeach", "endwhile", "endfunction", "endmacro"})

# A word may hold quotes and make's variables, as in -DNAME="a b" and -DNAME=$(OTHER).
_TOKEN = re.compile(
    r"""[^\S\n]*+(?:
      (?P<comment>\n|\Z|\#\[(?P<fence>=*+)\[(?s:.*?)\](?P=fence)\]|\#(?!\[=*+\[).*)
    | (?P<string>"(?:\\(?s:.)|[^"\\])*+"|\[(?P<bracket>=*+)\[(?s:.*?)\](?P=bracket)\])
    | (?P<unclosed>"|\#?\[=*+\[)
    | (?P<mark>[()])
    | (?P<word>(?:\$\(\w*+\)|\\.?|[^\s()\#"\\]|"(?:\\.|[^"\\\n()\#])*+")++))""",
    re.VERBOSE,
)


def statements(text: str, file: str) -> list[Statement]:
    """Each command as its name, `(`, its arguments and `)`. An argument is a word or a string."""
    found = []
    blocks: tuple[Block, ...] = ()
    for command in _commands(scan(_TOKEN, text, file), file):
        name, earlier = command[0].text.lower(), None
        if blocks and (name in _ENDING or name in ("else", "elseif")):
            blocks, earlier = blocks[:-1], blocks[-1]
        if name not in _ENDING:
            block = Block(_OPENING[name], command, earlier) if name in _OPENING else None
            found.append(Statement(command, blocks, block))
            blocks = nested(blocks, block, file) if block else blocks
    return found


def _commands(tokens: list[Token], file: str) -> Iterator[tuple[Token, ...]]:
    start = depth = 0
    for place, token in enumerate(tokens):
        depth += (token.text == "(") - (token.text == ")")
        # Outside brackets, anything but a command's name is a stray, such as a template's @VARIABLE@.
        if depth <= 0 and (token.text == ")" or place + 1 == len(tokens) or tokens[place + 1].text != "("):
            first = tokens[start]
            yield (first._replace(kind="name") if first.kind == "word" else first, *tokens[start + 1 : place + 1])
            start, depth = place + 1, 0
    if start < len(tokens):
        raise InputError("the ( here is never closed; end it", Location(file, tokens[start].line))
