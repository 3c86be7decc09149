"""The `watch` key. Whether a glob matches any file is for `watch/` to find."""

import posixpath
import re

from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import quote
from pytest_rfmpe.files.yamltree import Map, Node
from pytest_rfmpe.manifest.fields import Fields, boolean
from pytest_rfmpe.manifest.shapes import BOOLEAN, TEXT, either, one_or_list, with_keys
from pytest_rfmpe.model.watch import Glob

_KEYS = {
    "files": one_or_list(TEXT, "Globs, relative to the manifest"),
    "names": one_or_list(TEXT, "Further names whose statements are watched; * is a wildcard"),
    "all": BOOLEAN,
}
WATCH = one_or_list(either(TEXT, with_keys(_KEYS, "files")), "Source files whose statements about power need a review")


def _pattern(text: str) -> tuple[str, bool]:
    """A glob in its plainest spelling, and whether it excludes."""
    pattern = text.strip().removeprefix("!").replace("\\", "/")
    if not pattern or re.match(r"/|[A-Za-z]:/", pattern) or "\0" in pattern:
        raise InputError(f"{quote(text)} is not a glob relative to the manifest; write one such as src/** or ../src/**")
    if re.search(r"[*?\[].*/\.\.(?:/|$)", pattern):
        raise InputError(f"{quote(text)} has .. after a wildcard; move it to the start")
    return posixpath.normpath(pattern), text.strip().startswith("!")


def _name(text: str) -> str:
    if not re.search(r"[\w*]", text) or len(text.split()) > 1:
        raise InputError(f"{quote(text)} is not one name; write a list such as [ZONE, REGION_*]")
    return text.strip()


def read_watch(fields: Fields, node: Node) -> tuple[Glob, ...]:
    globs, before = [], fields.problems.count
    for item in fields.items(node, "'watch'"):
        files, names, whole = [item], None, None
        if isinstance(item, Map):
            fields.keys(item, "an item of 'watch'", _KEYS)
            has_files = fields.require(item, "the item of 'watch'", {"files": "src/**"})
            files = fields.items(item.entries["files"], "'files'") if has_files else []
            names = fields.values(item.entries["names"], "'names'", _name) if "names" in item.entries else None
            whole = fields.get(item, "all", boolean)
        for file in files:
            if found := fields.value(file, "a glob of 'watch'", _pattern):
                globs.append(Glob(found[0], fields.at(file), found[1], names or (), bool(whole)))
    if fields.problems.count == before and globs[0].excludes:
        message = "a glob with ! takes files away from those before it, and this is the first; move it down"
        fields.problems.add(globs[0].at, message)
    return tuple(globs)
