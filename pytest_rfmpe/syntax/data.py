"""JSON, TOML and YAML.

A statement is a key with its value or its row of plain values, under the keys that lead to it. A map's keys are sorted.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

import yaml

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.syntax.tokens import MAX_DEPTH, Block, Statement, Token, scan, too_deep

Tokens = tuple[Token, ...]

_STRING = r""""(?:\\(?s:.)|[^"\\\n])*+"|'(?:\\.|[^'\\\n])*+'"""
_JSON = re.compile(
    rf"""[^\S\n]*+(?:(?P<comment>\n|\Z|//.*|/\*(?s:.*?)\*/)|(?P<string>{_STRING})|(?P<unclosed>/\*|["'])
    |(?P<mark>[][{{}}:,])|(?P<word>(?:[^][{{}}:,\s"'/]|/(?![/*]))++))""",
    re.VERBOSE,
)
_TOML = re.compile(
    r"""[^\S\n]*+(?:(?P<comment>\n|\Z|\#.*)
    |(?P<string>"{3}(?:\\(?s:.)|[^\\])*?"{3,5}|'{3}(?s:.*?)'{3,5}|(?!"{3}|'{3})(?:"(?:\\.|[^"\\\n])*+"|'[^'\n]*+'))
    |(?P<unclosed>["'])|(?P<mark>[][{}=,])|(?P<word>[^][{}=,\s"'\#]++))""",
    re.VERBOSE,
)
# The keys by which an element of a list says what it is.
_LABELS = ("name", "id", "key", "platform", "region", "model", "board")


class _Node(NamedTuple):
    """A scalar has only tokens. A collection's are its anchor and tag, and an element of a list has no key."""

    tokens: Tokens
    children: "list[tuple[Tokens, _Node]] | None" = None


def _mark(text: str, after: Token) -> Token:
    return Token("mark", text, after.line, after.end, after.end)


def _flat(key: Tokens, node: _Node, blocks: tuple[Block, ...]) -> Iterator[Statement]:
    head = (*key, *node.tokens)
    if node.children and not any(name or child.children is not None for name, child in node.children):
        row = [token for _, child in node.children if child.tokens for token in (*child[0], _mark(",", child[0][-1]))]
        if row:
            head += (row[0]._replace(kind="mark", text="[", end=row[0].start), *row[:-1], _mark("]", row[-1]))
    elif node.children:
        if not key:
            labels = ((*name, *child.tokens) for name, child in node.children if name and child.children is None)
            head += next((label for label in labels if label[0].text in _LABELS), ())
        block = Block("key" if node.children[0][0] else "list", head)
        yield from [Statement(head, blocks, block)] if key else []
        for name, child in sorted(node.children, key=lambda pair: [token.text for token in pair[0]]):
            yield from _flat(name, child, (*blocks, block))
        return
    if head:
        yield Statement(head, blocks)


class _Reader:
    """JSON and TOML write their values alike. Commas are not insisted on."""

    def __init__(self, tokens: Sequence[Token], file: str) -> None:
        self.waiting = [*reversed(tokens)]
        self._at = Location(file, tokens[-1].line if tokens else 1)

    def take(self) -> Token:
        if not self.waiting:
            raise InputError("the file ends inside a value; close its brackets", self._at)
        return self.waiting.pop()

    def _refuse(self, token: Token) -> InputError:
        return InputError(f"{token.text} is out of place here; mend the file", self._at._replace(line=token.line))

    def key(self, end: str) -> Tokens:
        parts = []
        while (token := self.take()).kind != "mark":
            parts.append(token._replace(text=token.text[1:-1]) if token.kind == "string" else token)
        if token.text not in end or not parts:
            raise self._refuse(token)
        return (*parts, _mark(":", parts[-1]) if token.text == ":" else token)

    def value(self, depth: int = 0) -> _Node:
        token = self.take()
        if token.kind != "mark":
            return _Node((token,))
        if token.text not in "[{":
            raise self._refuse(token)
        if depth >= MAX_DEPTH:
            raise too_deep(self._at._replace(line=token.line))
        children = []
        while (ahead := self.take()).text != ("]" if token.text == "[" else "}"):
            if ahead.text != ",":
                self.waiting.append(ahead)
                children.append((self.key(":=") if token.text == "{" else (), self.value(depth + 1)))
        return _Node(() if children else (token, ahead), children)


