"""Decides whether a statement, or the head of a block, is about a topic, by its own names and those around it."""

import re
from collections.abc import Sequence

from pytest_rfmpe.syntax.tokens import Block, Statement, Token, spelled
from pytest_rfmpe.watch import definitions, logs
from pytest_rfmpe.watch.names import NAME, NameScore, Scorer
from pytest_rfmpe.watch.source import Source
from pytest_rfmpe.watch.vocabulary import common
from pytest_rfmpe.watch.vocabulary.rules import Grade

_MANY_ARGUMENTS = 5
# A unit in a string is shown to somebody.
_UNIT = re.compile(r"(?<![A-Za-z_])(?:dB[mi]|mW)\b")
# So is a string that starts as a title or a sentence does, such as "Tx Power".
_LABEL = re.compile(r"""\w*["'](?!AT\b)[A-Z][A-Za-z]*+[ :]""")
_PATH = re.compile(r"(?<![\w./-])[\w.-]*+/[\w./-]++")
_BASE64 = re.compile(r"(?<![\w+/])(?=[A-Za-z+/]*+\d[A-Za-z+/]++\d[A-Za-z+/]++\d)[A-Za-z0-9+/]{40,}+")
# What stands before `power` in `BIND_POWER`, but not in `m_power`.
_QUALIFIER = re.compile(r"(?:\w\w_|\w[^\W_])\Z")
_SPACED_MEMBER_MARK = re.compile(r" (\.|->|::) ")
_MEMBER = re.compile(r"\b(\w++)(?:\.|->|::)(\w++)")


class Relevance:
    """Judges the statements of one file for one topic. Without `by_words`, none is about it."""

    def __init__(self, source: Source, scorer: Scorer, *, by_words: bool = True) -> None:
        """Score the file's path."""
        self._by_words = by_words
        self._source = source
        self._scorer = scorer
        self._path_score = scorer.score("/".join(source.path.split("/")[-2:]))
        self._block_scores: dict[Block, NameScore] = {}

    def _without_board_name(self, score: NameScore) -> NameScore:
        """Drop the other trade from the score of a path or section in a radio's file: `solar` may name a board."""
        return score._replace(other_trade=False) if score.other_trade and self._source.has_radio else score

    def score_around(self, blocks: Sequence[Block]) -> NameScore:
        """Score the file's path and the heads of the blocks around a statement."""
        around = self._without_board_name(self._path_score)
        for block in blocks:
            if block not in self._block_scores:
                score = self._scorer.score(spelled(definitions.naming_part(block)))
                may_name_board = block.kind in ("scope", "condition")
                self._block_scores[block] = self._without_board_name(score) if may_name_board else score
            around |= self._block_scores[block]
        return around

    def _without_foreign_member(self, access: re.Match[str]) -> str:
        """Reduce `charger.power` to `charger`, so that it is not taken for transmit power."""
        owner, member = map(self._scorer.score_name, access.groups())
        is_foreign = owner.other_trade and not (owner.radio or owner.grade) and member.grade < Grade.SURE
        return access[1] if is_foreign else access[0]

    def telling_text(self, tokens: Sequence[Token]) -> str:
        """Return the text of some tokens without the names that say nothing about them, such as paths and units."""
        kept = [token._replace(text=_UNIT.sub("", token.text)) if token.kind == "string" else token for token in tokens]
        if self._source.is_code and self._scorer.edition.skips_reports:
            kept = [token for token in kept if not (token.kind == "string" and _LABEL.match(token.text))]
        if self._source.is_code:
            # In code, spaces mean nothing. Elsewhere their absence makes `tx-power` one name.
            text = _SPACED_MEMBER_MARK.sub(r"\1", " ".join(token.text for token in kept))
        else:
            text = _PATH.sub(" ", spelled(kept)) if self._source.language in definitions.DATA else spelled(kept)
        text = _MEMBER.sub(self._without_foreign_member, _BASE64.sub(" ", text))
        return self._scorer.look_alike.sub(" ", self._scorer.phrase.sub(r"\1_\2", text))

    def _counts(self, tokens: Sequence[Token], blocks: Sequence[Block], is_setting: bool) -> bool:
        """Return whether the names of some tokens, with those around them, are about the topic."""
        text = self.telling_text(tokens)
        score = self._scorer.score(text)
        if score.grade == Grade.POSSIBLE and (amount := self._scorer.bare_amount.search(text)):
            is_qualified = bool(_QUALIFIER.search(text, max(amount.start() - 3, 0), amount.start()))
            if not is_qualified or self._source.has_radio:
                score = score._replace(grade=Grade.LIKELY)
        elif score.grade == Grade.LIKELY and score.other_trade and self._source.is_code:
            # A battery's state may well decide a radio's power.
            score = score._replace(other_trade=not self._source.has_radio)
        if not score.grade or (score.grade < Grade.SURE and self._is_about_reception(text, blocks)):
            return False
        return score.counts(self.score_around(blocks), is_setting=is_setting)

    def _is_about_reception(self, text: str, blocks: Sequence[Block]) -> bool:
        """Return whether a statement or its function speaks of signal strength, and sets nothing."""
        edition = self._scorer.edition
        if not edition.skips_reports:
            return False
        functions = (spelled(definitions.naming_part(block)) for block in blocks if block.kind == "function")
        words = {word for name in NAME.findall(" ".join([text, *functions])) for word in edition.words_of(name)}
        return not words.isdisjoint(edition.words(common.SIGNAL_STRENGTH)) and words.isdisjoint(("set", "tx", "level"))

    def _is_setting(self, statement: Statement) -> bool:
        """Return whether a statement defines a name such as a region's, or starts a radio with many arguments."""
        texts = [token.text for token in statement.tokens]
        if not self._scorer.starting_calls.isdisjoint(texts):
            return texts.count(",") >= _MANY_ARGUMENTS - 1
        name = definitions.subject(statement, self._source.language)
        if not name or "undef" in texts or self._scorer.score_name(name).grade != Grade.SETTING:
            return False
        return definitions.function_of(statement) is None

    def statements(self) -> set[int]:
        """Return the statements that are about the topic by their own names."""
        candidates = self._source.candidates(self._scorer) if self._by_words else ()
        return {index for index in candidates if self._of_statement(self._source.statements[index])}

    def _of_statement(self, statement: Statement) -> bool:
        """Return whether a statement is about the topic. A declaration sets nothing, and a log's message is no name."""
        if self._source.language == "c" and definitions.only_declares(statement):
            return False
        tokens = logs.without_message(statement.tokens, self._scorer)
        return self._counts(tokens, statement.blocks, self._is_setting(statement))

    def of_tokens(self, tokens: Sequence[Token], blocks: Sequence[Block], *, is_setting: bool = False) -> bool:
        """Return whether some tokens, inside `blocks`, are about the topic."""
        may_count = self._by_words and any(self._scorer.may_count(token.text) for token in tokens)
        return may_count and self._counts(tokens, blocks, is_setting)

    def of_block(self, block: Block, around: Sequence[Block]) -> bool:
        """Return whether a block's name or condition is about the topic."""
        head = definitions.tested_by(block) if block.kind == "condition" else definitions.naming_part(block)
        return self.of_tokens(head, around, is_setting=block.kind == "list" or self._source.language == "kconfig")
