"""Devicetree source, which passes through the C preprocessor and allows more characters in its names."""

import re
from collections.abc import Iterator, Sequence

from pytest_rfmpe.syntax import c
from pytest_rfmpe.syntax.tokens import Block, Blocks, Kind, Statement, Token, enter, merge_blocks, spelled

_NAME_PART = re.compile(r"[\w,.+?#@-]+")
_KEYWORD = re.compile(r"/(?:dts-v1|plugin|include|bits|memreserve|incbin|omit-if-no-ref|delete-node|delete-property)/")


def statements(text: str, file: str) -> list[Statement]:
    """Return the directives, the properties without their `;`, and the heads of nodes.

    Before a `=`, a name such as `vendor,max-power` is one token. So is a keyword such as `/bits/`, which is a mark.
    A statement is under the conditions of its first token, and keeps any `#if` lines that stand inside it.
    """
    parser = _NodeParser(file)
    for line in c.lines(text, file):
        if c.directive(line.tokens) is None:
            for token in line.tokens:
                parser.add_token(token, line.blocks)
        else:
            parser.add_directive(line)
    parser.end_statement()
    return parser.statements


class _NodeParser:
    """Gathers tokens into statements, and keeps track of the nodes that are open."""

    def __init__(self, file: str) -> None:
        """Start outside any node."""
        self.statements: list[Statement] = []
        self._file = file
        self._nodes: Blocks = ()
        # The tokens of the unfinished statement, and the `#if` branches around the first of them.
        self._pending: list[Token] = []
        self._conditions: Blocks = ()

    def add_directive(self, line: Statement) -> None:
        """Add a directive as a statement. A conditional one inside an unfinished statement becomes a part of that."""
        if self._pending and (line.opens or c.directive(line.tokens) == "endif"):
            self._pending += line.tokens
        else:
            self.statements.append(line._replace(blocks=merge_blocks(self._nodes, line.blocks)))

    def add_token(self, token: Token, conditions: Blocks) -> None:
        """Add a token of code, which stands in some `#if` branches."""
        pending = self._pending
        if not pending:
            self._conditions = conditions
        if token.text == "{" and not (pending and pending[-1].text == "&"):
            self._nodes = enter(self._nodes, self.end_statement(is_head=True), self._file)
        elif token.text == "}" and not _is_in_path(pending):
            self.end_statement()
            self._nodes = self._nodes[:-1]
        elif token.text == ";":
            self.end_statement()
        else:
            pending.append(token)
            # `/include/ "file"` has no semicolon.
            if len(pending) == 4 and spelled(pending[:3]) == "/include/":
                self.end_statement()

    def end_statement(self, *, is_head: bool = False) -> Block:
        """Finish the pending statement, and return the node that it opens if it is a head."""
        node = Block("scope", tuple(_with_whole_names(self._pending)))
        if self._pending:
            blocks = merge_blocks(self._nodes, self._conditions)
            self.statements.append(Statement(node.head, blocks, node if is_head else None))
        self._pending.clear()
        return node


def _is_in_path(pending: Sequence[Token]) -> bool:
    """Return whether a reference such as `&{/soc/radio}` is still open."""
    return next((token.text for token in reversed(pending) if token.text in ("{", "}")), "") == "{"


def _with_whole_names(tokens: Sequence[Token]) -> Iterator[Token]:
    """Join the C tokens that make up one devicetree name or keyword."""
    start, is_in_value = 0, False
    while start < len(tokens):
        token = tokens[start]
        is_in_value |= token.text == "="
        if length := _keyword_length(tokens, start):
            token = _joined("mark", tokens[start : start + length])
        elif not is_in_value and (length := _name_length(tokens, start)):
            token = _joined("name", tokens[start : start + length])
        yield token
        start += length or 1


def _keyword_length(tokens: Sequence[Token], start: int) -> int:
    """Return how many tokens make up the keyword that starts at an index, or 0 if none does."""
    lengths = (3, 5, 9) if tokens[start].text == "/" else ()
    return next((length for length in lengths if _KEYWORD.fullmatch(spelled(tokens[start : start + length]))), 0)


def _name_length(tokens: Sequence[Token], start: int) -> int:
    """Return how many tokens make up the name that starts at an index, or 0 if none does."""
    end = start
    while end < len(tokens) and _NAME_PART.fullmatch(tokens[end].text):
        if end > start and tokens[end].start != tokens[end - 1].end:
            break
        end += 1
    return end - start


def _joined(kind: Kind, tokens: Sequence[Token]) -> Token:
    """Return several tokens as one."""
    return Token(kind, spelled(tokens), tokens[0].line, tokens[0].start, tokens[-1].end)
