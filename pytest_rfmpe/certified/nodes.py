"""What the readers of both formats of the record share."""

from collections.abc import Collection

from pytest_rfmpe.certified.rows import RESTORE
from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import quote
from pytest_rfmpe.files.yamltree import Map, Node
from pytest_rfmpe.manifest.fields import Fields
from pytest_rfmpe.model.combinations import Combination, Emission
from pytest_rfmpe.model.conditions import Conditions

_KEY_KEYS = ("key", "power")


def whole(fields: Fields, node: Node, what: str, keys: Collection[str], required: tuple[str, ...]) -> Map | None:
    if not isinstance(node, Map):
        fields.complain(node, f"{what} is not a mapping; {RESTORE}")
        return None
    missing = [key for key in required if key not in node.entries]
    if missing:
        fields.complain(node, f"{what} has no '{missing[0]}'; {RESTORE}")
    return node if fields.keys(node, what, keys) and not missing else None


def powers_by_key(fields: Fields, node: Node) -> dict[str, tuple[float, ...]]:
    found: dict[str, tuple[float, ...]] = {}
    for item in fields.items(node, "the firmware keys"):
        if entry := whole(fields, item, "the certified firmware key", _KEY_KEYS, _KEY_KEYS):
            key = fields.get(entry, "key", str) or ""
            if key in found:
                fields.complain(entry, f"the firmware key {quote(key)} stands twice; {RESTORE}")
            found[key] = (
                fields.values(entry.entries["power"], "'power'", quantities.derived("dbm"), distinct=False) or ()
            )
    return found


def combination(name: str, conditions: Conditions, emissions: tuple[Emission, ...]) -> Combination:
    names = name.split(":")
    if len(names) not in (3, 4):
        raise InputError(f"{quote(name)} is not radio:band:mode:antenna; {RESTORE}")
    return Combination(name, names[0], names[1], names[2], names[3] if len(names) > 3 else None, conditions, emissions)
