"""The aspects of one balise or loop against each other. None of this needs a packet's layout."""

from collections import Counter
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from bitarray import frozenbitarray

from zbms_codec.commissioning.area import Area
from zbms_codec.commissioning.aspects import aspect_kind, aspect_name
from zbms_codec.commissioning.groups import FITS_NONE
from zbms_codec.commissioning.rules.outcomes import (
    Fault,
    Lack,
    Limits,
    Outcome,
    Outcomes,
    Subject,
    advise,
    at_most,
    kmh,
    listed,
    require,
    rule,
)
from zbms_codec.commissioning.telegrams import Telegram, amount
from zbms_codec.layout import Field
from zbms_codec.railway.groups import MAIN_SIGNALS, SIGNALS, SiteGroup
from zbms_codec.translation import _

_NAMES = _("a name for the aspect of each telegram")
_MOST_ASPECTS = 256  # of one balise; an LEU output has 127, and the work grows with the square
# At a main signal these decide between stop and proceed: movement authority, national data, mode
# profile, danger for shunting, and stop if in Staff Responsible.
_AUTHORITY = (12, 44, 80, 132, 137)
# These permit and forbid nothing: cover marker, linking, texts, geographical position, loop
# announcement, inhibition of the consistency reaction, and the mark of a default telegram.
_INFORMATION = (0, 5, 72, 76, 79, 134, 145, 254)


class _Aspect(NamedTuple):
    """What a group or loop sends under one name: a telegram for each N_PIG that has the name."""

    name: str
    kind: str
    telegrams: dict[int, Telegram]

    @property
    def first(self) -> Telegram:
        return next(iter(self.telegrams.values()))


def _signals(area: Area) -> Iterator[tuple[list[_Aspect], SiteGroup | None] | Lack]:
    """The aspects of each group and loop that switches, with the listed group of its signal."""
    senders = [
        (
            [t for t in group.telegrams if area.switches(key, t.n_pig) or t.aspect],
            area.site.groups.get(key),
        )
        for key, group in area.groups.items()
    ]
    senders += [(own, area.loop_owners.get(key)) for key, own in area.loops.items() if len(own) > 1]
    for telegrams, entry in senders:
        stops = set(map(aspect_name, entry.stop_aspects)) if entry else set()
        aspects: dict[tuple[str, int], _Aspect] = {}
        uses: Counter[tuple[str, int]] = Counter()  # a balise may have two telegrams under one name
        for telegram in telegrams:
            name = telegram.aspect or ("default" if telegram.is_default else "")
            kind = (
                "default" if telegram.is_default else "stop" if name in stops else aspect_kind(name)
            )
            if name:
                uses[name, telegram.n_pig] += 1
                key = name, uses[name, telegram.n_pig]
                aspects.setdefault(key, _Aspect(name, kind, {})).telegrams[telegram.n_pig] = (
                    telegram
                )
        if any(not t.aspect and not t.is_default for t in telegrams):
            yield Lack(_whole(area, telegrams[0]), what=_NAMES)
        if len(aspects) > _MOST_ASPECTS:
            yield Lack(_whole(area, telegrams[0]), what=_("fewer aspects for one balise"))
        elif len(aspects) > 1:
            yield list(aspects.values()), entry


def _whole(area: Area, telegram: Telegram) -> Subject:
    return area.groups[telegram.key] if telegram.kind == "balise" else telegram


def _content(telegram: Telegram, at_main: bool) -> list[frozenbitarray]:
    """The packets that decide what a train may do, in any order; all, if there are none such."""
    message = telegram.message
    packets = [packet for packet in message.packets if packet.number != 255 and packet.fields]
    deciding = [
        packet
        for packet in packets
        if (packet.number in _AUTHORITY if at_main else packet.number not in _INFORMATION)
    ]
    spans = [
        (p.bit_offset, p.fields[-1].bit_offset + p.fields[-1].bits) for p in deciding or packets
    ]
    spans += [(message.end, len(message.bits))] * (not message.complete)
    return sorted(frozenbitarray(message.bits[start:end]) for start, end in spans)


