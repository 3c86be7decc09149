"""What both replays need: read a list of commits, run the `rfmpe` command, and print a rate."""

import contextlib
import csv
import io
from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.cli.main import main

LISTS = Path(__file__).resolve().parent / "lists"
PASSES, ASKS, INVALID = "passes", "asks", "invalid"
_OUTCOME_OF_EXIT_CODE = {0: PASSES, 1: ASKS, 2: INVALID}


class Verdict(NamedTuple):
    """How one run of the command ended, and what it printed."""

    outcome: str
    output: str


def read_list(path):
    """Return the rows of a tab-separated list as mappings. Lines that start with `#` are comments."""
    lines = [line for line in Path(path).read_text(encoding="utf-8").splitlines() if not line.startswith("#")]
    return list(csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE))


def rfmpe(folder, *arguments):
    """Run the command in a folder, in this process, since starting Python would take most of the time."""
    output = io.StringIO()
    with contextlib.chdir(folder), contextlib.redirect_stdout(output), contextlib.redirect_stderr(output):
        exit_code = main(arguments)
    return Verdict(_OUTCOME_OF_EXIT_CODE[exit_code], output.getvalue())


def rate(count, total):
    """Return a count as text, such as `3 of 40 (7.5%)`."""
    return f"{count} of {total} ({count / total:.1%})" if total else "0 of 0"
