"""Works out what a new record accepts that the one before it did not."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from pytest_rfmpe.certified import firmware, messages
from pytest_rfmpe.certified.change import Certified, ReportedRaises
from pytest_rfmpe.certified.files import FileComparison
from pytest_rfmpe.certified.moves import NOISE_DB
from pytest_rfmpe.certified.origins import OriginComparison
from pytest_rfmpe.certified.record import Record
from pytest_rfmpe.certified.storage.reading import read_record
from pytest_rfmpe.core.errors import Problems
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.model.results import check_name, headline


class Acceptance(NamedTuple):
    """The changes that would fail against an old record and are in the new one, each as its subject and a sentence."""

    # The combinations and groups that expose more, or are judged more laxly.
    raises: list[tuple[str, str]]
    # The changes to tables and firmware that the gate cannot judge.
    other_changes: list[tuple[str, str]]


def _as_device(record: Record, device: Device) -> Device:
    """Return the present device with all that a record holds put in place of its own."""
    combinations = tuple(record.combinations.values())
    return replace(
        device,
        rules=tuple(dict.fromkeys(rule for combination in combinations for rule in combination.conditions.rules)),
        exposure=record.exposure,
        min_margin_db=record.min_margin_db,
        combinations=combinations,
        groups=record.groups,
    )


def _other_changes(old: Certified, new: Record, device: Device, reported_db: float) -> Iterator[tuple[str, str]]:
    """Yield the changes to files, but for the raises of up to `reported_db`, which are listed by combination."""
    if not old.record.holds_text:
        return
    if not new.holds_text:
        yield old.file, f"its format goes back to {new.format}, which does not hold the text of tables and firmware"
        return
    for file, changes in FileComparison(old.record, device, old.origins, old.root).changes(new.tables).items():
        for difference in changes.differences:
            if difference.rise_db is None or difference.rise_db > reported_db + NOISE_DB:
                yield file, messages.sentence(difference)


def compare_records(old_data: bytes, new_data: bytes, file: str, device: Device, files: Files) -> Acceptance:
    """Return what the new record accepts over the old one. `device` and `files` are the present ones.

    Raises ManifestError if either record cannot be read.
    """
    old, new = (read_record(data, file, files, Problems()) for data in (old_data, new_data))
    recorded, reported = _as_device(new, device), ReportedRaises()
    baseline = Certified(file, old._replace(key_powers={}), OriginComparison(old, files), files.root)
    raises = {
        check_name(result).removeprefix("change[").removesuffix("]"): headline(result).partition(": ")[2]
        for result in baseline.exposure_results(recorded, reported)
        if result.outcome == "failed"
    }
    # A later record knows firmware keys by other names than format 1, which only the device still has.
    for present in device.combinations:
        for move in (
            firmware.format1_moves(old.key_powers[present.name], present) if present.name in old.key_powers else ()
        ):
            raises.setdefault(present.name, str(move))
    other_changes = _other_changes(baseline, new, recorded, max(reported.values(), default=0))
    return Acceptance(list(raises.items()), list(other_changes))
