"""Shell scripts, line by line."""

import re

from pytest_rfmpe.syntax.tokens import Block, Blocks, Statement, Token, enter, scan, split_lines

_OPENING = frozenset({"if", "case", "for", "while", "until"})
_ENDING = frozenset({"fi", "esac", "done", "}"})
_NEXT_BRANCH = frozenset({"elif", "else"})
# Alone on a line, these are no statement.
_PUNCTUATION = _ENDING | {"then", "do", "{"}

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


def tokens(text: str, file: str) -> list[Token]:
    """Return the tokens of a shell script."""
    return scan(_TOKEN, text, file)


def statements(text: str, file: str) -> list[Statement]:
    """Return each logical line, under the functions, branches and loops that earlier lines have opened."""
    lines = []
    blocks: Blocks = ()
    for line in split_lines(tokens(text, file)):
        keyword, earlier = line[0].text, None
        is_in_arm = _is_case(blocks[-2:-1])
        starts_arm = (is_in_arm or _is_case(blocks[-1:])) and _starts_with_pattern(line)
        if is_in_arm and (starts_arm or keyword == "esac"):
            blocks = blocks[:-1]
        if blocks and keyword in _ENDING | _NEXT_BRANCH:
            blocks, earlier = blocks[:-1], blocks[-1]
        if len(line) > 1 or keyword not in _PUNCTUATION:
            block = _opened_block(line, earlier, starts_arm=starts_arm)
            lines.append(Statement(line, blocks, block))
            blocks = enter(blocks, block, file) if block else blocks
    return lines


def _is_case(blocks: Blocks) -> bool:
    """Return whether there is a block, and it is a `case`."""
    return any(block.head[0].text == "case" for block in blocks)


def _starts_with_pattern(line: tuple[Token, ...]) -> bool:
    """Return whether a line starts as an arm of a `case` does, such as `us)`."""
    return next((token.text for token in line if token.text in ("(", ")")), "") == ")"


def _opened_block(line: tuple[Token, ...], earlier: Block | None, *, starts_arm: bool) -> Block | None:
    """Return the condition or function that a line opens and does not close again."""
    keyword, last = line[0].text, line[-1].text
    if last not in _ENDING and (starts_arm or keyword in _OPENING | _NEXT_BRANCH):
        return Block("condition", line, earlier)
    if last != "}" and (keyword == "function" or [token.text for token in line[1:3]] == ["(", ")"]):
        return Block("function", line[:-1] if last == "{" else line)
    return None
