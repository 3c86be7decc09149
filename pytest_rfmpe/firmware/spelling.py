"""Whether a key without a match is truly absent. If it is not, a default would blind the gate for good."""

import re
from collections.abc import Iterator
from functools import lru_cache

from pytest_rfmpe.core.text import wildcard
from pytest_rfmpe.firmware.common import Code, Lookalike

_SEPARATORS = "[-_.]"
_START = r"(?:(?<![\w-])|(?<=[-/][DU])|(?<=--))"
# Kconfig's prefix is easily left out.
_PREFIX = "(?:CONFIG_)?"


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text).lower()


def _is_same_or_swapped(one: str, other: str) -> bool:
    differences = [pair for pair in zip(one, other, strict=False) if pair[0] != pair[1]]
    if len(one) != len(other) or len(differences) not in (0, 2):
        return False
    return not differences or (differences[0] == differences[1][::-1] and "".join(differences[0]).isalpha())


def is_near(key: str, name: str) -> bool:
    """Whether a whole name differs from a key at most in case, separators and two swapped letters."""
    if "*" not in key:
        return _is_same_or_swapped(_letters(key), _letters(name))
    name = re.sub(r"\W", "_", name)
    return any(found[0] == name for found in _near(key, name))


@lru_cache(maxsize=256)
def _pattern(key: str, any_letter: str | None) -> re.Pattern[str]:
    """Each piece between the wildcards is a group. A separator beside a wildcard must be there: TX_* is no txchain."""
    pieces, steps = key.split("*"), []
    for place, piece in enumerate(pieces):
        letters = _letters(piece)
        step = f"{_SEPARATORS}*+".join(any_letter if any_letter and char.isalpha() else char for char in letters)
        before = _SEPARATORS if place and _letters(piece[:1]) != piece[:1].lower() else ""
        after = _SEPARATORS if place < len(pieces) - 1 and letters and not piece[-1].isalnum() else ""
        step = rf"[\w-]*?{before}({step}){after}" if place else f"_*+({step}){after}"
        steps.append(f"(?>{step})" if place < len(pieces) - 1 else step)
    return re.compile(rf"{_START}{_PREFIX}{''.join(steps)}_*+(?![\w-])", re.IGNORECASE)


def _near(key: str, text: str) -> Iterator[re.Match[str]]:
    if letters := _letters(key):
        for any_letter in (None, f"[{''.join(sorted(set(letters)))}]"):
            for found in _pattern(key, any_letter).finditer(text):
                if _is_same_or_swapped(letters, _letters("".join(found.groups()))):
                    yield found


def occurs(key: str, text: str) -> bool:
    return next(_near(key, text), None) is not None


def lookalike(key: str, code: Code, whole: Code | None = None) -> Lookalike | None:
    """The key, or a near spelling of it, anywhere in the code.

    Where the code is one part of the `whole`, other parts may well have the key. If they have only a near spelling, the
    manifest has it wrong.
    """
    found = [(match[0], source, match.start()) for source, text in code.items() for match in _near(key, text)]
    if not found and whole:
        found = [(match[0], source, match.start()) for source, text in whole.items() for match in _near(key, text)]
        if any(wildcard(key)(name) for name, _, _ in found):
            return None
    return Lookalike(found[0][0], found[0][1].at(found[0][2])) if found else None
