"""`extends` and `vars`: a manifest's tree, merged over its bases and with its variables filled in."""

import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import clip, quote, suggest
from pytest_rfmpe.core.version import VERSION
from pytest_rfmpe.files.disk import Files, label
from pytest_rfmpe.files.yamltree import List, Map, Node, Scalar
from pytest_rfmpe.manifest.fields import Fields
from pytest_rfmpe.manifest.shapes import TEXT, map_of, one_or_list

INHERITANCE_KEYS = {
    "extends": one_or_list(TEXT, "Bases, merged in order under this file"),
    "vars": map_of(TEXT) | {"description": "Values for ${name}"},
}
# Each is a statement about one device, which a person has made or accepted.
_NEVER_INHERITED = ("certified", "watch", "waivers")
_NULLS = ("null", "Null", "NULL", "~")
_VARIABLE = re.compile(r"\$\$\{|\$\{([^{}]*)(\}?)")
_MAX_DEPTH = 32
_MAX_VALUE_CHARS = 10_000


def _satisfied(text: str) -> bool:
    from packaging.specifiers import InvalidSpecifier, SpecifierSet

    try:
        satisfied = SpecifierSet(text).contains(VERSION, prereleases=True)
    except (InvalidSpecifier, ValueError):
        raise InputError(f'{quote(text)} is not a version specifier; write one such as ">={VERSION}"') from None
    if not satisfied:
        raise InputError(
            f"the manifest requires pytest-rfmpe {clip(text)}, and this is {VERSION}; install one that fits"
        )
    return True


def _document(files: Files, fields: Fields, path: Path) -> Map:
    root = Fields(files.label(path), fields.problems).document(
        files, path, "'device', 'distance' and 'radios'", "check the path"
    )
    if "requires" in root.entries and not fields.get(root, "requires", _satisfied):
        raise fields.problems.error()
    return root


def _merged(base: Node | None, over: Node) -> Node:
    if not isinstance(over, Map):
        return over
    merged = Map(over.file, over.line)
    if isinstance(base, Map):
        merged.entries, merged.key_lines = dict(base.entries), dict(base.key_lines)
    for key, child in over.entries.items():
        if isinstance(child, Scalar) and child.text in _NULLS:
            merged.entries.pop(key, None)
        else:
            merged.entries[key], merged.key_lines[key] = _merged(merged.entries.get(key), child), over.line_of(key)
    return merged


class _Variables:
    def __init__(self, files: Files, fields: Fields, values: Mapping[str, Scalar]) -> None:
        self._files = files
        self._fields = fields
        self._values = values
        self._texts: dict[tuple[str, str], str] = {}

    def _definition(self, name: str, path: tuple[str, ...]) -> Scalar:
        if name in path or len(path) > _MAX_DEPTH:
            raise InputError(f"the variable {quote(name)} leads back to itself; give it a value")
        if name not in self._values:
            advice = suggest(name, [*self._values, "here"])
            raise InputError(f"unknown variable {quote(name)}; add it to 'vars', or {advice}")
        return self._values[name]

    def _text(self, text: str, file: str, path: tuple[str, ...]) -> str:
        def value(found: re.Match[str]) -> str:
            if (name := found[1]) is None:
                return "${"
            if not found[2]:
                raise InputError(f"the variable in {quote(text)} is not closed; end it with }}, or write $${{ for ${{")
            if name == "here":
                # Relative, as every path is, to the file that states it.
                return label(self._files.manifest.parent, self._files.beside(file, "."))
            if (name, file) not in self._texts:
                self._texts[name, file] = self._text(self._definition(name, path).text, file, (*path, name))
            return self._texts[name, file]

        if len(filled := _VARIABLE.sub(value, text)) > max(_MAX_VALUE_CHARS, len(text)):
            raise InputError(f"with its variables this value is over the limit of {_MAX_VALUE_CHARS:,} characters")
        return filled

    def _scalar(self, node: Scalar) -> Scalar:
        path: tuple[str, ...] = ()
        try:
            # A value that is one variable and nothing else is stated where that variable is.
            while (whole := _VARIABLE.fullmatch(node.text)) and whole[2] and whole[1] != "here":
                node, path = self._definition(whole[1], path), (*path, whole[1])
            return Scalar(node.file, node.line, self._text(node.text, node.file, path))
        except InputError as error:
            self._fields.complain(node, str(error))
            return node

    def fill(self, node: Node) -> Node:
        if isinstance(node, Scalar):
            return self._scalar(node) if "${" in node.text else node
        if isinstance(node, List):
            return List(node.file, node.line, [self.fill(item) for item in node.items])
        filled = Map(node.file, node.line, {key: self.fill(child) for key, child in node.entries.items()})
        for key, child in node.entries.items():
            if (filled.entries[key].file, filled.entries[key].line) == (child.file, child.line):
                filled.key_lines[key] = node.line_of(key)
        return filled


