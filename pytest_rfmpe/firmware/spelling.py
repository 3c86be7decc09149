"""Finds near spellings of a key that has no match. A `default` would otherwise hide a misspelt key for good.

A near spelling differs at most in case, in separators and in two swapped letters: `tx-dmb` is one of `TX_DBM`.
"""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache

from pytest_rfmpe.core.text import wildcard
from pytest_rfmpe.firmware.reader import Lookalike
from pytest_rfmpe.firmware.sources import SourceText

_SEPARATOR = "[-_.]"
_NAME_START = r"(?:(?<![\w-])|(?<=[-/][DU])|(?<=--))"
# Kconfig's prefix is easily left out.
_PREFIX = "(?:CONFIG_)?"


def _letters(text: str) -> str:
    """Return only the letters and digits of a text, in lower case."""
    return re.sub(r"[\W_]", "", text).lower()


def _is_same_or_swapped(first: str, second: str) -> bool:
    """Return whether two texts are equal, or would be if two letters traded places. Swapped digits do not count."""
    differences = [pair for pair in zip(first, second, strict=False) if pair[0] != pair[1]]
    if len(first) != len(second) or len(differences) not in (0, 2):
        return False
    return not differences or (differences[0] == differences[1][::-1] and "".join(differences[0]).isalpha())


def is_near(key: str, name: str) -> bool:
    """Return whether a whole name is the key or a near spelling of it."""
    if "*" not in key:
        return _is_same_or_swapped(_letters(key), _letters(name))
    name = re.sub(r"\W", "_", name)
    return any(match[0] == name for match in _near_spellings(key, name))


@lru_cache(maxsize=256)
def _pattern(key: str, any_letter: str | None) -> re.Pattern[str]:
    """Compile a pattern for a key in any case and with any separators, and with `any_letter` for each letter.

    Each piece between wildcards is a group. A separator beside a wildcard must be there, so `TX_*` is not `txchain`.
    """
    pieces, steps = key.split("*"), []
    for index, piece in enumerate(pieces):
        letters, is_last = _letters(piece), index == len(pieces) - 1
        step = f"{_SEPARATOR}*+".join(any_letter if any_letter and char.isalpha() else char for char in letters)
        before = _SEPARATOR if _letters(piece[:1]) != piece[:1].lower() else ""
        after = _SEPARATOR if not is_last and letters and not piece[-1].isalnum() else ""
        step = rf"[\w-]*?{before}({step}){after}" if index else f"_*+({step}){after}"
        steps.append(step if is_last else f"(?>{step})")
    return re.compile(rf"{_NAME_START}{_PREFIX}{''.join(steps)}_*+(?![\w-])", re.IGNORECASE)


def _near_spellings(key: str, text: str) -> Iterator[re.Match[str]]:
    """Yield the near spellings of a key in a text, those with no swapped letters first."""
    if letters := _letters(key):
        for any_letter in (None, f"[{''.join(sorted(set(letters)))}]"):
            for match in _pattern(key, any_letter).finditer(text):
                if _is_same_or_swapped(letters, _letters("".join(match.groups()))):
                    yield match


def occurs(key: str, text: str) -> bool:
    """Return whether a text has the key, or a near spelling of it, as one of its names."""
    return next(_near_spellings(key, text), None) is not None


def _lookalikes(key: str, code: Mapping[SourceText, str]) -> list[Lookalike]:
    """Return each near spelling of a key in some files."""
    return [
        Lookalike(match[0], source.at(match.start()))
        for source, text in code.items()
        for match in _near_spellings(key, text)
    ]


def lookalike(
    key: str, code: Mapping[SourceText, str], whole: Mapping[SourceText, str] | None = None
) -> Lookalike | None:
    """Return the first near spelling of a key in the code, which is each file's text without comments.

    The code may be one section of the `whole`. If the other sections have only near spellings and never the key itself,
    the manifest has misspelt it, so those count too.
    """
    if inside := _lookalikes(key, code):
        return inside[0]
    outside = _lookalikes(key, whole or {})
    return outside[0] if outside and not any(wildcard(key)(other.text) for other in outside) else None
