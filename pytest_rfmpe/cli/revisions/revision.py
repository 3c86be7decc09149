"""Files as they were at a commit, through links and submodules."""

import os
from collections.abc import Callable, Sequence
from os.path import normcase
from pathlib import Path

from pytest_rfmpe.cli.revisions.git import NotInClone, Repository
from pytest_rfmpe.core.discovery import is_manifest
from pytest_rfmpe.core.text import clip
from pytest_rfmpe.files.disk import from_disk, label
from pytest_rfmpe.project.search import Project

_FOLDER, _LINK, _SUBMODULE = "40000", "120000", "160000"
_MAX_LINKS = 16


class Revision:
    """The files of one commit. With no commit, there are no files.

    `is_tracked` tells a file that was added later, and so is missing here, from one that git does not keep at all.
    """

    def __init__(self, repository: Repository, commit: str | None, is_tracked: Callable[[Path], bool]) -> None:
        self._repository = repository
        self._commit = commit
        self._is_tracked = is_tracked
        # Every path that was looked up, with its folders. A commit that changes none of these changes no input.
        self.consulted: set[str] = set()
        # Files that git does not keep, for which the present content stood in.
        self.untracked: dict[Path, None] = {}
        # Whether the commit has a file that this clone could not read.
        self.lacks_files = False

    def paths(self) -> list[Path]:
        """Return the paths of all the commit's files."""
        return [self._repository.top / name for name in (self._repository.names(self._commit) if self._commit else ())]

    def _parts_from_top(self, path: Path) -> tuple[str, ...]:
        """Split a path from the top of the repository, or raise FileNotFoundError if it lies outside."""
        top, path = self._repository.top, Path(os.path.normpath(path))
        if not path.is_relative_to(top):
            # A link from outside may lead in.
            path = Path(os.path.realpath(path.parent), path.name)
        if not path.is_relative_to(top):
            raise FileNotFoundError(path)
        return path.relative_to(top).parts

    def _enter_submodule(self, parent: Repository, parts: Sequence[str], commit: str) -> Repository:
        """Return the submodule at a path, or raise NotInClone if it does not have this commit."""
        submodule = parent.submodule(self._repository.top.joinpath(*parts))
        try:
            submodule.tree(commit)
        except NotInClone:
            raise NotInClone(f"the submodule {clip(parts[-1])} does not have commit {commit[:12]}; fetch it") from None
        return submodule

    def _find(self, path: Path, links: int = 0) -> tuple[Repository, str, str]:
        """Return the repository that holds a file, the file's object, and its path in that repository.

        Follow links and enter submodules. Raise FileNotFoundError if the commit has no such file.
        """
        if links > _MAX_LINKS:
            raise FileNotFoundError(path)
        repository, object_name, submodule_depth = self._repository, self._commit, 0
        parts = self._parts_from_top(path)
        self.consulted.update(normcase("/".join(parts[: depth + 1])) for depth in range(len(parts)))
        for depth, part in enumerate(parts, 1):
            if not object_name or not (entry := repository.tree(object_name).get(normcase(part))):
                break
            mode, object_name = entry
            if mode == _LINK:
                folder, target = self._repository.top.joinpath(*parts[: depth - 1]), repository.link(object_name)
                return self._find(folder.joinpath(target, *parts[depth:]), links + 1)
            if mode == _SUBMODULE:
                repository, submodule_depth = self._enter_submodule(repository, parts[:depth], object_name), depth
            elif mode.lstrip("0") != _FOLDER:
                if depth == len(parts):
                    return repository, object_name, "/".join(parts[submodule_depth:])
                break
        raise FileNotFoundError(path)

    def has(self, path: Path) -> bool:
        """Tell whether the commit has a file, even one that cannot be read."""
        try:
            self._find(path)
        except FileNotFoundError:
            return False
        except OSError:
            pass  # Reading it says what is wrong.
        return True

    def read(self, path: Path, max_bytes: int) -> bytes:
        """Return a file's bytes at the commit. Raise FileNotFoundError if the commit does not have it."""
        try:
            repository, object_name, name = self._find(path)
            # A limit of 0 bytes only asks whether the file exists, so it need not be fetched.
            return repository.content(object_name, name, max_bytes) if max_bytes else b""
        except NotInClone:
            self.lacks_files = True
            raise

    def fetch(self, path: Path, max_bytes: int) -> bytes:
        """Return a file's bytes at the commit, or from the disk if git does not keep it, as with a build's output."""
        try:
            return self.read(path, max_bytes)
        except FileNotFoundError:
            if self._is_tracked(Path(os.path.normpath(path))):
                raise
        data = from_disk(path, max_bytes)
        self.untracked[path] = None
        return data


def would_collect(project: Project, path: Path) -> bool:
    """Tell whether the project's search would take a file for a manifest, if the file existed."""
    if path in project.targets:
        return True
    return is_manifest(path, project.globs) and any(
        not any(map(project.skips, path.parents[: len(path.parts) - len(target.parts) - 1]))
        for target in project.targets
        if target in path.parents
    )


def untracked_note(path: Path, project: Project, sides: str) -> str:
    """Return the note that a file's present content was used for other revisions too."""
    name = label(path, project.root)
    return (
        f"git does not track {name}, so its present content is used for {sides}, and a change in it does not show here"
    )
