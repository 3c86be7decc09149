"""Kconfig files, which declare options. Their assignments, as in sdkconfig, are `ini.py`'s."""

import re

from pytest_rfmpe.syntax.tokens import Block, Statement, indent_of, nested, scan, split_lines

_TOKEN = re.compile(
    r"""[^\S\n]*+(?:
      (?P<comment>\\\n|\#.*)
    | (?P<string>"(?:\\.|[^"\\\n])*+"?|'(?:\\.|[^'\\\n])*+'?)
    | (?P<number>\d\w*+)
    | (?P<name>\w++)
    | (?P<newline>\n|\Z)
    | (?P<mark>&&|\|\||[!<>]=|\S))""",
    re.VERBOSE,
)
_TYPES = frozenset({"bool", "tristate", "int", "hex", "string", "prompt"})


def statements(text: str, file: str) -> list[Statement]:
    """Help, prompts, comments and the titles of menus are prose, and give no tokens."""
    found: list[Statement] = []
    blocks: tuple[Block, ...] = ()
    option: tuple[Block, ...] = ()
    # The least indent of a line of the open help text; 0 until its first line has set it.
    help_indent: int | None = None
    indent = 0
    for line in split_lines(scan(_TOKEN, text, file)):
        above, word = indent, line[0].text
        indent = indent_of(line[0], text)
        if help_indent is not None and indent >= (help_indent or max(above, 1)):
            help_indent = help_indent or indent
            continue
        help_indent = 0 if [token.text for token in line if token.text != "-"] == ["help"] else None
        if word in _TYPES or word in ("menu", "comment"):
            line = tuple(token for place, token in enumerate(line) if place != 1 or token.kind != "string")
        if word in ("endif", "endmenu", "endchoice"):
            blocks, option = blocks[:-1], ()
        elif word in ("if", "menu", "choice"):
            block, option = Block("condition" if word == "if" else "scope", line), ()
            found.append(Statement(line, blocks, block))
            blocks = nested(blocks, block, file)
        elif word in ("config", "menuconfig"):
            option = (Block("function", line),)
            found.append(Statement(line, blocks, option[0]))
        elif word == "comment" or word.endswith("source"):
            option = ()
            found += [Statement(line, blocks)] * (word != "comment")
        elif help_indent is None:
            found.append(Statement(line, (*blocks, *option)))
    return found
