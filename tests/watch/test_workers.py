"""The workers and the cache, with stand-ins for processes and for the clock."""

import io
import os
import pickle
import subprocess
import sys
from types import SimpleNamespace
from typing import AnyStr, Generic

import pytest
from support import posix_only

from pytest_rfmpe.watch import cache, workers
from pytest_rfmpe.watch.cache import Cache, digest_of, open_cache

ENOUGH = 1_000_000


class FakeProcess:
    """A worker that marks its outcomes, and answers only what has been flushed to it."""

    def __init__(self, command, pipes, answers):
        self.command, self.pipes, self.answers, self.calls = command, pipes, answers, []
        self.stdout = io.BytesIO()
        self.stdin = SimpleNamespace(write=lambda request: setattr(self, "request", request), flush=self.answer)

    def answer(self):
        function, jobs = pickle.loads(self.request)
        self.stdout.seek(0)
        if self.answers:
            pickle.dump([("worker", function(job)) for job in jobs], self.stdout)
        self.stdout.seek(0)

    def kill(self):
        self.calls.append("kill")

    def communicate(self):
        self.calls.append("communicate")
        raise ValueError("the pipe is closed")


@pytest.fixture
def machine(monkeypatch):
    """Two cores. A thread runs to its end as it starts, so the first worker is offered every batch."""
    machine = SimpleNamespace(cores=2, answers=True, started=[], joined=[])

    class Popen(FakeProcess, Generic[AnyStr]):
        def __init__(self, command, **pipes):
            super().__init__(command, pipes, machine.answers)
            machine.started.append(self)

    def thread(target, args, daemon):
        assert daemon
        return SimpleNamespace(start=lambda: target(*args), join=lambda: machine.joined.extend(args))

    monkeypatch.setattr(subprocess, "Popen", Popen)
    monkeypatch.setattr(workers, "threading", SimpleNamespace(Thread=thread))
    monkeypatch.setattr(workers, "_usable_cores", lambda: machine.cores)
    return machine


@pytest.mark.parametrize(
    ("answers", "outcomes"), [(True, [("worker", 1), ("worker", 2)]), (False, [1, 2])], ids=["works", "dies"]
)
def test_a_worker_takes_batches_and_what_it_fails_at_is_done_here(machine, answers, outcomes):
    machine.answers, progress = answers, []
    with workers.Workers() as pool:
        assert pool.map(abs, [-1, -2], [ENOUGH] * 2, progress.append) == outcomes
    assert progress == [0.5, 1]
    assert machine.joined == machine.started
    assert machine.started[0].calls == ["kill", "communicate"]


@pytest.mark.parametrize(
    ("cores", "size", "count"), [(1, ENOUGH, 0), (2, ENOUGH - 1, 0), (2, ENOUGH, 1), (3, ENOUGH, 2), (64, ENOUGH, 2)]
)
def test_workers_start_once_and_only_for_enough_work(machine, cores, size, count):
    machine.cores = cores
    with workers.Workers() as pool:
        for _ in range(2):
            pool.map(abs, [1], [size], lambda done: None)
    assert len(machine.started) == count


def test_a_worker_is_isolated_from_the_working_directory(machine, monkeypatch):
    with monkeypatch.context() as patch, workers.Workers() as pool:
        patch.setattr(sys, "path", ["", *filter(None, sys.path)])
        paths = sys.path[1:]
        pool.map(abs, [1], [ENOUGH], lambda done: None)
    (process,) = machine.started
    assert process.command[:3] + process.command[4:] == [sys.executable, "-I", "-c", *paths]
    assert process.command[3].endswith("import pytest_rfmpe.watch.workers as workers; workers.serve()")
    assert process.pipes == {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}


def test_a_worker_answers_and_flushes_each_batch_until_its_input_ends(monkeypatch):
    requests, answers, events = pickle.dumps((abs, [-1, -2])) + pickle.dumps((str, [3])), [], []
    output = SimpleNamespace(write=answers.append, flush=lambda: events.append(pickle.loads(answers.pop())))
    streams = SimpleNamespace(stdin=SimpleNamespace(buffer=io.BytesIO(requests)), stdout=SimpleNamespace(buffer=output))
    monkeypatch.setattr(workers, "sys", streams)
    monkeypatch.setattr(workers, "gc", SimpleNamespace(disable=lambda: events.append("no collector")))
    workers.serve()
    assert events == ["no collector", [1, 2], ["3"]]


