"""A finding in words: a label for a plot, a headline, the reason, and the whole account."""

from zbms_jru.reporting import phrases, reasons
from zbms_jru.reporting.findings import Finding
from zbms_jru.reporting.phrases import Row, capital, words


def what(finding: Finding) -> str:
    if not finding.brakes:
        return "Balise group fault" + ("" if finding.first["recorded"] else " (inferred)")
    brakes = list(dict.fromkeys(brake["brake"] for brake in finding.brakes))
    link = ", then " if brakes[0] == "service" else " and "
    return capital(link.join(brakes) + " brake" + (" and train trip" if finding.tripped else ""))


def headline(finding: Finding) -> str:
    return f"{what(finding)} at {phrases.speed(finding.first['speed_kmh'])}"


def label(finding: Finding) -> str:
    """Two short lines."""
    faults = [f"{phrases.group(f) or 'group'} {words(f['kind'])}" for f in finding.faults]
    causes = [words(c) for c in finding.causes if not (faults and c in reasons.GROUP_CAUSES)]
    held = ", no release" * (not all(brake["released"] for brake in finding.brakes))
    return f"{what(finding)}{held}\n{', '.join((causes + faults)[:2]) or 'cause unknown'}"


def why(finding: Finding) -> str:
    faults = [reasons.fault(fault) for fault in finding.faults]
    said: list[str] = []
    for cause in finding.causes:
        said += faults if faults and cause in reasons.GROUP_CAUSES else [reasons.cause(cause)]
    if not finding.brakes:
        said = faults
    return " ".join(dict.fromkeys(said)) or reasons.NO_CAUSE


def account(finding: Finding) -> list[str]:
    """A paragraph for each fault and each command."""
    alone = len(finding.faults) == 1 and why(finding) == reasons.fault(finding.faults[0])
    faults = [
        ("" if alone else reasons.fault(fault) + " ") + reasons.fault_details(fault)
        for fault in finding.faults
    ]
    return faults + [_command(brake, finding) for brake in finding.brakes]


def _command(brake: Row, finding: Finding) -> str:
    text = f"The {brake['brake']} brake was commanded"
    if brake["start"]:
        text += f" at {phrases.clock(brake['start'])}"
    text += f", at {phrases.speed(brake['speed_kmh'])}"
    if brake["permitted_kmh"] is not None:
        text += f" with {brake['permitted_kmh']}\xa0km/h permitted"
    if brake["mode"]:
        text += f", in {phrases.mode_name(brake['mode'])}"
    if brake["level"]:
        text += f", level {brake['level']}"
    if place := phrases.place(brake):
        text += f", {place.replace('from', 'from group')}"
    said = [text + "."]
    if brake["escalated"]:
        said.append("It came on top of the service brake.")
    if brake["cause"] == "unknown" and finding.causes:
        said.append("The log holds no evidence of a cause for this command.")
    if others := [words(c) for c in brake["other_causes"] if c not in finding.causes]:
        said.append(f"The log shows further reasons to brake: {phrases.listing(others)}.")
    return " ".join(said + _outcome(brake))


def _outcome(brake: Row) -> list[str]:
    said = []
    slowing = brake["deceleration_ms2"]
    rate = f" (mean deceleration {slowing:.2f}\xa0m/s²)" if slowing and slowing > 0 else ""
    stopped = brake["stopping_distance_m"] is not None
    if stopped and brake["speed_kmh"] != 0:
        said.append(f"The train stopped in {phrases.metres(brake['stopping_distance_m'])}{rate}.")
    if brake["acknowledged"]:
        said.append(f"The driver acknowledged at {phrases.clock(brake['acknowledged'])}.")
    if not brake["released"]:
        return [*said, "The log shows no release of the brake."]
    after = "" if brake["duration_s"] is None else f" after {phrases.duration(brake['duration_s'])}"
    moving = "" if stopped else f", at {phrases.speed(brake['end_speed_kmh'])}{rate}"
    return [*said, f"The brake was released{after}{moving}."]
