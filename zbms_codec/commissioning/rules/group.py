"""Rules about the headers of one group's telegrams."""

from zbms_codec.commissioning.area import Area
from zbms_codec.commissioning.groups import FITS_NONE, TWIN_STEP, Group, twin
from zbms_codec.commissioning.rules.outcomes import (
    Lack,
    Limits,
    Outcome,
    Outcomes,
    advise,
    between,
    kmh,
    listed,
    require,
    rule,
)
from zbms_codec.commissioning.telegrams import Telegram
from zbms_codec.translation import _
from zbms_codec.user_bits import USER_BITS


def _agrees(group: Group, name: str, mistake: str) -> Outcome:
    sent = sorted({(telegram.n_pig, telegram.header[name]) for telegram in group.telegrams})
    if len({code for _n_pig, code in sent}) == 1:
        return None
    measured = listed(f"N_PIG {n_pig}: {code}" for n_pig, code in sent)
    message = _("{variable} differs within the group", variable=name)
    return require(False, group, message, measured, _("one value"), states=(mistake, group.key))


@rule("G01")
def complete(area: Area, limits: Limits) -> Outcomes:
    for group in area.groups.values():
        missing = [n_pig for n_pig in range(group.size) if n_pig not in group.balises]
        yield require(
            not missing,
            group,
            _("no telegram for N_PIG {numbers}", numbers=listed(missing)),
            f"N_PIG {listed(group.balises)}",
            between(0, group.size - 1),
            states=("missing", group.key),
            follows=(("size", group.key), *(("unreadable", t) for t in area.unreadable(group.key))),
        )


@rule("G02")
def same_total(area: Area, limits: Limits) -> Outcomes:
    return (_agrees(group, "N_TOTAL", "size") for group in area.groups.values())


def _packets(telegram: Telegram) -> tuple[int, ...]:
    return tuple(field.raw for part in telegram.packets for field in part.packet)


@rule("G03")
def duplicates(area: Area, limits: Limits) -> Outcomes:
    for group in area.groups.values():
        for balise in group.balises.values():
            pairs = [
                (t, group.balises[n]) for t in balise.telegrams if (n := twin(t)) in group.balises
            ]
            for other in {other: None for _telegram, other in pairs}:
                own = [telegram for telegram, named in pairs if named is other]
                yield from _duplicate(own, other.telegrams)


def _duplicate(own: list[Telegram], others: list[Telegram]) -> Outcomes:
    n_pig = others[0].n_pig
    answer = next(code for code, step in TWIN_STEP.items() if n_pig + step == own[0].n_pig)
    codes = sorted({other.header["M_DUP"] for other in others})
    if answer not in codes:
        message = _("N_PIG {n_pig} does not name this balise as its duplicate in turn", n_pig=n_pig)
        yield require(False, own[0], message, f"M_DUP {listed(codes)}", str(answer))
        return
    # A default telegram may stand against any (3.16.2.4.8.1); so may an aspect that was not read.
    sent = {_packets(other) for other in others if not other.is_default}
    single = len(own) == len(others) == 1
    for telegram in own:
        if sent and not telegram.is_default and not (single and n_pig > telegram.n_pig):
            message = _(
                "its packets differ from those of its duplicate, N_PIG {n_pig}", n_pig=n_pig
            )
            yield (require if single else advise)(_packets(telegram) in sent, telegram, message)


@rule("G04")
def counters(area: Area, limits: Limits) -> Outcomes:
    for group in area.groups.values():
        reported: set[tuple[int, int]] = set()
        for telegram in group.telegrams:
            if telegram.header["M_MCOUNT"] == FITS_NONE:
                yield _fits_none(group, telegram)
                continue
            for n_pig, other in group.balises.items():
                # Duplicates are not compared (3.16.2.4.7.1). A default may differ on purpose.
                skip = n_pig in (telegram.n_pig, twin(telegram)) or other.counters == [FITS_NONE]
                if skip or telegram.is_default or (n_pig, telegram.n_pig) in reported:
                    continue
                if other.partners(telegram):
                    yield None
                    continue
                reported.add((telegram.n_pig, n_pig))
                only_default = all(each.is_default for each in other.telegrams)
                yield (advise if only_default else require)(
                    False,
                    telegram,
                    _("M_MCOUNT fits no telegram that N_PIG {n_pig} sends with it", n_pig=n_pig),
                    str(telegram.header["M_MCOUNT"]),
                    _(
                        "that of N_PIG {n_pig} ({counters}), or 255",
                        n_pig=n_pig,
                        counters=listed(other.counters[:8]),
                    ),
                )


def _fits_none(group: Group, telegram: Telegram) -> Outcome:
    """254 is how the default telegram of a switchable balise voids the group's message."""
    message = _("M_MCOUNT 254 makes a train reject the group's message")
    if group.balises[telegram.n_pig].counters == [FITS_NONE]:
        return (advise if telegram.is_default else require)(False, telegram, message)
    return require(telegram.is_default or not telegram.aspect, telegram, message)


@rule("G05")
def link_flag(area: Area, limits: Limits) -> Outcomes:
    for group in area.groups.values():
        yield _agrees(group, "Q_LINK", "unlinked")
        if not group.linked:
            yield require(
                group.size > 1,
                group,
                _("an unlinked group has one balise"),
                "1",
                _("{value} or more", value=2),
            )
    for telegram, part in area.packets(5):
        if telegram.kind == "balise" and not part.infill:
            yield require(
                area.groups[telegram.key].linked,
                telegram,
                _("an unlinked group sends linking"),
                states=("unlinked", telegram.key),
            )


@rule("G10", "line_speed_kmh")
def short_at_high_speed(area: Area, limits: Limits) -> Outcomes:
    for telegram in area.telegrams:
        entry = area.entry(telegram)
        if entry is None or len(telegram.message.bits) <= USER_BITS["short"]:
            continue
        size = next((b.size for b in entry.balises if b.n_pig == telegram.n_pig), None)
        if entry.line_speed_kmh is None:
            yield Lack(entry, ("line_speed_kmh",))
        elif entry.line_speed_kmh <= limits["above_kmh"]:
            yield None
        elif size is None:
            yield Lack(entry, ("size",))
        else:
            message = _(
                "a reduced-size balise sends a long telegram above {speed}",
                speed=kmh(limits["above_kmh"]),
            )
            yield require(size == "standard", telegram, message, _("long"), _("short"))
