"""Which files are worth parsing. Nearly none is, so this alone sets the time for a large tree."""

import re
from collections.abc import Collection, Iterable

from pytest_rfmpe.syntax.languages import language_of
from pytest_rfmpe.watch.definitions import DATA
from pytest_rfmpe.watch.names import BARE_AMOUNT, PHRASE, STEM, sense_of
from pytest_rfmpe.watch.vocabulary import Grade

_MOST_REMEMBERED = 300_000
_OVERLAP_BYTES = 256
# A piece is a name, or several with the marks that join them in `power-limits` and `AT+POWE`.
_PIECES = bytes(byte if re.match(rb"[\w+%-]", bytes([byte])) else 32 for byte in range(256))
_NEEDS_NO_RADIO = (re.compile(BARE_AMOUNT.pattern.encode()), re.compile(PHRASE.pattern.encode()))
# What starts a line like this is a comment in C, unless it is in a raw string.
_C_COMMENT = re.compile(rb"\n[ \t]*+(?://[^\n*]*+(?=\n)|/\*(?:[^*]++|\*(?!/))*+)")
# No other file can use what these define.
_PRIVATE = (".c", ".cc", ".cpp", ".cxx")


def _without_nuls(data: bytes) -> bytes:
    """NULs part the entries of an NVRAM dump, and also the letters of UTF-16."""
    return data + data.replace(b"\0", b"") if b"\0" in data else data


class Sieve:
    """Lets through each file with a statement that the vocabulary can choose, or that may define one of `constants`."""

    def __init__(self, constants: Collection[str] = ()) -> None:
        names = [name.encode(errors="replace") for name in constants]
        prefixes = (b"", b"-D", b"-U", b"CONFIG_")
        self._constants = frozenset(prefix + name for name in names for prefix in prefixes)
        self._harmless: set[bytes] = set()

    def lent(self, data: bytes, path: str) -> set[str]:
        """Those of the constants that a file may define for others."""
        if not self._constants or path.lower().endswith(_PRIVATE) or language_of(path) in (None, *DATA):
            return set()
        data = _without_nuls(data)
        found = self._constants.intersection(data.translate(_PIECES).split())
        if found and language_of(path) == "c" and b"enum" not in data:
            names = b"(?:%b)" % b"|".join(map(re.escape, found))
            if not re.search(rb"(?:define|undef)[\s\\]++%b\b|%b\b[^;=]{0,80}[={]" % (names, names), data):
                return set()
        return {re.sub(r"^(?:-[DU])?(?:CONFIG_)?", "", name.decode()) for name in found}

    def passes_any(self, chunks: Iterable[bytes], path: str) -> bool:
        before = b""
        for chunk in chunks:
            data, before = _without_nuls(before + chunk), chunk[-_OVERLAP_BYTES:]
            if self._passes(data, path):
                has_no_comments = language_of(path) != "c" or b'R"' in data
                if has_no_comments or self._passes(_C_COMMENT.sub(b"\n", b"\n" + data), path):
                    return True
        return False

    def _passes(self, data: bytes, path: str) -> bool:
        pieces = data.translate(_PIECES).split()
        if self._harmless.issuperset(pieces):
            return False
        new = set(pieces) - self._harmless
        if (constants := new & self._constants) and self.lent(data, path):
            return True
        grades = {piece: sense_of(piece.decode()).grade for piece in _with_stems(list(new))}
        if len(self._harmless) > _MOST_REMEMBERED:
            self._harmless.clear()
        self._harmless |= new.difference(constants, (piece for piece, grade in grades.items() if grade))
        best = max(grades.values(), default=Grade.NONE)
        if best >= Grade.LIKELY or not best:
            return bool(best)
        if sense_of(path).radio or any(sense_of(piece.decode()).radio for piece in set(pieces)):
            return True
        return any(pattern.search(data) for pattern in _NEEDS_NO_RADIO)


def _with_stems(pieces: list[bytes]) -> list[bytes]:
    """One search over all of them is far quicker than a look at each."""
    joined = b" ".join(pieces) + b" "
    lowered, found, end = joined.lower(), [], 0
    while stem := STEM.search(lowered, end):
        end = joined.find(b" ", stem.start())
        found.append(joined[joined.rfind(b" ", 0, stem.start()) + 1 : end])
    return found
