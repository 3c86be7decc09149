"""`extends` and `vars`: a manifest's tree, merged over its bases and with its variables filled in."""

import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import clip, quote, slug
from pytest_rfmpe.core.version import VERSION
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.files.yamltree import Map, Node, Scalar
from pytest_rfmpe.manifest.fields import Fields
from pytest_rfmpe.manifest.shapes import TEXT, map_of, one_or_list
from pytest_rfmpe.manifest.variables import Variables, read_variables, variables_used
from pytest_rfmpe.model.combinations import Combination
from pytest_rfmpe.model.device import UnusedOverride

INHERITANCE_KEYS = {
    "extends": one_or_list(TEXT, "Bases, merged in order under this file"),
    "vars": map_of(TEXT) | {"description": "Values for ${name}"},
}
# Each is a statement about one device, which a person has made or accepted.
_NEVER_INHERITED = ("certified", "watch", "waivers")
_NULLS = ("null", "Null", "NULL", "~")
_MAX_DEPTH = 32


class ManifestTree(NamedTuple):
    """A manifest's YAML, before and after it is merged over its bases."""

    # Merged, with variables filled in, and without `extends` and `vars`.
    root: Map
    # Each file as it was written, by its path: the bases in the order of merging, then the manifest.
    documents: Mapping[Path, Map]
    # Merged, with `${name}` still in place, and the variables' values.
    unfilled: Map
    variables: Mapping[str, Scalar]


def _check_version(specifier: str) -> bool:
    """Return True if this release fits a `requires` specifier such as `>=0.2`, or else raise InputError."""
    from packaging.specifiers import InvalidSpecifier, SpecifierSet

    try:
        satisfied = SpecifierSet(specifier).contains(VERSION, prereleases=True)
    except (InvalidSpecifier, ValueError):
        raise InputError(f'{quote(specifier)} is not a version specifier; write one such as ">={VERSION}"') from None
    if not satisfied:
        raise InputError(
            f"the manifest requires pytest-rfmpe {clip(specifier)}, and this is {VERSION}; install one that fits"
        )
    return True


def _read_document(files: Files, fields: Fields, path: Path) -> Map:
    """Parse one manifest or base. Raise ManifestError if it cannot be read or `requires` another release."""
    root = Fields(files.label(path), fields.problems).document(
        files, path, "'device', 'distance' and 'radios'", "check the path"
    )
    if "requires" in root.entries and not fields.get(root, "requires", _check_version):
        raise fields.problems.error()
    return root


def _is_null(node: Node) -> bool:
    """Tell whether a value is YAML's null, which removes a base's key."""
    return isinstance(node, Scalar) and node.text in _NULLS


def _merge(base: Node | None, override: Map) -> Map:
    """Return a new mapping with `override` laid over `base`. Mappings merge key by key; other values replace."""
    merged = Map(override.file, override.line)
    if isinstance(base, Map):
        merged.entries, merged.key_lines = dict(base.entries), dict(base.key_lines)
    for key, child in override.entries.items():
        if _is_null(child):
            merged.entries.pop(key, None)
        else:
            merged.entries[key] = _merge(merged.entries.get(key), child) if isinstance(child, Map) else child
            merged.key_lines[key] = override.line_of(key)
    return merged


