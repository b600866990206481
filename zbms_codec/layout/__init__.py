"""Bit layouts as data, and the construct structs that parse and build them."""

from zbms_codec.layout.fields import Field, opaque_field
from zbms_codec.layout.from_mapping import MappingSource, to_mapping
from zbms_codec.layout.model import (
    ENDLESS,
    SCALE_FACTORS,
    Branch,
    Embed,
    Item,
    Layout,
    Read,
    Repeat,
    Rest,
    Variable,
    bit_range,
    walk,
)
from zbms_codec.layout.notation import parse_layout, parse_variable
from zbms_codec.layout.scalar import Parsed, Source, build_fields, parse_fields

__all__ = [
    "ENDLESS",
    "SCALE_FACTORS",
    "Branch",
    "Embed",
    "Field",
    "Item",
    "Layout",
    "MappingSource",
    "Parsed",
    "Read",
    "Repeat",
    "Rest",
    "Source",
    "Variable",
    "bit_range",
    "build_fields",
    "opaque_field",
    "parse_fields",
    "parse_layout",
    "parse_variable",
    "to_mapping",
    "walk",
]
