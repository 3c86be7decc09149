"""Turns selected statements into what the reviewed file holds: their text, and the text of their context."""

import hashlib
import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pytest_rfmpe.model.watch import TOPIC_NAMES
from pytest_rfmpe.syntax.tokens import Block, Extent, Statement, Token, spelled
from pytest_rfmpe.watch import definitions, logs
from pytest_rfmpe.watch.names import Edition, Scorer

# Stands for a value that the change check holds. It is a letter to `\w`, and no source is expected to have it.
MASK = "\u3164"

# What stands for a topic where a file is watched whole whatever it is about: for `all: true`, or by its digest.
ALL = "all"
SECTIONS = (*TOPIC_NAMES, ALL)

_MAX_HEAD_CHARS = 300
_PIECE = re.compile(r"\w+|\+\+|--|&&|\|\||\S")
_SPACED_OPTION = re.compile(r"CONFIG_\w+(?: =|= )")
_TRAILING_COMMA = re.compile(r", (?=[])}])")
# In these, a later line of the top level sees what an earlier one did.
_SCRIPTS = frozenset({"python", "make", "cmake", "shell", None})


class WatchedStatement(NamedTuple):
    """A statement under the blocks and conditions around it. Only the first three fields are in the reviewed file."""

    topic: str
    context: str
    text: str
    line: int = 0
    # Statements of one group, such as a function's, must keep their order.
    group: str = ""
    # Its context and text with a MASK for each value that the change check holds, if it has any.
    masked: str | None = None

    def __str__(self) -> str:
        """Return the context and the text as one line."""
        return f"{self.context} > {self.text}" if self.context else self.text


def section(topic: str, edition: Edition) -> str:
    """Return what a reviewed file lists a topic's statements under. The first edition lists all as power."""
    return topic if edition.number > 1 else "power"


def printable(text: str) -> str:
    """Return text that YAML, XML and terminals all take as it is, with other characters escaped."""
    return text if text.isprintable() else "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def without_layout(text: str) -> str:
    """Return one spelling for all layouts of a text: spaces, the kind of quotes and trailing commas do not count."""
    return _TRAILING_COMMA.sub("", " ".join(_PIECE.findall(text.replace("'", '"')))).replace("- D ", "- D")


class _Head(NamedTuple):
    """The head of a block, as it is written and without its layout."""

    text: str
    bare_text: str
    # What it compares with a constant, if that is all it does. Branches that compare one thing exclude each other.
    compared: str | None = None


def _shortened(*heads: _Head) -> str:
    """Join heads into one text. Of a very long one, return the start and a digest."""
    whole = " ... ".join(head.bare_text for head in heads)
    if len(whole) <= _MAX_HEAD_CHARS:
        return " ... ".join(head.text for head in heads)
    return f"{whole[: _MAX_HEAD_CHARS // 2]} ... sha256 {hashlib.sha256(whole.encode()).hexdigest()[:16]}"


