"""Numbers as people type them: look-alike characters, decimal commas and marks for thousands."""

import math
import re
import unicodedata

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import quote

UNSIGNED = r"(?:[0-9](?:[0-9.,]| (?=[0-9]{3}(?![0-9])))*(?<=[0-9.])|\.[0-9]+)(?:e[+-]?[0-9]+)?"
SIGNED = rf"(?:[+-] ?)?{UNSIGNED}"

_GROUPED = re.compile(r"[1-9][0-9]{0,2}([ ,.])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")
_LOOK_ALIKES = str.maketrans(
    {"μ": "u", "Μ": "u", "〜": "~"} | dict.fromkeys("−–—‐‑‒", "-") | dict.fromkeys("\u200b\u2060\ufeff", "")
)


def plain(text: str) -> str:
    """Return a text with single spaces, and with ASCII in place of look-alikes such as full-width digits."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_LOOK_ALIKES)
    return " ".join(text.split())


def normalise_quantity(text: str) -> str:
    """Return a quantity in lower case, with one spelling of each sign and unit.

    `13 +/- 1 dB m` becomes `13 ± 1 dbm`. Text whose meaning this could change, such as `1 MW`, raises InputError.
    """
    # Normalising would turn 10² into 102, and 1½ into 11/2.
    if len(text) > 200 or (not text.isascii() and any(unicodedata.category(char) == "No" for char in text)):
        raise InputError(f"{quote(text)} is not a plain quantity; write a number in ordinary digits and its unit")
    cleaned = plain(text)
    if "M" in cleaned and re.search(r"M ?[Ww]", cleaned):
        raise InputError(f"{quote(text)} could be in megawatts or milliwatts; write mW or W")
    cleaned = cleaned.lower()
    if "+" in cleaned:
        cleaned = re.sub(r"\+ ?/? ?-", "±", cleaned)
    return re.sub(r"(?<=db) (?=[mwidu])", "", cleaned) if "db " in cleaned else cleaned


def number(digits: str, text: str) -> float:
    """Return the value of digits that match SIGNED. `text` is the whole quantity, for messages."""
    if "," in digits or " " in digits or digits.count(".") > 1:
        digits = _without_separators(digits, text)
    try:
        value = float(digits)
    except ValueError:
        raise InputError(f"{quote(text)} is not a number; write it like 1500.5") from None
    if not math.isfinite(value):
        raise InputError(f"{quote(text)} is too large; check its exponent")
    return value


def _without_separators(digits: str, text: str) -> str:
    """Remove the marks for thousands, and make a decimal comma a point: `1.500,5` becomes `1500.5`.

    `1,500` could be either, and raises InputError.
    """
    sign = "-" if digits.startswith("-") else ""
    body = digits.lstrip("+- ")
    if grouped := _GROUPED.fullmatch(body):
        if re.fullmatch(r"[0-9]+,[0-9]{3}", body):
            raise InputError(
                f"the comma in {quote(text)} could mark decimals or thousands; "
                f"write {body.replace(',', '.').rstrip('0').rstrip('.')} or {body.replace(',', '')}"
            )
        if not re.fullmatch(r"[0-9]+\.[0-9]{3}", body):
            body = body.replace(grouped[1], "")
    return sign + body.replace(",", ".")
