"""Measures how many small faults the tests miss: python benchmarks/mutation.py [PATH ...]

Draws a seeded random sample from all the mutants of the code that decides a verdict, or of the paths given. Runs the
tests on each, in a temporary copy of the checkout, and prints each survivor and the survival rate by package. Exits
with 1 if over 15% survive. POSIX only.

To be cheap, it first learns with coverage.py which tests run which lines, and keeps that in .pytest_cache/. A test file
is run again only when it, or a file to be mutated, has changed. A mutant then meets only the tests that reach its
statement, nearest and quickest first, until one fails or hangs. Code that runs on import, such as a table or a pattern,
counts as reached by every test that uses its package.

Two short cuts can make the rate too high, but never too low. Tests that start Python, a shell or a browser are left
out, and a mutant that outlasts --budget survives.

Neither of the well-kept tools fits. mutmut 3 changes only code inside functions, and much of ours is tables and
patterns. cosmic-ray starts the whole test command for each mutant. Neither deletes an operand of `and` or `or`.
"""

import argparse
import hashlib
import json
import math
import os
import random
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from mutation_operators import mutants_of
from mutation_runner import PACKAGE, cpu_seconds, in_children, learn, try_mutant, warm_up

REPO = Path(__file__).resolve().parents[1]
CACHE = REPO / ".pytest_cache" / "mutation"
VERDICT_PACKAGES = ("tables", "firmware", "certified", "watch", "checks", "rules")
MAX_SURVIVAL_RATE = 0.15


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    verdict_paths = [REPO / PACKAGE / name for name in VERDICT_PACKAGES]
    add("paths", nargs="*", type=Path, default=verdict_paths, help="source files or folders to mutate")
    add("--tests", nargs="+", type=Path, default=[REPO / "tests"], help="use only these test files or folders")
    add("--count", type=int, default=200, help="the size of the sample (default: 200)")
    add("--seed", type=int, default=0, help="another seed draws another sample (default: 0)")
    add("--jobs", type=int, default=1, help="how many mutants to try at once (default: 1)")
    add("--budget", type=float, default=15, help="start no test after so many CPU seconds on a mutant (default: 15)")
    add("--retest", action="store_true", help="try only the last run's survivors, in files that have not changed since")
    arguments = parser.parse_args()
    for paths, folder in ((arguments.paths, PACKAGE), (arguments.tests, "tests")):
        for path in paths:
            if not path.exists() or not path.resolve().is_relative_to(REPO / folder):
                parser.error(f"{path} is not a file or folder in {REPO / folder}")
    if min(arguments.count, arguments.jobs, arguments.budget) <= 0:
        parser.error("--count, --jobs and --budget must be above 0")
    return arguments


def files_in(paths, pattern):
    """Return the files that are among the paths or match the pattern below them, named from the checkout's root."""
    files = (file for path in paths for file in (path.rglob(pattern) if path.is_dir() else [path]))
    return sorted({file.resolve().relative_to(REPO).as_posix() for file in files})


def copy_checkout(target):
    """Copy every file that git does not ignore."""
    command = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.run(command, cwd=REPO, capture_output=True, text=True, check=True).stdout.split("\0"):
        if (REPO / name).is_file():
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(REPO / name, target / name)


def digest(file):
    return hashlib.sha256(Path(file).read_bytes()).hexdigest()[:16]


def package_of(file):
    """Return `tables` for both pytest_rfmpe/tables/grid.py and tests/tables/test_rows.py."""
    return Path(file).parts[1]


def load(name, default):
    path = CACHE / f"{name}.json"
    return json.loads(path.read_text()) if path.exists() else default


def save(name, value):
    path = CACHE / f"{name}.json"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(value))


def learn_tests(test_files, mutated_files, jobs):
    """Return what `learn` reports of each test file, from the cache where it still holds."""
    sources = [
        file.as_posix()
        for file in sorted(Path(PACKAGE).rglob("*.py"))
        if package_of(file) in map(package_of, mutated_files)
    ]
    digests = {file: digest(file) for file in (*sources, *test_files)}
    records = {file: load(file, {"digests": {}}) for file in test_files}
    stale = [
        (test_file, sources)
        for test_file, record in records.items()
        if any(record["digests"].get(file) != digests[file] for file in (test_file, *mutated_files))
    ]
    print(f"Learning which lines {len(stale)} of {len(test_files)} test files run.")
    for (test_file, _), record in in_children(learn, stale, jobs):
        records[test_file] = record | {"digests": digests}
        if record["failed"]:
            print(f"Left out, as they fail without a mutant: {', '.join(record['failed'])[:300]}")
        else:
            save(test_file, records[test_file])
    return records


def tests_of_lines(record, file, lines=None):
    """Return the bits of the tests that run some lines of a file, or any of its lines."""
    bits = 0
    for line, tests in record["lines"].get(file, {}).items():
        if lines is None or int(line) in lines:
            bits |= tests
    return bits


