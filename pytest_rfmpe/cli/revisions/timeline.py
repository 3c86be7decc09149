"""Walks a range of commits, and assesses a manifest only where one of its inputs changed."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from os.path import normcase
from pathlib import Path

from pytest_rfmpe.api import assess
from pytest_rfmpe.checks import waivers
from pytest_rfmpe.cli.revisions.git import Repository
from pytest_rfmpe.cli.revisions.revision import Revision, is_sought
from pytest_rfmpe.files.disk import Files, label
from pytest_rfmpe.model.history import Commit, HistoryEvent, ManifestState
from pytest_rfmpe.project.search import Project

# For each file that a manifest asked for: its digest, or why it could not be read. A missing one is left out.
Inputs = dict[Path, bytes | str]


class Timeline:
    def __init__(self, repository: Repository, project: Project, plugins: Sequence[object]) -> None:
        self._repository = repository
        self._project = project
        self._plugins = plugins
        self._is_tracked = Revision(repository, repository.commit_named("HEAD"), lambda _: True).has
        self._inputs: dict[Path, Inputs] = {path: {} for path in project.manifests()}
        # By each path in git, the manifests that have looked there.
        self._readers: dict[str, set[Path]] = {}
        self._sought: dict[str, bool] = {}
        self.read: set[Path] = set()
        self.untracked: dict[Path, None] = {}

    def _manifests_among(self, names: Iterable[str]) -> Iterator[Path]:
        for name in names:
            if name not in self._sought:
                self._sought[name] = is_sought(self._project, self._repository.top / name)
            if self._sought[name]:
                yield self._repository.top / name

    def _assess(self, path: Path, commit: str | None, dated: Commit) -> tuple[list[Path], ManifestState]:
        """The inputs that differ from the last time, and the state."""
        revision, root = Revision(self._repository, commit, self._is_tracked), self._project.root
        inputs: Inputs = {}

        def fetch(file: Path, max_bytes: int) -> bytes:
            try:
                data = revision.fetch(file, max_bytes)
            except FileNotFoundError:
                raise
            except OSError as error:
                inputs.setdefault(file, str(error))
                raise
            if max_bytes or file not in inputs:
                inputs[file] = hashlib.sha256(data).digest()
            return data

        found = assess(Files(path, root, fetch), self._plugins, with_watch=False)
        if found.device and found.device.waivers:
            # A waiver that has expired since was in force then.
            waivers.apply(found.device, results := list(found.results), dated.time.date(), strict=False)
            found = found._replace(results=results)
        for name in revision.consulted:
            self._readers.setdefault(name, set()).add(path)
        self.read.update(inputs)
        self.untracked |= revision.untracked
        before, self._inputs[path] = self._inputs.get(path, {}), inputs
        differing = [file for file in inputs | before if inputs.get(file) != before.get(file)]
        if path not in inputs:
            return differing, ManifestState(found.manifest, None, "REMOVED")
        return differing, ManifestState(found.manifest, found, "UNREADABLE" if revision.lacking else None)

    def _start_before(self, commit: Commit) -> Iterator[HistoryEvent]:
        names = self._repository.names(commit.parent) if commit.parent else []
        for path in sorted({*self._inputs, *self._manifests_among(names)}):
            yield HistoryEvent(None, (), self._assess(path, commit.parent, commit)[1])

    def events(self, commits: list[Commit], begin: Callable[[str], None]) -> Iterator[list[HistoryEvent]]:
        """The events of each commit together. `begin` is told of every commit."""
        previous: str | None = ""
        for commit, names in zip(commits, self._repository.changes(commits), strict=True):
            begin(f"{commit.short} {commit.day}")
            # Also where a range such as `a...b` jumps to its other branch.
            if commit.parent != previous:
                yield list(self._start_before(commit))
            previous = commit.name
            touched = {path for name in names for path in self._readers.get(normcase(name), ())}
            touched.update(self._manifests_among(names))
            events, changed = [], set(names)
            for path in sorted(touched):
                differing, state = self._assess(path, commit.name, commit)
                # A file that is read for the first time has not changed for that. One behind a link has no such name.
                edited = [file for file in differing if label(file, self._repository.top) in changed] or differing
                events += [HistoryEvent(commit, [label(file, self._project.root) for file in edited], state)] * bool(
                    edited
                )
            yield events
