"""C's arithmetic types and operators, for a target whose `int` has 32 bits."""

import math
import operator
import re
import struct
from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple


class NotConstantError(Exception):
    """An expression has no value that holds on every target. The message, if any, says what to do."""


class CType(NamedTuple):
    """An arithmetic type."""

    kind: Literal["integer", "real", "bool", "unknown"]
    bits: int
    signed: bool = True
    # Targets differ on what it holds, so it is trusted only where they agree and never wraps round.
    varies: bool = False


INT, UNSIGNED = CType("integer", 32), CType("integer", 32, signed=False)
INT64, UINT64 = CType("integer", 64), CType("integer", 64, signed=False)
LONG, UNSIGNED_LONG = INT._replace(varies=True), UNSIGNED._replace(varies=True)
FLOAT, DOUBLE = CType("real", 32), CType("real", 64)
# A type that the files do not define. Whatever it is, it holds 0 to 127.
UNKNOWN = CType("unknown", 7, signed=False, varies=True)


class CNumber(NamedTuple):
    """A number with its type."""

    value: float
    type: CType


_KEYWORDS = frozenset({"signed", "unsigned", "char", "short", "int", "long"})
_NAMED = {
    "float": FLOAT,
    "double": DOUBLE,
    "bool": CType("bool", 1, signed=False),
    "_Bool": CType("bool", 1, signed=False),
    "byte": CType("integer", 8, signed=False),
    "size_t": UNSIGNED_LONG,
}
_SIZED = re.compile(r"(u?)int(?:_least)?(8|16|32|64)_t|(?:__)?(?:(u)|s)(8|16|32|64)")
_INTEGER = re.compile(r"(0x[0-9a-f]{1,16}|0b[01]{1,64}|0[0-7]{0,22}|[1-9][0-9]{0,19})(u?l{0,2}|l{1,2}u)")
_REAL = re.compile(r"((?:[0-9]{1,30}(?:\.[0-9]{0,30})?|\.[0-9]{1,30})(?:e[+-]?[0-9]{1,2})?)([fl]?)")
_COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
_ARITHMETIC: dict[str, Callable[[Any, Any], Any]] = {"+": operator.add, "-": operator.sub, "*": operator.mul}
_BITWISE: dict[str, Callable[[int, int], int]] = {"&": operator.and_, "|": operator.or_, "^": operator.xor}


def built_in(texts: Sequence[str]) -> CType | None:
    """Return the standard type that some texts name, such as `unsigned char` or `int8_t`. They have no qualifiers."""
    if list(texts) == ["char"]:
        return CType("integer", 7, signed=False, varies=True)
    if texts and _KEYWORDS.issuperset(texts):
        longs = texts.count("long")
        bits = 8 if "char" in texts else 16 if "short" in texts else 64 if longs > 1 else 32
        return CType("integer", bits, signed="unsigned" not in texts, varies=longs == 1)
    if len(texts) != 1:
        return None
    if sized := _SIZED.fullmatch(texts[0]):
        return CType("integer", int(sized[2] or sized[4]), signed=not (sized[1] or sized[3]))
    return _NAMED.get(texts[0])


def _fits(value: float, type_: CType) -> bool:
    """Return whether a value is in the range of an integer type."""
    lowest: int = -(2 ** (type_.bits - 1)) if type_.signed else 0
    return bool(lowest <= value < lowest + 2**type_.bits)


def _integer_literal(digits: str, suffix: str) -> CNumber | None:
    """Return an integer in the first type that holds it. A decimal one is unsigned only if its suffix says so."""
    value = int(digits, 8 if digits.startswith("0") and digits.isdigit() else 0)
    for type_ in [[INT, UNSIGNED], [LONG, UNSIGNED_LONG], []][suffix.count("l")] + [INT64, UINT64]:
        is_allowed = not type_.signed if "u" in suffix else type_.signed or digits.startswith("0")
        if is_allowed and _fits(value, type_):
            return CNumber(value, type_)
    return None


def literal(text: str) -> CNumber | None:
    """Parse a number or a plain character, such as `0x1Fu`, `17.5f` or `'A'`. Any other text gives None."""
    if text.startswith("'"):
        return CNumber(ord(text[1]), INT) if re.fullmatch(r"'[ -\[\]-~]'", text) else None
    text = text.lower().replace("'", "")
    if integer := _INTEGER.fullmatch(text):
        return _integer_literal(*integer.groups())
    if real := _REAL.fullmatch(text):
        return convert(CNumber(float(real[1]), DOUBLE), FLOAT if real[2] == "f" else DOUBLE)
    return None


def _single_precision(value: float) -> float:
    """Return the nearest value that a C `float` holds."""
    return float(struct.unpack("f", struct.pack("f", value))[0])


