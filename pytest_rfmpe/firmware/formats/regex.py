"""The format `regex`: any text, read line by line through the user's regular expression."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import groupby

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import one_line, quote
from pytest_rfmpe.firmware import spelling
from pytest_rfmpe.firmware.canonical import Masks, joined, respelled, rough_tokens, tidied
from pytest_rfmpe.firmware.compiler import sdk
from pytest_rfmpe.firmware.conditionals import BranchMap, is_dead
from pytest_rfmpe.firmware.formats.patterns import ValuePattern
from pytest_rfmpe.firmware.outline import PREPROCESSED_LANGUAGES, PROGRAMMING_LANGUAGES, Outline
from pytest_rfmpe.firmware.reader import (
    Lookalike,
    Matches,
    ReadStatement,
    Selector,
    SettingsReader,
    Wording,
    read_number,
    with_numbered_keys,
)
from pytest_rfmpe.firmware.sources import SourceLine, SourceText, lines_within
from pytest_rfmpe.model.firmware import Reading
from pytest_rfmpe.syntax import c
from pytest_rfmpe.syntax.parsers import without_comments
from pytest_rfmpe.syntax.tokens import Extent, Token, keep_only, spelled

# A record of format 2 knows a match by its position among the others, not by the text around it.
_IDENTITY = "match"
# Outside programs, a line that starts with any of these is a comment.
_COMMENT_LINE = re.compile(r"^[^\S\n]*(?:#|//|;).*", re.MULTILINE)
_NUMBER = re.compile(r"0x[0-9a-f]+|[0-9]+(?:\.[0-9]+)?(?:e[+-]?[0-9]+)?", re.IGNORECASE)
# In other text `19 -3`, `19 +3` and `14/19` are lists of numbers.
_OPERATOR_AFTER_IN_TEXT = re.compile(r"(?:[ \t]*(?P<sign>\*|<<|(?<!\s)\+|\+(?=\s)))[ \t]*[\w(]")
_OPERATOR_AFTER = re.compile(r"(?:[\s)]*(?=[-+*/%]|<<)|\s*)(?P<sign><<|>>|[-+*/%|&^?])(?![-+|&])\s*[-\w(~]")
_OPERATOR_BEFORE = re.compile(r"(?:[\w)\]]\s*(?P<sign><<|>>|[-+*/%|&^?])|\?[^?:;]*(?P<colon>:)|(?P<tilde>~))[\s(]*\Z")
_MOST_LOOK_BACK = 200


class _CodeFile:
    """One file with spaces in place of its comments, and of the code that no build takes."""

    def __init__(self, source: SourceText) -> None:
        """Find the file's language, and blank what is not code in it."""
        self.source = source
        self.language = "c" if source.language in (None, "ini") and source.looks_like_c else source.language
        self.is_program = self.language in PROGRAMMING_LANGUAGES
        self.outline = Outline(source, self.language)
        self.code = self._live_code() if self.language in PREPROCESSED_LANGUAGES else self._uncommented()

    def _live_code(self) -> str:
        """Return C or devicetree without its comments and its `#if 0` branches."""
        lines = c.lines(self.source.text, self.source.file)
        branches = BranchMap(lines)
        return self.source.only(line for line in lines if not is_dead(branches.at(line.tokens[0].start)))

    def _uncommented(self) -> str:
        """Return any other text without its comments. If its lexer cannot follow it, it is taken as plain text."""
        text, file = self.source.text, self.source.file
        code = None
        with suppress(InputError):
            code = without_comments(text, file, self.language)
        code = without_comments(text, file, None) if code is None else code
        if self.is_program:
            return code
        comments = [0, *(edge for comment in _COMMENT_LINE.finditer(text) for edge in comment.span()), len(text)]
        return keep_only(code, zip(comments[::2], comments[1::2], strict=True))

    def code_in(self, line: SourceLine) -> str:
        """Return the code on a line, without the spaces that a comment leaves at its end."""
        code = self.code[line.offset : line.end]
        return code if code == line.text else code.rstrip()

    def tokens_around(self, offset: int) -> Sequence[Token]:
        """Return the statement at an offset of a program, or the line at an offset of other text."""
        statement = self.outline.statement_at(offset) if self.is_program else None
        if statement and offset < statement.tokens[-1].end:
            return statement.tokens
        end = self.code.find("\n", offset)
        return rough_tokens(self.code, self.code.rfind("\n", 0, offset) + 1, end if end >= 0 else None)

    def unmatched_operator(self, pattern: ValuePattern, value: Extent, match: Extent) -> re.Match[str] | None:
        """Return an operator next to a value that the pattern does not spell out, as in `21 * 4` or `4 * 21`."""
        # Only in these languages does an expression go on past the end of a line unasked.
        is_free_form = self.language in (*PREPROCESSED_LANGUAGES, "rust")
        limit = len(self.code) if is_free_form else (self.code + "\n").index("\n", value[1])
        after = _OPERATOR_AFTER if self.is_program else _OPERATOR_AFTER_IN_TEXT
        if operator := after.match(self.code, value[1], limit):
            is_spelled_out = operator.end("sign") <= match[1] and pattern.spells_out(operator["sign"])
            return after.match(self.code, match[1], limit) if is_spelled_out else operator
        start = max(value[0] - _MOST_LOOK_BACK, 0 if is_free_form else self.code.rfind("\n", 0, value[0]) + 1)
        operator = _OPERATOR_BEFORE.search(self.code, start, value[0]) if self.is_program else None
        return operator if operator and not pattern.spells_out(operator[operator.lastindex or 0]) else None


