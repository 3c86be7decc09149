"""`rfmpe diff`, and the GitHub Action and pre-commit hook, in real git repositories."""

import re
import shlex

import pytest
import yaml
from support import MANIFEST, REPO, Bench, posix_only, simple

DEVICE = """
device: Gateway
distance: 20 cm
antennas: {a: {gain: 0 dBi}}
radios:
  cell: {antennas: [a], table: t.csv}
  wifi:
    antennas: [a]
    tolerance: 0 dB
    bands: {b: {frequency: 2412 MHz, modes: {m: {power: {file: ../fw/sdkconfig, key: P, unit: dBm}}}}}
simultaneous: [[cell], [wifi]]
"""


@pytest.fixture
def repo(bench):
    bench.write(f"rf é/{MANIFEST}", DEVICE)
    bench.write("rf é/t.csv", "Band,Mode,Power (dBm)\nLTE B2,up,20\n,down,30\n,same,20\n,gone,20\n")
    bench.write("fw/sdkconfig", "P=30\n")
    bench.commit()
    return bench


def rows(done):
    return [
        re.split(r"\s{2,}", line.strip().replace(" rf é/d.rfmpe.yaml::fcc::exposure", " "))
        for line in done.out.splitlines()[3:]
    ]


def test_follows_tables_and_firmware_and_leaves_the_work_tree(repo):
    assert repo.rfmpe("diff", "HEAD") == (0, "No check differs from HEAD.\n", "")
    repo.write("rf é/t.csv", "Band,Mode,Power (dBm)\nLTE B2,up,20.5\n,down,29\n,same,20\n,new,10\n")
    repo.write("fw/sdkconfig", "P=38\n")
    before = repo.git("status", "--porcelain"), repo.git("diff")
    done = repo.rfmpe("diff", "main")
    assert (done.status, done.out.splitlines()[0]) == (
        0,
        "5 checks differ from main: 2 worse, 1 new, 1 better, 1 removed.",
    )
    assert rows(done) == [
        ["+7.01 dB", "-0.99 dB", "-8.00 dB", "passed, now failed", "[wifi:b:m:a]"],
        ["+17.01 dB", "+16.51 dB", "-0.50 dB", "passed", "[cell:lte-b2:up:a]"],
        ["-", "+27.01 dB", "-", "new, passed", "[cell:lte-b2:new:a]"],
        ["+7.01 dB", "+8.01 dB", "+1.00 dB", "passed", "[cell:lte-b2:down:a]"],
        ["+17.01 dB", "-", "-", "removed", "[cell:lte-b2:gone:a]"],
    ]
    assert (
        "| +17.01 dB | +16.51 dB | -0.50 dB | passed | `rf é/" in repo.rfmpe("diff", "main", "--markdown", "rf é").out
    )
    assert (repo.git("status", "--porcelain"), repo.git("diff")) == before


def test_new_removed_and_invalid_manifests(repo):
    repo.write("old.rfmpe.yaml", simple("1"))
    repo.commit()
    repo.write("old.rfmpe.yaml", simple())
    repo.write("new.rfmpe.yaml", simple())
    (repo.folder / "rf é" / MANIFEST).unlink()
    done = repo.rfmpe("diff", "HEAD")
    for says in (
        "2 new, 5 removed",
        "new.rfmpe.yaml is new since HEAD",
        "old.rfmpe.yaml was invalid at HEAD",
        "was removed",
    ):
        assert (done.status, says in done.out) == (0, True)
    repo.write("old.rfmpe.yaml", simple("2"))
    done = repo.rfmpe("diff", "HEAD")
    assert (done.status, "old.rfmpe.yaml is invalid" in done.out) == (2, True)


def test_a_file_that_git_does_not_track(repo):
    repo.git("rm", "-q", "--cached", "fw/sdkconfig")
    repo.write(".gitignore", "fw/")
    repo.commit()
    done = repo.rfmpe("diff", "HEAD")
    assert (done.status, done.out.splitlines()[0]) == (0, "No check that could be compared differs from HEAD.")
    assert "git does not track fw/sdkconfig" in done.out


@posix_only
def test_firmware_behind_a_link_in_a_submodule(repo, tmp_path_factory):
    vendor = Bench(tmp_path_factory.mktemp("vendor"))
    vendor.write("sdkconfig", "P=30\n")
    vendor.commit()
    repo.git("rm", "-rq", "fw")
    repo.git("submodule", "add", "-q", str(vendor.folder), "sdk")
    (repo.folder / "fw").symlink_to("sdk")
    repo.commit()
    repo.write("sdk/sdkconfig", "P=31\n")
    assert rows(repo.rfmpe("diff", "HEAD")) == [["+7.01 dB", "+6.01 dB", "-1.00 dB", "passed", "[wifi:b:m:a]"]]


def test_no_such_revision_or_repository(bench):
    bench.write(MANIFEST, simple())
    assert "not in a git repository" in bench.rfmpe("diff", "HEAD").err
    bench.commit()
    for revision in ("nope", "--output=x"):
        done = bench.rfmpe("diff", "--", revision)
        assert (done.status, "unknown revision" in done.err) == (2, True)


@pytest.fixture
def shallow(repo, tmp_path_factory):
    """A clone as CI makes it, of a commit that raises a power too far, and the commit before."""
    base = repo.git("rev-parse", "HEAD").strip()
    repo.write("fw/sdkconfig", "P=38\n")
    repo.commit()
    clone = Bench(tmp_path_factory.mktemp("clone"))
    clone.git("clone", "-q", "--depth=1", repo.folder.as_uri(), ".")
    return clone, base


def test_a_shallow_clone(shallow):
    clone, base = shallow
    done = clone.run("rfmpe", "diff", base)
    assert (done.status, "shallow clone" in done.err, "fetch-depth: 0" in done.err) == (2, True, True)


def test_the_pre_commit_hook_sees_a_change_to_firmware_alone(repo):
    (hook,) = yaml.safe_load((REPO / ".pre-commit-hooks.yaml").read_text(encoding="utf-8"))
    assert (hook["always_run"], hook["pass_filenames"]) == (True, False)
    repo.write("fw/sdkconfig", "P=38\n")
    assert repo.run(*shlex.split(hook["entry"])).status == 1
