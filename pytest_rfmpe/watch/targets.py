"""Works out which files a manifest watches, and with which options."""

import os
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.core.errors import Location, Problems
from pytest_rfmpe.core.text import clip, count, listing, quote
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.model.device import Device
from pytest_rfmpe.model.watch import TOPIC_NAMES, Glob
from pytest_rfmpe.watch.checkout import Checkout, GitError
from pytest_rfmpe.watch.globs import Tree
from pytest_rfmpe.watch.names import Edition, edition_of
from pytest_rfmpe.watch.read_values import ReadFile, ReadFiles, absolute
from pytest_rfmpe.watch.reviewed import NOTHING_YET, Reviewed
from pytest_rfmpe.watch.vocabulary import NEWEST_EDITION

_MEND_GIT = "mend that; in a CI container, 'git config --global --add safe.directory \"$PWD\"' often does"
_FETCH_SUBMODULE = "run 'git submodule update --init --recursive' (on GitHub Actions, set 'submodules: recursive')"
_FETCH_SPARSE = "fetch with 'git sparse-checkout add' or 'git sparse-checkout disable', or exclude with a glob after !"
_WHAT_GLOBS_SKIP = "it is relative to the manifest, and a wildcard skips prose, what git ignores and what ! excludes"


def in_order(topics: Collection[str]) -> tuple[str, ...]:
    """Return some topics in the order in which they are always listed."""
    return tuple(topic for topic in TOPIC_NAMES if topic in topics)


def _topics_of(glob: Glob, device: Device, edition: Edition) -> tuple[str, ...]:
    """Return the topics that a glob watches: those that it lists, or else those of the edition that can matter."""
    if glob.topics is not None:
        return in_order(glob.topics)
    emissions = (emission for combination in device.combinations for emission in combination.emissions)
    duty_matters = device.only_watches or any(emission.duty < 1 for emission in emissions)
    return tuple(topic for topic in edition.scorers if topic != "duty" or duty_matters)


class ScanOptions(NamedTuple):
    """What the manifest asks for one file."""

    edition: int = NEWEST_EDITION
    topics: tuple[str, ...] = ("power",)
    # Further names whose statements are watched.
    names: tuple[str, ...] = ()
    whole: bool = False
    # Whether a glob without a wildcard, or a reference, names the file. It is then never skipped.
    named_explicitly: bool = False
    read: ReadFile = ReadFile()

    def joined(self, other: "ScanOptions") -> "ScanOptions":
        """Return the options of a file that two globs take."""
        is_explicit = self.named_explicitly or other.named_explicitly
        topics = in_order({*self.topics, *other.topics})
        return ScanOptions(self.edition, topics, self.names + other.names, self.whole or other.whole, is_explicit)


class Target(NamedTuple):
    """A watched file: its absolute path, its name from the manifest's folder, and the glob that takes it."""

    path: str
    name: str
    at: Location
    options: ScanOptions
    # For a link that is not followed, the reason.
    link_caveat: str | None = None


