"""Scans all the files that a manifest watches, and follows links from one file into another."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from pytest_rfmpe.checks.engine import Progress
from pytest_rfmpe.core.memory import without_garbage_collection
from pytest_rfmpe.watch import jobs, links
from pytest_rfmpe.watch.cache import Cache, digest_of, open_cache
from pytest_rfmpe.watch.file_scan import FileScan, joined, scan_symlink
from pytest_rfmpe.watch.jobs import Answer, Job
from pytest_rfmpe.watch.links import Link
from pytest_rfmpe.watch.statements import WatchedStatement, in_groups, printable
from pytest_rfmpe.watch.targets import Target, Targets
from pytest_rfmpe.watch.workers import Workers

# A link may lead to a wrapper that has links of its own. This many files deep, they are followed.
_MOST_ROUNDS = 3
# The share of the time that the first scan of every file takes.
_FIRST_SCAN_SHARE = 0.7


class _Scanner:
    """Runs jobs on the watched files, unless the cache has their answers."""

    def __init__(self, targets: Targets, cache: Cache, workers: Workers, progress: Progress) -> None:
        """Start with no file read."""
        self._targets = targets
        self._cache = cache
        self._workers = workers
        self._progress = progress
        self.scans: dict[str, FileScan] = {}
        # For each file that can be read, its size and a digest of its content, name and options.
        self._fingerprints: dict[str, tuple[int, str]] = {}
        self._incoming: dict[str, set[Link]] = defaultdict(set)

    def _report(self, target: Target, error: OSError) -> None:
        """Report a file that cannot be read, unless git ignores it, and leave it out from now on."""
        self._fingerprints.pop(target.path, None)
        if self._targets.watches(target.path):
            self._targets.report_unreadable(target.path, target.at, error)

    def _run(self, task: Callable[[Job], Answer], all_jobs: Sequence[Job], progress: Progress) -> dict[str, Any]:
        """Return the value of each job by its file's path."""
        values, missing = {}, []
        for job in all_jobs:
            values[job.path] = self._cache.get(self._fingerprints[job.path][1] + job.question)
            if values[job.path] is None:
                missing.append(job)
        sizes_bytes = [self._fingerprints[job.path][0] for job in missing]
        for job, answer in zip(missing, self._workers.map(task, missing, sizes_bytes, progress), strict=True):
            if isinstance(answer, OSError):
                self._report(self._targets.by_path[job.path], answer)
                continue
            # The file may have changed since we first read it, so the job's own fingerprint counts.
            fingerprint, values[job.path] = answer
            self._cache.put(fingerprint + job.question, values[job.path])
        return {path: value for path, value in values.items() if value is not None}

    def _jobs(self, paths: Iterator[str], kind: str, job_links: tuple[Link, ...]) -> list[Job]:
        """Return a job with the same links for each of some files."""
        question = digest_of(kind, job_links)[:16] if job_links else ""
        targets = map(self._targets.by_path.__getitem__, paths)
        return [Job(target.path, target.name, target.options, job_links, question) for target in targets]

    def _scan(self, scan_jobs: Sequence[Job], progress: Progress) -> None:
        """Scan files, and keep what is found in those that git does not ignore."""
        for path, value in self._run(jobs.scan, scan_jobs, progress).items():
            if value and self._targets.watches(path):
                scan = jobs.scan_from(value)
                self.scans[path] = joined([self.scans[path], scan]) if path in self.scans else scan

    def scan_every_file(self) -> None:
        """Scan each file by itself."""
        for path, target in self._targets.by_path.items():
            try:
                if not target.link_caveat:
                    self._fingerprints[path] = jobs.fingerprint(path, target.name, target.options)[1:]
                elif self._targets.watches(path):
                    self.scans[path] = scan_symlink(path, target.link_caveat, target.options)
            except OSError as error:
                self._report(target, error)
        self._scan(
            self._jobs(iter(self._fingerprints), "scan", ()), lambda done: self._progress(done * _FIRST_SCAN_SHARE)
        )

    def follow(self, new_links: set[Link]) -> None:
        """Scan again each file that some links may lead into."""
        searches = self._jobs(iter(self._fingerprints), "search", tuple(sorted(new_links)))
        scan_jobs = []
        for path, mentioned in self._run(jobs.search, searches, lambda done: None).items():
            # A file has followed its own links to functions and variables already.
            own = {link for link in self.scans[path].links if link.kind != links.CONSTANT} if path in self.scans else ()
            if incoming := {Link(*link) for link in mentioned}.difference(own):
                self._incoming[path] |= incoming
                scan_jobs += self._jobs(iter([path]), "scan", tuple(sorted(self._incoming[path])))
        self._scan(scan_jobs, lambda done: self._progress(_FIRST_SCAN_SHARE + done * (1 - _FIRST_SCAN_SHARE)))


