"""Users' layouts for the data in packet 44, and how they extend the language."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace

from zbms_codec.files.entries import Entry
from zbms_codec.language.definitions import PAYLOAD_PACKET, TO_TRACK, TO_TRAIN, Language, PacketDef
from zbms_codec.layout import (
    Branch,
    Embed,
    Item,
    Layout,
    Read,
    Repeat,
    Rest,
    Variable,
    parse_layout,
    walk,
)

_PAYLOAD_KEYS = ("nid_xuser", "nid_c", "name", "direction", "verified", "note", "fields")


@dataclass(frozen=True, eq=False)
class LayoutsFile:
    """`source` finds the file from any working folder. `sha256` is that of its text in UTF-8."""

    name: str
    source: str
    sha256: str
    variables: Mapping[str, Variable]
    groups: Mapping[str, Entry]
    payloads: tuple[Entry, ...]


@dataclass(frozen=True, eq=False)
class Layouts:
    """One or more layouts files, as `load_layouts` read them."""

    files: tuple[LayoutsFile, ...]

    @property
    def name(self) -> str:
        """The names of the files as they were given."""
        return ", ".join(file.name for file in self.files)

    @property
    def source(self) -> str:
        """Text from which `load_layouts` reads the same files again: a line for each."""
        return "\n".join(file.source for file in self.files)

    @property
    def sha256(self) -> str:
        """The hash of the one file. Of several, the hash of their hashes, in any order."""
        hashes = sorted(file.sha256 for file in self.files)
        return (
            hashes[0] if len(hashes) == 1 else hashlib.sha256("".join(hashes).encode()).hexdigest()
        )


def with_payloads(standard: Language, layouts: Layouts, versions: Collection[str]) -> Language:
    """The language with the user's layouts. A file's variables apply within its payloads only."""
    known = {name: each for each in standard.variables.values() for name in each.names}
    found: dict[tuple[str, int | None], list[tuple[PacketDef, Entry]]] = defaultdict(list)
    for file in layouts.files:
        variables = {**known, **file.variables}
        for entry in file.payloads:
            for payload in _payloads(entry, standard, variables, file.groups, versions):
                rivals = found[payload.direction, payload.nid_xuser]
                _refuse_clash(payload, entry, rivals)
                rivals.append((payload, entry))
    packets = dict(standard.packets)
    for direction in (TO_TRAIN, TO_TRACK):
        own = [each for (way, _), pairs in found.items() if way == direction for each, _ in pairs]
        # A layout for some countries comes before the one for any.
        payloads = tuple(sorted(own, key=lambda each: each.nid_c is None))
        key = direction, PAYLOAD_PACKET
        packets[key] = replace(packets[key], payloads=payloads)
    return replace(standard, packets=packets)


def _refuse_clash(payload: PacketDef, entry: Entry, rivals: list[tuple[PacketDef, Entry]]) -> None:
    for rival, where in rivals:
        shared = (payload.nid_c or frozenset()) & (rival.nid_c or frozenset())
        if shared or (payload.nid_c is None and rival.nid_c is None):
            what = f"NID_XUSER {payload.nid_xuser}" + (f" in NID_C {min(shared)}" if shared else "")
            raise entry.error(f"{what} has a layout already, in {where.place}")


def _payloads(
    entry: Entry,
    standard: Language,
    variables: Mapping[str, Variable],
    groups: Mapping[str, Entry],
    versions: Collection[str],
) -> Iterator[PacketDef]:
    """The whole packet 44 with this layout: one for each set of countries that read it alike."""
    direction = entry.mapping(*_PAYLOAD_KEYS)["direction"].choice((TO_TRAIN, TO_TRACK), TO_TRAIN)
    nid_xuser = entry["nid_xuser"].whole(0, (1 << standard.variables["NID_XUSER"].bits) - 1)
    envelope, country = standard.packets[direction, PAYLOAD_PACKET], standard.variables["NID_C"]
    *head, rest = envelope.layout
    assert isinstance(rest, Rest)
    before = [Read(country), *(item for item in head if isinstance(item, Read))]
    fields = parse_layout(
        entry["fields"],
        variables,
        groups=groups,
        version=standard.version,
        versions=versions,
        read_before=before,
    )
    _check_fields(fields, entry["fields"])
    payload = replace(
        envelope,
        name=entry["name"].text("text") if entry["name"].given else f"NID_XUSER {nid_xuser}",
        note=entry["note"].text("text") if entry["note"].given else "",
        verified=entry["verified"].flag(True),
        nid_xuser=nid_xuser,
    )
    tests = _tests_of_header(fields, entry["fields"])
    if direction == TO_TRACK and (tests or entry["nid_c"].given):
        raise entry.error("a packet from the train has no header with NID_C")
    for nid_c in _countries(entry["nid_c"], tests, 1 << country.bits):
        own = tuple(_in_country(fields, tests, min(nid_c))) if nid_c else fields
        ending = () if own and isinstance(own[-1], Rest) else (replace(rest, left_over=True),)
        yield replace(payload, layout=(*head, *own, *ending), nid_c=nid_c)


def _check_fields(fields: Layout, entry: Entry) -> None:
    """Refuse what the notation allows for recorder layouts only."""
    read: set[str | None] = {None}
    for item in walk(fields):
        if isinstance(item, Embed):
            raise entry.error("embed is not for payloads")
        if isinstance(item, Read):
            if (variable := item.variable).scaled_by not in read:
                raise entry.error(f"{variable.scaled_by} must come before {variable.name}")
            read.add(variable.name)


def _tests_of_header(fields: Layout, entry: Entry) -> list[Branch]:
    """The conditions on the NID_C of the telegram's header, and not on one in the data."""

    def tests(items: Layout, own: bool) -> Iterator[Branch]:
        for item in items:
            own = own or _reads_country(item)
            if isinstance(item, Branch) and item.on == "NID_C" and not own:
                yield item
            if isinstance(item, Branch | Repeat):
                yield from tests(item.items, own)

    found = list(tests(fields, False))
    if found and any(map(_reads_country, walk(fields))):
        raise entry.error(
            "a layout that reads a NID_C cannot also test that of the header; "
            "write one payload for each country, with nid_c"
        )
    return found


def _reads_country(item: Item) -> bool:
    return isinstance(item, Read) and item.variable.name == "NID_C"


def _countries(listed: Entry, tests: list[Branch], size: int) -> list[frozenset[int] | None]:
    """The codes of NID_C that a payload is for, grouped by which conditions they meet."""
    if not listed.given and not tests:
        return [None]
    codes = [each.whole(0, size - 1) for each in listed.items(least=listed.given, most=size)]
    alike: dict[tuple[bool, ...], set[int]] = defaultdict(set)
    for code in codes or range(size):
        alike[tuple(test.taken(code) for test in tests)].add(code)
    return [frozenset(each) for each in alike.values()]


def _in_country(items: Layout, tests: list[Branch], nid_c: int) -> Iterator[Item]:
    """The items with each of `tests` decided."""
    for item in items:
        if isinstance(item, Branch) and item in tests:
            yield from _in_country(item.items, tests, nid_c) if item.taken(nid_c) else ()
        elif isinstance(item, Branch | Repeat):
            yield replace(item, items=tuple(_in_country(item.items, tests, nid_c)))
        else:
            yield item
