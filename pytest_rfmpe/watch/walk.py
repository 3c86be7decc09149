"""The files that globs match."""

import os
import posixpath
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from fnmatch import translate
from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.core.discovery import BASELINE_ENDINGS, manifest_matcher
from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.model.watch import Glob
from pytest_rfmpe.syntax.tokens import MAX_DEPTH
from pytest_rfmpe.watch import vocabulary
from pytest_rfmpe.watch.checkout import AbsentPath, Checkout
from pytest_rfmpe.watch.ignores import Ignores, top_of

_WILDCARD = re.compile(r"(?:\*\*/)+|\*\*+|\*|\?|\[!?[^]/]+\]|\{[^{}/]*,[^{}/]*\}")
_NEVER_SOURCE = frozenset({".git", ".hg", ".svn", "__pycache__", ".pytest_cache"})
_PROSE = re.compile(rf"(?:{'|'.join(vocabulary.PROSE_NAMES.split())})(?:[-_][^.]*)?(?:\.txt)?\Z")
_SKIPPED_ENDINGS = (*vocabulary.PROSE.split(), *BASELINE_ENDINGS, ".rfmpe.tmp", ".gitignore", ".gitattributes")


class Entry(NamedTuple):
    """`path` is absolute, with forward slashes. `limit` says why a link or a folder is not looked into."""

    path: str
    limit: str | None = None


def _regex(pattern: str) -> str:
    def piece(text: str) -> str:
        if text[0] == "[":
            return translate(text).removesuffix(r"\Z").removesuffix(r"\z")
        if text[0] == "{":
            return f"(?:{'|'.join(map(_regex, text[1:-1].split(',')))})"
        return {"*": "[^/]*", "?": "[^/]"}.get(text, "(?:.*/)?" if text.endswith("/") else ".*")

    parts = zip(_WILDCARD.split(pattern), [*map(piece, _WILDCARD.findall(pattern)), ""], strict=True)
    return "".join(re.escape(text) + wild for text, wild in parts)


def _is_skipped(name: str) -> bool:
    name = name.lower()
    if name.endswith(_SKIPPED_ENDINGS) or _PROSE.match(name):
        return True
    return name.endswith((".yaml", ".yml")) and manifest_matcher(())(name)


