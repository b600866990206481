"""Resolve and validate an edition.

An edition is a folder of `specs/recorder`, whose files together form one document. If that says
`like`, it is a merge patch (RFC 7386) on the document of another edition.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

from zbms_codec.errors import InputError, LayoutError
from zbms_codec.files.entries import Entry
from zbms_codec.files.yaml_files import SPECS, load_spec
from zbms_codec.language.catalogue import standard_variables
from zbms_codec.layout import (
    Embed,
    Layout,
    Variable,
    bit_range,
    groups_of,
    parse_layout,
    parse_variable,
    walk,
)
from zbms_jru.editions.model import EMBEDDED_KINDS, Edition, MessageType

_FOLDER = SPECS / "recorder"
_SECTIONS = ("groups", "messages", "variables")
_TEXTS = ("baseline", "subset026", "basis", "highest_version")
_KEYS = (*_SECTIONS, *_TEXTS, "like", "header", "header_bits", "header_alternatives")
_MESSAGE_KEYS = ("name", "topic", "fields", "alternatives", "verified", "note")
_RIVAL_HEADER_KEYS = ("header_bits", "groups", "note")
_MOST_RIVALS = 8  # each is tried on every record that the main layout does not fit
_MOST_HEADER_BITS = 1024  # the framing reads no further behind the start of a record

EDITIONS: tuple[str, ...] = tuple(
    sorted((path.parent.name for path in _FOLDER.glob("*/edition.yaml")), reverse=True)
)


def edition(name: str | Edition) -> Edition:
    """The layouts of one edition of SUBSET-027.

    Args:
        name: One of `EDITIONS`, such as "3.3.0", or of an edition's `rivals`, such as
            "2.2.9-h242". An `Edition` is returned as it is.

    Raises:
        InputError: There is no such edition.
    """
    return name if isinstance(name, Edition) else _named(name)


@cache
def _named(name: str) -> Edition:
    main = name.partition("-")[0]
    if main in EDITIONS:
        document = _document(main)
        if name == main:
            return resolve(name, document)
        if name in (rivals := _rivals(main, document)):
            rival = resolve(name, merged(document, rivals[name]))
            return replace(rival, verified=False, note=rivals[name]["note"], rivals=())
    raise InputError(f"{name!r} is no recorder edition; known: {', '.join(EDITIONS)}")


def merged(base: Any, patch: Any) -> Any:
    """Mappings are merged key by key, None removes a key, and all else replaces."""
    if not isinstance(patch, dict) or not isinstance(base, dict):
        return patch
    both = {**base, **{key: merged(base.get(key), value) for key, value in patch.items()}}
    return {key: value for key, value in both.items() if value is not None}


@cache
def _document(name: str) -> dict[str, Any]:
    own: dict[str, Any] = {section: {} for section in _SECTIONS}
    for path in sorted((_FOLDER / name).glob("*.yaml")):
        content = _entry(load_spec(path), f"{name}/{path.name}").mapping(*_KEYS)
        for key, value in content.pairs():
            is_section = key.value in _SECTIONS
            target = own[key.value] if is_section else own
            for inner, entry in value.pairs() if is_section else [(key, value)]:
                if inner.value in target:
                    raise entry.error("is also in another file of this edition")
                target[inner.value] = entry.value
    return dict(merged(_document(own["like"]), own)) if "like" in own else own


def _entry(document: Any, name: str) -> Entry:
    return Entry(document, f"specs/recorder/{name}", raises=LayoutError)


def _rivals(name: str, document: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    patches = _entry(document, name)["header_alternatives"].items(most=_MOST_RIVALS)
    return {
        f"{name}-h{_header_bits(each.mapping(*_RIVAL_HEADER_KEYS))[0]}": each.value
        for each in patches
    }


def _header_bits(entry: Entry) -> tuple[int, ...]:
    """The least and the greatest length of the header, or its only one."""
    lengths = entry["header_bits"].items(least=1, most=2)
    return tuple(each.whole(1, _MOST_HEADER_BITS) for each in lengths)


def _optional_text(entry: Entry) -> str:
    return entry.text("text") if entry.given else ""


def resolve(name: str, document: Mapping[str, Any]) -> Edition:
    """The edition that a whole document describes. Raises LayoutError if it is faulty."""
    root = _entry(document, name)
    texts = {key: _optional_text(root[key]) for key in _TEXTS}
    groups = root["groups"]
    variables = _Variables(root["variables"], texts["highest_version"])
    header = parse_layout(root["header"], variables, groups=groups_of(groups))
    header_bits = _header_bits(root)
    if bit_range(header) != (min(header_bits), max(header_bits)):
        raise root["header"].error(f"does not have the {list(header_bits)} bits stated")
    numbers = sorted(number.whole(0, 255) for number, _ in root["messages"].pairs())
    messages = {each: _message(each, root["messages"][each], variables, groups) for each in numbers}
    return Edition(
        name=name,
        **texts,
        verified=True,
        note="",
        header=header,
        header_bits=header_bits,
        variables=dict(variables),
        messages=messages,
        rivals=tuple(_rivals(name, document)),
    )


def _message(
    number: int, entry: Entry, variables: Mapping[str, Variable], groups: Entry
) -> MessageType:
    entry.mapping(*_MESSAGE_KEYS)

    def layout(patch: Mapping[str, Any]) -> Layout:
        fields = replace(entry["fields"], value=patch.get("fields", entry["fields"].value))
        own = replace(groups, value=merged(groups.value, patch.get("groups", {})))
        items = parse_layout(fields, variables, groups=groups_of(own))
        for item in walk(items):
            if isinstance(item, Embed) and (item.kind not in EMBEDDED_KINDS or item != items[-1]):
                raise entry.error(f"embed takes {', '.join(EMBEDDED_KINDS)}, unconditional")
        return items

    patches = entry["alternatives"].items(most=_MOST_RIVALS)
    return MessageType(
        number=number,
        name=entry["name"].text("text"),
        topic=entry["topic"].text("text"),
        layout=layout({}),
        alternatives=tuple(layout(each.mapping("fields", "groups").value) for each in patches),
        verified=entry["verified"].flag(True),
        note=_optional_text(entry["note"]),
    )


class _Variables(Mapping[str, Variable]):
    """Resolves names as layouts ask for them; iterates over those that were asked for.

    A name without an entry is the variable of SUBSET-026. An entry without `bits` amends that.
    """

    def __init__(self, entries: Entry, version: str) -> None:
        self._entries, self._version = entries, version
        self._used: dict[str, Variable] = {}

    def __getitem__(self, name: str) -> Variable:
        if name not in self._used:
            self._used[name] = self._resolve(name, self._entries[name])
        return self._used[name]

    def _resolve(self, name: str, entry: Entry) -> Variable:
        if entry["bits"].given:
            return parse_variable(name, entry)
        standard = standard_variables(self._version)[name]
        if not entry.value:
            return standard
        amended = parse_variable(name, replace(entry, value={"bits": standard.bits, **entry.value}))
        changes = {
            key: merged(getattr(standard, key), getattr(amended, key)) for key in entry.value
        }
        return replace(standard, **changes)

    def __iter__(self) -> Iterator[str]:
        return iter(self._used)

    def __len__(self) -> int:
        return len(self._used)
