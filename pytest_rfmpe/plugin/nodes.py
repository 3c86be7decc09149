"""pytest's view of a manifest: a file, a collector for each rule set, and an item for each check."""

import gc
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from itertools import groupby
from pathlib import Path
from typing import Any

import pytest

from pytest_rfmpe.core.errors import MarginWarning
from pytest_rfmpe.model.device import Assessment
from pytest_rfmpe.model.results import Result, check_name
from pytest_rfmpe.plugin.ledger import Ledger
from pytest_rfmpe.reports.figures import failure_text, properties

# By the kind of result: the category of its warning, and the headline if the user's filters make that an error.
_WARNINGS = {"record": (UserWarning, "Stray record"), "unused": (UserWarning, "Unused override")}


class CheckFailed(Exception):
    """A verdict, as opposed to a crash."""


@lru_cache(maxsize=1024)
def _located(root: Path, file: str) -> Path:
    return root / file


@lru_cache(maxsize=1024)
def _keyword(name: str) -> str:
    return f":{name}:"


@contextmanager
def _no_sweeping() -> Iterator[None]:
    """Results and items live until the run ends, so looking for cycles while they are made would only cost time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _storable(name: str) -> str:
    """pytest puts an item's id in the environment, which in an ASCII locale would crash the run."""
    encoding = sys.getfilesystemencoding()
    return name if name.isascii() else name.encode(encoding, "backslashreplace").decode(encoding)


class CheckItem(pytest.Item):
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
        result = self._result
        # The summary tells of a draft. A warning would fail it for those whose filters make warnings errors.
        if result.warning and result.kind != "draft":
            category, trouble = _WARNINGS.get(result.kind, (MarginWarning, "Too little margin"))
            try:
                file = str(_located(self.config.rootpath, result.file))
                warnings.warn_explicit(f"{result.id}: {result.warning}", category, file, result.line)
            except category:
                # The user's filters make it an error, and the reports must agree with the exit code.
                message = f"{trouble}: {result.warning}, and warnings are errors ({result.file}:{result.line})"
                result = replace(result, outcome="failed", warning=None, message=message)
        self._manifest.ledger.enter(self.check, result)
        if result.outcome != "passed":
            raise CheckFailed(failure_text(result))

    def repr_failure(self, excinfo: pytest.ExceptionInfo[BaseException], style: Any = None) -> Any:
        return str(excinfo.value) if excinfo.errisinstance(CheckFailed) else super().repr_failure(excinfo, style)

    def reportinfo(self) -> tuple[Path, int, str]:
        title = f"{self._result.rule}::{self.name}" if self._result.rule else f"{self.path.name}::{self.name}"
        return _located(self.config.rootpath, self._result.file), self._result.line - 1, title


class RuleSetChecks(pytest.Collector):
    """Also keeps Jenkins, which splits a class name at its last dot, from calling every class `yaml`."""

    def __init__(self, *, manifest: "AssessedFile", results: Sequence[tuple[int, Result]], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._manifest = manifest
        self._results = results

    def collect(self) -> list[CheckItem]:
        with _no_sweeping():
            return list(self._items())

    def _items(self) -> Iterator[CheckItem]:
        for position, result in self._results:
            name = _storable(check_name(result))
            # From pytest 9.2, --lf finds an id with brackets only if it was parsed from text, as its cache is.
            nodeid = f"{self.nodeid}::{name}"
            yield CheckItem.from_parent(
                self, name=name, nodeid=nodeid, manifest=self._manifest, position=position, result=result
            )


class AssessedFile(pytest.File):
    """A manifest or one of its baselines. What `find` makes of it has one item, `lone`, if it has no device."""

    def __init__(self, *, ledger: Ledger, find: "Callable[[AssessedFile], Assessment | None]", **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.ledger = ledger
        self.label = ""
        self.with_properties = bool(self.config.getini("rfmpe_junit_properties"))
        self.mark = pytest.mark.rfmpe
        self.lone: CheckItem | None = None
        self._find = find

    def assess(self) -> Assessment | None:
        with _no_sweeping():
            assessment = self._find(self)
        if assessment:
            self.label = assessment.manifest
        if assessment and not assessment.device and not self.lone:
            result = assessment.results[0]
            self.lone = CheckItem.from_parent(self, name=result.kind, manifest=self, position=0, result=result)
        return assessment

    def collect(self) -> Iterator[CheckItem | RuleSetChecks]:
        assessment = self.assess()
        if self.lone:
            yield self.lone
        elif assessment:
            for rule, results in groupby(enumerate(assessment.results), key=lambda numbered: numbered[1].rule):
                yield RuleSetChecks.from_parent(self, name=rule, manifest=self, results=list(results))
