"""DB practice for level transitions and for level 1 limited supervision."""

from zbms_codec.commissioning.area import Area
from zbms_codec.commissioning.groups import Group
from zbms_codec.commissioning.rules.outcomes import (
    EACH_BALISE,
    Lack,
    Limits,
    Outcomes,
    advise,
    at_most,
    kmh,
    lacks,
    metres,
    no_orientation,
    require,
    rule,
)
from zbms_codec.commissioning.rules.zbms_layout import first_is_fixed
from zbms_codec.commissioning.telegrams import Telegram
from zbms_codec.language.catalogue import version_text
from zbms_codec.railway.chainage import along
from zbms_codec.railway.groups import Key, SiteGroup, label
from zbms_codec.translation import _

_LIMITED_SUPERVISION = 2  # M_MAMODE
_VERSION_2_0 = 32  # M_VERSION of SRS 3.4.0


def _unlinked_pair(group: Group, name: str, limits: Limits) -> Outcomes:
    wanted = limits["balises"]
    message = _("{kind}: wrong number of balises", kind=name)
    yield require(group.size == wanted, group, message, str(group.size), str(wanted))
    yield require(not group.linked, group, _("{kind} is linked", kind=name), "Q_LINK 1", "0")


@rule("D09")
def transition_groups(area: Area, limits: Limits) -> Outcomes:
    for group in area.groups.values():
        if any(t.has(41) or t.has(46) for t in group.telegrams):
            yield from _unlinked_pair(group, _("a level transition's group"), limits)


@rule("D09")
def transition_point(area: Area, limits: Limits) -> Outcomes:
    """An order at a distance announces; one for now, at 0 m or in packet 46 executes."""
    executing: set[tuple[Key, int]] = {
        (telegram.key, direction)
        for number in (41, 46)
        for telegram, packet in area.packets(number)
        for direction in packet.directions
        if number == 46 or not packet.value("D_LEVELTR")
    }
    for telegram, packet in area.packets(41):
        distance = packet.value("D_LEVELTR")
        if not distance or packet.infill:
            continue
        entry = area.entry(telegram)
        if entry is None or entry.nominal is None:
            yield no_orientation(telegram, entry)
            continue
        for way in (entry.nominal if q else -entry.nominal for q in packet.directions):
            yield from _fallback(area, telegram, entry, way, distance, executing, limits)


def _fallback(
    area: Area,
    telegram: Telegram,
    entry: SiteGroup,
    way: int,
    distance: float,
    executing: set[tuple[Key, int]],
    limits: Limits,
) -> Outcomes:
    found = area.network.nearest(entry, way, lambda g: (g.key, int(g.nominal == way)) in executing)
    yield require(bool(found), telegram, _("no group ahead executes the announced transition"))
    for group in found:
        beyond = round(distance - along(entry.position_m, group.position_m, way), 3)
        # The source's "tolerance 5" has no sign: a point within it is doubted, not refused.
        yield (advise if beyond >= -limits["tolerance_m"] else require)(
            beyond > 0,
            telegram,
            _(
                "the announced point does not lie beyond the executing group {group}",
                group=label(group.key),
            ),
            metres(beyond),
            _("over {value}", value="0 m"),
        )


@rule("D10")
def limited_supervision(area: Area, limits: Limits) -> Outcomes:
    """Applies to groups that give a level 1 authority or a limited supervision profile."""
    top = limits["max_speed_kmh"]
    for group in area.groups.values():
        entry = area.site.groups.get(group.key)
        speeds = [
            row["V_MAMODE"].value
            for telegram in group.telegrams
            for packet in telegram.sound(80)
            for row in packet.rows("D_MAMODE")
            if row["M_MAMODE"].raw == _LIMITED_SUPERVISION
        ]
        upgrades = entry is not None and entry.role == "upgrade"
        if not (speeds or upgrades or any(telegram.has(12) for telegram in group.telegrams)):
            continue
        yield from _unlinked_pair(group, _("a limited supervision group"), limits)
        oldest = min(telegram.header["M_VERSION"] for telegram in group.telegrams)
        version = version_text(oldest)
        yield require(
            oldest >= _VERSION_2_0, group, _("system version too old"), version, _("from 2.0")
        )
        speeds.append(entry.line_speed_kmh if entry else None)
        if speeds[-1] is None:
            yield Lack(group, ("line_speed_kmh",))
        fastest = max(speed or 0 for speed in speeds)
        message = _("too fast for limited supervision")
        yield require(fastest <= top, group, message, kmh(fastest), at_most(kmh(top)))
        if entry and entry.only_reference:
            yield Lack(entry, what=EACH_BALISE)
        elif entry is None or entry.direction is None or not all(b.type for b in entry.balises):
            yield Lack(group, ("type", "direction"))
        else:
            yield first_is_fixed(entry, entry.direction)


@rule("D10", "role")
def upgrade_groups(area: Area, limits: Limits) -> Outcomes:
    usual = limits["upgrade_m"]
    for group in area.with_role("upgrade"):
        if group.signal_m is None or group.direction is None:
            yield lacks(group, "signal_m", "direction")
            continue
        gap = along(group.position_m, group.signal_m, group.direction)
        yield advise(
            abs(gap - usual) <= limits["tolerance_m"],
            group,
            _("unusual distance from the upgrade group to the main signal"),
            metres(gap),
            _("{distance} at a braking distance of 1000 m", distance=metres(usual)),
        )
