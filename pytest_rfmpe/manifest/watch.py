"""Reads the `watch` key. Whether a glob matches any file is left to the package `watch`."""

import posixpath
import re
from collections.abc import Iterator

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import quote
from pytest_rfmpe.files.yamltree import Map, Node
from pytest_rfmpe.manifest.fields import Fields, boolean, one_of
from pytest_rfmpe.manifest.shapes import BOOLEAN, TEXT, either, one_or_list, with_keys
from pytest_rfmpe.model.watch import TOPIC_NAMES, Glob

_KEYS = {
    "files": one_or_list(TEXT, "Globs, relative to the manifest"),
    "names": one_or_list(TEXT, "Further names whose statements are watched; * is a wildcard"),
    "all": BOOLEAN,
    "topics": one_or_list({"enum": list(TOPIC_NAMES)}, "Only these topics; by default, all that bear on the device"),
}
WATCH = one_or_list(
    either(TEXT, with_keys(_KEYS, "files")), "Source files whose statements about what sets exposure need a review"
)


def _pattern(text: str) -> tuple[str, bool]:
    """Return a glob in its plainest spelling, and whether it excludes."""
    pattern = text.strip().removeprefix("!").replace("\\", "/")
    if not pattern or re.match(r"/|[A-Za-z]:/", pattern) or "\0" in pattern:
        raise InputError(f"{quote(text)} is not a glob relative to the manifest; write one such as src/** or ../src/**")
    if re.search(r"[*?\[].*/\.\.(?:/|$)", pattern):
        raise InputError(f"{quote(text)} has .. after a wildcard; move it to the start")
    return posixpath.normpath(pattern), text.strip().startswith("!")


def _name(text: str) -> str:
    """Return one of `names`, or raise InputError."""
    if not re.search(r"[\w*]", text) or len(text.split()) > 1:
        raise InputError(f"{quote(text)} is not one name; write a list such as [ZONE, REGION_*]")
    return text.strip()


def _read_item(fields: Fields, item: Node) -> Iterator[Glob]:
    """Yield the globs of one item: a plain glob, or a mapping with `files` and options."""
    files, names, whole, topics = [item], None, None, None
    if isinstance(item, Map):
        fields.keys(item, "an item of 'watch'", _KEYS)
        has_files = fields.require(item, "the item of 'watch'", {"files": "src/**"})
        files = fields.items(item.entries["files"], "'files'") if has_files else []
        names = fields.values(item.entries["names"], "'names'", _name) if "names" in item.entries else None
        if "topics" in item.entries:
            topics = fields.values(item.entries["topics"], "'topics'", one_of("topic", TOPIC_NAMES))
        whole = fields.get(item, "all", boolean)
    for file in files:
        if parsed := fields.value(file, "a glob of 'watch'", _pattern):
            pattern, excludes = parsed
            yield Glob(pattern, fields.at(file), excludes, names or (), bool(whole), topics)


def read_watch(fields: Fields, node: Node) -> tuple[Glob, ...]:
    """Return the globs of the `watch` key, in order."""
    earlier_problems = fields.problems.count
    globs = tuple(glob for item in fields.items(node, "'watch'") for glob in _read_item(fields, item))
    if fields.problems.count == earlier_problems and globs[0].excludes:
        message = "a glob with ! takes files away from those before it, and this is the first; move it down"
        fields.problems.add(globs[0].at, message)
    return globs