def _less_restrictive(aspect: _Aspect, aspects: list[_Aspect], at_main: bool) -> list[_Aspect]:
    """The aspects that a stop or default must differ from.

    A default is the most restrictive aspect of its signal: stop, or a warning at a distant signal,
    or dark at a crossing light (RhB 6.30). If no aspect is known to be that one, an aspect whose
    name is not understood may be.
    """
    kinds = {each.kind for each in aspects}
    wanted = {"proceed", "flashing", *(("caution",) if at_main else ())}
    if "stop" in kinds or (not at_main and kinds & {"caution", "dark"}):
        wanted.add("")
    return [e for e in aspects if e.kind in wanted and e.telegrams.keys() & aspect.telegrams.keys()]


@rule("G11")
def stop_differs(area: Area, limits: Limits) -> Outcomes:
    for found in _signals(area):
        if isinstance(found, Lack):
            yield found
            continue
        aspects, entry = found
        stops = any(each.kind == "stop" for each in aspects)
        at_main = stops or (entry is not None and entry.role in MAIN_SIGNALS)
        contents = {
            t: _content(t, at_main) for aspect in aspects for t in aspect.telegrams.values()
        }
        for aspect in (each for each in aspects if each.kind in ("stop", "default")):
            same = [
                other
                for other in aspects
                if (shared := aspect.telegrams.keys() & other.telegrams.keys())
                and all(
                    contents[aspect.telegrams[n]] == contents[other.telegrams[n]] for n in shared
                )
            ]
            others = _less_restrictive(aspect, aspects, at_main)
            unclear = [each for each in aspects if not each.kind and each not in others]
            if len(unclear) > 1 and all(each in same for each in unclear):
                others += unclear  # they cannot all be the most restrictive aspect
            if equal := [other.name for other in others if other in same]:
                yield require(
                    False,
                    aspect.first,
                    _(
                        "it permits the same as the aspect {names}",
                        names=listed(map(repr, equal[:5])),
                    ),
                    states=("aspects", aspect.first.kind, aspect.first.key),
                    follows=(("no packet 44", aspect.first.key),),
                )
            elif any(each in same for each in unclear):
                yield Lack(
                    aspect.first, what=_("the name of the stop aspect, in the column stop_aspects")
                )
            else:
                yield None


@rule("G12")
def has_default(area: Area, limits: Limits) -> Outcomes:
    for key, group in area.groups.items():
        for n_pig, balise in group.balises.items():
            if not area.switches(key, n_pig):
                continue
            if FITS_NONE in balise.counters or any(each.is_default for each in balise.telegrams):
                yield None
            elif not all(each.aspect for each in balise.telegrams):
                yield Lack(group, what=_NAMES)
            else:
                # Among names that are all unknown, the default may have an unknown name too.
                known = any(aspect_kind(each.aspect) for each in balise.telegrams)
                unread = (t for t in area.unreadable(key) if aspect_kind(t.aspect) == "default")
                yield (require if known else advise)(
                    False,
                    group,
                    _("the switchable balise N_PIG {n_pig} has no default telegram", n_pig=n_pig),
                    listed(dict.fromkeys(each.aspect for each in balise.telegrams[:8])),
                    _("one aspect named default"),
                    follows=tuple(("unreadable", each) for each in unread),
                )


@rule("G13")
def stop_permits_least(area: Area, limits: Limits) -> Outcomes:
    for found in _signals(area):
        if isinstance(found, Lack):
            continue  # G11 says so
        aspects = found[0]
        grants = {aspect.first: _grants(aspect) for aspect in aspects}
        for aspect in (each for each in aspects if each.kind in ("stop", "default")):
            others = (
                each for each in aspects if each.kind not in ("default", "shunting", aspect.kind)
            )
            outcomes = [
                _permits_more(aspect, other, own, grants[other.first][topic])
                for other in others
                for topic, own in grants[aspect.first].items()
                if topic in grants[other.first]
            ]
            if aspect.kind == "stop":
                outcomes += _authority_at_stop(aspect)
            faults = [each for each in outcomes if isinstance(each, Fault)]
            if outcomes:
                yield min(faults, key=lambda fault: fault.severity != "error", default=None)


