"""What the firmware formats share: their input, their answer, and plain numbers."""

import re
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import clip, quote
from pytest_rfmpe.model.firmware import Reading
from pytest_rfmpe.syntax.tokens import Statement

Extent = tuple[int, int]
# For each file, its text without comments.
Code = Mapping["Source", str]

_HEX = re.compile(r"[+-]?0x[0-9a-f]{1,16}", re.IGNORECASE)
_DECIMAL = re.compile(r"[+-]?(?:[0-9]{1,30}(?:\.[0-9]{0,30})?|\.[0-9]{1,30})(?:e[+-]?[0-9]{1,2})?", re.IGNORECASE)


@dataclass(eq=False)
class Source:
    """One file of a reference: its label and its decoded text."""

    file: str
    text: str

    @property
    def name(self) -> str:
        return self.file.rpartition("/")[2].lower()

    @cached_property
    def _line_feeds(self) -> list[int]:
        return [found.start() for found in re.finditer("\n", self.text)]

    def at(self, offset: int) -> Location:
        return Location(self.file, bisect_left(self._line_feeds, offset) + 1)


class Part(NamedTuple):
    """Which part of its files a reference reads. `where` is folded, and holds each heading with its cells."""

    within: str | None = None
    where: tuple[tuple[str, tuple[str, ...]], ...] = ()


class Gap(NamedTuple):
    """A place where the cap is missing or taken away."""

    key: str
    how: str
    at: Location


class Wording(NamedTuple):
    """How a record knows a statement. `model.firmware.Assignment` explains the fields."""

    context: tuple[str, ...]
    text: str
    shown: str
    is_named: bool = False


class ReadStatement(NamedTuple):
    """A statement that sets or unsets a key, and the numbers that it gives in every build."""

    key: str
    wording: Wording
    at: Location
    readings: Sequence[Reading]


@dataclass
class Matches:
    """What a key stands for in the files."""

    readings: list[Reading] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)
    # A definition that some builds leave out, with no other in its place.
    conditional_at: Location | None = None
    # Lists the statements that were read. It is put off because a search of a source tree needs only the numbers.
    describe: Callable[[], Iterable[ReadStatement]] = tuple

    @cached_property
    def statements(self) -> list[ReadStatement]:
        """The statements that were read, in the order of the files and their lines."""
        return list(self.describe())


class Lookalike(NamedTuple):
    """Text that shows a key without a match to be misspelt, or written in a form that was not read."""

    text: str
    at: Location

    def error(self, key: str) -> InputError:
        if self.text == key:
            found, advice = "stands here in a form that gives it no value", "name the file that sets it, and its format"
        else:
            found, advice = f"is missing, but here is {quote(self.text)}", "make the key and the file agree"
        return InputError(f"{clip(key)} {found}; {advice}", self.at)


class Reader(ABC):
    """Files of one format, parsed once for all their keys."""

    def __init__(self, sources: Sequence[Source], part: Part) -> None:
        self.sources = sources
        self.part = part

    @abstractmethod
    def keys(self) -> Iterable[str]:
        """The keys that may have a value."""

    @abstractmethod
    def find(self, key: str) -> Matches:
        """Raises InputError where the key is set in a form that cannot be evaluated."""

    @abstractmethod
    def lookalike(self, key: str) -> Lookalike | None:
        """Asked only about a key without a match."""


def folded(text: str) -> str:
    """The headings and cells of a CSV file are compared without regard to case and spacing."""
    return " ".join(text.split()).casefold()


def not_a_number(key: str, raw: str, at: Location, reason: str = "") -> InputError:
    found = f"is {quote(raw)}, not a number" if raw.strip() else "has no value"
    advice = reason or "point the reference at a plain number, such as in the build's output"
    return InputError(f"{clip(key)} {found}; {advice}", at)


def plain_number(raw: str) -> float | None:
    """A decimal or hex number. A leading zero does not make it octal: decimal is the higher reading."""
    if _HEX.fullmatch(raw):
        return int(raw, 16)
    return float(raw) if _DECIMAL.fullmatch(raw) else None


def reading(key: str, raw: str, at: Location, start: int | None = None, identity: str | None = None) -> Reading:
    """A plain number, whose text with any space around it starts at an offset."""
    literal = raw.strip()
    if (value := plain_number(literal)) is None:
        raise not_a_number(key, literal, at)
    if start is not None:
        start += raw.index(literal)
    return Reading(key, literal, value, at, identity, None if start is None else (start, start + len(literal)))


def numbered(readings: Iterable[Reading]) -> list[Reading]:
    """Tell apart the matches of one key on several lines, so that a record of format 1 notices when one goes."""
    lines: dict[str, dict[Location, int]] = {}
    found = []
    for match in readings:
        seen = lines.setdefault(match.key, {})
        place = seen.setdefault(match.at, len(seen) + 1)
        found.append(match._replace(key=f"{match.key} ({place})") if place > 1 else match)
    return found


def only(text: str, extents: Iterable[Extent]) -> str:
    """The text with spaces in place of all but these parts, so that offsets and lines still hold."""
    pieces, done = [], 0
    for start, end in [*sorted(extents), (len(text), len(text))]:
        start = max(start, done)
        gap = text[done:start]
        pieces += [gap if gap.isspace() else "\n".join(" " * len(line) for line in gap.split("\n")), text[start:end]]
        done = max(start, end)
    return "".join(pieces)


def code_of(source: Source, statements: Iterable[Statement]) -> str:
    """The text without its comments."""
    return only(source.text, ((token.start, token.end) for statement in statements for token in statement.tokens))
