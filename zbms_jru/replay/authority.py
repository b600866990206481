"""A movement authority, and the ways in which it is shortened (3.8, 3.10.2)."""

from math import inf
from typing import NamedTuple

from zbms_jru.replay.packets import SPEED_STEP_KMH, Packet

CALCULATED, NATIONAL = -1.0, -2.0  # in place of a release speed
_RELEASE_CODES = {126: CALCULATED, 127: NATIONAL}
_UNLIMITED_TIME = 1023


class Section(NamedTuple):
    start_m: float
    end_m: float
    timeout_s: float = inf  # when its timer runs out
    timer_stop_m: float = inf


class Timer(NamedTuple):
    """A timer that starts when the max safe front end passes a place (3.8.4.1, 3.8.4.4)."""

    start_m: float
    duration_s: float
    started_s: float | None = None

    @property
    def timeout_s(self) -> float:
        return inf if self.started_s is None else self.started_s + self.duration_s


class Point(NamedTuple):
    """A danger point or the end of an overlap."""

    beyond_m: float  # from the end of the authority
    release_kmh: float


class Shortening(NamedTuple):
    """`record` is where it took effect; `source` is the message, or the one that set the timer."""

    reason: str
    record: int
    source: int


class Authority(NamedTuple):
    """An authority as the on-board holds it now.

    Attributes:
        end_kmh: Above 0 if the end is an LOA.
        has_timers: False if no timer needs watching, which spares the state machine the search.
        eoa_limit_m, svl_limit_m: Where an emergency stop or a withdrawal to the train put them.
        inferred: The last shortening follows from the rules, but the log cannot prove it.
        widening_m: As for an `Area`.
    """

    source: int
    sections: tuple[Section, ...]
    end_kmh: float = 0.0
    loa_timeout_s: float = inf
    end_timer: Timer | None = None
    danger_point: Point | None = None
    overlap: Point | None = None
    overlap_timer: Timer | None = None
    has_timers: bool = False
    eoa_limit_m: float = inf
    svl_limit_m: float = inf
    shortening: Shortening | None = None
    inferred: bool = False
    widening_m: float | None = None

    @property
    def end_m(self) -> float:
        """The EOA or LOA."""
        return min(self.sections[-1].end_m, self.eoa_limit_m)

    @property
    def granted_svl_m(self) -> float:
        """The end of the overlap, else the danger point, else the end itself (3.8.4.5.1)."""
        point = self.overlap or self.danger_point
        return self.sections[-1].end_m + (point.beyond_m if point else 0.0)

    @property
    def svl_m(self) -> float:
        """The SvL; inf for an LOA, which has none (3.8.4.5.2)."""
        return inf if self.end_kmh else min(self.granted_svl_m, self.svl_limit_m)

    @property
    def release_kmh(self) -> float:
        """A speed, CALCULATED or NATIONAL; 0 if there is none."""
        point = self.overlap or self.danger_point
        limited = self.svl_limit_m <= self.granted_svl_m
        return 0.0 if self.end_kmh or limited or not point else point.release_kmh

    @property
    def next_timeout_s(self) -> float:
        times = [self.loa_timeout_s, *(section.timeout_s for section in self.sections)]
        times += [timer.timeout_s for timer in (self.end_timer, self.overlap_timer) if timer]
        return min(times)

    @property
    def next_timer_start_m(self) -> float:
        timers = (self.end_timer, self.overlap_timer)
        return min((t.start_m for t in timers if t and t.started_s is None), default=inf)

    def placed(self, origin_m: float, sent_s: float, record: int) -> "Authority":
        """As it was read, now at its place. Timers start at `sent_s` (3.8.4.2.1, 3.8.4.3.1)."""
        sections = [
            Section(start + origin_m, end + origin_m, timeout + sent_s, stop + origin_m)
            for start, end, timeout, stop in self.sections
        ]
        placed = Authority(self.source + record, tuple(sections), *self[2:])
        if not self.has_timers:
            return placed
        return placed._moved_timers(origin_m)._replace(loa_timeout_s=self.loa_timeout_s + sent_s)

    def _moved_timers(self, by_m: float) -> "Authority":
        end_timer, overlap_timer = (
            timer._replace(start_m=timer.start_m + by_m) if timer else None
            for timer in (self.end_timer, self.overlap_timer)
        )
        return self._replace(end_timer=end_timer, overlap_timer=overlap_timer)

    def without_section(self, number: int) -> "Authority":
        """After the time-out of this section (3.8.4.2.2)."""
        start = self.sections[number].start_m
        return Authority(
            self.source,
            self.sections[:number] or (Section(start, start),),
            danger_point=Point(0.0, NATIONAL),
            has_timers=True,
            eoa_limit_m=self.eoa_limit_m,
            svl_limit_m=self.svl_limit_m,
            widening_m=self.widening_m,
        )

    def with_section_timer_stopped(self, number: int) -> "Authority":
        sections = list(self.sections)
        sections[number] = sections[number]._replace(timeout_s=inf)
        return self._replace(sections=tuple(sections))

    def without_end_speed(self) -> "Authority":
        """The LOA becomes an EOA (3.8.4.3.2)."""
        return self._replace(end_kmh=0.0, loa_timeout_s=inf)

    def without_overlap(self) -> "Authority":
        """3.8.4.4.2"""
        return self.without_end_speed()._replace(overlap=None, overlap_timer=None)

    def withdrawn_to(self, front_m: float, max_front_m: float) -> "Authority":
        """EOA and SvL at the train, with no release speed and no timers (A.3.4.1.3 [11])."""
        eoa, svl = min(front_m, self.end_m), min(max_front_m, self.svl_m)
        section = Section(min(eoa, self.sections[0].start_m), eoa)
        return Authority(self.source, (section,), danger_point=Point(svl - eoa, 0.0))

    def stopped_at(self, place_m: float) -> "Authority":
        """After a conditional emergency stop (3.10.2.2)."""
        if place_m >= self.svl_m:
            return self
        svl = min(place_m, self.end_m) if self.end_kmh else place_m
        eoa = min(place_m, self.eoa_limit_m)
        return self.without_end_speed()._replace(eoa_limit_m=eoa, svl_limit_m=svl)

    def repositioned(self, front_m: float, section_end_m: float) -> "Authority":
        """The section that holds the front end gets a new end, and all beyond follows (3.8.5.2)."""
        last = len(self.sections) - 1
        number = next((n for n, s in enumerate(self.sections) if s.end_m > front_m), last)
        by = section_end_m - self.sections[number].end_m
        later = [
            Section(s.start_m + by, s.end_m + by, s.timeout_s, s.timer_stop_m + by)
            for s in self.sections[number + 1 :]
        ]
        current = self.sections[number]._replace(end_m=section_end_m)
        return self._moved_timers(by)._replace(sections=(*self.sections[:number], current, *later))

    def after(self, former: "Authority", *, infill: bool, max_front_m: float) -> "Authority":
        """This new authority with what it takes over from the former one.

        Infill keeps the sections in rear of its group (3.8.5.1). A running timer goes on if the
        new start location is already passed (3.8.4.1.4, 3.8.4.4.5).
        """
        if not (infill or former.end_timer or former.overlap_timer):
            return self

        def continued(new: Timer | None, old: Timer | None) -> Timer | None:
            runs_on = new and old and new.start_m <= max_front_m
            return new._replace(started_s=old.started_s) if runs_on and new and old else new

        start = self.sections[0].start_m
        kept = [s for s in former.sections if infill and s.start_m < start]
        kept[-1:] = [section._replace(end_m=start) for section in kept[-1:]]
        return self._replace(
            sections=(*kept, *self.sections),
            has_timers=self.has_timers or former.has_timers,
            end_timer=continued(self.end_timer, former.end_timer),
            overlap_timer=continued(self.overlap_timer, former.overlap_timer),
        )


