"""The formats `json`, `yaml` and `toml`, in which a key is a dotted path."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.core.text import wildcard
from pytest_rfmpe.firmware import spelling
from pytest_rfmpe.firmware.canonical import MASK
from pytest_rfmpe.firmware.formats import documents
from pytest_rfmpe.firmware.formats.documents import DataValue
from pytest_rfmpe.firmware.reader import (
    Lookalike,
    Matches,
    MissingSetting,
    ReadStatement,
    Selector,
    SettingsReader,
    Wording,
    not_a_number,
    plain_number,
    read_number,
)
from pytest_rfmpe.firmware.sources import SourceText
from pytest_rfmpe.model.firmware import Reading
from pytest_rfmpe.syntax.positions import DataPath


class _Cursor(NamedTuple):
    """A value in a document, and the way to it."""

    source: SourceText
    path: DataPath
    # The values from the root of the document down to this one.
    trail: tuple[DataValue, ...]

    @property
    def value(self) -> DataValue:
        """The value that it points at."""
        return self.trail[-1]

    def follow(self, steps: Sequence[str]) -> Iterator[tuple["_Cursor", Sequence[str]]]:
        """Yield each child that the first steps of a key lead to, with the steps that remain."""
        for name, child in self.value.children:
            # A name such as `2.4g` takes up several steps.
            for taken in {1, str(name).count(".") + 1}:
                if taken <= len(steps) and wildcard(".".join(steps[:taken]))(str(name)):
                    yield _Cursor(self.source, (*self.path, name), (*self.trail, child)), steps[taken:]


def _dotted(path: Iterable[str | int]) -> str:
    """Join the steps of a path with dots."""
    return ".".join(map(str, path))


def _descendants(value: DataValue, path: DataPath = ()) -> Iterator[tuple[DataPath, DataValue]]:
    """Yield a value and all those below it, each with its path from there."""
    yield path, value
    for name, child in value.children:
        yield from _descendants(child, (*path, name))


def _is_near_name(path: DataPath, names: Sequence[str], rest_of_key: str) -> bool:
    """Return whether a path ends in a near spelling of a key's last name, or is one of what should come next."""
    name = str(path[-1])
    is_next_step = len(path) == 1 and (spelling.is_near(names[0], name) or spelling.is_near(rest_of_key, name))
    return is_next_step or spelling.is_near(names[-1], name.rpartition(".")[2])


def _lookalike(cursor: _Cursor, steps: Sequence[str]) -> Lookalike | None:
    """Follow the steps of a key as far as they go, and return any near spelling of the rest below that point."""
    if further := list(cursor.follow(steps)):
        return next(filter(None, (_lookalike(child, rest) for child, rest in further if rest)), None)
    names = [step for step in steps if step.strip("*") and not step.isdigit()]
    for path, value in _descendants(cursor.value) if names else ():
        at, text = Location(cursor.source.file, value.line), value.text or ""
        if path and _is_near_name(path, names, _dotted(steps)):
            return Lookalike(_dotted(path), at)
        # Such as `flags: power=20`, or `radio: !include radio.yaml`.
        if spelling.occurs(names[-1], text) or (not path and text.startswith("!")):
            return Lookalike(text, at)
    return None


def _readings(cursor: _Cursor) -> Iterator[Reading]:
    """Read a number, or each number of a list."""
    source, path, value = cursor.source, cursor.path, cursor.value
    key, identity = _dotted(path), None
    # A record of format 2 takes the innermost list's elements as one array, so that one more or less renames nothing.
    if not value.is_list and (lists := [depth for depth, step in enumerate(path) if isinstance(step, int)]):
        identity = _dotted((*path[: lists[-1]], "*", *path[lists[-1] + 1 :]))
    for scalar in [child for _, child in value.children] if value.is_list and value.children else [value]:
        at = Location(source.file, scalar.line)
        if scalar.text is None:
            raise not_a_number(key, "[...]" if scalar.is_list else "{...}", at)
        reading = read_number(key, scalar.text, at, None, identity)
        is_literal = scalar.extent and plain_number(source.text[slice(*scalar.extent)]) == reading.value
        yield reading._replace(extent=scalar.extent) if is_literal else reading


