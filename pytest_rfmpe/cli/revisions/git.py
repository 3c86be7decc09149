"""A git repository's commits and objects. Nothing here touches the work tree or the index."""

import datetime
import hashlib
import os
import re
import subprocess
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property, lru_cache
from os.path import normcase
from pathlib import Path
from typing import NamedTuple, Self

from pytest_rfmpe.core.errors import UsageError
from pytest_rfmpe.core.text import clip, one_line, quote
from pytest_rfmpe.files.disk import MAX_OWN_FILE_BYTES, check_size
from pytest_rfmpe.model.history import Commit

# A hook inherits the first three from the git that runs it, and they would hold for a submodule too.
_INHERITED = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_LFS_SKIP_SMUDGE")
_LFS_POINTER = re.compile(
    rb"version https://git-lfs\S+\r?\n(?:ext-.*\n)*oid sha256:(?P<digest>[0-9a-f]{64})\r?\nsize (?P<size>\d{1,18})\s*"
)
_FETCH_ALL = "Run 'git fetch --unshallow' or fetch that revision; on GitHub Actions, set 'fetch-depth: 0'"


class NotInClone(OSError):
    """Raised for content that is in the history, but that this clone does not have and cannot fetch."""


class TreeEntry(NamedTuple):
    """One entry of a git tree: its mode, which tells files, folders, links and submodules apart, and its hash."""

    mode: str
    object_name: str


def _environment() -> dict[str, str]:
    """Return the environment for git, without the variables that would point it at another repository."""
    return {name: value for name, value in os.environ.items() if name not in _INHERITED}


def _git(folder: Path, *arguments: str, given: bytes = b"") -> bytes:
    """Run git with `given` as its input, and return its output. Raise OSError with git's message if it fails."""
    try:
        done = subprocess.run(["git", "-C", folder, *arguments], input=given, capture_output=True, env=_environment())
    except FileNotFoundError:
        raise UsageError("git is not installed, or not on PATH") from None
    if done.returncode:
        raise OSError(one_line(done.stderr.decode(errors="replace")))
    return done.stdout


