"""Typed access to the nodes of one YAML file. A mistake is reported, and the caller gets None or nothing."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TypeVar

from pytest_rfmpe.core.errors import InputError, Location, Problems
from pytest_rfmpe.core.text import one_line, quote, slug, suggest
from pytest_rfmpe.files import yamltree
from pytest_rfmpe.files.decoding import decode
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.files.yamltree import List, Map, Node, Scalar

T = TypeVar("T")
Choice = TypeVar("Choice", bound=str)

MAX_NAME_CHARS = 200


def boolean(text: str) -> bool:
    if text.lower() not in ("true", "false"):
        raise InputError(f"{quote(text)} is not a boolean; write true or false")
    return text.lower() == "true"


def streams(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 5 and int(text)):
        raise InputError(f"{quote(text)} is not a count of streams; write a whole number from 1")
    return int(text)


def one_of(what: str, choices: Collection[Choice]) -> Callable[[str], Choice]:
    def parse(text: str) -> Choice:
        for choice in choices:
            if choice == text.strip().lower():
                return choice
        raise InputError(f"unknown {what} {quote(text)}; {suggest(text, choices)}")

    return parse


def name(text: str) -> str:
    """A radio's, band's, mode's or antenna's name, as ids have it."""
    if len(text) > MAX_NAME_CHARS:
        raise InputError(f"the name {quote(text)} is too long; keep it within {MAX_NAME_CHARS} characters")
    if not (slugged := slug(text)):
        raise InputError(f"the name {quote(text)} has no letter or digit; give it one")
    return slugged


def _known_format(formats: Sequence[str], text: str) -> str:
    if text.strip() not in formats:
        advice = f"write 'format: {formats[0]}', or upgrade" if len(formats) == 1 else "upgrade"
        raise InputError(f"format {quote(text)} is not known here; {advice} pytest-rfmpe")
    return text


def _described(node: Node) -> str:
    if isinstance(node, Scalar):
        return quote(node.text) if node.text else "empty"
    if isinstance(node, List):
        return "a list" if node.items else "an empty list"
    return "a mapping" if node.entries else "an empty mapping"


class Fields:
    def __init__(self, file: str, problems: Problems) -> None:
        self.file = file
        self.problems = problems

    def at(self, node: Node) -> Location:
        return Location(node.file, node.line)

    def key_at(self, node: Map, key: str) -> Location:
        return Location(node.entries[key].file, node.line_of(key))

    def complain(self, node: Node, message: str) -> None:
        self.problems.add(self.at(node), message)

    def document(self, files: Files, path: Path, example: str, advice: str) -> Map:
        """The one mapping that the file holds. Raises ManifestError if there is none."""
        try:
            data = files.read(path, advice)
        except InputError as error:
            raise self.problems.fatal(Location(self.file, 1), str(error)) from None
        return self.parsed(data, example)

    def parsed(self, data: bytes, example: str, *, formats: Sequence[str] = ("1",), ours: bool = False) -> Map:
        """As `document`. What we wrote ourselves may be of any size, and only its aliases are bounded."""
        start = Location(self.file, 1)
        max_nodes = max(yamltree.MAX_NODES, len(data) * ours)
        try:
            documents = yamltree.parse(decode(data, self.file), self.file, self.problems, max_nodes=max_nodes)
        except InputError as error:
            raise self.problems.fatal(error.at or start, str(error)) from None
        documents = [node for node in documents if not isinstance(node, Scalar) or node.text]
        if len(documents) > 1:
            raise self.problems.fatal(self.at(documents[1]), "a second YAML document starts; put it in its own file")
        if not documents:
            raise self.problems.fatal(start, f"the file is empty; it needs keys such as {example}")
        if not (root := self.mapping(documents[0], "the file", example)):
            raise self.problems.error()
        # Of a later format nothing else can be judged, and its new keys would only be noise.
        if "format" in root.entries and not self.get(root, "format", partial(_known_format, formats)):
            raise self.problems.error()
        return root

    def mapping(self, node: Node, what: str, example: str) -> Map | None:
        if isinstance(node, Map) and node.entries:
            return node
        self.complain(node, f"{what} is {_described(node)}; write a mapping such as {example}")
        return None

    def keys(self, node: Map, what: str, allowed: Collection[str], misplaced: Mapping[str, str] | None = None) -> bool:
        """Report unknown keys, and return whether there were none. `misplaced` says where known ones belong."""
        unknown = [key for key in node.entries if key not in allowed]
        for key in unknown:
            value = node.entries[key]
            if misplaced and key in misplaced:
                advice = misplaced[key]
            elif key[:1].isdigit() and isinstance(value, Scalar) and not value.text:
                advice = "inside braces a comma ends the value, so write a decimal point, as in 2.5"
            else:
                advice = suggest(key, allowed)
            self.problems.add(self.key_at(node, key), f"unknown key {quote(key)} in {what}; {advice}")
        return not unknown

    def require(self, node: Map, what: str, examples: Mapping[str, str]) -> bool:
        missing = [key for key in examples if key not in node.entries]
        for key in missing:
            self.complain(node, f"{what} has no '{key}'; add a line such as '{key}: {examples[key]}'")
        return not missing

    def value(self, node: Node, what: str, parse: Callable[[str], T]) -> T | None:
        if not isinstance(node, Scalar) or not node.text.strip():
            self.complain(node, f"{what} is {_described(node)}; write one value")
            return None
        try:
            return parse(node.text)
        except InputError as error:
            self.problems.add_error(error, self.at(node))
            return None

    def get(self, node: Map, key: str, parse: Callable[[str], T]) -> T | None:
        """The value of an optional key."""
        return self.value(node.entries[key], quote(key), parse) if key in node.entries else None

    def text(self, node: Map, key: str) -> str | None:
        return self.get(node, key, one_line)

    def items(self, node: Node, what: str) -> list[Node]:
        """The items of a list. A lone item needs no brackets."""
        if not isinstance(node, List):
            return [node]
        if not node.items:
            self.complain(node, f"{what} is an empty list; add an item")
        return node.items

    def values(
        self, node: Node, what: str, parse: Callable[[str], T], *, distinct: bool = True
    ) -> tuple[T, ...] | None:
        before = self.problems.count
        values = [self.value(item, f"an item of {what}", parse) for item in self.items(node, what)]
        if self.problems.count == before and distinct and len(set(values)) < len(values):
            self.complain(node, f"{what} lists an item twice; keep one of them")
        return tuple(value for value in values if value is not None) if self.problems.count == before else None

    def named(self, node: Node, what: str, example: str) -> Iterator[tuple[str, Node, Location]]:
        """The entries of a mapping from names, each with its name as ids have it and the place of its key."""
        if not (entries := self.mapping(node, quote(what), example)):
            return
        seen: dict[str, str] = {}
        for key, child in entries.entries.items():
            at = Location(child.file, entries.key_lines.get(key, child.line))
            try:
                slugged = name(key)
                if seen.setdefault(slugged, key) != key:
                    raise InputError(f"{quote(seen[slugged])} and {quote(key)} are both {quote(slugged)}; rename one")
            except InputError as error:
                self.problems.add_error(error, at)
                continue
            yield slugged, child, at
