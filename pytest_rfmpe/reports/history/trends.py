"""Follows each device through a history, keeping only what the table and the chart show."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pytest_rfmpe.core.text import count, listing, signed_db
from pytest_rfmpe.model.history import WORK_TREE, Commit, HistoryEvent, ManifestState
from pytest_rfmpe.model.results import Result, local_id
from pytest_rfmpe.reports.diff import differences
from pytest_rfmpe.reports.tally import first_error, tally_of, with_margins, worst_first


class Margin(NamedTuple):
    """A margin, and the id of its check."""

    db: float
    check: str


class Standing(NamedTuple):
    """How a device stands at one commit."""

    verdict: str
    # More about a verdict other than PASS, such as the counts of checks or the first error.
    detail: str
    tightest: Margin | None
    # Under each rule set, the tightest margin of each radio, of its caps and grants, and of the sums.
    series_db: Mapping[str, float]
    # For a commit from before the manifest, where the manifest that judged it was taken from.
    manifest_from: str | None = None

    @property
    def marked_verdict(self) -> str:
        """Return the verdict, with a star if the commit is from before the manifest."""
        return self.verdict + "*" * bool(self.manifest_from)


class Step(NamedTuple):
    """One commit that changed a device's input files."""

    commit: Commit
    files: Sequence[str]
    standing: Standing
    # The change in the tightest margin, against the last commit that had margins.
    change_db: float | None
    # How many checks got better or worse, in words.
    moves: str


@dataclass
class Trend:
    """One device's steps through the range, oldest first."""

    manifest: str
    device: str | None = None
    # Its state before the first commit of the range.
    start: Standing | None = None
    steps: list[Step] = field(default_factory=list)

    @property
    def title(self) -> str:
        """Return the device's name with its manifest, or only the manifest if that was never valid."""
        return f"{self.device} ({self.manifest})" if self.device else self.manifest

    @property
    def latest(self) -> Standing:
        """Return how the device stands at the end of the range."""
        standing = self.steps[-1].standing if self.steps else self.start
        assert standing
        return standing

    @property
    def footnote(self) -> str:
        """Return the sentence that explains the starred verdicts, or an empty text if none is shown."""
        standings = [step.standing for step in self.steps] or [self.latest]
        source = next((standing.manifest_from for standing in standings if standing.manifest_from), None)
        if source == WORK_TREE:
            return "* The manifest is not committed, so it is taken from the work tree."
        return f"* From before the manifest: judged with that of {source[:10]}, and with no record." if source else ""


class History(NamedTuple):
    """All that `rfmpe history` reports. `revisions` is the range as typed, and `commits` their number."""

    revisions: str
    commits: int
    trends: Sequence[Trend]
    notes: Sequence[str]

    @property
    def summary(self) -> str:
        """Return the sentence that says how many commits changed an input."""
        changing = len({step.commit for trend in self.trends for step in trend.steps})
        return f"{changing:,} of {count(self.commits, 'commit')} in {self.revisions} changed an input."


def _series_name(result: Result) -> str:
    """Return the name of the chart's line to which a result belongs, such as `fcc: wifi`."""
    if result.kind == "colocation":
        return f"{result.rule}: on air together"
    return f"{result.rule}: {result.radio}" + (f" against its {result.kind}" if result.kind in ("cap", "grant") else "")


def _tightest(results: Sequence[Result]) -> Margin | None:
    """Return the smallest margin among the results, if any has one."""
    return min((Margin(result.margin_db or 0.0, local_id(result)) for result in with_margins(results)), default=None)


def _standing(state: ManifestState) -> Standing:
    """Reduce a manifest's results at one commit to its verdict and its tightest margins."""
    assessment = state.assessment
    if not assessment or not assessment.device:
        error = first_error(assessment) if assessment else ""
        return Standing(state.gap or "INVALID", error, None, {}, state.manifest_from)
    series_db: dict[str, float] = {}
    for result in with_margins(assessment.results):
        name, margin_db = _series_name(result), result.margin_db or 0.0
        series_db[name] = min(series_db.get(name, margin_db), margin_db)
    tally, detail = tally_of([assessment]), ""
    if tally.failed or tally.waived:
        worst = worst_first((result for result in assessment.results if result.outcome != "passed"), 1)[0]
        detail = f"{tally}; among them {local_id(worst)}"
    elif tally.draft_lines:
        detail = f"marked CHANGE: {listing(str(line.at) for line in assessment.device.draft_lines)}"
    return Standing(tally.verdict, detail, _tightest(assessment.results), series_db, state.manifest_from)


def _describe_moves(old: Sequence[Result], new: Sequence[Result]) -> str:
    """Count the checks that changed, and name the largest loss, which may not be in the tightest check."""
    changed = differences(with_margins(old), with_margins(new))
    words = ", ".join(f"{number:,} {kind}" for kind, number in Counter(pair.kind for pair in changed).items())
    if (
        largest_loss := min(changed, key=lambda pair: round(pair.change_db or 0.0, 6), default=None)
    ) and largest_loss.kind == "worse":
        assert largest_loss.new
        words += f"; most: {signed_db(largest_loss.change_db or 0.0)} in {local_id(largest_loss.new)}"
    return words


class Trends:
    """Builds the trends from events as they come. To save memory it keeps only each manifest's last results."""

    def __init__(self) -> None:
        self._trends: dict[str, Trend] = {}
        self._results: dict[str, Sequence[Result]] = {}

    def _follow_renames(self, events: Sequence[HistoryEvent]) -> list[HistoryEvent]:
        """Carry a trend over where one commit moves its device to another manifest, and drop that removal's event."""
        removed = [event.state.manifest for event in events if event.commit and not event.state.assessment]
        for manifest, assessment, *_ in (event.state for event in events):
            if assessment and assessment.device and manifest not in self._trends:
                self._take_over(manifest, assessment.device.name, removed)
        return [event for event in events if event.state.assessment or event.state.manifest in self._trends]

    def _take_over(self, manifest: str, device: str, removed: Sequence[str]) -> None:
        """Give a new manifest the trend of a removed one, if exactly one of those had a device of the same name."""
        same_device = [old for old in removed if old in self._trends and self._trends[old].device == device]
        if len(same_device) == 1:
            self._trends[manifest] = self._trends.pop(same_device[0])
            self._trends[manifest].manifest = manifest
            self._results[manifest] = self._results.pop(same_device[0])

    def add(self, events: Sequence[HistoryEvent]) -> None:
        """Add the events of one commit."""
        for commit, files, state in self._follow_renames(events):
            manifest, assessment, standing = state.manifest, state.assessment, _standing(state)
            trend, old = self._trends.setdefault(manifest, Trend(manifest)), self._results.get(manifest, ())
            change_db, moves = None, ""
            if assessment and assessment.device:
                trend.device, self._results[manifest] = assessment.device.name, assessment.results
                if commit and standing.tightest and (before := _tightest(old)):
                    change_db, moves = (
                        round(standing.tightest.db - before.db, 6),
                        _describe_moves(old, assessment.results),
                    )
            if commit:
                trend.steps.append(Step(commit, files, standing, change_db, moves))
            elif not trend.steps:
                trend.start = standing

    def all(self) -> list[Trend]:
        """Return the trends by manifest, without those that never had a result, such as one that only watches."""
        return [
            trend
            for manifest, trend in sorted(self._trends.items())
            if manifest not in self._results
            or self._results[manifest]
            or any(step.standing.tightest for step in trend.steps)
        ]
