"""Finds the flags that decide whether a power is set, as `fast` does in `if (fast) set_tx_power(22)`."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from pytest_rfmpe.syntax.tokens import Block, Statement, Token
from pytest_rfmpe.watch import definitions
from pytest_rfmpe.watch.names import Scorer
from pytest_rfmpe.watch.source import TRUTHS, Source, is_constant_token
from pytest_rfmpe.watch.vocabulary import common

# Branches further out than this pick what the program is doing, and not its power.
_MOST_BRANCHES = 2
# A test with more flags than this is logic.
_MOST_FLAGS = 3
_BRANCHING = frozenset({"if", "else", "elif", "switch"})
_KEYWORDS = frozenset({*_BRANCHING, *TRUTHS, "not", "and", "or", "is", "in", "let", "self", "this", "return"})
# What follows a name that is called, or whose member is taken.
_AFTER_NO_VALUE = frozenset({"(", ".", "->", "::", "["})
_ASSIGNING = frozenset({"=", ":=", ":", "{"})


class Variable(NamedTuple):
    """A name whose value is used, and whether it is another object's member."""

    name: str
    is_member: bool


def variables_in(tokens: Sequence[Token]) -> set[Variable]:
    """Return the variables and members whose values some tokens use: `a.b && f(c)` gives b and c."""
    texts = ["", *(token.text for token in tokens), ""]
    return {
        Variable(token.text, before in definitions.MEMBER_MARKS)
        for before, token, after in zip(texts, tokens, texts[2:], strict=False)
        if token.kind == "name"
        and after not in _AFTER_NO_VALUE
        and not token.text.isupper()
        and token.text not in _KEYWORDS
    }


def _tests(statement: Statement) -> Iterator[Sequence[Token]]:
    """Yield the tests of the nearest `if`s around a statement, and that of a choice in it such as `fast ? 22 : 10`."""
    branches = [block for block in statement.blocks if block.kind == "condition" and block.head[0].text in _BRANCHING]
    yield from map(definitions.tested_by, branches[-_MOST_BRANCHES:])
    texts = [token.text for token in statement.tokens]
    if "?" in texts:
        yield [token for token in statement.tokens[: texts.index("?")] if token.text != ")"][-1:]
    elif "if" in texts[1:] and "else" in texts[1:]:
        yield statement.tokens[texts.index("if", 1) : texts.index("else", 1)]


def flags_of(statement: Statement, scorer: Scorer) -> set[Variable]:
    """Return the variables that decide whether or how a statement runs, but for those that hold an outcome."""
    failures, flags = scorer.edition.words(common.FAILURES), set[Variable]()
    for test in _tests(statement):
        variables = variables_in(test)
        # A member that is compared with a label, as in `message.type == SET_POWER`, says what has come in.
        has_label = any(token.kind == "name" and re.search(r"[A-Z]{2}|_[A-Z]", token.text) for token in test)
        picks_by_label = test and (
            test[0].text == "switch" or (has_label and any(token.text in ("==", "!=") for token in test))
        )
        if len(variables) <= _MOST_FLAGS:
            flags.update(flag for flag in variables if not (flag.is_member and picks_by_label))
    return {flag for flag in flags if failures.isdisjoint(scorer.edition.words_of(flag.name))}


class Flags:
    """Finds the statements of one file that set flags. `shared` gathers the flags that other files may set too."""

    def __init__(self, source: Source, scorer: Scorer) -> None:
        """Start with no shared flag."""
        self._source = source
        self._scorer = scorer
        self.shared: set[str] = set()

    def _gives_constant(self, statement: Statement, name: str) -> bool:
        """Return whether a statement gives a variable a plain constant, as `fast = true` and `{fast: 1}` do."""
        texts = [token.text for token in statement.tokens]
        start = max((index for index, text in enumerate(texts) if text in _ASSIGNING), default=0)
        value = [token for token in statement.tokens[start + 1 :] if token.kind != "mark"]
        is_target = name in texts[start - 1 : start] or definitions.subject(statement, self._source.language) == name
        return is_target and 0 < len(value) <= 2 and (is_constant_token(value[-1]) or value[-1].text in TRUTHS)

    def _assignments(self, name: str) -> Iterator[tuple[int, Block | None]]:
        """Yield the statements that give a variable a constant, each with its function."""
        for index in self._source.having([name]):
            if self._gives_constant(statement := self._source.statements[index], name):
                yield index, definitions.function_of(statement)

    def _is_local(self, name: str, function: Block) -> bool:
        """Return whether a name is a function's parameter, or is declared in it."""
        source = self._source
        starts = [source.statements[index].tokens[0].text for index in source.definitions.get((name, function), ())]
        needs_no_declaration = source.language in ("python", "go") and name not in source.global_names
        is_declared = any(needs_no_declaration or start != name for start in starts)
        return is_declared or name in definitions.parameters(function)

    def _is_distinctive(self, name: str) -> bool:
        """Return whether a name is unlikely to be another variable's as well. One word, such as `enabled`, is not."""
        return len(self._scorer.edition.words_of(name)) > 1

    def around(self, guarded: Iterable[int]) -> Iterator[int]:
        """Yield the statements that set the flags around some statements."""
        statements = [self._source.statements[index] for index in guarded]
        flags = {(flag, definitions.function_of(line)) for line in statements for flag in flags_of(line, self._scorer)}
        for (name, is_member), function in flags:
            is_local = not is_member and function is not None and self._is_local(name, function)
            yield from (index for index, scope in self._assignments(name) if scope is function or not is_local)
            is_findable = not self._scorer.score_name(name).grade and (self._is_distinctive(name) or not is_member)
            if is_findable and not is_local:
                self.shared.add(name)

    def of_other_files(self, names: Collection[str]) -> Iterator[int]:
        """Yield the statements that set other files' flags. A flag of one word is followed only to a global."""
        for name in names:
            yield from (index for index, scope in self._assignments(name) if not scope or self._is_distinctive(name))
