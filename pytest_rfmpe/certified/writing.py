"""The certified record as YAML: sorted, and a row to a line, so that it reads well in a diff."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from pytest_rfmpe.certified import conditions, rows, scalars
from pytest_rfmpe.certified.firmware import levels_by_key
from pytest_rfmpe.core.discovery import RECORD_MARK
from pytest_rfmpe.core.quantities import spelt
from pytest_rfmpe.files.disk import label
from pytest_rfmpe.model.combinations import Emission, Power
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.model.firmware import Firmware

_HEADER = """\
# {mark} as {name}
# What this device was certified with. The change checks hold the present manifest against it.
# Do not edit it: clear the change with your certification body, then lock again.
# A row is the frequency, the stated power and its tolerance, the gain net of loss, and the distance.
format: 2"""
# YAML parsers look about 1,024 bytes ahead for the colon of a key that has no `?` before it.
_LONGEST_PLAIN_KEY = 200


def _scale(firmware: Firmware) -> Iterator[str]:
    if firmware.unit:
        yield f"unit: {scalars.number(firmware.step)} {spelt(firmware.unit)}"
    if firmware.offset_db:
        yield f"offset: {scalars.level(firmware.offset_db, 'dB')}"
    if firmware.default_dbm is not None:
        yield f"default: {scalars.level(firmware.default_dbm, 'dBm')}"
    if firmware.conditional_at:
        yield "conditional: true"
    if firmware.values_dbm:
        codes = (f"{code:.17g}: {scalars.level(dbm, 'dBm')}" for code, dbm in sorted(firmware.values_dbm.items()))
        yield f"values: {{{', '.join(codes)}}}"


def _origin(power: Power, folder: Path) -> Iterator[str]:
    if not (origin := power.origin):
        return
    files = [scalars.text(label(Path(path), folder)) for path in origin.paths]
    keys = [f"file: {files[0] if len(files) == 1 else '[' + ', '.join(files) + ']'}"]
    keys += [f"{key}: {scalars.text(text)}" for key, text in sorted(origin.selection.items())]
    yield f"{origin.kind}: {{{', '.join([*keys, *(_scale(power.firmware) if power.firmware else ())])}}}"
    if power.firmware and power.firmware.levels:
        yield "readings:"
        for key, levels in sorted(levels_by_key(power.firmware).items()):
            powers = ", ".join(scalars.level(level.stated_dbm, "dBm") for level in levels)
            yield f"  - {{key: {scalars.text(key)}, power: [{powers}]}}"


def _telling_headings(emissions: Sequence[Emission]) -> set[str]:
    """The labels that tell a combination's rows apart. The others would only make noise in a diff."""
    if len(emissions) == 1:
        return set()
    labels = Counter(label for found in emissions for label in found.power.labels)
    return {heading for (heading, _), times in labels.items() if times < len(emissions)}


def _combination(name: str, written: Sequence[str]) -> Iterator[str]:
    key = scalars.text(name)
    if len(key) > _LONGEST_PLAIN_KEY:
        yield f"? {key}"
        key = ""
    yield f"{key}: {written[0]}" if len(written) == 1 else f"{key}:"
    yield from (f"  - {row}" for row in written if len(written) > 1)


def _parts(device: Device, folder: Path) -> Iterator[str]:
    """Combinations that have the same origin and conditions stand together, so that these are written once."""
    parts: dict[tuple[str, ...], dict[str, list[str]]] = {}
    heads: dict[tuple[int, int, int], tuple[str, ...]] = {}
    for combination in sorted(device.combinations, key=lambda found: found.name):
        headings = _telling_headings(combination.emissions)
        written = []
        for found in combination.emissions:
            shared = (id(found.power.origin), id(found.power.firmware), id(combination.conditions))
            if shared not in heads:
                origin = _origin(found.power, folder)
                heads[shared] = (*origin, *conditions.lines(combination.conditions))
            written.append((found.span, rows.write(found, headings), heads[shared]))
        for _, row, head in sorted(written):
            parts.setdefault(head, {}).setdefault(combination.name, []).append(row)
    for (first, *rest), combinations in parts.items():
        yield f"  - {first}"
        yield from (f"    {line}" for line in (*rest, "combinations:"))
        yield from (f"      {line}" for entry in combinations.items() for line in _combination(*entry))


def render(device: Device, path: Path, folder: Path) -> str:
    """The record to be written to `path`. It names files from `folder`, the manifest's."""
    groups = {
        ", ".join(sorted(scalars.names(map(str, member.bands)) for member in group.members)) for group in device.groups
    }
    lines = [
        _HEADER.format(mark=RECORD_MARK, name=label(path, path.parent)),
        f"device: {scalars.text(device.name)}",
        f"exposure: {device.exposure}",
        f"min_margin: {scalars.level(device.min_margin_db, 'dB')}",
        "simultaneous:",
        *(f"  - [{group}]" for group in sorted(groups)),
        "powers:",
        *_parts(device, folder),
    ]
    return "\n".join(lines) + "\n"
