"""The headers that a reference's files include but that it does not list, where they set its key too."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.firmware.branches import is_dead, is_fallback
from pytest_rfmpe.firmware.common import Source
from pytest_rfmpe.firmware.compiler.declarations import CSource
from pytest_rfmpe.firmware.compiler.definitions import Defined
from pytest_rfmpe.firmware.mentions import matching
from pytest_rfmpe.syntax.languages import language_of

_INCLUDE = re.compile(r'^[ \t]*#[ \t]*include[ \t]*"([^"\n]+)"', re.MULTILINE)
_MAX_FILES = 200


def included(sources: Sequence[Source], beside: Callable[[Source, str], Source | None]) -> list[Source]:
    """Only those named in quotes that stand where the name says: a build's search path is not known."""
    pending = [source for source in sources if language_of(source.file) == "c"]
    found: list[Source] = []
    seen = {source.file for source in sources}
    while pending and len(found) < _MAX_FILES:
        source = pending.pop()
        for name in _INCLUDE.findall(source.text):
            if (header := beside(source, name)) and header.file not in seen:
                seen.add(header.file)
                found.append(header)
                pending.append(header)
    return found


def _directives(source: Source, key: str) -> list[Defined]:
    with suppress(InputError):
        if max(key.split("*"), key=len) in source.text:
            directives = CSource(source, directives_only=True).directives.values()
            return [one for mentions in directives for one in matching(mentions, key) if not is_dead(one.branch)]
    return []


def rivals(sources: Sequence[Source], headers: Sequence[Source], key: str) -> Iterator[tuple[Source, Location]]:
    """Each header that defines or undefines the key. One that only has a fallback gives way to a firm definition."""
    for header in headers:
        if theirs := _directives(header, key):
            ours = [one for source in sources for one in _directives(source, key)]
            firm = {one.name for one in ours if one.role == "sets" and not is_fallback(one.name, one.branch)}
            rivalling = (one.at for one in theirs if one.name not in firm or not is_fallback(one.name, one.branch))
            if at := next(rivalling, None):
                yield header, at
