"""Follows the values that watched statements use back to their definitions, within one file."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import pairwise

from pytest_rfmpe.syntax.tokens import Statement, Token
from pytest_rfmpe.watch import definitions
from pytest_rfmpe.watch.names import Scorer
from pytest_rfmpe.watch.source import ScopedName, Source
from pytest_rfmpe.watch.vocabulary.rules import Reach

# Beyond these, a variable is a buffer, a counter or a status, and following it would take in its whole function.
_MOST_VARIABLES = 2
_MOST_ASSIGNMENTS = 4
_CONSTANT_WORDS = frozenset({"#", "const", "constexpr"})


def _value_tokens(statement: Statement) -> Sequence[Token]:
    """Return the tokens of a statement that may be values. Of a function's or class's head, only defaults are."""
    if statement.opens and statement.opens.kind in ("function", "scope"):
        return [token for before, token in pairwise(statement.tokens) if before.text == "="]
    return statement.tokens


def _called_without_arguments(tokens: Sequence[Token]) -> Iterator[str]:
    """Yield each `name` of a `name()`."""
    triples = zip(tokens, tokens[1:], tokens[2:], strict=False)
    return (name.text for name, opening, closing in triples if (opening.text, closing.text) == ("(", ")"))


class Values:
    """Finds definitions for one topic. Every constant is followed, and a variable where it is plainly passed on."""

    def __init__(self, source: Source, scorer: Scorer) -> None:
        """Keep the file and the topic's scorer."""
        self._source = source
        self._scorer = scorer

    def _is_constant(self, name: ScopedName) -> bool:
        """Return whether a name is a macro, a constant or an enumerator. Outside code, every name is a constant."""
        first = self._source.statements[self._source.definitions[name][0]]
        is_declared = any(token.text in _CONSTANT_WORDS for token in first.tokens[:4])
        is_listed = bool(first.blocks) and first.blocks[-1].kind == "list"
        return not self._source.is_code or name[0].isupper() or is_declared or is_listed

    def _gives_amount(self, index: int) -> bool:
        """Return whether an assignment states an amount. A call does only with a constant, as in `min(want, 20)`."""
        tokens = self._source.statements[index].tokens
        texts = [token.text for token in tokens]
        if texts[1:2] == ["["] or texts[-3:] == ["{", "0", "}"]:
            return False
        has_call = any(before.kind == "name" and token.text == "(" for before, token in pairwise(tokens))
        used = definitions.used_names(tokens, self._source.language)
        return not has_call or any(token.kind == "number" for token in tokens) or any(map(str.isupper, used))

    def _assignments(self, variables: Iterable[ScopedName]) -> Iterator[int]:
        """Yield the assignments that give amounts to a statement's variables, unless there are too many to follow."""
        source = self._source
        followed = [
            (name, scope) for name, scope in variables if scope or name not in source.names_assigned_in_functions
        ]
        if sum(not self._scorer.score_name(name).grade for name, _ in followed) > _MOST_VARIABLES:
            return
        for assignments in (source.definitions[name] for name in followed):
            if len(assignments) <= _MOST_ASSIGNMENTS:
                yield from filter(self._gives_amount, assignments)

    def _used_by(self, index: int) -> Iterator[int]:
        """Yield the definitions of the values that a statement uses."""
        source, statement = self._source, self._source.statements[index]
        tokens = _value_tokens(statement)
        for called in _called_without_arguments(tokens):
            yield from source.constant_functions.get(called, ())
        used = set(definitions.used_names(tokens, source.language)) - {definitions.subject(statement, source.language)}
        scopes = {source.function_of(statement), None}
        names = {(name, scope) for name in used for scope in scopes if (name, scope) in source.definitions}
        constants = set(filter(self._is_constant, names))
        for name in constants:
            yield from source.definitions[name]
        yield from self._assignments(names - constants)

    def _with_members(self, index: int) -> range:
        """Return a definition with its table's rows or, for an enumerator, with those from which it counts on."""
        statements, start = self._source.statements, index
        if self._source.language == "c" and definitions.is_in_enum(statements[index]):
            enum = statements[index].blocks[-1]
            while len(statements[start].tokens) == 1 and enum in statements[start - 1].blocks and start:
                start -= 1
        end, block = index + 1, statements[index].opens
        while block and end < len(statements) and block in statements[end].blocks:
            end += 1
        return range(start, end)

    def _is_label(self, index: int) -> bool:
        """Return whether a statement is an enumerator with no value of its own."""
        statement = self._source.statements[index]
        return len(statement.tokens) == 1 and definitions.is_in_enum(statement)

    def tested_around(self, indexes: Iterable[int]) -> Iterator[int]:
        """Yield the definitions of the constants in the conditions around some statements."""
        source = self._source
        blocks = {block for index in indexes for block in source.statements[index].blocks if block.kind == "condition"}
        tests = [definitions.tested_by(block) for block in blocks if block.head[0].text != "case"]
        for name in {name for test in tests for name in definitions.used_names(test, source.language)}:
            if name in source.global_names and self._is_constant((name, None)):
                skips_labels = self._scorer.edition.skips_reports
                yield from (
                    index for index in source.definitions[name, None] if not (skips_labels and self._is_label(index))
                )

    def exported(self, constants: Collection[str]) -> Iterator[int]:
        """Yield the definitions of the constants that other files use. Kconfig's prefix makes no difference."""
        for name in self._source.global_names if constants else ():
            if name.removeprefix("CONFIG_") in constants:
                yield from self._source.definitions[name, None]

    def with_definitions(self, selected: Collection[int], further: Iterable[int], direct: Collection[int]) -> set[int]:
        """Return the selected statements and `further` definitions, with the definitions of all that they use.

        An enumerator with no value of its own is mostly a mere label, so later editions follow it only from `direct`.
        """
        watched, followed = set(selected), set()
        waiting, is_thorough = list(further), self._scorer.topic.reach == Reach.MENTIONS
        for index in selected:
            follows_labels = (index in direct and is_thorough) or not self._scorer.edition.skips_reports
            waiting += (
                definition for definition in self._used_by(index) if follows_labels or not self._is_label(definition)
            )
        while waiting:
            if (definition := waiting.pop()) not in followed:
                followed.add(definition)
                for member in set(self._with_members(definition)) - watched:
                    watched.add(member)
                    waiting += self._used_by(member)
        return watched