class StatementWriter:
    """Writes the selected statements of one file. `held` are the sorted values that are left to the change check."""

    def __init__(
        self,
        selected: Sequence[Statement],
        language: str | None,
        scorer: Scorer,
        topic: str,
        held: Sequence[Extent] = (),
    ) -> None:
        """Note which heads are selected, and how often each name is defined."""
        self._selected = selected
        self._language = language
        self._scorer = scorer
        self._topic = topic
        self._held = held
        self._selected_heads = {statement.opens for statement in selected}
        subjects = (definitions.subject(statement, language) for statement in selected)
        self._definition_counts = Counter(filter(None, subjects))
        self._heads: dict[Block, _Head] = {}
        self._groups: dict[Block, str] = {}
        self._block_texts: dict[tuple[Block, bool], str] = {}

    def _text(self, tokens: Sequence[Token]) -> str:
        """Return the text of some tokens on one line, without a log's message."""
        return printable(" ".join(spelled(logs.without_message(tokens, self._scorer)).split()))

    def _masked(self, tokens: Sequence[Token]) -> Iterator[Token]:
        """Yield the tokens with a MASK for each value that is held. A value may span tokens, or be a part of one."""
        held = self._held
        for token in tokens:
            text, index = token.text, bisect_right(held, (token.end, 0)) - 1
            is_as_in_file = len(token.text) == token.end - token.start
            while is_as_in_file and index >= 0 and held[index][1] > token.start:
                start, end = (edge - token.start for edge in held[index])
                text = text[:start] + MASK + text[end:] if start >= 0 else text[end:]
                index -= 1
            yield token._replace(text=text)

    def _new_head(self, tokens: Sequence[Token]) -> _Head:
        """Return the head that some tokens make."""
        tested = [token.text for token in tokens if token.text not in ("else", "if", "elif", "#")]
        compares = "==" in tested or any(token.kind == "string" for token in tokens)
        has_alternatives = "||" in tested or "or" in tested
        compared = next(filter(str.isidentifier, tested), None) if compares and not has_alternatives else None
        text = self._text(tokens)
        return _Head(text, without_layout(text), compared)

    def _head(self, block: Block) -> _Head:
        """Return a block's whole head."""
        if block not in self._heads:
            self._heads[block] = self._new_head(block.head)
        return self._heads[block]

    def _new_block_text(self, block: Block, is_masked: bool) -> str:
        """Return what stands for a block in a context: its head, after the earlier branches that can keep it out."""
        tokens, compared = block.head, self._head(block).compared
        earlier = [head for head in map(self._head, block.branches()[:-1]) if not compared or head.compared != compared]
        if block.kind == "function" and self._language in definitions.CODE and block not in self._selected_heads:
            # The parameters of a function that is about something else may change freely.
            tokens = tuple(definitions.naming_part(block))
        ending = "(...)" if len(tokens) < len(block.head) else ""
        if compared and not earlier and tokens[0].text == "else":
            tokens = tokens[1:]
        text = _shortened(self._new_head(list(self._masked(tokens)) if is_masked else tokens)) + ending
        return f"{_shortened(*earlier)} ... {text}" if earlier else text

    def _context(self, blocks: Sequence[Block], is_masked: bool = False) -> str:
        """Return the text of the blocks around a statement, from the outside in."""
        texts = []
        for block in blocks:
            # In an unknown language, an indent may mean anything.
            if self._language is None and block.kind == "key" and block not in self._selected_heads:
                continue
            if (block, is_masked) not in self._block_texts:
                self._block_texts[block, is_masked] = self._new_block_text(block, is_masked)
            texts.append(self._block_texts[block, is_masked])
        return " > ".join(filter(None, texts))

    def _block_group(self, block: Block, around: Sequence[Block]) -> str:
        """Return the group of the statements in a function or table. Functions sort by their names."""
        if block not in self._groups:
            name = self._text(definitions.naming_part(block)[-1:]) if block.kind == "function" else ""
            self._groups[block] = without_layout(f"{self._context(around)} {name} {_shortened(self._head(block))}")
        return self._groups[block]

    def _group(self, statement: Statement) -> str:
        """Return the group within which a statement must keep its order."""
        opens_function = statement.opens and statement.opens.kind == "function"
        blocks = (*statement.blocks, statement.opens) if statement.opens and opens_function else statement.blocks
        for depth, block in enumerate(blocks):
            if block.kind in ("function", "list"):
                return self._block_group(block, blocks[:depth])
        name = definitions.subject(statement, self._language)
        if self._language in _SCRIPTS and self._definition_counts[name or ""] != 1:
            return ""
        # Of two values for one name the later wins, whatever conditions they stand under.
        section = self._context([block for block in blocks if block.kind != "condition"])
        return f"={without_layout(section)} {name or without_layout(self._text(statement.tokens))}"

    def write(self, statement: Statement) -> WatchedStatement:
        """Return one statement as it is watched."""
        tokens, blocks, _ = statement
        text = self._text(tokens)
        if self._language == "ini" and _SPACED_OPTION.match(text):
            text += " (spaces make Kconfig drop this)"
        watched = WatchedStatement(self._topic, self._context(blocks), text, tokens[0].line, self._group(statement))
        if not self._held or MASK in str(watched):
            return watched
        masked = str(watched._replace(context=self._context(blocks, True), text=self._text(list(self._masked(tokens)))))
        return watched._replace(masked=masked) if MASK in masked else watched

    def write_all(self) -> list[WatchedStatement]:
        """Return the selected statements, sorted by group. A head that is another's context is left out."""
        contexts = {block for statement in self._selected for block in statement.blocks}
        return in_groups([self.write(statement) for statement in self._selected if statement.opens not in contexts])


def in_groups(statements: Sequence[WatchedStatement]) -> list[WatchedStatement]:
    """Sort statements by topic and group, so that moving a whole function does not change the reviewed file."""
    return sorted(statements, key=lambda statement: (SECTIONS.index(statement.topic), statement.group))
