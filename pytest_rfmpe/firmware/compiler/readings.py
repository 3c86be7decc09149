"""Turns an evaluated value into a reading that points at the literal which gave it."""

import math

from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.core.text import decimal
from pytest_rfmpe.firmware.compiler import arithmetic
from pytest_rfmpe.firmware.compiler.ctokens import CToken, CTokens
from pytest_rfmpe.firmware.compiler.expressions import CValue
from pytest_rfmpe.model.firmware import Reading
from pytest_rfmpe.syntax.tokens import spelled


def _literal_text(literal: CTokens) -> str | None:
    """Return a literal with its sign as the file has it, or None if its tokens do not stand together there."""
    text = literal[-1].source.text[literal[0].start : literal[-1].end] if literal else ""
    return text if literal and "".join(text.split()) == "".join(token.text for token in literal) else None


def _literal_place(literal: CToken, written: CTokens, at: Location) -> Location:
    """Return the line to show for a literal that a value, written at another line, may have led to."""
    if literal.macro and literal.macro.source is literal.source:
        return literal.macro.at
    is_elsewhere = literal.macro or (written and literal not in written)
    return literal.source.at(literal.start) if is_elsewhere else at


def reading_of(name: str, value: CValue, written: CTokens, at: Location, identity: str | None) -> Reading:
    """Return the reading of a value that was written at a line. Where one literal gives it, it points at that."""
    number = arithmetic.as_float(value.number)
    if (raw := _literal_text(value.literal)) is None:
        return Reading(name, spelled(written) or decimal(number, 10), number, at, identity)
    literal = value.literal[-1]
    at, stated = _literal_place(literal, written, at), arithmetic.literal(literal.text)
    if written and stated and not math.isclose(stated.value, abs(number), rel_tol=1e-6):
        raw = spelled(written)  # a cast has changed it
    elif literal.macro:
        raw = f"{literal.macro.name.lstrip('$')} = {raw}"
    extent = (value.literal[0].start, literal.end) if at.file == literal.source.file else None
    return Reading(name, raw, number, at, identity, extent)
