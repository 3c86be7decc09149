"""Spells texts and numbers as YAML scalars that any parser reads back unchanged."""

import json
import re
from collections.abc import Iterable
from functools import lru_cache

from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import decimal

# What any YAML parser reads as this very text, inside brackets too.
_PLAIN = re.compile(r"(?!(?i:y|n|yes|no|on|off|true|false|null)$)[A-Za-z][A-Za-z0-9_./-]*(?:[ :][A-Za-z0-9_./-]+)*")
# The same outside brackets. A frequency's unit or a bar keeps such a line from being taken for a number or a date.
_PLAIN_LINE = re.compile(r"(?=.* (?:MHz|\| ))[A-Za-z0-9][ A-Za-z0-9_.,;=%+/()|±…-]*(?<! )")


def text(content: str) -> str:
    """Return a text as a scalar, in quotes if it needs them."""
    if _PLAIN.fullmatch(content):
        return content
    quoted = json.dumps(content, ensure_ascii=False)
    return "".join(char if char.isprintable() else f"\\U{ord(char):08x}" for char in quoted)


def line(content: str) -> str:
    """Return a text as a scalar that stands outside brackets, where a comma needs no quotes."""
    return content if _PLAIN_LINE.fullmatch(content) else text(content)


def texts(items: Iterable[str]) -> str:
    """Return texts as a list in brackets, in their own order."""
    return f"[{', '.join(map(text, items))}]"


def names(items: Iterable[str]) -> str:
    """Return texts as a sorted list in brackets."""
    return texts(sorted(items))


def number(value: float) -> str:
    """Return a number to the ten significant digits that the record keeps."""
    return decimal(value, 10)


def level(value_db: float, unit: str) -> str:
    """Return a figure in decibels with its unit, without the noise of floating point."""
    return f"{number(round(value_db, 9))} {unit}"


@lru_cache(maxsize=4096)
def rounded(span: Span) -> Span:
    """Return a range of frequencies as the record spells it, so that its own digits do not make a band look wider."""
    return Span(*(float(f"{edge_mhz:.10g}") for edge_mhz in span))
