"""Evaluates constant expressions as a C compiler or dtc does. Macros must have been expanded before."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from pytest_rfmpe.firmware.compiler import arithmetic, sdk
from pytest_rfmpe.firmware.compiler.arithmetic import INT, UINT64, UNKNOWN, CNumber, CType, NotConstantError
from pytest_rfmpe.firmware.compiler.ctokens import CToken, CTokens, closing, text_at

# From the loosest binding to the tightest.
_OPERATORS = ("||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %")
_PRECEDENCE = {sign: precedence for precedence, signs in enumerate(_OPERATORS) for sign in signs.split()}
_STDINT = re.compile(r"(?P<unsigned>U?)INT(?P<bits>8|16|32|64)_(?P<macro>C|MAX|MIN)")


class CValue(NamedTuple):
    """What an expression comes to."""

    number: CNumber
    # The literal, with its sign, where only brackets, casts and names stand between it and the value.
    literal: CTokens = ()

    def converted(self, type_: CType) -> "CValue":
        """Return the value as a cast or an assignment to a type leaves it."""
        return self._replace(number=arithmetic.convert(self.number, type_))


class Evaluator:
    """Evaluates one expression by recursive descent. It raises NotConstantError for whatever it cannot evaluate."""

    def __init__(
        self,
        tokens: CTokens,
        constant_of: Callable[[str], CValue | None],
        type_of: Callable[[Sequence[str]], CType | None],
        *,
        is_devicetree: bool,
    ) -> None:
        """Start at the first token. The two functions look up names, and give None for what the files do not define."""
        self._tokens = tokens
        self._constant_of = constant_of
        self._type_of = type_of
        # dtc works in 64 bits without a sign.
        self._is_devicetree = is_devicetree
        self._truth_type = UINT64 if is_devicetree else INT
        self._next = 0

    def evaluate(self) -> CValue:
        """Return the value of all the tokens."""
        value = self._conditional()
        if self._peek():
            raise NotConstantError
        return value

    def _peek(self) -> str:
        """Return the text of the next token, or "" at the end."""
        return text_at(self._tokens, self._next)

    def _take(self, expected: str | None = None) -> CToken:
        """Consume the next token, which must have the expected text if one is given."""
        if not self._peek() or expected not in (None, self._peek()):
            raise NotConstantError
        self._next += 1
        return self._tokens[self._next - 1]

    def _conditional(self) -> CValue:
        """Consume a whole expression, which may be `a ? b : c`."""
        condition = self._binary(0)
        if self._peek() != "?":
            return condition
        self._take()
        if_true = self._conditional().number
        self._take(":")
        if_false = self._conditional().number
        type_ = arithmetic.common_type(if_true.type, if_false.type)
        return CValue(arithmetic.convert(if_true if condition.number.value else if_false, type_))

    def _binary(self, lowest_precedence: int) -> CValue:
        """Consume operands and the operators between them, as far as those bind at least so tightly."""
        left = self._unary()
        while (precedence := _PRECEDENCE.get(self._peek(), -1)) >= lowest_precedence:
            sign = self._take().text
            right = self._binary(precedence + 1)
            left = CValue(arithmetic.binary(sign, left.number, right.number, self._truth_type))
        return left

    def _unary(self) -> CValue:
        """Consume one operand, with any signs and casts before it."""
        if self._peek() == "(":
            type_ = self._cast()
            return self._unary().converted(type_) if type_ else self._bracketed()
        token = self._take()
        if token.text in ("+", "-", "~", "!"):
            is_sign_of_literal = token.text in "+-" and self._peek()[:1].isdigit()
            operand = self._unary()
            number = arithmetic.unary(token.text, operand.number, self._truth_type)
            return CValue(number, (token, *operand.literal) if is_sign_of_literal else ())
        return self._named(token) if token.kind == "name" else self._literal(token)

    def _literal(self, token: CToken) -> CValue:
        """Return the value of a number or a character."""
        if (number := arithmetic.literal(token.text)) is None:
            raise NotConstantError
        if self._is_devicetree and number.type.kind == "integer":
            number = CNumber(number.value, UINT64)
        return CValue(number, (token,))

    def _bracketed(self) -> CValue:
        """Consume an expression in round brackets or braces."""
        opening, end = "{}" if self._peek() == "{" else "()"
        self._take(opening)
        value = self._conditional()
        self._take(end)
        return value

    def _cast(self) -> CType | None:
        """Consume the brackets that come next and return their type, if they are a cast."""
        end = closing(self._tokens, self._next)
        inside, after = self._tokens[self._next + 1 : end], self._tokens[end + 1 : end + 2]
        if not (inside and after) or any(token.kind != "name" and token.text != "::" for token in inside):
            return None
        # Before a sign, a name that is not known may as well be a value.
        must_be_cast = after[0].kind != "mark" or after[0].text == "("
        if type_ := self._type_of([token.text for token in inside]) or (UNKNOWN if must_be_cast else None):
            self._next = end + 1
        return type_

    def _static_cast(self) -> CValue:
        """Consume the `<type>(value)` after `static_cast`."""
        self._take("<")
        texts = []
        while (token := self._take()).text != ">":
            texts.append(token.text)
        return self._bracketed().converted(self._type_of(texts) or UNKNOWN)

    def _named(self, token: CToken) -> CValue:
        """Consume the operand that starts with a name: a constant, a cast such as `int(x)`, or a standard macro."""
        if token.text == "static_cast":
            return self._static_cast()
        while self._peek() == "::":
            self._take()
            token = self._take()
        name = token.text
        if self._peek() in ("(", "{") and (type_ := self._type_of([name])):
            return self._bracketed().converted(type_)
        if value := self._constant_of(name):
            return value
        if name in sdk.CONSTANTS:
            return CValue(CNumber(sdk.CONSTANTS[name], INT), (token,))
        if standard := _STDINT.fullmatch(name):
            return self._stdint(standard["macro"], CType("integer", int(standard["bits"]), not standard["unsigned"]))
        if name == "$":
            raise NotConstantError
        shown = f"the variable {name[1:]}" if name.startswith("$") else name
        raise NotConstantError(f"{shown} is no constant in these files, so add the file that defines it to 'file'")

    def _stdint(self, macro: str, type_: CType) -> CValue:
        """Return the value of `INT8_MAX`, `INT8_MIN` or `INT8_C(x)`, for any type of stdint.h."""
        if macro == "C":
            return self._bracketed().converted(type_ if type_.bits >= INT.bits else INT)
        span = 2 ** (type_.bits - type_.signed)
        return CValue(CNumber(span - 1 if macro == "MAX" else -span * type_.signed, type_))
