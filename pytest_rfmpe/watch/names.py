"""Splits names into words, and scores how surely each is about a topic."""

import re
from collections.abc import Iterable, Iterator
from fnmatch import translate
from functools import cache, lru_cache
from typing import NamedTuple

from pytest_rfmpe.watch import vocabulary
from pytest_rfmpe.watch.vocabulary import common
from pytest_rfmpe.watch.vocabulary.rules import Grade, Reach, Topic

# `-D` is no part of a macro's name, and `power-limits` is one name.
NAME = re.compile(r"(?:(?<![\w-])-[DU](?=[A-Z_]))?(\w++(?:-(?=[A-Za-z])\w++)*+)")

# Stands among topics for a name that speaks of a radio.
A_RADIO = "a radio"

_MAX_NAME_CHARS = 120
_MAX_WORD_CHARS = 13
_MIN_JOINABLE_CHARS = 4
_REMEMBERED_NAMES = 2**16
_WORD = re.compile(
    r"[dm]Bm|dBi|dB(?![a-z])|mW(?![a-z])|LoRa(?:WAN)?|WiFi|(?:TX|RF|PA|FEM|BLE)(?=[a-z]{3})"
    r"|[A-Z]+(?![a-z])|[A-Z]?[a-z]+?(?=(?<=[^a-z][dm])B|[^a-z]|$)|[0-9]+"
)
# The first edition splits `maxdBm` into `maxd` and `bm`.
_BEFORE_JOINED_DBM = re.compile(r"(?<=[a-z])(?=dBm(?![a-z]))")
# These are found inside any run of letters. Shorter or commoner words are found only among known ones.
_FOUND_ANYWHERE = re.compile("(power(?!ed|ful|pc)|pwr|dbm|eirp(?!t))")
_NEVER = "(?!)"
_LETTERS = re.compile("[A-Za-z]+")
_MEMBER_MARK = re.compile(r"(?<=[A-Za-z_\d])(?:\.|->|::)(?=[A-Za-z_])")


class NameScore(NamedTuple):
    """What a name, or several together, speak of: a topic, a radio, and another trade such as batteries."""

    grade: Grade = Grade.NONE
    radio: bool = False
    other_trade: bool = False

    def __or__(self, other: "NameScore") -> "NameScore":
        """Return the score of two names together."""
        grade = max(self.grade, other.grade)
        return NameScore(grade, self.radio or other.radio, self.other_trade or other.other_trade)

    def counts(self, around: "NameScore", *, is_setting: bool = False) -> bool:
        """Return whether a statement with this score is about the topic. `around` scores its blocks and its path."""
        has_radio = self.radio or around.radio
        if self.grade >= Grade.LIKELY:
            return self.grade == Grade.SURE or has_radio or not (self.other_trade or around.other_trade)
        is_enough = self.grade == Grade.POSSIBLE or (self.grade == Grade.SETTING and is_setting)
        return is_enough and has_radio and not self.other_trade


def names_in(text: str) -> set[str]:
    """Return the names in a text. One with hyphens or dots is there whole, and in parts."""
    return {*NAME.findall(text), *re.findall(r"\w+", text), *re.findall(r"\w++(?:[.,-]\w++)*+", text)}


def any_of(patterns: Iterable[str]) -> str:
    """Return a regular expression that matches what any of several does."""
    return f"(?:{'|'.join(patterns) or _NEVER})"


def _words_as_meant(words: list[str]) -> Iterator[str]:
    """Yield a name's words without those that mislead: `PA5` is a pin of port A, and `low_power` is about sleep."""
    for before, word, following in zip(["", *words], words, [*words[1:], ""], strict=False):
        if (before, word) == ("low", "power") and "tx" not in words:
            continue
        if (word, following) == ("tx", "en") and len(words) > 2:
            yield "txen"
        if word != "pa" or not following.isdigit() or not {"power", "pwr", "boost"}.isdisjoint(words):
            yield word


