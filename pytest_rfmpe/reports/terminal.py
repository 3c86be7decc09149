"""The summary in a terminal: each device's verdict and tightest margins, with each thing said once."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import TypeVar

from pytest_rfmpe.core.text import count, listing
from pytest_rfmpe.model.device import Assessment, Device
from pytest_rfmpe.model.results import Result, local_id
from pytest_rfmpe.reports.tally import (
    DRAFT_ADVICE,
    ONLY_WATCHES,
    caveats,
    margin_text,
    status,
    tally_of,
    unused_warnings,
    worst_first,
)

# The text of a line, and its colour.
Line = tuple[str, str | None]
_Item = TypeVar("_Item")

COLOURS = {"PASS": "green", "REVIEWED": "green", "WAIVED": "yellow", "PARTIAL": "yellow", "DRAFT": "yellow"}

# How many items of a list are printed without `-v`.
MAX_LISTED = 100

_MAX_LINE_CHARS = 2000
_MAX_TIGHTEST = 5
_MAX_NOTES = 5
_MAX_DEVICES_NAMED = 4
_URGENCY = ("INVALID", "FAIL", "NOTHING CHECKED", "WAIVED", "DRAFT", "PARTIAL", "REVIEWED", "PASS")
_STATUS_COLOURS = {"failed": "red", "waived": "yellow", "warning": "yellow", "passed": None}


def bounded(
    items: Sequence[_Item],
    lines_of: Callable[[_Item], Iterable[Line]],
    noun: str,
    verbose: bool,
    *,
    most: int = MAX_LISTED,
    indent: int = 0,
) -> Iterator[Line]:
    """Yield the lines of the first `most` items, and one that counts the others. With `verbose`, show all items."""
    for item in items if verbose else items[:most]:
        yield from lines_of(item)
    if len(items) > most and not verbose:
        yield f"{'':{indent}}{count(len(items) - most, f'more {noun}')}; -v shows all", None


def shortened(text: str) -> str:
    """Return a text in which each line that is too long has lost its middle, and says so."""
    if len(text) <= _MAX_LINE_CHARS:
        return text
    if "\n" in text:
        return "\n".join(map(shortened, text.split("\n")))
    # The end is kept too, since a message ends with its advice.
    kept = _MAX_LINE_CHARS * 2 // 5
    return f"{text[:kept]} [{count(len(text) - 2 * kept, 'character')} left out] {text[-kept:]}"


def subject(result: Result) -> Hashable:
    """Return what two results share if they are one check under two names.

    `cell+wifi` and `cell:b12+wifi` are the same sum when b12 is the worst band of `cell`.
    """
    if result.kind != "colocation":
        return result.id
    return result.id.rpartition("::")[0], result.outcome, frozenset(result.terms)


def _distinct(results: Iterable[Result]) -> Iterator[Result]:
    """Yield the results, without the further names of a sum."""
    seen: set[Hashable] = set()
    for result in results:
        if (key := subject(result)) not in seen:
            seen.add(key)
            yield result


def _margin_line(result: Result) -> Iterator[Line]:
    """Yield the line with a check's margin, outcome and id."""
    yield f"  {margin_text(result):>10}  {status(result):<7}  {local_id(result)}", _STATUS_COLOURS[status(result)]


def _margin_lines(results: Sequence[Result], verbose: bool) -> Iterator[Line]:
    """Yield the few worst checks, less passes with no ratio, and then each waiver under the checks that it covers."""
    ranked = worst_first(results)
    tightest = ranked if verbose else islice(_distinct(ranked), _MAX_TIGHTEST)
    for result in tightest:
        if result.outcome == "failed" or (result.outcome == "passed" and (verbose or result.ratio)):
            yield from _margin_line(result)
    waived = [result for result in ranked if result.outcome == "waived"]
    by_waiver: dict[str, list[Result]] = defaultdict(list)
    for result in waived if verbose else _distinct(waived):
        by_waiver[result.notes[0]].append(result)

    def waiver_lines(terms: str) -> Iterator[Line]:
        """Yield the checks of one waiver, and then its terms."""
        yield from bounded(by_waiver[terms], _margin_line, "waived check", verbose, most=_MAX_TIGHTEST, indent=23)
        yield f"{'':23}{terms}", "yellow"

    yield from bounded(list(by_waiver), waiver_lines, "waiver", verbose, indent=2)


def _indented(texts: Sequence[str], noun: str, verbose: bool, indent: int, colour: str | None) -> Iterator[Line]:
    """Yield a bounded list of texts, one to a line."""
    return bounded(texts, lambda text: [(f"{'':{indent}}{text}", colour)], noun, verbose, indent=indent)


