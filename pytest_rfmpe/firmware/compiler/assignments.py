"""Decides whether one occurrence of a name in C code gives it a value, and which."""

from collections.abc import Container
from typing import Literal

from pytest_rfmpe.firmware.compiler.arithmetic import NotConstantError
from pytest_rfmpe.firmware.compiler.ctokens import CLOSING, CTokens, Definition, closing, split_at_commas
from pytest_rfmpe.firmware.compiler.runs import TokenRun
from pytest_rfmpe.firmware.conditionals import encloses

_CHANGING = frozenset({"++", "--", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>="})
_TAGS = frozenset({"struct", "class", "union", "enum", "namespace", "using"})


def assigned_value(run: TokenRun, index: int, macros: Container[str]) -> Definition | None:
    """Return the value that code gives the name at an index, or None if it only uses the name.

    Raises NotConstantError if it changes the name in some other way, as `+=` does. `macros` are the file's own.
    """
    after, sizes = _skip_sizes(run, index + 1)
    starts_element = run.text(index - 1) in ("{", ",")
    if starts_element and run.text(after) != "(" and run.is_enum(run.openings[index]):
        return _enumerator(run, index, macros)
    # As in `(NAME) = 1;`.
    if (run.text(index - 1), run.text(after)) == ("(", ")") and run.text(index - 2) in (";", "{", "}"):
        after += 1
    # GNU C's `{NAME: 1}` cannot be told from a label.
    is_labelled = starts_element and run.text(after) == ":"
    if is_labelled or run.text(after) in _CHANGING or run.text(index - 1) in ("++", "--"):
        raise NotConstantError
    if declared_type := run.declared_type(index):
        return _initial_value(run, index, after, declared_type, sizes)
    if run.text(after) == "=" or _is_member_initialiser(run, index, after):
        return Definition(_value_tokens(run, index, after), "variable", declared_type=())
    return None


def _skip_sizes(run: TokenRun, start: int) -> tuple[int, tuple[CTokens, ...]]:
    """Return the index after any `[...]` that start at an index, and what each pair holds."""
    sizes = []
    while run.text(start) == "[":
        end = closing(run.tokens, start)
        sizes.append(run.tokens[start + 1 : end])
        start = end + 1
    return start, tuple(sizes)


def _value_tokens(run: TokenRun, name: int, after: int) -> CTokens:
    """Return the expression after the `=` at `after`, or the brackets that open there with all that they hold."""
    if run.text(after) == "=":
        return run.value(name, after + 1, run.end_of(after + 1))
    return run.value(name, after, closing(run.tokens, after) + 1)


def _initial_value(
    run: TokenRun, name: int, after: int, declared_type: tuple[str, ...], sizes: tuple[CTokens, ...]
) -> Definition | None:
    """Return the value in a name's declaration, if it has one."""
    if declared_type[-1] in _TAGS:
        return None
    # Attributes, such as PROGMEM.
    while run.text(after).isidentifier() and (sizes or run.text(after + 1) in ("=", "(")):
        after = closing(run.tokens, after + 1) + 1 if run.text(after + 1) == "(" else after + 1
    if run.text(after) != "=" and not _is_direct_initialiser(run, after):
        return None
    is_constant = bool({"const", "constexpr"} & set(declared_type)) and not run.is_in_parentheses(name)
    kind: Literal["constant", "variable"] = "constant" if is_constant else "variable"
    return Definition(_value_tokens(run, name, after), kind, declared_type=declared_type, sizes=sizes)


def _is_direct_initialiser(run: TokenRun, opening: int) -> bool:
    """Return whether brackets in a declaration hold a value, as in `int power(14);`, and not parameters."""
    if run.text(opening) not in ("(", "{") or run.text(closing(run.tokens, opening) + 1) not in (";", ","):
        return False
    first = run.text(opening + 1)
    is_macro = first.isupper() and run.text(opening + 2) == ")"
    return run.text(opening) == "{" or first[:1] in tuple("0123456789-(") or is_macro


def _is_member_initialiser(run: TokenRun, name: int, opening: int) -> bool:
    """Return whether a name gets a value ahead of a constructor's body, as in `Radio() : pin(2), power(14) {`."""
    if run.text(opening) not in ("(", "{") or run.text(closing(run.tokens, opening) + 1) not in (",", "{"):
        return False
    first_member = name
    while run.text(first_member - 1) == "," and run.text(first_member - 2) in CLOSING:
        first_member = run.openings[first_member - 2] - 1
    return (run.text(first_member - 2), run.text(first_member - 1)) == (")", ":")


def _enumerator(run: TokenRun, index: int, macros: Container[str]) -> Definition:
    """Return the value of an enumerator. One that states none counts on from the last that does."""
    name = run.tokens[index]
    if run.text(index + 1) == "=":
        return Definition(run.value(index, index + 2, run.end_of(index)), "constant")
    if run.text(index + 1) not in (",", "}"):
        raise NotConstantError
    steps, base = 0, []
    for earlier in list(split_at_commas(run.tokens[run.openings[index] + 1 : index]))[-2::-1]:
        states_value = len(earlier) > 2 and earlier[1].text == "="
        # A macro may stand for several enumerators, and an `#if` may leave one out.
        is_one_name = len(earlier) == 1 and earlier[0].kind == "name" and earlier[0].text not in macros
        if not (states_value or is_one_name) or not all(encloses(token.branch, name.branch) for token in earlier):
            raise NotConstantError
        steps += 1
        if states_value:
            opened, closed, plus = (name._replace(text=text, kind="mark") for text in "()+")
            base = [opened, *(token._replace(branch=name.branch) for token in earlier[2:]), closed, plus]
            break
    return Definition([*base, name._replace(text=str(steps), kind="number")], "constant")


def takes_address(run: TokenRun, index: int) -> bool:
    """Return whether code takes the address of the name at an index, as in `load(&power)` or `(void *)&power`."""
    start = run.qualified_start(index)
    follows_cast = run.text(start - 3) + run.text(start - 2) == "*)"
    return run.text(start - 1) == "&" and (follows_cast or run.text(start - 2) in ("(", ",", "=", "{", "return"))


def is_whole_argument(run: TokenRun, index: int) -> bool:
    """Return whether the name at an index is all of one argument in round brackets."""
    neighbours = {run.text(run.qualified_start(index) - 1), run.text(index + 1)}
    return run.is_in_parentheses(index) and neighbours <= set("(,)")


def is_defining_argument(run: TokenRun, index: int) -> bool:
    """Return whether an argument is the first of several in a call that may well define it or write to it.

    That is a call of `memcpy` or the like, or of a macro outside any function or inside an enum: `PARAM(power, 14)`.
    """
    opening = run.openings[index]
    if run.qualified_start(index) != opening + 1 or run.text(index + 1) != "," or opening < 1:
        return False
    is_at_top = run.openings[opening] < 0 and not run.head_before(opening - 1)
    return is_at_top or run.is_enum(run.openings[opening]) or run.text(opening - 1) in ("memcpy", "memmove", "memset")
