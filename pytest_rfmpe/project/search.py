"""The search for manifests, and for the files that `rfmpe lock` and `rfmpe review` wrote."""

import os
import shlex
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatch
from functools import cached_property
from pathlib import Path
from typing import Any

from pytest_rfmpe.core.discovery import has_yaml_or_lock_ending, manifest_matcher
from pytest_rfmpe.core.errors import UsageError
from pytest_rfmpe.files.disk import Fetch, label
from pytest_rfmpe.project.options import options_at, root_and_options

_PYTEST_SKIPS = ("*.egg", ".*", "_darcs", "build", "CVS", "dist", "node_modules", "venv", "{arch}")


@dataclass(frozen=True)
class Project:
    """A project's root folder, the files and folders that a run was given, and pytest's options."""

    root: Path
    targets: Sequence[Path]
    options: Mapping[str, Any]

    @classmethod
    def around(cls, paths: Sequence[str], *, must_exist: bool = True) -> "Project":
        """Return the project in which these paths lie. With no paths, the target is the working directory."""
        targets = [Path(os.path.abspath(path)) for path in paths or ["."]]
        for path in paths:
            if must_exist and not os.path.lexists(path):
                raise UsageError(f"there is no file or folder {path}")
        root, options = root_and_options(targets)
        return cls(root, targets, options)

    def as_read_by(self, fetch: Fetch) -> "Project":
        """Return the same project with the options that another git revision had."""
        return replace(self, options=options_at(self.root, fetch))

    def _option_words(self, option: str) -> list[str]:
        """Return one of pytest's options as a list of words."""
        value = self.options.get(option, [])
        try:
            return shlex.split(value) if isinstance(value, str) else [str(word) for word in value]
        except (ValueError, TypeError) as error:
            raise UsageError(f"cannot read pytest's option {option}: {error}") from None

    @property
    def globs(self) -> list[str]:
        """Return the configured globs of manifests. An empty list stands for the default ones."""
        return self._option_words("rfmpe_manifests")

    @property
    def github(self) -> bool:
        """Tell whether to write annotations and a step summary on GitHub Actions."""
        return str(self.options.get("rfmpe_github", True)).lower() not in ("false", "f", "no", "n", "off", "0")

    def skips(self, folder: Path) -> bool:
        """Tell whether pytest stays out of a folder: it is in `norecursedirs`, or is a virtual environment."""
        patterns = self._option_words("norecursedirs") if "norecursedirs" in self.options else _PYTEST_SKIPS
        if any(fnmatch(folder.as_posix(), f"*/{glob}") for glob in patterns if "/" in glob):
            return True
        is_environment = (folder / "pyvenv.cfg").is_file() or (folder / "conda-meta" / "history").is_file()
        return is_environment or any(fnmatch(folder.name, glob) for glob in (".git", "__pycache__", *patterns))

    def _files_under(self, folder: Path, real_parents: tuple[str, ...]) -> Iterator[str]:
        """Yield every file under a folder that pytest would see."""
        # Links to folders are followed, as pytest does, but not in a circle.
        if (real := os.path.realpath(folder)) in real_parents:
            return
        try:
            entries = list(os.scandir(folder))
        except OSError as error:
            raise UsageError(f"cannot look for manifests in {folder}: {error.strerror}") from None
        for entry in entries:
            if not (os.path.isdir(entry.path) if entry.is_symlink() else entry.is_dir()):
                yield entry.path
            elif not self.skips(path := Path(entry.path)):
                yield from self._files_under(path, (*real_parents, real))

    @cached_property
    def _search(self) -> tuple[list[Path], list[Path]]:
        """Search the targets once, and return the manifests and the other YAML files."""
        is_manifest, manifests, others = manifest_matcher(tuple(self.globs)), set(), set()
        for target in self.targets:
            if not target.is_dir():
                manifests |= {target} if os.path.lexists(target) else set()
                continue
            for name in self._files_under(target, ()):
                if is_manifest(name):
                    manifests.add(Path(name))
                elif has_yaml_or_lock_ending(name):
                    others.add(Path(name))
        return sorted(manifests, key=lambda path: label(path, self.root)), sorted(others)

    def manifests(self) -> list[Path]:
        """Return the manifests, in the order of the reports. A file that was named is one whatever its name."""
        return self._search[0]

    def other_yaml(self) -> list[Path]:
        """Return the files in the target folders that could be records or reviewed files."""
        return self._search[1]
