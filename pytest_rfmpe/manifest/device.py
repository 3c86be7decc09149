"""Reads the top level of a manifest, and puts the Device together."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import Problems
from pytest_rfmpe.core.text import one_line
from pytest_rfmpe.files.decoding import decode
from pytest_rfmpe.files.disk import Files
from pytest_rfmpe.files.yamltree import Map
from pytest_rfmpe.manifest import consistency
from pytest_rfmpe.manifest.antennas import read_antennas, refuse_unknown_gain_keys
from pytest_rfmpe.manifest.assembly import Assembly, RadioBuilder
from pytest_rfmpe.manifest.fields import Fields, one_of
from pytest_rfmpe.manifest.grants import radios_by_base, refuse_borrowed_grant, refuse_unknown_limit_keys
from pytest_rfmpe.manifest.groups import default_groups, read_groups
from pytest_rfmpe.manifest.inheritance import INHERITANCE_KEYS, ManifestTree, find_unused_overrides, read_manifest
from pytest_rfmpe.manifest.radios import RadioReader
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
from pytest_rfmpe.model.combinations import Combination
from pytest_rfmpe.model.device import Device, DraftLine, Group
from pytest_rfmpe.model.tables import TableUse
from pytest_rfmpe.rules.ruleset import TIERS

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
# The keys that a manifest may have if it only watches.
_WITHOUT_RADIOS = ("format", "requires", "device", "ids", "watch", "waivers")
DEVICE = with_keys(DEVICE_KEYS) | either(
    {"required": ["device", "radios"]}, {"required": ["watch"], "propertyNames": {"enum": list(_WITHOUT_RADIOS)}}
)


class _Transmitters(NamedTuple):
    """What a manifest's antennas, radios and groups come to."""

    combinations: tuple[Combination, ...] = ()
    groups: tuple[Group, ...] = ()
    table_uses: tuple[TableUse, ...] = ()


def _read_rules(fields: Fields, root: Map, registry: Registry) -> tuple[str, ...]:
    """Return the device's rule sets. After a mistake in them, return all that exist, so that the rest is still read."""
    if "rules" not in root.entries:
        return ("fcc",)
    stated = fields.values(root.entries["rules"], "'rules'", one_of("rule set", registry.rule_sets))
    return stated or tuple(registry.rule_sets)


def _read_ids(fields: Fields, root: Map) -> dict[str, str]:
    """Return the device's certification ids, by their issuers."""
    ids = fields.mapping(root.entries["ids"], "'ids'", "{fcc: 2XXXX-GW200}") if "ids" in root.entries else None
    return {one_line(key): fields.text(ids, key) or "" for key in ids.entries} if ids else {}


def _draft_lines(files: Files, tree: ManifestTree) -> Iterator[DraftLine]:
    """Yield the lines marked CHANGE: those of the manifest first, then those of its bases."""
    for path, document in reversed(list(tree.documents.items())):
        yield from find_draft_lines(decode(files.read(path), document.file), document.file)


def _count_sums(assembly: Assembly, groups: Sequence[Group], rules: Sequence[str]) -> None:
    """Count each group's sums towards the limit on checks: its own, and one for each band of a multi-band member."""
    for group in (group for group in groups if len(group.members) > 1):
        single_band_sums = sum(len(member.bands) for member in group.members if len(member.bands) > 1)
        assembly.count_checks((1 + single_band_sums) * len(rules), group.at)


