"""All that some files say about transmit power: the settings that a reference can read, and the other statements."""

import gc
import math
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.checks.engine import Progress
from pytest_rfmpe.core.errors import InputError, Location, UsageError
from pytest_rfmpe.files.decoding import decode_source
from pytest_rfmpe.files.disk import Files, label
from pytest_rfmpe.guess.firmware.candidates import FirmwareCandidate, candidates_in
from pytest_rfmpe.guess.firmware.known import implied_keys
from pytest_rfmpe.guess.firmware.naming import power_names
from pytest_rfmpe.guess.firmware.ranking import is_products_own, likeliest_first, name_points, path_points
from pytest_rfmpe.guess.firmware.started_radios import started_radios
from pytest_rfmpe.watch import file_kinds
from pytest_rfmpe.watch.file_scan import MAX_PARSED_BYTES, scan_text
from pytest_rfmpe.watch.globs import files_below
from pytest_rfmpe.watch.names import power_scorer
from pytest_rfmpe.watch.prefilter import prefilter_of
from pytest_rfmpe.watch.statements import WatchedStatement
from pytest_rfmpe.watch.targets import ScanOptions


class UnreadFile(NamedTuple):
    """A file with statements about power that no reference reads. `sample` is the most telling of them."""

    at: Location
    statements: int
    sample: str


class Inventory(NamedTuple):
    """What a search found. Each list has the likeliest first, and files are named from the manifest's folder."""

    candidates: list[FirmwareCandidate]
    unread: list[UnreadFile]
    # Why a file was not looked into, or a known key cannot be read.
    skipped: list[str]
    # Where the product's own source first starts each kind of radio.
    started: dict[str, Location]
    # True if the search stopped early, so that more files may have statements than `unread` lists.
    may_have_more: bool = False


class _Suspect(NamedTuple):
    """A file that may have statements about power. Finding them takes a parse, so the likeliest files go first."""

    points: float
    path: Path
    is_named: bool
    candidates: list[FirmwareCandidate]


def _sample_points(statement: WatchedStatement) -> float:
    """Score a statement as a sample. A short one that gives a number is best, and one with a sentence in it worst."""
    text = statement.text
    has_number, has_prose = re.search(r"(?i)\b\d|\d_?dbm", text), re.search(r'"[^"]* \w+ [^"]*"', text)
    named = power_scorer().score(text).grade + name_points(text) + 2 * bool(power_names(text, ""))
    return named + bool(has_number) - 3 * bool(has_prose) - len(text) / 100


def _unread_file(
    file: str, statements: Sequence[WatchedStatement], candidates: Sequence[FirmwareCandidate]
) -> Iterator[UnreadFile]:
    """Yield a summary of a file's statements about power on the lines that no candidate reads, if there are any."""
    read = {reading.at.line for candidate in candidates for reading in candidate.setting.readings}
    if others := [statement for statement in statements if statement.line not in read]:
        best = max(others, key=_sample_points)
        yield UnreadFile(Location(file, best.line), len(others), best.text)


def _unread_points(unread: UnreadFile) -> float:
    """Score how likely a file's unread statements are to set the product's power."""
    return name_points(unread.sample) + path_points(unread.at.file) + math.log(min(unread.statements, 20))


def _files_to_search(targets: Sequence[Path], root: Path) -> dict[Path, bool]:
    """Return each file among some files and folders, and whether the user named it."""
    folders = [target for target in targets if target.is_dir()]
    try:
        below = [path for folder in folders for path in files_below(folder, root)]
    except OSError as error:
        raise UsageError(f"cannot look into {error.filename}: {error.strerror}") from None
    return dict.fromkeys(below, False) | {target: True for target in targets if target not in folders}


def _names_of(path: Path, files: Files) -> tuple[str, str]:
    """Return a file's path from the manifest's folder: as a reference states it, and as it is safe to print."""
    return Path(os.path.relpath(path, files.manifest.parent)).as_posix(), label(path, files.manifest.parent)


def _read(path: Path, files: Files) -> bytes:
    """Return a file's bytes. A manifest's `Files` would keep them, and a tree may not fit in memory."""
    return Files(files.manifest, files.root).read(path, "check the path")


