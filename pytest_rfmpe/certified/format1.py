"""Records of format 1, which know only tune-up maxima and firmware keys. They give the verdicts that they gave."""

from collections.abc import Iterator

from pytest_rfmpe.certified import conditions
from pytest_rfmpe.certified.nodes import combination, powers_by_key, whole
from pytest_rfmpe.certified.record import KeyPowers, Move, level_moves
from pytest_rfmpe.certified.rows import RESTORE, net_gain
from pytest_rfmpe.core import quantities
from pytest_rfmpe.core.errors import InputError, Location
from pytest_rfmpe.core.text import clip, quote
from pytest_rfmpe.files.yamltree import Map, Node
from pytest_rfmpe.manifest.fields import Fields
from pytest_rfmpe.manifest.settings import CONDITIONS
from pytest_rfmpe.model.combinations import Combination, Emission, Power

KEYS = ("rules", "combinations")
NOTE = (
    "The record is of format 1, which does not know where each power came from. "
    "While nothing has changed, run 'rfmpe lock' again: the new record guards more."
)

# What must be there is whatever, if it were lost, would let more through.
_REQUIRED_OF_COMBINATION = ("rules", "body", "correlated", "rows")
_COMBINATION_KEYS = (*CONDITIONS, "firmware", "rows")
_REQUIRED_OF_ROW = ("frequency", "duty", "distance")
_ROW_KEYS = (*_REQUIRED_OF_ROW, "power", "gain", "eirp")


def _row(fields: Fields, node: Node) -> Emission | None:
    if not (row := whole(fields, node, "the certified row", _ROW_KEYS, _REQUIRED_OF_ROW)):
        return None
    if ("power" in row.entries) != ("gain" in row.entries) or not row.entries.keys() & {"power", "eirp"}:
        fields.complain(row, f"the certified row needs a 'power' and a 'gain', or an 'eirp'; {RESTORE}")
    span, duty = fields.get(row, "frequency", quantities.span), fields.get(row, "duty", quantities.duty)
    distance_cm = fields.get(row, "distance", quantities.distance_cm)
    power_dbm, eirp_dbm = (fields.get(row, key, quantities.derived("dbm")) for key in ("power", "eirp"))
    gain_dbi = fields.get(row, "gain", quantities.derived("dbi"))
    if span is None or duty is None or distance_cm is None:
        return None
    at = fields.at(row)
    power = Power("power", power_dbm or 0.0, 0.0, at) if eirp_dbm is None else Power("eirp", eirp_dbm, 0.0, at)
    peak_eirp_dbm = power.stated_dbm + (gain_dbi or 0.0) if eirp_dbm is None else eirp_dbm
    gain = None if gain_dbi is None else net_gain(gain_dbi, 1, at)
    return Emission(span, power_dbm, peak_eirp_dbm, duty, distance_cm, power, gain, {})


def read(fields: Fields, root: Map) -> tuple[dict[str, Combination], dict[str, KeyPowers]]:
    combinations: dict[str, Combination] = {}
    key_powers: dict[str, KeyPowers] = {}
    named = fields.mapping(root.entries["combinations"], "'combinations'", "'rfmpe lock' writes")
    for name, node in named.entries.items() if named else ():
        if not (body := whole(fields, node, quote(name), _COMBINATION_KEYS, _REQUIRED_OF_COMBINATION)):
            continue
        if "firmware" in body.entries:
            key_powers[name] = powers_by_key(fields, body.entries["firmware"])
        emissions = tuple(filter(None, [_row(fields, item) for item in fields.items(body.entries["rows"], "'rows'")]))
        try:
            combinations[name] = combination(name, conditions.read(fields, body), emissions)
        except InputError as error:
            fields.problems.add_error(error, fields.at(body))
    return combinations, key_powers


def _maxima_by_key(present: Combination) -> dict[str, list[tuple[float, Location]]]:
    """Each firmware value, as the tune-up maximum that it would give by itself."""
    maxima: dict[str, list[tuple[float, Location]]] = {}
    for emission in present.emissions:
        if (firmware := emission.power.firmware) and firmware.readings:
            highest_dbm = emission.peak_eirp_dbm if emission.conducted_dbm is None else emission.conducted_dbm
            for stated_dbm, reading in firmware.levels:
                maximum_dbm = max(highest_dbm + stated_dbm - emission.power.stated_dbm, -quantities.MAX_DB)
                # An unused slot is at the floor whatever its offset and tolerance.
                unused = stated_dbm - firmware.offset_db <= -quantities.MAX_DB
                maxima.setdefault(reading.key, []).append((-quantities.MAX_DB if unused else maximum_dbm, reading.at))
    return {key: sorted(found, key=lambda maximum: -maximum[0]) for key, found in maxima.items()}


def key_moves(certified: KeyPowers, present: Combination) -> Iterator[Move]:
    """Hold each key against its own values by rank, so that a weak one cannot rise behind the highest match."""
    maxima = _maxima_by_key(present)
    for key, certified_dbm in certified.items():
        if key not in maxima:
            yield Move(f"firmware key {clip(key)}", "set", "vanished", present.emissions[0].power.at)
        for was_dbm, (now_dbm, at) in zip(sorted(certified_dbm, reverse=True), maxima.get(key, ()), strict=False):
            yield from level_moves(f"tune-up power from {clip(key)}", "dBm", was_dbm, now_dbm, at)
