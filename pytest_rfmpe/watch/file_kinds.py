"""Tells what kind of file some bytes are: binary, one of ours, or wholly about a topic; and in which language."""

import re
from functools import cache

from pytest_rfmpe.core.discovery import RECORD_MARK, REVIEWED_MARK
from pytest_rfmpe.files.decoding import decode_source
from pytest_rfmpe.files.disk import LFS_POINTER
from pytest_rfmpe.syntax.languages import language_of
from pytest_rfmpe.tables.formats import nxp
from pytest_rfmpe.watch.definitions import CODE
from pytest_rfmpe.watch.names import Edition, Scorer, any_of
from pytest_rfmpe.watch.vocabulary import common

# A macro's definition, and not a comment that starts with the word.
DEFINE = re.compile(r"(?m)^[ \t]*+#(?=define[ \t]+\w|[ \t]+define[ \t]+[A-Z_][A-Z\d_]+\b)")

_SETTER = re.compile(rb"[sS]et_?(?:[tT][xX]_?)?(?:[pP]ower|[fF]req)|\.(?:tx_?power|frequency\w*) ?=[^=]")
_START_BYTES = 8000
_SNIFFED_BYTES = 2**15
_UTF16_MARKS = (b"\xff\xfe", b"\xfe\xff")
_CONTROL = re.compile(rb"[\x01-\x08\x0b\x0c\x0e-\x19\x1c-\x1f]")
_FIRST_LINE = re.compile(
    r"""(?P<shell>\#!.*\b(?:ba|a|da|z)?sh\b)|(?P<python>\#!.*\bpython)|(?P<json>\s*+\{\s*+"[^"\n]*+"\s*+:)"""
)
# Our records under any name, our reports, and pytest's JUnit XML, which has our figures.
_OURS = re.compile(
    rf"""(?:\xef\xbb\xbf)?(?:\#\ (?:{re.escape(RECORD_MARK)}|{re.escape(REVIEWED_MARK)})
    |\{{"format":\ 1,\ (?:"not_run":\ \d+,\ )?"results":\ \[|[a-z,]*id,device,rule,kind,radio,
    |<\?xml[^>]*>\s*(?:<testsuites\ name="(?:RF\ exposure|pytest\ tests)"|<testsuites><testsuite\ )
    |\[\n\{{"description":\ [^\n]*"check_name":\ |\{{[^{{]*"title":\ "pytest-rfmpe\ manifest)""".encode(),
    re.VERBOSE,
)


def is_ours(data: bytes) -> bool:
    """Return whether a file is a record, a reviewed file or a report that we wrote."""
    return bool(_OURS.match(data, 0, _START_BYTES))


def is_binary(data: bytes, name: str) -> bool:
    """Return whether a file cannot be read as text. A Git LFS pointer stands for a binary file."""
    start = data[:_START_BYTES]
    if start.startswith(LFS_POINTER):
        return True
    if start.startswith(_UTF16_MARKS):
        return False
    if language_of(name):
        return b"\0" in start and bool(_CONTROL.search(start)) and not start.isascii()
    is_nvram_dump = start.isascii() and b"=" in start
    return bool(_CONTROL.search(start)) or (b"\0" in start and not is_nvram_dump)


def may_hide_bytes(data: bytes, name: str) -> bool:
    """Return whether reading a file as text could lose a byte. Where a file is watched whole, any may be a value."""
    if name.lower().endswith(".bin") and not nxp.recognises(data):
        return True
    if data.startswith(_UTF16_MARKS) or language_of(name):
        return False
    return bool(_CONTROL.search(data)) or data.decode(errors="replace").count("\ufffd") > len(data) // 10


def is_named_for(scorer: Scorer, name: str) -> bool:
    """Return whether a file's name says that all of it is about a topic, as `tx_power.h` and `nvram.txt` do."""
    folder, _, base = name.rpartition("/")
    if scorer.whole_file.match(base.lower()) and language_of(base) in (None, "ini"):
        return True
    if not scorer.stem.search(base.lower().encode(errors="replace")):
        return False
    return scorer.score(base).counts(scorer.score(folder)._replace(radio=False))


def is_wholly_about(scorer: Scorer, data: bytes, name: str) -> bool:
    """Return whether all of a file is about a topic, by its name or by a telling line."""
    if is_named_for(scorer, name):
        return True
    if language_of(name) not in (None, "ini"):
        return False
    return bool(scorer.whole_file_line.search("\n" + decode_source(data[:_SNIFFED_BYTES])))


def language_in(text: str, name: str, edition: Edition) -> str | None:
    """Return a file's language by its name or, for `configure` or a header called `node.conf`, by its text."""
    language = language_of(name)
    if language is None and (first_line := _FIRST_LINE.match(text)):
        return first_line.lastgroup
    is_header = edition.knows_more_files and language in (None, "ini") and DEFINE.search(text)
    return "c" if is_header else language


def only_shows(name: str, edition: Edition) -> bool:
    """Return whether a file is code for a screen or a test, by its name. Of such a file, only power is watched."""
    return language_of(name) in CODE and edition.has_word(name.rpartition("/")[2], common.SHOWING_FILES)


@cache
def _line_pattern(edition: Edition, lines: str) -> re.Pattern[bytes]:
    """Return a pattern for one of the vocabulary's lists of lines."""
    return re.compile(b"\n" + any_of(edition.listed(lines)).encode())


def is_irrelevant(data: bytes, name: str, edition: Edition) -> bool:
    """Return whether a file sets nothing on a device: it is sample data, a unit test, a plot or a map of registers."""
    lowered, start = name.lower(), b"\n" + data[:_START_BYTES]
    is_in_folder = not edition.words(common.IRRELEVANT_FOLDERS).isdisjoint(name.split("/")[:-1])
    if is_in_folder or lowered.endswith(tuple(edition.words(common.IRRELEVANT_ENDINGS))):
        return True
    if "test" in lowered and _line_pattern(edition, common.TEST_LINES).search(start):
        return True
    return bool(_line_pattern(edition, common.IRRELEVANT_LINES).search(start)) and not _SETTER.search(data)


def is_compiled(name: str, edition: Edition) -> bool:
    """Return whether a file is text that a compiler or a linker wrote."""
    return name.lower().endswith(tuple(edition.words(common.OUTPUT_ENDINGS)))
