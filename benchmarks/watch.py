"""Measures the watch against one regular expression over the same bytes: python benchmarks/watch.py [REAL_TREE...]

Exits with 1 if a target is missed.
"""

import os
import random
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from process import RFMPE, measure

REPEATS = 3
# The most times the search that a made-up tree may take, and that a real one may take on a first and on a second run.
MOST_TIMES_MADE_UP = 3
MOST_TIMES_FIRST = 8
MOST_TIMES_SECOND = 2
MOST_MB = 300

# The least that anybody would write to look for power settings.
SEARCH = r"""
import os, re, sys
pattern = re.compile(rb"(?i)tx_?power|dbm|\bpa_")
print(sum(
    len(pattern.findall(open(os.path.join(folder, name), "rb").read()))
    for folder, _, names in os.walk(sys.argv[1]) if ".git" not in folder.split(os.sep) for name in names
))
"""
WORDS = """
    buffer queue packet frame timer event handle state config status length index count flags mask offset channel
    sensor display battery sleep flash parse update reset start stop read write send receive param level current
""".split()  # noqa: SIM905
ABOUT_POWER = """
#define PA_GAIN_DB 12
static const int8_t tx_power_table[] = {2, 8, 14, 20};

int radio_set_tx_power(int dbm)
{
    if (dbm > MAX_TX_DBM)
        dbm = MAX_TX_DBM;
    return write_register(REG_PA_CONFIG, dbm - PA_GAIN_DB);
}
"""


def function(chance, module):
    """Return a function with its own name, and most others from a pool of a thousand, as in real code."""
    first, second, third, fourth = ("_".join(chance.sample(WORDS, 2)) for _ in range(4))
    return f"""
/* Takes the {first.replace("_", " ")} from the {second.replace("_", " ")}, while battery power lasts. */
static int m{module}_{first}(struct {second} *{third}, size_t {fourth})
{{
    for (size_t i = 0; i < {fourth}; i++) {{
        if ({third}->{first}[i] & {second.upper()}_MASK)
            return {third}_get({third}, 0x{chance.randrange(4096):03x});
    }}
    return power_down({chance.randrange(100)});
}}
"""


def write_tree(folder, files, functions):
    """Write a made-up tree in which 1% of the files are about power, and return its folder."""
    chance = random.Random(1)
    for number in range(files):
        path = folder / "src" / f"part{number // 50}" / f"{chance.choice(WORDS)}{number}.c"
        path.parent.mkdir(parents=True, exist_ok=True)
        text = "".join(function(chance, number) for _ in range(functions))
        path.write_text(text + ABOUT_POWER * (number % 100 == 0))
    (folder / ".gitignore").write_text("build/\n*.o\n*.elf\n")
    return folder / "src"


class Figures(NamedTuple):
    """A check's time over the search's, with an empty cache and a full one; the first's seconds; the most memory."""

    first_times: float
    second_times: float
    first_seconds: float
    peak_mb: float


def one_round(home, tree):
    """Run a check with an empty cache, a second check, and the search."""
    with tempfile.TemporaryDirectory() as cache:
        os.environ["XDG_CACHE_HOME"] = cache
        commands = [[*RFMPE, "check"], [*RFMPE, "check"], [sys.executable, "-c", SEARCH, str(tree)]]
        return [measure(command, home) for command in commands]


def compare(title, home, tree):
    """Review a tree, then print and return the figures of its check."""
    (home / "d.rfmpe.yaml").write_text(f"watch: ['{Path(os.path.relpath(tree, home)).as_posix()}/**']\n")
    os.environ["RFMPE_CACHE"] = "0"
    review = measure([*RFMPE, "review"], home)
    del os.environ["RFMPE_CACHE"]
    rounds = [one_round(home, tree) for _ in range(REPEATS)]
    if failed := next((run for run in (review, *rounds[0]) if run.status), None):
        sys.exit(failed.output[-2000:])
    first, second, search = (sorted(runs)[REPEATS // 2] for runs in zip(*rounds, strict=True))
    sizes = [path.stat().st_size for path in tree.rglob("*") if path.is_file() and ".git" not in path.parts]
    print(f"{title}: {len(sizes):,} files, {sum(sizes) / 1e6:.0f} MB; search {search.seconds:.2f} s")
    for name, run in (("first", first), ("second", second)):
        print(f"  {name} check {run.seconds:.2f} s, {run.seconds / search.seconds:.1f} times, {run.peak_mb:.0f} MB")
    peak_mb = max(first.peak_mb, second.peak_mb)
    return Figures(first.seconds / search.seconds, second.seconds / search.seconds, first.seconds, peak_mb)


def main():
    """Measure the made-up trees and those on the command line, and return 1 if a target is missed."""
    made_up, real = {}, []
    for files, functions in ((2_000, 12), (20_000, 12), (20_000, 3)):
        with tempfile.TemporaryDirectory() as folder:
            made_up[files, functions] = compare("made up", Path(folder), write_tree(Path(folder), files, functions))
    for tree in sys.argv[1:]:
        with tempfile.TemporaryDirectory() as folder:
            real.append(compare(tree, Path(folder), Path(tree).resolve()))
    large = made_up[20_000, 12]
    missed = [
        large.first_times > MOST_TIMES_MADE_UP,
        large.first_seconds > 10 * made_up[2_000, 12].first_seconds,
        *(figures.first_times > MOST_TIMES_FIRST or figures.second_times > MOST_TIMES_SECOND for figures in real),
        *(figures.peak_mb > MOST_MB for figures in (large, *real)),
    ]
    return int(any(missed))


if __name__ == "__main__":
    sys.exit(main())
