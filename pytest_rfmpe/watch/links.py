"""Links: the names by which the watched statements of one file depend on statements in other files."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from pytest_rfmpe.syntax.languages import language_of
from pytest_rfmpe.watch.definitions import CODE, DATA
from pytest_rfmpe.watch.names import Edition
from pytest_rfmpe.watch.prefilter import PIECES, with_and_without_nuls, without_c_comments

# What a link leads to: the definitions of a constant; the constants given to a variable; the calls of a function.
CONSTANT, VARIABLE, FUNCTION = "constant", "variable", "function"
# And in build files: a watched file's name; its stem or folder. In C: the `#include` of one of several like headers.
FILE, STEM, HEADER = "file", "stem", "header"

# No other file can use a constant that one of these defines.
_PRIVATE_ENDINGS = (".c", ".cc", ".cpp", ".cxx")
_DEFINING_PREFIXES = (b"", b"-D", b"-U", b"CONFIG_")
_NAMES = bytes(byte if re.match(rb"\w", bytes([byte])) else ord(" ") for byte in range(256))
_FILE_NAMES = bytes(byte if re.match(rb"[\w.-]", bytes([byte])) else ord(" ") for byte in range(256))
# Build files that are read as plain lines: Meson, Bazel, GN, Yocto, Arduino, Docker, and scripts with no ending.
_OTHER_BUILD_FILE = re.compile(r"(?:\.(?:build|bazel|bzl|gni?|bb|bbappend|inc|bat)|boards\.txt|(?:^|/)\w+)\Z")
# Up to this many names, to search for each is quicker than to split a file into its names.
_FEW = 12
_ANY_NAME = "any name"
_NEAR_BYTES = 80
_BEFORE_MACRO = re.compile(rb"(?:define|undef)[\s\\]++\Z")
_AFTER_CONSTANT = re.compile(rb"[^;=(){},<>!&|\n]*+(?:\s*+=(?!=)|\{)|:[^=\n]*+=")
_BEFORE_ENUMERATOR = re.compile(rb"[{,]\s*+\Z|\A\s*+\Z|\n\s*+\Z")
_AFTER_ENUMERATOR = re.compile(rb"\s*+(?:[,}#]|\Z)")
# An optional type, the mark that assigns, and a constant.
_AFTER_FLAG = re.compile(
    rb"(?:\s*+:?\s*+\w++(?=\s*+=))?\s*+(?::?=|[{:])[\s(!-]*+(?:[Tt]rue|[Ff]alse|\d|(?:\w++(?:::|\.))?[A-Z][A-Z\d_]*+\b)"
)
_BEFORE_DECLARED = re.compile(rb"\b(?:void|bool|int|def|fn|func) (?:\w++::)?\Z")


class Link(NamedTuple):
    """A name that is followed for a topic."""

    topic: str
    kind: str
    name: str


# For each kind, the links by the bytes with which a file may mention them.
_Spellings = dict[str, dict[bytes, list[Link]]]


def names_of(links: Iterable[Link], topic: str, kind: str) -> set[str]:
    """Return the names of the links of one topic and kind."""
    return {link.name for link in links if (link.topic, link.kind) == (topic, kind)}


@lru_cache(maxsize=4)
def _by_spelling(links: tuple[Link, ...]) -> _Spellings:
    """Return, for each kind, the links by the bytes with which a file may mention them."""
    by_spelling: _Spellings = defaultdict(lambda: defaultdict(list))
    for link in links:
        for prefix in _DEFINING_PREFIXES if link.kind == CONSTANT else (b"",):
            by_spelling[link.kind][prefix + link.name.encode(errors="replace")].append(link)
    by_spelling[_ANY_NAME] = by_spelling[CONSTANT] | by_spelling[VARIABLE] | by_spelling[FUNCTION]
    return by_spelling


def _constants_in_first_edition(spellings: Collection[bytes], data: bytes, name: str) -> set[bytes]:
    """Return the spellings of the constants that a file may define, as loosely as the first edition took that."""
    present = _present(spellings, data, PIECES) if language_of(name) not in (None, *DATA) else set()
    if present and language_of(name) == "c" and b"enum" not in data:
        names = b"(?:%b)" % b"|".join(map(re.escape, sorted(present)))
        if not re.search(rb"(?:define|undef)[\s\\]++%b\b|%b\b[^;=]{0,80}[={]" % (names, names), data):
            return set()
    return present


def _present(spellings: Collection[bytes], data: bytes, table: bytes) -> set[bytes]:
    """Return those of some spellings that stand in a file as a whole name. `table` turns all else into spaces."""
    if len(spellings) <= _FEW:
        spellings = {spelling for spelling in spellings if spelling in data}
    return set(data.translate(table).split()).intersection(spellings) if spellings else set()


def _is_use(kind: str, before: bytes, after: bytes, has_enum: bool) -> bool:
    """Return whether a name between two pieces of code is a constant's definition, a flag's setting or a call."""
    if kind == VARIABLE:
        return bool(_AFTER_FLAG.match(after))
    if kind == FUNCTION:
        return not _BEFORE_DECLARED.search(before)
    is_enumerator = has_enum and _BEFORE_ENUMERATOR.search(before) and _AFTER_ENUMERATOR.match(after)
    return bool(is_enumerator or _BEFORE_MACRO.search(before) or _AFTER_CONSTANT.match(after))


def _has_use(kind: str, name: bytes, code: bytes) -> bool:
    """Return whether code uses a name as a link of some kind needs."""
    spans, has_enum = (use.span() for use in re.finditer(re.escape(name) + rb"\b", code)), b"enum" in code
    nearby = ((code[max(start - _NEAR_BYTES, 0) : start], code[end : end + _NEAR_BYTES]) for start, end in spans)
    return any(_is_use(kind, before, after, has_enum) for before, after in nearby)


def _mentioned_in_code(spellings: _Spellings, data: bytes, name: str) -> dict[str, set[bytes]]:
    """Return, by kind, the spellings of the links that may lead into a file of code."""
    kinds = [VARIABLE, FUNCTION, *([] if name.lower().endswith(_PRIVATE_ENDINGS) else [CONSTANT])]
    names = _present(spellings[_ANY_NAME], data, _NAMES)
    code = without_c_comments(data, name) if names else data
    present = {kind: {each for each in names & spellings[kind].keys() if _has_use(kind, each, code)} for kind in kinds}
    return present | {HEADER: {header for header in spellings[HEADER] if header in data}}


def mentioned(links: tuple[Link, ...], data: bytes, name: str, edition: Edition) -> list[Link]:
    """Return the links that may lead into a file, judging by its bytes alone."""
    data, spellings, language = with_and_without_nuls(data), _by_spelling(links), language_of(name)
    present: dict[str, set[bytes]] = {}
    if not edition.follows_indirect_raises:
        is_private = name.lower().endswith(_PRIVATE_ENDINGS)
        present[CONSTANT] = set() if is_private else _constants_in_first_edition(spellings[CONSTANT], data, name)
    elif language in CODE or (language in (None, "ini") and b"#define" in data):
        present = _mentioned_in_code(spellings, data, name)
    elif language not in (None, *DATA):
        present = {CONSTANT: _present(spellings[CONSTANT], data, PIECES)}
        present[FUNCTION] = _present(spellings[FUNCTION], data, _NAMES) if language == "shell" else set()
    if _is_build_file(name):
        present |= {kind: _present(spellings[kind], data, _FILE_NAMES) for kind in (FILE, STEM)}
    return sorted({link for kind in present for spelling in present[kind] for link in spellings[kind][spelling]})


def _is_build_file(name: str) -> bool:
    """Return whether a file may say which other files are built."""
    if (language := language_of(name)) is None:
        return bool(_OTHER_BUILD_FILE.search(name))
    return language not in CODE - {"devicetree"} and language != "patch"


def _alternatives(defined: Mapping[str, Collection[str]]) -> Iterator[str]:
    """Yield the files that define a macro which another file in their folder defines too."""
    definers: dict[tuple[str, str], list[str]] = defaultdict(list)
    for path, names in defined.items():
        for name in filter(str.isupper, names):
            definers[path.rpartition("/")[0], name].append(path)
    return (path for paths in definers.values() if len(paths) > 1 for path in paths)


def links_to_files(topic: str, defined: Mapping[str, Sequence[str]]) -> Iterator[Link]:
    """Yield the links by which a build may choose among files. `defined` has the names that each one defines."""
    folders_by_name: dict[str, list[str]] = defaultdict(list)
    for path in defined:
        folder, _, name = path.rpartition("/")
        folders_by_name[name].append(folder.rpartition("/")[2])
    for name, folders in folders_by_name.items():
        yield Link(topic, FILE, name)
        if len(folders) > 1:
            yield from (Link(topic, STEM, folder) for folder in folders)
        elif language_of(name) not in CODE - {"devicetree"}:
            yield Link(topic, STEM, name.partition(".")[0].removesuffix("_defconfig"))
    headers = (path.rpartition("/")[2] for path in _alternatives(defined) if path.endswith((".h", ".hpp")))
    yield from (Link(topic, HEADER, name) for name in headers)
