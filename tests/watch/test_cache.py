"""The cache and the workers may change how long a run takes, and nothing else."""

import os
import shutil
import sys

import pytest
from support import MANIFEST, posix_only

from pytest_rfmpe.watch import cache, jobs, workers

FILES = {
    "a.c": "void bring_up(int level) { if (far_away) set_tx_power(level); }",
    "b.c": "bool far_away = false;\nvoid g() { bring_up(LEVEL); }",
    "c.h": "#define LEVEL 10\n#define OTHER 1",
    "d.c": "int nothing;",
}


@pytest.fixture
def folder(bench, monkeypatch, tmp_path_factory):
    """The cache's folder, after a review."""
    home = tmp_path_factory.mktemp("cache")
    monkeypatch.setenv("XDG_CACHE_HOME", str(home))
    monkeypatch.delenv("RFMPE_CACHE", raising=False)
    for name, text in FILES.items():
        bench.write(name, text)
    bench.write(MANIFEST, "watch: '**'")
    assert bench.rfmpe("review").status == 0
    return home / "pytest-rfmpe"


@pytest.fixture
def scanned(monkeypatch):
    """The names of the files that are scanned in this process."""
    names, scan_file = [], jobs.scan_file
    monkeypatch.setattr(jobs, "scan_file", lambda *given: names.append(given[1]) or scan_file(*given))
    return names


def failed(bench):
    return [name for name, result in bench.results().items() if result.outcome == "failed"]


def cache_file(folder):
    (path,) = (path for path in folder.iterdir() if not path.name.startswith("lock"))
    return path


def test_only_what_has_changed_is_scanned_again(bench, folder, scanned):
    first = bench.results()
    assert scanned == []
    bench.edit("d.c", "nothing", "still_nothing")
    assert bench.results() == first
    assert scanned == ["d.c"]
    bench.edit("d.c", "still_nothing", "nothing")
    assert (failed(bench), scanned) == ([], ["d.c"])


def test_an_edit_of_the_same_size_and_time_is_seen(bench, folder):
    before = (bench.folder / "c.h").stat()
    bench.edit("c.h", "10", "20")
    os.utime(bench.folder / "c.h", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert failed(bench) == ["reviewed::watch[c.h]"]


def test_an_edit_beyond_what_is_parsed_is_seen(bench, folder):
    bench.write("big.c", "int tx_power;" + " " * 2**22 + "int a = 1;")
    assert bench.rfmpe("review").status == 0
    bench.edit("big.c", "1", "2")
    assert failed(bench) == ["reviewed::watch[big.c]"]


def test_a_file_is_scanned_again_when_another_file_or_the_manifest_asks_more_of_it(bench, folder):
    bench.edit("b.c", "LEVEL", "OTHER")
    assert failed(bench) == ["reviewed::watch[b.c]", "reviewed::watch[c.h]"]
    bench.edit("b.c", "OTHER", "LEVEL")
    bench.write(MANIFEST, "watch: {files: '**', all: true}")
    assert "reviewed::watch[d.c]" in failed(bench)


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: b"\xff\0" * 99,
        lambda data: data.replace(b"LEVEL 20", b"LEVEL 10"),
        lambda data: data.partition(b"\n")[0] + b"\n{}",
    ],
)
def test_a_damaged_cache_changes_no_verdict(bench, folder, damage):
    bench.edit("c.h", "10", "20")
    assert failed(bench) == ["reviewed::watch[c.h]"]
    path = cache_file(folder)
    path.write_bytes(damaged := damage(path.read_bytes()))
    assert failed(bench) == ["reviewed::watch[c.h]"]
    assert path.read_bytes() != damaged


def test_another_releases_cache_is_not_used(bench, folder, scanned, monkeypatch):
    monkeypatch.setattr(cache, "_release", lambda: b"another")
    assert (failed(bench), set(scanned)) == ([], set(FILES))


def test_a_cache_that_another_project_wrote_changes_no_verdict(bench, folder, monkeypatch):
    passing = cache_file(folder).read_bytes()
    other = bench.folder.with_name(bench.folder.name + "-other")
    shutil.copytree(bench.folder, other)
    (other / "c.h").write_text(FILES["c.h"].replace("10", "20"))
    monkeypatch.chdir(other)
    for _ in range(2):
        assert bench.rfmpe("check").status == 1
        for path in folder.iterdir():
            path.write_bytes(passing)
    monkeypatch.chdir(bench.folder)
    assert bench.rfmpe("check").status == 0


@pytest.mark.parametrize("obstacle", ["a file for the folder", "a folder for the file"])
def test_a_cache_that_cannot_be_written_changes_no_verdict(bench, folder, obstacle):
    path = cache_file(folder)
    shutil.rmtree(folder)
    folder.write_text("") if obstacle == "a file for the folder" else path.mkdir(parents=True)
    assert failed(bench) == []


def test_the_cache_can_be_switched_off_and_never_lies_in_the_repository(bench, folder, scanned, monkeypatch):
    monkeypatch.setenv("RFMPE_CACHE", "0")
    assert (failed(bench), set(scanned)) == ([], set(FILES))
    monkeypatch.delenv("RFMPE_CACHE")
    monkeypatch.setenv("XDG_CACHE_HOME", str(bench.folder / "cache"))
    assert failed(bench) == []
    assert not (bench.folder / "cache").exists()


def test_the_oldest_files_go_once_there_are_many(bench, folder, monkeypatch):
    monkeypatch.setattr(cache, "_MOST_FILES", 4)
    for age in range(1, 5):
        (folder / f"{age}{cache.CACHE_ENDING}").write_text("")
        os.utime(folder / f"{age}{cache.CACHE_ENDING}", (age, age))
    (folder / "theirs").write_text("")
    bench.write(MANIFEST, "watch: '*'")
    assert failed(bench) == []
    assert sorted(len(path.name) for path in folder.iterdir() if len(path.name) < 20) == [len("theirs")]


@pytest.mark.parametrize("works", [True, pytest.param(False, marks=posix_only)])
def test_workers_give_the_same_results_and_are_not_needed(bench, folder, monkeypatch, works):
    bench.edit("c.h", "10", "20")
    monkeypatch.setenv("RFMPE_CACHE", "0")
    alone = bench.results()
    monkeypatch.setattr(workers, "MIN_SHARED_BYTES", 0)
    monkeypatch.setattr(workers, "_BATCH_BYTES", 1)
    monkeypatch.setattr(workers, "_usable_cores", lambda: 2)
    monkeypatch.setattr(sys, "executable", sys.executable if works else shutil.which("false"))
    assert bench.results() == alone


def test_a_worker_takes_a_share_and_progress_reaches_the_end(monkeypatch):
    monkeypatch.setattr(workers, "_usable_cores", lambda: 2)
    progress, jobs_given = [], ["(__import__('time').sleep(0.02), __import__('os').getpid())[1]"] * 6
    with workers.Workers() as pool:
        assert pool.map(eval, jobs_given[:1], [1], progress.append) == [os.getpid()]
        assert len(set(pool.map(eval, jobs_given, [workers.MIN_SHARED_BYTES] * 6, progress.append))) == 2
    assert max(progress[1:]) == 1
