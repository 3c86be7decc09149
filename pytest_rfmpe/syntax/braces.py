"""Statements and blocks from the tokens of a language with braces: C, C++, Rust, Go, and Python once it has them.

This is no grammar. It must find blocks in code full of macros and in parts of files, so it refuses only deep nesting,
and each token but `;`, `,` and the braces themselves ends up in a statement.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pytest_rfmpe.syntax.brackets import partners
from pytest_rfmpe.syntax.tokens import Block, BlockKind, Statement, Token, nested

Blocks = tuple[Block, ...]

_FURTHER = frozenset({"else", "elif", "catch", "except", "finally"})
_SCOPES = frozenset({"namespace", "class", "struct", "union", "extern", "impl", "mod", "trait", "interface"})
_LEAVING = frozenset({"break", "return", "continue", "goto", "throw"})
_BEFORE_BODY = frozenset({")", "}", "const", "override", "noexcept", "final"})
_CARRYING_ON = frozenset({".", "?", "else", "as"})
_DESIGNATING = frozenset({"=", ":", "=>"})
# More names than this, with no number among them, are a list of handlers or keys and not one value.
_MOST_NAMES_IN_ROW = 8


class Dialect(NamedTuple):
    controls: frozenset[str]
    # The word that starts a function. Without one, the language is C, where a condition stands in brackets.
    function: str | None


class Parser:
    """A `{` of the kind `word` stands for an indent, and is always a body."""

    def __init__(self, tokens: Sequence[Token], dialect: Dialect, file: str) -> None:
        self.tokens = tokens
        self.found: list[Statement] = []
        self._texts = [*(token.text for token in tokens), "", ""]
        self._partners = partners(self._texts[:-2])
        self._dialect = dialect
        self._file = file

    def parse(self, blocks: Blocks = ()) -> list[Statement]:
        self._body(0, len(self.tokens), blocks)
        return self.found

    def emit(self, start: int, end: int, blocks: Blocks, opens: Block | None = None) -> None:
        if end > start:
            self.found.append(Statement(tuple(self.tokens[start:end]), blocks, opens))

    def reach(self, place: int, blocks: Blocks) -> None:
        """Called as a block ends, for a subclass that has kept lines aside."""

    def is_interrupted(self, start: int, end: int) -> bool:
        return False

    def carries_on(self, start: int, end: int) -> bool:
        return False

    def _open(self, kind: BlockKind, start: int, end: int, blocks: Blocks, earlier: Block | None = None) -> Blocks:
        head = tuple(self.tokens[start:end])
        # What a typedef is called, and the condition of a `do`, stand after the body.
        after = self._partners.get(end, end) + 1
        if self._texts[start] == "typedef":
            head += tuple(token for token in self.tokens[after : after + 1] if token.kind == "name")
        elif self._texts[start] == "do" and self._texts[after] == "while":
            head += tuple(self.tokens[after : self._partners.get(after + 1, after) + 1])
        block = Block(kind, head, earlier)
        self.emit(start, end, blocks, block)
        return nested(blocks, block, self._file)

    def _top_level(self, start: int, end: int) -> Iterable[int]:
        while start < end:
            yield start
            start = self._partners.get(start, start) + 1

    def _body(self, place: int, end: int, blocks: Blocks) -> None:
        texts, inner, falls_through = self._texts, blocks, False
        while place < end:
            if colon := self._label_end(place, end):
                if texts[place] in ("case", "default"):
                    inner = self._open("condition", place, colon, blocks, inner[-1] if falls_through else None)
                    falls_through = not self._dialect.function
                place = colon + 1
            else:
                place = self._statement(place, end, inner)
                falls_through = falls_through and self.found[-1].tokens[0].text not in _LEAVING
        self.reach(end, inner)

    def _label_end(self, place: int, end: int) -> int | None:
        word = self._texts[place]
        if word in ("default", "public", "private", "protected") and self._dialect.function in (None, "func"):
            return place + 1 if self._texts[place + 1] == ":" else None
        if word != "case" or self._dialect.function not in (None, "func"):
            return None
        stop = next(
            (at for at in self._top_level(place, end) if self._texts[at] in (":", ";", "case") and at > place), 0
        )
        return stop if stop and self._texts[stop] == ":" else None

    def _statement(self, place: int, end: int, blocks: Blocks) -> int:
        """Read one statement with all that it encloses, and return where the next starts."""
        if self._texts[place] in (";", "}"):
            return place + 1
        if self._texts[place] not in self._dialect.controls:
            return self._simple(place, end, blocks)
        earlier = None
        while True:
            if (body := self._head_end(place, end)) is None:
                return self._simple(place, end, blocks)
            inner = self._open("condition", place, body, blocks, earlier)
            if body < end and self._texts[body] == "{":
                place = min(self._partners[body], end) + 1
                self._body(body + 1, place - 1, inner)
            else:
                place = self._statement(body, end, inner) if body < end else end
            if place >= end or self._texts[place] not in _FURTHER & self._dialect.controls:
                return place
            earlier = inner[-1]

    def _head_end(self, place: int, end: int) -> int | None:
        texts = self._texts
        if not self._dialect.function:
            place += 1 + (texts[place : place + 2] == ["else", "if"])
            place += texts[place] == "constexpr"
            has_condition = texts[place] == "(" and texts[place - 1] not in ("else", "do")
            return min(self._partners.get(place, place) + 1 if has_condition else place, end)
        semicolons = 0
        for at in self._top_level(place, end):
            # In `range []int{1, 2} {`, the first brace is not the body.
            if texts[at] == "{" and self._may_be_body(at) and texts[self._partners[at] + 1] not in ("{", "="):
                return at
            semicolons += texts[at] == ";"
            if semicolons > 2 * (self._dialect.function == "func") or (at > place + 1 and texts[at] == texts[place]):
                break
        return None

    def _may_be_body(self, brace: int) -> bool:
        return self._dialect.function != "def" or self.tokens[brace].kind == "word"

    def _simple(self, start: int, end: int, blocks: Blocks, in_list: bool = False) -> int:
        texts, pairs, place = self._texts, self._partners, start
        # Where the outermost open bracket closes.
        enclosed, outer = -1, blocks
        while place < end:
            text = texts[place]
            if text == "{":
                close = min(pairs[place], end)
                kind = self._kind(start, place, close, place < enclosed, in_list)
                if kind is None:
                    place = close + 1
                    continue
                inner = self._open(kind, start, place, blocks)
                (self._items if kind == "list" else self._body)(place + 1, close, inner)
                if close >= enclosed and texts[close + 1] not in _CARRYING_ON:
                    return close + 1
                # What follows, such as a call's further arguments, belongs to the same head.
                blocks = inner if blocks is outer else blocks
                start = place = close + 1
                continue
            if place > enclosed:
                if (text == ";" or (in_list and text == ",")) and not self.carries_on(start, place):
                    break
                enclosed = pairs.get(place, enclosed)
            elif place == enclosed and not in_list and self._is_bare_macro(start, place):
                self.emit(start, place + 1, blocks)
                return place + 1 + (texts[place + 1] == ",")
            place += 1
        self.emit(start, min(place, end), blocks)
        return place + 1

    def _is_bare_macro(self, start: int, close: int) -> bool:
        """A call such as `ZONE(1, 2)` that needs no semicolon."""
        if self._dialect.function or self._partners.get(start + 1) != close or not self._texts[start].isupper():
            return False
        return close + 1 < len(self.tokens) and (self.tokens[close + 1].kind == "name" or self._texts[close + 1] == ",")

    def _kind(self, start: int, brace: int, close: int, enclosed: bool, in_list: bool) -> BlockKind | None:
        """What a brace opens, or None for a plain row of values, which stays in its statement."""
        texts, function = self._texts, self._dialect.function
        head = set(texts[max(start, brace - 200) : brace])
        before = texts[brace - 1] if brace > start else ""
        inside = [texts[at] for at in self._top_level(brace + 1, close)]
        is_value = enclosed or in_list or bool(head & {"=", ":=", "return"})
        if self._may_be_body(brace):
            if function in head or (not function and before in _BEFORE_BODY and not is_value):
                return "function"
            if head & _SCOPES and not is_value and "enum" not in head and (function != "fn" or "struct" not in head):
                return "scope"
            if ";" in inside or function == "def" or not (before or in_list) or (before == ")" and "if" in inside):
                return "function" if "(" in head else "scope"
        if "enum" in head or self.is_interrupted(brace, close) or "{" in inside:
            return "list"
        if in_list and not before:
            return None
        items = inside.count(",")
        is_roll = items > _MOST_NAMES_IN_ROW and not any(text[0].isdigit() for text in inside)
        return (
            "list" if is_roll or inside.count("(") > max(items - 1, 2) or not _DESIGNATING.isdisjoint(inside) else None
        )

    def _items(self, place: int, end: int, blocks: Blocks) -> None:
        while place < end:
            place = place + 1 if self._texts[place] == "," else self._simple(place, end, blocks, in_list=True)
        self.reach(end, blocks)
