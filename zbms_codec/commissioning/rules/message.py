"""Rules about one message: the telegrams that a train reads from a group, or one loop message."""

from collections import Counter
from collections.abc import Hashable, Iterator

from zbms_codec.commissioning.area import Area
from zbms_codec.commissioning.groups import GroupMessage
from zbms_codec.commissioning.restrictions import NOT_REVOCABLE
from zbms_codec.commissioning.rules.outcomes import (
    Lack,
    Limits,
    Outcome,
    Outcomes,
    advise,
    at_least,
    at_most,
    metres,
    require,
    rule,
)
from zbms_codec.commissioning.telegrams import WAYS, Part, Telegram, amount
from zbms_codec.translation import _

_SHUNTING = 1  # M_MAMODE
_ANY_NUMBER_OF = (44, 145, 254)  # SUBSET-026 8.4.1.4.1 to 8.4.1.4.9
_TOLD_APART_BY = {6: ("NID_VBCMK", "NID_C"), 65: ("NID_TSR",), 66: ("NID_TSR",), 88: ("NID_LX",)}
_RESTRICTIVE = (12, 65, 88, 132, 137)
_PROFILES = {
    21: (_("gradient profile"), "D_GRADIENT", "G_A", 255),
    27: (_("speed profile"), "D_STATIC", "V_STATIC", 127),
}
_WHOLE = _("every telegram of the message, with an aspect column if several balises switch")


def _beside(message: GroupMessage, part: Part, number: int) -> list[Part]:
    """The message's packets of one number that share a direction and a reference with `part`."""
    return [
        other
        for _telegram, other in message.parts(number)
        if other.infill == part.infill and set(other.directions) & set(part.directions)
    ]


@rule("T07")
def packet_counts(area: Area, limits: Limits) -> Outcomes:
    for message in area.messages:
        counts = Counter(p.number for t in message.telegrams for p in t.message.packets)
        for number in counts.keys() & limits["packets"].keys():
            count, most = counts[number], limits["packets"][number]
            text = _("too many packets {packet} in the message", packet=number)
            yield require(count <= most, message.telegrams[-1], text, str(count), at_most(most))


@rule("T09")
def companions(area: Area, limits: Limits) -> Outcomes:
    for message in area.messages:
        for telegram, part in message.parts(49):
            rows = (row for other in _beside(message, part, 80) for row in other.rows("D_MAMODE"))
            shunting = any(row["M_MAMODE"].raw == _SHUNTING for row in rows)
            if shunting or message.whole:
                yield require(shunting, telegram, _("packet 49 needs a packet 80 for shunting"))
            else:
                yield Lack(telegram, what=_WHOLE)
        for telegram, part in message.parts(66):
            number = part.raw("NID_TSR")
            sets = any(other.raw("NID_TSR") == number for other in _beside(message, part, 65))
            yield require(
                not sets, telegram, _("restriction {number} is both set and revoked", number=number)
            )
        for telegram, part in message.parts(46):
            clash = telegram.major_version == 1 and _beside(message, part, 41)
            yield require(
                not clash, telegram, _("version 1 does not allow packet 46 beside packet 41")
            )
        for telegram, part in message.parts(145):
            for number in _RESTRICTIVE:
                text = _(
                    "packet 145 stands beside packet {packet}, which may be safety-related",
                    packet=number,
                )
                yield advise(not _beside(message, part, number), telegram, text)


@rule("T10")
def mode_profile_at_stop(area: Area, limits: Limits) -> Outcomes:
    for message in area.messages:
        for telegram, part in message.parts(80):
            if all(authority.raw("V_MAIN") for authority in _beside(message, part, 12)):
                continue
            start = amount(part.packet, "D_MAMODE")
            text = _("version 1 allows no mode profile with V_MAIN 0")
            yield require(telegram.major_version > 1, telegram, text) or require(
                start == 0,
                telegram,
                _("with V_MAIN 0 the mode profile starts late"),
                metres(start),
                "0 m",
            )


@rule("T12")
def authority_covered(area: Area, limits: Limits) -> Outcomes:
    for message in area.messages:
        for telegram, authority in message.parts(12):
            # V_MAIN 0 is a trip order, which needs no track description.
            for direction in authority.directions if authority.raw("V_MAIN") else ():
                one_way = Part(authority.packet, (direction,), authority.infill)
                for number in _PROFILES:
                    yield _covered(message, telegram, one_way, number)


def _covered(message: GroupMessage, telegram: Telegram, authority: Part, number: int) -> Outcome:
    """Up to the supervised location (3.7.2.3.1). What is not sent may be on board already."""
    name, distance, level, end_code = _PROFILES[number]
    name = _(
        "the {profile} (packet {packet}, {direction})",
        profile=name,
        packet=number,
        direction=WAYS[authority.directions[0]],
    )
    profiles = _beside(message, authority, number)
    if not profiles and not message.whole:
        return Lack(telegram, what=_WHOLE)
    if not profiles:
        return advise(
            False,
            telegram,
            _("{profile} is missing: an earlier group must have sent it", profile=name),
        )
    packet = authority.packet
    length = sum(field.value or 0 for field in packet.all("L_SECTION") if field.iteration)
    length += amount(packet, "L_ENDSECTION") + max(amount(packet, "D_DP"), amount(packet, "D_OL"))
    reach = 0.0
    for row in profiles[0].rows(distance):
        reach += amount(row, distance)
        if row[level].raw == end_code and round(reach - length, 3) < 0:
            text = _("{profile} ends before the movement authority does", profile=name)
            return require(False, telegram, text, metres(reach), at_least(metres(length)))
    start = amount(profiles[0].packet, distance)
    text = _("{profile} starts late: an earlier group must have covered the start", profile=name)
    return advise(start == 0, telegram, text, metres(start), "0 m")


def _instances(telegram: Telegram, part: Part) -> Iterator[Hashable]:
    """What no second packet of the message may share with this one."""
    if part.number == 65 and part.packet.raw("NID_TSR") == NOT_REVOCABLE:
        return
    if part.number in (0, 136):
        yield telegram
    elif part.number not in _ANY_NUMBER_OF:
        names = _TOLD_APART_BY.get(part.number, ())
        yield bool(part.infill), *(part.packet.raw(name) for name in names)


@rule("G06")
def repeated_packets(area: Area, limits: Limits) -> Outcomes:
    for message in area.messages:
        if message.ambiguous:
            yield Lack(area.groups[message.telegrams[0].key], what=_WHOLE)
        first: dict[Hashable, Telegram] = {}
        for telegram, part in message.parts():
            keys = [
                (part.number, d, i) for d in part.directions for i in _instances(telegram, part)
            ]
            earlier = next((first[key] for key in keys if key in first), None)
            first |= dict.fromkeys(keys, telegram)
            if earlier is None:
                yield None
                continue
            text = _("packet {packet} is sent twice for one direction", packet=part.number)
            if same := ", ".join(_TOLD_APART_BY.get(part.number, ())):
                text = _("{message} with one {variables}", message=text, variables=same)
            if earlier is not telegram:
                text = _("{message}; N_PIG {n_pig} sends it too", message=text, n_pig=earlier.n_pig)
            yield require(False, telegram, text)
        references: dict[int, list[int]] = {}
        for telegram, part in message.parts(136):
            named = [field.raw for field in part.packet.fields[3:]]
            same_group = all(references.setdefault(d, named) == named for d in part.directions)
            yield require(same_group, telegram, _("the packets 136 of one direction differ"))
