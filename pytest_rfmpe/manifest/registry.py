"""The rule sets and table readers that the hooks provide."""

from collections.abc import Iterable, Mapping
from functools import cache
from importlib.metadata import entry_points
from typing import Any, NamedTuple, TypeVar

import pluggy

from pytest_rfmpe import hookspecs, rules, tables
from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.rules.ruleset import RuleSet
from pytest_rfmpe.tables.format_api import TableReader

ENTRY_POINT_GROUP = "rfmpe"
_BUILT_IN = (rules, tables)
# These are built in only since 0.2. A plugin that already used one of the names replaces ours.
_REPLACEABLE = ("mic-japan", "markdown")

Named = TypeVar("Named", RuleSet, TableReader)


class Registry(NamedTuple):
    """The rule sets and table readers that a manifest may name, each by its name."""

    rule_sets: Mapping[str, RuleSet]
    table_readers: Mapping[str, TableReader]


class _HookManager(pluggy.PluginManager):
    """A plugin manager that recognises our hooks by their names alone."""

    def parse_hookimpl_opts(self, plugin: object, name: str) -> Any:
        """Accept any function named `pytest_rfmpe_*`, so that a plugin needs no decorator and no pytest."""
        if not name.startswith("pytest_rfmpe_") or not callable(getattr(plugin, name)):
            return None
        return super().parse_hookimpl_opts(plugin, name) or {}


@cache
def _installed_plugins() -> tuple[object, ...]:
    """Load the plugins that installed packages declare under our entry point group."""
    plugins = []
    for entry_point in sorted(entry_points(group=ENTRY_POINT_GROUP), key=lambda point: point.name):
        try:
            plugins.append(entry_point.load())
        except Exception as error:
            raise InputError(
                f"the plugin {entry_point.value} cannot be loaded ({error!r}); mend or remove it"
            ) from None
    return tuple(plugins)


def _name_of(plugin: object) -> str:
    """Return a plugin's name for messages: that of its module or class."""
    return str(getattr(plugin, "__name__", type(plugin).__name__))


def _collect_offers(hook: pluggy.HookCaller, kind: type[Named], what: str) -> dict[str, Named]:
    """Call one hook of every plugin, and return what they offer by name. Raise InputError if two names clash."""
    by_name: dict[str, Named] = {}
    owners: dict[str, str] = {}
    for implementation in hook.get_hookimpls():
        owner = _name_of(implementation.plugin)
        try:
            offered: Any = implementation.function()
            items = list(offered or ())
        except Exception as error:
            raise InputError(f"{hook.name} of the plugin {owner} failed ({error!r}); mend it") from None
        for item in items:
            # No subclass: xdist sends rule sets to a process that may not know it.
            if type(item) is not kind:
                raise InputError(f"{hook.name} of the plugin {owner} must return a list of {kind.__name__} objects")
            replaces_built_in = item.name in _REPLACEABLE and owners.get(item.name, "") in map(_name_of, _BUILT_IN)
            if item.name in by_name and not replaces_built_in:
                message = f"the plugins {owners[item.name]} and {owner} both define the {what} {item.name!r}"
                raise InputError(message + "; rename or remove one")
            by_name[item.name], owners[item.name] = item, owner
    return by_name


def discover(extra_plugins: Iterable[object] = ()) -> Registry:
    """Return what the built-in, the installed and the given plugins offer. Raise InputError for a broken plugin."""
    manager = _HookManager(hookspecs.PROJECT)
    manager.add_hookspecs(hookspecs)
    for number, plugin in enumerate((*_BUILT_IN, *_installed_plugins(), *extra_plugins)):
        try:
            if not manager.is_registered(plugin):
                manager.register(plugin, f"{_name_of(plugin)} ({number})")
            manager.check_pending()
        except pluggy.PluginValidationError as error:
            raise InputError(" ".join(str(error).split())) from None
    return Registry(
        _collect_offers(manager.hook.pytest_rfmpe_rule_sets, RuleSet, "rule set"),
        _collect_offers(manager.hook.pytest_rfmpe_table_readers, TableReader, "table format"),
    )
