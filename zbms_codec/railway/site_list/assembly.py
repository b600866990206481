"""Put the rows of a site list together into groups. A group that is unsound is left out."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from zbms_codec.errors import InputError
from zbms_codec.railway.site import Key, SiteBalise, SiteGroup, SiteLink, along, label

_DIRECTIONS = {"up": 1, "down": -1}
_ORIENTATIONS = {"nominal": 1, "reverse": -1}


@dataclass
class Entry:
    """One row: its values by what they belong to (balise, group, link), and its faults.

    A fault in an optional cell costs only that value; any other leaves the row not `usable`.
    """

    place: str
    values: dict[str, dict[str, Any]] = field(default_factory=lambda: defaultdict(dict))
    problems: list[InputError] = field(default_factory=list)
    usable: bool = True

    def refuse(self, cause: str, *, usable: bool = False) -> None:
        self.problems.append(InputError(cause, self.place))
        self.usable &= usable


def assemble(entries: list[Entry]) -> tuple[dict[Key, SiteGroup], frozenset[Key]]:
    """The sound groups, and the keys of the others. Faults are added to their entries."""
    rows = _by_group(entries)
    groups = {key: group for key, own in rows.items() if (group := _group(key, own))}
    linked = {
        key: replace(group, links=tuple(dict.fromkeys(_links(group, rows[key], groups))))
        for key, group in groups.items()
    }
    return linked, frozenset(rows.keys() - groups.keys())


def _by_group(entries: list[Entry]) -> dict[Key, list[Entry]]:
    rows: dict[Key, list[Entry]] = defaultdict(list)
    above: dict[str, int] = {}
    for entry in entries:
        balise = entry.values["balise"]
        # Cells merged over a group's rows are saved empty from the second row on.
        if entry.usable and balise.get("nid_bg") in (None, above.get("nid_bg")):
            balise = above | balise
        missing = [n for n in ("nid_c", "nid_bg", "n_pig", "position_m") if n not in balise]
        if missing and entry.usable:
            entry.refuse(f"no value for {', '.join(missing)}")
        above = {name: balise[name] for name in ("nid_c", "nid_bg") if name in balise}
        if len(above) == 2:
            rows[above["nid_c"], above["nid_bg"]].append(entry)
    return rows


def _group(key: Key, rows: list[Entry]) -> SiteGroup | None:
    if not all(row.usable for row in rows):
        return None
    balises: dict[int, SiteBalise] = {}
    shared: dict[str, Any] = {}
    for row in rows:
        own = {n: v for n, v in row.values["balise"].items() if n not in ("nid_c", "nid_bg")}
        balise = SiteBalise(**own)
        if balises.setdefault(balise.n_pig, balise) != balise:
            row.refuse(f"group {label(key)} has n_pig {balise.n_pig} twice, with other values")
        for name, value in row.values["group"].items():
            # Offices name each balise; the group takes the first name.
            if shared.setdefault(name, value) != value and name != "name":
                row.refuse(f"{name}: {value!r} here, {shared[name]!r} on another row of the group")
        _check_link_counts(row)
    if "track" not in shared:
        rows[0].refuse("no value for track")
    if sorted(balises) != list(range(len(balises))):
        listed = ", ".join(map(str, sorted(balises)))
        rows[0].refuse(f"group {label(key)} has n_pig {listed}: count from 0, leave none out")
    if not all(row.usable for row in rows):
        return None
    ordered = tuple(balises[n_pig] for n_pig in sorted(balises))
    shared["direction"] = _direction(shared, ordered)
    return SiteGroup(nid_c=key[0], nid_bg=key[1], balises=ordered, place=rows[0].place, **shared)


def _direction(shared: dict[str, Any], balises: tuple[SiteBalise, ...]) -> int | None:
    """As stated; else towards the signal, since a group lies before its signal."""
    stated = shared.get("direction", "")
    if stated in _ORIENTATIONS:
        length = balises[-1].position_m - balises[0].position_m
        return _ORIENTATIONS[stated] * (1 if length > 0 else -1) if length else None
    if stated or "signal_m" not in shared:
        return _DIRECTIONS.get(stated)
    sides = {shared["signal_m"] > balise.position_m for balise in balises}
    return None if len(sides) > 1 else 1 if sides.pop() else -1


def _check_link_counts(row: Entry) -> None:
    """One distance for each target; one reaction for each, or one for all."""
    link = row.values["link"]
    targets = len(link.get("link_to", ()))
    for name, allowed in (("link_distance_m", {targets}), ("link_reaction", {targets, 1})):
        if name in link and len(link[name]) not in allowed:
            cause = f"{name} has {len(link.pop(name))} values, link_to has {targets}"
            row.refuse(cause, usable=True)


def _links(group: SiteGroup, rows: list[Entry], groups: dict[Key, SiteGroup]) -> Iterator[SiteLink]:
    for row in rows:
        link = row.values["link"]
        for index, (nid_c, nid_bg) in enumerate(link.get("link_to", ())):
            key = (group.nid_c if nid_c is None else nid_c, nid_bg)
            ahead = along(group.position_m, groups[key].position_m, 1) if key in groups else None
            reactions = link.get("link_reaction", (None,))
            yield SiteLink(
                source=group.key,
                target=key,
                direction=None if ahead is None else 1 if ahead > 0 else -1,
                distance_m=link["link_distance_m"][index] if "link_distance_m" in link else None,
                surveyed_m=None if ahead is None else abs(ahead),
                reaction=reactions[index % len(reactions)],
            )
