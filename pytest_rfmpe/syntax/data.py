"""JSON, TOML and YAML, as trees of tokens and as statements.

A statement is a key with its value or its row of scalars, under the keys that lead to it. A map's keys are sorted,
since their order means nothing.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

import yaml

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.syntax.tokens import MAX_DEPTH, Block, Blocks, Statement, Token, scan, too_deep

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


class Node(NamedTuple):
    """A scalar or a collection. A scalar has only tokens; those of a collection are its anchor and tag."""

    tokens: Tokens
    # Each with its key, which ends in its `:` or `=`. An element of a list has an empty key.
    children: "list[tuple[Tokens, Node]] | None" = None


def _mark_after(text: str, token: Token) -> Token:
    """Return a mark that takes no room in the file, directly after a token."""
    return Token("mark", text, token.line, token.end, token.end)


def _row(scalars: Sequence[Node]) -> Tokens:
    """Return a list of scalars as the tokens of `[1, 2]`, however it was written."""
    row = [token for node in scalars if node.tokens for token in (*node.tokens, _mark_after(",", node.tokens[-1]))]
    if not row:
        return ()
    return (row[0]._replace(kind="mark", text="[", end=row[0].start), *row[:-1], _mark_after("]", row[-1]))


def _label(element: Node) -> Tokens:
    """Return the member by which an element of a list says what it is, such as `name: US`, if it has one."""
    scalars = ((*key, *child.tokens) for key, child in element.children or () if key and child.children is None)
    return next((member for member in scalars if member[0].text in _LABELS), ())


def _flattened(key: Tokens, node: Node, blocks: Blocks) -> Iterator[Statement]:
    """Yield the statements of a node that stands under a key."""
    head, children = (*key, *node.tokens), node.children or []
    if not any(child_key or child.children is not None for child_key, child in children):
        head += _row([child for _, child in children]) if children else ()
        yield from [Statement(head, blocks)] if head else []
        return
    block = Block("key" if children[0][0] else "list", head if key else head + _label(node))
    if key:
        yield Statement(head, blocks, block)
    for child_key, child in sorted(children, key=lambda pair: [token.text for token in pair[0]]):
        yield from _flattened(child_key, child, (*blocks, block))


class _ValueParser:
    """Parses the values of JSON and TOML, which write them alike. It does not insist on commas."""

    def __init__(self, tokens: Sequence[Token], file: str) -> None:
        """Start at the first token."""
        # The next token is the last of these.
        self.waiting = [*reversed(tokens)]
        self._end = Location(file, tokens[-1].line if tokens else 1)

    def take(self) -> Token:
        """Consume the next token. Raises InputError at the end of the file."""
        if not self.waiting:
            raise InputError("the file ends inside a value; close its brackets", self._end)
        return self.waiting.pop()

    def _unexpected(self, token: Token) -> InputError:
        """Return the error for a token that cannot stand where it does."""
        return InputError(f"{token.text} is out of place here; correct the file", self._end._replace(line=token.line))

    def key(self, signs: str) -> Tokens:
        """Consume a key and the sign after it, which must be one of `signs`. The key's texts lose their quotes."""
        parts = []
        while (token := self.take()).kind != "mark":
            parts.append(token._replace(text=token.text[1:-1]) if token.kind == "string" else token)
        if token.text not in signs or not parts:
            raise self._unexpected(token)
        return (*parts, _mark_after(":", parts[-1]) if token.text == ":" else token)

    def value(self, depth: int = 0) -> Node:
        """Consume a value with all that it holds."""
        token = self.take()
        if token.kind != "mark":
            return Node((token,))
        if token.text not in "[{":
            raise self._unexpected(token)
        if depth >= MAX_DEPTH:
            raise too_deep(self._end._replace(line=token.line))
        children = []
        while (ahead := self.take()).text != ("]" if token.text == "[" else "}"):
            if ahead.text != ",":
                self.waiting.append(ahead)
                children.append((self.key(":=") if token.text == "{" else (), self.value(depth + 1)))
        return Node(() if children else (token, ahead), children)


def json_tokens(text: str, file: str) -> list[Token]:
    """Return the tokens of a JSON file, which may have JSON5's comments and quotes."""
    return scan(_JSON, text, file)


def json_documents(text: str, file: str) -> Iterator[Node]:
    """Yield each value at the top of a JSON file."""
    parser = _ValueParser(json_tokens(text, file), file)
    while parser.waiting:
        yield parser.value()


