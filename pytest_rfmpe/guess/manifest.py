"""Decides what `rfmpe init` proposes for a file or a folder: to read a report, a table or firmware, or to watch."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePosixPath

from pytest_rfmpe.certified import scalars
from pytest_rfmpe.checks.engine import Progress
from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import clip, count, listing
from pytest_rfmpe.files.disk import Files, label
from pytest_rfmpe.guess import tables
from pytest_rfmpe.guess.documents.opening import open_document
from pytest_rfmpe.guess.documents.report import read_report
from pytest_rfmpe.guess.documents.writing import proposal_for
from pytest_rfmpe.guess.file_kinds import (
    is_document,
    is_power_table,
    is_report,
    is_source_about_radios,
    is_table,
    names_a_transmit_power,
)
from pytest_rfmpe.guess.firmware.candidates import FirmwareCandidate
from pytest_rfmpe.guess.firmware.inventory import Inventory, take_inventory
from pytest_rfmpe.guess.firmware.layout import manifest_text
from pytest_rfmpe.guess.firmware.ranking import is_convincing, is_outranked_by_a_code, is_products_own
from pytest_rfmpe.guess.firmware.spectrum import UNKNOWN
from pytest_rfmpe.guess.proposal import Proposal, marked, sample_radios
from pytest_rfmpe.manifest.registry import Registry
from pytest_rfmpe.watch.globs import files_below

_MAX_LISTED = 8
# A file with more is a list of products, of which the strongest will do for a start.
_MAX_MODES = 8
# Other statements are only shown, and the review parses every file anyway.
_MAX_PARSED = 16
_WATCH_COMMENT = "# A change to a statement about transmit power in these files fails until 'rfmpe review' accepts it."
_DRIVER_FOLDER = re.compile(r"(?i)radios?|rf|phy|lora|sx1[23]\w+|cc1[0-9]\w+|rfm[0-9]\w+")
_SUBMODULE_PATH = re.compile(r"(?m)^\s*path\s*=\s*(\S.*?)\s*$")
_NOT_SHIPPED = ("test", "tests", "example", "examples", "samples", "docs")


def _listed(title: str, lines: Sequence[str], most: int | None = None) -> Iterator[str]:
    """Yield a title and at most `most` lines under it. With no lines, yield nothing."""
    if lines:
        yield title
        yield from (f"  {line}" for line in lines[:most])
        yield from [f"  and {len(lines) - most:,} more"] if most and len(lines) > most else []


def _missing_radios(inventory: Inventory, chosen: Sequence[FirmwareCandidate]) -> list[str]:
    """Return a line for each kind of radio that the product's own source starts or sets, and the manifest lacks."""
    products_own = [candidate for candidate in inventory.candidates if is_products_own(candidate.file)]
    used = {candidate.radio_band.radio: candidate.at for candidate in reversed(products_own)} | inventory.started
    declared = {UNKNOWN.radio, *(candidate.radio_band.radio for candidate in chosen)}
    return [f"{at}  {radio}" for radio, at in sorted(used.items()) if radio not in declared]


def _account(inventory: Inventory, chosen: Sequence[FirmwareCandidate]) -> list[str]:
    """Return the lines that tell the user which settings were read, which were not, and what was skipped."""
    others = [candidate for candidate in inventory.candidates if candidate not in chosen]
    unread = [f"{item.at}  {clip(item.sample)}  ({count(item.statements, 'statement')})" for item in inventory.unread]
    if inventory.may_have_more and unread:
        unread = [*unread[: _MAX_LISTED - 1], "and perhaps more; 'rfmpe find' searches every file"]
    missing = _missing_radios(inventory, chosen) if chosen else []
    return [
        *_listed("Read by the manifest:", [f"{candidate.at}  {candidate}" for candidate in chosen]),
        *_listed("The source also uses these radios. Add any that the manifest lacks, at its full power:", missing),
        *_listed(
            "Not read; 'rfmpe find' gives a reference for each:", [f"{item.at}  {item}" for item in others], _MAX_LISTED
        ),
        *_listed("Other statements about power, which only 'watch' can guard:", unread, _MAX_LISTED),
        *_listed("Skipped:", inventory.skipped, _MAX_LISTED),
        "",
    ]


