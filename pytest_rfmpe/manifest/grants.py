"""Reads the `grant` setting, from a manifest or a record, and finds the mistakes that would loosen one in silence."""

import re
from collections.abc import Collection, Sequence

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError, Location, Problems
from pytest_rfmpe.core.text import listing, one_line, quote, slug, suggest
from pytest_rfmpe.files.yamltree import Map, Node
from pytest_rfmpe.manifest.fields import Fields, boolean
from pytest_rfmpe.manifest.shapes import (
    BOOLEAN,
    TEXT,
    Shape,
    either,
    map_of,
    named,
    one_or_list,
    quantity,
    with_keys,
)
from pytest_rfmpe.model.combinations import Combination
from pytest_rfmpe.model.grants import MEASURE_NAMES, GainLimit, Grant, GrantedPower, Output
from pytest_rfmpe.rules import bands

_OUTPUT_KEYS: dict[str, Shape] = {
    "frequency": quantity("The line's range, such as 777-787 MHz"),
    **{key: quantity(f"The line's {name} power, such as 0.185 W") for key, name in MEASURE_NAMES.items()},
}
_MAX_GAIN = quantity("The highest gain of a single antenna, such as 3.9 dBi")
_TERM_KEYS: dict[str, Shape] = {
    "id": TEXT | {"description": "The certification id, such as 2XXXX-MODEM"},
    "outputs": one_or_list(with_keys(_OUTPUT_KEYS, "frequency"), "The grant's lines"),
    "max_gain": either(_MAX_GAIN, map_of(_MAX_GAIN)),
    "with_loss": BOOLEAN | {"description": "Whether max_gain is net of cable loss"},
    "distance": quantity("The least distance to the body, such as 20 cm"),
    "alone": BOOLEAN | {"description": "Whether the grant forbids other transmitters"},
    "evaluated": TEXT | {"description": "The host's own evaluation of its transmitters together"},
}
GRANT_TERMS = with_keys(_TERM_KEYS, "id")
GRANT: Shape = map_of(named("grant_terms")) | {
    "propertyNames": named("rule_set"),
    "description": "By rule set, the terms under which the radio was certified",
}

# What people type where they have no id or report yet.
_PLACEHOLDER = re.compile(
    r"(?i)\W*(?:true|false|yes|no|on|off|null|none|n/?a|0|(?:tbd|tbc|tba|todo|fixme|pending|not)\b.*)?\W*"
)
_OUTPUT_EXAMPLE = "{frequency: 777-787 MHz, power: 0.185 W}"


def _grant_id(text: str) -> str:
    """Parse a certification id. Raise InputError for a placeholder, which two radios could share by chance."""
    if _PLACEHOLDER.fullmatch(one_line(text)):
        raise InputError(f"{quote(text)} is no id; write the one on the grant, such as 2XXXX-MODEM")
    return one_line(text)


def _evaluation(text: str) -> str:
    """Parse the name of the host's evaluation. Raise InputError for a word like `false`, which would lift `alone`."""
    if _PLACEHOLDER.fullmatch(one_line(text)):
        raise InputError(
            f"{quote(text)} names no evaluation; write the number of your lab's report, such as 'report 24-117', or "
            "remove 'evaluated' until there is one"
        )
    return one_line(text)


def _read_output(fields: Fields, node: Node) -> Output | None:
    """Read one line of `outputs`."""
    what = "a line of 'outputs'"
    if not (line := fields.mapping(node, what, _OUTPUT_EXAMPLE)):
        return None
    if fields.keys(line, what, _OUTPUT_KEYS):
        fields.require(line, what, {"frequency": "777-787 MHz"})
    if len(keys := [key for key in MEASURE_NAMES if key in line.entries]) > 1:
        fields.complain(line, f"{what} states its power in several forms ({listing(keys)}); keep one")
    span = fields.get(line, "frequency", quantities.span)
    power_dbm = fields.get(line, keys[0], quantities.power_dbm) if keys else None
    power = None if power_dbm is None else GrantedPower(keys[0], power_dbm)
    return Output(span, power, fields.at(line)) if span else None


def _read_gain_limits(fields: Fields, node: Node) -> list[GainLimit]:
    """Read `max_gain`: one gain, or a mapping from bands and frequency ranges to gains."""
    if not isinstance(node, Map):
        gain_dbi = fields.value(node, "'max_gain'", quantities.gain_dbi)
        return [] if gain_dbi is None else [GainLimit(gain_dbi, fields.at(node))]
    limits, written = [], {slug(key): one_line(key) for key in node.entries}
    for band, child, at in fields.named(node, "max_gain", "{LTE B13: 3.9 dBi}"):
        try:
            span = quantities.span(written[band]) if quantities.looks_like_span(written[band]) else None
        except InputError as error:
            fields.problems.add_error(error, at)
            continue
        if (gain_dbi := fields.value(child, "a gain of 'max_gain'", quantities.gain_dbi)) is not None:
            limits.append(GainLimit(gain_dbi, at, band, span, written[band]))
    return limits


