"""Files as they were at a commit, through links and submodules."""

import os
from collections.abc import Callable
from os.path import normcase
from pathlib import Path

from pytest_rfmpe.cli.revisions.git import Absent, Repository
from pytest_rfmpe.core.discovery import is_manifest
from pytest_rfmpe.core.text import clip
from pytest_rfmpe.files.disk import from_disk, label
from pytest_rfmpe.project.search import Project

_FOLDER, _LINK, _SUBMODULE = "40000", "120000", "160000"
_MAX_LINKS = 16


class Revision:
    """`is_tracked` tells a file that came later from one that git does not keep. With no commit, there are no files."""

    def __init__(self, repository: Repository, commit: str | None, is_tracked: Callable[[Path], bool]) -> None:
        self._repository = repository
        self._commit = commit
        self._is_tracked = is_tracked
        # Every path, from the top and in normal case, at which a change could alter what was read or found missing.
        self.consulted: set[str] = set()
        # Files that git does not keep, for which the present content stood in.
        self.untracked: dict[Path, None] = {}
        # Whether a file could not be read for a fault of this clone, and not of the commit.
        self.lacking = False

    def paths(self) -> list[Path]:
        return [self._repository.top / name for name in (self._repository.names(self._commit) if self._commit else ())]

    def _find(self, path: Path, links: int = 0) -> tuple[Repository, str, str]:
        """The repository that holds a file, its object, and its path there."""
        repository, tree = self._repository, self._commit
        path = Path(os.path.normpath(path))
        if not path.is_relative_to(repository.top):
            # A link from outside may lead in.
            path = Path(os.path.realpath(path.parent), path.name)
        if links > _MAX_LINKS or not path.is_relative_to(repository.top):
            raise FileNotFoundError(path)
        parts, start = path.relative_to(repository.top).parts, 0
        self.consulted.update(normcase("/".join(parts[: depth + 1])) for depth in range(len(parts)))
        for depth, part in enumerate(parts, 1):
            if not tree or not (entry := repository.tree(tree).get(normcase(part))):
                break
            mode, tree = entry
            if mode == _LINK:
                folder, target = self._repository.top.joinpath(*parts[: depth - 1]), repository.link(tree)
                return self._find(folder.joinpath(target, *parts[depth:]), links + 1)
            if mode == _SUBMODULE:
                repository, start = repository.submodule(self._repository.top.joinpath(*parts[:depth])), depth
                try:
                    repository.tree(tree)
                except Absent:
                    raise Absent(f"the submodule {clip(part)} does not have commit {tree[:12]}; fetch it") from None
            elif mode.lstrip("0") != _FOLDER:
                if depth == len(parts):
                    return repository, tree, "/".join(parts[start:])
                break
        raise FileNotFoundError(path)

    def has(self, path: Path) -> bool:
        try:
            self._find(path)
        except FileNotFoundError:
            return False
        except OSError:
            pass  # Reading it says what is wrong.
        return True

    def read(self, path: Path, max_bytes: int) -> bytes:
        """Raises FileNotFoundError for a file that the commit does not have."""
        try:
            repository, object_name, name = self._find(path)
            # One that may have no bytes is only asked about, and need not be fetched.
            return repository.content(object_name, name, max_bytes) if max_bytes else b""
        except Absent:
            self.lacking = True
            raise

    def fetch(self, path: Path, max_bytes: int) -> bytes:
        """As `read`, but a file that git does not keep, such as a build's output, is read from the disk."""
        try:
            return self.read(path, max_bytes)
        except FileNotFoundError:
            if self._is_tracked(Path(os.path.normpath(path))):
                raise
        data = from_disk(path, max_bytes)
        self.untracked[path] = None
        return data


def is_sought(project: Project, path: Path) -> bool:
    """Whether the project's search would take a file for a manifest, were it there."""
    if path in project.targets:
        return True
    return is_manifest(path, project.globs) and any(
        not any(map(project.skips, path.parents[: len(path.parts) - len(target.parts) - 1]))
        for target in project.targets
        if target in path.parents
    )


def untracked_note(path: Path, project: Project, sides: str) -> str:
    name = label(path, project.root)
    return (
        f"git does not track {name}, so its present content stands for {sides}, and a change in it does not show here"
    )
