"""Decode, build and check Eurobalise and Euroloop telegrams. See docs/python.md."""

from typing import TYPE_CHECKING

from zbms_codec.lazy import exports

if TYPE_CHECKING:
    from zbms_codec.airgap import Shaping, shape, unshape
    from zbms_codec.api import decode, decode_all, encode
    from zbms_codec.commissioning import check, diff, read_site
    from zbms_codec.errors import EncodeError, InputError, LayoutError, ZbmsError
    from zbms_codec.language import Message, Packet, load_layouts
    from zbms_codec.language.documents import to_document
    from zbms_codec.language.explain import explain
    from zbms_codec.layout import Field
    from zbms_codec.provenance import Origin, Problem
else:
    __getattr__ = exports(
        __name__,
        {
            "airgap": ("Shaping", "shape", "unshape"),
            "api": ("decode", "decode_all", "encode"),
            "commissioning": ("check", "diff", "read_site"),
            "errors": ("EncodeError", "InputError", "LayoutError", "ZbmsError"),
            "language": ("Message", "Packet", "load_layouts"),
            "language.documents": ("to_document",),
            "language.explain": ("explain",),
            "layout": ("Field",),
            "provenance": ("Origin", "Problem"),
        },
    )

__all__ = [
    "EncodeError",
    "Field",
    "InputError",
    "LayoutError",
    "Message",
    "Origin",
    "Packet",
    "Problem",
    "Shaping",
    "ZbmsError",
    "check",
    "decode",
    "decode_all",
    "diff",
    "encode",
    "explain",
    "load_layouts",
    "read_site",
    "shape",
    "to_document",
    "unshape",
]
