"""Users' layouts for the data in packet 44, chosen by NID_XUSER."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from zbms_codec.errors import LayoutError
from zbms_codec.files.text import read_text
from zbms_codec.files.yaml_files import SPECS, load_yaml
from zbms_codec.language.definitions import PAYLOAD_PACKET, TO_TRACK, TO_TRAIN, Language
from zbms_codec.layout import (
    Embed,
    Layout,
    Read,
    Rest,
    Variable,
    parse_layout,
    parse_variable,
    walk,
)
from zbms_codec.layout.notation import expect, expect_keys

MAX_FILE_BYTES = 1 << 20
_PAYLOAD_KEYS = ("nid_xuser", "name", "direction", "verified", "note", "fields")


@dataclass(frozen=True, eq=False)
class Layouts:
    """A layouts file, as `load_layouts` read it. `sha256` is that of its text in UTF-8."""

    name: str
    sha256: str
    variables: Mapping[str, Variable]
    groups: Mapping[str, Any]
    payloads: tuple[Mapping[str, Any], ...]


def load_layouts(source: str | Path | Layouts) -> Layouts:
    """Read and validate a layouts file, or a bundled one by its name (`ctcs`)."""
    from zbms_codec.language.catalogue import VERSIONS, language

    if isinstance(source, Layouts):
        return source
    bundled = {path.stem: path for path in (SPECS / "national").glob("*.yaml")}
    place = str(source)
    path = bundled[place] if place in bundled and not Path(source).is_file() else Path(source)
    text = read_text(path, limit=MAX_FILE_BYTES)
    content = load_yaml(text, place)
    expect_keys(content, ("variables", "groups", "payloads"), place)
    entries = expect(content.get("variables", {}), dict, "variables", place)
    layouts = Layouts(
        name=place,
        sha256=hashlib.sha256(text.encode()).hexdigest(),
        variables={name: parse_variable(name, entry, place) for name, entry in entries.items()},
        groups=expect(content.get("groups", {}), dict, "groups", place),
        payloads=tuple(expect(content.get("payloads"), list, "payloads", place)),
    )
    for version in VERSIONS:
        language(version, layouts)
    return layouts


def with_payloads(standard: Language, layouts: Layouts) -> Language:
    """The language with the user's layouts. Their variables apply within the payloads only."""
    variables = {name: each for each in standard.variables.values() for name in each.names}
    variables |= layouts.variables
    packets = dict(standard.packets)
    for index, entry in enumerate(layouts.payloads, 1):
        place = f"{layouts.name}: payload {index}"
        expect_keys(entry, _PAYLOAD_KEYS, place)
        nid_xuser = expect(entry.get("nid_xuser"), int, "nid_xuser", place)
        if not 0 <= nid_xuser < (size := 1 << standard.variables["NID_XUSER"].bits):
            raise LayoutError(f"nid_xuser must be 0 to {size - 1}", place)
        direction = entry.get("direction", TO_TRAIN)
        if direction not in (TO_TRAIN, TO_TRACK):
            raise LayoutError(f"direction must be {TO_TRAIN} or {TO_TRACK}", place)
        envelope = packets[direction, PAYLOAD_PACKET]
        if nid_xuser in envelope.payloads:
            raise LayoutError(f"NID_XUSER {nid_xuser} has a layout already", place)
        fields = parse_layout(
            entry.get("fields"), variables, place, groups=layouts.groups, version=standard.version
        )
        _check_payload(fields, place)
        *head, rest = envelope.layout
        has_rest = any(isinstance(item, Rest) for item in fields)
        payload = replace(
            envelope,
            name=expect(entry.get("name", f"NID_XUSER {nid_xuser}"), str, "name", place),
            note=expect(entry.get("note", ""), str, "note", place),
            verified=expect(entry.get("verified", True), bool, "verified", place),
            layout=(*head, *fields) if has_rest else (*head, *fields, rest),
            payloads={},
        )
        payloads = {**envelope.payloads, nid_xuser: payload}
        packets[direction, PAYLOAD_PACKET] = replace(envelope, payloads=payloads)
    return replace(standard, packets=packets)


def _check_payload(fields: Layout, place: str) -> None:
    """What the notation allows for recorder layouts only."""
    read: set[str | None] = {None}
    for item in walk(fields):
        if isinstance(item, Embed):
            raise LayoutError("embed is not for payloads", place)
        if isinstance(item, Rest) and item is not fields[-1]:
            raise LayoutError("rest cannot be conditional in a payload", place)
        if isinstance(item, Read):
            if (variable := item.variable).scaled_by not in read:
                raise LayoutError(f"{variable.scaled_by} must come before {variable.name}", place)
            read.add(variable.name)
