"""The few kinds of JSON Schema from which the API's description is built."""

from typing import Any

Schema = dict[str, Any]
TEXT, NUMBER, WHOLE, FLAG = ({"type": each} for each in ("string", "number", "integer", "boolean"))


def named(name: str) -> Schema:
    """A reference to the schema of that name."""
    return {"$ref": f"#/components/schemas/{name}"}


def object_with(*optional: str, **properties: Schema) -> Schema:
    """An object with these properties, all required but those named as `optional`."""
    required = [name for name in properties if name not in optional]
    return {"type": "object", "properties": properties, "required": required}


def map_of(value: Schema) -> Schema:
    """An object with any keys, and values of this schema."""
    return {"type": "object", "additionalProperties": value}


def list_of(item: Schema) -> Schema:
    """An array of items of this schema."""
    return {"type": "array", "items": item}


def or_null(value: Schema) -> Schema:
    """This schema, or null."""
    return {"anyOf": [value, {"type": "null"}]}