def _own_variables(fields: Fields, root: Map) -> dict[str, Scalar]:
    stated = fields.mapping(root.entries["vars"], "'vars'", "{amplifier: 18 dB}") if "vars" in root.entries else None
    values = {}
    for name, node in stated.entries.items() if stated else ():
        if name == "here":
            fields.complain(node, "the variable 'here' is always the manifest's folder; choose another name")
        elif fields.value(node, f"the variable {quote(name)}", str) and isinstance(node, Scalar):
            values[name] = node
    return values


class _Lineage:
    def __init__(self, files: Files, fields: Fields) -> None:
        self._files = files
        self._fields = fields
        self._seen: set[str] = set()

    def of(self, root: Map, heirs: tuple[str, ...], heirs_values: Mapping[str, Scalar]) -> Iterator[Map]:
        """A file after its bases. One that is reached twice counts the first time, so that it undoes no override."""
        files, fields = self._files, self._fields
        values = {**_own_variables(fields, root), **heirs_values}
        stated = fields.items(root.entries["extends"], "'extends'") if "extends" in root.entries else []
        for node in map(_Variables(files, fields, values).fill, stated):
            if not (name := fields.value(node, "an item of 'extends'", str.strip)) or fields.problems.count:
                continue
            path = files.beside(node.file, name)
            if (real := os.path.realpath(path)) in heirs or len(heirs) > _MAX_DEPTH:
                fields.complain(node, f"{quote(name)} leads back to this file through 'extends'; remove one of the two")
            elif real not in self._seen:
                self._seen.add(real)
                yield from self.of(self._base(path, fields.at(node)), (*heirs, real), values)
        yield root

    def _base(self, path: Path, at: Location) -> Map:
        files, fields = self._files, self._fields
        try:
            files.read(path)
        except InputError as error:
            raise fields.problems.fatal(at, str(error)) from None
        base = _document(files, fields, path)
        for key in (key for key in _NEVER_INHERITED if key in base.entries):
            message = (
                f"'{key}' is never inherited, and {at} makes this file a base; move it to each manifest that needs it"
            )
            fields.problems.add(fields.key_at(base, key), message)
        return base


def read_manifest(files: Files, fields: Fields) -> Map:
    """The manifest's whole tree, each node with the place where it is stated. Raises ManifestError if there is none."""
    root = _document(files, fields, files.manifest)
    if root.entries.keys().isdisjoint(INHERITANCE_KEYS):
        return root
    merged: Node | None = None
    for document in _Lineage(files, fields).of(root, (os.path.realpath(files.manifest),), {}):
        merged = _merged(merged, document)
    assert isinstance(merged, Map)
    stated = merged.entries.pop("vars", None)
    merged.entries.pop("extends", None)
    values = (
        {name: node for name, node in stated.entries.items() if isinstance(node, Scalar)}
        if isinstance(stated, Map)
        else {}
    )
    fields.problems.raise_any()
    filled = _Variables(files, fields, values).fill(merged)
    fields.problems.raise_any()
    assert isinstance(filled, Map)
    return filled
