"""What the replay says of a brake command or a train trip, in words.

Only `_notice` and `violation` may say that a train was too fast, and only where the replay shows
that the limit was known on board in time.
"""

from zbms_codec.translation import _, joined
from zbms_jru.replay.demands import PASSED_END, SPEED_CAUSES
from zbms_jru.reporting.formatting import duration, kmh, metres
from zbms_jru.reporting.phrase_book import recognised
from zbms_jru.reporting.rows import Row

_TARGETS = {
    "eoa": _("the end of authority"),
    "svl": _("the supervised location (SvL) for the end of authority"),
    "loa": _("the limit of authority"),
    "ssp": _("a lower line speed"),
    "tsr": _("a temporary speed restriction"),
    "axle_load": _("a restriction by axle load"),
    "level_crossing": _("a level crossing that is not protected"),
    "braking_distance": _("a restriction for the permitted braking distance"),
    "signal": _("a signalled speed"),
    "mode_profile": _("the start of an area with another mode"),
    "sr_distance": _("the end of the distance allowed in Staff Responsible"),
}
_SHORTENINGS = {
    "new_authority": _("A new movement authority had shortened the authority."),
    "conditional_emergency_stop": _(
        "A conditional emergency stop (message 15) had shortened the authority."
    ),
    "section_timer": _("A section timer had run out and shortened the authority."),
    "end_section_timer": _("The end section timer had run out and shortened the authority."),
    "overlap_timer": _("The overlap timer had run out and shortened the authority."),
    "loa_timer": _("The timer of the limit of authority had run out, which made it a stop."),
    "brake_to_standstill": _(
        "The stop after a balise group error or a loss of radio had shortened the authority."
    ),
    "train_data_changed": _("A change of the train's category had shortened the authority."),
}
_RESULTS = {
    "confirmed": _("The replay confirms the command: {reason}."),
    "early": _("By the replay the command came early: {reason}."),
    "late": _("By the replay the command came late: {reason}."),
    "cannot_tell": _("The replay cannot tell whether the command was right: {reason}."),
}


def of_command(brake: Row) -> list[str]:
    """The target, what shortened the authority, and whether the limit was known in time."""
    said = target(brake)
    said += [_SHORTENINGS[brake["shortened_by"]]] if brake["shortened_by"] else []
    said += (
        [_notice(brake)] if brake["cause"] in SPEED_CAUSES and brake["replay"] != "early" else []
    )
    return said


def target(brake: Row) -> list[str]:
    return [_target(brake)] if brake["target"] else []


def result(brake: Row) -> list[str]:
    """Nothing for a cause, such as a linking error, that is no matter of limits and curves."""
    judged = brake["cause"] in (*SPEED_CAUSES, PASSED_END, "unknown")
    if brake["replay"] == "cannot_tell" and not judged:
        return []
    if brake["replay"] == "confirmed" and not judged:
        return [_("The replay confirms that the command was due at this time.")]
    return [_(_RESULTS[brake["replay"]].template, reason=recognised(brake["replay_reason"]))]


def of_trip(trip: Row) -> list[str]:
    said: list[str] = [_SHORTENINGS[trip["shortened_by"]]] if trip["shortened_by"] else []
    if trip["known_in_time"] is False:
        said.append(_("The end of authority came too late for the driver to stop before it."))
    if (trip["past_eoa_m"] or 0) > 0:
        distance = metres(trip["past_eoa_m"])
        said.append(_("The train stopped {distance} past the end of authority.", distance=distance))
    return said


def violation(row: Row) -> str:
    """The message of a row of `violations`, or one without blame."""
    if row["subject"] == "train" and row["limit_kmh"] and not row["known_in_time"]:
        return _("speed above the limit; the log does not show that the limit was known in time")
    return recognised(row["message"])


def _target(brake: Row) -> str:
    name, speed_kmh, ahead_m = brake["target"], brake["target_kmh"], brake["target_m"]
    details = [kmh(speed_kmh)] if speed_kmh else []
    if name == "ceiling":
        details = [_("the ceiling speed"), *details]
        return _("The limit was {limit}.", limit=joined(details))
    if name == "release":
        details = [_("the release speed"), *details]
        if ahead_m is not None and ahead_m >= 0:
            details.append(_("{distance} before the end of authority", distance=metres(ahead_m)))
        return _("The limit was {limit}.", limit=joined(details))
    if ahead_m is not None:
        distance = metres(abs(ahead_m))
        if round(ahead_m) < 0:
            details.append(_("{distance} behind the front end", distance=distance))
        else:
            details.append(_("{distance} ahead", distance=distance))
    return _("The target was {target}.", target=joined([_TARGETS[name], *details]))


def _notice(brake: Row) -> str:
    if brake["known_in_time"] is None:
        return _("The log does not show whether the limit was known on board in time.")
    if not brake["known_in_time"] and not round(brake["known_s"] or 0, 1):
        return _("The limit became known only with the command: the driver could not keep to it.")
    if not brake["known_in_time"]:
        return _(
            "The limit became known {duration} before the command: too late for the driver to keep"
            " to it.",
            duration=duration(brake["known_s"]),
        )
    if brake["replay"] == "cannot_tell":
        return _("The limit was known on board in time.")
    return _("The train was too fast for this limit, which was known on board in time.")
