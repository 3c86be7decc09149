"""Finds the files that globs match. Paths are absolute, with forward slashes."""

import os
import posixpath
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from fnmatch import translate
from functools import cache
from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.core.discovery import BASELINE_ENDINGS, manifest_matcher
from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.model.watch import Glob
from pytest_rfmpe.syntax.languages import language_of
from pytest_rfmpe.syntax.tokens import MAX_DEPTH
from pytest_rfmpe.watch.cache import CACHE_ENDING
from pytest_rfmpe.watch.checkout import AbsentPath, Checkout
from pytest_rfmpe.watch.ignores import Ignores, top_of
from pytest_rfmpe.watch.names import Edition, any_of, edition_of
from pytest_rfmpe.watch.vocabulary import NEWEST_EDITION, common

_WILDCARD = re.compile(r"(?:\*\*/)+|\*\*+|\*|\?|\[!?[^]/]+\]|\{[^{}/]*,[^{}/]*\}")
_AND_ALL_BELOW = "(?:/.*)?"
_NEVER_SOURCE = frozenset({".git", ".hg", ".svn", "__pycache__", ".pytest_cache"})
_OUR_ENDINGS = (*BASELINE_ENDINGS, ".rfmpe.tmp", CACHE_ENDING, ".gitignore", ".gitattributes")


class Match(NamedTuple):
    """A path that a glob takes. For a link that is not followed, `link_caveat` gives the reason."""

    path: str
    link_caveat: str | None = None


def _wildcard_regex(wildcard: str) -> str:
    """Return the regular expression for one wildcard."""
    if wildcard[0] == "[":
        return translate(wildcard).removesuffix(r"\Z").removesuffix(r"\z")
    if wildcard[0] == "{":
        return f"(?:{'|'.join(map(_regex, wildcard[1:-1].split(',')))})"
    return {"*": "[^/]*", "?": "[^/]"}.get(wildcard, "(?:.*/)?" if wildcard.endswith("/") else ".*")


def _regex(pattern: str) -> str:
    """Return the regular expression for a glob."""
    parts = zip(_WILDCARD.split(pattern), [*map(_wildcard_regex, _WILDCARD.findall(pattern)), ""], strict=True)
    return "".join(re.escape(text) + wildcard for text, wildcard in parts)


@cache
def _prose(edition: Edition) -> tuple[tuple[str, ...], re.Pattern[str]]:
    """Return the endings of the files that a wildcard skips, and a pattern for the names of other prose."""
    starts, whole_names = (any_of(edition.listed(text)) for text in (common.PROSE_NAMES, common.WHOLE_PROSE_NAMES))
    names = re.compile(rf"(?:{starts}(?:[-_][^.]*)?|{whole_names})(?:\.txt)?\Z")
    return (*edition.listed(common.PROSE), *_OUR_ENDINGS), names


def _is_skipped(name: str, edition: Edition) -> bool:
    """Return whether a wildcard skips a file by its name: prose, pictures, backups, and our own files."""
    name, (endings, prose_name) = name.lower(), _prose(edition)
    if name.endswith(endings):
        return True
    if prose_name.match(name):
        return not (edition.knows_more_files and language_of(name))
    return name.endswith((".yaml", ".yml")) and manifest_matcher(())(name)


class _Pattern:
    """A glob, split into the folder in which it starts and the `rest`, less what some other globs exclude."""

    def __init__(self, base: str, rest: str, exclusions: Sequence["_Pattern"] = ()) -> None:
        """Compile the glob and its exclusions."""
        self.base = base.rstrip("/")
        self.regex = re.escape(self.base + "/") + _regex(rest)
        self.fits = re.compile(self.regex, re.DOTALL).fullmatch
        self._steps = [re.compile(_regex(step), re.DOTALL) for step in rest.partition("**")[0].split("/")[:-1]]
        self._is_recursive = "**" in rest
        excluded = "|".join(exclusion.regex + _AND_ALL_BELOW for exclusion in exclusions)
        self.excludes: Callable[[str], object] = re.compile(excluded or "(?!)", re.DOTALL).fullmatch

    def may_enter(self, name: str, depth: int) -> bool:
        """Return whether the glob can match below a folder that lies `depth` folders under its base."""
        return bool(self._steps[depth].fullmatch(name)) if depth < len(self._steps) else self._is_recursive

    def reaches(self, folder: str) -> bool:
        """Return whether the glob can match anything below a folder, be that above the base or under it."""
        if self.excludes(folder + "/"):
            return False
        if not folder.startswith(self.base + "/"):
            return (self.base + "/").startswith(folder + "/")
        return all(self.may_enter(name, depth) for depth, name in enumerate(folder[len(self.base) + 1 :].split("/")))

    def takes(self, path: str) -> bool:
        """Return whether the glob takes a file, unless a wildcard skips it."""
        return bool(self.fits(path)) and not self.excludes(path)


