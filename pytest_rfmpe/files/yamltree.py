"""YAML as a tree of raw text, each node with its file and line.

Built from the parser's events, because a loader would guess types (`1:8` is 68 to it, `off` a boolean), keep the last
of two equal keys in silence, and put no bound on nesting or aliases.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import yaml

from pytest_rfmpe.core.errors import InputError, Location, Problems
from pytest_rfmpe.core.text import clip, quote

MAX_DEPTH = 32
MAX_NODES = 2_000_000
TOO_DEEP = f"this is over the limit of {MAX_DEPTH} levels of nesting; flatten it"

_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]")
_OPENING = (yaml.MappingStartEvent, yaml.SequenceStartEvent)
_CLOSING = (yaml.MappingEndEvent, yaml.SequenceEndEvent)


@dataclass(slots=True)
class Scalar:
    """A single value, as the text that was typed."""

    file: str
    line: int
    text: str


@dataclass(slots=True)
class List:
    """A YAML sequence."""

    file: str
    line: int
    items: "list[Node]" = field(default_factory=list)


@dataclass(slots=True)
class Map:
    """A YAML mapping, with `<<` merges already applied."""

    file: str
    line: int
    entries: "dict[str, Node]" = field(default_factory=dict)
    # To save memory, this holds only the keys that stand on another line than their value.
    key_lines: dict[str, int] = field(default_factory=dict)

    def line_of(self, key: str) -> int:
        """Return the line on which a key stands."""
        return self.key_lines.get(key) or self.entries[key].line


Node = Scalar | List | Map


@dataclass(slots=True)
class _OpenCollection:
    """A list or a mapping whose end the parser has not yet reached."""

    anchor: str | None
    nodes_before: int
    deepest_level: int


class _Nesting:
    """Follows the depth of a file's lists and mappings, and their size with aliases expanded."""

    def __init__(self) -> None:
        self._open: list[_OpenCollection] = []
        # For each anchor, how many nodes and how many levels an alias of it adds.
        self._anchored: dict[str | None, tuple[int, int]] = {}

    def enter(self, event: Any, nodes_before: int) -> tuple[int, int]:
        """Take the start of a collection, or an alias. Return the nodes that it adds, and the level that it reaches."""
        nodes, levels = 1, 0
        if type(event) is yaml.AliasEvent:
            nodes, levels = self._anchored.get(event.anchor, (1, 0))
        else:
            self._open.append(_OpenCollection(event.anchor, nodes_before, 0))
        level = len(self._open) + levels
        self._reach(level)
        return nodes, level

    def leave(self, nodes_so_far: int) -> None:
        """Take the end of a collection, and note its size if it has an anchor."""
        closed = self._open.pop()
        if closed.anchor:
            self._anchored[closed.anchor] = (nodes_so_far - closed.nodes_before, closed.deepest_level - len(self._open))
        self._reach(closed.deepest_level)

    def _reach(self, level: int) -> None:
        """Note that something in the innermost open collection lies at this level."""
        if self._open and level > self._open[-1].deepest_level:
            self._open[-1].deepest_level = level


def _events(text: str, file: str, max_nodes: int) -> Iterator[Any]:
    """Yield the parser's events, and raise InputError once the file has too many nodes or levels."""
    parser = getattr(yaml, "CBaseLoader", yaml.BaseLoader)(text)
    nodes, nesting = 0, _Nesting()
    while event := parser.get_event():
        kind = type(event)
        if kind is yaml.ScalarEvent:
            nodes += 1
        elif kind in _CLOSING:
            nesting.leave(nodes)
        elif kind in _OPENING or kind is yaml.AliasEvent:
            added, level = nesting.enter(event, nodes)
            nodes += added
            if level > MAX_DEPTH:
                raise InputError(TOO_DEEP, Location(file, event.start_mark.line + 1))
        if nodes > max_nodes:
            message = f"this is over the limit of {max_nodes // 10**6} million YAML nodes with aliases expanded"
            raise InputError(message + "; split the file", Location(file, event.start_mark.line + 1))
        yield event


