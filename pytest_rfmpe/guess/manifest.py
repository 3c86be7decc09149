"""Decides what `rfmpe init` proposes for a file or a folder: to read firmware, to read a table, or only to watch."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from pytest_rfmpe.certified import scalars
from pytest_rfmpe.checks.engine import Progress
from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import clip, count, listing
from pytest_rfmpe.files.disk import Files, label
from pytest_rfmpe.guess import sample, tables
from pytest_rfmpe.guess.file_kinds import is_document, is_power_table, is_source_about_radios, is_table
from pytest_rfmpe.guess.firmware.candidates import Candidate
from pytest_rfmpe.guess.firmware.layout import manifest_text
from pytest_rfmpe.guess.firmware.ranking import is_convincing
from pytest_rfmpe.guess.firmware.spectrum import UNKNOWN
from pytest_rfmpe.guess.firmware.survey import Inventory, survey
from pytest_rfmpe.guess.proposal import Proposal, marked
from pytest_rfmpe.manifest.registry import Registry
from pytest_rfmpe.watch.walk import files_below

_LISTED = 8
# A file with more is a list of products, of which the strongest will do for a start.
_MOST_MODES = 8
_WATCH = "# A change to a statement about transmit power in these files fails until 'rfmpe review' accepts it."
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


def _only_watching(watch: str, remarks: Sequence[str], inventory: Inventory) -> Proposal:
    """Propose a manifest that watches firmware whose power cannot be read, and declares no radio."""
    advice = "To assess exposure too, describe your radios in the manifest; it has a sample in comments."
    return Proposal(watch, [*remarks, advice, *_account(inventory, [])], only_watches=True)


def _without_a_setting(files: Files, folder: Path, registry: Registry, inventory: Inventory) -> Proposal:
    """Propose for a folder with no sure power setting: watch its firmware, or read its table, or give the sample."""
    home = files.manifest.parent
    # The watch's search leaves prose out, but a table may be kept in Markdown.
    paths = [*files_below(folder, files.root), *sorted(folder.glob("*.md")), *sorted(folder.glob("[!.]*/*.md"))]
    table_paths = {label(path, home): path for path in paths if is_power_table(files, path, registry)}
    files_about_power = {each.file for each in inventory.candidates} | {each.at.file for each in inventory.unread}
    if files_about_power - table_paths.keys() or any(is_source_about_radios(files, path) for path in paths):
        remarks = ["No power setting is sure enough to read, so the manifest only watches."]
        if table_paths:
            remarks.append(f"Not read: {listing(table_paths, _LISTED)}. 'rfmpe init FILE' reads a tune-up table.")
        return _only_watching("\n".join(_watching(folder, home)) + "\n", remarks, inventory)
    if len(table_paths) > 1:
        raise InputError(f"there are several tables: {listing(table_paths, _LISTED)}; run 'rfmpe init FILE' with one")
    if table_paths:
        return tables.propose(files, next(iter(table_paths.values())), registry)
    offer = _watch_offer(_start(folder, home) + "**", "to stop a power setting that is added later")
    remark = "No source about radios and no table was found, so the manifest's radios are only a sample."
    return Proposal(sample.propose().text + offer, [remark, *_account(inventory, [])])


def for_folder(files: Files, folder: Path, registry: Registry, progress: Progress) -> Proposal:
    """Propose a manifest that reads the likeliest power setting of each radio in a folder, and watches the folder."""
    inventory = survey(files, [folder], progress)
    if inventory.candidates and inventory.candidates[0].is_table:
        chosen = inventory.candidates[:1]
        radios = tables.propose(files, files.manifest.parent / chosen[0].file, registry).text
    elif chosen := _for_each_radio(inventory.candidates):
        radios = manifest_text(chosen)
    else:
        return _without_a_setting(files, folder, registry, inventory)
    return Proposal(radios + "\n".join(_watching(folder, files.manifest.parent)) + "\n", _account(inventory, chosen))


def for_file(files: Files, path: Path, registry: Registry) -> Proposal:
    """Propose a manifest for one table or firmware file. Raise InputError for any other file."""
    file = label(path, files.manifest.parent)
    if is_table(files, path, registry):
        return tables.propose(files, path, registry)
    endings = listing(suffix for reader in registry.table_readers.values() for suffix in reader.suffixes)
    if is_document(files, path):
        raise InputError(
            f"cannot read powers from a document such as {clip(file)}; save its table of powers in a format that "
            f"can be read ({endings}), and give that file"
        )
    inventory = survey(files, [path])
    if chosen := _surest(inventory.candidates):
        offer = _watch_offer(file, "to guard what is not read")
        return Proposal(manifest_text(chosen) + offer, _account(inventory, chosen))
    if not (inventory.unread or is_source_about_radios(files, path)):
        raise InputError(
            f"{clip(file)} has no power setting, and its name does not end as a table's does ({endings}); "
            "'rfmpe find' lists the files that have one"
        )
    remark = f"No reference can read a power from {clip(file)}, so the manifest only watches it."
    return _only_watching(f"\n{_WATCH}\nwatch: [{scalars.text(file)}]\n", [remark], inventory)
