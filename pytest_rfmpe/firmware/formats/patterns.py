"""A user's regular expression with a group named `value`: where it finds values, and what it spells out."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import clip, quote
from pytest_rfmpe.syntax.tokens import Extent

_CLASS = r"\[\^?\]?(?:\\.|[^\]\\])*\]"
_GROUP_START = r"\(\?(?:P<\w+>|[a-zA-Z]*[:)])"
_BRACKET = re.compile(rf"\\.|{_CLASS}|(?P<open>\()|(?P<close>\))(?P<repeat>(?:[*+]|\{{[0-9,]+\}})[?+]?)?")
_NOT_A_NAME = re.compile(rf"\\.|{_CLASS}|{_GROUP_START}|\{{[0-9,]+\}}|\w[?*]")
# All of a pattern's syntax. A character that is escaped, or alone in a class, stands for itself.
_SYNTAX = re.compile(rf"\\(?P<escaped>\W)|\[(?P<alone>\W)\]|\\.|{_CLASS}|{_GROUP_START}|-\?|[*+?|^$.()]")


class _RepeatedGroup(NamedTuple):
    """Where in a pattern a repeated group starts, where it ends, and where its quantifier ends."""

    start: int
    end: int
    quantifier_end: int


def _repeated_groups(key: str) -> list[_RepeatedGroup]:
    """Return the repeated groups that hold the value, innermost first."""
    groups, starts, value = [], [], key.index("(?P<value>")
    for bracket in _BRACKET.finditer(key):
        if bracket["open"]:
            starts.append(bracket.start())
        elif bracket["close"] and starts and (start := starts.pop()) <= value < bracket.start() and bracket["repeat"]:
            groups.append(_RepeatedGroup(start, bracket.end("close"), bracket.end()))
    return groups


class ValuePattern:
    """The key of a reference in the format `regex`."""

    def __init__(self, key: str) -> None:
        """Compile a key. Raises InputError if it is no regular expression, or has no group `value`."""
        try:
            self._pattern = re.compile(key)
        except (re.error, OverflowError, RecursionError) as error:
            raise InputError(f"{quote(key)} is not a regular expression: {clip(str(error))}") from None
        if "value" not in self._pattern.groupindex:
            raise InputError(f"{quote(key)} has no group named 'value'; write one such as (?P<value>-?[0-9.]+)")
        self._key = key
        self._repeated = _repeated_groups(key)

    def values(self, line: str) -> Iterator[tuple[re.Match[str], Extent]]:
        """Yield each match in a line with where its value stands, once for each round of a repeated group."""
        for match in self._pattern.finditer(line):
            is_repeated = self._repeated and match["value"] is not None
            yield from ((match, extent) for extent in (self._rounds(match) if is_repeated else [match.span("value")]))

    def _rounds(self, match: re.Match[str]) -> list[Extent]:
        """Return the value in each round of a repeated group. A match keeps only the last, so this matches again."""
        key, line, (start, end, stop) = self._key, match.string, self._repeated[0]
        extents = []
        with suppress(re.error):
            if whole := re.compile(f"{key[:start]}(?P<rounds>{key[start:stop]}){key[stop:]}").match(
                line, match.start()
            ):
                rounds = re.compile(key[start:end], self._pattern.flags).finditer(line, *whole.span("rounds"))
                extents = [round_.span("value") for round_ in rounds if round_["value"] is not None]
        if len(self._repeated) > 1 or extents[-1:] != [match.span("value")]:
            raise InputError(f"{quote(key)} repeats its group 'value' and keeps only the last; make each value a match")
        return extents

    def spells_out(self, operator: str) -> bool:
        """Return whether the pattern asks for an operator itself, and does not merely pass over it as `.*` does."""
        return operator in _SYNTAX.sub(lambda syntax: syntax["escaped"] or syntax["alone"] or " ", self._key)

    def names(self) -> list[str]:
        """Return the names that a line must have to match: `set_power\\((?P<value>...)` gives `set_power`."""
        return re.findall(r"[^\W\d]\w*(?:-\w+)*", _NOT_A_NAME.sub("*", self._key))
