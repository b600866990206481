"""The balise groups of a site list. Attributes are named as in `specs/site/columns.yaml`.

Positions and directions are those of `chainage`. None is a value that the list does not give.
"""

from dataclasses import dataclass, field, replace
from typing import Any

from zbms_codec.railway.chainage import NO_JUMPS, SAME_TRACK, Chainage, Frame, Kilometre
from zbms_codec.railway.tracks import TrackId

Key = tuple[int, int]  # NID_C and NID_BG
MAIN_SIGNALS = frozenset({"entry", "exit", "block", "main"})
SIGNALS = MAIN_SIGNALS | {"distant", "repeater", "crossing"}

_POSITIONS = (
    *("signal_m", "stop_m", "target_m", "danger_point_m", "detection_limit_m", "rack_entry_m"),
    *("magnet_m", "warning_magnet_m", "crossing_from_m", "crossing_to_m"),
    *("loop_start_m", "loop_end_m"),
)
_POSITION_LISTS = (
    *("speed_step_m", "gradient_step_m", "magnets_m", "crossings_from_m", "crossings_to_m"),
)


def label(key: Key) -> str:
    """Such as `452/111`."""
    return f"{key[0]}/{key[1]}"


@dataclass(frozen=True, slots=True, kw_only=True)
class SiteBalise:
    """One balise. `type` is fixed or switchable."""

    n_pig: int
    position_m: float
    type: str | None = None
    size: str | None = None
    mounting: str | None = None
    mounting_mm: float | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class SiteLink:
    """Designed linking: `source` announces `target` at `distance_m`.

    `surveyed_m` is the distance along the route. `direction` is the running direction on the track
    of the source, and `arrival` that on the track of the target; they differ where a line counts
    its kilometres the other way. All three are None if the site list gives no route to the target.
    """

    source: Key
    target: Key
    direction: int | None
    distance_m: float | None
    surveyed_m: float | None
    reaction: str | None
    arrival: int | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class SiteGroup:
    """One balise group. `balises` are in order of N_PIG; `place` is the file and first line.

    If the list gives `only_reference`, `balises` has N_PIG 0 alone and there may be more.
    `magnets_m`, `crossings_from_m`, `crossings_to_m` and `releases` hold every value of a cell; the
    attribute that is named after the column holds the first.
    """

    nid_c: int
    nid_bg: int
    track: str
    balises: tuple[SiteBalise, ...]
    place: str
    links: tuple[SiteLink, ...] = ()
    line: str = ""
    only_reference: bool = False
    name: str | None = None
    role: str | None = None
    direction: int | None = None
    line_speed_kmh: float | None = None
    mixed_gauge: bool | None = None
    accuracy_m: float | None = None
    slip: bool | None = None
    signal_m: float | None = None
    signal_tracks: tuple[str, ...] = ()
    group_signal: bool | None = None
    trailable_points: bool | None = None
    stop_aspects: tuple[str, ...] = ()
    platform: bool | None = None
    stop_m: float | None = None
    target_m: float | None = None
    danger_point_m: float | None = None
    clearance_mark: bool | None = None
    buffer_stop: bool | None = None
    release: str | None = None
    releases: tuple[str, ...] = ()
    design_speed_kmh: float | None = None
    speed_step_m: tuple[float, ...] = ()
    speed_step_kmh: tuple[float, ...] = ()
    train_length: tuple[str | None, ...] = ()
    gradient_step_m: tuple[float, ...] = ()
    gradient_step_permille: tuple[float, ...] = ()
    gradient_permille: float | None = None
    deceleration_ms2: float | None = None
    brake_delay_s: float | None = None
    detection_limit_m: float | None = None
    changeover_to: str | None = None
    magnet_m: float | None = None
    magnets_m: tuple[float, ...] = ()
    warning_magnet_m: float | None = None
    rack_entry_m: float | None = None
    crossing_from_m: float | None = None
    crossing_to_m: float | None = None
    crossings_from_m: tuple[float, ...] = ()
    crossings_to_m: tuple[float, ...] = ()
    loop_id: int | None = None
    loop_key: int | None = None
    loop_start_m: float | None = None
    loop_end_m: float | None = None
    loop_jumper_m: float | None = None
    announces_loop: tuple[int, ...] = ()
    chainage: Chainage = field(default=NO_JUMPS, repr=False)
    frame: Frame = field(default=SAME_TRACK, repr=False)  # see `in_frame`

    @property
    def key(self) -> Key:
        return self.nid_c, self.nid_bg

    @property
    def track_id(self) -> TrackId:
        return TrackId(self.line, self.track)

    @property
    def position_m(self) -> float:
        """The location reference: the balise with N_PIG 0 (SUBSET-026 3.4.2.2.1)."""
        return self.balises[0].position_m

    @property
    def nominal(self) -> int | None:
        """The direction of rising N_PIG (3.4.2.2.2); for a single balise, its `direction`."""
        if self.only_reference:
            return None
        length = self.balises[-1].position_m - self.position_m
        return self.direction if length == 0 else 1 if length > 0 else -1

    @property
    def zbms_accuracy_m(self) -> float | None:
        """As listed; if not listed, 0 for a calibration balise and None (the normal one) else."""
        return 0 if self.accuracy_m is None and self.role == "calibration" else self.accuracy_m

    @property
    def at_group_signal(self) -> bool:
        """Whether its signal serves several tracks."""
        return bool(self.group_signal) or len(self.signal_tracks) > 1

    @property
    def has_loop(self) -> bool:
        values = (self.loop_id, self.loop_key, self.loop_start_m, self.loop_end_m)
        return "loop" in self.releases or any(value is not None for value in values)

    def passed(self, direction: int) -> list[SiteBalise]:
        """The balises in the order in which a train meets them."""
        return sorted(self.balises, key=lambda balise: balise.position_m * direction)

    def kilometre(self, position_m: float | None = None) -> Kilometre:
        """The kilometre of the plans: of the group, or of a position on its track."""
        position = self.position_m if position_m is None else position_m
        return self.chainage.kilometre(self.frame.theirs(position))

    def on_line(self, position_m: float | None = None) -> float:
        """The same place as a position that all tracks of the group's line share."""
        position = self.position_m if position_m is None else position_m
        return self.chainage.on_line(self.frame.theirs(position))

    def in_frame(self, frame: Frame) -> "SiteGroup":
        """A copy whose positions and direction continue those of another track.

        Distances between the two tracks are then plain differences. `kilometre` is unchanged.
        """
        if frame == self.frame:
            return self
        change = frame.then(self.frame.inverse())
        moved: dict[str, Any] = {
            name: change.ours(value)
            for name in _POSITIONS
            if (value := getattr(self, name)) is not None
        }
        moved |= {name: tuple(map(change.ours, getattr(self, name))) for name in _POSITION_LISTS}
        return replace(
            self,
            balises=tuple(replace(b, position_m=change.ours(b.position_m)) for b in self.balises),
            direction=self.direction and self.direction * change.sign,
            frame=frame,
            **moved,
        )
