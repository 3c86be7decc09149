"""A combination's conditions in the record, which spells them as a manifest does."""

from collections.abc import Iterator

from pytest_rfmpe.certified import scalars
from pytest_rfmpe.files.yamltree import Map
from pytest_rfmpe.manifest.fields import Fields
from pytest_rfmpe.manifest.settings import CONDITIONS, SETTINGS, Context, conditions_of
from pytest_rfmpe.model.conditions import TYPED_CAP_KEYS, Conditions


def _cap_lines(conditions: Conditions) -> Iterator[str]:
    """Yield the lines for named caps, and for caps that are typed as figures."""
    if conditions.cap_names:
        yield f"caps: {scalars.names(conditions.cap_names)}"
    for key in TYPED_CAP_KEYS:
        typed = {rule: cap.stated_dbm for rule, (cap, _) in conditions.caps.items() if cap and cap.key == key}
        if by_rule := [f"{rule}: {scalars.level(dbm, 'dBm')}" for rule, dbm in sorted(typed.items())]:
            yield f"{key}: {{{', '.join(by_rule)}}}"


def _portable_lines(conditions: Conditions) -> Iterator[str]:
    """Yield the lines for a lab's SAR results, and for exemptions."""
    if sar := conditions.sar:
        results = "".join(f"{mass}: {scalars.number(value)} W/kg, " for mass, value in sorted(sar.w_kg.items()))
        at = scalars.level(sar.at_dbm, "dBm")
        yield f"sar: {{{results}at: {at}, distance: {scalars.number(sar.distance_cm)} cm}}"
    if conditions.exemptions:
        by_rule = [
            f"{rule}: {scalars.level(dbm, 'dBm')} @ {scalars.number(cm)} cm"
            for rule, (dbm, cm) in sorted(conditions.exemptions.items())
        ]
        yield f"exemption: {{{', '.join(by_rule)}}}"


def write(conditions: Conditions) -> Iterator[str]:
    """Yield a line for each setting that differs from its default."""
    yield f"rules: {scalars.names(conditions.rules)}"
    if conditions.body != "trunk":
        yield f"body: {conditions.body}"
    if not conditions.correlated:
        yield "correlated: false"
    if conditions.min_streams:
        yield f"min_streams: {conditions.min_streams}"
    if conditions.reflection != "none":
        yield f"reflection: {conditions.reflection}"
    yield from _cap_lines(conditions)
    yield from _portable_lines(conditions)


def read(fields: Fields, node: Map) -> Conditions:
    """Return the conditions that a mapping of the record states, using the manifest's own readers."""
    context = Context(fields, {}, None, None)
    stated = {key: SETTINGS[key].read(context, key, node.entries[key]) for key in CONDITIONS if key in node.entries}
    values = {key: value for key, value in stated.items() if value is not None}
    return conditions_of(values, values.get("rules", ()))
