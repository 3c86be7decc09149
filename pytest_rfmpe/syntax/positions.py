"""Where each key and value of a JSON, TOML or YAML file stands.

The standard parsers give the values but keep no positions. A path is the keys and list indexes that lead to a value.
"""

import json
import re
import tomllib
from collections import defaultdict, deque
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from pytest_rfmpe.syntax import data
from pytest_rfmpe.syntax.tokens import Extent, Token

DataPath = tuple[str | int, ...]


class Position(NamedTuple):
    """Where a scalar stands, or the key of a collection."""

    line: int
    # Of a scalar's text, without its quotes.
    extent: Extent | None = None


# A path that is stated several times, as JSON allows, has a position for each time, in order.
Positions = defaultdict[DataPath, deque[Position]]


def _add(
    positions: Positions, path: DataPath, key: data.Tokens, node: data.Node, steps_of: Callable[[data.Tokens], DataPath]
) -> None:
    """Record the position of a node and of all that it holds. `steps_of` decodes a key."""
    if node.children is None and node.tokens:
        token = node.tokens[-1]
        quotes = int(token.kind == "string")
        positions[path].append(Position(token.line, (token.start + quotes, token.end - quotes)))
    elif key:
        positions[path].append(Position(key[0].line))
    for index, (child_key, child) in enumerate(node.children or ()):
        _add(positions, (*path, *(steps_of(child_key) if child_key else [index])), child_key, child, steps_of)


def _json_steps(key: data.Tokens) -> DataPath:
    """Return the name that a JSON key's tokens spell."""
    with suppress(ValueError):
        if "\\" in key[0].text:
            return (json.loads(f'"{key[0].text}"'),)
    return (key[0].text,)


def in_json(text: str, file: str) -> Positions:
    """Return the positions in a JSON file."""
    positions: Positions = defaultdict(deque)
    for root in data.json_documents(text, file):
        _add(positions, (), (), root, _json_steps)
    return positions


def in_yaml(text: str, file: str) -> Positions:
    """Return the positions in a YAML file. Each path starts with the index of its document. No alias is followed."""
    positions: Positions = defaultdict(deque)
    for index, root in enumerate(data.yaml_documents(text, file)):
        _add(positions, (index,), (), root, lambda key: (key[-2].text if len(key) > 1 else "",))
    return positions


def _toml_steps(text: str, first: Token, last: Token) -> DataPath:
    """Return the names in the dotted TOML key that runs from one token to another."""
    table, steps = tomllib.loads(f"{text[first.start : last.end]} = 0"), []
    while isinstance(table, dict):
        ((name, table),) = table.items()
        steps.append(name)
    return tuple(steps)


def _toml_table(text: str, header: data.Tokens, array_lengths: dict[DataPath, int]) -> DataPath:
    """Return the path that a table's header opens. `[[name]]` adds an element to the array of that name."""
    is_array = header[1].text == "["
    steps = _toml_steps(text, header[1 + is_array], header[-2 - is_array])
    path: DataPath = ()
    for depth, step in enumerate(steps, 1):
        path = (*path, step)
        if is_array and depth == len(steps):
            array_lengths[path] = array_lengths.get(path, 0) + 1
        if path in array_lengths:
            path = (*path, array_lengths[path] - 1)
    return path


def in_toml(text: str, file: str) -> Positions:
    """Return the positions in a TOML file, which must be valid."""

    def steps_of(key: data.Tokens) -> DataPath:
        """Return the names in a key whose last token is its `=`."""
        return _toml_steps(text, key[0], key[-2])

    # A space between a date and its time would make two tokens of one value.
    text = re.sub(r"(?<=\d{4}-\d\d-\d\d) (?=\d\d:)", "T", text)
    positions: Positions = defaultdict(deque)
    array_lengths: dict[DataPath, int] = {}
    table: DataPath = ()
    for key, node in data.toml_entries(text, file):
        if node is None:
            table = _toml_table(text, key, array_lengths)
            positions[table].append(Position(key[0].line))
        else:
            _add(positions, (*table, *steps_of(key)), key, node, steps_of)
    return positions