class _TreeBuilder:
    """Builds nodes from the parser's events. A mistake that does not stop the reading goes to `problems`."""

    def __init__(self, events: Iterator[Any], file: str, problems: Problems, foreign: bool) -> None:
        self._events = events
        self._file = file
        self._problems = problems
        self._foreign = foreign
        self._anchors: dict[str, Node] = {}

    def documents(self) -> list[Node]:
        """Return the root node of each document in the file."""
        return [self._node(next(self._events)) for event in self._events if type(event) is yaml.DocumentStartEvent]

    def _node(self, event: Any) -> Node:
        """Build the node that starts with an event, taking further events up to its end."""
        kind, line = type(event), event.start_mark.line + 1
        node: Node
        if kind is yaml.ScalarEvent:
            node = Scalar(self._file, line, event.value)
        elif kind is yaml.AliasEvent:
            if event.anchor not in self._anchors:
                message = (
                    f"{quote('*' + event.anchor)} has no complete anchor above it; "
                    "define one with &, or put quotes around text that starts with *"
                )
                raise InputError(message, Location(self._file, line))
            return self._anchors[event.anchor]
        else:
            self._anchors.pop(event.anchor, None)
            node = self._map(line) if kind is yaml.MappingStartEvent else self._list(line)
        if event.tag and not event.tag.startswith("tag:yaml.org,2002:str"):
            node = self._tagged(node, event.tag)
        if event.anchor:
            self._anchors[event.anchor] = node
        return node

    def _tagged(self, node: Node, tag: str) -> Node:
        """Report a tag such as `!secret` as a mistake. In a foreign file, keep it in the scalar's text."""
        if not self._foreign:
            self._problems.add(Location(self._file, node.line), f"the tag {quote(tag)} is not supported; remove it")
        elif isinstance(node, Scalar) and tag.startswith("!"):
            # What `!secret 20` stands for is not in this file, so it must not read as a number.
            return Scalar(self._file, node.line, f"{tag} {node.text}")
        return node

    def _list(self, line: int) -> List:
        """Build the list that has just started on a line."""
        node = List(self._file, line)
        while type(event := next(self._events)) is not yaml.SequenceEndEvent:
            node.items.append(self._node(event))
        return node

    def _map(self, line: int) -> Map:
        """Build the mapping that has just started on a line, and report any repeated key."""
        node = Map(self._file, line)
        entries, events = node.entries, self._events
        while type(event := next(events)) is not yaml.MappingEndEvent:
            key, value = self._node(event), self._node(next(events))
            if not isinstance(key, Scalar):
                self._problems.add(Location(self._file, key.line), "this key is a list or a mapping; write a name")
            elif key.text in entries:
                message = f"the key {quote(key.text)} is repeated from line {node.line_of(key.text)}; keep one of them"
                self._problems.add(Location(self._file, key.line), message)
            else:
                entries[key.text] = value
                if key.line != value.line:
                    node.key_lines[key.text] = key.line
        return self._merged(node) if "<<" in entries else node

    def _merged(self, node: Map) -> Map:
        """Return a mapping with its `<<` applied. Its own keys win, and then those of the earliest base."""
        at = Location(self._file, node.line_of("<<"))
        bases = node.entries.pop("<<")
        merged = Map(self._file, node.line)
        for base in [*(bases.items if isinstance(bases, List) else [bases]), node]:
            if not isinstance(base, Map):
                if not self._foreign:  # in another program's file, it may be an !include
                    self._problems.add(at, "'<<' merges mappings only; write '<<: *name' with the anchor of one")
                continue
            for key, value in base.entries.items():
                if base is node or key not in merged.entries:
                    merged.entries[key] = value
                    merged.key_lines[key] = base.line_of(key)
        return merged


def _syntax_error(error: yaml.MarkedYAMLError, text: str, file: str) -> InputError:
    """Turn the parser's error into one that says what to do, from a look at the offending line."""
    lines = text.split("\n")
    index = min(error.problem_mark.line if error.problem_mark else 0, len(lines) - 1)
    if "nesting" in (error.problem or ""):  # the C scanner reads ahead, and has a far higher limit of its own
        return InputError(TOO_DEEP, Location(file, index + 1))
    advice = "check the indentation and brackets, and put quotes around text with ': ' or ' #' in it"
    if "\t" in lines[index]:
        advice = "indent with spaces, not a tab"
    elif any(":\xa0" in line or line.lstrip(" ").startswith("\xa0") for line in lines[max(index - 1, 0) : index + 1]):
        advice = "replace the no-break space on this line or the one above with a plain space"
    elif lines[index].startswith("```"):
        advice = "remove the code fence"
    since = f" ({error.context} from line {error.context_mark.line + 1})" if error.context_mark else ""
    return InputError(f"not valid YAML: {clip(error.problem or '')}{since}; {advice}", Location(file, index + 1))


def parse(text: str, file: str, problems: Problems, *, foreign: bool = False, max_nodes: int = MAX_NODES) -> list[Node]:
    """Return the root node of each document in a file, or raise InputError if it is not valid YAML.

    A `foreign` file belongs to another program, and may use that program's tags.
    """
    if control := _CONTROL.search(text):
        at = Location(file, text.count("\n", 0, control.start()) + 1)
        raise InputError(f"YAML does not allow the control character {control[0]!a}; remove it", at)
    try:
        # A tree near the limit takes hundreds of megabytes, so a file that may exceed it is counted first.
        if len(text) > max_nodes // 2 and 2 * sum(map(text.count, ",:-?[{")) > max_nodes // 2:
            for _ in _events(text, file, max_nodes):
                pass
        return _TreeBuilder(_events(text, file, max_nodes), file, problems, foreign).documents()
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text, file) from None
    except (yaml.YAMLError, ValueError, OverflowError) as error:
        raise InputError(f"not valid YAML: {clip(str(error))}", Location(file, 1)) from None
