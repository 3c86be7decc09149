"""The contract between a format of tune-up table and the code that makes sense of its cells."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import final

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.files.decoding import decode


@final
@dataclass(frozen=True)
class TableFile:
    """A table's bytes, with the manifest's `sheet` and `encoding`."""

    name: str
    data: bytes = field(repr=False)
    sheet: str | None = None
    encoding: str | None = None

    def text(self) -> str:
        """Return the file decoded, with every line end as a line feed."""
        return decode(self.data, self.name, self.encoding, takes_encoding=True)

    def error(self, line: int, message: str) -> Exception:
        """Return the exception to raise for a mistake on a line."""
        return InputError(message, Location(self.name, line))


@final
@dataclass(frozen=True, slots=True)
class TableRow:
    """A row of cells, and the line of the file that it stands on, counted from 1."""

    line: int
    cells: Sequence[str | float]
    sheet: str | None = None


@final
@dataclass(frozen=True, kw_only=True)
class TableReader:
    """A format: its name for `format`, the file endings that imply it, and a function that yields its rows.

    The rows are those of a spreadsheet: a header, then the data.
    """

    name: str
    read: Callable[[TableFile], Iterable[TableRow]]
    suffixes: Sequence[str] = ()

    def __post_init__(self) -> None:
        """Refuse suffixes that could never match the end of a file's name."""
        if isinstance(self.suffixes, str) or not all(suffix.startswith(".") for suffix in self.suffixes):
            raise ValueError(f"the suffixes of {self.name} must be a list such as ['.pwr']")
