"""Keeps track of the manifests and baselines that pytest came across, and finds those that it missed."""

import os
from collections.abc import Callable, Iterator
from fnmatch import fnmatch
from pathlib import Path

import pytest

from pytest_rfmpe.core.discovery import baseline_kind, default_record_path
from pytest_rfmpe.core.errors import UsageError
from pytest_rfmpe.files.disk import label
from pytest_rfmpe.model.device import Assessment
from pytest_rfmpe.plugin.nodes import AssessedFile, CheckItem
from pytest_rfmpe.plugin.options import expects_manifests, is_whole_project
from pytest_rfmpe.plugin.run_log import RunLog
from pytest_rfmpe.project import strays
from pytest_rfmpe.project.search import Project

_HOOKS = ("pytest_rfmpe_rule_sets", "pytest_rfmpe_table_readers")


class Collection:
    """Makes the nodes of our files, and accounts for every file that the run should cover."""

    def __init__(self, config: pytest.Config, log: RunLog) -> None:
        self._config = config
        self._log = log
        options = {option: config.getini(option) for option in ("rfmpe_manifests", "norecursedirs")}
        self._project = Project(config.rootpath, [config.invocation_params.dir], options)
        self._strays = strays.Strays(self._project, config.getoption("rfmpe_strict"))
        # pytest may make a node for one file several times.
        self._manifests: list[AssessedFile] = []
        self._baselines: list[AssessedFile] = []

    def _node(
        self, path: Path, parent: pytest.Collector, assessor: Callable[[AssessedFile], Assessment | None]
    ) -> AssessedFile:
        """Make the node of one file. `assessor` is called when its results are first needed."""
        node: AssessedFile = AssessedFile.from_parent(parent, path=path, log=self._log, assessor=assessor)
        return node

    def _assess_manifest(self, file: AssessedFile) -> Assessment:
        """Check a manifest, with the rule sets and table formats of the conftest files above it."""
        # `ihook` leaves out the conftest files of other folders.
        plugins = [
            implementation.plugin for hook in _HOOKS for implementation in getattr(file.ihook, hook).get_hookimpls()
        ]
        return self._log.assess_manifest(file.path, plugins)

    def _assess_stray(self, file: AssessedFile) -> Assessment | None:
        """Return the assessment of a record or reviewed file if no manifest names it."""
        stray = self._strays.assess(file.path)
        return stray and self._log.add(stray)

    def _assess_uncollected(self, file: AssessedFile) -> Assessment:
        """Return the failure of a manifest that pytest did not collect."""
        return self._log.add(strays.uncollected(label(file.path, self._project.root)))

    def add_manifest(self, path: Path, parent: pytest.Collector) -> AssessedFile:
        """Return a new node for a manifest."""
        self._manifests.append(self._node(path, parent, self._assess_manifest))
        self._strays.add(path)
        return self._manifests[-1]

    def add_baseline(self, path: Path, parent: pytest.Collector) -> AssessedFile:
        """Return a new node for a record or reviewed file. It has an item only if no manifest names the file."""
        self._baselines.append(self._node(path, parent, self._assess_stray))
        return self._baselines[-1]

    def manifest_paths(self) -> list[Path]:
        """Return the paths of the manifests that this run covers, out of those that pytest has come across."""
        return [file.path for file in self._manifests if self._is_in_arguments(file)]

    def _is_in_arguments(self, file: AssessedFile) -> bool:
        """Tell whether a file is, or lies under, a path that the run was given."""
        return any(file.path.is_relative_to(self._absolute(arg.partition("::")[0])) for arg in self._config.args)

    def _absolute(self, name: str) -> str:
        """Return the absolute path of one that was given on the command line."""
        return os.path.abspath(self._config.invocation_params.dir / name)

    def _is_ignored(self, path: Path) -> bool:
        """Tell whether `--ignore` or `--ignore-glob` leaves out a file or a folder above it."""
        paths, globs = (
            list(map(self._absolute, self._config.getoption(name) or ())) for name in ("ignore", "ignore_glob")
        )
        candidates = map(str, (path, *path.parents))
        return any(candidate in paths or any(fnmatch(candidate, glob) for glob in globs) for candidate in candidates)

    def _uncollected_files(self, session: pytest.Session, seen: set[Path]) -> Iterator[AssessedFile]:
        """Yield a node for each file that `rfmpe check` would find here, and that pytest did not collect."""
        for path in (path for path in self._project.manifests() if path not in seen):
            if self._is_ignored(path):
                self._log.add(strays.ignored(label(path, self._project.root)))
            else:
                yield self._node(path, session, self._assess_uncollected)
        for path in (path for path in self._project.other_yaml() if baseline_kind(path) and not self._is_ignored(path)):
            yield self._node(path, session, self._assess_stray)

    def _files_in_run(self) -> list[AssessedFile]:
        """Return the manifests and baselines that this run covers, out of those that pytest came across."""
        # --lf skips the files in which nothing failed, and the reports must still count their checks as not run.
        last_failed_only = self._config.getoption("lf", False)
        manifests = [
            file for file in self._manifests if file.label or (last_failed_only and self._is_in_arguments(file))
        ]
        # A manifest that is named alone does not cover its folder. Its own record is still checked for being a stray.
        own_records = {default_record_path(file.path) for file in manifests}
        return manifests + [file for file in self._baselines if file.path in own_records or self._is_in_arguments(file)]

    def deviceless_items(self, session: pytest.Session) -> dict[Path, CheckItem]:
        """Return the single item of each file that has no device: invalid and uncollected manifests, and strays."""
        files = self._files_in_run()
        try:
            if expects_manifests(self._config) and is_whole_project(self._config):
                files[:0] = self._uncollected_files(session, {file.path for file in files})
            for file in files:
                file.assess()
        except UsageError as error:
            raise pytest.UsageError(str(error)) from None
        return {file.path: file.only_item for file in files if file.only_item}
