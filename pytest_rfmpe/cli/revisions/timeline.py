"""Walks a range of commits, and assesses a manifest only where one of its inputs changed."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from os.path import normcase
from pathlib import Path

from pytest_rfmpe.api import assess
from pytest_rfmpe.checks import waivers
from pytest_rfmpe.cli.revisions.first_manifests import FirstManifest, FirstManifests
from pytest_rfmpe.cli.revisions.git import Repository
from pytest_rfmpe.cli.revisions.revision import Revision, would_collect
from pytest_rfmpe.files.disk import Files, label
from pytest_rfmpe.model.device import Assessment
from pytest_rfmpe.model.history import WORK_TREE, Commit, HistoryEvent, ManifestState
from pytest_rfmpe.project.search import Project

# For each file that a manifest asked for: its digest, or why it could not be read. A missing one is left out.
InputDigests = dict[Path, bytes | str]


class _Inputs:
    """Reads one manifest's files at one commit, and keeps their digests. `first` lends what the commit lacks."""

    def __init__(self, revision: Revision, first: FirstManifest | None) -> None:
        self._revision = revision
        self._first = first
        self.digests: InputDigests = {}
        self.borrowed: set[Path] = set()

    def fetch(self, file: Path, max_bytes: int) -> bytes:
        """Read a file, and keep its digest or its error."""
        if self._first and not self._revision.has(file) and self._first.lends(file):
            self.borrowed.add(file)
            return self._first.revision.read(file, max_bytes)
        try:
            data = self._revision.fetch(file, max_bytes)
        except FileNotFoundError:
            raise
        except OSError as error:
            self.digests.setdefault(file, str(error))
            raise
        if max_bytes or file not in self.digests:
            self.digests[file] = hashlib.sha256(data).digest()
        return data


