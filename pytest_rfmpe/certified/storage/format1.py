"""Reads the combinations of a record of format 1, which holds only tune-up maxima and firmware keys."""

from pytest_rfmpe.certified.record import KeyPowers
from pytest_rfmpe.certified.storage import conditions
from pytest_rfmpe.certified.storage.nodes import (
    AS_WRITTEN,
    RESTORE,
    complete_mapping,
    items_of,
    named_combination,
    powers_by_key,
)
from pytest_rfmpe.certified.storage.rows import net_gain
from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError
from pytest_rfmpe.core.text import quote
from pytest_rfmpe.files.yamltree import Map, Node
from pytest_rfmpe.manifest.fields import Fields
from pytest_rfmpe.manifest.settings import CONDITIONS
from pytest_rfmpe.model.combinations import Combination, Emission, Power

KEYS = ("rules", "combinations")

# A key is required if losing it would let more through.
_REQUIRED_OF_COMBINATION = ("rules", "body", "correlated", "rows")
_COMBINATION_KEYS = (*CONDITIONS, "firmware", "rows")
_REQUIRED_OF_ROW = ("frequency", "duty", "distance")
_ROW_KEYS = (*_REQUIRED_OF_ROW, "power", "gain", "eirp")


def _row(fields: Fields, node: Node) -> Emission | None:
    """Return one certified row, or None after adding a problem."""
    if not (row := complete_mapping(fields, node, "the certified row", _ROW_KEYS, _REQUIRED_OF_ROW)):
        return None
    if ("power" in row.entries) != ("gain" in row.entries) or not row.entries.keys() & {"power", "eirp"}:
        fields.complain(row, f"the certified row needs a 'power' and a 'gain', or an 'eirp'; {RESTORE}")
    span, duty = fields.get(row, "frequency", quantities.span), fields.get(row, "duty", quantities.duty)
    distance_cm = fields.get(row, "distance", quantities.distance_cm)
    power_dbm, eirp_dbm = (fields.get(row, key, quantities.unbounded_db_parser("dbm")) for key in ("power", "eirp"))
    gain_dbi = fields.get(row, "gain", quantities.unbounded_db_parser("dbi"))
    if span is None or duty is None or distance_cm is None:
        return None
    at = fields.at(row)
    gain = None if gain_dbi is None else net_gain(gain_dbi, 1, at)
    if eirp_dbm is not None:
        return Emission(span, power_dbm, eirp_dbm, duty, distance_cm, Power("eirp", eirp_dbm, 0.0, at), gain, {})
    power = Power("power", power_dbm or 0.0, 0.0, at)
    return Emission(span, power_dbm, power.stated_dbm + (gain_dbi or 0.0), duty, distance_cm, power, gain, {})


def read(fields: Fields, root: Map) -> tuple[dict[str, Combination], dict[str, KeyPowers]]:
    """Return the record's combinations, and the powers of each one's firmware keys, both by its name."""
    combinations: dict[str, Combination] = {}
    key_powers: dict[str, KeyPowers] = {}
    by_name = fields.mapping(root.entries["combinations"], "'combinations'", AS_WRITTEN)
    for name, node in by_name.entries.items() if by_name else ():
        if not (body := complete_mapping(fields, node, quote(name), _COMBINATION_KEYS, _REQUIRED_OF_COMBINATION)):
            continue
        if "firmware" in body.entries:
            key_powers[name] = powers_by_key(fields, body.entries["firmware"])
        emissions = tuple(filter(None, [_row(fields, item) for item in items_of(fields, body, "rows")]))
        try:
            combinations[name] = named_combination(name, conditions.read(fields, body), emissions)
        except InputError as error:
            fields.problems.add_error(error, fields.at(body))
    return combinations, key_powers
