"""What a reader of a result should know about the log of its period."""

from collections.abc import Iterator

from zbms_jru.analyses.session import OF_LINKING, Session, remarks_on

_MOST_NAMED = 5  # pairs of files in conflict
_COUNTED = {
    "flagged": "records that are flagged, and are no evidence",
    "hole": "places where records are missing while the train moves",
    "clock_step": "places where the recorder's clock was set",
    "trip_without_brake": "train trips with no emergency brake command in the log, and so no row",
}
_OF_REPLAY = ("brakes", "violations", "replay", "train_trips")
# For each signal that a log may lack: the views that need it, and what follows for them.
_LACKS = {
    "vehicle": (("trips", *OF_LINKING), "names no vehicle, so it is followed within its file only"),
    "time": (("trips", "brakes", "timeline"), "gives no times, so there are no durations"),
    "mode": (
        ("trips", "train_trips", "violations"),
        "gives no mode: a stretch in which the train moves counts as one trip, and neither train "
        "trips nor the limits of modes can be seen",
    ),
    "speed": (("trips", *_OF_REPLAY), "gives no speed, so stops and overspeed cannot be seen"),
    "position": (
        ("trips", "brakes", *OF_LINKING),
        "gives no position: distances come from the speed, and no group's place is checked",
    ),
    "groups": (OF_LINKING, "names no balise groups, so only the faults that it reports are shown"),
    "brakes": (("brakes", "train_trips"), "gives no brake commands"),
    "permitted_speed": (
        ("brakes", "violations"),
        "gives no permitted speed, so overspeed cannot be seen",
    ),
    "telegrams": (_OF_REPLAY, "holds no telegrams, so the supervision cannot be replayed"),
}
# Reasons that differ only in their numbers make one line.
_UNJUDGED = """
    SELECT min(replay_reason) AS reason, count(*) AS brakes FROM brakes
    WHERE replay = 'cannot_tell' AND in_period(start) AND (
        cause IN ('overspeed', 'braking_curve', 'release_speed') OR profile.window_system() = 'zbms'
    )
    GROUP BY regexp_replace(replay_reason, '[0-9][0-9,.]*', '', 'g') ORDER BY reason
"""


def caveats(session: Session, view: str) -> Iterator[str]:
    """Warnings for a reader of this view."""
    rows = " UNION ALL ".join(f"FROM {name}" for name in remarks_on(view))
    remarks = session.rows(
        f"""SELECT subject, detail, sum(count)::BIGINT AS count FROM ({rows})
        WHERE (period_start() IS NULL OR last_time >= period_start())
            AND (period_end() IS NULL OR time < period_end())
        GROUP BY ALL ORDER BY ALL""",
        remarks_on(view),
    )
    yield from session.warnings
    counts = {subject: count for subject, _, count in remarks}
    if "stretch" not in counts:
        which = "train" if session.train_runs is not None else "vehicle"
        yield f"the store holds no records of this {which} and period"
        return
    yield from (f"{what}: {counts[name]}" for name, what in _COUNTED.items() if name in counts)
    if counts["stretch"] and session.has_period:
        yield f"records near the period that have no time, and are left out: {counts['stretch']}"
    yield from _conflicts([(files, n) for subject, files, n in remarks if subject == "conflict"])
    for subject, signal, _ in remarks:
        if subject == "lacks" and signal in _LACKS and view in _LACKS[signal][0]:
            yield f"the log, or a part of it, {_LACKS[signal][1]}"
    if view in OF_LINKING and "linking" not in counts:
        yield "the log holds no linking to compare with; on ZBMS lines give it with --site"
    site = session.settings.site
    if view in OF_LINKING and site and (lost := sum(k.direction is None for k in site.links)):
        yield f"links that are not checked, since the site list has no route for them: {lost}"
    if view in _OF_REPLAY:
        yield from session.settings.supplied.notes
    if view == "brakes":
        yield from _unjudged(session)


def query_caveats(session: Session) -> Iterator[str]:
    """Warnings for a reader of the queries that the session has run, whatever they read."""
    yield from session.warnings
    if session.used_cache:
        query = "SELECT detail, count(*) FROM _log_remarks WHERE subject = 'conflict'"
        yield from _conflicts(session.rows(f"{query} GROUP BY 1 ORDER BY 1", ["_log_remarks"]))
    elif session.opened_dumps:
        query = "SELECT name || ' and ' || other_name, count(DISTINCT (dump, byte_offset))"
        yield from _conflicts(
            session.rows(f"{query} FROM conflicts GROUP BY 1 ORDER BY 1", ["conflicts"])
        )


def _conflicts(pairs: list[tuple[str, int]]) -> Iterator[str]:
    for files, records in pairs[:_MOST_NAMED]:
        yield (
            f"records on which the downloads {files} disagree: {records}. Each counts once; "
            "the view `conflicts` has both versions"
        )
    if len(pairs) > _MOST_NAMED:
        yield f"other pairs of downloads that disagree: {len(pairs) - _MOST_NAMED}"


def _unjudged(session: Session) -> Iterator[str]:
    for reason, count in session.rows(_UNJUDGED, ["brakes"]):
        can_supply = "holds no national values" in reason or "no train data" in reason
        advice = "; give them with --national-values and --train-data" if can_supply else ""
        yield f"brakes that the replay cannot judge, because {reason}: {count}{advice}"
