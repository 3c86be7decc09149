"""Unified diffs. Each side of a hunk is parsed in the language of its file."""

import re
from collections.abc import Callable, Sequence

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.syntax import plain
from pytest_rfmpe.syntax.tokens import Block, Blocks, Statement, Token

Parse = Callable[[str, str], list[Statement]]

_HUNK = re.compile(r"@@ -\d+(?:,(\d{1,9}))? \+\d+(?:,(\d{1,9}))? @@ ?(.*)")
# The next file's header, or git's signature.
_AFTER_HUNK = re.compile(r"(?:---|\+\+\+) |-- ?$")


def statements(text: str, file: str, parser_for: Callable[[str], Parse]) -> list[Statement]:
    """Return the statements that a patch adds or removes. `parser_for` takes the name of a patched file.

    The outermost block of each names that file and a `+` or `-`. The message and the unchanged lines give none.
    """
    lines = text.split("\n")
    changed: list[Statement] = []
    target, sides = "", {}
    index = offset = 0
    while index < len(lines):
        line, end = lines[index], index + 1
        if line.startswith(("--- ", "+++ ")) and (name := line[4:].partition("\t")[0]) != "/dev/null":
            target = name.partition("/")[2] or name
            head = Token("word", target, end, offset, offset)
            sides = {sign: Block("function", (head, head._replace(text=f" {sign}"))) for sign in "-+"}
        elif hunk := _HUNK.match(line):
            end = _hunk_end(lines, end, int(hunk[1] or 1), int(hunk[2] or 1))
            function = _function_block(hunk[3], index, offset)
            for sign, side in sides.items():
                for tokens, blocks, opens in _changed_statements(
                    lines[index + 1 : end], sign, target, parser_for(target)
                ):
                    # The heads of the hunk's own blocks keep the offsets that they have in the hunk.
                    moved = _moved(tokens, index + 1, offset + len(line) + 1)
                    changed.append(Statement(moved, (side, *function, *blocks), opens))
        offset += sum(len(line) + 1 for line in lines[index:end])
        index = end
    if not sides and text.strip():
        raise InputError("this is not a unified diff; write it with 'diff -u'", Location(file, 1))
    return changed


def _function_block(heading: str, lines: int, offset: int) -> Blocks:
    """Return the function that a hunk's header names after its `@@`, if any, moved by so many lines and characters."""
    return tuple(Block("function", _moved(line.tokens, lines, offset)) for line in plain.statements(heading, "")[:1])


def _hunk_end(lines: Sequence[str], end: int, old_count: int, new_count: int) -> int:
    """Return the index after the hunk whose lines start at `end`.

    Changed lines beyond the counts in its header belong to it too, since people edit patches by hand.
    """
    while end < len(lines) and (sign := lines[end][:1]) in " +-\\\t":
        is_beyond_counts = old_count <= 0 and new_count <= 0
        if is_beyond_counts and (sign not in ("+", "-", " ") or _AFTER_HUNK.match(lines[end])):
            break
        old_count -= sign not in ("+", "\\")
        new_count -= sign not in ("-", "\\")
        end += 1
    return end


def _changed_statements(hunk: Sequence[str], sign: str, target: str, parse: Parse) -> list[Statement]:
    """Parse the old (`-`) or new (`+`) side of a hunk, and return the statements that touch a changed line."""
    # Spaces in place of the signs and of the other side's lines keep each offset.
    text = "\n".join(f" {line[1:]}"[: len(line)] if line[:1] in (" ", sign) else " " * len(line) for line in hunk)
    try:
        side = parse(text, target)
    except InputError:
        side = plain.statements(text, target)
    return [statement for statement in side if any(hunk[token.line - 1][:1] == sign for token in statement.tokens)]


def _moved(tokens: Sequence[Token], lines: int, offset: int) -> tuple[Token, ...]:
    """Return tokens moved down by so many lines and characters."""
    return tuple(
        Token(kind, text, line + lines, start + offset, end + offset) for kind, text, line, start, end in tokens
    )
