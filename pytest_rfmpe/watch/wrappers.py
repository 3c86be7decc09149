"""Finds the callers of wrappers: functions that set a power without saying so, as `bring_up(1, 20)` does."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import pairwise

from pytest_rfmpe.syntax.tokens import Block, Statement, Token
from pytest_rfmpe.watch import definitions
from pytest_rfmpe.watch.guards import flags_of, variables_in
from pytest_rfmpe.watch.names import Scorer
from pytest_rfmpe.watch.source import Source
from pytest_rfmpe.watch.vocabulary import common

# The most statements of a wrapper that sets the power, of one that only calls a wrapper, and of one that hands its
# parameter on. A longer function does so much besides that a call to it says nothing about power.
_MOST_IN_WRAPPER = 15
_MOST_IN_FORWARDER = 2
_MOST_WITH_PARAMETER = 60
_ASSIGNING = frozenset({"=", "+=", "-=", "++", "--"})


def sets_power(statement: Statement, scorer: Scorer) -> bool:
    """Return whether a direct statement assigns to a telling name or calls a setter, and does not merely read."""
    if statement.opens or statement.tokens[0].text == "#":
        return False
    edition = scorer.edition
    for name, after in pairwise(statement.tokens):
        is_telling = name.kind == "name" and bool(scorer.score_name(name.text).grade)
        if after.text == "(" and (is_telling or edition.has_word(name.text, f"{common.SETTING_VERBS} write")):
            return not edition.has_word(name.text, common.READING)
        if after.text in _ASSIGNING:
            return is_telling
    # What is left is a command with no brackets, as in a shell script.
    return not any(token.text == "(" for token in statement.tokens) and statement.tokens[0].text != "return"


def _used_variables(tokens: Sequence[Token]) -> set[str]:
    """Return the variables that a statement uses, without the type and name that it assigns to."""
    start = next((index for index, token in enumerate(tokens) if token.text in ("=", "(")), 0)
    return {variable.name for variable in variables_in(tokens[start:]) if not variable.is_member}


class Wrappers:
    """Finds the calls of wrappers in one file.

    `heads` gathers the heads whose parameters bear on a power, and `shared` the wrappers that other files may call.
    """

    def __init__(self, source: Source, scorer: Scorer) -> None:
        """Start with no wrapper found."""
        self._source = source
        self._scorer = scorer
        self.heads: set[int] = set()
        self.shared: set[str] = set()

    def _passes_parameter(self, statement: Statement, function: Block) -> bool:
        """Return whether a function's parameter is a value in one of its statements, or decides whether that runs."""
        source = self._source
        used = _used_variables(statement.tokens) | {
            flag.name for flag in flags_of(statement, self._scorer) if not flag.is_member
        }
        assignments = [index for name in used for index in source.definitions.get((name, function), ())]
        used.update(*(_used_variables(source.statements[index].tokens) for index in assignments))
        return not used.isdisjoint(definitions.parameters(function))

    def _is_shared(self, function: Block, name: str) -> bool:
        """Return whether other files can call a function, by a name that tells it from their own functions."""
        edition, source = self._scorer.edition, self._source
        if function.head[0].text == "static" and source.path.endswith((".c", ".cc", ".cpp")):
            return False
        words = edition.words_of(name)
        is_method = any(token.text in ("::", "self") for token in function.head) or source.path.endswith((".h", ".hpp"))
        is_common = edition.words(common.COMMON_FUNCTIONS).issuperset(words) or (is_method and len(words) == 1)
        # The callers of one with a telling name are watched as it is.
        return not is_common and not self._scorer.score_name(name).grade

    def _calls_of(self, name: str) -> Iterator[int]:
        """Yield the statements that call a function or hand it on."""
        for index in self._source.having([name]):
            tokens, _, opens = statement = self._source.statements[index]
            is_head = opens is not None and opens.kind in ("function", "scope")
            is_prototype = self._source.language == "c" and definitions.only_declares(statement)
            if not (is_head or is_prototype or tokens[0].text in ("import", "from", "use")):
                yield index

    def _calls_of_function_around(self, index: int, most_statements: int) -> set[int]:
        """Return the calls of the function around a statement if it is a wrapper, and note its head and name."""
        source, statement = self._source, self._source.statements[index]
        if not (function := definitions.function_of(statement)):
            return set()
        size, name = len(source.members[function]), definitions.function_name(function)
        if size <= _MOST_WITH_PARAMETER and self._passes_parameter(statement, function):
            self.heads.update(head for head in source.having([name]) if source.statements[head].opens is function)
        elif size > most_statements:
            return set()
        if self._is_shared(function, name):
            self.shared.add(name)
        return set(self._calls_of(name))

    def calls(self, setters: Iterable[int], names: Collection[str]) -> set[int]:
        """Return the calls of the wrappers around `setters`, of other files' wrappers, and of theirs in turn."""
        waiting = {index for name in names for index in self._calls_of(name)}
        waiting.update(*(self._calls_of_function_around(index, _MOST_IN_WRAPPER) for index in setters))
        calls: set[int] = set()
        while waiting:
            calls.add(call := waiting.pop())
            waiting |= self._calls_of_function_around(call, _MOST_IN_FORWARDER) - calls
        return calls
