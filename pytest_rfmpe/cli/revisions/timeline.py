"""Walks a range of commits, and assesses a manifest only where one of its inputs changed."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from os.path import normcase
from pathlib import Path

from pytest_rfmpe.api import assess
from pytest_rfmpe.checks import waivers
from pytest_rfmpe.cli.revisions.git import Repository
from pytest_rfmpe.cli.revisions.revision import Revision, would_collect
from pytest_rfmpe.files.disk import Files, label
from pytest_rfmpe.model.history import Commit, HistoryEvent, ManifestState
from pytest_rfmpe.project.search import Project

# For each file that a manifest asked for: its digest, or why it could not be read. A missing one is left out.
InputDigests = dict[Path, bytes | str]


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

    def _manifests_among(self, names: Iterable[str]) -> Iterator[Path]:
        """Yield the paths, among these names from git, that the project would take for manifests."""
        for name in names:
            if name not in self._is_manifest:
                self._is_manifest[name] = would_collect(self.project, self.repository.top / name)
            if self._is_manifest[name]:
                yield self.repository.top / name

    def _assess(self, path: Path, commit: str | None, dated: Commit) -> tuple[list[Path], ManifestState]:
        """Check a manifest at a commit. Return the inputs that differ from its last check, and its state.

        Waivers are judged on the day of the commit `dated`.
        """
        revision, root = Revision(self.repository, commit, self._is_tracked), self.project.root
        inputs: InputDigests = {}

        def fetch(file: Path, max_bytes: int) -> bytes:
            """Read a file at the commit, and keep its digest or its error."""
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

        assessment = assess(Files(path, root, fetch), self._plugins, with_watch=False)
        if assessment.device and assessment.device.waivers:
            # A waiver that has expired since was in force then.
            waivers.apply(assessment.device, results := list(assessment.results), dated.time.date(), strict=False)
            assessment = assessment._replace(results=results)
        for name in revision.consulted:
            self._manifests_by_path.setdefault(name, set()).add(path)
        self.files_read.update(inputs)
        self.untracked |= revision.untracked
        before, self._inputs[path] = self._inputs.get(path, {}), inputs
        differing = [file for file in inputs | before if inputs.get(file) != before.get(file)]
        if path not in inputs:
            return differing, ManifestState(assessment.manifest, None, "REMOVED")
        return differing, ManifestState(assessment.manifest, assessment, "UNREADABLE" if revision.lacks_files else None)

    def _start_before(self, commit: Commit) -> Iterator[HistoryEvent]:
        """Yield the state of every manifest just before a commit."""
        names = self.repository.names(commit.parent) if commit.parent else []
        for path in sorted({*self._inputs, *self._manifests_among(names)}):
            yield HistoryEvent(None, (), self._assess(path, commit.parent, commit)[1])

    def events(self, commits: list[Commit], begin: Callable[[str], None]) -> Iterator[list[HistoryEvent]]:
        """Yield a list of events for each commit. `begin` is called with each commit's name, to show progress."""
        previous: str | None = ""
        for commit, names in zip(commits, self.repository.changes(commits), strict=True):
            begin(f"{commit.short} {commit.day}")
            # This holds at the first commit, and where a range such as `a...b` jumps to its other branch.
            if commit.parent != previous:
                yield list(self._start_before(commit))
            previous = commit.name
            touched = {path for name in names for path in self._manifests_by_path.get(normcase(name), ())}
            touched.update(self._manifests_among(names))
            events, changed = [], set(names)
            for path in sorted(touched):
                differing, state = self._assess(path, commit.name, commit)
                # List the inputs that the commit edited, not those merely read for the first time. A file behind a
                # link is not among the commit's paths, so then list all that differ.
                edited = [file for file in differing if label(file, self.repository.top) in changed] or differing
                if edited:
                    events.append(HistoryEvent(commit, [label(file, self.project.root) for file in edited], state))
            yield events
