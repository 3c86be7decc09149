"""What the reader of every format is given and gives back, and how plain numbers are read."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import clip, quote
from pytest_rfmpe.firmware.sources import SourceText
from pytest_rfmpe.model.firmware import Reading

_HEX = re.compile(r"[+-]?0x[0-9a-f]{1,16}", re.IGNORECASE)
_DECIMAL = re.compile(r"[+-]?(?:[0-9]{1,30}(?:\.[0-9]{0,30})?|\.[0-9]{1,30})(?:e[+-]?[0-9]{1,2})?", re.IGNORECASE)


class Selector(NamedTuple):
    """Which part of its files a reference reads."""

    within: str | None = None
    # Each CSV heading with the cells that pick a row, all `folded`.
    where: tuple[tuple[str, tuple[str, ...]], ...] = ()
    # Where the key names a function: which argument of its calls to read, from 1.
    argument: int | None = None


class MissingSetting(NamedTuple):
    """A line where a key lacks its value or has it taken away. `reason` follows the key in a message."""

    key: str
    reason: str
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
    """All that the files say about one key."""

    readings: list[Reading] = field(default_factory=list)
    missing: list[MissingSetting] = field(default_factory=list)
    # A definition that some builds leave out, with no other in its place.
    conditional_at: Location | None = None
    # Gives `statements`. That work is put off, because a search of a source tree needs only the numbers.
    describe: Callable[[], Iterable[ReadStatement]] = tuple

    @cached_property
    def statements(self) -> list[ReadStatement]:
        """The statements that were read, in the order of the files and their lines."""
        return list(self.describe())


class Lookalike(NamedTuple):
    """Text which shows that a key without a match is misspelt, or is written in a form that was not read."""

    text: str
    at: Location

    def error(self, key: str) -> InputError:
        """Return the error that points at this text."""
        if self.text == key:
            problem = "stands here in a form that gives it no value; name the file that sets it, and its format"
        else:
            problem = f"is missing, but here is {quote(self.text)}; make the key and the file agree"
        return InputError(f"{clip(key)} {problem}", self.at)


class SettingsReader(ABC):
    """Files of one format, parsed once for all their keys."""

    def __init__(self, sources: Sequence[SourceText], selector: Selector) -> None:
        """Parse the files. A format raises InputError if they are invalid, or if the selector matches nothing."""
        self.sources = sources
        self.selector = selector

    @abstractmethod
    def keys(self) -> Iterable[str]:
        """Return the keys that may have a value."""

    @abstractmethod
    def find(self, key: str) -> Matches:
        """Return what the files say about a key. Raises InputError if it is set to what cannot be evaluated."""

    @abstractmethod
    def lookalike(self, key: str) -> Lookalike | None:
        """Return any text which suggests that a key without a match is there after all."""


def folded(text: str) -> str:
    """Return a CSV heading or cell in the form in which it is compared: in lower case, with single spaces."""
    return " ".join(text.split()).casefold()


def not_a_number(key: str, raw: str, at: Location, advice: str = "") -> InputError:
    """Return the error for a key whose value is not a number."""
    problem = f"is {quote(raw)}, not a number" if raw.strip() else "has no value"
    advice = advice or "point the reference at a plain number, such as in the build's output"
    return InputError(f"{clip(key)} {problem}; {advice}", at)


def plain_number(raw: str) -> float | None:
    """Parse a decimal or hex number. A leading zero does not make it octal, since decimal is the higher reading."""
    if _HEX.fullmatch(raw):
        return int(raw, 16)
    return float(raw) if _DECIMAL.fullmatch(raw) else None


def read_number(key: str, raw: str, at: Location, start: int | None = None, identity: str | None = None) -> Reading:
    """Return the reading of a plain number, or raise InputError. `start` is the offset of `raw`, spaces included."""
    literal = raw.strip()
    if (value := plain_number(literal)) is None:
        raise not_a_number(key, literal, at)
    if start is None:
        return Reading(key, literal, value, at, identity)
    start += raw.index(literal)
    return Reading(key, literal, value, at, identity, (start, start + len(literal)))


def with_numbered_keys(readings: Iterable[Reading]) -> list[Reading]:
    """Add ` (2)`, ` (3)` and so on to a key on its later lines, so that a record of format 1 notices when one goes."""
    numbers_by_key: dict[str, dict[Location, int]] = {}
    numbered = []
    for reading in readings:
        numbers = numbers_by_key.setdefault(reading.key, {})
        number = numbers.setdefault(reading.at, len(numbers) + 1)
        numbered.append(reading._replace(key=f"{reading.key} ({number})") if number > 1 else reading)
    return numbered