def _links_to_files(targets: Targets, scans: Mapping[str, FileScan]) -> set[Link]:
    """Return the links by which a build may choose among the files that set a power."""
    if not targets.edition.follows_indirect_raises:
        return set()
    setting_power = (path for path, scan in scans.items() if any(line.topic == "power" for line in scan.statements))
    return set(links.links_to_files("power", {path: scans[path].defined.get("power", ()) for path in setting_power}))


def _with_includes(scans: Mapping[str, FileScan]) -> Iterator[tuple[str, FileScan]]:
    """Add each `#include` that brings in a watched constant, since another header may give it another value."""
    defined_in: dict[tuple[str, str], set[str]] = defaultdict(set)
    for path, scan in scans.items():
        for topic, names in scan.defined.items():
            defined_in[topic, path.rpartition("/")[2]].update(names)
    for path, scan in scans.items():
        includes = [
            include
            for header, include in scan.includes
            if not defined_in[include.topic, header].isdisjoint(scan.used[include.topic])
        ]
        yield path, scan._replace(statements=in_groups([*scan.statements, *includes])) if includes else scan


def _submodule_pins(targets: Targets) -> Iterator[tuple[str, FileScan]]:
    """Yield the commit of each submodule whose name is a radio's. Without git, it is taken to be the reviewed one."""
    for folder, checkout in targets.submodules.items():
        if targets.edition.scorers["dependency"].score(os.path.basename(folder)).grade:
            commit = checkout.commit_of(folder)
            reviewed = targets.reviewed.files.get(printable(targets.tree.name_of(folder)), ())
            pins = [WatchedStatement("dependency", "", f"submodule at {commit}")] if commit else reviewed
            if pins:
                yield folder, FileScan([pin._replace(line=1) for pin in pins])


def scan_tree(targets: Targets, progress: Progress | None = None) -> dict[str, FileScan]:
    """Return the scan of each file with a statement or a caveat, sorted by its name from the manifest's folder."""
    with without_garbage_collection(), open_cache(targets.tree.top, targets.subject) as cache, Workers() as workers:
        scanner = _Scanner(targets, cache, workers, progress or (lambda done: None))
        scanner.scan_every_file()
        waiting, followed = _links_to_files(targets, scanner.scans), set[Link]()
        for _ in range(_MOST_ROUNDS):
            waiting |= {link for scan in scanner.scans.values() for link in scan.links}
            if not waiting - followed:
                break
            scanner.follow(waiting - followed)
            followed |= waiting
    scans = [*_with_includes(scanner.scans), *_submodule_pins(targets)]
    return dict(sorted((printable(targets.tree.name_of(path)), scan) for path, scan in scans))


def statements_of(scans: Mapping[str, FileScan], *, with_masks: bool) -> dict[str, Sequence[WatchedStatement]]:
    """Return the statements of each file that has any. Without masks, every value counts in a comparison."""
    return {
        name: [line._replace(masked=None) if line.masked and not with_masks else line for line in scan.statements]
        for name, scan in scans.items()
        if scan.statements
    }
