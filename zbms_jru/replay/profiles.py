"""The packets that describe the track, read into areas, and how areas replace each other.

The places in what is read count from the reference of the message.
"""

from collections.abc import Callable, Iterator
from math import inf
from typing import NamedTuple

from zbms_jru.replay.packets import SPEED_STEP_KMH, UNLIMITED_DISTANCE, Packet
from zbms_jru.replay.picture import Area, Areas

_END_OF_SPEEDS, _END_OF_GRADIENTS, _NATIONAL_SPEED = 127, 255, 127
_PROFILE_MODES = {0: "OS", 1: "SH", 2: "LS"}  # M_MAMODE
# M_TRACKCOND: a powerless section, or one that forbids a special brake (3.13.2.3.4).
_BRAKE_CONDITIONS = frozenset({3, 6, 7, 8, 9, 10})
# NC_DIFF of version 1, as Q_DIFF and category of the later versions.
_VERSION_1_CATEGORIES = {
    **{old: (0, new) for new, old in enumerate((1, 2, 3, 4, 5, 6, 13, 7, 12, 0, 8))},
    **{old: (1, new) for new, old in enumerate((9, 10, 11))},
}
# Two places this close are the same: lengths in steps of 10 cm do not add up exactly.
SAME_PLACE_M = 0.01


class Profile(NamedTuple):
    """Areas that replace all of their kind from `from_m` on (3.7.3.1, 3.7.3.2)."""

    from_m: float
    areas: Areas


class CategorySpeed(NamedTuple):
    kind: int  # Q_DIFF
    category: int
    speed_kmh: float


class ModeOrder(NamedTuple):
    mode: str
    is_svl: bool  # Q_MAMODE
    national_speed: bool


def cut(areas: Areas, at_m: float, behind_m: float = -inf) -> Areas:
    """What lies in rear of `at_m`, without the areas that end in rear of `behind_m`."""
    return tuple(
        [
            area if area.end_m <= at_m else Area(area.start_m, at_m, *area[2:])
            for area in areas
            if area.start_m < at_m and area.end_m > behind_m
        ]
    )


def reach_m(areas: Areas, from_m: float) -> float:
    """How far a profile reaches without a break, from its first area that ends after `from_m`."""
    reach = -inf
    for area in areas:
        if area.end_m < from_m:
            continue
        if reach > -inf and area.start_m > reach + SAME_PLACE_M:
            break
        reach = area.end_m
    return reach


def _placed(packet: Packet, distance: str) -> Iterator[tuple[float, Packet]]:
    """Each round with its place. A distance counts from the round before (3.6.3.2.4)."""
    place, scale = 0.0, packet.scale_m
    for part in packet.rounds(distance):
        place += part.codes[0] * scale
        yield place, part


def _continuous(
    packet: Packet,
    distance: str,
    area: Callable[[float, float, Packet], Area | None],
) -> Profile:
    """Each value lasts to the next. The last has no end, unless it marks the end (3.6.3.2.2)."""
    parts = list(_placed(packet, distance))
    if not parts:
        raise KeyError(distance)
    areas = []
    for number, (start, part) in enumerate(parts, 1):
        if not (found := area(start, parts[number][0] if number < len(parts) else inf, part)):
            break
        areas.append(found)
    return Profile(parts[0][0], tuple(areas))


def _separate(
    packet: Packet, distance: str, area: Callable[[float, Packet], Area | None]
) -> Profile:
    if packet.get("Q_TRACKINIT"):  # version 1 of packet 51 has no distance
        return Profile((packet.get("D_TRACKINIT") or 0) * packet.scale_m, ())
    parts = list(_placed(packet, distance))
    if not parts:
        raise KeyError(distance)
    return Profile(parts[0][0], tuple(filter(None, (area(*each) for each in parts))))


def static_speeds(packet: Packet) -> Profile:
    """Packet 27. `detail` holds the speeds by category."""

    def area(start: float, end: float, part: Packet) -> Area | None:
        if (code := part["V_STATIC"]) == _END_OF_SPEEDS:
            return None
        categories = tuple(_category_speeds(part)) if "V_DIFF" in part else ()
        return Area(start, end, code * SPEED_STEP_KMH, part.record, not part["Q_FRONT"], categories)

    return _continuous(packet, "D_STATIC", area)


def _category_speeds(part: Packet) -> Iterator[CategorySpeed]:
    if "Q_DIFF" in part:
        for each in part.rounds("Q_DIFF"):
            category = each["NC_DIFF" if each["Q_DIFF"] else "NC_CDDIFF"]
            yield CategorySpeed(each["Q_DIFF"], category, each.speed_kmh("V_DIFF"))
    else:
        for each in part.rounds("NC_DIFF"):
            yield CategorySpeed(*_VERSION_1_CATEGORIES[each["NC_DIFF"]], each.speed_kmh("V_DIFF"))


def _gradient(part: Packet, name: str) -> float:
    return part[name] if part["Q_GDIR"] else -part[name]