def _read_transmitters(
    files: Files, fields: Fields, root: Map, registry: Registry, rules: tuple[str, ...], for_lock: bool
) -> _Transmitters:
    """Read the antennas, radios and groups, and report whatever is declared and would not be checked."""
    entries, problems = root.entries, fields.problems
    # After an unknown key, a missing distance or group is probably that key misspelt, and no second mistake.
    keys_are_known = entries.keys() <= DEVICE_KEYS.keys()
    antennas = read_antennas(fields, entries["antennas"]) if "antennas" in entries else {}
    scopes = Scopes(fields, files, antennas, rules, registry.rule_sets)
    scope = scopes.within(scopes.defaults() if keys_are_known else scopes.defaults().as_broken(), root, DEVICE_SETTINGS)
    assembly = Assembly(problems, certified="certified" in entries)
    reader = RadioReader(fields, files, scopes, registry.table_readers, assembly, for_lock or "certified" in entries)
    if not (radios := reader.read(entries["radios"], scope) if "radios" in entries else []):
        return _Transmitters()
    combinations = assembly.combinations()

    bands = {radio.name: {band.name: band.at for band in radio.bands.values()} for radio in radios}
    groups: tuple[Group, ...] = ()
    if "simultaneous" in entries:
        groups = read_groups(fields, entries["simultaneous"], bands, reader.incomplete)
    elif keys_are_known:
        groups = default_groups(fields, bands, fields.key_at(root, "radios"))
    _count_sums(assembly, groups, rules)
    grant_checks = sum(len(combination.conditions.grants) for combination in combinations)
    assembly.count_checks(grant_checks, fields.key_at(root, "radios"))
    consistency.refuse_wide_sar(problems, combinations)
    if not problems.count:
        _refuse_unchecked(fields, root, rules, radios, combinations)
        refuse_unknown_limit_keys(problems, combinations)
        for antenna in filter(None, antennas.values()):
            refuse_unknown_gain_keys(fields, antenna, dict.fromkeys(chain(*bands.values())))
    return _Transmitters(combinations, groups, tuple(reader.table_uses))


def _refuse_unchecked(
    fields: Fields, root: Map, rules: Sequence[str], radios: Sequence[RadioBuilder], combinations: Sequence[Combination]
) -> None:
    """Report each band, antenna and rule set that is declared and has no check."""
    consistency.refuse_unchecked_bands(fields.problems, radios, combinations)
    consistency.refuse_unchecked_antennas(fields.problems, radios, combinations)
    rules_at = fields.key_at(root, "rules") if "rules" in root.entries else fields.at(root)
    consistency.refuse_unchecked_rules(fields.problems, rules, rules_at, combinations)


def read_device(files: Files, registry: Registry, problems: Problems, *, for_lock: bool = False) -> Device:
    """Read a manifest and the files that its powers come from. The device is whole only if `problems` stays empty.

    The cells of its tables are kept only if it names a record, or is read `for_lock`.
    """
    fields = Fields(files.label(files.manifest), problems)
    tree = read_manifest(files, fields)
    root, entries = tree.root, tree.root.entries
    only_watches = "watch" in entries and entries.keys() <= set(_WITHOUT_RADIOS)
    if fields.keys(root, "the manifest", DEVICE_KEYS, MISPLACED) and not only_watches:
        fields.require(root, "the manifest", {"device": "Gateway GW-200", "radios": "{wifi: ...}"})
    name, ids = fields.text(root, "device"), _read_ids(fields, root)
    exposure = fields.get(root, "exposure", one_of("exposure", TIERS)) or "general"
    min_margin_db = fields.get(root, "min_margin", quantities.non_negative_db) or 0.0
    warn_margin_db = fields.get(root, "warn_margin", quantities.non_negative_db)
    waivers = read_waivers(fields, entries["waivers"]) if "waivers" in entries else ()
    rules = () if only_watches else _read_rules(fields, root, registry)
    combinations, groups, table_uses = _read_transmitters(files, fields, root, registry, rules, for_lock)
    documents = list(tree.documents.values())
    refuse_borrowed_grant(fields, root, documents)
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
        table_uses=table_uses,
        certified=str(files.beside(fields.file, certified)) if certified else None,
        draft_lines=tuple(_draft_lines(files, tree)),
        unused_overrides=tuple(find_unused_overrides(tree, combinations)),
        radios_by_base=radios_by_base(documents),
        watch=read_watch(fields, entries["watch"]) if "watch" in entries else (),
        places={key: fields.key_at(root, key) for key in entries},
    )
