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
    file: str
    line: int
    text: str


@dataclass(slots=True)
class List:
    file: str
    line: int
    items: "list[Node]" = field(default_factory=list)


@dataclass(slots=True)
class Map:
    file: str
    line: int
    entries: "dict[str, Node]" = field(default_factory=dict)
    # Only of keys that stand on another line than their value, which keeps large files small.
    key_lines: dict[str, int] = field(default_factory=dict)

    def line_of(self, key: str) -> int:
        return self.key_lines.get(key) or self.entries[key].line


Node = Scalar | List | Map


def _events(text: str, file: str, max_nodes: int) -> Iterator[Any]:
    """The parser's events, within the size limits."""
    parser = getattr(yaml, "CBaseLoader", yaml.BaseLoader)(text)
    nodes = 0
    # For each open collection: its anchor, the count of nodes before it, and the deepest level reached inside.
    path: list[list[Any]] = []
    extents: dict[str, tuple[int, int]] = {}
    while event := parser.get_event():
        kind = type(event)
        if kind is yaml.ScalarEvent:
            nodes += 1
        elif kind in _CLOSING:
            anchor, before, deepest = path.pop()
            if anchor:
                extents[anchor] = (nodes - before, deepest - len(path))
            if path and deepest > path[-1][2]:
                path[-1][2] = deepest
        elif kind in _OPENING or kind is yaml.AliasEvent:
            if kind is yaml.AliasEvent:
                size, height = extents.get(event.anchor, (1, 0))
            else:
                path.append([event.anchor, nodes, 0])
                size, height = 1, 0
            nodes += size
            if path:
                path[-1][2] = max(path[-1][2], len(path) + height)
            if len(path) + height > MAX_DEPTH:
                raise InputError(TOO_DEEP, Location(file, event.start_mark.line + 1))
        if nodes > max_nodes:
            message = f"this is over the limit of {max_nodes // 10**6} million YAML nodes with aliases expanded"
            raise InputError(message + "; split the file", Location(file, event.start_mark.line + 1))
        yield event


class _Builder:
    def __init__(self, events: Iterator[Any], file: str, problems: Problems, foreign: bool) -> None:
        self._events = events
        self._file = file
        self._problems = problems
        self._foreign = foreign
        self._anchors: dict[str, Node] = {}

    def documents(self) -> list[Node]:
        return [self._node(next(self._events)) for event in self._events if type(event) is yaml.DocumentStartEvent]

    def _node(self, event: Any) -> Node:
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
        if not self._foreign:
            self._problems.add(Location(self._file, node.line), f"the tag {quote(tag)} is not supported; remove it")
        elif isinstance(node, Scalar) and tag.startswith("!"):
            # What `!secret 20` stands for is not in this file, so it must not read as a number.
            return Scalar(self._file, node.line, f"{tag} {node.text}")
        return node

    def _list(self, line: int) -> List:
        node = List(self._file, line)
        while type(event := next(self._events)) is not yaml.SequenceEndEvent:
            node.items.append(self._node(event))
        return node

    def _map(self, line: int) -> Map:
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
        at = Location(self._file, node.line_of("<<"))
        bases = node.entries.pop("<<")
        merged = Map(self._file, node.line)
        for base in [*(bases.items if isinstance(bases, List) else [bases]), node]:
            if not isinstance(base, Map):
                if not self._foreign:  # there, it may be another program's !include
                    self._problems.add(at, "'<<' merges mappings only; write '<<: *name' with the anchor of one")
                continue
            for key, value in base.entries.items():
                if base is node or key not in merged.entries:
                    merged.entries[key] = value
                    merged.key_lines[key] = base.line_of(key)
        return merged


def _syntax_error(error: yaml.MarkedYAMLError, text: str, file: str) -> InputError:
    lines = text.split("\n")
    number = min(error.problem_mark.line if error.problem_mark else 0, len(lines) - 1)
    if "nesting" in (error.problem or ""):  # the C scanner reads ahead, and has a far higher limit of its own
        return InputError(TOO_DEEP, Location(file, number + 1))
    advice = "check the indentation and brackets, and put quotes around text with ': ' or ' #' in it"
    if "\t" in lines[number]:
        advice = "indent with spaces, not a tab"
    elif any(":\xa0" in line or line.lstrip(" ").startswith("\xa0") for line in lines[max(number - 1, 0) : number + 1]):
        advice = "replace the no-break space on this line or the one above with a plain space"
    elif lines[number].startswith("```"):
        advice = "remove the code fence"
    since = f" ({error.context} from line {error.context_mark.line + 1})" if error.context_mark else ""
    return InputError(f"not valid YAML: {clip(error.problem or '')}{since}; {advice}", Location(file, number + 1))


def parse(text: str, file: str, problems: Problems, *, foreign: bool = False, max_nodes: int = MAX_NODES) -> list[Node]:
    """The documents of a file. A `foreign` file belongs to another program, and may have its tags."""
    if found := _CONTROL.search(text):
        at = Location(file, text.count("\n", 0, found.start()) + 1)
        raise InputError(f"YAML does not allow the control character {found[0]!a}; remove it", at)
    try:
        # A tree near the limit takes hundreds of megabytes, so a file that may exceed it is counted first.
        if len(text) > max_nodes // 2 and 2 * sum(map(text.count, ",:-?[{")) > max_nodes // 2:
            for _ in _events(text, file, max_nodes):
                pass
        return _Builder(_events(text, file, max_nodes), file, problems, foreign).documents()
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text, file) from None
    except (yaml.YAMLError, ValueError, OverflowError) as error:
        raise InputError(f"not valid YAML: {clip(str(error))}", Location(file, 1)) from None
