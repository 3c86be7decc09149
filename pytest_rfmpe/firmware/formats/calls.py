"""A reference's `call`: one argument of every call of a function or method, evaluated as the format `c` does."""

import re
from collections.abc import Callable, Iterator

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import clip, count, decimal, quote, wildcard
from pytest_rfmpe.firmware.compiler import sdk
from pytest_rfmpe.firmware.compiler.arithmetic import NotConstantError
from pytest_rfmpe.firmware.compiler.ctokens import CMention, CTokens, Definition, closing, split_at_commas
from pytest_rfmpe.firmware.compiler.declarations import CFile, unknown_mention
from pytest_rfmpe.firmware.compiler.runs import TokenRun
from pytest_rfmpe.firmware.conditionals import encloses, is_dead
from pytest_rfmpe.firmware.formats.c import CReader
from pytest_rfmpe.firmware.mentions import account_for
from pytest_rfmpe.firmware.reader import Lookalike, Matches
from pytest_rfmpe.model.firmware import Reading

_QUALIFIER = re.compile(r"\s*(?:\.|->|::)\s*")
# Of the C++ keywords that may stand before a name, those that start an expression and not a parameter.
_OPERATOR_KEYWORDS = ("new", "sizeof", "not", "compl", "co_await")


def _callee(run: TokenRun, index: int) -> str:
    """Return a name with the object or class directly before it, joined by a dot: `radio->set` gives `radio.set`."""
    is_qualified = run.text(index - 1) in (".", "->", "::") and run.text(index - 2).isidentifier()
    return f"{run.text(index - 2)}.{run.text(index)}" if is_qualified else run.text(index)


def _is_parameter(tokens: CTokens) -> bool:
    """Return whether what stands between two commas declares a parameter, as `int8_t power` does."""
    starts_with_two_names = len(tokens) > 1 and tokens[0].kind == tokens[1].kind == "name"
    return starts_with_two_names and tokens[0].text not in _OPERATOR_KEYWORDS and tokens[1].text not in ("and", "or")


def _declares_function(file: CFile, run: TokenRun, index: int, arguments: list[CTokens]) -> bool:
    """Return whether a name and its brackets are a function's prototype or head, and not a call."""
    if any(map(_is_parameter, arguments)):
        return True
    # With nameless parameters, `void set(level_t);` differs from `LOCK set(LEVEL);` only by where it stands.
    is_outside_functions = not run.macro and not file.outline.is_in_function(run.tokens[index].start)
    return is_outside_functions and not run.is_in_parentheses(index) and run.declared_type(index) is not None


class CallReader(CReader):
    """Reads an argument. The key is a function's name, with or without its object or class: `WiFi.setTxPower`."""

    def find(self, key: str) -> Matches:
        """Evaluate the argument of every call. Any other use of the function, such as its address, is an error."""
        *objects, function = _QUALIFIER.split(key)
        is_callee = wildcard(".".join([*objects[-1:], function])) if objects else lambda callee: True
        names = filter(wildcard(function), self.keys())
        mentions = [mention for name in names for mention in self._calls(name, is_callee)]
        return account_for(mentions, self._checked_readings, self._statements)

    def _calls(self, name: str, is_callee: Callable[[str], bool]) -> Iterator[CMention]:
        """Yield a mention for each call of a function, whose value is the argument."""
        # A flag such as -DSET=name hides no call, but -Dname=other sends every call elsewhere.
        yield from (flag._replace(role="unknown", value=None) for flag in self._program.flags.get(name, ()))
        for file in self._program.files:
            for run, index in file.occurrences(name):
                if is_callee(_callee(run, index)) and (mention := self._call(file, run, index)):
                    yield mention

    def _call(self, file: CFile, run: TokenRun, index: int) -> CMention | None:
        """Return what one occurrence of the function's name does, or None if it only declares the function."""
        mention = unknown_mention(run.tokens[index])
        if run.text(index + 1) != "(":
            return None if run.head_before(index)[:1] == ["using"] else mention
        end = closing(run.tokens, index + 1)
        arguments: list[CTokens] = [part for part in split_at_commas(run.tokens[index + 2 : end]) if part]
        if _declares_function(file, run, index, arguments):
            return None
        number = self.selector.argument or 1
        if len(arguments) < number and not is_dead(mention.branch):
            problem = f"this call of {clip(mention.name)} has {count(len(arguments), 'argument')}"
            raise InputError(
                f"{problem}, so argument {number} cannot be read; pass it here, or check 'argument'", mention.at
            )
        try:
            tokens = _argument(run, index, number)
        except NotConstantError:
            return mention
        return mention._replace(role="sets", value=Definition(tokens, "variable"), owner=_callee(run, index))

    def _checked_readings(self, mention: CMention, definition: Definition) -> list[Reading]:
        """Return the numbers that a call passes. Raises InputError for one that its SDK is known to refuse."""
        readings = self._readings(mention, definition)
        limits = sdk.ARGUMENT_RANGES.get(mention.owner) or sdk.ARGUMENT_RANGES.get(mention.name)
        for reading in readings if limits and self.selector.argument == 1 else ():
            if limits and not limits[0] <= reading.value <= limits[1]:
                raise InputError(
                    f"{clip(mention.name)} takes {limits[0]} to {limits[1]}, so with {decimal(reading.value)} from "
                    f"{quote(reading.raw)} the call fails and leaves full power; pass a value in that range",
                    mention.at,
                )
        return readings

    def lookalike(self, key: str) -> Lookalike | None:
        """Return any near spelling of the function's name outside comments."""
        return super().lookalike(_QUALIFIER.split(key)[-1])


def _argument(run: TokenRun, name: int, number: int) -> CTokens:
    """Return the tokens of an argument of the call at an index, counting from 1.

    Raises NotConstantError if an `#if` changes which argument it is, or if a macro's caller supplies a part of it.
    """
    end = name + 1
    for _ in range(number):
        start, end = end + 1, run.end_of(end + 1)
        if end >= len(run.tokens) or not encloses(run.tokens[end].branch, run.tokens[name].branch):
            raise NotConstantError
    if any(token.text in run.parameters for token in run.tokens[start:end]):
        raise NotConstantError
    return run.tokens[start:end]
