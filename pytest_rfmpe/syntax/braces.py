"""A parser for languages with braces: C, C++, Rust, Go, and Python once its indents have become braces.

It has no grammar, because it must find blocks in code full of macros and in fragments of files. It refuses only deep
nesting. Every token ends up in a statement, except `;`, `,` and the braces themselves.
"""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from pytest_rfmpe.syntax.tokens import Block, BlockKind, Blocks, Statement, Token, enter, matching_brackets

_NEXT_BRANCH = frozenset({"else", "elif", "catch", "except", "finally"})
_SCOPES = frozenset({"namespace", "class", "struct", "union", "extern", "impl", "mod", "trait", "interface"})
_LEAVING_CASE = frozenset({"break", "return", "continue", "goto", "throw"})
_BEFORE_C_FUNCTION_BODY = frozenset({")", "}", "const", "override", "noexcept", "final"})
# After a closing brace, these continue the same statement.
_AFTER_BRACE = frozenset({".", "?", "else", "as"})
_BEFORE_VALUE = frozenset({"=", ":=", "return"})
_DESIGNATING = frozenset({"=", ":", "=>"})
# More names than this, with no number among them, are a list of handlers or keys and not one value.
_MOST_NAMES_IN_ROW = 8
_MOST_HEAD_TOKENS = 200


class Dialect(NamedTuple):
    """What the parser needs to know of one language."""

    language: Literal["c", "rust", "go", "python"]
    # The keywords that start a condition or loop.
    controls: frozenset[str]
    function_keyword: str | None = None


class _Brace(NamedTuple):
    """An opening brace and what stands around it."""

    # The texts of the tokens between the start of the statement and the brace, and the last of them.
    head: set[str]
    before: str
    # The texts of the tokens between it and its closing brace, without the contents of inner brackets.
    inside: list[str]
    is_in_list: bool
    # Whether it stands where only a value can, such as after `=`.
    is_value: bool


