"""Finds the first version of each manifest, with which the commits before it are judged."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.api import assess
from pytest_rfmpe.cli.revisions.revision import Revision
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.model.history import Commit


class FirstManifest(NamedTuple):
    """The first version of a manifest that is valid and declares a transmitter."""

    commit: Commit
    revision: Revision
    # The files as they were just before the manifest was added.
    before: Revision

    def lends(self, path: Path) -> bool:
        """Tell whether a file came with the manifest, as a base does, so that earlier commits must borrow it too."""
        return self.revision.has(path) and not self.before.has(path)


class FirstManifests:
    """Searches commits for the first version of each manifest. `at` returns the files of a commit."""

    def __init__(self, at: Callable[[str | None], Revision], root: Path, plugins: Sequence[object]) -> None:
        self._at = at
        self._root = root
        self._plugins = plugins

    def _device(self, path: Path, revision: Revision) -> Device | None:
        """Return a manifest's device at a commit, if it is valid and declares a transmitter."""
        files = Files(path, self._root, revision.fetch)
        device = assess(files, self._plugins, with_record=False, with_watch=False).device
        return device if device and not device.only_watches else None

    def _names_removed(self, commit: Commit, touched: Iterable[Path]) -> set[str]:
        """Return the names of the devices whose manifests a commit removed."""
        before, after = self._at(commit.parent), self._at(commit.name)
        devices = (self._device(path, before) for path in touched if not after.has(path))
        return {device.name for device in devices if device}

    def _first(self, path: Path, commits: Sequence[Commit], touched: Collection[Path]) -> FirstManifest | None:
        """Return a manifest's first version, given its commits and the manifests that the first of those touched.

        Return None if it is older than these commits, or is an older manifest under a new name.
        """
        if (before := self._at(commits[0].parent)).has(path):
            return None
        for commit in commits:
            if device := self._device(path, revision := self._at(commit.name)):
                is_renamed = device.name in self._names_removed(commits[0], touched)
                return None if is_renamed else FirstManifest(commit, revision, before)
        return None

    def search(self, touched: Mapping[Commit, Collection[Path]]) -> dict[Path, FirstManifest]:
        """Return the first version of each manifest that is added by these commits, which are oldest first."""
        commits_by_path: dict[Path, list[Commit]] = {}
        for commit, paths in touched.items():
            for path in paths:
                commits_by_path.setdefault(path, []).append(commit)
        # Nothing comes before the repository's first commit.
        return {
            path: first
            for path, commits in commits_by_path.items()
            if commits[0].parent and (first := self._first(path, commits, touched[commits[0]]))
        }
