"""Put the rows of a site list together into groups. A group with a faulty row is left out."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from zbms_codec.railway.chainage import Chainage, Kilometre
from zbms_codec.railway.groups import Key, SiteBalise, SiteGroup, SiteLink, label
from zbms_codec.railway.network import Network
from zbms_codec.railway.site_list.rows import SiteRow
from zbms_codec.railway.site_list.track_rows import DIRECTIONS
from zbms_codec.railway.tracks import TrackId, TrackPlan
from zbms_codec.translation import _

_ORIENTATIONS = {"nominal": 1, "reverse": -1}
_FLAGGED_ROLES = {"group_signal": "main", "buffer_stop": "other"}
# Columns that have one value for each value of another, with the attributes that hold the lists.
_PARALLEL = (
    ("speed_step_kmh", "speed_step_m"),
    ("train_length", "speed_step_m"),
    ("gradient_step_permille", "gradient_step_m"),
    ("crossings_to_m", "crossings_from_m"),
)


def rows_by_group(rows: list[SiteRow]) -> dict[Key, list[SiteRow]]:
    by_group: dict[Key, list[SiteRow]] = defaultdict(list)
    above: dict[str, int] = {}
    for row in rows:
        if row.describes_track:
            continue
        balise = row.values["balise"]
        # Cells merged over a group's rows are saved empty from the second row on.
        if row.usable and balise.get("nid_bg") in (None, above.get("nid_bg")):
            balise = above | balise
        missing = [n for n in ("nid_c", "nid_bg", "n_pig", "position_m") if n not in balise]
        if missing and row.usable:
            row.refuse(_("no value for {columns}", columns=", ".join(missing)))
        above = {name: balise[name] for name in ("nid_c", "nid_bg") if name in balise}
        if len(above) == 2:
            by_group[above["nid_c"], above["nid_bg"]].append(row)
    return by_group


def read_group(key: Key, rows: list[SiteRow], jumps: TrackPlan) -> SiteGroup | None:
    """The group without its links; None if it cannot be used. Faults are added to their rows."""
    if not all(row.usable for row in rows):
        return None
    shared = _shared(rows)
    if "track" not in shared:
        rows[0].refuse(_("no value for {columns}", columns="track"))
        return None
    chainage = jumps.chainage(TrackId(shared["line"], shared["track"]))
    balises = _balises(key, rows, chainage)
    if not all(row.usable for row in rows):
        return None
    _place_values(shared, rows, chainage)
    for name, other in _PARALLEL:
        if shared.get(name) and len(shared[name]) != len(shared.get(other, ())):
            rows[0].refuse(_unequal(name, shared.pop(name), other, shared.get(other)), usable=True)
    if (role := shared.get("role")) in _FLAGGED_ROLES:
        shared |= {"role": _FLAGGED_ROLES[role], role: True}
    only_reference = rows[0].only_reference and shared.get("role") != "calibration"
    shared["direction"] = _direction(shared, balises)
    return SiteGroup(
        nid_c=key[0],
        nid_bg=key[1],
        balises=balises,
        place=rows[0].place,
        only_reference=only_reference,
        chainage=chainage,
        **shared,
    )


def completed(
    groups: Mapping[Key, SiteGroup], rows: Mapping[Key, list[SiteRow]], plan: TrackPlan
) -> dict[Key, SiteGroup]:
    """The groups with their links, and with the profile's line speed if they have none."""
    network = Network(groups, plan, ())
    return {
        key: replace(
            group,
            links=tuple(dict.fromkeys(_links(group, rows[key], network))),
            line_speed_kmh=group.line_speed_kmh or _line_speed(group, plan),
        )
        for key, group in groups.items()
    }


def _shared(rows: list[SiteRow]) -> dict[str, Any]:
    """A value of the group may stand on any of its rows."""
    shared: dict[str, Any] = {}
    for row in rows:
        for name, value in row.values["group"].items():
            if name == "line" and name not in row.filled:
                continue
            # Offices name each balise; the group takes the first name.
            if shared.setdefault(name, value) != value and name != "name":
                cause = _(
                    "{column}: {here!r} here, {other!r} on another row of the group",
                    column=name,
                    here=_as_written(value),
                    other=_as_written(shared[name]),
                )
                row.refuse(cause)
    return {"line": rows[0].values["group"]["line"]} | shared


