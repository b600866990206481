"""Rules that one telegram decides."""

from itertools import pairwise

from zbms_codec.commissioning.area import Area
from zbms_codec.commissioning.groups import twin
from zbms_codec.commissioning.rules.outcomes import (
    Lack,
    Limits,
    Outcomes,
    advise,
    at_most,
    between,
    metres,
    require,
    rule,
)
from zbms_codec.commissioning.telegrams import Part, amount
from zbms_codec.language.definitions import TO_TRACK, UNKNOWN_NID_BG
from zbms_codec.language.message import direction_of
from zbms_codec.translation import _

_TO_NTC = 102  # NID_XUSER


def _for_ntc(part: Part) -> bool:
    return part.number == 44 and part.packet.get("NID_NTC") is not None


@rule("T03")
def cover_marker_first(area: Area, limits: Limits) -> Outcomes:
    for telegram, part in area.packets(0):
        yield require(part is telegram.packets[0], telegram, _("packet 0 is not the first packet"))


@rule("T06")
def iterations(area: Area, limits: Limits) -> Outcomes:
    for telegram in area.telegrams:
        if direction_of(telegram.message.kind or "") == TO_TRACK:
            continue  # packets from the train have numbers of their own
        outer = limits["n_iter"]
        if telegram.major_version == 2:
            outer = outer | limits["n_iter_version_2"]
        for part in telegram.packets:
            counts = part.packet.all("N_ITER") if part.number in outer else []
            # A profile's first segment stands before the count of the others, with its own N_ITER.
            segments = [count for count in counts if not count.iteration][-1:]
            for count in counts:
                most = (outer if count is segments[0] else limits["nested"]).get(part.number)
                if most is not None:
                    message = _(
                        "bit {bit}: N_ITER of packet {packet} is too large",
                        bit=count.bit_offset,
                        packet=part.number,
                    )
                    yield require(
                        count.raw <= most, telegram, message, str(count.raw), at_most(most)
                    )


@rule("T07")
def ntc_data(area: Area, limits: Limits) -> Outcomes:
    most = limits["ntc_data_bytes"]
    for telegram in area.telegrams:
        for part in filter(_for_ntc, telegram.packets):
            size = part.raw("L_PACKET") / 8
            message = _("packet 44 with NID_XUSER 102 is too long")
            yield require(
                size <= most, telegram, message, _("{size:g} bytes", size=size), at_most(most)
            )


@rule("T08")
def header(area: Area, limits: Limits) -> Outcomes:
    for telegram in area.telegrams:
        if telegram.kind != "balise":
            continue
        n_pig, total, other = telegram.n_pig, telegram.header["N_TOTAL"], twin(telegram)
        message = _("N_PIG is larger than N_TOTAL")
        yield require(n_pig <= total, telegram, message, str(n_pig), at_most(total))
        message = _("NID_BG {number} is reserved for linking", number=UNKNOWN_NID_BG)
        yield require(telegram.key[1] != UNKNOWN_NID_BG, telegram, message)
        if other is not None and n_pig <= total:
            message = _("M_DUP names a balise beyond the end of the group")
            yield require(
                0 <= other <= total, telegram, message, f"N_PIG {other}", between(0, total)
            )


@rule("T08")
def listed_identity(area: Area, limits: Limits) -> Outcomes:
    for telegram in area.readings:
        yield from (
            advise(False, telegram, text)
            for text in telegram.labels.contradictions(telegram.header)
        )


@rule("T10")
def mode_profile_overlap(area: Area, limits: Limits) -> Outcomes:
    for telegram, part in area.packets(80):
        rows = part.rows("D_MAMODE")
        yield None
        for number, (row, following) in enumerate(pairwise(rows), 1):
            length, room = row.value("L_MAMODE"), amount(following, "D_MAMODE")
            yield require(
                length is not None and length <= room,
                telegram,
                _("area {number} of the mode profile reaches into the next", number=number),
                _("infinite") if length is None else metres(length),
                at_most(metres(room)),
            )


@rule("T11")
def infill_packets(area: Area, limits: Limits) -> Outcomes:
    for telegram in area.telegrams:
        infill = limits["infill_version_1" if telegram.major_version == 1 else "infill"]
        for part in telegram.packets if telegram.kind else ():
            name = str(part.number)
            if part.number == 136:
                continue
            if part.infill:
                name += f" (NID_XUSER {_TO_NTC})" if _for_ntc(part) else ""
                allowed = part.number in infill and not _for_ntc(part)
                yield require(
                    allowed,
                    telegram,
                    _("packet {packet} follows packet 136 but cannot be infill", packet=name),
                )
            elif telegram.kind == "loop":
                message = _(
                    "a loop can send packet {packet} only as infill, after packet 136", packet=name
                )
                yield require(part.number in limits["loop"], telegram, message)


def _undecoded(area: Area, limits: Limits) -> Outcomes:
    for telegram in area.telegrams:
        if telegram.message.undecoded and telegram.message.ok:
            yield Lack(telegram, what=_("a system version whose packets are published"))


for _rule in ("T01", "T02", "T03", "T05", "T06", "T07", "T09", "T10", "T11", "T12", "G06"):
    rule(_rule)(_undecoded)