class Tree:
    """The files around a manifest's folder, `home`. Raises OSError for a folder that cannot be listed."""

    def __init__(self, home: Path, root: Path, kept: Collection[str] = ()) -> None:
        self._home = home.as_posix()
        top = top_of(home, root)
        self._tops = {os.path.realpath(top)}
        self._kept = [self.path_of(name) for name in kept]
        self._top = top
        self._ignores = {top: Ignores(home, top, self._kept)}

    def path_of(self, name: str) -> str:
        return posixpath.normpath(posixpath.join(self._home, name))

    def name_of(self, path: str) -> str:
        return path[len(self._home) + 1 :] if path.startswith(self._home + "/") else posixpath.relpath(path, self._home)

    def is_outright(self, glob: Glob) -> bool:
        path = self.path_of(glob.pattern)
        return os.path.lexists(path) and not os.path.isdir(path)

    def _split(self, glob: Glob) -> tuple[str, str]:
        """The folder in which a glob starts, and the rest of it."""
        path, wild = self.path_of(glob.pattern), _WILDCARD.search(glob.pattern)
        if os.path.isdir(path):
            return path, "**"
        cut = glob.pattern.rfind("/", 0, wild.start() if wild else None) + 1
        return self.path_of(glob.pattern[:cut]), glob.pattern[cut:]

    def _matcher(self, globs: Sequence[Glob], ending: str = "") -> Callable[[str], object]:
        patterns = (re.escape(base.rstrip("/") + "/") + _regex(rest) for base, rest in map(self._split, globs))
        return re.compile("|".join(pattern + ending for pattern in patterns) or "(?!)", re.DOTALL).fullmatch

    def is_ignored(self, path: str, *, is_folder: bool = False) -> bool:
        ignores = next(found for top, found in self._ignores.items() if Path(path).is_relative_to(top))
        return ignores.covers(path, is_folder=is_folder)

    def _checkouts_around(self, base: str) -> list[Checkout]:
        """The manifest's repository, if a glob starts in or above it, and the repository in which the glob starts."""
        top = top_of(Path(base), Path(os.path.commonpath([base, self._top])))
        is_related = Path(base).is_relative_to(self._top) or self._top.is_relative_to(base)
        own = [self._ignores[self._top].checkout] if is_related else []
        return own if top == self._top and own else [*own, Checkout(top.as_posix(), self._kept)]

    def lacks_git(self) -> bool:
        return any(ignores.checkout.lacks_git for ignores in self._ignores.values())

    def absent(self, glob: Glob, exclusions: Sequence[Glob]) -> list[AbsentPath]:
        """What a glob would take if it were checked out. Raises GitError if git cannot tell."""
        base, rest = self._split(glob)
        is_literal = not _WILDCARD.search(glob.pattern)
        fits, is_excluded = self._matcher([glob], "(?:/.*)?" * is_literal), self._matcher(exclusions, "(?:/.*)?")
        steps = rest.split("/") if is_literal else rest.partition("**")[0].split("/")[:-1]

        def is_reached(folder: str) -> bool:
            if is_excluded(folder + "/") or not (folder + "/").startswith(base.rstrip("/") + "/"):
                return not is_excluded(folder + "/") and base.startswith(folder + "/")
            names = folder[len(base) :].strip("/").split("/") if folder != base else []
            fitting = (re.fullmatch(_regex(step), name) for step, name in zip(steps, names, strict=False))
            return all(fitting) and (len(names) <= len(steps) or "**" in rest or is_literal)

        def is_taken(path: str) -> bool:
            is_skipped = _is_skipped(path.rpartition("/")[2]) and path != self.path_of(glob.pattern)
            return bool(fits(path)) and not is_excluded(path) and not is_skipped

        absent = {each for checkout in self._checkouts_around(base) for each in checkout.absent(is_reached)}
        return sorted(each for each in absent if each.is_submodule or is_taken(each.path))

    def matches(self, glob: Glob, exclusions: Sequence[Glob] = ()) -> Iterator[Entry]:
        """Without prose, ours and ignored folders. To ask whether a file is ignored takes long, so that is left."""
        base, rest = self._split(glob)
        if not os.path.isdir(base):
            return
        self._tops.add(os.path.realpath(base))
        if not any(Path(base).is_relative_to(top) for top in self._ignores):
            top = top_of(Path(base), Path(os.path.commonpath([base, self._top])))
            self._ignores[top] = Ignores(Path(self._home), top, self._kept)
        # An excluded folder takes all below it along.
        fits, is_excluded = self._matcher([glob]), self._matcher(exclusions, "(?:/.*)?")
        steps = [re.compile(_regex(step), re.DOTALL) for step in rest.partition("**")[0].split("/")[:-1]]
        waiting, linked = [(base.rstrip("/"), 0)], {os.path.realpath(base)}
        while waiting:
            folder, depth = waiting.pop()
            with os.scandir(folder + "/") as listed:
                entries = sorted(listed, key=lambda entry: entry.name)
            if depth and any(entry.name == "pyvenv.cfg" for entry in entries):
                continue
            for entry in entries:
                path = f"{folder}/{entry.name}"
                if entry.name in _NEVER_SOURCE or (exclusions and is_excluded(path)):
                    continue
                is_link = entry.is_symlink()
                if not (os.path.isdir(path) if is_link else entry.is_dir()):
                    if fits(path) and not _is_skipped(entry.name) and (is_link or entry.is_file()):
                        yield Entry(path, self._limit_of_link(path) if is_link else None)
                    continue
                may_fit = steps[depth].fullmatch(entry.name) if depth < len(steps) else "**" in rest
                if not may_fit or is_excluded(path + "/") or self.is_ignored(path, is_folder=True):
                    continue
                if limit := self._limit_of_link(path) if is_link else None:
                    yield Entry(path, limit)
                elif depth >= MAX_DEPTH:
                    raise OSError(0, f"folders are nested more than {MAX_DEPTH} deep", path)
                elif not is_link or _is_new(os.path.realpath(path), os.path.realpath(folder), linked):
                    waiting.append((path, depth + 1))

    def _limit_of_link(self, path: str) -> str | None:
        if not any(Path(os.path.realpath(path)).is_relative_to(top) for top in self._tops):
            return "is a link out of the tree"
        return None if os.path.isdir(path) or os.path.isfile(path) else "is a link to nothing"


def _is_new(target: str, folder: str, linked: set[str]) -> bool:
    """Each folder is entered through one link at most, and never from below itself."""
    is_new = target not in linked and not Path(folder).is_relative_to(target)
    linked.add(target)
    return is_new


def files_below(folder: Path, root: Path) -> list[Path]:
    """The files in a folder that `**` takes."""
    tree = Tree(folder, root)
    entries = tree.matches(Glob("**", Location("", 1)))
    return sorted(Path(entry.path) for entry in entries if not entry.limit and not tree.is_ignored(entry.path))
