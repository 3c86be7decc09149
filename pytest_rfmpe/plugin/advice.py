"""Says how to run the checks alone, when other Python files keep pytest from reaching them.

This is imported only after such a failure, and without the engine, since the project may have no manifest.
"""

import os
import shlex
import sys
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import pytest

from pytest_rfmpe.core.discovery import is_manifest

_MAX_FOLDERS = 200
_MAX_NAMED = 5


def _manifests_near(targets: Sequence[Path], globs: Sequence[str]) -> Iterator[Path]:
    """Yield the manifests in the folders nearest the targets. The search is short, since it may well find none."""
    yield from (path for path in targets if is_manifest(path, globs) and os.path.isfile(path))
    folders = deque(targets)
    for _ in range(_MAX_FOLDERS):
        if not folders:
            return
        with suppress(OSError), os.scandir(folders.popleft()) as entries:
            for entry in entries:
                if entry.is_dir(follow_symlinks=False):
                    folders.extend([Path(entry.path)] if not entry.name.startswith(".") else [])
                elif is_manifest(Path(entry.path), globs):
                    yield Path(entry.path)


def _command(manifests: Sequence[Path], here: Path, options: str) -> str:
    """Return the pytest command that runs only these manifests."""
    names = [(path.relative_to(here) if path.is_relative_to(here) else path).as_posix() for path in manifests]
    return f"pytest {options}{shlex.join(names[:_MAX_NAMED])}{' ...' * (len(names) > _MAX_NAMED)}"


def advise(config: pytest.Config, arguments: Sequence[str], known: Sequence[Path], error: BaseException | None) -> None:
    """Print the advice as the run ends, if there is a manifest. `known` are those that pytest has come across."""
    here = config.invocation_params.dir
    targets = [Path(os.path.abspath(here / argument.partition("::")[0])) for argument in arguments or ["."]]
    # A run that broke off may not have come to its manifests yet.
    manifests = sorted({*known, *(_manifests_near(targets, config.getini("rfmpe_manifests")) if error else ())})
    if not manifests:
        return
    # A conftest.py above a manifest is loaded even if only the manifest is named.
    conftest = getattr(error, "path", None)
    is_in_the_way = isinstance(conftest, Path) and any(path.is_relative_to(conftest.parent) for path in manifests)
    text = (
        "\nThe RF exposure checks did not run, because pytest failed on other files. To run them alone:\n"
        f"    {_command(manifests, here, '--noconftest ' * is_in_the_way)}\n"
        "or 'rfmpe check', which imports none of your files.\n"
    )
    config.add_cleanup(lambda: print(text, file=sys.stderr))
