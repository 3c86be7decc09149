"""A run of C tokens, and what stands around each of them. Tokens are known by their indexes."""

from bisect import bisect_right
from itertools import takewhile

from pytest_rfmpe.firmware.compiler.arithmetic import NotConstantError
from pytest_rfmpe.firmware.compiler.ctokens import CLOSING, OPENING, CToken, closing, text_at
from pytest_rfmpe.firmware.conditionals import encloses

_NOT_TYPES = frozenset({"return", "else", "case", "do", "goto", "new", "delete", "throw", "sizeof", "and", "or", "not"})
_BOUNDARIES = frozenset(";{}():#")
_MOST_HEAD_TOKENS = 200


class TokenRun:
    """The tokens of a file without its directives, or those of the body of one macro."""

    def __init__(self, tokens: list[CToken], macro: str = "", parameters: tuple[str, ...] = ()) -> None:
        """Find the brackets around each token. A macro's body comes with the macro's name and parameters."""
        self.tokens = tokens
        self.macro = macro
        self.parameters = parameters
        # For each token, the opening bracket that it stands in or closes, or -1.
        self.openings: list[int] = []
        self._elements: dict[int, list[tuple[int, int]]] = {}
        stack = [-1]
        for index, token in enumerate(tokens):
            self.openings.append(stack[-1])
            if token.text in OPENING:
                stack.append(index)
            elif token.text in CLOSING and len(stack) > 1:
                stack.pop()

    def text(self, index: int) -> str:
        """Return the text of a token, or "" beyond either end."""
        return text_at(self.tokens, index)

    def is_in_parentheses(self, index: int) -> bool:
        """Return whether the innermost brackets around a token are round ones."""
        return self.text(self.openings[index]) == "("

    def head_before(self, index: int, boundaries: frozenset[str] = _BOUNDARIES) -> list[str]:
        """Return the texts between a token and the last boundary, such as `;`, before it."""
        earlier = map(self.text, range(index - 1, max(index - _MOST_HEAD_TOKENS, -1), -1))
        return list(takewhile(lambda text: text not in boundaries, earlier))[::-1]

    def qualified_start(self, index: int) -> int:
        """Return where a name starts together with its qualifiers, as in `radio->config.power`."""
        while self.text(index - 1) in (".", "->", "::"):
            index -= 2
        return index

    def is_enum(self, opening: int) -> bool:
        """Return whether a bracket opens the list of an enum, and not the body of a function that returns one."""
        head = self.head_before(opening, frozenset(";{}=,"))
        # Two closing brackets end an attribute.
        is_function = head[-1:] == [")"] and head[-2:-1] != [")"]
        return self.text(opening) == "{" and "enum" in head and not is_function

    def declared_type(self, index: int) -> tuple[str, ...] | None:
        """Return the texts that declare a name, such as `static const int`, or None if it is not declared here."""
        while self.text(index - 1) == "::":
            index -= 2
        head = self.head_before(index, _BOUNDARIES | {","} if self.is_in_parentheses(max(index, 0)) else _BOUNDARIES)
        if head[-1:] == [","]:  # a later name of `int a = 1, b = 2`
            head = list(takewhile(str.isidentifier, head))[:-1]
        ends_as_type = bool(head) and (head[-1].isidentifier() or head[-1] == ">")
        return tuple(head) if ends_as_type and _NOT_TYPES.isdisjoint(head) and "=" not in head else None

    def end_of(self, start: int) -> int:
        """Return the index after the expression that starts at a token."""
        while self.text(start) not in (";", ",", "", *CLOSING):
            start = closing(self.tokens, start) + 1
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
        """Return which element of the braces around it a token belongs to, from 0."""
        return bisect_right(self.elements(self.openings[index]), index, key=lambda element: element[0]) - 1

    def value(self, name: int, start: int, end: int) -> list[CToken]:
        """Return the tokens of a name's value.

        Raises NotConstantError if the token that ends it is in an `#if` branch of its own, since another branch then
        holds another value.
        """
        if end < len(self.tokens) and not encloses(self.tokens[end].branch, self.tokens[name].branch):
            raise NotConstantError
        return self.tokens[start:end]
