"""Helpers that the readers of every format of the record share."""

from collections.abc import Collection

from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import quote
from pytest_rfmpe.files.yamltree import Map, Node, Scalar
from pytest_rfmpe.manifest.fields import Fields
from pytest_rfmpe.model.combinations import Combination, Emission
from pytest_rfmpe.model.conditions import Conditions

# The end of every error about a damaged record.
RESTORE = "restore the record from version control, or write it again with 'rfmpe lock'"
# What such an error gives as an example of a mapping.
AS_WRITTEN = "'rfmpe lock' writes"

_KEY_KEYS = ("key", "power")


def complete_mapping(
    fields: Fields, node: Node, what: str, keys: Collection[str], required: tuple[str, ...]
) -> Map | None:
    """Return a node if it is a mapping with all the `required` keys and no unknown one. Otherwise add a problem."""
    if not isinstance(node, Map):
        fields.complain(node, f"{what} is not a mapping; {RESTORE}")
        return None
    missing = [key for key in required if key not in node.entries]
    if missing:
        fields.complain(node, f"{what} has no '{missing[0]}'; {RESTORE}")
    return node if fields.keys(node, what, keys) and not missing else None


def text_of(fields: Fields, node: Node) -> str:
    """Return a scalar's text, which may be empty. Any other node adds a problem."""
    return node.text if isinstance(node, Scalar) else fields.value(node, "the value", str) or ""


def items_of(fields: Fields, node: Map, key: str) -> list[Node]:
    """Return the items of the list under a key, or none if the key is absent."""
    return fields.items(node.entries[key], quote(key)) if key in node.entries else []


def texts_of(fields: Fields, node: Map, key: str) -> tuple[str, ...]:
    """Return the texts of the list under a key, or none if the key is absent."""
    return tuple(text_of(fields, item) for item in items_of(fields, node, key))


def powers_dbm(fields: Fields, node: Node) -> tuple[float, ...]:
    """Return a list of powers."""
    return fields.values(node, "'power'", quantities.unbounded_db_parser("dbm"), distinct=False) or ()


def powers_by_key(fields: Fields, node: Node) -> dict[str, tuple[float, ...]]:
    """Return the powers of each firmware key, as formats 1 and 2 list them."""
    by_key: dict[str, tuple[float, ...]] = {}
    for item in fields.items(node, "the firmware keys"):
        if entry := complete_mapping(fields, item, "the certified firmware key", _KEY_KEYS, _KEY_KEYS):
            key = fields.get(entry, "key", str) or ""
            if key in by_key:
                fields.complain(entry, f"the firmware key {quote(key)} stands twice; {RESTORE}")
            by_key[key] = powers_dbm(fields, entry.entries["power"])
    return by_key


def named_combination(name: str, conditions: Conditions, emissions: tuple[Emission, ...]) -> Combination:
    """Return the combination that a name such as `wifi:2.4g:11b:chip` stands for."""
    names = name.split(":")
    if len(names) not in (3, 4):
        raise InputError(f"{quote(name)} is not radio:band:mode:antenna; {RESTORE}")
    return Combination(name, names[0], names[1], names[2], names[3] if len(names) > 3 else None, conditions, emissions)
