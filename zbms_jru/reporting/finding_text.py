"""A finding in words: a label for a plot, a headline, the reason, and the whole account."""

from collections.abc import Iterator
from datetime import datetime

from zbms_codec.translation import _, joined
from zbms_jru.analyses.brake_causes import sentences as cause_sentences
from zbms_jru.reporting import formatting
from zbms_jru.reporting.findings import Finding
from zbms_jru.reporting.formatting import at_speed, clock, kmh, metres, sentences, words
from zbms_jru.reporting.rows import Row

NO_CAUSE = _("The log holds no evidence of a cause.")
_GROUP_CAUSES = ("linking_error", "balise_error")
_FAULTS = {
    "missing": _("{group} was not found where expected."),
    "early": _("{group} was read earlier than expected."),
    "late": _("{group} was read later than expected."),
    "wrong_direction": _("{group} was passed in the opposite direction to the one announced."),
    "incomplete": _("{group} was not read whole."),
    "inconsistent": _("{group} gave telegrams that contradict each other or hold invalid values."),
    "double_repositioning": _("{group} was a second repositioning group where one was expected."),
    "unknown": _("{group} had a fault whose kind the log does not show."),
}
_LINKING_SOURCES = {
    "balise": _("Linking from a balise group"),
    "radio": _("Linking received by radio"),
    "infill": _("Linking received as infill"),
    "site": _("The site list"),
}
_REACTIONS = {
    "trip": _("a train trip"),
    "service_brake": _("the service brake"),
    "none": _("no brake"),
}
_COMMANDS = {
    ("service",): _("Service brake"),
    ("emergency",): _("Emergency brake"),
    ("service", "emergency"): _("Service, then emergency brake"),
    ("emergency", "service"): _("Emergency and service brake"),
}


def what(finding: Finding) -> str:
    if not finding.brakes:
        recorded = finding.first["recorded"]
        return _("Balise group fault") if recorded else _("Balise group fault (inferred)")
    commands = _COMMANDS[tuple(dict.fromkeys(brake["brake"] for brake in finding.brakes))]
    return _("{brakes} and train trip", brakes=commands) if finding.tripped else commands


def headline(finding: Finding) -> str:
    return sentences([what(finding), at_speed(finding.first["speed_kmh"])])


def label(finding: Finding) -> tuple[str, str]:
    """Two short lines."""
    faults = [
        sentences([formatting.group(fault) or _("group"), words(fault["kind"])])
        for fault in finding.faults
    ]
    causes = [words(c) for c in finding.causes if not (faults and c in _GROUP_CAUSES)]
    held = [] if all(brake["released"] for brake in finding.brakes) else [_("no release")]
    held += [_("in doubt")] if finding.conflicts or finding.flagged else []
    return joined([what(finding), *held]), joined((causes + faults)[:2]) or _("cause unknown")


def why(finding: Finding) -> str:
    faults = [_fault(fault) for fault in finding.faults]
    said = [] if finding.brakes else faults
    for name in finding.causes:
        said += faults if faults and name in _GROUP_CAUSES else [cause(name)]
    return sentences(list(dict.fromkeys(said))) or NO_CAUSE


def doubts(finding: Finding) -> list[str]:
    """A sentence for each reason to distrust a record that the finding rests on."""
    said = [
        _(
            "It rests on a record on which two downloads disagree, {name} and {other}: "
            "{differences}. The version in the first is used.",
            name=row["name"],
            other=row["other_name"],
            differences=row["differences"],
        )
        for row in finding.conflicts
    ]
    said += [
        _("It rests on a record that is flagged: {status}.", status=words(row["status"]))
        for row in finding.flagged
    ]
    return list(dict.fromkeys(said))


def cause(name: str) -> str:
    return _(cause_sentences()[name])


def account(finding: Finding) -> list[str]:
    """A paragraph for each fault and each command."""
    alone = len(finding.faults) == 1 and why(finding) == _fault(finding.faults[0])
    faults = [
        sentences(["" if alone else _fault(fault), *_fault_details(fault)])
        for fault in finding.faults
    ]
    return faults + [_command(brake, finding) for brake in finding.brakes]


