"""Finds the statements by which a build chooses among watched files, as `set(EXTRA_CONF_FILE fcc.conf)` does."""

import re
from collections.abc import Collection, Iterator

from pytest_rfmpe.syntax.tokens import Statement, spelled, split_words
from pytest_rfmpe.watch.source import Source
from pytest_rfmpe.watch.vocabulary import common

_FILE_NAME = re.compile(r"[\w.-]+")
# A statement with more words than this is a list.
_MOST_WORDS = 4


def _is_choosing(statement: Statement, source: Source) -> bool:
    """Return whether a build statement sets something like a board or an include path."""
    text, blocks = spelled(statement.tokens), statement.blocks
    key = spelled(blocks[-1].head) if blocks and blocks[-1].kind == "key" else ""
    start = " ".join(re.findall(r"\w+", f"{key} {text}")[:_MOST_WORDS])
    return text.startswith("-I") or source.edition.has_word(start, common.CHOOSING)


def _without_other_files(statement: Statement, names: Collection[str]) -> Statement:
    """Return a long list with only its first word and the watched files, so that other files may come and go."""
    first, *others = split_words(statement.tokens)
    if len(others) < _MOST_WORDS or statement.opens:
        return statement
    kept = (word for word in others if any(name in names for name in _FILE_NAME.findall(spelled(word))))
    return statement._replace(tokens=sum(kept, first))


def choices(source: Source, files: set[str], stems: set[str]) -> Iterator[tuple[int, Statement]]:
    """Yield each statement, after its index, that names one of `files`, or chooses by one of `stems` or folders."""
    indexes = source.having(["include", "/include/"]) if source.is_code else range(len(source.statements))
    for index in indexes if files or stems else ():
        statement = source.statements[index]
        names = set(_FILE_NAME.findall(spelled(statement.tokens)))
        chosen = names & files | (names & stems if names & stems and _is_choosing(statement, source) else set())
        if chosen:
            yield index, _without_other_files(statement, chosen)
