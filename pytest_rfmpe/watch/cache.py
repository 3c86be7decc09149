"""Remembers what scans found, in the user's cache folder. Whatever is wrong with it changes nothing but the time.

An entry's key has a digest of all that its value depends on, so a stale entry is never asked for. The file has a
checksum that also covers this release's code, so a damaged file, or one from another release, is not used.
"""

import hashlib
import json
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

from pytest_rfmpe.core.version import VERSION
from pytest_rfmpe.files.disk import MAX_OWN_FILE_BYTES, from_disk, write_atomically

CACHE_ENDING = ".rfmpe.cache"

_MOST_FILES = 1000
_MOST_WAIT_S = 60
_POLL_S = 0.05
# The packages whose code decides what a scan finds.
_SCANNING_PACKAGES = ("watch", "syntax", "words", "files", "core", "tables/formats/nxp")


def digest_of(*parts: object) -> str:
    """Return a digest of plain values: texts, numbers, and tuples and lists of those."""
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]


@cache
def _release() -> bytes:
    """Return a digest of the code that scans. The version is not enough, since it stays the same between releases."""
    package, digest = Path(__file__).parents[1], hashlib.sha256(f"{VERSION} {sys.version}".encode())
    for path in sorted(path for name in _SCANNING_PACKAGES for path in (package / name).rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.digest()


def _checksum(body: bytes) -> bytes:
    """Return the first line of a cache file that goes on with `body`."""
    return hashlib.sha256(_release() + body).hexdigest().encode()


def _folder(repository: Path) -> Path | None:
    """Return the cache's folder, or None if the cache is off, has no home, or would lie in the repository."""
    home = os.environ.get("XDG_CACHE_HOME", "")
    home = home if os.path.isabs(home) else os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/.cache")
    if os.environ.get("RFMPE_CACHE") == "0" or not os.path.isabs(home):
        return None
    folder = Path(os.path.realpath(home), "pytest-rfmpe")
    return None if folder.is_relative_to(os.path.realpath(repository)) else folder


class Cache:
    """Values that JSON can hold, by key. Without a file, it only remembers them for this run."""

    def __init__(self, path: Path | None = None) -> None:
        """Load the file at `path`, if it is whole and from this release."""
        self._path = path
        self._stored: dict[str, Any] = {}
        self._used: dict[str, Any] = {}
        self._has_news = False
        with suppress(OSError, ValueError):
            checksum, _, body = from_disk(path, MAX_OWN_FILE_BYTES).partition(b"\n") if path else (b"", b"", b"")
            if body and checksum == _checksum(body):
                self._stored = json.loads(body)

    def get(self, key: str) -> Any:
        """Return the value of a key, or None."""
        if key in self._stored:
            self._used[key] = self._stored.pop(key)
        return self._used.get(key)

    def put(self, key: str, value: object) -> None:
        """Remember a value."""
        self._used[key], self._has_news = value, True

    def save(self) -> None:
        """Write what this run used, and as many older entries again, which serve a switch back to another branch."""
        if not self._path or not self._has_news:
            return
        entries = self._used | dict(islice(self._stored.items(), len(self._used)))
        body = json.dumps(entries, separators=(",", ":"))
        with suppress(OSError):
            write_atomically(self._path, f"{_checksum(body.encode()).decode()}\n{body}")


def _remove_oldest(folder: Path) -> None:
    """Halve the number of cache files once there are too many."""
    names = os.listdir(folder)
    if len(names) > _MOST_FILES:
        paths = [folder / name for name in names if name.endswith(CACHE_ENDING)]
        for path in sorted(paths, key=os.path.getmtime)[: -_MOST_FILES // 2]:
            path.unlink()


def _wait_for_turn(descriptor: int) -> None:
    """Lock a file, so that of several processes with one tree, as under xdist, one scans and the others read."""
    if sys.platform == "win32":
        return
    import fcntl

    for _ in range(round(_MOST_WAIT_S / _POLL_S)):
        with suppress(BlockingIOError):
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return
        time.sleep(_POLL_S)


@contextmanager
def open_cache(repository: Path, subject: str) -> Iterator[Cache]:
    """Open the cache file for a subject, such as a tree, and save it afterwards."""
    path, lock = None, None
    with suppress(OSError):
        if folder := _folder(repository):
            path = folder / (digest_of(subject) + CACHE_ENDING)
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            if not path.exists():
                _remove_oldest(folder)
            # The cache file itself is replaced on saving, so it cannot carry the lock.
            flags = os.O_RDWR | os.O_CREAT | getattr(os, "O_NOFOLLOW", 0)
            lock = os.open(path.with_name(f"lock-{path.name}"), flags, 0o600)
            _wait_for_turn(lock)
    try:
        yield (opened := Cache(path))
        opened.save()
    finally:
        if lock is not None:
            os.close(lock)
