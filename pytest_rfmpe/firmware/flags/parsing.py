"""Finds the names among compiler flags, such as `-DNAME=14` and `-UNAME`, and what each does."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.firmware.canonical import tidied
from pytest_rfmpe.firmware.compiler.ctokens import CMention, CToken, Definition
from pytest_rfmpe.firmware.compiler.wording import masked_value
from pytest_rfmpe.firmware.mentions import Mention
from pytest_rfmpe.firmware.reader import Wording
from pytest_rfmpe.firmware.sources import SourceText
from pytest_rfmpe.syntax import c
from pytest_rfmpe.syntax.tokens import Extent, spelled

# The owner of an unset that takes effect after every definition, so that none undoes it.
AFTER_ALL = "last"

# A part of a path, or of a name with hyphens, is no name.
_NAME = re.compile(
    r"""(?:(?:(?<![\w-])-|(?<![^\s"'])/)(?P<letter>[DU])[ \t]*+["']?|(?<![\w./-])|(?<=\w:-))
    (?P<name>[^\W\d]\w*+)(?![./-]\w|/)""",
    re.VERBOSE,
)
_VARIABLE = re.compile(r"\$[({](\w+)[)}]")
_BEFORE_VARIABLE = re.compile(r"(?:\$(?:ENV)?[({]?|@)$")
_QUOTED = re.compile(r"""\\.|"(?:\\.|[^"\\\n])*+"|'[^'\n]*+'|(?P<open>["'])""")
_VALUE = re.compile(r"""(?:"[^"\n]*+"|'[^'\n]*+'|\{[^{}\n]*+\}|\$\([^()\n]*+\)|\\\S|[^\s"';])*+""")
# Where the quotes start at the flag, its value runs to the closing quote or the next flag.
_VALUE_IN_OWN_QUOTES = re.compile(r"""(?:(?!\s+(?:-[A-Za-z]|\$))[^"';\n])*+""")
_VALUE_IN_SHARED_QUOTES = re.compile(r"""[^\s"';]*+""")
# A bracket, or the end of a function's argument or of a generator expression.
_VALUE_BOUNDARY = re.compile(r"[()]|,(?=-[DU]|\$|\w+=)|>+\)*$")


class Snippet(NamedTuple):
    """A part of a file, with spaces in place of its comments."""

    source: SourceText
    start: int
    text: str

    def part(self, start: int, end: int | None = None) -> "Snippet":
        """Return the snippet between two offsets of this one."""
        return Snippet(self.source, self.start + start, self.text[start:end])


class FlagText:
    """The text of some flags, which may be put together from several parts of several files."""

    def __init__(self, snippets: Iterable[Snippet]) -> None:
        """Join the snippets."""
        self.snippets = list(snippets)
        self.text = "".join(snippet.text for snippet in self.snippets)
        self._starts = [0, *accumulate(len(snippet.text) for snippet in self.snippets[:-1])]

    def origin(self, offset: int) -> tuple[SourceText, int]:
        """Return the file that an offset of the text comes from, and the offset there."""
        index = bisect_right(self._starts, offset) - 1
        return self.snippets[index].source, self.snippets[index].start + offset - self._starts[index]

    def definition(self, start: int, end: int) -> Definition:
        """Lex a part of the text as C, without the shell's quotes. The variable `$(X)` becomes a macro `$X`."""
        text = _VARIABLE.sub(r" $\1 ", self.text[start:end])
        text = re.sub(r"""(?<!\\)["']|\\(?!["'])""", " ", text)
        try:
            tokens = [token for token in c.tokens(text, "") if token.kind != "newline"]
        except InputError:
            return Definition([CToken(text, "string", *self.origin(start))])
        return Definition([CToken(token.text, token.kind, *self.origin(start + token.start)) for token in tokens])


class Flag(NamedTuple):
    """A name among flags."""

    name: str
    offset: int
    # D, U, or nothing for a bare name.
    letter: str
    # Where the text after its `=` stands.
    value: Extent | None


def _value_end(text: str, name: re.Match[str]) -> int:
    """Return the offset at which the value after a name's `=` ends."""
    start, line_start = name.end() + 1, text.rfind("\n", 0, name.start()) + 1
    quote = next((match for match in _QUOTED.finditer(text, line_start, start) if match["open"]), None)
    if quote is None:
        pattern = _VALUE
    else:
        pattern = _VALUE_IN_OWN_QUOTES if quote.end() in (name.start(), name.start("name")) else _VALUE_IN_SHARED_QUOTES
    value, depth = match[0] if (match := pattern.match(text, start)) else "", 0
    for mark in _VALUE_BOUNDARY.finditer(value):
        depth += (mark[0] == "(") - (mark[0] == ")")
        if depth < 0 or (not depth and mark[0] not in "()"):
            return start + mark.start()
    return start + len(value)


def flags_in(text: str, start: int = 0) -> Iterator[Flag]:
    """Yield every name in a text, except those that are only read: as a variable, or in another macro's value."""
    in_value_until = 0
    for match in _NAME.finditer(text, start):
        flag = Flag(match["name"], match.start("name"), match["letter"] or "", None)
        if text.startswith("=", match.end()) and not text.startswith("==", match.end()):
            end = _value_end(text, match)
            # SCons's CPPDEFINES=[("NAME", 1)] is no macro, so the names in its value still count.
            if flag.letter or not text.startswith("[", match.end() + 1):
                in_value_until = max(in_value_until, end)
            yield flag._replace(value=(match.end() + 1, end))
            continue
        is_variable = _BEFORE_VARIABLE.search(text, max(match.start() - 5, 0), match.start())
        is_only_read = is_variable or match.start() < in_value_until
        if flag.letter or not is_only_read or text.startswith(":=", match.end()):
            yield flag


def mention_of(flag: Flag, text: FlagText, owner: str, section: str = "") -> CMention:
    """Return what a flag does, where nothing around it gives it another meaning."""
    source, offset = text.origin(flag.offset)
    if flag.letter == "U":
        return Mention(flag.name, source, offset, "unsets", owner=owner)
    if not (flag.letter or flag.value):
        return Mention(flag.name, source, offset, "unknown")
    definition = text.definition(*flag.value or (flag.offset, flag.offset))
    return Mention(flag.name, source, offset, "sets", definition._replace(section=section), owner=owner)


def flag_wording(code: str, mention: CMention, context: tuple[str, ...]) -> Wording:
    """Return the wording of the flag at a mention's offset. `code` is its file's text without comments."""
    flags = flags_in(code, code.rfind("\n", 0, mention.offset) + 1)
    flag = next((flag for flag in flags if flag.offset == mention.offset), Flag(mention.name, mention.offset, "", None))
    head = f"-{flag.letter} {mention.name}" if flag.letter else mention.name
    if mention.value is not None:
        value = code[slice(*flag.value)] if flag.value else spelled(mention.value.tokens)
        return Wording(context, f"{head}={masked_value(mention.value.tokens)}", f"{head}={value}")
    # Which flag a removal takes away depends on its value, so that is not masked.
    text = f"{head}={tidied(code[slice(*flag.value)])}" if flag.value else head
    return Wording(context, text, text)
