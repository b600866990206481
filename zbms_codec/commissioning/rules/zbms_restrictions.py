"""ZBMS: temporary speed restrictions and level crossing control lights, both by packet 65."""

from zbms_codec.commissioning.area import Area
from zbms_codec.commissioning.aspects import aspect_kind
from zbms_codec.commissioning.restrictions import NOT_REVOCABLE, Restriction
from zbms_codec.commissioning.rules.outcomes import (
    EACH_BALISE,
    Lack,
    Limits,
    Outcomes,
    advise,
    at_most,
    between,
    km,
    kmh,
    lacks,
    metres,
    require,
    rule,
)
from zbms_codec.commissioning.telegrams import Telegram
from zbms_codec.railway.chainage import along
from zbms_codec.railway.groups import SiteGroup
from zbms_codec.translation import _

_TELEGRAMS = _("the group's telegrams")


@rule("Z42")
def restriction_length(area: Area, limits: Limits) -> Outcomes:
    most = limits["max_length_m"]
    for each in area.restrictions:
        message = _(
            "restriction {number} is too long: add a second group before its end",
            number=each.number,
        )
        values, mistake = (
            (metres(each.length_m), at_most(metres(most))),
            ("long restriction", each.number),
        )
        yield require(
            each.length_m <= most,
            each.telegram,
            message,
            *values,
            states=(*mistake, each.telegram.key),
        )


@rule("Z42", "role")
def restriction_groups(area: Area, limits: Limits) -> Outcomes:
    revoked = {packet.raw("NID_TSR") for _telegram, packet in area.packets(66)}
    for entry in area.with_role("restriction"):
        if (group := area.groups.get(entry.key)) is None:
            yield Lack(entry, what=_TELEGRAMS)
            continue
        yield require(
            not group.linked, entry, _("a restriction's group is linked"), "Q_LINK 1", "0"
        )
        fixed = not any(area.switches(entry.key, n_pig) for n_pig in range(group.size))
        yield require(fixed, entry, _("a restriction's group is not fixed"))
        numbers = {packet.number for telegram in group.telegrams for packet in telegram.packets}
        message, unread = _("no packet 65, 66 or 44 in the group"), (("missing", entry.key),)
        yield require(bool(numbers & {44, 65, 66}), entry, message, follows=unread)
        for each in area.restrictions_of.get(entry.key, ()):
            yield from _counterparts(area, entry, each, revoked)


def _counterparts(area: Area, entry: SiteGroup, each: Restriction, revoked: set[int]) -> Outcomes:
    """The revocation, and the restriction the other way. Both are sent by the groups beyond."""
    way, span = each.direction or 1, each.span

    def opposes(other: SiteGroup) -> bool:
        for theirs in area.restrictions_of.get(other.key, ()):
            if span and theirs.span and (theirs.direction or 0) * other.frame.sign == -way:
                low, high = sorted(map(other.frame.ours, theirs.span))
                if low < max(span) and min(span) < high:
                    return True
        return False

    boards = area.network.nearest(entry, way, lambda other: other.role == "restriction")
    unread = tuple(("missing", other.key) for other in boards)
    yield advise(
        each.number != NOT_REVOCABLE and each.number in revoked,
        each.telegram,
        _("no packet 66 revokes restriction {number}", number=each.number),
        follows=() if each.number == NOT_REVOCABLE else unread,
    )
    if span:
        yield advise(
            opposes(entry) or bool(area.network.nearest(entry, way, opposes)),
            each.telegram,
            _(
                "no group restricts the stretch of restriction {number} the other way",
                number=each.number,
            ),
            follows=unread + area.unplaced_near(entry),
        )


def _switched(area: Area, entry: SiteGroup) -> list[Telegram]:
    """The telegrams that tell the aspect: of the switchable balises, or all if none is known."""
    telegrams = area.groups[entry.key].telegrams
    return [t for t in telegrams if area.switches(entry.key, t.n_pig)] or telegrams


