"""What git tracks in a work tree, and which of it is not checked out."""

import os
import re
import subprocess
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.core.text import one_line
from pytest_rfmpe.files.decoding import decode_source
from pytest_rfmpe.files.disk import from_disk

# A hook inherits these from the git that runs it, and they would point a submodule at the wrong repository.
_INHERITED_VARIABLES = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE")
_SUBMODULE_MODE = "160000"
_SPARSE_TAG = "S"
_SUBMODULE_PATH = re.compile(r'(?m)^\s*path\s*=\s*"?(.*?)/?"?\s*$')


class GitError(Exception):
    """Git is installed and cannot list a repository's files. The text is git's own."""


class Index(NamedTuple):
    """The paths that one repository tracks. `sparse` are those that a sparse checkout may leave out."""

    files: Collection[str]
    # With the commit to which each is pinned, or None where git cannot be asked.
    submodules: Mapping[str, str | None]
    sparse: Collection[str]


class AbsentPath(NamedTuple):
    """A tracked file or a submodule that is not checked out."""

    path: str
    is_submodule: bool


def text_or_nothing(path: str) -> str:
    """Return a file's text, or an empty text if it cannot be read."""
    try:
        return decode_source(from_disk(Path(path)))
    except OSError:
        return ""


def _is_empty(folder: str) -> bool:
    """Return whether a folder is missing, or holds nothing but `.git`."""
    try:
        return set(os.listdir(folder)) <= {".git"}
    except OSError:
        return True


def _git(folder: str, *arguments: str) -> subprocess.CompletedProcess[bytes] | None:
    """Run git in a folder. Return None if it is not installed."""
    command = ["git", "-c", "core.fsmonitor=false", *arguments]
    environment = {name: value for name, value in os.environ.items() if name not in _INHERITED_VARIABLES}
    try:
        return subprocess.run(command, cwd=folder + "/", env=environment, capture_output=True)
    except FileNotFoundError:
        return None
    except OSError as error:
        return subprocess.CompletedProcess(command, 1, b"", str(error).encode())


