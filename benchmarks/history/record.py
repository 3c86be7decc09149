"""Measure how often real edits ask for a new lock: lock at each commit's parent, then check at the commit.

README.md has the method.
"""

import argparse
import shutil
import tempfile
import textwrap
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import yaml
from clones import open_clones
from replay import ASKS, INVALID, LISTS, PASSES, Verdict, rate, read_list, rfmpe

MANIFEST = "device.rfmpe.yaml"
NOT_LOCKED = "not locked"
LABELS = {"nothing": "raise nothing", "raises": "raise a power", "adds": "add a power, a frequency or duty"}


class Replayed(NamedTuple):
    """One commit of the list, with the gate's verdict on it."""

    file: str
    kind: str
    commit: str
    label: str
    subject: str
    verdict: Verdict


def write_manifest(folder, radio):
    """Write a manifest for one radio. It stands far from the body, so that only a change check can fail."""
    manifest = {
        "device": "Replay",
        "distance": "500 cm",
        "certified": "device.lock.yaml",
        "antennas": {"whip": {"gain": "0 dBi"}},
        "radios": {"radio": {"antennas": ["whip"], "tolerance": "1 dB", **radio}},
        "simultaneous": [["radio"]],
    }
    (folder / MANIFEST).write_text(yaml.safe_dump(manifest, sort_keys=False), encoding="utf-8")


def lay_out(folder, clone, revision, paths):
    """Replace `tree/` in a folder with these files as they are at a revision."""
    shutil.rmtree(folder / "tree", ignore_errors=True)
    clone.write_files(clone.tree(revision, paths), folder / "tree")


def replay_commit(clone, commit, source):
    """Return the verdict on a commit, under the first of the source's radios that can be locked at its parent."""
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        lay_out(folder, clone, f"{commit}^", source["paths"])
        refusals = []
        for radio in source["radios"]:
            write_manifest(folder, radio)
            lock = rfmpe(folder, "lock", MANIFEST)
            if lock.outcome == PASSES:
                lay_out(folder, clone, commit, source["paths"])
                return rfmpe(folder, "check", MANIFEST)
            refusals.append(lock.output)
        return Verdict(NOT_LOCKED, "".join(refusals))


def is_surprise(replayed):
    """Return whether a result goes against its label: a needless stop, a missed raise or a commit left out."""
    expected = (PASSES,) if replayed.label == "nothing" else (ASKS, INVALID)
    return replayed.verdict.outcome not in expected


def print_commits(results, verbose):
    """Print each commit that is stopped and each raise that passes. `verbose` adds the gate's words on surprises."""
    for replayed in results:
        outcome = replayed.verdict.outcome
        is_hidden = not verbose if outcome == NOT_LOCKED else outcome == PASSES and not is_surprise(replayed)
        if is_hidden:
            continue
        print(f"{outcome:10} {replayed.label:8} {replayed.file:22} {replayed.commit} {replayed.subject[:60]}")
        if verbose and is_surprise(replayed):
            print(textwrap.indent(replayed.verdict.output, "    "))


def print_rates(title, results):
    """Print how many of these commits ask for a new lock, and how many leave the manifest invalid."""
    outcomes = Counter(replayed.verdict.outcome for replayed in results)
    stopped = rate(outcomes[ASKS] + outcomes[INVALID], len(results))
    print(f"{title:46} stopped {stopped:20} {outcomes[ASKS]} ask for a new lock, {outcomes[INVALID]} invalid")


def print_summary(results):
    """Print the rates by label, and for commits that raise nothing also by kind of file."""
    locked = [replayed for replayed in results if replayed.verdict.outcome != NOT_LOCKED]
    files = {replayed.file for replayed in locked}
    print(f"\n{len(locked)} commits to {len(files)} files; {len(results) - len(locked)} more could not be locked")
    for label, meaning in LABELS.items():
        labelled = [replayed for replayed in locked if replayed.label == label]
        print_rates(f"Commits that {meaning}", labelled)
        if label == "nothing":
            for kind in sorted({replayed.kind for replayed in labelled}):
                print_rates(f"  {kind}", [replayed for replayed in labelled if replayed.kind == kind])


def main():
    """Replay the commits of lists/record.tsv and print the results."""
    sources = yaml.safe_load((LISTS / "record.yaml").read_text(encoding="utf-8"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clones", help="a folder of git clones")
    parser.add_argument(
        "--file", action="append", choices=sources, metavar="NAME", help="only this entry of record.yaml"
    )
    parser.add_argument("-v", "--verbose", action="store_true", help="show what the gate says at each surprise")
    arguments = parser.parse_args()

    rows = [row for row in read_list(LISTS / "record.tsv") if row["file"] in (arguments.file or sources)]
    clones = open_clones(arguments.clones, [sources[row["file"]]["repository"] for row in rows])
    results = []
    for row in rows:
        source, commit = sources[row["file"]], row["commit"]
        clone = clones[source["repository"]]
        verdict = replay_commit(clone, commit, source)
        results.append(Replayed(row["file"], source["kind"], commit, row["label"], clone.subject(commit), verdict))
    print_commits(results, arguments.verbose)
    print_summary(results)


if __name__ == "__main__":
    main()
