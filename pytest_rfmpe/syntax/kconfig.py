"""Kconfig files, which declare options. `ini.py` parses the files that set them, such as sdkconfig."""

import re
from collections.abc import Iterator

from pytest_rfmpe.syntax.tokens import Block, Blocks, Statement, Token, enter, indent_of, scan, split_lines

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
# The string after one of these is a prompt or a title.
_BEFORE_PROSE = frozenset({"bool", "tristate", "int", "hex", "string", "prompt", "menu", "comment"})


def tokens(text: str, file: str) -> list[Token]:
    """Return the tokens of a Kconfig file, those of its help texts too."""
    return scan(_TOKEN, text, file)


def _lines_without_prose(text: str, file: str) -> Iterator[tuple[Token, ...]]:
    """Yield the tokens of each line, without help texts, prompts and titles."""
    # The least indent of a line of the open help text. It is 0 until the text's first line has set it.
    help_indent: int | None = None
    indent = 0
    for line in split_lines(tokens(text, file)):
        indent_above, indent = indent, indent_of(line[0], text)
        if help_indent is not None and indent >= (help_indent or max(indent_above, 1)):
            help_indent = help_indent or indent
        elif [token.text for token in line if token.text != "-"] == ["help"]:
            help_indent = 0
        else:
            help_indent = None
            has_prose = line[0].text in _BEFORE_PROSE and len(line) > 1 and line[1].kind == "string"
            yield (line[0], *line[2:]) if has_prose else line


def statements(text: str, file: str) -> list[Statement]:
    """Return each line under its menus, conditions and option. Help, prompts and titles give no tokens."""
    lines: list[Statement] = []
    blocks: Blocks = ()
    option: Blocks = ()
    for line in _lines_without_prose(text, file):
        keyword = line[0].text
        if keyword in ("endif", "endmenu", "endchoice"):
            blocks, option = blocks[:-1], ()
        elif keyword in ("if", "menu", "choice"):
            block, option = Block("condition" if keyword == "if" else "scope", line), ()
            lines.append(Statement(line, blocks, block))
            blocks = enter(blocks, block, file)
        elif keyword in ("config", "menuconfig"):
            option = (Block("function", line),)
            lines.append(Statement(line, blocks, option[0]))
        elif keyword == "comment":
            option = ()
        else:
            option = () if keyword.endswith("source") else option
            lines.append(Statement(line, (*blocks, *option)))
    return lines
