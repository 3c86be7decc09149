"""Reads numbers from the files that firmware ships. It knows nothing of what they measure.

`open_reader` parses some files once, and `find` then looks up a key in them. Each format is a module in `formats/`.
"""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from fnmatch import fnmatchcase
from importlib import import_module

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import clip, listing, quote
from pytest_rfmpe.firmware.formats import kconfig
from pytest_rfmpe.firmware.reader import Matches, Selector, SettingsReader
from pytest_rfmpe.firmware.sources import SourceText
from pytest_rfmpe.model.firmware import Reading
from pytest_rfmpe.syntax.languages import language_of

# The module and class of each format's reader. A module is imported only when a manifest needs it.
FORMATS = {
    "keyvalue": ("keyvalue", "KeyValueReader"),
    "devicetree": ("devicetree", "DevicetreeReader"),
    "c": ("c", "CReader"),
    "platformio": ("c", "CReader"),
    "csv": ("cells", "CsvReader"),
    "json": ("structured", "JsonReader"),
    "yaml": ("structured", "YamlReader"),
    "toml": ("structured", "TomlReader"),
    "regex": ("regex", "RegexReader"),
}
C_FORMATS = ("c", "platformio")
_FORMATS_WITH_SECTIONS = ("keyvalue", "devicetree", *C_FORMATS, "regex")

# The file names that tell a format which is not a language's name.
_FILE_NAMES = {
    "platformio": ("platformio*.ini",),
    "csv": ("*.csv", "*.tsv"),
    "keyvalue": (*kconfig.FILE_NAMES, "*.nvram", "*nvram*.txt", "brcmfmac*.txt", "cyfmac*.txt", "*.env", "*.ini"),
}
# The files that a format can read together, since macros may come from a header or from Kconfig.
_READ_TOGETHER = {
    "platformio": {"platformio", "c", "keyvalue"},
    "devicetree": {"devicetree", "c"},
    "c": {"c", "keyvalue"},
}
_BINARY = re.compile(r"[\x01-\x08\x0e-\x19\x1b-\x1f]|\Aversion https://git-lfs")


def format_of(file_name: str) -> str | None:
    """Return the format that a file's name tells, if any."""
    if (language := language_of(file_name)) in FORMATS:
        return language
    lowered = file_name.lower()
    return next(
        (name for name, globs in _FILE_NAMES.items() if any(fnmatchcase(lowered, glob) for glob in globs)), None
    )


def format_of_all(file_names: Sequence[str]) -> str:
    """Return the one format that reads all of some files. A name that tells none goes along with those that do."""
    formats = set(filter(None, map(format_of, file_names)))
    if fitting := [name for name in formats if formats <= _READ_TOGETHER.get(name, {name})]:
        return fitting[0]
    if formats:
        problem = f"the names {listing(file_names)} do not tell one format"
    else:
        problem = f"the name {quote(file_names[0])} does not tell its format"
    raise InputError(f"{problem}; add 'format', one of {listing(FORMATS)}")


def open_reader(file_format: str, sources: Sequence[SourceText], selector: Selector) -> SettingsReader:
    """Parse files in a format. Raises InputError if they are invalid, or if the selector does not suit the format."""
    if selector.within and file_format not in _FORMATS_WITH_SECTIONS:
        advice = "pick rows with 'where'" if file_format == "csv" else "put the whole path in 'key'"
        raise InputError(f"'within' means nothing in the format {file_format}; {advice}")
    if selector.where and file_format != "csv":
        raise InputError(f"'where' picks rows of the format csv, not of {file_format}; remove it")
    if selector.argument and file_format not in C_FORMATS:
        raise InputError(f"'call' reads C and C++, not the format {file_format}; use 'key'")
    module, name = ("calls", "CallReader") if selector.argument else FORMATS[file_format]
    reader: SettingsReader = getattr(import_module(f"{__name__}.formats.{module}"), name)(sources, selector)
    return reader


def _is_binary(source: SourceText) -> bool:
    """Return whether a file is no text. A dump of NVRAM is text, though NULs stand between its settings."""
    return bool(_BINARY.search(source.text)) or ("\0" in source.text and "=" not in source.text)


def find(reader: SettingsReader, key: str) -> Matches:
    """Look up a key. Empty matches mean that it is truly absent: any doubt about that raises InputError."""
    matches = reader.find(key)
    if matches.readings or matches.missing:
        return matches
    if binary := next(filter(_is_binary, reader.sources), None):
        raise InputError(
            f"{clip(binary.file)} is binary, or a Git LFS pointer, so {quote(key)} may be in it unseen; "
            "point the reference at its source, or state the power and watch the file"
        )
    if lookalike := reader.lookalike(key):
        raise lookalike.error(key)
    return matches


def numeric_settings(
    file: str, text: str, file_format: str, is_wanted: Callable[[str], bool] = bool
) -> dict[str, list[Reading]]:
    """Return the numbers of each wanted key in a file, leaving out the keys that a reference could not read."""
    settings: dict[str, list[Reading]] = {}
    with suppress(InputError):
        reader = open_reader(file_format, [SourceText(file, text)], Selector())
        for key in filter(is_wanted, dict.fromkeys(reader.keys())):
            with suppress(InputError):
                if (matches := reader.find(key)).readings and not matches.missing:
                    settings[key] = matches.readings
    return settings
