"""Pairs of brackets, in code that may lack some."""

from collections.abc import Sequence

_OPENERS = {")": "(", "]": "[", "}": "{"}
_BRACKETS = frozenset({*_OPENERS, *_OPENERS.values()})


def partners(texts: Sequence[str]) -> dict[int, int]:
    """For each opening bracket, where it closes. A `{` with no partner runs to the end; another is left out."""
    found: dict[int, int] = {}
    braces: list[int] = []
    # The other brackets that are open, inside each open brace.
    others: list[list[int]] = [[]]
    for place in [place for place, text in enumerate(texts) if text in _BRACKETS]:
        text = texts[place]
        if text == "{":
            braces.append(place)
            others.append([])
        elif text == "}":
            if braces:
                found[braces.pop()] = place
                others.pop()
        elif text not in _OPENERS:
            others[-1].append(place)
        elif others[-1] and texts[others[-1][-1]] == _OPENERS[text]:
            found[others[-1].pop()] = place
    return found | dict.fromkeys(braces, len(texts))
