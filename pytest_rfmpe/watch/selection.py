"""Selects the statements of a file that are watched for one topic."""

from collections.abc import Collection, Iterator, Sequence

from pytest_rfmpe.core.text import wildcard
from pytest_rfmpe.syntax.tokens import Block, Statement, Token, spelled
from pytest_rfmpe.watch import definitions, logs
from pytest_rfmpe.watch.names import Scorer, names_in
from pytest_rfmpe.watch.relevance import Relevance
from pytest_rfmpe.watch.source import Source
from pytest_rfmpe.watch.targets import ScanOptions  # TEMP alias
from pytest_rfmpe.watch.values import Values
from pytest_rfmpe.watch.vocabulary import common

_LEAVING = ("return", "continue", "break", "goto")


class Selection:
    """The direct statements, which are about the topic themselves, and those that bear on them.

    `names` are further names from the manifest, and `read` the statements in which a reference reads a value.
    """

    def __init__(self, source: Source, scorer: Scorer, names: Sequence[str] = (), read: Collection[int] = ()) -> None:
        self._source = source
        self._statements = source.statements
        self._scorer = scorer
        self._name_matchers = [wildcard(name) for name in names]
        self._relevance = Relevance(source, scorer)
        named = (
            index for index, statement in enumerate(self._statements if names else ()) if self._has_name(statement[0])
        )
        telling = self._relevance.statements().union(named)
        self.direct = {index for index in telling if not self._only_tells(index)}.union(read)
        # Whether all that a block holds is watched.
        self._is_whole = {
            statement.blocks[-1]: True
            for statement in map(self._statements.__getitem__, self.direct)
            if self._names_its_record(statement)
        }

    def _has_name(self, tokens: Sequence[Token]) -> bool:
        """Return whether some tokens have one of the names from the manifest."""
        if not self._name_matchers:
            return False
        names = names_in(spelled(logs.without_message(tokens, self._scorer)))
        return any(matches(name) for name in names for matches in self._name_matchers)

    def _only_tells(self, index: int) -> bool:
        """Return whether a statement is a log with no other effect."""
        return logs.only_tells(self._statements[index].tokens, self._scorer)

    def _names_its_record(self, statement: Statement) -> bool:
        """Return whether a neighbour holds a statement's value, as in `{REG_PA, 7}` and `{name: txp, value: 7}`."""
        tokens, blocks, opens = statement
        if opens or not blocks or blocks[-1].kind not in ("list", "key"):
            return False
        if len(tokens) == 1:
            return self._source.is_code and not definitions.is_in_enum(statement) and tokens[0].text.isupper()
        key = tokens[1 if tokens[0].text in (".", "<") else 0].text.strip("\"'").lower()
        is_whole_document = len(blocks) == 1 and self._source.language in definitions.DATA
        return key in self._scorer.edition.words(common.NAMING_KEYS) and not is_whole_document

    def _is_inside_topic(self, blocks: Sequence[Block]) -> bool:
        """Return whether any of the blocks is about the topic, and with it all that it holds."""
        for depth, block in enumerate(blocks):
            if block not in self._is_whole:
                is_named = self._has_name(definitions.naming_part(block))
                self._is_whole[block] = is_named or self._relevance.of_block(block, blocks[:depth])
            if self._is_whole[block]:
                return True
        return False

    def _members(self) -> Iterator[int]:
        """Yield the statements inside the functions, tables and branches that are about the topic."""
        blocks, is_inside = None, False
        for index, statement in enumerate(self._statements):
            if statement.blocks is not blocks:
                blocks, is_inside = statement.blocks, self._is_inside_topic(statement.blocks)
            if is_inside and not self._only_tells(index):
                yield index

    def _reports_failure(self, statement: Statement) -> bool:
        """Return whether an exit under an `if` likely reports an error: it returns a value, or follows a failure."""
        edition = self._scorer.edition
        tested = (word for token in statement.blocks[-1].head for word in edition.words_of(token.text))
        return len(statement.tokens) > 1 or not edition.words(common.FAILURES).isdisjoint(tested)

    def _exits(self) -> Iterator[int]:
        """Yield the exits that can skip a direct statement, as `if (fast) return;` does.

        One that likely reports an error counts only just before a direct statement.
        """
        last_direct = {block: index for index in sorted(self.direct) for block in self._statements[index].blocks}
        for index in {index for word in _LEAVING for index in self._source.occurrences.get(word, ())}:
            tokens, blocks, _ = statement = self._statements[index]
            if tokens[0].text not in _LEAVING or not blocks:
                continue
            is_guarded = len(blocks) > 1 and blocks[-1].kind == "condition" and blocks[-1].head[0].text in ("if", "#")
            can_skip = last_direct.get(blocks[-2 if is_guarded else -1], 0) > index
            if can_skip and (not is_guarded or index + 1 in self.direct or not self._reports_failure(statement)):
                yield index

    def _struct_names(self) -> set[str]:
        """Return the names of the structs that have a member about the topic."""
        names: set[str] = set()
        for tokens, blocks, _ in self._statements:
            head = [token.text for token in blocks[-1].head] if blocks and blocks[-1].kind == "scope" else []
            if "struct" in head and self._relevance.of_tokens(tokens, blocks):
                names.update(filter(str.isidentifier, head))
        return names - {"struct", "typedef", "type"}

    def _struct_rows(self) -> Iterator[int]:
        """Yield the rows that give a member about the topic its value by position: `struct region us = {902, 30}`."""
        may_have_structs = self._source.language in ("c", "go") and "struct" in self._source.occurrences
        struct_names = self._struct_names() if may_have_structs else set()
        for index in set(self._source.occurrences.get("{", ())) if struct_names else ():
            tokens, blocks, _ = self._statements[index]
            declaration = next((block.head for block in blocks if block.kind == "list"), tokens)
            texts = [token.text for token in tokens[-3:]]
            is_empty = texts[-2:] == ["{", "}"] or texts == ["{", "0", "}"]
            if not is_empty and not struct_names.isdisjoint(token.text for token in declaration):
                yield index

    def watched(self, exported_constants: Collection[str] = ()) -> list[Statement]:
        """Return the watched statements, in order. `exported_constants` are those that other files' statements use."""
        exits = self._exits() if self._source.is_code else ()
        selected = {*self.direct, *exits, *self._struct_rows(), *self._members()}
        values = Values(self._source, self._scorer)
        further = [*values.tested_around(self.direct), *values.exported(exported_constants)]
        return [self._statements[index] for index in sorted(values.with_definitions(selected, further))]

    def _plain_constants(self, tokens: Sequence[Token]) -> set[str]:
        """Return the constants among some tokens whose names do not tell the topic."""
        following = [*(token.text for token in tokens[1:]), ""]
        return {
            token.text.removeprefix("CONFIG_")
            for token, after in zip(tokens, following, strict=False)
            if token.kind == "name" and token.text.isupper() and len(token.text) > 1 and after not in ("(", "=")
            if not self._scorer.score_name(token.text).grade
        }

    def imported_constants(self) -> set[str]:
        """Return the constants from other files that direct statements depend on.

        That is the only constant that one passes on, as in `set_tx_power(LEVEL)`, and the only one in a macro's `#if`.
        """
        constants: set[str] = set()
        for index in self.direct if self._source.is_code else ():
            tokens, blocks, opens = statement = self._statements[index]
            is_conditional_macro = tokens[0].text == "#" and bool(blocks) and blocks[-1].kind == "condition"
            parts = [tokens, definitions.tested_by(blocks[-1])] if is_conditional_macro else [tokens]
            for part in () if opens else parts:
                names = self._plain_constants(part) - {definitions.subject(statement, self._source.language)}
                if len(names) == 1:
                    constants |= names
        return constants and constants - self._source.global_names


def Wanted(outright: bool) -> ScanOptions:  # TEMP alias
    return ScanOptions(named_explicitly=outright)