class _BaseFinder:
    """Follows `extends` from a manifest to all its bases."""

    def __init__(self, files: Files, fields: Fields) -> None:
        self._files = files
        self._fields = fields
        self._seen: set[str] = set()

    def walk(
        self, path: Path, root: Map, chain: tuple[str, ...], outer_variables: Mapping[str, Scalar]
    ) -> Iterator[tuple[Path, Map]]:
        """Yield a file's bases, and then the file itself. `chain` holds the real paths that led here.

        A base that is reached twice counts only the first time, so that it undoes no override.
        """
        files, fields = self._files, self._fields
        variables = {**read_variables(fields, root), **outer_variables}
        items = fields.items(root.entries["extends"], "'extends'") if "extends" in root.entries else []
        for item in map(Variables(files, fields, variables).fill, items):
            if not (name := fields.value(item, "an item of 'extends'", str.strip)) or fields.problems.count:
                continue
            base_path = files.beside(item.file, name)
            if (real_path := os.path.realpath(base_path)) in chain or len(chain) > _MAX_DEPTH:
                fields.complain(item, f"{quote(name)} leads back to this file through 'extends'; remove one of the two")
            elif real_path not in self._seen:
                self._seen.add(real_path)
                base = self._read_base(base_path, fields.at(item))
                yield from self.walk(base_path, base, (*chain, real_path), variables)
        yield path, root

    def _read_base(self, path: Path, named_at: Location) -> Map:
        """Parse a base, and report the keys that a base may not have."""
        files, fields = self._files, self._fields
        try:
            files.read(path)
        except InputError as error:
            raise fields.problems.fatal(named_at, str(error)) from None
        base = _read_document(files, fields, path)
        for key in (key for key in _NEVER_INHERITED if key in base.entries):
            message = f"'{key}' is never inherited, and {named_at} makes this file a base"
            fields.problems.add(fields.key_at(base, key), f"{message}; move it to each manifest that needs it")
        return base


def _entries(node: Node | None) -> Mapping[str, Node]:
    """Return the entries of a mapping, or none for any other node."""
    return node.entries if isinstance(node, Map) else {}


def read_manifest(files: Files, fields: Fields) -> ManifestTree:
    """Read a manifest with its bases and variables, or raise ManifestError. Each node keeps its file and line."""
    root = _read_document(files, fields, files.manifest)
    if root.entries.keys().isdisjoint(INHERITANCE_KEYS):
        return ManifestTree(root, {files.manifest: root}, root, {})
    documents = dict(_BaseFinder(files, fields).walk(files.manifest, root, (os.path.realpath(files.manifest),), {}))
    merged = Map(root.file, root.line)
    for document in documents.values():
        merged = _merge(merged, document)
    merged.entries.pop("extends", None)
    stated = _entries(merged.entries.pop("vars", None))
    variables = {name: node for name, node in stated.items() if isinstance(node, Scalar)}
    fields.problems.raise_any()
    filled = Variables(files, fields, variables).fill_mapping(merged)
    fields.problems.raise_any()
    return ManifestTree(filled, documents, merged, variables)


def _stated_names(document: Map, key: str) -> Iterator[tuple[str, Location]]:
    """Yield each name that a file states under a top-level key, with its line. One set to null is not stated."""
    if isinstance(section := document.entries.get(key), Map):
        for name, node in section.entries.items():
            if not _is_null(node):
                yield name, Location(document.file, section.line_of(name))


def _nodes_in_effect(tree: ManifestTree, used_antennas: Collection[str | None]) -> Iterable[Node]:
    """Return the parts of a manifest in which a variable has an effect: all but the antennas that no check uses."""
    entries = tree.unfilled.entries
    return [
        *(node for key, node in entries.items() if key != "antennas"),
        *(node for name, node in _entries(entries.get("antennas")).items() if slug(name) in used_antennas),
        *(document.entries["extends"] for document in tree.documents.values() if "extends" in document.entries),
    ]


def find_unused_overrides(tree: ManifestTree, combinations: Iterable[Combination]) -> Iterator[UnusedOverride]:
    """Yield the variables and antennas that a manifest with bases states itself, and that nothing uses.

    If a base renames `amplifier`, the product's `vars: {amplifier: 12 dB}` would otherwise be lost in silence.
    """
    *bases, manifest = tree.documents.values()
    if not bases:
        return
    used_antennas = {combination.antenna for combination in combinations}
    used_variables = variables_used(_nodes_in_effect(tree, used_antennas), tree.variables)
    for name, place in _stated_names(manifest, "vars"):
        if name not in used_variables:
            yield UnusedOverride("variable", name, place)
    for name, place in _stated_names(manifest, "antennas"):
        if slug(name) not in used_antennas:
            yield UnusedOverride("antenna", slug(name), place)
