"""All reading and writing of files, with size limits, names for messages, and a digest of everything read."""

import hashlib
import os
import stat
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import clip, one_line

MAX_FILE_BYTES = 32 * 2**20
LFS_POINTER = b"version https://git-lfs.github.com/spec/v1"
# For a record or a reviewed file. It is enough for the record of the largest device that can be checked.
MAX_OWN_FILE_BYTES = 1024 * 2**20

# Returns a file's content, or raises OSError if the file has more bytes than the number given.
Fetch = Callable[[Path, int], bytes]


def check_size(size_bytes: int, max_bytes: int = MAX_FILE_BYTES) -> None:
    """Raise OSError if a file's size is over the limit."""
    if size_bytes > max_bytes:
        raise OSError(f"it is over the size limit of {max_bytes // 2**20} MiB")


def from_disk(path: Path, max_bytes: int = MAX_FILE_BYTES) -> bytes:
    """Return a file's bytes. Raise OSError if it is too large, is no regular file, or is only a Git LFS pointer."""
    # Opening a pipe would wait for ever, so ask first.
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        raise OSError("it is not a regular file")
    check_size(status.st_size, max_bytes)
    with path.open("rb") as stream:
        data = stream.read(status.st_size or max_bytes + 1)
    check_size(len(data), max_bytes)
    if data.startswith(LFS_POINTER):
        raise OSError("it is a Git LFS pointer; run 'git lfs pull', or on GitHub Actions set 'lfs: true'")
    return data


def write_atomically(path: Path, content: str) -> None:
    """Write a text file so that a reader sees the old file or the whole new one, never a part.

    Raises OSError for a file that is marked read-only, which replacing it would not notice.
    """
    data = content.encode("utf-8", "backslashreplace")
    if path.exists() and not path.is_file():
        # A pipe or a device, such as /dev/stdout, must be written to and not replaced.
        path.write_bytes(data)
        return
    path = Path(os.path.realpath(path))
    old_mode = stat.S_IMODE(path.stat().st_mode) if path.exists() else None
    if old_mode is not None and not old_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH):
        raise OSError("it is read-only; make it writable first")
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{os.getpid()}.rfmpe.tmp")
    try:
        draft.write_bytes(data)
        if old_mode is not None:
            draft.chmod(old_mode)
        os.replace(draft, path)
    finally:
        with suppress(OSError):
            draft.unlink()


def identity(path: str | Path) -> str:
    """Return a key that is the same for every name of one file: through a link, or in another case on Windows."""
    return os.path.normcase(os.path.realpath(path))


@lru_cache(maxsize=1024)
def label(path: Path, root: Path) -> str:
    """Return the name that a file has in ids and messages: relative to the root, with forward slashes."""
    try:
        name = Path(os.path.relpath(path, root)).as_posix()
    except ValueError:  # on another drive
        name = path.as_posix()
    return name if name.isprintable() else one_line(name)


class Files:
    """The input files of one manifest, each read once. `fetch` may take them from elsewhere, such as a commit."""

    def __init__(self, manifest: Path, root: Path, fetch: Fetch = from_disk) -> None:
        self.manifest = manifest
        self.root = root
        self._fetch = fetch
        self._contents: dict[str, bytes] = {}
        self._paths = {self.label(manifest): manifest}

    def beside(self, stated_in: str, name: str) -> Path:
        """Return the path that `name` stands for when the file with the label `stated_in` states it."""
        return self._paths[stated_in].parent / name.replace("\\", "/")

    def label(self, path: Path) -> str:
        """Return the name that a file has in ids and messages."""
        return label(path, self.root)

    def read(
        self, path: Path, advice: str = "paths are relative to the file that states them", *, ours: bool = False
    ) -> bytes:
        """Return a file's bytes and record it as an input, or raise InputError.

        `advice` ends the error for a missing file. `ours` allows the larger size of a record or a reviewed file.
        """
        name, max_bytes = self.label(path), MAX_OWN_FILE_BYTES if ours else MAX_FILE_BYTES
        if name not in self._contents:
            try:
                self._contents[name], self._paths[name] = self._fetch(path, max_bytes), path
            except FileNotFoundError:
                raise InputError(f"there is no file {clip(name)}; {advice}") from None
            except (OSError, ValueError) as error:
                raise InputError(f"cannot read {clip(name)}: {getattr(error, 'strerror', None) or error}") from None
        return self._contents[name]

    def exists(self, path: Path) -> bool:
        """Tell whether a file is there, even if it cannot be read. It is not recorded as an input."""
        try:
            self._fetch(path, 0)
        except (FileNotFoundError, NotADirectoryError):
            return False
        except (OSError, ValueError):
            pass
        return True

    def peek(self, path: Path) -> bytes | None:
        """Return a file's bytes, or None if it cannot be read. It is not recorded as an input."""
        try:
            return self._fetch(path, MAX_FILE_BYTES)
        except (OSError, ValueError):
            return None

    def paths(self) -> list[Path]:
        """Return the paths of the manifest and of every input read so far."""
        return list(self._paths.values())

    def digests(self) -> dict[str, str]:
        """Return the SHA-256 of every input read so far, by its label."""
        return {name: hashlib.sha256(data).hexdigest() for name, data in self._contents.items()}
