"""The containers, in the order in which they are asked."""

from zbms_codec.errors import InputError
from zbms_jru.containers import (
    bare,
    eva_json,
    hasler_xml,
    hex_lines,
    jdta,
    length_prefix,
    refusals,
)
from zbms_jru.containers.content import Content
from zbms_jru.containers.interface import Container, Stream

CONTAINERS: tuple[Container, ...] = (hasler_xml, eva_json, hex_lines, jdta, length_prefix, bare)


def is_wrapped(content: Content) -> bool:
    """Whether the start of the content shows records inside XML, JSON or lines of hex."""
    head = content.text_head or ""
    return hasler_xml.recognises(content) or eva_json.recognises(content) or hex_lines.occur(head)


def unwrap(content: Content) -> Stream:
    """The stream of records in some content, whatever wraps them."""
    if not content.size:
        raise InputError("is empty", content.place)
    refusals.check_signature(content.head, content.place)
    return next(each for each in CONTAINERS if each.recognises(content)).unwrap(content)
