"""Parses a file for the watch, and leaves out what no build uses."""

import re

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.syntax import plain
from pytest_rfmpe.syntax.parsers import PARSERS
from pytest_rfmpe.syntax.tokens import Block, Statement, split_words
from pytest_rfmpe.watch import file_kinds, flags
from pytest_rfmpe.watch.names import Edition
from pytest_rfmpe.watch.source import Source
from pytest_rfmpe.watch.vocabulary import common

_DEPRECATED_OPTIONS = re.compile(r"(?s)\n# Deprecated options for backward compatibility\n.*?# End of deprecated")
_DERIVED_OPTION = re.compile(r"CONFIG_SOC_\w+|CONFIG_\w+_EFF")
_MAY_HAVE_UNBUILT = re.compile(r"if 0|test\)?\]")
_UNBUILT = re.compile(r"#if0\Z|#\[(?:cfg\(test\)|(?:\w+::)?test)\]")


def _is_sentence(statement: Statement, edition: Edition) -> bool:
    """Return whether a line of a text file is prose: mostly plain words, and no `=`."""
    runs, texts = split_words(statement.tokens), {token.text.lower() for token in statement.tokens}
    plain_words = sum(run[0].text.isalpha() and len(run) <= 2 for run in runs)
    is_command = edition.knows_more_files and texts.isdisjoint(edition.words(common.SENTENCE_WORDS))
    return plain_words >= max(4, 0.6 * len(runs)) and "=" not in texts and not is_command


def _is_never_built(block: Block) -> bool:
    """Return whether a block is under `#if 0`, or is one of Rust's unit tests."""
    return bool(_UNBUILT.match("".join(token.text for token in block.head[:12])))


def _without_derived_options(statements: list[Statement], text: str) -> list[Statement]:
    """Return an sdkconfig's lines without those that its tool derives: the chip's traits, and options' old names."""
    deprecated = range(*block.span()) if (block := _DEPRECATED_OPTIONS.search(text)) else ()
    return [
        statement
        for statement in statements
        if statement.tokens[0].start not in deprecated and not _DERIVED_OPTION.fullmatch(statement.tokens[0].text)
    ]


def _without_unused(statements: list[Statement], text: str, name: str, language: str | None) -> list[Statement]:
    """Return the statements that can have an effect on a build."""
    if name.rpartition("/")[2].startswith("sdkconfig") and language == "ini":
        return _without_derived_options(statements, text)
    if language in ("c", "rust") and _MAY_HAVE_UNBUILT.search(text):
        unbuilt = {opens for _, _, opens in statements if opens and _is_never_built(opens)}
        return [statement for statement in statements if unbuilt.isdisjoint([*statement.blocks, statement.opens])]
    return statements


def parse(text: str, name: str, edition: Edition, *, keeps_all: bool, keeps_prose: bool) -> tuple[Source, str | None]:
    """Return a parsed file or, if it cannot be parsed, its lines and a caveat that says why."""
    language = file_kinds.language_in(text, name, edition)
    if edition.knows_more_files and language in ("shell", "make"):
        # A script that writes a header has lines that look like its own comments.
        text = file_kinds.DEFINE.sub(lambda start: " " * len(start[0]), text)
    try:
        statements = PARSERS[language](text, name)
    except InputError as error:
        reason = f"line {error.at.line if error.at else 1}: {str(error).rpartition(';')[0]}"
        caveat = f"cannot be parsed ({reason}), so each of its lines is watched"
        return Source(plain.statements(text, name), language, name, edition), caveat
    if language is None and name.lower().endswith(".txt") and not (keeps_all or keeps_prose):
        statements = [statement for statement in statements if not _is_sentence(statement, edition)]
    if edition.skips_reports and not keeps_all:
        statements = _without_unused(statements, text, name, language)
    return Source(list(flags.split_lists(statements, language)), language, name, edition), None
