"""Numbers read from the files that firmware ships. A format is a `Reader`, which parses its files once for all keys."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from fnmatch import fnmatchcase
from importlib import import_module
from typing import cast

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import clip, listing, quote
from pytest_rfmpe.firmware import kconfig
from pytest_rfmpe.firmware.common import Matches, Part, Reader, Source
from pytest_rfmpe.model.firmware import Reading
from pytest_rfmpe.syntax.languages import language_of

_Opener = Callable[[Sequence[Source], Part], Reader]


def _reader(module: str, name: str) -> _Opener:
    """A reader is imported when a manifest first needs it."""
    return lambda sources, part: cast(_Opener, getattr(import_module(f"{__name__}.{module}"), name))(sources, part)


FORMATS = {
    "keyvalue": _reader("keyvalue", "KeyValue"),
    "devicetree": _reader("devicetree", "Devicetree"),
    "c": _reader("c", "C"),
    "platformio": _reader("c", "C"),
    "csv": _reader("cells", "Cells"),
    "json": _reader("structured", "Json"),
    "yaml": _reader("structured", "Yaml"),
    "toml": _reader("structured", "Toml"),
    "regex": _reader("pattern", "Pattern"),
}
TAKING_WITHIN = ("keyvalue", "devicetree", "c", "platformio", "regex")

_FILE_NAMES = {
    "platformio": ("platformio*.ini",),
    "csv": ("*.csv", "*.tsv"),
    "keyvalue": (*kconfig.FILE_NAMES, "*.nvram", "*nvram*.txt", "brcmfmac*.txt", "cyfmac*.txt", "*.env", "*.ini"),
}
# Macros may come from a header into these formats, and from Kconfig into a header.
_MIXES = {
    "platformio": {"platformio", "c", "keyvalue"},
    "devicetree": {"devicetree", "c"},
    "c": {"c", "keyvalue"},
}
_BINARY = re.compile(r"[\x01-\x08\x0e-\x19\x1b-\x1f]|\Aversion https://git-lfs")


def format_of(file_name: str) -> str | None:
    if (language := language_of(file_name)) in FORMATS:
        return language
    name = file_name.lower()
    return next((form for form, globs in _FILE_NAMES.items() if any(fnmatchcase(name, glob) for glob in globs)), None)


def format_of_all(file_names: Sequence[str]) -> str:
    """The one format of files that are read as one. A name that does not tell goes along with those that do."""
    forms = set(filter(None, map(format_of, file_names)))
    fitting = [form for form in forms if forms <= _MIXES.get(form, {form})]
    if not fitting:
        found = (
            f"the names {listing(file_names)} do not tell one"
            if forms
            else f"the name {quote(file_names[0])} does not tell its"
        )
        raise InputError(f"{found} format; add 'format', one of {listing(FORMATS)}")
    return fitting[0]


def find(reader: Reader, key: str) -> Matches:
    """What a key stands for. With no readings and no gaps, it is truly absent."""
    matches = reader.find(key)
    if not (matches.readings or matches.gaps):
        for source in reader.sources:
            # An NVRAM dump parts its settings with NULs.
            if _BINARY.search(source.text) or ("\0" in source.text and "=" not in source.text):
                raise InputError(
                    f"{clip(source.file)} is binary, or a Git LFS pointer, so {quote(key)} may be in it unseen; "
                    "point the reference at its source, or state the power and watch the file"
                )
        if near := reader.lookalike(key):
            raise near.error(key)
    return matches


def numeric_settings(file: str, text: str, form: str, wanted: Callable[[str], bool] = bool) -> dict[str, list[Reading]]:
    """The keys of a file that a reference reads without a question."""
    settings: dict[str, list[Reading]] = {}
    with suppress(InputError):
        reader = FORMATS[form]([Source(file, text)], Part())
        for key in filter(wanted, dict.fromkeys(reader.keys())):
            with suppress(InputError):
                if (matches := reader.find(key)).readings and not matches.gaps:
                    settings[key] = matches.readings
    return settings
