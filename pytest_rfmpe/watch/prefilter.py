"""Tells from a file's bytes which topics it is worth parsing for. This sets the time for a large tree."""

import re
from collections.abc import Collection, Iterable
from functools import cache, lru_cache

from pytest_rfmpe.syntax.languages import language_of
from pytest_rfmpe.watch.definitions import CODE, DATA
from pytest_rfmpe.watch.file_kinds import only_shows
from pytest_rfmpe.watch.names import A_RADIO, NAME, Edition
from pytest_rfmpe.watch.vocabulary.rules import Grade, Reach

# A piece is a name, or several with the marks that join them in `power-limits` and `AT+POWE`. All else becomes spaces.
PIECES = bytes(byte if re.match(rb"[\w+%-]", bytes([byte])) else ord(" ") for byte in range(256))

# For the topics that take `radio.setChannel` as one name, a piece also keeps the marks before a member.
_MEMBER_PIECES = bytes(byte if byte in b".:>" else PIECES[byte] for byte in range(256))
_WITH_NODES = (*DATA, "devicetree", "kconfig", "ini", None)
_MOST_REMEMBERED = 300_000
# A number of three digits may be a band, which some rules have among their words.
_PLAIN_NUMBER = re.compile(r"(?<!\d)(?:\d{4,}|\d\d?)(?!\d)")
_OVERLAP_BYTES = 256
# What starts a line like this is a comment in C, unless it is in a raw string.
_C_COMMENT_LINE = re.compile(rb"\n[ \t]*+(?://[^\n*]*+(?=\n)|/\*(?:[^*]++|\*(?!/))*+)")
# Code with its strings, and then the comment that follows it.
_C_CODE = re.compile(
    rb"""((?:[^"'/]++|"(?:[^"\\\r\n]++|\\(?s:.))*+"?|'(?:[^'\\\r\n]++|\\.)*+'?|/(?![/*]))*+)"""
    rb"""(?://[^\r\n]*+|/\*[^*]*+\*++(?:[^/*][^*]*+\*++)*+/|(?=/)|\Z)|/"""
)


def with_and_without_nuls(data: bytes) -> bytes:
    """Append a copy of the data without NULs. They part the entries of an NVRAM dump, and the letters of UTF-16."""
    return data + data.replace(b"\0", b"") if b"\0" in data else data


def without_c_comments(data: bytes, path: str) -> bytes:
    """Return C without its comments. Any other file stays as it is, and so does C with a raw string."""
    return b" ".join(_C_CODE.findall(data)) if language_of(path) == "c" and b'R"' not in data else data


class Prefilter:
    """Passes every file that has a statement about a topic, and few others. It remembers the names that it has seen."""

    def __init__(self, edition: Edition) -> None:
        """Start with no name seen."""
        self._edition = edition
        joins_members = any(scorer.topic.reach == Reach.SETTINGS for scorer in edition.scorers.values())
        self._table = _MEMBER_PIECES if joins_members else PIECES
        self._needs_no_radio = {
            topic: re.compile(f"{scorer.bare_amount.pattern}|{scorer.phrase.pattern}".encode(), re.IGNORECASE)
            for topic, scorer in edition.scorers.items()
            if scorer.topic.bare_amount or scorer.topic.phrase
        }
        self._grades_of = lru_cache(_MOST_REMEMBERED)(self._new_grades)
        self._seen: set[bytes] = set()
        # For the pieces that have any, the grades by topic. A_RADIO is among the topics.
        self._grades: dict[bytes, list[tuple[str, Grade]]] = {}

    def topics_in(self, chunks: Iterable[bytes], path: str, topics: Collection[str]) -> set[str]:
        """Return those of some topics that a file, given in chunks, may have a statement about."""
        passed, overlap = set[str](), b""
        for chunk in chunks:
            data = self._without_comments(with_and_without_nuls(overlap + chunk), path)
            grades, overlap = self._best_grades(data), chunk[-_OVERLAP_BYTES:]
            passed.update(topic for topic in topics if grades and self._is_enough(topic, grades, data, path))
        return passed

    def _without_comments(self, data: bytes, path: str) -> bytes:
        """Return C without its comments, and any other file as it is. The first edition keeps those after code."""
        if self._edition.skips_reports:
            return without_c_comments(data, path)
        return _C_COMMENT_LINE.sub(b"\n", b"\n" + data) if language_of(path) == "c" and b'R"' not in data else data

    def _learn(self, piece: bytes) -> None:
        """Score a piece, and remember it if it has a grade."""
        text, edition = piece.decode(), self._edition
        # Many names differ only in a number, as `PIN_1` and `PIN_2` do, and then have one score.
        text = text if edition.matches_a_pattern(text) else _PLAIN_NUMBER.sub("9", text)
        if grades := self._grades_of(text):
            self._grades[piece] = grades

    def _new_grades(self, text: str) -> list[tuple[str, Grade]]:
        """Return a piece's grade for each topic that gives it one."""
        edition = self._edition
        topics = edition.topics_in(text)
        grades = [(topic, grade) for topic in topics - {A_RADIO} if (grade := edition.scorers[topic].score(text).grade)]
        if A_RADIO in topics and any(edition.surroundings(name).radio for name in NAME.findall(text)):
            grades.append((A_RADIO, Grade.SURE))
        return grades

    def _best_grades(self, data: bytes) -> dict[str, Grade]:
        """Return the best grade that each topic gives any name in some bytes."""
        if len(self._seen) > _MOST_REMEMBERED:
            self._seen.clear()
        pieces = set(data.translate(self._table).split())
        for piece in (new := pieces - self._seen):
            self._learn(piece)
        self._seen |= new
        # The best grade comes last, and so stays.
        return dict(sorted({grade for piece in self._grades.keys() & pieces for grade in self._grades[piece]}))

    def _is_enough(self, topic: str, grades: dict[str, Grade], data: bytes, path: str) -> bool:
        """Return whether a file has a strong name, or a weak one and what else that needs in order to count."""
        scorer = self._edition.scorers[topic]
        if scorer.topic.reach == Reach.SETTINGS and only_shows(path, self._edition):
            return False
        if topic not in grades:
            return bool(scorer.topic.switches) and A_RADIO in grades and language_of(path) in _WITH_NODES
        if scorer.topic.reach == Reach.VERSIONS:
            return language_of(path) not in CODE
        if grades[topic] >= Grade.LIKELY or A_RADIO in grades or scorer.score(path).radio:
            return True
        return topic in self._needs_no_radio and bool(self._needs_no_radio[topic].search(data))


@cache
def prefilter_of(edition: Edition) -> Prefilter:
    """Return the prefilter of an edition, which all files share."""
    return Prefilter(edition)
