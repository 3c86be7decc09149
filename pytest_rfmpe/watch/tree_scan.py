"""Scans all the files that a manifest watches, and follows constants from one file into another."""

import os
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

from pytest_rfmpe.watch.file_scan import FileScan, read_start, scan_file, scan_link
from pytest_rfmpe.watch.names import power_scorer
from pytest_rfmpe.watch.prefilter import Prefilter, exported_constants
from pytest_rfmpe.watch.statements import in_groups, printable
from pytest_rfmpe.watch.targets import Target, Targets


def _with_includes(scans: Mapping[str, FileScan]) -> Iterator[tuple[str, FileScan]]:
    """Add each `#include` that brings in a watched constant, since another header may give it another value."""
    defined_in: dict[str, set[str]] = defaultdict(set)
    for path, scan in scans.items():
        defined_in[path.rpartition("/")[2]].update(scan.defined)
    for path, scan in scans.items():
        includes = [
            include for header, include in scan.includes.items() if not defined_in[header].isdisjoint(scan.used)
        ]
        yield path, scan._replace(statements=in_groups([*scan.statements, *includes]))


def _scan(target: Target, prefilter: Prefilter, constants: Collection[str]) -> FileScan | None:
    """Scan one file. If `constants` are given, return None unless it may define one of them."""
    if target.link_caveat:
        return None if constants else scan_link(target.path, target.link_caveat)
    if target.options.named_explicitly and not os.path.isfile(target.path):
        raise OSError("it is not a regular file")
    data = read_start(target.path)
    exported = exported_constants(data, target.name, constants)
    return scan_file(target, data, prefilter, power_scorer(), exported) if exported or not constants else None


def _scan_all(targets: Targets, constants: Collection[str] = ()) -> dict[str, FileScan]:
    """Return the scan of each file with a statement or a caveat, by its path."""
    prefilter, scans = Prefilter(power_scorer()), {}
    for path, target in targets.by_path.items():
        try:
            scan = _scan(target, prefilter, constants)
        except OSError as error:
            if targets.watches(path):
                targets.report_unreadable(path, target.at, error)
            continue
        if scan and (scan.statements or scan.caveat) and targets.watches(path):
            scans[path] = scan
    return scans


def scan_tree(targets: Targets) -> dict[str, FileScan]:
    """Return the scan of each file with a statement or a caveat, sorted by its name from the manifest's folder."""
    scans = _scan_all(targets)
    if constants := {name for scan in scans.values() for name in scan.imported_constants}:
        scans |= _scan_all(targets, constants)
    return dict(sorted((printable(targets.by_path[path].name), scan) for path, scan in _with_includes(scans)))