def read_authority(packet: Packet) -> Authority:
    """Packet 12 or 15, as if its reference were at 0 m and it had been sent at 0 s."""
    scale, sections, end = packet.scale_m, [], 0.0
    for part in packet.rounds("L_SECTION", "L_ENDSECTION"):
        start, end = end, end + part.codes[0] * scale
        if "T_SECTIONTIMER" in part:
            stop = start + part["D_SECTIONTIMERSTOPLOC"] * scale
            sections.append(Section(start, end, _seconds(part["T_SECTIONTIMER"]), stop))
        else:
            sections.append(Section(start, end))
    if "L_ENDSECTION" not in packet:
        raise KeyError("L_ENDSECTION")

    def point(distance: str, release: str) -> Point | None:
        if distance not in packet:
            return None
        code = packet[release]
        return Point(packet[distance] * scale, _RELEASE_CODES.get(code, code * SPEED_STEP_KMH))

    def timer(distance: str, duration: str) -> Timer | None:
        if distance not in packet:
            return None
        return Timer(end - packet[distance] * scale, _seconds(packet[duration]))

    end_kmh = packet.speed_kmh("V_EMA")
    end_timer = timer("D_ENDTIMERSTARTLOC", "T_ENDTIMER")
    authority = Authority(
        packet.record,
        tuple(sections),
        end_kmh,
        _seconds(packet["T_EMA"]) if end_kmh else inf,
        end_timer if end_timer and end_timer.duration_s < inf else None,
        point("D_DP", "V_RELEASEDP"),
        point("D_OL", "V_RELEASEOL"),
        timer("D_STARTOL", "T_OL"),
    )
    timed = authority.next_timeout_s < inf or authority.next_timer_start_m < inf
    return authority._replace(has_timers=timed)


def _seconds(code: int) -> float:
    return inf if code == _UNLIMITED_TIME else float(code)