class BraceParser:
    """Splits tokens into statements. Positions are indexes into the tokens.

    A `{` of the kind `word` stands for an indent, and always opens a body.
    """

    def __init__(self, tokens: Sequence[Token], dialect: Dialect, file: str) -> None:
        """Prepare to parse the tokens of one file."""
        self.tokens = tokens
        self.statements: list[Statement] = []
        # The padding lets the parser look two tokens ahead.
        self._texts = [*(token.text for token in tokens), "", ""]
        self._closings = matching_brackets(self._texts[:-2])
        self._dialect = dialect
        self._is_c = dialect.language == "c"
        self._has_case_labels = dialect.language in ("c", "go")
        self._file = file

    def parse(self, blocks: Blocks = ()) -> list[Statement]:
        """Return all the statements. `blocks` stand around the whole file."""
        self._body(0, len(self.tokens), blocks)
        return self.statements

    def emit(self, start: int, end: int, blocks: Blocks, opens: Block | None = None) -> None:
        """Add the tokens between two positions as a statement, if there are any."""
        if end > start:
            self.statements.append(Statement(tuple(self.tokens[start:end]), blocks, opens))

    def emit_directives(self, end: int, blocks: Blocks) -> None:
        """Add the preprocessor directives that stand before a position. Only C has any."""

    def has_directive(self, start: int, end: int) -> bool:
        """Return whether a preprocessor directive stands between two positions."""
        return False

    def ends_again_in_next_branch(self, start: int, end: int) -> bool:
        """Return whether a statement has one ending in this `#if` branch and another in the next."""
        return False

    def _open(self, kind: BlockKind, start: int, end: int, blocks: Blocks, earlier: Block | None = None) -> Blocks:
        """Emit the head of a block, and return the blocks around its body."""
        head = tuple(self.tokens[start:end])
        # The name of a typedef, and the condition of a `do`, stand after the body.
        after = self._closings.get(end, end) + 1
        if self._texts[start] == "typedef":
            head += tuple(token for token in self.tokens[after : after + 1] if token.kind == "name")
        elif self._texts[start] == "do" and self._texts[after] == "while":
            head += tuple(self.tokens[after : self._closings.get(after + 1, after) + 1])
        block = Block(kind, head, earlier)
        self.emit(start, end, blocks, block)
        return enter(blocks, block, self._file)

    def _top_level(self, start: int, end: int) -> Iterator[int]:
        """Yield the positions in a range, skipping from each opening bracket to after its closing one."""
        while start < end:
            yield start
            start = self._closings.get(start, start) + 1

    def _body(self, position: int, end: int, blocks: Blocks) -> None:
        """Parse the statements of a body. A `case` label is a condition on the statements that follow it."""
        inner, falls_through = blocks, False
        while position < end:
            if colon := self._label_end(position, end):
                if self._texts[position] in ("case", "default"):
                    inner = self._open("condition", position, colon, blocks, inner[-1] if falls_through else None)
                    falls_through = self._is_c
                position = colon + 1
            else:
                position = self._statement(position, end, inner)
                falls_through = falls_through and self.statements[-1].tokens[0].text not in _LEAVING_CASE
        self.emit_directives(end, inner)

    def _label_end(self, start: int, end: int) -> int | None:
        """Return the position of the colon, if a label such as `case 1:` or `public:` starts here."""
        word, texts = self._texts[start], self._texts
        if not self._has_case_labels:
            return None
        if word in ("default", "public", "private", "protected"):
            return start + 1 if texts[start + 1] == ":" else None
        if word != "case":
            return None
        stop = next((index for index in self._top_level(start + 1, end) if texts[index] in (":", ";", "case")), start)
        return stop if texts[stop] == ":" else None

    def _statement(self, position: int, end: int, blocks: Blocks) -> int:
        """Parse one statement with all that it encloses, and return where the next starts."""
        if self._texts[position] in (";", "}"):
            return position + 1
        if self._texts[position] not in self._dialect.controls:
            return self._simple_statement(position, end, blocks)
        earlier = None
        while (body := self._control_head_end(position, end)) is not None:
            inner = self._open("condition", position, body, blocks, earlier)
            position, earlier = self._control_body(body, end, inner), inner[-1]
            if position >= end or self._texts[position] not in _NEXT_BRANCH & self._dialect.controls:
                return position
        return self._simple_statement(position, end, blocks)

    def _control_body(self, start: int, end: int, blocks: Blocks) -> int:
        """Parse the braces or the single statement under a condition or loop, and return where it ends."""
        if start >= end:
            return end
        if self._texts[start] != "{":
            return self._statement(start, end, blocks)
        closing = min(self._closings[start], end)
        self._body(start + 1, closing, blocks)
        return closing + 1

    def _control_head_end(self, start: int, end: int) -> int | None:
        """Return where the body of a condition or loop starts, or None if the keyword turns out to start none."""
        texts = self._texts
        if self._is_c:
            position = start + 1 + (texts[start : start + 2] == ["else", "if"])
            position += texts[position] == "constexpr"
            has_condition = texts[position] == "(" and texts[position - 1] not in ("else", "do")
            return min(self._closings.get(position, position) + 1 if has_condition else position, end)
        # Go's `for` has two semicolons in its head.
        semicolons_left = 2 if self._dialect.language == "go" else 0
        for index in self._top_level(start, end):
            # In `range []int{1, 2} {`, the first brace is not the body.
            if texts[index] == "{" and self._may_be_body(index) and texts[self._closings[index] + 1] not in ("{", "="):
                return index
            semicolons_left -= texts[index] == ";"
            if semicolons_left < 0 or (index > start + 1 and texts[index] == texts[start]):
                break
        return None

    def _may_be_body(self, brace: int) -> bool:
        """Return whether a brace can open statements. In Python a real brace is always a dict or a set."""
        return self._dialect.language != "python" or self.tokens[brace].kind == "word"

    def _simple_statement(self, start: int, end: int, blocks: Blocks, is_in_list: bool = False) -> int:
        """Parse a statement or list element that starts with no control keyword, and return where the next starts."""
        texts, position, outer = self._texts, start, blocks
        endings = (";", ",") if is_in_list else (";",)
        # Where the outermost bracket that is open closes.
        brackets_end = -1
        while position < end:
            if texts[position] == "{":
                closing = min(self._closings[position], end)
                if inner := self._braces(start, position, closing, blocks, position < brackets_end, is_in_list):
                    if closing >= brackets_end and texts[closing + 1] not in _AFTER_BRACE:
                        return closing + 1
                    # What follows, such as a call's further arguments, belongs to the same head.
                    blocks, start = inner if blocks is outer else blocks, closing + 1
                position = closing
            elif position > brackets_end:
                if texts[position] in endings and not self.ends_again_in_next_branch(start, position):
                    break
                brackets_end = self._closings.get(position, brackets_end)
            elif position == brackets_end and not is_in_list and self._is_bare_macro(start, position):
                self.emit(start, position + 1, blocks)
                return position + 1 + (texts[position + 1] == ",")
            position += 1
        self.emit(start, min(position, end), blocks)
        return position + 1

    def _is_bare_macro(self, start: int, closing: int) -> bool:
        """Return whether the tokens are a C macro's call that needs no semicolon, such as `ZONE(1, 2)`."""
        is_macro_call = self._is_c and self._closings.get(start + 1) == closing and self._texts[start].isupper()
        if not is_macro_call or closing + 1 >= len(self.tokens):
            return False
        return self.tokens[closing + 1].kind == "name" or self._texts[closing + 1] == ","

    def _braces(
        self, start: int, opening: int, closing: int, blocks: Blocks, is_in_brackets: bool, is_in_list: bool
    ) -> Blocks | None:
        """Parse a pair of braces as a block, and return the blocks around its body.

        A plain row of values such as `{1, 2}` is no block. It gives None, and stays in its statement.
        """
        texts = self._texts
        head = set(texts[max(start, opening - _MOST_HEAD_TOKENS) : opening])
        before = texts[opening - 1] if opening > start else ""
        inside = [texts[index] for index in self._top_level(opening + 1, closing)]
        is_value = is_in_brackets or is_in_list or not _BEFORE_VALUE.isdisjoint(head)
        brace = _Brace(head, before, inside, is_in_list, is_value)
        if self._may_be_body(opening) and (kind := self._body_kind(brace)):
            inner = self._open(kind, start, opening, blocks)
            self._body(opening + 1, closing, inner)
        elif _is_list(brace) or self.has_directive(opening, closing):
            inner = self._open("list", start, opening, blocks)
            self._elements(opening + 1, closing, inner)
        else:
            return None
        return inner

    def _body_kind(self, brace: _Brace) -> BlockKind | None:
        """Return whether a brace opens a function or a scope, or None if it holds values and not statements."""
        follows_c_signature = self._is_c and brace.before in _BEFORE_C_FUNCTION_BODY and not brace.is_value
        if follows_c_signature or self._dialect.function_keyword in brace.head:
            return "function"
        lists_members = "enum" in brace.head or (self._dialect.language == "rust" and "struct" in brace.head)
        if brace.head & _SCOPES and not (brace.is_value or lists_members):
            return "scope"
        if self._dialect.language == "python" or _holds_statements(brace):
            return "function" if "(" in brace.head else "scope"
        return None

    def _elements(self, position: int, end: int, blocks: Blocks) -> None:
        """Parse each element of a list as a statement."""
        while position < end:
            if self._texts[position] == ",":
                position += 1
            else:
                position = self._simple_statement(position, end, blocks, is_in_list=True)
        self.emit_directives(end, blocks)


def _holds_statements(brace: _Brace) -> bool:
    """Return whether braces with no telling head hold statements, as those of a lambda or a bare block do."""
    is_bare_block = not (brace.before or brace.is_in_list)
    return is_bare_block or ";" in brace.inside or (brace.before == ")" and "if" in brace.inside)


def _is_list(brace: _Brace) -> bool:
    """Return whether each element between some braces is a statement of its own: `{.a = 1}`, but not `{1, 2}`."""
    inside = brace.inside
    if "enum" in brace.head or "{" in inside:
        return True
    if brace.is_in_list and not brace.before:
        return False
    commas = inside.count(",")
    is_all_names = commas > _MOST_NAMES_IN_ROW and not any(text[0].isdigit() for text in inside)
    is_all_calls = inside.count("(") > max(commas - 1, 2)
    return is_all_names or is_all_calls or not _DESIGNATING.isdisjoint(inside)
