"""Tells what git ignores, from the files of patterns themselves, so that `.gitignore` counts without git too."""

import os
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

from pytest_rfmpe.watch.checkout import Checkout, text_or_nothing


class _IgnoreFile(NamedTuple):
    """The patterns of one `.gitignore`, and the folder to which they are relative."""

    folder: str
    spec: Any


def _is_valid(pattern: str) -> bool:
    """Return whether a pattern makes sense. Git passes over one that does not."""
    from pathspec import GitIgnoreSpec

    try:
        GitIgnoreSpec.from_lines([pattern])
    except Exception:  # the type differs between releases of pathspec
        return False
    return True


def top_of(folder: Path, root: Path) -> Path:
    """Return the top of the repository around a folder. Outside one, return the project's root, or else the folder."""
    top = next((above for above in (folder, *folder.parents) if os.path.lexists(above / ".git")), None)
    return top or (root if folder.is_relative_to(root) else folder)


class Ignores:
    """The ignore rules of the repository at `top`, for a manifest in `home`. Paths are absolute."""

    def __init__(self, home: Path, top: Path, reviewed_paths: Collection[str] = ()) -> None:
        """Note the repository. Each `.gitignore` is read on first use."""
        self._home = home.as_posix().rstrip("/") + "/"
        self._top = top.as_posix().rstrip("/")
        self.checkout = Checkout(self._top, reviewed_paths)
        self._files_by_folder: dict[str, list[_IgnoreFile]] = {}
        self._is_folder_ignored: dict[str, bool] = {}

    def _read(self, folder: str, path: str) -> list[_IgnoreFile]:
        """Return a file of patterns that are relative to a folder, if the file is there and applies."""
        if not (text := text_or_nothing(path)):
            return []
        from pathspec import GitIgnoreSpec

        spec = GitIgnoreSpec.from_lines(filter(_is_valid, text.split("\n")))
        # A project in a folder that an outer repository ignores is no part of that repository.
        is_outer = self._home.startswith(folder + "/") and self._home != folder + "/"
        return [] if is_outer and spec.match_file(self._home[len(folder) + 1 :]) else [_IgnoreFile(folder, spec)]

    def _files_for(self, folder: str) -> list[_IgnoreFile]:
        """Return the files of patterns that apply in a folder, the nearest first."""
        if folder not in self._files_by_folder:
            if folder.startswith(self._top + "/"):
                outer = self._files_for(folder.rpartition("/")[0])
            else:
                outer = [file for path in self.checkout.exclude_files() for file in self._read(folder, path)]
            self._files_by_folder[folder] = self._read(folder, f"{folder}/.gitignore") + outer
        return self._files_by_folder[folder]

    def _matches(self, path: str, is_folder: bool) -> bool:
        """Return whether the patterns take a path, or a folder above it."""
        if not path.startswith(self._top + "/") or self._home.startswith(path + "/"):
            return False
        folder, ending = path.rpartition("/")[0], "/" if is_folder else ""
        if folder not in self._is_folder_ignored:
            self._is_folder_ignored[folder] = self._matches(folder, is_folder=True)
        verdicts = (spec.check_file(path[len(start) + 1 :] + ending).include for start, spec in self._files_for(folder))
        return self._is_folder_ignored[folder] or next((verdict for verdict in verdicts if verdict is not None), False)

    def covers(self, path: str, *, is_folder: bool = False) -> bool:
        """Return whether git ignores a path. It ignores nothing that it tracks, whatever the patterns say."""
        return not self.checkout.tracks(path) and self._matches(path, is_folder)
