"""C and C++ as statements, under both their braces and their `#if` branches."""

from bisect import bisect_right
from collections.abc import Sequence

from pytest_rfmpe.syntax import c
from pytest_rfmpe.syntax.braces import BraceParser, Dialect
from pytest_rfmpe.syntax.tokens import Block, Blocks, Statement, Token, merge_blocks

_DIALECT = Dialect("c", frozenset({"if", "else", "for", "while", "do", "switch", "try", "catch"}))


def statements(text: str, file: str) -> list[Statement]:
    """Return the statements and directives of a C or C++ file.

    A statement is under the `#if` branches of its first token, and keeps any `#if` lines that stand inside it.
    """
    return _CParser(c.without_include_guard(c.lines(text, file)), file).parse()


class _CParser(BraceParser):
    """Parses the code with the directives set aside, and puts them back between the statements."""

    def __init__(self, lines: Sequence[Statement], file: str) -> None:
        """Sort logical lines into code and directives."""
        code: list[Token] = []
        # For each token of code, the `#if` branches around it.
        self._branches: list[Blocks] = []
        self._directives: list[Statement] = []
        # For each directive, how many tokens of code stand before it.
        self._positions: list[int] = []
        self._emitted_directives = 0
        # For each open branch, where it starts and whether an earlier branch left braces unpaired.
        open_branches: list[tuple[int, bool]] = []
        for line in lines:
            if (keyword := c.directive(line.tokens)) is None:
                code += line.tokens
                self._branches += [line.blocks] * len(line.tokens)
                continue
            has_unpaired = False
            if open_branches and (keyword == "endif" or keyword in c.BRANCHING):
                has_unpaired = _end_branch(code, *open_branches.pop(), is_last=keyword == "endif")
            if line.opens:
                open_branches.append((len(code), has_unpaired))
            self._directives.append(line)
            self._positions.append(len(code))
        super().__init__(code, _DIALECT, file)

    def emit_directives(self, end: int, blocks: Blocks) -> None:
        """Add the directives that stand before a position and have not been added yet, except `#endif`."""
        while self._emitted_directives < len(self._positions) and self._positions[self._emitted_directives] <= end:
            line = self._directives[self._emitted_directives]
            if c.directive(line.tokens) != "endif":
                self.statements.append(line._replace(blocks=merge_blocks(blocks, line.blocks)))
            self._emitted_directives += 1

    def emit(self, start: int, end: int, blocks: Blocks, opens: Block | None = None) -> None:
        """Add a statement, with the conditional directives that stand inside it among its tokens."""
        self.emit_directives(start, blocks)
        if end <= start:
            return
        tokens = list(self.tokens[start:end])
        if inside := self._directives[self._emitted_directives : bisect_right(self._positions, end - 1)]:
            conditionals = (line for line in inside if line.opens or line.tokens[-1].text == "endif")
            tokens += (token for line in conditionals for token in line.tokens)
            tokens.sort(key=lambda token: token.start)
        self.statements.append(Statement(tuple(tokens), merge_blocks(blocks, self._branches[start]), opens))

    def has_directive(self, start: int, end: int) -> bool:
        """Return whether a directive stands between two positions."""
        return bisect_right(self._positions, start) != bisect_right(self._positions, end)

    def ends_again_in_next_branch(self, start: int, end: int) -> bool:
        """Return whether a statement ends in a branch that began inside it, and the next branch follows at once."""
        if end + 1 >= len(self._branches) or self._branches[end] is self._branches[end + 1]:
            return False
        here, following = self._branches[end], self._branches[end + 1]
        return len(here) > len(self._branches[start]) and bool(following) and following[-1].earlier is here[-1]


def _end_branch(code: list[Token], start: int, follows_unpaired: bool, *, is_last: bool) -> bool:
    """Finish the `#if` branch whose code begins at `start`. Return whether it or an earlier one left braces unpaired.

    Branches that each open the same function would open it twice, so a later branch's unpaired braces become `;`.
    """
    if not follows_unpaired:
        return not is_last and bool(_unpaired_braces(code, start))
    for index in _unpaired_braces(code, start):
        code[index] = code[index]._replace(text=";")
    return True


def _unpaired_braces(code: Sequence[Token], start: int) -> list[int]:
    """Return the positions of the braces from `start` on that have no partner there."""
    opening: list[int] = []
    closing = []
    for index in range(start, len(code)):
        if code[index].text == "{":
            opening.append(index)
        elif code[index].text == "}":
            opening.pop() if opening else closing.append(index)
    return closing + opening