def _note_lines(notes: Iterable[str], verbose: bool, indent: int) -> Iterator[Line]:
    """Yield the first few notes."""
    lines = [f"{'':{indent}}{note}" for note in notes]
    return bounded(lines, lambda line: [(line, None)], "note", verbose, most=_MAX_NOTES, indent=indent)


def _lines_without_device(assessment: Assessment, with_errors: bool) -> Iterator[Line]:
    """Yield the verdict on a manifest that was left out or is invalid, or on a file that no manifest names."""
    verdict, file = tally_of([assessment]).verdict, assessment.manifest
    if not assessment.results:
        yield f"{verdict}  {file}: left out, nothing checked", "yellow"
    elif assessment.invalid:
        errors = assessment.results[0].notes
        yield f"{verdict}  {file}: {count(len(errors), 'error')}, nothing checked", "red"
        yield from ((f"  {error}", None) for error in errors if with_errors)
    elif warning := assessment.results[0].warning:
        yield f"WARNING  {file}: {warning}", "yellow"
    else:
        yield f"{verdict}  {file}: no manifest names it", "red"


class _Summary:
    """Writes the lines of several manifests. What they have in common is held back, to be said once at the end."""

    def __init__(self, assessments: Sequence[Assessment], verbose: bool, with_errors: bool) -> None:
        self._verbose = verbose
        self._with_errors = with_errors
        self._notes = {assessment.manifest: caveats(assessment.results) for assessment in assessments}
        devices_by_note: dict[str, list[str]] = defaultdict(list)
        for assessment in assessments:
            if device := assessment.device:
                for note in [*self._notes[assessment.manifest], *[ONLY_WATCHES] * device.only_watches]:
                    devices_by_note[note].append(device.name)
        self._shared: Mapping[str, list[str]] = {
            note: names for note, names in devices_by_note.items() if len(names) > 1
        }
        self._has_advised = False

    def _draft_lines(self, device: Device) -> Iterator[Line]:
        """Yield the lines that are marked CHANGE. Only the first draft gets the advice on them."""
        yield f"  {'Marked CHANGE:' if self._has_advised else DRAFT_ADVICE}", "yellow"
        self._has_advised = True
        yield from _indented(list(map(str, device.draft_lines)), "line", self._verbose, 4, None)

    def manifest_lines(self, assessment: Assessment) -> Iterator[Line]:
        """Yield a manifest's verdict, its margins, its own notes, and whatever is unfinished in it."""
        if not (device := assessment.device):
            yield from _lines_without_device(assessment, self._with_errors)
            return
        tally = tally_of([assessment])
        yield f"{tally.verdict}  {device.name} ({assessment.manifest}): {tally}", COLOURS.get(tally.verdict, "red")
        if tally.only_watches and ONLY_WATCHES not in self._shared:
            yield f"  {ONLY_WATCHES}", None
        yield from _margin_lines(assessment.results, self._verbose)
        notes = self._notes[assessment.manifest].most_common()
        own_notes = (f"Note on {count(checks, 'check')}: {note}" for note, checks in notes if note not in self._shared)
        yield from _note_lines(own_notes, self._verbose, 2)
        warnings = [f"Warning: {warning}" for warning in unused_warnings(assessment.results)]
        yield from _indented(warnings, "warning", self._verbose, 2, "yellow")
        if device.is_draft:
            yield from self._draft_lines(device)

    def shared_lines(self) -> Iterator[Line]:
        """Yield the notes that several devices have, each with the names of those devices."""
        by_reach = sorted(self._shared.items(), key=lambda item: -len(item[1]))
        most = len(self._notes) if self._verbose else _MAX_DEVICES_NAMED
        notes = (f"Note on {count(len(names), 'device')} ({listing(names, most)}): {note}" for note, names in by_reach)
        return _note_lines(notes, self._verbose, 0)


def summary(assessments: Sequence[Assessment], verbose: bool, with_errors: bool = False) -> Iterator[Line]:
    """Yield the summary of every manifest. `with_errors` also lists the errors of invalid ones."""
    if len(assessments) > MAX_LISTED and not verbose:
        # Some will be left out, and those must be the ones that need no attention.
        assessments = sorted(assessments, key=lambda assessment: _URGENCY.index(tally_of([assessment]).verdict))
    writer = _Summary(assessments, verbose, with_errors)
    yield from bounded(assessments, writer.manifest_lines, "manifest", verbose)
    yield from writer.shared_lines()
