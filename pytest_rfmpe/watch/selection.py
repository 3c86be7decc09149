"""Selects the statements of a file that are watched for one topic."""

from collections.abc import Collection, Iterator, Sequence
from itertools import filterfalse

from pytest_rfmpe.core.text import wildcard
from pytest_rfmpe.syntax.tokens import Block, Statement, Token, spelled
from pytest_rfmpe.watch import definitions, logs
from pytest_rfmpe.watch.choices import choices
from pytest_rfmpe.watch.guards import Flags
from pytest_rfmpe.watch.links import CONSTANT, FILE, FUNCTION, HEADER, STEM, VARIABLE, Link, names_of
from pytest_rfmpe.watch.names import Scorer, names_in
from pytest_rfmpe.watch.relevance import Relevance
from pytest_rfmpe.watch.reporting import only_reports
from pytest_rfmpe.watch.settings import Settings
from pytest_rfmpe.watch.source import Source
from pytest_rfmpe.watch.values import Values
from pytest_rfmpe.watch.versions import pinned_versions
from pytest_rfmpe.watch.vocabulary import common
from pytest_rfmpe.watch.vocabulary.rules import Reach
from pytest_rfmpe.watch.wrappers import Wrappers, sets_power

# A row or a constructor with this many members is about more than one thing.
_LEAST_TRIMMED = 5
_LEAVING = ("return", "continue", "break", "goto")


