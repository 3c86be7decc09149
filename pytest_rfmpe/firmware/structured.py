"""JSON, YAML and TOML, read by a dotted path."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.core.text import wildcard
from pytest_rfmpe.firmware import documents, spelling
from pytest_rfmpe.firmware.canonical import MASK
from pytest_rfmpe.firmware.common import (
    Gap,
    Lookalike,
    Matches,
    Part,
    Reader,
    ReadStatement,
    Source,
    Wording,
    not_a_number,
    plain_number,
    reading,
)
from pytest_rfmpe.firmware.documents import Value
from pytest_rfmpe.model.firmware import Reading

# An index into a list is a number.
_Path = tuple[str | int, ...]


def _children(value: Value) -> Iterator[tuple[str | int, Value]]:
    return ((int(name) if value.is_list else name, child) for name, child in value.children)


def _dotted(path: Iterable[str | int]) -> str:
    return ".".join(map(str, path))


def _descend(value: Value, path: _Path = ()) -> Iterator[tuple[_Path, Value]]:
    yield path, value
    for name, child in _children(value):
        yield from _descend(child, (*path, name))


def _steps_into(value: Value, steps: Sequence[str]) -> Iterator[tuple[str | int, Value, Sequence[str]]]:
    for name, child in _children(value):
        # A name such as `2.4g` takes up several steps of the path.
        for taken in {1, str(name).count(".") + 1}:
            if taken <= len(steps) and wildcard(".".join(steps[:taken]))(str(name)):
                yield name, child, steps[taken:]


def _lookalike(value: Value, steps: Sequence[str], file: str) -> Lookalike | None:
    """Follow a path as far as it goes. From there on, a near spelling of its next step or its last is no absence."""
    if further := list(_steps_into(value, steps)):
        return next(filter(None, (_lookalike(child, rest, file) for _, child, rest in further if rest)), None)
    names = [step for step in steps if step.strip("*") and not step.isdigit()]
    for path, found in _descend(value) if names else ():
        name = str(path[-1]) if path else ""
        is_next = len(path) == 1 and any(spelling.is_near(step, name) for step in (names[0], _dotted(steps)))
        if is_next or (path and spelling.is_near(names[-1], name.rpartition(".")[2])):
            return Lookalike(_dotted(path), Location(file, found.line))
        # Such as `radio: !include radio.yaml`, or `flags: power=20`.
        if found.text and (spelling.occurs(names[-1], found.text) or (not path and found.text.startswith("!"))):
            return Lookalike(found.text, Location(file, found.line))
    return None


class _Hit(NamedTuple):
    """A value that a key matches."""

    path: _Path
    # The values from the root of the document down to this one.
    trail: tuple[Value, ...]
    readings: list[Reading]


def _as_text(value: Value) -> str | None:
    """Return a scalar that is no number, or a list of such scalars, as text. Anything else gives None."""
    if value.text is not None:
        return " ".join(value.text.split()) if plain_number(value.text.strip()) is None else None
    texts = [_as_text(child) for _, child in value.children]
    return f"[{', '.join(map(str, texts))}]" if value.is_list and texts and None not in texts else None


def _label(element: Value) -> str:
    """Return the members of a list's element that are text, such as `{name: US}`, or "" if it has none."""
    members = () if element.is_list else element.children
    texts = sorted(f"{name}: {text}" for name, member in members if (text := _as_text(member)) is not None)
    return f"{{{', '.join(texts)}}}" if texts else ""


def _statement(hit: _Hit) -> ReadStatement:
    """Describe a value by the keys and list elements that lead to it."""
    labels = [
        _label(value) if isinstance(step, int) else "" for step, value in zip(hit.path, hit.trail[1:], strict=True)
    ]
    steps = list(zip(hit.path, labels, strict=True))
    *context, name = [label or (f"[{step}]" if isinstance(step, int) else step) for step, label in steps]
    head, tail = (f"{name}: [", "]") if hit.trail[-1].is_list else (f"{name}: ", "")
    numbers = ", ".join(found.raw for found in hit.readings)
    wording = Wording(tuple(context), head + MASK + tail, head + numbers + tail, any(labels))
    key = _dotted("*" if label else step for step, label in steps)
    return ReadStatement(key, wording, hit.readings[0].at, hit.readings)


class _Structured(Reader):
    def __init__(self, sources: Sequence[Source], part: Part) -> None:
        super().__init__(sources, part)
        self._roots = {source: self.parse(source) for source in sources}
        self._extents = cache(lambda source: documents.extents(source, self.parse, self._roots[source]))

    @staticmethod
    @abstractmethod
    def parse(source: Source) -> list[Value]: ...

    def keys(self) -> Iterable[str]:
        for root in (root for roots in self._roots.values() for root in roots):
            for path, value in _descend(root):
                if value.text is not None and path:
                    path = path[:-1] if isinstance(path[-1], int) and len(path) > 1 else path
                    yield _dotted("*" if isinstance(step, int) else step for step in path)

    def find(self, key: str) -> Matches:
        hits: list[_Hit] = []
        matches = Matches(describe=lambda: map(_statement, hits))
        for source, roots in self._roots.items():
            for root in roots:
                self._walk((root,), key.split("."), (), source, matches, hits)
        return matches

    def _walk(
        self,
        trail: tuple[Value, ...],
        steps: Sequence[str],
        path: _Path,
        source: Source,
        matches: Matches,
        hits: list[_Hit],
    ) -> None:
        value = trail[-1]
        if not steps:
            hits.append(_Hit(path, trail, list(self._readings(value, path, source))))
            matches.readings += hits[-1].readings
            return
        before, lacking = len(matches.readings), []
        for name, child, rest in _steps_into(value, steps):
            count = len(matches.readings)
            self._walk((*trail, child), rest, (*path, name), source, matches, hits)
            if len(matches.readings) == count and value.is_list:
                lacking.append((name, child, rest))
        # The elements of a list are of one kind, so one without the key that others have has lost it.
        for name, child, rest in lacking if len(matches.readings) > before else ():
            key = _dotted((*path, name, *rest))
            if near := _lookalike(child, rest, source.file):
                raise near.error(key)
            line = child.children[0][1].line if child.children else child.line
            matches.gaps.append(Gap(key, "is missing", Location(source.file, line)))

    def _readings(self, value: Value, path: _Path, source: Source) -> Iterator[Reading]:
        key, identity = _dotted(path), None
        # The elements of the innermost list are one array, so that one more or less renames nothing.
        if not value.is_list and (lists := [place for place, step in enumerate(path) if isinstance(step, int)]):
            identity = _dotted((*path[: lists[-1]], "*", *path[lists[-1] + 1 :]))
        for item in [child for _, child in value.children] if value.is_list and value.children else [value]:
            at = Location(source.file, item.line)
            if item.text is None:
                raise not_a_number(key, "[...]" if item.is_list else "{...}", at)
            yield reading(key, item.text, at, None, identity)._replace(extent=self._extents(source).get(id(item)))

    def lookalike(self, key: str) -> Lookalike | None:
        found = (
            _lookalike(root, key.split("."), source.file) for source, roots in self._roots.items() for root in roots
        )
        return next(filter(None, found), None)


class Json(_Structured):
    parse = staticmethod(documents.from_json)


class Yaml(_Structured):
    parse = staticmethod(documents.from_yaml)


class Toml(_Structured):
    parse = staticmethod(documents.from_toml)
