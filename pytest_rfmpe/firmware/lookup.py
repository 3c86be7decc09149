"""Looks up keys in a manifest's firmware files, and parses each file only once however many references read it."""

import difflib
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import clip, listing, quote
from pytest_rfmpe.files.decoding import decode_source
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.firmware import C_FORMATS, find, format_of_all, open_reader
from pytest_rfmpe.firmware.reader import Matches, Selector, SettingsReader, folded
from pytest_rfmpe.firmware.sources import SourceText

_MOST_KEYS_TO_COMPARE = 5000


class Lookup(NamedTuple):
    """Which numbers a reference asks for. It says nothing of what they measure."""

    sources: tuple[SourceText, ...]
    file_format: str
    # With a selector that has an `argument`, the name of a function.
    key: str
    selector: Selector

    def selection(self) -> dict[str, str]:
        """Return the keys that a record holds of it, in one spelling for each meaning."""
        within, where, argument = self.selector
        selection = {
            "format": "c" if self.file_format in C_FORMATS else self.file_format,
            "call" if argument else "key": folded(self.key) if self.file_format == "csv" else self.key,
            "argument": str(argument) if argument and argument > 1 else "",
            "within": (within or "").removeprefix("&"),
            "where": ", ".join(f"{heading}={'|'.join(cells)}" for heading, cells in where),
        }
        return {name: text for name, text in selection.items() if text}


class FirmwareFiles:
    """The firmware files of one manifest. Its methods raise InputError for what cannot be read."""

    def __init__(self, files: Files) -> None:
        """Start with nothing read."""
        self._files = files
        # By the name that messages give a file.
        self._sources: dict[str, SourceText] = {}
        self._folders: dict[str, Path] = {}
        self._headers: dict[tuple[SourceText, ...], list[SourceText]] = {}
        self._readers: dict[tuple[str, tuple[SourceText, ...], Selector], SettingsReader | InputError] = {}
        self._matches: dict[Lookup, Matches] = {}

    def lookup(self, paths: list[Path], file_format: str | None, key: str, selector: Selector) -> Lookup:
        """Read some files, and return the lookup of a key in them. Without a format, their names must tell one."""
        sources = tuple(dict.fromkeys(self._source(path, self._files.read(path)) for path in paths))
        return Lookup(sources, file_format or format_of_all([path.name for path in paths]), key, selector)

    def _source(self, path: Path, data: bytes) -> SourceText:
        """Return the one `SourceText` that stands for a file."""
        if (label := self._files.label(path)) not in self._sources:
            self._sources[label], self._folders[label] = SourceText(label, decode_source(data)), path.parent
        return self._sources[label]

    def _open_beside(self, source: SourceText, name: str) -> SourceText | None:
        """Return the file that a path leads to from another file's folder, if there is one."""
        data = self._files.peek(path := self._folders[source.file] / name)
        return None if data is None else self._source(path, data)

    def _reader(self, lookup: Lookup) -> SettingsReader:
        """Return the reader for a lookup's files. A failure to parse them is remembered too."""
        if (arguments := (lookup.file_format, lookup.sources, lookup.selector)) not in self._readers:
            try:
                self._readers[arguments] = open_reader(*arguments)
            except InputError as error:
                self._readers[arguments] = error
        if isinstance(reader := self._readers[arguments], InputError):
            raise reader.with_traceback(None)
        return reader

    def find(self, lookup: Lookup) -> Matches:
        """Return what the files say about the key."""
        if lookup not in self._matches:
            self._matches[lookup] = find(self._reader(lookup), lookup.key)
        return self._matches[lookup]

    def with_unlisted_files(self, lookup: Lookup) -> Iterator[tuple[Lookup, Location]]:
        """Yield the lookup with one more file, for each that the build reads too and that may set the key.

        Each comes with the line to point at. Such a file is an included header, or one that `extra_configs` names.
        """
        if lookup.file_format not in C_FORMATS:
            return
        # Importing this loads the C parser.
        from pytest_rfmpe.firmware import includes

        sources = lookup.sources
        if sources not in self._headers:
            self._headers[sources] = includes.unlisted_headers(sources, self._open_beside)
        unlisted = list(includes.competing_headers(sources, self._headers[sources], lookup.key))
        # Without `within`, a reference reads the listed files as they stand, and claims to judge no build.
        unlisted += includes.unlisted_configs(sources, self._open_beside) if lookup.selector.within else ()
        yield from ((lookup._replace(sources=(*sources, source)), at) for source, at in unlisted)

    def nothing_matches(self, lookup: Lookup, consequence: str) -> InputError:
        """Return the error for a key that is absent, with the nearest key that is there."""
        files = listing((source.file for source in lookup.sources), 3)
        part = f"{quote(lookup.selector.within)} of " if lookup.selector.within else ""
        keys = list(islice(self._reader(lookup).keys(), _MOST_KEYS_TO_COMPARE))
        near = difflib.get_close_matches(clip(lookup.key), keys, n=1, cutoff=0.8)
        advice = "check the key, the file and its format" + (f". The nearest key is {quote(near[0])}" if near else "")
        return InputError(f"{quote(lookup.key)} matches nothing in {part}{files}, and {consequence}; {advice}")
