"""Loads `specs/etcs` and resolves it for one system version."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache, lru_cache, partial
from typing import Any

from zbms_codec.errors import InputError, LayoutError
from zbms_codec.files.entries import Entry, spec_entry
from zbms_codec.files.yaml_files import SPECS
from zbms_codec.language.definitions import TO_TRACK, TO_TRAIN, Language, MessageDef, PacketDef
from zbms_codec.language.frame import END_PACKET
from zbms_codec.language.payloads import Layouts, with_payloads
from zbms_codec.layout import Layout, Variable, groups_of, parse_layout, parse_variable
from zbms_codec.layout.model import structure
from zbms_codec.layout.notation import listed_versions


def _spec(name: str) -> Entry:
    return replace(spec_entry(f"etcs/{name}"), raises=LayoutError)


_FRAMES = _spec("frames.yaml").mapping("versions", "headers", "unknown", "groups")
VERSION_CODES: Mapping[str, int] = {
    version.value: code.whole(0, 127) for version, code in _FRAMES["versions"].pairs()
}
VERSIONS = tuple(VERSION_CODES)

_MEDIA = ("balise", "loop", "RBC", "RIU")
_MOST = 1000  # entries of a list in these files
_COMMON_KEYS = ("number", "name", "media", "clause", "note", "legacy", "fields", "versions")
_KEYS = {
    "packets": (*_COMMON_KEYS, "verified", "doubtful"),
    "messages": (*_COMMON_KEYS, "mandatory", "optional"),
}
_PACKETS: dict[tuple[Any, ...], PacketDef] = {}


def version_text(m_version: int) -> str:
    """X.Y for any code, spare ones included."""
    return f"{m_version >> 4}.{m_version & 15}"


@cache
def version_for(m_version: int) -> str | None:
    """The version to read a telegram by: its own, or the highest known with its X (3.17.3.11)."""
    fitting = [v for v, code in VERSION_CODES.items() if m_version & 0x70 <= code <= m_version]
    return fitting[-1] if fitting else None


def known_version(version: object) -> str:
    """One of VERSIONS, given as text or as a number such as 2.1. Raises InputError."""
    text = str(version).strip()
    if (name := f"{text}.0" if text.isdigit() else text) not in VERSIONS:
        raise InputError(f"no system version {text[:60]}; known: {', '.join(VERSIONS)}")
    return name


def language(version: str | float, layouts: Layouts | None = None) -> Language:
    """The variables, packets and messages of a system version, with the user's `layouts`."""
    name = known_version(version)
    return _standard(name) if layouts is None else _extended(name, layouts)


@lru_cache(maxsize=64)
def _extended(version: str, layouts: Layouts) -> Language:
    return with_payloads(_standard(version), layouts, VERSIONS)


@cache
def _files(folder: str) -> list[Entry]:
    paths = sorted((SPECS / "etcs" / folder).glob("*.yaml"))
    return [_spec(f"{folder}/{path.name}") for path in paths]


def _changes(entry: Entry, key: str, version: str) -> tuple[int, ...]:
    """Which of the changes that an entry lists under `key` are for this version."""
    if key not in entry.value:
        return ()
    changes = enumerate(entry[key].items(most=_MOST))
    return tuple(at for at, each in changes if version in listed_versions(each["for"], VERSIONS))


def _changed(entry: Entry, key: str, changes: tuple[int, ...]) -> Entry:
    if key not in entry.value:
        return entry
    value = dict(entry.value)
    listed = value.pop(key)
    for at in changes:
        value |= {name: each for name, each in listed[at].items() if name != "for"}
    return replace(entry, value=value)


@cache
def _variable_entries() -> dict[str, Entry]:
    entries: dict[str, Entry] = {}
    for file in _files("variables"):
        for name, entry in file.pairs():
            if entries.setdefault(name.value, entry) is not entry:
                raise entry.error("another file defines it too")
    return entries


@cache
def standard_variables(version: str) -> Mapping[str, Variable]:
    """The variables alone, which load much faster than the whole language."""
    return {
        name: _variable(name, _changes(entry, "versions", version))
        for name, entry in _variable_entries().items()
    }


@cache
def _variable(name: str, changes: tuple[int, ...]) -> Variable:
    """Versions that define a variable alike share one object."""
    return parse_variable(name, _changed(_variable_entries()[name], "versions", changes))


def _entries(folder: str, version: str) -> Iterator[tuple[Entry, dict[str, Any]]]:
    """The packets or messages of a version, each with the arguments that both classes take."""
    seen = set()
    for file in _files(folder):
        direction = file.mapping("direction", "groups", folder)["direction"].choice(
            (TO_TRAIN, TO_TRACK)
        )
        groups = groups_of(_FRAMES["groups"]) | groups_of(file["groups"])
        for listed in file[folder].items(most=_MOST):
            entry = _changed(listed, "overrides", _changes(listed, "overrides", version))
            only = entry.mapping(*_KEYS[folder])["versions"]
            if only.given and version not in listed_versions(only, VERSIONS):
                continue
            if (key := (direction, _number(entry["number"]))) in seen:
                raise entry.error(f"number {key[1]} is defined twice for version {version}")
            seen.add(key)
            yield (
                entry,
                {
                    "number": key[1],
                    "name": entry["name"].text("text"),
                    "direction": direction,
                    "layout": _layout(entry["fields"], version, groups),
                    "media": tuple(
                        each.choice(_MEDIA) for each in entry["media"].items(most=_MOST)
                    ),
                    "clause": entry["clause"].text("a clause of SUBSET-026"),
                    "note": entry["note"].text("text") if entry["note"].given else "",
                    "legacy": entry["legacy"].flag(False),
                },
            )


def _layout(fields: Entry, version: str, groups: Mapping[str, Entry]) -> Layout:
    variables = standard_variables(version)
    return parse_layout(fields, variables, groups=groups, version=version, versions=VERSIONS)


def _number(entry: Entry) -> int:
    return entry.whole(0, END_PACKET)


def _numbers(entry: Entry) -> tuple[int, ...]:
    return tuple(map(_number, entry.items(most=_MOST)))


def _packet(layout: Layout, **others: Any) -> PacketDef:
    """Versions that define a packet alike share one object, and so are read in one pass."""
    key = structure(layout), *others.values()
    return _PACKETS.setdefault(key, PacketDef(layout=layout, **others))


@cache
def _standard(version: str) -> Language:
    variables = standard_variables(version)
    packets = {
        (common["direction"], common["number"]): _packet(
            **common,
            verified=entry["verified"].flag(True),
            doubtful=tuple(each.choice(variables) for each in entry["doubtful"].items(most=_MOST)),
        )
        for entry, common in _entries("packets", version)
    }

    def frames(key: str) -> dict[str, Layout]:
        groups = groups_of(_FRAMES["groups"])
        return {name.value: _layout(each, version, groups) for name, each in _FRAMES[key].pairs()}

    messages = partial(_messages, version)
    return Language(version, variables, frames("headers"), packets, frames("unknown"), messages)


@cache
def _messages(version: str) -> Mapping[int, MessageDef]:
    packets = _standard(version).packets
    messages = {}
    for entry, common in _entries("messages", version):
        known = {number for direction, number in packets if direction == common["direction"]}
        mandatory = tuple(map(_numbers, entry["mandatory"].items(most=_MOST)))
        if not all(map(known.issuperset, mandatory)):
            raise entry["mandatory"].error(f"it names a packet that version {version} lacks")
        optional = tuple(number for number in _numbers(entry["optional"]) if number in known)
        messages[common["number"]] = MessageDef(**common, mandatory=mandatory, optional=optional)
    return messages