class Timeline:
    """Replays commits, remembering which files each manifest read, so that most commits need no check."""

    def __init__(self, repository: Repository, project: Project, plugins: Sequence[object]) -> None:
        self.repository = repository
        self.project = project
        self._plugins = plugins
        self._is_tracked = Revision(repository, repository.commit_named("HEAD"), lambda _: True).has
        self._inputs: dict[Path, InputDigests] = {path: {} for path in project.manifests()}
        # For each path in git, the manifests that have read it or looked for it.
        self._manifests_by_path: dict[str, set[Path]] = {}
        self._is_manifest: dict[str, bool] = {}
        self.files_read: set[Path] = set()
        self.untracked: dict[Path, None] = {}
        # The first version of each manifest that the replay has not come to yet.
        self._awaited: dict[Path, FirstManifest] = {}
        # For each manifest that has judged a commit from before it, the other files that it had to bring along.
        self.borrowed: dict[Path, set[Path]] = {}
        # For a first manifest that does not fit the oldest commits, its assessment at the last of those.
        self.too_early: dict[Path, Assessment] = {}

    def _at(self, commit: str | None) -> Revision:
        """Return the files of a commit."""
        return Revision(self.repository, commit, self._is_tracked)

    def _manifests_among(self, names: Iterable[str]) -> Iterator[Path]:
        """Yield the paths, among these names from git, that the project would take for manifests."""
        for name in names:
            if name not in self._is_manifest:
                self._is_manifest[name] = would_collect(self.project, self.repository.top / name)
            if self._is_manifest[name]:
                yield self.repository.top / name

    def _await_manifests(self, changes: Mapping[Commit, Sequence[str]]) -> None:
        """Find the first version of each manifest that the range adds, or that was added after it."""
        touched = {commit: set(self._manifests_among(names)) for commit, names in changes.items()}
        last = list(changes)[-1].name
        missing = set(self._inputs).difference(*touched.values())
        if missing := {path for path in missing if self._is_tracked(path) and not self._at(last).has(path)}:
            later = self.repository.commits(f"{last}..HEAD")
            for commit, names in zip(later, self.repository.changes(later), strict=True):
                if missing.intersection(paths := set(self._manifests_among(names))):
                    touched[commit] = paths
        firsts = FirstManifests(self._at, self.project.root, self._plugins).search(touched)
        in_range = {path for commit in changes for path in touched[commit]}
        self._awaited = {path: first for path, first in firsts.items() if path in in_range or path in missing}

    def _check(self, path: Path, inputs: _Inputs, dated: Commit) -> Assessment:
        """Check a manifest, with its waivers as they stood on the day of the commit `dated`."""
        # Before the manifest there was no certification, so nothing is held against its record.
        files, with_record = Files(path, self.project.root, inputs.fetch), path not in self._awaited
        assessment = assess(files, self._plugins, with_record=with_record, with_watch=False)
        if assessment.device and assessment.device.waivers:
            # A waiver that has expired since was in force then.
            waivers.apply(assessment.device, results := list(assessment.results), dated.time.date(), strict=False)
            assessment = assessment._replace(results=results)
        return assessment

    def _early_state(self, path: Path, assessment: Assessment, inputs: _Inputs) -> ManifestState | None:
        """Return the state at a commit from before the manifest, or None if the device's history has not begun.

        It begins at the first commit that has an input of its own, and for which the manifest is valid.
        """
        has_own_input = any(file not in self.untracked for file in inputs.digests)
        if path not in self.borrowed and not (assessment.device and has_own_input):
            if has_own_input:
                self.too_early[path] = assessment
            return None
        self.borrowed.setdefault(path, set()).update(inputs.borrowed - {path})
        return ManifestState(assessment.manifest, assessment, None, self._awaited[path].commit.name)

    def _assess(self, path: Path, commit: str | None, dated: Commit) -> tuple[list[Path], ManifestState | None]:
        """Check a manifest at a commit. Return the inputs that differ from its last check, and its state."""
        revision = self._at(commit)
        if path in self._awaited and revision.has(path):
            del self._awaited[path]
        inputs = _Inputs(revision, self._awaited.get(path))
        assessment = self._check(path, inputs, dated)
        for name in revision.consulted:
            self._manifests_by_path.setdefault(name, set()).add(path)
        self.files_read.update(inputs.digests, inputs.borrowed)
        self.untracked |= revision.untracked
        before, self._inputs[path] = self._inputs.get(path, {}), inputs.digests
        differing = [file for file in inputs.digests | before if inputs.digests.get(file) != before.get(file)]
        state: ManifestState | None = ManifestState(assessment.manifest, None, "REMOVED")
        if path in self._awaited:
            state = self._early_state(path, assessment, inputs)
        elif path in inputs.digests:
            state = ManifestState(assessment.manifest, assessment, None, WORK_TREE if path in self.untracked else None)
        if state and state.assessment and revision.lacks_files:
            state = state._replace(gap="UNREADABLE")
        return differing, state

    def _start_before(self, commit: Commit) -> Iterator[HistoryEvent]:
        """Yield the state of every manifest just before a commit."""
        names = self.repository.names(commit.parent) if commit.parent else []
        for path in sorted({*self._inputs, *self._awaited, *self._manifests_among(names)}):
            if state := self._assess(path, commit.parent, commit)[1]:
                yield HistoryEvent(None, (), state)

    def _events_at(self, commit: Commit, names: Sequence[str]) -> Iterator[HistoryEvent]:
        """Yield an event for each manifest of which a commit changed an input. `names` are all that it changed."""
        touched = {path for name in names for path in self._manifests_by_path.get(normcase(name), ())}
        touched.update(self._manifests_among(names))
        changed = set(names)
        for path in sorted(touched):
            differing, state = self._assess(path, commit.name, commit)
            # List the inputs that the commit edited, not those merely read for the first time. A file behind a
            # link is not among the commit's paths, so then list all that differ.
            edited = [file for file in differing if label(file, self.repository.top) in changed] or differing
            if edited and state:
                yield HistoryEvent(commit, [label(file, self.project.root) for file in edited], state)

    def events(self, commits: list[Commit], begin: Callable[[str], None]) -> Iterator[list[HistoryEvent]]:
        """Yield a list of events for each commit. `begin` is called with each commit's name, to show progress."""
        changes = dict(zip(commits, self.repository.changes(commits), strict=True))
        if changes:
            self._await_manifests(changes)
        previous: str | None = ""
        for commit, names in changes.items():
            begin(f"{commit.short} {commit.day}")
            # This holds at the first commit, and where a range such as `a...b` jumps to its other branch.
            if commit.parent != previous:
                yield list(self._start_before(commit))
            previous = commit.name
            yield list(self._events_at(commit, names))
