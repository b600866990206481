"""A curves file for ETCS: one train that approaches one target."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

import zbms_codec.railway.curves.case_values as values
from zbms_codec.files.entries import Entry
from zbms_codec.railway.curves.case_values import MAX_PLACE_M, MAX_SPEED_KMH, Defaults
from zbms_codec.railway.curves.data import Target, Track, Train
from zbms_codec.railway.curves.limits import Limits, TargetLimits
from zbms_codec.railway.curves.steps import floats
from zbms_codec.railway.curves.supervision import Supervision, trip_location_m
from zbms_codec.railway.curves.train_entries import (
    GAMMA_MODELS,
    gamma_models,
    read_national,
    read_train,
    with_guidance,
)

ETCS_KEYS = ("rules", "train", "national", "track", "target", "acceleration", "v_ura_share")
_EOA_KEYS = ("svl_m", "release_speed_kmh", "level", "reference_m", "q_locacc_m")


@dataclass(frozen=True)
class EtcsCase:
    """The inputs of a curves file. `targets` is a speed target, or an EOA and its SvL if any."""

    supervision: Supervision
    targets: tuple[Target, ...]
    acceleration: float
    v_ura_share: float | None
    line_speed_kmh: float | None

    @property
    def limits(self) -> list[TargetLimits]:
        return [self.supervision.limits(target) for target in self.targets]

    def distances_m(self, speed_kmh: ArrayLike) -> Limits:
        """How far before the first target each limit lies: the earliest over all targets."""
        speeds = floats(speed_kmh)
        v_ura = None if self.v_ura_share is None else self.v_ura_share * speeds
        places = [
            each.places(speeds, acceleration=self.acceleration, v_ura_kmh=v_ura)
            for each in self.limits
        ]
        return Limits(*(self.targets[0].location_m - np.min(places, axis=0)))


def read_etcs_case(root: Entry, rules: str, defaults: Defaults) -> EtcsCase:
    track = root["track"].mapping("gradients", "slippery", "line_speed_kmh", "brake_changes")
    slippery = _slippery(track["slippery"], defaults)
    train = read_train(root["train"], defaults, slippery=bool(slippery))
    national = read_national(root["national"], train, defaults, slippery=bool(slippery))
    train = with_guidance(train, root["train"], national, defaults)
    if national.Q_NVSBFBPERM:
        defaults.absent(root["train"]["service_brake_feedback"], "false")
    if rules == "4.0.0" and train.brake_percentage is None:
        for key in ("t_emergency_react_s", "t_service_react_s"):
            defaults.absent(root["train"][key], "the build-up time (which is then never reduced)")
    if not national.Q_NVINHSMICPERM:
        defaults.absent(root["v_ura_share"], "the speed inaccuracy of SUBSET-041")
    profile = Track(
        gradients=values.gradients(track["gradients"], defaults),
        slippery=slippery,
        brake_changes=_brake_changes(track["brake_changes"], train),
    )
    supervision = Supervision(rules, train, national, profile)
    return EtcsCase(
        supervision,
        _targets(root, supervision, defaults),
        values.acceleration(root["acceleration"], defaults),
        values.optional(root["v_ura_share"], 0, 1),
        values.optional(track["line_speed_kmh"], 1, MAX_SPEED_KMH),
    )


def _slippery(entry: Entry, defaults: Defaults) -> tuple[tuple[float, float], ...]:
    defaults.absent(entry, "none")
    if isinstance(entry.value, bool):
        return ((-math.inf, math.inf),) if entry.value else ()
    return tuple(
        (values.place(start), end.number(values.place(start), MAX_PLACE_M))
        for start, end in values.pairs(entry, "[start in m, end in m]", most=values.MAX_SECTIONS)
    )


def _brake_changes(entry: Entry, train: Train) -> tuple[tuple[float, Train], ...]:
    items = [item.mapping("start_m", *GAMMA_MODELS) for item in entry.items(most=values.MAX_STEPS)]
    if items and train.brake_percentage is not None:
        raise entry.error("only a gamma train has decelerations for each special brake")
    starts = values.rising([item["start_m"] for item in items], -MAX_PLACE_M, MAX_PLACE_M)
    changes = []
    for start, item in zip(starts, items, strict=True):
        train = replace(train, **gamma_models(item))
        changes.append((start, train))
    return tuple(changes)


def _targets(root: Entry, supervision: Supervision, defaults: Defaults) -> tuple[Target, ...]:
    entry = root["target"].mapping("kind", "location_m", "speed_kmh", *_EOA_KEYS)
    kind, location = entry["kind"], values.place(entry["location_m"])
    if isinstance(kind.value, str):  # the standard writes EOA
        kind = replace(kind, value=kind.value.lower())
    if kind.choice(("eoa", "speed")) == "speed":
        for key in _EOA_KEYS:
            if entry[key].given:
                raise entry[key].error("is for a target of kind eoa")
        return (Target("speed", location, entry["speed_kmh"].number(0, MAX_SPEED_KMH)),)
    if values.optional(entry["speed_kmh"], 0, MAX_SPEED_KMH):
        raise entry["speed_kmh"].error("an EOA has the speed 0; for an LOA use the kind speed")
    targets = [Target("eoa", location)]
    if "svl_m" not in entry.value:  # null is a choice: there is no SvL
        defaults.absent(entry["svl_m"], "the place of the EOA")
        targets.append(Target("svl", location))
    elif entry["svl_m"].given:
        targets.append(Target("svl", entry["svl_m"].number(location, MAX_PLACE_M)))
    release = entry["release_speed_kmh"]
    if release.value == "calculated":
        speed = _calculated_release_kmh(root, supervision, targets)
    elif defaults.absent(release, "none"):
        speed = 0
    else:
        speed = release.number(0, MAX_SPEED_KMH)
    return tuple(target._replace(release_kmh=speed) for target in targets)


def _calculated_release_kmh(root: Entry, supervision: Supervision, targets: list[Target]) -> float:
    entry = root["target"]
    eoa, *svl = targets
    if not svl:
        raise entry["svl_m"].error("a calculated release speed needs an SvL")
    level_1 = entry["level"].whole(1, 2) == 1
    trip = trip_location_m(
        eoa.location_m,
        reference_m=entry["reference_m"].number(-MAX_PLACE_M, eoa.location_m),
        q_locacc_m=entry["q_locacc_m"].number(0, 63),
        antenna_m=root["train"]["antenna_m"].number(0, values.MAX_LENGTH_M) if level_1 else 0,
        level_1=level_1,
    )
    speed = supervision.release_speed_kmh(svl, trip, level_1=level_1)
    if math.isnan(speed):
        cause = "cannot be calculated: the brakes do not overcome the gradient before the SvL"
        raise entry["release_speed_kmh"].error(cause)
    return speed
