"""Every setting, declared once: where it may stand, its shape, and how it is read from a manifest or a record."""

from collections.abc import Callable, Collection, Mapping
from typing import Any, Literal, NamedTuple

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.physics import REFLECTION_FACTORS
from pytest_rfmpe.core.text import quote, suggest
from pytest_rfmpe.files.yamltree import Map, Node
from pytest_rfmpe.manifest.antennas import Antenna
from pytest_rfmpe.manifest.fields import Fields, boolean, name, one_of, stream_count
from pytest_rfmpe.manifest.grants import GRANT, read_grants
from pytest_rfmpe.manifest.shapes import (
    BOOLEAN,
    TEXT,
    Shape,
    either,
    map_of,
    named,
    needs,
    one_or_list,
    quantity,
    with_keys,
)
from pytest_rfmpe.manifest.timing import DUTY_SHAPE, FREQUENCY_SHAPE, GetReferences, read_duty, read_frequency
from pytest_rfmpe.model.conditions import TYPED_CAP_KEYS, Caps, Conditions, TypedCap
from pytest_rfmpe.rules.caps import NAMED_CAPS
from pytest_rfmpe.rules.ruleset import Body, LabSar, Threshold

SettingLevel = Literal["device", "radio", "band", "mode"]
_LEVELS: tuple[SettingLevel, ...] = ("device", "radio", "band", "mode")
_BODIES: tuple[Body, ...] = ("trunk", "limb")
_CAP = quantity("A cap on the power while transmitting, such as 36 dBm")
_DISTANCE = quantity("The distance to the body, such as 20 cm")
_SAR_KEYS = {
    **dict.fromkeys(("1g", "10g"), quantity("Such as 0.8 W/kg")),
    "at": quantity("The time-averaged conducted power of the measurement"),
    "distance": _DISTANCE,
}


class SettingContext(NamedTuple):
    """What a setting may refer to: the device's antennas and rule sets.

    For a record the rule sets are None, and any name is accepted, since a record may outlive a rule set.
    """

    fields: Fields
    antennas: Mapping[str, Antenna | None]
    rules: tuple[str, ...] | None
    # The rule sets that take a lab's threshold.
    rules_with_thresholds: Collection[str] | None
    # Every rule set that exists, since a module may have grants for markets that this device is not sold in.
    known_rules: Collection[str] | None = None
    # None for a record, which holds no setting that may be a reference.
    references: GetReferences | None = None

    def antenna(self, text: str) -> Antenna | None:
        """Return the antenna of this name, or None if it has a mistake of its own. Raise InputError if unknown."""
        if (key := name(text)) not in self.antennas:
            advice = suggest(key, self.antennas) if self.antennas else "declare it under a top-level 'antennas'"
            raise InputError(f"unknown antenna {quote(text)}; {advice}")
        return self.antennas[key]


# Takes the context, the key and its node. Returns the value, or None after it has reported a mistake.
ReadSetting = Callable[[SettingContext, str, Node], Any]


class Setting(NamedTuple):
    """A key that inner levels inherit. `misplaced` is the advice for a manifest that states it too far out."""

    # The outermost level at which it may stand.
    level: SettingLevel
    shape: Shape
    read: ReadSetting
    # Whether it goes into `Conditions`. The others go into each emission.
    is_condition: bool = False
    misplaced: str = "it belongs on a radio, a band or a mode"


def _single_value(parse: Callable[[str], Any]) -> ReadSetting:
    """Return a reader for a setting that is one value."""
    return lambda context, key, node: context.fields.value(node, f"'{key}'", parse)


def _with_references(read: Callable[[Fields, GetReferences, Node], Any]) -> ReadSetting:
    """Return a reader for a setting whose numbers may come from firmware."""
    return lambda context, _, node: context.references and read(context.fields, context.references, node)


def _read_antennas(context: SettingContext, key: str, node: Node) -> tuple[Antenna | None, ...] | None:
    """Read a list of antennas' names into those antennas."""

    def known(text: str) -> str:
        """Return the name as ids have it, or raise InputError if no antenna has it."""
        context.antenna(text)
        return name(text)

    antennas = tuple(context.antennas[antenna] for antenna in context.fields.values(node, f"'{key}'", known) or ())
    return antennas if antennas and all(antennas) else None