def _missing_from(element: _Cursor, steps: Sequence[str]) -> MissingSetting:
    """Return that an element of a list lacks the rest of a key. Raises InputError if it has a near spelling."""
    key = _dotted((*element.path, *steps))
    if lookalike := _lookalike(element, steps):
        raise lookalike.error(key)
    first = element.value.children[0][1] if element.value.children else element.value
    return MissingSetting(key, "is missing", Location(element.source.file, first.line))


def _search(
    cursor: _Cursor, steps: Sequence[str], missing: list[MissingSetting]
) -> list[tuple[_Cursor, list[Reading]]]:
    """Return the values that the steps of a key lead to, with their numbers.

    The elements of a list are of one kind, so one that lacks a key which others have is added to `missing`.
    """
    if not steps:
        return [(cursor, list(_readings(cursor)))]
    hits, lacking = [], []
    for child, rest in cursor.follow(steps):
        hits += (of_child := _search(child, rest, missing))
        if not of_child:
            lacking.append((child, rest))
    if hits and cursor.value.is_list:
        missing += [_missing_from(child, rest) for child, rest in lacking]
    return hits


def _as_text(value: DataValue) -> str | None:
    """Return a scalar that is no number, or a list of such scalars, as text. Anything else gives None."""
    if value.text is not None:
        return " ".join(value.text.split()) if plain_number(value.text.strip()) is None else None
    texts = [_as_text(child) for _, child in value.children]
    return f"[{', '.join(map(str, texts))}]" if value.is_list and texts and None not in texts else None


def _label(element: DataValue) -> str:
    """Return the members of a list's element that are text, such as `{name: US}`, or "" if it has none."""
    members = () if element.is_list else element.children
    texts = sorted(f"{name}: {text}" for name, member in members if (text := _as_text(member)) is not None)
    return f"{{{', '.join(texts)}}}" if texts else ""


def _statement(cursor: _Cursor, readings: list[Reading]) -> ReadStatement:
    """Describe a value by the keys and list elements that lead to it."""
    steps = [
        (step, _label(value) if isinstance(step, int) else "")
        for step, value in zip(cursor.path, cursor.trail[1:], strict=True)
    ]
    *context, name = [label or (f"[{step}]" if isinstance(step, int) else step) for step, label in steps]
    head, tail = (f"{name}: [", "]") if cursor.value.is_list else (f"{name}: ", "")
    numbers = ", ".join(reading.raw for reading in readings)
    wording = Wording(tuple(context), head + MASK + tail, head + numbers + tail, any(label for _, label in steps))
    return ReadStatement(_dotted("*" if label else step for step, label in steps), wording, readings[0].at, readings)


class _DataReader(SettingsReader):
    """Reads the values at a path, in any of the three formats."""

    def __init__(self, sources: Sequence[SourceText], selector: Selector) -> None:
        """Parse every document of the files."""
        super().__init__(sources, selector)
        self._roots = [_Cursor(source, (), (root,)) for source in sources for root in self.parse(source)]

    @staticmethod
    @abstractmethod
    def parse(source: SourceText) -> list[DataValue]:
        """Return the documents of a file."""

    def keys(self) -> Iterable[str]:
        """Return the path of each scalar, with `*` for an index. A list of scalars counts as one."""
        for path, value in (pair for root in self._roots for pair in _descendants(root.value)):
            if value.text is not None and path:
                path = path[:-1] if isinstance(path[-1], int) and len(path) > 1 else path
                yield _dotted("*" if isinstance(step, int) else step for step in path)

    def find(self, key: str) -> Matches:
        """Read every value that a dotted path leads to."""
        missing: list[MissingSetting] = []
        hits = [hit for root in self._roots for hit in _search(root, key.split("."), missing)]
        readings = [reading for _, of_hit in hits for reading in of_hit]
        return Matches(readings, missing, describe=lambda: (_statement(*hit) for hit in hits))

    def lookalike(self, key: str) -> Lookalike | None:
        """Return any near spelling of a path."""
        return next(filter(None, (_lookalike(root, key.split(".")) for root in self._roots)), None)


class JsonReader(_DataReader):
    """Reads JSON, which may have comments or be JSON5."""

    parse = staticmethod(documents.from_json)


class YamlReader(_DataReader):
    """Reads YAML, which may have other programs' tags."""

    parse = staticmethod(documents.from_yaml)


class TomlReader(_DataReader):
    """Reads TOML."""

    parse = staticmethod(documents.from_toml)