def batches_for(mutant, records):
    """Return the tests that reach a mutant, with their times, in batches that are collected one after another.

    First comes the test file that is named after the module, then the tests of its package, then the others.
    """
    batches = [[], [], []]
    package = package_of(mutant.file)
    for test_file, record in records.items():
        is_near = package_of(test_file) == package
        reaching = likeliest = tests_of_lines(record, mutant.file, mutant.statement_lines)
        if reaching & 1:
            # The statement runs on import, so a test can depend on it without running a line of its module.
            likeliest = tests_of_lines(record, mutant.file)
            for file in record["lines"]:
                reaching |= tests_of_lines(record, file) if package_of(file) == package else 0
            reaching = ~0 if is_near else reaching
        is_namesake = Path(test_file).name == f"test_{Path(mutant.file).name}"
        batches[2 if not is_near else 0 if is_namesake else 1] += [
            (not likeliest >> index & 1, seconds, test)
            for index, (test, seconds) in enumerate(record["seconds"].items(), 1)
            if reaching >> index & 1
        ]
    return [{test: allowed_seconds(test, records) for _, _, test in sorted(batch)} for batch in batches if batch]


def allowed_seconds(test, records):
    """Return how long a test may be expected to take. Run alone, it pays for the fixtures that its file's first did."""
    seconds = records[test.partition("::")[0]]["seconds"]
    return seconds[test] + next(iter(seconds.values()))


def find_survivors(sample, records, arguments):
    """Try each mutant, and print and return those that no test notices."""
    tasks = [(mutant, batches_for(mutant, records), arguments.budget) for mutant in sample]
    survivors, killers = [], {}
    for (mutant, batches, _), outcome in in_children(try_mutant, tasks, arguments.jobs):
        if killer := outcome["killer"]:
            killers[killer] = allowed_seconds(killer, records)
        else:
            survivors.append(mutant)
            reaching = sum(map(len, batches))
            remark = f"passed {outcome['tests_run']} of {reaching} tests" if reaching else "no test reaches it"
            print(f"{mutant.describe()}  [{remark}]", flush=True)
    # A test that fails anyway would seem to kill every mutant.
    for _, outcome in in_children(try_mutant, [(None, [killers], math.inf)] if killers else [], 1):
        if outcome["killer"]:
            sys.exit(f"{outcome['killer']} fails without a mutant, so this run shows nothing. Mend that test.")
    return survivors


def print_rates(sample, survivors):
    tried, alive = (Counter(package_of(mutant.file) for mutant in mutants) for mutants in (sample, survivors))
    print(f"\n{'package':<12}{'mutants':>8}{'survive':>9}{'rate':>7}")
    rows = [(package, tried[package], alive[package]) for package in sorted(tried)]
    for name, mutants, surviving in (*rows, ("all", len(sample), len(survivors))):
        print(f"{name:<12}{mutants:>8}{surviving:>9}{surviving / mutants:>7.1%}")
    print(f"CPU time: {cpu_seconds():.0f} s")


def draw_sample(sources, arguments):
    """Return the mutants to try, each with a name that holds as long as its file does not change."""
    names = {}
    for file in sources:
        prefix = f"{file}:{digest(file)}"
        mutants = mutants_of(file, Path(file).read_text(encoding="utf-8"))
        names |= {mutant: f"{prefix}:{index}" for index, mutant in enumerate(mutants)}
    if arguments.retest:
        survivors = set(load("survivors", []))
        sample = [mutant for mutant, name in names.items() if name in survivors]
    else:
        sample = random.Random(arguments.seed).sample(list(names), min(arguments.count, len(names)))
    if not sample:
        sys.exit("There is no mutant to try.")
    print(f"Trying {len(sample)} of {len(names):,} mutants.")
    return {mutant: names[mutant] for mutant in sorted(sample, key=lambda mutant: (mutant.file, mutant.node.lineno))}


def main():
    arguments = parse_arguments()
    sources = files_in(arguments.paths, "*.py")
    # tests/formats holds sample projects.
    test_files = [file for file in files_in(arguments.tests, "test_*.py") if package_of(file) != "formats"]
    with tempfile.TemporaryDirectory(prefix="rfmpe-mutation-") as folder:
        copy_checkout(Path(folder, "checkout"))
        os.chdir(Path(folder, "checkout"))
        sample = draw_sample(sources, arguments)
        warm_up()
        records = learn_tests(test_files, sorted({mutant.file for mutant in sample}), arguments.jobs)
        survivors = find_survivors(sample, records, arguments)
    save("survivors", [sample[mutant] for mutant in survivors])
    print_rates(sample, survivors)
    return int(len(survivors) > MAX_SURVIVAL_RATE * len(sample))


if __name__ == "__main__":
    sys.exit(main())