def json_statements(text: str, file: str) -> list[Statement]:
    """Return the statements of a JSON file."""
    return [statement for root in json_documents(text, file) for statement in _flattened((), root, ())]


def toml_tokens(text: str, file: str) -> list[Token]:
    """Return the tokens of a TOML file."""
    return scan(_TOML, text, file)


def toml_entries(text: str, file: str) -> Iterator[tuple[Tokens, Node | None]]:
    """Yield each key of a TOML file with its value, and each table's header with None."""
    parser = _ValueParser(toml_tokens(text, file), file)
    while parser.waiting:
        if parser.waiting[-1].text != "[":
            yield parser.key("="), parser.value()
            continue
        header = [parser.take()]
        while parser.waiting and parser.waiting[-1].line == header[0].line:
            header.append(parser.take())
        yield tuple(header), None


def toml_statements(text: str, file: str) -> list[Statement]:
    """Return the statements of a TOML file."""
    statements: list[Statement] = []
    table: Blocks = ()
    for key, node in toml_entries(text, file):
        if node is None:
            table = (Block("key", key),)
            statements.append(Statement(key, (), table[0]))
        else:
            statements += _flattened(key, node, table)
    return statements


class _YamlParser:
    """Builds nodes from the events of PyYAML. It expands no alias: `*name` is a token, and so is `&name`."""

    def __init__(self, text: str, file: str) -> None:
        """Start at the first event."""
        self._text = text
        self._file = file
        self._line_starts = [0, *accumulate(len(line) + 1 for line in text.split("\n"))]
        self.events = yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))

    def _token(self, text: str, mark: Any) -> Token:
        """Return a token for a text that stands at a PyYAML mark, or past an anchor, tag or quote there."""
        line = min(mark.line, len(self._line_starts) - 1)
        start = self._line_starts[line] + mark.column
        start += max(self._text[start : start + len(text) + 80].find(text), 0)
        return Token("word", text, line + 1, start, start + len(text))

    def node(self, event: Any, depth: int = 0) -> Node:
        """Consume the node that an event starts."""
        mark = event.start_mark
        if depth >= MAX_DEPTH:
            raise too_deep(Location(self._file, mark.line + 1))
        if isinstance(event, yaml.AliasEvent):
            return Node((self._token(f"*{event.anchor}", mark),))
        properties = tuple(self._token(text, mark) for text in (event.anchor and f"&{event.anchor}", event.tag) if text)
        if not isinstance(event, yaml.ScalarEvent):
            return Node(properties, list(self._children(event, depth + 1)))
        if event.style == "|":
            return Node(properties, [((), Node(line, [])) for line in self._literal_lines(event)])
        return Node((*properties, self._token(event.value, mark)) if event.value else properties)

    def _children(self, start: Any, depth: int) -> Iterator[tuple[Tokens, Node]]:
        """Consume the members of the mapping or list that an event has started, and yield each with its key."""
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            child = self.node(event, depth)
            if isinstance(start, yaml.MappingStartEvent):
                key = tuple(token for statement in _flattened((), child, ()) for token in statement.tokens)
                colon = _mark_after(":", key[-1]) if key else self._token(":", event.start_mark)
                yield (*key, colon), self.node(next(self.events), depth)
            else:
                yield (), child

    def _literal_lines(self, event: Any) -> Iterator[Tokens]:
        """Yield each line of a literal block as one token. Such a block is most often a script, so comments go."""
        for below, line in enumerate(event.value.split("\n"), 1):
            if line.strip() and not line.lstrip().startswith(("# ", "//")):
                yield (self._token(line.strip(), yaml.Mark("", 0, event.start_mark.line + below, 0, None, 0)),)


def yaml_documents(text: str, file: str) -> list[Node]:
    """Return the root of each document in a YAML file."""
    try:
        parser = _YamlParser(text, file)
        return [parser.node(event) for event in parser.events if isinstance(event, yaml.NodeEvent)]
    except (yaml.YAMLError, ValueError, OverflowError) as error:
        mark = getattr(error, "problem_mark", None)
        raise InputError("this is not valid YAML; correct it", Location(file, mark.line + 1 if mark else 1)) from None


def yaml_statements(text: str, file: str) -> list[Statement]:
    """Return the statements of a YAML file."""
    return [statement for root in yaml_documents(text, file) for statement in _flattened((), root, ())]
