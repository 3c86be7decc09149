"""Names, quoting and number formats that every layer shares."""

import difflib
import json
import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import lru_cache
from itertools import islice

MAX_QUOTED = 80

_PLAIN_NAME = re.compile(r"[a-z0-9._-]+")
_NOT_IN_NAMES = re.compile(r"[^\w.-]+")
# Controls, bidirectional overrides and non-characters can forge terminal output or break XML.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def slug(name: str) -> str:
    """Return a name as it stands in ids and references: `LTE B7+` becomes `lte-b7plus`."""
    if _PLAIN_NAME.fullmatch(name):
        return name
    lowered = unicodedata.normalize("NFC", name).lower().replace("+", "plus")
    return "-".join(filter(None, _NOT_IN_NAMES.split(lowered)))


def one_line(text: str) -> str:
    """Return a user's text on one line, with unprintable characters written as escapes."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], " ".join(text.split()))


def clip(text: str) -> str:
    """Return a user's text on one line, cut short enough for a message."""
    text = one_line(text[: 4 * MAX_QUOTED])
    return text if len(text) <= MAX_QUOTED else text[: MAX_QUOTED - 3] + "..."


def quote(text: str) -> str:
    """Return a user's text clipped and in quotes, for a message."""
    return f"'{clip(text)}'"


def as_yaml(text: str) -> str:
    """Return a user's text as it must be typed inside a manifest's braces, in quotes if it needs them."""
    text = clip(text)
    return text if re.fullmatch(r"\w[\w ()./%+-]*", text) else json.dumps(text, ensure_ascii=False)


def listing(names: Iterable[str], most: int = 20) -> str:
    """Join names with commas, ending in `...` if there are more than `most`."""
    clipped = [clip(name) for name in islice(names, most + 1)]
    return ", ".join(clipped if len(clipped) <= most else [*clipped[:most], "..."])


def suggest(unknown: str, known: Iterable[str], most: int = 20) -> str:
    """Return the advice for an unknown word: the nearest known word if one is close, and then the choices."""
    choices = list(islice(known, 2000))
    nearest = difflib.get_close_matches(unknown[:MAX_QUOTED].lower(), choices, n=1)
    start = f"did you mean {quote(nearest[0])}? Write" if nearest else "write"
    return f"{start} one of: {listing(choices, most)}"


def count(number: int, noun: str) -> str:
    """Return a number with its noun: `1 row`, `2,000 rows`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def decimal(value: float, digits: int = 6) -> str:
    """Format a number to so many significant digits, never with an exponent."""
    text = f"{value + 0.0:.{digits}g}"
    return f"{Decimal(text):f}" if "e" in text else text


def round_significant(rounding: Callable[[float], int], value: float, digits: int = 6) -> float:
    """Round to so many significant digits with `math.floor` or `math.ceil`, so that a bound holds as printed."""
    if not value:
        return 0.0
    scale = 10.0 ** (digits - 1 - math.floor(math.log10(abs(value))))
    return rounding(round(value * scale, 5)) / scale


def rounded_down(value: float, decimals: int = 2) -> float:
    """Round down to so many decimals, so that an upper bound holds as printed.

    Float noise does not cost a whole step: 2.9999999999 gives 3.
    """
    scale = 10.0**decimals
    return math.floor(round(value * scale, 7)) / scale


def fixed(value: float) -> str:
    """Format a figure in decibels with two decimals at most: `3`, `2.15`."""
    return decimal(round(value, 2), 9)


def signed_db(value_db: float) -> str:
    """Format a margin or a difference with its sign and unit: `+1.50 dB`.

    A value that would round to zero keeps one digit, as in `-0.002 dB`, so that its sign makes sense.
    """
    if 0 < abs(value_db) < 0.005:
        return f"{'+' if value_db > 0 else ''}{decimal(value_db, 1)} dB"
    return f"{value_db + 0.0:+.2f} dB"


@lru_cache(maxsize=1024)
def wildcard(pattern: str) -> Callable[[str], bool]:
    """Return a function that matches a whole text against a pattern in which only `*` is special.

    It never backtracks, so no pattern can make it slow.
    """
    if "*" not in pattern:
        return pattern.__eq__
    first, *middle, last = pattern.split("*")
    steps = "".join(f"(?>.*?{re.escape(part)})" for part in middle if part)
    match = re.compile(f"{re.escape(first)}{steps}.*{re.escape(last)}", re.DOTALL).fullmatch
    return lambda text: match(text) is not None
