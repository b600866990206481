"""Bit layouts as data, and the construct structs that parse and build them."""

from zbms_codec.layout.fields import Field, opaque_field
from zbms_codec.layout.model import Branch, Embed, Item, Layout, Read, Repeat, Rest, Variable, walk
from zbms_codec.layout.notation import parse_layout, parse_variable
from zbms_codec.layout.sources import MappingSource, to_mapping
from zbms_codec.layout.structs import Parsed, Source, build_fields, parse_fields

__all__ = [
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
    "build_fields",
    "opaque_field",
    "parse_fields",
    "parse_layout",
    "parse_variable",
    "to_mapping",
    "walk",
]