class Repository:
    """A git repository, read through the `git` command. Use it in a `with` block, which ends its processes."""

    def __init__(self, top: Path) -> None:
        self.top = top
        self.tree = lru_cache(maxsize=4096)(self._tree)
        self._reader: subprocess.Popen[bytes] | None = None
        self._submodules: dict[Path, Repository] = {}

    @classmethod
    def around(cls, path: Path) -> Self:
        """Return the repository in which a path lies. The path need not exist."""
        folder = next(candidate for candidate in (path, *path.parents) if candidate.is_dir())
        try:
            top = Path(cls(folder).ask("rev-parse", "--show-toplevel"))
        except OSError as error:
            raise UsageError(f"{folder} is not in a git repository that can be read ({error})") from None
        # git resolves links, and the project's paths keep them.
        return cls(
            next((candidate for candidate in (folder, *folder.parents) if candidate.resolve() == top.resolve()), top)
        )

    def __enter__(self) -> Self:
        """Return the repository."""
        return self

    def __exit__(self, *_: object) -> None:
        """End the git processes of the repository and its submodules."""
        self._stop_reader()
        for submodule in self._submodules.values():
            submodule.__exit__()

    def ask(self, *arguments: str) -> str:
        """Run git here, and return its output as text. Raise OSError if it fails."""
        return os.fsdecode(_git(self.top, *arguments)).rstrip("\r\n")

    def _history(self, *arguments: str, given: str = "") -> bytes:
        """Run a git command that reads the history, and return its output. Raise UsageError if it fails."""
        try:
            return _git(self.top, *arguments, given=given.encode())
        except OSError as error:
            raise UsageError(f"git cannot read the history ({error})") from None

    def names(self, commit: str) -> list[str]:
        """Return the paths of a commit's files. Asking for sizes too would make a partial clone fetch every file."""
        return os.fsdecode(self._history("ls-tree", "-r", "-z", "--name-only", commit)).split("\0")[:-1]

    @cached_property
    def _index(self) -> set[Path]:
        """Return the paths in git's index, with those of submodules."""
        return {self.top / name for name in self.ask("ls-files", "-z", "--recurse-submodules").split("\0")}

    def is_in_index(self, path: Path) -> bool:
        """Tell whether git tracks a file now."""
        return path in self._index

    def submodule(self, folder: Path) -> "Repository":
        """Return the repository of the submodule in this folder."""
        return self._submodules.get(folder) or self._submodules.setdefault(folder, Repository(folder))

    @cached_property
    def is_shallow(self) -> bool:
        """Tell whether this clone lacks older commits."""
        return self.ask("rev-parse", "--is-shallow-repository") == "true"

    def unknown(self, revision: str) -> UsageError:
        """Return the error for a revision that git does not know."""
        advice = "name a commit, branch or tag, and fetch it if it is remote"
        advice = f"this is a shallow clone, which may not have it. {_FETCH_ALL}" if self.is_shallow else advice
        return UsageError(f"unknown revision {quote(revision)}; {advice}")

    def commit_named(self, revision: str) -> str:
        """Return the hash of the commit that a branch, tag or other revision names."""
        try:
            # Peeled in a second step, since a revision such as `:/text` takes no suffix.
            object_name = self.ask("rev-parse", "--verify", "--end-of-options", revision)
            return self.ask("rev-parse", "--verify", f"{object_name}^{{commit}}")
        except OSError:
            raise self.unknown(revision) from None

    def knows(self, revisions: str) -> bool:
        """Tell whether git understands a revision or a range."""
        try:
            self.ask("rev-list", "--max-count=0", "--end-of-options", revisions, "--")
        except OSError:
            return False
        return True

    def commits(self, revisions: str) -> list[Commit]:
        """Return the commits of a range, oldest first. A merge stands for the whole branch that it brought in."""
        shape = ("--first-parent", "--topo-order", "--reverse", "--encoding=UTF-8", "--format=%P%x00%cI%x00%aN%x00%s")
        text = self._history("rev-list", *shape, "--end-of-options", revisions, "--").decode(errors="replace")
        return [
            Commit(name, parents.partition(" ")[0] or None, _parse_time(time), one_line(author), one_line(subject))
            for name, parents, time, author, subject in re.findall(r"commit (\w+)\n(.*)\0(.*)\0(.*)\0(.*)\n", text)
        ]

    def changes(self, commits: list[Commit]) -> Iterator[list[str]]:
        """Yield, for each commit, the paths in which it differs from its first parent. No file's content is read."""
        pairs = "".join(f"{name} {parent}\n" if parent else f"{name}\n" for name, parent, *_ in commits)
        shape = ("-r", "-z", "--root", "--always", "--name-status", "--no-renames", "--ignore-submodules=none")
        words = iter(os.fsdecode(self._history("diff-tree", "--stdin", *shape, given=pairs)).split("\0")[1:])
        for _ in commits:
            paths = []
            # A status is one letter. Anything else is the next commit, or the end.
            while len(next(words)) == 1:
                paths.append(next(words))
            yield paths

    def _stop_reader(self) -> None:
        """End the process that serves objects, if it is running."""
        if reader := self._reader:
            self._reader = None
            with suppress(OSError), reader:
                pass

    def _object(self, name: str, max_bytes: int = MAX_OWN_FILE_BYTES) -> tuple[str, bytes]:
        """Return an object's hash and content. One process serves all, and fetches only those asked for."""
        if not self._reader:
            command, pipe = ["git", "-C", str(self.top), "cat-file", "--batch"], subprocess.PIPE
            self._reader = subprocess.Popen(command, -1, None, pipe, pipe, subprocess.DEVNULL, env=_environment())
        assert self._reader.stdin and self._reader.stdout
        try:
            self._reader.stdin.write(f"{name}\n".encode())
            self._reader.stdin.flush()
            full_hash, _, size = self._reader.stdout.readline().decode().split()
        except (OSError, ValueError):
            self._stop_reader()
            raise NotInClone(f"this clone lacks the object {name[:12]}, and could not fetch it from a remote") from None
        try:
            check_size(int(size), max_bytes)
        except OSError:
            self._stop_reader()
            raise
        return full_hash, self._reader.stdout.read(int(size) + 1)[:-1]

    def _tree(self, name: str) -> dict[str, TreeEntry]:
        """Return the entries of a tree, or of a commit's top folder, by name."""
        tree_hash, data = self._object(f"{name}^{{tree}}")
        entries = re.findall(rb"(?s)(\d+) ([^\0]+)\0(.{%d})" % (len(tree_hash) // 2), data)
        return {normcase(os.fsdecode(file)): TreeEntry(mode.decode(), digest.hex()) for mode, file, digest in entries}

    def link(self, name: str) -> str:
        """Return the target of a symbolic link, given its object."""
        return os.fsdecode(self._object(name)[1])

    @cached_property
    def _has_filters(self) -> bool:
        """Tell whether a checkout would run a filter other than Git LFS, such as git-crypt."""
        return bool(re.search(r"(?m)^filter\.(?!lfs\.).*\.(smudge|process)$", self.ask("config", "-l", "--name-only")))

    def content(self, name: str, path: str, max_bytes: int) -> bytes:
        """Return a file's bytes as a checkout would have them, after Git LFS and other filters."""
        data = self._object(name, max_bytes)[1]
        if pointer := _LFS_POINTER.fullmatch(data):
            check_size(int(pointer["size"]), max_bytes)
            return self._large_file(data, pointer["digest"].decode(), path)
        if self._has_filters:
            try:
                return _git(self.top, "cat-file", "--filters", f"--path={path}", name)
            except OSError as error:
                raise NotInClone(f"git's filter for it failed ({clip(str(error))})") from None
        return data

    @cached_property
    def _lfs_store(self) -> Path:
        """Return the folder in which Git LFS keeps the files that it has fetched."""
        return self.top / self.ask("rev-parse", "--git-common-dir") / "lfs" / "objects"

    def _large_file(self, pointer: bytes, digest: str, path: str) -> bytes:
        """Return the content that a Git LFS pointer stands for.

        Git LFS is asked directly, since git's filter goes by today's attributes and CI often turns it off.
        """
        stored = self._lfs_store / digest[:2] / digest[2:4] / digest
        with suppress(OSError):
            smudge = ("-c", "lfs.fetchinclude=", "-c", "lfs.fetchexclude=", "lfs", "smudge", "--", path)
            data = stored.read_bytes() if stored.is_file() else _git(self.top, *smudge, given=pointer)
            if hashlib.sha256(data).hexdigest() == digest:
                return data
        raise NotInClone("it is in Git LFS, which could not fetch it; install git-lfs and run 'git lfs fetch --all'")


def _parse_time(text: str) -> datetime.datetime:
    """Parse a commit's time. One that is not valid gives 1970."""
    try:
        return datetime.datetime.fromisoformat(text)
    except ValueError:  # git keeps whatever an importer wrote
        return datetime.datetime.fromtimestamp(0, datetime.UTC)
