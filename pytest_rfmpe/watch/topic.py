"""Whether a statement, or the head of a block, speaks of transmit power."""

import re
from collections.abc import Sequence
from functools import cached_property, lru_cache

from pytest_rfmpe.syntax.tokens import Block, Statement, Token, spelled, words
from pytest_rfmpe.watch import definitions, logs, names, vocabulary
from pytest_rfmpe.watch.names import Sense, sense_of, sense_of_name
from pytest_rfmpe.watch.vocabulary import Grade

_MANY_ARGUMENTS = 5
_STARTING_CALLS = frozenset(vocabulary.STARTING_CALLS.split())
# An object, a folder or a file's stem is no amount.
_NO_AMOUNT = re.compile(r"(?i)\b(?:power|pwr|pa|gain|amp|boost)(?:\.|->|::|/)")
# A unit in a string is shown to somebody.
_UNIT = re.compile(r"(?<![A-Za-z_])(?:dB[mi]|mW)\b")
_PATH = re.compile(r"(?<![\w./-])[\w.-]*+/[\w./-]++")
_BASE64 = re.compile(r"(?<![\w+/])(?=[A-Za-z+/]*+\d[A-Za-z+/]++\d[A-Za-z+/]++\d)[A-Za-z0-9+/]{40,}+")
# What stands before `power` in `BIND_POWER`, but not in `m_power`.
_QUALIFIER = re.compile(r"(?:\w\w_|\w[^\W_])\Z")
_JOINT = re.compile(r" (\.|->|::) ")
_MEMBER = re.compile(r"\b(\w++)(?:\.|->|::)(\w++)")


@lru_cache(maxsize=2**16)
def _may_count(text: str) -> bool:
    return any(map(names.may_lead, re.findall(r"\w+", text))) or text.lower() == "at" or bool(sense_of(text).grade)


def _without_member(found: re.Match[str]) -> str:
    """What a charger has is the charger's."""
    owner = sense_of_name(found[1])
    is_theirs = owner.other_trade and not (owner.radio or owner.grade) and sense_of_name(found[2]).grade < Grade.SURE
    return found[1] if is_theirs else found[0]


class Topic:
    """For the statements of one file."""

    def __init__(self, statements: Sequence[Statement], language: str | None, path: str) -> None:
        self._statements = statements
        self._language = language
        self._path = sense_of("/".join(path.split("/")[-2:]))
        self._senses: dict[Block, Sense] = {}

    @cached_property
    def _has_radio(self) -> bool:
        if self._language in definitions.CODE:
            texts = {token.text for statement in self._statements for token in statement.tokens}
        else:
            texts = {spelled(word) for statement in self._statements for word in words(statement.tokens)}
        return any(sense_of(text).radio for text in texts)

    def _around(self, blocks: Sequence[Block]) -> Sense:
        # A path or a section names a board as often as a trade, so it counts only in a file with no radio.
        around = self._path._replace(other_trade=self._path.other_trade and not self._has_radio)
        for block in blocks:
            if block not in self._senses:
                sense = sense_of(spelled(definitions.naming(block)))
                is_board = block.kind in ("scope", "condition") and sense.other_trade and self._has_radio
                self._senses[block] = sense._replace(other_trade=False) if is_board else sense
            around |= self._senses[block]
        return around

    def _telling_text(self, tokens: Sequence[Token]) -> str:
        """The text without the names that say nothing of the statement."""
        kept = [t._replace(text=_UNIT.sub("", t.text)) if t.kind == "string" else t for t in tokens]
        # In code, spaces mean nothing. Elsewhere their absence makes `tx-power` one name.
        is_code = self._language in definitions.CODE
        text = _JOINT.sub(r"\1", " ".join(token.text for token in kept)) if is_code else spelled(kept)
        text = _BASE64.sub(" ", _PATH.sub(" ", text) if self._language in definitions.DATA else text)
        return _NO_AMOUNT.sub(" ", names.PHRASE.sub(r"\1_\2", _MEMBER.sub(_without_member, text)))

    def _counts(self, tokens: Sequence[Token], blocks: Sequence[Block], is_setting: bool) -> bool:
        text = self._telling_text(tokens)
        sense = sense_of(text)
        if sense.grade == Grade.POSSIBLE and (found := names.BARE_AMOUNT.search(text)):
            is_qualified = bool(_QUALIFIER.search(text, max(found.start() - 3, 0), found.start()))
            sense |= Sense(Grade.LIKELY) if not is_qualified or self._has_radio else Sense()
        elif sense.grade == Grade.LIKELY and sense.other_trade and self._language in definitions.CODE:
            # A battery's state may well decide a radio's power.
            sense = sense._replace(other_trade=not self._has_radio)
        return bool(sense.grade) and names.is_about_power(sense, self._around(blocks), is_setting=is_setting)

    def _is_setting(self, statement: Statement) -> bool:
        """Whether it gives a constant to a name such as a region's, or starts a radio with many arguments."""
        texts = [token.text for token in statement.tokens]
        if not _STARTING_CALLS.isdisjoint(texts):
            return texts.count(",") >= _MANY_ARGUMENTS - 1
        name = definitions.subject(statement, self._language)
        if not name or "undef" in texts or sense_of_name(name).grade != Grade.SETTING:
            return False
        return not any(block.kind == "function" for block in statement.blocks)

    def of_statement(self, statement: Statement) -> bool:
        tokens = statement.tokens
        if not any(map(_may_count, [token.text for token in tokens])):
            return False
        if self._language == "c" and definitions.only_declares(statement):
            return False
        tokens = logs.without_text(tokens) if logs.is_log(tokens) else tokens
        return self._counts(tokens, statement.blocks, self._is_setting(statement))

    def of_tokens(self, tokens: Sequence[Token], blocks: Sequence[Block], *, is_setting: bool = False) -> bool:
        return any(_may_count(token.text) for token in tokens) and self._counts(tokens, blocks, is_setting)

    def of_block(self, block: Block, around: Sequence[Block]) -> bool:
        head = definitions.tested(block) if block.kind == "condition" else definitions.naming(block)
        return self.of_tokens(head, around, is_setting=block.kind == "list" or self._language == "kconfig")