def json_statements(text: str, file: str) -> list[Statement]:
    reader = _Reader(scan(_JSON, text, file), file)
    found: list[Statement] = []
    while reader.waiting:
        found += _flat((), reader.value(), ())
    return found


def toml_statements(text: str, file: str) -> list[Statement]:
    reader = _Reader(scan(_TOML, text, file), file)
    found: list[Statement] = []
    table: tuple[Block, ...] = ()
    while reader.waiting:
        if reader.waiting[-1].text != "[":
            found += _flat(reader.key("="), reader.value(), table)
            continue
        head = [reader.take()]
        while reader.waiting and reader.waiting[-1].line == head[0].line:
            head.append(reader.take())
        table = (Block("key", tuple(head)),)
        found.append(Statement(tuple(head), (), table[0]))
    return found


class _YamlReader:
    """Aliases are not expanded: `*name` is a token, and so is `&name`."""

    def __init__(self, text: str, file: str) -> None:
        self._text = text
        self._file = file
        self._line_starts = [0, *accumulate(len(line) + 1 for line in text.split("\n"))]
        self.events = yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))

    def _token(self, text: str, mark: Any) -> Token:
        line = min(mark.line, len(self._line_starts) - 1)
        start = self._line_starts[line] + mark.column
        # Past any anchor, tag or quote.
        start += max(self._text[start : start + len(text) + 80].find(text), 0)
        return Token("word", text, line + 1, start, start + len(text))

    def node(self, event: Any, depth: int = 0) -> _Node:
        if depth >= MAX_DEPTH:
            raise too_deep(Location(self._file, event.start_mark.line + 1))
        if isinstance(event, yaml.AliasEvent):
            return _Node((self._token(f"*{event.anchor}", event.start_mark),))
        marks = tuple(
            self._token(text, event.start_mark) for text in (event.anchor and f"&{event.anchor}", event.tag) if text
        )
        if isinstance(event, yaml.ScalarEvent):
            if event.style == "|":
                return _Node(marks, [((), _Node(line, [])) for line in self._lines(event)])
            return _Node((*marks, self._token(event.value, event.start_mark)) if event.value else marks)
        children = []
        while not isinstance(ahead := next(self.events), yaml.CollectionEndEvent):
            child = self.node(ahead, depth + 1)
            if isinstance(event, yaml.MappingStartEvent):
                key = tuple(token for found in _flat((), child, ()) for token in found.tokens)
                key += (_mark(":", key[-1]) if key else self._token(":", ahead.start_mark),)
                children.append((key, self.node(next(self.events), depth + 1)))
            else:
                children.append(((), child))
        return _Node(marks, children)

    def _lines(self, event: Any) -> Iterator[Tokens]:
        """A literal block is most often a script, of which each line counts by itself."""
        for below, line in enumerate(event.value.split("\n"), 1):
            if line.strip() and not line.lstrip().startswith(("# ", "//")):
                yield (self._token(line.strip(), yaml.Mark("", 0, event.start_mark.line + below, 0, None, 0)),)


def yaml_statements(text: str, file: str) -> list[Statement]:
    try:
        reader = _YamlReader(text, file)
        roots = [reader.node(event) for event in reader.events if isinstance(event, yaml.NodeEvent)]
    except (yaml.YAMLError, ValueError, OverflowError) as error:
        mark = getattr(error, "problem_mark", None)
        raise InputError("this is not valid YAML; mend it", Location(file, mark.line + 1 if mark else 1)) from None
    return [found for root in roots for found in _flat((), root, ())]
