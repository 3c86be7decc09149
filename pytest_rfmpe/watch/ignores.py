"""What git ignores, from the `.gitignore` files themselves."""

import os
from collections.abc import Collection
from pathlib import Path
from typing import Any

from pytest_rfmpe.files.decoding import decode_source
from pytest_rfmpe.files.disk import from_disk
from pytest_rfmpe.watch.checkout import Checkout


def _is_valid(line: str) -> bool:
    from pathspec import GitIgnoreSpec

    try:
        GitIgnoreSpec.from_lines([line])
    except Exception:  # git passes over a pattern that makes no sense
        return False
    return True


def top_of(folder: Path, root: Path) -> Path:
    """The top of the repository; without git, the project's root."""
    found = next((above for above in (folder, *folder.parents) if os.path.lexists(above / ".git")), None)
    return found or (root if folder.is_relative_to(root) else folder)


class Ignores:
    """Paths are absolute, with forward slashes. Without git, `kept` stands in for the tracked files."""

    def __init__(self, home: Path, top: Path, kept: Collection[str] = ()) -> None:
        self._home = home.as_posix().rstrip("/") + "/"
        self._top = top.as_posix().rstrip("/")
        self.checkout = Checkout(self._top, kept)
        self._specs: dict[str, list[tuple[int, Any]]] = {}
        self._ignored_folders: dict[str, bool] = {}

    def _spec(self, path: str, folder: str) -> list[tuple[int, Any]]:
        try:
            lines = decode_source(from_disk(Path(path))).split("\n")
        except OSError:
            return []
        from pathspec import GitIgnoreSpec

        spec = GitIgnoreSpec.from_lines(filter(_is_valid, lines))
        # A project in a folder that an outer repository ignores is no part of that repository.
        is_outer = self._home.startswith(folder + "/") and self._home != folder + "/"
        return [] if is_outer and spec.match_file(self._home[len(folder) + 1 :]) else [(len(folder) + 1, spec)]

    def _specs_in(self, folder: str) -> list[tuple[int, Any]]:
        """Those that apply in a folder, the nearest first."""
        if folder not in self._specs:
            specs = self._spec(f"{folder}/.gitignore", folder)
            if folder.startswith(self._top + "/"):
                specs += self._specs_in(folder.rpartition("/")[0])
            else:
                specs += self._spec(f"{folder}/.git/info/exclude", folder)
            self._specs[folder] = specs
        return self._specs[folder]

    def _matches(self, path: str, ending: str = "") -> bool:
        folder = path.rpartition("/")[0]
        if not path.startswith(self._top + "/") or self._home.startswith(path + "/"):
            return False
        if folder not in self._ignored_folders:
            self._ignored_folders[folder] = self._matches(folder, "/")
        verdicts = (spec.check_file(path[start:] + ending).include for start, spec in self._specs_in(folder))
        return self._ignored_folders[folder] or next((verdict for verdict in verdicts if verdict is not None), False)

    def covers(self, path: str, *, is_folder: bool = False) -> bool:
        """Git ignores no file that it tracks, whatever the patterns say."""
        return self._matches(path, "/" * is_folder) and not self.checkout.tracks(path)