@pytest.mark.parametrize(
    ("system", "cores"),
    [
        (SimpleNamespace(sched_getaffinity={0: {4, 5}}.get, cpu_count=lambda: 8), 2),
        (SimpleNamespace(cpu_count=lambda: 8), 8),
        (SimpleNamespace(cpu_count=lambda: None), 1),
    ],
)
def test_only_the_cores_that_this_process_may_use_count(monkeypatch, system, cores):
    monkeypatch.setattr(workers, "os", system)
    assert workers._usable_cores() == cores


@pytest.mark.parametrize(
    ("sizes", "batches"),
    [([], []), ([149_999, 1, 0], [[0, 1], [2]]), ([150_000, 149_999, 0, 1, 5], [[0], [1, 2, 3], [4]])],
)
def test_a_batch_ends_once_it_is_full(sizes, batches):
    assert [list(batch) for batch in workers._batches(sizes)] == batches


def saved(path, **entries):
    opened = Cache(path)
    for key, value in entries.items():
        opened.put(key, value)
    opened.save()


def test_a_run_that_learns_nothing_leaves_the_file_alone(tmp_path):
    saved(path := tmp_path / "cache", a=1, b=2, c=3)
    before, opened = path.read_bytes(), Cache(path)
    assert [opened.get(key) for key in "aaz"] == [1, 1, None]
    opened.save()
    assert path.read_bytes() == before


def test_as_many_older_entries_are_kept_as_a_run_used(tmp_path):
    saved(path := tmp_path / "cache", a=1, b=2, c=3)
    saved(path, d=4)
    assert path.read_bytes().partition(b"\n")[2] == b'{"d":4,"a":1}'


def test_a_digest_tells_where_its_parts_end():
    assert digest_of("ab", "c") != digest_of("a", "bc")
    assert len(digest_of("a")) == 32


def test_an_edit_to_any_code_that_scans_makes_another_release(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "__file__", str(tmp_path / "watch/cache.py"))
    releases = {cache._release.__wrapped__()}
    for package in ("watch", "syntax", "words", "files", "core", "tables/formats/nxp"):
        (tmp_path / package).mkdir(parents=True)
        (tmp_path / package / "a.py").write_text("a = 1")
        releases.add(cache._release.__wrapped__())
    assert len(releases) == 7


@posix_only
@pytest.mark.parametrize(
    ("xdg", "local", "home"),
    [("{}/x", "{}/l", "x"), ("relative", "{}/l", "l"), ("", "", ".cache"), ("", "relative", None)],
)
def test_the_cache_lies_in_the_first_home_that_is_set(tmp_path, monkeypatch, xdg, local, home):
    for name, value in {"XDG_CACHE_HOME": xdg, "LOCALAPPDATA": local, "HOME": "{}", "RFMPE_CACHE": "1"}.items():
        monkeypatch.setenv(name, value.format(tmp_path))
    assert cache._folder(tmp_path / "repository") == (home and tmp_path / home / "pytest-rfmpe")


@posix_only
def test_a_second_process_waits_a_minute_for_its_turn_and_then_goes_on(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "new/home"))
    monkeypatch.delenv("RFMPE_CACHE")
    naps, repository = [], tmp_path / "repository"
    monkeypatch.setattr(cache, "time", SimpleNamespace(sleep=naps.append))
    with open_cache(repository, "tree") as first:
        first.put("a", 1)
        with open_cache(repository, "another tree"):
            assert naps == []
        with open_cache(repository, "tree"):
            assert sum(naps) == pytest.approx(60)
    naps.clear()
    with open_cache(repository, "tree") as later:
        assert (later.get("a"), naps) == (1, [])
    folder = tmp_path / "new/home/pytest-rfmpe"
    assert {path.stat().st_mode & 0o777 for path in (folder, *folder.glob("lock-*"))} == {0o700, 0o600}


@pytest.mark.parametrize(("count", "left"), [(4, "0123"), (5, "34")])
def test_the_newest_files_stay_once_there_are_too_many(tmp_path, monkeypatch, count, left):
    monkeypatch.setattr(cache, "_MOST_FILES", 4)
    for age in range(count):
        (path := tmp_path / f"{age}.rfmpe.cache").touch()
        os.utime(path, (age, age))
    cache._remove_oldest(tmp_path)
    assert "".join(sorted(name[0] for name in os.listdir(tmp_path))) == left
