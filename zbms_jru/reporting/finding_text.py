"""A finding in words: a label for a plot, a headline, the reason, and the whole account."""

from datetime import datetime

from zbms_codec.translation import _, joined
from zbms_jru.analyses.brake_causes import sentences as cause_sentences
from zbms_jru.reporting import formatting, replay_text
from zbms_jru.reporting.findings import Finding
from zbms_jru.reporting.formatting import at_speed, clock, kmh, metres, sentences, words
from zbms_jru.reporting.rows import Row

NO_CAUSE = _("The log holds no evidence of a cause.")
_SAME_MOMENT_S = 1  # a trip and its emergency brake command are recorded within this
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
    if finding.brakes and finding.trips:
        if _tripped_later(finding):
            return _("{brakes}, then train trip", brakes=_commands(finding))
        return _("{brakes} and train trip", brakes=_commands(finding))
    if finding.brakes:
        return _commands(finding)
    if finding.trips:
        return _("Train trip")
    recorded = finding.first["recorded"]
    return _("Balise group fault") if recorded else _("Balise group fault (inferred)")


def headline(finding: Finding) -> str:
    speed = at_speed(finding.first["speed_kmh"])
    if not _tripped_later(finding):
        return sentences([what(finding), speed])
    return _(
        "{brakes} {at_speed}; train trip {at_trip_speed}",
        brakes=_commands(finding),
        at_speed=speed,
        at_trip_speed=at_speed(finding.trips[0]["speed_kmh"]),
    )


def _commands(finding: Finding) -> str:
    return _COMMANDS[tuple(dict.fromkeys(brake["brake"] for brake in finding.brakes))]


def _tripped_later(finding: Finding) -> bool:
    """Whether the trip is another event than the first command."""
    if not (finding.brakes and finding.trips):
        return False
    trip, command = finding.trips[0], finding.brakes[0]
    if trip["cause"] != command["cause"] and command["brake"] == "service":
        return True
    if trip["time"] is None or command["start"] is None:
        return bool(trip["speed_kmh"] != command["speed_kmh"])
    return bool(trip["time"].timestamp() - finding.start_s > _SAME_MOMENT_S)


def label(finding: Finding) -> tuple[str, str]:
    """Two short lines."""
    faults = [
        sentences([formatting.group(fault) or _("group"), words(fault["kind"])])
        for fault in finding.faults
    ]
    causes = [words(c) for c in finding.causes if not (faults and c in _GROUP_CAUSES)]
    if any(row["shortened_by"] for row in (*finding.brakes, *finding.trips)):
        causes.insert(0, _("authority shortened"))
    held = [] if all(brake["released"] for brake in finding.brakes) else [_("no release")]
    held += [_("in doubt")] if finding.conflicts or finding.flagged else []
    return joined([what(finding), *held]), joined((causes + faults)[:2]) or _("cause unknown")


def why(finding: Finding) -> str:
    """The cause and the replay of each different command, and then each train trip."""
    faults = [_fault(fault) for fault in finding.faults]

    def reasons(row: Row) -> list[str]:
        if row["cause"] == "unknown":
            return [] if finding.causes else [NO_CAUSE]
        return faults if faults and row["cause"] in _GROUP_CAUSES else [cause(row["cause"])]

    said = [] if finding.brakes or finding.trips else faults
    results = []
    for brake in _leading(finding):
        said += reasons(brake) + replay_text.of_command(brake)
        results += replay_text.result(brake)
    said += results if _tripped_later(finding) else []
    for trip in finding.trips:
        details = joined(_circumstances(trip, trip["time"], None)[: 2 if trip["time"] else 1])
        said.append(_("The train was tripped {details}.", details=details))
        said += reasons(trip) + replay_text.of_trip(trip)
        if trip["cause"] == "unknown" and finding.causes:
            said.append(_("The log holds no evidence of a cause for the trip."))
        if not trip["emergency_brake"]:
            said.append(_("The log holds no emergency brake command for it."))
    return sentences(list(dict.fromkeys(said + results)))


def _leading(finding: Finding) -> list[Row]:
    """The first command for each cause, and any that the replay finds early or late.

    A command that only carries out a later trip is told with that trip.
    """
    first: dict[str, Row] = {}
    for brake in finding.brakes:
        first.setdefault(brake["cause"], brake)
    if _tripped_later(finding) and finding.trips[0]["cause"] != finding.first["cause"]:
        first.pop(finding.trips[0]["cause"], None)
    return [b for b in finding.brakes if b in first.values() or b["replay"] in ("early", "late")]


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
    """A paragraph for each fault, each command and each train trip."""
    alone = len(finding.faults) == 1 and why(finding).startswith(_fault(finding.faults[0]))
    faults = [
        sentences(["" if alone else _fault(fault), *_fault_details(fault)])
        for fault in finding.faults
    ]
    own_event = _tripped_later(finding) or not finding.brakes
    trips = [_trip(trip) for trip in finding.trips if own_event]
    return faults + [_command(brake, finding) for brake in finding.brakes] + trips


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
    verdict = why(finding)
    said += [s for s in replay_text.target(brake) + replay_text.result(brake) if s not in verdict]
    return sentences(said + _outcome(brake))


def _trip(trip: Row) -> str:
    details = joined(_circumstances(trip, trip["time"], None))
    said = [_("The train was tripped {details}.", details=details), _place(trip)]
    if trip["stopping_distance_m"]:
        distance = metres(trip["stopping_distance_m"])
        said.append(_("The train stopped in {distance}.", distance=distance))
    return sentences(said)


def _circumstances(row: Row, time: datetime | None, permitted_kmh: int | None) -> list[str]:
    """Time, speed, mode and level, as far as they are known."""
    speed = at_speed(row["speed_kmh"])
    if permitted_kmh is not None:
        speed = _("{at_speed} with {limit} permitted", at_speed=speed, limit=kmh(permitted_kmh))
    parts = (
        time and _("at {time}", time=clock(time)),
        speed,
        row["mode"] and _("in {mode}", mode=formatting.mode_name(row["mode"])),
        row["level"] and _("level {level}", level=row["level"]),
    )
    return [part for part in parts if part]


def _place(row: Row) -> str:
    return _("Place: {place}.", place=formatting.place(row)) if row["place"] else ""


def _outcome(brake: Row) -> list[str]:
    said: list[str] = []
    stopped = brake["stopping_distance_m"] is not None
    if stopped and brake["speed_kmh"] != 0:
        distance = metres(brake["stopping_distance_m"])
        said.append(_("The train stopped in {distance}.", distance=distance))
    if (brake["deceleration_ms2"] or 0) > 0:
        rate = f"{brake['deceleration_ms2']:.2f}\xa0m/s²"
        said.append(_("The mean deceleration was {rate}.", rate=rate))
    if brake["gained_speed"]:
        said.append(_("The recorded speed rose while the brake was commanded."))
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
