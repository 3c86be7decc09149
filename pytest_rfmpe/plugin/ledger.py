"""Which checks of which manifests a pytest run has carried out, in this process or on xdist's workers."""

import pickle
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from pytest_rfmpe.api import assess
from pytest_rfmpe.core.text import count
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.model.device import Assessment
from pytest_rfmpe.model.results import Result

# A manifest, and a position among its checks, which orders reports and counts a rerun once.
Check = tuple[str, int]
# What a worker has not told its controller yet: at first all that it collected, then each check that ran, with its
# result if that is not the collected one. xdist carries built-in types only. Both ends run this same code, so pickle
# is safe between them.
News = tuple[bytes, list[tuple[str, int, bytes]]]


class Ledger:
    def __init__(self, root: Path, strict: bool) -> None:
        self._root = root
        self._strict = strict
        self._by_path: dict[Path, Assessment] = {}
        self._collected: dict[str, Assessment] = {}
        # By node id, which files outside the rootdir can share.
        self._selected: dict[str, tuple[Check, ...]] = {}
        self._ran: dict[Check, Result] = {}
        # What pytest has called a failure stays one, whatever another worker makes of it.
        self._failed: dict[Check, Result] = {}
        self._finished: set[str] = set()
        self._told = False

    def open(self, path: Path, plugins: Iterable[object]) -> Assessment:
        """All results of a manifest, none of which counts until its item has run."""
        if path not in self._by_path:
            self._by_path[path] = self.add(assess(Files(path, self._root), plugins, strict=self._strict))
        return self._by_path[path]

    def add(self, found: Assessment) -> Assessment:
        self._collected[found.manifest] = found
        if found.results and not found.device:
            # An invalid manifest counts at once: reports must show it even if the run stops before its item.
            self.enter((found.manifest, 0), found.results[0])
        return found

    def select(self, nodeid: str, check: Check) -> None:
        self._selected[nodeid] = (*self._selected.get(nodeid, ()), check)

    def enter(self, check: Check, result: Result) -> None:
        self._ran[check] = result

    def _result(self, check: Check) -> Result:
        return self._collected[check[0]].results[check[1]]

    def _fail(self, check: Check, message: str) -> None:
        if (result := self._ran.get(check) or self._result(check)).outcome != "failed":
            result = replace(result, outcome="failed", warning=None, message=message)
        self._failed[check] = result

    def finish(self, nodeid: str) -> None:
        self._finished.add(nodeid)

    def blame(self, nodeid: str, reason: object) -> None:
        """pytest failed an item. If its verdict is not why, a hook broke or its worker died: the reports must agree."""
        checks = self._selected.get(nodeid, ())
        if failed := [check for check in checks if check in self._ran and self._ran[check].outcome == "failed"]:
            self._failed.update((check, self._ran[check]) for check in failed)
            return
        for check in checks:
            self._fail(check, f"pytest could not finish this check\n\n{reason}")

    def write_off(self, reason: str) -> None:
        """The run broke. A manifest with checks that it never reached shows their failures, or else one for that."""
        lost: dict[str, list[Check]] = {}
        known = self._ran.keys() | self._failed
        for nodeid, checks in self._selected.items():
            for check in (check for check in checks if nodeid not in self._finished and check not in known):
                lost.setdefault(check[0], []).append(check)
        for unrun in lost.values():
            for check in [check for check in unrun if self._result(check).outcome == "failed"] or unrun[:1]:
                self._fail(check, f"Not run: {reason} before {count(len(unrun), 'check')} of this device")

    def news(self) -> News | None:
        """For a worker, which may die at any moment, and so keeps nothing back."""
        collected = b"" if self._told else pickle.dumps((self._collected, self._selected))
        ran = [
            (*check, b"" if result is self._result(check) else pickle.dumps(result))
            for check, result in self._ran.items()
        ]
        self._told, self._ran = True, {}
        return (collected, ran) if collected or ran else None

    def hear(self, news: News) -> None:
        collected, ran = news
        # xdist stops a run whose workers collect different items.
        if collected and not self._collected:
            self._collected, self._selected = pickle.loads(collected)
        for manifest, position, result in ran:
            if manifest in self._collected:
                check = (manifest, position)
                self.enter(check, pickle.loads(result) if result else self._result(check))

    def assessments(self) -> list[Assessment]:
        ran: dict[str, list[Result]] = {manifest: [] for manifest in self._collected}
        for (manifest, _), result in sorted((self._ran | self._failed).items()):
            ran[manifest].append(result)
        return [self._collected[manifest]._replace(results=ran[manifest]) for manifest in sorted(ran)]


def nothing_known(reason: str) -> Assessment:
    """Stands for the manifests of a run that broke before it had told of any."""
    note = f"Not run: {reason} before any check"
    result = Result(id="pytest::manifest", device=None, rule=None, kind="manifest", outcome="failed", file=".", line=1)
    return Assessment("pytest", None, [replace(result, notes=(note,), message=note)], 1)
