"""Loads `specs/etcs` and resolves it for one system version."""

from collections.abc import Iterator, Mapping
from functools import cache, lru_cache
from typing import Any

from zbms_codec.errors import InputError, LayoutError
from zbms_codec.files.yaml_files import SPECS, load_spec
from zbms_codec.language.definitions import Language, MessageDef, PacketDef
from zbms_codec.language.payloads import Layouts, with_payloads
from zbms_codec.layout import Layout, Variable, parse_layout, parse_variable
from zbms_codec.layout.notation import expect_keys

_FRAMES = load_spec("etcs/frames.yaml")
VERSION_CODES: Mapping[str, int] = _FRAMES["versions"]
VERSIONS = tuple(VERSION_CODES)

_COMMON_KEYS = {"number", "name", "media", "clause", "note", "legacy", "fields"}
_KEYS = {
    "packets": _COMMON_KEYS | {"verified", "doubtful"},
    "messages": _COMMON_KEYS | {"mandatory", "optional"},
}


def version_text(m_version: int) -> str:
    """X.Y for any code, spare ones included."""
    return f"{m_version >> 4}.{m_version & 15}"


def version_for(m_version: int) -> str | None:
    """The version to read a telegram by: its own, or the highest known with its X (3.17.3.11)."""
    fitting = [v for v, code in VERSION_CODES.items() if m_version & 0x70 <= code <= m_version]
    return fitting[-1] if fitting else None


def language(version: str, layouts: Layouts | None = None) -> Language:
    if version not in VERSIONS:
        raise InputError(f"no system version {version}; known: {', '.join(VERSIONS)}")
    return _standard(version) if layouts is None else _extended(version, layouts)


@lru_cache(maxsize=64)
def _extended(version: str, layouts: Layouts) -> Language:
    return with_payloads(_standard(version), layouts)


@cache
def _files(folder: str) -> dict[str, Any]:
    paths = sorted((SPECS / "etcs" / folder).glob("*.yaml"))
    return {f"specs/etcs/{folder}/{path.name}": load_spec(path) for path in paths}


def _applies(versions: list[str], version: str, place: str) -> bool:
    if not set(versions) <= set(VERSIONS):
        raise LayoutError(f"{versions} names an unknown system version", place)
    return version in versions


def _resolved(entry: Mapping[str, Any], key: str, version: str, place: str) -> dict[str, Any]:
    """The entry, with those of its changes under `key` that are for this version."""
    result = dict(entry)
    for change in result.pop(key, ()):
        if _applies(change["for"], version, place):
            result |= {name: value for name, value in change.items() if name != "for"}
    return result


@cache
def standard_variables(version: str) -> Mapping[str, Variable]:
    """The variables alone, which load much faster than the whole language."""
    variables: dict[str, Variable] = {}
    for place, entries in _files("variables").items():
        for name, entry in entries.items():
            if name in variables:
                raise LayoutError(f"{name} is defined twice", place)
            variables[name] = _variable(place, name, version if "versions" in entry else "")
    return variables


@cache
def _variable(place: str, name: str, version: str) -> Variable:
    entry = _files("variables")[place][name]
    return parse_variable(name, _resolved(entry, "versions", version, place), place)


def _entries(
    folder: str, version: str, variables: Mapping[str, Variable]
) -> Iterator[dict[str, Any]]:
    """The packets or messages of a version, as arguments for their classes."""
    seen = set()
    for file, content in _files(folder).items():
        groups = _FRAMES["groups"] | content.get("groups", {})
        for listed in content[folder]:
            place = f"{file}: number {listed.get('number')}"
            entry = _resolved(listed, "overrides", version, place)
            if not _applies(entry.pop("versions", VERSIONS), version, place):
                continue
            expect_keys(entry, _KEYS[folder], place)
            key = content["direction"], entry["number"]
            if key in seen:
                raise LayoutError(f"defined twice for version {version}", place)
            seen.add(key)
            fields = entry.pop("fields")
            layout = parse_layout(fields, variables, place, groups=groups, version=version)
            frozen = {name: _frozen(value) for name, value in entry.items()}
            yield frozen | {"direction": content["direction"], "layout": layout}


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


@cache
def _standard(version: str) -> Language:
    variables = standard_variables(version)
    packets = {
        (entry["direction"], entry["number"]): PacketDef(**entry)
        for entry in _entries("packets", version, variables)
    }
    messages = {}
    for entry in _entries("messages", version, variables):
        known = {number for direction, number in packets if direction == entry["direction"]}
        if not all(known.issuperset(slot) for slot in entry.get("mandatory", ())):
            raise LayoutError(f"message {entry['number']} needs a packet that {version} lacks")
        entry["optional"] = tuple(n for n in entry.get("optional", ()) if n in known)
        messages[entry["number"]] = MessageDef(**entry)

    def frames(key: str) -> dict[str, Layout]:
        place, groups = "specs/etcs/frames.yaml", _FRAMES["groups"]
        return {
            name: parse_layout(items, variables, place, groups=groups)
            for name, items in _FRAMES[key].items()
        }

    return Language(version, variables, frames("headers"), packets, messages, frames("unknown"))
