"""Finds the watched statements of one file. What cannot be parsed is watched whole, by its lines or by its digest."""

import hashlib
import os
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple

from pytest_rfmpe.files.decoding import decode_source
from pytest_rfmpe.files.disk import LFS_POINTER
from pytest_rfmpe.syntax.languages import language_of
from pytest_rfmpe.syntax.tokens import Statement, spelled
from pytest_rfmpe.watch import definitions, file_kinds
from pytest_rfmpe.watch.links import CONSTANT, Link
from pytest_rfmpe.watch.names import Scorer, edition_of
from pytest_rfmpe.watch.parsing import parse
from pytest_rfmpe.watch.prefilter import prefilter_of
from pytest_rfmpe.watch.read_values import ReadValues
from pytest_rfmpe.watch.selection import Selection
from pytest_rfmpe.watch.source import Source
from pytest_rfmpe.watch.statements import ALL, StatementWriter, WatchedStatement, in_groups, printable, section
from pytest_rfmpe.watch.targets import ScanOptions, in_order
from pytest_rfmpe.watch.vocabulary.rules import Reach

MAX_PARSED_BYTES = 2**20

_OPEN_FLAGS = os.O_RDONLY | getattr(os, "O_BINARY", 0) | getattr(os, "O_NONBLOCK", 0)
_INCLUDE = re.compile(r"""# ?include ?["<](?:.*/)?(.*)[">]""")
_LFS_DIGEST = re.compile(rb"\noid sha256:([0-9a-f]{64})")


class FileScan(NamedTuple):
    """What a scan found in one file."""

    statements: Sequence[WatchedStatement] = ()
    # Why the file is not watched statement by statement. It follows the file's name in a note.
    caveat: str | None = None
    # The names to follow into other files.
    links: Sequence[Link] = ()
    # Each `#include` that is not watched yet, after the name of its file.
    includes: Sequence[tuple[str, WatchedStatement]] = ()
    # By topic: the names that the statements define, and the other names in capitals that they use.
    defined: Mapping[str, Sequence[str]] = {}
    used: Mapping[str, Sequence[str]] = {}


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


def chunks_of(path: str) -> Iterator[bytes]:
    """Yield all of a file, piece by piece."""
    with open(path, "rb") as stream:
        yield from iter(partial(stream.read, MAX_PARSED_BYTES), b"")


def _digest(path: str, *, is_text: bool) -> str:
    """Return a file's digest as the text of a statement.

    Text has one digest whatever its line ends, and a Git LFS pointer has that of the file that it stands for.
    """
    digest = hashlib.sha256()
    for index, chunk in enumerate(chunks_of(path)):
        is_pointer = not is_text and not index and chunk.startswith(LFS_POINTER)
        if is_pointer and (pointed := _LFS_DIGEST.search(chunk)):
            return f"sha256 {pointed[1].decode()}"
        digest.update(chunk.replace(b"\r", b"") if is_text else chunk)
    return f"sha256 {digest.hexdigest()}"


def _as_one_statement(text: str, options: ScanOptions, caveat: str | None = None) -> FileScan:
    """Return the scan of a file that is watched by one statement, such as its digest."""
    return FileScan([WatchedStatement(section(ALL, edition_of(options.edition)), "", text, 1)], caveat)


def scan_symlink(path: str, caveat: str, options: ScanOptions) -> FileScan:
    """Scan a link that is not followed. What lies outside may be anything, such as a key, so no report may show it."""
    if os.path.isfile(path):
        return _as_one_statement(_digest(path, is_text=True), options, f"{caveat}, so its digest is watched")
    target = printable(os.readlink(path).replace(os.sep, "/"))
    return _as_one_statement(f"link to {target}", options, f"{caveat}, so only its target's name is watched")


def _includes(source: Source) -> Iterator[tuple[str, Statement]]:
    """Yield each `#include`, with the name of its file."""
    for statement in (source.statements[index] for index in source.occurrences.get("include", ())):
        if include := _INCLUDE.fullmatch(spelled(statement.tokens)):
            yield include[1], statement


def _write(source: Source, selected: Sequence[Statement], scorer: Scorer, topic: str, read: ReadValues) -> FileScan:
    """Write the statements that are selected for one topic."""
    writer = StatementWriter(selected, source.language, scorer, topic, read.held)
    statements = writer.write_all()
    defined = {name for statement in selected for name in definitions.defined_names(statement, source.language)}
    used = {token.text for statement in selected for token in statement.tokens if token.text.isupper()} - defined
    follows_includes = used and scorer.topic.reach == Reach.MENTIONS
    includes = {
        header: writer.write(statement) for header, statement in (_includes(source) if follows_includes else ())
    }
    unwatched = [(header, include) for header, include in includes.items() if include not in statements]
    return FileScan(statements, None, (), unwatched, {topic: sorted(defined)}, {topic: sorted(used)})


def joined(scans: Sequence[FileScan]) -> FileScan:
    """Return several scans of one file as one. For a topic that two of them have, the later counts."""
    statements: dict[str, list[WatchedStatement]] = {}
    includes: dict[str, list[tuple[str, WatchedStatement]]] = {}
    for scan in scans:
        for topic in {statement.topic for statement in scan.statements}:
            statements[topic] = [statement for statement in scan.statements if statement.topic == topic]
            includes[topic] = [(header, include) for header, include in scan.includes if include.topic == topic]
    return FileScan(
        in_groups(list(chain(*statements.values()))),
        next(filter(None, (scan.caveat for scan in scans)), None),
        sorted(set(chain(*(scan.links for scan in scans)))),
        list(chain(*includes.values())),
        dict(chain(*(scan.defined.items() for scan in scans))),
        dict(chain(*(scan.used.items() for scan in scans))),
    )


