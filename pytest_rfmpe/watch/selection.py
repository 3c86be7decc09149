"""Which of a file's statements are watched."""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from pytest_rfmpe.syntax.tokens import Block, Statement, Token, spelled
from pytest_rfmpe.watch import definitions, logs, vocabulary
from pytest_rfmpe.watch.definitions import CODE
from pytest_rfmpe.watch.names import names_in, words_of
from pytest_rfmpe.watch.topic import Topic
from pytest_rfmpe.watch.values import Values

_NAMING_KEYS = frozenset(vocabulary.NAMING_KEYS.split())
_LEAVING = frozenset({"return", "continue", "break", "goto"})
_FAILURES = frozenset(vocabulary.FAILURES.split())


class Wanted(NamedTuple):
    """What the manifest adds for one file."""

    names: tuple[Callable[[str], bool], ...] = ()
    whole: bool = False
    outright: bool = False


class Selection:
    def __init__(
        self,
        statements: Sequence[Statement],
        language: str | None,
        path: str,
        wanted: Wanted,
        is_read: Callable[[Sequence[Token]], bool] | None = None,
    ) -> None:
        self._statements = statements
        self._language = language
        self._wanted = wanted
        self._topic = Topic(statements, language, path)
        self._whole: dict[Block, bool] = {}
        # The places of the statements that are about power themselves.
        self._own = [
            place
            for place, found in enumerate(statements)
            if self._is_own(found) or (is_read and is_read(found.tokens))
        ]
        for statement in (statements[place] for place in self._own):
            if self._names_its_record(statement):
                self._whole[statement.blocks[-1]] = True

    @cached_property
    def values(self) -> Values:
        return Values(self._statements, self._language)

    def _is_named(self, tokens: Sequence[Token]) -> bool:
        if not self._wanted.names:
            return False
        text = spelled(logs.without_text(tokens) if tokens and logs.is_log(tokens) else tokens)
        return any(fits(name) for name in names_in(text) for fits in self._wanted.names)

    def _is_idle(self, statement: Statement) -> bool:
        return logs.is_log(statement.tokens) and not logs.has_effect(statement.tokens)

    def _is_own(self, statement: Statement) -> bool:
        has_name = self._topic.of_statement(statement) or self._is_named(statement.tokens)
        return has_name and not self._is_idle(statement)

    def _is_inside(self, blocks: Sequence[Block]) -> bool:
        """Whether any of the blocks is about transmit power, and with it all that it holds."""
        for depth, block in enumerate(blocks):
            if block not in self._whole:
                is_named = self._is_named(definitions.naming(block))
                self._whole[block] = is_named or self._topic.of_block(block, blocks[:depth])
            if self._whole[block]:
                return True
        return False

    def _names_its_record(self, statement: Statement) -> bool:
        """In `{REG_PA, 7}` and `{name: tx_power, value: 7}`, the value is in another statement than the name."""
        tokens, blocks, opens = statement
        if opens or not blocks or blocks[-1].kind not in ("list", "key"):
            return False
        if len(tokens) == 1:
            is_listed = self._language in CODE and "enum" not in [token.text for token in blocks[-1].head]
            return is_listed and tokens[0].text.isupper()
        key = tokens[tokens[0].text in (".", "<")].text.strip("\"'").lower()
        return key in _NAMING_KEYS and (len(blocks) > 1 or self._language not in definitions.DATA)

    def _exits(self) -> Iterator[int]:
        """`if (fast) return;` is a condition on what follows it.

        One that tests for a failure, or returns a value, most often reports an error. It counts only just before.
        """
        own = set(self._own)
        last = {block: place for place in self._own for block in self._statements[place].blocks}
        for place, (tokens, blocks, _) in enumerate(self._statements if self._language in CODE else ()):
            if tokens[0].text not in _LEAVING or not blocks:
                continue
            is_guarded = len(blocks) > 1 and blocks[-1].kind == "condition" and blocks[-1].head[0].text in ("if", "#")
            if last.get(blocks[-1 - is_guarded], 0) > place:
                words = (word for token in blocks[-1].head * is_guarded for word in words_of(token.text))
                is_plain = len(tokens) == 1 and _FAILURES.isdisjoint(words)
                yield from [place] if is_plain or not is_guarded or place + 1 in own else []

    def _rows(self) -> Iterator[int]:
        """`struct region us = {902, 30}` gives a member about power its value by position."""
        statements = self._statements
        types: set[str] = set()
        for tokens, blocks, _ in statements if self._language in ("c", "go") else ():
            head = [token.text for token in blocks[-1].head] if blocks and blocks[-1].kind == "scope" else []
            if "struct" in head and self._topic.of_tokens(tokens, blocks):
                types.update(name for name in head if name.isidentifier() and name not in ("struct", "typedef", "type"))
        for place, (tokens, blocks, _) in enumerate(statements if types else ()):
            table = next((block.head for block in blocks if block.kind == "list"), tokens)
            texts = [token.text for token in tokens]
            is_row = "{" in texts and texts[-2:] != ["{", "}"] and texts[-3:] != ["{", "0", "}"]
            if is_row and not types.isdisjoint(token.text for token in table):
                yield place

    def choose(self, constants: Collection[str] = ()) -> list[Statement]:
        """`constants` are names that the watched statements of other files use."""
        if self._wanted.whole:
            return list(self._statements)
        chosen = {*self._own, *self._exits(), *self._rows()}
        blocks, inside = None, False
        for place, statement in enumerate(self._statements):
            if statement.blocks is not blocks:
                blocks, inside = statement.blocks, self._is_inside(statement.blocks)
            if inside and not self._is_idle(statement):
                chosen.add(place)
        if chosen or constants:
            chosen = self.values.behind(chosen, self._own, constants)
        return [self._statements[place] for place in sorted(chosen)]

    def borrowed(self) -> set[str]:
        """Constants that set a power here, or decide whether one is set, and that this file does not define."""
        found = {name for place in self._own for name in definitions.constants(self._statements[place], self._language)}
        return found and found - self.values.outside_functions
