"""What the commands print: coloured lines, errors, and the progress bar."""

import os
import re
import shutil
import sys
import threading
from collections.abc import Iterable
from types import TracebackType
from typing import Self

from pytest_rfmpe.reports.terminal import Line, shortened

_CODES = {"red": "31", "green": "32", "yellow": "33", "bold": "1"}
# CI runners obey these anywhere in a line, and a commit's subject or a waiver's reason could hold one.
_CI_COMMAND = re.compile(r"##(?=\w*\[)")
_QUIET_S = 0.5
_REDRAW_S = 0.1
_BAR_WIDTH = 24


def _is_terminal(stream: object) -> bool:
    """Tell whether a stream is a terminal that understands colours and redrawing."""
    return bool(getattr(stream, "isatty", bool)()) and os.environ.get("TERM") != "dumb"


def show(lines: Iterable[Line], *, whole: bool = False) -> None:
    """Print lines, in colour on a terminal. Very long ones are shortened, unless `whole`.

    Text that a CI runner would obey as a command is made harmless.
    """
    coloured = not os.environ.get("NO_COLOR") and _is_terminal(sys.stdout)
    for text, colour in lines:
        text = _CI_COMMAND.sub("## ", text if whole else shortened(text))
        sys.stdout.write(f"\x1b[{_CODES[colour]}m{text}\x1b[0m\n" if colour and coloured else f"{text}\n")


def show_errors(errors: Iterable[str]) -> None:
    """Print errors to stderr, after all that has been printed so far."""
    sys.stdout.flush()
    sys.stderr.writelines(f"rfmpe: error: {shortened(error)}\n" for error in errors)


class ProgressBar:
    """A bar that appears on a terminal once the work has taken a while.

    A thread draws it, so that it appears even during a step that reports no progress.
    """

    def __init__(self, steps: int) -> None:
        self._steps = steps
        self._done = -1
        self._fraction = 0.0
        self._name = ""
        self._finished = threading.Event()
        self._thread = threading.Thread(target=self._draw, daemon=True)

    def __enter__(self) -> Self:
        """Start drawing, if there is a terminal."""
        if _is_terminal(sys.stderr):
            self._thread.start()
        return self

    def __exit__(self, kind: object, error: object, traceback: TracebackType | None) -> None:
        """Stop drawing, and wait until the bar is erased."""
        self._finished.set()
        if self._thread.is_alive():
            self._thread.join()

    def begin(self, name: str) -> None:
        """Start the next step, and show its name."""
        self._done, self._fraction, self._name = self._done + 1, 0.0, name

    def advance(self, fraction: float) -> None:
        """Set how much of the present step is done, from 0 to 1."""
        self._fraction = fraction

    def _draw(self) -> None:
        """Redraw the bar until the work is finished, then erase it."""
        if self._finished.wait(_QUIET_S):
            return
        width = shutil.get_terminal_size().columns - 1
        while True:
            share = (max(self._done, 0) + self._fraction) / max(self._steps, 1)
            line = f"[{'#' * int(share * _BAR_WIDTH):<{_BAR_WIDTH}}] {share:4.0%} {self._name}"
            print(f"\r{line[:width]:<{width}}", end="", file=sys.stderr, flush=True)
            if self._finished.wait(_REDRAW_S):
                break
        print(f"\r{'':<{width}}\r", end="", file=sys.stderr, flush=True)
