"""A combination's conditions in the record, which spells them as a manifest does."""

from collections.abc import Iterator, Mapping, Sequence

from pytest_rfmpe.certified import scalars
from pytest_rfmpe.files.yamltree import Map
from pytest_rfmpe.manifest.fields import Fields
from pytest_rfmpe.manifest.settings import CONDITIONS, SETTINGS, SettingContext, conditions_of
from pytest_rfmpe.model.conditions import TYPED_CAP_KEYS, Conditions
from pytest_rfmpe.model.grants import GainLimit, Grant, Output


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


def _output_text(line: Output) -> str:
    """Return one line of a grant's `outputs`, with its power in dBm."""
    power = f", {line.power.key}: {scalars.level(line.power.stated_dbm, 'dBm')}" if line.power else ""
    return f"{{frequency: {line.span}{power}}}"


def _max_gain_text(limits: Sequence[GainLimit]) -> str:
    """Return the value of `max_gain`. A range keeps its spelling, which may also name a band."""
    if limits[0].band is None:
        return scalars.level(limits[0].gain_dbi, "dBi")
    keys = (scalars.text(limit.written_key if limit.span else limit.band or "") for limit in limits)
    gains = (f"{key}: {scalars.level(limit.gain_dbi, 'dBi')}" for key, limit in zip(keys, limits, strict=True))
    return f"{{{', '.join(sorted(gains))}}}"


def _term_lines(grant: Grant) -> Iterator[str]:
    """Yield the lines for the terms that one grant states."""
    yield f"id: {scalars.text(grant.id)}"
    if grant.outputs:
        yield "outputs:"
        in_order = sorted((line.span, _output_text(line)) for line in grant.outputs)
        yield from (f"  - {text}" for _, text in dict.fromkeys(in_order))
    if grant.gain_limits:
        yield f"max_gain: {_max_gain_text(grant.gain_limits)}"
    if grant.with_loss:
        yield "with_loss: true"
    if grant.distance_cm is not None:
        yield f"distance: {scalars.number(grant.distance_cm)} cm"
    if grant.alone:
        yield "alone: true"
    if grant.evaluated:
        yield f"evaluated: {scalars.text(grant.evaluated)}"


def _grant_lines(grants: Mapping[str, Grant]) -> Iterator[str]:
    """Yield the lines for the grants by rule set. The terms under `fcc` stand for those under `fcc-v06` too."""
    if grants:
        yield "grant:"
    for rule in sorted(rule for rule in grants if not (rule == "fcc-v06" and "fcc" in grants)):
        yield f"  {rule}:"
        yield from (f"    {line}" for line in _term_lines(grants[rule]))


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
    yield from _grant_lines(conditions.grants)


def read(fields: Fields, node: Map) -> Conditions:
    """Return the conditions that a mapping of the record states, using the manifest's own readers."""
    context = SettingContext(fields, {}, None, None)
    stated = {key: SETTINGS[key].read(context, key, node.entries[key]) for key in CONDITIONS if key in node.entries}
    values = {key: value for key, value in stated.items() if value is not None}
    return conditions_of(values, values.get("rules", ()))
