"""Shell scripts, line by line."""

import re

from pytest_rfmpe.syntax.tokens import Block, Statement, Token, nested, scan, split_lines

_OPENING = frozenset({"if", "case", "for", "while", "until"})
_ENDING = frozenset({"fi", "esac", "done", "}"})

# A quote must close on its line, so that an apostrophe in a here-document hides nothing.
_TOKEN = re.compile(
    r"""[^\S\n]*+(?:
      (?P<comment>\\\n|(?<!\S)\#.*)
    | (?P<string>"(?:\\.|[^"\\\n])*+"|'[^'\n]*+')
    | (?P<name>[^\W\d]\w*+)
    | (?P<number>\d[\w.]*+)
    | (?P<newline>\n|\Z)
    | (?P<mark>\\.|\S))""",
    re.VERBOSE,
)


def statements(text: str, file: str) -> list[Statement]:
    """Each logical line, under the functions, branches and loops that earlier lines have opened."""
    found = []
    blocks: tuple[Block, ...] = ()
    for line in split_lines(scan(_TOKEN, text, file)):
        word, earlier = line[0].text, None
        in_arm = len(blocks) > 1 and blocks[-2].head[0].text == "case"
        is_arm = bool(blocks) and (in_arm or blocks[-1].head[0].text == "case") and _is_pattern(line)
        if in_arm and (is_arm or word == "esac"):
            blocks = blocks[:-1]
        if blocks and (word in _ENDING or word in ("elif", "else")):
            blocks, earlier = blocks[:-1], blocks[-1]
        if len(line) == 1 and (word in _ENDING or word in ("then", "do", "{")):
            continue
        block = None
        if line[-1].text not in _ENDING and (is_arm or word in _OPENING or word in ("elif", "else")):
            block = Block("condition", line, earlier)
        elif line[-1].text != "}" and (word == "function" or [token.text for token in line[1:3]] == ["(", ")"]):
            block = Block("function", line[:-1] if line[-1].text == "{" else line)
        found.append(Statement(line, blocks, block))
        blocks = nested(blocks, block, file) if block else blocks
    return found


def _is_pattern(line: tuple[Token, ...]) -> bool:
    return next((token.text for token in line if token.text in ("(", ")")), "") == ")"
