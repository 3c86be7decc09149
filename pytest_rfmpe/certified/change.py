"""The change checks: the present device against its certified record."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.certified import dropped, format1
from pytest_rfmpe.certified.concurrency import CertifiedGroups, TooTangled
from pytest_rfmpe.certified.moves import Comparison
from pytest_rfmpe.certified.origins import Origins
from pytest_rfmpe.certified.reading import read_record
from pytest_rfmpe.certified.record import Move, Record
from pytest_rfmpe.checks.arithmetic import remedies
from pytest_rfmpe.checks.arithmetic.working import firmware_lines
from pytest_rfmpe.core.errors import InputError, Location, Problems
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.model.combinations import Combination
from pytest_rfmpe.model.device import Band, Device
from pytest_rfmpe.model.results import CERTIFIED, Result

_MOST_MOVES = 20
_STILL_THERE = (
    "Its file is still there, so the device may still transmit this way, and nothing would check it any more."
)


def _what_to_do(device: Device, record_file: str) -> list[str]:
    advice = [
        f"go back to what {record_file} records",
        f"clear the change with your certification body, then run: rfmpe lock {device.manifest}",
    ]
    return [
        "",
        "A device can be well within its exposure limit and still need a new filing: more power than was granted",
        "is not a permissive change, and worse results than those filed must be reported (47 CFR 2.1043).",
        *remedies.choices(advice),
    ]


def _described(found: Sequence[Move], combination: Combination) -> list[str]:
    more = f", and {len(found) - 1} more" if len(found) > 1 else ""
    lines = [f"Changed since certification: {found[0]}{more}", ""]
    lines += [
        f"  {move.at}: {move.what}: certified {move.certified}, now {move.present}" for move in found[:_MOST_MOVES]
    ]
    places = {move.at for move in found}
    for power in (emission.power for emission in combination.emissions):
        if power.firmware and power.firmware.readings and power.at in places:
            lines += firmware_lines(power.firmware, power.stated_dbm)
    return lines


def _result(device: Device, name: str, subject: Combination | None, at: Location, lines: Sequence[str]) -> Result:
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
    )


def _place(found: Sequence[Move], combination: Combination) -> Location:
    """The line of a power that moved, if one did."""
    powers = [emission.power for emission in combination.emissions]
    places = {power.at for power in powers}
    places |= {level.reading.at for power in powers if power.firmware for level in power.firmware.levels}
    return next((move.at for move in found if move.at in places), powers[0].at)


def _new_concurrency(device: Device, record: Record) -> tuple[Location, str] | None:
    certified = CertifiedGroups([[member.bands for member in group.members] for group in record.groups])
    # Bands that no market has together are never on air together.
    markets = {
        frozenset(
            Band(found.radio, found.band) for found in device.combinations if rule in found.conditions.rules
        ): None
        for rule in device.rules
    }
    for group in device.groups:
        for enabled in markets:
            members = [[band for band in member.bands if band in enabled] for member in group.members]
            try:
                if bands := certified.new_set([member for member in members if member]):
                    return (
                        group.at,
                        f"{' + '.join(map(str, bands))} can be on air together, which no certified group allows",
                    )
            except TooTangled:
                return (
                    group.at,
                    "the groups differ from the certified ones in too many ways to show that they allow no more",
                )
    return None


def _simultaneous(device: Device, record: Record, file: str) -> Result:
    at, lines = device.groups[0].at, []
    if found := _new_concurrency(device, record):
        at, what = found
        groups = ["+".join(member.label for member in group.members) for group in record.groups[:_MOST_MOVES]]
        lines = [f"Changed since certification: {what}", "", f"  {at}: the present group"]
        lines += [*(f"  certified: {group}" for group in groups), *_what_to_do(device, file)]
    return _result(device, "simultaneous", None, at, lines)


class Certified(NamedTuple):
    """A record as a device's baseline."""

    file: str
    record: Record
    origins: Origins

    def results(self, device: Device) -> Iterable[Result]:
        results = self._results(device)
        return (replace(result, notes=(format1.NOTE,)) for result in results) if self.record.format == 1 else results

    def _results(self, device: Device) -> Iterator[Result]:
        file, record, origins = self
        comparison, unread = Comparison(record, device, origins), dropped.moves(record, device, origins)
        for present in device.combinations:
            name, at, lines = present.name, present.emissions[0].power.at, []
            if (certified := record.combinations.get(name)) is None:
                lines = [f"New since certification: {name} is not in {file}", "", f"  {at}: its power stands here"]
            elif found := comparison.moves(certified, present) or unread.get(name):
                at, lines = _place(found, present), _described(found, present)
            unread.pop(name, None)
            yield _result(device, name, present, at, lines and lines + _what_to_do(device, file))
        for name, found in unread.items():
            certified = record.combinations[name]
            lines = [*_described(found, certified), "", _STILL_THERE, *_what_to_do(device, file)]
            yield _result(device, name, certified, device.places.get("radios", found[0].at), lines)
        if device.groups:
            yield _simultaneous(device, record, file)


def load(files: Files, device: Device, problems: Problems) -> Certified | None:
    """The record that a manifest names."""
    path = Path(device.certified or "")
    try:
        data = files.read(path, "restore the certified record, or write the first one with 'rfmpe lock'", ours=True)
    except InputError as error:
        problems.add_error(error, device.places["certified"])
        return None
    record = read_record(data, files.label(path), files.manifest.parent, problems)
    return Certified(files.label(path), record, Origins(record, files.exists, files.label))


def certified_of(device: Device) -> Certified | None:
    return next((found for found in device.baselines if isinstance(found, Certified)), None)
