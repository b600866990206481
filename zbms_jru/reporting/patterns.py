"""What shows only over many passages: groups and antennas to inspect, odometry, broken rules."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import median
from typing import Self

from zbms_codec.translation import _, joined, ngettext
from zbms_jru.reporting.findings import TONES
from zbms_jru.reporting.formatting import (
    MOST_NAMED,
    at_speed,
    between,
    group,
    kmh,
    metres,
    moment,
    some,
    vehicle,
)
from zbms_jru.reporting.replay_text import violation
from zbms_jru.reporting.rows import Row
from zbms_jru.reporting.subject import Subject
from zbms_jru.reporting.summary import Remark

_REPEATED_FAULTS = 3  # fewer faults of one vehicle at a group are left to the findings


@dataclass(frozen=True)
class Odometry:
    """`trend` and `acceptance` have a row for each vehicle. `failed` are the rows of the view
    `odometry_acceptance` that fail a test, and `links` those of `odometry_links` with a finding.
    """

    trend: Sequence[Row] = ()
    acceptance: Sequence[Row] = ()
    failed: Sequence[Row] = ()
    links: Sequence[Row] = ()

    @classmethod
    def of(cls, subject: Subject) -> Self:
        return cls(
            subject.rows("FROM odometry_trend"),
            subject.rows("FROM _odometry_results"),
            subject.rows(
                "FROM odometry_acceptance "
                "WHERE in_period(time) AND NOT (error_ok AND interval_ok AND held)"
            ),
            subject.rows("FROM odometry_links WHERE finding NOT IN ('ok', 'too_few_pairs')"),
        )


def remarks(violations: Sequence[Row], health: Sequence[Row], odometry: Odometry) -> list[Remark]:
    """The most severe first."""
    rules: dict[tuple[str, str, str], list[Row]] = {}
    for row in violations:
        rules.setdefault((row["severity"], row["rule"], row["subject"]), []).append(row)
    by_track = {each["nid_engine"] for each in odometry.acceptance if each["only_track_errors"]}
    wheels = [
        each
        for each in odometry.trend
        if each["finding"] in ("wheel_diameter", "drifting")
        or (each["finding"] == "slip" and each["nid_engine"] not in by_track)
    ]
    found = [
        *_groups(health),
        *_antennas(health),
        *map(_wheels, wheels[:MOST_NAMED]),
        *_links(odometry.links),
        *_acceptance(odometry.acceptance),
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
            " {worst}. A misplaced group looks the same.",
            worst=_percent(row["worst_pct"], "+"),
            **row,
        )
    elif row["finding"] == "drifting":
        lead = _("The odometry error of {vehicle} is drifting.", vehicle=name)
        drift = _percent(row["drift_pct_per_30d"], "+")
        text = _("It changes by {drift} in 30 days.", drift=drift)
    else:
        lead = _("Check the wheel diameter set in {vehicle}.", vehicle=name)
        text = _(
            "It measures {error} {too} (the median of {pairs} distances between linked groups).",
            error=_percent(abs(row["median_pct"])),
            too=_("too long") if row["median_pct"] > 0 else _("too short"),
            pairs=row["pairs"],
        )
    return Remark("warning", lead, text, "odometry")


def _percent(value: float, sign: str = "") -> str:
    return f"{value:{sign}.1f}\xa0%"


def _links(links: Sequence[Row]) -> Iterator[Remark]:
    offsets: dict[str, list[float]] = {}
    for row in links:
        if row["finding"] == "misplaced_group":
            offsets.setdefault(group(row, "suspect_"), []).append(abs(row["residue_m"]))
    for name, offsets_m in list(offsets.items())[:MOST_NAMED]:
        text = _(
            "After the wheel diameter is allowed for, the distances to it and from it are about"
            " {distance} off, in opposite senses.",
            distance=metres(median(offsets_m)),
        )
        lead = _("Balise group {name} may be misplaced.", name=name)
        yield Remark("warning", lead, text, "odometry")
    for row in [each for each in links if each["finding"] == "wrong_distance"][:MOST_NAMED]:
        link = between(group(row, "from_"), group(row))
        lead = _("Check the distance announced for the link {link}.", link=link)
        text = _(
            "After the wheel diameter is allowed for, {passages_off} of {passages} passages measure"
            " it about {distance} off.",
            distance=metres(abs(row["residue_m"])),
            **row,
        )
        yield Remark("warning", lead, text, "odometry")


def _acceptance(vehicles: Sequence[Row]) -> Iterator[Remark]:
    """An error at a group may be the group's fault. Only the interval is the vehicle's for sure."""
    for row in [each for each in vehicles if each["interval_failed"]][:MOST_NAMED]:
        name = vehicle(row["nid_engine"])
        lead = _("The confidence interval of {vehicle} grows too fast.", vehicle=name)
        text = ngettext(
            "At {n} group it was wider than SUBSET-041 allows: 5 m and 5 % of the distance.",
            "At {n} groups it was wider than SUBSET-041 allows: 5 m and 5 % of the distance.",
            row["interval_failed"],
        )
        yield Remark("warning", lead, text, "odometry")


def _broken_rule(rows: Sequence[Row]) -> Remark:
    worst = max(rows, key=lambda row: (row["speed_kmh"] or 0) - (row["limit_kmh"] or 0))
    speed = at_speed(worst["speed_kmh"])
    if worst["limit_kmh"]:
        speed = _("{at_speed} against {limit}", at_speed=speed, limit=kmh(worst["limit_kmh"]))
    text = joined([vehicle(worst["nid_engine"]), moment(worst["start"]), speed])
    if len(rows) > 1:
        text = _("Worst of {n} under this rule: {case}", n=len(rows), case=text)
    lead = joined([violation(worst), "."], "")
    return Remark(worst["severity"], lead, joined([text, "."], ""), "rules")