def _grants(aspect: _Aspect) -> dict[Hashable, dict[str, tuple[float, str]]]:
    """The speeds and lengths that can be read, with their units, by packet and direction."""
    grants: dict[Hashable, dict[str, tuple[float, str]]] = {}
    for telegram in aspect.telegrams.values():
        for part in (p for number in (12, 44, 65) for p in telegram.sound(number)):
            packet = part.packet
            if part.number == 12:
                sections = [f.value or 0 for f in packet.all("L_SECTION") if f.iteration]
                speed = packet.value("V_MAIN") or 0  # the code 0 is a trip order
                length = (sum(sections) + amount(packet, "L_ENDSECTION")) * bool(speed)
                values = {"V_MAIN": (speed, "km/h"), "L_ENDSECTION": (length, "m")}
            elif part.number == 65:
                values = {"V_TSR": (amount(packet, "V_TSR"), "km/h")}
            else:
                values = {
                    f.name: (f.value, f.variable.unit)
                    for f in packet.fields[::-1]
                    if _is_grant(f) and f.value is not None
                }
            for direction in part.directions if values else ():
                grants[
                    part.number, packet.payload, packet.raw("NID_TSR"), part.infill, direction
                ] = values
    return grants


def _is_grant(field: Field) -> bool:
    """In a user's layout of packet 44: a speed or a distance."""
    return not field.iteration and field.variable.unit in ("km/h", "m")


def _permits_more(
    aspect: _Aspect,
    other: _Aspect,
    own: dict[str, tuple[float, str]],
    theirs: dict[str, tuple[float, str]],
) -> Outcome:
    """An error if some value is higher and none lower; a warning if a speed is, and another not."""
    higher = [name for name in own if name in theirs and own[name] > theirs[name]]
    lower = [name for name in own if name in theirs and own[name] < theirs[name]]
    speeds = [name for name in higher if own[name][1] == "km/h"]
    if not (speeds if lower else higher):
        return None
    name = (speeds or higher)[0]
    return (advise if lower else require)(
        False,
        aspect.first,
        _(
            "its {variable} permits more than that of the aspect {name!r}",
            variable=name,
            name=other.name,
        ),
        "{:g} {}".format(*own[name]),
        at_most("{:g} {}".format(*theirs[name])),
        states=("aspects", aspect.first.kind, aspect.first.key),
    )


def _authority_at_stop(aspect: _Aspect) -> Iterator[Outcome]:
    """Infill, and an authority with a mode profile such as shunting, may come with a stop."""
    for telegram in aspect.telegrams.values():
        for part in telegram.sound(12):
            if telegram.kind == "balise" and not part.infill and not telegram.has(80):
                speed = part.value("V_MAIN") or 0
                yield require(
                    not speed,
                    telegram,
                    _("a stop aspect gives a movement authority"),
                    f"V_MAIN {kmh(speed)}",
                    "0",
                    states=("aspects", telegram.kind, telegram.key),
                )


@rule("Z22")
def signals_send_packet_44(area: Area, limits: Limits) -> Outcomes:
    """A crossing light is tested by Z43. Without a role, a stop aspect shows a signal."""
    for key, group in area.groups.items():
        role = area.site.groups[key].role if key in area.site.groups else None
        stops = any(aspect_kind(telegram.aspect) == "stop" for telegram in group.telegrams)
        if role == "crossing" or not (role in SIGNALS or (role is None and stops)):
            continue
        messages = [each for each in group.messages if each.whole]
        without = [m for m in messages if not any(telegram.has(44) for telegram in m.telegrams)]
        mistake = "no packet 44", key
        if not messages:
            yield Lack(group, what=_("the group's telegrams"))
        elif len(without) == len(messages):
            yield require(False, group, _("the signal's group sends no packet 44"), states=mistake)
        else:
            yield None
            for message in without:
                sender = max(message.telegrams, key=lambda t: area.switches(t.key, t.n_pig))
                yield require(False, sender, _("packet 44 is missing"), states=mistake)
