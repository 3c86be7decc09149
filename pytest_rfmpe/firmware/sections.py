"""The lines of a text file, and the ini or UCI section that each stands in."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import listing, quote, suggest
from pytest_rfmpe.firmware.common import Source

_INI = re.compile(r"\s*\[([^\]]+)\]\s*(?:[#;].*)?$")
_UCI = re.compile(r"""\s*config\s+['"]?([\w-]+)['"]?(?:\s+['"]?([\w-]+)['"]?)?\s*(?:#.*)?$""")


class Line(NamedTuple):
    source: Source
    offset: int
    text: str
    section: str


def nothing_within(within: str, what: str, known: Sequence[str], sources: Sequence[Source]) -> InputError:
    files = listing((source.file for source in sources), 3)
    advice = suggest(within, dict.fromkeys(known)) if known else "remove 'within'"
    return InputError(f"there is no {what} {quote(within)} in {files}; {advice}")


def _sectioned(source: Source) -> Iterator[tuple[tuple[str, ...], Line]]:
    """Each line with the names of its section, the most exact first. UCI's also go by their type."""
    names: tuple[str, ...] = ()
    types: list[str] = []
    offset = 0
    for text in source.text.split("\n"):
        if heading := _INI.match(text):
            names = (heading[1].strip(),)
        elif heading := _UCI.match(text):
            names = tuple(filter(None, (heading[2], f"@{heading[1]}[{types.count(heading[1])}]", heading[1])))
            types.append(heading[1])
        yield names, Line(source, offset, text, names[0] if names else "")
        offset += len(text) + 1


def lines(sources: Sequence[Source], within: str | None) -> list[Line]:
    found = [pair for source in sources for pair in _sectioned(source)]
    chosen = [line for names, line in found if within is None or within in names]
    if within and not chosen:
        raise nothing_within(within, "section", [names[0] for names, _ in found if names], sources)
    return chosen
