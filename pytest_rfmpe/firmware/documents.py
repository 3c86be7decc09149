"""JSON, YAML and TOML as one kind of tree, whose values know their place."""

import json
import re
import tomllib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from pytest_rfmpe.core.errors import InputError, Location, ManifestError, Problems
from pytest_rfmpe.core.text import clip
from pytest_rfmpe.files import yamltree
from pytest_rfmpe.firmware.common import Extent, Source, plain_number

_JSON_TOKEN = re.compile(
    r"""//[^\n]*|/\*.*?(?:\*/|\Z)|(?:"((?:\\.|[^"\\\n])*+)"|'((?:\\.|[^'\\\n])*+)'|([\w$]++))(\s*+:)?""", re.DOTALL
)
_TOML_TOKEN = re.compile(r"""#[^\n]*|(?:"((?:\\.|[^"\\\n])*+)"|'([^'\n]*+)'|([\w-]++))([ \t]*+[=.\]])?""")
_LITERAL = re.compile(r"""(?<![^\s:=,\["'])[+-]?(?:0x[0-9a-f]+|[0-9.]*[0-9])(?=["']?[ \t]*(?:[,\]}\n#/]|\Z))""", re.I)
_FIRST_MARKER = 7_000_000_001


class Value(NamedTuple):
    """A scalar's text, or the named children of a collection. Unlike a dict, it keeps a repeated key."""

    line: int
    text: str | None
    children: "tuple[tuple[str, Value], ...]" = ()
    is_list: bool = False


class _Pairs(tuple[tuple[str, Any], ...]):
    """A JSON object with its repeated keys."""


def _from_yaml(node: yamltree.Node) -> Value:
    if isinstance(node, yamltree.Scalar):
        return Value(node.line, node.text)
    is_list = isinstance(node, yamltree.List)
    pairs = enumerate(node.items) if isinstance(node, yamltree.List) else node.entries.items()
    return Value(node.line, None, tuple((str(key), _from_yaml(child)) for key, child in pairs), is_list)


def _from_data(data: Any, line: int, line_of: Callable[[str], int | None], depth: int = 0) -> Value:
    if depth > yamltree.MAX_DEPTH:
        raise RecursionError
    if isinstance(data, dict | _Pairs):
        pairs = data.items() if isinstance(data, dict) else data
        children = tuple((key, _from_data(child, line_of(key) or line, line_of, depth + 1)) for key, child in pairs)
        return Value(line, None, children)
    if isinstance(data, list):
        items = tuple((str(place), _from_data(child, line, line_of, depth + 1)) for place, child in enumerate(data))
        return Value(line, None, items, is_list=True)
    return Value(line, json.dumps(data) if data is None or isinstance(data, bool) else str(data))


def _key_lines(source: Source, tokens: re.Pattern[str]) -> Callable[[str], int | None]:
    """These parsers keep no positions, so each call gives the next line on which the key is written."""
    offsets: dict[str, list[int]] = {}
    for found in tokens.finditer(source.text):
        if found[4]:
            offsets.setdefault(found[1] or found[2] or found[3], []).append(found.start())
    used: Counter[str] = Counter()

    def next_line(key: str) -> int | None:
        if not (places := offsets.get(key)):
            return None
        used[key] += 1
        return source.at(places[used[key] - 1 if used[key] <= len(places) else 0]).line

    return next_line


def _load_json(text: str) -> Any:
    without_comments = _JSON_TOKEN.sub(lambda found: " " if found[0].startswith("/") else found[0], text)
    try:
        return json.loads(without_comments, object_pairs_hook=_Pairs)
    except json.JSONDecodeError:
        # Hundreds of times slower, so only for the files that need more than comments removed.
        import json5

        return json5.loads(text, object_pairs_hook=_Pairs)


def _parsed(source: Source, name: str, load: Callable[[str], Any], tokens: re.Pattern[str]) -> list[Value]:
    try:
        return [_from_data(load(source.text), 1, _key_lines(source, tokens))]
    except RecursionError:
        raise InputError(yamltree.TOO_DEEP, source.at(0)) from None
    except ValueError as error:
        line = re.search(r"(?:line |<string>:)([0-9]+)", str(error))
        at = Location(source.file, int(line[1]) if line else 1)
        raise InputError(f"not valid {name}: {clip(str(error))}; mend the file, or state its 'format'", at) from None


def from_json(source: Source) -> list[Value]:
    return _parsed(source, "JSON", _load_json, _JSON_TOKEN)


def from_toml(source: Source) -> list[Value]:
    return _parsed(source, "TOML", tomllib.loads, _TOML_TOKEN)


def from_yaml(source: Source) -> list[Value]:
    problems = Problems()
    try:
        documents = yamltree.parse(source.text, source.file, problems, foreign=True)
        problems.raise_any()
    except ManifestError as error:
        raise InputError(error.errors[0].message, Location(source.file, error.errors[0].line)) from None
    return [_from_yaml(document) for document in documents]


def _leaves(values: Iterable[Value]) -> Iterator[Value]:
    for value in values:
        yield from [value] if value.text is not None else _leaves(child for _, child in value.children)


def extents(source: Source, parse: Callable[[Source], list[Value]], roots: list[Value]) -> dict[int, Extent]:
    """Where each number stands, by the `id` of its value.

    The parsers keep no offsets. So the text is parsed once more, with each literal's number in its place. A literal
    that an alias shares between several keys has no extent of its own.
    """
    literals: dict[str | None, re.Match[str]] = {}

    def mark(found: re.Match[str]) -> str:
        literals[marker := str(_FIRST_MARKER + len(literals))] = found
        return marker

    try:
        marked = parse(Source(source.file, _LITERAL.sub(mark, source.text)))
        pairs = list(zip(_leaves(roots), (leaf.text for leaf in _leaves(marked)), strict=True))
    except (InputError, ValueError):
        return {}
    uses = Counter(marker for _, marker in pairs)
    return {
        id(leaf): found.span()
        for leaf, marker in pairs
        if (found := literals.get(marker)) and uses[marker] == 1
        if plain_number(found[0]) == plain_number((leaf.text or "").strip())
    }
