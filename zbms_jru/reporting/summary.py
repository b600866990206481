"""The top of a report: its title, the verdict, and what else a reader must know at once."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from zbms_jru.reporting import phrases, story
from zbms_jru.reporting.findings import TONES, Finding
from zbms_jru.reporting.phrases import Row, capital, count, listing
from zbms_jru.reporting.sources import Sources
from zbms_jru.reporting.subject import Subject

_MOST_NAMED = 5


@dataclass(frozen=True)
class Remark:
    """`section` is the id of the part of the page that has the details."""

    tone: str
    lead: str
    text: str
    section: str = ""


def title(subject: Subject, trips: Sequence[Row]) -> str:
    several = len(subject.vehicles) > 1
    name = phrases.running(subject.vehicles[0]["nid_engine"], trips)
    name = f"{len(subject.vehicles)} vehicles" if several else name
    if subject.kind == "selection":
        return f"Fleet report: {name}" if several else f"Report on {name}"
    return f"{capital(subject.kind)} report: {name}"


def verdict(findings: Sequence[Finding], remarks: Sequence[Remark]) -> Remark:
    if len(findings) == 1:
        return Remark(findings[0].tone, story.headline(findings[0]), story.why(findings[0]))
    if not findings:
        text = "The log shows no brake command by the on-board and no balise group fault."
        return Remark("info" if remarks else "ok", "No brake intervention recorded", text)
    brakes = Counter(brake["brake"] for finding in findings for brake in finding.brakes)
    tally = {
        "emergency brake": brakes["emergency"],
        "service brake": brakes["service"],
        "balise group fault": sum(len(finding.faults) for finding in findings),
    }
    said = []
    if tripped := sum(finding.tripped for finding in findings):
        said.append(f"A train was tripped {'once' if tripped == 1 else f'{tripped:,} times'}.")
    if causes := Counter(cause for finding in findings for cause in finding.causes):
        named = [f"{phrases.words(cause)} ({n})" for cause, n in causes.most_common()]
        said.append(f"Causes of braking: {', '.join(named)}.")
    if unknown := [str(each.number) for each in findings if each.brakes and not each.causes]:
        which = "finding" + "s" * (len(unknown) > 1)
        said.append(f"The log holds no evidence of a cause for {which} {_some(unknown)}.")
    return Remark(
        min((finding.tone for finding in findings), key=TONES.index),
        listing([count(number, noun) for noun, number in tally.items() if number]),
        " ".join(said) or "The on-board commanded no brake.",
    )


def patterns(
    breaches: Sequence[Row], health: Sequence[Row], odometry: Sequence[Row]
) -> list[Remark]:
    """What shows only over many passages, and the rules that were broken; the gravest first."""
    rules: dict[tuple[str, str], list[Row]] = {}
    for breach in breaches:
        rules.setdefault((breach["severity"], breach["rule"]), []).append(breach)
    wheels = [each for each in odometry if each["finding"] not in ("ok", "too_few_pairs")]
    found = [
        *_balises(health),
        *map(_odometry, wheels[:_MOST_NAMED]),
        *map(_broken, rules.values()),
    ]
    return sorted(found, key=lambda remark: TONES.index(remark.tone))


def _balises(health: Sequence[Row]) -> Iterator[Remark]:
    for row in [each for each in health if each["verdict"] == "balise"][:_MOST_NAMED]:
        yield Remark(
            "error",
            f"Inspect balise group {phrases.group(row)}.",
            f"{row['vehicles_with_faults']} of the {row['vehicles']} vehicles that passed it had"
            f" faults there, in {row['faults']} of {row['passages']} passages.",
            "balises",
        )
    repeated = [each for each in health if each["verdict"] == "undecided" and each["faults"] > 2]
    for row in repeated[:_MOST_NAMED]:
        share = f"{row['faults']} of {row['passages']} passages"
        lead = f"Balise group {phrases.group(row)} had faults in {share}."
        text = "It takes more vehicles to tell whether the group or an antenna is at fault."
        yield Remark("warning", lead, text, "balises")
    spared = [each for each in health if each["verdict"] == "antenna"]
    for engine, _ in Counter(e for row in spared for e in row["suspect_engines"]).most_common(
        _MOST_NAMED
    ):
        groups = [phrases.group(row) for row in spared if engine in row["suspect_engines"]]
        lead = f"Inspect the antenna of {phrases.vehicle(engine)}."
        text = f"It had faults at {_some(groups)}, which other vehicles read well."
        yield Remark("error", lead, text, "balises")


def doubts(sources: Sources, trips: Sequence[Row], *, linked: bool) -> Iterator[Remark]:
    """Why the findings may not be all there is. `linked`: some group was held against linking."""
    said = []
    if moving := sum(hole["moving"] for hole in sources.holes):
        said.append(f"Records may be missing in {count(moving, 'place')} while the train moves.")
    if damaged := sum(gap["bytes"] for gap in sources.gaps if gap["damage"]):
        said.append(f"The source files hold {count(damaged, 'damaged byte')}.")
    if flagged := sum(row["records"] for row in sources.flagged):
        said.append(f"{count(flagged, 'record')} could not be decoded cleanly.")
    if sources.undated:
        said.append(f"There is no time in {count(sources.undated, 'record')}.")
    if cut := sum(trip["ended"] == "log_stops" for trip in trips):
        said.append(f"The log stops during {count(cut, 'trip')}.")
    if said:
        yield Remark("warning", "The log is not whole.", " ".join(said), "sources")
    if trips and not linked:
        text = (
            "No two groups passed were linked by the log or a site list, so a group that is missing"
            " or misplaced may show only if the on-board recorded it. ZBMS needs --site."
        )
        yield Remark("info", "Linking could not be compared.", text)


def begun_before(subject: Subject, findings: Sequence[Finding]) -> Iterator[Remark]:
    for finding in [each for each in findings if each.start_s < subject.start][:_MOST_NAMED]:
        text = f"The brake was commanded at {phrases.moment(finding.time)}, and not yet released."
        yield Remark("info", f"Finding {finding.number} began before this period.", text)


def bare_trips(subject: Subject) -> Iterator[Remark]:
    """A train trip whose brake command is lost makes no finding, yet must not go unsaid."""
    for row in subject.rows(f"FROM _trips_without_brake LIMIT {_MOST_NAMED}"):
        lead = f"{capital(phrases.vehicle(row['nid_engine']))} was tripped."
        text = (
            f"The mode became Trip at {phrases.moment(row['time'])}, but the log holds no emergency"
            " brake command for it."
        )
        yield Remark("error", lead, text)


def nearest(subject: Subject) -> Iterator[Remark]:
    """For an incident whose time was given a little wrong."""
    middle = round(500 * (subject.start + subject.end))
    query = f"FROM brakes WHERE start IS NOT NULL ORDER BY abs(epoch_ms(start) - {middle}) LIMIT 1"
    for brake in subject.rows(query):
        text = f"{capital(phrases.vehicle(brake['nid_engine']))}, {phrases.moment(brake['start'])}."
        yield Remark("info", "A brake was commanded outside this period.", text)


def _odometry(row: Row) -> Remark:
    name = phrases.vehicle(row["nid_engine"])
    if row["finding"] == "slip":
        text = (
            f"{row['slips']} of {row['pairs']} distances between linked groups are far off the"
            f" others, by up to {row['worst_pct']:+.1f}\xa0%."
        )
        return Remark("warning", f"The wheels of {name} may slip or slide.", text, "odometry")
    if row["finding"] == "drifting":
        text = f"It changes by {row['drift_pct_per_30d']:+.1f}\xa0% in 30 days."
        return Remark("warning", f"The odometry error of {name} is drifting.", text, "odometry")
    side = "long" if row["median_pct"] > 0 else "short"
    text = (
        f"It measures {abs(row['median_pct']):.1f}\xa0% too {side}"
        f" (the median of {row['pairs']} distances between linked groups)."
    )
    return Remark("warning", f"Check the wheel diameter set in {name}.", text, "odometry")


def _broken(rows: Sequence[Row]) -> Remark:
    worst = max(rows, key=lambda row: (row["speed_kmh"] or 0) - (row["limit_kmh"] or 0))
    text = f"{phrases.vehicle(worst['nid_engine'])}, {phrases.moment(worst['start'])}"
    text += f", at {phrases.speed(worst['speed_kmh'])}"
    text += f" against {phrases.speed(worst['limit_kmh'])}" if worst["limit_kmh"] else ""
    text = f"Worst of {len(rows)} under this rule: {text}" if len(rows) > 1 else capital(text)
    return Remark(worst["severity"], f"{capital(worst['message'])}.", f"{text}.", "rules")


def _some(names: Sequence[str]) -> str:
    rest = len(names) - _MOST_NAMED
    return listing([*names[:_MOST_NAMED], f"{rest} more"] if rest > 0 else names)
