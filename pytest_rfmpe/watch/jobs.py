"""The work that is done on one file, in this process or in a worker. Its answers are plain data, for the cache."""

import hashlib
import os
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple, cast

from pytest_rfmpe.watch import links
from pytest_rfmpe.watch.file_kinds import is_compiled, is_irrelevant
from pytest_rfmpe.watch.file_scan import MAX_PARSED_BYTES, FileScan, chunks_of, read_start, scan_file
from pytest_rfmpe.watch.links import Link
from pytest_rfmpe.watch.names import edition_of
from pytest_rfmpe.watch.statements import WatchedStatement
from pytest_rfmpe.watch.targets import ScanOptions

# The fingerprint of the file as it was read, and the value; or why the file cannot be read.
Answer = tuple[str, list[Any]] | OSError


class Job(NamedTuple):
    """A file and the links that come into it. `question` tells this job from others on the same file."""

    path: str
    name: str
    options: ScanOptions
    links: tuple[Link, ...]
    question: str


# Options as text. Nearly all files share theirs.
_spelled = cast(Callable[[ScanOptions], str], lru_cache(maxsize=16)(ascii))


def fingerprint(path: str, name: str, options: ScanOptions) -> tuple[bytes, int, str]:
    """Read a file. Return its start, the size of that, and a digest of all that its scan depends on but links."""
    if options.named_explicitly and not os.path.isfile(path):
        raise OSError("it is not a regular file")
    data = read_start(path)
    digest = hashlib.sha256(f"{name!a} {_spelled(options)}\n".encode())
    for chunk in chunks_of(path) if len(data) > MAX_PARSED_BYTES else [data]:
        digest.update(chunk)
    return data, len(data), digest.hexdigest()[:32]


def scan(job: Job) -> Answer:
    """Scan a file. The value is empty if nothing is found, and else is what `scan_from` takes."""
    try:
        data, _, digest = fingerprint(job.path, job.name, job.options)
        found = scan_file(job.path, job.name, data, job.options, job.links)
    except OSError as error:
        return error
    return digest, list(found) if found.statements or found.caveat else []


def scan_from(value: list[Any]) -> FileScan:
    """Return the scan that a job's value stands for. In the cache, its tuples have become lists."""
    statements, caveat, outgoing, includes, defined, used = value
    return FileScan(
        [WatchedStatement(*statement) for statement in statements],
        caveat,
        [Link(*link) for link in outgoing],
        [(header, WatchedStatement(*include)) for header, include in includes],
        defined,
        used,
    )


def search(job: Job) -> Answer:
    """Search a file for the job's links. The value lists those that may lead into it, for the topics that it has."""
    try:
        data, _, digest = fingerprint(job.path, job.name, job.options)
    except OSError as error:
        return error
    edition = edition_of(job.options.edition)
    is_skipped = not job.options.named_explicitly and (
        is_compiled(job.name, edition) or is_irrelevant(data, job.name, edition)
    )
    mentioned = [] if is_skipped else links.mentioned(job.links, data, job.name, edition)
    return digest, [link for link in mentioned if link.topic in job.options.topics]
