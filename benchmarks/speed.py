"""Measures each speed target, side by side in one run: python benchmarks/speed.py [REPEATS]

Exits with 1 if a target is missed.
"""

import os
import platform
import re
import statistics
import subprocess
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import workloads
from process import PYTEST, RFMPE, measure

REPEATS = int(sys.argv[1]) if len(sys.argv) > 1 else 5
EXAMPLE = Path(__file__).resolve().parents[1] / "example_project"
CHECK = [*RFMPE, "check"]
JUNIT = [*PYTEST, "--junitxml=out.xml"]
BASELINE = [*JUNIT, "-pno:rfmpe"]

TIMED_SUMS = """
import atexit, sys, time
from pytest_rfmpe.cli import main
from pytest_rfmpe.checks import colocation
from pytest_rfmpe.checks.arithmetic import shares

spent = 0.0

def timed(function):
    def wrapper(*arguments):
        global spent
        started = time.perf_counter()
        found = function(*arguments)
        found = found and list(found)
        spent += time.perf_counter() - started
        return found
    return wrapper

shares.Shares.add = timed(shares.Shares.add)
colocation.Sums.__init__ = timed(colocation.Sums.__init__)
colocation.Sums.results = timed(colocation.Sums.results)
atexit.register(lambda: print("sums", spent))
sys.argv = ["rfmpe", "check"]
main.run()
"""


