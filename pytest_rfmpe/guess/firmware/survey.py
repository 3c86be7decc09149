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
from pytest_rfmpe.guess.firmware.candidates import Candidate, candidates_in
from pytest_rfmpe.guess.firmware.known import implied
from pytest_rfmpe.guess.firmware.naming import may_state_a_power
from pytest_rfmpe.guess.firmware.ranking import likeliest_first, name_points, place_points
from pytest_rfmpe.watch import contents
from pytest_rfmpe.watch.names import sense_of
from pytest_rfmpe.watch.selection import Wanted
from pytest_rfmpe.watch.sieve import Sieve
from pytest_rfmpe.watch.statements import Watched
from pytest_rfmpe.watch.walk import files_below


class Unread(NamedTuple):
    """A file's statements about power that no reference reads. `sample` is the one that says most."""

    at: Location
    statements: int
    sample: str


class Inventory(NamedTuple):
    """Each list is likeliest first. Files are named from the manifest's folder."""

    candidates: list[Candidate]
    unread: list[Unread]
    # Why a file was not looked into, or a known key cannot be read.
    skipped: list[str]


def _sample_points(statement: Watched) -> float:
    """A short statement that gives a number is the best, and one with a sentence in it the worst."""
    text = statement.text
    has_number, has_prose = re.search(r"(?i)\b\d|\d_?dbm", text), re.search(r'"[^"]* \w+ [^"]*"', text)
    named = sense_of(text).grade + name_points(text) + 2 * may_state_a_power(text, "")
    return named + bool(has_number) - 3 * bool(has_prose) - len(text) / 100


def _unread(file: str, statements: Sequence[Watched], candidates: Sequence[Candidate]) -> Iterator[Unread]:
    read = {reading.at.line for candidate in candidates for reading in candidate.sighting.readings}
    if others := [statement for statement in statements if statement.line not in read]:
        best = max(others, key=_sample_points)
        yield Unread(Location(file, best.line), len(others), best.text)


def _unread_points(unread: Unread) -> float:
    return name_points(unread.sample) + place_points(unread.at.file) + math.log(min(unread.statements, 20))


def _paths(targets: Sequence[Path], root: Path) -> dict[Path, bool]:
    """Each file, and whether it was named outright."""
    folders = [target for target in targets if target.is_dir()]
    try:
        below = [path for folder in folders for path in files_below(folder, root)]
    except OSError as error:
        raise UsageError(f"cannot look into {error.filename}: {error.strerror}") from None
    return dict.fromkeys(below, False) | {target: True for target in targets if target not in folders}


def _look_into(path: Path, files: Files, outright: bool, sieve: Sieve, found: Inventory) -> None:
    file, shown = Path(os.path.relpath(path, files.manifest.parent)).as_posix(), label(path, files.manifest.parent)
    data, is_whole = files.read(path, "check the path"), contents.is_named_for_power(file)
    if contents.is_binary(data, file):
        if is_whole or outright:
            found.unread.append(Unread(Location(shown, 1), 1, "a binary file"))
    elif len(data) > contents.MAX_PARSED_BYTES and not outright:
        if sieve.passes_any([data], file):
            found.skipped.append(f"{shown} is over {contents.MAX_PARSED_BYTES // 2**20} MiB; name it to search it")
    elif not contents.is_ours(data):
        text, may_count = decode_source(data), outright or is_whole or sieve.passes_any([data], file)
        statements = contents.read(text, file, Wanted(outright=outright)).statements if may_count else ()
        if statements or outright or implied(file, text):
            candidates = list(candidates_in(files, file, text, found.skipped))
            found.candidates.extend(candidates)
            found.unread.extend(_unread(shown, statements, candidates))
            # The command turns the collector off, and a file's readers hold its tokens in cycles.
            gc.collect(0)


def survey(files: Files, targets: Sequence[Path], progress: Progress | None = None) -> Inventory:
    """`files` are those of a manifest, which need not exist. A folder is searched as the glob `**` searches it."""
    found, sieve, paths = Inventory([], [], []), Sieve(), _paths(targets, files.root)
    for done, (path, outright) in enumerate(paths.items()):
        if progress:
            progress(done / len(paths))
        try:
            # A manifest keeps every file that it reads, and a tree may not fit in memory.
            _look_into(path, Files(files.manifest, files.root), outright, sieve, found)
        except InputError as error:
            found.skipped.append(str(error))
    found.unread.sort(key=_unread_points, reverse=True)
    return found._replace(candidates=likeliest_first(found.candidates))