def _read_terms(fields: Fields, node: Node, rule: str) -> Grant | None:
    """Read the terms under one rule set."""
    what = f"the grant under {quote(rule)}"
    if not (terms := fields.mapping(node, what, "{id: 2XXXX-MODEM, max_gain: 3.9 dBi}")):
        return None
    if fields.keys(terms, what, _TERM_KEYS):
        fields.require(terms, what, {"id": "2XXXX-MODEM"})
    entries = terms.entries
    lines = fields.items(entries["outputs"], "'outputs'") if "outputs" in entries else []
    return Grant(
        id=fields.get(terms, "id", _grant_id) or "",
        outputs=tuple(filter(None, (_read_output(fields, line) for line in lines))),
        gain_limits=tuple(_read_gain_limits(fields, entries["max_gain"])) if "max_gain" in entries else (),
        with_loss=bool(fields.get(terms, "with_loss", boolean)),
        distance_cm=fields.get(terms, "distance", quantities.distance_cm),
        alone=bool(fields.get(terms, "alone", boolean)),
        evaluated=fields.get(terms, "evaluated", _evaluation),
        places={key: fields.key_at(terms, key) for key in entries},
    )


def read_grants(fields: Fields, node: Node, known_rules: Collection[str] | None) -> dict[str, Grant] | None:
    """Read `grant` into the terms by rule set, or return None after a mistake. A record has no `known_rules`."""
    errors_before, grants = fields.problems.count, {}
    if isinstance(node, Map) and not node.entries.keys().isdisjoint(_TERM_KEYS):
        fields.complain(node, "the terms of 'grant' stand under a rule set; write 'grant: {fcc: {id: 2XXXX-MODEM}}'")
        return None
    for rule, child, at in fields.named(node, "grant", "{fcc: {id: 2XXXX-MODEM}}"):
        if known_rules is not None and rule not in known_rules:
            fields.problems.add(at, f"unknown rule set {quote(rule)} in 'grant'; {suggest(rule, known_rules)}")
        elif grant := _read_terms(fields, child, rule):
            grants[rule] = grant
    if fields.problems.count > errors_before:
        return None
    if "fcc" in grants and grants.setdefault("fcc-v06", grants["fcc"]) != grants["fcc"]:
        message = "the terms under 'fcc' hold under 'fcc-v06' too, and these differ from them; keep only those"
        fields.problems.add(grants["fcc-v06"].places["id"], message)
        return None
    return grants


def _is_another_band(name: str, combinations: Sequence[Combination]) -> bool:
    """Tell whether a name is that of a band which none of these combinations could be under a name of its own."""
    span = bands.well_known(name) or next((band.span for band in bands.named(name)), None)
    return span is not None and not any(
        span.contains(emission.span)
        for combination in combinations
        if not bands.well_known(combination.band)
        for emission in combination.emissions
    )


def _refuse_keys_of(problems: Problems, grant: Grant, granted: Sequence[Combination]) -> None:
    """Report the unknown keys of one grant's `max_gain`, given the combinations that it holds for."""
    names, keys = dict.fromkeys(user.band for user in granted), {limit.band for limit in grant.gain_limits}
    by_range = [combination for combination in granted if combination.band not in keys]
    for limit in grant.gain_limits:
        if not (limit.span or limit.band in names or _is_another_band(limit.band or "", by_range)):
            message = f"the key {quote(limit.written_key)} of 'max_gain' is neither a range with a unit nor a band"
            problems.add(limit.at, f"{message} of the radio; {suggest(limit.band or '', names)}")


def refuse_unknown_limit_keys(problems: Problems, combinations: Sequence[Combination]) -> None:
    """Report each key of `max_gain` that seems meant for one of the device's bands, and names none of them.

    If the map also has ranges, one of those would be used in its place. Without ranges the band's check fails.
    """
    users: dict[int, tuple[Grant, list[Combination]]] = {}
    for combination in combinations:
        for grant in combination.conditions.grants.values():
            users.setdefault(id(grant), (grant, []))[1].append(combination)
    for grant, granted in users.values():
        if any(limit.span for limit in grant.gain_limits):
            _refuse_keys_of(problems, grant, granted)


def _radios_of(document: Map) -> dict[str, Node]:
    """Return the nodes of the radios that a file states."""
    radios = document.entries.get("radios")
    return radios.entries if isinstance(radios, Map) else {}


def radios_by_base(documents: Sequence[Map]) -> dict[str, frozenset[str]]:
    """Return the radios that each base knows of: its own, and if it extends others, all that are merged before it."""
    by_base: dict[str, frozenset[str]] = {}
    for base in documents[:-1]:
        inherited = by_base.values() if "extends" in base.entries else ()
        by_base[base.file] = frozenset(map(slug, _radios_of(base))).union(*inherited)
    return by_base


def refuse_borrowed_grant(fields: Fields, root: Map, documents: Sequence[Map]) -> None:
    """Report each radio that would take a top-level `grant` from a base which describes other radios.

    A host's own radio would pass for a part of the module. `documents` are the bases, and then the manifest.
    """
    if not isinstance(by_rule := root.entries.get("grant"), Map):
        return
    ids = (terms.entries.get("id") for terms in by_rule.entries.values() if isinstance(terms, Map))
    stating_files = {node.file for node in ids if node}
    for base in (base for base in documents[:-1] if base.file in stating_files and _radios_of(base)):
        for name, radio in _radios_of(root).items():
            if name not in _radios_of(base) and isinstance(radio, Map) and "grant" not in radio.entries:
                fields.problems.add(
                    Location(base.file, base.line_of("grant")),
                    f"this 'grant' would also cover the radio {quote(name)} ({fields.at(radio)}), which is not in this "
                    "file; move it to the radios that were certified under it",
                )
