"""Loads the plugins that `-p` names."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module

from pytest_rfmpe.core.errors import InputError, UsageError
from pytest_rfmpe.manifest.registry import Registry, discover


def load_plugins(modules: Sequence[str]) -> list[object]:
    """Import the modules that `-p` names, which may be in the working directory."""
    if modules and os.getcwd() not in sys.path:
        sys.path.insert(0, os.getcwd())
    plugins: list[object] = []
    for module in modules:
        try:
            plugins.append(import_module(module))
        except Exception as error:
            raise UsageError(f"cannot import the plugin {module!r}: {error!r}") from None
    return plugins


def load_registry(modules: Sequence[str]) -> Registry:
    """Return the rule sets and table formats, with those of the modules that `-p` names."""
    try:
        return discover(load_plugins(modules))
    except InputError as error:
        raise UsageError(str(error)) from None
