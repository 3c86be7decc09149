"""Locations in files, and the errors that point to them."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from pytest_rfmpe.core.text import quote

MAX_PROBLEMS = 50


class Location(NamedTuple):
    """A line of a file, counted from 1. In a workbook it is a row of the named sheet."""

    file: str
    line: int
    sheet: str | None = None

    def __str__(self) -> str:
        file_and_line = f"{self.file}:{self.line}"
        return file_and_line if self.sheet is None else f"{file_and_line} (sheet {quote(self.sheet)}, row {self.line})"


@dataclass(frozen=True)
class Problem:
    """One mistake in the input: where it is, what was found and what to write."""

    file: str
    line: int
    message: str
    sheet: str | None = None

    def __str__(self) -> str:
        return f"{Location(self.file, self.line, self.sheet)}: {self.message}"


class ManifestError(Exception):
    """A manifest, or a file that it names, cannot be judged. `errors` lists why."""

    def __init__(self, errors: Iterable[Problem]) -> None:
        self.errors = tuple(errors)
        super().__init__(self.errors)

    def __str__(self) -> str:
        lines = [str(error) for error in self.errors]
        if len(lines) >= MAX_PROBLEMS:
            lines.append(f"Reading stopped after {MAX_PROBLEMS} errors.")
        return "\n".join(lines)


class MarginWarning(UserWarning):
    """A check passes with less margin than the manifest's `warn_margin`."""


class UsageError(Exception):
    """A run cannot start. It ends with the message, and the exit code for bad input."""


class InputError(Exception):
    """One bad value. If `at` is None, the code that catches the error adds the location."""

    def __init__(self, message: str, at: Location | None = None) -> None:
        super().__init__(message)
        self.at = at


class Problems:
    """A collection of the mistakes in the input, so that one run can show them all."""

    def __init__(self) -> None:
        self._problems: dict[Problem, None] = {}
        # Counts repeats too, so that a caller can tell whether a step of its own went wrong.
        self.count = 0

    def add(self, at: Location, message: str) -> None:
        """Record a mistake, and raise ManifestError once there are too many to go on."""
        self.count += 1
        self._problems[Problem(at.file, at.line, message, at.sheet)] = None
        if len(self._problems) >= MAX_PROBLEMS:
            raise self.error()

    def add_error(self, error: InputError, at: Location) -> None:
        """Record an InputError at its own location, or at `at` if it has none."""
        self.add(error.at or at, str(error))

    def error(self) -> ManifestError:
        """Return a ManifestError that lists the mistakes so far, in order of file and line."""
        return ManifestError(
            sorted(self._problems, key=lambda problem: (problem.file, problem.sheet or "", problem.line))
        )

    def fatal(self, at: Location, message: str) -> ManifestError:
        """Record a mistake after which reading cannot go on, and return the error to raise."""
        self.add(at, message)
        return self.error()

    def raise_any(self) -> None:
        """Raise ManifestError if any mistake was recorded."""
        if self._problems:
            raise self.error()
