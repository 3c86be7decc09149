"""The change checks: one for each combination, one for each file that is read, and one for the groups."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.certified import dropped, messages
from pytest_rfmpe.certified.concurrency import new_concurrency
from pytest_rfmpe.certified.emissions import CombinationComparison
from pytest_rfmpe.certified.files import FileChanges, FileComparison
from pytest_rfmpe.certified.inputs import inputs_of
from pytest_rfmpe.certified.moves import NOISE_DB, Move, total_raise_db
from pytest_rfmpe.certified.origins import OriginComparison
from pytest_rfmpe.certified.record import Record
from pytest_rfmpe.certified.storage.reading import read_record
from pytest_rfmpe.core.errors import InputError, Location, Problems
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.model.combinations import Combination
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.model.differences import Difference
from pytest_rfmpe.model.results import CERTIFIED, Result

# For each line at which a combination's check fails, the largest raise that it reports there.
ReportedRaises = dict[Location, float]


def _result(
    device: Device,
    name: str,
    at: Location,
    lines: Sequence[str] = (),
    subject: Combination | None = None,
    raise_db: float | None = None,
) -> Result:
    """Return the result of one change check, which fails if its message has any `lines`."""
    return Result(
        id=f"{device.manifest}::{CERTIFIED}::change[{name}]",
        device=device.name,
        rule=CERTIFIED,
        kind="change",
        radio=subject.radio if subject else None,
        band=subject.band if subject else None,
        mode=subject.mode if subject else None,
        antenna=subject.antenna if subject else None,
        outcome="failed" if lines else "passed",
        file=at.file,
        line=at.line,
        method="change",
        message="\n".join(lines),
        raise_db=raise_db,
    )


def _failing_place(moves: Sequence[Move], combination: Combination) -> Location:
    """Return the line of a power or a firmware number that moved, or else of the combination's first power."""
    powers = [emission.power for emission in combination.emissions]
    places = {power.at for power in powers}
    places |= {level.reading.at for power in powers if power.firmware for level in power.firmware.levels}
    places |= {level.reading.at for read in inputs_of(combination) for level in read.firmware.levels}
    return next((move.at for move in moves if move.at in places), powers[0].at)


def _is_reported(difference: Difference, reported: ReportedRaises) -> bool:
    """Return whether a combination's check already fails for all of a difference.

    That is so for a raise that it shows, and for a new row for which it has no figure, such as one in a new band.
    """
    reported_db = max(reported.get(at, 0) for at in difference.places)
    if difference.rise_db is None:
        return math.isinf(reported_db) and difference.is_new_row
    return reported_db > 0 and difference.rise_db <= reported_db + NOISE_DB


class Certified(NamedTuple):
    """A record as a device's baseline."""

    file: str
    record: Record
    origins: OriginComparison
    # The folder from which files are named.
    root: Path

    def results(self, device: Device) -> Iterable[Result]:
        """Return every change check of a device."""
        reported: ReportedRaises = {}
        results = list(self.exposure_results(device, reported))
        if note := messages.OLD_FORMAT_NOTES.get(self.record.format):
            return [replace(result, notes=(note,)) for result in results]
        changes = FileComparison(self.record, device, self.origins, self.root).changes()
        return [*results, *self._file_results(device, changes, reported)]

    def exposure_results(self, device: Device, reported: ReportedRaises) -> Iterator[Result]:
        """Yield the checks of the combinations and the groups, and note in `reported` the raises that they show."""
        comparison = CombinationComparison(self.record, device, self.origins)
        dropped_moves = dropped.moves(self.record, device, self.origins)
        advice = messages.filing_advice(device.manifest, self.file)
        for present in device.combinations:
            name, at = present.name, present.emissions[0].power.at
            if (certified := self.record.combinations.get(name)) is None:
                reported.update((emission.power.at, math.inf) for emission in present.emissions)
                lines = [f"New since certification: {name} is not in {self.file}", "", f"  {at}: its power stands here"]
                yield _result(device, name, at, lines + advice, present)
            elif moves := comparison.moves(certified, present) + dropped_moves.pop(name, []):
                for move in moves:
                    reported[move.at] = max(reported.get(move.at, 0), move.raise_db or math.inf)
                lines = messages.of_moves(moves, present) + advice
                yield _result(device, name, _failing_place(moves, present), lines, present, total_raise_db(moves))
            else:
                result = _result(device, name, at, (), present)
                has_new_grant = present.conditions.grants.keys() - certified.conditions.grants.keys()
                yield replace(result, notes=(messages.UNRECORDED_GRANT,)) if has_new_grant else result
        for name, moves in dropped_moves.items():
            certified = self.record.combinations[name]
            lines = [*messages.of_moves(moves, certified), "", messages.STILL_THERE, *advice]
            yield _result(device, name, device.places.get("radios", moves[0].at), lines, certified)
        if device.groups:
            yield self._simultaneous_result(device, advice)

    def _simultaneous_result(self, device: Device, advice: list[str]) -> Result:
        """Return the check that no bands are on air together which were not certified so."""
        if not (concurrency := new_concurrency(device, self.record)):
            return _result(device, "simultaneous", device.groups[0].at)
        at, reason = concurrency
        return _result(device, "simultaneous", at, messages.of_concurrency(at, reason, self.record) + advice)

    def _file_results(
        self, device: Device, by_file: Mapping[str, FileChanges], reported: ReportedRaises
    ) -> Iterator[Result]:
        """Yield a check for each file that is read. It fails for the differences that no other check reports."""
        for file, changes in by_file.items():
            result = _result(device, f"file:{file}", Location(file, 1))
            if differences := [
                difference for difference in changes.differences if not _is_reported(difference, reported)
            ]:
                differences.sort(key=lambda difference: (difference.places[0].sheet or "", difference.places[0].line))
                lines = messages.of_differences(differences, changes.is_table, device.manifest, self.file)
                rises_db = [
                    math.inf if difference.rise_db is None else difference.rise_db for difference in differences
                ]
                raise_db = None if math.inf in rises_db else max(rises_db)
                result = _result(device, f"file:{file}", differences[0].places[0], lines, raise_db=raise_db)
            yield replace(result, notes=(messages.UNRECORDED,)) if changes.is_partly_unrecorded else result


def load(files: Files, device: Device, problems: Problems) -> Certified | None:
    """Read the record that a manifest names. Return None, and add a problem, if it is missing."""
    path = Path(device.certified or "")
    try:
        data = files.read(path, "restore the certified record, or write the first one with 'rfmpe lock'", ours=True)
    except InputError as error:
        problems.add_error(error, device.places["certified"])
        return None
    record = read_record(data, files.label(path), files, problems)
    return Certified(files.label(path), record, OriginComparison(record, files), files.root)


def certified_of(device: Device) -> Certified | None:
    """Return the record among a device's baselines, if it has one."""
    return next((baseline for baseline in device.baselines if isinstance(baseline, Certified)), None)