class Edition:
    """One edition of the vocabulary, made ready for use: the words that topics share, and a `Scorer` for each topic."""

    def __init__(self, number: int) -> None:
        """Resolve the vocabulary for an edition's number, and compile its patterns."""
        self.number = number
        # What a new edition changes besides words is switched here, so that an older one selects what it always did.
        self.knows_more_files = self.follows_indirect_raises = self.skips_reports = number >= 2
        self.words = cache(self._word_set)
        self.words_of = lru_cache(_REMEMBERED_NAMES)(self._words_of)
        self.surroundings = lru_cache(_REMEMBERED_NAMES)(self._surroundings)
        self.topics_in = lru_cache(_REMEMBERED_NAMES)(self._topics_in)
        self._split_run = lru_cache(_REMEMBERED_NAMES)(self._split_run_once)
        self._topics_of_run = lru_cache(_REMEMBERED_NAMES)(self._topics_of_run_once)
        self._radio_chip = re.compile("(?<![a-z])" + any_of(self.listed(common.RADIO_PARTS)))
        self.scorers = {topic.name: Scorer(topic, self) for topic in vocabulary.TOPICS if topic.since <= number}
        shared = self.words(f"{common.JOINING} {common.INDIVISIBLE} {common.OTHER_TRADES}")
        self._known_words = shared.union(*(scorer.known_words for scorer in self.scorers.values()))
        self._joinable_words = shared.union(*(scorer.joinable_words for scorer in self.scorers.values()))
        self._leading_words = {name: scorer.leading_words for name, scorer in self.scorers.items()}
        self._leading_words[A_RADIO] = self.words(common.RADIO)
        self._patterns = {name: scorer.any_pattern for name, scorer in self.scorers.items()}
        self._patterns[A_RADIO] = self._radio_chip
        # One search for all of them is several times quicker, and nearly always finds nothing.
        topics = [scorer.topic for scorer in self.scorers.values()]
        parts = self.listed(" ".join([common.RADIO_PARTS, *(topic.name_patterns for topic in topics)]))
        self._any_name_pattern = re.compile("(?<![a-z])" + any_of(parts))
        self._any_command = re.compile(any_of(self.listed(" ".join(topic.commands for topic in topics))))

    def listed(self, text: str) -> list[str]:
        """Return the entries of one of the vocabulary's texts that this edition has, in order and without marks."""
        entries = (entry.partition("@") for entry in text.split())
        return [entry for entry, _, mark in entries if not mark or self._has_mark(int(mark))]

    def _has_mark(self, mark: int) -> bool:
        """Return whether this edition has an entry that is marked `@2` (since edition 2) or `@-2` (until then)."""
        return self.number >= mark if mark > 0 else self.number < -mark

    def _word_set(self, text: str) -> frozenset[str]:
        """Return the entries of one of the vocabulary's texts, as a set."""
        return frozenset(self.listed(text))

    def _fewest_known_words(self, run: str) -> list[str] | None:
        """Return the fewest known words that make up a run of letters, if any do."""
        best: dict[int, list[str]] = {0: []}
        for start in range(len(run)):
            for end in range(start + 2, min(start + _MAX_WORD_CHARS, len(run)) + 1) if start in best else ():
                is_shorter = end not in best or len(best[end]) > len(best[start]) + 1
                if is_shorter and run[start:end] in self._joinable_words:
                    best[end] = [*best[start], run[start:end]]
        return best.get(len(run))

    def _split_run_once(self, run: str) -> tuple[str, ...]:
        """Split a run of lower-case letters into words: `settxpower` gives set, tx and power."""
        if run in self._known_words or len(run) < 4:
            return (run,)
        if known := self._fewest_known_words(run):
            return tuple(known)
        pieces = [piece for piece in _FOUND_ANYWHERE.split(run) if piece]
        if len(pieces) == 1:
            return (run[:2], run[2:]) if run.startswith("tx") else (run,)
        split = ((piece[:-2], "tx") if piece.endswith("tx") else self._split_run(piece) for piece in pieces)
        return tuple(word for words in split for word in words)

    def _words_of(self, name: str) -> list[str]:
        """Split a name into lower-case words: `setTxPower2` gives set, tx, power and 2."""
        name = name[:_MAX_NAME_CHARS]
        runs = _WORD.findall(_BEFORE_JOINED_DBM.sub("_", name) if self.number > 1 else name)
        return [word for run in runs for word in self._split_run(run.lower()) if word]

    def has_word(self, name: str, words: str) -> bool:
        """Return whether a name has a word of one of the vocabulary's texts."""
        return not self.words(words).isdisjoint(self.words_of(name))

    def _surroundings(self, name: str) -> NameScore:
        """Return whether a name speaks of a radio and of another trade, with no grade."""
        words = self.words_of(name)
        is_chip = bool(self._radio_chip.search(name[:_MAX_NAME_CHARS].lower()))
        is_radio = is_chip or not self.words(common.RADIO).isdisjoint(words)
        return NameScore(Grade.NONE, is_radio, not self.words(common.OTHER_TRADES).isdisjoint(words))

    def _topics_of_run_once(self, run: str) -> frozenset[str]:
        """Return the topics that have a leading word in a run of letters, which may be the `DNAME` of `-DNAME`."""
        words = {*self._words_of(run), run.lower(), *(self._words_of(run[1:]) if run[0] in "DU" else ())}
        return frozenset(topic for topic, leading in self._leading_words.items() if not words.isdisjoint(leading))

    def matches_a_pattern(self, text: str) -> bool:
        """Return whether a text has a chip's name, a command or anything else that a regular expression knows."""
        return bool(self._any_name_pattern.search(lowered := text.lower()) or self._any_command.search(lowered))

    def _topics_in(self, text: str) -> frozenset[str]:
        """Return, quickly, all the topics that a text may speak of and a few more, and A_RADIO if it may name one."""
        topics = frozenset[str]().union(*map(self._topics_of_run, _LETTERS.findall(text)))
        if self.matches_a_pattern(lowered := text.lower()):
            return topics.union(topic for topic, pattern in self._patterns.items() if pattern.search(lowered))
        return topics


