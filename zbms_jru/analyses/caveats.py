"""What a reader of a result should know about the log of its period."""

from collections.abc import Iterator

from zbms_jru.analyses.session import Session

_COUNTED = {
    "flagged": "records that are flagged, and are no evidence",
    "holes": "places where records are missing while the train moves",
    "undated": "records near the period that have no time, and are left out",
}
_OF_LINKING = ("linking", "odometry", "odometry_trend", "balise_health")


def caveats(session: Session, view: str) -> Iterator[str]:
    (counts,) = session.sql("FROM _caveats").to_pylist()
    if not counts["records"]:
        yield "the store holds no records of this vehicle and period"
        return
    yield from (f"{what}: {counts[name]}" for name, what in _COUNTED.items() if counts[name])
    if view == "brakes" and (trips := len(session.sql("FROM _trips_without_brake"))):
        yield f"train trips with no emergency brake command in the log, and so no row: {trips}"
    if view in _OF_LINKING and not len(session.sql("FROM _linking_lists LIMIT 1")):
        yield "the log holds no linking to compare with; on ZBMS lines give it with --site"
