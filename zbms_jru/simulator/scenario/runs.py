"""The `runs` of a scenario and their faults. What an edition cannot record is refused here."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from zbms_codec.files.entries import Entry
from zbms_jru.editions import Edition
from zbms_jru.simulator.run.causes import CAUSES, SCRIPTS, Script
from zbms_jru.simulator.scenario.lines import MAX_GROUPS, find_group
from zbms_jru.simulator.scenario_model import MAX_SPACING_M, Fault, Group, Line, Run, Selection
from zbms_jru.simulator.track.faults import KINDS, refusal

MAX_FAULTS = 100
MAX_BEYOND_M = 10_000
_RUN_UP_M = 50

_KEYS = ("number", "from_m", "to_m", "speed_kmh", "stops_m", "tracks", "without", "aspects")
_SELECTING = ("engines", "days")


@dataclass(frozen=True)
class Setting:
    """The rest of the scenario, as far as a run is checked against it."""

    edition: Edition
    line: Line
    engines: Collection[int]
    days: int


def read_run(entry: Entry, setting: Setting, number: int) -> Run:
    entry.mapping(*_KEYS, "faults", "repeat", *_SELECTING)
    line, groups = setting.line, _groups(entry, setting.line)
    low, high = groups[0].position_m, groups[-1].position_m
    reach = low - MAX_BEYOND_M, high + MAX_BEYOND_M
    start = entry["from_m"].number(*reach, low - _RUN_UP_M)
    end = entry["to_m"].number(*reach, high + _RUN_UP_M if start <= high else low - _RUN_UP_M)
    if abs(end - start) < 10:
        raise entry.error("from_m and to_m must be at least 10 m apart")
    down, span = end < start, sorted((start, end))
    stops = (stop.number(*span) for stop in entry["stops_m"].items(most=MAX_GROUPS))
    run = Run(
        number=entry["number"].whole(1, 99_999_999, number),
        from_m=start,
        to_m=end,
        speed_kmh=entry["speed_kmh"].whole(8, line.speed_kmh, line.speed_kmh),
        stops_m=tuple(sorted(stops, reverse=down)),
        groups=tuple(reversed(groups) if down else groups),
        aspects=dict(_aspect(name, aspect, groups) for name, aspect in entry["aspects"].pairs()),
        faults=(),
        repeat=entry["repeat"].whole(1, 100_000, 1),
        selection=_selection(entry, setting),
        place=entry.place,
    )
    faults = [_fault(each, run, setting) for each in entry["faults"].items(most=MAX_FAULTS)]
    return replace(run, faults=tuple(sorted(faults, key=lambda f: f.at_m * run.direction)))


def _groups(run: Entry, line: Line) -> list[Group]:
    known = list(dict.fromkeys(group.track for group in line.groups))
    if run["tracks"].given and not line.from_site:
        raise run["tracks"].error("only a line from a site list has tracks")
    tracks = [each.choice(known) for each in run["tracks"].items(most=100)] or known[:1]
    # Positions on different lines of a site cannot be compared, so a run keeps to one line.
    own_line = next(group.line for group in line.groups if group.track == tracks[0])
    groups = [group for group in line.groups if group.track in tracks and group.line == own_line]
    without = {find_group(each, groups) for each in run["without"].items(most=100)}
    if len(without) == len(groups):
        raise run["without"].error("it leaves no group")
    return sorted((g for g in groups if g not in without), key=lambda group: group.position_m)


def _aspect(name: Entry, aspect: Entry, groups: list[Group]) -> tuple[tuple[int, int], str]:
    group = find_group(name, groups)
    switched = [balise.telegrams for balise in group.balises if len(balise.telegrams) > 1]
    if not switched:
        raise name.error("no balise of this group has several telegrams, each with an `aspect`")
    return group.key, aspect.choice(dict.fromkeys(label for each in switched for label in each))


def _selection(entry: Entry, setting: Setting) -> Selection:
    def numbers(key: str, known: Collection[int]) -> frozenset[int] | None:
        items = entry[key].items(least=int(entry[key].given), most=len(known))
        chosen = {item.whole(0, 1 << 24): item for item in items}
        for number, item in chosen.items():
            if number not in known:
                raise item.error(f"{number} is not one of the scenario's {key}")
        return frozenset(chosen) or None

    return Selection(
        numbers("engines", setting.engines), numbers("days", range(1, setting.days + 1))
    )


def _fault(entry: Entry, run: Run, setting: Setting) -> Fault:
    entry.mapping("brake", "linking", "at_m", "group", "reaction", "by_m", "chance", *_SELECTING)
    name, script = _kind(entry)
    reactions = script.reactions if script else ()
    for key, taken in (
        ("reaction", len(reactions) > 1),
        ("by_m", name in ("early", "late")),
        ("at_m", script and not entry["group"].given),
    ):
        if entry[key].given and not taken:
            hint = "`group` says where" if key == "at_m" else "it does not apply"
            raise entry[key].error(f"leave it out: for this fault {hint}")
    group = None
    if script and not entry["group"].given:
        at_m = entry["at_m"].number(*sorted((run.from_m, run.to_m)))
    else:
        group = find_group(entry["group"], run.groups)
        at_m = group.position_m
        if not min(run.from_m, run.to_m) <= at_m <= max(run.from_m, run.to_m):
            raise entry["group"].error(f"it is at {at_m:,g} m, which this run does not pass")
    if script and group:
        at_m = run.direction * (max(b.position_m * run.direction for b in group.balises))
        at_m += run.direction * MAX_SPACING_M
    reaction = entry["reaction"].choice(reactions, reactions[0]) if script else ""
    if script:
        cause = script.refusal(setting.edition, setting.line, reaction)
    else:
        assert group is not None
        cause = refusal(name, group, setting.edition, setting.line)
    if cause:
        raise entry.error(f"{name}: {cause}")
    return Fault(
        name=name,
        at_m=at_m,
        group=None if script else group,
        reaction=reaction,
        by_m=entry["by_m"].number(1, 5000) if entry["by_m"].given else None,
        chance=entry["chance"].number(0, 1, 1),
        selection=_selection(entry, setting),
        place=entry.place,
    )


def _kind(fault: Entry) -> tuple[str, Script | None]:
    """The cause or the kind, and the script unless it is a change to a group."""
    brake, linking, kinds = fault["brake"], fault["linking"], (*KINDS, "unreadable")
    if brake.given == linking.given:
        raise fault.error("a fault has either `brake: CAUSE` or `linking: KIND`")
    if brake.value in ("linking_error", "balise_error"):
        raise brake.error(f"it follows from a fault of a group: write `linking: {'|'.join(kinds)}`")
    name = brake.choice(CAUSES) if brake.given else linking.choice(kinds)
    return name, None if linking.given and name in KINDS else SCRIPTS[name]