def side_by_side(*jobs):
    """The median run of each (command, folder, checks), taken in turns after one round that warms the caches."""
    rounds = [[measure(command, folder) for command, folder, _ in jobs] for _ in range(REPEATS + 1)][1:]
    for run, (_, _, checks) in zip(rounds[0], jobs, strict=True):
        if run.status or f"{checks} passed" not in run.output.replace(",", ""):
            sys.exit(f"expected {checks} checks to pass:\n{run.output[-2000:]}")
    return [sorted(runs)[len(runs) // 2] for runs in zip(*rounds, strict=True)]


def under_pytest(root):
    ours, empty, by_hand = side_by_side(
        (
            JUNIT,
            workloads.manifests(root / "ours", workloads.manifest_text(4, 20, 50)),
            4000,
        ),
        (BASELINE, workloads.empty_items(root / "empty", 4000), 4000),
        (BASELINE, workloads.by_hand(root / "hand", 4000), 4000),
    )
    ratio = ours.seconds / empty.seconds
    yield (
        "pytest, 4,000 checks",
        f"{ours.seconds:.2f} s, {ratio:.2f} x empty items ({empty.seconds:.2f} s)",
        ratio <= 1.2,
    )
    yield (
        "the same, by hand",
        f"{ours.seconds / by_hand.seconds:.2f} x a parametrised test ({by_hand.seconds:.2f} s)",
        True,
    )


def without_pytest(root):
    shapes = {
        "a mode each": workloads.manifest_text(10, 100, 100),
        "2 antennas, 2 rule sets": workloads.manifest_text(10, 50, 50, ("fcc", "rss102-6"), antennas=2),
    }
    empty, *runs = side_by_side(
        (BASELINE, workloads.empty_items(root / "items", 4000), 4000),
        *((CHECK, workloads.manifests(root / name, text), 100_000) for name, text in shapes.items()),
    )
    for name, run in zip(shapes, runs, strict=True):
        speed_up = (empty.seconds / 4000) / (run.seconds / 100_000)
        figures = f"{run.seconds:.2f} s, {run.peak_mb:.0f} MB, {speed_up:.1f} x faster a check than an empty item"
        yield f"rfmpe check, 100,000 checks, {name}", figures, speed_up >= 25 and run.peak_mb < 400


def with_a_record(root):
    # The folder's maker, its checks without a record, and the change checks that are not those of a combination.
    shapes = {
        "100,000 typed modes": (
            lambda path: workloads.manifests(path, workloads.manifest_text(10, 100, 100)),
            100_000,
            1,
        ),
        "10,000 rows of a table": (lambda path: workloads.table(path, 10_000, ".csv"), 10_000, 2),
        "10,000 modes read from a header": (lambda path: workloads.references(path, 10_000), 10_000, 2),
    }
    for name, (make, checks, other_changes) in shapes.items():
        plain, locked = make(root / f"plain {name}"), make(root / f"locked {name}")
        with (locked / "d0.rfmpe.yaml").open("a") as manifest:
            manifest.write("certified: d0.lock.yaml\n")
        lock = measure([*RFMPE, "lock"], locked)
        without, held = side_by_side((CHECK, plain, checks), (CHECK, locked, 2 * checks + other_changes))
        ratio = held.seconds / without.seconds
        figures = f"{held.seconds:.2f} s, {held.peak_mb:.0f} MB, {ratio:.2f} x without ({without.seconds:.2f} s)"
        yield f"rfmpe check with a record, {name}", f"{figures}; locking took {lock.seconds:.2f} s", ratio <= 2.5


def the_example(_):
    checks = len(re.findall("::", measure([*PYTEST, "--collect-only"], EXAMPLE).output)) // 2
    command, plugin = side_by_side((CHECK, EXAMPLE, checks), (PYTEST, EXAMPLE, checks))
    ratio = command.seconds / plugin.seconds
    yield (
        f"the example, {checks} checks",
        f"rfmpe check {command.seconds:.2f} s, {ratio:.2f} x pytest ({plugin.seconds:.2f} s)",
        ratio < 0.5,
    )


def growth(root):
    fleet = workloads.manifest_text(2, 10, 10)
    pairs = {
        "10,000 to 100,000 checks": [
            (workloads.manifests(root / f"c{n}", workloads.manifest_text(n, 100, 100)), 10_000 * n) for n in (1, 10)
        ],
        "50 to 500 manifests": [(workloads.manifests(root / f"m{n}", fleet, n), 200 * n) for n in (50, 500)],
        "1,000 to 10,000 CSV rows": [(workloads.table(root / f"t{n}", n, ".csv"), n) for n in (1000, 10_000)],
        "1,000 to 10,000 workbook rows": [(workloads.table(root / f"w{n}", n, ".xlsx"), n) for n in (1000, 10_000)],
    }
    for name, pair in pairs.items():
        small, large = side_by_side(*((CHECK, folder, checks) for folder, checks in pair))
        time_ratio, memory_ratio = large.seconds / small.seconds, large.peak_mb / small.peak_mb
        figures = (
            f"{small.seconds:.2f} to {large.seconds:.2f} s ({time_ratio:.1f} x), "
            f"{small.peak_mb:.0f} to {large.peak_mb:.0f} MB ({memory_ratio:.1f} x)"
        )
        yield name, figures, max(time_ratio, memory_ratio) <= 10


def sums(root):
    for modes in (1, 10):
        folder = workloads.manifests(root / f"sums{modes}", workloads.manifest_text(12, 30, modes, together=True))
        (run,) = side_by_side(([sys.executable, "-c", TIMED_SUMS], folder, 360 * modes + 361))
        share = float(re.search(r"^sums (\S+)", run.output, re.MULTILINE)[1]) / run.seconds
        figures = f"sums take {share:.1%} of {run.seconds:.2f} s"
        yield f"12 radios of 30 bands, {modes} to a band", figures, share < 0.1


def importing(_):
    code = "import pytest, pytest_rfmpe.plugin"
    shares = []
    for _ in range(3 * REPEATS):
        log = subprocess.run([sys.executable, "-X", "importtime", "-c", code], capture_output=True, text=True).stderr
        micros = {name.strip(): int(total) for total, name in re.findall(r"\| +(\d+) \|(.*)", log)}
        shares.append(micros["pytest_rfmpe.plugin"] / micros["pytest"])
    heavy = sorted({"yaml", "jinja2"} & micros.keys())
    share = statistics.median(shares)
    figures = f"{share:.1%} of pytest's import; loads {' and '.join(heavy) or 'no YAML or template library'}"
    yield "import of the plugin", figures, share <= 0.05 and not heavy


def main():
    print(
        f"Python {platform.python_version()}, pytest {version('pytest')}, {platform.machine()}, {os.cpu_count()} cores"
    )
    missed = False
    with tempfile.TemporaryDirectory() as root:
        for benchmark in (under_pytest, without_pytest, with_a_record, the_example, growth, sums, importing):
            for name, figures, holds in benchmark(Path(root)):
                print(f"{'ok    ' if holds else 'MISSED'} {name}: {figures}", flush=True)
                missed |= not holds
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
