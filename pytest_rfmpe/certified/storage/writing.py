"""Writes the certified record as YAML: sorted, and a row to a line, so that it reads well in a diff."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from pytest_rfmpe.certified import scalars
from pytest_rfmpe.certified.record import LATEST_FORMAT
from pytest_rfmpe.certified.storage import conditions, origins, rows, tables
from pytest_rfmpe.core.discovery import RECORD_MARK
from pytest_rfmpe.files.disk import Files, label
from pytest_rfmpe.model.combinations import Emission
from pytest_rfmpe.model.device import Device

_HEADER = """\
# {mark} as {name}
# What this device was certified with. The change checks hold the present manifest against it.
# Do not edit it: clear the change with your certification body, then lock again.
# A row is the frequency, the stated power and its tolerance, the gain net of loss, and the distance.
format: {format}"""
_TABLES_COMMENT = (
    '# The text of each table. "…" stands for a number that may change, and "↑" for a blank below that cell.'
)
# YAML parsers look about 1,024 bytes ahead for the colon of a key that has no `?` before it.
_LONGEST_PLAIN_KEY = 200

# The lines that state an origin and conditions.
_Head = tuple[str, ...]


def _distinguishing_headings(emissions: Sequence[Emission]) -> set[str]:
    """Return the headings of the labels that tell a combination's rows apart. Others would be noise in a diff."""
    if len(emissions) == 1:
        return set()
    labels = Counter(label for emission in emissions for label in emission.power.labels)
    return {heading for (heading, _), times in labels.items() if times < len(emissions)}


def _combination_lines(name: str, row_texts: Sequence[str]) -> Iterator[str]:
    """Yield a combination's name with its one row beside it, or with a list of its rows below it."""
    key = scalars.text(name)
    if len(key) > _LONGEST_PLAIN_KEY:
        yield f"? {key}"
        key = ""
    if len(row_texts) == 1:
        yield f"{key}: {row_texts[0]}"
    else:
        yield f"{key}:"
        yield from (f"  - {row}" for row in row_texts)


def _rows_by_head(device: Device, files: Files) -> dict[_Head, dict[str, list[str]]]:
    """Return the rows of each combination, grouped by their origin and conditions so that those are written once."""
    parts: dict[_Head, dict[str, list[str]]] = {}
    heads: dict[tuple[int, ...], _Head] = {}
    for combination in sorted(device.combinations, key=lambda combination: combination.name):
        headings = _distinguishing_headings(combination.emissions)
        written = []
        for emission in combination.emissions:
            power = emission.power
            key = (id(power.origin), id(power.firmware), id(combination.conditions), *map(id, emission.inputs))
            if key not in heads:
                heads[key] = (*origins.write(emission, files), *conditions.write(combination.conditions))
            written.append((emission.span, rows.write(emission, headings), heads[key]))
        for _, row, head in sorted(written):
            parts.setdefault(head, {}).setdefault(combination.name, []).append(row)
    return parts


def _power_lines(device: Device, files: Files) -> Iterator[str]:
    """Yield the items of the record's `powers`."""
    for (first, *rest), combinations in _rows_by_head(device, files).items():
        yield f"  - {first}"
        yield from (f"    {line}" for line in (*rest, "combinations:"))
        yield from (f"      {line}" for entry in combinations.items() for line in _combination_lines(*entry))


def render(device: Device, path: Path, files: Files) -> str:
    """Return the text of a device's record, to be written to `path`. It names files from the manifest's folder."""
    groups = {
        ", ".join(sorted(scalars.names(map(str, member.bands)) for member in group.members)) for group in device.groups
    }
    lines = [
        _HEADER.format(mark=RECORD_MARK, name=label(path, path.parent), format=LATEST_FORMAT),
        f"device: {scalars.text(device.name)}",
        f"exposure: {device.exposure}",
        f"min_margin: {scalars.level(device.min_margin_db, 'dB')}",
        "simultaneous:",
        *(f"  - [{group}]" for group in sorted(groups)),
        "powers:",
        *_power_lines(device, files),
    ]
    if device.table_uses:
        lines += [_TABLES_COMMENT, *tables.write(device, files.manifest.parent)]
    return "\n".join(lines) + "\n"
