"""Finds the watched statements of one file. What cannot be parsed is watched whole, by its lines or by its digest."""

import hashlib
import os
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial
from types import MappingProxyType
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.files.decoding import decode_source
from pytest_rfmpe.files.disk import LFS_POINTER
from pytest_rfmpe.syntax import plain
from pytest_rfmpe.syntax.languages import language_of
from pytest_rfmpe.syntax.parsers import PARSERS
from pytest_rfmpe.syntax.tokens import Statement, spelled, split_words
from pytest_rfmpe.watch import definitions, file_kinds, flags
from pytest_rfmpe.watch.names import Scorer
from pytest_rfmpe.watch.prefilter import Prefilter
from pytest_rfmpe.watch.read_values import ReadValues
from pytest_rfmpe.watch.selection import Selection
from pytest_rfmpe.watch.source import Source
from pytest_rfmpe.watch.statements import StatementWriter, WatchedStatement, printable
from pytest_rfmpe.watch.targets import ScanOptions, Target

MAX_PARSED_BYTES = 2**20

_OPEN_FLAGS = os.O_RDONLY | getattr(os, "O_BINARY", 0) | getattr(os, "O_NONBLOCK", 0)
_INCLUDE = re.compile(r"""# ?include ?["<](?:.*/)?(.*)[">]""")
_LFS_DIGEST = re.compile(rb"\noid sha256:([0-9a-f]{64})")


class FileScan(NamedTuple):
    """What a scan found in one file."""

    statements: Sequence[WatchedStatement] = ()
    # Why the file is not watched statement by statement. It follows the file's name in a note.
    caveat: str | None = None
    # Constants that the statements depend on, and that another file defines.
    imported_constants: Collection[str] = ()
    # Each `#include` that is not watched yet, by the name of its file.
    includes: Mapping[str, WatchedStatement] = MappingProxyType({})
    # The names that the statements define, and the other names in capitals that they use.
    defined: Collection[str] = ()
    used: Collection[str] = ()


def read_start(path: str) -> bytes:
    """Return a file's bytes, or of a large file a little more than is ever parsed.

    It does not call `open`, whose own work would take as long as the prefilter does.
    """
    descriptor = os.open(path, _OPEN_FLAGS)
    try:
        data = os.read(descriptor, 2**16)
        while len(data) <= MAX_PARSED_BYTES and (more := os.read(descriptor, len(data) or 1)):
            data += more
        return data
    finally:
        os.close(descriptor)


def _chunks(path: str) -> Iterator[bytes]:
    """Yield all of a file, piece by piece."""
    with open(path, "rb") as stream:
        yield from iter(partial(stream.read, MAX_PARSED_BYTES), b"")


def _digest(path: str, *, is_text: bool) -> WatchedStatement:
    """Return a file's digest as a statement.

    Text has one digest whatever its line ends, and a Git LFS pointer has that of the file that it stands for.
    """
    digest = hashlib.sha256()
    for chunk in _chunks(path):
        if not is_text and chunk.startswith(LFS_POINTER) and (pointed := _LFS_DIGEST.search(chunk)):
            return WatchedStatement("", f"sha256 {pointed[1].decode()}", 1)
        digest.update(chunk.replace(b"\r", b"") if is_text else chunk)
    return WatchedStatement("", f"sha256 {digest.hexdigest()}", 1)


def scan_link(path: str, caveat: str) -> FileScan:
    """Scan a link that is not followed. What lies outside may be anything, such as a key, so no report may show it."""
    if os.path.isfile(path):
        return FileScan([_digest(path, is_text=True)], f"{caveat}, so its digest is watched")
    target = printable(os.readlink(path).replace(os.sep, "/"))
    return FileScan([WatchedStatement("", f"link to {target}", 1)], f"{caveat}, so only its target's name is watched")


def _is_sentence(statement: Statement) -> bool:
    """Return whether a line of a text file is prose: mostly plain words, and no `=`."""
    runs = split_words(statement.tokens)
    plain_words = sum(run[0].text.isalpha() and len(run) <= 2 for run in runs)
    return plain_words >= max(4, 0.6 * len(runs)) and not any(token.text == "=" for token in statement.tokens)


