"""Splits names into words, and scores how surely each is about a topic."""

import re
from collections.abc import Iterable, Iterator
from fnmatch import translate
from functools import cache, lru_cache
from typing import NamedTuple

from pytest_rfmpe.watch import vocabulary
from pytest_rfmpe.watch.vocabulary import common
from pytest_rfmpe.watch.vocabulary.rules import Grade, Topic

# `-D` is no part of a macro's name, and `power-limits` is one name.
NAME = re.compile(r"(?:(?<![\w-])-[DU](?=[A-Z_]))?(\w++(?:-(?=[A-Za-z])\w++)*+)")

_MAX_NAME_CHARS = 120
_MAX_WORD_CHARS = 13
_REMEMBERED_NAMES = 2**16
_WORD = re.compile(
    r"[dm]Bm|dBi|dB(?![a-z])|mW(?![a-z])|LoRa(?:WAN)?|WiFi|(?:TX|RF|PA|FEM|BLE)(?=[a-z]{3})"
    r"|[A-Z]+(?![a-z])|[A-Z]?[a-z]+?(?=(?<=[^a-z][dm])B|[^a-z]|$)|[0-9]+"
)
# These are found inside any run of letters. Shorter or commoner words are found only among known ones.
_FOUND_ANYWHERE = re.compile("(power(?!ed|ful|pc)|pwr|dbm|eirp(?!t))")
_NEVER = "(?!)"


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


def _any_of(patterns: Iterable[str]) -> str:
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
    """The vocabulary, made ready for use: the words that all topics share, and a `Scorer` for each topic."""

    def __init__(self) -> None:
        self.words = cache(self._word_set)
        self.words_of = lru_cache(_REMEMBERED_NAMES)(self._words_of)
        self._split_run = lru_cache(_REMEMBERED_NAMES)(self._split_run_once)
        self._radio_chip = re.compile("(?<![a-z])" + _any_of(self.listed(common.RADIO_PARTS)))
        self.scorers = {topic.name: Scorer(topic, self) for topic in vocabulary.TOPICS}
        shared = self.words(f"{common.JOINING} {common.INDIVISIBLE} {common.OTHER_TRADES}")
        self._known_words = shared.union(*(scorer.known_words for scorer in self.scorers.values()))

    def listed(self, text: str) -> list[str]:
        """Return the entries of one of the vocabulary's texts, in order."""
        return text.split()

    def _word_set(self, text: str) -> frozenset[str]:
        """Return the entries of one of the vocabulary's texts, as a set."""
        return frozenset(self.listed(text))

    def _fewest_known_words(self, run: str) -> list[str] | None:
        """Return the fewest known words that make up a run of letters, if any do."""
        best: dict[int, list[str]] = {0: []}
        for start in range(len(run)):
            for end in range(start + 2, min(start + _MAX_WORD_CHARS, len(run)) + 1) if start in best else ():
                is_shorter = end not in best or len(best[end]) > len(best[start]) + 1
                if is_shorter and run[start:end] in self._known_words:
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
        runs = _WORD.findall(name[:_MAX_NAME_CHARS])
        return [word for run in runs for word in self._split_run(run.lower()) if word]

    def surroundings(self, name: str) -> NameScore:
        """Return whether a name speaks of a radio and of another trade, with no grade."""
        words = self.words_of(name)
        is_chip = bool(self._radio_chip.search(name[:_MAX_NAME_CHARS].lower()))
        is_radio = is_chip or not self.words(common.RADIO).isdisjoint(words)
        return NameScore(Grade.NONE, is_radio, not self.words(common.OTHER_TRADES).isdisjoint(words))


class Scorer:
    """Scores names for one topic. Its patterns are those of the `Topic`, compiled."""

    def __init__(self, topic: Topic, edition: Edition) -> None:
        self.topic = topic
        self.edition = edition
        words, listed = edition.words, edition.listed
        self._rules = [
            (rule.grade, words(rule.words), words(rule.beside), words(rule.unless))
            for rule in sorted(topic.rules, key=lambda rule: -rule.grade)
        ]
        self._leading_words = frozenset[str]().union(*(rule[1] for rule in self._rules))
        self.known_words = self._leading_words.union(*(beside | unless for _, _, beside, unless in self._rules))
        self.starting_calls = words(topic.starting_calls)
        self._name_pattern = re.compile("(?<![a-z])" + _any_of(listed(topic.name_patterns)))
        self._command = re.compile(_any_of(listed(topic.commands)), re.IGNORECASE)
        self.phrase = re.compile(topic.phrase or f"{_NEVER}()()", re.IGNORECASE)
        self.bare_amount = re.compile(topic.bare_amount or _NEVER, re.IGNORECASE)
        self.look_alike = re.compile(topic.look_alike or _NEVER, re.IGNORECASE)
        self.whole_file = re.compile(_any_of(map(translate, listed(topic.whole_files))))
        self.whole_file_line = re.compile("[\n\0]" + _any_of(listed(topic.whole_file_lines)))
        self.stem = re.compile(_any_of(self._stems()).encode())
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
        for grade, leading, beside, unless in () if self._leading_words.isdisjoint(words) else self._rules:
            if words & leading and (not beside or words & beside) and not words & unless:
                return grade
        return Grade.NONE

    def _score_name(self, name: str) -> NameScore:
        """Score one name."""
        return self.edition.surroundings(name)._replace(grade=self._grade(name))

    def _score(self, text: str) -> NameScore:
        """Score all the names in a text together, such as those of a path."""
        score = NameScore(Grade.SURE) if self._command.search(text) else NameScore()
        for name in NAME.findall(text):
            score |= self.score_name(name)
        return score

    def _may_lead(self, name: str) -> bool:
        """Return whether a name has a grade, or can have one after a hyphen or as the `DNAME` of `-DNAME`."""
        is_flag = name[0] in "DU" and name[1:2].isupper()
        if is_flag and self.score_name(name[1:]).grade:
            return True
        return name.lower() in self._leading_words or bool(self.score_name(name).grade)

    def _may_count(self, token: str) -> bool:
        """Return whether a token can make its statement count. `AT` can, since a command may follow it."""
        if token.lower() == "at" or self.score(token).grade:
            return True
        return any(map(self._may_lead, re.findall(r"\w+", token)))


@cache
def edition() -> Edition:
    """Return the vocabulary. It is compiled on first use."""
    return Edition()


def power_scorer() -> Scorer:
    """Return the scorer of transmit power that `rfmpe init` and `rfmpe find` use."""
    return edition().scorers["power"]


def sense_of(text: str) -> NameScore:  # TEMP alias
    return power_scorer().score(text)


def words_of(name: str) -> list[str]:  # TEMP alias
    return edition().words_of(name)


def is_about_power(own: NameScore, around: NameScore, *, is_setting: bool = False) -> bool:  # TEMP alias
    return own.counts(around, is_setting=is_setting)
