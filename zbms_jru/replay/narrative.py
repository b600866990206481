"""The changes of the picture in words, for the timeline."""

from collections.abc import Iterator
from math import inf

from zbms_jru.replay.authority import CALCULATED, NATIONAL, Authority
from zbms_jru.replay.history import History
from zbms_jru.replay.log import Log
from zbms_jru.replay.national_values import National
from zbms_jru.replay.notice import SAME_LIMIT_M
from zbms_jru.replay.picture import Picture
from zbms_jru.replay.restrictions import MODE_SPEEDS
from zbms_jru.replay.track_data import IRREVOCABLE
from zbms_jru.replay.train_data import TrainData

SHORTENED_BY = {
    "new_authority": "a new authority",
    "conditional_emergency_stop": "a conditional emergency stop",
    "section_timer": "a section timer",
    "end_section_timer": "the end section timer",
    "overlap_timer": "the overlap timer",
    "loa_timer": "the LOA timer",
    "brake_to_standstill": "the stop after a balise group error or loss of radio",
    "train_data_changed": "a change of the train's category",
}
_POSITIONS = ("passenger P", "freight P", "freight G")  # M_BRAKE_POSITION


def events(log: Log, history: History) -> Iterator[tuple[int, str, str]]:
    """Record, event and text."""
    before = Picture()
    for record, after in zip(history.starts, history.pictures, strict=True):
        before = Picture() if log.begins[record] else before
        picture = history.trips.get(record, after)
        for text in _track_changes(before, picture, record, float(log.time_s[record])):
            yield record, "authority", text
        if picture.train and picture.train.source == record:
            yield record, "driver", _train_data(picture.train)
        if log.topic[record] == "sr_data" and picture.mode_speed and picture.sr_end:
            distance = picture.sr_end.value - picture.front_m
            limits = f"{picture.mode_speed.value:.0f} km/h for {distance:,.0f} m"
            yield record, "driver", f"Driver entered the SR speed and distance: {limits}"
        before = after
    for refusal in history.refusals:
        yield refusal.record, "authority", refusal.text


def _track_changes(before: Picture, now: Picture, record: int, time_s: float) -> Iterator[str]:
    old, new, front = before.authority, now.authority, now.front_m
    if new and (not old or old.source != new.source):
        nearer = old and min(new.end_m - old.end_m, new.svl_m - old.svl_m) < -SAME_LIMIT_M
        parts = [_end(new, front), *_conditions(now, new, time_s)]
        yield f"Authority {'shortened' if nearer else 'granted'}: {'; '.join(parts)}"
    elif new and new.shortening and new.shortening.record == record:
        inferred = " (inferred)" if new.inferred else ""
        cause = SHORTENED_BY[new.shortening.reason]
        yield f"Authority shortened by {cause}{inferred}: {_end(new, front)}"
    if now.temporary_speeds is not before.temporary_speeds:
        yield from _restrictions(before, now, record)
    for area in now.crossings if now.crossings is not before.crossings else ():
        if all(area.source != other.source for other in before.crossings):
            place = _ahead(area.start_m - front)
            yield f"Level crossing {area.detail} not protected: {place}, {area.value:.0f} km/h"
    if (national := now.national) and national is not before.national:
        same = before.national and (before.national.values, before.national.curves) == (
            national.values,
            national.curves,
        )
        if not same and (
            national.origin == "log" or (national.origin == "default" and before.mode)
        ):
            yield _national_values(national)


def _restrictions(before: Picture, now: Picture, record: int) -> Iterator[str]:
    known = {(area.source, area.detail) for area in before.temporary_speeds}
    for area in now.temporary_speeds:
        if (area.source, area.detail) not in known:
            name = "" if area.detail == IRREVOCABLE else f" {area.detail}"
            extent = f"{area.end_m - area.start_m:,.0f} m from {_ahead(area.start_m - now.front_m)}"
            yield f"Temporary speed restriction{name}: {area.value:.0f} km/h for {extent}"
    if (now.mode, now.incomplete) == (before.mode, before.incomplete):
        kept = {area.detail for area in now.temporary_speeds}
        for area in before.temporary_speeds:
            if area.detail not in kept and area.end_m > now.front_m:
                yield f"Temporary speed restriction {area.detail} ends"


def _ahead(metres: float) -> str:
    return f"{abs(metres):,.0f} m {'behind' if metres <= -0.5 else 'ahead'}"


def _end(authority: Authority, front_m: float) -> str:
    place = _ahead(authority.end_m - front_m)
    if authority.end_kmh:
        return f"LOA of {authority.end_kmh:.0f} km/h {place}"
    beyond, release = authority.svl_m - authority.end_m, authority.release_kmh
    svl = f"SvL {beyond:,.0f} m beyond" if beyond >= 0.5 else "SvL at the EOA"
    words = {0: "no", CALCULATED: "calculated", NATIONAL: "national"}.get(release)
    return f"EOA {place}, {svl}, " + (
        f"{words} release speed" if words else f"release speed {release:.0f} km/h"
    )


def _conditions(picture: Picture, authority: Authority, time_s: float) -> Iterator[str]:
    front = picture.front_m
    for area in picture.signal_speeds[-1:]:
        if area.source == authority.source:
            yield f"signalled speed {area.value:.0f} km/h"
    speeds = [
        a.value for a in picture.static_speeds if a.end_m > front and a.start_m < authority.end_m
    ]
    if speeds:
        lowest = "" if min(speeds) == max(speeds) else f"{min(speeds):.0f} to "
        yield f"line speed {lowest}{max(speeds):.0f} km/h"
    for section in authority.sections:
        if section.timeout_s < inf:
            place = _ahead(section.start_m - front)
            yield f"section from {place} held for {section.timeout_s - time_s:.0f} s"
    if authority.loa_timeout_s < inf:
        yield f"LOA held for {authority.loa_timeout_s - time_s:.0f} s"
    for name, timer in (("end section", authority.end_timer), ("overlap", authority.overlap_timer)):
        if timer and timer.duration_s < inf:
            yield f"{name} timer of {timer.duration_s:.0f} s from {_ahead(timer.start_m - front)}"
    for area in picture.mode_areas:
        speed = "" if area.detail.national_speed else f" at {area.value:.0f} km/h"
        yield f"mode {area.detail.mode}{speed} from {_ahead(area.start_m - front)}"


def _national_values(national: National) -> str:
    if national.origin == "default":
        return "National values: back to the defaults, after a group of another country"
    speeds = (
        f"{mode} {national.values[name]:.0f}"
        for mode, name in (*MODE_SPEEDS.items(), ("release speed", "V_NVREL"))
        if name in national.values
    )
    return f"National values apply: {', '.join(speeds)} km/h"


def _train_data(train: TrainData) -> str:
    parts = [f"length {train.length_m:,.0f} m", f"top speed {train.top_speed_kmh:.0f} km/h"]
    if data := train.recorded:
        if (position := data.get("M_BRAKE_POSITION")) in range(len(_POSITIONS)):
            parts.append(f"brake position {_POSITIONS[position or 0]}")
        percentage = data.get("M_BRAKE_PERCENTAGE")
        parts.append(
            "fixed brake models" if percentage is None else f"brake percentage {percentage}"
        )
    return f"Train data entered: {', '.join(parts)}"
