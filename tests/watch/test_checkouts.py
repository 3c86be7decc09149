"""Submodules and sparse paths that are not checked out, and a git that fails or is missing."""

import shutil

import pytest
from support import MANIFEST, posix_only

REVIEWED = "d.reviewed.yaml"
POWER = "#define TX_POWER 10\n"


def with_submodule(bench, watch="['**']"):
    """A reviewed repository with the submodule lib/radio."""
    bench.write("lib/radio/pa.h", POWER)
    for arguments in (["init", "-q"], ["add", "-A"], ["commit", "-qm", "first"]):
        bench.git("-C", "lib/radio", *arguments)
    bench.write(".gitmodules", '[submodule "radio"]\n\tpath = lib/radio\n\turl = ./radio\n')
    bench.write("src/a.h", POWER)
    bench.write(MANIFEST, f"watch: {watch}")
    bench.commit()
    assert bench.rfmpe("review").status == 0


def empty(folder):
    folder.rename(folder.parents[2] / f"{folder.parents[1].name}-moved")
    folder.mkdir()


def sparse(bench, watch="['**']"):
    """A reviewed repository whose folders boards and docs are then left out."""
    for name in ("src/a.h", "boards/b.h", "docs/guide.md"):
        bench.write(name, POWER)
    bench.write(MANIFEST, f"watch: {watch}")
    assert bench.rfmpe("review").status == 0
    bench.commit()
    bench.git("sparse-checkout", "set", "src")


def refusal(bench):
    """The error, which `check` and `review` must share. The reviewed file must stay as it is."""
    before, error = bench.read(REVIEWED), bench.errors()
    done = bench.rfmpe("review")
    assert (done.status, bench.read(REVIEWED)) == (2, before)
    assert error in done.out
    return error


@pytest.mark.parametrize("watch", ["'**'", "'**/*.h'", "lib", "lib/radio", "'lib/*/*.h'", "lib/radio/pa.h"])
def test_an_absent_submodule_is_an_error(bench, watch):
    with_submodule(bench, watch)
    empty(bench.folder / "lib/radio")
    error = refusal(bench)
    assert "d.rfmpe.yaml:1: the submodule lib/radio is watched and is not checked out" in error
    assert "git submodule update --init" in error
    assert "'!lib/radio'" in error


@pytest.mark.parametrize(
    "watch", ["src/**", "'*/*.h'", "'s*/**'", "['**', '!lib/radio']", "['**', '!lib/**']", "['**', '!lib/radio/**']"]
)
def test_an_absent_submodule_that_no_glob_reaches_is_none(bench, watch):
    with_submodule(bench, watch)
    empty(bench.folder / "lib/radio")
    assert {result.outcome for result in bench.results().values()} == {"passed"}


def test_an_archive_knows_its_submodules_by_gitmodules(bench):
    with_submodule(bench)
    empty(bench.folder / "lib/radio")
    (bench.folder / ".git").rename(bench.folder.with_name(bench.folder.name + "-git"))
    assert "the submodule lib/radio is watched" in refusal(bench)
    (bench.folder / "lib/radio").rmdir()
    assert "the submodule lib/radio is watched" in refusal(bench)
    (bench.folder / REVIEWED).unlink()
    assert bench.rfmpe("review").status == 0


def test_a_submodule_tracks_files_that_are_ignored(bench):
    bench.write(".gitignore", "pa.h\n")
    with_submodule(bench)
    assert "lib/radio/pa.h" in bench.read(REVIEWED)


@pytest.mark.parametrize("watch", ["'**'", "boards", "boards/b.h", "'*/*.h'"])
def test_a_sparse_checkout_is_an_error(bench, watch):
    sparse(bench, watch)
    assert "a sparse checkout leaves out 1 watched file (boards/b.h); fetch with" in refusal(bench)


@pytest.mark.parametrize("watch", ["src", "['**', '!boards']"])
def test_a_sparse_checkout_may_leave_out_what_is_not_watched(bench, watch):
    sparse(bench, watch)
    assert bench.one().outcome == "passed"


def test_a_file_that_git_skips_and_that_is_there_is_watched(bench):
    with_submodule(bench, "src")
    bench.git("update-index", "--skip-worktree", "src/a.h")
    assert bench.one().outcome == "passed"


def test_a_git_that_fails_is_an_error(bench):
    with_submodule(bench)
    bench.write(".git/index", "damaged")
    assert "d.rfmpe.yaml:1: git fails (fatal: " in refusal(bench)


@posix_only
def test_without_git_a_note_says_what_cannot_be_seen(bench, monkeypatch):
    with_submodule(bench, "src")
    assert bench.one().notes == ()
    monkeypatch.setenv("PATH", str(bench.folder / "nowhere"))
    assert "There is no git to run here" in bench.one().notes[0]
    assert "There is no git to run here" in bench.rfmpe("review").out
    shutil.rmtree(bench.folder / ".git")
    assert bench.one().notes == ()


@posix_only
def test_without_git_a_review_keeps_what_a_sparse_checkout_leaves_out(bench, monkeypatch):
    sparse(bench)
    monkeypatch.setenv("PATH", str(bench.folder / "nowhere"))
    assert "a sparse checkout leaves out 1 watched file (boards/b.h)" in refusal(bench)
