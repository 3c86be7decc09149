"""The top level of a manifest."""

from collections.abc import Iterator, Sequence

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import Problems
from pytest_rfmpe.core.physics import SLACK
from pytest_rfmpe.core.spans import Span
from pytest_rfmpe.core.text import decimal, one_line, quote
from pytest_rfmpe.files.decoding import decode
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.files.yamltree import Map
from pytest_rfmpe.manifest.antennas import read_antennas, refuse_stray_bands
from pytest_rfmpe.manifest.assembly import Assembly, RadioDraft
from pytest_rfmpe.manifest.fields import Fields, one_of
from pytest_rfmpe.manifest.groups import default_groups, read_groups
from pytest_rfmpe.manifest.inheritance import INHERITANCE_KEYS, ManifestTree, find_unused_overrides, read_manifest
from pytest_rfmpe.manifest.radios import Radios
from pytest_rfmpe.manifest.registry import Registry
from pytest_rfmpe.manifest.scopes import Scopes
from pytest_rfmpe.manifest.settings import DEVICE_SETTINGS, MISPLACED, RADIO_SETTINGS
from pytest_rfmpe.manifest.shapes import (
    TEXT,
    Shape,
    either,
    list_of,
    map_of,
    named,
    one_or_list,
    quantity,
    with_keys,
)
from pytest_rfmpe.manifest.unfinished import find_draft_lines
from pytest_rfmpe.manifest.waivers import read_waivers
from pytest_rfmpe.manifest.watch import WATCH, read_watch
from pytest_rfmpe.model.combinations import Combination, Emission
from pytest_rfmpe.model.device import Device, DraftLine, Group
from pytest_rfmpe.rules.ruleset import TIERS

# The highest frequency that one lab SAR result may serve, over the lowest.
_MAX_SAR_FREQUENCY_RATIO = 1.35

DEVICE_KEYS: dict[str, Shape] = {
    "format": {"enum": [1, "1"]},
    "requires": {"type": "string", "description": "The versions of pytest-rfmpe that may judge this file"},
    **INHERITANCE_KEYS,
    "device": TEXT,
    "ids": map_of(TEXT),
    "rules": RADIO_SETTINGS["rules"],
    "exposure": {"enum": list(TIERS)},
    **DEVICE_SETTINGS,
    "min_margin": quantity("An exposure check or sum with less margin fails"),
    "warn_margin": quantity("An exposure check or sum with less margin passes with a warning"),
    "antennas": map_of(named("antenna")),
    "radios": map_of(named("radio")),
    "simultaneous": list_of(list_of(one_or_list(TEXT, "A radio, radio:band, or a list of those"))),
    "certified": {"type": "string", "description": "The record that rfmpe lock writes"},
    "watch": WATCH,
    "waivers": one_or_list(named("waiver"), "Failing checks that are let through for a time"),
}
# What a manifest may hold that only watches.
_WITHOUT_RADIOS = ("format", "requires", "device", "ids", "watch", "waivers")
DEVICE = with_keys(DEVICE_KEYS) | either(
    {"required": ["device", "radios"]}, {"required": ["watch"], "propertyNames": {"enum": list(_WITHOUT_RADIOS)}}
)


def _rules(fields: Fields, root: Map, registry: Registry) -> tuple[str, ...] | None:
    if "rules" not in root.entries:
        return ("fcc",)
    return fields.values(root.entries["rules"], "'rules'", one_of("rule set", registry.rule_sets))


def _ids(fields: Fields, root: Map) -> dict[str, str]:
    ids = fields.mapping(root.entries["ids"], "'ids'", "{fcc: 2XXXX-GW200}") if "ids" in root.entries else None
    return {one_line(key): fields.text(ids, key) or "" for key in ids.entries} if ids else {}


def _refuse_idle(
    fields: Fields, root: Map, rules: Sequence[str], radios: Sequence[RadioDraft], found: Sequence[Combination]
) -> None:
    """Whatever is declared must be checked, or a green run would claim more than it knows."""
    bands = {(combination.radio, combination.band) for combination in found}
    for band in (band for radio in radios for band in radio.declared if (radio.name, band.name) not in bands):
        message = f"band {quote(band.name)} yields no check; give it 'modes' or rows in the table, or remove it"
        fields.problems.add(band.at, message)
    used = {(combination.radio, combination.antenna) for combination in found}
    # One antenna is a default that may be overridden everywhere. Several say that each is checked.
    for radio in (radio for radio in radios if len(radio.scope.antennas) > 1):
        for antenna in (antenna for antenna in radio.scope.antennas if (radio.name, antenna.name) not in used):
            message = f"antenna {quote(antenna.name)} is in no check, since every mode or row names another"
            fields.problems.add(radio.scope.places["antennas"], message + "; use it, or remove it here")
    enabled = {rule for rules in {combination.conditions.rules for combination in found} for rule in rules}
    for rule in (rule for rule in rules if rule not in enabled):
        message = f"no mode is enabled under the rule set {quote(rule)}; add it to a band's 'rules', or remove it here"
        fields.problems.add(fields.key_at(root, "rules"), message)