class Checkout:
    """The work tree at `top`, which need not be a repository. Paths are absolute, with forward slashes.

    Where git cannot be asked, `reviewed_paths` stand in for the tracked files, and `.gitmodules` names the submodules.
    """

    def __init__(self, top: str, reviewed_paths: Collection[str] = ()) -> None:
        """Note the work tree. Git is run only once something is asked."""
        self.top = top.rstrip("/")
        self._reviewed_paths = reviewed_paths
        self._is_repository = os.path.lexists(f"{self.top}/.git")
        self._submodules: dict[str, Checkout] = {}

    @cached_property
    def _listing(self) -> subprocess.CompletedProcess[bytes] | None:
        """Run `git ls-files`, once. Return None outside a repository, and where git is not installed."""
        return _git(self.top, "ls-files", "-z", "-t", "--stage") if self._is_repository else None

    @property
    def lacks_git(self) -> bool:
        """Return whether this is a repository, and there is no git to run."""
        return self._is_repository and self._listing is None

    def _answer(self, *arguments: str) -> str | None:
        """Return the line that a git command prints, or None if it fails."""
        done = _git(self.top, *arguments)
        return os.fsdecode(done.stdout).rstrip("\r\n") if done and not done.returncode else None

    def exclude_files(self) -> list[str]:
        """Return the files of ignore patterns that apply to the whole repository, the one that counts most first.

        The user's own needs git, since nothing else tells which files are tracked in spite of it.
        """
        local = ".git/info/exclude"
        if not self._listing or self._listing.returncode:
            return [f"{self.top}/{local}"]
        if os.path.isfile(f"{self.top}/.git"):
            # A linked work tree or a submodule keeps it elsewhere.
            local = self._answer("rev-parse", "--git-path", "info/exclude") or local
        if (personal := self._answer("config", "--path", "--get", "core.excludesFile")) is None:
            personal = os.path.join(os.environ.get("XDG_CONFIG_HOME") or os.path.expanduser("~/.config"), "git/ignore")
        return [os.path.join(self.top + "/", path) for path in (local, personal) if path]

    @cached_property
    def _index(self) -> Index:
        """Return what git lists, or else what can be known without it."""
        if self._listing is None or self._listing.returncode:
            return self._index_without_git()
        files, submodules, sparse = [], {}, []
        for record in os.fsdecode(self._listing.stdout).split("\0")[:-1]:
            status, _, name = record.partition("\t")
            tag, mode, commit = status.split()[:3]
            files.append(path := f"{self.top}/{name}")
            if mode == _SUBMODULE_MODE:
                submodules[path] = commit
            elif tag == _SPARSE_TAG:
                sparse.append(path)
        return Index(files, submodules, sparse)

    def _index_without_git(self) -> Index:
        """Return what the reviewed file, `.gitmodules` and git's own folder tell of the tracked paths."""
        reviewed = [path for path in self._reviewed_paths if path.startswith(self.top + "/")]
        declared = (
            f"{self.top}/{name}" for name in _SUBMODULE_PATH.findall(text_or_nothing(f"{self.top}/.gitmodules"))
        )
        # `.gitmodules` often keeps the entry of a submodule that is long gone.
        submodules = [
            folder
            for folder in declared
            if os.path.isdir(folder) or any(path.startswith(folder + "/") for path in reviewed)
        ]
        # In a linked work tree or a submodule, `.git` is a file that names the folder.
        git_folder = text_or_nothing(f"{self.top}/.git").removeprefix("gitdir:").strip() or ".git"
        is_sparse = os.path.exists(os.path.join(self.top + "/", git_folder, "info/sparse-checkout"))
        return Index(reviewed, dict.fromkeys(submodules), reviewed if is_sparse else ())

    def _submodule(self, path: str) -> "Checkout":
        """Return the checkout of one of this repository's submodules."""
        if path not in self._submodules:
            self._submodules[path] = Checkout(path, self._reviewed_paths)
        return self._submodules[path]

    @cached_property
    def _tracked(self) -> set[str]:
        """Return the tracked files of this repository, and the folders that lead to them."""
        tracked: set[str] = set()
        for path in self._index.files:
            while path and path not in tracked:
                tracked.add(path)
                path = path.rpartition("/")[0]
        return tracked

    def tracks(self, path: str) -> bool:
        """Return whether this repository or a submodule tracks a file, or any file in a folder."""
        around = (folder for folder in self._index.submodules if path.startswith(folder + "/"))
        return path in self._tracked or any(self._submodule(folder).tracks(path) for folder in around)

    def submodules(self, is_reached: Callable[[str], bool]) -> Iterator[tuple["Checkout", str]]:
        """Yield each submodule's folder after the repository that pins it, looking into those that are reached."""
        for folder in self._index.submodules:
            yield self, folder
            if is_reached(folder) and not _is_empty(folder):
                yield from self._submodule(folder).submodules(is_reached)

    def commit_of(self, submodule: str) -> str | None:
        """Return the commit at which a submodule is checked out, or else is pinned. Without git, return None."""
        head = _git(submodule, "rev-parse", "--verify", "HEAD") if os.path.lexists(f"{submodule}/.git") else None
        return head.stdout.decode().strip() if head and not head.returncode else self._index.submodules[submodule]

    def absent(self, is_reached: Callable[[str], bool]) -> Iterator[AbsentPath]:
        """Yield what is tracked and not checked out, here and in the submodules whose folder `is_reached`.

        Raises GitError if git fails, since nothing then tells what is absent.
        """
        if self._listing and self._listing.returncode:
            words = self._listing.stderr.decode(errors="replace").strip().partition("\n")[0]
            raise GitError(one_line(words) or f"exit code {self._listing.returncode}")
        yield from (AbsentPath(path, False) for path in self._index.sparse if not os.path.lexists(path))
        for folder in filter(is_reached, self._index.submodules):
            if _is_empty(folder):
                yield AbsentPath(folder, True)
            else:
                yield from self._submodule(folder).absent(is_reached)