class RegexReader(SettingsReader):
    """Reads the group `value` of every match of a pattern."""

    def __init__(self, sources: Sequence[SourceText], selector: Selector) -> None:
        """Split the files into lines, and find their comments."""
        super().__init__(sources, selector)
        self._files = {source: _CodeFile(source) for source in sources}
        self._lines = lines_within(sources, selector.within, in_yaml_too=True)

    def keys(self) -> Iterable[str]:
        """Return nothing, since a key is a pattern."""
        return ()

    def find(self, key: str) -> Matches:
        """Read every value that a pattern matches."""
        pattern = ValuePattern(key)
        readings = [reading for line in self._lines for reading in self._readings(pattern, line)]
        return Matches(with_numbered_keys(readings), describe=lambda: self._statements(readings))

    def _readings(self, pattern: ValuePattern, line: SourceLine) -> Iterator[Reading]:
        """Read the values on one line. A pattern may use a comment to pick a line, but no value comes from one."""
        code = self._files[line.source].code_in(line)
        if not code.strip():
            return
        matches = {extent: match for match, extent in pattern.values(code)}
        for match, (start, end) in pattern.values(line.text) if code != line.text else ():
            if code[start:end].strip() and not any(start < other[1] and other[0] < end for other in matches):
                matches[start, end] = match
        for extent in sorted(matches):
            yield self._reading(pattern, line, matches[extent], extent)

    def _reading(self, pattern: ValuePattern, line: SourceLine, match: re.Match[str], extent: Extent) -> Reading:
        """Read one value. Raises InputError if it is only a part of a number or of an expression."""
        text, (start, end), at, offset = match.string, extent, line.source.at(line.offset), line.offset
        # What stands before the value tells one match from another in a record of format 1.
        key = one_line(text[match.start() : max(start, 0)]) + "*"
        if (raw := text[start:end]) in sdk.CONSTANTS:
            reading = Reading(key, raw, sdk.CONSTANTS[raw], at, _IDENTITY, (offset + start, offset + end))
        else:
            reading = read_number(key, raw, at, offset + start, _IDENTITY)
        taken = f"the pattern takes only {quote(reading.raw)} of"
        if any(number.start() < edge < number.end() for number in _NUMBER.finditer(text) for edge in extent):
            raise InputError(f"{taken} a longer number; make it take all of it", at)
        file, whole_match = self._files[line.source], (offset + match.start(), offset + match.end())
        if operator := file.unmatched_operator(pattern, (offset + start, offset + end), whole_match):
            expression = file.code[min(offset + start, operator.start()) : max(line.end, operator.end())]
            advice = ", or read it with 'call' or the format c" if file.language == "c" else ""
            raise InputError(f"{taken} {quote(expression)}; write one number{advice}", at)
        return reading

    def _statements(self, readings: list[Reading]) -> Iterator[ReadStatement]:
        """Describe the matches. Those in one statement of a program, or in one line of other text, go together."""
        for source, file in self._files.items():
            values = [
                (reading.extent, reading) for reading in readings if reading.extent and reading.at.file == source.file
            ]
            masks = Masks((source, extent) for extent, _ in values)
            for _, group in groupby(values, key=lambda value: file.tokens_around(value[0][0])[0].start):
                extents, together = zip(*group, strict=True)
                tokens = file.tokens_around(extents[0][0])
                text = joined(map(respelled, masks.apply(source, tokens)))
                wording = Wording(file.outline.context_at(extents[0][0], masks), text, spelled(tokens))
                yield ReadStatement(tidied(together[0].key), wording, together[0].at, together)

    def lookalike(self, key: str) -> Lookalike | None:
        """Return the first line of code that has every name in the pattern, or a near spelling of each."""
        names = ValuePattern(key).names()
        for line in self._lines if names else ():
            code = self._files[line.source].code_in(line)
            if all(spelling.occurs(name, code) for name in names):
                return Lookalike(code.strip(), line.source.at(line.offset))
        return None
