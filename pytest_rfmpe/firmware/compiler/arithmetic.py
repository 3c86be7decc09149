"""C's arithmetic types and operators, for a target whose `int` has 32 bits."""

import math
import operator
import re
import struct
from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple


class NotConstantError(Exception):
    """An expression has no value that holds on every target. The message, if any, says what to do."""


class Type(NamedTuple):
    kind: Literal["integer", "real", "bool", "unknown"]
    bits: int
    signed: bool = True
    # Targets differ on what it holds, so it is trusted only where they agree and never wraps round.
    varies: bool = False


INT, UNSIGNED = Type("integer", 32), Type("integer", 32, signed=False)
INT64, UINT64 = Type("integer", 64), Type("integer", 64, signed=False)
LONG, UNSIGNED_LONG = INT._replace(varies=True), UNSIGNED._replace(varies=True)
FLOAT, DOUBLE = Type("real", 32), Type("real", 64)
# Whatever it is, it holds 0 to 127.
UNKNOWN = Type("unknown", 7, signed=False, varies=True)

Number = tuple[float, Type]

_KEYWORDS = frozenset({"signed", "unsigned", "char", "short", "int", "long"})
_NAMED = {
    "float": FLOAT,
    "double": DOUBLE,
    "bool": Type("bool", 1, signed=False),
    "_Bool": Type("bool", 1, signed=False),
    "byte": Type("integer", 8, signed=False),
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


def built_in(words: Sequence[str]) -> Type | None:
    """The type that these words name, without qualifiers."""
    if words and _KEYWORDS.issuperset(words):
        signed, longs = "unsigned" not in words, words.count("long")
        if list(words) == ["char"]:
            return Type("integer", 7, signed=False, varies=True)
        bits = 8 if "char" in words else 16 if "short" in words else 64 if longs > 1 else 32
        return Type("integer", bits, signed, varies=longs == 1)
    if len(words) != 1:
        return None
    if sized := _SIZED.fullmatch(words[0]):
        return Type("integer", int(sized[2] or sized[4]), signed=not (sized[1] or sized[3]))
    return _NAMED.get(words[0])


def _holds(type_: Type, value: float) -> bool:
    lowest: int = -(2 ** (type_.bits - 1)) if type_.signed else 0
    return bool(lowest <= value < lowest + 2**type_.bits)


def literal(text: str) -> Number | None:
    if text.startswith("'"):
        return (ord(text[1]), INT) if re.fullmatch(r"'[ -\[\]-~]'", text) else None
    text = text.lower().replace("'", "")
    if found := _INTEGER.fullmatch(text):
        digits, suffix = found.groups()
        value = int(digits, 8 if digits.startswith("0") and digits.isdigit() else 0)
        types = [[INT, UNSIGNED], [LONG, UNSIGNED_LONG], []][suffix.count("l")] + [INT64, UINT64]
        for type_ in types:
            allowed = not type_.signed if "u" in suffix else type_.signed or digits.startswith("0")
            if allowed and _holds(type_, value):
                return value, type_
    elif found := _REAL.fullmatch(text):
        return convert((float(found[1]), DOUBLE), FLOAT if found[2] == "f" else DOUBLE)
    return None


def convert(number: Number, type_: Type) -> Number:
    value = number[0]
    if type_.kind == "bool":
        return int(value != 0), type_
    if type_.kind == "real":
        if not abs(value) < 1e38:
            raise NotConstantError
        return (struct.unpack("f", struct.pack("f", value))[0] if type_ == FLOAT else float(value)), type_
    whole = math.trunc(value)
    if type_.kind == "unknown" and (whole != value or not _holds(type_, whole)):
        raise NotConstantError("its type is not known here, so add the file that defines the type to 'file'")
    if _holds(type_, whole):
        return whole, type_
    if type_.varies or number[1].kind == "real":
        raise NotConstantError("what its type makes of it depends on the target, so use a type such as int8_t")
    half = 2 ** (type_.bits - 1) if type_.signed else 0
    return (whole + half) % 2**type_.bits - half, type_


def _promoted(type_: Type) -> Type:
    if type_.kind == "unknown":
        raise NotConstantError("a type in it is not known here, so add the file that defines the type to 'file'")
    return INT if type_.bits < INT.bits else type_


def common_type(one: Type, other: Type) -> Type:
    """The usual arithmetic conversions."""
    types = (_promoted(one), _promoted(other))
    widest = max(types, key=lambda type_: (type_.kind == "real", type_.bits, not type_.signed))
    if widest.kind == "real":
        return widest
    if UNSIGNED_LONG in types:
        return UNSIGNED_LONG
    return widest._replace(varies=LONG in types and widest.bits == INT.bits)


def _result(value: float, type_: Type) -> Number:
    if type_.kind == "integer" and type_.signed and not _holds(type_, value):
        raise NotConstantError("it overflows, so mend it")
    return convert((value, type_), type_)


def unary(sign: str, number: Number, truth: Type) -> Number:
    value, type_ = number[0], _promoted(number[1])
    if sign == "!":
        return int(not value), truth
    if sign == "~" and type_.kind == "real":
        raise NotConstantError
    return _result(~int(value) if sign == "~" else -value if sign == "-" else value, type_)


def binary(sign: str, left: Number, right: Number, truth: Type) -> Number:
    """`truth` is the type of a comparison's result."""
    type_ = common_type(left[1], right[1])
    if sign in ("&&", "||"):
        return int((all if sign == "&&" else any)((left[0], right[0]))), truth
    if sign in ("<<", ">>") and type_.kind != "real":
        type_, bits, places = _promoted(left[1]), int(left[0]), int(right[0])
        if not 0 <= places < type_.bits:
            raise NotConstantError
        return _result(bits << places if sign == "<<" else bits >> places, type_)
    one, other = convert(left, type_)[0], convert(right, type_)[0]
    if sign in _COMPARISONS:
        return int(_COMPARISONS[sign](one, other)), truth
    if sign in _ARITHMETIC:
        return _result(_ARITHMETIC[sign](one, other), type_)
    if sign in ("/", "%") and not other:
        raise NotConstantError("it divides by zero, so mend it")
    if type_.kind == "real":
        if sign != "/":
            raise NotConstantError
        return _result(one / other, type_)
    if sign in _BITWISE:
        return _result(_BITWISE[sign](int(one), int(other)), type_)
    # Division rounds towards zero.
    quotient = abs(one) // abs(other) * (1 if (one < 0) == (other < 0) else -1)
    return _result(quotient if sign == "/" else one - quotient * other, type_)