def _surest_settings(candidates: Sequence[FirmwareCandidate]) -> list[FirmwareCandidate]:
    """Choose which of one file's settings to read.

    Beside a vendor's known key, another counts only if it is convincing. One that holds a code in place of a power
    counts only if there is nothing else.
    """
    has_known = any(candidate.setting.known for candidate in candidates)
    kept = [
        candidate for candidate in candidates if candidate.setting.known or not has_known or is_convincing(candidate)
    ]
    return sorted(
        [candidate for candidate in kept if candidate.setting.known or not candidate.is_code] or kept,
        key=lambda setting: setting.at,
    )


def _settings_for_each_radio(candidates: Sequence[FirmwareCandidate]) -> list[FirmwareCandidate]:
    """Choose, for each radio, the settings of the file that most likely sets its power."""
    convincing = [setting for setting in candidates if is_convincing(setting) and not setting.is_table]
    convincing = [setting for setting in convincing if not is_outranked_by_a_code(setting, candidates)]
    chosen: list[FirmwareCandidate] = []
    for file in dict.fromkeys(candidate.file for candidate in convincing):
        in_file = [candidate for candidate in convincing if candidate.file == file]
        radios = {candidate.radio_band.radio for candidate in in_file}
        # A file that sets a chosen radio again is another board's. One that names no radio may be, too.
        if not chosen or radios.isdisjoint({UNKNOWN.radio, *(candidate.radio_band.radio for candidate in chosen)}):
            chosen += _surest_settings(sorted(in_file, key=lambda candidate: -candidate.power_dbm)[:_MAX_MODES])
    return chosen


def _glob_prefix(folder: Path, home: Path) -> str:
    """Return the prefix of globs for a folder, relative to the manifest's folder, `home`."""
    return "" if folder == home else f"{label(folder, home)}/"


def _watch_offer(glob: str, purpose: str) -> str:
    """Return a `watch` line in a comment, for the user to uncomment."""
    return "\n" + marked(f"# watch: [{scalars.text(glob)}]", f"uncomment and run 'rfmpe review', {purpose}") + "\n"


def _driver_folder(inventory: Inventory) -> str | None:
    """Return the likeliest folder that is named for a radio and has statements about power, if there is one."""
    files = [item.at.file for item in inventory.unread] + [candidate.file for candidate in inventory.candidates]
    folders = (folder for file in files for folder in PurePosixPath(file).parents)
    return next((str(folder) for folder in folders if _DRIVER_FOLDER.fullmatch(folder.name)), None)


def _empty_submodules(folder: Path) -> list[str]:
    """Return the submodules that a folder's `.gitmodules` lists and that are not checked out."""
    try:
        paths = _SUBMODULE_PATH.findall((folder / ".gitmodules").read_text(encoding="utf-8", errors="replace"))
        return [path for path in paths if (folder / path).is_dir() and not any((folder / path).iterdir())]
    except OSError:
        return []


