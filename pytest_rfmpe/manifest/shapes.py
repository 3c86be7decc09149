"""Builds pieces of JSON Schema, called shapes.

Each reader lists its keys with their shapes. The reader and the schema both follow that list, so they agree.
"""

from collections.abc import Mapping
from typing import Any

Shape = dict[str, Any]

# An editor's YAML parser takes names such as 010 and off for numbers and booleans.
TEXT: Shape = {"type": ["string", "number", "boolean"], "minLength": 1}
BOOLEAN: Shape = {"type": "boolean"}


def quantity(description: str) -> Shape:
    """Return the shape of a number with its unit, such as `18 dBm`."""
    return {"type": "string", "pattern": r"[^0-9\s.,+-]", "description": description}


def named(name: str) -> Shape:
    """Return a reference to a shape that `schema.py` defines under this name."""
    return {"$ref": f"#/$defs/{name}"}


def either(*shapes: Shape) -> Shape:
    """Return a shape that allows any of the given ones."""
    return {"anyOf": list(shapes)}


def list_of(item: Shape) -> Shape:
    """Return the shape of a list with at least one item."""
    return {"type": "array", "minItems": 1, "items": item}


def one_or_list(item: Shape, description: str) -> Shape:
    """Return a shape that allows one item, or a list of them."""
    return either(item, list_of(item)) | {"description": description}


def map_of(value: Shape) -> Shape:
    """Return the shape of a mapping from any names to values of one shape."""
    return {"type": "object", "minProperties": 1, "additionalProperties": value}


def with_keys(keys: Mapping[str, Shape], *required: str) -> Shape:
    """Return the shape of a mapping that allows only these keys."""
    shape = {"type": "object", "additionalProperties": False, "properties": dict(keys)}
    return shape | ({"required": list(required)} if required else {"minProperties": 1})


def needs(combinator: str, *keys: str) -> Shape:
    """Return a rule that requires one of these keys: at least one with `anyOf`, and exactly one with `oneOf`."""
    return {combinator: [{"required": [key]} for key in keys]}
