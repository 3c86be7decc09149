"""`rfmpe review` after a merge conflict, its bounds, and git's files of excluded paths."""

import re

import pytest
from support import MANIFEST, Bench

from pytest_rfmpe.watch.conflicts import sides_of

REVIEWED = "d.reviewed.yaml"
OTHERS = "".join(f"#define TX_POWER_{number} 14\n" for number in range(30))


def change(bench, files):
    for name, content in files.items():
        bench.write(name, content)
    assert bench.rfmpe("review").status == 0
    bench.commit()


@pytest.fixture(params=["merge", "diff3"])
def conflict(bench, request):
    """Two branches that each lowered one power. The source has the other branch's, and the reviewed file both."""
    change(bench, {MANIFEST: "watch: '*.c'", "a.c": "#define TX_POWER 14\n", "many.c": OTHERS})
    bench.git("switch", "-qc", "topic")
    change(bench, {"a.c": "#define TX_POWER 12\n"})
    bench.git("switch", "-q", "main")
    change(bench, {"a.c": "#define TX_POWER 10\n"})
    options = ("-c", f"merge.conflictStyle={request.param}", "-c", "user.name=T", "-c", "user.email=t@example.invalid")
    assert bench.run("git", *options, "merge", "topic").status == 1
    bench.write("a.c", "#define TX_POWER 12\n")
    return bench


def outline(done):
    """The headings, and the old and new values under them."""
    return [line.rpartition(" ")[2] if line[0] == " " else line for line in done.out.splitlines() if ".c:" not in line]


def test_a_raise_made_in_the_merge_comes_first_and_alone(conflict):
    conflict.edit("many.c", "TX_POWER_7 14", "TX_POWER_7 20")
    assert outline(conflict.rfmpe("review")) == [
        *(f"{REVIEWED} had a merge conflict. Neither side had accepted these:", "14", "20"),
        *("New to HEAD, and as the other side had it:", "10", "12"),
        f"Wrote {REVIEWED}: 31 statements in 2 files, with 1 change beyond the merge",
    ]
    assert conflict.rfmpe("check").status == 0


def test_a_value_that_neither_side_had_is_listed_once(conflict):
    conflict.write("a.c", "#define TX_POWER 14\n")
    assert outline(conflict.rfmpe("review"))[1:-1] == ["10", "14"]


def test_keeping_our_side_still_clears_the_markers(conflict):
    conflict.write("a.c", "#define TX_POWER 10\n")
    assert outline(conflict.rfmpe("review"))[:-1] == [
        f"{REVIEWED} had a merge conflict. Nothing is new to both sides.",
        *("New to topic, and as the other side had it:", "12", "10"),
    ]
    assert conflict.rfmpe("check").status == 0


def test_the_sides_of_a_conflict():
    nested = "<<<<<<<<< x\nold\n=========\nolder\n>>>>>>>>> y\n"
    text = f"a\n<<<<<<< HEAD\nours\n||||||| base\n{nested}=======\ntheirs\n>>>>>>> 12ab (Fix)\nz\n"
    assert sides_of(text.replace("\n", "\r\n").encode()) == [
        ("HEAD", b"a\nours\nz\n"),
        ("12ab (Fix)", b"a\ntheirs\nz\n"),
    ]
    assert sides_of(b"a\n<<<<<<< HEAD\nours\n=======\n") == sides_of(b"a\n=======\n") == []


@pytest.mark.parametrize(("options", "listed"), [([], 100), (["-v"], 151)])
def test_a_long_review_shows_something_of_every_file(bench, options, listed):
    bench.write(MANIFEST, "watch: '*.c'")
    bench.write("a.c", "".join(f"#define TX_POWER_{number} 14\n" for number in range(150)))
    bench.write("z.c", "#define TX_POWER 30\n")
    out = bench.rfmpe("review", *options).out
    assert (out.count(": added"), "z.c:1: added" in out, "with 151 changes" in out) == (listed, True, True)
    assert (f"51 more changes in 1 file; read them in {REVIEWED}" in out) == (not options)


def watched(bench):
    """Review a folder afresh, and return the files that are watched."""
    (bench.folder / REVIEWED).unlink(missing_ok=True)
    return re.findall(r"(\w+\.c):1: added", bench.run("rfmpe", "review").out)


@pytest.mark.parametrize("setting", [None, "~/mine", "../mine"])
def test_the_users_own_excludes_leave_out_only_untracked_files(bench, monkeypatch, setting):
    monkeypatch.setenv("HOME", str(bench.folder))
    monkeypatch.delenv("XDG_CONFIG_HOME", raising=False)
    repo = Bench(bench.folder / "repo")
    repo.write(MANIFEST, "watch: '*.c'")
    repo.write("x_tracked.c", "#define TX_POWER 14\n")
    repo.commit()
    for name in ("x_scratch.c", "x_wanted.c", "new.c"):
        repo.write(name, "#define TX_POWER 14\n")
    repo.write(".git/info/exclude", "!x_wanted.c")
    bench.write("mine" if setting else ".config/git/ignore", "x_*")
    if setting:
        bench.write(".config/git/ignore", "new.c")
        repo.git("config", "--global", "core.excludesFile", setting)
    assert watched(repo) == ["new.c", "x_tracked.c", "x_wanted.c"]


def test_a_linked_work_tree_has_its_repositorys_excludes(bench):
    repo, linked = Bench(bench.folder / "repo"), Bench(bench.folder / "linked")
    repo.write(MANIFEST, "watch: '*.c'")
    repo.commit()
    repo.write(".git/info/exclude", "scratch.c")
    repo.git("worktree", "add", "-q", str(linked.folder))
    for name in ("scratch.c", "new.c"):
        linked.write(name, "#define TX_POWER 14\n")
    assert watched(linked) == ["new.c"]
