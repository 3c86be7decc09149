"""How settings are inherited, from the device to radio, band and mode."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import product
from typing import TYPE_CHECKING, Any

from pytest_rfmpe.core.errors import Location
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import clip, fixed, listing
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.files.yamltree import Map, Node
from pytest_rfmpe.manifest.antennas import Antenna
from pytest_rfmpe.manifest.fields import Fields
from pytest_rfmpe.manifest.settings import SETTINGS, SettingContext, conditions_of
from pytest_rfmpe.manifest.timing import Tuning
from pytest_rfmpe.model.conditions import TYPED_CAP_KEYS, Conditions, DroppedCap
from pytest_rfmpe.model.firmware import FirmwareInput
from pytest_rfmpe.model.grants import Grant, regulator_of
from pytest_rfmpe.model.timing import Duty
from pytest_rfmpe.rules.caps import NAMED_CAPS
from pytest_rfmpe.rules.ruleset import LabSar, RuleSet

if TYPE_CHECKING:
    from pytest_rfmpe.manifest.references import References


_NO_DUTY = Duty()


@dataclass(slots=True)
class Scope:
    """The settings in force at one level, and where each is stated.

    It is `broken` if a setting has a mistake. What depends on it is then skipped, so that it causes no further errors.
    """

    conditions: Conditions
    values: Mapping[str, Any] = field(default_factory=dict)
    places: Mapping[str, Location] = field(default_factory=dict)
    broken: bool = False
    # These follow from `values`. Every emission asks for them, so they are worked out once.
    # The stated frequency range, if there is one.
    span: Span | None = field(init=False)
    duty: Duty = field(init=False)
    # The references that give the frequency and the duty.
    inputs: tuple[FirmwareInput, ...] = field(init=False)
    # Whether a width is stated, or a named cap could depend on one.
    needs_width: bool = field(init=False)

    def __post_init__(self) -> None:
        """Fill in the fields that follow from `values`."""
        tuning: Tuning | None = self.values.get("frequency")
        self.span = tuning.span if tuning else None
        self.duty = self.values.get("duty", _NO_DUTY)
        self.inputs = (tuning.inputs if tuning else ()) + self.duty.inputs
        self.needs_width = "caps" in self.values or "bandwidth" in self.values

    @property
    def antennas(self) -> tuple[Antenna, ...]:
        """Return the antennas in force, each of which gets its own check."""
        antennas: tuple[Antenna, ...] = self.values.get("antennas", ())
        return antennas

    def as_broken(self) -> "Scope":
        """Return a copy that is marked as having a mistake."""
        return replace(self, broken=True)


_CAP_KEYS = ("caps", *TYPED_CAP_KEYS)


def _describe_cap(values: Mapping[str, Any], key: str, rule: str) -> str:
    """Describe what one cap setting says under a rule set, such as `36 dBm`. Return "" if it says nothing."""
    if key == "caps":
        return listing(name for name in values.get(key, ()) if rule in NAMED_CAPS[name].rule_sets)
    return f"{fixed(values[key][rule])} dBm" if rule in values.get(key, ()) else ""


def _lost_terms(outer: Grant, inner: Grant | None) -> str:
    """Say what an inner grant drops of an outer one: all of it, or terms under the same id. Return "" for nothing."""
    if inner is None:
        return f"the grant {clip(outer.id)}"
    lost = [f"'{key}'" for key in outer.places if key not in inner.places]
    return f"the terms {listing(lost)}" if lost and inner.has_id(outer.id) else ""


def _dropped_grants(outer: Scope, inner: Scope, rules: Collection[str]) -> Iterator[DroppedCap]:
    """Yield a note for each rule set under which a level's own `grant` may have lost terms by oversight."""
    outer_grants, grants, at = outer.values.get("grant", {}), inner.values.get("grant", {}), inner.places["grant"]
    for rule in rules:
        if rule in outer_grants and (lost := _lost_terms(outer_grants[rule], grants.get(rule))):
            replaces = f"'grant' at {at} replaces the one at {outer.places['grant']} whole"
            yield DroppedCap("grant", rule, f"{replaces}, which drops {lost} under {rule}. Repeat what still holds.")
        editions = [other for other in grants if regulator_of(other) == regulator_of(rule)]
        if editions and rule not in grants:
            note = (
                f"The 'grant' at {at} has terms under {listing(editions)}, and none under {rule}, so none is checked."
            )
            yield DroppedCap("grant", rule, note)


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
        files: Files,
        antennas: Mapping[str, Antenna | None],
        rules: tuple[str, ...],
        known_rule_sets: Mapping[str, RuleSet],
    ) -> None:
        rules_with_thresholds = [
            rule
            for rule, rule_set in known_rule_sets.items()
            if rule_set.portable and rule_set.portable.has("declared-threshold")
        ]
        self.context = SettingContext(fields, antennas, rules, rules_with_thresholds, known_rule_sets, self.references)
        self._files = files
        self._references: References | None = None
        self._fields = fields
        self._rules = rules
        self._sar_results: dict[tuple[int, ...], LabSar] = {}

    def references(self) -> "References":
        """Return the reader of firmware references, which is imported only once a manifest has one."""
        if self._references is None:
            from pytest_rfmpe.manifest.references import References

            self._references = References(self._fields, self._files)
        return self._references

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
        scope = self._with_dropped(outer, Scope(conditions_of(values, self._rules), values, places, broken), stated)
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

    def _with_dropped(self, outer: Scope, scope: Scope, stated: Collection[str]) -> Scope:
        """Return a scope with the notes on the caps and grants that it, or a level around it, has dropped."""
        dropped = [note for note in outer.conditions.dropped_caps if note.key == "grant"]
        if "grant" in stated:
            dropped += _dropped_grants(outer, scope, self._rules)
        if not outer.values.keys().isdisjoint(_CAP_KEYS):
            dropped += self._dropped_caps(outer, scope.values, scope.places)
        return replace(scope, conditions=scope.conditions._replace(dropped_caps=tuple(dropped))) if dropped else scope

    def _dropped_caps(
        self, outer: Scope, values: Mapping[str, Any], places: Mapping[str, Location]
    ) -> Iterator[DroppedCap]:
        """Yield each outer cap that no longer holds here, so that its checks can carry a note.

        An inner setting replaces the outer one whole, which may leave a market with no cap by oversight.
        """
        earlier = (cap for cap in outer.conditions.dropped_caps if cap.key in _CAP_KEYS)
        yield from (cap for cap in earlier if not _describe_cap(values, cap.key, cap.rule))
        for key, rule in product(_CAP_KEYS, self._rules):
            if (outer_cap := _describe_cap(outer.values, key, rule)) and not _describe_cap(values, key, rule):
                note = (
                    f"'{key}' at {places[key]} replaces the one at {outer.places[key]} whole, which drops its cap "
                    f"under {rule} ({outer_cap}). Repeat that cap if it still holds."
                )
                yield DroppedCap(key, rule, note)
