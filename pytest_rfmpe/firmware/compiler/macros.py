"""From a name to the numbers that it may stand for, in any build, through other macros and constants."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache, partial
from itertools import combinations, groupby
from typing import NamedTuple, TypeVar

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import clip, decimal
from pytest_rfmpe.firmware.branches import Branch, are_exclusive, is_dead
from pytest_rfmpe.firmware.common import Wording, not_a_number
from pytest_rfmpe.firmware.compiler import arithmetic
from pytest_rfmpe.firmware.compiler.arithmetic import FLOAT, INT, UNKNOWN, NotConstantError, Type
from pytest_rfmpe.firmware.compiler.definitions import (
    Defined,
    Definition,
    Word,
    Words,
    closing,
    parted,
    spelled,
)
from pytest_rfmpe.firmware.compiler.expressions import Context, Value, converted, evaluate
from pytest_rfmpe.firmware.mentions import Mention, standing_unsets, unknown
from pytest_rfmpe.model.firmware import Reading

T = TypeVar("T")

_MAX_HOPS = 32
# Macros that each name the next twice would take for ever.
_SPARE_WORDS = 50_000


class _UndecidedError(Exception):
    """A name has several definitions, and the build has not yet been given one."""

    def __init__(self, choices: Sequence[Defined]) -> None:
        self.choices = choices


class Outcome(NamedTuple):
    """What an expression comes to in one build, and the definitions that it led through."""

    values: Sequence[Value]
    used: Sequence[Defined]


def every_value(outcomes: Iterable[Outcome]) -> list[Value]:
    """Return the values of several builds, one build after the other."""
    return [value for outcome in outcomes for value in outcome.values]


def distinct(outcomes: Iterable[Outcome]) -> list[Value]:
    """Return the values of several builds, with those that they have in common only once."""
    values: dict[object, Value] = {}
    for outcome in outcomes:
        for index, value in enumerate(outcome.values):
            values.setdefault((index, value.number, *((word.source, word.start) for word in value.literal)), value)
    return list(values.values())


class Build:
    """One choice of a definition for each name that has several."""

    def __init__(self, macros: "Macros", chosen: Mapping[str, Defined], branch: Branch) -> None:
        self._macros = macros
        self._chosen = chosen
        self._branch = branch
        # The definitions that evaluation has led through so far.
        self.used: list[Defined] = []

    def _definition(self, name: str, path: Sequence[Defined]) -> tuple[Defined, Definition] | None:
        if name in self._chosen:
            choices = [self._chosen[name]]
        else:
            choices = self._macros.definitions(name)
            taken = [self._branch, *(found.branch for found in self._chosen.values())]
            possible = [one for one in choices if not any(are_exclusive(one.branch, other) for other in taken)]
            if len(choices := possible or choices) > 1:
                raise _UndecidedError(choices)
        if choices and (len(path) > _MAX_HOPS or any(found.name == name for found in path)):
            raise InputError(
                f"{clip(path[0].name)} leads from macro to macro and never to a number; define one", path[-1].at
            )
        self.used += choices
        return (choices[0], choices[0].value) if choices and choices[0].value else None

    def expand(self, words: Words, path: Sequence[Defined] = ()) -> list[Word]:
        """The words with their macros replaced, as text: `2 * N` with `#define N 1 + 2` is 4."""
        self._macros.spend(len(words))
        expanded: list[Word] = []
        place = 0
        while place < len(words):
            word, place = words[place], place + 1
            found = self._definition(word.text, path) if self._macros.is_macro(word.text) else None
            if not found or found[1].kind != "macro":
                expanded.append(word)
                continue
            macro, definition = found
            body = [inner._replace(macro=macro, branch=word.branch) for inner in definition.words]
            if definition.parameters is not None:
                if spelled(words[place : place + 1]) != "(":
                    raise NotConstantError
                end = closing(words, place)
                arguments = [self.expand(argument, path) for argument in parted(words[place + 1 : end])]
                if len(arguments) != max(len(definition.parameters), 1):
                    raise NotConstantError
                given, place = dict(zip(definition.parameters, arguments, strict=False)), end + 1
                body = [new for inner in body for new in given.get(inner.text, [inner])]
            expanded += self.expand(body, (*path, macro))
        return expanded

    def value(self, words: Words, path: Sequence[Defined] = (), *, is_devicetree: bool = False) -> Value:
        """What expanded words come to."""
        return evaluate(words, Context(partial(self._constant, path), self._macros.type_of, is_devicetree))

    def _constant(self, path: Sequence[Defined], name: str) -> Value | None:
        if not (found := self._definition(name, path)):
            return None
        values = self.values(found[1].words, found[1], (*path, found[0]))
        if len(values) != 1 or found[1].sizes:
            raise NotConstantError
        return values[0]

    def values(self, words: Words, definition: Definition, path: Sequence[Defined]) -> list[Value]:
        """Each number of a list or of one expression, in the type that it is declared with."""
        values = [self.value(item, path) for item in items(self.expand(words, path))]
        if definition.declared is None or "auto" in definition.declared:
            return values
        return [converted(value, self._macros.type_of(definition.declared) or UNKNOWN) for value in values]


def items(words: Words) -> Iterator[Words]:
    """The expressions of a list, whatever its braces. Of an item that `#if` gives several forms, each form."""
    parts = list(parted(words))
    for item in parts[:-1] if len(parts) > 1 and not parts[-1] else parts:
        if item and item[0].text == "[" and spelled(item[closing(item, 0) + 1 :][:1]) == "=":
            item = item[closing(item, 0) + 2 :]
        if len(item) > 2 and item[0].text == "{" and closing(item, 0) == len(item) - 1:
            yield from items(item[1:-1])
            continue
        forms = [list(form) for _, form in groupby(item, key=lambda word: word.branch)]
        if len(forms) < 2:
            yield item
        elif all(are_exclusive(one[0].branch, other[0].branch) for one, other in combinations(forms, 2)):
            yield from (inner for form in forms for inner in items(form))
        else:
            raise NotConstantError("#if changes a part of it, so give each branch a whole value")


def reading_of(name: str, value: Value, written: Words, at: Location, identity: str | None) -> Reading:
    """A value that was written at a place. Where one literal gives it, the reading points at that."""
    number, literal = number_of(value), value.literal
    last = literal[-1] if literal else None
    text = last.source.text[literal[0].start : last.end] if last else ""
    if not last or "".join(text.split()) != "".join(word.text for word in literal):
        return Reading(name, spelled(written) or decimal(number, 10), number, at, identity)
    if last.macro:
        at = last.macro.at if last.macro.source is last.source else last.source.at(last.start)
    elif written and last not in written:
        at = last.source.at(last.start)
    stated = arithmetic.literal(last.text)
    is_changed = written and stated and not math.isclose(stated[0], abs(number), rel_tol=1e-6)
    raw = spelled(written) if is_changed else f"{last.macro.name.lstrip('$')} = {text}" if last.macro else text
    return Reading(
        name, raw, number, at, identity, (literal[0].start, last.end) if at.file == last.source.file else None
    )


def number_of(value: Value) -> float:
    """Of a float, the fewest digits that give it: 17.3f is 17.3."""
    number, type_ = value.number
    forms = (float(f"{number:.{digits}g}") for digits in range(6, 10) if type_ == FLOAT)
    return next((form for form in forms if arithmetic.convert((form, FLOAT), FLOAT)[0] == number), float(number))


class Macros:
    def __init__(
        self,
        mentions: Callable[[str], list[Defined]],
        typedefs: Callable[[str], Iterable[Sequence[str]]] = lambda name: (),
        is_parameter: Callable[[str], bool] = lambda name: False,
    ) -> None:
        self.mentions = cache(mentions)
        self._typedefs = typedefs
        self._is_parameter = is_parameter
        self._words_left = 0
        self.definitions = cache(self._definitions)

    def is_macro(self, name: str) -> bool:
        return any(found.value and found.value.kind == "macro" for found in self.mentions(name))

    def _definitions(self, name: str) -> list[Defined]:
        """A name that an expression leads through is held to the same rule as the key."""
        mentions = self.mentions(name)
        for mention in mentions:
            if mention.role == "unknown" and not is_dead(mention.branch):
                raise unknown(mention)
        kinds = {mention.value.kind for mention in mentions if mention.value}
        if "variable" in kinds or ("macro" not in kinds and self._is_parameter(name)):
            raise NotConstantError(f"{name} is a variable, so the code may change it")
        if unset := next(standing_unsets(mentions), None):
            raise NotConstantError(f"{name} is undefined at {unset.at}")
        return [mention for mention in mentions if mention.role == "sets"]

    def type_of(self, words: Sequence[str], hops: int = 0) -> Type | None:
        """The type among the words of a declaration or cast."""
        if "enum" in words:
            return INT
        if known := arithmetic.built_in([word for word in words if arithmetic.built_in([word])]):
            return known
        named = [typedef for word in words for typedef in self._typedefs(word)] if hops < 4 else []
        types = {self.type_of(typedef, hops + 1) for typedef in named[:4]}
        return types.pop() if len(types) == 1 and len(named) <= 4 else None

    def spend(self, words: int) -> None:
        self._words_left -= words + 1
        if self._words_left < 0:
            raise NotConstantError("it leads through too many macros, so point the reference at the build's output")

    @contextmanager
    def evaluating(self, mention: Mention[T], raw: str) -> Iterator[None]:
        self._words_left = _SPARE_WORDS + 20 * len(raw)
        try:
            yield
        except (NotConstantError, RecursionError) as error:
            reason = str(error) if isinstance(error, NotConstantError) else ""
            raise not_a_number(mention.name, raw, mention.at, reason) from None

    def in_each_build(self, work: Callable[[Build], Sequence[Value]], branch: Branch) -> list[Outcome]:
        """Return what the work gives in each build that takes a branch."""
        outcomes = []
        pending: list[dict[str, Defined]] = [{}]
        while pending:
            chosen = pending.pop()
            build = Build(self, chosen, branch)
            try:
                outcomes.append(Outcome(work(build), build.used))
            except _UndecidedError as undecided:
                pending += [chosen | {choice.name: choice} for choice in reversed(undecided.choices)]
        return outcomes

    def lead_through(
        self, outcomes: Iterable[Outcome], context: Sequence[str], describe: Callable[[Defined], Wording]
    ) -> list[str]:
        """Describe the definitions that a value leads through, for the context of its statement.

        A name's only definition is left out, unless it has a condition that the statement lacks.
        """
        lines = []
        for used in {(used.source, used.offset): used for outcome in outcomes for used in outcome.used}.values():
            wording = describe(used)
            has_own_condition = used.branch and not set(wording.context) <= set(context)
            if has_own_condition or len(self.definitions(used.name)) > 1:
                lines.append(f"via {', '.join((*wording.context, wording.text))}")
        return lines
