"""How settings are inherited, from the device to radio, band and mode."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import fixed, listing
from pytest_rfmpe.files.yamltree import Map
from pytest_rfmpe.manifest.antennas import Antenna
from pytest_rfmpe.manifest.fields import Fields
from pytest_rfmpe.manifest.settings import SETTINGS, Context, conditions_of
from pytest_rfmpe.model.conditions import TYPED_CAP_KEYS, Conditions, DroppedCap
from pytest_rfmpe.rules.caps import NAMED_CAPS
from pytest_rfmpe.rules.ruleset import LabSar, RuleSet


@dataclass(frozen=True, slots=True)
class Scope:
    """The settings in force at some level. Where one is `broken`, what depends on them is not judged."""

    conditions: Conditions
    values: Mapping[str, Any] = field(default_factory=dict)
    places: Mapping[str, Location] = field(default_factory=dict)
    broken: bool = False

    @property
    def antennas(self) -> tuple[Antenna, ...]:
        antennas: tuple[Antenna, ...] = self.values.get("antennas", ())
        return antennas

    @property
    def span(self) -> Span | None:
        return self.values.get("frequency")

    def spoilt(self) -> "Scope":
        return replace(self, broken=True)


_CAP_KEYS = ("caps", *TYPED_CAP_KEYS)


def _cap_under(values: Mapping[str, Any], key: str, rule: str) -> str:
    """What one of the settings for caps says under a rule set, in words. Empty if nothing."""
    if key == "caps":
        return listing(name for name in values.get(key, ()) if rule in NAMED_CAPS[name].rule_sets)
    return f"{fixed(values[key][rule])} dBm" if rule in values.get(key, ()) else ""


class Scopes:
    """Reads the settings of a level into the scope of the one around it."""

    def __init__(
        self,
        fields: Fields,
        antennas: Mapping[str, Antenna | None],
        rules: tuple[str, ...],
        known_rule_sets: Mapping[str, RuleSet],
    ) -> None:
        exempting = [
            rule
            for rule, found in known_rule_sets.items()
            if found.portable and found.portable.has("declared-threshold")
        ]
        self.context = Context(fields, antennas, rules, exempting)
        self._fields = fields
        self._rules = rules
        self._sar_results: dict[tuple[int, ...], LabSar] = {}

    def defaults(self) -> Scope:
        return Scope(conditions_of({}, self._rules))

    def within(self, outer: Scope, node: Map, allowed: Collection[str]) -> Scope:
        keys = [key for key in node.entries if key in allowed]
        if not keys:
            return outer
        own = {key: SETTINGS[key].read(self.context, key, node.entries[key]) for key in keys}
        if own.get("sar") and isinstance(sar_node := node.entries["sar"], Map):
            # A result that is read again, for another band or through an alias, stays one object.
            own["sar"] = self._sar_results.setdefault(tuple(map(id, sar_node.entries.values())), own["sar"])
        values = {**outer.values, **{key: value for key, value in own.items() if value is not None}}
        places = {**outer.places, **{key: self._fields.key_at(node, key) for key in keys}}
        broken = outer.broken or None in own.values()
        if not any(SETTINGS[key].is_condition for key in keys):
            return Scope(outer.conditions, values, places, broken)
        if "min_streams" in values and values.get("correlated") is False and not broken:
            message = "'min_streams' and 'correlated: false' both apply here and claim different gains; keep one"
            self._fields.problems.add(places["min_streams" if "min_streams" in own else "correlated"], message)
            broken = True
        conditions = conditions_of(values, self._rules)
        if "caps" in own and not broken and not conditions.cap_names:
            message = (
                f"none of these caps holds under the 'rules' at {places['rules']}; remove them, or name one that does"
            )
            self._fields.problems.add(places["caps"], message)
            broken = True
        if outer.conditions.dropped_caps or any(key in own and key in outer.values for key in _CAP_KEYS):
            conditions = conditions._replace(dropped_caps=tuple(self._dropped_caps(outer, values, places)))
        return Scope(conditions, values, places, broken)

    def _dropped_caps(
        self, outer: Scope, values: Mapping[str, Any], places: Mapping[str, Location]
    ) -> Iterator[DroppedCap]:
        """An inner setting replaces the outer one whole, which may leave a market with no cap by oversight."""
        yield from (found for found in outer.conditions.dropped_caps if not _cap_under(values, found.key, found.rule))
        for key, rule in product(_CAP_KEYS, self._rules):
            if (was := _cap_under(outer.values, key, rule)) and not _cap_under(values, key, rule):
                note = (
                    f"'{key}' at {places[key]} replaces the one at {outer.places[key]} whole, which drops its cap "
                    f"under {rule} ({was}). Repeat that cap if it still holds."
                )
                yield DroppedCap(key, rule, note)
