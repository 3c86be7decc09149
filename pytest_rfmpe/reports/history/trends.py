"""Each device's steps through a history, cut down to what the table and the chart show."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pytest_rfmpe.core.text import count, listing, signed_db
from pytest_rfmpe.model.history import Commit, HistoryEvent, ManifestState
from pytest_rfmpe.model.results import Result, local_id
from pytest_rfmpe.reports.diff import differences, first_error
from pytest_rfmpe.reports.tally import tally_of, with_margins, worst_first

# Verdicts of commits at which there are no margins.
GAPS = ("INVALID", "UNREADABLE", "REMOVED")


class Margin(NamedTuple):
    db: float
    check: str


class Standing(NamedTuple):
    verdict: str
    # The counts of checks, or why there are none.
    detail: str
    tightest: Margin | None
    # Under each rule set, the tightest margin of each radio, of its caps, and of the sums.
    series_db: Mapping[str, float]


class Step(NamedTuple):
    commit: Commit
    files: Sequence[str]
    standing: Standing
    # Against the last commit that had margins.
    change_db: float | None
    moves: str


@dataclass
class Trend:
    manifest: str
    device: str | None = None
    # How the range found it.
    start: Standing | None = None
    steps: list[Step] = field(default_factory=list)

    @property
    def title(self) -> str:
        return f"{self.device} ({self.manifest})" if self.device else self.manifest

    @property
    def latest(self) -> Standing:
        standing = self.steps[-1].standing if self.steps else self.start
        assert standing
        return standing


class History(NamedTuple):
    revisions: str
    commits: int
    trends: Sequence[Trend]
    notes: Sequence[str]

    @property
    def summary(self) -> str:
        changing = len({step.commit for trend in self.trends for step in trend.steps})
        return f"{changing:,} of {count(self.commits, 'commit')} in {self.revisions} changed an input."


def _series(result: Result) -> str:
    if result.kind == "colocation":
        return f"{result.rule}: on air together"
    return f"{result.rule}: {result.radio}" + (" against its cap" if result.kind == "cap" else "")


def _tightest(results: Sequence[Result]) -> Margin | None:
    return min((Margin(found.margin_db or 0.0, local_id(found)) for found in with_margins(results)), default=None)


def _standing(state: ManifestState) -> Standing:
    found = state.assessment
    if not found or not found.device:
        return Standing(state.gap or "INVALID", first_error(found) if found else "", None, {})
    series_db: dict[str, float] = {}
    for result in with_margins(found.results):
        name, margin_db = _series(result), result.margin_db or 0.0
        series_db[name] = min(series_db.get(name, margin_db), margin_db)
    tally, detail = tally_of([found]), ""
    if tally.failed or tally.waived:
        worst = worst_first((result for result in found.results if result.outcome != "passed"), 1)[0]
        detail = f"{tally}; among them {local_id(worst)}"
    elif tally.draft_lines:
        detail = f"marked CHANGE: {listing(str(line.at) for line in found.device.draft_lines)}"
    return Standing(tally.verdict, detail, _tightest(found.results), series_db)


def _moves(old: Sequence[Result], new: Sequence[Result]) -> str:
    """A raise is news even where another check stays the tightest."""
    found = differences(with_margins(old), with_margins(new))
    words = ", ".join(f"{number:,} {kind}" for kind, number in Counter(pair.kind for pair in found).items())
    if (most := min(found, key=lambda pair: round(pair.change_db or 0.0, 6), default=None)) and most.kind == "worse":
        assert most.new
        words += f"; most: {signed_db(most.change_db or 0.0)} in {local_id(most.new)}"
    return words


class Trends:
    """Takes events as they come, and keeps only the last results of each manifest."""

    def __init__(self) -> None:
        self._trends: dict[str, Trend] = {}
        self._results: dict[str, Sequence[Result]] = {}

    def _follow_renames(self, events: Sequence[HistoryEvent]) -> list[HistoryEvent]:
        """A device that leaves one manifest and enters another in one commit has one trend."""
        gone = [event.state.manifest for event in events if event.commit and not event.state.assessment]
        for manifest, found, _ in (event.state for event in events):
            if found and found.device and manifest not in self._trends:
                twins = [old for old in gone if old in self._trends and self._trends[old].device == found.device.name]
                if len(twins) == 1:
                    self._trends[manifest] = self._trends.pop(twins[0])
                    self._trends[manifest].manifest = manifest
                    self._results[manifest] = self._results.pop(twins[0])
        return [event for event in events if event.state.assessment or event.state.manifest in self._trends]

    def add(self, events: Sequence[HistoryEvent]) -> None:
        for commit, files, state in self._follow_renames(events):
            manifest, found, standing = state.manifest, state.assessment, _standing(state)
            trend, old = self._trends.setdefault(manifest, Trend(manifest)), self._results.get(manifest, ())
            change_db, moves = None, ""
            if found and found.device:
                trend.device, self._results[manifest] = found.device.name, found.results
                if commit and standing.tightest and (before := _tightest(old)):
                    change_db, moves = round(standing.tightest.db - before.db, 6), _moves(old, found.results)
            if commit:
                trend.steps.append(Step(commit, files, standing, change_db, moves))
            elif not trend.steps:
                trend.start = standing

    def all(self) -> list[Trend]:
        """Without those that have nothing to chart and never failed, such as a manifest that only watches."""
        return [
            trend
            for manifest, trend in sorted(self._trends.items())
            if manifest not in self._results
            or self._results[manifest]
            or any(step.standing.tightest for step in trend.steps)
        ]