@rule("Z43", "role")
def crossing_telegrams(area: Area, limits: Limits) -> Outcomes:
    for entry in area.with_role("crossing"):
        if (group := area.groups.get(entry.key)) is None:
            yield Lack(entry, what=_TELEGRAMS)
            continue
        message, mistake = _("a crossing light's group is unlinked"), ("unlinked", entry.key)
        yield require(group.linked, entry, message, "Q_LINK 0", "1", states=mistake)
        dark, aspects = any(t.has(65) for t in group.telegrams), ("aspects", "balise", entry.key)
        message = _("no telegram holds the packet 65 of a dark light")
        yield require(dark, entry, message, states=aspects, follows=(("missing", entry.key),))
        for telegram in group.telegrams:
            yield advise(
                not telegram.has(12), telegram, _("a crossing light gives a new authority")
            )
        fixed_44 = any(t.has(44) for t in group.telegrams if not area.switches(entry.key, t.n_pig))
        switched = _switched(area, entry)
        flashing = any(aspect_kind(t.aspect) == "flashing" or not t.has(65) for t in switched)
        yield advise(flashing, entry, _("no telegram lacks packet 65, as a flashing light's does"))
        for telegram in switched:
            message, unread = _("packet 44 is missing"), (("missing", entry.key),)
            yield require(fixed_44 or telegram.has(44), telegram, message, follows=unread)
            if aspect_kind(telegram.aspect) == "dark" and dark:
                yield require(telegram.has(65), telegram, _("packet 65 is missing"))
            elif aspect_kind(telegram.aspect) == "flashing":
                message = _("a flashing light sends packet 65")
                yield require(not telegram.has(65), telegram, message, states=aspects)


@rule("Z44", "role")
def crossing_restriction(area: Area, limits: Limits) -> Outcomes:
    for entry in area.with_role("crossing"):
        if not (restrictions := area.restrictions_of.get(entry.key)):
            yield Lack(entry, what=_("a telegram with packet 65"))
            continue
        for each in restrictions:
            values = kmh(each.speed_kmh), kmh(limits["speed_kmh"])
            message = _("wrong speed at the faulty crossing")
            yield require(each.speed_kmh == limits["speed_kmh"], each.telegram, message, *values)
            message = _("the restriction holds for the train's length")
            yield require(not each.train_length, each.telegram, message, "Q_FRONT 0", "1")
        if not entry.crossings_to_m or entry.direction is None:
            yield lacks(entry, "crossing_from_m", "crossing_to_m", "direction")
        elif entry.only_reference:
            yield Lack(entry, what=EACH_BALISE)
        else:
            for together in area.groups[entry.key].messages:
                own = [each for each in restrictions if each.telegram in together.telegrams]
                yield from _crossing_extents(entry, entry.direction, own, limits)


def _crossing_extents(
    entry: SiteGroup, way: int, sent: list[Restriction], limits: Limits
) -> Outcomes:
    """A light may protect several crossings. Each needs a restriction of its own (6.21.2)."""
    for each in sent:
        if each.direction != way and not each.both_directions:
            yield require(False, each.telegram, _("the restriction is for the other direction"))
    if not (sent := [each for each in sent if each.direction == way]):
        return
    wanted = {}
    for ends in zip(entry.crossings_from_m, entry.crossings_to_m, strict=True):
        edges = [along(entry.position_m, edge, way) for edge in ends]
        wanted[min(edges) - limits["before_m"], sum(edges) / 2] = km(entry, sum(ends) / 2)

    def apart(pair: tuple[Restriction, tuple[float, float]]) -> float:
        each, (start, end) = pair
        return max(abs(each.distance_m - start), abs(each.distance_m + each.length_m - end))

    def extent(each: Restriction) -> str:
        return between(metres(each.distance_m), metres(each.distance_m + each.length_m))

    telegram = sent[0].telegram
    for pair in sorted(((each, span) for each in sent for span in wanted), key=apart):
        each, span = pair
        if each in sent and span in wanted:
            sent.remove(each)
            message = _(
                "the restriction does not run from just before the crossing at {km} to its middle",
                km=wanted.pop(span),
            )
            allowed = between(*map(metres, span))
            yield require(
                apart(pair) <= limits["tolerance_m"], each.telegram, message, extent(each), allowed
            )
    for each in sent:
        message = _(
            "restriction {number} belongs to no crossing of the site list", number=each.number
        )
        yield require(False, each.telegram, message, extent(each))
    for place in wanted.values():
        yield require(False, telegram, _("the crossing at {km} has no restriction", km=place))


@rule("Z46", "role")
def crossing_default(area: Area, limits: Limits) -> Outcomes:
    for entry in area.with_role("crossing"):
        telegrams = _switched(area, entry) if entry.key in area.groups else []
        if not (defaults := [telegram for telegram in telegrams if telegram.is_default]):
            yield Lack(entry, what=_("a telegram whose aspect is default or fault"))
        for telegram in defaults:
            message = _("packet 65, as for a dark light, is missing")
            yield require(
                telegram.has(65), telegram, message, states=("aspects", "balise", entry.key)
            )
