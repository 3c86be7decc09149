"""Constant expressions, as a C compiler or dtc works them out. Macros have been expanded before."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from pytest_rfmpe.firmware.compiler import arithmetic
from pytest_rfmpe.firmware.compiler.arithmetic import INT, UINT64, UNKNOWN, NotConstantError, Number, Type
from pytest_rfmpe.firmware.compiler.definitions import Word, Words, closing

_LEVELS = ("||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %")
_PRECEDENCE = {sign: level for level, signs in enumerate(_LEVELS) for sign in signs.split()}
_STDINT = re.compile(r"(U?)INT(8|16|32|64)_(C|MAX|MIN)")


class Value(NamedTuple):
    number: Number
    # The literal, with its sign, where only brackets, casts and names stand between it and the value.
    literal: Words = ()


class Context(NamedTuple):
    """What the names in an expression mean."""

    # None for a name that the files do not define.
    constant: Callable[[str], Value | None]
    type_of: Callable[[Sequence[str]], Type | None]
    # dtc works in 64 bits without a sign.
    is_devicetree: bool = False


def evaluate(words: Words, context: Context) -> Value:
    parser = _Parser(words, context)
    value = parser.conditional()
    if parser.place < len(words):
        raise NotConstantError
    return value


def converted(value: Value, type_: Type) -> Value:
    return value._replace(number=arithmetic.convert(value.number, type_))


class _Parser:
    def __init__(self, words: Words, context: Context) -> None:
        self._words = words
        self._context = context
        self._truth = UINT64 if context.is_devicetree else INT
        self.place = 0

    def _peek(self) -> str:
        return self._words[self.place].text if self.place < len(self._words) else ""

    def _take(self, expected: str | None = None) -> Word:
        if not self._peek() or expected not in (None, self._peek()):
            raise NotConstantError
        self.place += 1
        return self._words[self.place - 1]

    def conditional(self) -> Value:
        condition = self._binary(0)
        if self._peek() != "?":
            return condition
        self._take()
        one = self.conditional().number
        self._take(":")
        other = self.conditional().number
        type_ = arithmetic.common_type(one[1], other[1])
        return Value(arithmetic.convert(one if condition.number[0] else other, type_))

    def _binary(self, lowest: int) -> Value:
        left = self._unary()
        while (level := _PRECEDENCE.get(self._peek(), -1)) >= lowest:
            sign = self._take().text
            left = Value(arithmetic.binary(sign, left.number, self._binary(level + 1).number, self._truth))
        return left

    def _unary(self) -> Value:
        word = self._take()
        if word.text in ("+", "-", "~", "!"):
            is_sign = word.text in "+-" and self._peek()[:1].isdigit()
            value = self._unary()
            number = arithmetic.unary(word.text, value.number, self._truth)
            return Value(number, (word, *value.literal) if is_sign else ())
        if word.text == "(":
            if type_ := self._cast():
                return converted(self._unary(), type_)
            self.place -= 1
            return self._bracketed()
        if word.kind == "name":
            return self._named(word.text)
        if word.kind == "mark" or (literal := arithmetic.literal(word.text)) is None:
            raise NotConstantError
        if self._context.is_devicetree and literal[1].kind == "integer":
            literal = (literal[0], UINT64)
        return Value(literal, (word,))

    def _bracketed(self) -> Value:
        end = "}" if self._peek() == "{" else ")"
        self._take("{" if end == "}" else "(")
        value = self.conditional()
        self._take(end)
        return value

    def _cast(self) -> Type | None:
        """The type in the bracket just taken, if it is one."""
        end = closing(self._words, self.place - 1)
        inside, after = self._words[self.place : end], self._words[end + 1 : end + 2]
        if not (inside and after) or any(word.kind != "name" and word.text != "::" for word in inside):
            return None
        # Before a sign, a name that is not known may as well be a value.
        is_cast = after[0].kind != "mark" or after[0].text == "("
        if type_ := self._context.type_of([word.text for word in inside]) or (UNKNOWN if is_cast else None):
            self.place = end + 1
        return type_

    def _named(self, name: str) -> Value:
        if name == "static_cast":
            self._take("<")
            names = []
            while (word := self._take()).text != ">":
                names.append(word.text)
            return converted(self._bracketed(), self._context.type_of(names) or UNKNOWN)
        while self._peek() == "::":
            self._take()
            name = self._take().text
        if self._peek() in ("(", "{") and (type_ := self._context.type_of([name])):
            return converted(self._bracketed(), type_)
        if value := self._context.constant(name):
            return value
        if not (standard := _STDINT.fullmatch(name)):
            if name == "$":
                raise NotConstantError
            shown = f"the variable {name[1:]}" if name.startswith("$") else name
            raise NotConstantError(f"{shown} is no constant in these files, so add the file that defines it to 'file'")
        type_ = Type("integer", int(standard[2]), signed=not standard[1])
        if standard[3] == "C":
            return converted(self._bracketed(), type_ if type_.bits >= INT.bits else INT)
        span = 2 ** (type_.bits - type_.signed)
        return Value((span - 1 if standard[3] == "MAX" else -span * type_.signed, type_))