def _watch_lines(folder: Path, home: Path, inventory: Inventory) -> Iterator[str]:
    """Yield the lines of a `watch` key for a whole folder, with likely refinements in comments."""
    start = _glob_prefix(folder, home)
    yield f"\n{_WATCH_COMMENT}\nwatch:\n  - {scalars.text(start + '**')}"
    for name in (name for name in _NOT_SHIPPED if (folder / name).is_dir()):
        yield marked(f"  # - {scalars.text(f'!{start}{name}/**')}", "uncomment if nothing in it ships")
    for path in _empty_submodules(folder):
        yield marked(f"  # - {scalars.text(f'!{start}{path}')}", "check it out, or uncomment if it sets no power")
    if any(candidate.file.endswith(".old") for candidate in inventory.candidates):
        yield marked(f"  # - {scalars.text(f'!{start}**/*.old')}", "uncomment to leave out Kconfig's backups")
    if driver := _driver_folder(inventory):
        glob = scalars.text(f"{driver}/**")
        yield marked(f"  # - {{files: {glob}, all: true}}", "uncomment to watch all of the radio's driver")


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
    files_about_power = {item.file for item in inventory.candidates} | {item.at.file for item in inventory.unread}
    if files_about_power - table_paths.keys() or any(is_source_about_radios(files, path) for path in paths):
        remarks = ["No power setting is sure enough to read, so the manifest only watches."]
        if likely := [name for name, path in table_paths.items() if names_a_transmit_power(files, path)]:
            remarks.append(f"Not read: {listing(likely, _MAX_LISTED)}. 'rfmpe init FILE' reads a tune-up table.")
        return _only_watching("\n".join(_watch_lines(folder, home, inventory)) + "\n", remarks, inventory)
    if len(table_paths) > 1:
        raise InputError(
            f"there are several tables: {listing(table_paths, _MAX_LISTED)}; run 'rfmpe init FILE' with one"
        )
    if table_paths:
        return tables.propose(files, next(iter(table_paths.values())), registry)
    offer = _watch_offer(_glob_prefix(folder, home) + "**", "to stop a power setting that is added later")
    remark = "No source about radios and no table was found, so the manifest's radios are only a sample."
    return Proposal(sample_radios() + offer, [remark, *_account(inventory, [])])


def for_folder(files: Files, folder: Path, registry: Registry, progress: Progress) -> Proposal:
    """Propose a manifest that reads the likeliest power setting of each radio in a folder, and watches the folder."""
    inventory = take_inventory(files, [folder], progress, _MAX_PARSED)
    if empty := _empty_submodules(folder):
        advice = "check them out, and 'rfmpe find' lists their settings"
        inventory.skipped.insert(0, f"the empty submodules {listing(empty, _MAX_LISTED)}; {advice}")
    if inventory.candidates and inventory.candidates[0].is_table:
        chosen = inventory.candidates[:1]
        radios = tables.propose(files, files.manifest.parent / chosen[0].file, registry).text
    elif chosen := _settings_for_each_radio(inventory.candidates):
        radios = manifest_text(chosen)
    else:
        return _without_a_setting(files, folder, registry, inventory)
    watch = "\n".join(_watch_lines(folder, files.manifest.parent, inventory))
    return Proposal(f"{radios}{watch}\n", _account(inventory, chosen))


def for_file(files: Files, path: Path, registry: Registry, progress: Progress) -> Proposal:
    """Propose a manifest for one report, table or firmware file. Raise InputError for any other file."""
    file = label(path, files.manifest.parent)
    if is_report(files, path):
        return proposal_for(read_report(open_document(file, files.read(path), progress)))
    if is_table(files, path, registry):
        return tables.propose(files, path, registry)
    endings = listing(suffix for reader in registry.table_readers.values() for suffix in reader.suffixes)
    if is_document(files, path):
        raise InputError(
            f"cannot read powers from a document such as {clip(file)}; save it as PDF, DOCX or plain text, or "
            f"its table of powers in a format that can be read ({endings}), and give that file"
        )
    inventory = take_inventory(files, [path])
    if chosen := _surest_settings(inventory.candidates):
        offer = _watch_offer(file, "to guard what is not read")
        return Proposal(manifest_text(chosen) + offer, _account(inventory, chosen))
    if not (inventory.unread or is_source_about_radios(files, path)):
        raise InputError(
            f"{clip(file)} has no power setting, and its name does not end as a table's does ({endings}); "
            "'rfmpe find' lists the files that have one"
        )
    remark = f"No reference can read a power from {clip(file)}, so the manifest only watches it."
    return _only_watching(f"\n{_WATCH_COMMENT}\nwatch: [{scalars.text(file)}]\n", [remark], inventory)
