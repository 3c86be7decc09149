"""The watched statements of all the files that a manifest watches."""

import hashlib
import os
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.core.errors import Location, Problems
from pytest_rfmpe.core.text import clip, count, listing, quote, wildcard
from pytest_rfmpe.files.decoding import decode_source
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.model.watch import Glob
from pytest_rfmpe.syntax.languages import language_of
from pytest_rfmpe.watch import contents
from pytest_rfmpe.watch.checkout import GitError
from pytest_rfmpe.watch.contents import MAX_PARSED_BYTES, Contents
from pytest_rfmpe.watch.held import RECORD_OF_EVERY_CELL, Held
from pytest_rfmpe.watch.selection import Wanted
from pytest_rfmpe.watch.sieve import Sieve
from pytest_rfmpe.watch.statements import Watched, printable
from pytest_rfmpe.watch.walk import Tree

_OPENING = os.O_RDONLY | getattr(os, "O_BINARY", 0) | getattr(os, "O_NONBLOCK", 0)
_NO_GIT = (
    "There is no git to run here, so the watch cannot see a new file that git tracks though .gitignore covers it, "
    "nor what a sparse checkout leaves out."
)
_BINARY = Contents(limit="is binary")


class Target(NamedTuple):
    at: Location
    wanted: Wanted
    limit: str | None = None


def _start_of(path: str) -> bytes:
    """One byte more than is ever parsed. The calls of `open` would take as long as the sieve does."""
    descriptor = os.open(path, _OPENING)
    try:
        data = os.read(descriptor, 2**16)
        while len(data) <= MAX_PARSED_BYTES and (more := os.read(descriptor, len(data) or 1)):
            data += more
        return data
    finally:
        os.close(descriptor)


def _chunks(path: str) -> Iterator[bytes]:
    with open(path, "rb") as stream:
        yield from iter(partial(stream.read, MAX_PARSED_BYTES), b"")


def _digest(path: str, is_text: bool) -> Watched:
    """Text has one digest whatever line ends git gives it."""
    digest = hashlib.sha256()
    for chunk in _chunks(path):
        digest.update(chunk.replace(b"\r", b"") if is_text else chunk)
    return Watched("", f"sha256 {digest.hexdigest()}", 1)


def _with_includes(found: Mapping[str, Contents]) -> Iterator[tuple[str, Contents]]:
    """To include another header may be to take another value, so an `#include` that brings one in is watched."""
    headers: dict[str, set[str]] = defaultdict(set)
    for path, each in found.items():
        headers[path.rpartition("/")[2]] |= each.defined
    for path, each in found.items():
        lines = [line for header, line in each.includes.items() if not each.used.isdisjoint(headers.get(header, ()))]
        yield path, each._replace(statements=sorted([*each.statements, *lines], key=lambda watched: watched.group))