def _search_text(path: Path, text: str, files: Files, is_named: bool, inventory: Inventory) -> _Suspect:
    """Add a file's settings to the inventory, and return it as a suspect for other statements."""
    file, _ = _names_of(path, files)
    candidates = list(candidates_in(Files(files.manifest, files.root), file, text, inventory.skipped))
    inventory.candidates.extend(candidates)
    # The command turns the collector off, and a file's readers hold its tokens in cycles.
    gc.collect(0)
    best_name = max((2 + name_points(name) for name in power_names(text, file)), default=0)
    return _Suspect(best_name + path_points(file), path, is_named, candidates)


def _may_have_power(data: bytes, file: str) -> bool:
    """Return whether a file has a name that may be about transmit power."""
    return bool(prefilter_of(power_scorer().edition).topics_in([data], file, ["power"]))


def _search_file(path: Path, files: Files, is_named: bool, inventory: Inventory) -> _Suspect | None:
    """Add one file's settings and radios to the inventory. Return it if it may have other statements about power."""
    (file, shown), data = _names_of(path, files), _read(path, files)
    is_wanted = is_named or file_kinds.is_named_for(power_scorer(), file)
    if file_kinds.is_binary(data, file):
        if is_wanted:
            inventory.unread.append(UnreadFile(Location(shown, 1), 1, "a binary file"))
    elif len(data) > MAX_PARSED_BYTES and not is_named:
        if _may_have_power(data, file):
            inventory.skipped.append(f"{shown} is over {MAX_PARSED_BYTES // 2**20} MiB; name it to search it")
    elif not file_kinds.is_ours(data) and (
        is_named or not file_kinds.is_irrelevant(data, file, power_scorer().edition)
    ):
        for radio, line in started_radios(file, data) if is_products_own(file) else ():
            inventory.started.setdefault(radio, Location(shown, line))
        text = decode_source(data)
        if is_wanted or _may_have_power(data, file) or implied_keys(file, text):
            return _search_text(path, text, files, is_named, inventory)
    return None


def _unread_in(suspect: _Suspect, files: Files) -> Iterator[UnreadFile]:
    """Parse a file as the watch does, and yield a summary of its statements that no candidate reads, if it has any."""
    (file, shown), text = _names_of(suspect.path, files), decode_source(_read(suspect.path, files))
    statements = scan_text(text, file, ScanOptions(named_explicitly=suspect.is_named)).statements
    gc.collect(0)
    return _unread_file(shown, statements, suspect.candidates)


@contextmanager
def _skipping_on_error(inventory: Inventory) -> Iterator[None]:
    """Note why a file cannot be read, and go on to the next."""
    try:
        yield
    except InputError as error:
        inventory.skipped.append(str(error))


def take_inventory(
    files: Files, targets: Sequence[Path], progress: Progress | None = None, most_parsed: int | None = None
) -> Inventory:
    """Search some files and folders for power settings. A folder is searched as the watch searches the glob `**`.

    `files` are those of a manifest, which need not exist. Settings are looked for everywhere, and other statements in
    the `most_parsed` likeliest files.
    """
    inventory, paths = Inventory([], [], [], {}), _files_to_search(targets, files.root)
    advance = progress or (lambda share: None)
    suspects: list[_Suspect] = []
    for done, (path, is_named) in enumerate(paths.items()):
        advance(done / len(paths) / 2)
        with _skipping_on_error(inventory):
            suspects += filter(None, [_search_file(path, files, is_named, inventory)])
    likeliest = sorted(suspects, key=lambda suspect: -suspect.points)[:most_parsed]
    for done, suspect in enumerate(likeliest):
        advance((1 + done / len(likeliest)) / 2)
        with _skipping_on_error(inventory):
            inventory.unread.extend(_unread_in(suspect, files))
    inventory.unread.sort(key=_unread_points, reverse=True)
    return inventory._replace(
        candidates=likeliest_first(inventory.candidates), may_have_more=len(likeliest) < len(suspects)
    )
