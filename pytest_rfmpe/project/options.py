"""pytest's root folder and options, by pytest's own rules, so that the command has the same manifests and ids."""

import configparser
import os
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pytest_rfmpe.core.errors import UsageError
from pytest_rfmpe.files.disk import MAX_FILE_BYTES, Fetch, from_disk

_CONFIG_FILES = ("pytest.toml", ".pytest.toml", "pytest.ini", ".pytest.ini", "pyproject.toml", "tox.ini", "setup.cfg")


def _options_in(path: Path, fetch: Fetch = from_disk) -> Mapping[str, Any] | None:
    """pytest's options in a file, or None if pytest would pass the file over."""
    always = path.name.lstrip(".").startswith("pytest.")
    try:
        text = fetch(path, MAX_FILE_BYTES).decode("utf-8-sig").replace("\r\n", "\n")
        if path.suffix == ".toml":
            data = tomllib.loads(text)
            table = data.get("pytest", {}) if always else data.get("tool", {}).get("pytest")
            return dict(table.get("ini_options", table)) if table or always else None
        parser = configparser.ConfigParser(interpolation=None, strict=False)
        parser.read_string(text)
    except FileNotFoundError:
        return None
    except (OSError, ValueError, AttributeError, configparser.Error) as error:
        raise UsageError(f"cannot read pytest's options in {path}: {error}") from None
    section = "tool:pytest" if path.suffix == ".cfg" else "pytest"
    return dict(parser[section]) if parser.has_section(section) else {} if always else None


def _configured(starts: Sequence[Path]) -> tuple[Path, Mapping[str, Any]] | None:
    candidates = [folder / name for start in starts for folder in (start, *start.parents) for name in _CONFIG_FILES]
    present = [path for path in candidates if path.is_file()]
    for path in present:
        if (options := _options_in(path)) is not None:
            return path.parent, options
    return next(((path.parent, {}) for path in present if path.name == "pyproject.toml"), None)


def options_at(root: Path, fetch: Fetch) -> Mapping[str, Any]:
    found = (_options_in(root / name, fetch) for name in _CONFIG_FILES)
    return next((options for options in found if options is not None), {})


def root_and_options(targets: Sequence[Path]) -> tuple[Path, Mapping[str, Any]]:
    """pytest's rules for its rootdir."""
    folders = [target if target.is_dir() else target.parent for target in targets]
    try:
        ancestor = Path(os.path.commonpath(folders))
        common = Path(os.path.commonpath([Path.cwd(), ancestor]))
    except ValueError:  # on several drives
        common = ancestor = folders[0]
    if found := _configured([ancestor]):
        return found
    if packaged := next((folder for folder in (ancestor, *ancestor.parents) if (folder / "setup.py").is_file()), None):
        return packaged, {}
    return _configured(folders) or (ancestor if common == common.parent else common, {})