def _selections(source: Source, options: ScanOptions, read: ReadValues) -> dict[str, Selection]:
    """Return a selection for each topic. The values that references read, and the manifest's names, count as power."""
    scorers, read_statements = source.edition.scorers, read.statements_in(source.statements)
    selections = {topic: Selection(source, scorers[topic]) for topic in options.topics if topic != "power"}
    if "power" in options.topics or options.names or read_statements:
        by_words = "power" in options.topics
        selections["power"] = Selection(source, scorers["power"], options.names, read_statements, by_words=by_words)
    return selections


def _scan_source(
    source: Source, options: ScanOptions, read: ReadValues, incoming: Collection[Link], whole_topics: Collection[str]
) -> FileScan:
    """Select and write a parsed file's statements. For `whole_topics`, all of them are watched."""
    scorers, selections = source.edition.scorers, _selections(source, options, read)
    selected = {topic: selection.watched(incoming) for topic, selection in selections.items()}
    selected |= {topic: list(source.statements) for topic in whole_topics}
    if options.whole:
        scans = [_write(source, source.statements, scorers["power"], section(ALL, source.edition), read)]
    else:
        scans = [_write(source, selected[topic], scorers[topic], topic, read) for topic in selected if selected[topic]]
    return joined([*scans, FileScan(links=[link for selection in selections.values() for link in selection.outgoing])])


def scan_text(text: str, name: str, options: ScanOptions, incoming: Collection[Link] = ()) -> FileScan:
    """Return what is watched in a file's text. `incoming` are the links of other files that may lead into it."""
    edition, read = edition_of(options.edition), options.read.values_in(text)
    whole_topics = _whole_topics(text.encode(errors="replace"), name, options)
    is_whole = options.whole or bool(whole_topics)
    source, caveat = parse(text, name, edition, keeps_all=is_whole, keeps_prose=options.named_explicitly)
    if caveat:
        has_power = "power" in options.topics and Selection(source, edition.scorers["power"], options.names).watched()
        source = Source(source.statements, None, name, edition)
        # Without its blocks, nothing tells which other lines belong to one about power.
        if has_power or is_whole or options.named_explicitly:
            return _scan_source(source, options, read, (), ["power"])._replace(caveat=caveat)
    return _scan_source(source, options, read, incoming, whole_topics)


def _whole_topics(data: bytes, name: str, options: ScanOptions) -> list[str]:
    """Return the topics that all of a file is about."""
    scorers = (edition_of(options.edition).scorers[topic] for topic in options.topics)
    return [
        scorer.topic.name
        for scorer in scorers
        if scorer.topic.reach == Reach.MENTIONS and file_kinds.is_wholly_about(scorer, data, name)
    ]


def _is_binary(data: bytes, name: str, options: ScanOptions, is_whole: bool) -> bool:
    """Return whether a file must be taken as bytes. One that the gate reads as text is text."""
    keeps_every_byte = is_whole and not options.read.is_firmware
    return file_kinds.is_binary(data, name) or (keeps_every_byte and file_kinds.may_hide_bytes(data, name))


def _is_skipped(data: bytes, name: str, options: ScanOptions) -> bool:
    """Return whether a wildcard skips a file for what it holds. With `all` or `names`, it skips only our own."""
    if options.named_explicitly:
        return False
    is_asked_for = options.whole or options.names
    is_irrelevant = not is_asked_for and file_kinds.is_irrelevant(data, name, edition_of(options.edition))
    return is_irrelevant or file_kinds.is_ours(data)


def _likely_topics(path: str, name: str, data: bytes, options: ScanOptions, incoming: Collection[Link]) -> set[str]:
    """Return the topics for which a file is worth scanning. A digest is a coarse guard, so only power earns one."""
    prefilter = prefilter_of(edition_of(options.edition))
    if file_kinds.is_compiled(name, edition_of(options.edition)):
        return set()
    if len(data) <= MAX_PARSED_BYTES:
        return {link.topic for link in incoming} or prefilter.topics_in([data], name, options.topics)
    linked = {link.topic for link in incoming if link.kind == CONSTANT}
    return {"power"} & (linked or prefilter.topics_in(chunks_of(path), name, options.topics))


def scan_file(path: str, name: str, data: bytes, options: ScanOptions, incoming: Collection[Link] = ()) -> FileScan:
    """Return what is watched in a file that starts with `data`. With links, it may be only for their topics."""
    if _is_skipped(data, name, options):
        return FileScan()
    is_whole = options.whole or bool(_whole_topics(data, name, options))
    is_wanted = is_whole or options.named_explicitly
    if _is_binary(data, name, options, is_whole):
        is_watched = is_wanted or language_of(name)
        return _as_one_statement(_digest(path, is_text=False), options) if is_watched else FileScan(caveat="is binary")
    is_large = len(data) > MAX_PARSED_BYTES
    if not (is_wanted or options.names):
        if not (topics := _likely_topics(path, name, data, options, incoming)):
            return FileScan()
        options = options._replace(topics=in_order(topics))
    if is_large:
        caveat = f"is over {MAX_PARSED_BYTES // 2**20} MiB, so its digest is watched"
        return _as_one_statement(_digest(path, is_text=True), options, caveat)
    return scan_text(decode_source(data), name, options, incoming)
