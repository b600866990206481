"""The brake causes that a scenario can plant, and what each needs of the edition and the line."""

from dataclasses import dataclass

from zbms_jru.editions import Edition
from zbms_jru.simulator.run import scripts as s
from zbms_jru.simulator.scenario_model import Line

_SERVICE, _EMERGENCY, _TRIP = "service_brake", "emergency_brake", "trip"


@dataclass(frozen=True)
class Script:
    """The first of `reactions` is the default. `since` is the first edition with the evidence."""

    play: s.Play
    reactions: tuple[str, ...]
    since: str = "2.0.0"
    level: int | None = None
    version: str = "1.0"

    def refusal(self, edition: Edition, line: Line, reaction: str) -> str | None:
        """Why it cannot be planted here."""
        since, version = self.since, self.version
        if self.play is s.passed_end_of_authority and (line.level == 2 or line.from_site):
            since = "3.1.0"  # without a trip order, only the status message tells
        if self.play is s.text_not_acknowledged and reaction == _EMERGENCY:
            version = "2.0"  # Q_TEXTCONFIRM 3
        if edition.name < since:
            return f"edition {edition.name} cannot record it; {since} and later can"
        if self.level not in (None, line.level):
            return f"it needs a line of level {self.level}"
        if line.version < version:
            return f"it needs system version {version} or later, and the line has {line.version}"
        return None


CAUSES = {
    "overspeed": Script(s.overspeed, (_SERVICE, _EMERGENCY)),
    "braking_curve": Script(s.braking_curve, (_SERVICE, _EMERGENCY)),
    "release_speed": Script(s.release_speed, (_EMERGENCY,), "3.1.0"),
    "passed_end_of_authority": Script(s.passed_end_of_authority, (_TRIP,)),
    "emergency_stop": Script(s.emergency_stop, (_TRIP,), level=2),
    "authority_withdrawn": Script(s.authority_withdrawn, (_EMERGENCY, _TRIP), "3.1.0", 2),
    "radio_loss": Script(s.radio_loss, (_SERVICE, _TRIP), level=2),
    "runaway_movement": Script(s.runaway_movement, (_EMERGENCY, _SERVICE)),
    "trackside_incompatible": Script(s.trackside_incompatible, (_TRIP,), "3.1.0"),
    "no_track_description": Script(s.shown(19), (_TRIP,), "3.1.0"),
    "sr_stop_order": Script(s.sr_stop_order, (_TRIP,)),
    "sr_distance_exceeded": Script(s.sr_distance_exceeded, (_TRIP,), "3.1.0"),
    "sh_stop_order": Script(s.sh_stop_order, (_TRIP,)),
    "no_authority_at_transition": Script(s.no_authority_at_transition, (_TRIP,), "3.1.0"),
    "national_trip": Script(s.national_trip, (_TRIP,), "3.1.0"),
    "national_system": Script(s.national_system, (_EMERGENCY, _SERVICE), "3.1.0"),
    "reversing_distance_exceeded": Script(s.reversing_distance_exceeded, (_EMERGENCY,), "3.1.0"),
    "post_trip_distance_exceeded": Script(s.post_trip_distance_exceeded, (_SERVICE,), "4.0.0"),
    "train_data_changed": Script(s.train_data_changed, (_SERVICE,), "3.1.0"),
    "consist_length_lost": Script(s.consist_length_lost, (_SERVICE,), "4.0.0", 2, "3.0"),
    "mode_not_acknowledged": Script(s.mode_not_acknowledged, (_SERVICE,)),
    "level_not_acknowledged": Script(s.level_not_acknowledged, (_SERVICE,)),
    "text_not_acknowledged": Script(s.text_not_acknowledged, (_SERVICE, _EMERGENCY)),
    "system_failure": Script(s.failure, (_EMERGENCY,)),
    "odometer_failure": Script(s.failure, (_EMERGENCY,), "4.0.0"),
    "no_power": Script(s.no_power, (_EMERGENCY,), "3.1.0"),
    "unknown": Script(s.shown(None), (_EMERGENCY, _SERVICE)),
}
SCRIPTS = CAUSES | {"unreadable": Script(s.unreadable, (_SERVICE,))}
