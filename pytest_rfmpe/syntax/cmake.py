"""CMake, whose statements are commands."""

import re
from collections.abc import Iterator

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.syntax.tokens import Block, BlockKind, Blocks, Statement, Token, enter, scan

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


def tokens(text: str, file: str) -> list[Token]:
    """Return the tokens of a CMake file."""
    return scan(_TOKEN, text, file)


def statements(text: str, file: str) -> list[Statement]:
    """Return each command as its name, `(`, its arguments and `)`. An argument is a word or a string."""
    commands = []
    blocks: Blocks = ()
    for command in _split_commands(tokens(text, file), file):
        name, earlier = command[0].text.lower(), None
        if blocks and (name in _ENDING or name in ("else", "elseif")):
            blocks, earlier = blocks[:-1], blocks[-1]
        if name not in _ENDING:
            block = Block(_OPENING[name], command, earlier) if name in _OPENING else None
            commands.append(Statement(command, blocks, block))
            blocks = enter(blocks, block, file) if block else blocks
    return commands


def _split_commands(tokens: list[Token], file: str) -> Iterator[tuple[Token, ...]]:
    """Split tokens into commands. A stray word, such as a template's `@VARIABLE@`, is a command by itself."""
    start = depth = 0
    for end, token in enumerate(tokens, 1):
        depth += (token.text == "(") - (token.text == ")")
        has_arguments = token.text != ")" and end < len(tokens) and tokens[end].text == "("
        if depth <= 0 and not has_arguments:
            first = tokens[start]
            yield (first._replace(kind="name") if first.kind == "word" else first, *tokens[start + 1 : end])
            start, depth = end, 0
    if start < len(tokens):
        raise InputError("the ( here is never closed; end it", Location(file, tokens[start].line))