class Selection:
    """The direct statements, which are about the topic themselves, and those that bear on them.

    `names` are further names from the manifest, and `read` the statements in which a reference reads a value.
    Without `by_words`, only those count. After `watched`, `outgoing` has the links to follow into other files.
    """

    def __init__(
        self,
        source: Source,
        scorer: Scorer,
        names: Sequence[str] = (),
        read: Collection[int] = (),
        *,
        by_words: bool = True,
    ) -> None:
        """Find the direct statements, and the records that they name."""
        self._source = source
        self._statements = source.statements
        self._scorer = scorer
        self._name_matchers = [wildcard(name) for name in names]
        self._relevance = Relevance(source, scorer, by_words=by_words)
        named = [
            index for index, statement in enumerate(self._statements if names else ()) if self._has_name(statement[0])
        ]
        telling, self._inside = self._telling_statements()
        telling.update(named)
        self.outgoing: set[Link] = set()
        self._kept_whole = {*named, *read}
        self.direct = {index for index in telling if not self._only_reports(index)}.union(read)
        # Whether all that a block holds is watched.
        self._is_whole = {
            statement.blocks[-1]: True
            for statement in map(self._statements.__getitem__, self.direct)
            if self._names_its_record(statement)
        }

    def _telling_statements(self) -> tuple[set[int], set[int] | None]:
        """Return the statements with the topic's names, and those inside its blocks unless all of these count."""
        if self._scorer.topic.reach == Reach.SETTINGS:
            return Settings(self._source, self._scorer).find()
        if self._scorer.topic.reach == Reach.VERSIONS:
            return pinned_versions(self._source, self._scorer), set()
        return self._relevance.statements(), None

    def _has_name(self, tokens: Sequence[Token]) -> bool:
        """Return whether some tokens have one of the names from the manifest."""
        if not self._name_matchers:
            return False
        names = names_in(spelled(logs.without_message(tokens, self._scorer)))
        return any(matches(name) for name in names for matches in self._name_matchers)

    def _only_reports(self, index: int) -> bool:
        """Return whether a statement is a log or a report with no other effect."""
        return only_reports(self._statements[index], self._scorer)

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
            if is_inside and not self._only_reports(index):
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
        for index in self._source.having(_LEAVING):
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
        for index in self._source.having("{") if struct_names else ():
            tokens, blocks, _ = self._statements[index]
            declaration = next((block.head for block in blocks if block.kind == "list"), tokens)
            texts = [token.text for token in tokens[-3:]]
            is_empty = texts[-2:] == ["{", "}"] or texts == ["{", "0", "}"]
            if not is_empty and not struct_names.isdisjoint(token.text for token in declaration):
                yield index

    def _follow_indirect_raises(self, exits: Collection[int], incoming: Collection[Link]) -> tuple[set[int], set[int]]:
        """Return the calls of wrappers, and the flags and heads that decide what those and the direct statements do."""
        source, scorer, topic = self._source, self._scorer, self._scorer.topic.name
        if not (scorer.edition.follows_indirect_raises and (source.is_code or source.language == "shell")):
            return set(), set()
        setters = [index for index in self.direct if sets_power(self._statements[index], scorer)]
        wrappers, flags = Wrappers(source, scorer), Flags(source, scorer)
        calls = set(filterfalse(self._only_reports, wrappers.calls(setters, names_of(incoming, topic, FUNCTION))))
        deciding = {
            *flags.around([*setters, *exits, *calls]),
            *flags.of_other_files(names_of(incoming, topic, VARIABLE)),
        }
        self.outgoing.update(Link(topic, FUNCTION, name) for name in wrappers.shared)
        self.outgoing.update(Link(topic, VARIABLE, name) for name in flags.shared)
        return calls, deciding | wrappers.heads

    def _chosen_files(self, incoming: Collection[Link]) -> dict[int, Statement]:
        """Return the statements by which a build chooses among watched files, by their indexes."""
        files, headers, stems = (names_of(incoming, self._scorer.topic.name, kind) for kind in (FILE, HEADER, STEM))
        chosen = choices(self._source, files | headers, stems)
        return {index: statement for index, statement in chosen if not self._only_reports(index)}

    def watched(self, incoming: Collection[Link] = ()) -> list[Statement]:
        """Return the watched statements, in order, with those that the `incoming` links of other files lead to."""
        topic, values = self._scorer.topic.name, Values(self._source, self._scorer)
        further = list(values.exported(names_of(incoming, topic, CONSTANT)))
        if self._inside is None:
            exits = list(self._exits()) if self._source.is_code else []
            calls, deciding = self._follow_indirect_raises(exits, incoming)
            passing_values = self.direct | calls
            selected = {*passing_values, *deciding, *exits, *self._struct_rows(), *self._members()}
            further += values.tested_around(passing_values)
        else:
            passing_values = self.direct
            selected = self.direct.union(self._inside, *(self._source.members[block] for block in self._is_whole))
        self.outgoing.update(Link(topic, CONSTANT, name) for name in self._imported_constants(passing_values))
        indexes = values.with_definitions(selected, further, passing_values)
        watched = self._chosen_files(incoming) | {index: self._trimmed(index) for index in indexes}
        return [watched[index] for index in sorted(watched)]

    def _trimmed(self, index: int) -> Statement:
        """Return a statement without the named members that have nothing to do with the topic, if it has many."""
        statement = self._statements[index]
        may_trim = self._scorer.edition.skips_reports and index in self.direct and index not in self._kept_whole
        if not may_trim or self._source.language != "c" or self._is_inside_topic(statement.blocks):
            return statement
        start, members = definitions.named_members(statement)
        kept = [member for member in members if any(self._scorer.may_count(token.text) for token in member)]
        return statement._replace(tokens=sum(kept, start)) if len(members) >= _LEAST_TRIMMED and kept else statement

    def _plain_constants(self, tokens: Sequence[Token]) -> set[str]:
        """Return the constants among some tokens whose names do not tell the topic."""
        following = [*(token.text for token in tokens[1:]), ""]
        return {
            token.text.removeprefix("CONFIG_")
            for token, after in zip(tokens, following, strict=False)
            if token.kind == "name" and token.text.isupper() and len(token.text) > 1 and after not in ("(", "=")
            if not self._scorer.score_name(token.text).grade
        }

    def _deciding_test(self, statement: Statement) -> Sequence[Token]:
        """Return the test just around a statement if a constant alone may decide it, as in `#if A` and `if (A)`."""
        tokens, blocks, _ = statement
        if self._inside is not None or not blocks or blocks[-1].kind != "condition":
            return ()
        test = definitions.tested_by(blocks[-1])
        if tokens[0].text == "#":
            return test
        has_variable = any(token.text.islower() and token.text not in ("if", "else", "not") for token in test)
        is_constant_test = test[0].text == "#" or not has_variable
        is_followed = self._scorer.edition.follows_indirect_raises and sets_power(statement, self._scorer)
        return test if is_constant_test and is_followed else ()

    def _imported_constants(self, indexes: Collection[int]) -> set[str]:
        """Return the constants from other files that some statements depend on.

        That is the only constant that one passes on, as in `set_tx_power(LEVEL)`, and the only one in a macro's `#if`.
        """
        constants: set[str] = set()
        for index in indexes if self._source.is_code else ():
            tokens, _, opens = statement = self._statements[index]
            parts = [tokens, self._deciding_test(statement)]
            for part in () if opens else parts:
                names = self._plain_constants(part) - {definitions.subject(statement, self._source.language)}
                if len(names) == 1:
                    constants |= names
        return constants and constants - self._source.global_names - self._scorer.edition.words(
            common.UNIVERSAL_CONSTANTS
        )
