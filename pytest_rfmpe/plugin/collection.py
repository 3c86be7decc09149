"""The files of ours that pytest came across, and those that it passed over."""

import os
from collections.abc import Callable, Iterator
from fnmatch import fnmatch
from pathlib import Path

import pytest

from pytest_rfmpe.core.discovery import default_record_path, written_as
from pytest_rfmpe.core.errors import UsageError
from pytest_rfmpe.files.disk import label
from pytest_rfmpe.model.device import Assessment
from pytest_rfmpe.plugin.ledger import Ledger
from pytest_rfmpe.plugin.nodes import AssessedFile, CheckItem
from pytest_rfmpe.plugin.options import expects_manifests, is_whole_project
from pytest_rfmpe.project import strays
from pytest_rfmpe.project.search import Project

_HOOKS = ("pytest_rfmpe_rule_sets", "pytest_rfmpe_table_readers")


class Collection:
    def __init__(self, config: pytest.Config, ledger: Ledger) -> None:
        self._config = config
        self._ledger = ledger
        options = {option: config.getini(option) for option in ("rfmpe_manifests", "norecursedirs")}
        self._project = Project(config.rootpath, [config.invocation_params.dir], options)
        self._strays = strays.Strays(self._project, config.getoption("rfmpe_strict"))
        # pytest may make a node for one file several times.
        self._manifests: list[AssessedFile] = []
        self._baselines: list[AssessedFile] = []

    def _node(
        self, path: Path, parent: pytest.Collector, find: Callable[[AssessedFile], Assessment | None]
    ) -> AssessedFile:
        node: AssessedFile = AssessedFile.from_parent(parent, path=path, ledger=self._ledger, find=find)
        return node

    def _manifest(self, file: AssessedFile) -> Assessment:
        # `ihook` leaves out the conftest files of other folders.
        plugins = [found.plugin for hook in _HOOKS for found in getattr(file.ihook, hook).get_hookimpls()]
        return self._ledger.open(file.path, plugins)

    def _stray(self, file: AssessedFile) -> Assessment | None:
        found = self._strays.assess(file.path)
        return found and self._ledger.add(found)

    def _uncollected(self, file: AssessedFile) -> Assessment:
        return self._ledger.add(strays.uncollected(label(file.path, self._project.root)))

    def add_manifest(self, path: Path, parent: pytest.Collector) -> AssessedFile:
        self._manifests.append(self._node(path, parent, self._manifest))
        self._strays.add(path)
        return self._manifests[-1]

    def add_baseline(self, path: Path, parent: pytest.Collector) -> AssessedFile:
        """A record or a reviewed file, which has an item only if no manifest names it."""
        self._baselines.append(self._node(path, parent, self._stray))
        return self._baselines[-1]

    def _absolute(self, name: str) -> str:
        return os.path.abspath(self._config.invocation_params.dir / name)

    def _is_ignored(self, path: Path) -> bool:
        paths, globs = (
            list(map(self._absolute, self._config.getoption(name) or ())) for name in ("ignore", "ignore_glob")
        )
        places = map(str, (path, *path.parents))
        return any(place in paths or any(fnmatch(place, glob) for glob in globs) for place in places)

    def _passed_over(self, session: pytest.Session, seen: set[Path]) -> Iterator[AssessedFile]:
        """What `rfmpe check` would find here, and pytest did not."""
        for path in (path for path in self._project.manifests() if path not in seen):
            if self._is_ignored(path):
                self._ledger.add(strays.ignored(label(path, self._project.root)))
            else:
                yield self._node(path, session, self._uncollected)
        for path in (path for path in self._project.other_yaml() if written_as(path) and not self._is_ignored(path)):
            yield self._node(path, session, self._stray)

    def lone_items(self, session: pytest.Session) -> dict[Path, CheckItem]:
        """The one item of each file that has no device."""
        asked = [self._absolute(arg.partition("::")[0]) for arg in self._config.args]

        def is_asked(file: AssessedFile) -> bool:
            return any(file.path.is_relative_to(path) for path in asked)

        # --lf skips the files in which nothing failed, and the reports must still count their checks as not run.
        skips = self._config.getoption("lf", False)
        files: list[AssessedFile] = [file for file in self._manifests if file.label or (skips and is_asked(file))]
        # A manifest that is named alone does not cover its folder, but must not lose its own record unseen.
        own = {default_record_path(file.path) for file in files}
        files += [file for file in self._baselines if file.path in own or is_asked(file)]
        try:
            if expects_manifests(self._config) and is_whole_project(self._config):
                files[:0] = self._passed_over(session, {file.path for file in files})
            for file in files:
                file.assess()
        except UsageError as error:
            raise pytest.UsageError(str(error)) from None
        return {file.path: file.lone for file in files if file.lone}