def _read_rules(context: SettingContext, key: str, node: Node) -> tuple[str, ...] | None:
    """Read a list of rule sets, each of which must be among the device's."""

    def known(text: str) -> str:
        """Return the rule set's name, or raise InputError if the device does not list it."""
        rule = text.strip().lower()
        if context.rules is not None and rule not in context.rules:
            raise InputError(f"{quote(text)} is not among the device's 'rules'; {suggest(text, context.rules)}")
        return rule

    return context.fields.values(node, f"'{key}'", known)


def _read_sar(context: SettingContext, key: str, node: Node) -> LabSar | None:
    """Read a lab's SAR result, with the power and distance at which it was measured."""
    fields = context.fields
    if not (body := fields.mapping(node, "'sar'", "{1g: 0.8 W/kg, at: 14 dBm, distance: 5 mm}")):
        return None
    fields.keys(body, "'sar'", _SAR_KEYS)
    fields.require(body, "'sar'", {"at": "14 dBm", "distance": "5 mm"})
    if not body.entries.keys() & {"1g", "10g"}:
        fields.complain(body, "'sar' has no result; add '1g: 0.8 W/kg' or '10g: 0.4 W/kg'")
    results = {mass: value for mass in ("1g", "10g") if (value := fields.get(body, mass, quantities.sar_w_kg))}
    at_dbm = fields.get(body, "at", quantities.power_dbm)
    distance_cm = fields.get(body, "distance", quantities.distance_cm)
    return None if at_dbm is None or distance_cm is None else LabSar(results, at_dbm, distance_cm)


def _read_by_rule_set(
    fields: Fields, node: Node, key: str, example: str, rules: Collection[str] | None, parse: Callable[[str], Any]
) -> dict[str, Any]:
    """Read a mapping from rule sets to values. If `rules` is given, only those may be named."""
    values = {}
    for rule, child, at in fields.named(node, key, example):
        if rules is not None and rule not in rules:
            message = f"{quote(rule)} is not a rule set for which '{key}' can be given here; {suggest(rule, rules)}"
            fields.problems.add(at, message)
        elif (value := fields.value(child, f"'{key}'", parse)) is not None:
            values[rule] = value
    return values


def _read_exemptions(context: SettingContext, key: str, node: Node) -> dict[str, Threshold]:
    """Read a lab's exemption threshold for each rule set."""
    example = "{rss102-6: 3 mW @ 5 mm}"
    thresholds = _read_by_rule_set(
        context.fields, node, key, example, context.rules_with_thresholds, quantities.threshold
    )
    return {rule: Threshold(*threshold) for rule, threshold in thresholds.items()}


def _read_typed_cap(context: SettingContext, key: str, node: Node) -> dict[str, float] | None:
    """Read `max_eirp` or `max_erp` into dBm by rule set. A single figure holds under all of them."""
    if isinstance(node, Map) or context.rules is None:
        return _read_by_rule_set(context.fields, node, key, "{fcc: 36 dBm}", context.rules, quantities.power_dbm)
    cap_dbm = context.fields.value(node, f"'{key}'", quantities.power_dbm)
    return None if cap_dbm is None else dict.fromkeys(context.rules, cap_dbm)


def _read_cap_names(context: SettingContext, key: str, node: Node) -> tuple[str, ...] | None:
    """Read a list of named caps, such as `fcc-15.247`."""

    def known(text: str) -> str:
        """Return the cap's name, or raise InputError if it holds under none of the device's rule sets."""
        cap = NAMED_CAPS[one_of("cap", NAMED_CAPS)(text)]
        if context.rules is not None and set(cap.rule_sets).isdisjoint(context.rules):
            raise InputError(
                f"the cap {quote(cap.name)} holds under {' or '.join(cap.rule_sets)}, and the device's 'rules' have "
                "none of those; add one there, or remove the cap"
            )
        return cap.name

    return context.fields.values(node, f"'{key}'", known)


def _bandwidth_mhz(text: str) -> float:
    """Parse one width with its unit, such as `20 MHz`. A range is an error."""
    if not quantities.looks_like_span(text) or len(set(span := quantities.span(text))) > 1:
        raise InputError(f"{quote(text)} is not a bandwidth; write one width with its unit, such as '20 MHz'")
    return span.low_mhz