def _parse(text: str, name: str, language: str | None) -> tuple[list[Statement], str | None]:
    """Return a file's statements or, if it cannot be parsed, its lines and a caveat that says why."""
    try:
        return PARSERS[language](text, name), None
    except InputError as error:
        reason = f"line {error.at.line if error.at else 1}: {str(error).rpartition(';')[0]}"
        return plain.statements(text, name), f"cannot be parsed ({reason}), so each of its lines is watched"


def _includes(source: Source) -> Iterator[tuple[str, Statement]]:
    """Yield each `#include`, with the name of its file."""
    for statement in (source.statements[index] for index in source.occurrences.get("include", ())):
        if include := _INCLUDE.fullmatch(spelled(statement.tokens)):
            yield include[1], statement


def _scan_source(
    source: Source, options: ScanOptions, scorer: Scorer, read: ReadValues, exported: Collection[str]
) -> FileScan:
    """Select the watched statements of a parsed file, and write them."""
    selection = Selection(source, scorer, options.names, read.statements_in(source.statements))
    selected = source.statements if options.whole else selection.watched(exported)
    if not selected:
        return FileScan()
    writer = StatementWriter(selected, source.language, scorer, read.held)
    statements = writer.write_all()
    includes = {header: writer.write(statement) for header, statement in _includes(source)}
    unwatched = {header: include for header, include in includes.items() if include not in statements}
    defined = {name for statement in selected for name in definitions.defined_names(statement, source.language)}
    used = {token.text for statement in selected for token in statement.tokens if token.text.isupper()}
    return FileScan(statements, None, selection.imported_constants(), unwatched, defined, used - defined)


def scan_text(text: str, name: str, options: ScanOptions, scorer: Scorer, exported: Collection[str] = ()) -> FileScan:
    """Return what is watched in a file's text. `exported` are the constants that other files may take from it."""
    if file_kinds.is_wholly_about(scorer, text.encode(errors="replace"), name):
        options = options._replace(whole=True)
    is_wanted, language = options.whole or options.named_explicitly, file_kinds.language_in(text, name)
    statements, caveat = _parse(text, name, language)
    if caveat:
        lines = Source(statements, language, name, scorer.edition)
        if not is_wanted and not Selection(lines, scorer, options.names).watched():
            return FileScan()
        # Without its blocks, nothing tells which other lines belong to one about the topic.
        language, options = None, options._replace(whole=True)
    elif language is None and name.lower().endswith(".txt") and not is_wanted:
        statements = [statement for statement in statements if not _is_sentence(statement)]
    source = Source(list(flags.split_lists(statements, language)), language, name, scorer.edition)
    scan = _scan_source(source, options, scorer, options.read.values_in(text), exported)
    return scan._replace(caveat=caveat) if scan.statements else scan


def _is_binary(target: Target, data: bytes, is_whole: bool) -> bool:
    """Return whether a file must be taken as bytes. One that the gate reads as text is text."""
    keeps_every_byte = is_whole and not target.options.read.is_firmware
    return file_kinds.is_binary(data, target.name) or (
        keeps_every_byte and file_kinds.may_hide_bytes(data, target.name)
    )


def scan_file(target: Target, data: bytes, prefilter: Prefilter, scorer: Scorer, exported: Collection[str]) -> FileScan:
    """Return what is watched in a file that starts with `data`."""
    path, name, options = target.path, target.name, target.options
    if not options.named_explicitly and file_kinds.is_ours(data):
        return FileScan()
    is_whole = options.whole or file_kinds.is_wholly_about(scorer, data, name)
    is_wanted = is_whole or options.named_explicitly
    if _is_binary(target, data, is_whole):
        is_watched = is_wanted or language_of(name)
        return FileScan([_digest(path, is_text=False)]) if is_watched else FileScan(caveat="is binary")
    is_large = len(data) > MAX_PARSED_BYTES
    if not (is_wanted or options.names or exported or prefilter.passes(_chunks(path) if is_large else [data], name)):
        return FileScan()
    if is_large:
        caveat = f"is over {MAX_PARSED_BYTES // 2**20} MiB, so its digest is watched"
        return FileScan([_digest(path, is_text=True)], caveat)
    return scan_text(decode_source(data), name, options, scorer, exported)
