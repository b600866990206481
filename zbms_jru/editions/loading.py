"""Resolve and validate an edition.

An edition is a folder of `specs/recorder`, whose files together form one document. If that says
`like`, it is a merge patch (RFC 7386) on the document of another edition.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

from zbms_codec.errors import InputError, LayoutError
from zbms_codec.files.yaml_files import SPECS, load_spec
from zbms_codec.language.catalogue import standard_variables
from zbms_codec.layout import Embed, Layout, Variable, parse_layout, parse_variable, walk
from zbms_codec.layout.notation import expect, expect_keys
from zbms_jru.editions.model import EMBEDDED_KINDS, Edition, MessageType, bit_range

_FOLDER = SPECS / "recorder"
_SECTIONS = ("groups", "messages", "variables")
_TEXTS = ("baseline", "subset026", "basis", "highest_version")
_KEYS = (*_SECTIONS, *_TEXTS, "like", "header", "header_bits", "header_alternatives")
_MESSAGE_KEYS = ("name", "topic", "fields", "alternatives", "verified", "note")

EDITIONS: tuple[str, ...] = tuple(
    sorted((path.parent.name for path in _FOLDER.glob("*/edition.yaml")), reverse=True)
)


def edition(name: str | Edition) -> Edition:
    """The edition of that name, or one of its `rivals`."""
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
        place, content = f"recorder/{name}/{path.name}", load_spec(path)
        expect_keys(content, _KEYS, place)
        for key, value in content.items():
            target, entries = (own[key], value) if key in _SECTIONS else (own, {key: value})
            if twice := target.keys() & expect(entries, dict, key, place).keys():
                raise LayoutError(f"{twice.pop()} is also in another file of this edition", place)
            target.update(entries)
    return dict(merged(_document(own["like"]), own)) if "like" in own else own


def _rivals(name: str, document: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    patches = document.get("header_alternatives", ())
    return {f"{name}-h{patch['header_bits'][0]}": patch for patch in patches}


def resolve(name: str, document: Mapping[str, Any]) -> Edition:
    """The edition that a whole document describes."""
    place = f"recorder/{name}"
    texts = {key: expect(document.get(key, ""), str, key, place) for key in _TEXTS}
    variables = _Variables(document["variables"], texts["highest_version"], place)
    header = parse_layout(document["header"], variables, place, groups=document["groups"])
    header_bits = tuple(document["header_bits"])
    if bit_range(header) != (min(header_bits), max(header_bits)):
        raise LayoutError(f"the header does not have the {list(header_bits)} bits stated", place)
    messages = {
        number: _message(number, entry, variables, document["groups"], f"{place}: {number}")
        for number, entry in sorted(document["messages"].items())
    }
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
    number: int, entry: Any, variables: Mapping[str, Variable], groups: Any, place: str
) -> MessageType:
    expect_keys(entry, _MESSAGE_KEYS, place)

    def layout(patch: Mapping[str, Any]) -> Layout:
        expect_keys(patch, ("fields", "groups"), place)
        rival = merged({"fields": entry.get("fields"), "groups": groups}, patch)
        items = parse_layout(rival["fields"], variables, place, groups=rival["groups"])
        for item in walk(items):
            if isinstance(item, Embed) and (item.kind not in EMBEDDED_KINDS or item != items[-1]):
                raise LayoutError(f"embed takes {', '.join(EMBEDDED_KINDS)}, unconditional", place)
        return items

    return MessageType(
        number=number,
        name=expect(entry.get("name"), str, "name", place),
        topic=expect(entry.get("topic"), str, "topic", place),
        layout=layout({}),
        alternatives=tuple(map(layout, entry.get("alternatives", ()))),
        verified=expect(entry.get("verified", True), bool, "verified", place),
        note=expect(entry.get("note", ""), str, "note", place),
    )


class _Variables(Mapping[str, Variable]):
    """Resolves names as layouts ask for them; iterates over those that were asked for.

    A name without an entry is the variable of SUBSET-026. An entry without `bits` amends that.
    """

    def __init__(self, entries: Mapping[str, Any], version: str, place: str) -> None:
        self._entries, self._version, self._place = entries, version, place
        self._used: dict[str, Variable] = {}

    def __getitem__(self, name: str) -> Variable:
        if name not in self._used:
            self._used[name] = self._resolve(name, self._entries.get(name, {}))
        return self._used[name]

    def _resolve(self, name: str, entry: Mapping[str, Any]) -> Variable:
        if "bits" in entry:
            return parse_variable(name, entry, self._place)
        standard = standard_variables(self._version)[name]
        if not entry:
            return standard
        amended = parse_variable(name, {"bits": standard.bits, **entry}, self._place)
        changes = {key: merged(getattr(standard, key), getattr(amended, key)) for key in entry}
        return replace(standard, **changes)

    def __iter__(self) -> Iterator[str]:
        return iter(self._used)

    def __len__(self) -> int:
        return len(self._used)
