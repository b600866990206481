"""The telegrams and radio authorities of a line that is not taken from a site.

Every linked group announces the next three. Level 1 sends that by balise, for both directions;
level 2 sends it by radio, and its balises hold only what the scenario adds.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from bitarray import frozenbitarray

from zbms_codec.errors import InputError, ZbmsError
from zbms_codec.language import build, language
from zbms_codec.language.definitions import TO_TRACK, TO_TRAIN, UNKNOWN_NID_BG
from zbms_codec.railway.reactions import RECORDER_REACTIONS
from zbms_jru.simulator.record_templates import fitted
from zbms_jru.simulator.scenario_model import Group, Line

ANNOUNCED = 3
BOTH_DIRECTIONS = 2
_FARTHEST_M = 20_000
_OVERRUN_M = 12_000  # the authority reaches past any place at which a run may end

Document = Mapping[str, Any]


def packet(number: int, version: str, *, to_track: bool = False, **codes: Any) -> Document:
    """A packet from raw codes. Distances are in metres."""
    layout = language(version).packets[TO_TRACK if to_track else TO_TRAIN, number].layout
    return {"packet": number, **fitted(layout, {"Q_SCALE": 1, **codes})}


def radio_message(number: int, version: str, packets: Iterable[Document]) -> frozenbitarray:
    message = language(version).messages[number]
    document = {
        "kind": "radio_to_track" if message.direction == TO_TRACK else "radio_to_train",
        "version": version,
        "header": fitted(message.layout, {"NID_MESSAGE": number}),
        "packets": list(packets),
    }
    return frozenbitarray(build(document))


def orientation(group: Group, direction: int) -> int:
    """1 for a train that meets rising N_PIG (SUBSET-026 3.4.2.2.2). A single balise faces up."""
    return int((group.balises[-1].position_m >= group.position_m) == (direction > 0))


def announced(groups: Iterable[Group], source: Group) -> tuple[Group, ...]:
    """Those of the groups ahead that `source` announces."""
    found: list[Group] = []
    for group in groups if source.linked else ():
        if len(found) == ANNOUNCED or abs(group.position_m - source.position_m) > _FARTHEST_M:
            break
        if group.linked:
            found.append(group)
    return tuple(found)


def authority(group: Group, ahead: Sequence[Group], direction: int, line: Line) -> list[Document]:
    """Linking, then a movement authority with its gradient and speed, all from `group`."""
    links, last = [], group
    for each in ahead:
        links.append(
            {
                "D_LINK": abs(round(each.position_m) - round(last.position_m)),
                "Q_NEWCOUNTRY": int(each.key[0] != last.key[0]),
                "NID_C": each.key[0],
                "NID_BG": UNKNOWN_NID_BG if each.repositioning else each.key[1],
                "Q_LINKORIENTATION": orientation(each, direction),
                "Q_LINKREACTION": RECORDER_REACTIONS.index(each.reaction),
                "Q_LOCACC": each.accuracy_m,
            }
        )
        last = each
    length = sum(link["D_LINK"] for link in links) + _OVERRUN_M
    speed = line.speed_kmh // 5
    contents: dict[int, dict[str, Any]] = {
        5: {**links[0], "N_ITER": links[1:]} if links else {},
        12 if line.level == 1 else 15: {"V_MAIN": speed, "T_EMA": 1023, "L_ENDSECTION": length},
        21: {"Q_GDIR": 1, "N_ITER": [{"D_GRADIENT": length, "G_A": 255}]},  # 255 and 127: the end
        27: {"V_STATIC": speed, "N_ITER#2": [{"D_STATIC": length, "V_STATIC": 127}]},
    }
    facing = orientation(group, direction)
    return [packet(n, line.version, Q_DIR=facing, **c) for n, c in contents.items() if c]


def group_telegrams(
    group: Group, up: Sequence[Group], down: Sequence[Group], line: Line
) -> tuple[frozenbitarray, ...]:
    """The first balise speaks to trains running up, the last to those running down.

    A single balise has room for linking only. The scenario's own packets go in the first.
    """
    size = len(group.balises)
    contents: list[list[Document]] = [[] for _ in range(size)]
    if line.level == 1 and group.linked:
        for packets, ahead, direction in ((contents[0], up, 1), (contents[-1], down, -1)):
            sent = authority(group, ahead, direction, line)
            if group.repositioning:  # no authority may stand beside it (3.8.5.2.3)
                sent = [each for each in sent if each["packet"] == 5]
            packets += [each for each in sent if size > 1 or each["packet"] == 5]
    if group.repositioning:
        contents[0].append(packet(16, line.version, Q_DIR=BOTH_DIRECTIONS, L_SECTION=_OVERRUN_M))
    contents[0][:0] = group.packets
    header = {"N_TOTAL": f"raw {size - 1}", "M_DUP": "raw 0", "M_MCOUNT": "raw 255"}
    header |= {"NID_C": f"raw {group.key[0]}", "NID_BG": f"raw {group.key[1]}"}
    header |= {"M_VERSION": line.version, "Q_LINK": f"raw {group.linked:d}"}
    try:
        return tuple(
            frozenbitarray(build({"header": header | {"N_PIG": f"raw {n_pig}"}, "packets": sent}))
            for n_pig, sent in enumerate(contents)
        )
    except ZbmsError as error:
        raise InputError(error.cause, f"{group.place}.{error.place}") from None