SETTINGS = {
    "distance": Setting("device", _DISTANCE, _single_value(quantities.distance_cm)),
    "body": Setting(
        "device",
        {"enum": list(_BODIES), "description": "limb: only held or worn on a limb"},
        _single_value(one_of("body", _BODIES)),
        is_condition=True,
    ),
    "reflection": Setting(
        "device",
        {"enum": list(REFLECTION_FACTORS), "description": "ground multiplies the density by 2.56, and full by 4"},
        _single_value(one_of("reflection", REFLECTION_FACTORS)),
        is_condition=True,
    ),
    "caps": Setting(
        "device",
        one_or_list({"enum": list(NAMED_CAPS)}, "Limits on transmit power"),
        _read_cap_names,
        is_condition=True,
    ),
    "grant": Setting(
        "device",
        GRANT,
        lambda context, _, node: read_grants(context.fields, node, context.known_rules),
        is_condition=True,
    ),
    "bandwidth": Setting(
        "radio", quantity("The width of the emission, for named caps, such as 40 MHz"), _single_value(_bandwidth_mhz)
    ),
    "antennas": Setting("radio", one_or_list(TEXT, "Alternatives: each is checked"), _read_antennas),
    "frequency": Setting("radio", FREQUENCY_SHAPE, _with_references(read_frequency)),
    "tolerance": Setting("radio", quantity("Such as 1 dB, +1/-3 dB or 20%"), _single_value(quantities.tolerance_db)),
    "correlated": Setting(
        "radio",
        BOOLEAN | {"description": "Whether the chains send correlated signals"},
        _single_value(boolean),
        is_condition=True,
    ),
    "min_streams": Setting(
        "radio",
        {"type": "integer", "minimum": 1, "description": "The fewest spatial streams ever sent"},
        _single_value(stream_count),
        is_condition=True,
    ),
    "max_eirp": Setting("radio", either(_CAP, map_of(_CAP)), _read_typed_cap, is_condition=True),
    "max_erp": Setting("radio", either(_CAP, map_of(_CAP)), _read_typed_cap, is_condition=True),
    "rules": Setting(
        "radio", one_or_list(named("rule_set"), "The rule sets to check under"), _read_rules, is_condition=True
    ),
    "exemption": Setting(
        "band",
        map_of(quantity("Your lab's threshold, such as 3 mW @ 5 mm")),
        _read_exemptions,
        is_condition=True,
        misplaced="it belongs on a band or a mode",
    ),
    "duty": Setting(
        "mode",
        DUTY_SHAPE,
        _with_references(read_duty),
        misplaced="duty stands only on a mode or a table row, so that a new mode never inherits the credit; "
        "move it there",
    ),
    "sar": Setting(
        "mode",
        with_keys(_SAR_KEYS, "at", "distance") | needs("anyOf", "1g", "10g"),
        _read_sar,
        is_condition=True,
        misplaced="a lab's SAR results belong on the mode that was measured",
    ),
}
# The shapes of the settings that may stand at each level.
DEVICE_SETTINGS, RADIO_SETTINGS, BAND_SETTINGS, MODE_SETTINGS = (
    {key: setting.shape for key, setting in SETTINGS.items() if setting.level in _LEVELS[: depth + 1]}
    for depth in range(len(_LEVELS))
)
CONDITIONS = tuple(key for key, setting in SETTINGS.items() if setting.is_condition)
MISPLACED = {key: setting.misplaced for key, setting in SETTINGS.items()}


def _caps_under(values: Mapping[str, Any], rule: str) -> Caps:
    """Return the caps that hold under one rule set: the tighter typed cap, and the named ones."""
    typed = [TypedCap(key, values[key][rule]) for key in TYPED_CAP_KEYS if rule in values.get(key, ())]
    names = tuple(sorted(name for name in values.get("caps", ()) if rule in NAMED_CAPS[name].rule_sets))
    return Caps(min(typed, key=lambda cap: cap.eirp_dbm, default=None), names)


def conditions_of(values: Mapping[str, Any], device_rules: tuple[str, ...]) -> Conditions:
    """Build the conditions of a combination from the values of its settings, with defaults for the rest."""
    rules = tuple(rule for rule in device_rules if rule in values.get("rules", device_rules))
    capped = rules if values.keys() & {"caps", *TYPED_CAP_KEYS} else ()
    return Conditions(
        rules=rules,
        body=values.get("body", "trunk"),
        correlated=values.get("correlated", True),
        min_streams=values.get("min_streams"),
        caps={rule: caps for rule in capped if any(caps := _caps_under(values, rule))},
        sar=values.get("sar"),
        exemptions=values.get("exemption", {}),
        reflection=values.get("reflection", "none"),
        grants={rule: grant for rule, grant in values.get("grant", {}).items() if rule in rules},
    )
