"""A run of C words, and what stands around each of them."""

from bisect import bisect_right
from itertools import takewhile

from pytest_rfmpe.firmware.compiler.arithmetic import NotConstantError
from pytest_rfmpe.firmware.compiler.definitions import CLOSING, OPENING, Word, closing

_NO_TYPES = frozenset({"return", "else", "case", "do", "goto", "new", "delete", "throw", "sizeof", "and", "or", "not"})
_BOUNDARIES = frozenset(";{}():#")


def is_around(outer: Word, inner: Word) -> bool:
    return inner.branch[: len(outer.branch)] == outer.branch


class Run:
    """The words of a file without its directives, or of the body of one macro."""

    def __init__(self, words: list[Word], macro: str = "") -> None:
        self.words = words
        self.macro = macro
        self._elements: dict[int, list[tuple[int, int]]] = {}
        # For each word, the bracket that it stands in or closes.
        self.openings: list[int] = []
        stack = [-1]
        for place, word in enumerate(words):
            self.openings.append(stack[-1])
            if word.text in OPENING:
                stack.append(place)
            elif word.text in CLOSING and len(stack) > 1:
                stack.pop()

    def text(self, place: int) -> str:
        return self.words[place].text if 0 <= place < len(self.words) else ""

    def before(self, place: int, boundaries: frozenset[str] = _BOUNDARIES) -> list[str]:
        """The words from the last boundary up to a place."""
        earlier = map(self.text, range(place - 1, max(place - 200, -1), -1))
        return list(takewhile(lambda text: text not in boundaries, earlier))[::-1]

    def is_enum(self, opening: int) -> bool:
        head = self.before(opening, frozenset(";{}=,"))
        is_function = head[-1:] == [")"] and head[-2:-1] != [")"]
        return self.text(opening) == "{" and "enum" in head and not is_function

    def declared(self, place: int) -> tuple[str, ...] | None:
        """The words that declare the name at a place, if it is declared there."""
        while self.text(place - 1) == "::":
            place -= 2
        in_list = self.text(self.openings[max(place, 0)]) == "("
        head = self.before(place, _BOUNDARIES | {","} if in_list else _BOUNDARIES)
        if head[-1:] == [","]:  # a later name of `int a = 1, b = 2`
            head = list(takewhile(str.isidentifier, head))[:-1]
        is_type = head and (head[-1].isidentifier() or head[-1] == ">") and not _NO_TYPES.intersection(head)
        return tuple(head) if is_type and "=" not in head else None

    def end_of(self, start: int) -> int:
        """Where the expression that starts at a place ends."""
        while self.text(start) not in (";", ",", "", *CLOSING):
            start = closing(self.words, start) + 1
        return start

    def elements(self, opening: int) -> list[tuple[int, int]]:
        """Return where each element between some braces starts and ends. Braces around statements have none."""
        if opening not in self._elements:
            elements, end = [], opening
            while self.text(opening) == "{" and self.text(end) in ("{", ","):
                start, end = end + 1, self.end_of(end + 1)
                elements += [(start, end)] * (end > start)
            self._elements[opening] = elements if self.text(end) == "}" else []
        return self._elements[opening]

    def element_number(self, index: int) -> int:
        """Return which element of the braces around it a word belongs to, from 0."""
        return bisect_right(self.elements(self.openings[index]), index, key=lambda element: element[0]) - 1

    def value(self, name: int, start: int, end: int) -> list[Word]:
        """The words of a name's value. If its end stands in a branch of its own, another branch has another value."""
        if end < len(self.words) and not is_around(self.words[end], self.words[name]):
            raise NotConstantError
        return self.words[start:end]
