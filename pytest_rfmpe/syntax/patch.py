"""Unified diffs. Each side of a hunk is read in the language of its file, and what the patch touches is kept."""

import re
from collections.abc import Callable, Iterator, Sequence

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.syntax import plain
from pytest_rfmpe.syntax.tokens import Block, Statement, Token

Read = Callable[[str, str], list[Statement]]

_HUNK = re.compile(r"@@ -\d+(?:,(\d{1,9}))? \+\d+(?:,(\d{1,9}))? @@ ?(.*)")
# Git's signature follows the last hunk.
_NO_CHANGE = re.compile(r"(?:---|\+\+\+) |-- ?$")


def statements(text: str, file: str, reader_for: Callable[[str], Read]) -> list[Statement]:
    """The blocks start with the file and a `+` or `-`. Line numbers, the message and the other lines do not count."""
    lines = text.split("\n")
    found: list[Statement] = []
    target, sides = "", {}
    number = offset = 0
    while number < len(lines):
        line, end = lines[number], number + 1
        if line.startswith(("--- ", "+++ ")) and (name := line[4:].partition("\t")[0]) != "/dev/null":
            target = name.partition("/")[2] or name
            head = Token("word", target, end, offset, offset)
            sides = {sign: Block("function", (head, head._replace(text=f" {sign}"))) for sign in "-+"}
        elif hunk := _HUNK.match(line):
            end = _hunk_end(lines, end, int(hunk[1] or 1), int(hunk[2] or 1))
            heading = plain.statements(hunk[3], file)
            around = [Block("function", _moved(heading[0].tokens, number, offset))] if heading else []
            for sign, side in sides.items():
                read = _side(lines[number + 1 : end], sign, target, reader_for(target))
                found += _placed(read, (side, *around), number + 1, offset + len(line) + 1)
        offset += sum(len(line) + 1 for line in lines[number:end])
        number = end
    if not sides and text.strip():
        raise InputError("this is not a unified diff; write it with 'diff -u'", Location(file, 1))
    return found


def _hunk_end(lines: Sequence[str], end: int, old: int, new: int) -> int:
    """Changed lines beyond the stated counts are kept too, since people edit patches by hand."""
    while end < len(lines) and (sign := lines[end][:1]) in " +-\\\t":
        if old <= 0 and new <= 0 and (sign not in ("+", "-", " ") or _NO_CHANGE.match(lines[end])):
            break
        old, new, end = old - (sign not in ("+", "\\")), new - (sign not in ("-", "\\")), end + 1
    return end


def _side(hunk: Sequence[str], sign: str, target: str, read: Read) -> list[Statement]:
    # Blanks keep each offset.
    text = "\n".join(f" {line[1:]}"[: len(line)] if line[:1] in (" ", sign) else " " * len(line) for line in hunk)
    try:
        found = read(text, target)
    except InputError:
        found = plain.statements(text, target)
    return [statement for statement in found if any(hunk[token.line - 1][:1] == sign for token in statement.tokens)]


def _moved(tokens: Sequence[Token], lines: int, offset: int) -> tuple[Token, ...]:
    return tuple(
        Token(kind, text, line + lines, start + offset, end + offset) for kind, text, line, start, end in tokens
    )


def _placed(found: Sequence[Statement], around: tuple[Block, ...], lines: int, offset: int) -> Iterator[Statement]:
    """The heads of a hunk's own blocks keep their places in the hunk."""
    for statement in found:
        yield Statement(_moved(statement.tokens, lines, offset), (*around, *statement.blocks), statement.opens)
