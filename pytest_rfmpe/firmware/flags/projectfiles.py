"""The ini files of a PlatformIO project: their options, and the order in which `extra_configs` reads them."""

import posixpath
import re
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import clip
from pytest_rfmpe.firmware.flags.parsing import Snippet
from pytest_rfmpe.firmware.sources import SourceText
from pytest_rfmpe.syntax import ini

_OPTION = re.compile(r"([^=:\n]*?)\s*[=:][ \t]*")
_VARIABLE = re.compile(r"\$\{[^}]*\}")


class Option(NamedTuple):
    """One option of an ini file. A line with no name, such as a bare flag, has its offset for a name."""

    section: str
    name: str
    value: Snippet

    @property
    def at(self) -> Location:
        """The line at which its value starts."""
        return self.value.source.at(self.value.start)

    def entries(self) -> list[str]:
        """Split its value as PlatformIO splits a list: at line ends, or at a comma and a space."""
        return [entry.strip() for entry in re.split(r"\n|, ", self.value.text) if entry.strip()]


class IniFile:
    """One parsed ini file."""

    def __init__(self, source: SourceText) -> None:
        """Parse a file into its sections and options."""
        statements = ini.statements(source.text, source.file)
        self.source = source
        # The text without comments.
        self.code = source.only(statements)
        self.sections: list[str] = []
        self.options: list[Option] = []
        section = ""
        for statement in statements:
            start, end = statement.tokens[0].start, statement.tokens[-1].end
            if statement.opens:
                self.sections.append(section := self.code[start:end].strip("[]"))
                continue
            named = None if self.code.startswith("-", start) else _OPTION.match(self.code, start, end)
            name, start = (named[1].lower(), named.end()) if named else (str(start), start)
            self.options.append(Option(section, name, Snippet(source, start, self.code[start:end])))
        lists = (option for option in reversed(self.options) if option[:2] == ("platformio", "extra_configs"))
        self.extra_configs = next(lists, None)


def _matches_glob(steps: Sequence[str], glob: Sequence[str]) -> bool:
    """Return whether the steps of a path match those of a glob, in which `**` is any number of folders."""
    if not glob:
        return not steps
    if glob[0] == "**":
        return any(_matches_glob(steps[skipped:], glob[1:]) for skipped in range(len(steps) + 1))
    return bool(steps) and fnmatchcase(steps[0], glob[0]) and _matches_glob(steps[1:], glob[1:])


def main_file(files: Sequence[IniFile]) -> IniFile | None:
    """Return the file that brings in the others: the topmost that states `extra_configs`, if any does."""
    stating = [file for file in files if file.extra_configs]
    return min(
        stating, key=lambda file: (file.source.name != "platformio.ini", file.source.file.count("/")), default=None
    )


def _brought_in(file: IniFile, folder: str, waiting: list[IniFile]) -> Iterator[list[IniFile]]:
    """Yield the files that each entry of a file's `extra_configs` matches, and take them off the waiting list."""
    for entry in file.extra_configs.entries() if file.extra_configs else ():
        # What a variable stands for is not known, so it may be any name.
        glob = posixpath.normpath(posixpath.join(folder, _VARIABLE.sub("*", entry).replace("\\", "/")))
        matched = [other for other in waiting if _matches_glob(other.source.file.split("/"), glob.split("/"))]
        waiting[:] = [other for other in waiting if other not in matched]
        yield matched
        for other in matched:
            yield from _brought_in(other, folder, waiting)


def in_reading_order(files: Sequence[IniFile]) -> list[list[IniFile]]:
    """Group files in the order that PlatformIO reads them, so that a later one overrides an earlier one.

    The files of a group match one glob, and have no fixed order. Without `extra_configs` the order is the given one.
    Raises InputError for a file that `extra_configs` does not bring in.
    """
    main = main_file(files)
    if not (main and main.extra_configs):
        return [[file] for file in files]
    waiting = [file for file in files if file is not main]
    groups = [[main], *_brought_in(main, posixpath.dirname(main.source.file), waiting)]
    if waiting:
        raise InputError(
            f"extra_configs does not bring in {clip(waiting[0].source.file)}, so no build reads it; "
            "add it here, or take it out of the reference's 'file'",
            main.extra_configs.at,
        )
    return groups