def gradients(packet: Packet) -> Profile:
    """Packet 21."""

    def area(start: float, end: float, part: Packet) -> Area | None:
        ends = part["G_A"] == _END_OF_GRADIENTS
        return None if ends else Area(start, end, _gradient(part, "G_A"), part.record)

    return _continuous(packet, "D_GRADIENT", area)


def default_gradient(packet: Packet) -> float:
    """Packet 141."""
    return _gradient(packet, "G_TSR")


def axle_loads(packet: Packet) -> Profile:
    """Packet 51. `detail` holds category and speed; version 1 gives tonnes, and no category."""

    def area(start: float, part: Packet) -> Area:
        speeds = tuple(
            (each.get("M_AXLELOADCAT"), each.speed_kmh("V_AXLELOAD"))
            for each in part.rounds("M_AXLELOADCAT", "M_AXLELOAD")
        )
        end = start + part["L_AXLELOAD"] * packet.scale_m
        return Area(start, end, inf, part.record, not part["Q_FRONT"], speeds)

    return _separate(packet, "D_AXLELOAD", area)


def braking_distances(packet: Packet) -> Profile:
    """Packet 52. `detail` holds the distance, the gradient and whether the service brake counts."""
    scale = packet.scale_m
    if packet["Q_TRACKINIT"]:
        return Profile(packet["D_TRACKINIT"] * scale, ())
    areas, start = [], 0.0
    for part in packet.rounds("D_PBD"):
        start += part["D_PBDSR"] * scale
        detail = part["D_PBD"] * scale, _gradient(part, "G_PBDSR"), bool(part["Q_PBDSR"])
        end = start + part["L_PBDSR"] * scale
        areas.append(Area(start, end, inf, part.record, detail=detail))
    if not areas:
        raise KeyError("D_PBD")
    return Profile(areas[0].start_m, tuple(areas))


def brake_inhibitions(packet: Packet) -> Profile:
    """Packets 68 and 206, as far as they concern the brakes."""

    def area(start: float, part: Packet) -> Area | None:
        condition = part["M_TRACKCOND" if packet.number == 68 else "M_TRACKCONDBC"]
        end = start + part["L_TRACKCOND"] * packet.scale_m
        return Area(start, end, 0.0, part.record) if condition in _BRAKE_CONDITIONS else None

    return _separate(packet, "D_TRACKCOND", area)


def route_conditions(packet: Packet) -> Profile:
    """Packets 70 and 207. `detail` is the condition, to be compared with the train data."""

    def area(start: float, part: Packet) -> Area:
        return Area(start, start, 0.0, part.record, detail=part)

    return _separate(packet, "D_SUITABILITY", area)


def slippery(packet: Packet) -> Profile:
    """Packet 71."""
    start = packet["D_ADHESION"] * packet.scale_m
    area = Area(start, start + packet["L_ADHESION"] * packet.scale_m, 0.0, packet.record)
    return Profile(start, () if packet["M_ADHESION"] else (area,))


def mode_areas(packet: Packet) -> Areas:
    """Packet 80. `detail` is a `ModeOrder`. A shunting area has no end (3.12.4.2)."""
    areas = []
    for start, part in _placed(packet, "D_MAMODE"):
        mode, length = _PROFILE_MODES[part["M_MAMODE"]], part["L_MAMODE"]
        endless = mode == "SH" or length == UNLIMITED_DISTANCE
        end = inf if endless else start + length * packet.scale_m
        order = ModeOrder(mode, bool(part.get("Q_MAMODE")), part["V_MAMODE"] == _NATIONAL_SPEED)
        areas.append(Area(start, end, part.speed_kmh("V_MAMODE"), part.record, detail=order))
    return tuple(areas)


def temporary_speed(packet: Packet) -> Area:
    """Packet 65. `detail` is NID_TSR."""
    start = packet["D_TSR"] * packet.scale_m
    end = start + packet["L_TSR"] * packet.scale_m
    speed = packet.speed_kmh("V_TSR")
    return Area(start, end, speed, packet.record, not packet["Q_FRONT"], packet["NID_TSR"])


def crossing(packet: Packet) -> Areas:
    """Packet 88; nothing if the crossing is protected. `detail` is NID_LX."""
    if not packet["Q_LXSTATUS"]:
        return ()
    start = packet["D_LX"] * packet.scale_m
    end = start + packet["L_LX"] * packet.scale_m
    return (Area(start, end, packet.speed_kmh("V_LX"), packet.record, detail=packet["NID_LX"]),)


# For each packet that replaces by place: the attribute of the picture, and its reader.
PROFILES: dict[int, tuple[str, Callable[[Packet], Profile]]] = {
    21: ("gradients", gradients),
    27: ("static_speeds", static_speeds),
    51: ("axle_loads", axle_loads),
    52: ("braking_distances", braking_distances),
    68: ("brake_inhibitions", brake_inhibitions),
    206: ("brake_inhibitions", brake_inhibitions),
    70: ("unsuitable", route_conditions),
    207: ("unsuitable", route_conditions),
    71: ("slippery", slippery),
}
