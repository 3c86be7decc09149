"""Shares work between this process and a few others.

`multiprocessing` does not fit a library. To fork is unsafe beside the threads of xdist and of the progress bar, and
to spawn runs the caller's main script again. So each worker is a fresh Python that is sent batches through a pipe.
"""

import gc
import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import IO, Any, Self, TypeVar, cast

Job = TypeVar("Job")
Outcome = TypeVar("Outcome")

# Below this, to start a worker takes longer than it saves.
MIN_SHARED_BYTES = 1_000_000

_MOST_PROCESSES = 3
_BATCH_BYTES = 150_000
# It is isolated from the working directory, whose files could stand in for modules.
_WORKER = f"import sys; sys.path[:] = sys.argv[1:]; import {__name__} as workers; workers.serve()"


def serve() -> None:
    """Run as a worker: answer each batch on the standard input until that ends."""
    gc.disable()
    with suppress(EOFError):
        while True:
            function, jobs = pickle.load(sys.stdin.buffer)
            pickle.dump([function(job) for job in jobs], sys.stdout.buffer)
            sys.stdout.buffer.flush()


def _usable_cores() -> int:
    """Return the number of cores that this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _batches(sizes_bytes: Sequence[int]) -> Iterator[range]:
    """Split the indexes of jobs into runs of about the same total size."""
    start = total_bytes = 0
    for end, size_bytes in enumerate(sizes_bytes, 1):
        total_bytes += size_bytes
        if total_bytes >= _BATCH_BYTES or end == len(sizes_bytes):
            yield range(start, end)
            start, total_bytes = end, 0


class Workers:
    """Processes that start once there is enough to do. Whatever one of them fails at is done in this process."""

    def __init__(self) -> None:
        """Start no process yet."""
        self._processes: list[subprocess.Popen[bytes]] | None = None

    def __enter__(self) -> Self:
        """Return the workers, none of which has started."""
        return self

    def __exit__(self, *exception: object) -> None:
        """End the workers."""
        for process in self._processes or ():
            process.kill()
            with suppress(OSError, ValueError):
                process.communicate()

    def _start(self) -> None:
        """Start a worker for each further core."""
        self._processes = []
        command = [sys.executable, "-I", "-c", _WORKER, *filter(None, sys.path)]
        with suppress(OSError, TypeError, ValueError):
            for _ in range(min(_usable_cores(), _MOST_PROCESSES) - 1):
                pipe = subprocess.PIPE
                self._processes.append(subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL))

    def map(
        self,
        function: Callable[[Job], Outcome],
        jobs: Sequence[Job],
        sizes_bytes: Sequence[int],
        progress: Callable[[float], None],
    ) -> list[Outcome]:
        """Return the outcome of each job. The function must stand at the top level of a module."""
        if self._processes is None and sum(sizes_bytes) >= MIN_SHARED_BYTES:
            self._start()
        batches = list(_batches(sizes_bytes))
        waiting, done = deque(batches), dict[range, list[Outcome]]()

        def work(run: Callable[[Sequence[Job]], list[Outcome]]) -> None:
            """Run batches until none is waiting."""
            while batch := _next_of(waiting):
                done[batch] = run(jobs[batch.start : batch.stop])
                progress(len(done) / len(batches))

        def feed(process: subprocess.Popen[bytes]) -> None:
            """Keep a worker busy until none is waiting or it fails."""
            with suppress(Exception):
                work(lambda batch: _ask(process, function, batch))

        threads = [threading.Thread(target=feed, args=[process], daemon=True) for process in self._processes or ()]
        for thread in threads:
            thread.start()
        work(lambda batch: list(map(function, batch)))
        for thread in threads:
            thread.join()
        waiting.extend(batch for batch in batches if batch not in done)
        work(lambda batch: list(map(function, batch)))
        return [outcome for batch in batches for outcome in done[batch]]


def _next_of(waiting: deque[range]) -> range | None:
    """Take the next batch. Another thread may take the last one at any moment."""
    try:
        return waiting.popleft()
    except IndexError:
        return None


def _ask(process: subprocess.Popen[bytes], function: Callable[[Any], Outcome], jobs: Sequence[Any]) -> list[Outcome]:
    """Send a batch to a worker, and return its outcomes."""
    requests, answers = cast(IO[bytes], process.stdin), cast(IO[bytes], process.stdout)
    requests.write(pickle.dumps((function, jobs)))
    requests.flush()
    return cast(list[Outcome], pickle.load(answers))
