"""The site list against the telegrams: is everything there, and nothing else?"""

from zbms_codec.commissioning.line import Line
from zbms_codec.commissioning.rules.base import Lack, Limits, Outcomes, lacks, require, rule


@rule("S01", "nid_bg")
def readable(line: Line, limits: Limits) -> Outcomes:
    yield from (None for _ in line.site.groups)
    for problem in line.site.problems:
        yield require(False, problem.place, problem.cause)


@rule("S02", "nid_bg")
def all_read(line: Line, limits: Limits) -> Outcomes:
    for entry in line.listed:
        read = line.groups[entry.key].balises if entry.key in line.groups else {}
        for balise in entry.balises:
            yield require(balise.n_pig in read, entry, f"no telegram for N_PIG {balise.n_pig}")


@rule("S03", "nid_bg")
def all_listed(line: Line, limits: Limits) -> Outcomes:
    for key, group in line.groups.items():
        if key in line.site.refused:
            yield Lack(group, what="readable rows in the site list")
        elif (entry := line.site.groups.get(key)) is None:
            yield require(False, group, "the group is not in the site list")
        elif entry.role != "neighbour":
            sent, size = max(group.size, max(group.balises) + 1), len(entry.balises)
            message = "the telegrams and the site list differ in the number of balises"
            yield require(sent == size, group, message, str(sent), str(size))


@rule("S04", "type")
def one_telegram(line: Line, limits: Limits) -> Outcomes:
    for entry in line.listed:
        read = line.groups[entry.key].balises if entry.key in line.groups else {}
        for balise in entry.balises:
            count = len(read[balise.n_pig].contents) if balise.n_pig in read else 0
            if count > 1 and balise.type is None:
                yield lacks(entry, "type")
            elif count and balise.type != "switchable":
                message = f"the fixed balise N_PIG {balise.n_pig} has different telegrams"
                yield require(count == 1, entry, message, str(count), "1")
