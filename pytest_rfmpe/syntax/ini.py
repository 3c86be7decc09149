"""Sections of options: ini files, UCI, and plain `name=value` lines. Quotes are marks."""

import re

from pytest_rfmpe.syntax.tokens import Block, Statement, Token, indent_of, scan, split_lines

# A comment starts a line or follows a space, as configparser has it.
_TOKEN = re.compile(
    r"""[^\S\n]*+(?:
      (?P<comment>(?<!\S)[\#;].*)
    | (?P<name>[^\W\d]\w*+)
    | (?P<number>\d[\w.]*+)
    | (?P<newline>[\n\0]|\Z)
    | (?P<mark>\S))""",
    re.VERBOSE,
)


def statements(text: str, file: str) -> list[Statement]:
    """Each section's head, and each option with the deeper lines that continue its value.

    A head is `[name]`, or UCI's `config type 'name'`.
    """
    found: list[tuple[list[Token], tuple[Block, ...], Block | None]] = []
    section: tuple[Block, ...] = ()
    # The indent of the option that may be continued.
    open_indent: int | None = None
    for line in split_lines(scan(_TOKEN, text, file)):
        indent = indent_of(line[0], text)
        has_value = any(token.text in ("=", ":") for token in line)
        if open_indent is not None and indent > open_indent:
            found[-1][0].extend(line)
        elif (line[0].text, line[-1].text) == ("[", "]") or (line[0].text == "config" and not has_value):
            section, open_indent = (Block("scope", line),), None
            found.append((list(line), (), section[0]))
        else:
            found.append((list(line), section, None))
            open_indent = indent if has_value and line[0].text not in ("option", "list") else None
    return [Statement(tuple(tokens), blocks, opens) for tokens, blocks, opens in found]
