"""Any text format, line by line, through the user's regular expression."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import clip, one_line, quote
from pytest_rfmpe.firmware import sections, spelling
from pytest_rfmpe.firmware.buildfiles import language
from pytest_rfmpe.firmware.canonical import Masks, joined, respelled, rough_tokens, tidied
from pytest_rfmpe.firmware.common import (
    Extent,
    Lookalike,
    Matches,
    Part,
    Reader,
    ReadStatement,
    Source,
    Wording,
    numbered,
    reading,
)
from pytest_rfmpe.firmware.outline import PROGRAMMING_LANGUAGES, Outline
from pytest_rfmpe.model.firmware import Reading
from pytest_rfmpe.syntax.tokens import Token, spelled

# A match is known by its position among the others, not by the text around it.
_IDENTITY = "match"
_COMMENT = re.compile(r"\s*(?:#|//|;)")
_TRAILING_COMMENT = re.compile(r"\s(?:#|//|;)")
_NUMBER = re.compile(r"0x[0-9a-f]+|[0-9]+(?:\.[0-9]+)?(?:e[+-]?[0-9]+)?", re.IGNORECASE)
_OPERATION = re.compile(r"(?:\+|\*|<<|\s+(?:\+|\*|<<)\s)\s*[\w(]")
_ESCAPE_OR_CLASS = r"\\.|\[\^?\]?(?:\\.|[^\]\\])*\]"
_BRACKET = re.compile(rf"{_ESCAPE_OR_CLASS}|(?P<open>\()|(?P<close>\))(?P<repeat>(?:[*+]|\{{[0-9,]+\}})[?+]?)?")
_NOT_LITERAL = re.compile(rf"{_ESCAPE_OR_CLASS}|\(\?(?:P<\w+>|[a-zA-Z]*[:)])|\{{[0-9,]+\}}|\w[?*]")


def _compiled(key: str) -> re.Pattern[str]:
    try:
        pattern = re.compile(key)
    except (re.error, OverflowError, RecursionError) as error:
        raise InputError(f"{quote(key)} is not a regular expression: {clip(str(error))}") from None
    if "value" not in pattern.groupindex:
        raise InputError(f"{quote(key)} has no group named 'value'; write one such as (?P<value>-?[0-9.]+)")
    return pattern


def _repetitions(key: str) -> list[tuple[int, int, int]]:
    """Each repeated group that holds the value: where it starts, where it ends, and where its quantifier ends."""
    found, starts, value = [], [], key.index("(?P<value>")
    for bracket in _BRACKET.finditer(key):
        if bracket["open"]:
            starts.append(bracket.start())
        elif bracket["close"] and starts and (start := starts.pop()) <= value < bracket.start() and bracket["repeat"]:
            found.append((start, bracket.end("close"), bracket.end()))
    return found


def _values(found: re.Match[str], repetitions: list[tuple[int, int, int]]) -> list[Extent]:
    """A repeated group keeps only its last value, so its rounds are matched again one by one."""
    key, line, flags = found.re.pattern, found.string, found.re.flags
    if not repetitions or found["value"] is None:
        return [found.span("value")]
    (start, end, stop), *outer = repetitions
    try:
        whole = re.compile(f"{key[:start]}(?P<rounds>{key[start:stop]}){key[stop:]}").match(line, found.start())
        rounds = list(re.compile(key[start:end], flags).finditer(line, *whole.span("rounds"))) if whole else []
    except re.error:
        rounds = []
    values = [one.span("value") for one in rounds if one["value"] is not None]
    if outer or values[-1:] != [found.span("value")]:
        raise InputError(f"{quote(key)} repeats its group 'value' and keeps only the last; make each value a match")
    return values


def _reading(found: re.Match[str], extent: Extent, source: Source, offset: int) -> Reading:
    line, (start, end), at = found.string, extent, source.at(offset)
    # What stands before the value tells one match from another in a record of format 1.
    key = one_line(line[found.start() : max(start, 0)]) + "*"
    result = reading(key, line[start:end], at, offset + start, _IDENTITY)
    if any(whole.start() < edge < whole.end() for whole in _NUMBER.finditer(line) for edge in extent):
        raise InputError(f"the pattern takes only {quote(result.raw)} of a longer number; make it take all of it", at)
    if end == found.end() and _OPERATION.match(line, end):
        raise InputError(f"the pattern takes only {quote(result.raw)} of {quote(line[start:])}; write one number", at)
    return result


def _tokens_around(source: Source, outline: Outline, offset: int) -> Sequence[Token]:
    """Return the statement at an offset of a program, or the line at an offset of other text."""
    statement = outline.statement_at(offset)
    if statement and offset < statement.tokens[-1].end and language(source) in PROGRAMMING_LANGUAGES:
        return statement.tokens
    end = source.text.find("\n", offset)
    end = len(source.text) if end < 0 else end
    comment = _TRAILING_COMMENT.search(source.text, offset, end)
    return rough_tokens(source.text, source.text.rfind("\n", 0, offset) + 1, comment.start() if comment else end)


class Pattern(Reader):
    def __init__(self, sources: Sequence[Source], part: Part) -> None:
        super().__init__(sources, part)
        self._lines = [line for line in sections.lines(sources, part.within) if not _COMMENT.match(line.text)]

    def keys(self) -> Iterable[str]:
        return ()

    def find(self, key: str) -> Matches:
        readings = list(self._readings(_compiled(key)))
        return Matches(numbered(readings), describe=lambda: self._statements(readings))

    def _statements(self, readings: list[Reading]) -> Iterator[ReadStatement]:
        """Describe the matches. Those in one statement of a program, or in one line of other text, go together."""
        for source in self.sources:
            values = [(found.extent, found) for found in readings if found.extent and found.at.file == source.file]
            masks = Masks((source, extent) for extent, _ in values)
            outline = Outline(source, language(source))
            for _, group in groupby(values, key=lambda value: _tokens_around(source, outline, value[0][0])[0].start):
                extents, found = zip(*group, strict=True)
                tokens = _tokens_around(source, outline, extents[0][0])
                text = joined(map(respelled, masks.apply(source, tokens)))
                wording = Wording(outline.context_at(extents[0][0], masks), text, spelled(tokens))
                yield ReadStatement(tidied(found[0].key), wording, found[0].at, found)

    def _readings(self, pattern: re.Pattern[str]) -> Iterator[Reading]:
        repetitions = _repetitions(pattern.pattern)
        for source, offset, line, _ in self._lines:
            for found in pattern.finditer(line):
                yield from (_reading(found, extent, source, offset) for extent in _values(found, repetitions))

    def lookalike(self, key: str) -> Lookalike | None:
        """A line that has every word of the pattern."""
        words = re.findall(r"[^\W\d]\w*(?:-\w+)*", _NOT_LITERAL.sub("*", key))
        for source, offset, line, _ in self._lines if words else ():
            if all(spelling.occurs(word, line) for word in words):
                return Lookalike(line.strip(), source.at(offset))
        return None
