"""Measure what the watch stops in real firmware: review at each commit's parent, then check at the commit.

README.md has the method.
"""

import argparse
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from clones import open_clones
from replay import ASKS, INVALID, LISTS, PASSES, Verdict, rate, read_list, rfmpe

ORDINARY = "ordinary"
SEED = 1
# An ordinary commit is drawn from this many of a repository's newest, and changes at most this many files.
NEWEST_COMMITS = 300
MOST_FILES = 40
MANIFEST = "device.rfmpe.yaml"


class Case(NamedTuple):
    """A commit to replay. The topic is that of what it raises, or `ordinary`."""

    repository: str
    commit: str
    topic: str
    why: str


def draw_ordinary(clone, newest, count):
    """Return `count` commits up to `newest`, chosen by a seeded shuffle and not by what they change."""
    commits = (
        clone.git("rev-list", "--no-merges", "--min-parents=1", f"-{NEWEST_COMMITS}", newest, "--").decode().split()
    )
    random.Random(f"{SEED} {clone.repository}").shuffle(commits)
    cases = []
    for commit in commits:
        if len(cases) < count and 0 < len(clone.changed_paths(commit)) <= MOST_FILES:
            cases.append(Case(clone.repository, commit[:12], ORDINARY, clone.subject(commit)))
    return cases


def needed_entries(tree, changed_paths):
    """Return the changed entries of a tree, their namesakes, and the file that says where submodules come from.

    For `src/radio.c` the namesakes are such as `include/radio.h`, which is likely to hold its constants.
    """
    stems = {PurePosixPath(path).stem for path in changed_paths if _is_c_source(path)}
    return {
        path: entry
        for path, entry in tree.items()
        if path in changed_paths or path == ".gitmodules" or (_is_c_source(path) and PurePosixPath(path).stem in stems)
    }


def _is_c_source(path):
    """Return whether a path is that of a C or C++ file."""
    return path.endswith((".c", ".cc", ".cpp", ".h", ".hpp", ".ino"))


def pin_submodules(folder, submodules):
    """Make a folder a git repository, in which each submodule is at its pinned commit and holds only a placeholder."""
    subprocess.run(["git", "init", "-q", folder], check=True)
    for path, entry in submodules.items():
        subprocess.run(["git", "init", "-q", folder / path], check=True)
        (folder / path / ".git" / "HEAD").write_text(f"{entry.object_id}\n", encoding="utf-8")
        write_placeholder(folder / path)
        index_entry = f"{entry.mode},{entry.object_id},{path}"
        subprocess.run(["git", "-C", folder, "update-index", "--add", "--cacheinfo", index_entry], check=True)


def write_placeholder(folder):
    """Write a file that says nothing, since a glob that matches no file is an error."""
    folder.mkdir(exist_ok=True)
    (folder / "placeholder.c").write_text("int placeholder;\n", encoding="utf-8")


def lay_out(folder, clone, entries):
    """Replace a folder with these entries of a clone."""
    shutil.rmtree(folder, ignore_errors=True)
    write_placeholder(folder)
    # Every file here is tracked, which the watch cannot tell of one that a .gitignore covers.
    clone.write_files({path: entry for path, entry in entries.items() if not path.endswith(".gitignore")}, folder)
    if submodules := {path: entry for path, entry in entries.items() if entry.is_submodule}:
        pin_submodules(folder, submodules)


def replay_case(clone, case, watch, whole_tree):
    """Return the verdict on a commit, after a review at its parent. A review that fails counts as `invalid`."""
    before, after = clone.tree(f"{case.commit}^"), clone.tree(case.commit)
    if not whole_tree:
        changed_paths = set(clone.changed_paths(case.commit))
        before, after = needed_entries(before, changed_paths), needed_entries(after, changed_paths)
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        (folder / MANIFEST).write_text(f"watch: [{json.dumps(watch)}]\n", encoding="utf-8")
        lay_out(folder / "tree", clone, before)
        review = rfmpe(folder, "review", MANIFEST)
        if review.outcome != PASSES:
            return Verdict(INVALID, review.output)
        lay_out(folder / "tree", clone, after)
        return rfmpe(folder, "check", MANIFEST)


def watch_entry(topics):
    """Return the manifest's entry under `watch`, for these topics or for all."""
    if not topics:
        return "tree/**"
    if '"topics"' in rfmpe(".", "schema").output:
        return {"files": "tree/**", "topics": topics}
    if topics != ["power"]:
        sys.exit("This release has no topics, and watches power alone.")
    return "tree/**"


def print_result(case, verdict, verbose):
    """Print a raise that is missed, an ordinary commit that is stopped, or any commit that gives an error."""
    if verdict.outcome != (PASSES if case.topic == ORDINARY else ASKS):
        print(f"{verdict.outcome:8} {case.topic:10} {case.repository} {case.commit} {case.why[:70]}", flush=True)
        if verbose:
            print(textwrap.indent(verdict.output, "    "))


def print_summary(cases, verdicts):
    """Print the share of commits that are stopped, by topic. An error is not credited as a raise that was seen."""
    groups = {}
    for case, verdict in zip(cases, verdicts, strict=True):
        groups.setdefault(case.topic, []).append((case, verdict))
    ordinary = groups.pop(ORDINARY, [])
    if len(groups) > 1:
        groups["all raises"] = [result for results in groups.values() for result in results]
    if ordinary:
        groups[ORDINARY] = ordinary
    print()
    for topic, results in groups.items():
        outcomes = [verdict.outcome for _, verdict in results]
        repositories = {case.repository for case, _ in results}
        stopped = rate(outcomes.count(ASKS), len(outcomes))
        print(f"{topic:12} stopped {stopped:20} {outcomes.count(INVALID)} invalid, {len(repositories)} repositories")


def parse_arguments():
    """Return the command line's arguments."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clones", help="a folder of git clones")
    parser.add_argument(
        "--raises", type=Path, default=LISTS / "power.tsv", help="the list of raises (default: power.tsv)"
    )
    parser.add_argument("--only", choices=["raises", ORDINARY], help="replay one of the two kinds of commit")
    parser.add_argument("--topic", action="append", help="watch for this topic only; may be repeated (default: all)")
    parser.add_argument("--whole-tree", action="store_true", help="lay out every file, which is far slower")
    detail = parser.add_mutually_exclusive_group()
    detail.add_argument("-q", "--quiet", action="store_true", help="print only the rates, so that a list stays unseen")
    detail.add_argument("-v", "--verbose", action="store_true", help="show what the gate says at each surprise")
    return parser.parse_args()


def main():
    """Replay the raises and the ordinary commits, and print the results."""
    arguments = parse_arguments()
    # Each file is seen once or twice, so a cache would only fill the user's folder.
    os.environ["RFMPE_CACHE"] = "0"
    watch = watch_entry(arguments.topic)
    raises = [] if arguments.only == ORDINARY else read_list(arguments.raises)
    draws = [] if arguments.only == "raises" else read_list(LISTS / "ordinary.tsv")
    clones = open_clones(arguments.clones, [row["repository"] for row in raises + draws])

    cases = [Case(row["repository"], row["commit"], row["topic"], row["why"]) for row in raises]
    for row in draws:
        cases += draw_ordinary(clones[row["repository"]], row["newest"], int(row["count"]))
    verdicts = []
    for case in cases:
        verdicts.append(replay_case(clones[case.repository], case, watch, arguments.whole_tree))
        if not arguments.quiet:
            print_result(case, verdicts[-1], arguments.verbose)
    print_summary(cases, verdicts)


if __name__ == "__main__":
    main()
