"""Follows a value through macros and constants to the numbers that it may stand for, in any build."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache, partial
from itertools import combinations, groupby
from typing import NamedTuple, TypeVar

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import clip
from pytest_rfmpe.firmware.compiler import arithmetic
from pytest_rfmpe.firmware.compiler.arithmetic import INT, UNKNOWN, CType, NotConstantError
from pytest_rfmpe.firmware.compiler.ctokens import (
    CMention,
    CToken,
    CTokens,
    Definition,
    closing,
    is_wrapped,
    split_at_commas,
    text_at,
)
from pytest_rfmpe.firmware.compiler.declarations import CProgram
from pytest_rfmpe.firmware.compiler.expressions import CValue, Evaluator
from pytest_rfmpe.firmware.conditionals import Branch, are_exclusive, is_dead
from pytest_rfmpe.firmware.mentions import Mention, cannot_evaluate, lasting_unsets
from pytest_rfmpe.firmware.reader import not_a_number

T = TypeVar("T")

SPLIT_BY_IF = "#if changes a part of it, so give each branch a whole value"
_MAX_HOPS = 32
_MAX_TYPEDEFS = 4
# Macros that each name the next twice would take for ever, so one value may expand to only about so many tokens.
_TOKEN_BUDGET = 50_000


class _UndecidedError(Exception):
    """A name has several definitions, and the build has not yet been given one of them."""

    def __init__(self, choices: Sequence[CMention]) -> None:
        """Keep the definitions to choose from."""
        self.choices = choices


class BuildResult(NamedTuple):
    """What a value comes to in one build, and the definitions that it led through."""

    values: Sequence[CValue]
    used: Sequence[CMention]


def all_values(results: Iterable[BuildResult]) -> list[CValue]:
    """Return the values of several builds, one build after the other."""
    return [value for result in results for value in result.values]


def distinct_values(results: Iterable[BuildResult]) -> list[CValue]:
    """Return the values of several builds, with those that they have in common only once."""
    values: dict[object, CValue] = {}
    for result in results:
        for index, value in enumerate(result.values):
            values.setdefault((index, value.number, *((token.source, token.start) for token in value.literal)), value)
    return list(values.values())


class Build:
    """One choice of a definition for each name that has several.

    In its methods, `path` is the definitions that are being expanded, outermost first.
    """

    def __init__(self, macros: "Macros", chosen: Mapping[str, CMention], branch: Branch) -> None:
        """Start a build that takes a branch, with the definitions that have been chosen so far."""
        self._macros = macros
        self._chosen = chosen
        self._branches = [branch, *(mention.branch for mention in chosen.values())]
        # The definitions that evaluation has led through.
        self.used: list[CMention] = []

    def _choices(self, name: str) -> list[CMention]:
        """Return the definitions that a name may have in this build. If none fits its branches, all count."""
        if name in self._chosen:
            return [self._chosen[name]]
        choices = self._macros.definitions(name)
        fitting = [
            choice for choice in choices if not any(are_exclusive(choice.branch, ours) for ours in self._branches)
        ]
        return fitting or choices

    def _definition(self, name: str, path: Sequence[CMention]) -> tuple[CMention, Definition] | None:
        """Return a name's definition in this build, if the files have one."""
        choices = self._choices(name)
        if len(choices) > 1:
            raise _UndecidedError(choices)
        if not choices or not choices[0].value:
            return None
        if len(path) > _MAX_HOPS or any(step.name == name for step in path):
            message = f"{clip(path[0].name)} leads from macro to macro and never to a number; define one"
            raise InputError(message, path[-1].at)
        self.used.append(choices[0])
        return choices[0], choices[0].value

    def expand(self, tokens: CTokens, path: Sequence[CMention] = ()) -> list[CToken]:
        """Replace the macros among some tokens, as text: `2 * N` with `#define N 1 + 2` gives `2 * 1 + 2`."""
        self._macros.spend(len(tokens))
        expanded: list[CToken] = []
        index = 0
        while index < len(tokens):
            token, index = tokens[index], index + 1
            defined = self._definition(token.text, path) if self._macros.is_macro(token.text) else None
            if not defined or defined[1].kind != "macro":
                expanded.append(token)
                continue
            macro, definition = defined
            body = [inner._replace(macro=macro, branch=token.branch) for inner in definition.tokens]
            if definition.parameters is not None:
                arguments, index = self._arguments(tokens, index, definition.parameters, path)
                body = [new for inner in body for new in arguments.get(inner.text, [inner])]
            expanded += self.expand(body, (*path, macro))
        return expanded

    def _arguments(
        self, tokens: CTokens, opening: int, parameters: Sequence[str], path: Sequence[CMention]
    ) -> tuple[dict[str, list[CToken]], int]:
        """Return the expanded argument for each parameter of a macro's call, and the index after the call."""
        if text_at(tokens, opening) != "(":
            raise NotConstantError
        end = closing(tokens, opening)
        arguments = [self.expand(argument, path) for argument in split_at_commas(tokens[opening + 1 : end])]
        if len(arguments) != max(len(parameters), 1):
            raise NotConstantError
        return dict(zip(parameters, arguments, strict=False)), end + 1

    def evaluate(self, tokens: CTokens, path: Sequence[CMention] = (), *, is_devicetree: bool = False) -> CValue:
        """Return the value of one expression whose macros have been expanded."""
        constant_of = partial(self._constant, path)
        return Evaluator(tokens, constant_of, self._macros.type_of, is_devicetree=is_devicetree).evaluate()

    def _constant(self, path: Sequence[CMention], name: str) -> CValue | None:
        """Return the value of a constant or enumerator, if the files define it. An array has none."""
        if not (defined := self._definition(name, path)):
            return None
        mention, definition = defined
        values = self.values(definition.tokens, definition, (*path, mention))
        if len(values) != 1 or definition.sizes:
            raise NotConstantError
        return values[0]

    def values(self, tokens: CTokens, definition: Definition, path: Sequence[CMention]) -> list[CValue]:
        """Return each number of a list or of one expression, converted to the type that a definition declares."""
        values = [self.evaluate(element, path) for element in expressions_in(self.expand(tokens, path))]
        if definition.declared_type is None or "auto" in definition.declared_type:
            return values
        return [value.converted(self._macros.type_of(definition.declared_type) or UNKNOWN) for value in values]