def _refuse_wide_sar(problems: Problems, combinations: Sequence[Combination]) -> None:
    """Report each lab SAR result that serves frequencies too far apart, such as both 2.4 and 5 GHz."""
    # By identity: equal figures that were typed twice are two results.
    served: dict[int, list[Emission]] = {}
    for combination in combinations:
        if combination.conditions.sar:
            served.setdefault(id(combination.conditions.sar), []).extend(combination.emissions)
    for emissions in served.values():
        span = Span(min(each.span.low_mhz for each in emissions), max(each.span.high_mhz for each in emissions))
        if (ratio := span.high_mhz / span.low_mhz) > _MAX_SAR_FREQUENCY_RATIO * (1 + SLACK):
            problems.add(
                emissions[0].places.get("sar", emissions[0].power.at),
                f"this 'sar' result serves {span}, a factor of {decimal(ratio, 4)}, but SAR changes with frequency "
                f"and one result may span at most {_MAX_SAR_FREQUENCY_RATIO}; split the band, and give each part "
                "the result that was measured in it",
            )


def _draft_lines(files: Files, tree: ManifestTree) -> Iterator[DraftLine]:
    """Yield the lines marked CHANGE: those of the manifest first, then those of its bases."""
    for path, document in reversed(list(tree.documents.items())):
        yield from find_draft_lines(decode(files.read(path), document.file), document.file)


def _count_sums(assembly: Assembly, groups: Sequence[Group], rules: Sequence[str]) -> None:
    for group in (group for group in groups if len(group.members) > 1):
        held = sum(len(member.bands) for member in group.members if len(member.bands) > 1)
        assembly.count_checks((1 + held) * len(rules), group.at)


def read_device(files: Files, registry: Registry, problems: Problems, *, for_lock: bool = False) -> Device:
    """Read a manifest and the files that its powers come from. The device is whole only if `problems` stays empty.

    The cells of its tables are kept only if it names a record, or is read `for_lock`.
    """
    fields = Fields(files.label(files.manifest), problems)
    tree = read_manifest(files, fields)
    root = tree.root
    entries = root.entries
    known = fields.keys(root, "the manifest", DEVICE_KEYS, MISPLACED)
    only_watches = "watch" in entries and entries.keys() <= set(_WITHOUT_RADIOS)
    if known and not only_watches:
        fields.require(root, "the manifest", {"device": "Gateway GW-200", "radios": "{wifi: ...}"})
    name, ids = fields.text(root, "device"), _ids(fields, root)
    exposure = fields.get(root, "exposure", one_of("exposure", TIERS)) or "general"
    min_margin_db = fields.get(root, "min_margin", quantities.non_negative_db) or 0.0
    warn_margin_db = fields.get(root, "warn_margin", quantities.non_negative_db)
    waivers = read_waivers(fields, entries["waivers"]) if "waivers" in entries else ()
    # After a mistake in `rules` any rule set will do, so that the rest is still read.
    rules = () if only_watches else _rules(fields, root, registry) or tuple(registry.rule_sets)

    antennas = read_antennas(fields, entries["antennas"]) if "antennas" in entries else {}
    scopes = Scopes(fields, antennas, rules, registry.rule_sets)
    scope = scopes.within(scopes.defaults() if known else scopes.defaults().spoilt(), root, DEVICE_SETTINGS)
    assembly = Assembly(problems, certified="certified" in entries)
    reader = Radios(fields, files, scopes, registry.table_readers, assembly, for_lock or "certified" in entries)
    radios = reader.read(entries["radios"], scope) if "radios" in entries else []
    combinations = assembly.combinations()

    bands = {radio.name: {band.name: band.at for band in radio.bands.values()} for radio in radios}
    groups: tuple[Group, ...] = ()
    if radios and "simultaneous" in entries:
        groups = read_groups(fields, entries["simultaneous"], bands, reader.incomplete)
    elif radios and known:
        groups = default_groups(fields, bands, fields.key_at(root, "radios"))
    _count_sums(assembly, groups, rules)
    _refuse_wide_sar(problems, combinations)
    if not problems.count:
        _refuse_idle(fields, root, rules, radios, combinations)
        band_names = {band: None for names in bands.values() for band in names}
        for antenna in filter(None, antennas.values()):
            refuse_stray_bands(fields, antenna, band_names)
    certified = fields.get(root, "certified", str.strip)
    return Device(
        name=name or "Watched source",
        manifest=fields.file,
        ids=ids,
        rules=rules,
        exposure=exposure,
        min_margin_db=min_margin_db,
        warn_margin_db=warn_margin_db,
        inputs={},
        rule_sets=tuple(registry.rule_sets[rule] for rule in rules),
        combinations=combinations,
        groups=groups,
        waivers=waivers,
        table_uses=tuple(reader.table_uses),
        certified=str(files.beside(fields.file, certified)) if certified else None,
        draft_lines=tuple(_draft_lines(files, tree)),
        unused_overrides=tuple(find_unused_overrides(tree, {each.antenna for each in combinations})),
        watch=read_watch(fields, entries["watch"]) if "watch" in entries else (),
        places={key: fields.key_at(root, key) for key in entries},
    )