class Scorer:
    """Scores names for one topic. Its patterns are those of the `Topic`, compiled."""

    def __init__(self, topic: Topic, edition: Edition) -> None:
        """Compile the topic's rules and patterns as the edition has them."""
        self.topic = topic
        self.edition = edition
        words, listed = edition.words, edition.listed
        self._rules = [
            (rule.grade, words(rule.words), words(rule.beside), words(rule.unless), rule.most_words)
            for rule in sorted(topic.rules, key=lambda rule: -rule.grade)
            if rule.since <= edition.number and not (rule.until and rule.until <= edition.number)
        ]
        self._leading_words = frozenset[str]().union(*(rule[1] for rule in self._rules))
        self.known_words = self._leading_words.union(*(beside | unless for _, _, beside, unless, _ in self._rules))
        # The words that are looked for inside a run of letters. With too many, `param` would be `pa` and `ram`.
        long_words = frozenset(word for word in self._leading_words if len(word) >= _MIN_JOINABLE_CHARS)
        self.joinable_words = self.known_words if topic.reach == Reach.MENTIONS else long_words
        self.starting_calls = words(topic.starting_calls)
        self._name_pattern = re.compile("(?<![a-z])" + any_of(listed(topic.name_patterns)))
        self._command = re.compile(any_of(listed(topic.commands)), re.IGNORECASE)
        self.any_pattern = re.compile(any_of([self._name_pattern.pattern, self._command.pattern]))
        # `AT` is a token of its own in some languages, and the command follows it.
        self.leading_words = self._leading_words.union(
            map(str.lower, self.starting_calls), ["at"] * bool(topic.commands)
        )
        self.phrase = re.compile(topic.phrase or f"{_NEVER}()()", re.IGNORECASE)
        self.bare_amount = re.compile(topic.bare_amount or _NEVER, re.IGNORECASE)
        self.look_alike = re.compile(topic.look_alike or _NEVER, re.IGNORECASE)
        self.whole_file = re.compile(any_of(map(translate, listed(topic.whole_files))))
        self.whole_file_line = re.compile("[\n\0]" + any_of(listed(topic.whole_file_lines)))
        self.stem = re.compile(any_of(self._stems()).encode())
        self.score_name = lru_cache(_REMEMBERED_NAMES)(self._score_name)
        self.score = lru_cache(_REMEMBERED_NAMES)(self._score)
        self.may_count = lru_cache(_REMEMBERED_NAMES)(self._may_count)

    def _stems(self) -> list[str]:
        """Return regular expressions of which every name with a grade, in lower case, contains at least one."""
        words, listed = self._leading_words, self.edition.listed
        shortest = [word for word in sorted(words) if not any(other in word for other in words - {word})]
        patterns = listed(f"{self.topic.name_patterns} {self.topic.commands}")
        return [*shortest, *patterns, *listed(self.topic.starting_calls)[:1]]

    def _grade(self, name: str) -> Grade:
        """Return the best grade that the topic gives a name."""
        if name in self.starting_calls:
            return Grade.SETTING
        if self._name_pattern.search(name[:_MAX_NAME_CHARS].lower()):
            return Grade.SURE
        words = set(_words_as_meant(self.edition.words_of(name)))
        for grade, leading, beside, unless, most_words in () if self._leading_words.isdisjoint(words) else self._rules:
            has_words = words & leading and (not beside or words & beside)
            if has_words and not words & unless and len(words) <= most_words:
                return grade
        return Grade.NONE

    def _score_name(self, name: str) -> NameScore:
        """Score one name."""
        return self.edition.surroundings(name)._replace(grade=self._grade(name))

    def _score(self, text: str) -> NameScore:
        """Score all the names in a text together, such as those of a path."""
        score = NameScore(Grade.SURE) if self.has_command(text) else NameScore()
        joins_members = self.topic.reach == Reach.SETTINGS
        for name in NAME.findall(_MEMBER_MARK.sub("_", text) if joins_members else text):
            score |= self.score_name(name)
        return score

    def has_command(self, text: str) -> bool:
        """Return whether a text has one of the topic's commands to a module or tool."""
        return bool(self._command.search(text))

    def _may_lead(self, name: str) -> bool:
        """Return whether a name has a grade, or can have one after a hyphen or as the `DNAME` of `-DNAME`."""
        is_flag = name[0] in "DU" and name[1:2].isupper()
        if is_flag and self.score_name(name[1:]).grade:
            return True
        return name.lower() in self._leading_words or bool(self.score_name(name).grade)

    def _may_count(self, token: str) -> bool:
        """Return whether a token can make its statement count. `AT` can, since a command may follow it."""
        if self.topic.name not in self.edition.topics_in(token):
            return False
        if self.topic.reach != Reach.MENTIONS or token.lower() == "at" or self.score(token).grade:
            return True
        return any(map(self._may_lead, re.findall(r"\w+", token)))


@cache
def edition_of(number: int) -> Edition:
    """Return an edition of the vocabulary. It is compiled on first use."""
    return Edition(number)


def power_scorer() -> Scorer:
    """Return the newest scorer of transmit power, which `rfmpe init` and `rfmpe find` use too."""
    return edition_of(vocabulary.NEWEST_EDITION).scorers["power"]
