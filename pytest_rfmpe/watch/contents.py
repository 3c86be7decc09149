"""One file's watched statements. What cannot be taken apart is held whole, by its lines or by its digest."""

import hashlib
import re
from collections.abc import Collection, Mapping, Sequence
from fnmatch import translate
from types import MappingProxyType
from typing import NamedTuple

from pytest_rfmpe.core.discovery import RECORD_MARK, REVIEWED_MARK
from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.files.decoding import decode_source
from pytest_rfmpe.files.disk import LFS_POINTER
from pytest_rfmpe.syntax import plain
from pytest_rfmpe.syntax.languages import language_of
from pytest_rfmpe.syntax.readers import READERS
from pytest_rfmpe.syntax.tokens import Statement, spelled, words
from pytest_rfmpe.tables.formats import nxp
from pytest_rfmpe.watch import definitions, flags, vocabulary
from pytest_rfmpe.watch.held import Read
from pytest_rfmpe.watch.names import STEM, is_about_power, sense_of
from pytest_rfmpe.watch.selection import Selection, Wanted
from pytest_rfmpe.watch.statements import Watched, Writer

MAX_PARSED_BYTES = 2**20

_START_BYTES = 8000
_SNIFFED_BYTES = 2**15
_UTF16_MARKS = (b"\xff\xfe", b"\xfe\xff")
_CONTROL = re.compile(rb"[\x01-\x08\x0b\x0c\x0e-\x19\x1c-\x1f]")
_START = re.compile(
    r"""(?P<shell>\#!.*\b(?:ba|a|da|z)?sh\b)|(?P<python>\#!.*\bpython)|(?P<json>\s*+\{\s*+"[^"\n]*+"\s*+:)"""
)
_INCLUDE = re.compile(r"""# ?include ?["<](?:.*/)?(.*)[">]""")
_WHOLE_FILE = re.compile("|".join(map(translate, vocabulary.WHOLE_FILES.split())))
_WHOLE_FILE_LINE = re.compile(rf"[\n\0](?:{'|'.join(vocabulary.WHOLE_FILE_LINES.split())})")
# Our records under any name, our reports, and pytest's JUnit XML, which has our figures.
_OURS = re.compile(
    rf"""(?:\xef\xbb\xbf)?(?:\#\ (?:{re.escape(RECORD_MARK)}|{re.escape(REVIEWED_MARK)})
    |\{{"format":\ 1,\ (?:"not_run":\ \d+,\ )?"results":\ \[|[a-z,]*id,device,rule,kind,radio,
    |<\?xml[^>]*>\s*(?:<testsuites\ name="(?:RF\ exposure|pytest\ tests)"|<testsuites><testsuite\ )
    |\[\n\{{"description":\ [^\n]*"check_name":\ |\{{[^{{]*"title":\ "pytest-rfmpe\ manifest)""".encode(),
    re.VERBOSE,
)


class Contents(NamedTuple):
    statements: Sequence[Watched] = ()
    # Why the file is not held statement by statement, to follow its name.
    limit: str | None = None
    # Constants that set a power here and are defined elsewhere.
    borrowed: Collection[str] = ()
    # Each `#include`, by the name of its file, and the names in capitals that the statements define and use.
    includes: Mapping[str, Watched] = MappingProxyType({})
    defined: frozenset[str] = frozenset()
    used: frozenset[str] = frozenset()


def is_ours(data: bytes) -> bool:
    return bool(_OURS.match(data, 0, _START_BYTES))


def is_binary(data: bytes, name: str, *, whole: bool = False) -> bool:
    """In a file that is watched `whole`, any byte may be a value, so only plain text is read as text."""
    start = data[:_START_BYTES]
    if start.startswith(LFS_POINTER) or (whole and name.lower().endswith(".bin") and not nxp.recognises(data)):
        return True
    if start.startswith(_UTF16_MARKS):
        return False
    if language_of(name):
        return b"\0" in start and bool(_CONTROL.search(start)) and not start.isascii()
    # An NVRAM dump parts its entries with NULs.
    if _CONTROL.search(start) or (b"\0" in start and not (start.isascii() and b"=" in start)):
        return True
    return whole and (bool(_CONTROL.search(data)) or data.decode(errors="replace").count("\ufffd") > len(data) // 10)


def is_named_for_power(name: str) -> bool:
    folder, _, base = name.rpartition("/")
    if _WHOLE_FILE.match(base.lower()) and language_of(base) in (None, "ini"):
        return True
    if not STEM.search(base.lower().encode(errors="replace")):
        return False
    own = sense_of(base)
    return bool(own.grade) and is_about_power(own, sense_of(folder)._replace(radio=False))


def is_whole(data: bytes, name: str) -> bool:
    """Whether all of a file is about transmit power."""
    if is_named_for_power(name):
        return True
    if language_of(name) not in (None, "ini"):
        return False
    return bool(_WHOLE_FILE_LINE.search("\n" + decode_source(data[:_SNIFFED_BYTES])))


def digest(data: bytes) -> Watched:
    """A Git LFS pointer has the digest of the file that it stands for."""
    pointed = re.search(rb"\noid sha256:([0-9a-f]{64})", data) if data.startswith(LFS_POINTER) else None
    return Watched("", f"sha256 {pointed[1].decode() if pointed else hashlib.sha256(data).hexdigest()}", 1)


def _is_sentence(statement: Statement) -> bool:
    runs = words(statement.tokens)
    plain_words = sum(run[0].text.isalpha() and len(run) <= 2 for run in runs)
    return plain_words >= max(4, 0.6 * len(runs)) and not any(token.text == "=" for token in statement.tokens)


def _language_by_start(text: str) -> str | None:
    """For a name that tells nothing, such as `configure` or `global_conf.json.us915`."""
    found = _START.match(text)
    return found.lastgroup if found else None


def read(text: str, name: str, wanted: Wanted, gated: Read | None = None, constants: Collection[str] = ()) -> Contents:
    language, limit = language_of(name) or _language_by_start(text), None
    if is_whole(text.encode(errors="replace"), name):
        wanted = wanted._replace(whole=True)
    try:
        parsed = READERS[language](text, name)
    except InputError as error:
        line = error.at.line if error.at else 1
        limit = f"cannot be parsed (line {line}: {str(error).rpartition(';')[0]}), so each of its lines is watched"
        parsed = plain.statements(text, name)
        # Without its blocks, nothing tells which other lines belong to one about power.
        if not (wanted.outright or Selection(parsed, language, name, wanted).choose()):
            return Contents()
        language, wanted = None, wanted._replace(whole=True)
    if language is None and name.lower().endswith(".txt") and not (wanted.whole or wanted.outright):
        parsed = [statement for statement in parsed if not _is_sentence(statement)]
    statements = [part for statement in parsed for part in flags.parted(statement, language)]
    selection = Selection(statements, language, name, wanted, gated.is_in if gated and any(gated) else None)
    chosen = selection.choose(constants)
    if not chosen:
        return Contents()
    writer = Writer(chosen, language, gated.held if gated else ())
    found = writer.all()
    defined = frozenset(name for statement in chosen for name in definitions.defined(statement, language))
    used = frozenset(token.text for statement in chosen for token in statement.tokens if token.text.isupper())
    included = ((_INCLUDE.fullmatch(spelled(line.tokens)), line) for line in parsed if line.tokens[0].text == "#")
    includes = {name[1]: writer.watched(line) for name, line in included if name and writer.watched(line) not in found}
    return Contents(found, limit, selection.borrowed(), includes, defined, used - defined)
