"""Keeps a closed pipe or a full disk on stdout from interrupting a command's work."""

import errno
import io
import os
import sys
from collections.abc import Callable, Iterable
from typing import Any, TextIO

from pytest_rfmpe.cli import BAD_INPUT


class _GuardedStream:
    """Stands in for stdout or stderr, and never raises. Once the stream fails, further text is thrown away."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        # Why text was lost, unless the reader just went away, as after `| head`.
        self.failure: OSError | None = None
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")

    def __getattr__(self, name: str) -> Any:
        """Leave all else to the real stream, for the sake of hooks that print."""
        return getattr(self._stream, name)

    def _attempt(self, action: Callable[..., object], *arguments: str) -> None:
        """Write or flush. If that fails, point the stream at the null device, so that it cannot fail again."""
        try:
            action(*arguments)
        except OSError as error:
            # Windows reports a closed pipe as an invalid argument.
            if not isinstance(error, ConnectionError) and error.errno != errno.EINVAL:
                self.failure = error
            with open(os.devnull, "wb") as null:
                os.dup2(null.fileno(), self._stream.fileno())

    def write(self, text: str) -> int:
        """Write text, and return its length."""
        self._attempt(self._stream.write, text)
        return len(text)

    def writelines(self, lines: Iterable[str]) -> None:
        """Write several texts."""
        self.write("".join(lines))

    def flush(self) -> None:
        """Send on the text that the stream has buffered."""
        self._attempt(self._stream.flush)


def with_guarded_streams(command: Callable[[], int]) -> int:
    """Run a command with a stdout and a stderr that cannot interrupt it, and return its exit code.

    A closed pipe changes neither the work nor the code. Output that is lost otherwise, as on a full disk, is an error.
    This is for a process that is about to exit: the streams are not put back.
    """
    # Python gives None for a stream that was closed before it started.
    stdout, stderr = (_GuardedStream(stream or io.StringIO()) for stream in (sys.stdout, sys.stderr))
    sys.stdout, sys.stderr = stdout, stderr
    status = command()
    stdout.flush()
    if stdout.failure:
        stderr.write(f"rfmpe: error: the command ran to its end, but could not print: {stdout.failure.strerror}\n")
        return BAD_INPUT
    return status