def as_float(number: CNumber) -> float:
    """Return a number's value. That of a `float` has the fewest digits that give it, so `17.3f` is 17.3."""
    shorter = (float(f"{number.value:.{digits}g}") for digits in range(6, 10) if number.type == FLOAT)
    return next((value for value in shorter if _single_precision(value) == number.value), float(number.value))


def convert(number: CNumber, type_: CType) -> CNumber:
    """Return a number as a cast to a type leaves it. Raises NotConstantError where targets would differ."""
    value = number.value
    if type_.kind == "bool":
        return CNumber(int(value != 0), type_)
    if type_.kind == "real":
        if not abs(value) < 1e38:
            raise NotConstantError
        return CNumber(_single_precision(value) if type_ == FLOAT else float(value), type_)
    whole = math.trunc(value)
    if type_.kind == "unknown" and (whole != value or not _fits(whole, type_)):
        raise NotConstantError("its type is not known here, so add the file that defines the type to 'file'")
    if _fits(whole, type_):
        return CNumber(whole, type_)
    if type_.varies or number.type.kind == "real":
        raise NotConstantError("what its type makes of it depends on the target, so use a type such as int8_t")
    half = 2 ** (type_.bits - 1) if type_.signed else 0
    return CNumber((whole + half) % 2**type_.bits - half, type_)


def _promoted(type_: CType) -> CType:
    """Return the type that an operand is worked on in, which is at least an `int`."""
    if type_.kind == "unknown":
        raise NotConstantError("a type in it is not known here, so add the file that defines the type to 'file'")
    return INT if type_.bits < INT.bits else type_


def common_type(first: CType, second: CType) -> CType:
    """Return the type that C's usual arithmetic conversions bring two operands to."""
    types = (_promoted(first), _promoted(second))
    widest = max(types, key=lambda type_: (type_.kind == "real", type_.bits, not type_.signed))
    if widest.kind == "real":
        return widest
    if UNSIGNED_LONG in types:
        return UNSIGNED_LONG
    return widest._replace(varies=LONG in types and widest.bits == INT.bits)


def _result(value: float, type_: CType) -> CNumber:
    """Return an operator's result in its type. An unsigned one wraps round, and a signed overflow is an error."""
    if type_.kind == "integer" and type_.signed and not _fits(value, type_):
        raise NotConstantError("it overflows, so correct it")
    return convert(CNumber(value, type_), type_)


def unary(sign: str, operand: CNumber, truth_type: CType) -> CNumber:
    """Apply `+`, `-`, `~` or `!`. The last gives a result of `truth_type`."""
    value, type_ = operand.value, _promoted(operand.type)
    if sign == "!":
        return CNumber(int(not value), truth_type)
    if sign == "~" and type_.kind == "real":
        raise NotConstantError
    return _result(~int(value) if sign == "~" else -value if sign == "-" else value, type_)


def _shifted(sign: str, left: CNumber, count: int) -> CNumber:
    """Apply `<<` or `>>`, whose result has the type of the left operand."""
    type_ = _promoted(left.type)
    if not 0 <= count < type_.bits:
        raise NotConstantError
    return _result(int(left.value) << count if sign == "<<" else int(left.value) >> count, type_)


def _divided(sign: str, dividend: float, divisor: float, type_: CType) -> CNumber:
    """Apply `/` or `%`. Integer division rounds towards zero."""
    if not divisor:
        raise NotConstantError("it divides by zero, so correct it")
    if type_.kind == "real":
        return _result(dividend / divisor, type_)
    quotient = abs(dividend) // abs(divisor) * (1 if (dividend < 0) == (divisor < 0) else -1)
    return _result(quotient if sign == "/" else dividend - quotient * divisor, type_)


def binary(sign: str, left: CNumber, right: CNumber, truth_type: CType) -> CNumber:
    """Apply a binary operator. A comparison, `&&` and `||` give a result of `truth_type`."""
    type_ = common_type(left.type, right.type)
    if sign in ("&&", "||"):
        return CNumber(int((all if sign == "&&" else any)((left.value, right.value))), truth_type)
    if type_.kind == "real" and sign in ("<<", ">>", "%", *_BITWISE):
        raise NotConstantError
    if sign in ("<<", ">>"):
        return _shifted(sign, left, int(right.value))
    first, second = convert(left, type_).value, convert(right, type_).value
    if sign in _COMPARISONS:
        return CNumber(int(_COMPARISONS[sign](first, second)), truth_type)
    if sign in _ARITHMETIC:
        return _result(_ARITHMETIC[sign](first, second), type_)
    if sign in _BITWISE:
        return _result(_BITWISE[sign](int(first), int(second)), type_)
    return _divided(sign, first, second, type_)
