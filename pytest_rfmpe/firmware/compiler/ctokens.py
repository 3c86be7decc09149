"""The tokens of C as the evaluator sees them, and the definitions that are made of them."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from pytest_rfmpe.firmware.conditionals import Branch
from pytest_rfmpe.firmware.mentions import Mention
from pytest_rfmpe.firmware.sources import SourceText

OPENING = frozenset("([{")
CLOSING = frozenset(")]}")


class CToken(NamedTuple):
    """A token that knows its file and its `#if` branch, since one expression may draw on several files."""

    text: str
    kind: str
    source: SourceText
    start: int
    branch: Branch = ()
    # The macro whose expansion brought it here.
    macro: "CMention | None" = None

    @property
    def end(self) -> int:
        """The offset after its last character."""
        return self.start + len(self.text)


CTokens = Sequence[CToken]


class Definition(NamedTuple):
    """The value that C source or a compiler flag gives a name."""

    tokens: CTokens
    # A variable's value is no constant, so no expression may lead through it.
    kind: Literal["macro", "constant", "variable"] = "macro"
    # Those of a function-like macro.
    parameters: tuple[str, ...] | None = None
    # The tokens of the declared type. None means no conversion, and () an unknown type.
    declared_type: tuple[str, ...] | None = None
    # The expression in each pair of an array's square brackets.
    sizes: tuple[CTokens, ...] = ()
    # What tells it from other definitions of its name in a record of format 2, such as a PlatformIO environment.
    section: str = ""


CMention = Mention[Definition]


def text_at(tokens: CTokens, index: int) -> str:
    """Return the text of the token at an index, or "" beyond either end."""
    return tokens[index].text if 0 <= index < len(tokens) else ""


def closing(tokens: CTokens, opening: int) -> int:
    """Return the index at which the bracket at `opening` closes, or else the length. Any other token closes itself."""
    depth = 0
    for index in range(opening, len(tokens)):
        depth += (tokens[index].text in OPENING) - (tokens[index].text in CLOSING)
        if depth <= 0:
            return index
    return len(tokens)


def is_wrapped(tokens: CTokens, bracket: str) -> bool:
    """Return whether one pair of brackets of a kind holds all the other tokens, and there are some."""
    return len(tokens) > 2 and tokens[0].text == bracket and closing(tokens, 0) == len(tokens) - 1


def split_at_commas(tokens: Iterable[CToken]) -> Iterator[list[CToken]]:
    """Split tokens at the commas that stand in no brackets."""
    part: list[CToken] = []
    depth = 0
    for token in tokens:
        depth += (token.text in OPENING) - (token.text in CLOSING)
        if token.text == "," and not depth:
            yield part
            part = []
        else:
            part.append(token)
    yield part
