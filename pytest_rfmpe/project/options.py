"""Finds pytest's root folder and options by pytest's own rules, so that the command has the same manifests and ids."""

import configparser
import os
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pytest_rfmpe.core.errors import UsageError
from pytest_rfmpe.files.disk import MAX_FILE_BYTES, Fetch, from_disk

_CONFIG_FILES = ("pytest.toml", ".pytest.toml", "pytest.ini", ".pytest.ini", "pyproject.toml", "tox.ini", "setup.cfg")


def _toml_options(text: str, is_pytests_own: bool) -> Mapping[str, Any] | None:
    """Return pytest's options in a TOML file, or None if it has none and is shared with other tools."""
    data = tomllib.loads(text)
    table = data.get("pytest", {}) if is_pytests_own else data.get("tool", {}).get("pytest")
    return dict(table.get("ini_options", table)) if table or is_pytests_own else None


def _ini_options(text: str, section: str, is_pytests_own: bool) -> Mapping[str, Any] | None:
    """Return pytest's options in an ini file, or None if it has none and is shared with other tools."""
    parser = configparser.ConfigParser(interpolation=None, strict=False)
    parser.read_string(text)
    if parser.has_section(section):
        return dict(parser[section])
    return {} if is_pytests_own else None


def _options_in(path: Path, fetch: Fetch = from_disk) -> Mapping[str, Any] | None:
    """Return pytest's options in a file, or None if pytest would not take the file as its configuration."""
    is_pytests_own = path.name.lstrip(".").startswith("pytest.")
    try:
        text = fetch(path, MAX_FILE_BYTES).decode("utf-8-sig").replace("\r\n", "\n")
        if path.suffix == ".toml":
            return _toml_options(text, is_pytests_own)
        return _ini_options(text, "tool:pytest" if path.suffix == ".cfg" else "pytest", is_pytests_own)
    except FileNotFoundError:
        return None
    except (OSError, ValueError, AttributeError, configparser.Error) as error:
        raise UsageError(f"cannot read pytest's options in {path}: {error}") from None


def _nearest_configuration(starts: Sequence[Path]) -> tuple[Path, Mapping[str, Any]] | None:
    """Return the folder and options of the nearest configuration file, in these folders or above them."""
    candidates = [folder / name for start in starts for folder in (start, *start.parents) for name in _CONFIG_FILES]
    present = [path for path in candidates if path.is_file()]
    for path in present:
        if (options := _options_in(path)) is not None:
            return path.parent, options
    return next(((path.parent, {}) for path in present if path.name == "pyproject.toml"), None)


def options_at(root: Path, fetch: Fetch) -> Mapping[str, Any]:
    """Return pytest's options in one folder, as `fetch` reads it. That may be another git revision."""
    candidates = (_options_in(root / name, fetch) for name in _CONFIG_FILES)
    return next((options for options in candidates if options is not None), {})


def root_and_options(targets: Sequence[Path]) -> tuple[Path, Mapping[str, Any]]:
    """Return the folder that pytest would take as its rootdir for these paths, and the options there."""
    folders = [target if target.is_dir() else target.parent for target in targets]
    try:
        ancestor = Path(os.path.commonpath(folders))
        common = Path(os.path.commonpath([Path.cwd(), ancestor]))
    except ValueError:  # on several drives
        common = ancestor = folders[0]
    if configured := _nearest_configuration([ancestor]):
        return configured
    if packaged := next((folder for folder in (ancestor, *ancestor.parents) if (folder / "setup.py").is_file()), None):
        return packaged, {}
    return _nearest_configuration(folders) or (ancestor if common == common.parent else common, {})
