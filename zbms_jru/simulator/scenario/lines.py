"""The `line` of a scenario: groups that it lists, spaces evenly, or takes from a site's files."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path

from bitarray import frozenbitarray

from zbms_codec.api import decode_all
from zbms_codec.encoding import build_file
from zbms_codec.errors import ZbmsError
from zbms_codec.files.entries import Entry
from zbms_codec.language import VERSIONS, Message
from zbms_codec.language.definitions import UNKNOWN_NID_BG
from zbms_codec.railway import read_site
from zbms_codec.railway.reactions import RECORDER_REACTIONS
from zbms_jru.editions import Edition
from zbms_jru.simulator.scenario_model import Balise, Group, Line

MAX_GROUPS = 2000
MAX_POSITION_M = 10_000_000
BALISE_SPACING_M = 3

_KEYS = ("level", "system_version", "speed_kmh", "sr_speed_kmh")
_GROUP_KEYS = ("nid_bg", "position_m", "balises", "nominal", "linked", "reaction", "accuracy_m")


def read_line(entry: Entry, edition: Edition, folder: Path) -> Line:
    entry.mapping(*_KEYS, "nid_c", "groups", "site", "telegrams")
    from_site = entry["site"].given or entry["telegrams"].given
    version, groups = _site_groups(entry, folder) if from_site else ("", _listed_groups(entry))
    version = entry["system_version"].choice(VERSIONS, version or edition.highest_version)
    if version > edition.highest_version:
        highest = f"edition {edition.name} goes up to system version {edition.highest_version}"
        raise entry.error(f"{highest}, and this line has {version}")
    level = entry["level"].whole(1, 2, 1)
    if from_site and level == 2:
        raise entry["level"].error("a site's files say nothing of radio messages; allowed: 1")
    return Line(
        level=level,
        version=version,
        speed_kmh=entry["speed_kmh"].whole(10, 400, 80, step=5),
        sr_speed_kmh=entry["sr_speed_kmh"].whole(10, 400, 40, step=5),  # V_NVSTFF, A.3.2
        groups=groups,
        from_site=from_site,
    )


def find_group(entry: Entry, groups: Iterable[Group]) -> Group:
    """The group that a NID_BG names, or `NID_C-NID_BG`."""
    name = entry.text("a NID_BG, or NID_C-NID_BG")
    parts = name.split("-") if re.fullmatch(r"([0-9]{1,9}-)?[0-9]{1,9}", name) else []
    wanted = tuple(map(int, parts))
    found = [each for each in groups if each.key[-len(wanted) :] == wanted]
    if len(found) != 1:
        cause = "is in several countries: write NID_C-NID_BG" if found else "is not on this way"
        raise entry.error(f"group {name[:60]} {cause}")
    return found[0]


def _listed_groups(line: Entry) -> tuple[Group, ...]:
    nid_c = line["nid_c"].whole(0, 1023, 453)
    groups: dict[tuple[int, int], Group] = {}
    for entry in line["groups"].items(least=1, most=MAX_GROUPS):
        entry.mapping(*_GROUP_KEYS, "nid_c", "packets", "count", "spacing_m")
        count = entry["count"].whole(1, MAX_GROUPS, 1)
        if len(groups) + count > MAX_GROUPS:
            raise entry.error(f"a line has at most {MAX_GROUPS:,} groups")
        spacing = entry["spacing_m"].number(50, 10_000, None if count > 1 else 50)
        first = entry["nid_bg"].whole(0, UNKNOWN_NID_BG - count)
        for number in range(count):
            key = entry["nid_c"].whole(0, 1023, nid_c), first + number
            if key in groups:
                raise entry["nid_bg"].error(f"group {key[1]} is given twice")
            position = entry["position_m"].number(-MAX_POSITION_M, MAX_POSITION_M)
            groups[key] = _group(entry, key, position + number * spacing)
    return tuple(groups.values())


def _group(entry: Entry, key: tuple[int, int], position_m: float) -> Group:
    linked = entry["linked"].flag(True)
    size = entry["balises"].whole(1 if linked else 2, 8, 2)  # 3.4.1.1, 3.4.4.3.2
    step = BALISE_SPACING_M * (1 if entry["nominal"].choice(("up", "down"), "up") == "up" else -1)
    packets = entry["packets"].items(most=20)
    for packet in packets:
        if not isinstance(packet.value, Mapping):
            raise packet.error("a mapping with `packet: NUMBER` is expected")
    return Group(
        key=key,
        balises=tuple(Balise(position_m + step * n_pig) for n_pig in range(size)),
        linked=linked,
        reaction=entry["reaction"].choice(RECORDER_REACTIONS, "service_brake"),
        accuracy_m=entry["accuracy_m"].whole(0, 63, 5),
        packets=tuple(packet.value for packet in packets),
        place=entry.place,
    )


def _site_groups(line: Entry, folder: Path) -> tuple[str, tuple[Group, ...]]:
    """The highest system version in the telegrams (3.17.2.3), and the groups."""
    for key in ("groups", "nid_c"):
        if line[key].given:
            raise line[key].error("it comes from `site`; leave it out")
    site_file, telegram_file = (_file(line[key], folder) for key in ("site", "telegrams"))
    try:
        site = read_site(site_file)
        if site.problems:
            raise site.problems[0]
    except ZbmsError as error:
        raise line["site"].error(str(error)) from None
    if not 1 <= len(site.groups) <= MAX_GROUPS:
        raise line["site"].error(f"{len(site.groups):,} groups; allowed: 1 to {MAX_GROUPS:,}")
    loaded: dict[tuple[int | None, ...], dict[str, frozenbitarray]] = defaultdict(dict)
    versions = [""]
    for message in _telegrams(line["telegrams"], telegram_file):
        balise = tuple(message.header.raw(name) for name in ("NID_C", "NID_BG", "N_PIG"))
        aspect = message.origin.labels.get("aspect", "")
        loaded[balise].setdefault(aspect, frozenbitarray(message.bits))
        versions.append(message.version or "")
    groups = tuple(
        Group(
            key=key,
            balises=tuple(Balise(b.position_m, loaded[(*key, b.n_pig)]) for b in group.balises),
            track=group.track,
            line=group.line or "",
            place=group.place,
        )
        for key, group in site.groups.items()
    )
    if not any(balise.telegrams for group in groups for balise in group.balises):
        raise line["telegrams"].error("none of them is for a balise of the site list")
    return max(versions), groups


def _file(entry: Entry, folder: Path) -> Path:
    path = folder / entry.text("the name of a file")
    try:
        if path.is_file():
            return path
    except OSError:
        pass
    raise entry.error(f"no such file: {str(path)[:300]}")


def _telegrams(entry: Entry, path: Path) -> list[Message]:
    try:
        written = path.suffix.lower() in (".yaml", ".yml")
        messages = list(build_file(path) if written else decode_all(path))
    except ZbmsError as error:
        raise entry.error(str(error)) from None
    for message in messages:
        if message.kind is None and not message.ok:
            raise entry.error(f"{message.origin}: {message.problems[0]}")
    return [message for message in messages if message.kind == "balise"]
