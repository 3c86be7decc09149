"""JSON, YAML and TOML as one kind of tree. The standard parsers give the values, and `syntax` their positions."""

import json
import re
import tomllib
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from pytest_rfmpe.core.errors import InputError, Location, ManifestError, Problems
from pytest_rfmpe.core.text import clip
from pytest_rfmpe.files import yamltree
from pytest_rfmpe.firmware.sources import SourceText
from pytest_rfmpe.syntax import positions
from pytest_rfmpe.syntax.parsers import without_comments
from pytest_rfmpe.syntax.positions import DataPath, Position, Positions
from pytest_rfmpe.syntax.tokens import Extent


class DataValue(NamedTuple):
    """A scalar, which has a text, or a collection. Unlike a dict, it keeps a repeated key."""

    line: int
    text: str | None
    # Each with its key, or with its index in a list.
    children: "tuple[tuple[str | int, DataValue], ...]" = ()
    is_list: bool = False
    # Where a scalar's text stands, unless an alias shares it with other keys.
    extent: Extent | None = None


class _JsonObject(tuple[tuple[str, Any], ...]):
    """The members of a JSON object, with any repeated keys."""


def _positions(find: Callable[[str, str], Positions], source: SourceText) -> Positions:
    """Return the positions in a valid file. If our lexer cannot follow it, there are none, and only lines are lost."""
    with suppress(InputError, ValueError):
        return find(source.text, source.file)
    return defaultdict(deque)


def _from_data(data: Any, path: DataPath, known: Positions, parent_line: int) -> DataValue:
    """Convert what the JSON or TOML parser gave. Each value takes the next position that is known for its path."""
    if len(path) > yamltree.MAX_DEPTH:
        raise RecursionError
    line, extent = known[path].popleft() if known[path] else Position(parent_line)
    if not isinstance(data, dict | _JsonObject | list):
        return DataValue(line, json.dumps(data) if data is None or isinstance(data, bool) else str(data), extent=extent)
    members = enumerate(data) if isinstance(data, list) else data.items() if isinstance(data, dict) else data
    children = tuple((key, _from_data(child, (*path, key), known, line)) for key, child in members)
    return DataValue(line, None, children, isinstance(data, list))


def _load_json(text: str) -> Any:
    """Parse JSON that may have comments, or be JSON5."""
    with suppress(json.JSONDecodeError):
        return json.loads(text, object_pairs_hook=_JsonObject)
    with suppress(json.JSONDecodeError, InputError):
        return json.loads(without_comments(text, "", "json"), object_pairs_hook=_JsonObject)
    # Hundreds of times slower, so only for the files that need more than their comments removed.
    import json5

    return json5.loads(text, object_pairs_hook=_JsonObject)


def _parsed(
    source: SourceText, language: str, load: Callable[[str], Any], find_positions: Callable[[str, str], Positions]
) -> list[DataValue]:
    """Parse a file with a standard parser, and turn its errors into ours."""
    try:
        return [_from_data(load(source.text), (), _positions(find_positions, source), 1)]
    except RecursionError:
        raise InputError(yamltree.TOO_DEEP, source.at(0)) from None
    except ValueError as error:
        line = re.search(r"(?:line |<string>:)([0-9]+)", str(error))
        message = f"not valid {language}: {clip(str(error))}; correct the file, or state its 'format'"
        raise InputError(message, Location(source.file, int(line[1]) if line else 1)) from None


def from_json(source: SourceText) -> list[DataValue]:
    """Return the one document of a JSON file."""
    return _parsed(source, "JSON", _load_json, positions.in_json)


def from_toml(source: SourceText) -> list[DataValue]:
    """Return the one document of a TOML file."""
    return _parsed(source, "TOML", tomllib.loads, positions.in_toml)


def _yaml_members(node: yamltree.List | yamltree.Map) -> list[tuple[str | int, yamltree.Node]]:
    """Return the children of a collection, each with its key or index."""
    return list(enumerate(node.items)) if isinstance(node, yamltree.List) else list(node.entries.items())


def _yaml_scalars(node: yamltree.Node) -> Iterator[yamltree.Scalar]:
    """Yield every scalar below a node, as often as aliases lead to it."""
    if isinstance(node, yamltree.Scalar):
        yield node
    else:
        yield from (scalar for _, child in _yaml_members(node) for scalar in _yaml_scalars(child))


def from_yaml(source: SourceText) -> list[DataValue]:
    """Return the documents of a YAML file, with their aliases expanded."""
    problems = Problems()
    try:
        documents = yamltree.parse(source.text, source.file, problems, foreign=True)
        problems.raise_any()
    except ManifestError as error:
        raise InputError(error.errors[0].message, Location(source.file, error.errors[0].line)) from None
    known = _positions(positions.in_yaml, source)
    uses = Counter(id(scalar) for document in documents for scalar in _yaml_scalars(document))

    def converted(node: yamltree.Node, path: DataPath) -> DataValue:
        """Convert one node with all that it holds."""
        if isinstance(node, yamltree.Scalar):
            is_own = uses[id(node)] == 1 and path in known
            return DataValue(node.line, node.text, extent=known[path][0].extent if is_own else None)
        children = tuple((key, converted(child, (*path, key))) for key, child in _yaml_members(node))
        return DataValue(node.line, None, children, isinstance(node, yamltree.List))

    return [converted(document, (index,)) for index, document in enumerate(documents)]