def _as_written(value: Any) -> Any:
    if isinstance(value, Kilometre):
        return f"km {value}"
    return "|".join(str(_as_written(v)) for v in value) if isinstance(value, tuple) else value


def _balises(key: Key, rows: list[SiteRow], chainage: Chainage) -> tuple[SiteBalise, ...]:
    balises: dict[int, SiteBalise] = {}
    for row in rows:
        own = {n: v for n, v in row.values["balise"].items() if n not in ("nid_c", "nid_bg")}
        try:
            own["position_m"] = chainage.position(own["position_m"])
        except ValueError as error:
            row.refuse(error.args[0])
            return ()
        balise = SiteBalise(**own)
        if balises.setdefault(balise.n_pig, balise) == balise:
            continue
        names = {"group": label(key), "n_pig": balise.n_pig}
        if "n_pig" in row.filled:
            row.refuse(_("group {group} has n_pig {n_pig} twice, with other values", **names))
        else:
            row.refuse(_("group {group} has several rows: that needs the column n_pig", **names))
    if sorted(balises) != list(range(len(balises))):
        cause = _(
            "group {group} has n_pig {numbers}: count from 0, leave none out",
            group=label(key),
            numbers=", ".join(map(str, sorted(balises))),
        )
        rows[0].refuse(cause)
    return tuple(balises[n_pig] for n_pig in sorted(balises))


def _place_values(shared: dict[str, Any], rows: list[SiteRow], chainage: Chainage) -> None:
    """Turn the kilometres among a group's values into positions on its track."""
    causes: dict[str, str] = {}
    for name, value in list(shared.items()):
        try:
            if isinstance(value, Kilometre):
                shared[name] = chainage.position(value)
            elif isinstance(value, tuple) and isinstance(value[0], Kilometre):
                shared[name] = tuple(map(chainage.position, value))
        except ValueError as error:
            del shared[name]
            causes.setdefault(error.args[0], name)
    for cause, name in causes.items():
        row = next(row for row in rows if name in row.values["group"])
        row.refuse(_("{column}: {cause}", column=name, cause=cause), usable=True)


def _direction(shared: dict[str, Any], balises: tuple[SiteBalise, ...]) -> int | None:
    """As stated; else towards the signal, since a group lies before its signal."""
    stated = shared.get("direction", "")
    if stated in _ORIENTATIONS:
        length = balises[-1].position_m - balises[0].position_m
        return _ORIENTATIONS[stated] * (1 if length > 0 else -1) if length else None
    if stated or "signal_m" not in shared:
        return DIRECTIONS.get(stated)
    sides = {shared["signal_m"] > balise.position_m for balise in balises}
    return None if len(sides) > 1 else 1 if sides.pop() else -1


def _unequal(name: str, values: tuple[Any, ...], other: str, others: tuple[Any, ...] | None) -> str:
    return _(
        "{column} has {count} values, {other} has {other_count}",
        column=name.replace("crossings", "crossing"),
        count=len(values),
        other=other.replace("crossings", "crossing"),
        other_count=len(others or ()),
    )


def _links(group: SiteGroup, rows: list[SiteRow], network: Network) -> Iterator[SiteLink]:
    """A row has one distance for each target, and one reaction for each or for all."""
    for row in rows:
        link = row.values["link"]
        targets = link.get("link_to", ())
        for name, for_all in (("link_distance_m", False), ("link_reaction", True)):
            if name in link and len(link[name]) not in (len(targets), for_all):
                row.refuse(_unequal(name, link.pop(name), "link_to", targets), usable=True)
        for index, (nid_c, nid_bg) in enumerate(targets):
            key = (group.nid_c if nid_c is None else nid_c, nid_bg)
            distance = link["link_distance_m"][index] if "link_distance_m" in link else None
            route, reactions = (
                network.route(group, key, distance),
                link.get("link_reaction", [None]),
            )
            yield SiteLink(
                source=group.key,
                target=key,
                direction=route.direction if route else None,
                distance_m=distance,
                surveyed_m=route.length_m if route else None,
                reaction=reactions[index % len(reactions)],
                arrival=route.direction * route.group.frame.sign if route else None,
            )


def _line_speed(group: SiteGroup, plan: TrackPlan) -> float | None:
    """The higher of the two directions: trains pass a group both ways."""
    at = group.position_m
    found = (plan.sections("speed", group.track_id, at, at, way) for way in (1, -1))
    return max((sections[0].value for sections in found if sections), default=None)
