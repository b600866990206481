"""A site list as objects. Attributes are named after the columns of `specs/site/columns.yaml`.

All tracks share one continuous chainage in metres. A direction is +1 (up: rising positions) or
-1 (down). None is a value that the list does not give.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from zbms_codec.errors import InputError

Key = tuple[int, int]
MAIN_SIGNALS = frozenset({"entry", "exit", "block", "main"})


def label(key: Key) -> str:
    return f"{key[0]}/{key[1]}"


def along(start_m: float, end_m: float, direction: int) -> float:
    """How far `end_m` lies ahead, to the millimetre: 102.3 - 100 must not fall short of 2.3."""
    return round((end_m - start_m) * direction, 3) + 0.0


@dataclass(frozen=True, slots=True, kw_only=True)
class SiteBalise:
    n_pig: int
    position_m: float
    type: str | None = None
    size: str | None = None
    mounting: str | None = None
    mounting_mm: float | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class SiteLink:
    """Designed linking. `direction` and `surveyed_m` need the target to be in the list."""

    source: Key
    target: Key
    direction: int | None
    distance_m: float | None
    surveyed_m: float | None
    reaction: str | None


@dataclass(frozen=True, slots=True, kw_only=True, eq=False)
class SiteGroup:
    """One balise group. `balises` are in order of N_PIG; `place` is the file and first line."""

    nid_c: int
    nid_bg: int
    track: str
    balises: tuple[SiteBalise, ...]
    place: str
    links: tuple[SiteLink, ...] = ()
    name: str | None = None
    role: str | None = None
    direction: int | None = None
    line_speed_kmh: float | None = None
    mixed_gauge: bool | None = None
    accuracy_m: float | None = None
    signal_m: float | None = None
    signal_tracks: tuple[str, ...] = ()
    platform: bool | None = None
    stop_m: float | None = None
    target_m: float | None = None
    danger_point_m: float | None = None
    clearance_mark: bool | None = None
    release: str | None = None
    speed_step_m: tuple[float, ...] = ()
    gradient_permille: float | None = None
    deceleration_ms2: float | None = None
    brake_delay_s: float | None = None
    detection_limit_m: float | None = None
    magnet_m: float | None = None
    warning_magnet_m: float | None = None
    rack_entry_m: float | None = None
    crossing_from_m: float | None = None
    crossing_to_m: float | None = None
    loop_id: int | None = None
    loop_key: int | None = None
    loop_start_m: float | None = None
    loop_end_m: float | None = None
    loop_jumper_m: float | None = None
    announces_loop: tuple[int, ...] = ()

    @property
    def key(self) -> Key:
        return self.nid_c, self.nid_bg

    @property
    def position_m(self) -> float:
        """The location reference: the balise with N_PIG 0 (SUBSET-026 3.4.2.2.1)."""
        return self.balises[0].position_m

    @property
    def nominal(self) -> int | None:
        """The direction of rising N_PIG (3.4.2.2.2); for a single balise, its `direction`."""
        length = self.balises[-1].position_m - self.position_m
        return self.direction if length == 0 else 1 if length > 0 else -1

    @property
    def zbms_accuracy_m(self) -> float | None:
        """As listed; if not listed, 0 for a calibration balise and None (the normal one) else."""
        return 0 if self.accuracy_m is None and self.role == "calibration" else self.accuracy_m

    def passed(self, direction: int) -> list[SiteBalise]:
        """The balises in the order in which a train meets them."""
        return sorted(self.balises, key=lambda balise: balise.position_m * direction)


@dataclass(frozen=True, kw_only=True, eq=False)
class Site:
    """`columns` are those the file has. `problems` are the rows that could not be read.

    `refused` are the groups that are left out for that. `note` says if the encoding is a guess.
    """

    groups: Mapping[Key, SiteGroup]
    columns: frozenset[str]
    file: str
    sha256: str
    problems: tuple[InputError, ...] = ()
    refused: frozenset[Key] = frozenset()
    note: str = ""

    @property
    def tracks(self) -> tuple[str, ...]:
        return tuple(self._by_track)

    @property
    def links(self) -> tuple[SiteLink, ...]:
        return tuple(link for group in self.groups.values() for link in group.links)

    def track(self, name: str) -> tuple[SiteGroup, ...]:
        """The groups of one track, by rising position."""
        return self._by_track.get(name, ())

    def next_group(self, track: str, position_m: float, direction: int) -> SiteGroup | None:
        """The first group that lies ahead of a position, on the same track."""
        groups = self.track(track)
        if direction > 0:
            index = bisect_right(groups, position_m, key=_position)
        else:
            index = bisect_left(groups, position_m, key=_position) - 1
        return groups[index] if 0 <= index < len(groups) else None

    @cached_property
    def _by_track(self) -> dict[str, tuple[SiteGroup, ...]]:
        tracks = defaultdict(list)
        for group in self.groups.values():
            tracks[group.track].append(group)
        return {name: tuple(sorted(groups, key=_position)) for name, groups in tracks.items()}


def _position(group: SiteGroup) -> float:
    return group.position_m
