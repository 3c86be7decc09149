"""A parsed file, with the indexes that every topic needs of it. A statement is known by its index in the file."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise

from pytest_rfmpe.syntax.tokens import Block, Statement, Token, spelled, split_words
from pytest_rfmpe.watch import definitions
from pytest_rfmpe.watch.definitions import CODE
from pytest_rfmpe.watch.names import A_RADIO, NAME, Edition, Scorer

TRUTHS = frozenset({"true", "false", "True", "False"})

# A name, and the function to which it is local.
ScopedName = tuple[str, Block | None]


def is_constant_token(token: Token) -> bool:
    """Return whether a token is a number, or a name in capitals."""
    return token.kind == "number" or (token.kind == "name" and token.text.isupper())


class Source:
    """The statements of one file. `path` is its name from the manifest's folder."""

    def __init__(self, statements: Sequence[Statement], language: str | None, path: str, edition: Edition) -> None:
        """Keep the statements. Each index is built on first use."""
        self.statements = statements
        self.language = language
        self.path = path
        self.edition = edition
        self.is_code = language in CODE

    @cached_property
    def occurrences(self) -> dict[str, list[int]]:
        """Return, for the text of each token, the statements that have it."""
        occurrences: dict[str, list[int]] = defaultdict(list)
        for index, statement in enumerate(self.statements):
            for token in statement.tokens:
                occurrences[token.text].append(index)
        return dict(occurrences)

    @cached_property
    def has_radio(self) -> bool:
        """Return whether any name in the file is a radio's."""
        texts = set(self.occurrences)
        if not self.is_code:
            texts = {spelled(word) for statement in self.statements for word in split_words(statement.tokens)}
        likely = (text for text in texts if A_RADIO in self.edition.topics_in(text))
        return any(self.edition.surroundings(name).radio for text in likely for name in NAME.findall(text))

    @cached_property
    def _tokens_by_topic(self) -> dict[str, list[str]]:
        """Return, for each topic, the texts of the tokens that may speak of it."""
        by_topic: dict[str, list[str]] = defaultdict(list)
        for text in self.occurrences:
            for topic in self.edition.topics_in(text):
                by_topic[topic].append(text)
        return by_topic

    def candidates(self, scorer: Scorer) -> set[int]:
        """Return the statements with a token that can make them count for a topic."""
        return self.having(filter(scorer.may_count, self._tokens_by_topic[scorer.topic.name]))

    def having(self, texts: Iterable[str]) -> set[int]:
        """Return the statements that have any of some tokens."""
        return {index for text in texts for index in self.occurrences.get(text, ())}

    @cached_property
    def members(self) -> dict[Block, list[int]]:
        """Return, for each block, the statements inside it at any depth."""
        members: dict[Block, list[int]] = defaultdict(list)
        for index, statement in enumerate(self.statements):
            for block in statement.blocks:
                members[block].append(index)
        return members

    def function_of(self, statement: Statement) -> Block | None:
        """Return the function to which a statement's variables are local. Outside code, all of them are global."""
        return definitions.function_of(statement) if self.is_code else None

    @cached_property
    def definitions(self) -> dict[ScopedName, list[int]]:
        """Return, for each name, the statements that give it a value."""
        by_name: dict[ScopedName, list[int]] = defaultdict(list)
        for index, statement in enumerate(self.statements):
            is_global = statement.tokens[0].text in ("#", "self", "this")
            for name in definitions.defined_names(statement, self.language):
                by_name[name, None if is_global else self.function_of(statement)].append(index)
        return dict(by_name)

    @cached_property
    def global_names(self) -> set[str]:
        """Return the names that are given a value outside any function."""
        return {name for name, function in self.definitions if function is None}

    @cached_property
    def names_assigned_in_functions(self) -> set[str]:
        """Return the names that some function gives a value. A global among them is state, and no setting."""
        return {name for name, function in self.definitions if function}

    @cached_property
    def constant_functions(self) -> dict[str, list[int]]:
        """Return, for each function that starts by returning a constant, that `return`."""
        returns: dict[str, list[int]] = defaultdict(list)
        for index, (head, first) in enumerate(pairwise(self.statements), 1):
            if head.opens and head.opens.kind == "function" and first.tokens[0].text == "return":
                name = definitions.naming_part(head.opens)
                if name and head.opens in first.blocks and any(map(is_constant_token, first.tokens)):
                    returns[name[-1].text].append(index)
        return dict(returns)
