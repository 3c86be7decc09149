"""Tells from a file's bytes whether it is worth parsing. Few files are, so this sets the time for a large tree."""

import re
from collections.abc import Collection, Iterable, Iterator

from pytest_rfmpe.syntax.languages import language_of
from pytest_rfmpe.watch.definitions import DATA
from pytest_rfmpe.watch.names import Scorer
from pytest_rfmpe.watch.vocabulary.rules import Grade

_MOST_REMEMBERED = 300_000
_OVERLAP_BYTES = 256
# A piece is a name, or several with the marks that join them in `power-limits` and `AT+POWE`. All else becomes spaces.
_PIECES = bytes(byte if re.match(rb"[\w+%-]", bytes([byte])) else ord(" ") for byte in range(256))
# What starts a line like this is a comment in C, unless it is in a raw string.
_C_COMMENT = re.compile(rb"\n[ \t]*+(?://[^\n*]*+(?=\n)|/\*(?:[^*]++|\*(?!/))*+)")
# No other file can use a constant that one of these defines.
_PRIVATE_ENDINGS = (".c", ".cc", ".cpp", ".cxx")
_DEFINING_PREFIXES = (b"", b"-D", b"-U", b"CONFIG_")


def _with_and_without_nuls(data: bytes) -> bytes:
    """Append a copy of the data without NULs. They part the entries of an NVRAM dump, and the letters of UTF-16."""
    return data + data.replace(b"\0", b"") if b"\0" in data else data


def _without_comment_lines(data: bytes, path: str) -> bytes:
    """Return C without the comments that start a line, and any other file as it is."""
    return _C_COMMENT.sub(b"\n", b"\n" + data) if language_of(path) == "c" and b'R"' not in data else data


def exported_constants(data: bytes, path: str, constants: Collection[str]) -> set[str]:
    """Return those of some constants that a file may define for other files."""
    if not constants or path.lower().endswith(_PRIVATE_ENDINGS) or language_of(path) in (None, *DATA):
        return set()
    data = _with_and_without_nuls(data)
    spellings = {prefix + name.encode(errors="replace"): name for name in constants for prefix in _DEFINING_PREFIXES}
    present = spellings.keys() & data.translate(_PIECES).split()
    if present and language_of(path) == "c" and b"enum" not in data:
        names = b"(?:%b)" % b"|".join(map(re.escape, present))
        if not re.search(rb"(?:define|undef)[\s\\]++%b\b|%b\b[^;=]{0,80}[={]" % (names, names), data):
            return set()
    return {spellings[spelling] for spelling in present}


class Prefilter:
    """Passes every file that has a statement about a topic, and few others. It remembers harmless names."""

    def __init__(self, scorer: Scorer) -> None:
        self._scorer = scorer
        self._needs_no_radio = [
            re.compile(pattern.pattern.encode(), re.IGNORECASE) for pattern in (scorer.bare_amount, scorer.phrase)
        ]
        self._harmless: set[bytes] = set()

    def passes(self, chunks: Iterable[bytes], path: str) -> bool:
        """Return whether a file, given in chunks, may have a statement about the topic."""
        overlap = b""
        for chunk in chunks:
            data, overlap = _with_and_without_nuls(overlap + chunk), chunk[-_OVERLAP_BYTES:]
            # Taking the comments out is slow, so it comes second.
            if self._has_telling_name(data, path) and self._has_telling_name(_without_comment_lines(data, path), path):
                return True
        return False

    def _with_stems(self, pieces: Iterable[bytes]) -> Iterator[bytes]:
        """Yield the pieces that contain a stem. One search over all of them is far quicker than a look at each."""
        joined = b" ".join(pieces) + b" "
        lowered, end = joined.lower(), 0
        while stem := self._scorer.stem.search(lowered, end):
            end = joined.find(b" ", stem.start())
            yield joined[joined.rfind(b" ", 0, stem.start()) + 1 : end]

    def _has_telling_name(self, data: bytes, path: str) -> bool:
        """Return whether some bytes have a strong name, or a weak one and what else that needs in order to count."""
        pieces, score = data.translate(_PIECES).split(), self._scorer.score
        if self._harmless.issuperset(pieces):
            return False
        new = set(pieces) - self._harmless
        grades = {piece: score(piece.decode()).grade for piece in self._with_stems(new)}
        if len(self._harmless) > _MOST_REMEMBERED:
            self._harmless.clear()
        self._harmless |= new.difference(piece for piece, grade in grades.items() if grade)
        best = max(grades.values(), default=Grade.NONE)
        if best >= Grade.LIKELY or not best:
            return bool(best)
        if score(path).radio or any(score(piece.decode()).radio for piece in set(pieces)):
            return True
        return any(pattern.search(data) for pattern in self._needs_no_radio)
