"""pytest's view of a manifest: a file, a collector for each rule set, and an item for each check."""

import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import groupby
from pathlib import Path
from typing import Any

import pytest

from pytest_rfmpe.core.errors import MarginWarning
from pytest_rfmpe.core.memory import without_garbage_collection
from pytest_rfmpe.model.device import Assessment
from pytest_rfmpe.model.results import Result, check_name
from pytest_rfmpe.plugin.run_log import RunLog
from pytest_rfmpe.reports.figures import failure_text, properties

# By the kind of result: the category of its warning, and the headline if the user's filters make that an error.
_WARNINGS = {
    "record": (UserWarning, "Stray record"),
    "unused": (UserWarning, "Unused override"),
    "grant": (UserWarning, "Beyond the grant"),
}


class CheckFailed(Exception):
    """Raised by an item whose check failed, so that it can be told from a crash."""


@lru_cache(maxsize=1024)
def _absolute_path(root: Path, file: str) -> Path:
    """Return a file's path. It is cached, since thousands of items share a few files."""
    return root / file


@lru_cache(maxsize=1024)
def _keyword(name: str) -> str:
    """Return a name between colons, so that `-k :b1:` selects `b1` and not `b13`."""
    return f":{name}:"


def _encodable(name: str) -> str:
    """Escape what the file system's encoding lacks. pytest puts ids in the environment, and would crash on it."""
    encoding = sys.getfilesystemencoding()
    return name if name.isascii() else name.encode(encoding, "backslashreplace").decode(encoding)


class CheckItem(pytest.Item):
    """The pytest item of one check. Its result is already known, and running it only reports that."""

    def __init__(self, *, manifest: "AssessedFile", position: int, result: Result, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._manifest = manifest
        self.check = (manifest.label, position)
        self._result = result
        if manifest.with_properties:
            self.user_properties += properties(result)
        common = {"kind": result.kind, "rule": result.rule}
        # All keywords of one `-m` call must match one mark, so a sum has a mark for each radio.
        subjects = [{"radio": radio, "band": band} for radio, band in result.members] or [
            {"radio": result.radio, "band": result.band, "mode": result.mode, "antenna": result.antenna}
        ]
        for subject in subjects:
            names = {key: name for key, name in (common | subject).items() if name}
            self.add_marker(manifest.mark.with_args(**names))
            self.extra_keyword_matches.update(map(_keyword, names.values()))
        if result.outcome == "waived":
            self.add_marker(pytest.mark.xfail(reason=result.notes[0], raises=CheckFailed, strict=True))

    def runtest(self) -> None:
        """Issue the check's warning, record that it ran, and raise CheckFailed unless it passed."""
        result = self._result
        # The summary tells of a draft. A warning would fail it for those whose filters make warnings errors.
        if result.warning and result.kind != "draft":
            category, headline = _WARNINGS.get(result.kind, (MarginWarning, "Too little margin"))
            try:
                file = str(_absolute_path(self.config.rootpath, result.file))
                warnings.warn_explicit(f"{result.id}: {result.warning}", category, file, result.line)
            except category:
                # The user's filters make it an error, and the reports must agree with the exit code.
                message = f"{headline}: {result.warning}, and warnings are errors ({result.file}:{result.line})"
                result = replace(result, outcome="failed", warning=None, message=message)
        self._manifest.log.record(self.check, result)
        if result.outcome != "passed":
            raise CheckFailed(failure_text(result))

    def repr_failure(self, excinfo: pytest.ExceptionInfo[BaseException], style: Any = None) -> Any:
        """Show a failed check as its message, with no traceback."""
        return str(excinfo.value) if excinfo.errisinstance(CheckFailed) else super().repr_failure(excinfo, style)

    def reportinfo(self) -> tuple[Path, int, str]:
        """Return the item's location, which is the line that states its power, and its title."""
        title = f"{self._result.rule}::{self.name}" if self._result.rule else f"{self.path.name}::{self.name}"
        return _absolute_path(self.config.rootpath, self._result.file), self._result.line - 1, title


class RuleSetChecks(pytest.Collector):
    """Collects a manifest's checks under one rule set.

    It also keeps Jenkins, which splits a class name at its last dot, from calling every class `yaml`.
    """

    def __init__(self, *, manifest: "AssessedFile", results: Sequence[tuple[int, Result]], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._manifest = manifest
        self._results = results

    def collect(self) -> list[CheckItem]:
        """Return the items of this rule set."""
        with without_garbage_collection():
            return list(self._items())

    def _items(self) -> Iterator[CheckItem]:
        """Yield an item for each result."""
        for position, result in self._results:
            name = _encodable(check_name(result))
            # From pytest 9.2, --lf finds an id with brackets only if it was parsed from text, as its cache is.
            nodeid = f"{self.nodeid}::{name}"
            yield CheckItem.from_parent(
                self, name=name, nodeid=nodeid, manifest=self._manifest, position=position, result=result
            )


class AssessedFile(pytest.File):
    """The node of a manifest, record or reviewed file. If it has no device, it has at most one item, `only_item`."""

    def __init__(self, *, log: RunLog, assessor: "Callable[[AssessedFile], Assessment | None]", **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.log = log
        self.label = ""
        self.with_properties = bool(self.config.getini("rfmpe_junit_properties"))
        self.mark = pytest.mark.rfmpe
        self.only_item: CheckItem | None = None
        self._assessor = assessor

    def assess(self) -> Assessment | None:
        """Return the file's assessment, and make its only item if it has no device."""
        with without_garbage_collection():
            assessment = self._assessor(self)
        if assessment:
            self.label = assessment.manifest
        if assessment and not assessment.device and not self.only_item:
            result = assessment.results[0]
            self.only_item = CheckItem.from_parent(self, name=result.kind, manifest=self, position=0, result=result)
        return assessment

    def collect(self) -> Iterator[CheckItem | RuleSetChecks]:
        """Yield a collector for each rule set, or the only item of a file that has no device."""
        assessment = self.assess()
        if self.only_item:
            yield self.only_item
        elif assessment:
            for rule, results in groupby(enumerate(assessment.results), key=lambda numbered: numbered[1].rule):
                yield RuleSetChecks.from_parent(self, name=rule, manifest=self, results=list(results))
