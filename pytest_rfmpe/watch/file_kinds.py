"""Tells what kind of file some bytes are: binary, one of ours, or wholly about a topic; and in which language."""

import re

from pytest_rfmpe.core.discovery import RECORD_MARK, REVIEWED_MARK
from pytest_rfmpe.files.decoding import decode_source
from pytest_rfmpe.files.disk import LFS_POINTER
from pytest_rfmpe.syntax.languages import language_of
from pytest_rfmpe.tables.formats import nxp
from pytest_rfmpe.watch.names import Scorer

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


def language_in(text: str, name: str) -> str | None:
    """Return a file's language by its name or, for a name such as `configure`, by its first line."""
    if language := language_of(name):
        return language
    first_line = _FIRST_LINE.match(text)
    return first_line.lastgroup if first_line else None
