"""C and C++ as statements, under both their braces and their `#if` branches."""

from bisect import bisect_right
from collections.abc import Sequence

from pytest_rfmpe.syntax import c
from pytest_rfmpe.syntax.braces import Blocks, Dialect, Parser
from pytest_rfmpe.syntax.tokens import Block, Statement, Token, in_order

_DIALECT = Dialect(frozenset({"if", "else", "for", "while", "do", "switch", "try", "catch"}), None)


def statements(text: str, file: str) -> list[Statement]:
    """A statement is under the branches of its first token, and keeps any `#if` lines that stand inside it."""
    return _Parser(without_guard(c.lines(text, file)), file).parse()


def without_guard(lines: list[Statement]) -> list[Statement]:
    """An include guard is true whenever it matters."""
    if len(lines) < 3 or [c.directive(line.tokens) for line in lines[:2]] != ["ifndef", "define"]:
        return lines
    tested, defined = ([token.text for token in line.tokens[2:]] for line in lines[:2])
    if tested != defined or any(line.blocks[:1] != (lines[0].opens,) for line in lines[1:-1]) or lines[-1].opens:
        return lines
    return [line._replace(blocks=line.blocks[1:]) for line in lines[2:]]


class _Parser(Parser):
    def __init__(self, lines: Sequence[Statement], file: str) -> None:
        code: list[Token] = []
        self._branches: list[Blocks] = []
        # Each directive, with the count of code tokens before it.
        self._directives: list[Statement] = []
        self._places: list[int] = []
        self._done = 0
        # For each open branch, where it starts and whether an earlier one left braces unpaired.
        starts: list[tuple[int, bool]] = []
        for line in lines:
            if (word := c.directive(line.tokens)) is None:
                code += line.tokens
                self._branches += [line.blocks] * len(line.tokens)
                continue
            is_repeat = False
            if starts and (word == "endif" or word in c.BRANCHING):
                start, is_repeat = starts.pop()
                unpaired = _unpaired(code, start) if is_repeat or word != "endif" else []
                # Branches that each open the same function would otherwise open it twice.
                for place in unpaired if is_repeat else ():
                    code[place] = code[place]._replace(text=";")
                is_repeat |= bool(unpaired)
            if line.opens:
                starts.append((len(code), is_repeat))
            self._directives.append(line)
            self._places.append(len(code))
        super().__init__(code, _DIALECT, file)

    def reach(self, place: int, blocks: Blocks) -> None:
        while self._done < len(self._places) and self._places[self._done] <= place:
            line = self._directives[self._done]
            if c.directive(line.tokens) != "endif":
                self.found.append(line._replace(blocks=in_order(blocks, line.blocks)))
            self._done += 1

    def emit(self, start: int, end: int, blocks: Blocks, opens: Block | None = None) -> None:
        self.reach(start, blocks)
        if end <= start:
            return
        tokens, first = list(self.tokens[start:end]), self._done
        if within := self._directives[first : bisect_right(self._places, end - 1)]:
            tokens += (token for line in within if line.opens or line.tokens[-1].text == "endif" for token in line[0])
            tokens.sort(key=lambda token: token.start)
        self.found.append(Statement(tuple(tokens), in_order(blocks, self._branches[start]), opens))

    def is_interrupted(self, start: int, end: int) -> bool:
        return bisect_right(self._places, start) != bisect_right(self._places, end)

    def carries_on(self, start: int, end: int) -> bool:
        """Whether a statement that ends in a branch which began inside it has another ending in the next branch."""
        if end + 1 >= len(self._branches) or self._branches[end] is self._branches[end + 1]:
            return False
        here, following = self._branches[end], self._branches[end + 1]
        return len(here) > len(self._branches[start]) and bool(following) and following[-1].earlier is here[-1]


def _unpaired(code: Sequence[Token], start: int) -> list[int]:
    opened: list[int] = []
    closed = []
    for place in range(start, len(code)):
        if code[place].text == "{":
            opened.append(place)
        elif code[place].text == "}":
            opened.pop() if opened else closed.append(place)
    return closed + opened
