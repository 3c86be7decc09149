"""Text in no known language, read line by line."""

import re

from pytest_rfmpe.syntax.tokens import (
    MAX_DEPTH,
    Block,
    Blocks,
    Statement,
    Token,
    indent_of,
    scan,
    spelled,
    split_lines,
    split_words,
)

# A mark counts as a comment only where it starts one in nearly every language that has the mark.
_TOKEN = re.compile(
    r"""[^\S\n]*+(?:
      (?P<comment>(?<!\S)(?://|\#++(?!\S)(?!\ *+(?:define|undef|if|ifn?def|elif|else)\b)).*
        |(?<!\S)/\*[*\s](?:[^*/]|\*(?!/)|/(?!\*))*+\*/|<!--(?:[^<-]|-(?!->)|<(?!!--))*+-->)
    | (?P<name>[^\W\d]\w*+)
    | (?P<number>\d[\w.]*+)
    | (?P<newline>[\n\0]|\Z)
    | (?P<mark>\S))""",
    re.VERBOSE,
)
_CONDITIONS = frozenset({"if", "else", "elif", "elseif", "unless", "case", "when", "while", "for", "switch"})


def tokens(text: str, file: str) -> list[Token]:
    """Return the tokens of a text."""
    return scan(_TOKEN, text, file)


def statements(text: str, file: str) -> list[Statement]:
    """Return each line, under the `[section]` above it and the lines above that are indented less.

    No text is refused: beyond the limit on depth, lines are no longer nested.
    """
    lines: list[Statement] = []
    section: Blocks = ()
    blocks: Blocks = ()
    # The indent of each open block's head.
    indents: list[int] = []
    indent = 0
    for line in split_lines(tokens(text, file)):
        if _is_dash_comment(line):
            continue
        indent_above, indent = indent, indent_of(line[0], text)
        if lines and indent > indent_above and not lines[-1].opens and len(indents) < MAX_DEPTH:
            block = _block_under(lines[-1].tokens)
            lines[-1], blocks = lines[-1]._replace(opens=block), (*blocks, block)
            indents.append(indent_above)
        while indents and indent <= indents[-1]:
            indents.pop()
            blocks = blocks[:-1]
        if (line[0].text, line[-1].text) == ("[", "]") and line[1].kind == "name" and not blocks:
            section = (Block("scope", line),)
            lines.append(Statement(line, (), section[0]))
        else:
            lines.append(Statement(line, section + blocks))
    return lines


def _is_dash_comment(line: tuple[Token, ...]) -> bool:
    """Return whether a line is a comment of Lua or SQL: `-- text`, but not the option `--text`."""
    return spelled(line[:2]) == "--" and len(split_words(line)[0]) == 2


def _block_under(head: tuple[Token, ...]) -> Block:
    """Return the block that a line opens for the more deeply indented lines below it."""
    return Block("condition" if _CONDITIONS & {token.text for token in head[:2]} else "key", head)
