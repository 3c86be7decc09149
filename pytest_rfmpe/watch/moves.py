"""Compares all the watched files with the reviewed ones, allowing for files that have moved."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from pytest_rfmpe.syntax.languages import language_of
from pytest_rfmpe.watch.changes import Change, compare
from pytest_rfmpe.watch.statements import WatchedStatement

Statements = Mapping[str, Sequence[WatchedStatement]]

# A build finds files in these languages by what other files say. It may pick any other file by its name alone.
_SOURCE_LANGUAGES = ("c", "rust", "go", "python")
# It picks the files of these folders by the folder's name too.
_PICKED_FOLDERS = ("boards", "socs")


class Comparison(NamedTuple):
    """The changes of each file that has any, and the old name of each file that has only moved."""

    changes: dict[str, list[Change]]
    moved_from: dict[str, str]


def _picked_by(name: str) -> tuple[str | None, ...]:
    """Return what a file must keep when it moves, so that a build treats it as before."""
    *folders, base = name.split("/")
    if (language := language_of(base)) in _SOURCE_LANGUAGES:
        return (language,)
    return base, *(folder for folder in folders if folder in _PICKED_FOLDERS)


def _moves(old: Statements, new: Statements, exists: Callable[[str], bool]) -> dict[str, str]:
    """Return the old name of each file that was not reviewed, and has the statements of one that is gone."""
    gone: dict[object, list[str]] = {}
    for name in sorted(old.keys() - new.keys()):
        if not exists(name):
            gone.setdefault((_picked_by(name), len(old[name])), []).append(name)
    moved_from = {}
    for name in sorted(new.keys() - old.keys()):
        candidates = gone.get((_picked_by(name), len(new[name])), [])
        # Of several that fit, one with the same name is likeliest.
        candidates.sort(key=lambda candidate: candidate.rpartition("/")[2] != name.rpartition("/")[2])
        if origin := next((origin for origin in candidates if not compare(old[origin], new[name], name)), None):
            moved_from[name] = origin
            candidates.remove(origin)
    return moved_from


def _with_new_paths(statements: Sequence[WatchedStatement], moved_from: Mapping[str, str]) -> list[WatchedStatement]:
    """Return statements as they are once a build file names moved files by their new paths."""
    new_paths = {}
    for name, origin in moved_from.items():
        new_parts, old_parts = name.split("/"), origin.split("/")
        # A build file in a folder that both paths share names them without it.
        for start in range(min(len(new_parts), len(old_parts))):
            new_paths["/".join(old_parts[start:])] = "/".join(new_parts[start:])
            if new_parts[start] != old_parts[start]:
                break
    path = re.compile(rf"(?<![\w.-])(?:{'|'.join(map(re.escape, new_paths))})(?![\w.-])")
    return [line._replace(text=path.sub(lambda old: new_paths[old[0]], line.text)) for line in statements]


def compare_files(old: Statements, new: Statements, exists: Callable[[str], bool] = lambda name: False) -> Comparison:
    """Compare each file's present statements with the reviewed ones. `exists` tells whether a file is still there."""
    moved_from, changes = _moves(old, new, exists), {}
    for name in sorted((old.keys() | new.keys()) - {*moved_from, *moved_from.values()}):
        reviewed, present = old.get(name, ()), new.get(name, ())
        differences = compare(reviewed, present, name)
        if differences and (not moved_from or compare(_with_new_paths(reviewed, moved_from), present, name)):
            changes[name] = differences
    return Comparison(changes, moved_from)