class Survey:
    """`kept` are the names in the reviewed file. They make the survey quicker, and stand in for a missing git."""

    def __init__(self, device: Device, files: Files, problems: Problems, kept: Collection[str] = ()) -> None:
        self._files = files
        self._problems = problems
        self._tree = Tree(Path(os.path.abspath(files.manifest.parent)), files.root, kept)
        self._kept = kept
        self._held = Held(device, files)
        self._known: dict[tuple[str, frozenset[str]], Contents] = {}
        # By absolute path.
        self.targets: dict[str, Target] = {}
        for place, glob in enumerate(device.watch):
            if not glob.excludes:
                self._add(glob, [later for later in device.watch[place:] if later.excludes])
        at = device.places["watch"]
        for path in self._held.references | self._held.limits:
            self._want(path, Target(at, Wanted(whole=path in self._held.limits, outright=True)))
        # The manifest and its bases may have any name.
        read = self._held.references | self._held.limits | self._held.tables
        for path in {Path(os.path.abspath(path)).as_posix() for path in files.paths()} - read:
            if path in self.targets and not self.targets[path].wanted.outright:
                del self.targets[path]

    def _want(self, path: str, target: Target) -> None:
        if (known := self.targets.get(path)) is not None:
            old, new = known.wanted, target.wanted
            wanted = Wanted(old.names + new.names, old.whole or new.whole, old.outright or new.outright)
            target = Target(known.at, wanted, known.limit and target.limit)
        self.targets[path] = target

    def _add(self, glob: Glob, exclusions: list[Glob]) -> None:
        tree, outright = self._tree, self._tree.is_outright(glob)
        target = Target(glob.at, Wanted(tuple(map(wildcard, glob.names)), glob.whole, outright))
        if outright:
            self._want(tree.path_of(glob.pattern), target)
            return
        if not self._is_checked_out(glob, exclusions):
            return
        try:
            entries = list(tree.matches(glob, exclusions))
            is_empty = all(tree.is_ignored(entry.path) for entry in entries)
        except OSError as error:
            self._problems.add(glob.at, self._unreadable(error.filename, error))
            return
        for path, limit in entries:
            self._want(path, target._replace(limit=limit) if limit else target)
        if is_empty:
            advice = "it is relative to the manifest, and a wildcard skips prose, what git ignores and what ! excludes"
            self._problems.add(glob.at, f"the glob {quote(glob.pattern)} matches no file; {advice}")

    def _is_checked_out(self, glob: Glob, exclusions: list[Glob]) -> bool:
        """Report each part of a glob that is missing from the work tree, since a raise could hide there."""
        try:
            absent = self._tree.absent(glob, exclusions)
        except GitError as error:
            advice = "mend that; in a CI container, 'git config --global --add safe.directory \"$PWD\"' often does"
            self._problems.add(glob.at, f"git fails ({error}), so it is not known what is checked out; {advice}")
            return False
        for name in (self._tree.name_of(each.path) for each in absent if each.is_submodule):
            fetch = "run 'git submodule update --init --recursive' (on GitHub Actions, set 'submodules: recursive')"
            advice = f"{fetch}, or exclude it with a glob such as {quote('!' + name)}"
            self._problems.add(glob.at, f"the submodule {clip(name)} is watched and is not checked out; {advice}")
        if names := [self._tree.name_of(each.path) for each in absent if not each.is_submodule]:
            left_out = f"{count(len(names), 'watched file')} ({listing(names, 3)})"
            advice = (
                "fetch with 'git sparse-checkout add' or 'git sparse-checkout disable', or exclude with a glob after !"
            )
            self._problems.add(glob.at, f"a sparse checkout leaves out {left_out}; {advice}")
        return not absent

    def checkout_notes(self) -> list[str]:
        return [_NO_GIT] if self._tree.lacks_git() else []

    def _unreadable(self, path: str, error: OSError) -> str:
        name = self._tree.name_of(Path(path).as_posix())
        return f"cannot read {clip(name)}: {error.strerror or error}; mend that, or leave it out with a glob after !"

    def is_left_to_record(self, name: str) -> bool:
        return self._held.is_left_to_record(self._tree.path_of(name))

    def table_note(self, name: str) -> list[str]:
        is_partly_held = self.is_left_to_record(name) and self._held.record_format < RECORD_OF_EVERY_CELL
        advice = "which in its old format holds only the powers that are read; 'rfmpe lock' guards every cell"
        return [f"{clip(name)} is left to the certified record, {advice}."] * is_partly_held

    def run(self) -> dict[str, Contents]:
        """By name relative to the manifest: each file with watched statements or with a limit."""
        # A file is read for the constants that others borrow. Those others are known after one pass, or else two.
        likely = [path for path in map(self._tree.path_of, self._kept) if path in self.targets]
        constants = {name for found in self._pass(likely, set()).values() for name in found.borrowed}
        found = self._pass(self.targets, constants)
        if (borrowed := {name for each in found.values() for name in each.borrowed}) != constants:
            found = self._pass(self.targets, borrowed)
        named = {printable(self._tree.name_of(path)): each for path, each in _with_includes(found)}
        return {name: named[name] for name in sorted(named) if named[name].statements or named[name].limit}

    def _pass(self, paths: Collection[str], constants: set[str]) -> dict[str, Contents]:
        sieve, found = Sieve(constants), {}
        for path in paths:
            try:
                if (each := self._read(path, sieve)) is not None:
                    found[path] = each
            except OSError as error:
                if not self.is_skipped(path):
                    self._problems.add(self.targets[path].at, self._unreadable(path, error))
        return found

    def is_skipped(self, path: str) -> bool:
        return not self.targets[path].wanted.outright and self._tree.is_ignored(path)

    def _read(self, path: str, sieve: Sieve) -> Contents | None:
        _, wanted, limit = self.targets[path]
        name = self._tree.name_of(path)
        if limit:
            return None if self.is_skipped(path) else self._link(path, name, limit)
        if wanted.outright and not os.path.isfile(path):
            raise OSError("it is not a regular file")
        data = _start_of(path)
        is_whole = wanted.whole or contents.is_whole(data, name)
        is_binary = contents.is_binary(
            data, name, whole=is_whole and path not in self._held.references | self._held.limits
        )
        is_large = len(data) > MAX_PARSED_BYTES
        is_taken = is_whole or is_binary or wanted.names or wanted.outright
        if not (is_taken or sieve.passes_any(_chunks(path) if is_large else [data], name)):
            return None
        if self.is_skipped(path) or (not wanted.outright and contents.is_ours(data)):
            return None
        if is_binary:
            is_held = is_whole or wanted.outright or language_of(name)
            return Contents([_digest(path, False) if is_large else contents.digest(data)]) if is_held else _BINARY
        if is_large:
            return Contents([_digest(path, True)], f"is over {MAX_PARSED_BYTES // 2**20} MiB, so its digest is watched")
        if (key := (path, frozenset(sieve.lent(data, name)))) not in self._known:
            text = decode_source(data)
            self._known[key] = contents.read(text, name, wanted, self._held.read_in(path, text), key[1])
        return self._known[key]

    @staticmethod
    def _link(path: str, name: str, limit: str) -> Contents:
        """What lies outside may be anything, such as a key, so no report may show it."""
        if os.path.isfile(path):
            return Contents([_digest(path, True)], f"{limit}, so its digest is watched")
        target = printable(os.readlink(path).replace(os.sep, "/"))
        return Contents([Watched("", f"link to {target}", 1)], f"{limit}, so only its target's name is watched")
