"""Bit layouts as data, and the two readers of them: `scalar` for one message, `columnar` for many.

Read `model` first. `notation` and `variable_notation` make it from YAML; `meaning` and `values`
turn codes into words and back.
"""

from zbms_codec.layout.fields import Field, opaque_field
from zbms_codec.layout.from_mapping import build_from_mapping, to_mapping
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
from zbms_codec.layout.notation import groups_of, parse_layout
from zbms_codec.layout.scalar import Parsed, Source, build_fields, parse_fields
from zbms_codec.layout.variable_notation import parse_variable

__all__ = [
    "ENDLESS",
    "SCALE_FACTORS",
    "Branch",
    "Embed",
    "Field",
    "Item",
    "Layout",
    "Parsed",
    "Read",
    "Repeat",
    "Rest",
    "Source",
    "Variable",
    "bit_range",
    "build_fields",
    "build_from_mapping",
    "groups_of",
    "opaque_field",
    "parse_fields",
    "parse_layout",
    "parse_variable",
    "to_mapping",
    "walk",
]
