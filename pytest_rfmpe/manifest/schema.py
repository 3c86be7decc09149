"""The manifest's JSON Schema, for editors. It knows keys and shapes; the reader alone judges values."""

from typing import Any

from pytest_rfmpe.manifest.antennas import ANTENNA
from pytest_rfmpe.manifest.device import DEVICE
from pytest_rfmpe.manifest.grants import GRANT_TERMS
from pytest_rfmpe.manifest.inheritance import INHERITANCE_KEYS
from pytest_rfmpe.manifest.modes import MODE, POWER
from pytest_rfmpe.manifest.radios import BAND, RADIO
from pytest_rfmpe.manifest.references import COUNT_REFERENCE, REFERENCE
from pytest_rfmpe.manifest.registry import Registry
from pytest_rfmpe.manifest.shapes import Shape, either, named, needs
from pytest_rfmpe.manifest.tables.spec import TABLE
from pytest_rfmpe.manifest.waivers import WAIVER

_REQUIREMENTS = ("required", "propertyNames")


def _relaxed(shape: Any, is_value: bool = False) -> Any:
    """Return a shape relaxed for a manifest with bases or variables.

    Any key may then be left out, and any value may be null or a `${variable}`.
    """
    if isinstance(shape, list):
        return [_relaxed(item) for item in shape]
    if not isinstance(shape, dict):
        return shape
    relaxed: Shape = {}
    for keyword, part in shape.items():
        if keyword == "properties":
            relaxed[keyword] = {key: _relaxed(value, is_value=True) for key, value in part.items()}
        elif keyword == "$ref":
            relaxed[keyword] = f"{part}_partial"
        elif keyword not in _REQUIREMENTS:
            relaxed["anyOf" if keyword == "oneOf" else keyword] = _relaxed(
                part, keyword in ("additionalProperties", "items")
            )
    return either(relaxed, named("null_or_variable")) if is_value else relaxed


def json_schema(registry: Registry) -> Shape:
    """Return the whole schema, with the rule sets and table formats that the registry knows."""
    shapes: dict[str, Shape] = {
        "rule_set": {"enum": list(registry.rule_sets)},
        "table_format": {"enum": list(registry.table_readers)},
        "power": POWER,
        "reference": REFERENCE,
        "count_reference": COUNT_REFERENCE,
        "table": TABLE,
        "mode": MODE,
        "band": BAND,
        "radio": RADIO,
        "antenna": ANTENNA,
        "grant_terms": GRANT_TERMS,
        "waiver": WAIVER,
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "pytest-rfmpe manifest, format 1",
        **_relaxed(DEVICE),
        "if": {"not": needs("anyOf", *INHERITANCE_KEYS)},
        "then": DEVICE,
        "$defs": {
            **shapes,
            **{f"{name}_partial": _relaxed(shape) for name, shape in shapes.items()},
            "null_or_variable": {"type": ["null", "string"], "pattern": r"\$\{"},
        },
    }
