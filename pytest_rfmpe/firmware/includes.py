"""Finds the files that a reference's files bring into the build, and that it does not list itself."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.firmware.compiler.ctokens import CMention
from pytest_rfmpe.firmware.compiler.declarations import CFile
from pytest_rfmpe.firmware.conditionals import is_dead, is_fallback
from pytest_rfmpe.firmware.flags.projectfiles import IniFile, main_file
from pytest_rfmpe.firmware.mentions import matching
from pytest_rfmpe.firmware.sources import SourceText
from pytest_rfmpe.syntax.languages import language_of

_INCLUDE = re.compile(r'^[ \t]*#[ \t]*include[ \t]*"([^"\n]+)"', re.MULTILINE)
_GLOB_OR_VARIABLE = re.compile(r"[*?[$]")
_MAX_FILES = 200


def unlisted_headers(
    sources: Sequence[SourceText], open_beside: Callable[[SourceText, str], SourceText | None]
) -> list[SourceText]:
    """Return the headers that some files include, directly or not, other than those files themselves.

    A build's search path is not known, so this follows only names in quotes that lead from the including file's folder.
    """
    pending = [source for source in sources if language_of(source.file) == "c"]
    headers: list[SourceText] = []
    seen = {source.file for source in sources}
    while pending and len(headers) < _MAX_FILES:
        source = pending.pop()
        for name in _INCLUDE.findall(source.text):
            if (header := open_beside(source, name)) and header.file not in seen:
                seen.add(header.file)
                headers.append(header)
                pending.append(header)
    return headers


def unlisted_configs(
    sources: Sequence[SourceText], open_beside: Callable[[SourceText, str], SourceText | None]
) -> Iterator[tuple[SourceText, Location]]:
    """Yield each other file that PlatformIO's `extra_configs` names without a glob, with its first line."""
    main = main_file([IniFile(source) for source in sources if "extra_configs" in source.text])
    for name in main.extra_configs.entries() if main and main.extra_configs else ():
        config = open_beside(main.source, name) if main and not _GLOB_OR_VARIABLE.search(name) else None
        if config and config not in sources:
            yield config, config.at(0)


def _live_directives(source: SourceText, key: str) -> list[CMention]:
    """Return each `#define` and `#undef` of a key that some build meets. A file that cannot be lexed has none."""
    with suppress(InputError):
        if max(key.split("*"), key=len) in source.text:
            directives = CFile(source, directives_only=True).directives.values()
            return [
                mention for mentions in directives for mention in matching(mentions, key) if not is_dead(mention.branch)
            ]
    return []


def competing_headers(
    sources: Sequence[SourceText], headers: Sequence[SourceText], key: str
) -> Iterator[tuple[SourceText, Location]]:
    """Yield each header that defines or undefines a key, with the line where it does.

    A definition under `#ifndef KEY` does not compete where the listed files define the key outright.
    """
    for header in headers:
        if not (theirs := _live_directives(header, key)):
            continue
        ours = (mention for source in sources for mention in _live_directives(source, key) if mention.role == "sets")
        outright = {mention.name for mention in ours if not is_fallback(mention.name, mention.branch)}
        for mention in theirs:
            if mention.name not in outright or not is_fallback(mention.name, mention.branch):
                yield header, mention.at
                break
