"""Telling manifests, records and reviewed files from other files.

pytest asks this of every file in every run, so the module must stay quick to import.
"""

import os
import re
from collections.abc import Callable, Sequence
from fnmatch import translate
from functools import cache
from pathlib import Path
from typing import Literal

DEFAULT_GLOBS = ("rfmpe.yaml", "rfmpe.yml", "*.rfmpe.yaml", "*.rfmpe.yml")
STRICT_HELP = "for releases: warnings and drafts fail, and waivers are ignored"
# One of these stands near the start of each record and reviewed file.
RECORD_MARK = "Written by 'rfmpe lock'"
REVIEWED_MARK = "Written by 'rfmpe review'"

_RECORD_ENDINGS = (".lock.yaml", ".lock.yml")
_REVIEWED_ENDING = ".reviewed.yaml"
BASELINE_ENDINGS = (*_RECORD_ENDINGS, _REVIEWED_ENDING)
_START_BYTES = 4096


def is_named_as_record(path: Path) -> bool:
    """Tell whether a file's name ends as that of a certified record does."""
    return path.name.lower().endswith(_RECORD_ENDINGS)


def is_named_as_reviewed(path: Path) -> bool:
    """Tell whether a file's name ends as that of a reviewed file does."""
    return path.name.lower().endswith(_REVIEWED_ENDING)


def _with_ending(manifest: Path, ending: str) -> Path:
    """Return a manifest's path with another ending in place of `.rfmpe.yaml` or `.yaml`."""
    return manifest.with_name(re.sub(r"(?i)(\.rfmpe)?\.ya?ml$", "", manifest.name) + ending)


def reviewed_path(manifest: Path) -> Path:
    """Return the path of a manifest's reviewed file: `hub.reviewed.yaml` for `hub.rfmpe.yaml`."""
    return _with_ending(manifest, _REVIEWED_ENDING)


def default_record_path(manifest: Path) -> Path:
    """Return the usual path of a manifest's record: `hub.lock.yaml` for `hub.rfmpe.yaml`."""
    return _with_ending(manifest, _RECORD_ENDINGS[0])


def _glob_matcher(globs: tuple[str, ...]) -> Callable[[str], object]:
    """Return a function that matches a text against the globs, in any case. `**/` may match no folder."""
    spellings = {spelling for glob in globs for spelling in (glob, glob.replace("**/", ""))}
    return re.compile("|".join(map(translate, spellings)) or "(?!)", re.IGNORECASE).match


@cache
def manifest_matcher(globs: tuple[str, ...]) -> Callable[[str], bool]:
    """Return a function that tells whether a path names a manifest.

    A glob with a slash matches the end of the path, and any other matches the file's name. A record or a reviewed file
    never matches.
    """
    globs = globs or DEFAULT_GLOBS
    by_path = tuple("*/" + glob.removeprefix("./").lstrip("/") for glob in globs if "/" in glob)
    fits_name, fits_path = _glob_matcher(tuple(glob for glob in globs if "/" not in glob)), _glob_matcher(by_path)

    def matches(path: str) -> bool:
        """Return whether a path is that of a manifest."""
        path = "/" + path.replace(os.sep, "/")
        fits = fits_name(path.rpartition("/")[2]) or (by_path and fits_path(path))
        return bool(fits) and not path.lower().endswith(BASELINE_ENDINGS)

    return matches


def is_manifest(path: Path, globs: Sequence[str]) -> bool:
    """Tell whether a path fits the globs for manifests, or the default globs if none are given."""
    return manifest_matcher(tuple(globs))(str(path))


def has_yaml_or_lock_ending(path: str) -> bool:
    """Tell whether a file's ending is one that a record or a reviewed file could have."""
    return path[-5:].lower().endswith((".yaml", ".yml", ".lock"))


def baseline_kind(path: Path) -> Literal["record", "record of format 1", "reviewed file"] | None:
    """Return the kind of baseline that a file is, from its name and first lines, or None if it is no baseline.

    A copy under a name that the gate would not use, such as `old.yaml`, is no baseline.
    """
    try:
        if not has_yaml_or_lock_ending(path.name) or not path.is_file():
            return None
        with path.open("rb") as stream:
            start = stream.read(_START_BYTES).decode(errors="replace")
    except OSError:
        return None
    if is_named_as_reviewed(path):
        return "reviewed file" if REVIEWED_MARK in start else None
    if f"{RECORD_MARK} as {path.name}" in (line.strip("#\ufeff ") for line in start.splitlines()):
        return "record"
    # A YAML formatter may have removed the comment that holds the mark.
    has_keys = all(re.search(f"(?m)^{key}:", start) for key in ("format", "device", "exposure", "min_margin"))
    if not is_named_as_record(path) or not (RECORD_MARK in start or has_keys):
        return None
    return "record of format 1" if re.search(r"(?m)^format: *1\s", start) else "record"


def no_manifest_message(globs: Sequence[str]) -> str:
    """Return the error for a run that found no manifest."""
    return f"no manifest was found, so nothing was checked; looked for {', '.join(globs or DEFAULT_GLOBS)}"
