"""Sections of options: ini files, UCI, and plain `name=value` lines. A quote is a mark and starts no string."""

import re

from pytest_rfmpe.syntax.tokens import Block, Blocks, Statement, Token, indent_of, scan, split_lines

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
_SECTION = re.compile(r"\s*\[([^\]]+)\]\s*(?:[#;].*)?$")
_UCI_SECTION = re.compile(r"""\s*config\s+['"]?([\w-]+)['"]?(?:\s+['"]?([\w-]+)['"]?)?\s*(?:#.*)?$""")


def tokens(text: str, file: str) -> list[Token]:
    """Return the tokens of an ini file. A NUL ends a line, as in a dump of NVRAM."""
    return scan(_TOKEN, text, file)


def statements(text: str, file: str) -> list[Statement]:
    """Return each section's head, and each option with the more deeply indented lines that continue its value.

    A head is `[name]`, or UCI's `config type 'name'`.
    """
    entries: list[tuple[list[Token], Blocks, Block | None]] = []
    section: Blocks = ()
    # The indent of the option that may be continued.
    option_indent: int | None = None
    for line in split_lines(tokens(text, file)):
        indent = indent_of(line[0], text)
        has_sign = any(token.text in ("=", ":") for token in line)
        if option_indent is not None and indent > option_indent:
            entries[-1][0].extend(line)
        elif (line[0].text, line[-1].text) == ("[", "]") or (line[0].text == "config" and not has_sign):
            section, option_indent = (Block("scope", line),), None
            entries.append((list(line), (), section[0]))
        else:
            entries.append((list(line), section, None))
            option_indent = indent if has_sign and line[0].text not in ("option", "list") else None
    return [Statement(tuple(entry), blocks, opens) for entry, blocks, opens in entries]


def section_name(line: str) -> str | None:
    """Return the name in a line such as `[radio] ; a comment`, or None for any other line."""
    match = _SECTION.match(line)
    return match[1].strip() if match else None


def uci_heading(line: str) -> tuple[str, str | None] | None:
    """Return the type and the optional name in a line such as `config wifi-device 'radio0'`, or None."""
    match = _UCI_SECTION.match(line)
    return (match[1], match[2]) if match else None
