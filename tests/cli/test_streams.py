"""A closed pipe or a full disk on stdout never interrupts a command's work."""

import os
import subprocess

import pytest
from support import MANIFEST, many, posix_only

pytestmark = posix_only

COMMAND = ["rfmpe"]


def into_closed_pipe(*arguments, unbuffered="", stderr=subprocess.PIPE):
    """Run the command with nobody reading its output. Return its exit code, and what it wrote to stderr."""
    reader, writer = os.pipe()
    os.close(reader)
    environment = os.environ | {"PYTHONUNBUFFERED": unbuffered}
    done = subprocess.run([*COMMAND, *arguments], stdout=writer, stderr=stderr, env=environment, text=True)
    os.close(writer)
    return done.returncode, done.stderr


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_every_manifest_is_reviewed_though_nobody_reads(bench, unbuffered):
    bench.write("a.c", "".join(f"#define TX_POWER_{number} 14\n" for number in range(300)))
    for name in "ab":
        bench.write(f"{name}.rfmpe.yaml", "watch: a.c")
    assert into_closed_pipe("review", unbuffered=unbuffered) == (0, "")
    assert bench.rfmpe("check").status == 0


@pytest.mark.parametrize(("verb", "status"), [("check", 1), ("schema", 0), ("rules", 0), ("--help", 0)])
def test_the_exit_code_stays_true(bench, verb, status):
    bench.write(MANIFEST, many(60))
    assert into_closed_pipe(verb) == (status, "")


def test_an_error_that_nobody_reads_is_still_an_error(bench):
    assert into_closed_pipe("check", "gone", stderr=subprocess.STDOUT) == (2, None)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_output_that_is_lost_on_a_full_disk_is_an_error():
    with open("/dev/full", "w") as full:
        done = subprocess.run([*COMMAND, "schema"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, "could not print: No space left" in done.stderr) == (2, True)
