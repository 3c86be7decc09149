"""Selects statements for the topics whose words are common, where only what sets something or tests a limit counts."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pytest_rfmpe.syntax.tokens import Block, Statement, Token, spelled
from pytest_rfmpe.watch import definitions
from pytest_rfmpe.watch.file_kinds import only_shows
from pytest_rfmpe.watch.names import NameScore, Scorer
from pytest_rfmpe.watch.relevance import Relevance
from pytest_rfmpe.watch.reporting import only_reports
from pytest_rfmpe.watch.source import TRUTHS, Source
from pytest_rfmpe.watch.vocabulary import common
from pytest_rfmpe.watch.vocabulary.rules import Grade

# Of a longer function or branch, only the statements with names of their own count.
_MOST_MEMBERS = 12
# A longer statement is a picture or a file, unless its name says otherwise.
_MOST_TOKENS = 1000
_ASSIGNING = frozenset({"=", ":=", ":", "+=", "-=", "*=", "|=", "&=", "{"})
_ORDERING = frozenset({"<", ">", "<=", ">="})
_EXITS = frozenset({"return", "continue", "break", "goto", "raise", "throw"})
_NAME = re.compile(r"(?:-[DU](?=[A-Z_]))?(\w++(?:(?:\.|->|::|-)[A-Za-z_]\w*+)*+)")
# What may stand between a name and its `=`: an array's size, or the variable of which the name is the type.
_BEFORE_OPERATOR = re.compile(r"^(?:\[[^]]*\] ?|\w+ (?=[=\[{]))*")
# A number that is no index, a truth, a name that ends in capitals, or a short code in quotes.
_CONSTANT = re.compile(
    r"""(?<![\w\[])(?<!\[ )(?:\d|[Tt]rue\b|[Ff]alse\b|(?!NULL)[A-Z][A-Z\d_]++\b(?! ?\())|(?:_|::)[A-Z][A-Z\d]+\b"""
    r"""|["'][\w.]{1,12}["']"""
)
# A name in lower case that is not called, is no object, and is no type in a cast.
_VARIABLE = re.compile(r"""(?<![\w"'])(?!true\b|false\b|\w+_t\b)[a-z_]\w*+(?<![A-Z\d]{2})(?! ?\(|\.|->|::)""")
_NO_SCORE = NameScore()
_ZERO = re.compile(r"(?<![\w.])0(?:\.0*)?[uUlLf]*(?![\w.])")


class _Mention(NamedTuple):
    """A name that counts for the topic, with the text before and after it in its statement."""

    name: str
    grade: Grade
    before: str
    after: str

    @property
    def operator(self) -> str:
        """Return the mark that follows the name."""
        return _BEFORE_OPERATOR.sub("", self.after).partition(" ")[0]

    @property
    def is_strong(self) -> bool:
        """Return whether the name needs no radio's word near it."""
        return self.grade >= Grade.LIKELY


def _is_assigned(mention: _Mention, statement: Statement) -> bool:
    """Return whether an assignment states a value. For a weak name, the value must be constants and clamps alone."""
    value = mention.after.partition(mention.operator)[2]
    if mention.grade == Grade.SURE or (statement.opens and statement.opens.kind == "list"):
        return True
    if mention.is_strong:
        return bool(_CONSTANT.search(value))
    value = re.split(r" [,;] (?=\.?\w+ [=:])", value)[0].replace(mention.name, "")
    return bool(_CONSTANT.search(_ZERO.sub("", value))) and not _VARIABLE.search(value)


def _is_defined(mention: _Mention) -> bool:
    """Return whether a directive defines a name, or gives it to another macro as its value."""
    is_value = mention.before.startswith("# define") and mention.is_strong and mention.name.isupper()
    return is_value or mention.before in ("# define", "# undef")


def _is_picked(mention: _Mention, is_test: bool) -> bool:
    """Return whether a name is a constant that is handed on, such as `REGION_US915`, or a sure one that is tested."""
    if mention.operator in ("==", "!=") or mention.before.endswith(("==", "!=", "case")):
        return False
    is_constant = bool(_CONSTANT.search(mention.name)) and mention.grade > Grade.SETTING
    return mention.grade == Grade.SURE if is_test else is_constant


def _is_limit(mention: _Mention, statement: Statement) -> bool:
    """Return whether a comparison tests a limit, and is not a loop's or one against zero."""
    other_side = mention.after if mention.operator in _ORDERING else mention.before
    has_constant = bool(_CONSTANT.search(_ZERO.sub("", other_side)))
    return statement.tokens[0].text != "for" and (has_constant or mention.grade == Grade.SURE)


class Settings:
    """Finds the statements of one file that set something about a topic."""

    def __init__(self, source: Source, scorer: Scorer) -> None:
        """Keep the file and the topic's scorer."""
        self._source = source
        self._scorer = scorer
        self._edition = scorer.edition
        self._relevance = Relevance(source, scorer)

    def _score(self, name: str) -> NameScore:
        """Score a name with its members. An option is scored as a configuration spells it."""
        name = f"CONFIG_{name}" if self._source.language == "kconfig" else name
        return self._scorer.score(name) if self._scorer.topic.name in self._edition.topics_in(name) else _NO_SCORE

    def _mentions(self, tokens: Sequence[Token], blocks: Sequence[Block]) -> Iterator[_Mention]:
        """Yield the names among some tokens that count where they stand."""
        if self._source.is_code:
            # A string with spaces is a message.
            tokens = [token for token in tokens if token.kind != "string" or " " not in token.text]
        text = self._relevance.telling_text(tokens[:_MOST_TOKENS])
        for name in _NAME.finditer(text):
            score = self._score(name[1])
            is_elsewhere = Grade.NONE < score.grade < Grade.LIKELY and self._is_elsewhere(text, blocks)
            if score.grade and not is_elsewhere and score.counts(self._around(blocks), is_setting=True):
                before, after = text[: name.start()].rstrip(" \"'"), text[name.end() :].lstrip(" \"'")
                yield _Mention(name[1], score.grade, before, after)

    def _is_elsewhere(self, text: str, blocks: Sequence[Block]) -> bool:
        """Return whether a statement or a block around it has one of the topic's `elsewhere` words, such as `spi`."""
        heads = (spelled(definitions.naming_part(block)) for block in blocks)
        return any(
            self._edition.has_word(name, self._scorer.topic.elsewhere)
            for name in _NAME.findall(" ".join([text, *heads]))
        )

    def _around(self, blocks: Sequence[Block]) -> NameScore:
        """Score a name's surroundings. Any radio's word in the file is near, unless another trade's is nearer."""
        around = self._relevance.score_around(blocks)
        return around._replace(radio=True) if not around.other_trade and self._source.has_radio else around

    def _is_setting_call(self, mention: _Mention, is_test: bool) -> bool:
        """Return whether a call is a setter, tests a limit, or is given a number. A weak setter needs a constant."""
        has_word = self._edition.has_word
        if has_word(mention.name, common.SETTING_VERBS) and not has_word(mention.name, common.READING):
            return mention.is_strong or bool(_CONSTANT.search(mention.after)) or not _VARIABLE.search(mention.after)
        is_given_number = mention.after[2:3].isdigit() and mention.grade > Grade.SETTING
        return is_given_number or (is_test and mention.grade == Grade.SURE)

    def _is_set(self, mention: _Mention, statement: Statement) -> bool:
        """Return whether a statement of code sets what a name stands for, picks it as a value, or tests its limit."""
        is_test = statement.opens is not None and statement.opens.kind == "condition"
        if statement.tokens[0].text == "#":
            return _is_defined(mention)
        if mention.after.startswith("("):
            return self._is_setting_call(mention, is_test)
        if self._edition.has_word(mention.name, self._scorer.topic.verbs):
            return False
        if mention.operator in _ASSIGNING:
            return _is_assigned(mention, statement)
        if mention.operator in _ORDERING or mention.before.rpartition(" ")[2] in _ORDERING:
            return _is_limit(mention, statement)
        return _is_picked(mention, is_test)

    def _is_setting(self, statement: Statement) -> bool:
        """Return whether a statement sets something about the topic."""
        tokens, blocks, opens = statement
        text = spelled(tokens[:_MOST_TOKENS])
        has_command = self._scorer.has_command(text)
        if not has_command and not any(self._score(name).grade for name in _NAME.findall(text)):
            return False
        is_head = opens is not None and opens.kind in ("function", "scope") and self._source.is_code
        is_c = self._source.language == "c"
        if is_head or (is_c and (definitions.only_declares(statement) or definitions.is_in_enum(statement))):
            return False
        counts = has_command or any(self._counts(mention, statement) for mention in self._mentions(tokens, blocks))
        return counts and not only_reports(statement, self._scorer)

    def _counts(self, mention: _Mention, statement: Statement) -> bool:
        """Return whether a name makes its statement a setting, by the rules of the file's language."""
        language = self._source.language
        is_bare_verb = mention.name in self._edition.words(self._scorer.topic.verbs)
        if is_bare_verb or (len(statement.tokens) > _MOST_TOKENS and not mention.is_strong):
            return False
        if self._source.is_code and language != "devicetree":
            return self._is_set(mention, statement)
        if language in (None, "shell", "patch"):
            return bool(_CONSTANT.search(mention.after)) or mention.grade == Grade.SURE
        # In a data file, the key must tell. A value such as a label or a file's name sets nothing.
        return language not in definitions.DATA or not mention.before or mention.grade == Grade.SURE

    def _is_named_block(self, head: Statement) -> bool:
        """Return whether a statement opens a function, class or `#if` branch that is about the topic."""
        is_directive = head.tokens[0].text == "#"
        if not head.opens or not (is_directive or head.opens.kind in ("function", "scope")):
            return False
        least = Grade.LIKELY if head.opens.kind == "function" else Grade.SURE
        naming = definitions.naming_part(head.opens)
        is_likely = any(self._score(name).grade >= least for name in _NAME.findall(spelled(naming)))
        mentions = self._mentions(naming, head.blocks)
        # What a function such as `ble_start` does inside is its own affair. Its calls are watched.
        has_verb = any(self._edition.has_word(token.text, self._scorer.topic.verbs) for token in naming)
        return is_likely and not has_verb and any(mention.grade >= least for mention in mentions)

    def _members(self, block: Block) -> Iterator[int]:
        """Yield what counts inside a block about the topic: all of a table, and of short code its figures and exits."""
        members = self._source.members.get(block, ())
        if block.kind in ("list", "key") or not self._source.is_code:
            yield from members
            return
        for index in members if len(members) <= _MOST_MEMBERS else ():
            tokens = (statement := self._source.statements[index]).tokens
            has_value = any(token.kind == "number" or token.text in TRUTHS for token in tokens)
            is_exit = tokens[0].text in _EXITS and block.kind == "condition"
            is_aside = self._edition.has_word(tokens[0].text, common.WAITING) or only_reports(statement, self._scorer)
            if (has_value or is_exit) and not is_aside:
                yield index

    def _switches(self) -> Iterator[int]:
        """Yield the keys that switch on a node with the topic's word, as `status` does in `&wifi { ... }`."""
        source, switches = self._source, self._edition.words(self._scorer.topic.switches)
        if source.is_code and source.language != "devicetree":
            return
        for index in source.having(switches):
            tokens, blocks, _ = source.statements[index]
            is_key = tokens[0].text in switches or tokens[0].text == "option"
            head = spelled(blocks[-1].head) if blocks and is_key else ""
            if any(self._scorer.score(f"{name}_enable").grade for name in _NAME.findall(head)):
                yield index

    def find(self) -> tuple[set[int], set[int]]:
        """Return the direct statements, and those that count for standing inside a block about the topic."""
        if only_shows(self._source.path, self._edition):
            return set(), set()
        statements, candidates = self._source.statements, self._source.candidates(self._scorer)
        direct = {index for index in candidates if self._is_setting(statements[index])}
        heads = direct | {index for index in candidates if self._is_named_block(statements[index])}
        blocks = filter(None, (statements[index].opens for index in heads))
        return direct.union(self._switches()), {index for block in blocks for index in self._members(block)}
