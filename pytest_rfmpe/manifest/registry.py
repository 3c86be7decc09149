"""The rule sets and table readers that the hooks provide."""

from collections.abc import Iterable, Mapping
from functools import cache
from importlib.metadata import entry_points
from typing import Any, NamedTuple, TypeVar

import pluggy

from pytest_rfmpe import hookspecs, rules, tables
from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.rules.ruleset import RuleSet
from pytest_rfmpe.tables.reader import TableReader

ENTRY_POINT_GROUP = "rfmpe"
_BUILT_IN = (rules, tables)
# Built in only since 0.2, so a plugin may have had one first, and it keeps it.
_YIELDED = ("mic-japan", "markdown")

Named = TypeVar("Named", RuleSet, TableReader)


class Registry(NamedTuple):
    rule_sets: Mapping[str, RuleSet]
    table_readers: Mapping[str, TableReader]


class _Manager(pluggy.PluginManager):
    def parse_hookimpl_opts(self, plugin: object, name: str) -> Any:
        """Know our hooks by name, as pytest does, so that a plugin needs no decorator and no import of pytest."""
        if not name.startswith("pytest_rfmpe_") or not callable(getattr(plugin, name)):
            return None
        return super().parse_hookimpl_opts(plugin, name) or {}


@cache
def _installed() -> tuple[object, ...]:
    plugins = []
    for entry_point in sorted(entry_points(group=ENTRY_POINT_GROUP), key=lambda found: found.name):
        try:
            plugins.append(entry_point.load())
        except Exception as error:
            raise InputError(
                f"the plugin {entry_point.value} cannot be loaded ({error!r}); mend or remove it"
            ) from None
    return tuple(plugins)


def _name_of(plugin: object) -> str:
    return str(getattr(plugin, "__name__", type(plugin).__name__))


def _gather(hook: pluggy.HookCaller, kind: type[Named], what: str) -> dict[str, Named]:
    found: dict[str, Named] = {}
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
            if item.name in found and not (item.name in _YIELDED and owners[item.name] in map(_name_of, _BUILT_IN)):
                message = f"the plugins {owners[item.name]} and {owner} both define the {what} {item.name!r}"
                raise InputError(message + "; rename or remove one")
            found[item.name], owners[item.name] = item, owner
    return found


def discover(extra_plugins: Iterable[object] = ()) -> Registry:
    """Ask the built-in plugins, the installed ones and those given."""
    manager = _Manager(hookspecs.PROJECT)
    manager.add_hookspecs(hookspecs)
    for place, plugin in enumerate((*_BUILT_IN, *_installed(), *extra_plugins)):
        try:
            if not manager.is_registered(plugin):
                manager.register(plugin, f"{_name_of(plugin)} ({place})")
            manager.check_pending()
        except pluggy.PluginValidationError as error:
            raise InputError(" ".join(str(error).split())) from None
    return Registry(
        _gather(manager.hook.pytest_rfmpe_rule_sets, RuleSet, "rule set"),
        _gather(manager.hook.pytest_rfmpe_table_readers, TableReader, "table format"),
    )