def _fault(row: Row) -> str:
    name = formatting.group(row)
    group = _("Balise group {name}", name=name) if name else _("An unnamed balise group")
    if row["kind"] in ("early", "late") and None not in (row["measured_m"], row["expected_m"]):
        off_m = row["measured_m"] - row["expected_m"]
        values = {"group": group, "distance": metres(abs(off_m))}
        if off_m > 0:
            return _("{group} was read {distance} later than expected.", **values)
        return _("{group} was read {distance} earlier than expected.", **values)
    return _(_FAULTS[row["kind"]].template, group=group)


def _fault_details(row: Row) -> list[str]:
    """What was announced and measured, who says that it is a fault, and what followed."""
    said = [] if row["expected_m"] is None else _announcement(row)
    if row["measured_m"] is not None:
        said.append(_("It was read at {distance}.", distance=metres(row["measured_m"])))
    if row["recorded"]:
        said.append(_("The on-board recorded the error (M_ERROR {code}).", code=row["m_error"]))
    else:
        said.append(_("This is inferred: the log holds no error record for it."))
    due, seen = (_REACTIONS.get(row[name]) for name in ("reaction", "observed_reaction"))
    if due and seen and due != seen:
        said.append(
            _("The reaction laid down is {due}, but the log shows {seen}.", due=due, seen=seen)
        )
    elif row["reaction"] == "none":
        said.append(_("No brake followed."))
    return said


def _announcement(row: Row) -> list[str]:
    values = {"source": _LINKING_SOURCES[row["source"]], "distance": metres(row["expected_m"])}
    if base := formatting.group(row, "from_"):
        said: list[str] = [_("{source} put it {distance} after group {base}.", base=base, **values)]
    else:
        said = [_("{source} put it {distance} ahead.", **values)]
    if None not in (ends := (row["window_start_m"], row["window_end_m"])):
        start, end = map(metres, ends)
        said.append(_("It was expected between {start} and {end}.", start=start, end=end))
    return said


def _command(brake: Row, finding: Finding) -> str:
    name = _("service brake") if brake["brake"] == "service" else _("emergency brake")
    details = joined(_circumstances(brake, brake["start"], brake["permitted_kmh"]))
    said = [_("The {brake} was commanded {details}.", brake=name, details=details), _place(brake)]
    if brake["escalated"]:
        said.append(_("The service brake was already commanded."))
    if brake["cause"] == "unknown" and finding.causes:
        said.append(_("The log holds no evidence of a cause for this command."))
    if others := [words(c) for c in brake["other_causes"] if c not in finding.causes]:
        causes = formatting.listing(others)
        said.append(_("The log shows further reasons to brake: {causes}.", causes=causes))
    return sentences(said + _outcome(brake))


def _circumstances(row: Row, time: datetime | None, permitted_kmh: int | None) -> Iterator[str]:
    if time:
        yield _("at {time}", time=clock(time))
    speed = at_speed(row["speed_kmh"])
    if permitted_kmh is None:
        yield speed
    else:
        yield _("{at_speed} with {limit} permitted", at_speed=speed, limit=kmh(permitted_kmh))
    if row["mode"]:
        yield _("in {mode}", mode=formatting.mode_name(row["mode"]))
    if row["level"]:
        yield _("level {level}", level=row["level"])


def _place(row: Row) -> str:
    return _("Place: {place}.", place=formatting.place(row)) if row.get("place") else ""


def _outcome(brake: Row) -> list[str]:
    said: list[str] = []
    stopped = brake["stopping_distance_m"] is not None
    if stopped and brake["speed_kmh"] != 0:
        distance = metres(brake["stopping_distance_m"])
        said.append(_("The train stopped in {distance}.", distance=distance))
    if (brake["deceleration_ms2"] or 0) > 0:
        rate = f"{brake['deceleration_ms2']:.2f}\xa0m/s²"
        said.append(_("The mean deceleration was {rate}.", rate=rate))
    if brake["acknowledged"]:
        said.append(_("The driver acknowledged at {time}.", time=clock(brake["acknowledged"])))
    if not brake["released"]:
        return [*said, _("The log shows no release of the brake.")]
    details = [] if stopped else [at_speed(brake["end_speed_kmh"])]
    if brake["duration_s"] is not None:
        details.insert(0, _("after {duration}", duration=formatting.duration(brake["duration_s"])))
    if not details:
        return [*said, _("The brake was released.")]
    return [*said, _("The brake was released {details}.", details=joined(details))]
