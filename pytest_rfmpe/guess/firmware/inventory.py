"""All that some files say about transmit power: the settings that a reference can read, and the other statements."""

import gc
import math
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.checks.engine import Progress
from pytest_rfmpe.core.errors import InputError, Location, UsageError
from pytest_rfmpe.files.decoding import decode_source
from pytest_rfmpe.files.disk import Files, label
from pytest_rfmpe.guess.firmware.candidates import FirmwareCandidate, candidates_in
from pytest_rfmpe.guess.firmware.known import implied_keys
from pytest_rfmpe.guess.firmware.naming import may_state_a_power
from pytest_rfmpe.guess.firmware.ranking import likeliest_first, name_points, path_points
from pytest_rfmpe.watch import contents
from pytest_rfmpe.watch.names import sense_of
from pytest_rfmpe.watch.selection import Wanted
from pytest_rfmpe.watch.sieve import Sieve
from pytest_rfmpe.watch.statements import Watched
from pytest_rfmpe.watch.walk import files_below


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


def _sample_points(statement: Watched) -> float:
    """Score a statement as a sample. A short one that gives a number is best, and one with a sentence in it worst."""
    text = statement.text
    has_number, has_prose = re.search(r"(?i)\b\d|\d_?dbm", text), re.search(r'"[^"]* \w+ [^"]*"', text)
    named = sense_of(text).grade + name_points(text) + 2 * may_state_a_power(text, "")
    return named + bool(has_number) - 3 * bool(has_prose) - len(text) / 100


def _unread_file(
    file: str, statements: Sequence[Watched], candidates: Sequence[FirmwareCandidate]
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


def _search_file(path: Path, files: Files, is_named: bool, sieve: Sieve, inventory: Inventory) -> None:
    """Add what one file says about power to the inventory."""
    file, shown = Path(os.path.relpath(path, files.manifest.parent)).as_posix(), label(path, files.manifest.parent)
    data, is_whole = files.read(path, "check the path"), contents.is_named_for_power(file)
    if contents.is_binary(data, file):
        if is_whole or is_named:
            inventory.unread.append(UnreadFile(Location(shown, 1), 1, "a binary file"))
    elif len(data) > contents.MAX_PARSED_BYTES and not is_named:
        if sieve.passes_any([data], file):
            inventory.skipped.append(f"{shown} is over {contents.MAX_PARSED_BYTES // 2**20} MiB; name it to search it")
    elif not contents.is_ours(data):
        text, may_count = decode_source(data), is_named or is_whole or sieve.passes_any([data], file)
        statements = contents.read(text, file, Wanted(outright=is_named)).statements if may_count else ()
        if statements or is_named or implied_keys(file, text):
            candidates = list(candidates_in(files, file, text, inventory.skipped))
            inventory.candidates.extend(candidates)
            inventory.unread.extend(_unread_file(shown, statements, candidates))
            # The command turns the collector off, and a file's readers hold its tokens in cycles.
            gc.collect(0)


def take_inventory(files: Files, targets: Sequence[Path], progress: Progress | None = None) -> Inventory:
    """Search some files and folders for power settings. A folder is searched as the watch searches the glob `**`.

    `files` are those of a manifest, which need not exist.
    """
    inventory, sieve, paths = Inventory([], [], []), Sieve(), _files_to_search(targets, files.root)
    for done, (path, is_named) in enumerate(paths.items()):
        if progress:
            progress(done / len(paths))
        try:
            # A manifest keeps every file that it reads, and a tree may not fit in memory.
            _search_file(path, Files(files.manifest, files.root), is_named, sieve, inventory)
        except InputError as error:
            inventory.skipped.append(str(error))
    inventory.unread.sort(key=_unread_points, reverse=True)
    return inventory._replace(candidates=likeliest_first(inventory.candidates))