class Targets:
    """The files that a device watches. Mistakes in its globs are added to `problems`.

    Of its `topics`, only those that the reviewed file covers are scanned for, in that file's edition. Where there is
    no git, the reviewed file also stands in for its list of tracked files.
    """

    def __init__(self, device: Device, files: Files, problems: Problems, reviewed: Reviewed = NOTHING_YET) -> None:
        """Expand each glob, and add the files that the manifest reads."""
        self._problems = problems
        self.reviewed = reviewed
        self.edition = edition_of(reviewed.edition)
        self.tree = Tree(Path(os.path.abspath(files.manifest.parent)), files.root, self.edition, reviewed.files)
        self._topics_of = {glob: _topics_of(glob, device, self.edition) for glob in device.watch if not glob.excludes}
        self.topics = in_order({topic for topics in self._topics_of.values() for topic in topics})
        # What the cache is kept for. Manifests in one folder with the same globs share it.
        self.subject = ascii((self.tree.path_of("."), [glob.pattern for glob in device.watch]))
        # The submodules whose pinned commit is watched if their name is a radio's, each with its repository.
        self.submodules: dict[str, Checkout] = {}
        self.read_files = ReadFiles(device, files, reviewed.edition)
        self.by_path: dict[str, Target] = {}
        for index, glob in enumerate(device.watch):
            if not glob.excludes:
                self._add_glob(glob, [later for later in device.watch[index:] if later.excludes])
        self._add_read_files(device.places["watch"], files)

    def _options(self, topics: Collection[str]) -> ScanOptions:
        """Return the options that scan for some topics, as far as the reviewed file covers them."""
        covered = set(topics).intersection(self.reviewed.topics, self.edition.scorers)
        return ScanOptions(self.edition.number, in_order(covered))

    def _add(self, path: str, at: Location, options: ScanOptions, link_caveat: str | None = None) -> None:
        """Add a file, or add options to one that an earlier glob took."""
        if earlier := self.by_path.get(path):
            at, options, link_caveat = earlier.at, earlier.options.joined(options), earlier.link_caveat and link_caveat
        self.by_path[path] = Target(path, self.tree.name_of(path), at, options, link_caveat)

    def _add_read_files(self, at: Location, files: Files) -> None:
        """Add the firmware that the manifest reads, and drop the manifest and its bases, which may have any name."""
        read = self.read_files.by_path()
        for path, how in read.items():
            if how.is_firmware:
                options = self._options(() if path in self.by_path else self.topics)
                self._add(path, at, options._replace(whole=path in self.read_files.limits, named_explicitly=True))
            if target := self.by_path.get(path):
                self.by_path[path] = target._replace(options=target.options._replace(read=how))
        for path in set(map(absolute, files.paths())) - read.keys():
            if path in self.by_path and not self.by_path[path].options.named_explicitly:
                del self.by_path[path]

    def _add_glob(self, glob: Glob, exclusions: Sequence[Glob]) -> None:
        """Add the files that a glob takes, less those that later globs exclude."""
        options = self._options(self._topics_of[glob])
        options = options._replace(names=glob.names, whole=glob.whole, named_explicitly=self.tree.names_a_file(glob))
        if "dependency" in options.topics:
            self.submodules |= {folder: checkout for checkout, folder in self.tree.submodules(glob, exclusions)}
        if options.named_explicitly:
            self._add(self.tree.path_of(glob.pattern), glob.at, options)
            return
        if not self._is_checked_out(glob, exclusions):
            return
        try:
            matches = list(self.tree.matches(glob, exclusions))
        except OSError as error:
            self.report_unreadable(error.filename, glob.at, error)
            return
        for path, link_caveat in matches:
            self._add(path, glob.at, options, link_caveat)
        if all(self.tree.is_ignored(match.path) for match in matches):
            self._problems.add(glob.at, f"the glob {quote(glob.pattern)} matches no file; {_WHAT_GLOBS_SKIP}")

    def _is_checked_out(self, glob: Glob, exclusions: Sequence[Glob]) -> bool:
        """Return whether all that a glob takes is in the work tree. Report what is not: a raise may hide there."""
        try:
            absent = self.tree.absent(glob, exclusions)
        except GitError as error:
            self._problems.add(glob.at, f"git fails ({error}), so it is not known what is checked out; {_MEND_GIT}")
            return False
        for name in (self.tree.name_of(path) for path, is_submodule in absent if is_submodule):
            advice = f"{_FETCH_SUBMODULE}, or exclude it with a glob such as {quote('!' + name)}"
            self._problems.add(glob.at, f"the submodule {clip(name)} is watched and is not checked out; {advice}")
        if names := [self.tree.name_of(path) for path, is_submodule in absent if not is_submodule]:
            left_out = f"{count(len(names), 'watched file')} ({listing(names, 3)})"
            self._problems.add(glob.at, f"a sparse checkout leaves out {left_out}; {_FETCH_SPARSE}")
        return not absent

    def report_unreadable(self, path: str, at: Location, error: OSError) -> None:
        """Report a file or folder that cannot be read."""
        name, reason = clip(self.tree.name_of(Path(path).as_posix())), error.strerror or error
        self._problems.add(at, f"cannot read {name}: {reason}; mend that, or leave it out with a glob after !")

    def watches(self, path: str) -> bool:
        """Return whether a glob matches a file, and either names it outright or git does not ignore it."""
        target = self.by_path.get(path)
        return target is not None and (target.options.named_explicitly or not self.tree.is_ignored(path))