class Tree:
    """The files around a manifest's folder, `home`. `reviewed_names` stand in for git's list where there is no git."""

    def __init__(self, home: Path, root: Path, edition: Edition, reviewed_names: Collection[str] = ()) -> None:
        """Find the repository around the manifest."""
        self._edition = edition
        self._home = home.as_posix()
        self.top = top_of(home, root)
        self._reviewed_paths = [self.path_of(name) for name in reviewed_names]
        self._ignores = {self.top.as_posix().rstrip("/") + "/": Ignores(home, self.top, self._reviewed_paths)}
        # A link is followed only into one of these folders.
        self._real_tops = {os.path.realpath(self.top)}

    def path_of(self, name: str) -> str:
        """Return the path of a name that is relative to the manifest."""
        return posixpath.normpath(posixpath.join(self._home, name))

    def name_of(self, path: str) -> str:
        """Return a path's name relative to the manifest."""
        return path[len(self._home) + 1 :] if path.startswith(self._home + "/") else posixpath.relpath(path, self._home)

    def exists(self, name: str) -> bool:
        """Return whether anything has a name that is relative to the manifest."""
        return os.path.lexists(self.path_of(name))

    def names_a_file(self, glob: Glob) -> bool:
        """Return whether a glob, taken letter for letter, is the name of a file."""
        path = self.path_of(glob.pattern)
        return os.path.lexists(path) and not os.path.isdir(path)

    def _pattern(self, glob: Glob, exclusions: Sequence[Glob] = ()) -> _Pattern:
        """Split a glob where its first wildcard's folder starts. A folder stands for all below it."""
        path, wildcard = self.path_of(glob.pattern), _WILDCARD.search(glob.pattern)
        cut = glob.pattern.rfind("/", 0, wildcard.start() if wildcard else None) + 1
        base, rest = (path, "**") if os.path.isdir(path) else (self.path_of(glob.pattern[:cut]), glob.pattern[cut:])
        return _Pattern(base, rest, [self._pattern(exclusion) for exclusion in exclusions])

    def _takes(self, pattern: _Pattern, path: str) -> bool:
        """Return whether a glob takes a file."""
        return pattern.takes(path) and not _is_skipped(path.rpartition("/")[2], self._edition)

    def _top_around(self, folder: str) -> Path:
        """Return the top of the repository in which a glob starts."""
        return top_of(Path(folder + "/"), Path(os.path.commonpath([folder + "/", self.top])))

    def is_ignored(self, path: str, *, is_folder: bool = False) -> bool:
        """Return whether git ignores a path that a glob has matched."""
        ignores = next(ignores for top, ignores in self._ignores.items() if (path + "/").startswith(top))
        return ignores.covers(path, is_folder=is_folder)

    def lacks_git(self) -> bool:
        """Return whether the files lie in a repository, and there is no git to run."""
        return any(ignores.checkout.lacks_git for ignores in self._ignores.values())

    def _checkouts_around(self, folder: str) -> list[Checkout]:
        """Return the repository in which a glob starts, and the manifest's own if the glob starts in or above it."""
        home_checkout, top = next(iter(self._ignores.values())).checkout, self._top_around(folder)
        if top == self.top:
            return [home_checkout]
        is_related = Path(folder + "/").is_relative_to(self.top) or self.top.is_relative_to(folder + "/")
        return [Checkout(top.as_posix(), self._reviewed_paths), *([home_checkout] if is_related else [])]

    def absent(self, glob: Glob, exclusions: Sequence[Glob]) -> list[AbsentPath]:
        """Return what a glob would take if it were checked out. Raises GitError if git cannot tell."""
        pattern, named_path = self._pattern(glob, exclusions), self.path_of(glob.pattern)
        if not _WILDCARD.search(glob.pattern):
            # What it names may be absent itself, and may be a folder or a file.
            pattern = _Pattern(named_path, "**", [self._pattern(exclusion) for exclusion in exclusions])
        checkouts = self._checkouts_around(pattern.base)
        absent = {entry for checkout in checkouts for entry in checkout.absent(pattern.reaches)}
        return sorted(
            entry
            for entry in absent
            if entry.is_submodule or entry.path == named_path or self._takes(pattern, entry.path)
        )

    def submodules(self, glob: Glob, exclusions: Sequence[Glob]) -> Iterator[tuple[Checkout, str]]:
        """Yield each submodule that a glob reaches or whose `.gitmodules` it takes, after its parent repository."""
        pattern = self._pattern(glob, exclusions)
        for outermost in self._checkouts_around(pattern.base):
            for checkout, folder in outermost.submodules(pattern.reaches):
                if pattern.reaches(folder) or pattern.takes(f"{checkout.top}/.gitmodules"):
                    yield checkout, folder

    def matches(self, glob: Glob, exclusions: Sequence[Glob] = ()) -> Iterator[Match]:
        """Yield what a glob takes. Raises OSError for a folder that cannot be listed.

        Folders that git ignores are left out. Files that it ignores are not, since to ask for each takes long.
        """
        pattern = self._pattern(glob, exclusions)
        if not os.path.isdir(start := pattern.base + "/"):
            return
        self._real_tops.add(os.path.realpath(start))
        if not start.startswith(tuple(self._ignores)):
            top = self._top_around(pattern.base)
            self._ignores[top.as_posix().rstrip("/") + "/"] = Ignores(Path(self._home), top, self._reviewed_paths)
        waiting, entered = [(pattern.base, 0)], {os.path.realpath(start)}
        while waiting:
            folder, depth = waiting.pop()
            files, subfolders = self._list(folder, depth, pattern)
            yield from files
            for path, is_link in subfolders:
                if is_link and (caveat := self._link_caveat(path)):
                    yield Match(path, caveat)
                elif depth >= MAX_DEPTH:
                    raise OSError(0, f"folders are nested more than {MAX_DEPTH} deep", path)
                elif not is_link or _enter_link(path, folder, entered):
                    waiting.append((path, depth + 1))

    def _list(self, folder: str, depth: int, pattern: _Pattern) -> tuple[list[Match], list[tuple[str, bool]]]:
        """Return the files that a glob takes in a folder, and the folders that it enters, each with a link flag."""
        with os.scandir(folder + "/") as listing:
            entries = {entry.name: entry for entry in listing if entry.name not in _NEVER_SOURCE}
        files, subfolders = [], []
        is_virtual_environment = depth > 0 and "pyvenv.cfg" in entries
        for name, entry in () if is_virtual_environment else sorted(entries.items()):
            path, is_link = f"{folder}/{name}", entry.is_symlink()
            if os.path.isdir(path) if is_link else entry.is_dir():
                if self._enters(path, depth, pattern):
                    subfolders.append((path, is_link))
            elif (is_link or entry.is_file()) and self._takes(pattern, path):
                files.append(Match(path, self._link_caveat(path) if is_link else None))
        return files, subfolders

    def _enters(self, folder: str, depth: int, pattern: _Pattern) -> bool:
        """Return whether a glob looks into a folder."""
        if not pattern.may_enter(folder.rpartition("/")[2], depth) or pattern.excludes(folder + "/"):
            return False
        return not self.is_ignored(folder, is_folder=True)

    def _link_caveat(self, path: str) -> str | None:
        """Return why a link is not followed, or None if it is."""
        if not any(Path(os.path.realpath(path)).is_relative_to(top) for top in self._real_tops):
            return "is a link out of the tree"
        return None if os.path.isdir(path) or os.path.isfile(path) else "is a link to nothing"


def _enter_link(link: str, folder: str, entered: set[str]) -> bool:
    """Return whether to follow a link to a folder, and note it. Each is entered by one link, and never from below."""
    target = os.path.realpath(link)
    is_new = target not in entered and not Path(os.path.realpath(folder)).is_relative_to(target)
    entered.add(target)
    return is_new


def files_below(folder: Path, root: Path) -> list[Path]:
    """Return the files in a folder that `**` takes."""
    tree = Tree(folder, root, edition_of(NEWEST_EDITION))
    matches = tree.matches(Glob("**", Location("", 1)))
    return sorted(Path(path) for path, link_caveat in matches if not link_caveat and not tree.is_ignored(path))
