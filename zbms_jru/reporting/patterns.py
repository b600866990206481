"""What shows only over many passages: groups and antennas to inspect, odometry, broken rules."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

from zbms_codec.translation import _, joined
from zbms_jru.reporting.findings import TONES
from zbms_jru.reporting.formatting import at_speed, group, kmh, moment, vehicle
from zbms_jru.reporting.phrase_book import recognised
from zbms_jru.reporting.rows import Row
from zbms_jru.reporting.subject import Subject
from zbms_jru.reporting.summary import MOST_NAMED, Remark, some

_REPEATED_FAULTS = 3  # fewer faults of one vehicle at a group are left to the findings


@dataclass(frozen=True)
class Odometry:
    trend: list[Row]

    @classmethod
    def of(cls, subject: Subject) -> Self:
        return cls(subject.rows("FROM odometry_trend"))

    @property
    def cited(self) -> list[Row]:
        return []


def remarks(violations: Sequence[Row], health: Sequence[Row], odometry: Odometry) -> list[Remark]:
    """The most severe first."""
    rules: dict[tuple[str, str], list[Row]] = {}
    for violation in violations:
        rules.setdefault((violation["severity"], violation["rule"]), []).append(violation)
    wheels = [each for each in odometry.trend if each["finding"] not in ("ok", "too_few_pairs")]
    found = [
        *_groups(health),
        *_antennas(health),
        *map(_wheels, wheels[:MOST_NAMED]),
        *map(_broken_rule, rules.values()),
    ]
    return sorted(found, key=lambda remark: TONES.index(remark.tone))


def _groups(health: Sequence[Row]) -> Iterator[Remark]:
    for row in [each for each in health if each["verdict"] == "balise"][:MOST_NAMED]:
        text = _(
            "{vehicles_with_faults} of the {vehicles} vehicles that passed it had faults there, in"
            " {faults} of {passages} passages.",
            **row,
        )
        yield Remark("error", _("Inspect balise group {name}.", name=group(row)), text, "balises")
    undecided = (each for each in health if each["verdict"] == "undecided")
    for row in [each for each in undecided if each["faults"] >= _REPEATED_FAULTS][:MOST_NAMED]:
        lead = _(
            "Balise group {name} had faults in {faults} of {passages} passages.",
            name=group(row),
            **row,
        )
        text = _("It takes more vehicles to tell whether the group or an antenna is at fault.")
        yield Remark("warning", lead, text, "balises")


def _antennas(health: Sequence[Row]) -> Iterator[Remark]:
    sound = [each for each in health if each["verdict"] == "antenna"]
    suspects = Counter(engine for row in sound for engine in row["suspect_engines"])
    for engine, _count in suspects.most_common(MOST_NAMED):
        groups = some([group(row) for row in sound if engine in row["suspect_engines"]])
        lead = _("Inspect the antenna of {vehicle}.", vehicle=vehicle(engine))
        text = _("It had faults at {groups}, which other vehicles read well.", groups=groups)
        yield Remark("error", lead, text, "balises")


def _wheels(row: Row) -> Remark:
    name = vehicle(row["nid_engine"])
    if row["finding"] == "slip":
        lead = _("The wheels of {vehicle} may slip or slide.", vehicle=name)
        text = _(
            "{slips} of {pairs} distances between linked groups are far off the others, by up to"
            " {worst}.",
            worst=f"{row['worst_pct']:+.1f}\xa0%",
            **row,
        )
    elif row["finding"] == "drifting":
        lead = _("The odometry error of {vehicle} is drifting.", vehicle=name)
        drift = f"{row['drift_pct_per_30d']:+.1f}\xa0%"
        text = _("It changes by {drift} in 30 days.", drift=drift)
    else:
        lead = _("Check the wheel diameter set in {vehicle}.", vehicle=name)
        text = _(
            "It measures {error} {too} (the median of {pairs} distances between linked groups).",
            error=f"{abs(row['median_pct']):.1f}\xa0%",
            too=_("too long") if row["median_pct"] > 0 else _("too short"),
            pairs=row["pairs"],
        )
    return Remark("warning", lead, text, "odometry")


def _broken_rule(rows: Sequence[Row]) -> Remark:
    worst = max(rows, key=lambda row: (row["speed_kmh"] or 0) - (row["limit_kmh"] or 0))
    speed = at_speed(worst["speed_kmh"])
    if worst["limit_kmh"]:
        speed = _("{at_speed} against {limit}", at_speed=speed, limit=kmh(worst["limit_kmh"]))
    text = joined([vehicle(worst["nid_engine"]), moment(worst["start"]), speed])
    if len(rows) > 1:
        text = _("Worst of {n} under this rule: {case}", n=len(rows), case=text)
    lead = joined([recognised(worst["message"]), "."], "")
    return Remark(worst["severity"], lead, joined([text, "."], ""), "rules")
