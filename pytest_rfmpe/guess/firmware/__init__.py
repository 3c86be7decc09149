"""A manifest that reads firmware as it stands. `survey` finds the settings, and `layout` writes them out."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from pytest_rfmpe.certified import scalars
from pytest_rfmpe.checks.engine import Progress
from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import clip, count, listing
from pytest_rfmpe.files.disk import Files, label
from pytest_rfmpe.guess import sample, tables
from pytest_rfmpe.guess.firmware.candidates import Candidate
from pytest_rfmpe.guess.firmware.layout import manifest_text
from pytest_rfmpe.guess.firmware.ranking import is_convincing
from pytest_rfmpe.guess.firmware.spectrum import UNKNOWN
from pytest_rfmpe.guess.firmware.survey import Inventory, survey
from pytest_rfmpe.guess.proposal import Proposal, marked
from pytest_rfmpe.manifest.registry import Registry
from pytest_rfmpe.syntax.languages import language_of
from pytest_rfmpe.tables.formats import nxp

_LISTED = 8
# A file with more is a list of products, of which the strongest will do for a start.
_MOST_MODES = 8
_WATCH = "# A change to a statement about transmit power in these files fails until 'rfmpe review' accepts it."
_TABLE_HEADING = re.compile(rb"(?i)(?<![a-z_])(?:band|mode|rate|freq|channel|tech)[^_]")
_NOT_SHIPPED = ("test", "tests", "example", "examples", "samples", "docs")


def _listed(title: str, lines: Sequence[str], most: int | None = None) -> Iterator[str]:
    if lines:
        yield title
        yield from (f"  {line}" for line in lines[:most])
        yield from [f"  and {len(lines) - most:,} more"] if most and len(lines) > most else []


def _account(found: Inventory, chosen: Sequence[Candidate]) -> list[str]:
    others = [candidate for candidate in found.candidates if candidate not in chosen]
    unread = [f"{each.at}  {clip(each.sample)}  ({count(each.statements, 'statement')})" for each in found.unread]
    return [
        *_listed("Read by the manifest:", [f"{candidate.at}  {candidate}" for candidate in chosen]),
        *_listed(
            "Not read; 'rfmpe find' gives a reference for each:", [f"{each.at}  {each}" for each in others], _LISTED
        ),
        *_listed("Other statements about power, which only 'watch' can guard:", unread, _LISTED),
        *_listed("Skipped:", found.skipped, _LISTED),
        "",
    ]


def _surest(candidates: Sequence[Candidate]) -> list[Candidate]:
    """Of one file's settings. Beside a known key only a convincing one counts, and a code is the last resort."""
    has_known = any(candidate.sighting.known for candidate in candidates)
    kept = [each for each in candidates if each.sighting.known or not has_known or is_convincing(each)]
    return sorted([each for each in kept if each.sighting.known or not each.is_code] or kept, key=lambda each: each.at)


def _for_each_radio(candidates: Sequence[Candidate]) -> list[Candidate]:
    """The settings of each radio in the file that most likely sets its power."""
    convincing = [each for each in candidates if is_convincing(each) and not each.is_table]
    chosen: list[Candidate] = []
    for file in dict.fromkeys(candidate.file for candidate in convincing):
        own = [candidate for candidate in convincing if candidate.file == file]
        radios = {candidate.home.radio for candidate in own}
        # A file that sets a chosen radio again is another board's. One that names no radio may be, too.
        if not chosen or radios.isdisjoint({UNKNOWN.radio, *(candidate.home.radio for candidate in chosen)}):
            chosen += _surest(sorted(own, key=lambda candidate: -candidate.power_dbm)[:_MOST_MODES])
    return chosen


def _start(folder: Path, home: Path) -> str:
    """What globs for a folder start with."""
    return "" if folder == home else f"{label(folder, home)}/"


def _watch_offer(glob: str, purpose: str) -> str:
    return "\n" + marked(f"# watch: [{scalars.text(glob)}]", f"uncomment and run 'rfmpe review', {purpose}") + "\n"


def _watching(folder: Path, home: Path) -> Iterator[str]:
    start = _start(folder, home)
    yield f"\n{_WATCH}\nwatch:\n  - {scalars.text(start + '**')}"
    for name in (name for name in _NOT_SHIPPED if (folder / name).is_dir()):
        yield marked(f"  # - {scalars.text(f'!{start}{name}/**')}", "uncomment if nothing in it ships")
    driver = scalars.text(f"{start}src/radio/**")
    yield marked(f"  # - {{files: {driver}, all: true}}", "the radio driver's folder, to watch all of it")


def for_folder(files: Files, folder: Path, registry: Registry, progress: Progress) -> Proposal:
    found = survey(files, [folder], progress)
    if not (found.candidates or found.unread):
        offer = _watch_offer(
            _start(folder, files.manifest.parent) + "**", "to stop a power setting that is added later"
        )
        return Proposal(sample.propose().text + offer, _account(found, []) if found.skipped else ())
    chosen = _for_each_radio(found.candidates)
    if found.candidates and found.candidates[0].is_table:
        chosen = found.candidates[:1]
        radios = tables.propose(files, files.manifest.parent / chosen[0].file, registry).text
    else:
        radios = manifest_text(chosen) if chosen else sample.propose().text
    remark = [] if chosen else ["No setting is sure enough to read, so the manifest's radios are only a sample."]
    return Proposal(
        radios + "\n".join(_watching(folder, files.manifest.parent)) + "\n", remark + _account(found, chosen)
    )


def _is_table(files: Files, path: Path, registry: Registry) -> bool:
    data, suffix = files.read(path, "check the path"), path.suffix.lower()
    if nxp.recognises(data):
        return True
    if not any(suffix in reader.suffixes for reader in registry.table_readers.values()) or language_of(path.name):
        return False
    # A list of boards has a column with a name from the firmware, and nothing about bands.
    is_list = suffix in (".csv", ".tsv", ".txt") and not _TABLE_HEADING.search(data.partition(b"\n")[0] + b"\n")
    return not (is_list and survey(files, [path]).candidates)


def for_file(files: Files, path: Path, registry: Registry) -> Proposal:
    """Raises InputError for a file that cannot be read, or that says nothing about power."""
    if _is_table(files, path, registry):
        return tables.propose(files, path, registry)
    file, found = label(path, files.manifest.parent), survey(files, [path])
    if chosen := _surest(found.candidates):
        offer = _watch_offer(file, "to guard what is not read")
        return Proposal(manifest_text(chosen) + offer, _account(found, chosen))
    if not found.unread:
        endings = listing(suffix for reader in registry.table_readers.values() for suffix in reader.suffixes)
        raise InputError(
            f"{clip(file)} has no power setting, and its name does not end as a table's does ({endings}); "
            "'rfmpe find' lists the files that have one"
        )
    remark = f"No reference can read a power from {clip(file)}, so it is watched. State the power in the manifest."
    return Proposal(
        f"{sample.propose().text}\n{_WATCH}\nwatch: [{scalars.text(file)}]\n", [remark, *_account(found, [])]
    )
