"""A watched statement as the reviewed file holds it: its text, and that of its context."""

import hashlib
import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pytest_rfmpe.syntax.tokens import Block, Statement, Token, spelled
from pytest_rfmpe.watch import definitions, logs

Extent = tuple[int, int]

# Stands for a value that the change check holds. It is a letter to `\w`, and no source is expected to have it.
HOLE = "\u3164"

_MAX_HEAD_CHARS = 300
_PIECE = re.compile(r"\w+|\+\+|--|&&|\|\||\S")
_SPACED_OPTION = re.compile(r"CONFIG_\w+(?: =|= )")
_LOOSE_COMMA = re.compile(r", (?=[])}])")
# In these, a later line of the top level sees what an earlier one did.
_SCRIPTS = frozenset({"python", "make", "cmake", "shell", None})


class Watched(NamedTuple):
    """Only `context` and `text` are in the reviewed file."""

    context: str
    text: str
    line: int = 0
    # Statements of one group must keep their order.
    group: str = ""
    # Its context and text with a HOLE for each value that is read, if it has any.
    outline: str | None = None

    def __str__(self) -> str:
        return f"{self.context} > {self.text}" if self.context else self.text


def printable(text: str) -> str:
    """Text that YAML, XML and terminals all take as it is."""
    return text if text.isprintable() else "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def essence(text: str) -> str:
    """What is left of a text without its layout."""
    return _LOOSE_COMMA.sub("", " ".join(_PIECE.findall(text.replace("'", '"')))).replace("- D ", "- D")


def _text(tokens: Sequence[Token]) -> str:
    kept = logs.without_text(tokens) if tokens and logs.is_log(tokens) else tokens
    return printable(" ".join(spelled(kept).split()))


class _Head(NamedTuple):
    text: str
    essence: str
    # What it compares with a constant, if that is all it does. Branches that compare one thing exclude each other.
    compared: str | None = None


def _head_of(tokens: Sequence[Token]) -> _Head:
    text, texts = _text(tokens), [token.text for token in tokens if token.text not in ("else", "if", "elif", "#")]
    compares = ("==" in texts or any(token.kind == "string" for token in tokens)) and not {"||", "or"} & set(texts)
    return _Head(text, essence(text), next(filter(str.isidentifier, texts), None) if compares else None)


def _short(*heads: _Head) -> str:
    whole = " ... ".join(head.essence for head in heads)
    if len(whole) <= _MAX_HEAD_CHARS:
        return " ... ".join(head.text for head in heads)
    return f"{whole[: _MAX_HEAD_CHARS // 2]} ... sha256 {hashlib.sha256(whole.encode()).hexdigest()[:16]}"


class Writer:
    """`extents` are the sorted places of the values that are left to the change check."""

    def __init__(self, chosen: Sequence[Statement], language: str | None, extents: Sequence[Extent]) -> None:
        self._language = language
        self._extents = extents
        self._chosen = chosen
        self._chosen_heads = {statement.opens for statement in chosen}
        self._definitions = Counter(filter(None, (definitions.subject(statement, language) for statement in chosen)))
        self._branches: dict[Block, _Head] = {}
        self._groups: dict[Block, str] = {}
        self._heads: dict[tuple[Block, bool], str] = {}

    def _holed(self, tokens: Sequence[Token]) -> Iterator[Token]:
        extents = self._extents
        for token in tokens:
            text, place = token.text, bisect_right(extents, (token.end, 0)) - 1
            while place >= 0 and extents[place][1] > token.start and len(token.text) == token.end - token.start:
                start, end = (edge - token.start for edge in extents[place])
                text, place = text[: max(start, 0)] + HOLE * (start >= 0) + text[end:], place - 1
            yield token._replace(text=text)

    def _head(self, block: Block, holed: bool) -> str:
        # In an unknown language, an indent may mean anything.
        if self._language is None and block.kind == "key" and block not in self._chosen_heads:
            return ""
        if (block, holed) not in self._heads:
            head, compared = block.head, self._branch(block).compared
            earlier = [self._branch(branch) for branch in block.branches()[:-1]]
            earlier = [branch for branch in earlier if not compared or branch.compared != compared]
            if block.kind == "function" and self._language in definitions.CODE and block not in self._chosen_heads:
                # The parameters of a function that is about something else may change freely.
                head = tuple(definitions.naming(block))
            ending = "(...)" * (len(head) < len(block.head))
            if compared and not earlier and head[0].text == "else":
                head = head[1:]
            own = _short(_head_of(list(self._holed(head)) if holed else head)) + ending
            self._heads[block, holed] = f"{_short(*earlier)} ... {own}" if earlier else own
        return self._heads[block, holed]

    def _branch(self, block: Block) -> _Head:
        if block not in self._branches:
            self._branches[block] = _head_of(block.head)
        return self._branches[block]

    def _context(self, blocks: Sequence[Block], holed: bool = False) -> str:
        return " > ".join(filter(None, (self._head(block, holed) for block in blocks)))

    def _group_of(self, block: Block, around: Sequence[Block]) -> str:
        if block not in self._groups:
            name = _text(definitions.naming(block)[-1:]) if block.kind == "function" else ""
            self._groups[block] = essence(f"{self._context(around)} {name} {_short(self._branch(block))}")
        return self._groups[block]

    def _group(self, statement: Statement) -> str:
        blocks = statement.blocks
        for depth, block in enumerate(blocks, 1):
            if block.kind in ("function", "list"):
                return self._group_of(block, blocks[: depth - 1])
        name = definitions.subject(statement, self._language)
        if self._language in _SCRIPTS and self._definitions[name or ""] != 1:
            return ""
        # Of two values for one name the later wins, whatever conditions they stand under.
        section = self._context([block for block in blocks if block.kind != "condition"])
        return f"={essence(section)} {name or essence(_text(statement.tokens))}"

    def watched(self, statement: Statement) -> Watched:
        tokens, blocks, opens = statement
        if opens and opens.kind == "function":
            group = self._group(statement._replace(blocks=(*blocks, opens)))
        else:
            group = self._group(statement)
        text = _text(tokens)
        if self._language == "ini" and _SPACED_OPTION.match(text):
            text += " (spaces make Kconfig drop this)"
        found = Watched(self._context(blocks), text, tokens[0].line, group)
        if not self._extents:
            return found
        outline = str(Watched(self._context(blocks, holed=True), _text(list(self._holed(tokens)))))
        return found._replace(outline=outline) if HOLE in outline and HOLE not in str(found) else found

    def all(self) -> list[Watched]:
        """By group. A head is left out where it is the context of another statement."""
        around = {block for statement in self._chosen for block in statement.blocks}
        found = [self.watched(statement) for statement in self._chosen if statement.opens not in around]
        return sorted(found, key=lambda watched: watched.group)
