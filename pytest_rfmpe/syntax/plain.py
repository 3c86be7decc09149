"""Text in no known language, line by line, under any `[section]` above and the lines that are indented less."""

import re

from pytest_rfmpe.syntax.tokens import MAX_DEPTH, Block, Statement, indent_of, scan, spelled, split_lines, words

# Only what is a comment in nearly every language that has the mark.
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


def statements(text: str, file: str) -> list[Statement]:
    """Nothing is refused: beyond the limit on depth, lines are no longer nested."""
    found: list[Statement] = []
    section: tuple[Block, ...] = ()
    blocks: tuple[Block, ...] = ()
    indents: list[int] = []
    indent = 0
    for line in split_lines(scan(_TOKEN, text, file)):
        if spelled(line[:2]) == "--" and len(words(line)[0]) == 2:  # a comment in Lua and SQL
            continue
        above, indent = indent, indent_of(line[0], text)
        if found and indent > above and not found[-1].opens and len(indents) < MAX_DEPTH:
            head = found[-1].tokens
            block = Block("condition" if _CONDITIONS & {token.text for token in head[:2]} else "key", head)
            found[-1], blocks = found[-1]._replace(opens=block), (*blocks, block)
            indents.append(above)
        while indents and indent <= indents[-1]:
            indents.pop()
            blocks = blocks[:-1]
        if (line[0].text, line[-1].text) == ("[", "]") and line[1].kind == "name" and not blocks:
            section = (Block("scope", line),)
            found.append(Statement(line, (), section[0]))
        else:
            found.append(Statement(line, section + blocks))
    return found
