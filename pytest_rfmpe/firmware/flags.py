"""What each mention of a name does among compiler flags."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.firmware.canonical import tidied
from pytest_rfmpe.firmware.common import Source, Wording
from pytest_rfmpe.firmware.compiler.definitions import Definition, Word, spelled
from pytest_rfmpe.firmware.compiler.wording import masked_value
from pytest_rfmpe.firmware.mentions import Mention
from pytest_rfmpe.syntax import c

# A part of a path, or of a name with hyphens, is no mention.
_MENTION = re.compile(
    r"""(?:(?:(?<![\w-])-|(?<![^\s"'])/)(?P<flag>[DU])[ \t]*+["']?|(?<![\w./-])|(?<=\w:-))
    (?P<name>[^\W\d]\w*+)(?![./-]\w|/)""",
    re.VERBOSE,
)
_VARIABLE = re.compile(r"\$[({](\w+)[)}]")
_READ_FROM = re.compile(r"(?:\$(?:ENV)?[({]?|@)$")
_QUOTED = re.compile(r"""\\.|"(?:\\.|[^"\\\n])*+"|'[^'\n]*+'|(?P<open>["'])""")
_VALUE = re.compile(r"""(?:"[^"\n]*+"|'[^'\n]*+'|\{[^{}\n]*+\}|\$\([^()\n]*+\)|\\\S|[^\s"';])*+""")
# Where the quotes start at the flag, its value runs to the closing quote or the next flag.
_QUOTED_VALUE = re.compile(r"""(?:(?!\s+(?:-[A-Za-z]|\$))[^"';\n])*+""")
_INNER_VALUE = re.compile(r"""[^\s"';]*+""")


class Piece(NamedTuple):
    source: Source
    start: int
    text: str


class Passage:
    """Text without comments, which may be pieced together from several places."""

    def __init__(self, pieces: Iterable[Piece]) -> None:
        self.pieces = list(pieces)
        self.text = "".join(piece.text for piece in self.pieces)
        self._starts = [0, *accumulate(len(piece.text) for piece in self.pieces[:-1])]

    def place(self, offset: int) -> tuple[Source, int]:
        index = bisect_right(self._starts, offset) - 1
        return self.pieces[index].source, self.pieces[index].start + offset - self._starts[index]

    def definition(self, start: int, end: int) -> Definition:
        """A part of it as C, once a shell has taken off its quotes. A build file's variable X is the macro `$X`."""
        text = _VARIABLE.sub(r" $\1 ", self.text[start:end])
        text = re.sub(r"""(?<!\\)["']|\\(?!["'])""", " ", text)
        try:
            tokens = [token for token in c.tokens(text, "") if token.kind != "newline"]
        except InputError:
            return Definition([Word(text, "string", *self.place(start))])
        return Definition([Word(token.text, token.kind, *self.place(start + token.start)) for token in tokens])


class Flag(NamedTuple):
    """A name among flags. `letter` is D, U or nothing, and `value` is where the text after its `=` stands."""

    name: str
    offset: int
    letter: str
    value: tuple[int, int] | None


def _value_end(text: str, flag: re.Match[str]) -> int:
    start, line = flag.end() + 1, text.rfind("\n", 0, flag.start()) + 1
    quote = next((found for found in _QUOTED.finditer(text, line, start) if found["open"]), None)
    is_own = quote and (quote.end() == flag.start() or quote.end() == flag.start("name"))
    found = (_QUOTED_VALUE if is_own else _INNER_VALUE if quote else _VALUE).match(text, start)
    value, depth = found[0] if found else "", 0
    # The end of a command, of a function's argument or of a generator expression.
    for mark in re.finditer(r"[()]|,(?=-[DU]|\$|\w+=)|>+\)*$", value):
        depth += (mark[0] == "(") - (mark[0] == ")")
        if depth < 0 or (not depth and mark[0] not in "()"):
            return start + mark.start()
    return start + len(value)


def flags(text: str, start: int = 0) -> Iterator[Flag]:
    """Every name but those that are only read: as a variable, or in another macro's value."""
    in_value_until = 0
    for found in _MENTION.finditer(text, start):
        has_value = text.startswith("=", found.end()) and not text.startswith("==", found.end())
        is_read = _READ_FROM.search(text, max(found.start() - 5, 0), found.start()) or found.start() < in_value_until
        if has_value:
            end = _value_end(text, found)
            # Such as SCons's CPPDEFINES=[("NAME", 1)], which is no macro.
            if found["flag"] or not text.startswith("[", found.end() + 1):
                in_value_until = max(in_value_until, end)
            yield Flag(found["name"], found.start("name"), found["flag"] or "", (found.end() + 1, end))
        elif found["flag"] or not is_read or text.startswith(":=", found.end()):
            yield Flag(found["name"], found.start("name"), found["flag"] or "", None)


def flag_wording(code: str, mention: Mention[Definition], context: tuple[str, ...]) -> Wording:
    """Return the wording of the flag at a mention's offset, in a file's text without comments."""
    line_start = code.rfind("\n", 0, mention.offset) + 1
    flag = next((flag for flag in flags(code, line_start) if flag.offset == mention.offset), None)
    head = f"-{flag.letter} {mention.name}" if flag and flag.letter else mention.name
    if mention.value is not None:
        value = code[slice(*flag.value)] if flag and flag.value else spelled(mention.value.words)
        return Wording(context, f"{head}={masked_value(mention.value.words)}", f"{head}={value}")
    # Which flag a removal takes away depends on its value, so that is not masked.
    text = f"{head}={tidied(code[slice(*flag.value)])}" if flag and flag.value else head
    return Wording(context, text, text)


def mention(passage: Passage, flag: Flag, place: str, section: str = "") -> Mention[Definition]:
    """What a flag does where nothing around it gives it another meaning."""
    source, offset = passage.place(flag.offset)
    if flag.letter == "U":
        return Mention(flag.name, source, offset, "unsets", place=place)
    if not (flag.letter or flag.value):
        return Mention(flag.name, source, offset, "unknown")
    definition = passage.definition(*flag.value or (flag.offset, flag.offset))
    return Mention(flag.name, source, offset, "sets", definition._replace(section=section), place=place)
