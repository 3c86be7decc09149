"""Keeps track of which checks a pytest run has carried out, in this process or on xdist's workers."""

import pickle
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from pytest_rfmpe.api import assess
from pytest_rfmpe.core.text import count
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.model.device import Assessment
from pytest_rfmpe.model.results import Result

# A manifest, and a position among its checks. Reports are sorted by this, and a rerun replaces the first run.
CheckKey = tuple[str, int]
# What an xdist worker sends to its controller. The first part is all that it collected, and is sent only once. The
# second lists the checks that ran, each with its result if that differs from the collected one. xdist carries only
# built-in types, hence pickle, which is safe here because both ends are processes of the same run.
WorkerUpdate = tuple[bytes, list[tuple[str, int, bytes]]]


class RunLog:
    """The results that were collected, and those whose items have run. Only the latter go into the reports."""

    def __init__(self, root: Path, strict: bool) -> None:
        self._root = root
        self._strict = strict
        self._by_path: dict[Path, Assessment] = {}
        self._collected: dict[str, Assessment] = {}
        # The checks of each node id. There may be several, since files outside the rootdir can share an id.
        self._selected: dict[str, tuple[CheckKey, ...]] = {}
        self._ran: dict[CheckKey, Result] = {}
        # What pytest has called a failure stays one, whatever another worker makes of it.
        self._failed: dict[CheckKey, Result] = {}
        self._finished: set[str] = set()
        self._sent_collection = False

    def assess_manifest(self, path: Path, plugins: Iterable[object]) -> Assessment:
        """Check a manifest, once, and return all its results. None is reported until its item has run."""
        if path not in self._by_path:
            self._by_path[path] = self.add(assess(Files(path, self._root), plugins, strict=self._strict))
        return self._by_path[path]

    def add(self, assessment: Assessment) -> Assessment:
        """Add an assessment to those that were collected, and return it."""
        self._collected[assessment.manifest] = assessment
        if assessment.results and not assessment.device:
            # An invalid manifest counts at once: reports must show it even if the run stops before its item.
            self.record((assessment.manifest, 0), assessment.results[0])
        return assessment

    def select(self, nodeid: str, check: CheckKey) -> None:
        """Note that pytest is going to run a check, under this node id."""
        self._selected[nodeid] = (*self._selected.get(nodeid, ()), check)

    def record(self, check: CheckKey, result: Result) -> None:
        """Note that a check has run, with this result."""
        self._ran[check] = result

    def _collected_result(self, check: CheckKey) -> Result:
        """Return a check's result as it was collected."""
        return self._collected[check[0]].results[check[1]]

    def _fail(self, check: CheckKey, message: str) -> None:
        """Make a check fail for good. The message is used only if it had not failed already."""
        if (result := self._ran.get(check) or self._collected_result(check)).outcome != "failed":
            result = replace(result, outcome="failed", warning=None, message=message)
        self._failed[check] = result

    def mark_finished(self, nodeid: str) -> None:
        """Note that an item has been torn down, whether it ran or was skipped."""
        self._finished.add(nodeid)

    def record_failure(self, nodeid: str, reason: object) -> None:
        """Note that pytest failed an item.

        If the check itself did not fail, a hook broke or a worker died. It then fails here too, so that the reports
        agree with pytest.
        """
        checks = self._selected.get(nodeid, ())
        if failed := [check for check in checks if check in self._ran and self._ran[check].outcome == "failed"]:
            self._failed.update((check, self._ran[check]) for check in failed)
            return
        for check in checks:
            self._fail(check, f"pytest could not finish this check\n\n{reason}")

    def fail_unreached(self, reason: str) -> None:
        """After a crash, give a failure to each manifest with checks that were never reached.

        Those that would have failed are shown. If all would have passed, the first fails with the reason.
        """
        unreached: dict[str, list[CheckKey]] = {}
        finished_checks = self._ran.keys() | self._failed
        for nodeid, checks in self._selected.items():
            for check in (check for check in checks if nodeid not in self._finished and check not in finished_checks):
                unreached.setdefault(check[0], []).append(check)
        for checks_not_run in unreached.values():
            for check in [
                check for check in checks_not_run if self._collected_result(check).outcome == "failed"
            ] or checks_not_run[:1]:
                self._fail(check, f"Not run: {reason} before {count(len(checks_not_run), 'check')} of this device")

    def take_update(self) -> WorkerUpdate | None:
        """Return what a worker has not sent yet, if anything. It is sent at once, since the worker may die."""
        collected = b"" if self._sent_collection else pickle.dumps((self._collected, self._selected))
        ran = [
            (*check, b"" if result is self._collected_result(check) else pickle.dumps(result))
            for check, result in self._ran.items()
        ]
        self._sent_collection, self._ran = True, {}
        return (collected, ran) if collected or ran else None

    def apply_update(self, update: WorkerUpdate) -> None:
        """Take in a worker's update on the controller."""
        collected, ran = update
        # One worker's collection will do, since xdist stops a run whose workers collect different items.
        if collected and not self._collected:
            self._collected, self._selected = pickle.loads(collected)
        for manifest, position, result in ran:
            if manifest in self._collected:
                check = (manifest, position)
                self.record(check, pickle.loads(result) if result else self._collected_result(check))

    def assessments(self) -> list[Assessment]:
        """Return each manifest with the results that ran, in the order of the reports."""
        ran: dict[str, list[Result]] = {manifest: [] for manifest in self._collected}
        for (manifest, _), result in sorted((self._ran | self._failed).items()):
            ran[manifest].append(result)
        return [self._collected[manifest]._replace(results=ran[manifest]) for manifest in sorted(ran)]


def crashed_before_any_check(reason: str) -> Assessment:
    """Return a failure that stands for all manifests, in a run that crashed before it knew any."""
    note = f"Not run: {reason} before any check"
    result = Result(id="pytest::manifest", device=None, rule=None, kind="manifest", outcome="failed", file=".", line=1)
    return Assessment("pytest", None, [replace(result, notes=(note,), message=note)], 1)
