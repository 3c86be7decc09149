"""How settings are inherited, from the device to radio, band and mode."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import fixed, listing
from pytest_rfmpe.files.yamltree import Map, Node
from pytest_rfmpe.manifest.antennas import Antenna
from pytest_rfmpe.manifest.fields import Fields
from pytest_rfmpe.manifest.settings import SETTINGS, SettingContext, conditions_of
from pytest_rfmpe.model.conditions import TYPED_CAP_KEYS, Conditions, DroppedCap
from pytest_rfmpe.rules.caps import NAMED_CAPS
from pytest_rfmpe.rules.ruleset import LabSar, RuleSet


@dataclass(frozen=True, slots=True)
class Scope:
    """The settings in force at one level, and where each is stated.

    It is `broken` if a setting has a mistake. What depends on it is then skipped, so that it causes no further errors.
    """

    conditions: Conditions
    values: Mapping[str, Any] = field(default_factory=dict)
    places: Mapping[str, Location] = field(default_factory=dict)
    broken: bool = False

    @property
    def antennas(self) -> tuple[Antenna, ...]:
        """Return the antennas in force, each of which gets its own check."""
        antennas: tuple[Antenna, ...] = self.values.get("antennas", ())
        return antennas

    @property
    def span(self) -> Span | None:
        """Return the stated frequency range, if there is one."""
        return self.values.get("frequency")

    def as_broken(self) -> "Scope":
        """Return a copy that is marked as having a mistake."""
        return replace(self, broken=True)


_CAP_KEYS = ("caps", *TYPED_CAP_KEYS)


def _describe_cap(values: Mapping[str, Any], key: str, rule: str) -> str:
    """Describe what one cap setting says under a rule set, such as `36 dBm`. Return "" if it says nothing."""
    if key == "caps":
        return listing(name for name in values.get(key, ()) if rule in NAMED_CAPS[name].rule_sets)
    return f"{fixed(values[key][rule])} dBm" if rule in values.get(key, ()) else ""


def _find_contradiction(scope: Scope, stated: Collection[str]) -> tuple[Location, str] | None:
    """Return the line and the error if the settings that a level has `stated` contradict the others in force."""
    values, places = scope.values, scope.places
    if "min_streams" in values and values.get("correlated") is False:
        message = "'min_streams' and 'correlated: false' both apply here and claim different gains; keep one"
        return places["min_streams" if "min_streams" in stated else "correlated"], message
    if "caps" in stated and not scope.conditions.cap_names:
        message = f"none of these caps holds under the 'rules' at {places['rules']}; remove them, or name one that does"
        return places["caps"], message
    return None


class Scopes:
    """Reads the settings of each level, on top of those of the level around it."""

    def __init__(
        self,
        fields: Fields,
        antennas: Mapping[str, Antenna | None],
        rules: tuple[str, ...],
        known_rule_sets: Mapping[str, RuleSet],
    ) -> None:
        rules_with_thresholds = [
            rule
            for rule, rule_set in known_rule_sets.items()
            if rule_set.portable and rule_set.portable.has("declared-threshold")
        ]
        self.context = SettingContext(fields, antennas, rules, rules_with_thresholds)
        self._fields = fields
        self._rules = rules
        self._sar_results: dict[tuple[int, ...], LabSar] = {}

    def defaults(self) -> Scope:
        """Return the scope outside the device, in which nothing is stated."""
        return Scope(conditions_of({}, self._rules))

    def within(self, outer: Scope, node: Map, allowed: Collection[str]) -> Scope:
        """Return the scope inside a level: the outer settings, overridden by those that the level states."""
        stated = {key: self._read_setting(key, child) for key, child in node.entries.items() if key in allowed}
        if not stated:
            return outer
        values = {**outer.values, **{key: value for key, value in stated.items() if value is not None}}
        places = {**outer.places, **{key: self._fields.key_at(node, key) for key in stated}}
        broken = outer.broken or None in stated.values()
        if not any(SETTINGS[key].is_condition for key in stated):
            return Scope(outer.conditions, values, places, broken)
        conditions = conditions_of(values, self._rules)
        if not outer.values.keys().isdisjoint(_CAP_KEYS):
            conditions = conditions._replace(dropped_caps=tuple(self._dropped_caps(outer, values, places)))
        scope = Scope(conditions, values, places, broken)
        if not broken and (contradiction := _find_contradiction(scope, stated)):
            self._fields.problems.add(*contradiction)
            return scope.as_broken()
        return scope

    def _read_setting(self, key: str, node: Node) -> Any:
        """Return the value of one setting, or None if it has a mistake."""
        value = SETTINGS[key].read(self.context, key, node)
        if isinstance(value, LabSar) and isinstance(node, Map):
            # A SAR result that is read again, for another band or through an alias, stays one object, so that
            # `consistency` can tell which frequencies it serves.
            return self._sar_results.setdefault(tuple(map(id, node.entries.values())), value)
        return value

    def _dropped_caps(
        self, outer: Scope, values: Mapping[str, Any], places: Mapping[str, Location]
    ) -> Iterator[DroppedCap]:
        """Yield each outer cap that no longer holds here, so that its checks can carry a note.

        An inner setting replaces the outer one whole, which may leave a market with no cap by oversight.
        """
        yield from (cap for cap in outer.conditions.dropped_caps if not _describe_cap(values, cap.key, cap.rule))
        for key, rule in product(_CAP_KEYS, self._rules):
            if (outer_cap := _describe_cap(outer.values, key, rule)) and not _describe_cap(values, key, rule):
                note = (
                    f"'{key}' at {places[key]} replaces the one at {outer.places[key]} whole, which drops its cap "
                    f"under {rule} ({outer_cap}). Repeat that cap if it still holds."
                )
                yield DroppedCap(key, rule, note)