def expressions_in(tokens: CTokens) -> Iterator[CTokens]:
    """Yield the expressions of a list, whatever its braces and designators. One that `#if` varies gives each form."""
    elements = list(split_at_commas(tokens))
    for element in elements[:-1] if len(elements) > 1 and not elements[-1] else elements:
        if text_at(element, 0) == "[" and text_at(element, closing(element, 0) + 1) == "=":
            element = element[closing(element, 0) + 2 :]
        forms = [list(form) for _, form in groupby(element, key=lambda token: token.branch)]
        if is_wrapped(element, "{"):
            yield from expressions_in(element[1:-1])
        elif len(forms) < 2:
            yield element
        elif all(are_exclusive(first[0].branch, second[0].branch) for first, second in combinations(forms, 2)):
            yield from (inner for form in forms for inner in expressions_in(form))
        else:
            raise NotConstantError(SPLIT_BY_IF)


class Macros:
    """Looks up the macros, constants and types of a program, and evaluates in each of its builds."""

    def __init__(self, program: CProgram) -> None:
        """Start with nothing looked up."""
        self._program = program
        self._tokens_left = 0
        self.definitions = cache(self._definitions)

    def is_macro(self, name: str) -> bool:
        """Return whether some build has a name as a macro."""
        return any(mention.value and mention.value.kind == "macro" for mention in self._program.mentions(name))

    def _definitions(self, name: str) -> list[CMention]:
        """Return the definitions of a name that a value leads through. Every mention of it counts, as of a key."""
        mentions = self._program.mentions(name)
        for mention in mentions:
            if mention.role == "unknown" and not is_dead(mention.branch):
                raise cannot_evaluate(mention)
        kinds = {mention.value.kind for mention in mentions if mention.value}
        if "variable" in kinds or ("macro" not in kinds and self._program.is_parameter(name)):
            raise NotConstantError(f"{name} is a variable, so the code may change it")
        if unset := next(lasting_unsets(mentions), None):
            raise NotConstantError(f"{name} is undefined at {unset.at}")
        return [mention for mention in mentions if mention.role == "sets"]

    def type_of(self, texts: Sequence[str], hops: int = 0) -> CType | None:
        """Return the type that the texts of a declaration or cast name, through typedefs, or None if unclear."""
        if "enum" in texts:
            return INT
        if built_in := arithmetic.built_in([text for text in texts if arithmetic.built_in([text])]):
            return built_in
        typedefs = [typedef for text in texts for typedef in self._program.typedefs(text)]
        if hops >= _MAX_TYPEDEFS or len(typedefs) > _MAX_TYPEDEFS:
            return None
        types = {self.type_of(typedef, hops + 1) for typedef in typedefs}
        return types.pop() if len(types) == 1 else None

    def spend(self, token_count: int) -> None:
        """Count one expansion against the budget of the value that is being evaluated."""
        self._tokens_left -= token_count + 1
        if self._tokens_left < 0:
            raise NotConstantError("it leads through too many macros, so point the reference at the build's output")

    @contextmanager
    def evaluating(self, mention: Mention[T], raw: str) -> Iterator[None]:
        """Give a mention's value a fresh budget, and turn a failure to evaluate it into an error at its line."""
        self._tokens_left = _TOKEN_BUDGET + 20 * len(raw)
        try:
            yield
        except (NotConstantError, RecursionError) as error:
            advice = str(error) if isinstance(error, NotConstantError) else ""
            raise not_a_number(mention.name, raw, mention.at, advice) from None

    def in_each_build(self, evaluate: Callable[[Build], Sequence[CValue]], branch: Branch) -> list[BuildResult]:
        """Call a function for each build that takes a branch. Builds part only at the names that it meets."""
        results = []
        pending: list[dict[str, CMention]] = [{}]
        while pending:
            chosen = pending.pop()
            build = Build(self, chosen, branch)
            try:
                results.append(BuildResult(evaluate(build), build.used))
            except _UndecidedError as undecided:
                pending += [chosen | {choice.name: choice} for choice in reversed(undecided.choices)]
        return results
