"""What C source and compiler flags give a name, as words that know their place."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from pytest_rfmpe.firmware.branches import Branch
from pytest_rfmpe.firmware.common import Source
from pytest_rfmpe.firmware.mentions import Mention

OPENING = frozenset("([{")
CLOSING = frozenset(")]}")


class Word(NamedTuple):
    """A token that may have come from any file of the reference."""

    text: str
    kind: str
    source: Source
    start: int
    branch: Branch = ()
    # The macro whose expansion brought it here.
    macro: "Defined | None" = None

    @property
    def end(self) -> int:
        return self.start + len(self.text)


Words = Sequence[Word]


class Definition(NamedTuple):
    words: Words
    # A variable's value is no constant, so no expression may lead through it.
    kind: Literal["macro", "constant", "variable"] = "macro"
    parameters: tuple[str, ...] | None = None
    # The declaration before the name. None leaves the value as it is, and nothing at all is a type that is not known.
    declared: tuple[str, ...] | None = None
    # The sizes of an array.
    sizes: tuple[Words, ...] = ()
    # What tells it from other definitions of its name, such as a PlatformIO environment.
    section: str = ""


Defined = Mention[Definition]


def spelled(words: Words) -> str:
    gaps = ("" if before.end == word.start else " " for before, word in pairwise(words))
    return "".join(gap + word.text for gap, word in zip(["", *gaps], words, strict=False))


def closing(words: Words, opening: int) -> int:
    """Where the bracket at a place is closed, or else the end."""
    depth = 0
    for place in range(opening, len(words)):
        depth += (words[place].text in OPENING) - (words[place].text in CLOSING)
        if depth <= 0:
            return place
    return len(words)


def parted(words: Iterable[Word]) -> Iterator[list[Word]]:
    """The words between the commas that stand in no brackets."""
    item: list[Word] = []
    depth = 0
    for word in words:
        depth += (word.text in OPENING) - (word.text in CLOSING)
        if word.text == "," and not depth:
            yield item
            item = []
        else:
            item.append(word)
    yield item
