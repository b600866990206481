"""The site list against the telegrams: is everything there, and nothing else?"""

from zbms_codec.commissioning.area import Area
from zbms_codec.commissioning.rules.outcomes import Fault, Limits, Outcomes, lacks, require, rule
from zbms_codec.translation import _


@rule("S01", "nid_bg")
def readable(area: Area, limits: Limits) -> Outcomes:
    yield from (None for _key in area.site.groups)
    refused = dict(area.site.refused_at)
    for problem in area.site.problems:
        key = refused.pop(problem.place, None)
        yield require(False, problem.place, problem.cause, states=key and ("unplaced", key))


@rule("S02", "nid_bg")
def all_read(area: Area, limits: Limits) -> Outcomes:
    for entry in area.listed:
        read = area.groups[entry.key].balises if entry.key in area.groups else {}
        for balise in entry.balises:
            yield require(
                balise.n_pig in read,
                entry,
                _("no telegram for N_PIG {numbers}", numbers=balise.n_pig),
                states=("missing", entry.key),
                follows=tuple(("unreadable", each) for each in area.unreadable(entry.key)),
            )


@rule("S03", "nid_bg")
def all_listed(area: Area, limits: Limits) -> Outcomes:
    for key, group in area.groups.items():
        if key in area.site.refused:
            continue  # every rule that needs the site list reports that
        if (entry := area.site.groups.get(key)) is None:
            yield require(
                False, group, _("the group is not in the site list"), states=("unplaced", key)
            )
        elif entry.only_reference:
            yield None
        elif entry.role != "neighbour":
            sent, size = max(group.size, max(group.balises) + 1), len(entry.balises)
            message = _("the telegrams and the site list differ in the number of balises")
            yield require(sent == size, group, message, str(sent), str(size), states=("size", key))


@rule("S04", "type", each_balise=True)
def one_telegram(area: Area, limits: Limits) -> Outcomes:
    for entry in area.listed:
        read = area.groups[entry.key].balises if entry.key in area.groups else {}
        for balise in entry.balises:
            count = len(read[balise.n_pig].contents) if balise.n_pig in read else 0
            if count > 1 and balise.type is None:
                yield lacks(entry, "type")
            elif count and balise.type != "switchable":
                message = _(
                    "the fixed balise N_PIG {n_pig} has different telegrams", n_pig=balise.n_pig
                )
                yield require(count == 1, entry, message, str(count), "1")


@rule("S05")
def all_used(area: Area, limits: Limits) -> Outcomes:
    if area.site.columns:
        yield None
    for each in area.site.unused:
        yield Fault("warning" if each.suspect else "info", each.place, each.message)
