"""Reads typed values from YAML nodes. A mistake is added to `problems`, and the caller gets None or no items."""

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
    """Parse `true` or `false`, in any case. YAML's `yes` and `on` are errors."""
    if text.lower() not in ("true", "false"):
        raise InputError(f"{quote(text)} is not a boolean; write true or false")
    return text.lower() == "true"


def stream_count(text: str) -> int:
    """Parse a count of spatial streams: a whole number from 1."""
    if not (text.isascii() and text.isdigit() and len(text) < 5 and int(text)):
        raise InputError(f"{quote(text)} is not a count of streams; write a whole number from 1")
    return int(text)


def one_of(what: str, choices: Collection[Choice]) -> Callable[[str], Choice]:
    """Return a parser that accepts one of the choices in any case, and suggests the nearest for other text."""

    def parse(text: str) -> Choice:
        """Return the choice that the text names."""
        for choice in choices:
            if choice == text.strip().lower():
                return choice
        raise InputError(f"unknown {what} {quote(text)}; {suggest(text, choices)}")

    return parse


def name(text: str) -> str:
    """Parse the name of a radio, band, mode or antenna into the form that ids use: `LTE B13` gives `lte-b13`."""
    if len(text) > MAX_NAME_CHARS:
        raise InputError(f"the name {quote(text)} is too long; keep it within {MAX_NAME_CHARS} characters")
    if not (slugged := slug(text)):
        raise InputError(f"the name {quote(text)} has no letter or digit; give it one")
    return slugged


def _known_format(formats: Sequence[str], text: str) -> str:
    """Return the value of a `format` key, or raise InputError if this release cannot read that format."""
    if text.strip() not in formats:
        advice = f"write 'format: {formats[0]}', or upgrade" if len(formats) == 1 else "upgrade"
        raise InputError(f"format {quote(text)} is not known here; {advice} pytest-rfmpe")
    return text


def _describe_node(node: Node) -> str:
    """Describe a node for an error message, such as `an empty list`."""
    if isinstance(node, Scalar):
        return quote(node.text) if node.text else "empty"
    if isinstance(node, List):
        return "a list" if node.items else "an empty list"
    return "a mapping" if node.entries else "an empty mapping"


class Fields:
    """Reads values from the nodes of one file. Each `what` names a node in errors, and each `example` shows a cure."""

    def __init__(self, file: str, problems: Problems) -> None:
        self.file = file
        self.problems = problems

    def at(self, node: Node) -> Location:
        """Return the file and line of a node."""
        return Location(node.file, node.line)

    def key_at(self, node: Map, key: str) -> Location:
        """Return the file and line of one of a mapping's keys."""
        return Location(node.entries[key].file, node.line_of(key))

    def complain(self, node: Node, message: str) -> None:
        """Report a mistake at a node."""
        self.problems.add(self.at(node), message)

    def document(self, files: Files, path: Path, example: str, advice: str) -> Map:
        """Read a file, and return the one mapping that it holds. Raise ManifestError if there is none."""
        try:
            data = files.read(path, advice)
        except InputError as error:
            raise self.problems.fatal(Location(self.file, 1), str(error)) from None
        return self.parsed(data, example)

    def parsed(self, data: bytes, example: str, *, formats: Sequence[str] = ("1",), ours: bool = False) -> Map:
        """Parse a file's bytes, and return the one mapping that they hold. Raise ManifestError if there is none.

        A file that is `ours`, such as a record, may be of any size. Only the growth through its aliases is limited.
        """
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
        # Stop at a later format: errors about its new keys would only hide that the release is too old.
        if "format" in root.entries and not self.get(root, "format", partial(_known_format, formats)):
            raise self.problems.error()
        return root

    def mapping(self, node: Node, what: str, example: str) -> Map | None:
        """Return the node if it is a mapping with entries. Otherwise report it, and return None."""
        if isinstance(node, Map) and node.entries:
            return node
        self.complain(node, f"{what} is {_describe_node(node)}; write a mapping such as {example}")
        return None

    def keys(self, node: Map, what: str, allowed: Collection[str], misplaced: Mapping[str, str] | None = None) -> bool:
        """Report a mapping's unknown keys, and return True if it has none. `misplaced` says where some belong."""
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
        """Report each key of `examples` that a mapping lacks, and return True if it lacks none."""
        missing = [key for key in examples if key not in node.entries]
        for key in missing:
            self.complain(node, f"{what} has no '{key}'; add a line such as '{key}: {examples[key]}'")
        return not missing

    def value(self, node: Node, what: str, parse: Callable[[str], T]) -> T | None:
        """Parse a node that must be one value. Report a mistake, and return None for it."""
        if not isinstance(node, Scalar) or not node.text.strip():
            self.complain(node, f"{what} is {_describe_node(node)}; write one value")
            return None
        try:
            return parse(node.text)
        except InputError as error:
            self.problems.add_error(error, self.at(node))
            return None

    def get(self, node: Map, key: str, parse: Callable[[str], T]) -> T | None:
        """Parse the value of an optional key. Return None if the key is missing or its value is wrong."""
        return self.value(node.entries[key], quote(key), parse) if key in node.entries else None

    def text(self, node: Map, key: str) -> str | None:
        """Return the text of an optional key, on one line."""
        return self.get(node, key, one_line)

    def items(self, node: Node, what: str) -> list[Node]:
        """Return the items of a list. A single value without brackets counts as a list of one."""
        if not isinstance(node, List):
            return [node]
        if not node.items:
            self.complain(node, f"{what} is an empty list; add an item")
        return node.items

    def values(
        self, node: Node, what: str, parse: Callable[[str], T], *, distinct: bool = True
    ) -> tuple[T, ...] | None:
        """Parse each item of a list. Return None if any is wrong, or if `distinct` and one is repeated."""
        errors_before = self.problems.count
        values = [self.value(item, f"an item of {what}", parse) for item in self.items(node, what)]
        if self.problems.count == errors_before and distinct and len(set(values)) < len(values):
            self.complain(node, f"{what} lists an item twice; keep one of them")
        return tuple(value for value in values if value is not None) if self.problems.count == errors_before else None

    def named(self, node: Node, what: str, example: str) -> Iterator[tuple[str, Node, Location]]:
        """Yield the entries of a mapping whose keys are names: the name as in ids, the value, and the key's line."""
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
